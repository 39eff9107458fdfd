//! An estimate of the memory that a check takes at its peak.

use super::options::Options;
use super::problem::{FIRST_BITS, Problem};
use crate::error::Result;
use crate::float::fixed::{product_memory, span};
use crate::float::samples::{Samples, View};
use crate::float::verdict::Rule;

/// See [`memory::check`](crate::memory::check).
pub(crate) fn check_memory(
    a: &dyn Samples,
    b: &dyn Samples,
    result: Option<&dyn Samples>,
    options: &Options,
) -> Result<u128> {
    let (a, b, result) = (a.to_view(), b.to_view(), result.map(|result| result.to_view()));
    let problem = Problem::new(&a, &b, result.as_ref(), options)?;
    let bits = |view: &View| match problem.rule {
        Rule::Rounding => span(view).unwrap_or(0),
        Rule::Tolerance(_) => span(view).map_or(FIRST_BITS, |span| span.min(FIRST_BITS)),
    };
    let volume = |shape: &[usize]| shape.iter().fold(1u128, |all, &len| all.saturating_mul(len as u128));
    let entries = volume(&problem.full_shape()).max(volume(problem.shape()));
    // The comparison and the search for a cause keep 15 words an entry, and the transforms 7 a point.
    let floating = entries.saturating_mul(120).saturating_add(volume(&problem.transform).saturating_mul(56));
    Ok(product_memory(entries, problem.is_complex(), bits(&a) + bits(&b)).saturating_add(floating))
}
