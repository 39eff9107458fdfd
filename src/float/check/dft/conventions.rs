//! Results that are right by another convention. Each is the spectrum, of the input or of a variant of it, after
//! a permutation, a conjugation and a gain.

use std::f64::consts::TAU;

use crate::error::Result;
use crate::float::Complex;
use crate::float::dft::{Kind, Layout, Norm, Signal, Transform};
use crate::float::plan::Engine;
use crate::float::reshape::coordinates;
use crate::float::verdict::{self, Cause, Evidence};
use crate::poly::strides;

type Entries = Vec<Complex<f64>>;

/// A measured factor is taken for a usual one if it is this near, which even bfloat16 is.
const NEAR: f64 = 0.05;

/// So many of the largest bins are tried as the origin of the result's largest. Symmetry makes them tie.
const ORIGINS_TRIED: usize = 4;

const NORMS: [Norm; 3] = [Norm::Backward, Norm::Ortho, Norm::Forward];

/// An order of the entries along each axis that is transformed.
#[derive(Clone, PartialEq)]
enum Order {
    Natural,
    /// Each entry stands so many places late, along each axis of the array.
    Rolled(Vec<usize>),
    /// The digits of each index in this radix are reversed.
    Reversed(usize),
    Transposed,
}

impl Order {
    /// The digit reversals that move entries along axes of these lengths.
    fn reversals(lengths: &[usize]) -> impl Iterator<Item = Self> {
        let suits = move |&radix: &usize| {
            lengths.iter().all(|&len| radix.pow(len.ilog(radix)) == len)
                && lengths.iter().any(|&len| len > radix)
        };
        [2, 3, 4, 5, 7, 8, 16].into_iter().filter(suits).map(Self::Reversed)
    }

    /// The index that stands at `index` along an axis.
    fn source(&self, axis: usize, index: usize, len: usize) -> usize {
        match *self {
            Self::Natural | Self::Transposed => index,
            Self::Rolled(ref by) => (index + len - by[axis]) % len,
            Self::Reversed(radix) => {
                let step = |(rest, reversed), _| (rest / radix, reversed * radix + rest % radix);
                (0..len.ilog(radix)).fold((index, 0), step).1
            }
        }
    }

    /// `shape` is that of the array whose entries are in this order.
    fn cause(&self, layout: &Layout, shape: &[usize], of_input: bool) -> Option<Cause> {
        Some(match *self {
            Self::Natural => return None,
            Self::Rolled(ref by) if half_turns(layout, shape).contains(by) => {
                Cause::ShiftedOrder { of_input }
            }
            Self::Rolled(ref by) => {
                let signed =
                    |(&by, &len): (&usize, &usize)| by as isize - if 2 * by > len { len as isize } else { 0 };
                let by = by.iter().zip(shape).map(signed).collect();
                if of_input { Cause::ShiftedInput { by } } else { Cause::Shift { by } }
            }
            Self::Reversed(2) => Cause::BitReversed { of_input },
            Self::Reversed(radix) => Cause::DigitReversed { radix, of_input },
            Self::Transposed => Cause::Transposed,
        })
    }
}

/// A shift along each axis of `shape`: `by` of the axis and its length where it is transformed, and else none.
fn shift(layout: &Layout, shape: &[usize], by: impl Fn(usize, usize) -> usize) -> Vec<usize> {
    let along =
        |(axis, &len): (usize, &usize)| if layout.axes.contains(&axis) { by(axis, len) % len } else { 0 };
    shape.iter().enumerate().map(along).collect()
}

/// The shifts of `fftshift` and of `ifftshift`, which differ for odd lengths.
fn half_turns(layout: &Layout, shape: &[usize]) -> [Vec<usize>; 2] {
    [0, 1].map(|odd| shift(layout, shape, |_, len| (len + odd) / 2))
}

