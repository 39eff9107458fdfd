//! Arithmetic on arrays of residues, entry by entry.

use super::mul::grid::tuning::PARALLEL_POINTS;
use crate::arch::StandardFloats;
use crate::arch::{Cpu, Token};
use crate::modular::{Modulus, Word, inverse_mod_word};
use crate::runtime::parallel;

/// Doubles carry residues of up to this many bits.
const DOUBLE_BITS: u32 = 50;

/// From this many terms, a sum of products of 32-bit residues is quicker in vector lanes.
const LANE_DOT_TERMS: usize = 32;

/// Operations mod any m. The second array may be the shorter, and results are reduced.
///
/// Entries are reduced too, except that for m < 2^50 those of the second array need only be under 2^50.
#[derive(Clone, Copy)]
pub(super) struct Pointwise(Modulus);

impl Pointwise {
    pub(super) fn new(modulus: Modulus) -> Self {
        Self(modulus)
    }

    /// Reduces entries of any size.
    pub(super) fn reduce<W: Word>(self, a: &mut [W]) {
        let largest = Cpu::current().vectorize(
            #[inline(always)]
            || a.iter().fold(W::default(), |largest, &c| largest.max(c)),
        );
        if largest.into() > self.0.max() {
            a.iter_mut().for_each(|c| *c = W::truncate(self.0.reduce((*c).into())));
        }
    }

    /// a ← −a.
    pub(super) fn negate<W: Word>(self, a: &mut [W]) {
        Cpu::current().vectorize(
            #[inline(always)]
            move || a.iter_mut().for_each(|c| *c = W::truncate(self.0.neg((*c).into()))),
        );
    }

    /// a ← a ± b.
    pub(super) fn accumulate<W: Word>(self, a: &mut [W], b: &[W], subtract: bool) {
        debug_assert!(a.iter().chain(b).all(|&c| c.into() <= self.0.max()));
        Cpu::current().vectorize(
            #[inline(always)]
            move || {
                // m − b is the complement of b, plus m + 1.
                let [flip, offset] = if subtract { [0, 0] } else { [u64::MAX, self.0.max().wrapping_add(2)] };
                for (a, &b) in a.iter_mut().zip(b) {
                    *a = W::truncate(self.0.sub((*a).into(), (b.into() ^ flip).wrapping_add(offset)));
                }
            },
        );
    }

    /// Multiplies each of at most m entries by its index.
    pub(super) fn mul_indices<W: Word>(self, a: &mut [W]) {
        const RUN: usize = 128;
        let mut indices = [W::default(); RUN];
        for (start, run) in (0..).step_by(RUN).zip(a.chunks_mut(RUN)) {
            indices
                .iter_mut()
                .zip(start..start + run.len() as u64)
                .for_each(|(slot, k)| *slot = W::truncate(k));
            self.mul(run, &indices);
        }
    }

    /// Inverts a power of two of entries if all are units, at three products each, in as much `room`.
    pub(super) fn invert<W: Word>(self, a: &mut [W], room: &mut [W]) -> Option<()> {
        if let [only] = a {
            *only = W::truncate(self.0.inverse((*only).into())?);
            return Some(());
        }
        let (low, high) = a.split_at_mut(a.len() / 2);
        let (products, room) = room.split_at_mut(low.len());
        products.copy_from_slice(low);
        self.mul(products, high);
        self.invert(products, room)?;
        low.swap_with_slice(high);
        self.mul(low, products);
        self.mul(high, products);
        Some(())
    }

    /// Whether products are taken in vectors. Only the vector back ends are sure to have a fused multiply-add.
    pub(super) fn has_lanes(self) -> bool {
        !matches!(Cpu::current(), Cpu::Portable(_)) && self.0.max() >> DOUBLE_BITS == 0
    }

