//! Power series mod m, over the integers and over the rationals.
//!
//! A series is a slice of coefficients, constant term first; terms past its end are zero. Each
//! function takes the number of terms `n` and a [ring](crate::ring), and returns exactly `n` terms.
//!
//! | Calls | Cost | Mod m they need |
//! |---|---|---|
//! | [`inverse`], [`div`], [`power_sums`] | O(M(n)) | a unit to divide by |
//! | [`pow`] | O(M(n)), or O(M(n) log e) | for e < 0, a unit to divide by |
//! | [`sqrt`], [`pow_rational`] | the same | that the degree of the root be a unit |
//! | [`compose`], [`revert`] | O(M(n) log n) | to revert, a unit at x |
//! | [`euler_transform`], [`binomial_product`] | O(M(n) + n log n) | nothing |
//! | [`binomial_transform`], [`stirling_transform`], [`inverse_binomial_transform`], [`inverse_stirling_transform`] | O(M(n) log n) | nothing |
//! | [`moebius_transform`], [`inverse_moebius_transform`], [`dirichlet_product`] | O(n log n) | nothing |
//! | [`derivative`], [`laplace`], [`hadamard_product`] | O(n) | nothing |
//! | [`log`], [`exp`], [`sin`], [`cos`], [`tan`], [`asin`], [`atan`], [`sinh`], [`cosh`], [`tanh`], [`asinh`], [`atanh`], [`inverse_euler_transform`], [`from_power_sums`] | O(M(n)) | that 1 to n − 1 be units |
//! | [`integral`], [`borel`] | O(n) | that 1 to n − 1 be units |
//!
//! M(n) is the cost of a [product](crate::poly). Division by a polynomial of few terms, and its
//! powers and exponential, take O(n). Over the integers a call succeeds exactly when the `n` terms
//! that it would give over the rationals are whole; otherwise it is
//! [`NotInvertible`](crate::Error::NotInvertible), with the first denominator. Any call can fail
//! with [`OutOfMemory`](crate::Error::OutOfMemory).
//!
//! ```
//! use cyclotome::ring::{Rationals, Ring};
//! use cyclotome::series;
//!
//! // The Bell numbers are n!·[x^n] exp(exp(x) − 1).
//! let mut inner = series::exp(&[Rationals.zero(), Rationals.one()], 7, &Rationals)?;
//! inner[0] = Rationals.zero();
//! let bell = series::laplace(&series::exp(&inner, 7, &Rationals)?, 7, &Rationals)?;
//! assert_eq!(bell, [1, 1, 2, 5, 15, 52, 203].map(|b| Rationals.element(b)));
//! # Ok::<(), cyclotome::Error>(())
//! ```

mod argument;
mod baby_steps;
mod calculus;
mod composition;
mod euler;
mod exponential;
mod inverse_table;
mod power;
mod rational_exp;
mod roots;
mod transforms;
mod trigonometric;
mod tuning;

#[cfg(doc)]
use crate::error::Error;
use crate::error::Result;
use crate::poly::{Algebra, first_terms, import_terms, without_common_zeros};

pub use calculus::{borel, derivative, integral, laplace};
pub use composition::{compose, revert};
pub use euler::{Binomial, binomial_product, euler_transform, inverse_euler_transform};
pub use exponential::{exp, from_power_sums, log, power_sums};
pub use power::{pow, pow_rational, sqrt};
pub use transforms::{
    binomial_transform, dirichlet_product, hadamard_product, inverse_binomial_transform,
    inverse_moebius_transform, inverse_stirling_transform, moebius_transform, stirling_transform,
};
pub use trigonometric::{asin, asinh, atan, atanh, cos, cosh, sin, sinh, tan, tanh};

/// 1/f. O(M(n)).
///
/// # Errors
///
/// As for [`div`].
///
/// ```
/// use cyclotome::{ring::Modulo, series};
///
/// assert_eq!(series::inverse(&[1, 99, 99], 7, &Modulo::new(100u32)?)?, [1, 1, 2, 3, 5, 8, 13]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn inverse<R: Algebra>(f: &[R::Element], n: usize, ring: &R) -> Result<Vec<R::Element>> {
    div(&[ring.one()], f, n, ring)
}

/// f/g. O(M(n)).
///
/// If g starts at x^v, that power is cancelled first, and so n + v terms of each operand are used.
///
/// # Errors
///
/// [`Error::DivisionByZero`] if g = 0, [`Error::Pole`] if g starts later than f, and
/// [`Error::NotInvertible`] if the lowest term of g is not a unit mod m.
///
/// ```
/// use cyclotome::{ring::Modulo, series};
///
/// // (x + x²)/(x − x²)
/// assert_eq!(series::div(&[0, 1, 1], &[0, 1, 9], 4, &Modulo::new(10u32)?)?, [1, 2, 2, 2]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn div<R: Algebra>(f: &[R::Element], g: &[R::Element], n: usize, ring: &R) -> Result<Vec<R::Element>> {
    first_terms(n, ring, &|n| {
        let [f, g] = without_common_zeros(f, g, ring)?;
        import_terms(f, n, ring)?.over(&import_terms(g, n, ring)?, n)
    })
}
