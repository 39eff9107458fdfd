//! Power series that know their precision.

use num_bigint::BigInt;
use num_rational::Ratio;
use num_traits::{Signed, ToPrimitive};

use super::poly::Poly;
use crate::dynamic::span::Span;
use crate::error::{Error, Result, invalid};
use crate::{poly, series};

/// A power series that is known mod x^n, or a polynomial, which is known exactly.
///
/// A result has only terms that its operands determine, and no more of them than the most precise series among
/// those. Of polynomials alone it is a polynomial, or else an [`InvalidArgument`](Error::InvalidArgument). Rings,
/// costs and other errors are as for [`Poly`].
///
/// ```
/// use cyclotome::dynamic::{Numbers, Poly, Series};
///
/// let x = Series::from(Poly::new(Numbers::Signed(vec![0, 1]), None)?);
/// let f = x.truncated(6)?.exp()?;
/// assert_eq!(f.log()?, f.mul(&f)?.pow(&"1/2".parse().unwrap())?.log()?);
/// let g = f.derivative()?.integral()?;
/// assert_eq!(g.compose(&g.revert()?)?, x.truncated(6)?);
/// assert_eq!(g.div(&x)?.precision(), Some(5));
/// assert!(g.sub(&f)?.add(&f)?.neg()?.pade(1, 1)?.1.len() == 2 && g.polynomial().len() == 6);
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Series {
    /// It has no term past the precision.
    terms: Poly,
    precision: Option<usize>,
}

impl From<Poly> for Series {
    fn from(terms: Poly) -> Self {
        Self { terms, precision: None }
    }
}

/// Applies a function of [`series`] that finds as many terms as it is given.
macro_rules! termwise {
    ($series:expr, $function:path) => {{
        let n = $series.finite_precision()?;
        let domain = $series.terms.domain();
        let f = &$series.terms.list;
        in_field!(domain, |ring, f| Self::known_to(Poly::of($function(f, n, ring)?, domain)?, n))
    }};
}

#[allow(clippy::missing_errors_doc, reason = "the type says where to find them")]
impl Series {
    fn known_to(terms: Poly, precision: usize) -> Result<Self> {
        Ok(Self { terms: terms.truncated(precision)?, precision: Some(precision) })
    }

    /// The terms that are known.
    pub fn polynomial(&self) -> &Poly {
        &self.terms
    }

    /// How many terms are known; `None` for all.
    pub fn precision(&self) -> Option<usize> {
        self.precision
    }

    fn known(&self) -> usize {
        self.precision.unwrap_or(usize::MAX)
    }

    fn finite_precision(&self) -> Result<usize> {
        self.precision.map_or_else(|| invalid("the operand", "a polynomial", "this needs a series"), Ok)
    }

    /// How many terms at the start are known to be zero.
    fn zeros(&self) -> usize {
        self.terms.valuation().unwrap_or(self.known())
    }

    /// Both operands with the same modulus, since a reduction may change where a series starts.
    fn in_common_ring(&self, other: &Self) -> Result<[Self; 2]> {
        let domain = self.terms.domain().common(other.terms.domain())?;
        let image = |f: &Self| -> Result<Self> {
            if domain.is_exact() || f.terms.domain() == domain {
                return Ok(f.clone());
            }
            Ok(Self { terms: Poly::of(f.terms.list.numbers_in(domain)?.into_owned(), domain)?, ..*f })
        };
        Ok([image(self)?, image(other)?])
    }

    /// The first n terms, which must be known. O(n).
    pub fn truncated(&self, n: usize) -> Result<Self> {
        if n > self.known() {
            return invalid("the number of terms", n, &format!("only {} are known", self.known()));
        }
        Self::known_to(self.terms.clone(), n)
    }

    /// self + other. O(n).
    pub fn add(&self, other: &Self) -> Result<Self> {
        self.sum(other, Poly::add)
    }

    /// self − other. O(n).
    pub fn sub(&self, other: &Self) -> Result<Self> {
        self.sum(other, Poly::sub)
    }

    fn sum(&self, other: &Self, sum: fn(&Poly, &Poly) -> Result<Poly>) -> Result<Self> {
        match self.precision.into_iter().chain(other.precision).min() {
            None => sum(&self.terms, &other.terms).map(Self::from),
            Some(n) => Self::known_to(sum(&self.terms.truncated(n)?, &other.terms.truncated(n)?)?, n),
        }
    }

    /// −self. O(n).
    pub fn neg(&self) -> Result<Self> {
        Ok(Self { terms: self.terms.neg()?, ..*self })
    }

    /// [`poly::mul_truncated`].
    pub fn mul(&self, other: &Self) -> Result<Self> {
        let Some(most) = self.precision.max(other.precision) else {
            return self.terms.mul(&other.terms).map(Self::from);
        };
        let span = |f: &Self| Span { poles: 0, zeros: f.zeros(), known: f.precision };
        let n = span(self).times(span(other)).known.map_or(most, |known| known.min(most));
        Self::known_to(self.terms.mul_truncated(&other.terms, n)?, n)
    }

