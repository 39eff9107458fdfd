//! Arithmetic on huge integers, in the caller's own type.
//!
//! Every function takes and returns any [`BigInteger`]. All rest on one product, whose cost for n limbs is
//! written M(n) and is O(n log n). Large jobs use the threads of rayon's current pool.
//!
//! | Task | Functions |
//! |---|---|
//! | Products | [`mul`], [`square`], [`product`], [`pow`]; [`mul_with`] by a named algorithm; [`mul_limbs`] on slices |
//! | Quotients and roots | [`div_rem`], [`div_mod_floor`], [`sqrt`], [`nth_root`], [`gcd`]; [`Divisor`] for many divisions |
//! | Residues | [`pow_mod`], [`inverse_mod`], [`crt`], [`is_prime`]; [`CrtBasis`] for many lists of residues |
//! | Sequences | [`factorial`], [`binomial`], [`fibonacci`], [`fibonacci_mod`]; the others mod m are in [`count`](crate::count) |
//! | Text | [`parse`], [`to_string`], [`digit_count`] |
//! | A check of the hardware | [`verify_mul`] |
//!
//! ```
//! use cyclotome::{BigUint, int};
//!
//! // √2 to 10,000 places.
//! let scale = int::pow(&BigUint::from(10u32), 20_000)?;
//! let digits = int::to_string(&int::sqrt(&(scale * 2u32))?, 10)?;
//! assert!(digits.len() == 10_001 && digits.starts_with("141421356237"));
//! # Ok::<(), cyclotome::Error>(())
//! ```

mod big_integer;
mod crt;
mod digits;
mod divide;
mod folding;
mod gcd;
mod multiply;
pub(crate) mod natural;
mod power;
mod prime;
mod product;
mod root;
mod select;
mod sequences;
mod tuning;
mod verify;
mod wrapped;

pub use big_integer::{BigInteger, SignedInteger};
pub(crate) use big_integer::{convert, from_limbs, positive_modulus};
pub use crt::{CrtBasis, crt};
pub use digits::{digit_count, parse, to_string};
pub use divide::{Divisor, div_mod_floor, div_rem};
pub use gcd::{gcd, inverse_mod};
pub use multiply::{mul, mul_with, square};
pub(crate) use natural::{log2, with_zeros};
pub use power::{pow, pow_mod};
pub(crate) use prime::is_probable_prime;
pub use product::product;
pub use root::{nth_root, sqrt};
pub use select::{mul_limbs, mul_limbs_with};
pub use sequences::{binomial, factorial, fibonacci, fibonacci_mod};
pub use verify::verify_mul;

pub use crate::modular::is_prime;

#[cfg(feature = "dynamic")]
pub(crate) use {big_integer::Limbs, big_integer::Parts, divide::divide_once};
