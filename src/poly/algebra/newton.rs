//! Interpolation at a few points, by Newton's divided differences.

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::{Dense, Numerators, View, inverses_of};
use crate::error::Result;
use crate::ring::{Integers, Ring, coprime};

/// The polynomial with these `values` at whole `points`. Over the integers it fails unless every divided difference
/// is whole, which is so if the result is.
pub(super) fn interpolate<'r, R: Numerators>(
    points: &View<R>,
    mut values: Dense<'r, R>,
    has_fractions: bool,
) -> Result<Dense<'r, R>> {
    let ring = values.ring;
    let points = &*points.terms;
    let n = values.len();
    let gap = |k: usize, order: usize| ring.sub(&points[k], &points[k - order]);
    let steps = || (1..n).flat_map(|order| (order..n).rev().map(move |k| (k, order)));
    if has_fractions {
        // Each divided difference is a sum of values, each over some of the gaps between its point and the others.
        let mut common = BigInt::one();
        for (k, point) in points.iter().enumerate() {
            let others = points[..k].iter().chain(&points[k + 1..]);
            let gaps = others.fold(ring.one(), |product, other| ring.mul(&product, &ring.sub(point, other)));
            ring.reciprocal(&gaps)?;
            common = Integers.mul(&common, &coprime(&common, &R::integer(&gaps)).1.abs());
        }
        values = values.expanded(&common);
    }
    let terms = &mut values.terms;
    let gaps = Vec::from_iter(steps().map(|(k, order)| gap(k, order)));
    let inverses =
        if R::EXACT { Vec::new() } else { inverses_of(ring, gaps.len(), |step| gaps[step].clone())? };
    for (step, (k, _)) in steps().enumerate() {
        let (lower, upper) = terms.split_at_mut(k);
        let term = &mut upper[0];
        ring.sub_assign(term, &lower[k - 1]);
        *term = if R::EXACT { ring.div(term, &gaps[step])? } else { ring.mul(term, &inverses[step]) };
    }
    for (start, point) in points[..n - 1].iter().enumerate().rev() {
        let root = ring.neg(point);
        for k in start..n - 1 {
            terms[k] = ring.dot(std::mem::take(&mut terms[k]), [[&root, &terms[k + 1]]].into_iter());
        }
    }
    Ok(values)
}
