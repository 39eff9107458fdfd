//! Thresholds for polynomial products. Each was measured on Zen 5, by timing one product with the
//! threshold on either side of it; with AVX-512, unless it has a value for each back end. A table
//! that is named, of the `poly` program in `benches/peers`, shows the effect.

use std::ops::Range;

use super::for_back_end;
use crate::arch::Backend;

fn is_portable() -> bool {
    matches!(Backend::current(), Ok(Backend::Portable))
}

/// The pairs of terms whose product falls among `terms`.
#[inline]
pub(crate) fn pairs(f_len: usize, g_len: usize, terms: &Range<usize>) -> f64 {
    let triangle = |side: usize| side as f64 * (side as f64 + 1.0) / 2.0;
    let below =
        |k: usize| triangle(k) - triangle(k.saturating_sub(f_len)) - triangle(k.saturating_sub(g_len));
    below(terms.end) - below(terms.start)
}

/// What a product by transforms costs mod a word, counted in the pairs of terms that the schoolbook
/// product takes in the same time (table `word-selector`).
#[derive(Clone, Copy)]
pub(crate) struct WordCosts {
    start: u32,
    each_term: u32,
}

impl WordCosts {
    /// For the modulus whose largest residue is `max`.
    #[inline]
    pub(crate) fn of(max: u64) -> Self {
        // A modulus with these roots of unity is most likely a prime that needs no CRT.
        let has_roots = max.trailing_zeros() >= 8;
        let [start, each_term] = *for_back_end(match max {
            ..0x4000_0000 if has_roots => &[[1000, 50], [2700, 20], [5500, 26]],
            ..0x4000_0000 => &[[3000, 135], [5000, 58], [7000, 90]],
            0x4000_0000..=0xffff_ffff if has_roots => &[[1000, 25], [2500, 30], [4700, 42]],
            0x4000_0000..=0xffff_ffff => &[[2000, 85], [3500, 45], [7000, 92]],
            ..0x4_0000_0000_0000 if has_roots => &[[600, 22], [500, 4], [4700, 42]],
            // Two primes carry these.
            0x1_0000_0000..0x1000_0000_0000 => &[[1000, 55], [800, 10], [7000, 105]],
            0x1000_0000_0000..0x10_0000_0000_0000 => &[[2000, 95], [600, 14], [35_000, 155]],
            u64::MAX => &[[2000, 95], [3000, 105], [28_000, 165]],
            _ => &[[2000, 92], [900, 17], [2500, 60]],
        });
        Self { start, each_term }
    }

    /// Whether transforms are the quicker way to some `terms` of a product.
    #[inline]
    pub(crate) fn favour_transforms(self, f_len: usize, g_len: usize, terms: &Range<usize>) -> bool {
        // The schoolbook product computes only the terms wanted, and transforms all that cannot wrap.
        let transformed = terms.end.max(f_len + g_len - 1 - terms.start);
        f_len.saturating_mul(g_len) > self.start as usize
            && pairs(f_len, g_len, terms)
                > f64::from(self.start) + f64::from(self.each_term) * transformed as f64
    }

    /// Whether kept transforms of `period` terms beat schoolbook products of so many `pairs`.
    pub(crate) fn favour_shared_transforms(self, period: usize, pairs: usize) -> bool {
        let cost = self.start as usize + (self.each_term as usize).saturating_mul(period.next_power_of_two());
        // One transform of the three is saved, and the plan.
        pairs > cost / 5 * 3
    }

    /// The most terms of a series that its recurrence finds quicker than Newton's method (`series short`).
    /// This formula and the next are fitted to the crossovers of thirteen pairs of modulus and back end.
    pub(crate) fn recurrence_terms(self) -> usize {
        (8 * self.start.isqrt() + 5 * self.each_term).min(1800) as usize
    }

    /// The most terms of a kernel for which that holds however long the series (`series sparse`).
    pub(crate) fn recurrence_kernel(self) -> usize {
        (3 * self.start.isqrt() / 2 + 3 * self.each_term) as usize
    }
}

