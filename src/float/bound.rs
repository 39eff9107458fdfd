//! The a-priori bound on the rounding error of an FFT convolution. docs/exactness.md has the proof.

use super::precision::Precision;
use super::twiddles::ROOT_ERROR;
use crate::arch::StandardFloats;

/// Covers rounding in the bound itself and in the norms, and underflow in a transform of integers.
const SLACK: f64 = 1.0 + 1e-5;

/// The most that rounding can move an entry of a cyclic convolution of `len` points, for inputs
/// with the Euclidean norms `a_norm` and `b_norm`. O(1).
///
/// This is Percival's bound (2003, Theorem 5.1), for `len` rounded up to 2^n:
///
/// ‖a‖·‖b‖·((1 + ε)^(3n)·(1 + √5·ε)^(3n+1)·(1 + β)^(3n) − 1)
///
/// where ε is 2^−24 in `f32` and 2^−53 in `f64`, and β = ¾·ε bounds the error of our roots of unity. It is **proved**
/// for two forward transforms, a product and an inverse by [`Engine::Radix2`](super::Engine::Radix2),
/// in any dimension, when nothing overflows or underflows. For any other FFT it is a guide.
///
/// ```
/// use cyclotome::float::{self, Precision};
///
/// // A thousand terms of size up to 2^16 are safe in f64.
/// let norm = 65_536.0 * 1000f64.sqrt();
/// assert!(float::error_bound(norm, norm, 1999, Precision::F64) < 0.5);
/// ```
pub fn error_bound(a_norm: f64, b_norm: f64, len: usize, precision: Precision) -> f64 {
    let _floats = StandardFloats::enter();
    a_norm * b_norm * growth(layers(&[len]), precision)
}

/// The largest k for which [`error_bound`] keeps every entry of a full convolution within ½, for
/// all inputs of `a_len` and `b_len` integers of size up to 2^k. `None` if even ±1 is unsafe. O(1).
///
/// ```
/// use cyclotome::float::{self, Precision};
///
/// assert_eq!(float::safe_bits(1_000_000, 1_000_000, Precision::F64), Some(12));
/// assert_eq!(float::safe_bits(1_000_000, 1_000_000, Precision::F32), None);
/// ```
pub fn safe_bits(a_len: usize, b_len: usize, precision: Precision) -> Option<u32> {
    let _floats = StandardFloats::enter();
    safe_bits_in(a_len, b_len, layers(&[a_len.saturating_add(b_len.saturating_sub(1))]), precision)
}

/// [`safe_bits`] for any arrangement of the entries in a transform of so many layers.
pub(super) fn safe_bits_in(a_count: usize, b_count: usize, layers: u32, precision: Precision) -> Option<u32> {
    let for_ones = (a_count as f64 * b_count as f64).sqrt() * growth(layers, precision);
    (0..=precision.bits()).rfind(|&bits| for_ones * 4f64.powi(bits as i32) < 0.5)
}

/// The layers of butterflies for `shape`, with each length rounded up to a power of two.
pub(super) fn layers(shape: &[usize]) -> u32 {
    shape.iter().map(|len| usize::BITS - len.saturating_sub(1).leading_zeros()).sum()
}

/// The most that rounding can move a bin of one transform, over the 2-norm of the spectrum.
///
/// Each input reaches each bin by one path through the layers, so the bin is off by at most this
/// times ‖x‖₁ ≤ √n·‖x‖₂. Five more roundings cover storing the input and scaling the result.
pub(super) fn transform_growth(layers: u32, precision: Precision) -> f64 {
    ((f64::from(layers) * (1.0 + 5f64.sqrt() + ROOT_ERROR) + 5.0) * precision.roundoff()).exp_m1() * SLACK
}

/// The bound for inputs of norm 1.
pub(super) fn growth(layers: u32, precision: Precision) -> f64 {
    let (n, root_five) = (f64::from(layers), 5f64.sqrt());
    // 1 + x ≤ e^x for each factor.
    let exponent = (3.0 * n * (1.0 + root_five + ROOT_ERROR) + root_five) * precision.roundoff();
    exponent.exp_m1() * SLACK
}
