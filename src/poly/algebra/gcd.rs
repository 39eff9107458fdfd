//! Greatest common divisors, their cofactors, and inverses mod a polynomial.

use num_bigint::BigInt;

use super::euclid::{self, Pair, Row};
use super::{Algebra, Dense, Numerators, lifting};
use crate::error::{Error, Result, collect, invalid};
use crate::ring::Integers;

impl<'r, R: Numerators> Dense<'r, R> {
    /// An exact polynomial, under the type that it has all along.
    fn to_exact(&self) -> Result<Dense<'static, Integers>> {
        let terms = collect(self.len(), self.terms.iter().map(R::integer))?;
        Ok(Dense { ring: &Integers, terms, denominator: self.denominator.clone() })
    }

    fn from_exact(ring: &'r R, terms: &[BigInt], denominator: BigInt) -> Result<Self> {
        Ok(Self {
            ring,
            terms: collect(terms.len(), terms.iter().map(|c| ring.big_element(c)))?,
            denominator,
        })
    }
}

fn import<'r, R: Algebra>(f: &[R::Element], g: &[R::Element], ring: &'r R) -> Result<Pair<'r, R::Base>> {
    Ok([ring.import(f)?.trimmed(), ring.import(g)?.trimmed()])
}

/// The gcd of the numerators of exact polynomials.
fn exact_gcd<'r, R: Numerators>([f, g]: &Pair<'r, R>) -> Result<Dense<'r, R>> {
    Dense::from_exact(f.ring, &lifting::gcd(f.to_exact()?.terms, g.to_exact()?.terms)?, 1.into())
}

/// A multiple by a unit of the row of the first remainder, from g on, that has at most `stop` terms.
pub(super) fn stopped_row<R: Numerators>(pair: Pair<R>, stop: usize) -> Result<Row<R>> {
    if !R::EXACT {
        return euclid::row(pair, Some(stop));
    }
    let [f, g] = pair;
    let row = lifting::row([f.to_exact()?, g.to_exact()?], stop)?;
    let [r, s, t] = row.map(|entry| Dense::from_exact(f.ring, &entry.terms, entry.denominator));
    Ok([r?, s?, t?])
}

/// The row of the gcd, which is as [`gcd`] gives it if `is_whole`, and else monic.
fn last_row<R: Numerators>(pair: Pair<R>, is_whole: bool) -> Result<Row<R>> {
    let ring = pair[0].ring;
    let divisor = R::EXACT.then(|| exact_gcd(&pair)).transpose()?;
    let [r, s, t] = match &divisor {
        Some(divisor) if pair[1].len() > 0 => stopped_row(pair, divisor.len())?,
        _ => euclid::row(pair, None)?,
    };
    if r.len() == 0 {
        return Ok([r, Dense::new(ring, Vec::new()), t]);
    }
    let mut scale = r.leading_normalizer()?;
    if let Some(divisor) = divisor.filter(|_| is_whole) {
        scale = scale.times(&divisor.reversed())?;
    }
    Ok([r.times(&scale)?, s.times(&scale)?, t.times(&scale)?])
}

/// The greatest common divisor of f and g. O(M(n) log n) mod a prime.
///
/// It is monic mod a prime and over the rationals. Over the integers it has the gcd of all coefficients
/// for its content, and a positive leading coefficient. An exact gcd is found mod as many primes as its size
/// needs, and proved by division.
///
/// Trailing zeros of the operands are ignored, and the result has none: gcd(0, 0) is empty.
///
/// # Errors
///
/// [`Error::NotInvertible`] if the modulus is not prime, and a remainder's leading coefficient shares
/// a factor with it. Any result is right even then. [`Error::OutOfMemory`].
///
/// ```
/// use cyclotome::ring::{Integers, Modulo};
/// use cyclotome::{BigInt, poly};
///
/// // x² − 1 and 2x³ − 2 share x − 1.
/// assert_eq!(poly::gcd(&[6, 0, 1], &[5, 0, 0, 2], &Modulo::new(7u32)?)?, [6, 1]);
/// let (f, g) = ([-4, 0, 4].map(BigInt::from), [6, -6].map(BigInt::from));
/// assert_eq!(poly::gcd(&f, &g, &Integers)?, [-2, 2].map(BigInt::from));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn gcd<R: Algebra>(f: &[R::Element], g: &[R::Element], ring: &R) -> Result<Vec<R::Element>> {
    let pair = import(f, g, ring)?;
    if !R::Base::EXACT {
        return ring.export(euclid::gcd(pair)?);
    }
    let divisor = exact_gcd(&pair)?;
    ring.export(if R::REFUSES_FRACTIONS { divisor } else { divisor.monic()? })
}

