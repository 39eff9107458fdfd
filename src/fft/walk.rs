//! The walk below the top pass: down the tree depth first, products at the leaves, and back up.
//!
//! An operand has one or more *planes*, each an array of points: the digits of equal weight in its
//! coefficients. Plane k of a product is the sum over i of plane i of one factor times plane k − i of the other.

use std::ops::Range;

use super::complex::{Points, Root};
use super::leaves;
use super::passes::{bands, halve, pass, rows, short_pass};
use super::table::{BLOCK, Table};
use super::tuning::{SHARED_BAND_VECTORS, TASK_BYTES};
use crate::arch::DoubleLanes;
use crate::error::Result;
use crate::runtime::parallel;
use crate::runtime::progress::{self, Task, Work};
use crate::runtime::scratch::Scratch;

/// The most planes in an operand.
pub(super) const MOST_PLANES: usize = 4;

/// A factor whose top pass is done.
#[derive(Clone, Copy)]
pub(super) struct Factor<'a, S: DoubleLanes> {
    /// ‖x‖₂ for each plane.
    pub(super) norms: &'a [f64],
    pub(super) place: Place<'a, S>,
}

#[derive(Clone, Copy)]
pub(super) enum Place<'a, S: DoubleLanes> {
    /// In the arrays of the walk from this one on, which transforms it.
    Arrays(usize),
    /// Transformed already, with its planes `stride` vectors apart.
    Kept { planes: &'a [Points<S>], stride: usize },
}

/// The planes of the first factor that take part in plane `k` of a product.
#[inline]
pub(super) fn planes_in<S: DoubleLanes>(k: usize, [a, b]: &[Factor<S>; 2]) -> Range<usize> {
    (k + 1).saturating_sub(b.norms.len())..a.norms.len().min(k + 1)
}

/// Transforms the first `inputs` arrays, and then replaces the first `outputs` by the planes of Σ a·b.
pub(super) struct Walk<'a, S: DoubleLanes> {
    pub(super) simd: S,
    pub(super) table: &'a Table<S>,
    pub(super) inputs: usize,
    pub(super) outputs: usize,
    pub(super) pairs: &'a [[Factor<'a, S>; 2]],
}

/// The same vectors of each array, from vector `start` of the whole on.
struct Part<'a, 'b, S: DoubleLanes> {
    arrays: &'a mut [&'b mut [Points<S>]],
    start: usize,
}

/// The vectors in which a block with so many planes of output works.
pub(super) fn room_vectors(outputs: usize) -> usize {
    (outputs + 1) * BLOCK
}

impl<'a, S: DoubleLanes> Walk<'a, S> {
    /// `room` has [`room_vectors`].
    pub(super) fn run(
        &self,
        arrays: &mut [&mut [Points<S>]],
        room: &mut [Points<S>],
        large: bool,
    ) -> Result<()> {
        let length = self.table.length;
        let _task = Task::begin(large, Work::Vectors, || length.vectors() as u64);
        if large {
            return self.share(Part { arrays, start: 0 }, length.row);
        }
        self.descend(&mut Part { arrays, start: 0 }, 0..length.vectors(), length.row, room);
        Ok(())
    }

    /// The powers of the twiddle of the node of `size` vectors that starts at `start`. There is one less
    /// than its radix.
    fn twiddles(&self, start: usize, size: usize) -> &[Root] {
        let node = start >> size.ilog2();
        match size.ilog2() as usize {
            layers if layers % 2 == 1 => std::slice::from_ref(&self.table.halvings[node]),
            layers => &self.table.levels[layers / 2 - 1][node],
        }
    }

    /// Gives each node of `size` vectors to a thread, and shares the passes of those that are large.
    fn share(&self, Part { arrays, start }: Part<S>, size: usize) -> Result<()> {
        let count = arrays[0].len() / size;
        let mut nodes = Vec::from_iter(arrays.iter_mut().map(|array| array.chunks_mut(size)));
        let nodes = (0..count)
            .map(|index| (start + index * size, Vec::from_iter(nodes.iter_mut().flat_map(Iterator::next))));
        let outcomes = parallel::map(true, nodes, |(start, mut arrays)| {
            if size * size_of::<Points<S>>() <= TASK_BYTES {
                let mut room = Scratch::new::<Points<S>>(room_vectors(self.outputs))?;
                self.descend(&mut Part { arrays: &mut arrays, start }, 0..size, size, room.as_mut_slice());
                progress::advance(Work::Vectors, size as u64);
                return Ok(());
            }
            let twiddles = self.twiddles(start, size);
            let row = size / (twiddles.len() + 1);
            let inputs =
                arrays[..self.inputs].iter_mut().flat_map(|node| bands::<S>(node, row, SHARED_BAND_VECTORS));
            parallel::for_each(true, inputs, |mut band| pass::<S, true>(self.simd, &mut band, twiddles));
            self.share(Part { arrays: &mut arrays, start }, row)?;
            let outputs =
                arrays[..self.outputs].iter_mut().flat_map(|node| bands::<S>(node, row, SHARED_BAND_VECTORS));
            parallel::for_each(true, outputs, |mut band| pass::<S, false>(self.simd, &mut band, twiddles));
            Ok(())
        });
        outcomes.into_iter().collect()
    }

