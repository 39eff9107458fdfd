//! Transforms of many lines at once, a lane to each.

use super::tasks::in_tasks;
use crate::arch::Rows;
use crate::error::{Result, reserved};
use crate::kernel::complete::{Axis, Direction, Kernel, Tree};
use crate::kernel::permute::{copy_rows, swap_rows, transpose};
use crate::kernel::tuning::CACHED_BYTES;
use crate::modular::Word;
use crate::runtime::scratch::Scratch;

/// Transforms the columns of row-major matrices, where a column is a grid of one or more smooth axes.
pub(super) struct Columns<L> {
    tree: Tree<L>,
    height: usize,
    width: usize,
    /// The row in which the tree leaves each entry, unless the caller wants it there.
    order: Option<Vec<usize>>,
    /// For rows of whole vectors, the exchanges that bring them from there to natural order.
    swaps: Vec<[usize; 2]>,
}

impl<L: Word> Columns<L> {
    pub(super) fn new(kernel: &Kernel<L>, axes: &[Axis], width: usize, bit_reversed: bool) -> Result<Self> {
        let is_permuted = !bit_reversed && axes.iter().any(|axis| Axis::radices(axis.len).len() > 1);
        let mut order = is_permuted.then(|| Tree::<L>::order(axes)).transpose()?;
        let swaps = order.take_if(|_| width.is_multiple_of(kernel.lanes)).map_or(Ok(Vec::new()), swaps)?;
        let height = axes.iter().map(|axis| axis.len).product();
        Ok(Self { tree: Tree::of_columns(kernel, axes)?, height, width, order, swaps })
    }

    /// Transforms each matrix in `data`.
    pub(super) fn run(&self, kernel: &Kernel<L>, direction: Direction, data: &mut [L]) -> Result<()> {
        let matrix = self.height * self.width;
        if self.width.is_multiple_of(kernel.lanes) {
            return in_tasks(data, matrix, &|data| {
                self.in_place(kernel, direction, data);
                Ok(())
            });
        }
        // Rows of a few vectors spread the cost of each node, even if they overflow the cache.
        let columns = (CACHED_BYTES / size_of::<L>() / self.height).max(2 * kernel.lanes);
        let tile = matrix * (columns / kernel.lanes * kernel.lanes / self.width).max(1);
        in_tasks(data, tile, &|data| {
            let widest = (tile.min(data.len()) / self.height).next_multiple_of(kernel.lanes);
            let mut buffer = Scratch::new::<L>(self.height * widest)?;
            data.chunks_mut(tile)
                .for_each(|data| self.side_by_side(kernel, direction, data, buffer.as_mut_slice()));
            Ok(())
        })
    }

    fn in_place(&self, kernel: &Kernel<L>, direction: Direction, data: &mut [L]) {
        let is_inverse = direction == Direction::Inverse;
        if !is_inverse {
            self.tree.run_columns(direction, data, self.width);
        }
        if !self.swaps.is_empty() {
            for matrix in data.chunks_mut(self.height * self.width) {
                swap_rows(kernel.cpu, matrix, self.width, &self.swaps, is_inverse);
            }
        }
        if is_inverse {
            self.tree.run_columns(direction, data, self.width);
        }
    }

    /// Lays the matrices side by side in `buffer`, padded to whole vectors. The copy orders the rows too.
    fn side_by_side(&self, kernel: &Kernel<L>, direction: Direction, data: &mut [L], buffer: &mut [L]) {
        let (height, width, used) = (self.height, self.width, data.len() / self.height);
        let stride = used.next_multiple_of(kernel.lanes);
        let buffer = &mut buffer[..height * stride];
        if used < stride {
            buffer.chunks_mut(stride).for_each(|row| row[used..].fill(L::default()));
        }
        let natural = Rows::new(height, stride);
        let permuted = Rows { order: self.order.as_deref(), ..natural };
        let (before, after) =
            if direction == Direction::Forward { (natural, permuted) } else { (permuted, natural) };
        if width == 1 {
            transpose(kernel.cpu, buffer, before, data, Rows::new(used, height));
            self.tree.run_columns(direction, buffer, stride);
            transpose(kernel.cpu, data, Rows::new(used, height), buffer, after);
        } else {
            for (index, matrix) in data.chunks(height * width).enumerate() {
                copy_rows(&mut buffer[index * width..], before, matrix, Rows::new(height, width), width);
            }
            self.tree.run_columns(direction, buffer, stride);
            for (index, matrix) in data.chunks_mut(height * width).enumerate() {
                copy_rows(matrix, Rows::new(height, width), &buffer[index * width..], after, width);
            }
        }
    }
}

/// The exchanges, lower row first, that bring row `order[k]` to row k: each cycle is followed once.
fn swaps(mut order: Vec<usize>) -> Result<Vec<[usize; 2]>> {
    let mut swaps = reserved(order.len())?;
    for start in 0..order.len() {
        let mut row = start;
        loop {
            let next = std::mem::replace(&mut order[row], row);
            if next == start {
                break;
            }
            swaps.push([row.min(next), row.max(next)]);
            row = next;
        }
    }
    swaps.shrink_to_fit();
    Ok(swaps)
}
