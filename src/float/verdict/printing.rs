//! Results that are right but for the few digits to which they, or their inputs, were printed.

use super::cause::Cause;
use super::evidence::Evidence;
use super::norm::{Norm, median};
use crate::float::precision::Precision;
use crate::float::samples::View;

/// An input with fewer digits than this, such as 0.25, is taken to be meant exactly.
const LEAST_INPUT_DIGITS: i32 = 4;

/// A sum of independent roundings stays within this many times the 2-norm of their bounds: seven deviations.
const DEVIATIONS: f64 = 4.0;

/// An effect that explains the errors is not this many times larger than they are.
const OVERSHOOT: f64 = 30.0;

/// The digits of a list of short decimals.
#[derive(Clone, Copy)]
struct Print {
    /// The most significant digits that any has.
    digits: i32,
    /// The power of ten of the lowest digit of any.
    last: i32,
}

impl Print {
    /// None if any has all the digits of an `f64`.
    fn of(parts: impl Iterator<Item = f64>) -> Option<Self> {
        parts.filter(|&x| x != 0.0).try_fold(Self { digits: 0, last: i32::MAX }, |print, x| {
            let (digits, first) = spelling(x).filter(|&(digits, _)| digits <= f64::DIGITS as i32)?;
            Some(Self { digits: print.digits.max(digits), last: print.last.min(first + 1 - digits) })
        })
    }

    /// The unit of the last place of `x`, if `%g` printed it.
    fn significant_unit(self, x: f64) -> f64 {
        spelling(x).filter(|_| x != 0.0).map_or(0.0, |(_, first)| 10f64.powi(first + 1 - self.digits))
    }

    /// The same if `%f` did.
    fn fixed_unit(self) -> f64 {
        10f64.powi(self.last.min(0))
    }
}

/// The count of significant digits, and the power of ten of the first.
fn spelling(x: f64) -> Option<(i32, i32)> {
    let text = format!("{:e}", x.abs());
    let (mantissa, exponent) = text.split_once('e')?;
    Some((mantissa.len().max(2) as i32 - 1, exponent.parse().ok()?))
}

/// The errors that the printing of an input may leave in an entry.
#[derive(Clone, Copy, Default)]
pub(in crate::float) struct Blur {
    /// A bound on their root mean square.
    usual: f64,
    most: f64,
}

impl Blur {
    /// In a sum of the entries of `input` whose weights have the 2-norm `gain`.
    pub(in crate::float) fn of(input: &View, gain: impl FnOnce() -> f64) -> Self {
        let parts = || input.parts().map(|part| part.to_f64());
        // A float that is a short decimal and a short binary fraction, as 0.03125 is, was not rounded to it.
        let is_rounded = |print: &Print| {
            print.digits >= LEAST_INPUT_DIGITS
                && print.last < 0
                && parts().any(|x| Precision::F32.round(x) != x)
        };
        let Some(print) = Print::of(parts()).filter(is_rounded) else { return Self::default() };
        let halves = Norm::of(parts().map(|x| print.significant_unit(x).max(print.fixed_unit()) / 2.0));
        let usual = gain() * halves.value() / (input.len() as f64).sqrt();
        // Equal values are rounded alike, so the errors of a periodic signal add up in a few entries.
        let mut sizes = Vec::from_iter(parts().map(f64::abs));
        sizes.sort_unstable_by(f64::total_cmp);
        let repeats = sizes.len() as f64 / sizes.chunk_by(f64::eq).count() as f64;
        Self { usual, most: DEVIATIONS * usual * repeats.sqrt() }
    }

    pub(super) fn is_some(self) -> bool {
        self.most > 0.0
    }

    pub(in crate::float) fn plus(self, other: Self) -> Self {
        Self { usual: self.usual + other.usual, most: self.most + other.most }
    }
}

/// Whether printing accounts for the errors, on top of those of an FFT in `precision`.
pub(super) fn find(evidence: &Evidence, precision: Precision) -> Option<Cause> {
    let Evidence { comparison, exact, given, finite, .. } = evidence;
    let print = Print::of(finite.iter().flat_map(|&i| [given[i].re, given[i].im]));
    let noise = |i: usize| comparison.allowance(i, precision);
    let errors = || finite.iter().map(|&i| comparison.errors[i].abs());
    // A narrower format than was declared must show in most entries, or it would cover a stray one.
    let is_narrower = precision != comparison.precision;
    let most_noise = Norm::of(finite.iter().map(|&i| noise(i))).largest;
    if is_narrower && (print.is_none() || median(errors()) * OVERSHOOT.powi(2) < most_noise) {
        return None;
    }

    let fits = |unit: &dyn Fn(f64) -> f64, blur: Blur| {
        // What the printing of the result leaves of an error.
        let beyond = |i: usize| {
            let part = |given: f64, exact: f64| ((given - exact).abs() - 0.501 * unit(given)).max(0.0);
            part(given[i].re, exact[i].re).max(part(given[i].im, exact[i].im))
        };
        if !finite.iter().all(|&i| beyond(i) <= noise(i) + blur.most) {
            return false;
        }
        // The inputs reach every entry, or with repeated values so many times fewer.
        let reached = finite.iter().filter(|&&i| comparison.errors[i].abs() > noise(i)).count() as f64;
        if blur.is_some() && reached * (blur.most / blur.usual).powi(2) < 4.0 * finite.len() as f64 {
            return false;
        }
        let root_len = (finite.len() as f64).sqrt();
        let unexplained = Norm::of(finite.iter().map(|&i| (beyond(i) - noise(i)).max(0.0))).value();
        unexplained <= 2.0 * blur.usual * root_len
            && blur.usual * root_len <= OVERSHOOT * Norm::of(errors()).value()
    };
    let found = |blur: Blur| {
        let atol = most_noise + 2.0 * blur.most.min(evidence.max_error);
        let cause =
            |digits: i32, rtol: f64, atol: f64| Cause::PrintedDigits { digits: digits as u32, rtol, atol };
        match print {
            Some(print) if print.digits >= 3 && fits(&|x| print.significant_unit(x), blur) => {
                Some(cause(print.digits, 10f64.powi(1 - print.digits), atol))
            }
            Some(print) if print.digits >= 2 && print.last < 0 && fits(&|_| print.fixed_unit(), blur) => {
                Some(cause(print.digits, 0.0, atol + print.fixed_unit()))
            }
            None if blur.is_some() && fits(&|_| 0.0, blur) => Some(cause(f64::DIGITS as i32 + 2, 0.0, atol)),
            _ => None,
        }
    };
    found(Blur::default()).or_else(|| found(evidence.blur))
}
