//! Division, gcds, powers, evaluation and interpolation of polynomials.
//!
//! Every algorithm here and in [`series`](crate::series) is written once, on [`Dense`]: numerators
//! in a ring with fast products, over one common denominator. Mod m that denominator is always 1.
//! Work over Z is work over Q whose result must turn out whole.
//!
//! The quotient of two series, with its [`Blocks`] and its [`Recurrence`], is here and not in `series`:
//! division with remainder, evaluation and powers rest on it, and `series` imports this module.

mod approximants;
mod blocks;
mod dense;
mod division;
mod euclid;
mod evaluation;
mod gcd;
mod geometric;
mod inverses;
mod lifting;
mod numerators;
mod powers;
mod products;
mod quotient_ring;
mod rational;
mod recurrence;
mod shift;
pub(crate) mod tuning;

use num_bigint::BigInt;
use num_rational::Ratio;
use num_traits::One;

use super::{Multiply, Request};
use crate::error::{Error, Result, collect, reserved};
use crate::ring::{self, Integers, Modulo, Rationals, Residue, Ring};

pub use approximants::{berlekamp_massey, pade};
pub(crate) use blocks::Blocks;
pub(crate) use dense::Dense;
pub use division::div_rem;
pub(crate) use division::without_common_zeros;
pub use evaluation::{evaluate, evaluate_geometric, evaluate_many, interpolate, interpolate_geometric};
pub use gcd::{extended_gcd, gcd, inverse_mod, partial_gcd};
pub(crate) use inverses::{first_non_unit, if_units, inverse_factorials, inverses_of, running_factorials};
pub(crate) use numerators::{Numerators, add_multiple};
pub(crate) use powers::check_bits;
pub use powers::{pow, product};
pub(crate) use products::{PreparedFactor, Products};
pub use quotient_ring::pow_mod;
pub use rational::{rational_coefficient, recurrence_term};
pub(crate) use recurrence::Recurrence;
pub use shift::{compose, taylor_shift};

/// A ring for polynomial algebra and [power series](crate::series): [`Integers`], [`Rationals`] or
/// any [`Modulo`]. Sealed.
///
/// ```
/// use cyclotome::poly::Algebra;
/// use cyclotome::ring::Modulo;
///
/// fn fibonacci<R: Algebra>(n: usize, ring: &R) -> cyclotome::Result<Vec<R::Element>> {
///     cyclotome::series::inverse(&[1, -1, -1].map(|c| ring.element(c)), n, ring)
/// }
/// assert_eq!(fibonacci(7, &Modulo::new(10u32)?)?, [1, 1, 2, 3, 5, 8, 3]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub trait Algebra: Ring + Multiply {
    /// The ring of the numerators.
    #[doc(hidden)]
    type Base: Numerators;

    /// Whether a result is refused for having a denominator.
    #[doc(hidden)]
    const REFUSES_FRACTIONS: bool = false;

    #[doc(hidden)]
    fn base(&self) -> &Self::Base;

    #[doc(hidden)]
    fn import(&self, f: &[Self::Element]) -> Result<Dense<'_, Self::Base>>;

    #[doc(hidden)]
    fn export(&self, f: Dense<Self::Base>) -> Result<Vec<Self::Element>>;
}

fn reduced<'r, R: Numerators>(ring: &'r R, f: &[R::Element]) -> Result<Dense<'r, R>> {
    let Some(calls) = R::TRANSFORMS else {
        return Ok(Dense::new(ring, collect(f.len(), f.iter().map(|c| ring.reduce(c)))?));
    };
    let mut terms = reserved(f.len())?;
    terms.extend_from_slice(f);
    (calls.reduce)(calls.pointwise(ring), &mut terms);
    Ok(Dense::new(ring, terms))
}

impl<T: Residue> Algebra for Modulo<T>
where
    Self: Numerators<Element = T>,
{
    type Base = Self;

    fn base(&self) -> &Self {
        self
    }

    fn import(&self, f: &[T]) -> Result<Dense<'_, Self>> {
        reduced(self, f)
    }

    fn export(&self, f: Dense<Self>) -> Result<Vec<T>> {
        Ok(f.terms)
    }
}

impl Algebra for Integers {
    type Base = Self;

    const REFUSES_FRACTIONS: bool = true;

    fn base(&self) -> &Self {
        self
    }

    fn import(&self, f: &[BigInt]) -> Result<Dense<'_, Self>> {
        reduced(self, f)
    }

    fn export(&self, f: Dense<Self>) -> Result<Vec<BigInt>> {
        let f = f.cancelled()?;
        let refusal = |term| {
            let value = ring::coprime(term, &f.denominator).1;
            (!value.is_one()).then_some(Error::NotInvertible { value, modulus: None })
        };
        if !f.denominator.is_one()
            && let Some(error) = f.terms.iter().find_map(refusal)
        {
            return Err(error);
        }
        Ok(f.terms)
    }
}

impl Algebra for Rationals {
    type Base = Integers;

    fn base(&self) -> &Integers {
        &Integers
    }

    fn import(&self, f: &[Ratio<BigInt>]) -> Result<Dense<'_, Integers>> {
        let (terms, denominator) = ring::over_common_denominator(f)?;
        Ok(Dense { ring: &Integers, terms, denominator })
    }

    fn export(&self, f: Dense<Integers>) -> Result<Vec<Ratio<BigInt>>> {
        ring::in_lowest_terms(f.terms, f.denominator)
    }
}

impl Multiply for Rationals {
    fn convolve(
        &self,
        f: &[Ratio<BigInt>],
        g: &[Ratio<BigInt>],
        request: &Request,
    ) -> Result<Vec<Ratio<BigInt>>> {
        let other = if std::ptr::eq(f, g) { None } else { Some(self.import(g)?) };
        let f = self.import(f)?;
        let g = other.as_ref().unwrap_or(&f);
        let terms = Integers.convolve(&f.terms, &g.terms, request)?;
        ring::in_lowest_terms(terms, Integers.mul(&f.denominator, &g.denominator))
    }
}

/// Exactly `n` terms of the series that `job` finds to any positive number of terms asked of it.
pub(crate) fn first_terms<'r, R: Algebra>(
    n: usize,
    ring: &'r R,
    job: &dyn Fn(usize) -> Result<Dense<'r, R::Base>>,
) -> Result<Vec<R::Element>> {
    // A size that could never be held is refused before any work.
    if n > 1 << 10 {
        drop(reserved::<R::Element>(n)?);
    }
    if ring.is_zero(&ring.one()) {
        return ring::zeros(n);
    }
    if R::REFUSES_FRACTIONS && n > 64 {
        // Denominators can grow without bound, so a short trial looks for the first of them.
        first_terms(n / 16, ring, job)?;
    }
    ring.export(job(n.max(1))?.resized(n)?)
}

/// The first `n` terms of `f`, less trailing zeros.
pub(crate) fn import_terms<'r, R: Algebra>(
    f: &[R::Element],
    n: usize,
    ring: &'r R,
) -> Result<Dense<'r, R::Base>> {
    ring.import(trimmed(&f[..n.min(f.len())], ring))
}

/// `f` less its trailing zeros.
pub(crate) fn trimmed<'a, R: Ring>(f: &'a [R::Element], ring: &R) -> &'a [R::Element] {
    &f[..f.iter().rposition(|c| !ring.is_zero(c)).map_or(0, |last| last + 1)]
}

/// The index of the first term that is not zero.
pub(crate) fn valuation<R: Ring>(f: &[R::Element], ring: &R) -> Option<usize> {
    f.iter().position(|c| !ring.is_zero(c))
}
