//! Spectra in fixed point, whose errors are a few units of the last place whatever the size of the data.

use super::reference::Reference;
use super::{diagnose, subject};
use crate::error::{Result, collect, invalid};
use crate::float::Complex;
use crate::float::dft::{Layout, Norm, Signal, Transform};
use crate::float::dyadic::{power_of_two, scaled};
use crate::float::precision::Precision;
use crate::float::samples::View;
use crate::float::verdict::{
    self, Batch, Cause, Comparison, Damage, Evidence, Report, Rule, Tolerances, Truth,
};
use crate::modular::factor;

/// Where the errors are more than this share of the truth, they no longer tell a right FFT from a wrong one.
const CEILING: f64 = 0.25;

/// Zeros are lost entries if so many are off by [`LOST_UNITS`], and by [`LOST_TIMES`] the root mean square of
/// the other errors. One is enough if it is off by that many units more than twice the largest of those.
/// A correct FFT seldom makes an error so large that also cancels its entry.
const LOST_COUNT: usize = 4;
const LOST_UNITS: f64 = 3.0;
const LOST_TIMES: f64 = 3.0;

/// Judges a result that either has the scale of `transform`, or has divided by n as it went.
pub(super) fn judge(
    signal: &Signal,
    result: &View,
    transform: &Transform,
    precision: Precision,
    rule: Rule,
) -> Result<Report> {
    let format = Format::new(precision, signal.input, result)?;
    if !transform.inverse && transform.norm == Norm::Backward {
        let layout = Layout { root_power: Norm::Forward.root_power(false), ..signal.layout.clone() };
        let divided = Signal::new(signal.input, &layout)?;
        let reference = Reference::new(&divided, Precision::F64)?;
        let truth = verdict::Norm::of_finite(&rounded(&reference, result.len())?).value();
        // The two scales differ by n, and this lies midway between them.
        if truth == 0.0
            || verdict::Norm::of_finite(&result.to_complex(0)?).value() <= truth * layout.divisor_power(1)
        {
            return format.report(reference, result, &transform.clone().norm(Norm::Forward), rule);
        }
    }
    format.report(Reference::new(signal, Precision::F64)?, result, transform, rule)
}

fn rounded(reference: &Reference, len: usize) -> Result<Vec<Complex<f64>>> {
    let entries = (0..len).map(|position| reference.entry(position));
    collect(len, entries.map(|[re, im]| Complex::new(re.to_f64(0), im.to_f64(0))))
}

/// What the roundings of a correct FFT add to the errors that it would make in floats of as many bits.
/// `benches/calibration/fixed_point.py` tests these on KissFFT and CMSIS-DSP.
struct Noise {
    /// The units that one rounding of the first layer has become by the last.
    step: f64,
    /// The root mean square of the errors, in units of the last place.
    rms: f64,
    /// The error of one entry, in those units.
    entry: f64,
    /// The error of the gain, in units of the roundoff.
    gain: f64,
}

impl Noise {
    fn of(layout: &Layout, precision: Precision) -> Self {
        let factors = Vec::from_iter(layout.periods().flat_map(|len| factor(len as u64)));
        let sum = |term: &dyn Fn(f64) -> f64| {
            factors.iter().map(|&(prime, times)| term(prime as f64) * times as f64).sum::<f64>()
        };
        // A large prime is summed directly, from terms that were each divided and rounded first.
        let direct = sum(&|prime| if prime > 5.0 { prime } else { 0.0 });
        let layers = sum(&f64::log2);
        // An error grows by √n on its way, unless the layers divide.
        let growth = (layout.divisor_power(1) * layout.factor()).max(1.0);
        // Code for 32 bits keeps only the high word of a product, and shifts it back up.
        let step = growth * if precision == Precision::Q31 { 3.0 } else { 1.0 };
        Self {
            step,
            rms: step * (6.0 + direct.sqrt()),
            // A shift rounds down. Those errors add up in a few bins, through every layer that does not divide.
            entry: step * (12.0 + 1.5 * layers + direct) + growth * growth / 2.0,
            // Both 1/p and a root of unity are stored a little too small.
            gain: sum(&|prime| prime + 2.0),
        }
    }
}

/// A format of fixed point, as some data uses it.
#[derive(Clone, Copy)]
struct Format {
    precision: Precision,
    /// The value of the last place.
    unit: f64,
}

