//! Exact products of polynomials.
//!
//! A polynomial is a slice of coefficients, constant term first. [`mul`] and [`mul_mod`] are the
//! easy calls. The others take a value from [`ring`](crate::ring) that says what the entries mean:
//!
//! | Call | Result |
//! |---|---|
//! | [`mul_in`], [`square`] | the whole product |
//! | [`mul_truncated`], [`mul_middle`] | its first terms, or any run of terms |
//! | [`mul_into`] | its first terms, in the caller's buffer |
//! | [`mul_cyclic`], [`mul_negacyclic`] | the product mod x^n − 1 or x^n + 1, for any n |
//! | [`correlate`] | the product with the second operand reversed |
//! | [`mul_with`] | any of these [`Product`]s by a named [`Algorithm`](crate::Algorithm) |
//! | [`mul_grid`], [`mul_grid_with`] | the same in any number of variables |
//! | [`mul_grid_cyclic`], [`mul_subset`] | the cyclic convolution of grids, and the subset convolution |
//! | [`convolve`] | the modes and batches of numpy and scipy, as a [`Convolution`] describes them |
//! | [`Prepared`] | many products by one operand, which is transformed once |
//! | [`verify_mul`], [`verify_mul_grid`] | a check of a product in linear time |
//!
//! The rest of their algebra takes a ring too:
//!
//! | Task | Calls |
//! |---|---|
//! | Powers and substitution | [`pow`], [`product`], [`compose`], [`taylor_shift`] |
//! | Division | [`div_rem`], [`gcd`], [`extended_gcd`], [`partial_gcd`] |
//! | Arithmetic mod a polynomial | [`pow_mod`], [`inverse_mod`] |
//! | Values | [`evaluate`], [`evaluate_many`], [`interpolate`], [`evaluate_geometric`], [`interpolate_geometric`] |
//! | Rational functions and recurrences | [`pade`], [`berlekamp_massey`], [`rational_coefficient`], [`recurrence_term`] |
//!
//! Costs are given in M(n), the time for a product of n terms: O(n log n) for word-size
//! coefficients, and for larger ones that of an integer product of as many bits as the result.
//!
//! ```
//! use cyclotome::{poly, ring::Int64};
//!
//! assert_eq!(poly::mul_mod(&[1u32, 2, 3], &[4, 5], 7)?, [4, 6, 1, 1]);
//! assert_eq!(poly::mul_negacyclic(&[1, 2, 3], &[4, 5], 3, &Int64)?, [-11, 13, 22]);
//! # Ok::<(), cyclotome::Error>(())
//! ```

pub(crate) mod algebra;
pub(crate) mod batching;
pub(crate) mod convolution;
#[cfg(feature = "expr")]
mod extension;
mod good;
mod mul;
mod pointwise;
mod sizes;

pub use algebra::*;
pub use convolution::{Convolution, Mode, convolve, convolve_views};
#[cfg(feature = "expr")]
pub(crate) use extension::Extension;
pub use good::*;
pub use mul::*;
