//! Between limbs and coefficients. A coefficient is two *digits* of h bits, so that each fits a lane.

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod doubles;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod explicit;
#[cfg(target_arch = "x86_64")]
mod ifma;
mod portable;

use std::ops::RangeInclusive;

use super::garner::Run;
use super::transforms::Carry;
use crate::kernel::field::{Field, Twiddles};

/// The numbers of primes that integer products use. They cost about the same for each bit, and so
/// fill in the steps between powers of two.
pub(super) const PRIME_COUNTS: RangeInclusive<usize> = 3..=5;
/// The widest digit.
pub(super) const WIDEST: u32 = 52;
/// [`Cutting::cut`] reads fewer limbs than this.
pub(super) const REACH: usize = 18;

/// The narrowest digit with `primes` primes, which bounds the digits in a coefficient of the product.
pub(super) const fn narrowest(primes: usize) -> u32 {
    [28, 37, 40][primes - 3]
}

/// A field that holds the CRT primes, with its way to cut and join limbs.
pub(super) trait Cutting: Field<Lane = u64> {
    /// Constants for one digit width.
    type Cutter: Copy;

    fn cutter(&self, digit_bits: u32) -> Self::Cutter;

    /// The low and high digits, as plain integers, of a vector of coefficients that starts at `bit`.
    /// The number starts a whole number of vectors before that, and [`REACH`] limbs follow.
    fn cut(&self, cutter: &Self::Cutter, bytes: &[u8], bit: usize) -> [Self::Vector; 2];

    /// low + high·2^h with centre H and radius 2, for digits under p; `weight` is 2^h.
    #[inline(always)]
    fn combine(
        &self,
        _: &Self::Cutter,
        [low, high]: [Self::Vector; 2],
        weight: Twiddles<Self>,
    ) -> Self::Vector {
        self.add(self.import(low), self.mul(self.import(high), weight, Self::HEADROOM - 1))
    }

    /// Fills `out` with Σ c_i·2^(2·h·i), given each c_i mod K primes.
    fn join<const K: usize>(token: Self::Token, out: &mut [u64], run: Run<Self>, digit_bits: u32) -> Carry;
}

/// Evaluates `$body` with `$F` naming the [`Cutting`] field of a CPU and `$token` its token.
macro_rules! with_cutting {
    ($cpu:expr, |$F:ident, $token:ident| $body:expr) => {{
        use $crate::kernel::{field, with_field};
        match $cpu {
            $crate::arch::Cpu::Portable($token) => with_field!(@ $F = field::Scalar, $body),
            #[cfg(target_arch = "x86_64")]
            $crate::arch::Cpu::Avx2($token) => with_field!(@ $F = field::Double<$crate::arch::Simd256>, $body),
            #[cfg(target_arch = "x86_64")]
            $crate::arch::Cpu::Avx512F($token) => with_field!(@ $F = field::Double<$crate::arch::avx512::Avx512F>, $body),
            #[cfg(target_arch = "x86_64")]
            $crate::arch::Cpu::Avx512($token) => with_field!(@ $F = field::Ifma<49>, $body),
            #[cfg(target_arch = "aarch64")]
            $crate::arch::Cpu::Neon($token) => with_field!(@ $F = field::Double<$crate::arch::Simd256>, $body),
        }
    }};
}
pub(super) use with_cutting;
