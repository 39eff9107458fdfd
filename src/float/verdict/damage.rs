//! A set of bad entries: where they are, and what became of them.

use std::fmt;

use super::compare::Comparison;
use super::evidence::Evidence;
use super::norm::{Norm, median};
use super::rule::Rule;
use crate::float::Complex;
use crate::float::reshape::coordinates;

/// Where no entry is right, bad ones stand this far above the median error, with a gap below that.
const OUTLYING: f64 = 100.0;
const GAP: f64 = 2.0;

/// A fault leaves at most this share of the largest error that it explains.
const LEFT_OVER: f64 = 0.1;

/// So many runs of indices are written out.
const RUNS_SHOWN: usize = 3;

/// Some entries are bad. It displays as a clause that says how many, how and where.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Damage {
    /// How many.
    pub count: usize,
    /// What became of all of them.
    pub fault: Fault,
    /// Their indices, and in a batch their frames, in words.
    pub place: String,
    /// Whether the others are within the tolerance. If not, they are still far closer than these.
    pub are_others_right: bool,
}

/// What became of the entries of a [`Damage`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Fault {
    /// They are zero.
    Zero,
    /// They all have one value.
    Stuck,
    /// They are this many times their true values.
    Scaled(f64),
    /// They are the conjugates of their true values.
    Conjugated,
    /// They have each other's values.
    Moved,
    /// None of these.
    Other,
}

impl Fault {
    /// The name of the variant in lower case, for scripts.
    pub fn name(self) -> &'static str {
        match self {
            Self::Zero => "zero",
            Self::Stuck => "stuck",
            Self::Scaled(_) => "scaled",
            Self::Conjugated => "conjugated",
            Self::Moved => "moved",
            Self::Other => "other",
        }
    }
}

impl Damage {
    /// The entries at these positions are zero, and the others are right.
    pub(in crate::float) fn zeros(comparison: &Comparison, lost: &[usize]) -> Self {
        Self { count: lost.len(), fault: Fault::Zero, place: place(comparison, lost), are_others_right: true }
    }
}

impl fmt::Display for Damage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { count, fault, place, are_others_right } = self;
        write!(f, "{count} {} ", if *count == 1 { "entry is" } else { "entries are" })?;
        match fault {
            Fault::Zero => write!(f, "zero"),
            Fault::Stuck => write!(f, "stuck at one value"),
            Fault::Scaled(factor) => write!(f, "{factor} times the truth"),
            Fault::Conjugated => write!(f, "conjugated"),
            Fault::Moved => write!(f, "in each other's places"),
            Fault::Other => write!(f, "wrong"),
        }?;
        write!(f, ", {place}, and any others are {}", if *are_others_right { "right" } else { "far closer" })
    }
}

/// The bad entries, if one fault accounts for all of them or they are at most half of the result.
pub(super) fn find(evidence: &Evidence) -> Option<Damage> {
    let comparison = evidence.comparison;
    let allowance = |i: usize| comparison.allowance(i, comparison.precision) + evidence.rounding_slack;
    let share = |i: usize| comparison.errors[i].abs() / allowance(i);
    let is_bad = |&i: &usize| match comparison.rule {
        Rule::Rounding => evidence.wrong.binary_search(&i).is_ok(),
        Rule::Tolerance(_) => share(i) > 1.0 || evidence.lost.binary_search(&i).is_ok(),
    };
    let describe = |bad: &[usize], noise: f64| {
        let fault = fault(evidence, bad, &|i| noise * allowance(i))?;
        (fault != Fault::Other || 2 * bad.len() <= evidence.finite.len()).then(|| Damage {
            count: bad.len(),
            fault,
            place: place(comparison, bad),
            are_others_right: noise == 1.0,
        })
    };
    describe(&Vec::from_iter(evidence.finite.iter().copied().filter(is_bad)), 1.0).or_else(|| {
        // A result that was printed, or computed in a narrower format, has no right entries to stand out from.
        let noise = OUTLYING * median(evidence.finite.iter().map(|&i| share(i)));
        let outliers = Vec::from_iter(evidence.finite.iter().copied().filter(|&i| share(i) > noise));
        let has_gap = !evidence.finite.iter().any(|&i| (noise / GAP..=noise).contains(&share(i)));
        describe(&outliers, noise).filter(|_| noise > 1.0 && has_gap)
    })
}

