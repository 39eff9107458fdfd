//! Tests of what might explain a failure, and the causes that every kind of check shares.

use super::cause::Cause;
use super::compare::Comparison;
use super::damage::{self, Fault};
use super::lost;
use super::norm::{Norm, median};
use super::printing::{self, Blur};
use super::rule::{Rule, Tolerances};
use crate::error::{Result, reserved};
use crate::float::Complex;
use crate::float::number::Number;
use crate::float::precision::Precision;
use crate::modular::factor;

/// A fault explains the errors only if what it leaves of them is this much smaller.
pub(in crate::float) const CLEAR_GAIN: f64 = 1e-2;

/// An FFT's errors are smaller than its allowance, but not by more than this.
const LEAST_SHARE: f64 = 1e-5;

/// Errors up to this many times the allowance may still be rounding, of a less careful kind.
const LOOSE_SHARE: f64 = 1e3;

/// So few entries would match some model by chance, if the allowance were wide.
const FEW_ENTRIES: usize = 8;

/// Noise stays within this many times its median, even where its size varies from entry to entry.
const NOISE_SPREAD: f64 = 32.0;

pub(in crate::float) struct Evidence<'a> {
    pub(in crate::float) comparison: &'a Comparison<'a>,
    /// The entries of the truth and of the result, rounded.
    pub(in crate::float) exact: Vec<Complex<f64>>,
    pub(in crate::float) given: Vec<Complex<f64>>,
    /// The positions of the finite entries, and of the wrong ones among them.
    pub(in crate::float) finite: Vec<usize>,
    pub(in crate::float) wrong: Vec<usize>,
    /// Those whose data is gone, however small their errors are.
    pub(super) lost: Vec<usize>,
    /// What the printing of the inputs may have done. It is nothing unless the check sets it.
    pub(in crate::float) blur: Blur,
    pub(in crate::float) max_error: f64,
    /// ½ if the result looks rounded to integers already, and else 0.
    pub(in crate::float) rounding_slack: f64,
}

impl<'a> Evidence<'a> {
    pub(in crate::float) fn new(comparison: &'a Comparison<'a>) -> Result<Self> {
        let (result, len) = (comparison.result, comparison.result.len());
        let mut exact = reserved(len)?;
        let rounded = |[re, im]: [_; 2]| Complex::new(Number::of(re).to_f64(), Number::of(im).to_f64());
        exact.extend((0..len).map(comparison.truth.entry).map(rounded));
        let given = result.to_complex(0)?;
        let is_finite = |&i: &usize| given[i].is_finite() || result.entry(i).iter().all(Number::is_finite);
        let finite: Vec<usize> = (0..len).filter(is_finite).collect();
        let wrong = comparison.wrong.iter().copied().filter(is_finite).collect();
        let is_whole = |part: Number| match part.as_quotient() {
            Some((value, divisor)) => divisor.is_none() && value.unit().is_none_or(|unit| unit >= 0),
            None => true,
        };
        let is_rounded = comparison.rule == Rule::Rounding && result.parts().all(is_whole);
        let max_error = Norm::of(finite.iter().map(|&i| comparison.errors[i])).largest;
        let rounding_slack = if is_rounded { 0.5 } else { 0.0 };
        let lost = match comparison.rule {
            Rule::Rounding => Vec::new(),
            Rule::Tolerance(_) => lost::find(comparison, comparison.precision),
        };
        Ok(Self {
            comparison,
            exact,
            given,
            finite,
            wrong,
            lost,
            blur: Blur::default(),
            max_error,
            rounding_slack,
        })
    }

    /// The causes of the failure: at least one. `particular` looks for the faults of one kind of
    /// check, and is asked once rounding is ruled out.
    pub(in crate::float) fn causes(
        &self,
        particular: impl FnOnce() -> Result<Option<Cause>>,
    ) -> Result<Vec<Cause>> {
        let mut causes = self.non_finite();
        if self.wrong.is_empty() {
            return Ok(causes);
        }
        let found = if let Some(found) = self.rounding(self.comparison.precision) {
            found
        } else if let Some(cause) = self.cancellation().filter(|_| causes.is_empty()) {
            // What may be mere noise would match a fault only by chance.
            let lost = damage::find(self).filter(|damage| damage.count == self.wrong.len());
            [cause].into_iter().chain(lost.map(|damage| Cause::BadEntries { damage })).collect()
        } else if let Some(cause) = particular()? {
            vec![cause]
        } else {
            self.general_causes()
        };
        causes.retain(|cause| !found.contains(cause));
        causes.extend(found);
        Ok(causes)
    }

