//! The report as JSON. Values are strings, as they may be of any size, and an infinite measure is null.

use cyclotome::float::{Entry, Report};
use serde_json::{Value, json};

use super::causes;
use super::names::Names;

pub fn report(report: &Report, names: &Names) -> Value {
    let mut fields = json!({
        "ok": report.ok,
        "inconclusive": report.inconclusive,
        "total": report.total,
        "wrong": report.wrong,
        "missing": report.missing,
        "no_right_digit": report.no_right_digit,
        "wrong_sign": report.wrong_sign,
        "unresolved": report.unresolved,
        "first": report.first.as_ref().map(entry),
        "worst": report.worst.as_ref().map(entry),
        "max_abs_error": report.max_abs_error,
        "max_eps_error": report.max_eps_error,
        "max_ulp_error": report.max_ulp_error,
        "relative_error": report.relative_error,
        "snr_db": report.snr_db(),
        "last_place": report.last_place,
        "tolerance": report.tolerance,
        "rtol": report.rtol,
        "atol": report.atol,
        "margin": report.margin,
        "bound": report.bound,
        "bound_is_proved": report.bound_is_proved,
        "safe_bits": report.safe_bits,
        "causes": report.causes.iter().map(|cause| causes::json(cause, report)).collect::<Vec<_>>(),
        "precision": report.precision.to_string(),
        "engine": report.engine.map(|engine| engine.to_string()),
        "shape": report.shape,
    });
    for (field, value) in names.settings.iter().chain(&names.operands) {
        fields[field] = json!(value);
    }
    fields["result"] = json!(names.result);
    fields
}

fn entry(entry: &Entry) -> Value {
    json!({ "index": entry.index, "exact": entry.exact, "given": entry.given, "error": entry.error })
}
