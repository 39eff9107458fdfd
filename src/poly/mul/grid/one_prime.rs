//! A scheme's product mod one prime.
//!
//! Both tricks weigh the entry at (i, j, …) by u^i·v^j·… before the core product, and undo that after.
//!
//! A negacyclic axis of length n becomes cyclic under a weight ψ with ψ^n = −1.
//!
//! Graded axes lie unpadded in the line, so a term that passes the end of one carries into the next.
//! Their weights are chosen so that each carry leaves a factor t. The product is then a polynomial in
//! t, whose constant term holds just the terms with no carry: the truncated product. Its degree is
//! under the number of grades, so that many values of t give the constant term by interpolation. They
//! are the powers of one value, so each set of weights is the last times the first.

use super::axis::{Axis, Role};
use super::scheme::{Core, Scheme};
use super::tuning::PARALLEL_POINTS;
use crate::error::{Result, reserved, zeroed};
use crate::modular::{Modulus, Word, roots};
use crate::multiprime::{self, WordPlan};
use crate::ntt::Plan;
use crate::poly::pointwise::Pointwise;
use crate::runtime::parallel;

/// The product of two work arrays of residues, or the square of one. The scheme suits the prime.
pub(super) fn multiply<W: Word>(
    mut f: Vec<W>,
    mut g: Option<Vec<W>>,
    prime: Modulus,
    scheme: &Scheme,
) -> Result<Vec<W>> {
    let (core, pointwise) = (Planned::new(prime, scheme)?, Pointwise::new(prime));
    let weigh = |f: &mut [W], g: &mut Option<Vec<W>>, weights: &[W]| {
        pointwise.mul(f, weights);
        g.iter_mut().for_each(|g| pointwise.mul(g, weights));
    };
    // The ratio of the weights that the result carries, along each axis.
    let mut carried = vec![1; scheme.axes.len()];
    if scheme.is_twisted() {
        let root = roots::root_of_unity(scheme.order, prime.max() + 1)?;
        for (ratio, axis) in carried.iter_mut().zip(&scheme.axes) {
            if axis.role == Role::Transformed && axis.product.flips(1) {
                *ratio = prime.pow(root, scheme.order / (2 * axis.room() as u64));
            }
        }
        weigh(&mut f, &mut g, &weights(prime, scheme, &carried)?);
    }

    let grades = scheme.grades();
    let mut h = if grades == 1 {
        core.consume(f, g)?
    } else {
        let (t, ratios) = grading(prime, scheme);
        let (weights, mut h) = (weights(prime, scheme, &ratios)?, zeroed(scheme.len)?);
        for (grade, coefficient) in lagrange_at_zero(prime, t, grades).into_iter().enumerate() {
            // Horner's rule brings every grade to the weights of the last.
            if grade > 0 {
                weigh(&mut f, &mut g, &weights);
                pointwise.mul(&mut h, &weights);
            }
            pointwise.add_multiple(&mut h, &core.product(&f, g.as_deref())?, coefficient);
        }
        for (carried, ratio) in carried.iter_mut().zip(ratios) {
            *carried = prime.mul(*carried, prime.pow(ratio, grades as u64 - 1));
        }
        h
    };
    if carried.iter().any(|&ratio| ratio != 1) {
        carried.iter_mut().for_each(|ratio| *ratio = inverse(prime, *ratio));
        pointwise.mul(&mut h, &weights(prime, scheme, &carried)?);
    }
    Ok(h)
}

fn inverse(prime: Modulus, unit: u64) -> u64 {
    prime.inverse(unit).expect("a unit")
}

/// A value of t with enough distinct powers, and the ratio of the weights along each axis.
///
/// A carry from an axis of length n and ratio u into one of ratio v leaves the factor u^n/v, so each
/// ratio follows from the one before. If the line of N entries wraps, its top axis carries into a
/// ratio of 1. Scaling the first ratio by c scales that last factor by c^N, so t is an N-th power.
fn grading(prime: Modulus, scheme: &Scheme) -> (u64, Vec<u64>) {
    let graded = || scheme.axes.iter().enumerate().rev().filter(|(_, axis)| axis.role == Role::Graded);
    let cells = graded().map(|(_, axis)| axis.room() as u64).product();
    let power = |base| prime.pow(base, scheme.wrapping_line.map_or(1, |_| cells));
    let has_order = |t| (1..scheme.grades() as u64).all(|exponent| prime.pow(t, exponent) != 1);
    let base = (2..).find(|&base| has_order(power(base))).expect("a primitive root will do");

    // The ratios that follow from the first, and the one that an axis above the top would get.
    let chain = |first: u64, t: u64| {
        let (mut ratios, mut ratio, over_t) = (vec![1; scheme.axes.len()], first, inverse(prime, t));
        for (index, axis) in graded() {
            (ratios[index], ratio) = (ratio, prime.mul(prime.pow(ratio, axis.room() as u64), over_t));
        }
        (ratios, ratio)
    };
    // A line that wraps needs that last ratio to be 1. It is first^N · t^(−E) for some E, and t is base^N, so
    // first = base^E will do. The same chain, run from 1 with base in place of t, yields base^(−E).
    let first = if scheme.wrapping_line.is_some() { inverse(prime, chain(1, base).1) } else { 1 };
    (power(base), chain(first, power(base)).0)
}

