//! Thresholds for polynomial products. Tables are those of the `poly` program
//! in `benches/peers`, on Zen 4; a threshold that names none is an estimate.

use crate::arch::Backend;

fn is_portable() -> bool {
    matches!(Backend::current(), Ok(Backend::Portable))
}

/// Where each algorithm takes over in products mod a word (table `word-selector`).
pub(crate) struct WordThresholds {
    /// Terms of the shorter operand from which Karatsuba beats the schoolbook product.
    pub(crate) karatsuba: usize,
    /// Transforms win with at least this many terms in the shorter operand,
    pub(crate) transform_terms: usize,
    /// and this many pairs of terms.
    pub(crate) transform_work: usize,
}

impl WordThresholds {
    /// For the modulus whose largest residue is `max`.
    pub(crate) fn of(max: u64) -> Self {
        // A modulus with these roots of unity is most likely a prime that needs no CRT.
        let has_roots = max.trailing_zeros() >= 8;
        let (karatsuba, terms, work) = match max >> 32 {
            0 if has_roots => (384, 4, 900),
            0 => (384, 24, 1600),
            _ if has_roots => (128, 3, 400),
            _ => (128, 6, 900),
        };
        let (transform_terms, transform_work) = match is_portable() {
            true if has_roots => (24, 1200),
            true => (64, 8000),
            false => (terms, work),
        };
        Self { karatsuba, transform_terms, transform_work }
    }
}

/// Pairs of terms from which the schoolbook product mod a small word is quicker in vector lanes.
pub(crate) const SCHOOLBOOK_LANES_WORK: usize = 160;

/// Terms from which Karatsuba beats the schoolbook product on `BigInt`s.
pub(crate) const KARATSUBA_INTEGER_TERMS: usize = 8;

/// Terms of one limb from which Karatsuba beats the schoolbook product on `i64`s.
pub(crate) const KARATSUBA_INT64_TERMS: usize = 128;

/// Terms from which transforms beat the schoolbook product in `width` limbs (table `word-selector`).
pub(crate) fn signed_transform_terms(width: usize) -> usize {
    let terms = [64, 16, 10, 6][width - 1];
    if is_portable() { 2 * terms } else { terms }
}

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
