//! The inequality on which every product rests. `docs/exactness.md` proves each constant.

use super::length::Length;

/// u, the unit of the constants below.
const UNIT: f64 = f64::EPSILON / 2.0;
/// Covers the terms of second order in u, underflow, and the rounding of the norms and of this formula.
const MARGIN: f64 = 1.0 + 1.0 / 1024.0;

const SUM: f64 = 1.0;
const PRODUCT: f64 = 2.0;
const ROOT: f64 = 0.72;
const DERIVED_ROOT: f64 = 2.0 * ROOT + PRODUCT;

/// The error of a pass of this radix, whose twiddles err by `root`.
fn pass(radix: usize, root: f64) -> f64 {
    match radix {
        2 => SUM + PRODUCT + root,
        4 => 2.0 * SUM + PRODUCT + root,
        // These have exact twiddles. The way back errs more: (R + 1)/2·max(|cos| + |sin|) + 1 + ROOT.
        3 => 4.5,
        5 => 6.0,
        7 => 7.4,
        _ => unreachable!("no other radix has a proof"),
    }
}

/// The most by which a coefficient can err, where it is a sum of `summands` products x·y and `norms` is
/// Σ ‖x‖₂·‖y‖₂.
#[inline]
pub(super) fn error(length: Length, summands: usize, norms: f64) -> f64 {
    debug_assert!((summands as u64) < 1 << 38);
    let leaf_root = if length.derives_leaf_twiddles() { DERIVED_ROOT } else { ROOT };
    let transform = pass(length.radix, ROOT)
        + f64::from(length.is_halved()) * pass(2, ROOT)
        + f64::from(length.levels()) * pass(4, ROOT)
        + pass(4, leaf_root);
    let wrapped_terms = if length.leaf_terms() > 1 { leaf_root } else { 0.0 };
    let leaves = PRODUCT * (summands * length.leaf_terms()) as f64 + wrapped_terms;
    let scaling = 1.0;
    norms * (3.0 * transform + leaves + scaling) * (UNIT * MARGIN)
}

/// The same for weighted digits of norm 1, with the weights put on and taken off. A cyclic convolution is split so
/// many times, and the last of its `factors` is padded.
pub(super) fn weighted_error(factors: impl Iterator<Item = Length>, halvings: u32) -> f64 {
    /// A weight's own error, and the rounding of its product.
    const WEIGHT: f64 = 1.02 + 1.0;
    let mut worst: f64 = 0.0;
    for (index, length) in factors.enumerate() {
        let is_padded = halvings > 0 && index == halvings as usize;
        worst = worst.max(error(length, 1, if is_padded { std::f64::consts::SQRT_2 } else { 1.0 }));
    }
    let splits = f64::from(3 * halvings + halvings.min(1)) * SUM;
    // The third weight is rounded once more, with the scale.
    worst + (3.0 * WEIGHT + 1.0 + splits) * (UNIT * MARGIN)
}

/// Whether rounding to the nearest integer is then certain to give the coefficient.
#[inline]
pub(super) fn is_exact(error: f64) -> bool {
    error < 0.5
}

/// Which operands a plan is made for. That only decides how wide its digits are: each product is still
/// held to the bound, by its own norms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operands {
    /// Those whose digits are spread evenly, or are smaller.
    Typical,
    Any,
}

impl Operands {
    /// ‖x‖₂ for `count` digits of at most 2^(bits − 1) in size.
    #[inline]
    pub(super) fn norm(self, count: u64, bits: u32) -> f64 {
        let count = count as f64;
        let in_largest_squares = match self {
            // A square has the mean 1/3 and the deviation 0.3, so this is four deviations more.
            Self::Typical => count / 3.0 + 1.2 * count.sqrt() + 4.0,
            // The last digit of a number counts five times, and the sum of squares is rounded.
            Self::Any => (count + 4.0) * MARGIN,
        };
        in_largest_squares.sqrt() * (1u64 << (bits - 1)) as f64
    }
}
