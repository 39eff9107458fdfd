//! Exact products from transforms over several primes.
//!
//! Each product bounds its coefficients, takes enough primes that theirs exceeds the bound, and
//! recombines the residues by Garner's algorithm. `docs/exactness.md` gives the argument.

mod cutting;
mod garner;
mod naturals;
mod primes;
mod reduce;
mod schedule;
mod signed;
mod transforms;
mod tuning;
mod words;

#[cfg(test)]
mod tests;

pub(crate) use naturals::{LimbPlan, mul_limbs};
pub(crate) use signed::{SignedPlan, SignedTerms, mul_signed, signed_prime_count};
pub(crate) use transforms::Spectrum;
pub(crate) use words::{Terms, WordPlan, mul_mod, mul_mod_unless};
