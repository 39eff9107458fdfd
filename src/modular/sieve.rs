//! The sieve of Eratosthenes. Bit i stands for the number 2i + 1, and is set for a prime.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use crate::runtime::progress::meter;

/// The words of a window, which then fills the first-level cache.
const WINDOW_WORDS: u64 = 4096;
const KNOWN_WORDS: usize = 512;

/// The primes under 2^16, so that short jobs sieve nothing.
static KNOWN: [u64; KNOWN_WORDS] = {
    let mut words = [u64::MAX; KNOWN_WORDS];
    words[0] = !1;
    let mut odd = 3;
    while odd * odd < 128 * KNOWN_WORDS {
        if words[odd / 128] >> (odd / 2 % 64) & 1 == 1 {
            strike(&mut words, odd * odd / 2, odd);
        }
        odd += 2;
    }
    words
};

const fn strike(words: &mut [u64], mut bit: usize, step: usize) {
    while bit / 64 < words.len() {
        words[bit / 64] &= !(1 << (bit % 64));
        bit += step;
    }
}

/// The odd primes in a range below 2^62, ascending, in O(√end) space.
pub(crate) struct OddPrimes {
    end: u64,
    window: Cow<'static, [u64]>,
    /// The indices of the window's first word, and of the word that is being read.
    first: u64,
    word: u64,
    /// The bits of that word which are yet to come.
    unseen: u64,
}

impl OddPrimes {
    pub(crate) fn within(range: RangeInclusive<u64>) -> Self {
        let (start, end) = range.into_inner();
        let mut primes = Self { end, window: Cow::Borrowed(&KNOWN), first: 0, word: start / 128, unseen: 0 };
        primes.unseen = primes.current_word() & u64::MAX << (start / 2 % 64);
        primes
    }

    #[inline]
    fn current_word(&mut self) -> u64 {
        if self.word - self.first >= self.window.len() as u64 {
            self.sieve();
        }
        self.window[(self.word - self.first) as usize]
    }

    /// Moves the window to the current word, which lies past every prime that strikes there.
    fn sieve(&mut self) {
        let start = 128 * self.word;
        // Each prime costs a division for each window, so the windows grow with the primes.
        let most = WINDOW_WORDS.min(self.word).max(start.isqrt() / 64);
        let len = (self.end.saturating_sub(start) / 128 + 1).min(most);
        meter(16 * len as usize);
        let mut window = vec![u64::MAX; len as usize];
        for prime in Self::within(3..=(start + 128 * len).isqrt()) {
            // The odd multiples are those whose bit is congruent to that of the prime itself.
            let bit = (prime - (start / 2 - prime / 2) % prime) % prime;
            strike(&mut window, bit as usize, prime as usize);
        }
        self.window = Cow::Owned(window);
        self.first = self.word;
    }
}

impl Iterator for OddPrimes {
    type Item = u64;

    #[inline]
    fn next(&mut self) -> Option<u64> {
        while self.unseen == 0 {
            if self.word >= self.end / 128 {
                return None;
            }
            self.word += 1;
            self.unseen = self.current_word();
        }
        let prime = 128 * self.word + 2 * u64::from(self.unseen.trailing_zeros()) + 1;
        self.unseen &= self.unseen - 1;
        (prime <= self.end).then_some(prime)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::modular::is_prime;

    #[test]
    #[allow(clippy::reversed_empty_ranges, reason = "an empty range has no primes")]
    fn agrees_with_the_test_of_each_number() {
        let far = 1 << 36;
        for range in [0..=140_000, 3..=3, 4..=4, 9..=2, 127..=131, 65_521..=65_537, far - 999..=far + 999] {
            let expected = range.clone().filter(|&n| n != 2 && is_prime(n));
            assert_eq!(Vec::from_iter(OddPrimes::within(range)), Vec::from_iter(expected));
        }
        assert_eq!(OddPrimes::within(0..=10_000_000).count() + 1, 664_579);
    }
}