impl Format {
    /// The data is fractions if the input lies within ±1 and something is not whole, and else integers.
    fn new(precision: Precision, input: &View, result: &View) -> Result<Self> {
        let largest = verdict::Norm::of(input.parts().map(|part| part.to_f64())).largest;
        let has_fraction = input.parts().chain(result.parts()).any(|part| part.to_f64().fract().abs() > 0.0);
        let unit = if largest <= 1.0 && has_fraction { precision.roundoff() } else { 1.0 };
        if largest > power_of_two(precision.top()) {
            let requirement = format!("{precision} holds only integers up to 2^{}", precision.top());
            return invalid("the largest part of the input", format!("{largest:?}"), &requirement);
        }
        Ok(Self { precision, unit })
    }

    /// The allowances of a transform of so many `bins`, from those in floats. They are for a comparison in `f64`.
    fn allowances(self, floating: &Batch, noise: &Noise, bins: usize) -> Batch {
        let roundoff = self.precision.roundoff() / Precision::F64.roundoff();
        let unit = scaled(self.unit / Precision::F64.roundoff(), -floating.scale);
        Batch {
            norm: roundoff * (floating.norm + noise.gain * floating.size)
                + unit * noise.rms * (bins as f64).sqrt(),
            entry: roundoff * floating.entry + unit * noise.entry,
            relative: roundoff * (floating.relative + noise.gain),
            ..*floating
        }
    }

    fn report(
        self,
        mut reference: Reference,
        result: &View,
        transform: &Transform,
        rule: Rule,
    ) -> Result<Report> {
        let is_default = rule == Rule::Tolerance(Tolerances::default());
        // The default rule for floats must not run, so under it the comparison only measures.
        let measuring = Rule::Tolerance(Tolerances { atol: Some(f64::MAX), ..Tolerances::default() });
        let noise = Noise::of(reference.signal.layout, self.precision);
        loop {
            let entry = |position| reference.entry(position);
            let floating = reference.truth(&entry);
            let bins = result.len() / floating.batches.len();
            let batches =
                Vec::from_iter(floating.batches.iter().map(|batch| self.allowances(batch, &noise, bins)));
            let truth = Truth { batches: &batches, ..floating };
            let mut comparison =
                Comparison::new(truth, result, Precision::F64, if is_default { measuring } else { rule })?;
            if comparison.is_undecided() && reference.can_sharpen() {
                reference = reference.sharpened()?;
                continue;
            }
            let exact = rounded(&reference, result.len())?;
            let measures = Measures::new(&comparison, &exact, self.unit, &noise);
            let finding = measures.finding(&comparison);
            let cause = match (is_default, &finding) {
                (_, Finding::Outside(_)) => None,
                (_, Finding::Lost(lost)) => {
                    Some(Cause::BadBins { count: lost.len(), damage: Damage::zeros(&comparison, lost) })
                }
                (true, Finding::Drowned(_)) => Some(Cause::Cancellation { precision: self.precision }),
                _ => Some(Cause::Rounding { precision: self.precision }),
            };
            if let (true, Finding::Outside(wrong) | Finding::Lost(wrong) | Finding::Drowned(wrong)) =
                (is_default, finding)
            {
                comparison.wrong = wrong;
            }
            let causes = match cause {
                _ if comparison.passes() => Vec::new(),
                Some(cause) => vec![cause],
                None => self.causes(&comparison, reference.signal, transform)?,
            };
            let mut report = comparison.report(subject(transform), causes);
            if is_default {
                let allowed = verdict::Norm::of(measures.members.iter().map(|member| member.allowed)).value();
                let largest = |allowance: &dyn Fn(&Batch) -> f64| {
                    verdict::Norm::of(batches.iter().map(allowance)).largest
                };
                report.tolerance = Some(allowed / verdict::Norm::of_finite(&exact).value())
                    .filter(|tolerance| tolerance.is_finite());
                report.atol = Some(largest(&|batch| absolute(batch.entry, batch)));
                report.rtol = Some(largest(&|batch| batch.relative * Precision::F64.roundoff()));
            }
            return Ok(Report {
                precision: self.precision,
                last_place: Some(self.unit),
                max_ulp_error: report.max_abs_error / self.unit,
                bound: f64::INFINITY,
                ..report
            });
        }
    }

