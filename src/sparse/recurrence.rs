//! Powers term by term over the integers, with as many products for each term as the base has terms.
//!
//! This is Euler's recurrence, on sparse polynomials as Monagan and Pearce (2012) use it. Give each monomial
//! a weight w that adds in products, and is least for the first term of f. Multiplying each term by its
//! weight is a derivation D, so g = f^n has f·Dg = n·g·Df. With weights counted from the first terms,
//! that is w(k)·f₀·g_k = Σ (n·w(i) − w(j))·f_i·g_j, over the i ≥ 1 and j whose monomials multiply to that of f₀·g_k.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use num_bigint::BigInt;
use num_traits::Zero;

use super::frame::{Frame, Outline};
use super::monomial::Monomial;
use super::space::{Space, Terms, product};
use crate::error::Result;
use crate::int;

/// The terms that are found between two looks at the memory.
const BATCH: usize = 1 << 12;

/// Whether every weight, and n times any of the base, fits a word with room to spare.
pub(super) fn has_weights<M: Monomial>(frame: &Frame<M>, outline: &Outline, exponent: u64) -> bool {
    frame.volume(outline) * (exponent as f64) < (1u64 << 60) as f64
}

impl<M: Monomial> Space<'_, M> {
    /// f^exponent, with no truncation. Residues are raised as integers, and then reduced.
    pub(super) fn power_by_recurrence(
        &self,
        f: &Terms<M>,
        outline: &Outline,
        exponent: u64,
    ) -> Result<Terms<M>> {
        // The weight is the position in the grid of f, which rises with the order of its terms.
        let (frame, result) = (Frame::new(outline, self), outline.power(exponent));
        let (shape, mut exponents) = (frame.shape(outline), outline.low.clone());
        let mut position = |monomial: &M, low: &[u128]| {
            self.packing.unpack_into(monomial, &mut exponents);
            frame
                .indices(&exponents, low)
                .zip(&shape)
                .fold(0, |sum, (index, &len)| sum * len as i64 + index as i64)
        };
        let positions = Vec::from_iter(f.iter().map(|(monomial, _)| position(monomial, &outline.low)));
        let (n, first, last) = (exponent as i64, &f[0], f[f.len() - 1].0.times(exponent.into()));
        let ratios = Vec::from_iter(f.iter().map(|(monomial, _)| monomial.minus(&first.0)));
        let scaled_weights = Vec::from_iter(positions.iter().map(|position| n * (position - positions[0])));

        let mut g = vec![(first.0.times(exponent.into()), int::pow(&first.1, exponent)?)];
        let (mut weights, mut bits) = (vec![0], 0.0);
        // Term i of f meets term `next[i]` of g next. It waits while that is not yet found.
        let (mut next, mut waiting) = (vec![0; f.len()], Vec::from_iter(1..f.len()));
        let mut heap = BinaryHeap::new();
        loop {
            if waiting.first().is_some_and(|&i| next[i] < g.len()) {
                heap.extend(waiting.drain(..).map(|i| Reverse((g[next[i]].0.plus(&ratios[i]), i))));
            }
            let Some(Reverse((monomial, _))) = heap.peek().filter(|top| top.0.0 <= last).cloned() else {
                break;
            };
            let mut sum = BigInt::ZERO;
            while let Some(mut top) = heap.peek_mut().filter(|top| top.0.0 == monomial) {
                let (i, j) = (top.0.1, next[top.0.1]);
                sum += product(&g[j].1, &(&f[i].1 * (scaled_weights[i] - weights[j])));
                next[i] += 1;
                if let Some((later, _)) = g.get(j + 1) {
                    top.0.0 = later.plus(&ratios[i]);
                } else {
                    waiting.push(PeekMut::pop(top).0.1);
                }
            }
            // Products that overflow a field have no monomial of g, so their sum is zero too.
            if sum.is_zero() {
                continue;
            }
            let weight = position(&monomial, &result.low) - n * positions[0];
            let divisor = &first.1 * weight;
            let c = if divisor.bits() <= 64 { sum / divisor } else { int::div_rem(&sum, &divisor)?.0 };
            bits += c.bits() as f64;
            g.push((monomial, c));
            weights.push(weight);
            if g.len() % BATCH == 0 {
                self.context.allow("this power", self.bytes(2.0 * g.len() as f64, 0.0) + bits / 8.0)?;
            }
        }
        Ok(self.collected(g.into_iter().map(|(monomial, c)| (monomial, self.reduced(c))).collect()))
    }
}
