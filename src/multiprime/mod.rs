//! Exact products from transforms over several primes.
//!
//! Each product bounds its coefficients, takes enough primes that theirs exceeds the bound, and
//! recombines the residues by Garner's algorithm. `docs/exactness.md` gives the argument.

mod basecase;
mod cutting;
mod engine;
mod garner;
mod naturals;
mod primes;
mod reduce;
mod schedule;
#[cfg(target_arch = "x86_64")]
mod schoolbook;
mod signed;
mod words;

#[cfg(test)]
mod tests;

pub(crate) use basecase::{mul_basecase, mul_schoolbook};
pub(crate) use engine::Spectrum;
pub(crate) use naturals::{LimbPlan, mul_limbs};
pub(crate) use signed::{SignedPlan, SignedTerms, mul_signed, signed_prime_count};
pub(crate) use words::{WordPlan, mul_mod};
