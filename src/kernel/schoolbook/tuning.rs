//! Where the schoolbook product mod a word gives way to vector lanes, and to transforms. Each value was measured
//! on Zen 5, by timing one product on either side of it. A table that is named, of the `poly` or `series` program
//! in `benches/peers`, shows the effect.

use std::ops::Range;

use crate::arch::for_back_end;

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
            ..0x4000_0000 if has_roots => &[[1000, 50], [2700, 20], [5500, 26]],
            ..0x4000_0000 => &[[3000, 135], [5000, 58], [7000, 90]],
            0x4000_0000..=0xffff_ffff if has_roots => &[[1000, 25], [2500, 30], [4700, 42]],
            0x4000_0000..=0xffff_ffff => &[[2000, 85], [3500, 45], [7000, 92]],
            ..0x4_0000_0000_0000 if has_roots => &[[600, 22], [500, 4], [4700, 42]],
            // Two primes carry these.
            0x1_0000_0000..0x1000_0000_0000 => &[[1000, 55], [800, 10], [7000, 105]],
            0x1000_0000_0000..0x10_0000_0000_0000 => &[[2000, 95], [600, 14], [35_000, 155]],
            u64::MAX => &[[2000, 95], [3000, 105], [28_000, 165]],
            _ => &[[2000, 92], [900, 17], [2500, 60]],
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
    /// This formula and the next are fitted to the crossovers of thirteen pairs of modulus and back end.
    pub(crate) fn recurrence_terms(self) -> usize {
        (8 * self.start.isqrt() + 5 * self.each_term).min(1800) as usize
    }

    /// The most terms of a kernel for which that holds however long the series (`series sparse`).
    pub(crate) fn recurrence_kernel(self) -> usize {
        (3 * self.start.isqrt() / 2 + 3 * self.each_term) as usize
    }
}

/// Pairs of terms from which the schoolbook product mod a word is quicker in vector lanes.
#[inline]
pub(crate) fn tiled_work() -> usize {
    *for_back_end(&[150, 60, 50])
}

/// From this many terms, which are over eight, a word-size recurrence goes eight at a time (`short`).
#[inline]
pub(crate) fn tiled_terms() -> usize {
    *for_back_end(&[64, 22, 20])
}
