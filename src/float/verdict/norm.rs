//! The Euclidean norm, with no overflow or underflow in its squares, and the median.

use crate::float::Complex;

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::float) struct Norm {
    /// The largest size so far, which is the unit of the sum.
    pub(in crate::float) largest: f64,
    squares: f64,
}

impl Norm {
    /// Of the sizes of the finite entries.
    pub(in crate::float) fn of_finite(entries: &[Complex<f64>]) -> Self {
        Self::of(entries.iter().filter(|entry| entry.is_finite()).map(|entry| entry.norm()))
    }

    pub(in crate::float) fn of(sizes: impl IntoIterator<Item = f64>) -> Self {
        let mut norm = Self::default();
        sizes.into_iter().for_each(|size| norm.add(size));
        norm
    }

    #[inline]
    pub(in crate::float) fn add(&mut self, x: f64) {
        let size = x.abs();
        if size > self.largest {
            self.squares = 1.0 + self.squares * (self.largest / size).powi(2);
            self.largest = size;
        } else if size > 0.0 && size.is_finite() {
            self.squares += (size / self.largest).powi(2);
        }
    }

    /// Its relative error is below 2^−52 times the number of terms.
    pub(in crate::float) fn value(self) -> f64 {
        self.largest * self.squares.sqrt()
    }
}

/// The middle one of some sizes, or 0 if there are none.
pub(super) fn median(sizes: impl Iterator<Item = f64>) -> f64 {
    let mut sizes = Vec::from_iter(sizes.filter(|size| !size.is_nan()));
    let middle = sizes.len() / 2;
    if sizes.is_empty() { 0.0 } else { *sizes.select_nth_unstable_by(middle, f64::total_cmp).1 }
}
