//! A shape is transformed in stages of one or more axes each. This is the choice of them, and of their methods.

use super::bluestein::Bluestein;
use super::columns::Columns;
use super::direct::Direct;
use super::four_step::FourStep;
use super::tasks::in_tasks;
use super::tuning::{DIRECT_POINTS, GROUPED_ROWS, TRANSPOSED_POINTS};
use crate::arch::Rows;
use crate::error::Result;
use crate::kernel::complete::{Axis, Direction, Kernel, Tree};
use crate::kernel::permute::{bit_reverse, transpose};
use crate::modular::Word;
use crate::runtime::scratch::Scratch;

/// Transforms the columns of matrices with `len` rows of `width` entries. It has one method or both.
pub(super) struct Stage<L> {
    len: usize,
    width: usize,
    /// For columns that are enough to fill a vector.
    columns: Option<Columns<L>>,
    line: Option<Line<L>>,
}

/// A method for one line at a time. A column is copied out to make one.
enum Line<L> {
    PowerOfTwo { tree: Tree<L>, bit_reversed: bool },
    Direct(Direct),
    FourStep(Box<FourStep<L>>),
    Bluestein(Box<Bluestein<L>>),
}

impl<L: Word> Stage<L> {
    /// The stages of a row-major grid with `width` entries at each point, from its last axis to its first.
    pub(super) fn all(
        kernel: &Kernel<L>,
        axes: &[Axis],
        mut width: usize,
        bit_reversed: bool,
    ) -> Result<Vec<Self>> {
        let axes: Vec<Axis> = axes.iter().filter(|axis| axis.len > 1).copied().collect();
        let (mut axes, mut stages) = (&axes[..], Vec::new());
        while let Some(&last) = axes.last() {
            let together = axes_as_columns(axes, width, kernel.lanes);
            let group;
            (axes, group) = axes.split_at(axes.len() - together.max(1));
            // With nothing to permute, a line of a few vectors beats its transposition.
            let is_best_alone = bit_reversed && width == 1 && last.len >= 8 * kernel.lanes && together == 1;
            let may_be_alone = together == 0 || (together == 1 && 2 * width <= kernel.lanes);
            let columns = (together > 0 && !is_best_alone)
                .then(|| Columns::new(kernel, group, width, bit_reversed))
                .transpose()?;
            let line = may_be_alone.then(|| Line::new(kernel, last, bit_reversed)).transpose()?;
            let len = group.iter().map(|axis| axis.len).product();
            stages.push(Self { len, width, columns, line });
            width *= len;
        }
        Ok(stages)
    }

    /// Transforms each matrix in `data`, from any words to residues.
    pub(super) fn run(&self, kernel: &Kernel<L>, direction: Direction, data: &mut [L]) -> Result<()> {
        let (len, width) = (self.len, self.width);
        let line = match (&self.columns, &self.line) {
            (Some(columns), _) if data.len() >= len * kernel.lanes => {
                return columns.run(kernel, direction, data);
            }
            (_, Some(line)) => line,
            (columns, None) => return columns.as_ref().expect("a method").run(kernel, direction, data),
        };
        let lines = |data: &mut [L]| in_tasks(data, len, &|data| line.run(kernel, direction, data, len));
        if width == 1 {
            return lines(data);
        }
        in_tasks(data, len * width, &|data| {
            let mut buffer = Scratch::new::<L>(len * width)?;
            let (rows, columns) = (Rows::new(len, width), Rows::new(width, len));
            for matrix in data.chunks_mut(len * width) {
                transpose(kernel.cpu, buffer.as_mut_slice(), columns, matrix, rows);
                lines(buffer.as_mut_slice())?;
                transpose(kernel.cpu, matrix, rows, buffer.as_slice(), columns);
            }
            Ok(())
        })
    }
}

/// How many of the last of `axes` go together as columns, when the later ones make rows of `width` entries.
fn axes_as_columns(axes: &[Axis], width: usize, lanes: usize) -> usize {
    let smooth = axes.iter().rev().take_while(|axis| axis.is_smooth()).count();
    let mut len = axes[axes.len() - 1].len;
    if smooth == 0 {
        return 0;
    }
    if width.is_multiple_of(lanes) {
        let rows = |count: usize| axes[axes.len() - count..].iter().map(|axis| axis.len).product::<usize>();
        return 1 + (2..=smooth).take_while(|&count| rows(count) <= GROUPED_ROWS).count();
    }
    if len > TRANSPOSED_POINTS {
        return usize::from(width > 1 && 2 * width >= lanes);
    }
    // These rows must be copied. More axes share the copy until the next stage has rows of a few
    // vectors, so long as the columns that remain fill one.
    let (mut count, total) = (1, width * axes.iter().map(|axis| axis.len).product::<usize>());
    while count < smooth && (len * width < 4 * lanes || !(len * width).is_multiple_of(lanes)) {
        len *= axes[axes.len() - 1 - count].len;
        if len > TRANSPOSED_POINTS || (total / len < lanes && len > 2 * lanes) {
            break;
        }
        count += 1;
    }
    count
}

impl<L: Word> Line<L> {
    fn new(kernel: &Kernel<L>, axis: Axis, bit_reversed: bool) -> Result<Self> {
        let idles_lanes = |&radix: &usize| radix > DIRECT_POINTS && axis.len < radix * kernel.lanes;
        Ok(if axis.len.is_power_of_two() && axis.len >= 2 * kernel.lanes {
            Self::PowerOfTwo { tree: Tree::of_line(kernel, axis)?, bit_reversed }
        } else if axis.len <= DIRECT_POINTS {
            Self::Direct(Direct::new(kernel.modulus, axis, bit_reversed))
        } else if !axis.is_smooth() || Axis::radices(axis.len).iter().any(idles_lanes) {
            Self::Bluestein(Box::new(Bluestein::new(kernel.modulus, axis)?))
        } else {
            Self::FourStep(Box::new(FourStep::new(kernel, axis)?))
        })
    }

    fn run(&self, kernel: &Kernel<L>, direction: Direction, data: &mut [L], len: usize) -> Result<()> {
        match self {
            Self::PowerOfTwo { tree, bit_reversed } => {
                if !bit_reversed && direction == Direction::Inverse {
                    bit_reverse(kernel.cpu, data, len)?;
                }
                tree.run_lines(direction, data);
                if !bit_reversed && direction == Direction::Forward {
                    bit_reverse(kernel.cpu, data, len)?;
                }
                Ok(())
            }
            Self::Direct(plan) => {
                plan.run(kernel.modulus, direction, data);
                Ok(())
            }
            Self::FourStep(plan) => plan.run(kernel, direction, data),
            Self::Bluestein(plan) => plan.run(kernel, direction, data),
        }
    }
}
