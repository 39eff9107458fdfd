//! Where the errors of a block method gather.
//!
//! Overlap-add and overlap-save cut the longer operand into blocks, and convolve each with the shorter one by a
//! short FFT. The errors have about the energy of one long FFT's, but each block keeps its own: they are large
//! where the signal is, and zero in its silences.

use crate::error::Result;
use crate::float::reshape::full_shape;
use crate::float::samples::View;
use crate::poly::strides;
use crate::ring::{volume, zeros};

/// The side of the smallest cell. Shorter blocks have too few layers to matter.
const LEAST_SIDE: usize = 16;

/// Energy on a grid of cells that covers the full convolution.
struct Cells {
    sides: Vec<usize>,
    counts: Vec<usize>,
    energy: Vec<f64>,
}

impl Cells {
    fn new(sides: Vec<usize>, full: &[usize]) -> Result<Self> {
        let counts = Vec::from_iter(full.iter().zip(&sides).map(|(len, &side)| len.div_ceil(side)));
        Ok(Self { energy: zeros(volume(&counts)?)?, sides, counts })
    }

    /// The cell of a position in an array of `shape`, one step of which spans `steps` entries.
    fn cell(&self, mut position: usize, shape: &[usize], steps: &[usize]) -> usize {
        let (mut cell, mut stride) = (0, 1);
        for axis in (0..shape.len()).rev() {
            cell += position % shape[axis] * steps[axis] / self.sides[axis] * stride;
            position /= shape[axis];
            stride *= self.counts[axis];
        }
        cell
    }

    /// The energy an entry in each cell and its neighbours, which hold any block of this size that reaches it.
    fn densities(&self, full: &[usize]) -> Vec<f64> {
        let mut densities = self.energy.clone();
        for (axis, stride) in strides(&self.counts).into_iter().enumerate() {
            let span = (3 * self.sides[axis]).min(full[axis]) as f64;
            let around = |cell: usize| {
                let index = cell / stride % self.counts[axis];
                let before = if index > 0 { densities[cell - stride] } else { 0.0 };
                let after = if index + 1 < self.counts[axis] { densities[cell + stride] } else { 0.0 };
                (before + densities[cell] + after) / span
            };
            densities = (0..densities.len()).map(around).collect();
        }
        densities
    }
}

/// For each entry of the full convolution, how many times larger than the average its errors may be under blocks
/// of any size, less one. None if the operands are too alike in size to be cut.
pub(super) fn excess(operands: &[View; 2], tops: [i64; 2]) -> Result<Option<Vec<f32>>> {
    let longer = usize::from(operands[1].len() > operands[0].len());
    let (signal, kernel) = (&operands[longer], &operands[1 - longer]);
    let full = full_shape(&signal.shape, &kernel.shape);
    let mut finest = Cells::new(kernel.shape.iter().map(|&len| len.max(LEAST_SIDE)).collect(), &full)?;
    let is_cut = |cells: &Cells| cells.counts.iter().any(|&count| count > 3);
    if !is_cut(&finest) || signal.top().is_none() {
        return Ok(None);
    }
    let ones = vec![1; full.len()];
    for (position, z) in signal.to_complex(-tops[longer])?.iter().enumerate() {
        let cell = finest.cell(position, &signal.shape, &ones);
        finest.energy[cell] += z.norm_sqr();
    }

    let mut densest = finest.densities(&full);
    for level in 1.. {
        let mut cells = Cells::new(finest.sides.iter().map(|side| side << level).collect(), &full)?;
        if !is_cut(&cells) {
            break;
        }
        let parents =
            Vec::from_iter((0..densest.len()).map(|cell| cells.cell(cell, &finest.counts, &finest.sides)));
        parents.iter().zip(&finest.energy).for_each(|(&parent, energy)| cells.energy[parent] += energy);
        let densities = cells.densities(&full);
        densest.iter_mut().zip(parents).for_each(|(most, parent)| *most = most.max(densities[parent]));
    }
    let len = volume(&full)?;
    let average = finest.energy.iter().sum::<f64>() / len as f64;
    let excess =
        |position| ((densest[finest.cell(position, &full, &ones)] / average).sqrt() - 1.0).max(0.0) as f32;
    Ok(Some((0..len).map(excess).collect()))
}
