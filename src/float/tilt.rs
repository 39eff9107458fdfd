//! Encloses the entries of a convolution from few bits, however wide the range of the exponents.
//!
//! Multiplying the term j of both operands by r^j multiplies the term k of their product by r^k. The
//! right r makes any stretch of a falling tail the largest part of the product, where the top bits of
//! the operands decide it. The stretches and their r come from the Newton polygon of the product: the
//! concave hull of its exponents, whose edges are those of the operands' hulls in order of slope.

use std::cmp::Ordering;
use std::ops::Range;

use num_bigint::BigInt;

use super::ball::Ball;
use super::dyadic::Dyadic;
use super::flat::Flat;
use super::precision::Precision;
use super::samples::View;
use crate::error::Result;
use crate::poly;
use crate::ring::{Integers, zeros};

/// Stands in a part of the result until its rounding is known.
pub(super) const UNDECIDED: f64 = f64::NAN;

/// Over one stretch, the polygon rises at most this many bits above its chord.
const SAG: f64 = 48.0;

/// Where nothing cancels, about one entry in 2^this is too near a tie to be decided.
const GUARD_BITS: u64 = 20;

/// The further bits of a power of r. They cover the rounding of 2^32 successive products.
const POWER_GUARD_BITS: u64 = 48;

/// An exponent, and the height of the polygon there in bits.
type Vertex = (usize, f64);

fn slope(from: Vertex, to: Vertex) -> f64 {
    (to.1 - from.1) / (to.0 - from.0).max(1) as f64
}

fn summand_bits(flat: &Flat) -> i64 {
    flat.operand_len(0).min(flat.operand_len(1)).next_power_of_two().ilog2().into()
}

/// The bits of each operand that decide nearly all entries, unless they cancel.
pub(super) fn first_width(flat: &Flat) -> u64 {
    SAG as u64 + u64::from(f64::MANTISSA_DIGITS) + GUARD_BITS + summand_bits(flat) as u64
}

/// Replaces each undecided part that `width` bits of the operands decide, given the `signs` that are known.
pub(super) fn decide(
    flat: &Flat,
    a: &View,
    b: &View,
    signs: &[Option<Ordering>],
    width: u64,
    parts: &mut [f64],
) -> Result<()> {
    for (part, _) in parts.iter_mut().zip(signs).filter(|(_, sign)| **sign == Some(Ordering::Equal)) {
        *part = 0.0;
    }
    // What each term of the full product is added to, and whether it is subtracted instead.
    let mut targets: Vec<Option<(usize, bool)>> = zeros(flat.len())?;
    flat.for_each(|exponent, index, subtract| {
        targets[exponent] = parts[index].is_nan().then_some((index, subtract))
    });
    let operands = [Operand::new(flat, 0, a), Operand::new(flat, 1, b)];
    let polygon = sum_of_hulls(operands.each_ref().map(Operand::hull));

    // Outside the polygon every term is zero.
    let mut balls: Vec<Ball> = zeros(parts.len())?;
    for (stretch, slope, height) in stretches(&polygon) {
        let mut wanted = stretch.filter(|&exponent| targets[exponent].is_some());
        let Some(first) = wanted.next() else { continue };
        let stretch = first..wanted.next_back().unwrap_or(first) + 1;
        // An entry that underflows needs only its sign.
        let ceiling = height.ceil() as i64 + summand_bits(flat);
        let is_lost = ceiling < Precision::F64.lowest_unit() - i64::from(u64::BITS)
            && targets[stretch.clone()].iter().flatten().all(|&(index, _)| signs[index].is_some());
        let mut add = |exponent: usize, ball| {
            if let Some((index, subtract)) = targets[exponent] {
                balls[index] = balls[index].plus(ball, subtract);
            }
        };
        match is_lost {
            true => stretch.for_each(|exponent| add(exponent, Ball::around(&Dyadic::ZERO, ceiling))),
            false => enclose(&operands, stretch, slope, width, &mut add)?,
        }
    }
    for ((part, ball), sign) in parts.iter_mut().zip(balls).zip(signs).filter(|((part, _), _)| part.is_nan())
    {
        *part = match (ball.ends(), sign) {
            ([0.0, 0.0], Some(sign)) => 0f64.copysign(f64::from(*sign as i8)),
            // An end that is exactly zero rounds to +0, and so does an exact zero within.
            ([low, high], _) if low.to_bits() == high.to_bits() => low,
            _ => UNDECIDED,
        };
    }
    Ok(())
}

struct Operand<'a> {
    flat: &'a Flat,
    side: usize,
    view: &'a View<'a>,
    /// Each coefficient is below 2^this, which is −∞ for zero.
    tops: Vec<f64>,
}

/// The coefficients from `start` on, times r^(j − start), in units of 2^unit. Each is within 2 of the
/// true one, none of which is above 2^width, and those that were left out are below 1.
struct Tilted {
    start: usize,
    mantissas: Vec<BigInt>,
    unit: i64,
}

impl<'a> Operand<'a> {
    fn new(flat: &'a Flat, side: usize, view: &'a View<'a>) -> Self {
        let top = |exponent| {
            flat.coefficient(side, view, exponent).top().map_or(f64::NEG_INFINITY, |top| top as f64)
        };
        Self { flat, side, view, tops: (0..flat.operand_len(side)).map(top).collect() }
    }

