//! Integer sequences in which each term is a small fraction times the one before.

use num_bigint::BigInt;

use crate::error::{Result, collect, reserved};
use crate::modular::small_prime_factors;
use crate::poly::{Algebra, Numerators};
use crate::ring::Ring;
use crate::runtime::progress::pace;

/// The first `len` entries of row n of Pascal's triangle, for `len` at most n + 1.
pub(super) fn binomials<R: Algebra>(n: usize, len: usize, ring: &R) -> Result<Vec<R::Element>> {
    running_products(len, |k| (n as u64 + 1 - k, k), ring)
}

/// t₀ = 1 and t_k = t_(k−1)·a/b, where (a, b) = `ratio(k)` are positive, b ≤ `len`, and t_k is whole.
pub(super) fn running_products<R: Algebra>(
    len: usize,
    ratio: impl Fn(u64) -> (u64, u64),
    ring: &R,
) -> Result<Vec<R::Element>> {
    let ratios = || (0..len as u64).map(|k| if k == 0 { (1, 1) } else { ratio(k) });
    if const { R::Base::EXACT } {
        let terms = ratios().scan(BigInt::from(1), |term, (a, b)| {
            *term = std::mem::take(term) * a / b;
            Some(ring.big_element(term))
        });
        return collect(len, terms);
    }

    // The primes of m are counted apart. What is left of each b is a unit, and one inverse serves all.
    let mut terms = reserved(len)?;
    let mut units = reserved(len)?;
    let primes = small_prime_factors(&ring.characteristic(), len as u64).into_iter();
    let mut shared =
        Vec::from_iter(primes.map(|prime| PrimePower { prime, exponent: 0, powers: vec![ring.one()] }));
    let mut above = ring.one();
    let mut below = ring.one();
    for (mut a, mut b) in ratios() {
        shared.iter_mut().for_each(|power| power.absorb(&mut a, &mut b, ring));
        above = ring.mul(&above, &ring.element(a.into()));
        below = ring.mul(&below, &ring.element(b.into()));
        terms.push(shared.iter().fold(above.clone(), |term, power| power.times(term, ring)));
        units.push(b);
    }
    let mut inverse = ring.div(&ring.one(), &below)?;
    for (term, b) in terms.iter_mut().zip(units).rev() {
        *term = ring.mul(term, &inverse);
        inverse = ring.mul(&inverse, &ring.element(b.into()));
    }
    Ok(terms)
}

/// The power of one prime in the current term.
struct PrimePower<R: Ring> {
    prime: u64,
    exponent: usize,
    /// Up to the highest exponent so far.
    powers: Vec<R::Element>,
}

impl<R: Ring> PrimePower<R> {
    /// Moves this prime out of the fraction a/b.
    fn absorb(&mut self, a: &mut u64, b: &mut u64, ring: &R) {
        while (*a).is_multiple_of(self.prime) {
            (*a, self.exponent) = (*a / self.prime, self.exponent + 1);
        }
        while (*b).is_multiple_of(self.prime) {
            (*b, self.exponent) = (*b / self.prime, self.exponent - 1);
        }
        for exponent in self.powers.len()..=self.exponent {
            self.powers.push(ring.mul(&self.powers[exponent - 1], &ring.element(self.prime.into())));
        }
    }

    fn times(&self, term: R::Element, ring: &R) -> R::Element {
        if self.exponent == 0 { term } else { ring.mul(&term, &self.powers[self.exponent]) }
    }
}

/// The palindrome of `len` entries that starts with `half`, with room for one more.
pub(super) fn mirrored<T: Clone>(half: Vec<T>, len: usize) -> Result<Vec<T>> {
    let mut row = reserved(len + 1)?;
    row.extend(half);
    for k in (0..len / 2).rev() {
        pace::<T>();
        row.push(row[k].clone());
    }
    Ok(row)
}
