//! The signals that an FFT is tried on, and the types that carry them.

use std::f64::consts::TAU;

use crate::error::{Result, collect};
use crate::float::Complex;
use crate::float::precision::Precision;
use crate::float::samples::Sample;

/// A signal. Noise measures the accuracy, and the others gather into a few bins the errors that noise would spread.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
pub(super) enum Probe {
    #[strum(to_string = "noise")]
    Noise,
    /// Its spectrum is the FFT's own roots of unity.
    #[strum(to_string = "an impulse at 1")]
    SecondImpulse,
    #[strum(to_string = "an impulse at the end")]
    LastImpulse,
    #[strum(to_string = "a constant")]
    Constant,
    #[strum(to_string = "a tone on a bin")]
    ToneOnBin,
    #[strum(to_string = "a tone between bins")]
    ToneBetweenBins,
}

impl Probe {
    pub(super) const ALL: [Self; 6] = [
        Self::Noise,
        Self::SecondImpulse,
        Self::LastImpulse,
        Self::Constant,
        Self::ToneOnBin,
        Self::ToneBetweenBins,
    ];

    /// `len` entries, none of whose parts is above 1 in size.
    pub(super) fn entries(self, len: usize) -> Result<Vec<Complex<f64>>> {
        // A phase that is not a multiple of a right angle reaches both parts.
        let level = Complex::new(0.8, 0.6);
        let tone = |bin: f64, index: usize| {
            level * Complex::cis(TAU * (bin * index as f64 % len as f64) / len as f64)
        };
        let impulse = |is_here: bool| if is_here { level } else { Complex::ZERO };
        let entry = |index: usize| match self {
            Self::Noise => Complex::new(uniform(len, 2 * index), uniform(len, 2 * index + 1)),
            Self::SecondImpulse => impulse(index == 1 % len),
            Self::LastImpulse => impulse(index == len - 1),
            Self::Constant => level,
            Self::ToneOnBin => tone((len / 3) as f64, index),
            Self::ToneBetweenBins => tone((len / 7) as f64 + 0.37, index),
        };
        collect(len, (0..len).map(entry))
    }
}

/// A number in [−1, 1) that looks random, but is the same in every run. This is SplitMix64's mixing of a counter.
fn uniform(len: usize, index: usize) -> f64 {
    let mut word = ((len as u64) << 32).wrapping_add(index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    for (shift, factor) in [(30, 0xbf58_476d_1ce4_e5b9), (27, 0x94d0_49bb_1331_11eb)] {
        word = (word ^ word >> shift).wrapping_mul(factor);
    }
    (word ^ word >> 31) as i64 as f64 / 2f64.powi(63)
}

/// What an FFT under test may take: `f32`, `f64`, `i16` or `i32`, or a [`Complex`] of one. Sealed.
///
/// The integers stand for [`Precision::Q15`] and [`Precision::Q31`].
pub trait Input: sealed::Input {}

pub(super) mod sealed {
    use super::{Complex, Precision, Sample};

    pub trait Input: Sample {
        const PRECISION: Precision;

        /// The value is one that the type holds.
        fn of(value: Complex<f64>) -> Self;
    }
}

macro_rules! inputs {
    ($($part:ty: $precision:ident),+) => {$(
        impl Input for $part {}
        impl Input for Complex<$part> {}

        impl sealed::Input for $part {
            const PRECISION: Precision = Precision::$precision;

            fn of(value: Complex<f64>) -> Self {
                value.re as Self
            }
        }

        impl sealed::Input for Complex<$part> {
            const PRECISION: Precision = Precision::$precision;

            fn of(value: Complex<f64>) -> Self {
                Self::new(value.re as $part, value.im as $part)
            }
        }
    )+};
}

inputs!(f32: F32, f64: F64, i16: Q15, i32: Q31);
