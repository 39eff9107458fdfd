//! A result beside the truth, entry by entry.

use std::cmp::Ordering;

use super::cause::Cause;
use super::lost;
use super::norm::Norm;
use super::report::{Entry, Report};
use super::rule::{Rule, Tolerances};
use super::truth::{Batch, Known, Truth};
use crate::error::{Result, or_abort, reserved};
use crate::float::dyadic::{Dyadic, scaled};
use crate::float::number::Number;
use crate::float::precision::Precision;
use crate::float::reshape::coordinates;
use crate::float::samples::View;
use crate::int;
use crate::poly::Mode;

/// No default tolerance is more than this share of the truth, in the 2-norm or of its largest entry.
/// Where a correct FFT may err by more, the size of its errors no longer tells it from a wrong one.
const CEILING: f64 = 1.0 / 32.0;

/// Correct FFTs seldom take more than this share of their allowance in the 2-norm. It is the ceiling where the
/// truth is all zeros, and has no size to take a share of.
const USUAL_SHARE: f64 = 0.25;

/// The bits by which the truth must stand above its distance, for errors relative to it to mean much.
const CLEARANCE: i64 = 70;

pub(in crate::float) struct Comparison<'a> {
    pub(in crate::float) truth: Truth<'a>,
    pub(in crate::float) result: &'a View<'a>,
    pub(in crate::float) precision: Precision,
    pub(in crate::float) rule: Rule,
    /// As in the report: subtracted exactly, and then rounded.
    pub(in crate::float) errors: Vec<f64>,
    /// The positions of the entries that fail; none if the result passes.
    pub(in crate::float) wrong: Vec<usize>,
    pub(in crate::float) relative_error: f64,
    /// The size of each error and of each true entry, in the unit of its tally.
    pub(super) sizes: Vec<[f64; 2]>,
    tallies: Vec<Tally>,
    /// ‖truth‖ in units of 2^`unit`, or else the size of the data.
    reference: f64,
    unit: i64,
    digits: Digits,
    max_ulp_error: f64,
    is_undecided: bool,
}

/// The sums over one batch, in units of 2^unit, as the entries may lie outside the range of `f64`.
#[derive(Clone, Copy)]
struct Tally {
    unit: i64,
    /// The least t with every part of the truth below 2^t; none if all are zero.
    top: Option<i64>,
    errors: Norm,
    truth: Norm,
}

/// How many entries have no right digit, have the wrong sign, or are too small to say.
#[derive(Clone, Copy, Default)]
struct Digits {
    none: usize,
    wrong_sign: usize,
    unresolved: usize,
}

/// The default tolerances of one batch, in the unit of its tally.
#[derive(Clone, Copy)]
struct Limits {
    norm: f64,
    entry: f64,
    relative: f64,
    entry_ceiling: f64,
}

impl Limits {
    fn of_entry(self, size: f64, weight: f64) -> f64 {
        (self.entry * weight + self.relative * size).min(self.entry_ceiling)
    }
}

/// One entry in a unit of its own, in which no measure of it is above 2.
struct Closeup {
    unit: i64,
    error: f64,
    size: f64,
    distance: f64,
}

impl Closeup {
    fn new(error: &[Dyadic; 2], truth: &[Dyadic; 2], distance: Option<i64>) -> Self {
        let unit = error.iter().chain(truth).filter_map(Dyadic::top).chain(distance).max().unwrap_or(0);
        // An error or a distance that is not zero must not become so.
        let least = if error.iter().any(|part| part.top().is_some()) { f64::MIN_POSITIVE } else { 0.0 };
        let distance = distance.map_or(0.0, |distance| scaled(1.0, distance - unit).max(f64::MIN_POSITIVE));
        Self { unit, error: modulus(error, -unit).max(least), size: modulus(truth, -unit), distance }
    }

    /// Whether the error is at most atol + rtol·size, if the distance leaves no doubt.
    fn is_within(&self, rtol: f64, atol: f64) -> Option<bool> {
        let limit = |size: f64| scaled(atol, -self.unit) + rtol * size.max(0.0);
        let is_surely = self.error + self.distance <= limit(self.size - self.distance);
        (is_surely || self.error - self.distance > limit(self.size + self.distance)).then_some(is_surely)
    }
}

#[inline(always)]
fn modulus([re, im]: &[Dyadic; 2], shift: i64) -> f64 {
    if im.top().is_none() { re.to_f64(shift).abs() } else { re.to_f64(shift).hypot(im.to_f64(shift)) }
}

