//! The product of every pair of terms, summed at their places in the grid of the result.
//!
//! Cells are numbered in the order of their monomials, and a product's number is the sum of its factors'.
//! So the grid can be taken a block at a time, with no hashing and no sorting. Where few cells of a block are
//! reached, a first pass marks those, and only they get a sum.

use std::ops::Range;

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use super::dense::Operand;
use super::frame::{Frame, Outline};
use super::monomial::Monomial;
use super::pairs::{ProductSum, WordSum};
use super::space::{Space, Terms};
use super::tuning::{BLOCK_CELLS, cells_cost};
use crate::arch::{Cpu, Token};
use crate::error::{Result, collect};

/// The number of a cell, and its coefficient.
type Cell = (usize, i64);

/// Calls `visit` with the place in `block` and the coefficients of each pair that falls there.
#[inline(always)]
fn for_each_pair(rows: &[(Cell, &[Cell])], block: &Range<usize>, mut visit: impl FnMut(usize, &i64, &i64)) {
    // Each value is copied, since the compiler cannot tell that a store to a sum leaves it alone.
    for &((left, a), row) in rows {
        let offset = left.wrapping_sub(block.start);
        row.iter().for_each(|&(right, b)| visit(offset.wrapping_add(right), &a, &b));
    }
}

/// The cells of `g` whose numbers are under `end`. It is quick if few are not.
fn before(g: &[Cell], end: usize) -> &[Cell] {
    let mut reach = 1;
    while reach <= g.len() && g[g.len() - reach].0 >= end {
        reach *= 2;
    }
    let first = g.len().saturating_sub(reach);
    &g[..first + g[first..g.len() - reach / 2].partition_point(|cell| cell.0 < end)]
}

/// The cells of f·g in `block` whose sums are not zero, in order.
fn sum_block<S: ProductSum>(
    [f, g]: [&[Cell]; 2],
    block: Range<usize>,
    marks_first: bool,
) -> Vec<(usize, BigInt)> {
    // As the cells of f ascend, both ends of the row that falls in the block descend.
    let mut ends = [g, g];
    let rows = f.iter().map(|&cell| {
        ends[0] = before(ends[0], block.start.saturating_sub(cell.0));
        ends[1] = before(ends[1], block.end.saturating_sub(cell.0));
        (cell, &ends[1][ends[0].len()..])
    });
    let rows = Vec::from_iter(rows.filter(|(_, row)| !row.is_empty()));
    let mut cells =
        Vec::with_capacity(rows.iter().map(|(_, row)| row.len()).sum::<usize>().min(BLOCK_CELLS[0]));
    let mut emit = |place: usize, sum: S| {
        if !sum.vanishes() {
            cells.push((block.start + place, sum.total()));
        }
    };
    Cpu::current().vectorize(
        #[inline(always)]
        || {
            if !marks_first {
                // The mask changes no place, but spares a check of each.
                let mask = block.len().next_power_of_two() - 1;
                let mut sums = vec![S::default(); mask + 1];
                let room = &mut sums[..=mask];
                for_each_pair(&rows, &block, move |place, a, b| room[place & mask].add(a, b));
                return sums.into_iter().enumerate().for_each(|(place, sum)| emit(place, sum));
            }
            let mut marks = vec![0u64; block.len().div_ceil(64)];
            for_each_pair(&rows, &block, |place, _, _| marks[place / 64] |= 1 << (place % 64));
            let mut count = 0;
            let ranks = Vec::from_iter(marks.iter().map(|word| {
                count += word.count_ones();
                count - word.count_ones()
            }));
            let mut sums = vec![S::default(); count as usize];
            for_each_pair(&rows, &block, |place, a, b| {
                let earlier = marks[place / 64] & ((1 << (place % 64)) - 1);
                sums[(ranks[place / 64] + earlier.count_ones()) as usize].add(a, b);
            });
            let mut sums = sums.into_iter();
            for (index, mut word) in marks.into_iter().enumerate() {
                while word != 0 {
                    emit(
                        64 * index + word.trailing_zeros() as usize,
                        sums.next().expect("one for each mark"),
                    );
                    word &= word - 1;
                }
            }
        },
    );
    cells
}

impl<M: Monomial> Space<'_, M> {
    /// The time for [`Self::product_by_cells`], where it serves, and whether it should mark the cells first.
    pub(super) fn cells_price(&self, f: &Terms<M>, g: &Terms<M>, cells: f64) -> Option<(f64, bool)> {
        let fits = |f: &Terms<M>| f.iter().all(|(_, c)| c.bits() < 64);
        let [plain, marked] = [false, true].map(|marks| cells_cost([f.len(), g.len()], cells, marks));
        (!self.is_truncated() && cells < isize::MAX as f64 / 2.0 && fits(f) && fits(g))
            .then_some((plain.min(marked), marked < plain))
    }

    pub(super) fn product_by_cells(
        &self,
        f: Operand<M>,
        g: Operand<M>,
        result: &Outline,
        marks_first: bool,
    ) -> Result<Terms<M>> {
        let (f, g) = if f.0.len() <= g.0.len() { (f, g) } else { (g, f) };
        let frame = Frame::new(result, self);
        let shape = frame.shape(result);
        let mut exponents = vec![0; self.packing.variables];
        let mut numbered = |(f, outline): Operand<M>| {
            let cell = |(monomial, c): &(M, BigInt)| {
                self.packing.unpack_into(monomial, &mut exponents);
                let indices = frame.indices(&exponents, &outline.low).zip(&shape);
                (indices.fold(0, |number, (index, len)| number * len + index), c.to_i64().expect("a word"))
            };
            collect(f.len(), f.iter().map(cell))
        };
        let operands = [numbered(f)?, numbered(g)?];
        let origin = frame.origin(f.0, f.1).plus(&frame.origin(g.0, g.1));
        let cells: usize = shape.iter().product();
        let size = BLOCK_CELLS[usize::from(marks_first)];
        // No sum passes the product of the Euclidean norms (Cauchy and Schwarz). The margin covers their rounding.
        let norm = |f: &[Cell]| f.iter().map(|&(_, c)| (c as f64).powi(2)).sum::<f64>().sqrt();
        let sum_block = match (norm(&operands[0]) * norm(&operands[1])).log2() {
            ..62.9 => sum_block::<i64>,
            ..126.9 => sum_block::<i128>,
            _ => sum_block::<WordSum>,
        };
        self.by_intervals(cells.div_ceil(size), &|index| {
            let mut monomial = frame.monomials(&origin, &shape);
            let block = index * size..cells.min((index + 1) * size);
            let sums = sum_block([&operands[0], &operands[1]], block, marks_first);
            let mut terms = Vec::from_iter(sums.into_iter().map(|(number, sum)| (monomial(number), sum)));
            if self.modulus.is_some() {
                terms.iter_mut().for_each(|(_, c)| *c = self.reduced(std::mem::take(c)));
                terms.retain(|(_, c)| !c.is_zero());
            }
            terms
        })
    }
}