/// What became of the `bad` entries, up to the `noise` in each; none if there are no such entries.
fn fault(evidence: &Evidence, bad: &[usize], noise: &dyn Fn(usize) -> f64) -> Option<Fault> {
    let Evidence { exact, given, comparison, .. } = evidence;
    let loudest = *bad.iter().max_by(|&&i, &&j| exact[i].l1_norm().total_cmp(&exact[j].l1_norm()))?;
    let left_over = LEFT_OVER * Norm::of(bad.iter().map(|&i| comparison.errors[i])).largest;
    let fits = |times: f64, model: &dyn Fn(Complex<f64>) -> Complex<f64>| {
        bad.iter().all(|&i| (given[i] - model(exact[i])).norm() <= (times * noise(i)).min(left_over))
    };
    // The factor is the shortest decimal that fits about as well as the measured ratio.
    let ratio = given[loudest].fdiv(exact[loudest]).re;
    let misfit = |factor: f64| Norm::of(bad.iter().map(|&i| (given[i] - exact[i] * factor).norm())).largest;
    let least = misfit(ratio).max(comparison.precision.roundoff() * given[loudest].norm());
    let mut decimals = (0..17).filter_map(|places| format!("{ratio:.places$e}").parse::<f64>().ok());
    let factor = decimals.find(|&factor| misfit(factor) <= 4.0 * least).unwrap_or(ratio);
    // Any factor fits one real entry, so there only the usual ones count.
    let is_telling = bad.len() > 2 || [0.5, 1.0, 2.0].contains(&factor.abs());

    Some(if bad.iter().all(|&i| given[i] == Complex::ZERO) {
        Fault::Zero
    } else if bad.len() > 2 && bad.iter().all(|&i| given[i] == given[loudest]) {
        Fault::Stuck
    } else if fits(1.0, &|z| z.conj()) {
        Fault::Conjugated
    } else if is_telling && fits(1.0 + factor.abs(), &|z| z * factor) {
        Fault::Scaled(factor)
    } else if are_moved(evidence, bad, Norm::of(bad.iter().map(|&i| noise(i))).largest.min(left_over)) {
        Fault::Moved
    } else {
        Fault::Other
    })
}

/// Whether the given values are the true ones in another order. Points of the plane have no order that noise
/// leaves alone, so their shadows on three lines are sorted and compared.
fn are_moved(evidence: &Evidence, bad: &[usize], noise: f64) -> bool {
    [0.0, 1.0, 2.0].map(Complex::cis).into_iter().all(|turn| {
        let [given, exact] = [&evidence.given, &evidence.exact].map(|entries| {
            let mut shadows = Vec::from_iter(bad.iter().map(|&i| (entries[i] * turn).re));
            shadows.sort_unstable_by(f64::total_cmp);
            shadows
        });
        given.iter().zip(exact).all(|(given, exact)| (given - exact).abs() <= noise)
    })
}

fn place(comparison: &Comparison, bad: &[usize]) -> String {
    let batching = comparison.truth.batching;
    let (mut frames, mut indices): (Vec<usize>, Vec<usize>) = bad.iter().map(|&i| batching.locate(i)).unzip();
    for list in [&mut frames, &mut indices] {
        list.sort_unstable();
        list.dedup();
    }
    let shape = batching.inner(&batching.shape);
    let at = runs(&indices, |index| format!("{:?}", coordinates(index, &shape)));
    match (frames.len(), batching.count()) {
        (_, 1) => format!("at {at}"),
        (some, all) if some == all => format!("at {at} in all {all} frames"),
        (1, all) => format!("at {at} in frame {} of {all}", frames[0]),
        (_, all) => format!("at {at} in frames {} of {all}", runs(&frames, |frame| frame.to_string())),
    }
}

/// The first few runs of consecutive numbers in a sorted list.
fn runs(numbers: &[usize], text: impl Fn(usize) -> String) -> String {
    let mut runs = numbers.chunk_by(|i, j| i + 1 == *j);
    let shown = runs.by_ref().take(RUNS_SHOWN).map(|run| match run {
        [first, .., last] => format!("{} to {}", text(*first), text(*last)),
        _ => text(run[0]),
    });
    let shown = Vec::from_iter(shown).join(", ");
    match runs.flatten().count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
