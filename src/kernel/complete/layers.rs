//! The factors of x^n ∓ 1, layer by layer: plain numbers, the same for every kind of lane.
//!
//! A layer of radix r splits x^(rm) − t^r into the r factors x^m − t·ω^k, where ω has order r.
//! The value t is the twiddle of that node.

use crate::error::{Result, reserved};
use crate::kernel::tuning::LARGEST_RADIX;
use crate::modular::Modulus;

/// One dimension of a transform.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Axis {
    pub(crate) len: usize,
    /// Of order `len`, or twice that if `negacyclic`.
    pub(crate) root: u64,
    pub(crate) negacyclic: bool,
}

impl Axis {
    /// The prime factors of `len` up to [`LARGEST_RADIX`]: one a layer, from the top. The largest comes
    /// first, since the top of a cyclic tree has no twiddles to multiply by.
    pub(crate) fn radices(mut len: usize) -> Vec<usize> {
        let mut radices = vec![2; len.trailing_zeros() as usize];
        len >>= len.trailing_zeros();
        for radix in (3..=LARGEST_RADIX.min(len)).step_by(2) {
            while len.is_multiple_of(radix) {
                radices.push(radix);
                len /= radix;
            }
        }
        radices.reverse();
        radices
    }

    /// Whether its layers reach single values.
    pub(crate) fn is_smooth(&self) -> bool {
        Self::radices(self.len).into_iter().product::<usize>() == self.len
    }

    /// The root of order `len`.
    pub(crate) fn cyclic_root(&self, modulus: Modulus) -> u64 {
        if self.negacyclic { modulus.mul(self.root, self.root) } else { self.root }
    }

    /// The same axis with the inverse root.
    pub(crate) fn inverted(&self, modulus: Modulus) -> Self {
        Self { root: modulus.inverse(self.root).expect("a root of unity is a unit"), ..*self }
    }

    pub(super) fn layers(self) -> impl Iterator<Item = Layer> {
        Self::radices(self.len).into_iter().enumerate().map(move |(depth, radix)| Layer {
            axis: self,
            depth,
            radix,
        })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Layer {
    axis: Axis,
    depth: usize,
    pub(super) radix: usize,
}

impl Layer {
    /// `factor` times the twiddle of each node.
    ///
    /// Let R be the number of a node with its digits reversed. Its twiddle is b^R, or b^(2R + 1) if
    /// negacyclic, where b is the root to the power of the degree of a child.
    pub(super) fn twiddles(&self, modulus: Modulus, factor: u64) -> Result<Vec<u64>> {
        let above = &Axis::radices(self.axis.len)[..self.depth];
        let nodes: usize = above.iter().product();
        let degree = (self.axis.len / nodes / self.radix) as u64;
        let base = modulus.pow(self.axis.cyclic_root(modulus), degree);
        let twist = if self.axis.negacyclic { modulus.pow(self.axis.root, degree) } else { 1 };
        let mut values = reserved(nodes)?;
        values.push(modulus.mul(factor, twist));
        for &radix in above.iter().rev() {
            let step = modulus.pow(base, (nodes / values.len() / radix) as u64);
            for index in 0..values.len() * (radix - 1) {
                values.push(modulus.mul(values[index], step));
            }
        }
        Ok(values)
    }

    /// ω, whose order is the radix.
    pub(super) fn root(&self, modulus: Modulus) -> u64 {
        modulus.pow(self.axis.cyclic_root(modulus), (self.axis.len / self.radix) as u64)
    }

    /// (ω^e + ω^(−e))/2 and (ω^e − ω^(−e))/2 for each e under the radix.
    pub(super) fn cosines_and_sines(&self, modulus: Modulus) -> impl Iterator<Item = [u64; 2]> {
        let (radix, root) = (self.radix, self.root(modulus));
        let halves = std::iter::successors(Some(modulus.max() / 2 + 1), |&w| Some(modulus.mul(w, root)));
        let halves: Vec<u64> = halves.take(radix + 1).collect();
        (0..radix).map(move |e| {
            [modulus.add(halves[e], halves[radix - e]), modulus.sub(halves[e], halves[radix - e])]
        })
    }
}
