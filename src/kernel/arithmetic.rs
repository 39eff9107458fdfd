//! The choice of lane arithmetic for a prime and a CPU.

#[cfg(target_arch = "x86_64")]
use super::field::Ifma;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use super::field::{Double, Narrow};
use super::field::{LaneArithmetic, Scalar};
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use crate::arch::Simd256;
#[cfg(target_arch = "x86_64")]
use crate::arch::avx512::{Avx512, Avx512F};
use crate::arch::{Cpu, Portable};

/// A [`Field`](super::field::Field) type, as a value that holds its token.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Arithmetic {
    Scalar(Portable),
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    Double256(Simd256),
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    Narrow256(Simd256),
    #[cfg(target_arch = "x86_64")]
    Double512(Avx512F),
    #[cfg(target_arch = "x86_64")]
    Narrow512(Avx512F),
    #[cfg(target_arch = "x86_64")]
    Ifma49(Avx512),
    #[cfg(target_arch = "x86_64")]
    Ifma50(Avx512),
}

/// Evaluates `$body` with `$F` naming the field type of an [`Arithmetic`] and `$token` its token.
macro_rules! with_field {
    ($arithmetic:expr, |$F:ident, $token:ident| $body:expr) => {{
        use $crate::kernel::{Arithmetic, field};
        match $arithmetic {
            Arithmetic::Scalar($token) => with_field!(@ $F = field::Scalar, $body),
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            Arithmetic::Double256($token) => with_field!(@ $F = field::Double<$crate::arch::Simd256>, $body),
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            Arithmetic::Narrow256($token) => with_field!(@ $F = field::Narrow<$crate::arch::Simd256>, $body),
            #[cfg(target_arch = "x86_64")]
            Arithmetic::Double512($token) => with_field!(@ $F = field::Double<$crate::arch::avx512::Avx512F>, $body),
            #[cfg(target_arch = "x86_64")]
            Arithmetic::Narrow512($token) => with_field!(@ $F = field::Narrow<$crate::arch::avx512::Avx512F>, $body),
            #[cfg(target_arch = "x86_64")]
            Arithmetic::Ifma49($token) => with_field!(@ $F = field::Ifma<49>, $body),
            #[cfg(target_arch = "x86_64")]
            Arithmetic::Ifma50($token) => with_field!(@ $F = field::Ifma<50>, $body),
        }
    }};
    (@ $F:ident = $field:ty, $body:expr) => {{
        type $F = $field;
        let _floats = $crate::arch::StandardFloats::enter();
        $body
    }};
}
pub(crate) use with_field;

pub(super) fn holds<F: LaneArithmetic>(p: u64) -> bool {
    p.unbounded_shr(F::BITS) == 0
}

impl Arithmetic {
    /// The fastest arithmetic of this back end that holds `p`.
    pub(crate) fn for_prime(cpu: Cpu, p: u64) -> Option<Self> {
        match cpu {
            Cpu::Portable(token) => holds::<Scalar>(p).then_some(Self::Scalar(token)),
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx2(token) if holds::<Narrow<Simd256>>(p) => Some(Self::Narrow256(token)),
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx2(token) => holds::<Double<Simd256>>(p).then_some(Self::Double256(token)),
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx512F(token) if holds::<Narrow<Avx512F>>(p) => Some(Self::Narrow512(token)),
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx512F(token) => holds::<Double<Avx512F>>(p).then_some(Self::Double512(token)),
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx512(token) if holds::<Narrow<Avx512F>>(p) => Some(Self::Narrow512(token.into())),
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx512(token) if holds::<Ifma<49>>(p) => Some(Self::Ifma49(token)),
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx512(token) => holds::<Ifma<50>>(p).then_some(Self::Ifma50(token)),
            #[cfg(target_arch = "aarch64")]
            Cpu::Neon(token) if holds::<Narrow<Simd256>>(p) => Some(Self::Narrow256(token)),
            #[cfg(target_arch = "aarch64")]
            Cpu::Neon(token) if holds::<Double<Simd256>>(p) => Some(Self::Double256(token)),
            #[cfg(target_arch = "aarch64")]
            Cpu::Neon(_) => Self::for_prime(Cpu::Portable(Portable), p),
        }
    }

    pub(crate) fn lanes(self) -> usize {
        with_field!(self, |F, _token| F::LANES)
    }
}
