//! The names by which a caller picks a multiplication algorithm.

/// A multiplication algorithm. A named one really runs, or the call is refused.
///
/// ```
/// use cyclotome::{Algorithm, BigUint, int};
///
/// let a = BigUint::from(12u32);
/// assert_eq!(int::mul_with(&a, &a, Algorithm::Ntt)?, BigUint::from(144u32));
/// assert_eq!("ntt".parse(), Ok(Algorithm::Ntt));
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, strum::Display, strum::EnumMessage, strum::VariantArray,
)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Algorithm {
    /// Whichever is fastest for the operands and the CPU.
    #[default]
    Auto,
    /// Every term by every term: O(n²).
    Schoolbook,
    /// Three half-size products in place of four: O(n^1.585).
    Karatsuba,
    /// Transforms over word-size prime fields, joined by CRT: O(n log n).
    Ntt,
    /// Schönhage–Strassen, with transforms mod 2^N + 1: O(n log n log log n).
    Fermat,
    /// Nussbaumer's product by the fast polynomial transform; for polynomials only.
    Fpt,
    /// A complex FFT in doubles, on digits so narrow that a proved bound makes it exact: O(n log n).
    Float,
}
