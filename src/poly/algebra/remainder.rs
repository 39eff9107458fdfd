//! Division of polynomials with remainder.
//!
//! The work is done on minus the quotient, so that every term is a sum of products.

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::numerators::coefficient;
use super::tuning::{
    COLUMN_TERMS, PSEUDO_DIVISION_TERMS, WHOLE_DIVISION_TERMS, WORD_DIVISION_TERMS, long_division_terms,
};
use super::{Algebra, Dense, Numerators, View, if_units, trimmed};
use crate::error::{Error, Result, collect};
use crate::ring::{coprime, exact_quotient, word};
use crate::runtime::progress::pace;
use crate::{int, poly};

/// Turns the `top` terms of a dividend into minus the quotient. `solve` divides by minus the last term of g.
#[inline(always)]
fn long_division<R: Numerators>(
    ring: &R,
    top: &mut [R::Element],
    g: &[R::Element],
    solve: impl Fn(R::Element) -> Result<R::Element>,
) -> Result<()> {
    let lower = &g[..g.len() - 1];
    for k in (0..top.len()).rev() {
        let (term, known) = top[k..].split_first_mut().expect("k is an index");
        let sum = ring.dot(std::mem::take(term), known.iter().zip(lower.iter().rev()).map(Into::into));
        *term = solve(sum)?;
    }
    Ok(())
}

/// The same over the integers, which fails at the first term that is not whole.
///
/// The inverse of g can be far larger than the quotient, so this goes by halves, and meets only the quotient's own terms.
fn whole_division<R: Numerators>(ring: &R, top: &mut [R::Element], g: &[R::Element]) -> Result<()> {
    let degree = g.len() - 1;
    if top.len().min(degree) <= WHOLE_DIVISION_TERMS {
        let divisor = ring.neg(&g[degree]);
        let is_one = divisor == ring.one();
        return long_division(ring, top, g, |sum| {
            if is_one {
                return Ok(sum);
            }
            ring.div(&sum, &divisor).map_err(|error| {
                let Error::NotInvertible { .. } = error else { return error };
                let value = coprime(&R::integer(&sum), &R::integer(&divisor)).1.abs();
                Error::NotInvertible { value, modulus: None }
            })
        });
    }
    let (low, high) = top.split_at_mut(top.len() / 2);
    whole_division(ring, high, g)?;
    let reach = low.len().min(degree);
    let known = poly::mul_middle(high, &g[..degree], degree - reach..degree, ring)?;
    low.iter_mut().rev().zip(known.iter().rev()).for_each(|(term, known)| ring.add_assign(term, known));
    drop(known);
    whole_division(ring, low, g)
}

/// The whole quotient and the remainder, if one operand is short and every number on the way fits a word.
pub(super) fn divide_words(f: &[BigInt], g: &[BigInt]) -> Option<[Vec<BigInt>; 2]> {
    let degree = g.len() - 1;
    let n = f.len().checked_sub(degree).filter(|n| degree.min(*n) <= WORD_DIVISION_TERMS)?;
    let lead = word(&g[degree])?;
    word(f.get(f.len() / 2)?)?;
    let divide = |room: &mut [u64]| {
        let (rest, divisor) = bytemuck::cast_slice_mut::<u64, i64>(room).split_at_mut(f.len());
        for (slot, c) in rest.iter_mut().zip(f).chain(divisor.iter_mut().zip(g)) {
            *slot = word(c)?;
        }
        for k in (0..n).rev() {
            let factor =
                rest[k + degree].checked_div(lead).filter(|factor| factor * lead == rest[k + degree])?;
            rest[k + degree] = factor;
            for (term, c) in rest[k..].iter_mut().zip(&*divisor) {
                *term = term.checked_sub(c.checked_mul(factor)?)?;
            }
        }
        let len = rest[..degree].iter().rposition(|&c| c != 0).map_or(0, |last| last + 1);
        Some([&rest[degree..], &rest[..len]].map(|terms| terms.iter().map(|&c| BigInt::from(c)).collect()))
    };
    int::with_zeros(f.len() + degree, |room| Ok(divide(room))).ok()?
}

