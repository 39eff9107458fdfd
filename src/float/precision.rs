//! The formats of numbers, and the two of them that are types.

use super::dyadic::{power_of_two, scaled};

/// A binary floating-point format, or one of fixed point.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display, strum::EnumMessage, strum::VariantArray,
)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Precision {
    /// Single precision: 24 significant bits.
    #[strum(to_string = "f32", serialize = "float32")]
    F32,
    /// Double precision: 53 significant bits.
    #[strum(to_string = "f64", serialize = "float64")]
    F64,
    /// Half precision: 11 significant bits, up to 65,504.
    #[strum(to_string = "f16", serialize = "float16")]
    F16,
    /// bfloat16: 8 significant bits, with the range of `f32`.
    #[strum(to_string = "bf16", serialize = "bfloat16")]
    BF16,
    /// The `long double` of x86: 64 significant bits.
    #[strum(to_string = "f80", serialize = "longdouble")]
    F80,
    /// Fixed point in 16 bits: integers, or fractions from −1 to 1. Only a check of a spectrum takes it.
    Q15,
    /// The same in 32 bits.
    Q31,
}

impl Precision {
    /// The number of significant bits.
    ///
    /// ```
    /// assert_eq!(cyclotome::float::Precision::F32.bits(), f32::MANTISSA_DIGITS);
    /// ```
    pub fn bits(self) -> u32 {
        match self {
            Self::BF16 => 8,
            Self::F16 => 11,
            Self::F32 => f32::MANTISSA_DIGITS,
            Self::F64 => f64::MANTISSA_DIGITS,
            Self::F80 => 64,
            Self::Q15 => 15,
            Self::Q31 => 31,
        }
    }

    /// Whether it is a format of fixed point.
    ///
    /// ```
    /// assert!(cyclotome::float::Precision::Q15.is_fixed());
    /// ```
    pub fn is_fixed(self) -> bool {
        matches!(self, Self::Q15 | Self::Q31)
    }

    /// Every finite number is below 2^this. Here and below, fixed point counts as integers.
    pub(super) fn top(self) -> i64 {
        match self {
            Self::F16 => 16,
            Self::BF16 | Self::F32 => f32::MAX_EXP.into(),
            Self::F64 => f64::MAX_EXP.into(),
            Self::F80 => 16_384,
            Self::Q15 | Self::Q31 => self.bits().into(),
        }
    }

    /// The exponent of the smallest positive number.
    pub(super) fn lowest_unit(self) -> i64 {
        if self.is_fixed() { 0 } else { 3 - self.top() - i64::from(self.bits()) }
    }

    /// ε, the largest relative error of one rounding.
    pub(super) fn roundoff(self) -> f64 {
        power_of_two(-i64::from(self.bits()))
    }

    /// The number of this format that is nearest to `x`, with ties to even.
    pub(super) fn round(self, x: f64) -> f64 {
        match self {
            Self::F32 => f64::from(x as f32),
            Self::F64 | Self::F80 => x,
            _ if !x.is_finite() => x,
            Self::Q15 | Self::Q31 => x.round_ties_even(),
            Self::F16 | Self::BF16 => {
                let rounded = (x / self.ulp(x)).round_ties_even() * self.ulp(x);
                if rounded.abs() < power_of_two(self.top()) { rounded } else { f64::INFINITY.copysign(x) }
            }
        }
    }

    /// The spacing of this format's numbers at `x`, or that of `f64` at zero if it is less.
    pub(super) fn ulp(self, x: f64) -> f64 {
        let leading_bit = f64::from_bits(x.to_bits() & f64::INFINITY.to_bits());
        let lowest = scaled(1.0, self.lowest_unit().max(Self::F64.lowest_unit()));
        (leading_bit * (2.0 * self.roundoff())).max(lowest)
    }
}

/// `f32` or `f64`. Sealed.
pub trait Real: sealed::Real {}

impl Real for f32 {}
impl Real for f64 {}

pub(super) mod sealed {
    use std::sync::Arc;

    use rustfft::num_complex::Complex;
    use rustfft::{FftDirection, FftPlanner};

    /// Transforms each row of its first argument, with the second as scratch space.
    pub type Rows<T> = Arc<dyn Fn(&mut [Complex<T>], &mut [Complex<T>]) + Send + Sync>;

    pub trait Real: num_traits::Float + Default + Into<f64> + Send + Sync {
        #[doc(hidden)]
        fn nearest(x: f64) -> Self;

        /// RustFFT's forward and inverse transforms, and the scratch length that serves both.
        /// This is not generic, so that RustFFT is compiled here and not again in every caller.
        #[doc(hidden)]
        fn rustfft(len: usize) -> ([Rows<Self>; 2], usize);
    }

    macro_rules! real {
        ($($float:ty),+) => {$(
            impl Real for $float {
                #[inline]
                fn nearest(x: f64) -> Self {
                    x as Self
                }

                fn rustfft(len: usize) -> ([Rows<Self>; 2], usize) {
                    let (mut planner, mut scratch_len) = (FftPlanner::<Self>::new(), 0);
                    let transforms = [FftDirection::Forward, FftDirection::Inverse].map(|direction| -> Rows<Self> {
                        let fft = planner.plan_fft(len, direction);
                        scratch_len = fft.get_inplace_scratch_len().max(scratch_len);
                        Arc::new(move |rows, scratch| fft.process_with_scratch(rows, scratch))
                    });
                    (transforms, scratch_len)
                }
            }
        )+};
    }

    real!(f32, f64);
}
