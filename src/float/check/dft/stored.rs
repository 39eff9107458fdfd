//! Checks of a spectrum whose layout was declared.

use super::{check_given, check_own};
use crate::error::Result;
use crate::float::check::Options;
use crate::float::dft::{Storage, Transform};
use crate::float::samples::View;
use crate::float::verdict::{Cause, Report};

/// Judges the `result`, or with none our own FFT, with the spectrum in its natural order. So the entries of
/// the report are numbered by their frequencies, and every cause is found as it is without a layout.
pub(super) fn check(
    input: &View,
    result: Option<&View>,
    transform: &Transform,
    options: &Options,
) -> Result<Report> {
    let judge = |input: &View, result: Option<&View>, transform: &Transform| match result {
        Some(result) => check_given(input, result, transform, options),
        None => check_own(input, transform, options),
    };
    let Some(storage) = Storage::new(&input.shape, transform)? else {
        return judge(input, result, transform);
    };
    let mut report = if transform.inverse {
        judge(&storage.restored_input(input)?, result, &storage.natural)?
    } else {
        let bins = result.map(|result| storage.restored(result, "the result")).transpose()?;
        judge(input, bins.as_ref(), &storage.natural)?
    };
    // The result may be right, but packed in another way than was declared.
    if !report.ok
        && !transform.inverse
        && transform.layout.is_of_reals()
        && let Some(Ok(other)) = result.map(|result| check_given(input, result, &storage.natural, options))
        && other.wrong == 0
        && matches!(other.causes[..], [Cause::Packed { .. }])
    {
        return Ok(other);
    }
    report.subject = format!("{}, layout {}", report.subject, transform.layout);
    Ok(report)
}
