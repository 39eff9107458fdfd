//! The choice of lane arithmetic for a prime and a CPU.

#[cfg(target_arch = "x86_64")]
use super::field::{Double, Ifma, Narrow};
use super::field::{LaneArithmetic, Scalar};
use crate::arch::{Cpu, Portable};
#[cfg(target_arch = "x86_64")]
use crate::arch::{avx2::Avx2, avx512::Avx512};

/// A [`Field`](super::field::Field) type, as a value that holds its token.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Arithmetic {
    Scalar(Portable),
    #[cfg(target_arch = "x86_64")]
    Double(Avx2),
    #[cfg(target_arch = "x86_64")]
    Narrow256(Avx2),
    #[cfg(target_arch = "x86_64")]
    Narrow512(Avx512),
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
            #[cfg(target_arch = "x86_64")]
            Arithmetic::Double($token) => with_field!(@ $F = field::Double, $body),
            #[cfg(target_arch = "x86_64")]
            Arithmetic::Narrow256($token) => with_field!(@ $F = field::Narrow<$crate::arch::avx2::Avx2>, $body),
            #[cfg(target_arch = "x86_64")]
            Arithmetic::Narrow512($token) => with_field!(@ $F = field::Narrow<$crate::arch::avx512::Avx512>, $body),
            #[cfg(target_arch = "x86_64")]
            Arithmetic::Ifma49($token) => with_field!(@ $F = field::Ifma<49>, $body),
            #[cfg(target_arch = "x86_64")]
            Arithmetic::Ifma50($token) => with_field!(@ $F = field::Ifma<50>, $body),
        }
    }};
    (@ $F:ident = $field:ty, $body:expr) => {{
        type $F = $field;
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
            Cpu::Avx2(token) if holds::<Narrow<Avx2>>(p) => Some(Self::Narrow256(token)),
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx2(token) => holds::<Double>(p).then_some(Self::Double(token)),
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx512(token) if holds::<Narrow<Avx512>>(p) => Some(Self::Narrow512(token)),
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx512(token) if holds::<Ifma<49>>(p) => Some(Self::Ifma49(token)),
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx512(token) => holds::<Ifma<50>>(p).then_some(Self::Ifma50(token)),
        }
    }

    pub(crate) fn lanes(self) -> usize {
        with_field!(self, |F, _token| F::LANES)
    }
}
