//! Terms mod m: one after another, or a far one in about the square root of the number of steps.

use std::ops::Range;

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};

use super::polynomial::Polynomial;
use super::steps::Steps;
use super::tuning::TABLE_LEN;
use crate::count::residues::budget::{MAX_STEPS, product_steps};
use crate::count::residues::samples::sampled_blocks;
use crate::count::tuning::PRODUCTS_PER_SAMPLE;
use crate::error::{Error, Result, collect};
use crate::int;
use crate::poly::{Algebra, Numerators, if_units, inverses_of};
use crate::ring::{Modulo, coprime, exact_quotient};
use crate::runtime::progress::checkpoint;

/// The values of `f` at some steps, by its differences.
fn values<R: Numerators>(f: &Polynomial, range: Range<u64>, ring: &R) -> Vec<R::Element> {
    let points = (range.start..).take(f.degree() + 1);
    let mut differences = Vec::from_iter(points.map(|step| ring.big_element(&f.at(step.into()))));
    for order in 1..differences.len() {
        for k in (order..differences.len()).rev() {
            differences[k] = ring.sub(&differences[k], &differences[k - 1]);
        }
    }
    let next = |_| {
        let value = differences[0].clone();
        (1..differences.len())
            .for_each(|k| differences[k - 1] = ring.add(&differences[k - 1], &differences[k]));
        value
    };
    range.map(next).collect()
}

/// The range in pieces that fit the cache. Each is a checkpoint.
fn pieces(range: Range<u64>) -> impl Iterator<Item = Range<u64>> {
    let end = range.end;
    range
        .step_by(TABLE_LEN as usize)
        .map(move |start| start..end.min(start + TABLE_LEN))
        .inspect(|_| checkpoint())
}

/// The place of each weight that is not zero, and its values.
fn weight_tables<R: Numerators>(
    steps: &Steps,
    range: &Range<u64>,
    ring: &R,
) -> Vec<(usize, Vec<R::Element>)> {
    let weights = steps.weights.iter().enumerate().filter(|(_, weight)| !weight.is_zero());
    weights.map(|(place, weight)| (place, values(weight, range.clone(), ring))).collect()
}

/// The vector before step 0, with the denominator 1.
pub(super) fn start<R: Numerators>(steps: &Steps, ring: &R) -> Result<Vec<R::Element>> {
    let inverse = ring.div(&ring.one(), &ring.big_element(&steps.start[steps.order()]))?;
    Ok(steps.start.iter().map(|entry| ring.mul(&ring.big_element(entry), &inverse)).collect())
}

/// The terms of some steps, from a `vector` with the denominator 1, which moves on past them.
pub(super) fn terms<R: Numerators>(
    steps: &Steps,
    vector: &mut [R::Element],
    range: Range<u64>,
    ring: &R,
) -> Result<Vec<R::Element>> {
    let order = steps.order();
    let mut terms = Vec::from_iter(vector[..order].iter().rev().cloned());
    for piece in pieces(range) {
        let leads = values(&steps.lead, piece.clone(), ring);
        let inverses = inverses_of(ring, leads.len(), |i| leads[i].clone())?;
        let tables = weight_tables(steps, &piece, ring);
        for (i, inverse) in inverses.iter().enumerate() {
            let entry =
                |place: usize| if place == order { &vector[order] } else { &terms[terms.len() - 1 - place] };
            let sum = ring.dot(ring.zero(), tables.iter().map(|(place, table)| [&table[i], entry(*place)]));
            terms.push(ring.mul(&sum, inverse));
        }
    }
    vector[..order].iter_mut().zip(terms.iter().rev()).for_each(|(entry, term)| entry.clone_from(term));
    terms.drain(..order);
    Ok(terms)
}

/// Whether the first `count` steps divide only by units.
pub(super) fn has_units<R: Numerators>(steps: &Steps, count: u64, ring: &R) -> bool {
    let is_unit = |piece| {
        let product =
            values(&steps.lead, piece, ring).iter().fold(ring.one(), |all, lead| ring.mul(&all, lead));
        ring.div(&ring.one(), &product).is_ok()
    };
    start(steps, ring).is_ok() && pieces(0..if steps.lead.degree() == 0 { 1 } else { count }).all(is_unit)
}

