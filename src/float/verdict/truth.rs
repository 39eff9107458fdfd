//! What a result is held against.

use std::cmp::Ordering;

use crate::float::dyadic::Dyadic;
use crate::poly::batching::Batching;

/// The right result, to a proved distance.
#[derive(Clone, Copy)]
pub(in crate::float) struct Truth<'a> {
    /// The shape of the result, and which axes number separate transforms.
    pub(in crate::float) batching: &'a Batching,
    pub(in crate::float) is_complex: bool,
    /// The real and the imaginary part at a row-major position.
    pub(in crate::float) entry: &'a dyn Fn(usize) -> [Dyadic; 2],
    /// What else is known of each entry. It may be empty.
    pub(in crate::float) signs: &'a [Known],
    /// How many times the allowance of its batch each entry has. It is empty where all have it once.
    pub(in crate::float) weights: &'a [f32],
    /// One for each separate transform, so that a quiet row is not judged by a loud one.
    pub(in crate::float) batches: &'a [Batch],
}

impl Truth<'_> {
    pub(super) fn weight(&self, position: usize) -> f64 {
        self.weights.get(position).map_or(1.0, |&weight| weight.into())
    }
}

/// What is known of an entry, however far below the distance it lies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::float) enum Known {
    Nothing,
    /// It is exact.
    Exact,
    /// How it compares with zero. One that is zero is exact.
    Sign(Ordering),
    /// It is an exact zero whose digits nobody wants.
    Padding,
}

/// How well the truth of one transform is known, and how far a correct FFT may be from it.
///
/// Each `f64` but `relative` is in units of 2^`scale`. Allowances are for a unit roundoff of 1.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::float) struct Batch {
    pub(in crate::float) scale: i64,
    /// Every entry is within 2^distance of the true one; none if all are exact.
    pub(in crate::float) distance: Option<i64>,
    /// The size of the data, which errors are relative to if the truth is all zeros.
    pub(in crate::float) size: f64,
    /// The allowance for the 2-norm of the errors.
    pub(in crate::float) norm: f64,
    /// The allowance for the error of an entry, to which `relative` times its size is added.
    pub(in crate::float) entry: f64,
    pub(in crate::float) relative: f64,
    /// The worst case for the error of an entry, in the declared precision.
    pub(in crate::float) bound: f64,
}