    /// The causes that any kind of result may have. One that predicts each error comes before one that
    /// only bounds them, and a bare description comes last.
    fn general_causes(&self) -> Vec<Cause> {
        let printing = |precision| printing::find(self, precision).map(|cause| vec![cause]);
        let damage = damage::find(self);
        let described = damage.clone().map(|damage| vec![Cause::BadEntries { damage }]);
        let is_told = damage.is_some_and(|damage| damage.fault != Fault::Other);
        let printed = printing(self.comparison.precision);
        // Short decimals are no coincidence. Short binary fractions may be, unless the inputs were printed too.
        let is_short =
            matches!(printed.as_deref(), Some([Cause::PrintedDigits { digits: ..=f64::DIGITS, .. }]));
        let seems_narrow = !(is_short && self.blur.is_some()) && self.is_held_by(Precision::F32);
        let narrow = || self.lower_precision();
        (seems_narrow.then(narrow).flatten())
            .or(printed)
            .or_else(|| self.gain().map(|cause| vec![cause]))
            .or_else(|| described.clone().filter(|_| is_told))
            .or_else(narrow)
            .or_else(|| printing(Precision::F32))
            .or_else(|| self.inaccuracy().map(|cause| vec![cause]))
            .or(described)
            .unwrap_or_else(|| vec![Cause::Unexplained])
    }

    /// The whole result is a multiple of the truth. One wrong entry does not show that.
    fn gain(&self) -> Option<Cause> {
        let sizes = |&i: &usize| self.exact[i].l1_norm();
        let loudest = *self.finite.iter().max_by(|i, j| sizes(i).total_cmp(&sizes(j)))?;
        let factor = self.given[loudest].fdiv(self.exact[loudest]).re;
        let is_telling = factor.is_normal() && self.wrong.len() > 1;
        (is_telling && self.matches(factor.abs(), |i| factor * self.exact[i]))
            .then_some(Cause::Scaling { factor, norm: None })
    }

    /// Whether every finite entry is `model` up to rounding, in the declared precision or in `f32`,
    /// where the model has multiplied the truth by `scale`.
    pub(in crate::float) fn matches(&self, scale: f64, model: impl Fn(usize) -> Complex<f64>) -> bool {
        // A lone entry that is off by little more than noise would match some model by chance.
        if let [only] = self.wrong[..]
            && self.finite.len() == 1
            && self.comparison.allowance(only, self.comparison.precision) > CLEAR_GAIN * self.max_error
        {
            return false;
        }
        let is_many = self.finite.len() > FEW_ENTRIES;
        let clear = self.max_error * scale.min(1.0) * CLEAR_GAIN;
        let is_near = |&i: &usize| {
            let (expected, allowance) =
                (model(i), |precision| scale * self.comparison.allowance(i, precision));
            let declared = allowance(self.comparison.precision).min(16.0 * clear);
            let noise = if is_many { declared.max(allowance(Precision::F32).min(clear)) } else { declared };
            let slack = if is_many || noise >= 0.5 { self.rounding_slack } else { 0.0 };
            // The model is itself rounded, and may have put a large entry where the truth has a small one.
            let own = 8.0 * self.comparison.precision.roundoff().max(f64::EPSILON) * expected.l1_norm();
            let difference = self.given[i] - expected;
            (noise + own).is_finite()
                && [difference.re, difference.im].iter().all(|x| x.abs() <= noise + slack + own)
        };
        // On symmetric data a model may be the truth again, which explains nothing.
        let is_nearer = |&i: &usize| {
            2.0 * (self.given[i] - model(i)).l1_norm() <= (self.given[i] - self.exact[i]).l1_norm()
        };
        !self.finite.is_empty()
            && self.wrong.iter().take(FEW_ENTRIES).chain(&self.finite).all(is_near)
            && (self.wrong.is_empty() || self.wrong.iter().any(is_nearer))
    }