/// The c_j with p(0) = Σ c_j·p(t^j), for every polynomial p of `count` terms.
fn lagrange_at_zero(prime: Modulus, t: u64, count: usize) -> Vec<u64> {
    let points = Vec::from_iter((0..count as u64).map(|exponent| prime.pow(t, exponent)));
    let coefficient = |&own: &u64| {
        let others = points.iter().filter(|&&other| other != own);
        let (above, below) = others.fold((1, 1), |(above, below), &other| {
            (prime.mul(above, other), prime.mul(below, prime.sub(other, own)))
        });
        prime.mul(above, inverse(prime, below))
    };
    points.iter().map(coefficient).collect()
}

/// Π ratio^index at each entry of a work array, and zero where the line is only rounded up.
fn weights<W: Word>(prime: Modulus, scheme: &Scheme, ratios: &[u64]) -> Result<Vec<W>> {
    let mut axes: Vec<(&Axis, &u64)> = scheme.axes.iter().zip(ratios).collect();
    axes.sort_by_key(|(axis, _)| axis.step);
    let (mut table, mut filled, pointwise) = (zeroed(scheme.len)?, 1, Pointwise::new(prime));
    table[0] = W::from(1);
    for (axis, &ratio) in axes {
        let mut rows = 1;
        while rows < axis.room() {
            let (more, (known, rest)) = (rows.min(axis.room() - rows), table.split_at_mut(rows * axis.step));
            let len = (more - 1) * axis.step + filled;
            pointwise.add_multiple(&mut rest[..len], &known[..len], prime.pow(ratio, rows as u64));
            rows += more;
        }
        filled += (rows - 1) * axis.step;
    }
    Ok(table)
}

/// A [`Core`] with its tables.
enum Planned<W: Word> {
    Truncated(Modulus),
    Cyclic(WordPlan),
    Transform(Plan<W>),
}

impl<W: Word> Planned<W> {
    fn new(prime: Modulus, scheme: &Scheme) -> Result<Self> {
        Ok(match &scheme.core {
            Core::Truncated => Self::Truncated(prime),
            Core::Cyclic => Self::Cyclic(WordPlan::cyclic(prime, scheme.len, 1)?),
            Core::Transform(shape) => {
                let builder = Plan::builder(shape, W::truncate(prime.max() + 1));
                Self::Transform(
                    if scheme.len.is_power_of_two() { builder.bit_reversed() } else { builder }.build()?,
                )
            }
        })
    }

    /// f·g, or f² for no g.
    fn product(&self, f: &[W], g: Option<&[W]>) -> Result<Vec<W>> {
        if let Self::Transform(_) = self {
            return self.consume(copy(f)?, g.map(copy).transpose()?);
        }
        let mut h = zeroed(f.len())?;
        match (self, g) {
            (Self::Cyclic(plan), Some(g)) => plan.mul(&mut h, 0, f, &plan.transform(g)?)?,
            (Self::Cyclic(plan), None) => plan.transform(f).and_then(|f| plan.dot(&mut h, 0, &[(&f, &f)]))?,
            (Self::Truncated(prime), _) => multiprime::mul_mod(&mut h, f, g.unwrap_or(f), *prime)?,
            (Self::Transform(_), _) => unreachable!("it works in place"),
        }
        Ok(h)
    }

    /// The same, in the operands' own memory if that can be.
    fn consume(&self, mut f: Vec<W>, g: Option<Vec<W>>) -> Result<Vec<W>> {
        let Self::Transform(plan) = self else { return self.product(&f, g.as_deref()) };
        let g = match g {
            Some(mut g) => {
                let (first, second) = parallel::join(
                    f.len() >= PARALLEL_POINTS,
                    || plan.forward(&mut f),
                    || plan.forward(&mut g),
                );
                first.and(second).map(|()| g)?
            }
            None => plan.forward(&mut f).and_then(|()| copy(&f))?,
        };
        plan.mul_pointwise(&mut f, &g)?;
        plan.inverse(&mut f)?;
        Ok(f)
    }
}

fn copy<W: Word>(data: &[W]) -> Result<Vec<W>> {
    let mut copy = reserved(data.len())?;
    copy.extend_from_slice(data);
    Ok(copy)
}