/// x/y, where nothing is a share of zero but zero.
fn share(x: f64, y: f64) -> f64 {
    if x == 0.0 || x.is_infinite() { x } else { x / y }
}

/// Whether exact + error rounds to the integer `exact`, with ties to even as in `numpy.rint`.
fn rounds_to(exact: &Dyadic, error: &Dyadic) -> bool {
    match error.top() {
        None | Some(..0) => true,
        Some(0) => error.unit() == Some(-1) && exact.unit() != Some(0),
        Some(_) => false,
    }
}

impl<'a> Comparison<'a> {
    /// The result has the shape of the truth, and some entries.
    pub(in crate::float) fn new(
        truth: Truth<'a>,
        result: &'a View<'a>,
        precision: Precision,
        rule: Rule,
    ) -> Result<Self> {
        let len = result.len();
        let mut tops = vec![None; truth.batches.len()];
        for position in 0..len {
            let top = &mut tops[truth.batching.locate(position).0];
            *top = (truth.entry)(position).iter().map(Dyadic::top).fold(*top, Option::max);
        }
        let tally = |(&top, batch): (&Option<i64>, &Batch)| Tally {
            unit: top.unwrap_or(batch.scale),
            top,
            errors: Norm::default(),
            truth: Norm::default(),
        };
        let tallies: Vec<Tally> = tops.iter().zip(truth.batches).map(tally).collect();
        let is_blurred = |(top, batch): (&Option<i64>, &Batch)| *top < batch.distance.map(|d| d + CLEARANCE);
        let mut comparison = Self {
            truth,
            result,
            precision,
            rule,
            errors: reserved(len)?,
            wrong: Vec::new(),
            relative_error: 0.0,
            sizes: reserved(len)?,
            reference: 0.0,
            unit: tops.iter().flatten().copied().max().or(tallies.iter().map(|t| t.unit).max()).unwrap_or(0),
            tallies,
            digits: Digits::default(),
            max_ulp_error: 0.0,
            is_undecided: tops.iter().zip(truth.batches).any(is_blurred),
        };
        let doubtful = Vec::from_iter((0..len).filter(|&position| !comparison.measure(position)));
        comparison.reference = match comparison.top() {
            Some(_) => comparison.total(|tally, _| tally.truth.value()),
            None => comparison.total(|_, batch| batch.size),
        };
        comparison.relative_error =
            share(comparison.total(|tally, _| tally.errors.value()), comparison.reference);
        match rule {
            Rule::Tolerance(Tolerances { norm: Some(tolerance), .. }) if comparison.wrong.is_empty() => {
                comparison.judge_norm(tolerance)
            }
            Rule::Tolerance(given) if given == Tolerances::default() => comparison.judge_by_default(),
            _ => {}
        }
        // An entry in doubt does not pass, but where another surely fails it changes no verdict.
        if comparison.wrong.is_empty() && !doubtful.is_empty() {
            (comparison.wrong, comparison.is_undecided) = (doubtful, true);
        }
        Ok(comparison)
    }

