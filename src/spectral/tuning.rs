//! Where the FFT beats the NTT, on Zen 5 (the programs `sweep` and `products` in `benches/peers`).

use std::ops::Range;

use crate::arch::Cpu;
use crate::fft::Effort;

/// The n for which a weighted transform beats a whole product mod 2^n + 1, or if `is_below` mod 2^n − 1 (the tables
/// `special` of `shapes`). It is half as long as a whole one, so it stays ahead of the NTT far past the FFT's reach.
pub(super) fn weighted_bits(cpu: Cpu, is_below: bool) -> Range<u64> {
    let least = match cpu {
        #[cfg(target_arch = "x86_64")]
        Cpu::Avx512(_) => [8_000, 11_000],
        _ => [3_500, 8_000],
    };
    least[usize::from(is_below)]..32 * 64 * Reach::of(cpu).limbs as u64
}

pub(super) struct Reach {
    /// The harmonic mean of the limbs of two factors, up to which it wins.
    pub(super) limbs: usize,
    /// How many of its transforms cost as much as a product mod one prime, in tenths.
    transforms_a_prime: usize,
    /// The bytes of all the arrays of a product mod a word, up to which that holds.
    bytes: u64,
}

impl Reach {
    #[inline]
    pub(super) fn of(cpu: Cpu) -> Self {
        match cpu {
            Cpu::Portable(_) => Self { limbs: 0, transforms_a_prime: 0, bytes: 0 },
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx512(_) => Self { limbs: 18_000, transforms_a_prime: 40, bytes: 16 << 20 },
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx512F(_) => Self { limbs: 70_000, transforms_a_prime: 60, bytes: 12 << 20 },
            // NEON is taken to be like AVX2, whose lanes and operations it has.
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            _ => Self { limbs: 160_000, transforms_a_prime: 60, bytes: 48 << 20 },
        }
    }

    /// Whether a product mod a word is quicker so than over so many primes.
    pub(super) fn favours(&self, effort: Effort, primes: usize) -> bool {
        10 * effort.transforms <= self.transforms_a_prime * primes
            && effort.bytes * effort.transforms.div_ceil(2) as u64 <= self.bytes
    }
}