/// What `count` steps cost mod `modulus`: singly, and in sampled blocks.
fn costs(steps: &Steps, count: u64, modulus: &BigInt) -> [f64; 2] {
    let order = steps.order() as f64;
    let additions = steps.polynomials().map(|f| f.terms().len()).sum::<usize>() as f64;
    let samples = (count as f64 * steps.degree().max(1) as f64).sqrt();
    let per_sample = PRODUCTS_PER_SAMPLE as f64 * (order * order + 1.0) + 2.0 * order.powi(3);
    [count as f64 * (order + additions / 2.0), samples * per_sample].map(|cost| cost * product_steps(modulus))
}

/// Takes each of the `vectors` through the first `count` steps, and says whether that cost under `limit`.
fn advance<R: Algebra + Numerators>(
    steps: &Steps,
    vectors: &mut [Vec<R::Element>],
    count: u64,
    limit: f64,
    ring: &R,
) -> Result<bool> {
    let order = steps.order();
    let size = order + 1;
    let [singly, sampled] = costs(steps, count, &ring.characteristic());
    let singly = singly * vectors.len() as f64;
    let mut done = 0;
    if sampled < singly.min(limit) {
        let points = 0..steps.degree().max(1) as u64 + 1;
        let entry = |place| steps.entry(place / size, place % size).map(|f| values(f, points.clone(), ring));
        let matrix = Vec::from_iter((0..size * size).map(|place| entry(place).unwrap_or_default()));
        // The samples cannot be moved if the modulus has a small prime factor.
        if let Some((blocks, covered)) =
            if_units(sampled_blocks(matrix, count, ring, &|m| paired(&m, size, ring)))?
        {
            for block in 0..blocks[size * size - 1].len() {
                for vector in vectors.iter_mut() {
                    let times_vector = |row: &[Vec<R::Element>]| {
                        let pairs =
                            row.iter().zip(&*vector).filter_map(|(entry, x)| Some([entry.get(block)?, x]));
                        ring.dot(ring.zero(), pairs)
                    };
                    *vector = blocks.chunks(size).map(times_vector).collect();
                }
            }
            done = covered;
        }
    }
    if done == 0 && singly > limit {
        return Ok(false);
    }
    for piece in pieces(done..count) {
        let tables = weight_tables(steps, &piece, ring);
        let leads = values(&steps.lead, piece, ring);
        for vector in vectors.iter_mut() {
            for (i, lead) in leads.iter().enumerate() {
                let sum =
                    ring.dot(ring.zero(), tables.iter().map(|(place, table)| [&table[i], &vector[*place]]));
                (1..order).rev().for_each(|place| vector[place] = ring.mul(&vector[place - 1], lead));
                vector[order] = ring.mul(&vector[order], lead);
                vector[0] = sum;
            }
        }
        // A denominator of zero stays so, and then no numerator is of use.
        if vectors.iter().all(|vector| ring.is_zero(&vector[order])) {
            break;
        }
    }
    Ok(true)
}

/// The numerator and the denominator of the term that the last of `count` steps finds, if that costs under `limit`.
fn fraction<R: Algebra + Numerators>(
    steps: &Steps,
    mut count: u64,
    limit: f64,
    ring: &R,
) -> Result<Option<[BigInt; 2]>> {
    let size = steps.order() + 1;
    let mut vector = [Vec::from_iter(steps.start.iter().map(|entry| ring.big_element(entry)))];
    // The matrices repeat after m steps, so the product over one period is raised to a power.
    let is_worthwhile =
        |&period: &u64| count / period > size as u64 && count / 64 > (size as u64).saturating_pow(3);
    if let Some(period) = ring.characteristic().to_u64().filter(is_worthwhile) {
        let unit = |column| Vec::from_iter((0..size).map(|row| ring.element((row == column).into())));
        let mut columns = Vec::from_iter((0..size).map(unit));
        if !advance(steps, &mut columns, period, limit, ring)? {
            return Ok(None);
        }
        let rounds = count / period;
        for bit in 0..=rounds.ilog2() {
            checkpoint();
            let apply = |x: &Vec<R::Element>| {
                let entry =
                    |row| ring.dot(ring.zero(), columns.iter().zip(x).map(|(column, x)| [&column[row], x]));
                Vec::from_iter((0..size).map(entry))
            };
            if rounds >> bit & 1 == 1 {
                vector[0] = apply(&vector[0]);
            }
            columns = columns.iter().map(apply).collect();
        }
        count %= period;
    }
    let is_done = advance(steps, &mut vector, count, limit, ring)?;
    Ok(is_done.then(|| [0, size - 1].map(|place| R::integer(&vector[0][place]))))
}