    /// Records the next entry, and judges it if the rule is for single entries. False if it is in doubt.
    fn measure(&mut self, position: usize) -> bool {
        let member = self.truth.batching.locate(position).0;
        let (exact, given) = ((self.truth.entry)(position), self.result.entry(position));
        let error = given[0].minus(&exact[0]).zip(given[1].minus(&exact[1])).map(<[Dyadic; 2]>::from);
        let tally = &mut self.tallies[member];
        let sizes =
            [error.as_ref().map_or(f64::INFINITY, |e| modulus(e, -tally.unit)), modulus(&exact, -tally.unit)];
        tally.errors.add(sizes[0]);
        tally.truth.add(sizes[1]);
        self.sizes.push(sizes);
        let Some(error) = error else {
            self.errors.push(f64::INFINITY);
            self.max_ulp_error = f64::INFINITY;
            self.wrong.push(position);
            return true;
        };

        let [re, im] = [error[0].to_f64(0), error[1].to_f64(0)];
        let rounded = match self.rule {
            _ if !self.truth.is_complex && !self.result.is_complex => re,
            Rule::Rounding => re.abs().max(im.abs()),
            Rule::Tolerance(_) => re.hypot(im),
        };
        self.errors.push(rounded);
        let known = self.truth.signs.get(position).copied().unwrap_or(Known::Nothing);
        let is_exact = matches!(known, Known::Exact | Known::Padding | Known::Sign(Ordering::Equal));
        let closeup = Closeup::new(&error, &exact, self.truth.batches[member].distance.filter(|_| !is_exact));
        let size = modulus(&exact, 0);
        if size != 0.0 && closeup.size > 16.0 * closeup.distance && closeup.error > closeup.distance {
            self.max_ulp_error =
                self.max_ulp_error.max(rounded.abs() / self.precision.ulp(size.min(f64::MAX)));
        }

        let passes = match self.rule {
            Rule::Rounding => Some(rounds_to(&exact[0], &error[0]) && rounds_to(&exact[1], &error[1])),
            Rule::Tolerance(tolerances) => {
                let sign = match known {
                    Known::Sign(sign) => Some(sign),
                    _ => (!self.truth.is_complex && closeup.size > closeup.distance).then(|| exact[0].sign()),
                };
                // Zero, or the other sign, is off by the whole size at least.
                let misses_sign = sign.is_some_and(|sign| sign != given[0].sign());
                if known != Known::Padding {
                    let has_digit = if misses_sign { Some(false) } else { closeup.is_within(0.5, 0.0) };
                    self.digits.none += usize::from(has_digit == Some(false));
                    self.digits.unresolved += usize::from(has_digit.is_none());
                    self.digits.wrong_sign +=
                        usize::from(misses_sign && sign == Some(given[0].sign().reverse()));
                }
                tolerances.entrywise().map_or(Some(true), |(rtol, atol)| match misses_sign {
                    true if atol == 0.0 && rtol < 1.0 => Some(false),
                    _ => closeup.is_within(rtol, atol),
                })
            }
        };
        if passes == Some(false) {
            self.wrong.push(position);
        }
        passes.is_some()
    }

    /// The 2-norm of a measure of each batch, in the common unit.
    fn total(&self, measure: impl Fn(&Tally, &Batch) -> f64) -> f64 {
        let batches = self.tallies.iter().zip(self.truth.batches);
        Norm::of(batches.map(|(tally, batch)| scaled(measure(tally, batch), tally.unit - self.unit))).value()
    }

    fn batch_of(&self, position: usize) -> usize {
        self.truth.batching.locate(position).0
    }

    /// The square root of the number of entries in a batch.
    fn root_len(&self) -> f64 {
        ((self.sizes.len() / self.tallies.len()) as f64).sqrt()
    }

    fn judge_norm(&mut self, tolerance: f64) {
        let distance =
            |tally: &Tally, batch: &Batch| batch.distance.map_or(0.0, |d| scaled(1.0, d - tally.unit));
        let doubt = share(self.total(distance) * self.root_len(), self.reference) * (1.0 + tolerance);
        self.is_undecided |= (self.relative_error - tolerance).abs() < doubt;
        if self.relative_error + doubt > tolerance {
            // Some entry exceeds an even share of the tolerance, or all of them meet it.
            let len = self.sizes.len();
            let error = |i: usize| scaled(self.sizes[i][0], self.tallies[self.batch_of(i)].unit - self.unit);
            let (even, worst) =
                (tolerance * self.reference / (len as f64).sqrt(), Norm::of((0..len).map(error)));
            self.wrong = (0..len).filter(|&i| error(i) > even || error(i) == worst.largest).collect();
        }
    }

    fn judge_by_default(&mut self) {
        let limits = self.all_limits(self.precision, CEILING);
        let over_limit = |i: usize| {
            self.sizes[i][0] > limits[self.batch_of(i)].of_entry(self.sizes[i][1], self.truth.weight(i))
        };
        let mut wrong = Vec::from_iter((0..self.sizes.len()).filter(|&i| over_limit(i)));
        if wrong.is_empty() {
            let root_len = self.root_len();
            wrong.extend((0..self.sizes.len()).filter(|&i| {
                let (errors, limit) = (self.tallies[self.batch_of(i)].errors, limits[self.batch_of(i)].norm);
                errors.value() > limit && self.sizes[i][0] >= errors.largest.min(limit / root_len)
            }));
        }
        wrong.extend(lost::find(self, self.precision));
        wrong.sort_unstable();
        wrong.dedup();
        self.wrong = wrong;
    }

