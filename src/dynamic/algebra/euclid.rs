//! Division with remainder, and what rests on it.

use num_bigint::BigInt;
use num_traits::Signed;

use super::list::{Domain, List};
use super::poly::Poly;
use crate::dynamic::numbers::Numbers;
use crate::error::{Error, Result, invalid};
use crate::poly;

/// ```
/// use cyclotome::dynamic::{Numbers, Poly};
///
/// let poly = |terms: &[i64]| Poly::new(Numbers::Signed(terms.to_vec()), None);
/// let f = poly(&[-2, 0, 2])?;
/// let g = poly(&[4, 4])?;
/// assert_eq!(f.gcd(&g)?, poly(&[2, 2])?);
/// assert_eq!(f.div_rem(&g)?, (f.div_exact(&g)?, poly(&[])?));
/// assert_eq!(f.extended_gcd(&g, None)?[0], poly(&[1, 1])?);
/// assert_eq!(poly(&[0, 1])?.pow_mod(&(-3).into(), &f)?, poly(&[0, 1])?);
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[allow(clippy::missing_errors_doc, reason = "the type says where to find them")]
impl Poly {
    /// [`poly::div_rem`]. A quotient of whole polynomials may have fractions.
    pub fn div_rem(&self, divisor: &Self) -> Result<(Self, Self)> {
        let divide = |domain: &Domain| {
            let [f, g] = [&self.list, &divisor.list];
            in_domain!(domain, |ring, f, g| {
                let (quotient, remainder) = poly::div_rem(f, g, ring)?;
                Ok((Self::of(quotient, domain)?, Self::of(remainder, domain)?))
            })
        };
        // A whole quotient is found faster over the integers, and any other is soon noticed there.
        let domain = self.domain().common(divisor.domain())?;
        match divide(domain) {
            Err(Error::NotInvertible { .. }) if *domain == Domain::Integers => divide(domain.field()),
            outcome => outcome,
        }
    }

    /// The quotient, or [`Error::InvalidArgument`] if there is a remainder.
    pub fn div_exact(&self, divisor: &Self) -> Result<Self> {
        let (quotient, remainder) = self.div_rem(divisor)?;
        if !remainder.is_empty() {
            return invalid("the remainder", "not zero", "a quotient of polynomials must be exact");
        }
        Ok(quotient)
    }

    /// [`poly::pow_mod`], of the [inverse](poly::inverse_mod) if the exponent is negative.
    pub fn pow_mod(&self, exponent: &BigInt, modulus: &Self) -> Result<Self> {
        let domain = self.domain().common(modulus.domain())?;
        let [f, m] = [&self.list, &modulus.list];
        in_field!(domain, |ring, f, m| {
            let inverse = exponent.is_negative().then(|| poly::inverse_mod(f, m, ring)).transpose()?;
            Self::of(poly::pow_mod(inverse.as_deref().unwrap_or(f), exponent.magnitude(), m, ring)?, domain)
        })
    }

    /// [`poly::gcd`]: over the integers if all coefficients are whole, and else monic.
    pub fn gcd(&self, other: &Self) -> Result<Self> {
        let domain = self.domain().common(other.domain())?;
        let [f, g] = [&self.list, &other.list];
        in_domain!(domain, |ring, f, g| Self::of(poly::gcd(f, g, ring)?, domain))
    }

    /// [`poly::extended_gcd`], whose gcd is monic; or for a `degree`, [`poly::partial_gcd`].
    pub fn extended_gcd(&self, other: &Self, degree: Option<usize>) -> Result<[Self; 3]> {
        let domain = self.domain().common(other.domain())?;
        let [f, g] = [&self.list, &other.list];
        in_field!(domain, |ring, f, g| {
            let (remainder, s, t) = match degree {
                None => poly::extended_gcd(f, g, ring)?,
                Some(degree) => poly::partial_gcd(f, g, degree, ring)?,
            };
            Ok([Self::of(remainder, domain)?, Self::of(s, domain)?, Self::of(t, domain)?])
        })
    }
}

/// [`poly::berlekamp_massey`] over the rationals, or mod `modulus`, at the same cost.
///
/// # Errors
///
/// Those of that function, and of [`Poly::new`].
///
/// ```
/// use cyclotome::dynamic::{self, Numbers};
///
/// let recurrence = dynamic::berlekamp_massey(Numbers::Signed(vec![0, 1, 1, 2, 3, 5]), None)?;
/// assert_eq!(recurrence.simplified()?, Numbers::Signed(vec![1, 1]));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn berlekamp_massey(terms: Numbers, modulus: Option<&BigInt>) -> Result<Numbers> {
    let domain = Domain::new(modulus)?;
    let terms = List::new(terms, &domain)?;
    in_field!(domain, |ring, terms| Ok(poly::berlekamp_massey(terms, ring)?.into()))
}
