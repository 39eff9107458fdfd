//! Arithmetic on little-endian `u64` limbs, up to the size where transforms take over.

mod basecase;
#[cfg(target_arch = "x86_64")]
pub(crate) mod ifma;
mod karatsuba;
mod linear;
mod packing;
mod schoolbook;
mod shifts;
mod toom;

#[cfg(test)]
mod tests;

pub(crate) use basecase::{mul_basecase, mul_schoolbook};
pub(crate) use karatsuba::karatsuba;
pub(crate) use linear::*;
pub(crate) use packing::*;
