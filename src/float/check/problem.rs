//! The convolution that a result is held against.

use super::options::Options;
use crate::error::{Error, Result, reserved};
use crate::float::Complex;
use crate::float::bound::{layers, safe_bits_in};
use crate::float::fixed::{Fixed, signs, span};
use crate::float::plan::{Engine, Plan};
use crate::float::precision::{Precision, Real};
use crate::float::reshape::{coordinates, cyclic, full_shape, reshaped};
use crate::float::samples::View;
use crate::float::verdict::{Known, Rule, Tolerances};
use crate::poly::convolution::Arrangement;
use crate::poly::{Mode, Product};
use crate::ring::{Grid, volume};

/// The bits of each operand that the truth is first taken from. With 2^24 terms, that puts it 2^−34
/// of an `f64` FFT's error from the exact result, and 2^−23 of an `f80` one's.
pub(super) const FIRST_BITS: u64 = 126;

/// A truth of so many bits in all takes no time to speak of.
const FREE_BITS: u64 = 1 << 19;

/// Fractions never become exact, so their truth stops at so many bits in all, or in one entry.
const MOST_BITS: [u64; 2] = [1 << 28, 1 << 16];

pub(super) struct Problem<'a> {
    pub(super) a: &'a View<'a>,
    pub(super) b: &'a View<'a>,
    pub(super) arrangement: Arrangement,
    /// The shapes of the operands of one member of the batch.
    pub(super) shapes: [Vec<usize>; 2],
    /// The shape of an FFT that computes one member.
    pub(super) transform: Vec<usize>,
    pub(super) mode: Mode,
    pub(super) correlate: bool,
    pub(super) precision: Precision,
    pub(super) rule: Rule,
    /// The types of the operands alone have chosen the rule.
    pub(super) is_by_type: bool,
}

impl<'a> Problem<'a> {
    pub(super) fn new(a: &'a View, b: &'a View, result: Option<&View>, options: &Options) -> Result<Self> {
        options.tolerances.validate()?;
        if [a, b].into_iter().chain(result).any(|view| view.len() == 0) {
            let requirement = "a check needs entries to compare".into();
            return Err(Error::InvalidLength { len: 0, requirement });
        }
        let (mode, convolution) = (options.mode, options.convolution());
        let arrangement = convolution.arrange(&a.shape, &b.shape, result.map(|view| &view.shape[..]))?;
        let batching = &arrangement.result;
        if let Some(result) = result.filter(|result| result.shape != batching.shape) {
            return Err(wrong_shape(batching.shape.clone(), &result.shape));
        }
        a.require_finite("the first operand")?;
        b.require_finite("the second operand")?;
        let (shapes, shape) =
            ([a, b].map(|view| batching.inner(&view.shape)), batching.inner(&batching.shape));
        let padded = |(full, len): (usize, &usize)| full.max(*len).next_power_of_two();
        let transform = match mode {
            Mode::Cyclic => shape,
            _ => full_shape(&shapes[0], &shapes[1]).into_iter().zip(&shape).map(padded).collect(),
        };
        let of_operands = a.precision().filter(|&precision| b.precision() == Some(precision));
        let precision = options.precision.or(result.and_then(View::precision)).or(of_operands);
        let precision = precision.unwrap_or(Precision::F64);
        if precision.is_fixed() {
            return crate::error::invalid(
                "the precision",
                precision,
                "only spectra are checked in fixed point",
            );
        }
        let is_default = !options.floating && options.tolerances == Tolerances::default();
        let has_integers = || match options.stored {
            Some([a_stored, b_stored]) => is_whole(a, a_stored) && is_whole(b, b_stored),
            None => a.precision().is_none() && b.precision().is_none(),
        };
        let rule =
            if is_default && has_integers() { Rule::Rounding } else { Rule::Tolerance(options.tolerances) };
        let is_by_type = is_default && options.stored.is_none();
        let correlate = convolution.correlate;
        Ok(Self { a, b, arrangement, shapes, transform, mode, correlate, precision, rule, is_by_type })
    }

    /// Whether the default tolerance is not enough, since the operands are integers in a floating type.
    pub(super) fn must_also_round(&self) -> bool {
        let holds_integers = |view: &View| is_whole(view, None) && is_whole(view, Some(self.precision));
        self.is_by_type && self.rule != Rule::Rounding && holds_integers(self.a) && holds_integers(self.b)
    }

    pub(super) fn is_complex(&self) -> bool {
        self.a.is_complex || self.b.is_complex
    }

    /// The shape of the result.
    pub(super) fn shape(&self) -> &[usize] {
        &self.arrangement.result.shape
    }

    /// The shape of the full convolution, with the axes of the batch.
    pub(super) fn full_shape(&self) -> Vec<usize> {
        self.arrangement.result.outer(&full_shape(&self.shapes[0], &self.shapes[1]), |len| len)
    }

    /// The entries of a full convolution that the result is too short to hold.
    pub(super) fn missing(&self) -> usize {
        let full = self.full_shape();
        let held: usize = full.iter().zip(self.shape()).map(|(m, n)| m.min(n)).product();
        if self.mode == Mode::Full { full.iter().product::<usize>() - held } else { 0 }
    }

    pub(super) fn safe_bits(&self) -> Option<u32> {
        let [a, b] = [(self.a, 0), (self.b, 1)]
            .map(|(view, i)| view.width() * self.shapes[i].iter().product::<usize>());
        safe_bits_in(a, b, layers(&self.transform), self.precision)
    }

