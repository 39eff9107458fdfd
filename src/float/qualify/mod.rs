//! Tries an FFT on a set of signals at each of many lengths.

mod findings;
mod probe;

pub use findings::{Failure, Qualification, Row};
pub use probe::Input;

use super::Complex;
use super::check::{Options, check_dft, check_own_dft};
use super::dft::{Layout, Transform};
use super::dyadic::power_of_two;
use super::plan::Engine;
use super::precision::Precision;
use super::samples::Samples;
use super::verdict::{Norm, Report};
use crate::arch::StandardFloats;
use crate::error::{Error, Result, collect, invalid};
use probe::Probe;

/// Runs `fft` on noise, impulses and tones of each length, and judges each result as [`check_dft`] does.
///
/// `fft` gets the input and the length n of the transform, which differ only for an inverse real
/// one. Its type of [`Input`] says whether the signals are complex, and in which precision they are
/// judged unless `options` has one. The signals are the same in every run. The axes and lengths of
/// `transform` are not used. For each length it costs six calls of `fft` and seven checks.
///
/// # Errors
///
/// Those of [`Qualifier::new`] and of [`check_dft`], but a result of the wrong shape only fails its length.
///
/// ```
/// use cyclotome::float::{self, Complex, Options, Plan, Transform};
///
/// let fft = |input: &[Complex<f32>], len: usize| {
///     let mut bins = input.to_vec();
///     Plan::new(len).and_then(|plan| plan.forward(&mut bins)).unwrap();
///     // The fault: the last bin of an odd length is lost.
///     if len % 2 == 1 {
///         bins[len - 1] = Complex::ZERO;
///     }
///     bins
/// };
/// let found = float::qualify(fft, &[8, 15, 64, 97], &Transform::new(), &Options::new())?;
/// assert_eq!(found.failed(), [15, 97], "{found}");
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn qualify<T: Input, R: Samples>(
    mut fft: impl FnMut(&[T], usize) -> R,
    lengths: &[usize],
    transform: &Transform,
    options: &Options,
) -> Result<Qualification> {
    let options = match options.chosen_precision() {
        None => options.precision(T::PRECISION),
        Some(chosen) if is_carried(chosen, T::PRECISION) => *options,
        Some(chosen) => {
            return invalid("the precision", chosen, "the type of the FFT's input does not hold it");
        }
    };
    let mut qualifier = Qualifier::new(lengths, T::IS_COMPLEX, transform, &options)?;
    while let Some((input, len)) = qualifier.input()? {
        let input = {
            let _floats = StandardFloats::enter();
            collect(input.len(), input.into_iter().map(T::of))?
        };
        qualifier.judge(&fft(&input, len))?;
    }
    Ok(qualifier.finish())
}

/// Whether a type holds the signals of a precision. Those of `f80` are `f64`s.
fn is_carried(precision: Precision, by: Precision) -> bool {
    by == Precision::F64 || precision.bits() <= by.bits() && (precision.is_fixed() || !by.is_fixed())
}

/// [`qualify`] one signal at a time, for an FFT that may fail, or that runs on another device or in another language.
///
/// ```
/// use cyclotome::float::{Options, Qualifier, Transform};
///
/// let mut qualifier = Qualifier::new(&[2, 3], true, &Transform::new(), &Options::new())?;
/// while let Some((x, len)) = qualifier.input()? {
///     match len {
///         2 => qualifier.judge(&[x[0] + x[1], x[0] - x[1]])?,
///         _ => qualifier.fail("no such length"),
///     }
/// }
/// assert_eq!(qualifier.finish().failed(), [3]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Qualifier {
    transform: Transform,
    options: Options,
    is_complex: bool,
    found: Qualification,
    /// How many signals have been dealt with, over all lengths.
    done: usize,
}

impl Qualifier {
    /// Lengths that reach the usual branches of a general FFT: small ones, powers of 2, 3, 5 and 7,
    /// their products, and primes for direct sums, for Rader's algorithm and for Bluestein's.
    pub const LENGTHS: &[usize] = &[
        2, 3, 4, 5, 6, 7, 8, 9, 11, 16, 17, 30, 32, 49, 64, 97, 128, 243, 256, 360, 625, 1019, 1024, 2310,
        4096,
    ];

    /// The signals are real unless `is_complex`, and have the precision of `options`, by default `f64`. O(lengths).
    ///
    /// # Errors
    ///
    /// - Those of [`Transform::result_shape`] for each length.
    /// - [`Error::InvalidArgument`] for no lengths, for complex signals to a real transform, and for real
    ///   ones to its inverse.
    pub fn new(
        lengths: &[usize],
        is_complex: bool,
        transform: &Transform,
        options: &Options,
    ) -> Result<Self> {
        if lengths.is_empty() {
            return invalid("the number of lengths", 0, "an FFT is not qualified by no test");
        }
        if transform.real && is_complex != transform.inverse {
            let kind = if is_complex { "complex" } else { "real" };
            return invalid("the input", kind, "a real transform takes reals, and its inverse complex bins");
        }
        for &len in lengths {
            at_length(transform, len).result_shape(&[len])?;
        }
        let precision = options.chosen_precision().unwrap_or(Precision::F64);
        let found = Qualification { precision, rows: lengths.iter().map(|&len| Row::new(len)).collect() };
        Ok(Self {
            transform: transform.clone(),
            options: options.precision(precision),
            is_complex,
            found,
            done: 0,
        })
    }

