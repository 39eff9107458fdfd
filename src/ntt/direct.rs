//! One very short line, by the definition: it would leave most lanes of a vector idle.

use super::tuning::DIRECT_POINTS;
use crate::kernel::complete::{Axis, Direction};
use crate::kernel::radix2::reversed_index;
use crate::modular::{Modulus, Word};

pub(super) struct Direct {
    len: usize,
    /// For each direction, a row for each result.
    matrices: [Vec<u64>; 2],
}

impl Direct {
    /// `axis` has at most [`DIRECT_POINTS`].
    pub(super) fn new(modulus: Modulus, axis: Axis, bit_reversed: bool) -> Self {
        let (len, order) = (axis.len, axis.len << u8::from(axis.negacyclic));
        let powers = |first| {
            Vec::from_iter(
                std::iter::successors(Some(first), |&w| Some(modulus.mul(w, axis.root))).take(order),
            )
        };
        let (plain, scaled) =
            (powers(1), powers(modulus.inverse(len as u64).expect("each length divides p − 1")));
        let exponent = |j: usize, place: usize| {
            let k = if bit_reversed { reversed_index(place, len) } else { place };
            j * if axis.negacyclic { 2 * k + 1 } else { k } % order
        };
        let forward = (0..len * len).map(|index| plain[exponent(index % len, index / len)]);
        let inverse =
            (0..len * len).map(|index| scaled[(order - exponent(index / len, index % len)) % order]);
        Self { len, matrices: [forward.collect(), inverse.collect()] }
    }

    /// Transforms each line in `data`.
    pub(super) fn run<L: Word>(&self, modulus: Modulus, direction: Direction, data: &mut [L]) {
        let mut input = [0; DIRECT_POINTS];
        for line in data.chunks_mut(self.len) {
            input.iter_mut().zip(&*line).for_each(|(x, &word)| *x = word.into());
            for (result, row) in line.iter_mut().zip(self.matrices[direction as usize].chunks(self.len)) {
                *result = L::truncate(modulus.dot(0, row.iter().zip(&input).map(|(&w, &x)| [w, x])));
            }
        }
    }
}
