//! Judges a floating DFT against the reference.

mod conventions;
mod diagnose;
mod fixed_point;
mod kinds;
mod packing;
mod reference;
mod stored;

use super::options::Options;
use crate::arch::StandardFloats;
use crate::error::{Error, Result};
use crate::float::dft::{Layout, Signal, Transform};
use crate::float::plan::Engine;
use crate::float::precision::Precision;
use crate::float::samples::{Samples, View, Viewed};
use crate::float::verdict::{Comparison, Report, Rule};
use crate::poly::Convolution;
use crate::ring::Grid;
use reference::Reference;

/// Judges `result`, the `transform` of `input` by any FFT, against the [reference](crate::float::dft).
///
/// By default it passes when its errors are no larger than those of correct FFTs, in the 2-norm and
/// entry by entry, in each transform of a batch. Of `options`, the precision and the tolerances
/// apply. A real signal is taken to be as long as `result`, if its bins allow that and `transform`
/// gives no lengths. A failure is an `Ok` report that gives its [causes](crate::float::Cause).
/// O(n log n), whatever the exponents, unless a given tolerance needs the lowest bits to decide.
///
/// In [fixed point](Precision::Q15) the default tolerance is a few units of the last place, and a
/// forward transform with the default norm may also have divided by n.
///
/// # Errors
///
/// - Those of [`dft`](crate::float::dft), but overflow.
/// - [`Error::ShapeMismatch`] for a result of the wrong shape, unless a packed layout explains it.
/// - [`Error::InvalidArgument`] for a negative tolerance, and for the options of a convolution.
///
/// ```
/// use cyclotome::float::{self, Complex, Options, Plan, Transform};
///
/// let signal = [3.0, 1.0, 4.0, 1.0, 5.0].map(Complex::from);
/// let mut spectrum = signal;
/// Plan::<f64>::new(5)?.forward(&mut spectrum)?;
/// assert!(float::check_dft(&signal, &spectrum, &Transform::new(), &Options::new())?.ok);
///
/// let report = float::check_dft(&signal, &spectrum.map(|bin| bin.conj()), &Transform::new(), &Options::new())?;
/// assert_eq!((report.wrong, report.causes[0].name()), (4, "sign"));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn check_dft(
    input: &(impl Samples + ?Sized),
    result: &(impl Samples + ?Sized),
    transform: &Transform,
    options: &Options,
) -> Result<Report> {
    let _floats = StandardFloats::enter();
    stored::check(&input.to_view(), Some(&result.to_view()), transform, options)
}

/// Runs one of our FFTs on `input`, and judges it as [`check_dft`] does. O(n log n).
///
/// The default [engine](Options::engine) is radix 2 for powers of two, and else RustFFT.
///
/// # Errors
///
/// Those of [`check_dft`], [`Error::InvalidLength`] for a length that the engine lacks, and
/// [`Error::InvalidArgument`] for a precision other than `f32` and `f64`.
///
/// ```
/// use cyclotome::float::{self, Engine, Options, Transform};
/// use cyclotome::ring::Grid;
///
/// let image = Grid::new(Vec::from_iter((0..256).map(|i| f64::from(i).sin())), &[16, 16])?;
/// let report = float::check_own_dft(&image, &Transform::new(), &Options::new().engine(Engine::Fpt))?;
/// assert!(report.ok && report.max_abs_error < report.bound);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn check_own_dft(
    input: &(impl Samples + ?Sized),
    transform: &Transform,
    options: &Options,
) -> Result<Report> {
    let _floats = StandardFloats::enter();
    stored::check(&input.to_view(), None, transform, options)
}

fn check_given(input: &View, result: &View, transform: &Transform, options: &Options) -> Result<Report> {
    let rule = rule(options)?;
    let layout = Layout::for_result(&input.shape, &result.shape, transform)?;
    let signal = Signal::new(input, &layout)?;
    let precision = options.precision.or(result.precision()).or(input.precision()).unwrap_or(Precision::F64);
    let (expected, actual) = (layout.output.clone(), result.shape.clone());
    let wrong_shape = Error::ShapeMismatch { what: "the result", expected, actual };
    if result.shape == layout.output {
        judge(&signal, result, transform, precision, rule)
    } else if !precision.is_fixed() && packing::may_explain(&signal, result) {
        let reference = Reference::new(&signal, precision)?;
        packing::report(&reference, result, transform, rule)?.ok_or(wrong_shape)
    } else {
        Err(wrong_shape)
    }
}

fn check_own(input: &View, transform: &Transform, options: &Options) -> Result<Report> {
    let rule = rule(options)?;
    let layout = Layout::new(&input.shape, transform)?;
    let signal = Signal::new(input, &layout)?;
    let suits_radix2 = layout.periods().all(usize::is_power_of_two);
    let engine = options.engine.unwrap_or(if suits_radix2 { Engine::Radix2 } else { Engine::RustFft });
    let precision = options.precision.or(input.precision()).unwrap_or(Precision::F64);
    let result: Box<dyn Samples> = match precision {
        Precision::F32 => Box::new(Grid::new(signal.run_fft::<f32>(engine)?, &layout.output)?),
        Precision::F64 => Box::new(Grid::new(signal.run_fft::<f64>(engine)?, &layout.output)?),
        other => {
            let (value, requirement) = (other.to_string(), "our own FFTs run in f32 or f64".into());
            return Err(Error::InvalidArgument { what: "the precision", value, requirement });
        }
    };
    let mut report = judge(&signal, &Viewed::to_view(&*result), transform, precision, rule)?;
    report.bound_is_proved = engine != Engine::RustFft && report.max_abs_error.is_finite();
    report.engine = Some(engine);
    Ok(report)
}

fn rule(options: &Options) -> Result<Rule> {
    if options.convolution() != Convolution::new() {
        let (value, requirement) = ("set".into(), "a DFT takes its axes from its `Transform`".into());
        return Err(Error::InvalidArgument { what: "an option of convolutions", value, requirement });
    }
    options.tolerances.validate().map(|()| Rule::Tolerance(options.tolerances))
}

fn judge(
    signal: &Signal,
    result: &View,
    transform: &Transform,
    precision: Precision,
    rule: Rule,
) -> Result<Report> {
    if precision.is_fixed() {
        return fixed_point::judge(signal, result, transform, precision, rule);
    }
    let mut reference = Reference::new(signal, precision)?;
    loop {
        let entry = |position| reference.entry(position);
        let comparison = Comparison::new(reference.truth(&entry), result, precision, rule)?;
        if comparison.is_undecided() && reference.can_sharpen() {
            reference = reference.sharpened()?;
            continue;
        }
        if !comparison.passes()
            && let Some(report) = packing::report(&reference, result, transform, rule)?
        {
            return Ok(report);
        }
        let causes =
            if comparison.passes() { Vec::new() } else { diagnose::causes(&comparison, signal, transform)? };
        return Ok(comparison.report(subject(transform), causes));
    }
}

fn subject(transform: &Transform) -> String {
    let direction = if transform.inverse { "inverse" } else { "forward" };
    let name = if transform.real { "real DFT".into() } else { transform.kind.to_string().to_uppercase() };
    format!("{direction} {name}, norm {}", transform.norm)
}
