//! Thresholds for base-case products, from the `schoolbook` and `karatsuba` tables of
//! the `rings` peers benchmark, and from `sweep`.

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

/// The shorter operand, in limbs, from which the IFMA schoolbook product beats the scalar one.
#[cfg(target_arch = "x86_64")]
pub(crate) const VECTOR_SCHOOLBOOK_LIMBS: usize = 10;
/// And from which Karatsuba over it wins.
#[cfg(target_arch = "x86_64")]
pub(crate) const VECTOR_KARATSUBA_LIMBS: usize = 180;
/// The modulus from which two such products beat rows in Montgomery's reduction; from the times of each.
#[cfg(target_arch = "x86_64")]
pub(crate) const VECTOR_MONTGOMERY_LIMBS: usize = 20;
