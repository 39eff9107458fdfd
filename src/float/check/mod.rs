//! Judges a floating convolution against the exact one.

mod blocks;
mod dft;
mod diagnose;
mod integer_faults;
mod noise;
mod options;
mod problem;
mod rader;

pub use dft::{check_dft, check_own_dft};
pub use options::Options;

use super::plan::Engine;
use super::samples::{Samples, View, Viewed};
#[cfg(doc)]
use super::verdict::Cause;
use super::verdict::{Comparison, Report, Rule, Tolerances, Truth};
use crate::arch::StandardFloats;
use crate::error::{Error, Result};
use problem::{Problem, wrong_shape};

/// Judges `result`, a convolution of a and b from any FFT, against the exact one.
///
/// If both operands have an integer type, the result passes when every entry rounds to the exact
/// value, with ties to even. Otherwise it passes when its errors are no larger than a correct FFT's,
/// in the 2-norm and entry by entry; if the floats are all whole, it must round to the exact value
/// too. Any tolerances that the [`Options`] give replace these rules. Any of
/// the three arrays may be complex. A failure is an `Ok` report that gives its [`Cause`]s.
///
/// It costs an integer product of 280 bits an entry at most, whatever the range of the exponents.
/// More bits are taken only where the verdict hangs on entries 2^100 times smaller than the largest.
///
/// # Errors
///
/// - [`Error::NotFinite`] for a NaN or infinity in an operand.
/// - [`Error::ShapeMismatch`] for a result of the wrong shape, unless too little padding explains it.
/// - [`Error::InvalidLength`] for an empty array, and [`Error::InvalidArgument`] for a negative
///   tolerance, for one that an error from fractions meets exactly, or for operands whose shapes do not suit each other, the axes or the mode.
/// - [`Error::OutOfMemory`].
///
/// ```
/// use cyclotome::float::{self, Options};
///
/// let report = float::check(&[1, 2, 3], &[4, 5], &[4.0, 13.000001, 21.999999, 15.0], &Options::new())?;
/// assert!(report.ok, "{report}");
///
/// let report = float::check(&[1, 2, 3], &[4, 5], &[16.0, 52.0, 88.0, 60.0], &Options::new())?;
/// assert_eq!((report.wrong, report.causes[0].name()), (4, "factor"));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn check(
    a: &(impl Samples + ?Sized),
    b: &(impl Samples + ?Sized),
    result: &(impl Samples + ?Sized),
    options: &Options,
) -> Result<Report> {
    let _floats = StandardFloats::enter();
    let (a, b, result) = (a.to_view(), b.to_view(), result.to_view());
    judge(Problem::new(&a, &b, Some(&result), options)?, &result, None)
}

/// Runs a plain FFT convolution of a and b, and judges it as [`check`] does. O(n log n).
///
/// For half precision the FFT runs in `f32`, and its operands and result are rounded.
///
/// # Errors
///
/// Those of [`check`], [`Error::InvalidLength`] for a cyclic length that the engine lacks, and
/// [`Error::InvalidArgument`] for a precision above `f64`.
///
/// ```
/// use cyclotome::float::{self, Options};
///
/// assert!(float::check_own(&[31_415], &[31_415], &Options::new())?.ok);
/// assert!(!float::check_own(&[314_159_265], &[314_159_265], &Options::new())?.ok);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn check_own(
    a: &(impl Samples + ?Sized),
    b: &(impl Samples + ?Sized),
    options: &Options,
) -> Result<Report> {
    let _floats = StandardFloats::enter();
    judge_own(Problem::new(&a.to_view(), &b.to_view(), None, options)?, options)
}

fn judge_own(problem: Problem, options: &Options) -> Result<Report> {
    let suits_radix2 = problem.transform.iter().all(|len| len.is_power_of_two());
    let engine = options.engine.unwrap_or(if suits_radix2 { Engine::Radix2 } else { Engine::RustFft });
    let result = problem.run_fft(engine)?;
    match problem.is_complex() {
        true => judge(problem, &result.to_view(), Some(engine)),
        false => judge(problem, &result.map(|z| z.re).to_view(), Some(engine)),
    }
}

fn judge(problem: Problem, result: &View, engine: Option<Engine>) -> Result<Report> {
    let report = judge_by_rule(&problem, result, engine)?;
    if report.ok && report.max_abs_error >= 0.5 && problem.must_also_round() {
        return judge_by_rule(&Problem { rule: Rule::Rounding, ..problem }, result, engine);
    }
    Ok(report)
}

fn judge_by_rule(problem: &Problem, result: &View, engine: Option<Engine>) -> Result<Report> {
    let (batching, missing) = (&problem.arrangement.result, problem.missing());
    let noise = noise::estimate(problem)?;
    let (mut batches, mut bits) = (noise.batches, problem.first_bits());
    loop {
        let members = problem.solve(&problem.arrangement.products, problem.correlate, bits)?;
        for (batch, member) in batches.iter_mut().zip(&members) {
            // From the distance of a part to that of a complex entry.
            batch.distance = member.distance.map(|distance| distance + 1);
        }
        let signs = problem.signs(&members)?;
        let entry = |position| {
            let (member, index) = batching.locate(position);
            members[member].entry(index)
        };
        let truth = Truth {
            batching,
            is_complex: problem.is_complex(),
            entry: &entry,
            signs: &signs,
            weights: &noise.weights,
            batches: &batches,
        };
        let comparison = Comparison::new(truth, result, problem.precision, problem.rule)?;
        if let Some(more) =
            bits.filter(|_| comparison.is_undecided()).and_then(|bits| problem.more_bits(bits))
        {
            bits = Some(more);
            continue;
        }
        if comparison.is_undecided() && problem.rule != Rule::Tolerance(Tolerances::default()) {
            let requirement = "fractions in the operands keep the truth from being known that closely".into();
            return Err(Error::InvalidArgument {
                what: "the tolerance",
                value: "too fine".into(),
                requirement,
            });
        }
        let causes = match missing {
            0 if comparison.passes() => Vec::new(),
            0 => diagnose::causes(problem, &comparison, noise.underflow)?,
            _ => match diagnose::too_short(problem, &comparison)? {
                Some(cause) => vec![cause],
                None => return Err(wrong_shape(problem.full_shape(), &batching.shape)),
            },
        };
        let subject =
            format!("{} mode{}", problem.mode, if problem.correlate { ", correlation" } else { "" });
        let report = comparison.report(subject, causes);
        return Ok(Report {
            total: report.total + missing,
            wrong: report.wrong + missing,
            missing,
            bound_is_proved: engine == Some(Engine::Radix2)
                && report.max_abs_error.is_finite()
                && noise.underflow.is_none(),
            safe_bits: problem.safe_bits().filter(|_| problem.rule == Rule::Rounding),
            mode: problem.mode,
            engine,
            ..report
        });
    }
}
