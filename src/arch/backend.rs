//! Which instruction set the kernels use.

use std::fmt;
use std::sync::OnceLock;

use crate::error::{Error, Result};

const VARIABLE: &str = "CYCLOTOME_BACKEND";

/// An instruction set that the kernels are compiled for. All give the same results.
///
/// The fastest one that the CPU has is chosen on first use, unless the environment variable
/// `CYCLOTOME_BACKEND` names another: `portable`, `avx2`, `avx512f`, `avx512` or `neon`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// Plain 64-bit integer arithmetic, for any CPU.
    Portable,
    /// AVX2 with FMA and BMI2.
    Avx2,
    /// AVX-512 with IFMA and VBMI: Ice Lake, Zen 4 and later.
    Avx512,
    /// AVX-512 without them (F, BW, DQ and VL): Xeons from Skylake to Cooper Lake.
    Avx512F,
    /// NEON, which every 64-bit ARM processor has.
    Neon,
}

impl Backend {
    /// The back ends that this CPU has, slowest first. O(1).
    ///
    /// ```
    /// use cyclotome::Backend;
    ///
    /// assert_eq!(Backend::available()[0], Backend::Portable);
    /// ```
    pub fn available() -> Vec<Self> {
        let all = [Self::Portable, Self::Neon, Self::Avx2, Self::Avx512F, Self::Avx512];
        all.into_iter().filter(|backend| backend.is_detected()).collect()
    }

    /// The back end in use. O(1).
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if `CYCLOTOME_BACKEND` names nothing that this CPU has.
    /// Computations then run on the fastest back end.
    ///
    /// ```
    /// use cyclotome::Backend;
    ///
    /// assert!(Backend::available().contains(&Backend::current()?));
    /// # Ok::<(), cyclotome::Error>(())
    /// ```
    pub fn current() -> Result<Self> {
        static CHOICE: OnceLock<Result<Backend>> = OnceLock::new();
        let choose = || Self::named(&std::env::var_os(VARIABLE).unwrap_or_default().to_string_lossy());
        CHOICE.get_or_init(choose).clone()
    }

    pub(super) fn fastest() -> Self {
        Self::available().pop().unwrap_or(Self::Portable)
    }

    fn named(name: &str) -> Result<Self> {
        if name.is_empty() {
            return Ok(Self::fastest());
        }
        let available = Self::available();
        let names: Vec<String> = available.iter().map(Self::to_string).collect();
        match names.iter().position(|known| known.eq_ignore_ascii_case(name)) {
            Some(index) => Ok(available[index]),
            None => Err(Error::InvalidArgument {
                what: VARIABLE,
                value: format!("{name:?}"),
                requirement: format!("this CPU has only {}", names.join(", ")),
            }),
        }
    }

    pub(super) fn is_detected(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        macro_rules! has {
            ($($feature:tt),*) => { $(std::arch::is_x86_feature_detected!($feature))&&* };
        }
        #[cfg(not(target_arch = "x86_64"))]
        macro_rules! has {
            ($($feature:tt),*) => {
                false
            };
        }
        match self {
            Self::Portable => true,
            Self::Avx2 => has!("avx2", "fma", "bmi1", "bmi2", "lzcnt"),
            Self::Avx512F => Self::Avx2.is_detected() && has!("avx512f", "avx512bw", "avx512dq", "avx512vl"),
            Self::Avx512 => Self::Avx512F.is_detected() && has!("avx512ifma", "avx512vbmi"),
            // Lanes are read from the bytes of limbs, lowest first.
            Self::Neon => {
                cfg!(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))
            }
        }
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Portable => "portable",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
            Self::Avx512F => "avx512f",
            Self::Neon => "neon",
        })
    }
}
