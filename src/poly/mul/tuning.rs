//! Thresholds for polynomial products. Each was measured on Zen 5, by timing one product with the
//! threshold on either side of it; with AVX-512, unless it has a value for each back end. A table
//! that is named, of the `poly` program in `benches/peers`, shows the effect.

use crate::arch::{Backend, for_back_end};

fn is_portable() -> bool {
    matches!(Backend::current(), Ok(Backend::Portable))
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

/// Pairs of terms, for each term of the operands and the result, up to which sums of products of short `BigInt`s
/// beat packing them (program `shapes`).
pub(crate) const COLUMN_PAIRS: f64 = 3.0;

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
