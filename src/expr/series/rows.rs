//! Quotients of series whose coefficients are polynomials in a second variable, and must stay so.
//!
//! The Eulerian polynomials are (y − 1)/(y − e^((y−1)x)). The divisor starts with y − 1, which has no inverse among
//! polynomials, but each row divides by it exactly. That proves that the rows end.

use super::ring::SeriesRing;
use super::workspace::Workspace;
use crate::expr::error::{Result, refuse};
use crate::poly::{self, Extension};
use crate::ring::Ring;

impl<R: SeriesRing> Workspace<'_, R> {
    /// Whether a series that starts with this coefficient divides only by [`Self::exact_quotient`].
    pub fn divides_exactly(&self, first: &R::Element) -> bool {
        self.ring.as_extension().is_some_and(|ring| ring.is_polynomial)
            && self.variable.radicands.is_empty()
            && R::parts(first).len() > 1
    }

    /// The first `len` terms of f/g, by halving. O(M(len) log len), and one division of polynomials a term.
    pub fn exact_quotient(
        &self,
        mut f: Vec<R::Element>,
        g: &[R::Element],
        len: usize,
    ) -> Result<Vec<R::Element>> {
        f.resize(len, self.ring.zero());
        if len == 1 || g.len() == 1 {
            return f.iter().map(|row| self.divided_row(row, &g[0])).collect();
        }
        let half = len / 2;
        let mut rest = f.split_off(half);
        let mut quotient = self.exact_quotient(f, g, half)?;
        let product = poly::mul_truncated(&quotient, &g[..g.len().min(len)], len, self.ring)?;
        rest.iter_mut().zip(product.iter().skip(half)).for_each(|(row, c)| self.ring.sub_assign(row, c));
        quotient.extend(self.exact_quotient(rest, g, len - half)?);
        Ok(quotient)
    }

    /// a/b as a series, to as many terms as a has. If that is so short that its product with b has no more,
    /// then the product is a itself.
    fn divided_row(&self, a: &R::Element, b: &R::Element) -> Result<R::Element> {
        self.context.check()?;
        let [a, b] = [a, b].map(R::parts);
        if a.is_empty() {
            return Ok(self.ring.zero());
        }
        if b.len() <= a.len() {
            let series = Extension::new(self.constants.modulus, &[], &[a.len()], false)?;
            let quotient = series.div(&a.to_vec(), &b.to_vec())?;
            if quotient.len() + b.len() - 1 <= a.len() {
                return Ok(R::of_parts(quotient));
            }
        }
        refuse!(Undefined, "this quotient is no polynomial in {}", self.variable.others[0])
    }
}