/// The shifts that move something, each once.
fn distinct(shifts: impl IntoIterator<Item = Vec<usize>>) -> Vec<Vec<usize>> {
    shifts.into_iter().fold(Vec::new(), |mut kept, by| {
        if by.iter().any(|&by| by != 0) && !kept.contains(&by) {
            kept.push(by);
        }
        kept
    })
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

    if !layout.gives_reals() {
        for by in input_shifts(evidence, layout) {
            let cause = Order::Rolled(by.clone()).cause(layout, &layout.whole, true);
            let mut spectra = shifted_spectra(evidence, layout, &by).into_iter();
            if let Some(causes) = spectra.find_map(|spectrum| search(layout, &spectrum, cause.clone())) {
                return Ok(Some(causes));
            }
        }
        // Each of the others takes a transform, but a floating one will do for a model.
        for order in Order::reversals(&Vec::from_iter(layout.lengths())) {
            let rearranged = Signal::rearranged(input, layout, &|index, len| order.source(0, index, len))?;
            let cause = order.cause(layout, &layout.whole, true);
            if let Some(causes) = search(layout, &rearranged.run_fft(Engine::RustFft)?, cause) {
                return Ok(Some(causes));
            }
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

/// The angle by which an input that stands one place late turns the first bin of a transform of `len` points.
fn turn(layout: &Layout, len: usize) -> f64 {
    (if layout.inverse { TAU } else { -TAU }) / len as f64
}

/// The shifts that the input may have had: the usual ones, and the one that the slope of the phase points to.
fn input_shifts(evidence: &Evidence, layout: &Layout) -> Vec<Vec<usize>> {
    let Evidence { given, exact, .. } = evidence;
    let (units, strides) = ([peak(given), peak(exact)], strides(&layout.output));
    let phase = |at: usize| given[at] / units[0] * (exact[at] / units[1]).conj();
    let measured = shift(layout, &layout.whole, |axis, len| {
        let later = (0..given.len()).filter(|at| !(at / strides[axis]).is_multiple_of(layout.output[axis]));
        let steps =
            later.map(|at| phase(at) * phase(at - strides[axis]).conj()).filter(|step| step.is_finite());
        (steps.sum::<Complex<f64>>().arg() / turn(layout, len)).round().rem_euclid(len as f64) as usize
    });
    let by_one = [shift(layout, &layout.whole, |_, _| 1), shift(layout, &layout.whole, |_, len| len - 1)];
    distinct(half_turns(layout, &layout.whole).into_iter().chain(by_one).chain([measured]))
}

/// The spectrum of the input rolled `by` places. If that is one place along a line, a second spectrum has another
/// sample in place of the one that went round, as when a loop starts at the wrong index.
fn shifted_spectra(evidence: &Evidence, layout: &Layout, by: &[usize]) -> Vec<Entries> {
    let Evidence { given, exact, comparison, .. } = evidence;
    let strides = strides(&layout.output);
    let phase = |at: usize| {
        let along = |&axis: &usize| {
            let (k, len) = (at / strides[axis] % layout.output[axis], layout.whole[axis]);
            // An angle within half a turn keeps the model as accurate as a bin.
            let steps = (k as u128 * by[axis] as u128 % len as u128) as f64;
            Complex::cis(
                turn(layout, len) * if 2.0 * steps > len as f64 { steps - len as f64 } else { steps },
            )
        };
        layout.axes.iter().map(along).product::<Complex<f64>>()
    };
    let rolled = Vec::from_iter((0..exact.len()).map(|at| exact[at] * phase(at)));
    let is_late = match layout.axes[..] {
        [axis] if layout.whole[axis] > 4 && [1, layout.whole[axis] - 1].contains(&by[axis]) => by[axis] == 1,
        _ => return vec![rolled],
    };
    // The sum of the samples, in bin 0, says what the new one is.
    let batching = comparison.truth.batching;
    let sums = Vec::from_iter(
        (0..batching.count()).map(|member| batching.slice(&layout.output, member).position(0)),
    );
    let refilled = (0..exact.len()).map(|at| {
        let sum = sums[batching.locate(at).0];
        let change = given[sum] - exact[sum];
        rolled[at] + if is_late { change } else { change * phase(at) }
    });
    let refilled = refilled.collect();
    vec![rolled, refilled]
}

/// The largest size of a finite entry.
pub(super) fn peak(entries: &[Complex<f64>]) -> f64 {
    verdict::Norm::of_finite(entries).largest
}

/// What is done to the two parts of each entry.
#[derive(Clone, Copy, PartialEq)]
enum Parts {
    Kept,
    Conjugated,
    Swapped,
}

/// One way to make a result of a spectrum.
#[derive(Clone, Copy)]
struct Variant<'a> {
    order: &'a Order,
    other_sign: bool,
    parts: Parts,
    factor: f64,
}

impl Variant<'_> {
    /// How many causes it takes to say, apart from the size of the factor.
    fn count(&self) -> usize {
        let is_changed = self.other_sign || self.parts != Parts::Kept;
        usize::from(*self.order != Order::Natural) + usize::from(is_changed) + usize::from(self.factor < 0.0)
    }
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
        let size = self.usual_factor(peak(&self.evidence.given) / peak(self.spectrum))?;
        let orders = self.orders();
        let mut variants = Vec::new();
        for order in &orders {
            for parts in [Parts::Kept, Parts::Conjugated, Parts::Swapped] {
                for (other_sign, factor) in [(false, size), (false, -size), (true, size), (true, -size)] {
                    variants.push(Variant { order, other_sign, parts, factor });
                }
            }
        }
        variants.sort_by_key(Variant::count);
        variants.retain(|variant| !is_truth || variant.count() > 0 || size != 1.0);
        let fits = |variant: &Variant| self.evidence.matches(size, |at| self.entry(at, &strides, variant));
        let Variant { order, other_sign, parts, factor } = variants.into_iter().find(fits)?;

        let is_sign = other_sign && parts == Parts::Kept;
        let inverse = self.transform.inverse != is_sign;
        // A real transform has only one sign for each direction.
        let norm = self.norm_of(inverse, factor).filter(|_| !(is_sign && self.transform.real));
        // To conjugate the input is to conjugate the result and take the other sign, and likewise to swap its parts.
        let change = match parts {
            Parts::Kept => is_sign.then_some(Cause::Sign { inverse, norm }),
            Parts::Conjugated => Some(Cause::Conjugated { of_input: other_sign }),
            Parts::Swapped => Some(Cause::SwappedParts { of_input: other_sign }),
        };
        let scaling = (factor != 1.0).then_some(Cause::Scaling { factor, norm: norm.filter(|_| !is_sign) });
        Some([change, scaling, order.cause(layout, &layout.output, false)].into_iter().flatten().collect())
    }

    /// The orders that suit the shape, the usual ones first.
    fn orders(&self) -> Vec<Order> {
        let (layout, shape) = (self.layout, &self.layout.output);
        let lengths = Vec::from_iter(layout.axes.iter().map(|&axis| shape[axis]));
        let is_square = lengths.len() > 1 && lengths.iter().eq(lengths.iter().rev());
        let mut orders = vec![Order::Natural];
        orders.extend(distinct(half_turns(layout, shape)).into_iter().map(Order::Rolled));
        orders.extend(Order::reversals(&lengths).chain(is_square.then_some(Order::Transposed)));
        orders.extend(distinct(self.measured_rolls()).into_iter().map(Order::Rolled));
        orders
    }

    /// The rolls that would bring one of the largest bins to where the result has its largest.
    fn measured_rolls(&self) -> Vec<Vec<usize>> {
        let Evidence { given, finite, comparison, .. } = self.evidence;
        let (shape, batching) = (&self.layout.output, comparison.truth.batching);
        let largest = finite.iter().max_by(|&&i, &&j| given[i].norm().total_cmp(&given[j].norm()));
        let Some(&anchor) = largest else { return Vec::new() };
        let slice = batching.slice(shape, batching.locate(anchor).0);
        let mut origins = Vec::from_iter((0..slice.len()).map(|index| slice.position(index)));
        let tried = ORIGINS_TRIED.min(origins.len());
        origins.select_nth_unstable_by(tried - 1, |&i, &j| {
            self.spectrum[j].norm().total_cmp(&self.spectrum[i].norm())
        });
        let index = coordinates(anchor, shape);
        let roll = |&origin: &usize| {
            let origin = coordinates(origin, shape);
            shift(self.layout, shape, |axis, len| index[axis] + len - origin[axis])
        };
        origins[..tried].iter().map(roll).collect()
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
    fn entry(&self, position: usize, strides: &[usize], variant: &Variant) -> Complex<f64> {
        let Variant { order, other_sign, parts, factor } = *variant;
        let Layout { axes, output, .. } = self.layout;
        let index = |axis: usize| position / strides[axis] % output[axis];
        let is_conjugate = other_sign && self.layout.keeps_half();
        let source = axes.iter().zip(axes.iter().rev()).fold(position, |source, (&axis, &opposite)| {
            let read = index(if *order == Order::Transposed { opposite } else { axis });
            let k = order.source(axis, read, output[axis]);
            let k = if other_sign && !is_conjugate && k > 0 { output[axis] - k } else { k };
            source - index(axis) * strides[axis] + k * strides[axis]
        });
        let bin = factor * if is_conjugate { self.spectrum[source].conj() } else { self.spectrum[source] };
        match parts {
            Parts::Kept => bin,
            Parts::Conjugated => bin.conj(),
            Parts::Swapped => Complex::new(bin.im, bin.re),
        }
    }
}