    /// The operands of one member of the batch.
    pub(super) fn operands(&self, member: usize, correlate: bool) -> [View<'a>; 2] {
        let slice = |view: &View| self.arrangement.result.slice(&view.shape, member);
        [self.a.select(&slice(self.a), false), self.b.select(&slice(self.b), correlate)]
    }

    /// How many bits of each operand to start with; none for all of them.
    pub(super) fn first_bits(&self) -> Option<u64> {
        (self.rule != Rule::Rounding).then_some(FIRST_BITS.max(FREE_BITS / self.entries().max(16)))
    }

    /// How many to take where `bits` left the verdict in doubt.
    pub(super) fn more_bits(&self, bits: u64) -> Option<u64> {
        let most = span(self.a).zip(span(self.b)).map(|(a, b)| a.max(b));
        (bits < most.unwrap_or((MOST_BITS[0] / self.entries()).min(MOST_BITS[1]))).then_some(4 * bits)
    }

    fn entries(&self) -> u64 {
        self.full_shape().iter().fold(1, |all, &len| all.saturating_mul(len as u64))
    }

    /// The products of each member of the batch, from so many bits of its operands.
    pub(super) fn solve(
        &self,
        products: &[Product],
        correlate: bool,
        bits: Option<u64>,
    ) -> Result<Vec<Fixed>> {
        let solve = |[a, b]: [View; 2]| Fixed::product(&a, &b, products, bits);
        (0..self.arrangement.result.count()).map(|member| solve(self.operands(member, correlate))).collect()
    }

    /// What is known of each entry besides its value in `members`, or nothing if that says all.
    pub(super) fn signs(&self, members: &[Fixed]) -> Result<Vec<Known>> {
        let (batching, full) = (&self.arrangement.result, self.full_shape());
        let is_padded = self.mode == Mode::Full && full != self.shape();
        if self.rule == Rule::Rounding || !is_padded && members.iter().all(|member| member.distance.is_none())
        {
            return Ok(Vec::new());
        }
        let mut known = vec![Known::Nothing; volume(self.shape())?];
        for member in
            (0..members.len()).filter(|&member| members[member].distance.is_some() && !self.is_complex())
        {
            let ([a, b], slice) =
                (self.operands(member, self.correlate), batching.slice(self.shape(), member));
            for (index, sign) in signs(&a, &b, &self.arrangement.products)?.into_iter().enumerate() {
                known[slice.position(index)] = sign.map_or(Known::Nothing, Known::Sign);
            }
        }
        for (position, known) in known.iter_mut().enumerate().filter(|_| is_padded) {
            if coordinates(position, self.shape()).iter().zip(&full).any(|(index, len)| index >= len) {
                *known = Known::Padding;
            }
        }
        Ok(known)
    }

    /// What a plain FFT convolution gives.
    pub(super) fn run_fft(&self, engine: Engine) -> Result<Grid<Complex<f64>>> {
        match self.precision {
            Precision::F64 => self.run_in::<f64>(engine),
            Precision::F32 | Precision::F16 | Precision::BF16 => self.run_in::<f32>(engine),
            Precision::F80 | Precision::Q15 | Precision::Q31 => {
                let (value, requirement) = (self.precision.to_string(), "our FFTs reach f64 at most".into());
                Err(Error::InvalidArgument { what: "the precision", value, requirement })
            }
        }
    }

    fn run_in<T: Real>(&self, engine: Engine) -> Result<Grid<Complex<f64>>> {
        let (plan, batching) = (Plan::<T>::grid_with(&self.transform, engine)?, &self.arrangement.result);
        let (shape, round) = (batching.inner(self.shape()), |x: f64| self.precision.round(x));
        let cut = |(&product, &len)| if product == Product::Full { Product::Truncated(len) } else { product };
        let kept = Vec::from_iter(self.arrangement.products.iter().zip(&shape).map(cut));
        let points = |operand: &View| {
            let padded = padded(operand, 0, &self.transform)?;
            let mut points = reserved(padded.len())?;
            points.extend(
                padded.iter().map(|z| Complex::new(T::nearest(round(z.re)), T::nearest(round(z.im)))),
            );
            Ok(points)
        };
        self.arrangement.gather(|member| {
            let [a, b] = self.operands(member, self.correlate);
            let product = plan.convolve(points(&a)?, points(&b)?)?;
            let wide =
                Vec::from_iter(product.iter().map(|z| Complex::new(round(z.re.into()), round(z.im.into()))));
            Grid::new(reshaped(&wide, &self.transform, &kept, &shape)?, &shape)
        })
    }
}

/// Whether the entries are integers. Floats must also be below 2^p, for the p bits of the format that they were
/// `stored` in or else of their own, since every larger float is whole whatever it stands for.
fn is_whole(view: &View, stored: Option<Precision>) -> bool {
    let Some(own) = view.precision() else { return true };
    let bits = i64::from(stored.unwrap_or(own).bits());
    view.parts().all(|part| match part.as_quotient() {
        Some((value, None)) => {
            value.unit().is_none_or(|unit| unit >= 0) && value.top().is_none_or(|top| top <= bits)
        }
        _ => false,
    })
}

/// operand·2^shift, padded or folded to `shape`.
pub(super) fn padded(operand: &View, shift: i64, shape: &[usize]) -> Result<Vec<Complex<f64>>> {
    reshaped(&operand.to_complex(shift)?, &operand.shape, &cyclic(shape), shape)
}

pub(super) fn wrong_shape(expected: Vec<usize>, actual: &[usize]) -> Error {
    Error::ShapeMismatch { what: "the result", expected, actual: actual.to_vec() }
}
