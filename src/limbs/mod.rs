//! Arithmetic on little-endian `u64` limbs, up to the size where transforms take over.

mod basecase;
mod division;
#[cfg(target_arch = "x86_64")]
mod doubles;
#[cfg(target_arch = "x86_64")]
pub(crate) mod ifma;
mod karatsuba;
mod linear;
mod montgomery;
mod packing;
mod root;
mod schoolbook;
mod shifts;
mod toom;
pub(crate) mod tuning;

#[cfg(test)]
mod tests;

pub(crate) use basecase::{mul_basecase, mul_schoolbook, mul_short};
pub(crate) use division::long_divide;
pub(crate) use karatsuba::karatsuba;
pub(crate) use linear::*;
pub(crate) use montgomery::Montgomery;
pub(crate) use packing::*;
pub(crate) use root::longhand_root;
pub(crate) use schoolbook::{LOW_PRODUCT_LIMBS, mul_low_short};
