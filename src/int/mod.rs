//! Arithmetic on huge integers, in the caller's own type.
//!
//! Every function takes and returns any [`BigInteger`]. All rest on one product, whose cost for n limbs is
//! written M(n) and is O(n log n). Large jobs use the threads of rayon's current pool.
//!
//! | Task | Functions |
//! |---|---|
//! | Products | [`mul`], [`square`], [`product`], [`pow`]; [`mul_with`] by a named algorithm; [`mul_limbs`] on slices |
//! | Quotients | [`div_rem`], [`div_mod_floor`], [`div`], [`div_exact`], [`valuation`]; [`Divisor`] for many divisions, [`remainders`] for many divisors |
//! | Roots | [`sqrt`], [`nth_root`], [`perfect_power`] |
//! | Euclid's algorithm | [`gcd`], [`lcm`], [`extended_gcd`], [`jacobi`], [`rational_reconstruction`] |
//! | Residues | [`pow_mod`], [`inverse_mod`], [`sqrt_mod`], [`crt`]; [`Residues`] for a loop of your own, [`CrtBasis`] for many lists |
//! | Primes | [`is_probable_prime`], [`next_prime`]; [`is_prime`] and [`nth_prime`] for words; [`primality`] for long tests |
//! | Sequences | [`factorial`], [`primorial`], [`binomial`], [`fibonacci`], [`fibonacci_mod`]; the others mod m are in [`count`](crate::count) |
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
mod factorials;
mod fibonacci;
mod gcd;
mod multiply;
pub(crate) mod natural;
mod power;
pub mod primality;
mod product;
mod remainders;
mod residues;
mod root;
mod select;

mod small_primes;
mod tuning;
mod verify;
mod wrapped;

pub use big_integer::{BigInteger, SignedInteger};
pub(crate) use big_integer::{convert, from_limbs, positive_modulus};
pub use crt::{CrtBasis, crt};
pub use digits::{digit_count, parse, to_string};
pub use divide::{Divisor, div, div_exact, div_mod_floor, div_rem, valuation};
pub use factorials::{binomial, factorial, primorial};
pub use fibonacci::{fibonacci, fibonacci_mod};
pub use gcd::{extended_gcd, gcd, inverse_mod, jacobi, lcm, rational_reconstruction};
pub use multiply::{mul, mul_with, square};
pub(crate) use natural::{log2, with_zeros};
pub use power::pow;
pub(crate) use primality::search::passes_random_rounds;
pub use primality::search::{is_probable_prime, next_prime};
pub use primality::square_root::sqrt_mod;
pub use product::product;
pub use remainders::remainders;
pub use residues::{ResidueClass, Residues, pow_mod};
pub use root::{nth_root, perfect_power, sqrt};
pub use select::{mul_limbs, mul_limbs_with};
pub use verify::verify_mul;

pub use crate::modular::{is_prime, nth_prime};

pub(crate) use gcd::word_gcd;

#[cfg(feature = "dynamic")]
pub(crate) use {big_integer::Limbs, big_integer::Parts, divide::divide_once, divide::with_division};
