//! Arithmetic modulo any m from 1 to 2^64.

use std::hint::select_unpredictable;

/// A modulus with its reciprocal (Möller and Granlund, 2011). Residues lie in [0, m).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Modulus {
    /// m mod 2^64.
    low: u64,
    /// How far m moves left to set its top bit.
    shift: u32,
    /// ⌊(2^128 − 1) / (m << shift)⌋ − 2^64.
    reciprocal: u64,
}

impl Modulus {
    /// The modulus 2^64.
    pub(crate) const WRAPPING: Self = Self { low: 0, shift: 0, reciprocal: 0 };

    /// `m` must not be zero.
    pub(crate) const fn new(m: u64) -> Self {
        let shift = m.leading_zeros();
        Self { low: m, shift, reciprocal: (u128::MAX / (m << shift) as u128) as u64 }
    }

    #[inline]
    pub(crate) const fn get(self) -> u128 {
        self.max() as u128 + 1
    }

    /// The largest residue, m − 1.
    #[inline]
    pub(crate) const fn max(self) -> u64 {
        self.low.wrapping_sub(1)
    }

    /// The quotient and remainder of high·2^64 + low, for high < m.
    #[inline(always)]
    pub(crate) const fn divide_pair(self, high: u64, low: u64) -> (u64, u64) {
        debug_assert!(high <= self.max());
        if self.low == 0 {
            return (high, low);
        }
        let divisor = self.low << self.shift;
        let value = ((high as u128) << 64 | low as u128) << (self.shift & 63);
        let estimate = (self.reciprocal as u128 * (value >> 64)).wrapping_add(value);
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let rest = (value as u64).wrapping_sub(quotient.wrapping_mul(divisor));
        let is_over = rest > estimate as u64;
        let rest = if is_over { rest.wrapping_add(divisor) } else { rest };
        let quotient = quotient.wrapping_sub(is_over as u64).wrapping_add((rest >= divisor) as u64);
        (quotient, (if rest >= divisor { rest - divisor } else { rest }) >> self.shift)
    }

    /// (high·2^64 + low) mod m, for high < m.
    #[inline]
    pub(crate) const fn reduce_pair(self, high: u64, low: u64) -> u64 {
        self.divide_pair(high, low).1
    }

    /// ⌊a·2^64 / m⌋, for a < m.
    #[inline]
    pub(crate) const fn fraction(self, a: u64) -> u64 {
        self.divide_pair(a, 0).0
    }

    #[inline]
    pub(crate) const fn reduce(self, x: u64) -> u64 {
        self.reduce_pair(0, x)
    }

    #[inline]
    pub(crate) const fn reduce_wide(self, x: u128) -> u64 {
        self.reduce_pair(self.reduce((x >> 64) as u64), x as u64)
    }

    /// The residue of a little-endian natural number.
    pub(crate) fn reduce_limbs(self, limbs: &[u64]) -> u64 {
        const RUN: usize = 64;
        if limbs.len() < 4 * RUN {
            return limbs.iter().rfold(0, |high, &limb| self.reduce_pair(high, limb));
        }
        // Each reduction waits for the last, but products with the powers of 2^64 do not.
        let mut powers = [self.reduce(1); RUN + 1];
        (0..RUN).for_each(|index| powers[index + 1] = self.reduce_pair(powers[index], 0));
        // From the bottom up, since the CPU fetches ahead only of a steady walk.
        let (runs, top) = limbs.as_chunks::<RUN>();
        let (sum, weight) = runs.iter().fold((0, powers[0]), |(sum, weight), run| {
            let value = self.dot(0, run.iter().zip(&powers).map(|(&limb, &power)| [limb, power]));
            (self.add(sum, self.mul(value, weight)), self.mul(weight, powers[RUN]))
        });
        self.add(sum, self.mul(self.reduce_limbs(top), weight))
    }

    #[inline]
    pub(crate) fn add(self, a: u64, b: u64) -> u64 {
        self.sub(a, self.low.wrapping_sub(b))
    }

    /// Here b may also be m. A branch would be mispredicted half the time.
    #[inline]
    pub(crate) fn sub(self, a: u64, b: u64) -> u64 {
        let (difference, borrowed) = a.overflowing_sub(b);
        select_unpredictable(borrowed, difference.wrapping_add(self.low), difference)
    }

    #[inline]
    pub(crate) fn neg(self, a: u64) -> u64 {
        self.sub(0, a)
    }

    /// One of the factors may be unreduced.
    #[inline]
    pub(crate) const fn mul(self, a: u64, b: u64) -> u64 {
        let product = a as u128 * b as u128;
        self.reduce_pair((product >> 64) as u64, product as u64)
    }

    /// first + Σ a·b, for any words, with one reduction.
    #[inline(always)]
    pub(crate) fn dot(self, first: u64, pairs: impl Iterator<Item = [u64; 2]>) -> u64 {
        self.reduce_sum(pairs.fold(WideSum::new(first), |sum, [a, b]| sum.add_product(a, b)))
    }

