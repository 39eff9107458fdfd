//! One long line of a composite length, as two transforms of columns (Gentleman and Sande's four steps).
//!
//! For n = h·w, take the line as h rows of w entries. Transform the columns, multiply entry j of row
//! k by the j-th power of the k-th point, transpose, and transform the columns again. Row m then holds
//! X_(m·h + k) at k, which is natural order. The copies also undo the trees' digit reversal.

use crate::arch::Rows;
use crate::error::{Result, zeroed};
use crate::kernel::complete::{Axis, Direction, Kernel, Tree};
use crate::kernel::permute::{copy_rows, transpose};
use crate::modular::Word;
use crate::runtime::scratch::Scratch;

pub(super) struct FourStep<L> {
    first: Step<L>,
    second: Step<L>,
    /// For each direction, laid out as the first step leaves its matrix.
    twiddles: [Vec<L>; 2],
}

/// The transform of the columns of a matrix, whose rows are padded to whole vectors.
struct Step<L> {
    tree: Tree<L>,
    order: Vec<usize>,
    stride: usize,
}

impl<L: Word> Step<L> {
    fn new(kernel: &Kernel<L>, axis: Axis, width: usize) -> Result<Self> {
        let (tree, order) = (Tree::of_columns(kernel, &[axis])?, Tree::<L>::order(&[axis])?);
        Ok(Self { tree, order, stride: width.next_multiple_of(kernel.lanes) })
    }

    fn len(&self) -> usize {
        self.order.len() * self.stride
    }

    fn natural(&self) -> Rows<'_> {
        Rows::new(self.order.len(), self.stride)
    }

    fn permuted(&self) -> Rows<'_> {
        Rows { order: Some(&self.order), ..self.natural() }
    }
}

impl<L: Word> FourStep<L> {
    /// `axis` is smooth, and its length is not prime.
    pub(super) fn new(kernel: &Kernel<L>, axis: Axis) -> Result<Self> {
        let (modulus, height) = (kernel.modulus, best_height(axis.len, kernel.lanes));
        let width = axis.len / height;
        let down = Axis { len: height, root: modulus.pow(axis.root, width as u64), ..axis };
        let across = Axis {
            len: width,
            root: modulus.pow(axis.cyclic_root(modulus), height as u64),
            negacyclic: false,
        };
        let (first, second) = (Step::new(kernel, down, width)?, Step::new(kernel, across, height)?);
        let table = |axis: Axis| -> Result<Vec<L>> {
            let mut table = zeroed(first.len())?;
            let powers = |ratio| {
                let powers = std::iter::successors(Some(1), |&power| Some(modulus.mul(power, ratio)));
                Vec::from_iter(powers.take(width).map(L::truncate))
            };
            let (mut entries, ratios) =
                (powers(if axis.negacyclic { axis.root } else { 1 }), powers(axis.cyclic_root(modulus)));
            for &row in &first.order {
                table[row * first.stride..][..width].copy_from_slice(&entries);
                kernel.mul_pointwise(&mut entries, &ratios);
            }
            Ok(table)
        };
        Ok(Self { twiddles: [table(axis)?, table(axis.inverted(modulus))?], first, second })
    }

    /// Transforms each line in `data`.
    pub(super) fn run(&self, kernel: &Kernel<L>, direction: Direction, data: &mut [L]) -> Result<()> {
        let (first, second) = (&self.first, &self.second);
        let (height, width) = (first.order.len(), second.order.len());
        let is_padded = first.stride != width;
        let mut buffer = Scratch::new::<L>(second.len() + if is_padded { first.len() } else { 0 })?;
        if is_padded || second.stride != height {
            buffer.as_mut_slice::<L>().fill(L::default());
        }
        let (turned, padded) = buffer.as_mut_slice().split_at_mut(second.len());
        let (input, output) = (Rows::new(height, width), Rows::new(width, height));
        for line in data.chunks_mut(height * width) {
            if direction == Direction::Forward {
                if is_padded {
                    copy_rows(padded, first.natural(), line, input, width);
                }
                let matrix = if is_padded { &mut *padded } else { &mut *line };
                first.tree.run_columns(direction, matrix, first.stride);
                kernel.mul_pointwise(matrix, &self.twiddles[0]);
                transpose(kernel.cpu, turned, second.natural(), matrix, first.permuted());
                second.tree.run_columns(direction, turned, second.stride);
                copy_rows(line, output, turned, second.permuted(), height);
            } else {
                copy_rows(turned, second.permuted(), line, output, height);
                second.tree.run_columns(direction, turned, second.stride);
                let matrix = if is_padded { &mut *padded } else { &mut *line };
                transpose(kernel.cpu, matrix, first.permuted(), turned, second.natural());
                kernel.mul_pointwise(matrix, &self.twiddles[1]);
                first.tree.run_columns(direction, matrix, first.stride);
                if is_padded {
                    copy_rows(line, input, padded, first.natural(), width);
                }
            }
        }
        Ok(())
    }
}

/// The proper divisor of `len` with the least work, counted in layers of radix 2 over each lane.
fn best_height(len: usize, lanes: usize) -> usize {
    let mut divisors = vec![1];
    for run in Axis::radices(len).chunk_by(|a, b| a == b) {
        for index in 0..divisors.len() * run.len() {
            divisors.push(divisors[index] * run[0]);
        }
    }
    let work = |height: usize| {
        // An odd radix below the top has twiddles to multiply by, and each row costs about a vector more.
        let layer = |(depth, &radix): (usize, &usize)| if radix == 2 { 1 } else { radix + 2 * depth.min(1) };
        let layers: usize = Axis::radices(height).iter().enumerate().map(layer).sum();
        (height * ((len / height).next_multiple_of(lanes) + lanes)) as f64 * layers as f64
    };
    let proper = divisors.into_iter().filter(|&height| height != 1 && height != len);
    let costs = proper.map(|height| (work(height) + work(len / height), height));
    costs.min_by(|a, b| a.0.total_cmp(&b.0)).expect("a composite length").1
}
