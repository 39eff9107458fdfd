//! How far a correct FFT convolution may be from the truth. docs/checking.md explains the model,
//! and `benches/calibration` tests its constants on other people's FFTs.

use super::problem::{Problem, padded};
use super::{blocks, rader};
use crate::error::Result;
use crate::float::Complex;
use crate::float::bound::{growth, layers};
use crate::float::dyadic::scaled;
use crate::float::plan::Plan;
use crate::float::precision::Precision;
use crate::float::reshape::{cyclic, full_shape, reshaped};
use crate::float::samples::View;
use crate::float::verdict::{Batch, Norm, Rule};
use crate::poly::Mode;

/// The variance of the relative error that one layer of butterflies adds, over ε².
const LAYER_VARIANCE: f64 = 0.4;

/// The allowances over the expected errors: for those that are spread, in the 2-norm and at their
/// largest; for those that stay near a large entry; and for those of the entry itself.
const NORM_MARGIN: f64 = 8.0;
const ENTRY_MARGIN: f64 = 8.0;
const PEAK_MARGIN: f64 = 4.0;
const OWN_MARGIN: f64 = 8.0;

/// The allowance for the stray sample that Rader's algorithm makes of an offset.
const RADER_MARGIN: f64 = 16.0;

pub(super) struct Noise {
    /// One for each member of the batch, with no distance yet.
    pub(super) batches: Vec<Batch>,
    /// As in the truth.
    pub(super) weights: Vec<f32>,
    /// About the most error that underflow can cause, if the operands are small enough for it to matter.
    pub(super) underflow: Option<f64>,
}

pub(super) fn estimate(problem: &Problem) -> Result<Noise> {
    let Problem { precision, ref transform, ref arrangement, .. } = *problem;
    let volume = |shape: &[usize]| shape.iter().map(|&len| len as f64).product::<f64>();
    let shortest = match problem.mode {
        Mode::Cyclic => transform.clone(),
        _ => full_shape(&problem.shapes[0], &problem.shapes[1]),
    };
    // The length of the result's own FFT is unknown, so the probe has each of the usual factors.
    let smooth = |&len: &usize| {
        if len < 60 { len.next_power_of_two() } else { 15 * len.div_ceil(15).next_power_of_two() }
    };
    let probe =
        if problem.mode == Mode::Cyclic { shortest.clone() } else { shortest.iter().map(smooth).collect() };
    let plan = (problem.rule != Rule::Rounding).then(|| Plan::<f64>::grid(&probe)).transpose()?;
    let entries = volume(&arrangement.result.inner(problem.shape()));
    let is_inexact = [problem.a, problem.b].iter().any(|view| !is_held(view, precision));

    let mut noise = Noise { batches: Vec::new(), weights: Vec::new(), underflow: None };
    for member in 0..arrangement.result.count() {
        let operands = problem.operands(member, problem.correlate);
        let tops = operands.each_ref().map(|operand| operand.top().unwrap_or(0));
        let [a, b] = [padded(&operands[0], -tops[0], &probe)?, padded(&operands[1], -tops[1], &probe)?];
        let norms = [&a, &b].map(|points| moduli(points));
        let (scale, size) = (tops[0] + tops[1], norms[0].value() * norms[1].value());
        let worst_case = |precision: Precision, is_inexact: bool| {
            // Room for one rounding of each operand.
            let stored = if is_inexact { 3.0 * precision.roundoff() } else { 0.0 };
            size * (growth(layers(transform), precision) + stored)
        };
        let mut batch = Batch { scale, size, bound: worst_case(precision, is_inexact), ..Batch::default() };
        if let Some(plan) = &plan {
            let sums = [&a, &b].map(|points| points.iter().sum::<Complex<f64>>().norm());
            let product = Spectra::new(a, b, plan)?;
            let depth = f64::from(layers(&shortest) + 2);
            let energy = LAYER_VARIANCE * depth * (2.0 * size * size + product.norm.value().powi(2))
                + product.resonance;
            let spread = (energy / volume(&shortest)).sqrt();
            // No entry sums terms whose 2-norm is larger than this, however much they cancel.
            let terms = (norms[0].largest * norms[1].value()).min(norms[0].value() * norms[1].largest);
            let peak = product.norm.largest.max(terms);
            batch.norm = NORM_MARGIN * (spread * entries.sqrt() + peak);
            let largest_spread = ENTRY_MARGIN * spread * (1.0 + entries.ln()).sqrt();
            batch.entry = largest_spread + PEAK_MARGIN * peak;
            batch.relative = OWN_MARGIN;

            // Adds so many times each of the `extras` to the weight of its entry.
            let mut widen = |extras: Option<Vec<f32>>, times: f64| -> Result<()> {
                let Some(extras) = extras else { return Ok(()) };
                let slice = arrangement.result.slice(problem.shape(), member);
                noise.weights.resize(problem.shape().iter().product(), 1.0);
                let kept = reshaped(&extras, &shortest, &arrangement.products, &slice.shape)?;
                for (index, extra) in kept.iter().enumerate() {
                    noise.weights[slice.position(index)] += extra * times as f32;
                }
                Ok(())
            };
            let strays = sums.map(|sum| RADER_MARGIN * sum / volume(&shortest) / batch.entry);
            if strays[0].hypot(strays[1]) > 0.0 {
                widen(rader::weights(&operands, tops, strays, &shortest)?, 1.0)?;
            }
            if problem.mode != Mode::Cyclic && size > 0.0 {
                widen(blocks::excess(&operands, tops)?, largest_spread / batch.entry)?;
            }
        } else {
            batch.entry = worst_case(Precision::F64, true) / Precision::F64.roundoff();
        }
        noise.batches.push(batch);

        let sizes =
            [scaled(norms[0].value(), tops[0]), scaled(norms[1].value(), tops[1]), scaled(size, scale)];
        let floor =
            precision.ulp(0.0) / precision.roundoff().powi(if precision == Precision::F16 { 1 } else { 3 });
        if size > 0.0 && sizes.iter().any(|&size| size < floor) {
            let error = precision.ulp(0.0) * volume(transform) * Norm::of(sizes).largest.max(1.0);
            noise.underflow = Some(noise.underflow.map_or(error, |other| other.max(error)));
        }
    }
    Ok(noise)
}

