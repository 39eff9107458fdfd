//! What a cast to integers does to a result.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::float::verdict::{CLEAR_GAIN, Cause, Evidence};

/// Only real integers are cast.
fn is_cast(evidence: &Evidence) -> bool {
    evidence.rounding_slack > 0.0
        && !evidence.comparison.truth.is_complex
        && !evidence.comparison.result.is_complex
}

pub(super) fn truncation(evidence: &Evidence) -> Option<Cause> {
    let Evidence { exact, comparison, wrong, .. } = evidence;
    let is_cut = |&i: &usize| exact[i].re != 0.0 && comparison.errors[i] == -exact[i].re.signum();
    (is_cast(evidence) && wrong.iter().all(is_cut)).then_some(Cause::Truncation)
}

pub(super) fn overflow(evidence: &Evidence) -> Option<Cause> {
    let fits = |&bits: &u32| is_cast(evidence) && overflows(evidence, bits);
    [64, 32, 16, 8].into_iter().find(fits).map(|bits| Cause::IntegerOverflow { bits })
}

/// Whether the result is the exact one in a signed or unsigned type of `bits` bits.
fn overflows(evidence: &Evidence, bits: u32) -> bool {
    let Evidence { given, exact, comparison, finite, wrong, .. } = evidence;
    let half = (1u64 << (bits - 1)) as f64;
    let is_stuck =
        |i: usize| exact[i].re.abs() >= half && (given[i].re == -half || given[i].re == half - 1.0);
    let is_wrapped = |i: usize| {
        // An FFT's rounding may come before the cast, but a wide allowance would fit any result.
        let noise = (comparison.allowance(i, comparison.precision) + 0.5).min(half * CLEAR_GAIN);
        let error = comparison.result.part(i).minus(&(comparison.truth.entry)(i)[0])?.in_units(0);
        let low = (error & BigInt::from(u64::MAX)).to_u64()?;
        Some(((low << (64 - bits)) as i64 >> (64 - bits)).unsigned_abs() as f64 <= noise)
    };
    finite.iter().all(|&i| (-half..=2.0 * half).contains(&given[i].re))
        && wrong.iter().any(|&i| is_stuck(i) || comparison.errors[i].abs() >= half)
        && wrong.iter().all(|&i| is_stuck(i) || is_wrapped(i) == Some(true))
}