    fn limits(&self, tally: &Tally, batch: &Batch, precision: Precision, ceiling: f64) -> Limits {
        let allowed = |allowance: f64| scaled(allowance * precision.roundoff(), batch.scale - tally.unit);
        // A correctly rounded result must pass, however small.
        let step = if batch.size > 0.0 { scaled(1.0, precision.lowest_unit() - tally.unit) } else { 0.0 };
        let cap = |truth: f64| if tally.top.is_some() { ceiling * truth } else { f64::INFINITY };
        let share = if tally.top.is_none() && ceiling.is_finite() { USUAL_SHARE } else { 1.0 };
        Limits {
            norm: (allowed(share * batch.norm).min(cap(tally.truth.value())) + step * self.root_len())
                .min(f64::MAX),
            entry: allowed(batch.entry) + step,
            relative: batch.relative * precision.roundoff(),
            entry_ceiling: (cap(tally.truth.largest) + step).min(f64::MAX),
        }
    }

    fn all_limits(&self, precision: Precision, ceiling: f64) -> Vec<Limits> {
        let batches = self.tallies.iter().zip(self.truth.batches);
        batches.map(|(tally, batch)| self.limits(tally, batch, precision, ceiling)).collect()
    }

    /// The finite errors as a share of the default tolerance in `precision`: at most 1 if they pass.
    pub(in crate::float) fn share_of_tolerance(&self, precision: Precision) -> f64 {
        self.share_of(&self.all_limits(precision, CEILING))
    }

    /// Whether a correct FFT could have made the errors, however much of the truth they are.
    pub(super) fn could_be_rounding(&self) -> bool {
        self.share_of(&self.all_limits(self.precision, f64::INFINITY)) <= 1.0
    }

    fn share_of(&self, limits: &[Limits]) -> f64 {
        let (mut norms, mut largest) = (vec![Norm::default(); limits.len()], 0f64);
        for (position, &[error, size]) in self.sizes.iter().enumerate() {
            if error.is_finite() || self.result.entry(position).iter().all(Number::is_finite) {
                let member = self.batch_of(position);
                norms[member].add(error);
                largest =
                    largest.max(share(error, limits[member].of_entry(size, self.truth.weight(position))));
            }
        }
        norms
            .iter()
            .zip(limits)
            .map(|(norm, limits)| share(norm.value(), limits.norm))
            .fold(largest, f64::max)
    }

    /// The error that a correct FFT in `precision` may make at a position.
    pub(in crate::float) fn allowance(&self, position: usize, precision: Precision) -> f64 {
        let member = self.batch_of(position);
        let (batch, tally) = (&self.truth.batches[member], &self.tallies[member]);
        let own = scaled(batch.relative * precision.roundoff() * self.sizes[position][1], tally.unit);
        scaled(batch.entry * self.truth.weight(position) * precision.roundoff(), batch.scale) + own
    }

    /// The error that correct FFTs usually make at a position, for a roundoff of 1 and in the unit of its tally.
    pub(super) fn usual_error(&self, position: usize) -> f64 {
        let member = self.batch_of(position);
        let (batch, tally) = (&self.truth.batches[member], &self.tallies[member]);
        scaled(
            USUAL_SHARE * batch.norm / self.root_len() * self.truth.weight(position),
            batch.scale - tally.unit,
        )
    }

    /// The smallest positive number of a format, in the unit of the tally of a position.
    pub(super) fn least_step(&self, position: usize, precision: Precision) -> f64 {
        scaled(1.0, precision.lowest_unit() - self.tallies[self.batch_of(position)].unit)
    }

    /// The root mean square and the largest of the true entries in the batch of a position, in the unit of its tally.
    pub(super) fn levels(&self, position: usize) -> [f64; 2] {
        let truth = self.tallies[self.batch_of(position)].truth;
        [truth.value() / self.root_len(), truth.largest]
    }

    /// The least t with every part of the truth below 2^t; none if all are zero.
    pub(in crate::float) fn top(&self) -> Option<i64> {
        self.tallies.iter().filter_map(|tally| tally.top).max()
    }

    pub(in crate::float) fn passes(&self) -> bool {
        self.wrong.is_empty()
    }

    /// Whether the verdict needs the truth to a smaller distance.
    pub(in crate::float) fn is_undecided(&self) -> bool {
        self.is_undecided
    }

