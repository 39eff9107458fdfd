//! The twiddles of one prime.

use super::field::{Field, Twiddle};
use crate::arch::memory::prefer_huge_pages;
use crate::error::{Result, reserved};
use crate::modular::Modulus;

/// A field with the twiddles of the first nodes of its tree. One table serves both directions.
pub(crate) struct Table<F: Field> {
    pub(crate) field: F,
    /// Twiddle j is the root to the power of j bit-reversed, so a longer table extends a shorter one.
    pub(super) twiddles: Vec<Twiddle<F>>,
    pub(super) minus_one: Twiddle<F>,
    pub(super) half: Twiddle<F>,
}

/// The first `len` twiddles as residues; `root` has order 2·`len`, a power of two.
pub(super) fn twiddle_values(modulus: Modulus, root: u64, len: usize) -> Result<Vec<u64>> {
    let squares = std::iter::successors(Some(root), |&w| Some(modulus.mul(w, w)));
    let steps: Vec<u64> = squares.take(len.ilog2() as usize).collect();
    let mut values = reserved(len)?;
    prefer_huge_pages(values.spare_capacity_mut());
    values.push(1);
    for &step in steps.iter().rev() {
        for index in 0..values.len() {
            values.push(modulus.mul(values[index], step));
        }
    }
    Ok(values)
}

/// The node in the same octave whose twiddle is −1/w, where w is the twiddle of `node` > 0.
#[inline(always)]
pub(super) fn mirror(node: usize) -> usize {
    node ^ ((1 << node.ilog2()) - 1)
}

impl<F: Field> Table<F> {
    pub(super) fn new(field: F, values: &[u64]) -> Result<Self> {
        let p = field.modulus();
        let mut twiddles = reserved(values.len())?;
        prefer_huge_pages(twiddles.spare_capacity_mut());
        twiddles.extend(values.iter().map(|&w| field.twiddle(w)));
        Ok(Self { field, twiddles, minus_one: field.twiddle(p - 1), half: field.twiddle(p.div_ceil(2)) })
    }

    /// −1/w for the twiddle w of `node`.
    #[inline(always)]
    pub(super) fn mirrored(&self, node: usize) -> Twiddle<F> {
        if node == 0 { self.minus_one } else { self.twiddles[mirror(node)] }
    }

    /// The twiddles of `node` and its children, each [`Self::mirrored`] unless `FORWARD`.
    #[inline(always)]
    pub(super) fn family<const FORWARD: bool>(&self, node: usize) -> [Twiddle<F>; 3] {
        if !FORWARD && node == 0 {
            return [self.minus_one, self.minus_one, self.twiddles[1]];
        }
        let node = if FORWARD { node } else { mirror(node) };
        let (parent, [left, right]) = (self.twiddles[node], self.twiddles.as_chunks().0[node]);
        if FORWARD { [parent, left, right] } else { [parent, right, left] }
    }
}
