//! Quotients, exponentials and square roots of series, in which each term follows from all before it.
//!
//! Given [`Tiles`], only the first octet is found term by term. What the earlier octets contribute
//! to each later one is a column of a product, and a product or two of single octets then solves for it.
//! Operands are reduced, and have no more terms than the result.

use super::tuning::tiled_terms;
use super::{Octet, Tiles, convolved, store, with_octets};
use crate::arch::{Cpu, Token};
use crate::error::{Result, zeroed};
use crate::modular::{Modulus, WideSum, Word};

/// f/g mod x^n, where g starts with 1.
pub(crate) fn quotient<W: Word>(modulus: Modulus, f: &[W], g: &[W], n: usize) -> Result<Vec<W>> {
    let (mut terms, octets) = (zeroed(n)?, |terms: &[W]| terms.len().div_ceil(8));
    with_octets(
        [n.div_ceil(8), octets(f) + 2, octets(g) + 2, octets(g) + 3],
        |[y, source, kernel, room]| {
            fill(&mut source[1..], f, |c| c);
            fill(&mut kernel[1..], g, |c| modulus.neg(c));
            store(&mut terms, find_quotient(modulus, [y, source, kernel, room], n));
        },
    )?;
    Ok(terms)
}

/// The y mod x^n that starts with 1 and has θy = f·y, given the inverses of the n indices.
pub(crate) fn exponential<W: Word>(modulus: Modulus, f: &[W], inverses: &[W]) -> Result<Vec<W>> {
    solve(inverses.len(), f.len(), |y, kernel| {
        // Each term takes the place of the inverse of its index.
        fill(y, inverses, |c| c);
        fill(&mut kernel[1..], f, |c| c);
        find_exponential(modulus, y, kernel, inverses.len());
    })
}

/// √f mod x^n, where both start with 1 and the modulus is odd.
pub(crate) fn square_root<W: Word>(modulus: Modulus, f: &[W], n: usize) -> Result<Vec<W>> {
    solve(n, n, |y, room| {
        fill(y, f, |c| c);
        find_square_root(modulus, y, room, n);
    })
}

/// The `n` terms that `job` leaves in its first list. The second has room for a kernel between two
/// octets of zeros.
fn solve<W: Word>(
    n: usize,
    kernel_len: usize,
    job: impl FnOnce(&mut [Octet], &mut [Octet]),
) -> Result<Vec<W>> {
    let mut terms = zeroed(n)?;
    with_octets([n.div_ceil(8), kernel_len.div_ceil(8) + 2], |[y, kernel]| {
        job(y, kernel);
        store(&mut terms, y.as_flattened());
    })?;
    Ok(terms)
}

fn fill<W: Word>(out: &mut [Octet], terms: &[W], change: impl Fn(u64) -> u64) {
    out.as_flattened_mut().iter_mut().zip(terms).for_each(|(slot, &c)| *slot = change(c.into()));
}

/// The y with y = source + kernel·y, ignoring the kernel's constant term of −1. Both stand between
/// octets of zeros.
fn find_quotient(modulus: Modulus, [y, source, kernel, room]: [&mut [Octet]; 4], n: usize) -> &[u64] {
    let Some(tiles) = &tiles_for(modulus, n) else {
        y.iter_mut().zip(&source[1..]).for_each(|(slot, octet)| *slot = *octet);
        quotient_by_terms(modulus, &mut y.as_flattened_mut()[..n], kernel[1..].as_flattened());
        return y.as_flattened();
    };
    // Times the solver, the divisor is 1 mod x^8, so each octet waits for only one sum.
    let solver = &geometric_sum(modulus, &kernel[1])[1..];
    let [reached, kept] = [&source, &kernel].map(|factor| y.len().min(factor.len() - 1));
    tiles.add_product(&mut y[..reached], 0, solver, source);
    tiles.add_product(&mut room[2..=kept], 1, solver, kernel);
    for column in 1..y.len() {
        let (done, rest) = y.split_at_mut(column);
        tiles.add_product(&mut rest[..1], column, done, room);
    }
    y.as_flattened()
}

