//! The change of options with which a failed result would pass.

use super::cause::Cause;
use super::report::Report;
use crate::poly::Mode;

/// One step of [`Report::to_accept`]. An option has the name of its method in
/// [`Options`](crate::float::Options) or [`Transform`](crate::float::Transform).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// Exchange the two operands.
    Swap,
    /// Turn an option on or off.
    Switch(&'static str, bool),
    /// Give an option a value: a name, a number, or axes between commas.
    Set(&'static str, String),
}

impl Report {
    /// What to check differently so that the result passes, if its first cause says. O(1).
    ///
    /// ```
    /// use cyclotome::float::{self, Change, Options};
    ///
    /// let report = float::check(&[1, 2, 4], &[1, 10], &[10.0, 21.0, 42.0, 4.0], &Options::new())?;
    /// assert_eq!(report.to_accept(), [Change::Switch("correlate", true)]);
    /// # Ok::<(), cyclotome::Error>(())
    /// ```
    pub fn to_accept(&self) -> Vec<Change> {
        let Some((cause, others)) = self.causes.split_first() else { return Vec::new() };
        let set = |name, value: &dyn ToString| Change::Set(name, value.to_string());
        let with_mode = |mut changes: Vec<Change>, mode: &Mode| {
            changes.extend((*mode != self.mode).then(|| set("mode", mode)));
            changes
        };
        let is_scaling = |cause: &Cause| matches!(cause, Cause::Scaling { .. });
        match cause {
            Cause::Sign { inverse, norm: Some(norm) } if others.iter().all(is_scaling) => {
                vec![Change::Switch("inverse", *inverse), set("norm", norm)]
            }
            _ if !others.is_empty() => Vec::new(),
            Cause::Rounding { precision } if self.margin.is_none() && *precision != self.precision => {
                vec![set("precision", precision)]
            }
            Cause::Scaling { norm: Some(norm), .. } => vec![set("norm", norm)],
            Cause::OtherKind { kind, norm: Some(norm) } => vec![set("kind", kind), set("norm", norm)],
            Cause::Packed { packing } => {
                Vec::from_iter(packing.layout().map(|layout| set("layout", &layout)))
            }
            Cause::Axes { axes } => {
                vec![set("axes", &Vec::from_iter(axes.iter().map(isize::to_string)).join(","))]
            }
            Cause::Inaccurate { relative_error, .. }
            | Cause::Twiddles { relative_error }
            | Cause::DirectSum { relative_error, .. } => {
                vec![set("tolerance", &above(*relative_error))]
            }
            Cause::PrintedDigits { rtol: 0.0, atol, .. } => vec![set("atol", &above(*atol))],
            Cause::PrintedDigits { rtol, atol, .. } => {
                vec![set("rtol", &format!("{rtol:.0e}")), set("atol", &above(*atol))]
            }
            Cause::Padding { used, .. } if self.mode == Mode::Full && *used == self.shape => {
                vec![set("mode", &Mode::Cyclic)]
            }
            Cause::Centring { mode } => vec![set("mode", mode)],
            Cause::Correlation { mode, swapped: false } => {
                with_mode(vec![Change::Switch("correlate", true)], mode)
            }
            Cause::Correlation { mode, .. } => {
                with_mode(vec![Change::Swap, Change::Switch("correlate", true)], mode)
            }
            Cause::Convolution { mode } => with_mode(vec![Change::Switch("correlate", false)], mode),
            _ => Vec::new(),
        }
    }
}

/// A figure of one digit that is no less than `x`.
fn above(x: f64) -> String {
    format!("{:.0e}", 1.5 * x)
}
