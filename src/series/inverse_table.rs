//! Division by 1, 2, 3, ….

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use crate::error::{Result, reserved};
use crate::int;
use crate::poly::{Dense, Numerators, first_non_unit, inverses_of};
use crate::ring::zeros;

/// Divides terms by their indices, which is how a series is integrated.
pub(super) struct InverseTable<'r, R: Numerators> {
    ring: &'r R,
    /// Mod m, the inverse of the greatest divisor of each index that is a unit.
    inverses: Vec<R::Element>,
    /// The rest of each index, or nothing if all are units.
    non_units: Vec<usize>,
}

impl<'r, R: Numerators> InverseTable<'r, R> {
    /// For indices under `n`, which mod m must all be units.
    pub(super) fn new(ring: &'r R, n: usize) -> Result<Self> {
        let mut inverses = Vec::new();
        if let Some(calls) = R::TRANSFORMS {
            inverses = (calls.index_inverses)((calls.modulus)(ring), n)?;
        } else if !R::EXACT {
            let refusal = |error| first_non_unit(ring, n, error);
            let half = ring.div(&ring.one(), &ring.element(if n > 2 { 2 } else { 1 })).map_err(refusal)?;
            let odd = inverses_of(ring, n / 2, |i| ring.element(2 * i as i128 + 1)).map_err(refusal)?;
            let multiply_add = ring.multiply_add();
            let zero = ring.zero();
            inverses = zeros(n)?;
            for (i, inverse) in odd.into_iter().enumerate() {
                inverses[2 * i + 1] = inverse;
                if 2 * i + 2 < n {
                    inverses[2 * i + 2] = multiply_add(&inverses[i + 1], &half, &zero);
                }
            }
        }
        Ok(Self { ring, inverses, non_units: Vec::new() })
    }

    /// For indices under `n` that may share `primes` with the modulus. The powers of these in an
    /// index must divide both the modulus and the term; the quotient is one of several.
    pub(super) fn sharing(ring: &'r R, n: usize, primes: &[u64]) -> Result<Self> {
        let mut non_units = reserved(n)?;
        non_units.resize(n, 1);
        for p in primes.iter().map(|&p| p as usize) {
            for power in std::iter::successors(Some(p), |power| power.checked_mul(p).filter(|&next| next < n))
            {
                non_units.iter_mut().step_by(power).skip(1).for_each(|part| *part *= p);
            }
        }
        let inverses = inverses_of(ring, n, |k| ring.element((k.max(1) / non_units[k]) as i128))?;
        Ok(Self { ring, inverses, non_units })
    }

    /// The inverses of the indices under `n`, mod an m for which all are units.
    pub(super) fn first(&self, n: usize) -> Option<&[R::Element]> {
        self.inverses.get(..n).filter(|_| self.non_units.is_empty())
    }

    /// c/k, mod m.
    #[inline]
    pub(super) fn divide_residue(&self, c: &R::Element, k: usize) -> R::Element {
        match self.non_units.get(k) {
            None | Some(1) => self.ring.mul(c, &self.inverses[k]),
            Some(&part) => {
                debug_assert!((R::integer(c) % part).is_zero());
                self.ring.mul(&self.ring.big_element(&(R::integer(c) / part)), &self.inverses[k])
            }
        }
    }

    /// Each term over its index, counted from `first`. A term of index 0 must be zero.
    pub(super) fn divide(&self, f: Dense<'r, R>, first: usize) -> Result<Dense<'r, R>> {
        let ring = self.ring;
        if !R::EXACT && self.non_units.is_empty() {
            return Ok(f.times_each(&self.inverses[first..]));
        }
        if !R::EXACT {
            return Ok(f.mapped(|i, c| self.divide_residue(c, first + i)));
        }
        // Cancelling term by term keeps whole series whole, where the lcm of all indices would not.
        let mut f = f;
        let mut common = BigInt::one();
        let mut rests = reserved(f.len())?;
        for (c, k) in f.terms.iter_mut().zip(first..) {
            let mut rest = BigInt::from(k.max(1));
            R::cancel(std::slice::from_mut(c), &mut rest)?;
            let rest = rest.to_usize().expect("a divisor of an index");
            if rest > 1 {
                common *= rest / rest.gcd(&(&common % rest).to_usize().expect("a remainder"));
            }
            rests.push(rest);
        }
        if common.is_one() {
            return Ok(f);
        }
        f.denominator = int::mul(&f.denominator, &common);
        Ok(f.mapped(|i, c| ring.mul(c, &ring.big_element(&(&common / rests[i])))))
    }
}