    /// The real multiple of the truth that is nearest to the result.
    pub(in crate::float) fn fitted_factor(&self) -> f64 {
        let unit = Norm::of(self.exact.iter().map(Complex::l1_norm)).largest;
        let dot = |x: &[Complex<f64>]| {
            self.finite.iter().map(|&i| ((x[i] / unit) * (self.exact[i] / unit).conj()).re).sum::<f64>()
        };
        dot(&self.given) / dot(&self.exact)
    }

    fn too_large(&self, precision: Precision) -> Cause {
        Cause::TooLargeForFloat { precision, bits: self.comparison.top().unwrap_or(0).max(0) as u64 }
    }

    fn non_finite(&self) -> Vec<Cause> {
        let (precision, count) = (self.comparison.precision, self.given.len() - self.finite.len());
        let overflows = self.comparison.top().is_some_and(|top| top > precision.top());
        let causes = [Some(Cause::NonFinite { count }), overflows.then(|| self.too_large(precision))];
        causes.into_iter().flatten().filter(|_| count > 0).collect()
    }

    /// Whether `precision` can hold the given entry.
    fn holds(&self, precision: Precision, position: usize) -> bool {
        self.comparison.result.entry(position).iter().all(|part| part.is(precision.round(part.to_f64())))
    }

    pub(in crate::float) fn is_held_by(&self, precision: Precision) -> bool {
        self.finite.iter().all(|&i| self.holds(precision, i))
    }

    /// The errors as a share of what rounding in `precision` can cause.
    fn share_of_rounding(&self, precision: Precision) -> f64 {
        let comparison = self.comparison;
        if comparison.rule != Rule::Rounding {
            return comparison.share_of_tolerance(precision);
        }
        let share = |&i: &usize| {
            comparison.errors[i].abs() / (comparison.allowance(i, precision) + self.rounding_slack)
        };
        self.finite.iter().map(share).fold(0.0, f64::max)
    }

    /// Rounding in `precision`, apart from the entries that it could not hold in any case.
    fn rounding(&self, precision: Precision) -> Option<Vec<Cause>> {
        // Integers too wide for any float did not come out of one.
        let is_floating = self.comparison.result.precision().is_some()
            || self.wrong.iter().all(|&i| self.holds(Precision::F64, i));
        let loses_nothing =
            || self.comparison.rule == Rule::Rounding || lost::find(self.comparison, precision).is_empty();
        (is_floating && self.share_of_rounding(precision) <= 1.0 && loses_nothing()).then(|| {
            let is_large = |&i: &usize| {
                let size = self.exact[i].re.abs().max(self.exact[i].im.abs());
                self.comparison.rule == Rule::Rounding && size * precision.roundoff() >= 1.0
            };
            let large = self.wrong.iter().any(is_large).then(|| self.too_large(precision));
            let small = (!self.wrong.iter().all(is_large)).then_some(Cause::Rounding { precision });
            large.into_iter().chain(small).collect()
        })
    }

    fn cancellation(&self) -> Option<Cause> {
        let is_default = self.comparison.rule == Rule::Tolerance(Tolerances::default());
        (is_default && self.comparison.could_be_rounding())
            .then_some(Cause::Cancellation { precision: self.comparison.precision })
    }

    fn is_widespread(&self) -> bool {
        2 * self.wrong.len() > self.finite.len().max(2)
    }

    /// Rounding in a narrower format than was declared. A stray entry would be within its allowance
    /// too, so most entries must be wrong, or else the values of that format with errors spread as
    /// noise is. Half precision allows so much that it must show both signs.
    fn lower_precision(&self) -> Option<Vec<Cause>> {
        let count = self.finite.len();
        let inexact = self.finite.iter().filter(|&&i| self.comparison.errors[i] != 0.0).count();
        let is_noise = inexact == count || (inexact > 2 && (4 * inexact > count || self.max_error <= 1.0));
        let is_likely = |&precision: &Precision| match precision {
            _ if precision.bits() >= self.comparison.precision.bits() => false,
            Precision::F64 | Precision::F32 => self.is_widespread() || is_noise && self.is_held_by(precision),
            _ => self.rounding_slack == 0.0 && count > FEW_ENTRIES && is_noise && self.is_held_by(precision),
        };
        // `f16` holds most values of `bf16` too, so it comes last.
        let mut likely =
            [Precision::F64, Precision::F32, Precision::BF16, Precision::F16].into_iter().filter(is_likely);
        likely.find_map(|precision| {
            self.rounding(precision).filter(|_| self.share_of_rounding(precision) > LEAST_SHARE)
        })
    }