/// Pairs of terms from which the schoolbook product mod a word is quicker in vector lanes.
#[inline]
pub(crate) fn tiled_work() -> usize {
    *for_back_end(&[150, 60, 50])
}

/// Terms of a result up to which sorting out the shape of a product would show in its time.
pub(crate) const UNPLANNED_TERMS: usize = 512;

/// Terms from which Karatsuba, which is taken only by name, beats the schoolbook product mod a word.
pub(crate) const KARATSUBA_WORD_TERMS: usize = 512;

/// Terms from which Karatsuba beats the schoolbook product on `BigInt`s.
pub(crate) const KARATSUBA_INTEGER_TERMS: usize = 8;

/// Terms of one limb from which Karatsuba beats the schoolbook product on `i64`s.
pub(crate) const KARATSUBA_INT64_TERMS: usize = 256;

/// Terms from which transforms beat the schoolbook product in `width` limbs (table `word-selector`).
pub(crate) fn signed_transform_terms(width: usize) -> usize {
    let terms = [64, 24, 12, 6][width - 1];
    if is_portable() { 2 * terms } else { terms }
}

/// Whether the schoolbook product of `BigInt`s that fit a word is quickest, when the result takes
/// `width` limbs (table `short`).
#[inline]
pub(crate) fn favours_word_integers(f_len: usize, g_len: usize, width: usize) -> bool {
    let pairs_per_term = for_back_end(&[[40, 120, 60], [125, 52, 30], [220, 45, 26]])[width - 1];
    f_len.saturating_mul(g_len) <= (f_len + g_len).saturating_mul(pairs_per_term)
}

/// Pairs of terms from which that product, in one limb, is quicker in vector lanes.
pub(crate) const WORD_INTEGER_TILED_WORK: usize = 60;

/// Several primes beat Kronecker substitution from so many terms in the shorter operand,
pub(crate) const MULTIPRIME_TERMS: usize = 8;

/// and so many pairs of terms (table `integer-selector`).
pub(crate) const MULTIPRIME_WORK: usize = 1500;

/// The most uneven lengths at which a kept transform beats cutting the longer operand into blocks.
pub(crate) const PREPARED_LENGTH_RATIO: usize = 16;

/// Limbs of a packed operand from which a kept or wrapping transform beats a whole integer product.
pub(crate) const PLANNED_KRONECKER_LIMBS: usize = 200;

/// Limbs from which a packed polynomial is worth a reused buffer (table `integers`).
pub(crate) const KEPT_BUFFER_LIMBS: usize = 1 << 12;

/// Bits of coefficients that make unpacking or reducing them worth a thread.
pub(crate) const PARALLEL_TASK_BITS: u64 = 1 << 20;

/// About how many nanoseconds a product of integers of so many limbs takes.
fn limb_product_cost(x: f64, y: f64) -> f64 {
    let (long, short) = (x.max(y), x.min(y));
    long * (0.4 * short).min(4.0 * short.sqrt().sqrt()).min(30.0)
}

/// About how many nanoseconds it takes to multiply two `BigInt`s and add the result to a third.
pub(crate) fn term_product_cost(a_bits: u64, b_bits: u64) -> f64 {
    let (x, y) = (a_bits.div_ceil(64) as f64, b_bits.div_ceil(64) as f64);
    let allocation = if a_bits + b_bits < 64 { 0.0 } else { 20.0 };
    30.0 + allocation + x + y + limb_product_cost(x, y)
}

/// About how many nanoseconds a dense product takes, with `width` bits for each coefficient.
pub(crate) fn dense_product_cost(f_len: usize, g_len: usize, width: u64) -> f64 {
    let (m, n, limbs) = (f_len as f64, g_len as f64, width as f64 / 64.0);
    300.0 + (m + n) * (25.0 + 3.0 * limbs) + limb_product_cost(m * limbs, n * limbs)
}