    /// The signal whose result is due, and the length of its transform; none after the last. O(n).
    ///
    /// Its parts are numbers of the precision. In fixed point they are integers up to half of full scale.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`].
    pub fn input(&self) -> Result<Option<(Vec<Complex<f64>>, usize)>> {
        let _floats = StandardFloats::enter();
        let Some(&Row { len, .. }) = self.found.rows.get(self.row()) else { return Ok(None) };
        let precision = self.found.precision;
        let half_scale = power_of_two(precision.top().min(64) - 1);
        // A sum of all the entries, doubled as in a DCT, must not overflow `f16`.
        let amplitude =
            if precision.is_fixed() { half_scale } else { (half_scale / 2.0 / len as f64).min(1.0) };
        let is_half_spectrum = self.transform.real && self.transform.inverse;
        let mut entries = self.probe().entries(if is_half_spectrum { len / 2 + 1 } else { len })?;
        for (index, entry) in entries.iter_mut().enumerate() {
            let is_real = !self.is_complex || is_half_spectrum && (2 * index).is_multiple_of(len);
            entry.re = precision.round(amplitude * entry.re);
            entry.im = if is_real { 0.0 } else { precision.round(amplitude * entry.im) };
        }
        Ok(Some((entries, len)))
    }

    /// Judges the result for [`Self::input`], and moves on. After the last signal it does nothing. O(n log n).
    ///
    /// # Errors
    ///
    /// Those of [`check_dft`], but a result of the wrong shape only fails its length.
    pub fn judge(&mut self, result: &dyn Samples) -> Result<()> {
        let _floats = StandardFloats::enter();
        let Some((entries, len)) = self.input()? else { return Ok(()) };
        let size = Norm::of(entries.iter().map(|entry| entry.norm())).value();
        let input: Box<dyn Samples> = match self.is_complex {
            true => Box::new(entries),
            false => Box::new(collect(entries.len(), entries.iter().map(|entry| entry.re))?),
        };
        let transform = at_length(&self.transform, len);
        match check_dft(&*input, result, &transform, &self.options) {
            Ok(report) => {
                let (row, probe) = (self.row(), self.probe());
                if probe == Probe::Noise {
                    self.found.rows[row].good = self.good_error(&*input, size, &transform, &report)?;
                }
                self.found.rows[row].record(probe, report);
                self.done += 1;
            }
            Err(error @ Error::ShapeMismatch { .. }) => self.fail(&error.to_string()),
            Err(error) => return Err(error),
        }
        Ok(())
    }

    /// Records that the FFT gave no result for [`Self::input`], and moves on to the next length. O(1).
    pub fn fail(&mut self, reason: &str) {
        let (row, probe) = (self.row(), self.probe());
        if let Some(found) = self.found.rows.get_mut(row) {
            found.fail(probe, reason.into(), None);
            self.done = (row + 1) * Probe::ALL.len();
        }
    }

    /// What was found. A length that still had signals to go has failed. O(lengths).
    pub fn finish(mut self) -> Qualification {
        while self.row() < self.found.rows.len() {
            self.fail("no result was given");
        }
        self.found
    }

    fn row(&self) -> usize {
        self.done / Probe::ALL.len()
    }

    fn probe(&self) -> Probe {
        Probe::ALL[self.done % Probe::ALL.len()]
    }

    /// The relative error of a good FFT on an input whose 2-norm is `size`, at the scale of `report`.
    fn good_error(
        &self,
        input: &dyn Samples,
        size: f64,
        transform: &Transform,
        report: &Report,
    ) -> Result<f64> {
        let precision = self.found.precision;
        if precision.is_fixed() {
            // One unit in each entry, over the 2-norm of a result that was divided by n.
            let layout = Layout::new(&input.to_view().shape, transform)?;
            let doubled = if layout.gives_reals() { 2f64.sqrt() } else { 1.0 };
            let entries = if layout.keeps_half() { layout.points() } else { report.total };
            return Ok((entries as f64).sqrt() * layout.divisor_power(1) / (doubled * size));
        }
        // Other formats have no FFT of ours, but errors are in proportion to the roundoff.
        let own = if precision == Precision::F32 { precision } else { Precision::F64 };
        let report = check_own_dft(input, transform, &Options::new().precision(own).engine(Engine::RustFft))?;
        Ok(report.relative_error * precision.roundoff() / own.roundoff())
    }
}

fn at_length(transform: &Transform, len: usize) -> Transform {
    transform.clone().axes(&[0]).lengths(&[len])
}