/// Minus the quotient, as a quotient of series: that is what it is when read from the top down.
fn series_division<'r, R: Numerators>(
    ring: &'r R,
    top: Vec<R::Element>,
    g: &[R::Element],
) -> Result<Dense<'r, R>> {
    let n = top.len();
    let divisor = Dense::new(ring, collect(n.min(g.len()), g.iter().rev().cloned())?).trimmed();
    Ok(Dense::new(ring, top).reversed().trimmed().over(&divisor, n)?.resized(n)?.reversed().negated())
}

/// low + q·g, to as many terms as `low` has.
fn plus_product<R: Numerators>(
    ring: &R,
    low: &[R::Element],
    q: &[R::Element],
    g: &[R::Element],
) -> Result<Vec<R::Element>> {
    let n = low.len();
    let mut sum;
    if (if R::WORDS || R::EXACT { n } else { n.min(q.len()) }) <= COLUMN_TERMS {
        sum = copy(low)?;
        for (k, term) in sum.iter_mut().enumerate() {
            *term = coefficient(ring, std::mem::take(term), q, g, k);
        }
    } else if R::WORDS && q.len() <= 4 {
        sum = copy(low)?;
        for (shift, pair) in (0..).step_by(2).zip(q.chunks(2)) {
            let next = pair.get(1).cloned().unwrap_or_default();
            ring.combine(&mut sum[shift..], g, [&ring.one(), &pair[0], &next]);
        }
    } else {
        sum = poly::mul_truncated(q, g, n, ring)?;
        sum.iter_mut().zip(low).for_each(|(term, low)| ring.add_assign(term, low));
    }
    sum.truncate(trimmed(&sum, ring).len());
    Ok(sum)
}

#[inline]
fn copy<T: Clone>(terms: &[T]) -> Result<Vec<T>> {
    if terms.len() <= 1 << 8 {
        pace::<T>();
        return Ok(terms.to_vec());
    }
    collect(terms.len(), terms.iter().cloned())
}

/// The quotient and remainder of reduced polynomials, mod m or else whole. Neither they nor the operands have
/// trailing zeros, and g is not zero.
fn divide<R: Numerators>(ring: &R, f: &[R::Element], g: &[R::Element]) -> Result<[Vec<R::Element>; 2]> {
    let degree = g.len() - 1;
    let (low, top) = f.split_at(degree.min(f.len()));
    if let Some(calls) = R::INTEGERS
        && let Some(results) = (calls.short_division)(f, g)
    {
        return Ok(results);
    }
    let mut quotient = copy(top)?;
    if R::EXACT {
        whole_division(ring, &mut quotient, g)?;
    } else if (if R::WORDS { top.len() } else { top.len().min(degree) }) <= long_division_terms(R::WORDS) {
        let multiply_add = ring.multiply_add();
        let zero = ring.zero();
        let scale = ring.neg(&ring.reciprocal(&g[degree])?.0);
        long_division(ring, &mut quotient, g, |sum| Ok(multiply_add(&sum, &scale, &zero)))?;
    } else {
        quotient = series_division(ring, quotient, g)?.terms;
    }
    let remainder = plus_product(ring, low, &quotient, g)?;
    quotient.iter_mut().for_each(|c| ring.negate(c));
    Ok([quotient, remainder])
}

