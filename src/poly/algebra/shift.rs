//! Substitution of one polynomial into another.

use num_bigint::BigInt;
use num_traits::One;

use super::powers::{check_power, power_terms};
use super::tuning::{HORNER_COMPOSITION_TERMS, horner_shift_terms};
use super::{Algebra, Dense, Numerators, View, horner, if_units, inverse_factorials, running_factorials};
use crate::error::Result;
use crate::poly;
use crate::ring::{Integers, Ring};

impl<'r, R: Numerators> Dense<'r, R> {
    /// self(inner) mod x^n, by halves: low(inner) + inner^h·high(inner).
    pub(crate) fn substitute(&self, inner: &Self, n: usize) -> Result<Self> {
        let mut squares = vec![inner.part(0..n)?];
        while 1 << squares.len() < self.len() {
            let last = &squares[squares.len() - 1];
            squares.push(last.mul(last, n)?);
        }
        // The denominator of `self` waits until the end.
        let over = Self { denominator: self.denominator.clone(), ..Self::number(self.ring, 1) };
        Self::substitute_into(self.ring, &self.terms, &squares, n)?.times(&over)
    }

    fn substitute_into(ring: &'r R, outer: &[R::Element], squares: &[Self], n: usize) -> Result<Self> {
        if outer.len() <= 1 {
            return Ok(Self::new(ring, outer.to_vec()));
        }
        let level = (outer.len() - 1).ilog2() as usize;
        let (low, high) = outer.split_at(1 << level);
        let high = Self::substitute_into(ring, high, squares, n)?.mul(&squares[level], n)?;
        high.plus(Self::substitute_into(ring, low, squares, n)?)
    }

    /// self(x + a) mod m by one product: k!·g_k = Σ (j!·f_j)·a^(j−k)/(j−k)!.
    fn shift_by_factorials(self, a: &R::Element, inverses: &[R::Element]) -> Result<Self> {
        let (ring, n) = (self.ring, self.len());
        let weighted = self.terms.iter().zip(running_factorials(ring)).map(|(c, k)| ring.mul(c, &k));
        let powers = std::iter::successors(Some(ring.one()), |power| Some(ring.mul(power, a)));
        let exponential =
            Self::new(ring, inverses.iter().zip(powers).map(|(k, power)| ring.mul(k, &power)).collect());
        let sums = Self::new(ring, weighted.collect()).reversed().mul(&exponential, n)?.reversed();
        Ok(sums.mapped(|k, c| ring.mul(c, &inverses[k])))
    }
}

/// f(g) by Horner's rule, where neither is empty. Each term of f gains the power of g's denominator that it lacks.
fn substitute_short<'r, R: Numerators>(ring: &'r R, f: &View<R>, g: &View<R>) -> Result<Dense<'r, R>> {
    let (last, lower) = f.terms.split_last().expect("f is not empty");
    let mut terms = vec![last.clone()];
    let mut scale = BigInt::one();
    for c in lower.iter().rev() {
        terms = poly::mul_in(&terms, &g.terms, ring)?;
        if R::EXACT {
            scale = Integers.mul(&scale, &g.denominator);
            ring.add_assign(&mut terms[0], &ring.mul(c, &ring.big_element(&scale)));
        } else {
            ring.add_assign(&mut terms[0], c);
        }
    }
    Ok(Dense { ring, terms, denominator: Integers.mul(&f.denominator, &scale) })
}

/// f(x + a), with as many terms as f.
///
/// O(M(n)) mod an m with no prime factor under n, and O(M(n) log n) in every other ring.
///
/// # Errors
///
/// [`OutOfMemory`](crate::Error::OutOfMemory).
///
/// ```
/// use cyclotome::{poly, ring::Modulo};
///
/// assert_eq!(poly::taylor_shift(&[0, 0, 0, 1], &2, &Modulo::new(100u32)?)?, [8, 12, 6, 1]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn taylor_shift<R: Algebra>(f: &[R::Element], a: &R::Element, ring: &R) -> Result<Vec<R::Element>> {
    let n = f.len();
    let mut f = ring.import(f)?;
    let point = ring.view(std::slice::from_ref(a))?;
    if n <= horner_shift_terms(R::Base::EXACT, R::Base::WORDS) {
        match R::Base::INTEGERS {
            Some(calls) if point.denominator.is_one() && (calls.shift)(&mut f.terms, &point.terms[0])? => {
                return ring.export(f);
            }
            Some(_) => {}
            None => {
                horner::shift(f.ring, &mut f.terms, &point.terms[0]);
                return ring.export(f);
            }
        }
    }
    let f = f.trimmed();
    let inner = ring.import(&[a.clone(), ring.one()])?;
    let shifted = match if R::Base::EXACT { None } else { if_units(inverse_factorials(f.ring, f.len()))? } {
        None => f.substitute(&inner, n)?,
        Some(inverses) => f.shift_by_factorials(&inner.terms[0], &inverses)?,
    };
    ring.export(shifted.resized(n)?)
}

/// f(g), with `(f.len() − 1)·(g.len() − 1) + 1` terms. It is empty if f is, and an empty g counts as \[0\].
///
/// O(M(n) log n) for a result of n terms. [`series::compose`](crate::series::compose) finds the first terms alone.
///
/// # Errors
///
/// [`TooLarge`](crate::Error::TooLarge) or [`OutOfMemory`](crate::Error::OutOfMemory) for a result that
/// cannot be held.
///
/// ```
/// use cyclotome::{poly, ring::Modulo};
///
/// // 1 + y² at y = x + x²
/// assert_eq!(poly::compose(&[1, 0, 1], &[0, 1, 1], &Modulo::new(100u32)?)?, [1, 0, 1, 2, 1]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn compose<R: Algebra>(f: &[R::Element], g: &[R::Element], ring: &R) -> Result<Vec<R::Element>> {
    let Some(degree) = f.len().checked_sub(1) else { return Ok(Vec::new()) };
    let n = power_terms::<R::Element>(g.len().saturating_sub(1), degree as u64)?;
    if f.len() <= HORNER_COMPOSITION_TERMS && !g.is_empty() {
        return ring.export(substitute_short(ring.base(), &ring.view(f)?, &ring.view(g)?)?);
    }
    let f = ring.import(f)?.trimmed();
    let g = ring.import(g)?.trimmed();
    check_power(&g, f.len().saturating_sub(1) as u64)?;
    ring.export(f.substitute(&g, n)?.resized(n)?)
}
