//! Karatsuba's product, over any coefficients that add and subtract.

use std::ops::Range;

use super::line::{Additive, cut};
use crate::error::Result;
use crate::ring::zeros;
use crate::runtime::progress::{self, Task, Work, karatsuba_work};

/// Steps from this length to twice that, which every longer product passes once, report progress.
const REPORTED_TERMS: usize = 256;

/// A full product of two non-empty operands.
type Base<'a, T> = &'a dyn Fn(&[T], &[T]) -> Result<Vec<T>>;

/// The `terms` of f·g. Operands are halved at least once, and then until the shorter has fewer
/// than `from` terms, where `base` takes over.
pub(super) fn window<R: Additive>(
    ring: &R,
    f: &[R::Element],
    g: &[R::Element],
    terms: Range<usize>,
    from: usize,
    base: Base<R::Element>,
) -> Result<Vec<R::Element>> {
    let from = from.min(f.len()).min(g.len()).max(2);
    let is_long = f.len().min(g.len()) > REPORTED_TERMS;
    let _task = Task::begin(is_long, Work::PolynomialKaratsuba, || karatsuba_work(f.len(), g.len()));
    Ok(cut(Karatsuba { ring, from, base }.mul(f, g)?, terms))
}

struct Karatsuba<'a, R: Additive> {
    ring: &'a R,
    from: usize,
    base: Base<'a, R::Element>,
}

impl<R: Additive> Karatsuba<'_, R> {
    fn mul(&self, f: &[R::Element], g: &[R::Element]) -> Result<Vec<R::Element>> {
        let (long, short) = if f.len() < g.len() { (g, f) } else { (f, g) };
        if short.len() < self.from {
            return (self.base)(long, short);
        }
        let mut h = zeros(long.len() + short.len() - 1)?;
        let half = long.len().div_ceil(2);
        if short.len() <= half {
            for (block, part) in long.chunks(short.len()).enumerate() {
                self.ring.accumulate(&mut h[block * short.len()..], &self.mul(part, short)?, false);
            }
            return Ok(h);
        }
        let ((f_low, f_high), (g_low, g_high)) = (long.split_at(half), short.split_at(half));
        let mut middle = self.mul(&self.sum(f_low, f_high), &self.sum(g_low, g_high))?;
        for (start, mut outer) in [(0, self.mul(f_low, g_low)?), (2 * half, self.mul(f_high, g_high)?)] {
            self.ring.accumulate(&mut middle, &outer, true);
            h[start..][..outer.len()].swap_with_slice(&mut outer);
        }
        self.ring.accumulate(&mut h[half..], &middle, false);
        if (REPORTED_TERMS + 1..=2 * REPORTED_TERMS).contains(&long.len()) {
            progress::advance(Work::PolynomialKaratsuba, karatsuba_work(long.len(), short.len()));
        }
        Ok(h)
    }

    fn sum(&self, low: &[R::Element], high: &[R::Element]) -> Vec<R::Element> {
        let mut sum = low.to_vec();
        self.ring.accumulate(&mut sum, high, false);
        sum
    }
}