    /// The report of a check of `subject`. The fields that only some checks have are left empty.
    pub(in crate::float) fn report(self, subject: String, causes: Vec<Cause>) -> Report {
        let by_error = |&i: &usize, &j: &usize| self.errors[j].abs().total_cmp(&self.errors[i].abs());
        let largest =
            (0..self.errors.len()).min_by(by_error).filter(|&position| self.errors[position] != 0.0);
        // Errors below the range of `f64` all round to zero.
        let worst = largest.or(self.wrong.first().copied());
        let max_abs_error = Norm::of(self.errors.iter().copied()).largest;
        let batches = || self.tallies.iter().zip(self.truth.batches);
        let default = |tally: &Tally, batch: &Batch| self.limits(tally, batch, self.precision, CEILING);
        let of_peak = |(tally, batch): (&Tally, &Batch)| {
            share(tally.errors.largest, if tally.top.is_some() { tally.truth.largest } else { batch.size })
        };
        let max_eps_error = Norm::of(batches().map(of_peak)).largest / self.precision.roundoff();
        let (tolerance, rtol, atol) = match self.rule {
            Rule::Rounding => (None, None, None),
            Rule::Tolerance(given) if given == Tolerances::default() => {
                let norm = share(self.total(|tally, batch| default(tally, batch).norm), self.reference);
                let entry = batches()
                    .map(|(tally, batch)| scaled(default(tally, batch).of_entry(0.0, 1.0), tally.unit));
                let relative = batches().map(|(tally, batch)| default(tally, batch).relative);
                (Some(norm), Some(Norm::of(relative).largest), Some(Norm::of(entry).largest))
            }
            Rule::Tolerance(given) => {
                let (rtol, atol) = given.entrywise().unzip();
                (given.norm, rtol, atol)
            }
        };
        Report {
            ok: self.passes() && causes.is_empty(),
            inconclusive: matches!(causes[..], [Cause::Cancellation { .. }, ..]),
            total: self.errors.len(),
            wrong: self.wrong.len(),
            missing: 0,
            no_right_digit: self.digits.none,
            wrong_sign: self.digits.wrong_sign,
            unresolved: self.digits.unresolved,
            first: self.wrong.first().map(|&position| self.entry(position)),
            worst: worst.map(|position| self.entry(position)),
            max_abs_error,
            max_eps_error,
            max_ulp_error: self.max_ulp_error,
            relative_error: self.relative_error,
            tolerance,
            rtol,
            atol,
            margin: (self.rule == Rule::Rounding).then_some(0.5 - max_abs_error),
            bound: Norm::of(batches().map(|(_, batch)| scaled(batch.bound, batch.scale))).largest,
            bound_is_proved: false,
            safe_bits: None,
            last_place: None,
            subject,
            mode: Mode::Cyclic,
            precision: self.precision,
            engine: None,
            causes,
            shape: self.truth.batching.shape.clone(),
            errors: self.errors,
            wrong_positions: self.wrong,
        }
    }

    fn entry(&self, position: usize) -> Entry {
        let exact = (self.truth.entry)(position).map(Number::of);
        let given = self.result.entry(position);
        let is_given_whole = self.rule == Rule::Rounding || self.result.precision().is_none();
        let exact_text = |part: &Number| {
            match (self.rule, self.precision) {
                (Rule::Rounding, _) => whole(part),
                (_, Precision::F80) => Some(part.decimal(21)),
                _ => Some(part.to_f64()).filter(|x| x.is_normal() || part.is(*x)).map(|x| format!("{x:?}")),
            }
            .unwrap_or_else(|| part.decimal(17))
        };
        // The shortest decimal of a large float hides its last digits, which are the point among integers.
        let given_text = |part: &Number| match whole(part).filter(|_| is_given_whole) {
            Some(digits) => digits,
            None if part.is(part.to_f64()) => format!("{:?}", part.to_f64()),
            None => part.to_string(),
        };
        Entry {
            index: coordinates(position, &self.truth.batching.shape),
            exact: written(&exact, self.truth.is_complex, exact_text),
            given: written(&given, self.result.is_complex, given_text),
            error: self.errors[position],
        }
    }
}

/// Every digit of an integer.
fn whole(number: &Number) -> Option<String> {
    let (value, None) = number.as_quotient()? else { return None };
    value.unit().is_none_or(|unit| unit >= 0).then(|| or_abort(int::to_string(&value.in_units(0), 10)))
}

fn written([re, im]: &[Number; 2], is_complex: bool, text: impl Fn(&Number) -> String) -> String {
    match text(im) {
        _ if !is_complex => text(re),
        im if im.starts_with('-') => format!("{}{im}j", text(re)),
        im => format!("{}+{im}j", text(re)),
    }
}
