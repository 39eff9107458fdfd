//! Residues modulo a number of a few limbs, with no division and no allocation. B is 2^64.

use num_bigint::{BigInt, Sign};

use super::sums::{SHORT_LIMBS, ShortSum, add_row, assign, padded, subtract};
use crate::limbs;

/// Barrett's reduction for a modulus m of n ≤ [`SHORT_LIMBS`] limbs.
#[derive(Clone)]
pub(super) struct ShortModulus {
    len: usize,
    limbs: [u64; SHORT_LIMBS + 1],
    /// ⌊(B^(2n + 1) − 1)/m⌋.
    reciprocal: [u64; SHORT_LIMBS + 2],
}

impl ShortModulus {
    pub(super) fn new(modulus: &BigInt) -> Option<Self> {
        let len = Some(modulus.iter_u64_digits().len()).filter(|&len| len <= SHORT_LIMBS)?;
        let reciprocal: BigInt = ((BigInt::ONE << (64 * (2 * len + 1))) - 1) / modulus;
        Some(Self {
            len,
            limbs: padded(modulus.iter_u64_digits()),
            reciprocal: padded(reciprocal.iter_u64_digits()),
        })
    }

    /// out ← ±x mod m, if x is under B^(2n + 1).
    pub(super) fn assign(&self, out: &mut BigInt, is_negative: bool, x: &[u64]) -> Option<()> {
        let x = Some(limbs::trimmed(x)).filter(|x| x.len() <= 2 * self.len + 1)?;
        let x = padded(x.iter().copied());
        let mut rest = match self.len {
            1 => self.reduce::<1>(&x),
            2 => self.reduce::<2>(&x),
            3 => self.reduce::<3>(&x),
            _ => self.reduce::<SHORT_LIMBS>(&x),
        };
        if is_negative && rest != [0; _] {
            let residue = std::mem::replace(&mut rest, self.limbs);
            subtract(&mut rest, &residue);
        }
        assign(out, false, &rest);
        Some(())
    }

    /// a ← a mod m, if |a| is under B^(2n + 1).
    pub(super) fn reduce_in_place(&self, a: &mut BigInt) -> Option<()> {
        let limbs = Some(a.iter_u64_digits()).filter(|limbs| limbs.len() <= 2 * self.len + 1)?;
        let x: ShortSum = padded(limbs);
        self.assign(a, a.sign() == Sign::Minus, &x)
    }

    /// The quotient is estimated as the top N + 2 limbs of x, times the reciprocal, over B^(N + 2). Cutting x,
    /// rounding the reciprocal, leaving out the products below limb N and rounding the result each lose at most 1.
    /// So the remainder is under 5m, and its lowest N + 1 limbs are all of it.
    #[inline(always)]
    fn reduce<const N: usize>(&self, x: &ShortSum) -> [u64; SHORT_LIMBS + 1] {
        let mut estimate = [0; 2 * SHORT_LIMBS + 4];
        unrolled!(for place in 0..N + 2 => {
            let skipped = N.saturating_sub(place);
            let row = &self.reciprocal[skipped..N + 2];
            estimate[place + N + 2] = add_row(&mut estimate[place + skipped..], row, x[N - 1 + place]);
        });
        let mut multiple = [0; SHORT_LIMBS + 1];
        unrolled!(for place in 0..N + 1 => {
            add_row(&mut multiple[place..=N], &self.limbs, estimate[N + 2 + place]);
        });
        let mut rest = padded(x[..=N].iter().copied());
        subtract(&mut rest[..=N], &multiple);
        loop {
            let mut less = rest;
            if subtract(&mut less[..=N], &self.limbs) {
                return rest;
            }
            debug_assert!(rest[N] < 5);
            rest = less;
        }
    }
}

#[cfg(test)]
mod tests {
    use num_integer::Integer;

    use super::*;
    use crate::ring::sums::tests::extremes;

    #[test]
    fn short_moduli_reduce_all_that_they_accept() {
        let values = extremes(&[1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
        for m in extremes(&[1, 2, 3, 4])
            .iter()
            .filter(|m| m.sign() == Sign::Plus)
            .flat_map(|m| [m.clone(), m / 2 + 1])
        {
            let modulus = ShortModulus::new(&m).unwrap();
            for x in values.iter().flat_map(|x| [x.clone(), x / &m * &m, x / &m * &m - 1]) {
                let mut rest = x.clone();
                let fits = x.iter_u64_digits().len() <= 2 * modulus.len + 1;
                assert_eq!(modulus.reduce_in_place(&mut rest).map(|()| rest), fits.then(|| x.mod_floor(&m)));
            }
        }
    }
}