fn find_exponential(modulus: Modulus, y: &mut [Octet], kernel: &[Octet], n: usize) {
    let tiles = tiles_for(modulus, n);
    let first = &mut y.as_flattened_mut()[..if tiles.is_some() { 8 } else { n }];
    first[0] = 1;
    by_terms(
        first,
        #[inline(always)]
        |earlier, inverse| {
            modulus.mul(modulus.reduce_sum(next_term(0, earlier, kernel[1..].as_flattened())), inverse)
        },
    );
    let Some(tiles) = &tiles else { return };
    let (first, reciprocal) = ([[0; 8], y[0]], geometric_sum(modulus, &y[0].map(|c| modulus.neg(c))));
    // Variation of constants: an octet b has θb − kernel·b = known, so θ(b/y) = known/y.
    for column in 1..y.len() {
        let (done, rest) = y.split_at_mut(column);
        let inverses = std::mem::take(&mut rest[0]);
        tiles.add_product(&mut rest[..1], column, done, kernel);
        tiles.multiply(&mut rest[0], &reciprocal);
        rest[0].iter_mut().zip(inverses).for_each(|(c, inverse)| *c = modulus.mul(*c, inverse));
        tiles.multiply(&mut rest[0], &first);
    }
}

/// With √f = 1 − 2u, the equation is u = (1 − f)/4 + u².
fn find_square_root(modulus: Modulus, y: &mut [Octet], u: &mut [Octet], n: usize) {
    let half = |c: u64| (c >> 1) + (c & 1) * (modulus.max() / 2 + 1);
    y.as_flattened_mut().iter_mut().for_each(|c| *c = half(half(modulus.neg(*c))));
    let tiles = tiles_for(modulus, n);
    let first = &mut u[1..].as_flattened_mut()[..if tiles.is_some() { 8 } else { n }];
    first[1..].iter_mut().zip(&y.as_flattened()[1..]).for_each(|(slot, &c)| *slot = c);
    by_terms(
        first,
        #[inline(always)]
        |earlier, source| {
            let (k, inner) = (earlier.len(), &earlier[1..]);
            let pairs = convolved(0, &inner[..(k - 1) / 2], &inner[k / 2..]).doubled();
            let middle = if k % 2 == 0 { earlier[k / 2] } else { 0 };
            modulus.reduce_sum(pairs.add_product(middle, middle).add_product(source, 1))
        },
    );
    if let Some(tiles) = &tiles {
        let solver = geometric_sum(modulus, &u[1].map(|c| modulus.add(c, c)));
        for column in 1..y.len() {
            tiles.add_product(&mut y[column..=column], column, &u[1..=column], u);
            tiles.multiply(&mut y[column], &solver);
            u[column + 1] = y[column];
        }
    }
    let pairs = y.as_flattened_mut().iter_mut().zip(u[1..].as_flattened());
    pairs.for_each(|(c, &u)| *c = modulus.neg(modulus.add(u, u)));
    y[0][0] = 1;
}

fn tiles_for(modulus: Modulus, n: usize) -> Option<Tiles> {
    if n >= tiled_terms() { Tiles::on(Cpu::current(), modulus) } else { None }
}

/// 1/(1 − kernel) mod x^8 after an octet of zeros, ignoring the kernel's constant term.
fn geometric_sum(modulus: Modulus, kernel: &Octet) -> [Octet; 2] {
    let mut sum = [[0; 8], [1, 0, 0, 0, 0, 0, 0, 0]];
    quotient_by_terms(modulus, &mut sum[1], kernel);
    sum
}

#[inline(never)]
fn quotient_by_terms(modulus: Modulus, y: &mut [u64], kernel: &[u64]) {
    by_terms(
        y,
        #[inline(always)]
        |earlier, source| modulus.reduce_sum(next_term(source, earlier, kernel)),
    );
}

/// `source` plus what the `earlier` terms times `kernel` contribute to the next term.
#[inline(always)]
fn next_term(source: u64, earlier: &[u64], kernel: &[u64]) -> WideSum {
    let reach = earlier.len().min(kernel.len() - 1);
    convolved(source, &earlier[earlier.len() - reach..], &kernel[1..reach + 1])
}

/// Replaces each term but the first with what `step` makes of those before it, and of itself.
#[inline(always)]
fn by_terms(y: &mut [u64], step: impl Fn(&[u64], u64) -> u64) {
    Cpu::current().vectorize(
        #[inline(always)]
        move || {
            for k in 1..y.len() {
                y[k] = step(&y[..k], y[k]);
            }
        },
    );
}
