//! Polynomials in one variable.

use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

use super::list::{Domain, List};
use crate::dynamic::numbers::{Numbers, each_variant};
use crate::error::{Result, collect, invalid};
use crate::ring::Ring;
use crate::{poly, series};

/// A polynomial over the rationals, or mod any number. A copy shares its coefficients.
///
/// An exact operand beside a modular one is reduced, and two different moduli are an
/// [`InvalidArgument`](crate::Error::InvalidArgument). Otherwise each method has the cost and the errors of the
/// function of [`poly`] or [`series`] that it names.
///
/// ```
/// use cyclotome::dynamic::{Numbers, Poly};
///
/// let f = Poly::new(Numbers::Signed(vec![0, 8, -1, 7]), Some(&7.into()))?;
/// assert_eq!((f.len(), f.valuation(), f.modulus()), (3, Some(1), Some(7.into())));
/// let g = f.mul(&f)?.sub(&f.pow(&2.into())?)?.add(&f.neg()?.integral()?.derivative()?)?;
/// assert_eq!(g.coefficients(0..4)?, Numbers::Words(vec![0, 6, 1, 0]));
/// let points = Numbers::Signed(vec![0, 1, 2]);
/// assert_eq!(Poly::interpolate(points.clone(), f.evaluate(points)?, Some(&7.into()))?, f);
/// assert_eq!(f.compose(&f.in_its_ring(Numbers::Signed(vec![0, 1]))?)?, f);
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Poly {
    /// It has no trailing zeros.
    pub(super) list: Arc<List>,
    bytes: u64,
}

#[allow(clippy::missing_errors_doc, reason = "the type says where to find them")]
impl Poly {
    /// The polynomial with these coefficients, constant term first. A denominator must be a unit. O(n).
    pub fn new(coefficients: Numbers, modulus: Option<&BigInt>) -> Result<Self> {
        Ok(Self::trimmed(List::new(coefficients, &Domain::new(modulus)?)?))
    }

    /// [`Self::new`] with the modulus of this one.
    pub fn in_its_ring(&self, coefficients: Numbers) -> Result<Self> {
        Ok(Self::trimmed(List::new(coefficients, self.domain())?))
    }

    pub(super) fn of(results: impl Into<Numbers>, domain: &Domain) -> Result<Self> {
        Ok(Self::trimmed(List::of_results(results.into(), domain)?))
    }

    fn trimmed(mut list: List) -> Self {
        each_variant!(&mut list.numbers, terms => {
            terms.truncate(terms.iter().rposition(|c| !c.is_zero()).map_or(0, |last| last + 1));
        });
        let residue_bytes = list.domain.residue_bytes().unwrap_or(0);
        let bytes = list.numbers.bytes().max(residue_bytes.saturating_mul(list.numbers.len() as u64));
        Self { bytes, list: list.into() }
    }

    pub(super) fn domain(&self) -> &Domain {
        &self.list.domain
    }

    /// The modulus, if there is one.
    pub fn modulus(&self) -> Option<BigInt> {
        self.domain().modulus()
    }

    /// The bytes of a residue, if there is a modulus; at least 8. O(1).
    pub fn residue_bytes(&self) -> Option<u64> {
        self.domain().residue_bytes()
    }

    /// One more than the degree, and 0 for the zero polynomial.
    pub fn len(&self) -> usize {
        self.list.numbers.len()
    }

    /// Whether it is zero.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// About the bytes of its coefficients, with each residue as long as the modulus. O(1).
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// The lowest exponent that occurs.
    pub fn valuation(&self) -> Option<usize> {
        each_variant!(&self.list.numbers, terms => terms.iter().position(|c| !c.is_zero()))
    }

    /// The coefficients of these powers. They are [`Numbers::Fractions`] only if some coefficient is not whole.
    pub fn coefficients(&self, powers: Range<usize>) -> Result<Numbers> {
        each_variant!(&self.list.numbers, terms => {
            let term = |power: usize| terms.get(power).cloned().unwrap_or_default();
            Ok(collect(powers.len(), powers.map(term))?.into())
        })
    }

    /// The remainder mod x^n.
    pub(super) fn truncated(&self, n: usize) -> Result<Self> {
        if self.len() <= n { Ok(self.clone()) } else { Self::of(self.coefficients(0..n)?, self.domain()) }
    }

