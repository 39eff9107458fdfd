//! Thresholds for quotients of series and polynomial algebra. Each was measured on Zen 5, by timing one call with
//! the threshold on either side of it; with AVX-512, unless it has a value for each back end. A table
//! that is named, of the `series` program in `benches/peers`, shows the effect.

/// A word-size series of at most this many terms comes from its taps, where no kernel serves.
pub(crate) const WORD_RECURRENCE_TERMS: usize = 32;

/// The same for big integers: quotients cross over at about 10, and exponentials at about 32.
pub(crate) const BIG_RECURRENCE_TERMS: usize = 16;

/// A recurrence with at most this many taps beats transforms on words (`sparse`).
pub(crate) const WORD_RECURRENCE_TAPS: usize = 16;

/// The same on big integers: from 12 for a quotient with weights of 8 bits, to over 32 for weights of ±1.
pub(crate) const BIG_RECURRENCE_TAPS: usize = 24;

/// From this many, the inverses of the indices come from products in vectors.
pub(crate) const BATCHED_INVERSES: usize = 1200;

/// The least size of the blocks in which a series is divided by a short polynomial (`sparse`).
pub(crate) const SHORT_KERNEL_BLOCK: usize = 512;

/// The most blocks in which a word-size quotient or exponential is found (`newton`).
pub(crate) const MOST_BLOCKS: usize = 6;

/// The points in a leaf of a subproduct tree mod m (`evaluate`).
pub(crate) const LEAF_POINTS: usize = 16;

/// With at most this many points or coefficients, Horner's rule beats the tree.
pub(crate) const HORNER_TERMS: usize = 80;

/// An exact value of a longer polynomial than this is found by halves.
pub(crate) const EXACT_HORNER_TERMS: usize = 32;

// Those for gcds and progressions were measured mod 998244353 and 2^255 − 19 by timing one
// call with values on either side. The `euclid` program in `benches/peers` shows their effect.

/// Quotients of up to this total degree are found one by one, on machine words or else on `BigInt`s.
pub(crate) fn euclid_degree(in_words: bool) -> usize {
    if in_words { 63 } else { 7 }
}

/// The degree from which half-gcd beats Euclid's algorithm, likewise.
pub(crate) fn half_gcd_degree(in_words: bool) -> usize {
    if in_words { 200 } else { 100 }
}

/// Terms of the quotient times those of the dividend, from which products beat long division.
pub(crate) const LONG_DIVISION_WORK: usize = 1 << 12;

/// The products of a matrix of this many terms go to different threads. Shorter ones lose by it.
pub(crate) const PARALLEL_GCD_TERMS: usize = 1 << 16;

/// With more points and coefficients than this, the chirp beats Horner's rule.
pub(crate) const CHIRP_TERMS: usize = 20;

/// From a quotient of more terms than this, a remainder comes from the modulus's inverse and not by long division.
pub(crate) const PREPARED_QUOTIENT_TERMS: usize = 8;

/// The widest window of an exponent, whose table holds 16 polynomials.
pub(crate) const MOST_WINDOW_BITS: u64 = 5;
