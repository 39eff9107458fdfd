//! Thresholds from `c/gmp/benches/sizes.c` on Zen 5, and bounds that lie well above the measured peaks.

use cyclotome::Backend;

/// What a function does. Each kind has a threshold of its own.
#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Product,
    Square,
    Division,
    Quotient,
    ExactQuotient,
    Root,
    Gcd,
    ExtendedGcd,
    Printing,
    Parsing,
}

impl Kind {
    /// The limbs from which we beat GMP, even in a program with threads, where deferring signals costs most.
    ///
    /// They are those of the shorter operand, or of a quotient if that is shorter still, or a [`product_size`].
    pub(crate) fn threshold(self, backend: Backend) -> isize {
        let [avx2, avx512] = match self {
            Self::Product => [150, 110],
            Self::Square => [190, 128],
            Self::Division => [224, 160],
            Self::Quotient => [128, 96],
            Self::ExactQuotient => [400, 300],
            Self::Root => [800, 550],
            Self::Gcd => [192, 160],
            Self::ExtendedGcd => [256, 192],
            Self::Printing => [192, 192],
            Self::Parsing => [400, 256],
        };
        match backend {
            Backend::Avx512 => avx512,
            Backend::Avx2 | Backend::Avx512F => avx2,
            // An estimate, with a wide margin since no ARM hardware has run it.
            Backend::Neon => 8 * avx2,
            // Without vectors we only draw level.
            _ => isize::MAX,
        }
    }

    /// More bytes than a call holds at its peak, tables included, if its operands have so many `limbs` in all.
    pub(crate) fn peak_bytes(self, limbs: usize) -> usize {
        // The floating transform takes more room than the modular one, but serves only up to some size.
        const FLOATING_LIMBS: usize = 1 << 19;
        const BOOKKEEPING: usize = 1 << 20;
        let copies = match self {
            Self::Product | Self::Square => 7,
            Self::Division | Self::Quotient | Self::ExactQuotient => 16,
            Self::Root => 28,
            Self::Gcd | Self::Printing => 56,
            Self::ExtendedGcd | Self::Parsing => 72,
        };
        let words = limbs.saturating_mul(copies).saturating_add(24 * limbs.min(FLOATING_LIMBS));
        words.saturating_mul(8).saturating_add(BOOKKEEPING)
    }
}

/// The length of two equal factors on which we gain no more than on these. A long one repays our fixed cost.
#[inline(always)]
pub(crate) fn product_size(xn: isize, yn: isize) -> isize {
    xn.min(yn).wrapping_mul(3).min(xn.wrapping_add(yn) >> 1)
}

/// GMP finds a quotient alone from the top limbs, whereas we copy all. So it keeps a call whose divisor is
/// more than this many times as long as the quotient.
pub(crate) const LONG_DIVISOR_RATIO: usize = 16;

/// A call on fewer limbs ends within milliseconds, and need not look for signals.
pub(crate) const INTERRUPTIBLE_LIMBS: usize = 1 << 13;

/// From this peak, asking the system about its memory costs next to nothing beside the call.
pub(crate) const LARGE_BYTES: usize = 64 << 20;

/// Twice the stack that printing 600,000 limbs takes, which is the deepest call. Unoptimised code has far larger frames.
pub(crate) const STACK_BYTES: usize = if cfg!(debug_assertions) { 1 << 20 } else { 96 << 10 };

/// A call on fewer limbs leaves a few mebibytes at most in the library's cache.
pub(crate) const KEEPING_LIMBS: usize = 1 << 13;
