//! CPU tokens and lane operations: the home of `unsafe`, with no algorithms.
//!
//! Holding a token proves that the CPU has its instructions, so its methods are safe. They are
//! always inlined, and become single instructions inside [`Token::vectorize`].

#![allow(unsafe_code)]

/// Defines safe methods of a token, each from an expression of register-only intrinsics.
#[cfg(target_arch = "x86_64")]
macro_rules! lane_operations {
    ($($(#[$doc:meta])* $vis:vis fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty = $body:expr;)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        $vis fn $name(self, $($argument: $type),*) -> $result {
            // SAFETY: the token proves that the CPU has these instructions, and they touch no memory.
            unsafe { $body }
        }
    )*};
}

#[cfg(target_arch = "x86_64")]
pub(crate) mod avx2;
#[cfg(target_arch = "x86_64")]
pub(crate) mod avx512;
mod backend;
pub(crate) mod carry;
#[cfg(feature = "rug")]
pub(crate) mod gmp;
pub(crate) mod memory;
mod token;

pub use backend::Backend;
#[cfg(target_arch = "x86_64")]
pub(crate) use token::Lanes32;
pub(crate) use token::{Cpu, Portable, Token};
