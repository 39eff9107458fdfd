//! Division by one limb, through the reciprocal of Möller and Granlund (2011).

use crate::limbs;
use crate::modular::inverse_mod_word;

/// Divides x in place from its lowest limb up, as Jebelean (1993) does, and returns whether that was exact. If not,
/// x holds anything. Each limb of the quotient is the one that cancels a limb of x.
pub(in crate::int) fn divide_exactly(x: &mut [u64], divisor: u64) -> bool {
    let twos = divisor.trailing_zeros();
    if twos > 0 && limbs::shift_right(x, twos) != 0 {
        return false;
    }
    let odd = divisor >> twos;
    let inverse = inverse_mod_word(odd);
    let mut owed = 0;
    for limb in x {
        let (rest, is_borrowed) = limb.overflowing_sub(owed);
        *limb = rest.wrapping_mul(inverse);
        owed = limb.carrying_mul(odd, 0).1 + u64::from(is_borrowed);
    }
    owed == 0
}

/// A divisor of one limb.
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
