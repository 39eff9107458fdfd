//! Spectra that are packed into real numbers, as C and Fortran libraries leave them.

use super::reference::Reference;
use super::{diagnose, subject};
use crate::error::{Result, reserved};
use crate::float::dft::{Kind, Signal, Transform};
use crate::float::number::Number;
use crate::float::samples::{Values, View};
use crate::float::verdict::{Cause, Comparison, Packing, Report, Rule};

const ALL: [Packing; 4] =
    [Packing::Fftpack, Packing::Halfcomplex, Packing::NyquistSecond, Packing::Interleaved];

/// Whether the shape of a result is that of some packing.
pub(super) fn may_explain(signal: &Signal, result: &View) -> bool {
    ALL.into_iter().any(|packing| Packed::new(packing, signal, result).is_some())
}

/// The report on the result once it is unpacked, if most of it is then right or its errors have a known cause.
/// Of several such packings it takes the one with the fewest wrong bins.
pub(super) fn report(
    reference: &Reference,
    result: &View,
    transform: &Transform,
    rule: Rule,
) -> Result<Option<Report>> {
    let (signal, entry) = (reference.signal, |position| reference.entry(position));
    let mut best: Option<Report> = None;
    for packed in ALL.into_iter().filter_map(|packing| Packed::new(packing, signal, result)) {
        let unpacked = packed.unpacked()?;
        let comparison = Comparison::new(reference.truth(&entry), &unpacked, reference.precision, rule)?;
        let others =
            if comparison.passes() { Vec::new() } else { diagnose::causes(&comparison, signal, transform)? };
        // The wrong packing leaves a few bins right, and moves the parts of the rest.
        let is_known = |cause: &Cause| match cause {
            Cause::BadBins { count, .. } | Cause::NonFinite { count } => 2 * count < unpacked.len(),
            Cause::Unexplained | Cause::Cancellation { .. } | Cause::OnePart { .. } => false,
            _ => true,
        };
        if others.iter().all(is_known) && best.as_ref().is_none_or(|best| comparison.wrong.len() < best.wrong)
        {
            let causes = [Cause::Packed { packing: packed.packing }].into_iter().chain(others).collect();
            best = Some(comparison.report(format!("unpacked, {}", subject(transform)), causes));
        }
    }
    Ok(best)
}

/// A result read as rows of reals, each of which packs the bins along the last axis.
struct Packed<'a> {
    packing: Packing,
    signal: &'a Signal<'a>,
    result: &'a View<'a>,
    /// The reals in a row.
    width: usize,
}

impl<'a> Packed<'a> {
    fn new(packing: Packing, signal: &'a Signal<'a>, result: &'a View<'a>) -> Option<Self> {
        let layout = signal.layout;
        let ((&bins, rows), &len) = (layout.output.split_last()?, layout.whole.last()?);
        let width = result.shape.strip_prefix(rows)?.iter().product::<usize>() * result.width();
        let is_of_reals = !signal.input.is_complex && !layout.inverse && layout.axes == [rows.len()];
        let fits = match packing {
            Packing::Interleaved => {
                !result.is_complex && (width == 2 * bins || is_of_reals && width == len / 2 * 2 + 2)
            }
            Packing::NyquistSecond => is_of_reals && width == len && len.is_multiple_of(2),
            _ => is_of_reals && width == len && !result.is_complex,
        };
        (fits && !layout.gives_reals() && layout.kind == Kind::Dft && len > 2).then_some(Self {
            packing,
            signal,
            result,
            width,
        })
    }

    /// Where a row holds the parts of the bin k ≤ n/2; an imaginary part may be left out.
    fn slots(&self, k: usize, len: usize) -> (usize, Option<usize>) {
        self.packing.layout().map_or((2 * k, Some(2 * k + 1)), |layout| layout.slots(k, len))
    }

    fn unpacked(&self) -> Result<View<'static>> {
        let layout = self.signal.layout;
        let last = layout.output.len() - 1;
        let (bins, len, count) =
            (layout.output[last], layout.whole[last], layout.output.iter().product::<usize>());
        let mut parts = reserved(2 * count)?;
        parts.extend((0..count).flat_map(|position| {
            let (row, k) = (position / bins * self.width, position % bins);
            let is_mirrored = 2 * k > len && self.width < 2 * bins;
            let (re, im) = self.slots(if is_mirrored { len - k } else { k }, len);
            let im = im.map_or(Number::ZERO, |slot| self.result.part(row + slot));
            [self.result.part(row + re), if is_mirrored { im.negated() } else { im }]
        }));
        Ok(View { shape: layout.output.clone(), is_complex: true, values: Values::Exact(parts.into()) })
    }
}