    #[inline(always)]
    pub(crate) fn reduce_sum(self, WideSum { sum, carries }: WideSum) -> u64 {
        let mut high = (sum >> 64) as u64;
        if carries != 0 || high > self.max() {
            high = self.reduce_pair(if carries <= self.max() { carries } else { self.reduce(carries) }, high);
        }
        self.reduce_pair(high, sum as u64)
    }

    pub(crate) const fn pow(self, base: u64, mut exponent: u64) -> u64 {
        let (mut power, mut square) = (self.reduce(1), self.reduce(base));
        while exponent != 0 {
            if exponent & 1 == 1 {
                power = self.mul(power, square);
            }
            square = self.mul(square, square);
            exponent >>= 1;
        }
        power
    }

    /// The inverse of `a`, if it is a unit.
    pub(crate) fn inverse(self, a: u64) -> Option<u64> {
        let a = self.reduce(a);
        if a <= 1 {
            return (a == self.reduce(1)).then_some(a);
        }
        // r ≡ ±t·a, with signs that alternate. Only the last cofactor, which is unused, can reach the modulus.
        let (mut r, mut next_r) = (a, (self.get() % u128::from(a)) as u64);
        let (mut t, mut next_t, mut is_negative) = (1u64, (self.get() / u128::from(a)) as u64, false);
        while next_r != 0 {
            let quotient = r / next_r;
            (r, next_r) = (next_r, r % next_r);
            (t, next_t, is_negative) = (next_t, t.wrapping_add(quotient.wrapping_mul(next_t)), !is_negative);
        }
        (r == 1).then(|| if is_negative { self.neg(t) } else { t })
    }
}

/// A sum of under 2^64 products of words, which fits in three.
#[derive(Clone, Copy)]
pub(crate) struct WideSum {
    sum: u128,
    carries: u64,
}

impl WideSum {
    #[inline(always)]
    pub(crate) fn new(first: u64) -> Self {
        Self { sum: first.into(), carries: 0 }
    }

    #[inline(always)]
    pub(crate) fn add_product(self, a: u64, b: u64) -> Self {
        let (sum, carried) = self.sum.overflowing_add(u128::from(a) * u128::from(b));
        Self { sum, carries: self.carries + u64::from(carried) }
    }

    #[inline(always)]
    pub(crate) fn doubled(self) -> Self {
        Self { sum: self.sum << 1, carries: self.carries << 1 | (self.sum >> 127) as u64 }
    }
}

/// 1/odd mod 2^64. An odd number is its own inverse to three bits, and each Newton step doubles them.
pub(crate) const fn inverse_mod_word(odd: u64) -> u64 {
    let mut inverse = odd;
    let mut bits = 3;
    while bits < 64 {
        inverse = inverse.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(inverse)));
        bits *= 2;
    }
    inverse
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Random, big};

    #[test]
    fn long_numbers_reduce_exactly() {
        let moduli = [1, 2, 1 << 32, 998_244_353, u64::MAX - 58, u64::MAX].map(Modulus::new);
        for limbs in [255, 256, 257, 383].into_iter().flat_map(|len| Random::new(2).hard_limbs(len)) {
            for modulus in moduli.into_iter().chain([Modulus::WRAPPING]) {
                assert_eq!(big(&[modulus.reduce_limbs(&limbs)]), big(&limbs) % modulus.get());
            }
        }
    }

    #[test]
    fn agrees_with_wide_division_at_every_width() {
        let mut random = Random::new(1);
        let widths = (0..64).flat_map(|k| [1 << k, (1 << k) + 1, u64::MAX >> k]);
        for modulus in widths.map(Modulus::new).chain([Modulus::WRAPPING]) {
            let m = modulus.get();
            let values = [0, 1, modulus.max(), modulus.max() / 2, random.word(), random.word()];
            for (a, b) in values.iter().flat_map(|&a| values.map(|b| (a, b))) {
                let wide = u128::from(a) << 64 | u128::from(b);
                assert_eq!(u128::from(modulus.reduce_wide(wide)), wide % m);
                let (x, y) = (u128::from(a) % m, u128::from(b) % m);
                let (a, b) = (x as u64, y as u64);
                assert_eq!(u128::from(modulus.add(a, b)), (x + y) % m);
                assert_eq!(u128::from(modulus.sub(a, b)), (x + m - y) % m);
                assert_eq!(u128::from(modulus.mul(a, b)), x * y % m);
                assert_eq!(u128::from(modulus.fraction(a)), (x << 64) / m);
                let product = modulus.inverse(a).map(|inverse| x * u128::from(inverse) % m);
                assert_eq!(product, (num_integer::gcd(x, m) == 1).then_some(1 % m));
            }
        }
    }
}
