//! The negacyclic or cyclic convolution of L real numbers, in place. The upper half are the imaginary parts.
//!
//! The first is the transform's own product. The second splits x^L − 1 into x^(L/2) + 1 and x^(L/2) − 1, a few
//! times over, and pads the last short cyclic factor with zeros. Nothing is scaled: results are N/t times too large.

use std::sync::Arc;

use crate::arch::DoubleLanes;
use crate::error::Result;
use crate::fft::bound;
use crate::fft::complex::Points;
use crate::fft::length::Length;
use crate::fft::passes::{Top, bands, top};
use crate::fft::table::Table;
use crate::fft::tuning::{SHARED_BAND_VECTORS, THREADED_BYTES};
use crate::fft::walk::{Factor, Place, Walk};
use crate::runtime::parallel;

/// With so many halvings, the padding adds a thirty-second to the work.
const MOST_HALVINGS: u32 = 5;

#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) length: Length,
    /// How often x^L − 1 is split; 0 for a negacyclic convolution.
    halvings: u32,
    /// The bound for operands of norm 1.
    unit_error: f64,
}

impl Shape {
    pub(super) fn cheapest(length: Length, is_cyclic: bool) -> Option<Self> {
        let choices = if is_cyclic { 1..=MOST_HALVINGS.min(length.possible_halvings()) } else { 0..=0 };
        let shapes = choices.map(|halvings| Self { length, halvings, unit_error: 0.0 });
        let shape = shapes.min_by_key(|shape| shape.cost())?;
        Some(Self { unit_error: bound::weighted_error(shape.factors(), shape.halvings), ..shape })
    }

    /// The lengths of the negacyclic factors, and last that of the padded one; or the one whole length.
    fn factors(self) -> impl Iterator<Item = Length> {
        let depths = (1..=self.halvings).chain([self.halvings.saturating_sub(1)]);
        depths.map(move |depth| Length { row: self.length.row >> depth, ..self.length })
    }

    pub(super) fn cost(self) -> u64 {
        self.factors().map(Length::cost).sum()
    }

    /// Those of an operand, with its padding.
    pub(super) fn vectors(self) -> usize {
        self.factors().map(Length::vectors).sum()
    }

    /// The most by which a coefficient errs once its weight is off, given ‖x‖₂·‖y‖₂ for the weighted digits.
    pub(super) fn error(self, norms: f64) -> f64 {
        self.unit_error * norms
    }
}

pub(super) struct Convolution<S: DoubleLanes> {
    simd: S,
    pub(super) shape: Shape,
    tables: Vec<Arc<Table<S>>>,
}

/// One operand, which is squared, or two.
type Operands<'a, 'b, S> = &'a mut [&'b mut [Points<S>]];

impl<S: DoubleLanes> Convolution<S> {
    pub(super) fn new(simd: S, shape: Shape) -> Result<Self> {
        Ok(Self { simd, shape, tables: shape.factors().map(Table::get).collect::<Result<_>>()? })
    }

    /// Replaces the first operand by the product.
    pub(super) fn run(&self, operands: Operands<S>, room: &mut [Points<S>]) -> Result<()> {
        match &*self.tables {
            [table] => self.negacyclic(table, operands, room, Top::Split),
            tables => self.cyclic(tables, operands, room),
        }
    }

    fn negacyclic(
        &self,
        table: &Table<S>,
        operands: Operands<S>,
        room: &mut [Points<S>],
        split: Top,
    ) -> Result<()> {
        let simd = self.simd;
        let is_large = size_of_val(operands[0]) >= THREADED_BYTES;
        let pass = |array: &mut [Points<S>], kind| {
            let bands = bands::<S>(array, table.length.row, SHARED_BAND_VECTORS);
            parallel::for_each(is_large, bands, |mut band| top(simd, table, &mut band, kind));
        };
        operands.iter_mut().for_each(|operand| pass(operand, split));
        // The walk only counts the norms. The caller has checked the bound.
        let pair = [0, operands.len() - 1].map(|index| Factor { norms: &[0.0], place: Place::Arrays(index) });
        Walk { simd, table, inputs: operands.len(), outputs: 1, pairs: &[pair] }
            .run(operands, room, is_large)?;
        pass(operands[0], Top::Merge);
        Ok(())
    }

    fn cyclic(&self, tables: &[Arc<Table<S>>], operands: Operands<S>, room: &mut [Points<S>]) -> Result<()> {
        let simd = self.simd;
        let (table, later) = tables.split_first().expect("a factor");
        let len = table.length.vectors();
        if later.is_empty() {
            for operand in operands.iter_mut() {
                butterflies(
                    simd,
                    operand,
                    #[inline(always)]
                    |x, _| [x, [x[1], x[1]]],
                );
            }
            self.negacyclic(table, operands, room, Top::SplitReal)?;
            // The padded transform is twice as long as the last one, so its results are twice as large.
            butterflies(
                simd,
                operands[0],
                #[inline(always)]
                |x, y| {
                    [
                        [
                            simd.mul(simd.add(x[0], x[1]), simd.splat(0.5)),
                            simd.mul(simd.add(y[0], y[1]), simd.splat(0.5)),
                        ],
                        y,
                    ]
                },
            );
            return Ok(());
        }

        let count = operands.len();
        let mut differences: [&mut [Points<S>]; 2] = Default::default();
        let mut sums: [&mut [Points<S>]; 2] = Default::default();
        for (index, operand) in operands.iter_mut().enumerate() {
            butterflies(
                simd,
                &mut operand[..2 * len],
                #[inline(always)]
                |x, y| {
                    [
                        [simd.sub(x[0], x[1]), simd.sub(y[0], y[1])],
                        [simd.add(x[0], x[1]), simd.add(y[0], y[1])],
                    ]
                },
            );
            (differences[index], sums[index]) = operand.split_at_mut(len);
        }
        self.negacyclic(table, &mut differences[..count], room, Top::Split)?;
        self.cyclic(later, &mut sums[..count], room)?;
        butterflies(
            simd,
            &mut operands[0][..2 * len],
            #[inline(always)]
            |gap, sum| {
                let lower = [simd.add(sum[0], gap[0]), simd.sub(sum[0], gap[0])];
                [lower, [simd.add(sum[1], gap[1]), simd.sub(sum[1], gap[1])]]
            },
        );
        Ok(())
    }
}

/// Replaces the points at the same place in each half of the array.
#[inline(always)]
fn butterflies<S: DoubleLanes>(
    simd: S,
    array: &mut [Points<S>],
    butterfly: impl Fn(Points<S>, Points<S>) -> [Points<S>; 2],
) {
    let (lower, upper) = array.split_at_mut(array.len() / 2);
    simd.vectorize(
        #[inline(always)]
        move || {
            for (x, y) in lower.iter_mut().zip(upper) {
                [*x, *y] = butterfly(*x, *y);
            }
        },
    );
}
