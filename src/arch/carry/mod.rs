//! Carry chains over limbs, in the form each CPU runs fastest.

mod rows;
mod sums;

use std::sync::LazyLock;

use super::Backend;
pub(crate) use rows::{Plain, Row, Window};

/// Limbs that one unrolled step handles.
pub(crate) const BLOCK: usize = 8;

/// The carry instructions in use. Holding one proves that the CPU has them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Carries(Level);

#[derive(Clone, Copy, Debug)]
enum Level {
    Portable,
    /// AVX2, with `mulx` and two independent carry flags.
    #[cfg(target_arch = "x86_64")]
    Adx,
    /// The same, and sums of eight limbs at a time.
    #[cfg(target_arch = "x86_64")]
    Avx512,
    /// Assembly: the compiler moves each carry out of the flag and back.
    #[cfg(target_arch = "aarch64")]
    Arm,
}

impl Carries {
    /// Those of the back end in use.
    #[inline]
    pub(crate) fn current() -> Self {
        static CURRENT: LazyLock<Carries> =
            LazyLock::new(|| Carries::of(Backend::current().unwrap_or_else(|_| Backend::fastest())));
        *CURRENT
    }

    pub(crate) fn of(backend: Backend) -> Self {
        assert!(backend.is_detected());
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("adx") {
            match backend {
                Backend::Portable | Backend::Neon => {}
                Backend::Avx2 => return Self(Level::Adx),
                Backend::Avx512F | Backend::Avx512 => return Self(Level::Avx512),
            }
        }
        #[cfg(target_arch = "aarch64")]
        if backend == Backend::Neon {
            return Self(Level::Arm);
        }
        Self(Level::Portable)
    }

    /// Runs `job`, which should be inlined, compiled for the widest vectors.
    #[inline(always)]
    pub(crate) fn vectorized<T>(self, job: impl FnOnce() -> T) -> T {
        #[cfg(target_arch = "x86_64")]
        #[target_feature(enable = "avx2,bmi2")]
        fn avx2<T>(job: impl FnOnce() -> T) -> T {
            job()
        }
        #[cfg(target_arch = "x86_64")]
        #[target_feature(enable = "avx512f,avx512dq,bmi2")]
        fn avx512<T>(job: impl FnOnce() -> T) -> T {
            job()
        }
        match self.0 {
            Level::Portable => job(),
            #[cfg(target_arch = "aarch64")]
            Level::Arm => job(),
            // SAFETY: the level proves the features.
            #[cfg(target_arch = "x86_64")]
            Level::Adx => unsafe { avx2(job) },
            // SAFETY: the level proves the features.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { avx512(job) },
        }
    }
}