    /// An error over the root mean square of the truth in its batch.
    fn relative_error(&self, position: usize) -> f64 {
        self.comparison.sizes[position][0] / self.comparison.levels(position)[0]
    }

    /// The median of those that are not zero.
    fn median_error(&self) -> f64 {
        median(self.finite.iter().map(|&i| self.relative_error(i)).filter(|&error| error > 0.0))
    }

    /// Whether the errors are like noise, so that a wider tolerance would hide nothing else: they reach most
    /// entries, none stands out by more than the peaks of the truth do, and they leave no zero and no
    /// run without a right digit in place of data.
    pub(in crate::float) fn is_noise(&self) -> bool {
        let comparison = self.comparison;
        let (typical, roundoff) = (self.median_error(), comparison.precision.roundoff());
        let over_usual = self.finite.iter().map(|&i| comparison.sizes[i][0] / comparison.usual_error(i));
        let is_in_line = |&i: &usize| {
            let [level, peak] = comparison.levels(i);
            let crest = if self.given[i] == Complex::ZERO { 0.25 } else { peak / level };
            self.relative_error(i) <= NOISE_SPREAD * typical * crest
        };
        let is_gone = |&i: &usize| {
            let [error, size] = comparison.sizes[i];
            error > size / 2.0 && size > NOISE_SPREAD * typical * comparison.levels(i)[0]
        };
        !self.finite.windows(lost::RUN).any(|run| run.iter().all(is_gone))
            && median(over_usual.filter(|&share| share > 0.0)) > roundoff / 2.0
            && self.finite.iter().all(is_in_line)
    }

    /// Plain sums over the largest prime factor p of the `lengths` of a transform. The roundings of a sum of like
    /// terms lean one way, to p·ε/2 of it. Others add up as noise, to √p·ε of the partial sums, which may be as
    /// large as any entry. Roots that come from repeated products leave up to p·ε in all entries alike.
    pub(in crate::float) fn direct_sum(&self, lengths: impl Iterator<Item = usize>) -> Option<Cause> {
        let comparison = self.comparison;
        let primes = lengths.flat_map(|len| factor(len as u64)).map(|(prime, _)| prime as usize);
        let prime = primes.max().filter(|&prime| prime > 7 && comparison.rule != Rule::Rounding)?;
        let (terms, roundoff) = (prime as f64, comparison.precision.roundoff());
        let noise = NOISE_SPREAD * self.median_error().min(terms * roundoff);
        let is_predicted = |&i: &usize| {
            let ([error, size], [level, peak]) = (comparison.sizes[i], comparison.levels(i));
            let is_gone = self.given[i] == Complex::ZERO && self.lost.binary_search(&i).is_ok();
            !is_gone && error <= roundoff * (terms / 2.0 * size + terms.sqrt() * peak) + noise * level
        };
        let relative_error = comparison.relative_error;
        (relative_error <= (terms * roundoff).min(CLEAR_GAIN / 10.0) && self.wrong.iter().all(is_predicted))
            .then_some(Cause::DirectSum { prime, relative_error })
    }

    /// Small errors all over, but larger than an FFT's.
    fn inaccuracy(&self) -> Option<Cause> {
        let comparison = self.comparison;
        let share = comparison.share_of_tolerance(comparison.precision);
        let errors = Norm::of(self.finite.iter().map(|&i| comparison.errors[i]));
        // The largest of n normal errors is about √(2 ln n) times their root mean square.
        let is_spread = errors.value() * 16.0 > errors.largest * (self.finite.len() as f64).sqrt();
        let is_small = share <= LOOSE_SHARE && comparison.relative_error < CLEAR_GAIN / 10.0;
        (comparison.rule != Rule::Rounding
            && self.wrong.len() > FEW_ENTRIES
            && is_spread
            && is_small
            && self.is_noise())
        .then_some(Cause::Inaccurate { excess: share, relative_error: comparison.relative_error })
    }
}
