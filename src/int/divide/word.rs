//! Division by one limb.

use crate::int::tuning::CHAINED_DIVISION_LIMBS;
use crate::limbs;
use crate::modular::{Modulus, inverse_mod_word};

/// Divides x in place, and returns the remainder.
pub(super) fn divide_by_word(x: &mut [u64], divisor: u64) -> u64 {
    const CHAINS: usize = 4;
    if x.len() < CHAINED_DIVISION_LIMBS && !divisor.is_power_of_two() {
        return WordDivisor::new(divisor).divide::<1>(x)[0];
    }
    let twos = divisor.trailing_zeros();
    let low = limbs::shift_right(x, twos).unbounded_shr(64 - twos);
    let odd = divisor >> twos;
    if odd == 1 {
        return low;
    }
    // Each limb of a quotient waits for the last, but remainders are quick to find. Less the remainder of all
    // that lies from its start up, each part divides exactly, and so the parts can go side by side.
    let len = x.len() / CHAINS;
    let (lower, top) = x.split_at_mut(CHAINS * len);
    let modulus = Modulus::new(odd);
    let weight = modulus.pow(modulus.reduce_wide(1 << 64), len as u64);
    let [mut rest] = WordDivisor::new(odd).divide(top);
    let mut parts = lower.rchunks_exact_mut(len);
    let parts: [_; CHAINS] = std::array::from_fn(|_| parts.next().expect("a part for each chain"));
    let owed = parts.each_ref().map(|part| {
        rest = modulus.add(modulus.mul(rest, weight), modulus.reduce_limbs(part));
        rest
    });
    cancel(parts, odd, owed);
    rest << twos | low
}

/// Divides x in place, and returns whether that was exact. If not, x holds anything.
pub(in crate::int) fn divide_exactly(x: &mut [u64], divisor: u64) -> bool {
    let twos = divisor.trailing_zeros();
    if x.len() >= CHAINED_DIVISION_LIMBS {
        return divide_by_word(x, divisor) == 0;
    }
    (twos == 0 || limbs::shift_right(x, twos) == 0) && cancel([x], divisor >> twos, [0]) == [0]
}

/// Divides each part, less what it owes, from the lowest limb up (Jebelean, 1993): a limb of the quotient is the
/// one that cancels a limb of the part. Returns what is then owed above each.
#[inline(always)]
fn cancel<const N: usize>(parts: [&mut [u64]; N], odd: u64, mut owed: [u64; N]) -> [u64; N] {
    let inverse = inverse_mod_word(odd);
    let len = parts[0].len();
    let mut parts = parts.map(|part| &mut part[..len]);
    for place in 0..len {
        for (part, owed) in parts.iter_mut().zip(&mut owed) {
            let (rest, is_borrowed) = part[place].overflowing_sub(*owed);
            part[place] = rest.wrapping_mul(inverse);
            *owed = part[place].carrying_mul(odd, 0).1 + u64::from(is_borrowed);
        }
    }
    owed
}

/// A divisor of one limb, with the reciprocal of Möller and Granlund (2011).
#[derive(Clone, Copy)]
pub(in crate::int) struct WordDivisor {
    /// The divisor, moved left by `shift` to set its top bit.
    normalized: u64,
    shift: u32,
    /// ⌊(B² − 1) / normalized⌋ − B.
    reciprocal: u64,
}

impl WordDivisor {
    pub(in crate::int) const fn new(divisor: u64) -> Self {
        let shift = divisor.leading_zeros();
        let normalized = divisor << shift;
        Self { normalized, shift, reciprocal: (wide(!normalized, u64::MAX) / normalized as u128) as u64 }
    }

    /// Divides x in place `N` times over, and returns the remainders in order. The chains of
    /// remainders are independent, so the CPU overlaps them.
    #[inline(always)]
    pub(in crate::int) fn divide<const N: usize>(self, x: &mut [u64]) -> [u64; N] {
        let mut shifted_rests = [0; N];
        for limb in x.iter_mut().rev() {
            for rest in &mut shifted_rests {
                let high = *rest | *limb >> 1 >> (63 - self.shift);
                (*limb, *rest) = self.divide_pair(high, *limb << self.shift);
            }
        }
        shifted_rests.map(|rest| rest >> self.shift)
    }

    /// The quotient and remainder of high·B + low by the normalized divisor, which exceeds `high`.
    #[inline]
    fn divide_pair(self, high: u64, low: u64) -> (u64, u64) {
        debug_assert!(high < self.normalized);
        let estimate = u128::from(self.reciprocal) * u128::from(high) + wide(high, low);
        let quotient = (estimate >> 64) as u64;
        let rest = low.wrapping_sub(self.normalized).wrapping_sub(quotient.wrapping_mul(self.normalized));
        let (quotient, rest) = std::hint::select_unpredictable(
            rest > estimate as u64,
            (quotient, rest.wrapping_add(self.normalized)),
            (quotient.wrapping_add(1), rest),
        );
        if rest < self.normalized {
            return (quotient, rest);
        }
        std::hint::cold_path();
        (quotient + 1, rest - self.normalized)
    }
}

#[inline]
const fn wide(high: u64, low: u64) -> u128 {
    (high as u128) << 64 | low as u128
}