    /// Walks the nodes of `size` vectors in `range` of the part, on this thread.
    fn descend(&self, part: &mut Part<S>, range: Range<usize>, size: usize, room: &mut [Points<S>]) {
        if size <= BLOCK {
            // Small nodes go together, to fill a block.
            for first in range.clone().step_by(BLOCK) {
                self.block(part, first..range.end.min(first + BLOCK), size, room);
            }
            return;
        }
        for node in 0..range.len() >> size.ilog2() {
            let node = range.start + node * size..range.start + (node + 1) * size;
            let twiddles = self.twiddles(part.start + node.start, size);
            let row = if twiddles.len() == 1 { size / 2 } else { size / 4 };
            for array in &mut part.arrays[..self.inputs] {
                pass::<S, true>(self.simd, &mut rows(&mut array[node.clone()], row), twiddles);
            }
            self.descend(part, node.clone(), row, room);
            for array in &mut part.arrays[..self.outputs] {
                pass::<S, false>(self.simd, &mut rows(&mut array[node.clone()], row), twiddles);
            }
        }
    }

    /// The pass of radix 2 on nodes of `size` vectors from `start` on, if they need one.
    #[inline(always)]
    fn halve_short<const SPLIT: bool>(&self, nodes: &mut [Points<S>], start: usize, size: usize) {
        if size.ilog2() % 2 == 1 {
            for (node, twiddle) in nodes.chunks_mut(size).zip(&self.table.halvings[start >> size.ilog2()..]) {
                halve::<S, SPLIT>(self.simd, &mut rows(node, size / 2), twiddle);
            }
        }
    }

    /// Takes nodes of `size` vectors, a block of them at most, down to their leaves and back.
    fn block(&self, part: &mut Part<S>, range: Range<usize>, size: usize, room: &mut [Points<S>]) {
        let Self { simd, table, .. } = *self;
        let start = part.start + range.start;
        let len = range.len();
        let level = |level: usize| &table.levels[level][start >> (2 * level + 2)..];
        simd.vectorize(
            #[inline(always)]
            || {
                let (derived, sums) = room.split_at_mut(BLOCK);
                let twiddles = match table.ratios.get(start / BLOCK) {
                    Some(ratios) => leaves::derive(simd, derived, &table.leaves, ratios),
                    None => &table.leaves[start / S::DOUBLES..],
                };
                for array in &mut part.arrays[..self.inputs] {
                    let block = &mut array[range.clone()];
                    self.halve_short::<true>(block, start, size);
                    if size >= 64 {
                        short_pass::<S, true, 16>(simd, block, level(2));
                    }
                    if size >= 16 {
                        short_pass::<S, true, 4>(simd, block, level(1));
                    }
                    short_pass::<S, true, 1>(simd, block, level(0));
                    leaves::split(simd, block, twiddles);
                }

                let plane = |factor: &Factor<'a, S>, plane: usize| match factor.place {
                    Place::Arrays(first) => &part.arrays[first + plane][range.clone()],
                    Place::Kept { planes, stride } => &planes[plane * stride + start..][..len],
                };
                for (k, sums) in sums.chunks_exact_mut(BLOCK).take(self.outputs).enumerate() {
                    let mut products = self
                        .pairs
                        .iter()
                        .flat_map(|pair| planes_in(k, pair).map(move |i| (pair, i)))
                        .peekable();
                    let mut is_first = true;
                    while let Some(([a, b], i)) = products.next() {
                        let factors = [plane(a, i), plane(b, k - i)];
                        match [is_first, products.peek().is_none()] {
                            [true, true] => {
                                leaves::accumulate::<S, true, true>(simd, sums, factors, twiddles)
                            }
                            [true, false] => {
                                leaves::accumulate::<S, true, false>(simd, sums, factors, twiddles)
                            }
                            [false, false] => {
                                leaves::accumulate::<S, false, false>(simd, sums, factors, twiddles)
                            }
                            [false, true] => {
                                leaves::accumulate::<S, false, true>(simd, sums, factors, twiddles)
                            }
                        }
                        is_first = false;
                    }
                }

                for (array, sums) in part.arrays[..self.outputs].iter_mut().zip(sums.chunks_exact(BLOCK)) {
                    let block = &mut array[range.clone()];
                    leaves::merge(simd, block, sums, level(0));
                    if size >= 16 {
                        short_pass::<S, false, 4>(simd, block, level(1));
                    }
                    if size >= 64 {
                        short_pass::<S, false, 16>(simd, block, level(2));
                    }
                    self.halve_short::<false>(block, start, size);
                }
            },
        );
    }
}
