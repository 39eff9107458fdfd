//! One row of a product of words, in registers.

use super::BLOCK;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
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

/// On x86 it is made only where the level proves BMI2 and ADX.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[derive(Clone, Copy)]
pub(crate) struct Assembly(());

#[cfg(target_arch = "x86_64")]
impl Row for Assembly {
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

#[cfg(target_arch = "aarch64")]
impl Row for Assembly {
    #[inline(always)]
    fn step<const WIDTH: usize>(self, window: &mut Window, x: &[u64], word: u64, mut addend: u64) -> u64 {
        // One chain adds the low products, and a second adds the high ones as it moves the window down.
        #[rustfmt::skip]
        macro_rules! chains {
            ($($index:literal $below:literal $here:literal $x_below:literal $x_here:literal)*) => { concat!(
                "mul {product}, {x0}, {word}\n",
                "adds {w0}, {w0}, {product}\n",
                $(".if {width} > ", $index, "\n",
                "mul {product}, ", $x_here, ", {word}\n",
                "adcs ", $here, ", ", $here, ", {product}\n",
                ".elseif {width} == ", $index, "\n",
                "umulh {top}, ", $x_below, ", {word}\n",
                "adc {top}, {top}, xzr\n",
                ".endif\n",)*
                "adds {addend}, {addend}, {w0}\n",
                $(".if {width} > ", $index, "\n",
                "umulh {product}, ", $x_below, ", {word}\n",
                "adcs ", $below, ", ", $here, ", {product}\n",
                ".elseif {width} == ", $index, "\n",
                "adc ", $below, ", {top}, xzr\n",
                ".endif\n",)*
            ) };
        }
        let limb = |index: usize| if index < WIDTH { x[index] } else { word };
        // SAFETY: every 64-bit ARM processor has these instructions, and they touch no memory.
        unsafe {
            std::arch::asm!(
                chains!(
                    1 "{w0}" "{w1}" "{x0}" "{x1}"
                    2 "{w1}" "{w2}" "{x1}" "{x2}"
                    3 "{w2}" "{w3}" "{x2}" "{x3}"
                    4 "{w3}" "{w4}" "{x3}" "{x4}"
                    5 "{w4}" "{w5}" "{x4}" "{x5}"
                    6 "{w5}" "{w6}" "{x5}" "{x6}"
                    7 "{w6}" "{w7}" "{x6}" "{x7}"
                    8 "{w7}" "unused" "{x7}" "unused"
                ),
                w0 = inout(reg) window[0],
                w1 = inout(reg) window[1],
                w2 = inout(reg) window[2],
                w3 = inout(reg) window[3],
                w4 = inout(reg) window[4],
                w5 = inout(reg) window[5],
                w6 = inout(reg) window[6],
                w7 = inout(reg) window[7],
                x0 = in(reg) limb(0),
                x1 = in(reg) limb(1),
                x2 = in(reg) limb(2),
                x3 = in(reg) limb(3),
                x4 = in(reg) limb(4),
                x5 = in(reg) limb(5),
                x6 = in(reg) limb(6),
                x7 = in(reg) limb(7),
                word = in(reg) word,
                addend = inout(reg) addend,
                product = out(reg) _,
                top = out(reg) _,
                width = const WIDTH,
                options(pure, nomem, nostack),
            );
        }
        addend
    }
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
impl Carries {
    #[inline]
    pub(crate) fn assembly(self) -> Option<Assembly> {
        (!matches!(self.0, Level::Portable)).then_some(Assembly(()))
    }
}
