//! The twiddles of one prime.

use bytemuck::{cast_slice, cast_slice_mut};

use super::field::{Field, Twiddle};
use super::tuning::{KEPT_TWIDDLES, LOCAL_VECTORS};
use crate::arch::Token;
use crate::error::{Result, reserved};
use crate::modular::Modulus;
use crate::modular::sealed::Word as _;
use crate::os::pages::prefer_huge_pages;

/// A field with the twiddles of the first nodes of its tree. One table serves both directions.
pub(crate) struct Table<F: Field> {
    pub(crate) field: F,
    /// Twiddle j is the root to the power of j bit-reversed, so a longer table extends a shorter one.
    pub(super) twiddles: Vec<Twiddle<F>>,
    /// [`Self::mirrored`] for nodes 1 and 0.
    mirrored_roots: [Twiddle<F>; 2],
    pub(super) half: Twiddle<F>,
    /// The vectors in the largest tree that it serves.
    pub(super) size: usize,
    /// If that has more twiddles than are kept, what the others are made from.
    factors: Option<Factors<F>>,
}

/// Exponents add as their reversed bits do, so twiddle j·2^d + i is twiddle j·2^d times twiddle i, for i < 2^d.
struct Factors<F: Field> {
    modulus: Modulus,
    /// For each subtree of [`LOCAL_VECTORS`], the first twiddle of its lowest layer.
    coarse: Vec<u64>,
    /// The first twiddles, as many as that layer has.
    fine: Vec<F::Lane>,
}

/// The powers of `root` whose exponents are 0 to `len` − 1 bit-reversed; `len` is a power of two.
fn twiddle_values(modulus: Modulus, root: u64, len: usize) -> Result<Vec<u64>> {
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
    /// For trees of up to `size` vectors, which is the order of `root`.
    pub(super) fn new(field: F, root: u64, size: usize) -> Result<Self> {
        let p = field.modulus();
        let modulus = Modulus::new(p);
        let kept = (size / 2).min(KEPT_TWIDDLES.max(size / LOCAL_VECTORS));
        let values = twiddle_values(modulus, modulus.pow(root, (size / 2 / kept) as u64), kept)?;
        let mut twiddles = reserved(kept)?;
        prefer_huge_pages(twiddles.spare_capacity_mut());
        twiddles.extend(values.iter().map(|&w| field.twiddle(w)));
        let mut factors = None;
        if kept < size / 2 {
            let coarse = twiddle_values(modulus, root, size / LOCAL_VECTORS)?;
            let fine = values[..LOCAL_VECTORS / 2].iter().map(|&w| F::Lane::truncate(w)).collect();
            factors = Some(Factors { modulus, coarse, fine });
        }
        let mirrored_roots = [twiddles[1], field.twiddle(p - 1)];
        Ok(Self { field, twiddles, mirrored_roots, half: field.twiddle(p.div_ceil(2)), size, factors })
    }

    /// If the subtree of `len` vectors below `node` is the first on its path to need twiddles that are not kept:
    /// tables in which it is node 1, for the way down and for the way up.
    #[inline]
    pub(super) fn local(&self, node: usize, len: usize) -> Option<[Self; 2]> {
        let factors = self
            .factors
            .as_ref()
            .filter(|_| len == LOCAL_VECTORS && node * (len / 2) >= self.twiddles.len())?;
        Some([node, mirror(node)].map(|node| self.below(factors, node)))
    }

    fn below(&self, factors: &Factors<F>, node: usize) -> Self {
        let mut residues = vec![F::Lane::default(); LOCAL_VECTORS];
        let mut twiddles = vec![Twiddle::<F>::default(); LOCAL_VECTORS];
        self.field.token().vectorize(
            #[inline(always)]
            || {
                let f = &{ self.field };
                // A layer's first twiddle is the square of the next one's.
                let mut first = factors.coarse[node];
                for width in (0..LOCAL_VECTORS.ilog2()).rev().map(|depth| 1 << depth) {
                    let layer = &mut residues[width..2 * width];
                    if width < F::LANES {
                        for (residue, &fine) in layer.iter_mut().zip(&factors.fine) {
                            *residue = F::Lane::truncate(factors.modulus.mul(first, fine.into()));
                        }
                    } else {
                        let w = f.broadcast(f.twiddle(first));
                        for (block, fine) in cast_slice_mut(layer).iter_mut().zip(cast_slice(&factors.fine)) {
                            f.store(block, f.export(f.canonical(f.mul(f.import(f.load(fine)), w, 1))));
                        }
                    }
                    first = factors.modulus.mul(first, first);
                }
                for (twiddle, &residue) in twiddles.iter_mut().zip(&residues) {
                    *twiddle = f.twiddle(residue.into());
                }
            },
        );
        Self { twiddles, size: 0, factors: None, ..*self }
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
