//! Thresholds of the floating-point path. They are estimates, except where a time is given.

/// From this many points a transform takes far longer than waking a thread.
pub(crate) const PARALLEL_POINTS: usize = 1 << 15;

/// Past this many bits an entry, enclosing the entries is estimated to take less memory than an exact product:
/// it is twice the width of an enclosure. On 20,000 points of a Gaussian, enclosing takes 2 to 3 times as long.
pub(crate) const ENCLOSE_BITS: u64 = 640;

/// An exact product of fewer bits than this in all takes under a millisecond.
pub(crate) const ENCLOSE_WORK: u128 = 1 << 18;

/// One term of an exact sum costs about as much as this many bits of an exact product.
pub(crate) const TERM_BITS: u128 = 32;

/// [`PARALLEL_POINTS`] for the reference DFT, whose points cost some thirty times as much.
pub(crate) const PARALLEL_REFERENCE_POINTS: usize = 1 << 12;

/// The reference DFT takes prime factors up to this directly, in (p − 1)²/4 complex products. The
/// chirp needs about 950 for 61 points, and over twice as many for more.
pub(crate) const DIRECT_PRIMES: usize = 89;

/// The entries of an input times the bits that they span, up to which the reference DFT takes all
/// those bits: some hundredths of a second. It covers 1,000 entries over the whole range of `f64`.
pub(crate) const CHEAP_REFERENCE_BITS: u64 = 2_250_000;
