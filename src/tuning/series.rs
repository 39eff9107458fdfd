//! Thresholds for power series and polynomial algebra. Most are estimates from counting operations.
//! Where a table of the peers benchmark `series` is named, it shows the effect.

/// From this many terms, a word-size recurrence goes eight terms at a time (`short`).
pub(crate) const TILED_TERMS: usize = 14;

/// An outer series of words with at most this many terms is composed by baby and giant steps (`compose`).
pub(crate) const COMPOSITION_STEPS_TERMS: usize = 4000;

/// The same for reversion.
pub(crate) const REVERSION_STEPS_TERMS: usize = 2000;

/// A word-size series of at most this many terms comes from its taps, where no kernel serves.
pub(crate) const WORD_RECURRENCE_TERMS: usize = 32;

/// The same for big integers.
pub(crate) const BIG_RECURRENCE_TERMS: usize = 16;

/// A recurrence with at most this many taps beats transforms on words (`sparse`).
pub(crate) const WORD_RECURRENCE_TAPS: usize = 12;

/// The same on big integers.
pub(crate) const BIG_RECURRENCE_TAPS: usize = 32;

/// The least size of the blocks in which a series is divided by a short polynomial (`sparse`).
pub(crate) const SHORT_KERNEL_BLOCK: usize = 256;

/// The most blocks in which a word-size quotient or exponential is found (`newton`).
pub(crate) const MOST_BLOCKS: usize = 4;

/// A power that takes more products than this comes from its differential equation.
pub(crate) const POWER_PRODUCTS: u64 = 6;

/// An outer series of at most this many terms is composed by plain substitution.
pub(crate) const SUBSTITUTION_TERMS: usize = 12;

/// The points in a leaf of a subproduct tree mod m (`evaluate`).
pub(crate) const LEAF_POINTS: usize = 32;

/// With at most this many points or coefficients, Horner's rule beats the tree.
pub(crate) const HORNER_TERMS: usize = 48;

/// An exact value of a longer polynomial than this is found by halves.
pub(crate) const EXACT_HORNER_TERMS: usize = 32;

/// Binomials of one degree are summed as fractions when there are more than this many.
pub(crate) const SEPARATE_BINOMIALS: usize = 64;

/// This many high or fractional powers of binomials are cheaper alone than by an exponential.
pub(crate) const SEPARATE_POWERS: usize = 3;

/// The halves of a tree with this many terms go to different threads.
pub(crate) const PARALLEL_TREE_TERMS: usize = 2048;

/// Fractions of this many bits in all are reduced by several threads.
pub(crate) const PARALLEL_FRACTION_BITS: u64 = 1 << 20;
