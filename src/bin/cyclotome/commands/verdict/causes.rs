//! What the command adds to each cause: the flags that accept it, and its fields in JSON.

use cyclotome::float::{Cause, Change, Fault, Report};
use serde_json::{Value, json};

/// [`Report::to_accept`], in the command's terms.
pub fn flags(report: &Report) -> Option<String> {
    let mut given = Vec::new();
    let mut dropped = None;
    for change in report.to_accept() {
        match change {
            Change::Swap => given.push("swap A and B, with".into()),
            Change::Set(name, value) => given.push(format!("--{name} {value}")),
            Change::Switch(name, true) => given.push(format!("--{name}")),
            Change::Switch(name, false) => dropped = Some(format!("leave out --{name}")),
            _ => return None,
        }
    }
    let given = (!given.is_empty()).then(|| given.join(" "));
    given.into_iter().chain(dropped).reduce(|given, dropped| format!("{given}, and {dropped}"))
}

pub fn json(cause: &Cause, report: &Report) -> Value {
    let flag =
        flags(report).filter(|_| report.causes.first().is_some_and(|first| std::ptr::eq(first, cause)));
    let mut fields =
        json!({ "name": cause.name(), "message": cause.to_string(), "fix": cause.remedy(), "flag": flag });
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
        Cause::NonFinite { count, .. } => fields["count"] = json!(count),
        Cause::BadBins { damage, .. } | Cause::BadEntries { damage, .. } => {
            fields["count"] = json!(damage.count);
            fields["fault"] = json!(damage.fault.name());
            fields["place"] = json!(damage.place);
            if let Fault::Scaled(factor) = damage.fault {
                fields["factor"] = json!(factor);
            }
        }
        Cause::DirectSum { prime, .. } => fields["prime"] = json!(prime),
        Cause::DigitReversed { radix, of_input, .. } => {
            fields["radix"] = json!(radix);
            fields["of_input"] = json!(of_input);
        }
        Cause::Inaccurate { excess, .. } => fields["excess"] = json!(excess),
        Cause::PrintedDigits { digits, .. } => fields["digits"] = json!(digits),
        Cause::Correlation { swapped, .. } => fields["swapped"] = json!(swapped),
        Cause::Shift { by, .. } | Cause::ShiftedInput { by, .. } => fields["by"] = json!(by),
        Cause::IrfftLength { len, .. } => fields["len"] = json!(len),
        Cause::ShiftedOrder { of_input, .. }
        | Cause::BitReversed { of_input, .. }
        | Cause::Conjugated { of_input, .. }
        | Cause::SwappedParts { of_input, .. } => fields["of_input"] = json!(of_input),
        Cause::OtherKind { kind, .. } => fields["kind"] = json!(kind.to_string()),
        Cause::Axes { axes, .. } => fields["axes"] = json!(axes),
        Cause::Packed { packing, .. } => fields["packing"] = json!(packing.to_string()),
        Cause::OnePart { magnitudes, .. } => fields["magnitudes"] = json!(magnitudes),
        _ => {}
    }
    fields
}
