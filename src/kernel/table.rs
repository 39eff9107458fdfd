//! The twiddles of one prime.

use super::field::{Field, Twiddle};
use crate::error::{Result, reserved};
use crate::modular::Modulus;
use crate::os::pages::prefer_huge_pages;

/// A field with the twiddles of the first nodes of its tree. One table serves both directions.
pub(crate) struct Table<F: Field> {
    pub(crate) field: F,
    /// Twiddle j is the root to the power of j bit-reversed, so a longer table extends a shorter one.
    pub(super) twiddles: Vec<Twiddle<F>>,
    /// [`Self::mirrored`] for nodes 1 and 0.
    mirrored_roots: [Twiddle<F>; 2],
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
        let mirrored_roots = [twiddles[1], field.twiddle(p - 1)];
        Ok(Self { field, twiddles, mirrored_roots, half: field.twiddle(p.div_ceil(2)) })
    }

    /// −1/w for the twiddle w of `node`.
    #[inline(always)]
    pub(super) fn mirrored(&self, node: usize) -> Twiddle<F> {
        if node == 0 { self.mirrored_roots[1] } else { self.twiddles[mirror(node)] }
    }

    /// The twiddles of `count` nodes from `node` on, and of their children. Unless `FORWARD` they are
    /// [`Self::mirrored`] and in reverse order, and the nodes must lie in one octave.
    #[inline(always)]
    pub(super) fn families<const FORWARD: bool>(
        &self,
        node: usize,
        count: usize,
    ) -> (&[Twiddle<F>], &[[Twiddle<F>; 2]]) {
        if !FORWARD && node == 0 {
            return (&self.mirrored_roots[1..], std::slice::from_ref(&self.mirrored_roots));
        }
        let first = if FORWARD { node } else { mirror(node + count - 1) };
        (&self.twiddles[first..][..count], &self.twiddles.as_chunks().0[first..][..count])
    }
}
