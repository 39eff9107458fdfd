//! Entries that a result has lost or invented, though their errors are within the tolerance.
//!
//! The tolerance must allow for the spurs that a loud tone leaves in a few bins, and in half precision for a
//! great deal. That leaves room to hide whole stretches of quiet data, so these tests go by what became of an
//! entry and not only by the size of its error. Each is of entries that have no right digit.

use super::compare::Comparison;
use super::norm::median;
use crate::float::number::Number;
use crate::float::precision::Precision;

/// Noise does not repeat one value so often, and spurs are not so wide.
pub(super) const RUN: usize = 8;

/// A true entry is data, and not noise, if it is this many times the usual error.
const ABOVE_USUAL: f64 = 8.0;

/// In half precision it is also data if it is this many times the result's own median error.
const ABOVE_MEDIAN: f64 = 16.0;

/// The positions, in order, of data that came out as zero, of runs of data with no right digit, and of runs
/// that are stuck at one value.
pub(super) fn find(comparison: &Comparison, precision: Precision) -> Vec<usize> {
    let batching = comparison.truth.batching;
    let has_no_digit = |&position: &usize| {
        let [error, size] = comparison.sizes[position];
        error.is_finite() && error > size / 2.0
    };
    let value = |position: usize| comparison.result.entry(position).each_ref().map(Number::to_f64);
    let is_zero = |position: usize| comparison.result.entry(position).iter().all(|part| part.is(0.0));

    // A half-precision result often comes from `f32` arithmetic, and then resolves far more than its format says.
    let finest = if precision.bits() < Precision::F32.bits() { Precision::F32 } else { precision };
    let mut floor = ABOVE_USUAL * finest.roundoff();
    if finest != precision {
        let kept = (0..comparison.sizes.len()).filter(|&position| !is_zero(position));
        let own =
            median(kept.map(|position| comparison.sizes[position][0] / comparison.usual_error(position)));
        floor = (ABOVE_MEDIAN * own).min(ABOVE_USUAL * precision.roundoff()).max(floor);
    }
    let level = |position: usize, times: f64| {
        times * comparison.usual_error(position) + comparison.least_step(position, precision)
    };
    let is_data = |&position: &usize| comparison.sizes[position][1] > level(position, floor);
    let is_off = |&&position: &&usize| comparison.sizes[position][0] > level(position, finest.roundoff());

    let mut lost = Vec::new();
    for member in 0..batching.count() {
        let slice = batching.slice(&batching.shape, member);
        let mut positions = (0..slice.len()).map(|index| slice.position(index)).peekable();
        let mut stretch = Vec::new();
        while positions.peek().is_some() {
            stretch.clear();
            stretch.extend(positions.by_ref().take_while(has_no_digit));
            lost.extend(stretch.iter().filter(|&position| is_data(position) && is_zero(*position)));
            let of_data = stretch.chunk_by(|i, j| is_data(i) && is_data(j));
            lost.extend(of_data.filter(|run| run.len() >= RUN).flatten());
            let stuck = stretch.chunk_by(|&i, &j| value(i) == value(j));
            lost.extend(stuck.filter(|run| run.iter().filter(is_off).count() >= RUN).flatten());
        }
    }
    lost.sort_unstable();
    lost.dedup();
    lost
}
