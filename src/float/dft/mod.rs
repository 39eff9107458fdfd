//! The reference DFT.

mod arithmetic;
mod chirp;
mod embedded;
mod kind;
mod line;
mod radix2;
mod rational;
mod signal;
mod spectrum;
mod stored;
mod transform;

pub use kind::Kind;
pub(super) use signal::Signal;
pub(super) use spectrum::{Accuracy, Spectrum};
pub use stored::SpectrumLayout;
pub(super) use stored::Storage;
pub(super) use transform::Layout;
pub use transform::{Norm, Transform};

use super::Complex;
use super::dyadic::Dyadic;
use super::number::Number;
use super::samples::{Samples, View};
use super::tuning::PARALLEL_REFERENCE_POINTS;
use crate::arch::StandardFloats;
use crate::error::{Error, Result};
use crate::ring::{Grid, zeros};
use crate::runtime::parallel;

/// Bits beyond the digits asked for, so that a last digit is seldom rounded the wrong way.
const GUARD_BITS: u64 = 12;

/// The DFT of real or complex data of any shape, with a proved error, and then rounded once.
///
/// Before the rounding, each transform of a batch is off by less than 2^−100 of the 2-norm of its
/// spectrum. Parts that are zero come out as +0. Those that an `f64` holds come out exactly, unless
/// the input has bits below that 2^−100; for up to 1,000 `f64`s they always do. A result that
/// [is real](Transform::gives_reals) has imaginary parts of zero. O(n log n), whatever the exponents.
///
/// A transform of another [`Kind`] gives a DCT or a DST, to the same accuracy.
///
/// # Errors
///
/// - Those of [`Transform::result_shape`].
/// - [`Error::NotFinite`] for a NaN or infinity, and [`Error::InvalidArgument`] for an imaginary part
///   in a signal that should be real.
/// - [`Error::Overflow`] for the first bin that would round to infinity, and [`Error::OutOfMemory`].
///
/// ```
/// use cyclotome::float::{self, Complex, Transform};
///
/// let spectrum = float::dft(&[1.0, 2.0, 3.0], &Transform::new())?;
/// assert_eq!(spectrum.data()[..2], [Complex::new(6.0, 0.0), Complex::new(-1.5, 0.75f64.sqrt())]);
///
/// let comb = float::dft(&[0.1; 1009], &Transform::new().real(true))?;
/// assert!(comb.data()[1..].iter().all(|bin| *bin == Complex::ZERO));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn dft(input: &(impl Samples + ?Sized), transform: &Transform) -> Result<Grid<Complex<f64>>> {
    let _floats = StandardFloats::enter();
    rounded(&input.to_view(), transform)
}

/// [`dft`] in decimal, with `digits` significant digits in each part, less any zeros at its end.
///
/// Each part is within one unit of its last digit. One that is below 10^−`digits` of the 2-norm of
/// its spectrum may be given as 0. O(n log n) products of that many digits, which up to 33 are those
/// of [`dft`]. Parts far smaller than the rest have it run again with more bits.
///
/// # Errors
///
/// Those of [`dft`] but overflow, and [`Error::InvalidArgument`] for no digits or over 10^9.
///
/// ```
/// use cyclotome::float::{self, Transform};
///
/// let spectrum = float::dft_digits(&[1, 2, 3], 40, &Transform::new())?;
/// assert_eq!(spectrum.data()[1].re, "-1.5");
/// assert_eq!(spectrum.data()[1].im, "0.8660254037844386467637231707529361834714");
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn dft_digits(
    input: &(impl Samples + ?Sized),
    digits: usize,
    transform: &Transform,
) -> Result<Grid<Complex<String>>> {
    let _floats = StandardFloats::enter();
    decimal(&input.to_view(), digits, transform)
}

fn rounded(input: &View, transform: &Transform) -> Result<Grid<Complex<f64>>> {
    if let Some(storage) = Storage::new(&input.shape, transform)? {
        return storage.apply(input, 0.0, &rounded);
    }
    let layout = Layout::new(&input.shape, transform)?;
    let signal = Signal::new(input, &layout)?;
    let spectrum = Spectrum::new(&signal, Accuracy::standard(&layout).deepened_if_cheap(&signal))?;
    let bins = each_entry(&spectrum, &|part| part.to_f64(0))?;
    match bins.iter().position(|bin| bin.is_infinite()) {
        Some(index) => Err(Error::Overflow { index, target: "f64" }),
        None => Grid::new(bins, &layout.output),
    }
}

fn decimal(input: &View, digits: usize, transform: &Transform) -> Result<Grid<Complex<String>>> {
    if let Some(storage) = Storage::new(&input.shape, transform)? {
        let zero = Number::ZERO.decimal(1);
        return storage.apply(input, zero, &|input, natural| decimal(input, digits, natural));
    }
    let layout = Layout::new(&input.shape, transform)?;
    let signal = Signal::new(input, &layout)?;
    let mut accuracy = of_digits(digits, &layout)?.deepened_if_cheap(&signal);
    // Only parts that were not rounded to 0 ask for more bits. Their true values are not 0 either, so some
    // finite depth gives each of them enough, and the loop ends.
    loop {
        let spectrum = Spectrum::new(&signal, accuracy)?;
        let bits = |position: usize| {
            spectrum
                .entry(position)
                .iter()
                .filter_map(Dyadic::top)
                .min()
                .map(|top| top - spectrum.spacing(position))
        };
        let fewest = (0..spectrum.len()).filter_map(bits).min().unwrap_or(i64::MAX).unsigned_abs();
        if fewest >= accuracy.significant {
            return Grid::new(
                each_entry(&spectrum, &|part| Number::of(part).decimal(digits))?,
                &layout.output,
            );
        }
        // A part with hardly any bits lies at the limit of this precision, and smaller ones may have been rounded
        // to 0. So the depth is then doubled, besides adding the bits that this part lacks.
        let lacking = if fewest < GUARD_BITS { accuracy.depth } else { 0 } + accuracy.significant - fewest;
        accuracy.depth = spectrum.depth() + lacking + GUARD_BITS;
    }
}

/// The accuracy to try first. The least of 2n random parts is about n^−1.5 times their 2-norm, so the depth
/// allows for a part that small.
fn of_digits(digits: usize, layout: &Layout) -> Result<Accuracy> {
    if !(1..=1_000_000_000).contains(&digits) {
        let (value, requirement) = (digits.to_string(), "it must be from 1 to 10^9".into());
        return Err(Error::InvalidArgument { what: "the number of digits", value, requirement });
    }
    let significant = (digits as f64 * std::f64::consts::LOG2_10).ceil() as u64 + GUARD_BITS;
    let smallest = u64::from(layout.total().ilog2() + layout.points().ilog2() / 2) + 6;
    Ok(Accuracy { depth: Accuracy::standard(layout).depth.max(significant + smallest), significant })
}

fn each_entry<T: Default + Send>(
    spectrum: &Spectrum,
    convert: &(dyn Fn(Dyadic) -> T + Sync),
) -> Result<Vec<Complex<T>>> {
    const RUN: usize = PARALLEL_REFERENCE_POINTS;
    let mut entries = zeros(spectrum.len())?;
    parallel::for_each(spectrum.len() > RUN, entries.chunks_mut(RUN).enumerate(), |(run, entries)| {
        for (entry, position) in entries.iter_mut().zip(run * RUN..) {
            let [re, im] = spectrum.entry(position).map(convert);
            *entry = Complex { re, im };
        }
    });
    Ok(entries)
}
