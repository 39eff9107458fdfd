//! Proofs of what the CPU can run.

use std::sync::LazyLock;

use super::backend::Backend;
#[cfg(target_arch = "aarch64")]
use super::neon::Neon;
#[cfg(target_arch = "x86_64")]
use super::{
    avx2::Avx2,
    avx512::{Avx512, Avx512F},
};

/// Proof that the CPU has an instruction set.
pub(crate) trait Token: Copy + Send + Sync + 'static {
    /// Runs `job` compiled for the instruction set. It, and all it calls, must be `#[inline(always)]`.
    fn vectorize<R>(self, job: impl FnOnce() -> R) -> R;
}

/// What every CPU has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Portable;

impl Token for Portable {
    #[inline(never)]
    fn vectorize<R>(self, job: impl FnOnce() -> R) -> R {
        job()
    }
}

/// A back end together with its token.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cpu {
    Portable(Portable),
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512F(Avx512F),
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
    #[cfg(target_arch = "aarch64")]
    Neon(Neon),
}

impl Cpu {
    #[inline]
    pub(crate) fn current() -> Self {
        static CURRENT: LazyLock<Cpu> =
            LazyLock::new(|| Cpu::of(Backend::current().unwrap_or_else(|_| Backend::fastest())));
        *CURRENT
    }

    #[cfg(test)]
    pub(crate) fn available() -> Vec<Self> {
        Backend::available().into_iter().map(Self::of).collect()
    }

    fn of(backend: Backend) -> Self {
        let vector = match backend {
            #[cfg(target_arch = "x86_64")]
            Backend::Avx2 => Avx2::detect().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512F => Avx512::detect().map(Self::Avx512F),
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512 => Avx512::detect().map(Self::Avx512),
            #[cfg(target_arch = "aarch64")]
            Backend::Neon => Neon::detect().map(Self::Neon),
            _ => None,
        };
        vector.unwrap_or(Self::Portable(Portable))
    }
}

/// For plain loops that the compiler vectorises by itself. Those have no use for IFMA, so both kinds
/// of AVX-512 share one copy.
impl Token for Cpu {
    #[inline(always)]
    fn vectorize<R>(self, job: impl FnOnce() -> R) -> R {
        match self {
            Self::Portable(token) => token.vectorize(job),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(token) => token.vectorize(job),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512F(token) => token.vectorize(job),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(token) => Avx512F::from(token).vectorize(job),
            #[cfg(target_arch = "aarch64")]
            Self::Neon(token) => token.vectorize(job),
        }
    }
}

/// Of the values for the back ends that multiply in scalars, in doubles and with IFMA, the one in force.
#[inline]
pub(crate) fn for_back_end<T>(values: &[T; 3]) -> &T {
    &values[match Cpu::current() {
        Cpu::Portable(_) => 0,
        #[cfg(target_arch = "x86_64")]
        Cpu::Avx2(_) | Cpu::Avx512F(_) => 1,
        #[cfg(target_arch = "x86_64")]
        Cpu::Avx512(_) => 2,
        #[cfg(target_arch = "aarch64")]
        Cpu::Neon(_) => 1,
    }]
}
