//! Results that are right by another convention: of sign, scale, order or axes.

use crate::error::Result;
use crate::float::Complex;
use crate::float::dft::{Kind, Layout, Norm, Signal, Transform};
use crate::float::plan::Engine;
use crate::float::verdict::{self, Cause, Evidence};
use crate::kernel::radix2::reversed_index;
use crate::poly::strides;

/// A measured factor is taken for a usual one if it is this near, which even bfloat16 is.
const NEAR: f64 = 0.05;

const NORMS: [Norm; 3] = [Norm::Backward, Norm::Ortho, Norm::Forward];

/// An order of the entries along each axis that is transformed.
#[derive(Clone, Copy, PartialEq)]
enum Order {
    Natural,
    /// After `fftshift`, or `ifftshift`, which differs for odd lengths.
    Shifted {
        is_inverse: bool,
    },
    BitReversed,
    Transposed,
}

impl Order {
    const ALL: [Self; 5] = [
        Self::Natural,
        Self::Shifted { is_inverse: false },
        Self::Shifted { is_inverse: true },
        Self::BitReversed,
        Self::Transposed,
    ];

    /// Whether axes of these lengths have this order, apart from those before it.
    fn suits(self, lengths: &[usize]) -> bool {
        match self {
            Self::Natural => true,
            Self::Shifted { is_inverse } => {
                lengths.iter().any(|&len| len > 1 && (!is_inverse || len % 2 == 1))
            }
            Self::BitReversed => {
                lengths.iter().all(|len| len.is_power_of_two()) && lengths.iter().any(|&len| len > 2)
            }
            Self::Transposed => lengths.len() > 1 && lengths.iter().eq(lengths.iter().rev()),
        }
    }

    /// The index that stands at `index`.
    fn source(self, index: usize, len: usize) -> usize {
        match self {
            Self::Natural | Self::Transposed => index,
            Self::Shifted { is_inverse } => (index + (len + usize::from(!is_inverse)) / 2) % len,
            Self::BitReversed => reversed_index(index, len),
        }
    }

    fn cause(self, of_input: bool) -> Option<Cause> {
        match self {
            Self::Natural => None,
            Self::Shifted { .. } => Some(Cause::ShiftedOrder { of_input }),
            Self::BitReversed => Some(Cause::BitReversed { of_input }),
            Self::Transposed => Some(Cause::Transposed),
        }
    }
}

/// The conventions that account for every entry, as few as will do.
pub(super) fn find(
    evidence: &Evidence,
    signal: &Signal,
    transform: &Transform,
) -> Result<Option<Vec<Cause>>> {
    if transform.kind != Kind::Dft {
        return super::kinds::find(evidence, signal, transform);
    }
    let (input, layout) = (signal.input, signal.layout);
    let search = |layout: &Layout, spectrum: &[Complex<f64>], cause: Option<Cause>| {
        let found = Search { evidence, layout, transform, spectrum }.run(cause.is_none())?;
        Some(cause.into_iter().chain(found).collect())
    };
    if let Some(causes) = search(layout, &evidence.exact, None) {
        return Ok(Some(causes));
    }

    // Each of the others takes a transform, but a floating one will do for a model.
    let lengths = Vec::from_iter(layout.lengths());
    for order in Order::ALL[1..4].iter().filter(|order| order.suits(&lengths) && !layout.gives_reals()) {
        let rearranged = Signal::rearranged(input, layout, &|index, len| order.source(index, len))?;
        if let Some(causes) = search(layout, &rearranged.run_fft(Engine::RustFft)?, order.cause(true)) {
            return Ok(Some(causes));
        }
    }
    let rank = layout.input.len() as isize;
    let usual: [&[isize]; 4] = [&[-1], &[0], &[-2, -1], &Vec::from_iter(0..rank)];
    for axes in usual.into_iter().filter(|axes| rank > 1 && !axes.is_empty()) {
        if let Ok(other) = Layout::for_result(&layout.input, &layout.output, &transform.clone().axes(axes))
            && other.output == layout.output
            && other.axes != layout.axes
            && let spectrum = Signal::new(input, &other)?.run_fft(Engine::RustFft)?
            && let Some(causes) = search(&other, &spectrum, Some(Cause::Axes { axes: axes.to_vec() }))
        {
            return Ok(Some(causes));
        }
    }
    Ok(None)
}

