//! Quotients of series, and division of polynomials with remainder.

use num_traits::One;

use super::tuning::{LONG_DIVISION_WORK, MOST_BLOCKS};
use super::{
    Algebra, Blocks, Dense, Numerators, Recurrence, add_multiple, first_terms, import_terms, trimmed,
    valuation,
};
use crate::error::{Error, Result};

impl<'r, R: Numerators> Dense<'r, R> {
    /// 1/self mod x^n, for n ≥ 1.
    pub(crate) fn inverse(&self, n: usize) -> Result<Self> {
        if self.is_short_divisor(n) {
            return Self::number(self.ring, 1).over_by_recurrence(self, n);
        }
        // Where two blocks fill their transforms, they are the cheapest: the first is its own solver.
        let most = if 4 * n > 3 * n.next_power_of_two() { 2 } else { MOST_BLOCKS };
        let blocks = Blocks::new(self, n, most)?;
        let first = self.prefix(blocks.size)?.inverse(blocks.size)?;
        let solver = blocks.products.prepare(&first)?;
        blocks.extend(self, (first, &solver), |range, known| {
            blocks.products.mul(&known.negated(), &solver, 0..range.len())
        })
    }

    /// self/divisor mod x^n, for n ≥ 1.
    pub(crate) fn over(&self, divisor: &Self, n: usize) -> Result<Self> {
        if divisor.is_short_divisor(n) {
            return self.over_by_recurrence(divisor, n);
        }
        if self.len() <= 1 {
            return divisor.inverse(n)?.times(self);
        }
        let blocks = Blocks::new(divisor, n, MOST_BLOCKS)?;
        let Blocks { products, size, .. } = &blocks;
        let solver = products.prepare(&divisor.prefix(*size)?.inverse(*size)?)?;
        let first = products.mul(&*self.prefix(*size)?, &solver, 0..*size)?;
        let first_factor = products.prepare(&first)?;
        blocks.extend(divisor, (first, &first_factor), |range, known| {
            products.mul(&self.part(range.clone())?.minus(known)?.cancelled()?, &solver, 0..range.len())
        })
    }

    /// The quotient and the remainder. Neither they nor the operands have trailing zeros, and the divisor is not zero.
    pub(super) fn div_rem(mut self, divisor: &Self) -> Result<(Self, Self)> {
        let ring = self.ring;
        let degree = divisor.len() - 1;
        let n = self.len().saturating_sub(degree);
        if !R::EXACT && (n <= 2 || n.saturating_mul(self.len()) < LONG_DIVISION_WORK) {
            // Long division leaves the quotient where the high terms were.
            let (scale, _) = ring.reciprocal(&divisor.terms[degree])?;
            for shift in (0..n).rev() {
                let factor = ring.mul(&self.terms[shift + degree], &scale);
                add_multiple(ring, &mut self.terms[shift..], &divisor.terms[..degree], &ring.neg(&factor));
                self.terms[shift + degree] = factor;
            }
            return Ok((Self::new(ring, self.terms.split_off(self.len() - n)), self.trimmed()));
        }
        if n == 0 {
            return Ok((Self::new(ring, Vec::new()), self));
        }
        // Read from the top down, the quotient is a quotient of series.
        let top = |f: &Self| f.part(f.len().saturating_sub(n)..f.len()).map(|top| top.reversed().trimmed());
        let quotient = top(&self)?.over(&top(divisor)?, n)?.resized(n)?.reversed();
        let remainder = self.resized(degree)?.minus(quotient.mul(divisor, degree)?)?;
        Ok((quotient, remainder.trimmed().cancelled()?))
    }

    fn is_short_divisor(&self, n: usize) -> bool {
        self.len() <= 1 || Recurrence::on_words(self, n).is_some() || Recurrence::suits(self, n, false)
    }

    fn over_by_recurrence(&self, divisor: &Self, n: usize) -> Result<Self> {
        if divisor.len() > 1 && divisor.terms[0] == self.ring.one() && divisor.denominator.is_one() {
            return Recurrence::quotient(&*self.prefix(n)?, &*divisor.prefix(n)?, n);
        }
        let normalizer = divisor.normalizer()?;
        let (f, g) = (self.part(0..n)?.times(&normalizer)?, divisor.part(0..n)?.times(&normalizer)?);
        if g.len() == 1 { Ok(f) } else { Recurrence::quotient(&f, &g, n) }
    }
}

/// `f` and `g` without the power of x that divides `g`; `g` then starts with a term that is not zero.
pub(crate) fn without_common_zeros<'a, R: Algebra>(
    f: &'a [R::Element],
    g: &'a [R::Element],
    ring: &R,
) -> Result<[&'a [R::Element]; 2]> {
    let zeros = valuation(g, ring).ok_or(Error::DivisionByZero)?;
    match valuation(f, ring) {
        Some(fewer) if fewer < zeros => {
            // Mod a composite, 2x + x² may have no inverse at all, with or without a pole.
            ring.import(&g[zeros..=zeros])?.normalizer()?;
            Err(Error::Pole { order: zeros - fewer })
        }
        _ => Ok([f.get(zeros..).unwrap_or_default(), &g[zeros..]]),
    }
}

/// The quotient q and remainder r with f = q·g + r and deg r < deg g.
///
/// Trailing zeros of the operands are ignored, and the results have none: zero is empty. O(M(n)),
/// and O(n log d) for a divisor of degree d.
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
    if ring.is_zero(&ring.one()) {
        return Ok((Vec::new(), Vec::new()));
    }
    let (f, g) = (trimmed(f, ring), trimmed(g, ring));
    let degree = g.len().checked_sub(1).ok_or(Error::DivisionByZero)?;
    // Read from the top down, the quotient is a quotient of series.
    let top =
        |h: &[R::Element], n: usize| Ok(ring.import(&h[h.len().saturating_sub(n)..])?.reversed().trimmed());
    let mut quotient =
        first_terms(f.len().saturating_sub(degree), ring, &|n| top(f, n)?.over(&top(g, n)?, n))?;
    quotient.reverse();
    let multiple = import_terms(&quotient, degree, ring)?.mul(&import_terms(g, degree, ring)?, degree)?;
    let remainder = import_terms(f, degree, ring)?.minus(multiple)?;
    Ok((quotient, ring.export(remainder.trimmed())?))
}
