//! Thresholds for polynomial gcds and progressions, measured mod 998244353 and 2^255 − 19 by timing one
//! call with values on either side. The `euclid` program in `benches/peers` shows their effect.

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
