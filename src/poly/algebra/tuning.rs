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

// Those from here to the gcds were set with the `shapes` program in `benches/peers`, on AVX2.

/// An exact value of a longer polynomial than this is found by halves,
pub(crate) const EXACT_HORNER_TERMS: usize = 8;

/// or than this, at a whole point that fits a word.
pub(crate) const WORD_HORNER_TERMS: usize = 128;

/// A value mod m of a longer polynomial than this comes from blocks that share their powers,
pub(crate) const PLAIN_HORNER_TERMS: usize = 7;

/// or than this, for several points of one word.
pub(crate) const STEPPED_HORNER_TERMS: usize = 24;

/// Terms times points, up to which threads gain nothing.
pub(crate) const UNSHARED_WORK: usize = 1 << 14;

/// The most terms that Horner's rule shifts quickest: exact ones, words, or large residues.
pub(crate) fn horner_shift_terms(is_exact: bool, in_words: bool) -> usize {
    match (is_exact, in_words) {
        (true, _) => 320,
        (_, true) => 36,
        _ => 16,
    }
}

/// The most points through which divided differences interpolate quickest.
pub(crate) fn newton_points(is_exact: bool) -> usize {
    if is_exact { 24 } else { 8 }
}

/// The most terms into which it substitutes quickest.
pub(crate) const HORNER_COMPOSITION_TERMS: usize = 6;

/// The most terms in a power for which choosing a method would show in the time.
pub(crate) const SHORT_POWER_TERMS: usize = 32;

/// The total degree of the factors in a leaf of a product of polynomials on words.
pub(crate) const LEAF_DEGREE: usize = 32;

/// The most terms in a fraction whose far coefficient is found with no products of polynomials.
pub(crate) const SHORT_HALVING_TERMS: usize = 17;

/// The most terms of a quotient that long division finds quickest. On `BigInt`s a divisor as short will do too.
pub(crate) fn long_division_terms(in_words: bool) -> usize {
    if in_words { 24 } else { 100 }
}

/// The same over the integers.
pub(crate) const WHOLE_DIVISION_TERMS: usize = 16;

/// The same where every number fits a word.
pub(crate) const WORD_DIVISION_TERMS: usize = 48;

/// The most terms of a rational quotient that are found by scaling the dividend until they are whole.
pub(crate) const PSEUDO_DIVISION_TERMS: usize = 16;

/// The most products in each term of a remainder for which the terms are summed one by one.
pub(crate) const COLUMN_TERMS: usize = 10;

/// An exact quotient of series with fewer terms takes the divisor's inverse, however large that is.
pub(crate) const UNSAMPLED_QUOTIENT_TERMS: usize = 256;

/// The highest degree of a modulus whose remainders come from a table.
pub(crate) const TABLED_DEGREE: usize = 24;

// Those for gcds and progressions were measured mod 998244353 and 2^255 − 19 by timing one
// call with values on either side. The `euclid` program in `benches/peers` shows their effect.

/// Quotients of up to this total degree are found one by one, given the largest residue if that is a word.
pub(crate) fn euclid_degree(largest: Option<u64>) -> usize {
    match largest {
        Some(..0x4000_0000) => 255,
        Some(_) => 63,
        None => 31,
    }
}

/// The degree from which half-gcd beats Euclid's algorithm, likewise, and with cofactors or without.
pub(crate) fn half_gcd_degree(largest: Option<u64>, has_cofactors: bool) -> usize {
    let degrees = match largest {
        Some(..0x4000_0000) => [2000, 700],
        Some(_) => [700, 250],
        None => [400, 150],
    };
    degrees[usize::from(has_cofactors)]
}

/// From this many terms, exact results are lifted from primes of 30 bits, whose steps run in vector lanes.
pub(crate) const NARROW_PRIME_TERMS: usize = 100;

/// The most terms in two wide polynomials whose gcd is found with no primes.
pub(crate) const PRIMITIVE_EUCLID_TERMS: usize = 5;

/// With more primes than this, and numbers of more limbs, residues come from a tree of remainders.
pub(crate) const TREE_PRIMES: usize = 64;

/// The most terms of a quotient in Euclid's algorithm that are found row by row.
pub(crate) const LONG_DIVISION_ROWS: usize = 8;

/// The products of a matrix of this many terms go to different threads. Shorter ones lose by it.
pub(crate) const PARALLEL_GCD_TERMS: usize = 1 << 16;

/// With more points and coefficients than this, the chirp beats Horner's rule.
pub(crate) const CHIRP_TERMS: usize = 20;

/// From a quotient of more terms than this, a remainder comes from the modulus's inverse and not by long division.
pub(crate) const PREPARED_QUOTIENT_TERMS: usize = 8;

/// The widest window of an exponent, whose table holds 16 polynomials.
pub(crate) const MOST_WINDOW_BITS: u64 = 5;
