//! Thresholds for base-case products, from the `schoolbook` and `karatsuba` tables of
//! the `rings` peers benchmark, and from `sweep`.

use crate::arch::Cpu;

/// Limbs from which a schoolbook square gains by computing each cross product once.
pub(crate) const SQUARE_LIMBS: usize = 11;

/// Limbs from which Karatsuba beats the scalar schoolbook product.
pub(crate) const KARATSUBA_LIMBS: usize = 34;

/// The same for squares.
pub(crate) const KARATSUBA_SQUARE_LIMBS: usize = 58;

/// Limbs from which Toom-3 beats Karatsuba, on Zen 3.
pub(crate) const TOOM_LIMBS: usize = 125;

/// The same for squares.
pub(crate) const TOOM_SQUARE_LIMBS: usize = 180;

/// The harmonic mean of the lengths from which a transform wins, for a product and for a square.
#[inline]
pub(crate) fn transform_limbs() -> [usize; 2] {
    match Cpu::current() {
        Cpu::Portable(_) => [1900, 2400],
        #[cfg(target_arch = "x86_64")]
        Cpu::Avx2(_) => [72, 88],
        #[cfg(target_arch = "x86_64")]
        Cpu::Avx512F(_) => [100, 115],
        #[cfg(target_arch = "x86_64")]
        Cpu::Avx512(_) => [190, 250],
        // An estimate, from `.ci/cross model`.
        #[cfg(target_arch = "aarch64")]
        Cpu::Neon(_) => [130, 180],
    }
}

/// The shorter operand, in limbs, from which the schoolbook product in vectors beats the scalar one; and the
/// same for squares.
#[cfg(target_arch = "x86_64")]
#[inline]
pub(crate) fn vector_schoolbook_limbs(cpu: Cpu) -> [usize; 2] {
    match cpu {
        Cpu::Avx512(_) => [FEWEST_VECTOR_LIMBS; 2],
        Cpu::Avx512F(_) => [21, 24],
        _ => [24, 33],
    }
}
/// The least of these.
#[cfg(target_arch = "x86_64")]
pub(crate) const FEWEST_VECTOR_LIMBS: usize = 10;
/// And from which Karatsuba over it wins.
#[cfg(target_arch = "x86_64")]
pub(crate) const VECTOR_KARATSUBA_LIMBS: usize = 180;
/// The modulus from which two such products beat rows in Montgomery's reduction; from the times of each.
#[cfg(target_arch = "x86_64")]
pub(crate) const VECTOR_MONTGOMERY_LIMBS: usize = 20;