    /// a ← a·b.
    pub(super) fn mul<W: Word>(self, a: &mut [W], b: &[W]) {
        let m = self.0;
        self.zip(
            a,
            b,
            || move |a, b| m.mul(a, b),
            #[inline(always)]
            |doubles, a, b| doubles.mul(a, b),
        );
    }

    /// a ← a + t·b.
    pub(super) fn add_multiple<W: Word>(self, a: &mut [W], b: &[W], t: u64) {
        let (m, real_t) = (self.0, t as f64);
        self.zip(
            a,
            b,
            || {
                let t = Multiplier::new(m, t);
                move |a, b| m.add(a, t.mul(b))
            },
            #[inline(always)]
            move |doubles, a, b| doubles.add(a, doubles.mul(real_t, b)),
        );
    }

    /// a ← s·a + t·b.
    pub(super) fn combine<W: Word>(self, a: &mut [W], s: u64, b: &[W], t: u64) {
        let (m, real_s, real_t) = (self.0, s as f64, t as f64);
        self.zip(
            a,
            b,
            || {
                let [s, t] = [s, t].map(|factor| Multiplier::new(m, factor));
                move |a, b| m.add(s.mul(a), t.mul(b))
            },
            #[inline(always)]
            move |doubles, a, b| doubles.add(doubles.mul(real_s, a), doubles.mul(real_t, b)),
        );
    }

    /// a ← s·a + (t + u·x)·b, to as many terms as a has. All are reduced, and b has at most one term fewer.
    pub(super) fn combine_shifted<W: Word>(self, a: &mut [W], b: &[W], factors: [u64; 3]) {
        let m = self.0;
        if m.max() >> 30 == 0 {
            // Shoup's fractions are each short by under 2^−32, and the terms are under 2^30. So the quotient
            // is short by under 7/4, and the remainder is under 2m.
            let fractions = factors.map(|factor| (m.fraction(factor) >> 32) as u32);
            let factors = factors.map(|factor| factor as u32);
            let modulus = m.max() as u32 + 1;
            let dot = |x: [u32; 3], y: [u64; 3]| {
                (0..3).map(|i| u64::from(x[i]) * (y[i] & 0xffff_ffff)).sum::<u64>()
            };
            return map_neighbours(
                a,
                b,
                #[inline(always)]
                move |terms| {
                    let rest = dot(factors, terms) - (dot(fractions, terms) >> 32) * u64::from(modulus);
                    debug_assert!(rest < 2 * u64::from(modulus));
                    (rest as u32).min((rest as u32).wrapping_sub(modulus)).into()
                },
            );
        }
        if m.max() % 2 == 1 {
            return map_neighbours(a, b, |terms| m.dot(0, (0..3).map(|i| [factors[i], terms[i]])));
        }
        // Montgomery's reduction of the whole sum. A product plus a word is under m·2^64, so each high word is reduced.
        let [s, t, u] = factors.map(|factor| m.reduce_pair(factor, 0));
        let inverse = inverse_mod_word(m.max() + 1);
        map_neighbours(
            a,
            b,
            #[inline(always)]
            move |[x, y, z]| {
                let (low, first) = x.carrying_mul(s, 0);
                let (low, second) = y.carrying_mul(t, low);
                let (low, third) = z.carrying_mul(u, low);
                let (_, multiple) = low.wrapping_mul(inverse).carrying_mul(m.max() + 1, 0);
                m.sub(m.add(m.add(first, second), third), multiple)
            },
        );
    }

    /// Σ a·b, for any a and at most 2^31 reduced b.
    #[inline]
    pub(super) fn dot<W: Word>(self, a: &[W], b: &[W]) -> u64 {
        let pairs = || a.iter().zip(b).map(|(&a, &b)| [a.into(), b.into()]);
        if a.len() >= LANE_DOT_TERMS && self.0.max() >> 32 == 0 {
            let [lows, highs, all] = Cpu::current().vectorize(
                #[inline(always)]
                || {
                    pairs().fold([0; 3], |[lows, highs, all], [a, b]: [u64; 2]| {
                        let product = (a & 0xffff_ffff) * (b & 0xffff_ffff);
                        [lows + (product & 0xffff_ffff), highs + (product >> 32), all | a]
                    })
                },
            );
            if all >> 32 == 0 {
                return self.0.dot(lows, [[highs, 1 << 32]].into_iter());
            }
        }
        self.0.dot(0, pairs())
    }

