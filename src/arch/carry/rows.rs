//! One row of a product of words, in registers.

use super::BLOCK;
#[cfg(target_arch = "x86_64")]
use super::{Carries, Level};

pub(crate) type Window = [u64; BLOCK];

pub(crate) trait Row: Copy {
    /// Computes window + x·word + addend over the first `WIDTH` limbs of `window` and `x`; returns
    /// the lowest limb and leaves the others in `window`.
    ///
    /// With B = 2^64 and W = B^WIDTH, the sum is at most (W − 1)·B + B − 1, so nothing is lost.
    fn step<const WIDTH: usize>(self, window: &mut Window, x: &[u64], word: u64, addend: u64) -> u64;
}

#[derive(Clone, Copy)]
pub(crate) struct Plain;

impl Row for Plain {
    #[inline(always)]
    fn step<const WIDTH: usize>(self, window: &mut Window, x: &[u64], word: u64, addend: u64) -> u64 {
        let (lowest, mut carry) = x[0].carrying_mul_add(word, window[0], addend);
        for i in 1..WIDTH {
            (window[i - 1], carry) = x[i].carrying_mul_add(word, window[i], carry);
        }
        window[WIDTH - 1] = carry;
        lowest
    }
}

/// Made only where the level proves BMI2 and ADX.
#[cfg(target_arch = "x86_64")]
#[derive(Clone, Copy)]
pub(crate) struct Adx(());

#[cfg(target_arch = "x86_64")]
impl Row for Adx {
    #[inline(always)]
    fn step<const WIDTH: usize>(self, window: &mut Window, x: &[u64], word: u64, mut addend: u64) -> u64 {
        // The overflow flag carries for the old window, and the carry flag for the low products.
        #[rustfmt::skip]
        macro_rules! place {
            ($index:literal, $below:literal, $here:literal) => { concat!(
                ".if {width} > ", $index, "\n",
                "adox ", $below, ", ", $here, "\n",
                "mulx ", $here, ", {low}, [{x} + 8*", $index, "]\n",
                "adcx ", $below, ", {low}\n",
                ".elseif {width} == ", $index, "\n",
                "mov {low:e}, 0\n",
                "adox ", $below, ", {low}\n",
                "adcx ", $below, ", {low}\n",
                ".endif",
            ) };
        }
        // SAFETY: `self` proves the instructions, and they read only the `WIDTH` limbs sliced here.
        unsafe {
            std::arch::asm!(
                "xor {low:e}, {low:e}",
                place!(0, "{addend}", "{0}"),
                place!(1, "{0}", "{1}"),
                place!(2, "{1}", "{2}"),
                place!(3, "{2}", "{3}"),
                place!(4, "{3}", "{4}"),
                place!(5, "{4}", "{5}"),
                place!(6, "{5}", "{6}"),
                place!(7, "{6}", "{7}"),
                place!(8, "{7}", "unused"),
                inout(reg) window[0],
                inout(reg) window[1],
                inout(reg) window[2],
                inout(reg) window[3],
                inout(reg) window[4],
                inout(reg) window[5],
                inout(reg) window[6],
                inout(reg) window[7],
                addend = inout(reg) addend,
                low = out(reg) _,
                x = in(reg) x[..WIDTH].as_ptr(),
                width = const WIDTH,
                in("rdx") word,
                options(pure, readonly, nostack),
            );
        }
        addend
    }
}

#[cfg(target_arch = "x86_64")]
impl Carries {
    #[inline]
    pub(crate) fn adx(self) -> Option<Adx> {
        (!matches!(self.0, Level::Portable)).then_some(Adx(()))
    }
}
