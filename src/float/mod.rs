//! The floating-point FFT, and the truth about its results.
//!
//! | Call | Purpose |
//! |---|---|
//! | [`qualify`] | try an FFT on noise, impulses and tones at many lengths |
//! | [`check`], [`check_own`] | judge a floating convolution against the exact one, and find the cause of any error |
//! | [`convolve`], [`convolve_samples`] | the exact convolution of floats, rounded once |
//! | [`dft`], [`dft_digits`] | the reference DFT, DCT or DST, with a proved error, to any precision |
//! | [`check_dft`], [`check_own_dft`] | judge a floating DFT against it, and find the cause of any error |
//! | [`error_bound`], [`safe_bits`] | the worst rounding error of an FFT convolution, and the widest safe inputs |
//! | [`mul_int`], [`mul_poly`] | exact products through the floating FFT |
//! | [`Plan`] | the complex transform, in `f32` or `f64`, of any shape |
//!
//! ```
//! use cyclotome::float::{self, Cause, Options};
//!
//! let x = 314_159_265;
//! let report = float::check(&[x], &[x], &[f64::from(x) * f64::from(x)], &Options::new())?;
//! assert!(!report.ok);
//! assert!(matches!(report.causes[..], [Cause::TooLargeForFloat { .. }]));
//! # Ok::<(), cyclotome::Error>(())
//! ```

mod ball;
mod bound;
mod check;
mod dft;
mod dyadic;
mod exact;
mod fixed;
mod flat;
mod number;
#[cfg(feature = "formats")]
pub(crate) mod pairs;
mod plan;
mod precision;
mod product;
mod qualify;
mod reshape;
mod roots;
mod samples;
mod tilt;
mod tuning;
mod twiddles;
mod verdict;

pub use bound::{error_bound, safe_bits};
pub use check::{Options, check, check_dft, check_own, check_own_dft};
pub use dft::{Kind, Norm, SpectrumLayout, Transform, dft, dft_digits};
pub use exact::{Rounded, convolve, convolve_samples};
pub use number::Number;
pub use plan::{Engine, Plan};
pub use precision::{Precision, Real};
pub use product::{mul_int, mul_poly};
pub use qualify::{Failure, Input, Qualification, Qualifier, Row, qualify};
pub use rustfft::num_complex::Complex;
pub use samples::Samples;
pub use verdict::{Cause, Change, Damage, Entry, Fault, Packing, Report};