    fn hull(&self) -> Vec<Vertex> {
        let mut hull: Vec<Vertex> = Vec::new();
        for point in self.tops.iter().copied().enumerate().filter(|(_, top)| top.is_finite()) {
            while let [.., before, last] = hull[..]
                && slope(before, last) <= slope(last, point)
            {
                hull.pop();
            }
            hull.push(point);
        }
        hull
    }

    /// `ratio` is 2^−slope to 50 bits, so the tilted heights are right to far less than their spare bit.
    fn tilted(&self, slope: f64, ratio: &Dyadic, width: u64) -> Tilted {
        let height = |exponent: usize| self.tops[exponent] - slope * exponent as f64;
        let peak = (0..self.tops.len()).map(height).fold(f64::NEG_INFINITY, f64::max);
        let mut kept = (0..self.tops.len()).filter(|&exponent| height(exponent) >= peak - width as f64);
        let start = kept.next().expect("the operand is not zero");
        let unit = (peak + slope * start as f64).ceil() as i64 + 1 - width as i64;
        let (bits, mut power) = (width + POWER_GUARD_BITS, Dyadic::Small(1, 0));
        let mantissas = (start..=kept.next_back().unwrap_or(start)).map(|exponent| {
            let mantissa = self
                .flat
                .coefficient(self.side, self.view, exponent)
                .leading(bits)
                .times(&power)
                .in_units(unit);
            power = cut(&power.times(ratio), bits);
            mantissa
        });
        Tilted { start, mantissas: mantissas.collect(), unit }
    }
}

/// The top `bits` bits.
fn cut(x: &Dyadic, bits: u64) -> Dyadic {
    let unit = x.top().unwrap_or(0) - bits as i64;
    Dyadic::Big(x.in_units(unit), unit)
}

/// The hull of a product, which no term of it lies above.
fn sum_of_hulls([a, b]: [Vec<Vertex>; 2]) -> Vec<Vertex> {
    let (mut polygon, mut i, mut j) = (Vec::new(), 0, 0);
    while i < a.len() && j < b.len() {
        polygon.push((a[i].0 + b[j].0, a[i].1 + b[j].1));
        let next = |hull: &[Vertex], at: usize| {
            hull.get(at + 1).map_or(f64::NEG_INFINITY, |&to| slope(hull[at], to))
        };
        if next(&a, i) >= next(&b, j) { i += 1 } else { j += 1 }
    }
    polygon
}

/// Ranges of exponents that cover the polygon, each with the slope of its chord and its greatest height.
fn stretches(polygon: &[Vertex]) -> Vec<(Range<usize>, f64, f64)> {
    let (mut stretches, mut rest) = (Vec::new(), polygon);
    while let Some(&first) = rest.first() {
        let is_flat = |&last: &usize| {
            let chord = slope(first, rest[last]);
            rest[..last].iter().all(|&(at, height)| height - first.1 - chord * (at - first.0) as f64 <= SAG)
        };
        let last = (2..rest.len()).take_while(is_flat).last().unwrap_or(1).min(rest.len() - 1);
        let is_final = last + 1 == rest.len();
        let height = rest[..=last].iter().map(|vertex| vertex.1).fold(first.1, f64::max);
        stretches.push((first.0..rest[last].0 + usize::from(is_final), slope(first, rest[last]), height));
        rest = if is_final { &[] } else { &rest[last..] };
    }
    stretches
}

/// Gives `add` a ball around each term of the full product in `stretch`.
fn enclose(
    operands: &[Operand; 2],
    stretch: Range<usize>,
    slope: f64,
    width: u64,
    add: &mut impl FnMut(usize, Ball),
) -> Result<()> {
    let whole = (-slope).floor();
    let ratio = Dyadic::of_float((-slope - whole).exp2()).times(&Dyadic::Small(1, whole as i64));
    let [a, b] = operands.each_ref().map(|operand| operand.tilted(slope, &ratio, width));
    let origin = a.start + b.start;
    let first = origin.clamp(stretch.start, stretch.end);
    (stretch.start..first).for_each(|exponent| add(exponent, Ball::EVERYTHING));
    if first == stretch.end {
        return Ok(());
    }
    let sums = poly::mul_middle(&a.mantissas, &b.mantissas, first - origin..stretch.end - origin, &Integers)?;

    // Each term is off by at most 2·2^width for each factor, and by the square of 2. Doubling the
    // sum of those covers that square, and the rounding of the powers of 1/r, which is 2^−14 of it.
    let (unit, bits) = (a.unit + b.unit, width + POWER_GUARD_BITS);
    let distance = unit + width as i64 + 3 + summand_bits(operands[0].flat);
    let inverse = Dyadic::Small(1, -ratio.exponent()).over(&ratio.in_units(ratio.exponent()), bits);
    let mut power = (0..usize::BITS).rev().fold(Dyadic::Small(1, 0), |power, bit| {
        let square = power.times(&power);
        cut(&if (first - origin) >> bit & 1 == 1 { square.times(&inverse) } else { square }, bits)
    });
    for (exponent, sum) in (first..).zip(sums) {
        add(
            exponent,
            Ball::around(&Dyadic::Big(sum, unit).times(&power), distance + power.top().unwrap_or(0)),
        );
        power = cut(&power.times(&inverse), bits);
    }
    Ok(())
}
