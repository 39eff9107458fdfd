//! Thresholds for polynomial products. Tables are those of the `poly` program
//! in `benches/peers`, on Zen 4; a threshold that names none is an estimate.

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
            ..0x4000_0000 if has_roots => &[[3000, 30], [8000, 30], [8000, 20]],
            ..=0xffff_ffff => &[[8000, 100], [15000, 100], [15000, 60]],
            ..0x4_0000_0000_0000 if has_roots => &[[1000, 20], [1000, 8], [4000, 20]],
            u64::MAX => &[[3000, 100], [8000, 80], [8000, 50]],
            _ => &[[3000, 60], [2000, 25], [3000, 20]],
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
    pub(crate) fn recurrence_terms(self) -> usize {
        (self.start as usize * 8).isqrt() + self.each_term as usize * 8
    }

    /// The most terms of a kernel for which that holds however long the series (`series sparse`).
    pub(crate) fn recurrence_kernel(self) -> usize {
        self.each_term as usize * 3
    }
}

/// Pairs of terms from which the schoolbook product mod a word is quicker in vector lanes.
pub(crate) const TILED_WORK: usize = 40;

/// Terms from which Karatsuba, which is taken only by name, beats the schoolbook product mod a word.
pub(crate) const KARATSUBA_WORD_TERMS: usize = 256;

/// Terms from which Karatsuba beats the schoolbook product on `BigInt`s.
pub(crate) const KARATSUBA_INTEGER_TERMS: usize = 8;

/// Terms of one limb from which Karatsuba beats the schoolbook product on `i64`s.
pub(crate) const KARATSUBA_INT64_TERMS: usize = 128;

/// Terms from which transforms beat the schoolbook product in `width` limbs (table `word-selector`).
pub(crate) fn signed_transform_terms(width: usize) -> usize {
    let terms = [64, 16, 10, 6][width - 1];
    if is_portable() { 2 * terms } else { terms }
}

/// The most terms of `BigInt`s that fit a word for which the schoolbook product is quickest, when
/// the result takes `width` limbs (table `short`).
#[inline]
pub(crate) fn word_integer_terms(width: usize) -> usize {
    [160, 80, 60][width - 1]
}

/// Pairs of terms from which that product, in one limb, is quicker in vector lanes.
pub(crate) const WORD_INTEGER_TILED_WORK: usize = 200;

/// Several primes beat Kronecker substitution from so many terms in the shorter operand,
pub(crate) const MULTIPRIME_TERMS: usize = 8;

/// and so many pairs of terms (table `integer-selector`).
pub(crate) const MULTIPRIME_WORK: usize = 800;

/// The most uneven lengths at which a kept transform beats cutting the longer operand into blocks.
pub(crate) const PREPARED_LENGTH_RATIO: usize = 8;

/// Limbs of a packed operand from which a kept or wrapping transform beats a whole integer product.
pub(crate) const PLANNED_KRONECKER_LIMBS: usize = 128;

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
