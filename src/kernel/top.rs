//! The top of a tree: its spine, and in a large one the first layers of its subtrees.
//!
//! A large tree is a matrix whose rows are its steps of truncation. The layers above a row mix only
//! vectors of one column, so they run on a *tile* of columns at a time, which stays in cache.

use std::ops::Range;

use super::field::Field;
use super::spine::{self, Operand, Step, subtrees};
use super::table::Table;
use super::tree_size::TreeSize;
use super::tuning::{COPIED_BYTES, TILE_ROW_BYTES, TILED_BYTES, TRUNCATION_STEPS as ROWS};
use crate::runtime::parallel;
use crate::runtime::progress::checkpoint;

type Tile<'a, B> = [&'a mut [B]; ROWS];

fn is_tiled<B>(size: usize) -> bool {
    size * size_of::<B>() >= TILED_BYTES
}

/// The room that a second operand needs. In tiles it borrows the unused rows of the first.
pub(crate) fn second_vectors<B>(tree: TreeSize) -> usize {
    if is_tiled::<B>(tree.size) { tree.used } else { tree.size }
}

/// The layers that tiles take of a subtree of this many rows: all that they can in pairs.
fn paired_layers(rows: usize) -> u32 {
    rows.ilog2() & !1
}

/// For the length of a subtree, the layers of it that belong to the top of `tree`.
pub(super) fn top_layers<B>(tree: &[B]) -> impl Fn(usize) -> u32 + use<B> {
    let row = is_tiled::<B>(tree.len()).then_some(tree.len() / ROWS);
    move |len| row.map_or(0, |row| paired_layers(len / row))
}

impl<F: Field> Table<F> {
    /// Reads `operand` into the tree that fills `data` and then `lent`, and goes down its top.
    pub(super) fn descend(
        &self,
        [data, lent]: [&mut [F::Block]; 2],
        used: usize,
        operand: Operand<F::Block>,
    ) {
        let size = data.len() + lent.len();
        let half = size / 2;
        if !is_tiled::<F::Block>(size) {
            self.read_root(data.split_at_mut(half).into(), 0, half, operand);
            return spine::descend(size, used, &mut self.steps_on_whole(data));
        }
        let row = size / ROWS;
        each_tile([data, lent], used, &|tile, first| {
            let (low, high) = tile.split_at_mut(ROWS / 2);
            for (index, (low, high)) in low.iter_mut().zip(high).enumerate() {
                self.read_root([low, high], index * row + first, half, operand);
            }
            spine::descend(ROWS, used / row, &mut self.steps_on_tile(tile));
            subtrees(ROWS, used / row)
                .for_each(|(rows, node)| self.pair_layers::<true>(&mut tile[rows], node));
        });
    }

    /// The way back, with the result of [`spine::ascend`].
    pub(super) fn ascend(&self, data: &mut [F::Block], used: usize) {
        if !is_tiled::<F::Block>(data.len()) {
            return spine::ascend(data.len(), used, &mut self.steps_on_whole(data));
        }
        let row = data.len() / ROWS;
        each_tile([data, &mut []], used, &|tile, _| {
            subtrees(ROWS, used / row)
                .for_each(|(rows, node)| self.pair_layers::<false>(&mut tile[rows], node));
            spine::ascend(ROWS, used / row, &mut self.steps_on_tile(tile));
        });
    }

    fn steps_on_whole(&self, data: &mut [F::Block]) -> impl FnMut(Step, usize, Range<usize>, usize) {
        move |step, node, range, distance| {
            let (low, high) = data[range.start..].split_at_mut(distance);
            self.take_step(step, node, &mut low[..range.len()], &mut high[..range.len()]);
        }
    }

    fn steps_on_tile(&self, tile: &mut Tile<F::Block>) -> impl FnMut(Step, usize, Range<usize>, usize) {
        move |step, node, rows, distance| {
            for row in rows {
                let [low, high] = tile.get_disjoint_mut([row, row + distance]).expect("two rows");
                self.take_step(step, node, low, high);
            }
        }
    }

    /// The [`paired_layers`] from `node`, which `rows` fill.
    fn pair_layers<const FORWARD: bool>(&self, rows: &mut [&mut [F::Block]], node: usize) {
        let quarter = rows.len() / 4;
        for is_top in [FORWARD, !FORWARD].into_iter().filter(|_| quarter > 0) {
            if is_top {
                for row in 0..quarter {
                    let rows =
                        rows.get_disjoint_mut([0, 1, 2, 3].map(|k| row + k * quarter)).expect("four rows");
                    self.radix4_node::<FORWARD>(rows.map(|row| &mut **row), node);
                }
            } else {
                (4 * node..)
                    .zip(rows.chunks_mut(quarter))
                    .for_each(|(node, rows)| self.pair_layers::<FORWARD>(rows, node));
            }
        }
    }
}

/// Runs `job` on each tile, with the number of its first column.
fn each_tile<B: Send>([data, lent]: [&mut [B]; 2], used: usize, job: &(dyn Fn(&mut Tile<B>, usize) + Sync)) {
    let row = (data.len() + lent.len()) / ROWS;
    // Each thread takes a few bands of tiles.
    let bands = match parallel::threads(true) {
        1 => 1,
        threads => (2 * threads).next_power_of_two(),
    };
    let band = (row / bands).max(COPIED_BYTES / size_of::<B>());
    let width = band.min(TILE_ROW_BYTES / size_of::<B>());
    let mut rows = data.chunks_mut(row).chain(lent.chunks_mut(row));
    let mut rows: [_; ROWS] = std::array::from_fn(|_| rows.next().unwrap_or_default().chunks_mut(band));
    let bands = (0..row)
        .step_by(band)
        .map(|first| (rows.each_mut().map(|row| row.next().unwrap_or_default()), first));
    parallel::for_each(true, bands, |(mut rows, first)| {
        for column in (0..band).step_by(width) {
            // Unused rows are only room to work in, so all tiles share theirs.
            let mut starts = (0..ROWS).map(|index| if index * row < used { column } else { 0 });
            let mut tile = rows.each_mut().map(|row| &mut row[starts.next().unwrap_or(0)..][..width]);
            job(&mut tile, first + column);
            checkpoint();
        }
    });
}