/// The largest size of a finite entry.
pub(super) fn peak(entries: &[Complex<f64>]) -> f64 {
    verdict::Norm::of(entries.iter().filter(|entry| entry.is_finite()).map(|entry| entry.norm())).largest
}

/// Looks for the result among the variants of one spectrum.
struct Search<'a> {
    evidence: &'a Evidence<'a>,
    layout: &'a Layout,
    transform: &'a Transform,
    spectrum: &'a [Complex<f64>],
}

impl Search<'_> {
    /// If the spectrum `is_truth`, it needs some change to explain anything.
    fn run(&self, is_truth: bool) -> Option<Vec<Cause>> {
        let (layout, strides) = (self.layout, strides(&self.layout.output));
        let lengths = Vec::from_iter(layout.axes.iter().map(|&axis| layout.output[axis]));
        let factor = self.usual_factor(peak(&self.evidence.given) / peak(self.spectrum))?;
        let orders = Order::ALL.into_iter().filter(|order| order.suits(&lengths));
        let mut variants: Vec<(Order, bool, f64)> = orders
            .flat_map(|order| {
                [false, true]
                    .into_iter()
                    .flat_map(move |sign| [(order, sign, factor), (order, sign, -factor)])
            })
            .collect();
        let count = |&(order, other_sign, factor): &(Order, bool, f64)| {
            usize::from(order != Order::Natural) + usize::from(other_sign) + usize::from(factor < 0.0)
        };
        variants.sort_by_key(count);
        variants.retain(|variant| !is_truth || count(variant) > 0 || factor != 1.0);
        let (order, other_sign, factor) = variants.into_iter().find(|&(order, other_sign, factor)| {
            self.evidence
                .matches(factor.abs(), |position| self.entry(position, &strides, order, other_sign) * factor)
        })?;

        let inverse = self.transform.inverse != other_sign;
        // A real transform has only one sign for each direction.
        let norm = self.norm_of(inverse, factor).filter(|_| !(other_sign && self.transform.real));
        let sign = other_sign.then_some(Cause::Sign { inverse, norm });
        let scaling =
            (factor != 1.0).then_some(Cause::Scaling { factor, norm: norm.filter(|_| !other_sign) });
        Some([sign, scaling, order.cause(false)].into_iter().flatten().collect())
    }

    /// The power of √n, or twice or half of one, that `measured` is.
    fn usual_factor(&self, measured: f64) -> Option<f64> {
        let powers = [0, 2, -2, 1, -1, 4, -4].map(|power| self.root_of_len(power));
        let usual = [1.0, 2.0, 0.5].into_iter().flat_map(|times| powers.map(|power| times * power));
        let distance = |factor: &f64| (factor / measured - 1.0).abs();
        usual.filter(|factor| distance(factor) < NEAR).min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    fn root_of_len(&self, power: i32) -> f64 {
        (self.layout.points() as f64).powi(power).sqrt()
    }

    /// The norm under which a transform in this direction is `factor` times as large.
    fn norm_of(&self, inverse: bool, factor: f64) -> Option<Norm> {
        let change = |norm: Norm| self.layout.root_power as i32 - norm.root_power(inverse) as i32;
        NORMS.into_iter().find(|&norm| (self.root_of_len(change(norm)) / factor - 1.0).abs() < 1e-12)
    }

    /// With the other sign, a transform has at k what it had at −k.
    fn entry(&self, position: usize, strides: &[usize], order: Order, other_sign: bool) -> Complex<f64> {
        let Layout { axes, output, .. } = self.layout;
        let index = |axis: usize| position / strides[axis] % output[axis];
        let is_conjugate = other_sign && self.layout.keeps_half();
        let source = axes.iter().zip(axes.iter().rev()).fold(position, |source, (&axis, &opposite)| {
            let k =
                order.source(index(if order == Order::Transposed { opposite } else { axis }), output[axis]);
            let k = if other_sign && !is_conjugate && k > 0 { output[axis] - k } else { k };
            source - index(axis) * strides[axis] + k * strides[axis]
        });
        if is_conjugate { self.spectrum[source].conj() } else { self.spectrum[source] }
    }
}
