//! Quotients of series whose coefficients are polynomials in a second variable, and must stay so.
//!
//! The Eulerian polynomials are (y − 1)/(y − e^((y−1)x)). The divisor starts with y − 1, which has no inverse among
//! polynomials, but each row divides by it exactly. That proves that the rows end.

use super::values::{Element, Vector};
use super::workspace::Workspace;
use crate::expr::error::{Result, refuse};
use crate::poly::Extension;
use crate::ring::Ring;

impl Workspace<'_> {
    /// Whether a series that starts with this coefficient divides only by [`Self::exact_quotient`].
    pub fn divides_exactly(&self, first: &Element) -> bool {
        self.ring.as_extension().is_some_and(|ring| ring.is_polynomial)
            && self.variable.radicands.is_empty()
            && first.parts().len() > 1
    }

    /// The first `len` terms of f/g, by halving. O(M(len) log len), and one division of polynomials a term.
    pub fn exact_quotient(&self, mut f: Vector, g: &Vector, len: usize) -> Result<Vector> {
        self.ring.resize(&mut f, len)?;
        if len == 1 || g.len() == 1 {
            let divisor = g.at(0);
            return (0..len).map(|row| self.divided_row(&f.at(row), &divisor)).collect();
        }
        let half = len / 2;
        let mut rest = f.slice(half..len);
        let mut quotient = self.exact_quotient(f, g, half)?;
        let mut product = self.ring.mul_truncated(&quotient, g, len)?;
        product.keep(half..len);
        self.ring.subtract(&mut rest, &product);
        quotient.append(self.exact_quotient(rest, g, len - half)?);
        Ok(quotient)
    }

    /// a/b as a series, to as many terms as a has. If that is so short that its product with b has no more,
    /// then the product is a itself.
    fn divided_row(&self, a: &Element, b: &Element) -> Result<Element> {
        self.context.check()?;
        let [a, b] = [a, b].map(Element::parts);
        if a.is_empty() {
            return Ok(self.ring.zero());
        }
        if b.len() <= a.len() {
            let series = Extension::new(self.constants.modulus, &[], &[a.len()], false)?;
            let quotient = series.div(&a.to_vec(), &b.to_vec())?;
            if quotient.len() + b.len() - 1 <= a.len() {
                return Ok(Element::Parts(quotient));
            }
        }
        refuse!(Undefined, "this quotient is no polynomial in {}", self.variable.others[0])
    }
}
