//! The true spectrum, with the errors that a correct FFT may make in it.

use crate::error::Result;
use crate::float::bound::{layers, transform_growth};
use crate::float::dft::{Accuracy, Kind, Layout, Signal, Spectrum};
use crate::float::dyadic::{Dyadic, scaled};
use crate::float::precision::Precision;
use crate::float::verdict::{Batch, Known, Truth};
use crate::modular::{factor, is_prime};
use crate::poly::batching::Batching;
use crate::ring::zeros;

/// The default tolerance of a transform of n points and k bins, in units of the roundoff, with
/// g = √(2 + log₂ n), times [`ROUGH`] if a length has a prime factor above 7:
///
/// - ‖errors‖₂ ≤ `NORM`·g·‖X‖₂, as each layer adds an error of its own;
/// - |error| ≤ g·(`SPREAD`·‖X‖₂/√k + `PEAK`·‖X‖∞ + `OWN`·|X_j|). The errors made on noise fall evenly.
///   Those made on a tone or an offset gather in a few bins, which need not be large themselves.
///
/// [`Roughness`] adds to both. `benches/calibration/spectra.py` tests these.
const NORM: f64 = 5.0;
const SPREAD: f64 = 10.0;
const PEAK: f64 = 1.25;
const OWN: f64 = 2.0;

/// Rader's and Bluestein's algorithms take several transforms, and direct sums are long.
const ROUGH: f64 = 1.5;

/// An entry that is still in doubt after so many sharper references does not pass.
const SHARPENINGS: u32 = 3;

pub(super) struct Reference<'a> {
    pub(super) signal: &'a Signal<'a>,
    pub(super) precision: Precision,
    spectrum: Spectrum,
    accuracy: Accuracy,
    sharpenings: u32,
    batching: Batching,
    known: Vec<Known>,
    batches: Vec<Batch>,
}

impl<'a> Reference<'a> {
    pub(super) fn new(signal: &'a Signal<'a>, precision: Precision) -> Result<Self> {
        Self::with(signal, precision, Accuracy::standard(signal.layout).deepened_if_cheap(signal), 0)
    }

    pub(super) fn can_sharpen(&self) -> bool {
        self.sharpenings < SHARPENINGS
    }

    pub(super) fn sharpened(self) -> Result<Self> {
        let Self { signal, precision, accuracy, sharpenings, .. } = { self };
        Self::with(signal, precision, accuracy.sharpened(signal), sharpenings + 1)
    }

    fn with(
        signal: &'a Signal<'a>,
        precision: Precision,
        accuracy: Accuracy,
        sharpenings: u32,
    ) -> Result<Self> {
        let (layout, spectrum) = (signal.layout, Spectrum::new(signal, accuracy)?);
        let is_exact = match signal.input.unit() {
            Some(unit) => spectrum.exact_entries(layout, unit)?,
            None => zeros(spectrum.len())?,
        };
        let mut measures: Vec<Measures> = zeros(spectrum.scales.len())?;
        for (position, &is_exact) in is_exact.iter().enumerate() {
            let member = spectrum.member(position);
            let parts = spectrum.entry(position).map(|part| part.to_f64(-spectrum.scales[member].exponent));
            let (measures, square) = (&mut measures[member], parts[0].powi(2) + parts[1].powi(2));
            measures.first_square.get_or_insert(square);
            measures.squares += square;
            measures.largest_square = measures.largest_square.max(square);
            measures.is_inexact |= !is_exact;
        }

        let (points, bins) = (layout.points() as f64, (spectrum.len() / measures.len()) as f64);
        let Roughness { factor, sums, rader } = Roughness::of(layout);
        let growth = (2.0 + points.log2()).sqrt() * factor;
        let is_one_prime = is_prime(layout.points() as u64) && layout.kind == Kind::Dft;
        let worst = transform_growth(layers(&Vec::from_iter(layout.periods())), precision);
        let batches = spectrum.scales.iter().zip(measures).map(|(&scale, measures)| {
            // Bins that are not their own mirror images cancel in a real signal, but their errors do not.
            let norm = measures.squares.sqrt().max(scale.norm / 2.0);
            let peak = measures.largest_square.sqrt();
            // With other factors beside the prime, any bin may be the offset of a shorter transform.
            let offset = measures.first_square.filter(|_| is_one_prime).map_or(peak, f64::sqrt);
            let underflow = scaled(8.0 * points, precision.lowest_unit() - scale.exponent);
            Batch {
                scale: scale.exponent,
                distance: (measures.is_inexact && scale.norm > 0.0).then(|| spectrum.spacing_in(scale) + 1),
                size: scale.norm,
                norm: growth * NORM * norm + sums * peak + rader * offset,
                entry: growth * (SPREAD * norm / bins.sqrt() + PEAK * peak),
                relative: growth * OWN + sums,
                bound: if scale.norm > 0.0 { worst * scale.norm + underflow } else { 0.0 },
            }
        });
        let is_batch = Vec::from_iter((0..layout.output.len()).map(|axis| !layout.axes.contains(&axis)));
        Ok(Self {
            batching: Batching::new(&layout.output, &is_batch),
            known: is_exact
                .iter()
                .map(|&is_exact| if is_exact { Known::Exact } else { Known::Nothing })
                .collect(),
            batches: batches.collect(),
            signal,
            precision,
            spectrum,
            accuracy,
            sharpenings,
        })
    }

    pub(super) fn entry(&self, position: usize) -> [Dyadic; 2] {
        self.spectrum.entry(position)
    }

    /// `entry` calls [`Self::entry`].
    pub(super) fn truth<'b>(&'b self, entry: &'b dyn Fn(usize) -> [Dyadic; 2]) -> Truth<'b> {
        let is_complex = !self.signal.gives_reals();
        Truth {
            batching: &self.batching,
            is_complex,
            entry,
            signs: &self.known,
            weights: &[],
            batches: &self.batches,
        }
    }
}

/// Of the bins of one transform, in the unit of its scale.
#[derive(Clone, Copy, Default)]
struct Measures {
    squares: f64,
    first_square: Option<f64>,
    largest_square: f64,
    is_inexact: bool,
}

/// What the prime factors above 7 of some lengths add to the tolerance, in units of the roundoff.
struct Roughness {
    factor: f64,
    /// Small primes are summed directly, and on smooth data the roundings of a sum lean one way.
    sums: f64,
    /// Rader's algorithm, the choice where p − 1 is smooth, multiplies an offset by the sum of all
    /// the roots. If their angles share one rounding, as RustFFT's do, every bin errs as the first does.
    rader: f64,
}

impl Roughness {
    fn of(layout: &Layout) -> Self {
        let primes = |n: u64| factor(n).into_iter().map(|(prime, _)| prime);
        let rough = Vec::from_iter(layout.periods().flat_map(|len| primes(len as u64)).filter(|&p| p > 7));
        let largest =
            |suits: &dyn Fn(&u64) -> bool| rough.iter().copied().filter(suits).max().unwrap_or(0) as f64;
        Self {
            factor: if rough.is_empty() { 1.0 } else { ROUGH },
            sums: largest(&|&p| p < 512) / 6.0,
            rader: 1.5 * largest(&|&p| primes(p - 1).all(|q| q <= 23)).sqrt(),
        }
    }
}
