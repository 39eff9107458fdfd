//! Any run of terms of a product.

use super::tuning::tiled_work;
use super::{Tiles, load, store, with_octets};
use crate::arch::{Cpu, Token};
use crate::error::Result;
use crate::modular::{Modulus, Word, for_word};

/// Terms of the result that are found at a time, within the first-level cache.
const RUN: usize = 1024;

/// Writes the terms of f·g from `start` on, which must all lie within it. Inputs may be unreduced.
#[inline]
pub(crate) fn window<W: Word>(modulus: Modulus, out: &mut [W], start: usize, f: &[W], g: &[W]) -> Result<()> {
    type Window<W> = fn(Cpu, Modulus, &mut [W], usize, &[W], &[W]) -> Result<()>;
    static NARROW: Window<u32> = window_on;
    static WIDE: Window<u64> = window_on;
    for_word::<Window<W>>(&NARROW, &WIDE)(Cpu::current(), modulus, out, start, f, g)
}

fn window_on<W: Word>(
    cpu: Cpu,
    modulus: Modulus,
    out: &mut [W],
    start: usize,
    f: &[W],
    g: &[W],
) -> Result<()> {
    let (long, short) = if f.len() < g.len() { (g, f) } else { (f, g) };
    let fills_lanes = out.len() >= 4 && out.len().saturating_mul(short.len()) >= tiled_work();
    let Some(tiles) = &(if fills_lanes { Tiles::on(cpu, modulus) } else { None }) else {
        by_terms(cpu, modulus, out, start, long, short);
        return Ok(());
    };
    for (start, out) in (start..).step_by(RUN).zip(out.chunks_mut(RUN)) {
        let (end, skipped) = (start + out.len(), start.saturating_sub(short.len() - 1));
        let (a, b) = (&short[..short.len().min(end)], &long[skipped..long.len().min(end)]);
        // Zeros before b bring the first term wanted to the start of an octet.
        let padding = (start - skipped).wrapping_neg() % 8;
        let lens = [out.len(), a.len(), 8 + padding + b.len() + 8].map(|len| len.div_ceil(8));
        with_octets(lens, |[sum, a_octets, b_octets]| {
            load(a_octets.as_flattened_mut(), a, modulus);
            load(&mut b_octets.as_flattened_mut()[8 + padding..], b, modulus);
            tiles.add_product(sum, (start - skipped).div_ceil(8), a_octets, b_octets);
            store(out, sum.as_flattened());
        })?;
    }
    Ok(())
}

fn by_terms<W: Word>(cpu: Cpu, modulus: Modulus, out: &mut [W], start: usize, long: &[W], short: &[W]) {
    cpu.vectorize(
        #[inline(always)]
        move || {
            for (k, c) in (start..).zip(out) {
                let (first, last) = (k.saturating_sub(long.len() - 1), k.min(short.len() - 1));
                let sum = super::convolved(0, &short[first..last + 1], &long[k - last..k + 1 - first]);
                *c = W::truncate(modulus.reduce_sum(sum));
            }
        },
    );
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::schoolbook::MOST_TILES;
    use crate::testing::Random;

    fn check(modulus: Modulus, f: &[u64], g: &[u64], start: usize, len: usize) {
        let m = modulus.get();
        let term = |k: usize| {
            let pairs = (0..f.len()).filter_map(|i| Some((f[i], *g.get(k.checked_sub(i)?)?)));
            pairs.fold(0, |sum, (x, y)| (sum + u128::from(x) * u128::from(y) % m) % m) as u64
        };
        let expected = Vec::from_iter((start..start + len).map(term));
        let narrow = |f: &[u64]| f.iter().map(|&c| u32::try_from(c).ok()).collect::<Option<Vec<_>>>();
        for cpu in Cpu::available() {
            let mut out = vec![7; len];
            window_on(cpu, modulus, &mut out, start, f, g).unwrap();
            assert_eq!(out, expected, "mod {m} on {cpu:?}");
            if let (Some(f), Some(g), Some(expected)) = (narrow(f), narrow(g), narrow(&expected))
                && m <= 1 << 32
            {
                let mut out = vec![7; len];
                window_on(cpu, modulus, &mut out, start, &f, &g).unwrap();
                assert_eq!(out, expected, "mod {m} on {cpu:?}, in 32 bits");
            }
        }
    }

    #[test]
    fn agrees_with_wide_division_at_every_width() {
        let mut random = Random::new(1);
        let widths = (0..64).flat_map(|k| [1 << k, (1 << k) + 1, u64::MAX >> k]);
        for modulus in widths.map(Modulus::new).chain([Modulus::WRAPPING]) {
            check(modulus, &random.words(21), &random.words(40), 0, 60);
            let halves = Vec::from_iter(random.words(30).iter().map(|c| c >> 32));
            check(modulus, &halves, &halves[..9], 0, 38);
            let edges =
                [0, modulus.max(), modulus.max().wrapping_add(1), u64::MAX, modulus.max() / 2].repeat(5);
            check(modulus, &edges, &edges[..24], 0, 48);
            // The fullest sum, and one tile more.
            let largest = vec![modulus.max(); 8 * (MOST_TILES + 2)];
            check(modulus, &largest, &largest, 8 * (MOST_TILES - 1), 16);
        }
    }

    #[test]
    fn finds_every_run_of_terms() {
        let mut random = Random::new(2);
        for modulus in [Modulus::new(998_244_353), Modulus::new(u64::MAX - 58)] {
            let (f, g) = (random.words(19), random.words(26));
            (0..44).for_each(|start| (1..=44 - start).for_each(|len| check(modulus, &f, &g, start, len)));
            check(modulus, &f, &random.words(2 * RUN), 3, 2 * RUN + 15);
        }
    }
}
