//! Proofs of what the CPU can run.

use std::sync::LazyLock;

use super::backend::Backend;
#[cfg(target_arch = "x86_64")]
use super::{avx2::Avx2, avx512::Avx512};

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
    Avx512(Avx512),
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
            Backend::Avx512 => Avx512::detect().map(Self::Avx512),
            _ => None,
        };
        vector.unwrap_or(Self::Portable(Portable))
    }
}

/// For plain loops that the compiler vectorises by itself.
impl Token for Cpu {
    #[inline(always)]
    fn vectorize<R>(self, job: impl FnOnce() -> R) -> R {
        match self {
            Self::Portable(token) => token.vectorize(job),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(token) => token.vectorize(job),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(token) => token.vectorize(job),
        }
    }
}

/// Vectors of unsigned 32-bit lanes. Arithmetic wraps.
#[cfg(target_arch = "x86_64")]
pub(crate) trait Lanes32: Token {
    type Vector: bytemuck::Pod + Send + Sync;
    /// A vector in memory, with no alignment.
    type Block: bytemuck::Pod + Send + Sync + AsRef<[u32]> + AsMut<[u32]>;

    fn splat32(self, x: u32) -> Self::Vector;
    fn add32(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub32(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min32(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul32(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn all_at_most32(self, a: Self::Vector, b: Self::Vector) -> bool;
    /// The 64-bit products of the even lanes.
    fn mul_even(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn add64(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Copies each odd lane to the even lane below it.
    fn odd_lanes(self, a: Self::Vector) -> Self::Vector;
    /// The high halves of the 64-bit lanes of `even` and `odd`, in turn.
    fn high_halves(self, even: Self::Vector, odd: Self::Vector) -> Self::Vector;
    /// One vector of the lanes of `low` then `high`, from lane `start` on; `start` is a constant.
    fn window32(self, low: Self::Vector, high: Self::Vector, start: usize) -> Self::Vector;
    /// The lanes of `a` and `b` in turn.
    fn zip32(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2];
    /// Undoes [`Self::zip32`].
    fn unzip32(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2];
}
