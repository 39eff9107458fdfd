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
    /// −1/modulus mod B^n, which clears them all by two products; and room for those.
    #[cfg(target_arch = "x86_64")]
    Products { simd: Avx512, factor: Vec<u64>, room: Vec<u64> },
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
            return Self::Products { simd, factor, room: vec![0; 3 * n] };
        }
        Self::Rows(lowest)
    }

    /// product / B^n mod `modulus`, for a product of 2n limbs that is under modulus·B^n.
    pub(crate) fn reduce<'a>(&mut self, product: &'a mut [u64], modulus: &[u64]) -> &'a [u64] {
        let is_carried = match self {
            Self::Rows(factor) => {
                with_row!(Carries::current(), clear(product, modulus, *factor));
                let (carries, upper) = product.split_at_mut(modulus.len());
                add_assign(upper, carries)
            }
            #[cfg(target_arch = "x86_64")]
            Self::Products { simd, factor, room } => {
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