/// The same for fractions.
fn divide_fractions<'r, R: Numerators>(ring: &'r R, f: View<R>, g: View<R>) -> Result<[Dense<'r, R>; 2]> {
    let degree = g.terms.len() - 1;
    let n = f.terms.len().saturating_sub(degree);
    // By Gauss's lemma, an exact quotient by a primitive polynomial is whole.
    let mut divisor = g.terms.into_owned();
    let multiple = R::integer(&divisor[degree]).abs();
    let mut lead = multiple.clone();
    R::cancel(&mut divisor, &mut lead)?;
    let over = |denominator: BigInt| move |terms| Dense { ring, terms, denominator: denominator.clone() };
    let [mut quotient, mut remainder] = if let Some(whole) = if_units(divide(ring, &f.terms, &divisor))? {
        whole.map(over(BigInt::one()))
    } else if n <= PSEUDO_DIVISION_TERMS {
        // Each term of the quotient divides by the leading coefficient once more.
        let scale = int::pow(&lead, n as u64)?;
        let scaled = Dense::new(ring, f.terms.into_owned()).times_integer(&scale);
        divide(ring, &scaled.terms, &divisor)?.map(over(scale))
    } else {
        let quotient = series_division(ring, copy(&f.terms[degree..])?, &divisor)?;
        let low = Dense::new(ring, copy(&f.terms[..degree])?).times_integer(&quotient.denominator);
        let remainder = quotient.with_terms(plus_product(ring, &low.terms, &quotient.terms, &divisor)?);
        [quotient.negated(), remainder]
    };
    let content = exact_quotient(&multiple, &lead);
    let (above, below) = coprime(&g.denominator, &int::mul(&f.denominator, &content));
    quotient.denominator = int::mul(&quotient.denominator, &below);
    remainder.denominator = int::mul(&remainder.denominator, &f.denominator);
    Ok([quotient.times_integer(&above), remainder])
}

impl<R: Numerators> Dense<'_, R> {
    /// The quotient and the remainder. Neither they nor the operands have trailing zeros, and the divisor is not zero.
    pub(super) fn div_rem(&self, divisor: &Self) -> Result<[Self; 2]> {
        if !R::EXACT {
            return Ok(
                divide(self.ring, &self.terms, &divisor.terms)?.map(|terms| Self::new(self.ring, terms))
            );
        }
        let [quotient, remainder] = divide_fractions(self.ring, self.view(), divisor.view())?;
        Ok([quotient.cancelled()?, remainder.cancelled()?])
    }
}

/// The quotient q and remainder r with f = q·g + r and deg r < deg g.
///
/// Trailing zeros of the operands are ignored, and the results have none: zero is empty. O(M(n)),
/// and O(n log d) for a divisor of degree d. Exact division takes a factor of log n more, in the size of its results.
///
/// # Errors
///
/// [`Error::DivisionByZero`] if g = 0. [`Error::NotInvertible`] if the leading coefficient of g is
/// not a unit mod m, or if over the integers q is not whole.
///
/// ```
/// use cyclotome::{poly, ring::Modulo};
///
/// // x³ + 5 = (x² + x + 1)(x − 1) + 6
/// let (q, r) = poly::div_rem(&[5, 0, 0, 1], &[6, 1], &Modulo::new(7u32)?)?;
/// assert_eq!((q, r), (vec![1, 1, 1], vec![6]));
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[expect(clippy::type_complexity, reason = "a pair of polynomials")]
pub fn div_rem<R: Algebra>(
    f: &[R::Element],
    g: &[R::Element],
    ring: &R,
) -> Result<(Vec<R::Element>, Vec<R::Element>)> {
    let f = ring.view(trimmed(f, ring))?;
    let g = ring.view(trimmed(g, ring))?;
    if g.terms.is_empty() {
        return if ring.is_zero(&ring.one()) { Ok(Default::default()) } else { Err(Error::DivisionByZero) };
    }
    let base = ring.base();
    if R::Base::EXACT && !R::REFUSES_FRACTIONS {
        let [quotient, remainder] = divide_fractions(base, f, g)?;
        return Ok((ring.export(quotient)?, ring.export(remainder)?));
    }
    let [quotient, remainder] = divide(base, &f.terms, &g.terms)?;
    Ok((ring.export(Dense::new(base, quotient))?, ring.export(Dense::new(base, remainder))?))
}