    /// The causes of errors that are too large for rounding. Those that only floats have are left out.
    fn causes(self, comparison: &Comparison, signal: &Signal, transform: &Transform) -> Result<Vec<Cause>> {
        let evidence = Evidence::new(comparison)?;
        let top = self.unit * power_of_two(self.precision.top());
        let wrapped = |x: f64| (x + top).rem_euclid(2.0 * top) - top;
        let saturated = |x: f64| x.clamp(-top, top - self.unit);
        let fits = |limited: &dyn Fn(f64) -> f64| {
            evidence.matches(1.0, |at| {
                Complex::new(limited(evidence.exact[at].re), limited(evidence.exact[at].im))
            })
        };
        if evidence.exact.iter().any(|bin| bin.re.abs().max(bin.im.abs()) >= top)
            && (fits(&wrapped) || fits(&saturated))
        {
            return Ok(vec![Cause::IntegerOverflow { bits: self.precision.bits() + 1 }]);
        }
        let mut causes = diagnose::causes(comparison, signal, transform)?;
        causes.retain(|cause| {
            !matches!(
                cause,
                Cause::Rounding { .. }
                    | Cause::TooLargeForFloat { .. }
                    | Cause::Underflow { .. }
                    | Cause::PrintedDigits { .. }
            )
        });
        Ok(if causes.is_empty() { vec![Cause::Unexplained] } else { causes })
    }
}

/// An allowance of a batch as a plain number.
fn absolute(allowance: f64, batch: &Batch) -> f64 {
    scaled(allowance * Precision::F64.roundoff(), batch.scale)
}

/// What the default rule finds, with the positions that it holds against the result.
enum Finding {
    Right,
    /// Errors that a correct FFT does not make.
    Outside(Vec<usize>),
    /// Zeros that stand out from the other errors, though they are within the tolerance.
    Lost(Vec<usize>),
    /// Errors that a correct FFT may make, but which leave little of the truth.
    Drowned(Vec<usize>),
}

/// The 2-norms of one transform of a batch.
#[derive(Clone, Copy, Default)]
struct Member {
    errors: verdict::Norm,
    truth: verdict::Norm,
    allowed: f64,
}

struct Measures {
    members: Vec<Member>,
    /// The value of the last place.
    unit: f64,
    /// The value of [`Noise::step`].
    step: f64,
}

impl Measures {
    fn new(comparison: &Comparison, exact: &[Complex<f64>], unit: f64, noise: &Noise) -> Self {
        let member = |batch: &Batch| Member { allowed: absolute(batch.norm, batch), ..Member::default() };
        let mut members = Vec::from_iter(comparison.truth.batches.iter().map(member));
        for (position, bin) in exact.iter().enumerate() {
            let member = &mut members[comparison.truth.batching.locate(position).0];
            member.errors.add(comparison.errors[position]);
            member.truth.add(bin.norm());
        }
        Self { members, unit, step: unit * noise.step }
    }

    fn finding(&self, comparison: &Comparison) -> Finding {
        let len = comparison.errors.len();
        let error = |position: usize| comparison.errors[position].abs();
        let those = |is_wrong: &dyn Fn(usize) -> bool| {
            Some(Vec::from_iter((0..len).filter(|&position| is_wrong(position))))
                .filter(|all| !all.is_empty())
        };
        let root_bins = ((len / self.members.len()) as f64).sqrt();
        // Where the 2-norm is over its limit, the entries with more than an even share of that are wrong.
        let over = |limit: &dyn Fn(&Member) -> f64| {
            those(&|position| {
                let member = &self.members[comparison.truth.batching.locate(position).0];
                let limit = limit(member);
                member.errors.value() > limit
                    && error(position) >= member.errors.largest.min(limit / root_bins)
            })
        };
        let outside = those(&|position| error(position) > comparison.allowance(position, Precision::F64));
        if let Some(wrong) = outside.or_else(|| over(&|member| member.allowed)) {
            return Finding::Outside(wrong);
        }

        let is_zero =
            |position: usize| comparison.result.entry(position).iter().all(|part| part.top().is_none());
        let others = Vec::from_iter((0..len).filter(|&position| !is_zero(position)).map(error));
        let noise = verdict::Norm::of(others.iter().copied());
        let rms = noise.value() / (others.len().max(1) as f64).sqrt();
        let least = (LOST_UNITS * self.step).max(LOST_TIMES * rms);
        let lost = those(&|position| is_zero(position) && error(position) > least);
        let is_plain = |&position: &usize| error(position) > 2.0 * noise.largest + LOST_UNITS * self.step;
        let lost = lost.filter(|lost| lost.len() >= LOST_COUNT || lost.iter().any(is_plain));
        // With nothing but zeros to go by, the noise of this FFT is not known.
        if let Some(lost) = lost.filter(|_| others.len() >= LOST_COUNT) {
            return Finding::Lost(lost);
        }

        // A correctly rounded result passes, however quiet. So does the usual noise on a truth of zeros.
        let ceiling = |member: &Member| match member.truth.value() {
            0.0 => f64::INFINITY,
            truth => (CEILING * truth).max(self.unit * root_bins),
        };
        over(&ceiling).map_or(Finding::Right, Finding::Drowned)
    }
}
