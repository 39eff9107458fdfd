//! Why a spectrum is wrong.

use super::conventions;
use crate::error::Result;
use crate::float::Complex;
use crate::float::dft::{Layout, Signal, Transform};
use crate::float::dyadic::scaled;
use crate::float::verdict::{Blur, Cause, Comparison, Evidence, Fault};

/// Inaccurate roots are named only at this many times the tolerance.
const CLEARLY: f64 = 4.0;

/// The relative error of the roughest table of roots that still gives a spectrum.
const ROUGHEST_TWIDDLES: f64 = 0.03;

/// The causes of a failure: at least one.
pub(super) fn causes(comparison: &Comparison, signal: &Signal, transform: &Transform) -> Result<Vec<Cause>> {
    let layout = signal.layout;
    let mut evidence = Evidence::new(comparison)?;
    // The squares of the weights in a bin add up to the divisor, before the norm's factor.
    evidence.blur = Blur::of(signal.input, || layout.divisor_power(1 - layout.root_power as i32));
    let evidence = &evidence;
    let mut further = Vec::new();
    let mut causes = evidence.causes(|| {
        further = conventions::find(evidence, signal, transform)?.unwrap_or_default();
        let found = further.pop().or_else(|| one_part(evidence)).or_else(|| underflow(evidence, layout));
        Ok(found.or_else(|| evidence.direct_sum(layout.periods())))
    })?;
    // These causes come from the size of the errors alone, and their places may say more.
    let is_vague = match causes.last() {
        Some(Cause::Unexplained | Cause::Inaccurate { .. }) => true,
        Some(Cause::BadEntries { damage }) => damage.fault == Fault::Other,
        Some(&Cause::Rounding { precision }) => {
            precision != comparison.precision && !evidence.is_held_by(precision)
        }
        _ => false,
    };
    let last = causes.pop().map(|cause| match cause {
        Cause::BadEntries { damage } => Cause::BadBins { count: damage.count, damage },
        other => other,
    });
    let sharper = is_vague.then(|| twiddles(evidence, layout)).flatten();
    Ok(causes.into_iter().chain(further).chain(sharper.or(last)).collect())
}

/// The real parts alone, or the magnitudes.
fn one_part(evidence: &Evidence) -> Option<Cause> {
    let is_real = evidence.comparison.truth.is_complex && evidence.given.iter().all(|entry| entry.im == 0.0);
    let part =
        |magnitudes: bool, bin: Complex<f64>| Complex::from(if magnitudes { bin.norm() } else { bin.re });
    let fits = |&magnitudes: &bool| {
        is_real && evidence.matches(1.0, |position| part(magnitudes, evidence.exact[position]))
    };
    [false, true].into_iter().find(fits).map(|magnitudes| Cause::OnePart { magnitudes })
}

/// Each of the products that reach a bin may lose the smallest step of the format.
fn underflow(evidence: &Evidence, layout: &Layout) -> Option<Cause> {
    let precision = evidence.comparison.precision;
    let most = scaled(4.0 * layout.points() as f64, precision.lowest_unit());
    (evidence.max_error <= most && precision.bits() > 11).then_some(Cause::Underflow { precision })
}

/// The first entry of each transform is a plain sum, which takes no root but 1. If that is as good
/// as the format allows and the rest are a little off, as by noise, the arithmetic is sound and the roots are not.
fn twiddles(evidence: &Evidence, layout: &Layout) -> Option<Cause> {
    let comparison = evidence.comparison;
    let batching = comparison.truth.batching;
    let mut sums = (0..batching.count()).map(|member| batching.slice(&layout.output, member).position(0));
    let has_right_sums =
        sums.all(|at| comparison.errors[at].abs() <= comparison.allowance(at, comparison.precision));
    let is_slight = comparison.relative_error < ROUGHEST_TWIDDLES && evidence.wrong.len() > 1;
    // Near the tolerance a sum would pass, whatever the fault.
    let is_clear = comparison.share_of_tolerance(comparison.precision) > CLEARLY;
    (has_right_sums && is_slight && is_clear && evidence.is_noise() && !is_filtered(evidence))
        .then_some(Cause::Twiddles { relative_error: comparison.relative_error })
}

/// Whether each entry is the true one times a gain that changes slowly from bin to bin. A bad root does not do
/// that: it leaks other bins into this one.
fn is_filtered(evidence: &Evidence) -> bool {
    let gain = |at: usize| (evidence.given[at] - evidence.exact[at]).fdiv(evidence.exact[at]);
    let is_steady = |&at: &usize| (gain(at) - gain(at - 1)).norm() < 0.1 * gain(at).norm();
    2 * (1..evidence.exact.len()).filter(is_steady).count() > evidence.exact.len()
}
