//! What the command adds to each cause: the flags that accept it, and its fields in JSON.

use cyclotome::float::{Cause, Mode, Report};
use serde_json::{Value, json};

/// The change of options with which a result of this cause alone passes.
pub fn flag(cause: &Cause, report: &Report) -> Option<String> {
    let and_mode = |flag: &str, mode: &Mode| match *mode == report.mode {
        true => flag.to_owned(),
        false => format!("{flag} --mode {mode}"),
    };
    let is_scaling = |cause: &Cause| matches!(cause, Cause::Scaling { .. });
    Some(match cause {
        Cause::Sign { inverse, norm: Some(norm), .. } if report.causes[1..].iter().all(is_scaling) => {
            match inverse {
                true => format!("--inverse --norm {norm}"),
                false => format!("--norm {norm}, and leave out --inverse"),
            }
        }
        _ if report.causes.len() > 1 => return None,
        Cause::Rounding { precision, .. } if report.margin.is_none() && *precision != report.precision => {
            format!("--precision {precision}")
        }
        Cause::Scaling { norm: Some(norm), .. } => format!("--norm {norm}"),
        Cause::Axes { axes, .. } => {
            format!("--axes {}", Vec::from_iter(axes.iter().map(isize::to_string)).join(","))
        }
        Cause::Inaccurate { relative_error, .. } | Cause::Twiddles { relative_error, .. } => {
            format!("--tolerance {}", above(*relative_error))
        }
        Cause::PrintedDigits { rtol: 0.0, atol, .. } => format!("--atol {}", above(*atol)),
        Cause::PrintedDigits { rtol, atol, .. } => format!("--rtol {rtol:.0e} --atol {}", above(*atol)),
        Cause::Padding { used, .. } if report.mode == Mode::Full && *used == report.shape => {
            "--mode cyclic".into()
        }
        Cause::Centring { mode, .. } => format!("--mode {mode}"),
        Cause::Correlation { mode, swapped: false, .. } => and_mode("--correlate", mode),
        Cause::Correlation { mode, .. } => and_mode("swap A and B, with --correlate", mode),
        Cause::Convolution { mode, .. } if *mode == report.mode => "leave out --correlate".into(),
        Cause::Convolution { mode, .. } => format!("--mode {mode}, and leave out --correlate"),
        _ => return None,
    })
}

/// A figure of one digit that is no less than `x`.
fn above(x: f64) -> String {
    format!("{:.0e}", 1.5 * x)
}

pub fn json(cause: &Cause, report: &Report) -> Value {
    let mut fields = json!({ "name": cause.name(), "message": cause.to_string(), "fix": cause.remedy(), "flag": flag(cause, report) });
    match cause {
        Cause::Rounding { precision, .. }
        | Cause::TooLargeForFloat { precision, .. }
        | Cause::Cancellation { precision, .. }
        | Cause::Underflow { precision, .. } => {
            fields["precision"] = json!(precision.to_string());
        }
        Cause::IntegerOverflow { bits, .. } => fields["bits"] = json!(bits),
        Cause::Factor { factor, .. } | Cause::Scaling { factor, .. } => fields["factor"] = json!(factor),
        Cause::Padding { used, needed, .. } => {
            (fields["used"], fields["needed"]) = (json!(used), json!(needed))
        }
        Cause::NonFinite { count, .. } | Cause::BadBins { count, .. } => fields["count"] = json!(count),
        Cause::Inaccurate { excess, .. } => fields["excess"] = json!(excess),
        Cause::PrintedDigits { digits, .. } => fields["digits"] = json!(digits),
        Cause::Correlation { swapped, .. } => fields["swapped"] = json!(swapped),
        Cause::Shift { by, .. } => fields["by"] = json!(by),
        Cause::IrfftLength { len, .. } => fields["len"] = json!(len),
        Cause::ShiftedOrder { of_input, .. } | Cause::BitReversed { of_input, .. } => {
            fields["of_input"] = json!(of_input)
        }
        Cause::Axes { axes, .. } => fields["axes"] = json!(axes),
        Cause::Packed { packing, .. } => fields["packing"] = json!(packing.to_string()),
        Cause::OnePart { magnitudes, .. } => fields["magnitudes"] = json!(magnitudes),
        _ => {}
    }
    fields
}