    /// [`series::div`], or [`Poly::div_exact`]. A divisor that starts at x^v costs v terms.
    pub fn div(&self, divisor: &Self) -> Result<Self> {
        let Some(most) = self.precision.max(divisor.precision) else {
            return self.terms.div_exact(&divisor.terms).map(Self::from);
        };
        let [f, g] = self.in_common_ring(divisor)?;
        let domain = f.terms.domain().common(g.terms.domain())?;
        let shift = g.terms.valuation().ok_or(Error::DivisionByZero)?;
        if f.terms.is_empty() && f.known() < shift {
            return invalid("the precision", f.known(), "the quotient may then have a pole");
        }
        // Once x^shift is cancelled, this is a product with an inverse that is as precise as the divisor.
        let from_divisor = (g.known() - shift).saturating_add(f.zeros().saturating_sub(shift));
        let n = f.known().saturating_sub(shift).min(from_divisor).min(most);
        let [f, g] = [&f.terms.list, &g.terms.list];
        in_field!(domain, |ring, f, g| Self::known_to(Poly::of(series::div(f, g, n, ring)?, domain)?, n))
    }

    /// [`series::pow_rational`], or [`Poly::pow`]. An exponent under 1 costs terms unless the series starts at x^0.
    pub fn pow(&self, exponent: &Ratio<BigInt>) -> Result<Self> {
        if self.precision.is_none() && exponent.is_integer() {
            return self.terms.pow(exponent.numer()).map(Self::from);
        }
        let mut n = self.finite_precision()?;
        let domain = self.terms.domain();
        let f = &self.terms.list;
        if exponent.is_integer() && !exponent.is_negative() {
            let exponent = exponent.numer().clone();
            return in_domain!(domain, |ring, f| {
                Self::known_to(Poly::of(series::pow(f, exponent, n, ring)?, domain)?, n)
            });
        }
        if exponent.is_positive() {
            // (x^v·u)^e is x^(v·e)·u^e, and u^e is as precise as u.
            let start = (exponent.numer() * self.zeros() / exponent.denom()).to_usize().unwrap_or(usize::MAX);
            n = n.min(start.saturating_add(n - self.zeros()));
        }
        in_field!(domain, |ring, f| {
            Self::known_to(Poly::of(series::pow_rational(f, exponent, n, ring)?, domain)?, n)
        })
    }

    /// self(inner): [`series::compose`], or [`Poly::compose`]. In a series, `inner` must start with 0.
    pub fn compose(&self, inner: &Self) -> Result<Self> {
        let Some(most) = self.precision.max(inner.precision) else {
            return self.terms.compose(&inner.terms).map(Self::from);
        };
        let [mut f, mut g] = self.in_common_ring(inner)?;
        if f.precision.is_none() && g.zeros() == 0 {
            // f(c + h) is f(c + x) at h.
            let constant = Self::from(g.terms.truncated(1)?);
            let x = Poly::new(vec![0i64, 1].into(), None)?;
            f = f.terms.compose(&constant.terms.add(&x)?)?.into();
            g = g.sub(&constant)?;
        }
        let n = f.known().saturating_mul(g.zeros()).min(g.known()).min(most);
        let domain = f.terms.domain().common(g.terms.domain())?;
        let [f, g] = [&f.terms.list, &g.terms.list];
        in_domain!(domain, |ring, f, g| Self::known_to(Poly::of(series::compose(f, g, n, ring)?, domain)?, n))
    }

    /// [`series::revert`].
    pub fn revert(&self) -> Result<Self> {
        termwise!(self, series::revert)
    }

    /// [`series::exp`].
    pub fn exp(&self) -> Result<Self> {
        termwise!(self, series::exp)
    }

    /// [`series::log`].
    pub fn log(&self) -> Result<Self> {
        termwise!(self, series::log)
    }

    /// [`series::derivative`], which has one term fewer.
    pub fn derivative(&self) -> Result<Self> {
        Ok(Self { terms: self.terms.derivative()?, precision: self.precision.map(|n| n.saturating_sub(1)) })
    }

    /// [`series::integral`], which alone has one term more than its operand.
    pub fn integral(&self) -> Result<Self> {
        match self.precision {
            None => self.terms.integral().map(Self::from),
            Some(n) => Self::known_to(self.terms.integral_to(n.saturating_add(1))?, n + 1),
        }
    }

    /// [`poly::pade`]. The terms on which it depends must be known.
    pub fn pade(&self, numerator_degree: usize, denominator_degree: usize) -> Result<(Poly, Poly)> {
        let used = self.truncated(numerator_degree.saturating_add(denominator_degree).saturating_add(1))?;
        let domain = used.terms.domain();
        let f = &used.terms.list;
        in_field!(domain, |ring, f| {
            let (numerator, denominator) = poly::pade(f, numerator_degree, denominator_degree, ring)?;
            Ok((Poly::of(numerator, domain)?, Poly::of(denominator, domain)?))
        })
    }
}
