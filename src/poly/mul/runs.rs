//! Moves the entries of a grid to other strides, cutting or folding each axis on the way.

use std::ops::Range;

use super::line::Additive;
use super::request::Product;
use crate::error::Result;
use crate::ring::zeros;

/// An axis of `len` entries that lie `from` apart, and are to lie `to` apart once `product` has cut
/// or folded them.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub(super) len: usize,
    pub(super) product: Product,
    pub(super) from: usize,
    pub(super) to: usize,
}

/// The moves of all axes, as few and as long as they can be. Each is whole or folded.
pub(super) struct Moves {
    /// The first entry kept.
    start: usize,
    axes: Vec<Move>,
}

impl Moves {
    pub(super) fn new(moves: impl Iterator<Item = Move>) -> Self {
        let (mut start, mut axes) = (0, Vec::<Move>::new());
        for Move { len, product, from, to } in moves {
            let kept = product.window(len, 1);
            let (len, folds) = (kept.len(), product.period().is_some_and(|period| period < len));
            start += kept.start * from;
            match axes.last_mut() {
                _ if len == 1 => {}
                Some(outer) if !folds && len > 0 && (outer.from, outer.to) == (len * from, len * to) => {
                    *outer = Move { len: outer.len * len, product: outer.product.scaled(len), from, to };
                }
                _ => axes.push(Move { len, product: if folds { product } else { Product::Full }, from, to }),
            }
        }
        Self { start, axes }
    }

    /// From a non-empty grid in row-major order to the strides `steps`.
    pub(super) fn of_grid(shape: &[usize], products: &[Product], steps: &[usize]) -> Self {
        let from = strides(shape);
        Self::new((0..shape.len()).map(|i| Move {
            len: shape[i],
            product: products[i],
            from: from[i],
            to: steps[i],
        }))
    }

    /// Whether there are `len` entries, and each stays where it is.
    pub(super) fn is_identity(&self, len: usize) -> bool {
        matches!(self.axes[..], [Move { len: all, product: Product::Full, from: 1, to: 1 }] if all == len)
    }

    pub(super) fn folds(&self) -> bool {
        self.axes.iter().any(|axis| axis.product != Product::Full)
    }

    /// Calls `visit` with each run of entries kept, the offset it moves to, and whether it changes sign.
    pub(super) fn for_each_run(&self, mut visit: impl FnMut(Range<usize>, usize, bool)) {
        walk(&self.axes, self.start, 0, false, &mut visit);
    }

    /// The `len` entries that result.
    pub(super) fn apply<R: Additive>(
        &self,
        ring: &R,
        data: &[R::Element],
        len: usize,
    ) -> Result<Vec<R::Element>> {
        let mut moved = zeros(len)?;
        self.for_each_run(|from, to, negate| ring.accumulate(&mut moved[to..], &data[from], negate));
        Ok(moved)
    }
}

fn walk(
    axes: &[Move],
    from: usize,
    to: usize,
    negate: bool,
    visit: &mut impl FnMut(Range<usize>, usize, bool),
) {
    let Some((axis, inner)) = axes.split_first() else { return visit(from..from + 1, to, negate) };
    let period = axis.product.period().unwrap_or(axis.len);
    let (mut first, mut turns) = (0, 0);
    while first < axis.len {
        let (from, count) = (from + first * axis.from, period.min(axis.len - first));
        let negate = negate ^ axis.product.flips(turns);
        let places = (0..count).map(|i| (from + i * axis.from, to + i * axis.to));
        match (inner, axis.from, axis.to) {
            ([], 1, 1) => visit(from..from + count, to, negate),
            ([], ..) => places.for_each(|(from, to)| visit(from..from + 1, to, negate)),
            _ => places.for_each(|(from, to)| walk(inner, from, to, negate, visit)),
        }
        (first, turns) = (first + count, turns + 1);
    }
}

/// [`Moves::for_each_run`] for a non-empty grid in row-major order.
pub(crate) fn for_each_run(
    shape: &[usize],
    products: &[Product],
    steps: &[usize],
    visit: impl FnMut(Range<usize>, usize, bool),
) {
    Moves::of_grid(shape, products, steps).for_each_run(visit);
}

/// How many entries a non-empty grid spans when laid out with strides `steps`.
pub(super) fn extent(shape: &[usize], steps: &[usize]) -> usize {
    1 + shape.iter().zip(steps).map(|(len, step)| (len - 1) * step).sum::<usize>()
}

/// How far apart neighbours lie along each axis.
pub(crate) fn strides(shape: &[usize]) -> Vec<usize> {
    let mut steps = vec![1; shape.len()];
    for axis in (1..shape.len()).rev() {
        steps[axis - 1] = steps[axis] * shape[axis];
    }
    steps
}
