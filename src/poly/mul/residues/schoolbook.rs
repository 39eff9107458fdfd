//! The schoolbook product mod a word, with one reduction for each term of the result.

use std::hint::select_unpredictable;
use std::ops::Range;

use crate::arch::{Cpu, Token};
use crate::error::{Result, zeroed};
use crate::modular::{Modulus, Word};
use crate::tuning::poly::SCHOOLBOOK_LANES_WORK;

/// Terms of the result that are summed side by side.
const LANES: usize = 16;

/// The `terms` of f·g. Inputs may be unreduced.
pub(super) fn window<W: Word>(modulus: Modulus, f: &[W], g: &[W], terms: Range<usize>) -> Result<Vec<W>> {
    let (long, short) = if f.len() < g.len() { (g, f) } else { (f, g) };
    let mut h = zeroed(terms.len())?;
    let fills_lanes =
        terms.len() >= LANES / 2 && terms.len().saturating_mul(short.len()) >= SCHOOLBOOK_LANES_WORK;
    if fills_lanes && modulus.max() >> 32 == 0 && u32::try_from(short.len()).is_ok() {
        in_lanes(modulus, &mut h, long, short, terms.start)?;
    } else {
        for (k, c) in terms.zip(&mut h) {
            let (first, last) = (k.saturating_sub(long.len() - 1), k.min(short.len() - 1));
            let pairs = short[first..=last].iter().zip(long[k - last..=k - first].iter().rev());
            *c = W::truncate(modulus.dot(0, pairs.map(|(&a, &b)| [a.into(), b.into()])));
        }
    }
    Ok(h)
}

/// Writes the terms from `start` on, for m ≤ 2^32 and under 2^32 terms in `short`.
///
/// A lane keeps its sum S mod 2^64, and the sum H of the products' high halves. The low halves add
/// up to under 2^64, so they are S − H·2^32 mod 2^64, and S is known. It is under 2^96, and is
/// reduced in two steps of 32 bits.
fn in_lanes<W: Word>(modulus: Modulus, h: &mut [W], long: &[W], short: &[W], start: usize) -> Result<()> {
    let residue = |c: &W| match (*c).into() {
        c if c <= modulus.max() => c as u32,
        c => modulus.reduce(c) as u32,
    };
    let mut narrow = zeroed::<u32>(short.len() + LANES + long.len() + LANES)?;
    let (reversed, padded) = narrow.split_at_mut(short.len());
    reversed.iter_mut().zip(short.iter().rev()).for_each(|(to, c)| *to = residue(c));
    padded[LANES..].iter_mut().zip(long).for_each(|(to, c)| *to = residue(c));

    // Barrett's quotient falls short by at most 1, so `rest` is under 2m.
    let m = modulus.max() + 1;
    let reciprocal = u64::MAX / m;
    let reduce = |x: u64| {
        let rest = x - x.carrying_mul(reciprocal, 0).1 * m;
        select_unpredictable(rest < m, rest, rest.wrapping_sub(m))
    };

    for (k, block) in (start..).step_by(LANES).zip(h.chunks_mut(LANES)) {
        let (first, last) = (k.saturating_sub(long.len() - 1), (k + LANES - 1).min(short.len() - 1));
        let factors = &reversed[short.len() - 1 - last..short.len() - first];
        let (sums, highs) = Cpu::current().vectorize(
            #[inline(always)]
            || lane_sums(factors, &padded[k + LANES - last..]),
        );
        for ((c, sum), high) in block.iter_mut().zip(sums).zip(highs) {
            let top = high + (sum.wrapping_sub(high << 32) >> 32);
            *c = W::truncate(reduce(reduce(top) << 32 | sum & 0xffff_ffff));
        }
    }
    Ok(())
}

/// For each lane l, the sums S and H of factors[i]·terms[i + l].
#[inline(always)]
fn lane_sums(factors: &[u32], terms: &[u32]) -> ([u64; LANES], [u64; LANES]) {
    let (mut sums, mut highs) = ([0u64; LANES], [0u64; LANES]);
    for (&factor, run) in factors.iter().zip(terms.array_windows::<LANES>()) {
        for lane in 0..LANES {
            let product = u64::from(factor) * u64::from(run[lane]);
            sums[lane] = sums[lane].wrapping_add(product);
            highs[lane] = highs[lane].wrapping_add(product >> 32);
        }
    }
    (sums, highs)
}
