//! The findings of a check.

use std::fmt;

use super::cause::Cause;
use crate::arch::StandardFloats;
use crate::float::plan::Engine;
use crate::float::precision::Precision;
use crate::poly::Mode;

/// The findings of a [`check`](crate::float::check). It displays as a few lines for people.
///
/// Errors are those of the result as given, before any rounding to integers. They are infinite
/// where the result is not finite.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// Whether the result passes: `wrong` is zero and there are no `causes`.
    pub ok: bool,
    /// Whether it fails only because the data cannot tell a right FFT from a wrong one.
    pub inconclusive: bool,
    /// The number of entries, with any that are missing.
    pub total: usize,
    /// For integers, the entries that do not round to the exact value. For floats, those outside
    /// the tolerance of an entry, or if only the 2-norm fails, those with more than an even share of
    /// its tolerance. Missing entries count too.
    pub wrong: usize,
    /// The entries of a full convolution that a result with too little padding has no room for.
    pub missing: usize,
    /// For floats, the entries that are off by more than half their size, whether they pass or not.
    pub no_right_digit: usize,
    /// Those of them that are positive where they should be negative, or the reverse.
    pub wrong_sign: usize,
    /// The entries too small for the check to say whether they belong in those two counts.
    pub unresolved: usize,
    /// The first wrong entry.
    pub first: Option<Entry>,
    /// The entry with the largest error, unless all are exact.
    pub worst: Option<Entry>,
    /// The largest |given − exact|.
    pub max_abs_error: f64,
    /// The same over ε times the largest exact entry, where ε is the roundoff of `precision`. Each member of a
    /// batch is measured by its own largest entry.
    pub max_eps_error: f64,
    /// The largest error in units of the exact value's last place, where that value is not zero.
    pub max_ulp_error: f64,
    /// ‖given − exact‖ / ‖exact‖ in the 2-norm. The divisor is ‖a‖·‖b‖ if the exact result is all zeros.
    pub relative_error: f64,
    /// For floats, the largest `relative_error` that passes.
    pub tolerance: Option<f64>,
    /// For floats, an entry passes if its error is at most `atol` + `rtol`·|exact|. Each member of a
    /// batch has default tolerances of its own, and these are the largest.
    pub rtol: Option<f64>,
    /// See `rtol`.
    pub atol: Option<f64>,
    /// For integers, ½ − `max_abs_error`: what is left before an entry rounds wrongly.
    pub margin: Option<f64>,
    /// [`error_bound`](crate::float::error_bound) for these operands, and for rounding them to
    /// `precision` if that changes them.
    pub bound: f64,
    /// Whether `bound` is proved for the transform that gave the result. If not, it is a guide.
    pub bound_is_proved: bool,
    /// For integers, [`safe_bits`](crate::float::safe_bits) for operands of these shapes.
    pub safe_bits: Option<u32>,
    /// For fixed point, the unit of the last place: 1 for integers, or else 2^−15 or 2^−31. `max_ulp_error`
    /// is then in that unit, and `bound` is infinite.
    pub last_place: Option<f64>,
    /// What the result should be, in a few words.
    pub subject: String,
    /// Which entries of a convolution were compared.
    pub mode: Mode,
    /// The format that the bound and the last place refer to.
    pub precision: Precision,
    /// Our FFT, if it gave the result.
    pub engine: Option<Engine>,
    /// What explains the errors.
    pub causes: Vec<Cause>,
    /// The shape of the result.
    pub shape: Vec<usize>,
    /// given − exact for each entry of the result, in row-major order. For complex entries it is
    /// the modulus, or for complex integers the size of the larger part.
    pub errors: Vec<f64>,
    /// The row-major positions of the wrong entries that the result has.
    pub wrong_positions: Vec<usize>,
}

/// One entry of a result beside the exact value.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// One index an axis, from 0.
    pub index: Vec<usize>,
    /// The exact value in decimal: every digit of an integer, and otherwise the nearest `f64`.
    /// A complex one is written as in `1.5-2.0j`.
    pub exact: String,
    /// The given value in decimal.
    pub given: String,
    /// given − exact.
    pub error: f64,
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let _floats = StandardFloats::enter();
        let Self { index, exact, given, error } = self;
        write!(
            f,
            "{index:?}: exact {}, given {}, off by {}",
            abridged(exact),
            abridged(given),
            figure(*error)
        )
    }
}

impl Report {
    /// The ratio of signal to noise in decibels, −20·log₁₀ `relative_error`. It is infinite for an exact result. O(1).
    ///
    /// ```
    /// use cyclotome::float::{self, Options, Precision, Transform};
    ///
    /// let options = Options::new().precision(Precision::Q15);
    /// let report = float::check_dft(&[1000, 1000], &[1001, 0], &Transform::new(), &options)?;
    /// assert!(report.ok && (report.snr_db() - 60.0).abs() < 1e-9);
    /// # Ok::<(), cyclotome::Error>(())
    /// ```
    pub fn snr_db(&self) -> f64 {
        let _floats = StandardFloats::enter();
        0.0 - 20.0 * self.relative_error.log10()
    }

