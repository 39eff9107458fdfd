//! Exact products of huge integers, polynomials and power series by number-theoretic transforms.
//!
//! ```
//! use cyclotome::{BigUint, int, poly};
//!
//! let a = BigUint::from(3u8).pow(100_000);
//! assert_eq!(int::mul(&a, &a), BigUint::from(9u8).pow(100_000));
//! assert_eq!(poly::mul_mod(&[1u32, 2], &[3, 4], 1_000_000_007)?, [3, 10, 8]);
//! # Ok::<(), cyclotome::Error>(())
//! ```
//!
//! | For | See |
//! |---|---|
//! | Huge integers: products, division, roots, gcd, digits | [`int`] |
//! | Products past memory, on disk or across MPI ranks | [`large`] |
//! | Polynomials and grids: products of every shape, division, evaluation | [`poly`], [`ring`] |
//! | Combinatorial coefficients | [`series`], [`count`] |
//! | The same jobs for a ring that is chosen at run time | `dynamic`, with the feature of that name |
//! | Formulas as text, evaluated as integers, polynomials or series | `expr`, with the feature of that name |
//! | Recurrences with polynomial coefficients: streams of terms, and far ones | `holonomic`, with the feature `expr` |
//! | The truth about a floating FFT | `float`, with the feature of that name |
//! | The transforms themselves | [`ntt`], [`fermat`], [`fpt`] |
//! | The CPU, the memory that there is, and that kept between calls | [`Backend`], [`memory`], [`cache`] |
//! | Progress, cancellation and a limit on memory for any call | [`Context::run`] |
//!
//! Coefficients are ascending: index i is the power x^i. The plain call picks the fastest algorithm,
//! and its twin ending in `_with` takes an [`Algorithm`]. Whatever depends on the data fails as an
//! [`Error`]. Large jobs use rayon's current pool, and any thread may call at any time.

// A module imports only those above it.
mod os;

mod algorithm;
mod error;
mod names;

#[macro_use]
mod arch;

mod runtime;

mod product_tree;

mod limbs;
mod modular;

mod kernel;

mod multiprime;

mod fft;

mod spectral;

pub mod cache;
pub mod ntt;

pub mod fermat;

pub mod int;

pub mod large;

pub mod ring;

pub mod fpt;

pub mod poly;

pub mod series;

pub mod count;

#[cfg(feature = "float")]
pub mod float;

pub mod memory;

#[cfg(feature = "dynamic")]
pub mod dynamic;

#[cfg(feature = "expr")]
pub mod holonomic;

#[cfg(feature = "expr")]
pub mod expr;

#[cfg(feature = "formats")]
#[doc(hidden)]
pub mod formats;

#[cfg(test)]
#[path = "../tests/common/mod.rs"]
mod testing;

#[cfg(test)]
mod host_tests;

/// Runs the examples of the manual.
#[cfg(all(doctest, feature = "expr", feature = "float"))]
#[doc = concat!(include_str!("../README.md"), include_str!("../docs/library.md"))]
mod manual {}

pub use algorithm::Algorithm;
pub use arch::Backend;
pub use error::{Error, Result};
pub use modular::Word;
pub use num_bigint::{BigInt, BigUint};
pub use num_rational::Ratio;
pub use runtime::Context;