    fn zip<W: Word, F: Fn(u64, u64) -> u64>(
        self,
        a: &mut [W],
        b: &[W],
        prepare_words: impl Fn() -> F + Sync,
        in_doubles: impl Fn(Doubles, f64, f64) -> f64 + Sync + Copy,
    ) {
        let cpu = Cpu::current();
        let part = |(a, b): (&mut [W], &[W])| {
            if !self.has_lanes() {
                let in_words = prepare_words();
                return a
                    .iter_mut()
                    .zip(b)
                    .for_each(|(a, &b)| *a = W::truncate(in_words((*a).into(), b.into())));
            }
            let _floats = StandardFloats::enter();
            let modulus = (self.0.max() + 1) as f64;
            let doubles = Doubles { modulus, reciprocal: modulus.recip() };
            cpu.vectorize(
                #[inline(always)]
                move || {
                    for (a, &b) in a.iter_mut().zip(b) {
                        *a = W::truncate(to_word(in_doubles(
                            doubles,
                            to_double((*a).into()),
                            to_double(b.into()),
                        )));
                    }
                },
            );
        };
        if a.len() <= PARALLEL_POINTS {
            return part((a, b));
        }
        parallel::for_each(true, a.chunks_mut(PARALLEL_POINTS).zip(b.chunks(PARALLEL_POINTS)), part);
    }
}

/// a_k ← `map`(a_k, b_k, b_(k − 1)), where b has at most one term fewer than a, and missing terms are zero.
#[inline(always)]
fn map_neighbours<W: Word>(a: &mut [W], b: &[W], map: impl Fn([u64; 3]) -> u64) {
    let Some((first, a)) = a.split_first_mut() else { return };
    let term = |k: usize| b.get(k).map_or(0, |&c| c.into());
    *first = W::truncate(map([(*first).into(), term(0), 0]));
    if let Some(last) = a.get_mut(b.len().wrapping_sub(1)) {
        *last = W::truncate(map([(*last).into(), 0, term(b.len() - 1)]));
    }
    Cpu::current().vectorize(
        #[inline(always)]
        move || {
            for ((a, &same), &before) in a.iter_mut().zip(b.get(1..).unwrap_or_default()).zip(b) {
                *a = W::truncate(map([(*a).into(), same.into(), before.into()]));
            }
        },
    );
}

/// A constant factor t, in Montgomery's form if the modulus is odd.
#[derive(Clone, Copy)]
enum Multiplier {
    Plain(Modulus, u64),
    /// t·2^64 mod m, and that over m mod 2^64.
    Montgomery(Modulus, [u64; 2]),
}

impl Multiplier {
    #[inline]
    fn new(m: Modulus, t: u64) -> Self {
        if m.max() % 2 == 1 {
            return Self::Plain(m, t);
        }
        let scaled = m.reduce_pair(t, 0);
        Self::Montgomery(m, [scaled, scaled.wrapping_mul(inverse_mod_word(m.max() + 1))])
    }

    /// Montgomery's two products have the same low word, and both high words are under m.
    #[inline(always)]
    fn mul(self, x: u64) -> u64 {
        match self {
            Self::Plain(m, t) => m.mul(t, x),
            Self::Montgomery(m, [scaled, quotient]) => {
                m.sub(x.carrying_mul(scaled, 0).1, x.wrapping_mul(quotient).carrying_mul(m.max() + 1, 0).1)
            }
        }
    }
}