    /// The lines on the errors of fixed point, whose last place is `unit`.
    fn in_last_places(&self, unit: f64) -> [(&'static str, String); 3] {
        let rms = super::Norm::of(self.errors.iter().copied()).value() / (self.errors.len() as f64).sqrt();
        let noun = if self.max_ulp_error == 1.0 { "unit" } else { "units" };
        let largest = format!("{} {noun}", figure(self.max_ulp_error));
        let limits = [
            self.tolerance.map(|tolerance| format!("{} dB", figure(-20.0 * tolerance.log10()))),
            self.atol.zip(self.rtol).map(|(atol, rtol)| match rtol {
                0.0 => format!("{} units an entry", figure(atol / unit)),
                _ => format!("{} units + {}·|exact| an entry", figure(atol / unit), figure(rtol)),
            }),
        ];
        [
            ("largest error", format!("{largest} of the last place, and {} rms", figure(rms / unit))),
            ("signal to noise", format!("{} dB", figure(self.snr_db()))),
            ("tolerance", Vec::from_iter(limits.into_iter().flatten()).join(", ")),
        ]
    }

    fn headline(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { wrong, total, no_right_digit, wrong_sign, precision, .. } = *self;
        match (self.ok, self.margin) {
            (true, Some(_)) => write!(f, "OK: {total} of {total} entries round to the exact value"),
            (false, Some(_)) => write!(f, "MISMATCH: {wrong} of {total} entries are wrong after rounding"),
            (false, None) if wrong == 0 => write!(f, "MISMATCH: the values are right, but in another layout"),
            (false, None) if self.inconclusive && self.causes.len() > 1 => {
                write!(
                    f,
                    "INCONCLUSIVE: {wrong} of {total} entries are lost, but on this data a correct FFT in {precision} could err by as much"
                )
            }
            (false, None) if self.inconclusive => {
                write!(
                    f,
                    "INCONCLUSIVE: the result is far off, but on this data a correct FFT in {precision} could be too"
                )
            }
            (false, None) => {
                write!(
                    f,
                    "MISMATCH: the result is outside the tolerance, with {wrong} of {total} entries wrong"
                )
            }
            (true, None) => {
                write!(f, "OK: the result is within the tolerance")?;
                if no_right_digit > 0 {
                    let verb = if no_right_digit == 1 { "has" } else { "have" };
                    write!(f, ", but {no_right_digit} of {total} entries {verb} no right digit")?;
                }
                if wrong_sign > 0 {
                    write!(f, ", {wrong_sign} of them the wrong sign")?;
                }
                match self.unresolved {
                    0 => Ok(()),
                    count => write!(f, "; the digits of {count} tiny entries are unchecked"),
                }
            }
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let _floats = StandardFloats::enter();
        let (total, relative_error) = (self.total, figure(self.relative_error));
        self.headline(f)?;
        let mut line = |label: &str, text: String| write!(f, "\n  {label:<15} {text}");
        let source = self.engine.map_or("the given result".into(), |engine| format!("our {engine} FFT"));
        line("checked", format!("{source}, {}, {}", self.subject, self.precision))?;
        if self.missing > 0 {
            line("missing", format!("{} of the {total} entries", self.missing))?;
        }
        for (label, entry) in [("first wrong", &self.first), ("worst", &self.worst)] {
            entry.iter().try_for_each(|entry| line(label, entry.to_string()))?;
        }
        if let Some(unit) = self.last_place {
            let causes =
                self.causes.iter().flat_map(|cause| [("cause", cause.to_string()), ("fix", cause.remedy())]);
            return self
                .in_last_places(unit)
                .into_iter()
                .chain(causes)
                .try_for_each(|(label, text)| line(label, text));
        }
        line(
            "largest error",
            format!(
                "{} absolute, {} ε of the largest entry",
                figure(self.max_abs_error),
                figure(self.max_eps_error)
            ),
        )?;
        let in_roundoffs = figure(self.relative_error / self.precision.roundoff());
        line("relative error", format!("{relative_error} in the 2-norm, or {in_roundoffs} ε"))?;
        let of_entry = self.atol.zip(self.rtol).map(|(atol, rtol)| match rtol {
            0.0 => format!("{} an entry", figure(atol)),
            _ => format!("{} + {}·|exact| an entry", figure(atol), figure(rtol)),
        });
        let of_norm = self.tolerance.map(|tolerance| format!("{} in the 2-norm", figure(tolerance)));
        if self.margin.is_none() {
            line("tolerance", Vec::from_iter(of_norm.into_iter().chain(of_entry)).join(", "))?;
        }
        let standing = if self.bound_is_proved {
            "proved for this transform"
        } else {
            "proved for radix 2, and a guide for others"
        };
        line("bound", format!("{} an entry at worst, {standing}", figure(self.bound)))?;
        if let Some(margin) = self.margin {
            line("margin to 0.5", figure(margin))?;
            let widest = self.safe_bits.map_or("none".into(), |bits| format!("up to ±2^{bits}"));
            line("safe inputs", format!("{widest} at this length, by the bound"))?;
        }
        self.causes
            .iter()
            .try_for_each(|cause| line("cause", cause.to_string()).and(line("fix", cause.remedy())))
    }
}

/// About three significant figures.
fn figure(x: f64) -> String {
    if x != 0.0 && !(1e-3..1e5).contains(&x.abs()) {
        return format!("{x:.2e}");
    }
    let decimals = (2.0 - x.abs().log10().floor()).clamp(1.0, 5.0) as usize;
    format!("{x:.decimals$}").trim_end_matches('0').trim_end_matches('.').into()
}

/// The ends of a long number.
fn abridged(number: &str) -> String {
    const KEPT: usize = 24;
    match number.len() {
        len if len > 3 * KEPT && number.is_ascii() => {
            let digits = number.trim_start_matches('-').len();
            format!("{}…{} ({digits} digits)", &number[..KEPT], &number[len - KEPT..])
        }
        _ => number.into(),
    }
}
