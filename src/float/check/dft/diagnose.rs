//! Why a spectrum is wrong.

use super::conventions::{self, peak};
use crate::error::Result;
use crate::float::Complex;
use crate::float::dft::{Layout, Signal, Transform};
use crate::float::dyadic::scaled;
use crate::float::verdict::{Cause, Comparison, Evidence};

/// So many bins, or one in so many, are still single ones.
const FEW_BINS: usize = 4;
const FEW_IN: usize = 32;

/// Bad bins stand this far above the errors of the others.
const CLEARLY: f64 = 4.0;

/// The relative error of the roughest table of roots that still gives a spectrum.
const ROUGHEST_TWIDDLES: f64 = 0.03;

/// The causes of a failure: at least one.
pub(super) fn causes(comparison: &Comparison, signal: &Signal, transform: &Transform) -> Result<Vec<Cause>> {
    let (evidence, layout) = (&Evidence::new(comparison)?, signal.layout);
    let mut further = Vec::new();
    let mut causes = evidence.causes(|| {
        further = conventions::find(evidence, signal, transform)?.unwrap_or_default();
        Ok(further.pop().or_else(|| one_part(evidence)).or_else(|| underflow(evidence, layout)))
    })?;
    // The causes that all checks share come from the size of the errors. Their places say more.
    let sharper = match causes.last() {
        Some(Cause::Unexplained | Cause::Inaccurate { .. }) => {
            bad_bins(evidence).or_else(|| any_factor(evidence)).or_else(|| twiddles(evidence, layout))
        }
        Some(&Cause::Rounding { precision })
            if precision != comparison.precision && !evidence.is_held_by(precision) =>
        {
            any_factor(evidence).or_else(|| twiddles(evidence, layout))
        }
        _ => None,
    };
    let last = causes.pop();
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

/// A few entries are wrong, and the rest are clearly right.
fn bad_bins(evidence: &Evidence) -> Option<Cause> {
    let comparison = evidence.comparison;
    let error = |&position: &usize| comparison.errors[position].abs();
    let (bad, good): (Vec<usize>, Vec<usize>) =
        evidence.finite.iter().partition(|&at| error(at) > comparison.allowance(*at, comparison.precision));
    let is_few = (1..=FEW_BINS.max(good.len() / FEW_IN)).contains(&bad.len()) && bad.len() <= good.len();
    let share = |at: &usize| error(at) / comparison.allowance(*at, comparison.precision);
    let (least, others) =
        (bad.iter().map(share).fold(f64::INFINITY, f64::min), good.iter().map(share).fold(0.0, f64::max));
    (is_few && least > CLEARLY * others).then_some(Cause::BadBins { count: bad.len() })
}

/// The whole result is a multiple of the truth, by no usual factor.
fn any_factor(evidence: &Evidence) -> Option<Cause> {
    let size = peak(&evidence.given) / peak(&evidence.exact);
    let fits =
        |factor: &f64| size > 0.0 && evidence.matches(size, |position| evidence.exact[position] * factor);
    [size, -size].into_iter().find(fits).map(|factor| Cause::Scaling { factor, norm: None })
}

/// The first entry of each transform is a plain sum, which takes no root but 1. If that is as good
/// as the format allows and the rest are a little off, the arithmetic is sound and the roots are not.
fn twiddles(evidence: &Evidence, layout: &Layout) -> Option<Cause> {
    let comparison = evidence.comparison;
    let batching = comparison.truth.batching;
    let mut sums = (0..batching.count()).map(|member| batching.slice(&layout.output, member).position(0));
    let has_right_sums =
        sums.all(|at| comparison.errors[at].abs() <= comparison.allowance(at, comparison.precision));
    let is_slight = comparison.relative_error < ROUGHEST_TWIDDLES && evidence.wrong.len() > 1;
    // Near the tolerance a sum would pass, whatever the fault.
    let is_clear = comparison.share_of_tolerance(comparison.precision) > CLEARLY;
    (has_right_sums && is_slight && is_clear)
        .then_some(Cause::Twiddles { relative_error: comparison.relative_error })
}
