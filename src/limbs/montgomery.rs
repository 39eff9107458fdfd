//! Montgomery's reduction (1985): division by B^n modulo an odd number of n limbs. B is 2^64.

use super::linear::{add_assign, add_mul_word, compare, sub_assign};
use super::schoolbook::{add_band, with_row};
use crate::arch::carry::{BLOCK, Carries, Row};
#[cfg(target_arch = "x86_64")]
use {
    super::tuning::VECTOR_MONTGOMERY_LIMBS,
    super::{add_word, mul_basecase, trimmed},
    crate::arch::{Cpu, avx512::Avx512},
};

/// What reduction keeps for one modulus.
pub(crate) enum Montgomery {
    /// −1/modulus mod B, which clears a limb at a time.
    Rows(u64),
    /// −1/modulus mod B^n, which clears them all by two products.
    #[cfg(target_arch = "x86_64")]
    Products { simd: Avx512, factor: Vec<u64> },
}

impl Montgomery {
    /// `lowest` is −1/modulus mod B.
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    pub(crate) fn new(modulus: &[u64], lowest: u64) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Cpu::Avx512(simd) = Cpu::current()
            && (VECTOR_MONTGOMERY_LIMBS..=super::ifma::MOST_LIMBS).contains(&modulus.len())
        {
            // The multiple of the modulus that clears 1. Each limb takes the place that it has cleared.
            let (n, mut factor) = (modulus.len(), vec![0u64; modulus.len()]);
            factor[0] = 1;
            for place in 0..n {
                let limb = factor[place].wrapping_mul(lowest);
                add_mul_word(&mut factor[place..], &modulus[..n - place], limb);
                factor[place] = limb;
            }
            return Self::Products { simd, factor };
        }
        Self::Rows(lowest)
    }

    /// x = x·y / B^n mod `modulus`, or the same for x² with no y, if n is so small that all of it fits in registers.
    /// Returns whether it is.
    #[inline]
    pub(crate) fn multiply_short(&self, x: &mut [u64], y: Option<&[u64]>, modulus: &[u64]) -> bool {
        match *self {
            Self::Rows(factor) if modulus.len() <= BLOCK => {
                with_row!(Carries::current(), multiply_short(x, y, modulus, factor));
                true
            }
            _ => false,
        }
    }

    /// product / B^n mod `modulus`, for a product of 2n limbs that is under modulus·B^n.
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables, clippy::ptr_arg))]
    pub(crate) fn reduce<'a>(
        &self,
        product: &'a mut [u64],
        modulus: &[u64],
        room: &mut Vec<u64>,
    ) -> &'a [u64] {
        let is_carried = match self {
            Self::Rows(factor) => {
                with_row!(Carries::current(), clear(product, modulus, *factor));
                let (carries, upper) = product.split_at_mut(modulus.len());
                add_assign(upper, carries)
            }
            #[cfg(target_arch = "x86_64")]
            Self::Products { simd, factor } => {
                room.resize(3 * modulus.len(), 0);
                let (lower, upper) = product.split_at_mut(modulus.len());
                let (multiplier, multiple) = room.split_at_mut(modulus.len());
                super::ifma::mul_low(*simd, multiplier, lower, factor);
                mul_basecase(multiple, multiplier, modulus);
                // The lower halves add up to B^n, or are both zero.
                add_word(upper, (!trimmed(lower).is_empty()).into())
                    | add_assign(upper, &multiple[modulus.len()..])
            }
        };
        // The sum is under twice the modulus.
        let upper = &mut product[modulus.len()..];
        if is_carried || compare(upper, modulus).is_ge() {
            sub_assign(upper, modulus);
        }
        upper
    }
}

#[inline]
fn multiply_short(row: impl Row, x: &mut [u64], y: Option<&[u64]>, modulus: &[u64], factor: u64) {
    macro_rules! by_width {
        ($($width:literal)*) => {
            match modulus.len() {
                $($width => multiply_in_registers::<$width>(row, x, y, modulus, factor),)*
                _ => unreachable!("a short modulus fills at most a window"),
            }
        };
    }
    by_width!(1 2 3 4 5 6 7 8);
}

#[inline(never)]
fn multiply_in_registers<const N: usize>(
    row: impl Row,
    x: &mut [u64],
    y: Option<&[u64]>,
    modulus: &[u64],
    factor: u64,
) {
    let x = &mut x[..N];
    let modulus = &modulus[..N];
    let y = &y.unwrap_or(x)[..N];
    let mut upper = [0; BLOCK];
    let mut lower = [0; BLOCK];
    for place in 0..N {
        lower[place] = row.step::<N>(&mut upper, x, y[place], 0);
    }
    for _ in 0..N {
        let multiplier = lower[0].wrapping_mul(factor);
        row.step::<N>(&mut lower, modulus, multiplier, 0);
    }
    // The sum is under twice the modulus. A branch on which is larger would often be mispredicted.
    let mut is_carried = false;
    for place in 0..N {
        (upper[place], is_carried) = upper[place].carrying_add(lower[place], is_carried);
    }
    let mut is_borrowed = false;
    for place in 0..N {
        (lower[place], is_borrowed) = upper[place].borrowing_sub(modulus[place], is_borrowed);
    }
    for place in 0..N {
        x[place] = std::hint::select_unpredictable(is_borrowed & !is_carried, upper[place], lower[place]);
    }
}

/// Adds the multiple of the modulus that clears the lower half. Each cleared limb then keeps what was
/// carried out n limbs higher.
fn clear(row: impl Row, product: &mut [u64], modulus: &[u64], factor: u64) {
    let n = modulus.len();
    for place in 0..n % BLOCK {
        let limb = product[place].wrapping_mul(factor);
        product[place] = add_mul_word(&mut product[place..place + n], modulus, limb);
    }
    let Some((bottom, top)) = modulus.split_first_chunk::<BLOCK>() else { return };
    for block in 0..n / BLOCK {
        let place = n % BLOCK + block * BLOCK;
        let (lower, upper) = product[place..place + n].split_first_chunk_mut().expect("a whole block");
        let (mut window, mut multiplier) = (*lower, [0; BLOCK]);
        for limb in &mut multiplier {
            *limb = window[0].wrapping_mul(factor);
            row.step::<BLOCK>(&mut window, bottom, *limb, 0);
        }
        *lower = window;
        add_band::<BLOCK>(row, upper, &multiplier, top, lower);
    }
}