/// The [`gcd`] d of f and g, and then the s and t of least degree with d = s·f + t·g.
///
/// So deg s < deg g − deg d, and s = 0 if g divides f; t = 0 if g = 0. No result has trailing zeros.
/// O(M(n) log n) mod a prime. Exact cofactors take that for each word of their size, and are proved by products.
///
/// # Errors
///
/// Those of [`gcd`], and [`Error::NotInvertible`] if over the integers s and t are not whole.
///
/// ```
/// use cyclotome::{poly, ring::Modulo};
///
/// // x − 1 = −x·(x² − 1) + (x³ − 1)
/// let (d, s, t) = poly::extended_gcd(&[6, 0, 1], &[6, 0, 0, 1], &Modulo::new(7u32)?)?;
/// assert_eq!((d, s, t), (vec![6, 1], vec![0, 6], vec![1]));
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[expect(clippy::type_complexity, reason = "three polynomials")]
pub fn extended_gcd<R: Algebra>(
    f: &[R::Element],
    g: &[R::Element],
    ring: &R,
) -> Result<(Vec<R::Element>, Vec<R::Element>, Vec<R::Element>)> {
    let [d, s, t] = last_row(import(f, g, ring)?, R::REFUSES_FRACTIONS)?;
    Ok((ring.export(d)?, ring.export(s)?, ring.export(t)?))
}

/// The extended gcd, stopped at the first remainder r whose degree is under `degree`: r, s and t with r = s·f + t·g.
///
/// The remainders are g, f mod g, and so on down to 0. All three results are scaled to make t monic, or s
/// if t = 0, and have no trailing zeros. For deg f ≥ deg g, no t of lower degree leaves so short a
/// remainder mod f: r/t is the rational reconstruction of g. It costs no more than [`extended_gcd`].
///
/// # Errors
///
/// Those of [`extended_gcd`].
///
/// ```
/// use cyclotome::{poly, ring::Modulo};
///
/// // 6 = −x³ + (x − 1)(1 + x + x²) mod 7
/// let (r, s, t) = poly::partial_gcd(&[0, 0, 0, 1], &[1, 1, 1], 2, &Modulo::new(7u32)?)?;
/// assert_eq!((r, s, t), (vec![6], vec![6], vec![6, 1]));
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[expect(clippy::type_complexity, reason = "three polynomials")]
pub fn partial_gcd<R: Algebra>(
    f: &[R::Element],
    g: &[R::Element],
    degree: usize,
    ring: &R,
) -> Result<(Vec<R::Element>, Vec<R::Element>, Vec<R::Element>)> {
    if ring.is_zero(&ring.one()) {
        return Ok(Default::default());
    }
    let row = stopped_row(import(f, g, ring)?, degree)?;
    let [_, s, t] = &row;
    let scale = if t.len() > 0 { t } else { s }.leading_normalizer()?;
    let [r, s, t] = row.map(|entry| ring.export(entry.times(&scale)?));
    Ok((r?, s?, t?))
}

/// The g of lower degree than `modulus` with f·g ≡ 1 mod `modulus`. It costs what [`extended_gcd`] does.
///
/// Trailing zeros of the operands are ignored, and the result has none. Mod a constant it is empty.
///
/// # Errors
///
/// [`Error::DivisionByZero`] if `modulus` is zero, [`Error::InvalidArgument`] if it shares a factor
/// with f, those of [`gcd`], and [`Error::NotInvertible`] if over the integers g is not whole.
///
/// ```
/// use cyclotome::{poly, ring::Modulo};
///
/// // (1 + i)(4 + 3i) = 1 mod 7
/// assert_eq!(poly::inverse_mod(&[1, 1], &[1, 0, 1], &Modulo::new(7u32)?)?, [4, 3]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn inverse_mod<R: Algebra>(
    f: &[R::Element],
    modulus: &[R::Element],
    ring: &R,
) -> Result<Vec<R::Element>> {
    if ring.is_zero(&ring.one()) {
        return Ok(Vec::new());
    }
    let [mut f, modulus] = import(f, modulus, ring)?;
    if modulus.len() == 0 {
        return Err(Error::DivisionByZero);
    }
    if !R::Base::EXACT {
        f = f.div_rem(&modulus)?.1;
    }
    let [divisor, inverse, _] = last_row([f, modulus], false)?;
    if divisor.len() > 1 {
        let requirement = "only a polynomial that shares no factor with the modulus has an inverse";
        return invalid("the degree of the gcd", divisor.len() - 1, requirement);
    }
    ring.export(inverse)
}
