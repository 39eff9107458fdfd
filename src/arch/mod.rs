//! CPU tokens and lane operations: the home of `unsafe`, with no algorithms.
//!
//! Holding a token proves that the CPU has its instructions, so its methods are safe. They are
//! always inlined, and become single instructions inside [`Token::vectorize`].

#![allow(unsafe_code)]

/// Repeats a block for each constant value of `$index` under `$count`, which is at most 16.
macro_rules! unrolled {
    (for $index:ident in 0..$count:expr => $body:block) => {
        unrolled!($index, $count, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    ($index:ident, $count:expr, $body:block, $($value:literal)*) => {$(
        if const { $count > $value } {
            // The call hides the value from lints, which also look at the copies that never run.
            let $index: usize = std::convert::identity($value);
            $body
        }
    )*};
}

/// Defines safe methods of a token, each from an expression of register-only intrinsics.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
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
#[cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), allow(dead_code))]
mod doubles;
mod emulated;
mod environment;
#[cfg(feature = "rug")]
pub(crate) mod gmp;
#[cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), allow(dead_code))]
mod lanes32;
mod lanes64;
pub(crate) mod memory;
#[cfg(target_arch = "aarch64")]
mod neon;
mod rows;
mod token;

pub use backend::Backend;
pub(crate) use doubles::{DoubleLanes, ROUNDER};
pub(crate) use emulated::Emulated;
pub(crate) use environment::StandardFloats;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(crate) use lanes32::Lanes32;
pub(crate) use lanes64::Lanes64;
pub(crate) use rows::Rows;
pub(crate) use token::{Cpu, Portable, Token, for_back_end};

/// This architecture's token for vectors of 256 bits.
#[cfg(target_arch = "x86_64")]
pub(crate) type Simd256 = avx2::Avx2;
#[cfg(target_arch = "aarch64")]
pub(crate) type Simd256 = neon::Neon;

#[cfg(all(test, any(target_arch = "x86_64", target_arch = "aarch64")))]
mod tests;