    /// self + other. O(n).
    pub fn add(&self, other: &Self) -> Result<Self> {
        self.sum(other, false)
    }

    /// self − other. O(n).
    pub fn sub(&self, other: &Self) -> Result<Self> {
        self.sum(other, true)
    }

    /// −self. O(n).
    pub fn neg(&self) -> Result<Self> {
        let f = &self.list;
        in_domain!(self.domain(), |ring, f| {
            Self::of(collect(f.len(), f.iter().map(|c| ring.neg(c)))?, self.domain())
        })
    }

    fn sum(&self, other: &Self, subtracts: bool) -> Result<Self> {
        let domain = self.domain().common(other.domain())?;
        let [f, g] = [&self.list, &other.list];
        in_domain!(domain, |ring, f, g| {
            let mut sum = collect(f.len().max(g.len()), f.iter().cloned())?;
            sum.resize(f.len().max(g.len()), ring.zero());
            let pairs = sum.iter_mut().zip(g);
            if subtracts {
                pairs.for_each(|(a, b)| ring.sub_assign(a, b));
            } else {
                pairs.for_each(|(a, b)| ring.add_assign(a, b));
            }
            Self::of(sum, domain)
        })
    }

    /// [`poly::mul_in`].
    pub fn mul(&self, other: &Self) -> Result<Self> {
        self.mul_truncated(other, usize::MAX)
    }

    pub(super) fn mul_truncated(&self, other: &Self, n: usize) -> Result<Self> {
        let domain = self.domain().common(other.domain())?;
        let n = n.min((self.len() + other.len()).saturating_sub(1));
        let [f, g] = [&self.list, &other.list];
        in_domain!(domain, |ring, f, g| Self::of(poly::mul_truncated(f, g, n, ring)?, domain))
    }

    /// [`poly::pow`]. Only a constant has negative powers.
    pub fn pow(&self, exponent: &BigInt) -> Result<Self> {
        let f = &self.list;
        if self.len() <= 1 {
            return in_field!(self.domain(), |ring, f| {
                Self::of(series::pow(f, exponent.clone(), 1, ring)?, self.domain())
            });
        }
        if exponent.is_negative() {
            return invalid(
                "the exponent",
                "negative",
                "only a series, or a power mod a polynomial, may have one",
            );
        }
        let exponent = exponent.to_u64().unwrap_or(u64::MAX);
        in_domain!(self.domain(), |ring, f| Self::of(poly::pow(f, exponent, ring)?, self.domain()))
    }

    /// [`poly::compose`]: self(inner).
    pub fn compose(&self, inner: &Self) -> Result<Self> {
        let domain = self.domain().common(inner.domain())?;
        let [f, g] = [&self.list, &inner.list];
        in_domain!(domain, |ring, f, g| Self::of(poly::compose(f, g, ring)?, domain))
    }

    /// [`series::derivative`].
    pub fn derivative(&self) -> Result<Self> {
        let f = &self.list;
        in_domain!(self.domain(), |ring, f| {
            Self::of(series::derivative(f, f.len().saturating_sub(1), ring)?, self.domain())
        })
    }

    /// [`series::integral`].
    pub fn integral(&self) -> Result<Self> {
        self.integral_to(self.len() + 1)
    }

    pub(super) fn integral_to(&self, n: usize) -> Result<Self> {
        let f = &self.list;
        in_field!(self.domain(), |ring, f| Self::of(series::integral(f, n, ring)?, self.domain()))
    }

    /// [`poly::evaluate_many`].
    pub fn evaluate(&self, points: Numbers) -> Result<Numbers> {
        let points = List::new(points, self.domain())?;
        let domain = &self.domain().common(&points.domain)?.clone();
        let f = &self.list;
        in_domain!(domain, |ring, f, points| Ok(match points {
            [point] => vec![poly::evaluate(f, point, ring)?].into(),
            _ => poly::evaluate_many(f, points, ring)?.into(),
        }))
    }

    /// [`poly::interpolate`].
    pub fn interpolate(points: Numbers, values: Numbers, modulus: Option<&BigInt>) -> Result<Self> {
        let domain = &Domain::new(modulus)?;
        let points = List::new(points, domain)?;
        let values = List::new(values, domain)?;
        in_field!(domain, |ring, points, values| Self::of(poly::interpolate(points, values, ring)?, domain))
    }
}