/// Whether the samples are sure not to change when stored in `precision`.
fn is_held(view: &View, precision: Precision) -> bool {
    view.parts().all(|part| part.is(precision.round(part.to_f64())))
}

/// The norm of entries that are far from overflow.
fn moduli(points: &[Complex<f64>]) -> Norm {
    Norm::of(points.iter().map(|z| z.norm_sqr().sqrt()))
}

/// What the spectra of two operands say of the errors in their product.
struct Spectra {
    /// Of the whole convolution, whichever part of it is kept.
    norm: Norm,
    /// The energy, over ε², of the errors that one operand's peaks leave at the other's.
    resonance: f64,
}

impl Spectra {
    fn new(mut a: Vec<Complex<f64>>, mut b: Vec<Complex<f64>>, plan: &Plan<f64>) -> Result<Self> {
        plan.forward(&mut a)?;
        plan.forward(&mut b)?;
        let powers = [&a, &b].map(|spectrum| Vec::from_iter(spectrum.iter().map(Complex::norm_sqr)));
        a.iter_mut().zip(b).for_each(|(x, y)| *x *= y);
        plan.inverse(&mut a)?;
        let (shape, mut resonance) = (plan.shape(), 0f64);
        let choices = (0..shape.len()).map(Some).chain((shape.len() > 1).then_some(None));
        for (axis, first) in choices.flat_map(|axis| [2, 3, 5, 7].map(|first| (axis, first))) {
            resonance = resonance.max(folded_overlap(&powers, shape, axis, first)?);
        }
        Ok(Self { norm: moduli(&a), resonance: resonance / a.len() as f64 })
    }
}

/// The last layers of a transform get the d bins that lie n/d apart from the same partial sums, so
/// the rounding of a peak shows in each of them, with 1/d of its energy. This is the most that such
/// errors overlap the other spectrum, for d = `first`·2^j along one axis or along all.
fn folded_overlap(powers: &[Vec<f64>; 2], shape: &[usize], axis: Option<usize>, first: usize) -> Result<f64> {
    let (mut folded, mut shape) = (None, shape.to_vec());
    let (mut factor, mut bins, mut most) = (first, 1.0, 0f64);
    loop {
        let is_folded = |i: usize| axis.is_none_or(|axis| axis == i) && shape[i].is_multiple_of(factor);
        let target =
            Vec::from_iter((0..shape.len()).map(|i| shape[i] / if is_folded(i) { factor } else { 1 }));
        if target == shape {
            return Ok(most);
        }
        let fold = |side: usize| {
            reshaped(&folded.as_ref().unwrap_or(powers)[side], &shape, &cyclic(&target), &target)
        };
        let [a, b] = [fold(0)?, fold(1)?];
        bins *= factor as f64;
        most = most.max(a.iter().zip(&b).map(|(x, y)| x * y).sum::<f64>() / bins);
        (folded, shape, factor) = (Some([a, b]), target, 2);
    }
}
