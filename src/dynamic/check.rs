//! Verdicts on arrays whose types were chosen by a file or an interpreter, and so say little of their meaning.

use crate::error::{Result, invalid};
use crate::float::{self, Engine, Options, Precision, Qualifier, Report, Samples, Transform};
use crate::poly::Convolution;

/// An array to check.
#[derive(Clone, Copy)]
pub struct Stored<'a> {
    /// Its entries, which may have been widened.
    pub samples: &'a dyn Samples,
    /// The floating-point format that held them, if one did.
    pub precision: Option<Precision>,
}

/// How a result is judged. Each field is the method of [`Options`] with its name.
#[derive(Clone, Copy, Debug, Default)]
pub struct Criteria {
    /// The format in which the FFT ran. The default is that of the result; failing that, `f32` if every operand
    /// was stored in that or less, and else `f64`.
    pub precision: Option<Precision>,
    /// The largest relative error in the 2-norm that passes.
    pub tolerance: Option<f64>,
    /// The relative error that passes in each entry.
    pub rtol: Option<f64>,
    /// The absolute error that passes in each entry.
    pub atol: Option<f64>,
    /// Whether whole operands are judged as floats.
    pub floating: bool,
    /// Which of our FFTs runs where there is no result.
    pub engine: Option<Engine>,
}

impl Criteria {
    fn options(&self, operands: &[Stored], result: Option<Stored>) -> Options {
        let is_single =
            |operand: &Stored| operand.precision.is_some_and(|stored| stored.bits() <= f32::MANTISSA_DIGITS);
        let of_operands = if operands.iter().all(is_single) { Precision::F32 } else { Precision::F64 };
        let precision = self.precision.or(result.and_then(|result| result.precision)).unwrap_or(of_operands);
        let mut options = Options::new().precision(precision).floating(self.floating);
        options = self.tolerance.map_or(options, |tolerance| options.tolerance(tolerance));
        options = self.rtol.map_or(options, |rtol| options.rtol(rtol));
        options = self.atol.map_or(options, |atol| options.atol(atol));
        self.engine.map_or(options, |engine| options.engine(engine))
    }
}

/// A [`Qualifier`] that judges by these criteria, in `f64` unless they have a precision. O(lengths).
///
/// # Errors
///
/// Those of [`Qualifier::new`].
///
/// ```
/// use cyclotome::dynamic::{self, Criteria};
/// use cyclotome::float::Transform;
///
/// let qualifier = dynamic::qualifier(&[8], true, &Transform::new(), &Criteria::default())?;
/// assert!(qualifier.input()?.is_some_and(|(signal, _)| signal.len() == 8));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn qualifier(
    lengths: &[usize],
    is_complex: bool,
    transform: &Transform,
    criteria: &Criteria,
) -> Result<Qualifier> {
    let criteria = Criteria { precision: criteria.precision.or(Some(Precision::F64)), ..*criteria };
    Qualifier::new(lengths, is_complex, transform, &criteria.options(&[], None))
}

/// [`float::check`], or with no result [`float::check_own`], by the values of the operands and not their types.
///
/// If both are whole, the result passes when every entry rounds to the exact value, unless the criteria have a
/// tolerance or are `floating`. A float counts as whole only below 2^p, for the p bits of its format, since
/// every larger one is. O(n log n).
///
/// # Errors
///
/// Those of the check, and [`Error::InvalidArgument`](crate::Error::InvalidArgument) for a convolution that has
/// products or terms in place of a mode.
///
/// ```
/// use cyclotome::dynamic::{self, Criteria, Stored};
/// use cyclotome::poly::Convolution;
///
/// let a = Stored { samples: &[1.0, 2.0], precision: None };
/// let square = Stored { samples: &[1.0, 4.3, 4.0], precision: None };
/// let verdict = |floating| dynamic::check(a, a, Some(square), &Convolution::new(), &Criteria { floating, ..Criteria::default() });
/// assert!(verdict(false)?.ok && !verdict(true)?.ok);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn check(
    a: Stored,
    b: Stored,
    result: Option<Stored>,
    convolution: &Convolution,
    criteria: &Criteria,
) -> Result<Report> {
    let mut options =
        criteria.options(&[a, b], result).mode(convolution.mode).correlate(convolution.correlate);
    options.axes = convolution.axes;
    options.stored = Some([a.precision, b.precision]);
    if options.convolution() != *convolution {
        return invalid("a list of products or terms", "set", "a check takes a mode");
    }
    match result {
        Some(result) => float::check(a.samples, b.samples, result.samples, &options),
        None => float::check_own(a.samples, b.samples, &options),
    }
}

/// [`float::check_dft`], or with no result [`float::check_own_dft`]. O(n log n).
///
/// # Errors
///
/// Those of the check.
///
/// ```
/// use cyclotome::dynamic::{self, Criteria, Stored};
/// use cyclotome::float::Transform;
///
/// let signal = Stored { samples: &[1, 2], precision: None };
/// let spectrum = Stored { samples: &[3, -1], precision: None };
/// assert!(dynamic::check_dft(signal, Some(spectrum), &Transform::new(), &Criteria::default())?.ok);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn check_dft(
    input: Stored,
    result: Option<Stored>,
    transform: &Transform,
    criteria: &Criteria,
) -> Result<Report> {
    let options = criteria.options(&[input], result);
    match result {
        Some(result) => float::check_dft(input.samples, result.samples, transform, &options),
        None => float::check_own_dft(input.samples, transform, &options),
    }
}