/// From 2^52 to 2^53, the doubles are the integers, and their low bits count them.
const INTEGERS: f64 = (1u64 << 52) as f64;

#[inline(always)]
fn to_double(word: u64) -> f64 {
    debug_assert!(word >> DOUBLE_BITS == 0);
    f64::from_bits(word | INTEGERS.to_bits()) - INTEGERS
}

#[inline(always)]
fn to_word(double: f64) -> u64 {
    (double + INTEGERS).to_bits() ^ INTEGERS.to_bits()
}

#[derive(Clone, Copy)]
struct Doubles {
    modulus: f64,
    reciprocal: f64,
}

impl Doubles {
    /// a·b in [0, m), for a < m ≤ 2^50 and b < 2^50.
    ///
    /// The true quotient is under 2^50, so the errors in the product and the reciprocal move it by at
    /// most about 1/4, and rounding it by 1/2: the remainder lies in (−m, m). The product's own
    /// error is an integer under 2^47, so every step to the remainder is exact.
    #[inline(always)]
    fn mul(self, a: f64, b: f64) -> f64 {
        let product = a * b;
        let quotient = product.mul_add(self.reciprocal, INTEGERS) - INTEGERS;
        self.lifted(quotient.mul_add(-self.modulus, product) + a.mul_add(b, -product))
    }

    #[inline(always)]
    fn add(self, a: f64, b: f64) -> f64 {
        self.lifted(a + b - self.modulus)
    }

    /// From [−m, m) to [0, m).
    #[inline(always)]
    fn lifted(self, a: f64) -> f64 {
        debug_assert!((-self.modulus..self.modulus).contains(&a));
        a + if a < 0.0 { self.modulus } else { 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    #[test]
    fn agrees_with_wide_division_at_the_extremes() {
        let mut random = Random::new(3);
        for m in (1..=64).flat_map(|bits| [u64::MAX >> (64 - bits), 1 << (bits - 1), (1 << (bits - 1)) + 1]) {
            let values = [0, m - 1, m / 2, m.saturating_sub(2), random.below(m), random.below(m)];
            let mut others = values.to_vec();
            others.extend((m >> DOUBLE_BITS == 0).then_some((1 << DOUBLE_BITS) - 1));
            let (a, b): (Vec<u64>, Vec<u64>) = others.iter().flat_map(|&b| values.map(|a| (a, b))).unzip();
            let times = |x: u64, y: u64| u128::from(x) * u128::from(y) % u128::from(m);
            let (pointwise, [.., s, t]) = (Pointwise::new(Modulus::new(m)), values);
            let [mut product, mut sum, mut combination] = [(); 3].map(|()| a.clone());
            pointwise.mul(&mut product, &b);
            pointwise.add_multiple(&mut sum, &b, m - 1);
            pointwise.combine(&mut combination, s, &b, t);
            let reduced = Vec::from_iter(b.iter().map(|b| b % m));
            let mut shifted = a.clone();
            pointwise.combine_shifted(&mut shifted, &reduced[..a.len() - 1], [m - 1, s, m - 1]);
            let term = |k: usize| reduced[..a.len() - 1].get(k).copied().unwrap_or(0);
            let mut dot = 0;
            for (k, &a) in a.iter().enumerate() {
                let expected = times(m - 1, a) + times(s, term(k)) + times(m - 1, term(k.wrapping_sub(1)));
                assert_eq!(u128::from(shifted[k]), expected % u128::from(m));
                dot += times(a, b[k]);
            }
            assert_eq!(u128::from(pointwise.dot(&b, &a)), dot % u128::from(m));
            for (i, (&a, &b)) in a.iter().zip(&b).enumerate() {
                let expected = [times(a, b), u128::from(a) + times(m - 1, b), times(s, a) + times(t, b)];
                assert_eq!(
                    [product[i], sum[i], combination[i]],
                    expected.map(|x| (x % u128::from(m)) as u64)
                );
            }
        }
    }
}
