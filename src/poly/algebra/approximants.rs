//! Rational functions and linear recurrences, from their first terms.

use super::euclid::Row;
use super::gcd::stopped_row;
use super::{Algebra, Dense, Numerators, import_terms};
use crate::error::{Result, invalid};
use crate::ring::Ring;

/// The row r ≡ t·f mod x^n with the t of least degree for which r has at most `stop` terms.
fn row_mod_power<'r, R: Numerators>(f: Dense<'r, R>, n: usize, stop: usize) -> Result<Row<'r, R>> {
    stopped_row([Dense::number(f.ring, 1).shifted(n)?, f], stop)
}

/// The Padé approximant of the series f: the p/q in lowest terms with q(0) = 1, deg p ≤ `numerator_degree`
/// and deg q ≤ `denominator_degree` that agrees with f in its first n terms, n being 1 more than those degrees.
///
/// Missing terms of f are zero, and the results have no trailing zeros. O(M(n) log n) mod a prime. An exact
/// result takes that for each word of the size of q, and is proved by a product.
///
/// # Errors
///
/// [`InvalidArgument`](crate::Error::InvalidArgument) if there is no such fraction.
/// [`NotInvertible`](crate::Error::NotInvertible) as for [`gcd`](super::gcd), or if over the integers p and q
/// are not whole.
///
/// ```
/// use cyclotome::{poly, ring::Modulo};
///
/// // The Fibonacci numbers are the terms of x/(1 − x − x²).
/// let (p, q) = poly::pade(&[0, 1, 1, 2, 3], 2, 2, &Modulo::new(101u32)?)?;
/// assert_eq!((p, q), (vec![0, 1], vec![1, 100, 100]));
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[expect(clippy::type_complexity, reason = "a pair of polynomials")]
pub fn pade<R: Algebra>(
    f: &[R::Element],
    numerator_degree: usize,
    denominator_degree: usize,
    ring: &R,
) -> Result<(Vec<R::Element>, Vec<R::Element>)> {
    let stop = numerator_degree.saturating_add(1);
    let n = stop.saturating_add(denominator_degree);
    let f = import_terms(f, n, ring)?;
    if f.len() <= stop {
        return Ok((ring.export(f)?, ring.export(Dense::number(ring.base(), 1).trimmed())?));
    }
    // Every solution of p ≡ q·f is a multiple of this one, in which p and q can share only a power of x.
    let [p, _, q] = row_mod_power(f, n, stop)?;
    if ring.base().is_zero(&q.term(0)) {
        let requirement = format!("no fraction of those degrees starts with these {n} terms");
        return invalid(
            "the type of the approximant",
            format!("[{numerator_degree}/{denominator_degree}]"),
            &requirement,
        );
    }
    let normalizer = q.normalizer()?;
    Ok((ring.export(p.times(&normalizer)?)?, ring.export(q.times(&normalizer)?)?))
}

/// The c₁ … c_d of a shortest recurrence a(n) = c₁·a(n − 1) + … + c_d·a(n − d) that holds for all `terms` from n = d on.
///
/// [`recurrence_term`](super::recurrence_term) takes them in this form. The last may be zero, and zeros alone
/// have d = 0. The result is the only one if there are at least 2d terms. O(M(n) log n) mod a prime. An exact
/// result takes that for each word of its size, and is proved by a product.
///
/// # Errors
///
/// [`NotInvertible`](crate::Error::NotInvertible) as for [`gcd`](super::gcd), or if over the integers the
/// coefficients are not whole.
///
/// ```
/// use cyclotome::{poly, ring::Modulo};
///
/// // The Pell numbers have a(n) = 2·a(n − 1) + a(n − 2).
/// assert_eq!(poly::berlekamp_massey(&[0, 1, 2, 5, 12, 29], &Modulo::new(101u32)?)?, [2, 1]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn berlekamp_massey<R: Algebra>(terms: &[R::Element], ring: &R) -> Result<Vec<R::Element>> {
    let n = terms.len();
    let reversed = ring.import(terms)?.reversed().trimmed();
    if reversed.len() == 0 {
        return Ok(Vec::new());
    }
    // A recurrence holds just if its characteristic polynomial t has deg r < deg t, where r = t·reversed mod x^n.
    // Since deg t is n less the degree of the remainder before r, the first row to pass is this one or the next.
    let [r, _, mut t] = row_mod_power(reversed.clone(), n, n / 2)?;
    if r.len() >= t.len() {
        [_, _, t] = row_mod_power(reversed, n, r.len() - 1)?;
    }
    let mut coefficients = t.monic()?.negated();
    coefficients.terms.pop();
    ring.export(coefficients.reversed())
}