/// M(2x + 1)·M(2x) at each x, from the samples of each entry of M. An entry that is zero has none.
fn paired<R: Numerators>(matrix: &[Vec<R::Element>], size: usize, ring: &R) -> Result<Vec<Vec<R::Element>>> {
    let entry = |place: usize| {
        let pairs = (0..size).map(|k| [&matrix[place / size * size + k], &matrix[k * size + place % size]]);
        let pairs = Vec::from_iter(pairs.filter(|[a, b]| !a.is_empty() && !b.is_empty()));
        let len = pairs.first().map_or(0, |[a, _]| a.len() / 2);
        collect(
            len,
            (0..).map(|x| ring.dot(ring.zero(), pairs.iter().map(|[a, b]| [&a[2 * x + 1], &b[2 * x]]))),
        )
    };
    (0..size * size).map(entry).collect()
}

/// The residue of the term that the last of `count` steps finds, unless it costs more than `limit`.
///
/// The term is N/D for the product D of the leading coefficients. Both are found mod M = m^e, for e up to
/// `most_power`. Let g = gcd(D, M). If m·g divides M, then g has less of each prime of m than M has, and so just as
/// much as D. Hence D/g is a unit mod m, and both it and N/g are known mod m.
pub(super) fn term(
    steps: &Steps,
    count: u64,
    modulus: &BigInt,
    most_power: u64,
    limit: f64,
) -> Result<Option<BigInt>> {
    let limit = limit.min(MAX_STEPS);
    let mut exponent = 1;
    while exponent <= most_power && exponent.saturating_mul(modulus.bits()) <= (1 << 20).max(modulus.bits()) {
        let power = int::pow(modulus, exponent)?;
        let found = match power.to_u64() {
            Some(word) => fraction(steps, count, limit, &Modulo::new(word)?),
            None => fraction(steps, count, limit, &Modulo::new(power.clone())?),
        };
        let Some([above, below]) = found? else { break };
        let shared = int::gcd(&below, &power);
        if shared.is_one() || int::div_rem(&power, &int::mul(modulus, &shared))?.1.is_zero() {
            let (above, rest) = int::div_rem(&above, &shared)?;
            if !rest.is_zero() {
                let value = int::gcd(&coprime(&rest, &shared).1, modulus);
                return Err(Error::NotInvertible { value, modulus: Some(modulus.clone()) });
            }
            let inverse = int::inverse_mod(&exact_quotient(&below, &shared), modulus)?;
            return Ok(Some(int::div_mod_floor(&int::mul(&above, &inverse), modulus)?.1));
        }
        // Each root of the leading coefficient comes round once in m steps.
        let rounds = modulus.to_u64().map_or(0, |m| count / m.saturating_sub(1).max(1));
        exponent = (2 * exponent).max(rounds.saturating_add(2).saturating_mul(steps.lead.degree() as u64));
    }
    Ok(None)
}

/// What `count` steps cost at least, if that alone is past the limit.
pub(super) fn least_steps(steps: &Steps, count: u64, modulus: &BigInt) -> Option<f64> {
    let [singly, sampled] = costs(steps, count, modulus);
    Some(singly.min(sampled)).filter(|&least| least > MAX_STEPS)
}
