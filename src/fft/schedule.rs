//! Whether a product is one transform or many, and what it costs: plain data, made without allocating.

use super::length::Length;
use super::transforms::{Second, Sink, Source, TILE, Target, Transforms};
use crate::arch::DoubleLanes;
use crate::error::Result;

/// Of the first length that `plan` accepts and the one after it, the cheaper one, with its plan. A longer
/// transform can cost less if its radices are better.
#[inline]
pub(super) fn cheapest<T>(
    mut lengths: impl Iterator<Item = Length>,
    plan: impl Fn(Length) -> Option<T>,
) -> Option<(Length, T)> {
    let planned = |length| Some((length, plan(length)?));
    let first = lengths.find_map(planned)?;
    lengths.next().filter(|next| next.cost() < first.0.cost()).and_then(planned).or(Some(first))
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Schedule {
    pub(super) length: Length,
    /// For an uneven product, the vectors by which the windows of the long operand overlap.
    pub(super) overlap: Option<usize>,
    /// For each plane, in the units of [`Length::cost`].
    pub(super) cost: u64,
}

impl Schedule {
    pub(super) fn whole(length: Length) -> Self {
        Self { length, overlap: None, cost: 3 * length.cost() }
    }

    /// The lengths that are worth trying for windows, given the coefficients of the two factors.
    pub(super) fn window_lengths(short: u64, long: u64, lanes: usize) -> impl Iterator<Item = Length> {
        Length::holding(2 * short, lanes).take(16).take_while(move |length| length.period() < long)
    }

    /// For the first `wanted` coefficients of a product by `short` ones, if those fill at most half a window.
    pub(super) fn in_windows(length: Length, short: u64, wanted: u64) -> Option<Self> {
        let overlap = short.next_multiple_of((TILE * length.lanes) as u64);
        let stride = length.period().checked_sub(overlap).filter(|&stride| stride >= overlap)?;
        let cost = (2 * wanted.div_ceil(stride) + 1) * length.cost();
        Some(Self { length, overlap: Some(overlap as usize / length.lanes), cost })
    }

    /// Fills `out` with the first coefficients of `long`·`short`, and says whether the bound proved them.
    pub(super) fn multiply<S: DoubleLanes>(
        self,
        simd: S,
        [long, short]: [&dyn Source<S>; 2],
        is_square: bool,
        sink: &dyn Sink<S>,
        out: &mut [u8],
    ) -> Result<bool> {
        let transforms = Transforms::new(simd, self.length)?;
        if let Some(overlap) = self.overlap {
            return transforms.in_windows(overlap, [long, short], sink, out);
        }
        let second = if is_square { Second::Same } else { Second::Source(short) };
        Ok(transforms.multiply(long, 0, second, Target { sink, skipped: 0, out })?.is_some())
    }
}
