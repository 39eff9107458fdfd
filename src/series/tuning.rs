//! Thresholds for the functions of series. Each was measured on Zen 5, by timing one call with
//! the threshold on either side of it; with AVX-512, unless it has a value for each back end. A table
//! that is named, of the `series` program in `benches/peers`, shows the effect.

/// An outer series of words with at most this many terms is composed by baby and giant steps (`compose`).
pub(super) const COMPOSITION_STEPS_TERMS: usize = 400;

/// The same for reversion.
pub(super) const REVERSION_STEPS_TERMS: usize = 380;

/// Up to this many terms, exp of a short rational polynomial is reduced word by word (`rational-short`).
pub(super) const WORDWISE_EXP_TERMS: usize = 2000;

/// A power that takes more products than this comes from its differential equation.
pub(super) const POWER_PRODUCTS: u64 = 7;

/// An outer series of at most this many terms is composed by plain substitution.
pub(super) const SUBSTITUTION_TERMS: usize = 24;

/// Binomials of one degree are summed as fractions when there are more than this many,
pub(super) const SEPARATE_BINOMIALS: usize = 3;

/// and each has more than this many terms.
pub(super) const SEPARATE_BINOMIAL_TERMS: usize = 48;

/// This many high or fractional powers of binomials are cheaper alone than by an exponential.
pub(super) const SEPARATE_POWERS: usize = 3;
