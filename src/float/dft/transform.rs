//! Which DFT is meant, in numpy's terms, and the shapes that follow.

use num_bigint::BigInt;

use super::kind::{Embedding, Kind};
use super::stored::{SpectrumLayout, Storage};
use crate::error::{Error, Result, invalid, reserved};
use crate::float::samples::Samples;
use crate::ring::volume;

/// Where the factor 1/n of a pair of transforms goes, named as in numpy.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, strum::Display, strum::EnumMessage, strum::VariantArray,
)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Norm {
    /// The inverse transform divides by n.
    #[default]
    #[strum(message = "The inverse one")]
    Backward,
    /// Both divide by √n.
    #[strum(message = "Both, by the square root of n")]
    Ortho,
    /// The forward transform divides by n.
    #[strum(message = "The forward one")]
    Forward,
}

impl Norm {
    /// The power of √n that a transform divides by.
    pub(in crate::float) fn root_power(self, inverse: bool) -> u32 {
        match (self, inverse) {
            (Self::Ortho, _) => 1,
            (Self::Backward, true) | (Self::Forward, false) => 2,
            _ => 0,
        }
    }
}

/// One of the transforms of `numpy.fft`. The default is `fftn`: X_k = Σ x_j·exp(−2πi·jk/n) along
/// every axis. With a [`Kind`] it is a cosine or sine transform of `scipy.fft`.
///
/// ```
/// use cyclotome::float::{Norm, Transform};
///
/// // numpy.fft.irfft(a, n=7, axis=-1, norm="ortho")
/// let irfft = Transform::new().inverse(true).real(true).lengths(&[7]).axes(&[-1]).norm(Norm::Ortho);
/// assert_eq!(irfft.result_shape(&[10, 4])?, [10, 7]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[must_use]
pub struct Transform {
    pub(in crate::float) kind: Kind,
    pub(in crate::float) inverse: bool,
    pub(in crate::float) real: bool,
    pub(in crate::float) norm: Norm,
    pub(in crate::float) layout: SpectrumLayout,
    axes: Option<Vec<isize>>,
    lengths: Option<Vec<usize>>,
}

impl Transform {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// A DCT or a DST in place of the DFT. Those keep the shape of their input, and cannot be [`real`](Self::real).
    pub fn kind(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    /// Whether the exponent is +2πi·jk/n, as in `ifftn`.
    pub fn inverse(self, inverse: bool) -> Self {
        Self { inverse, ..self }
    }

    /// Whether the signal is real, as in `rfftn` and `irfftn`. Its spectrum then has only the bins
    /// 0 to n/2 along the last of the axes.
    pub fn real(self, real: bool) -> Self {
        Self { real, ..self }
    }

    /// Which transform divides by n. The default is [`Norm::Backward`].
    pub fn norm(self, norm: Norm) -> Self {
        Self { norm, ..self }
    }

    /// The axes to transform, from 0, or from −1 for the last. Along the others lies a batch of
    /// separate transforms. The default is every axis, or the last ones if there are fewer `lengths`.
    pub fn axes(self, axes: &[isize]) -> Self {
        Self { axes: Some(axes.to_vec()), ..self }
    }

    /// The length n for each of the axes, numpy's `n` or `s`: the input is cut, or padded with zeros.
    /// The default is the input's own, but 2(m − 1) for the m bins of a real signal.
    pub fn lengths(self, lengths: &[usize]) -> Self {
        Self { lengths: Some(lengths.to_vec()), ..self }
    }

    /// How the spectrum is stored: the result of a forward transform, or the input of an inverse one. A layout
    /// of reals implies [`real`](Self::real). An inverse transform cuts or pads the bins once they are in order.
    pub fn layout(self, layout: SpectrumLayout) -> Self {
        Self { layout, ..self }
    }

    /// The shape of the result for an input of this shape.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] for an axis that is missing or named twice, or unless there is a
    /// length for each, for a `real` DCT or DST, and for a layout that this transform cannot have;
    /// [`Error::InvalidLength`] for a length of zero, of one in a DCT of type 1, or that the layout lacks; and
    /// [`Error::TooLarge`].
    pub fn result_shape(&self, shape: &[usize]) -> Result<Vec<usize>> {
        if let Some(storage) = Storage::new(shape, self)? {
            return storage.result_shape();
        }
        Layout::new(shape, self).map(|layout| layout.output)
    }

    /// Whether the result for this input is real: that of an inverse real DFT, a spectrum in a layout of reals,
    /// or a DCT or DST of an input whose type is not complex. O(n).
    ///
    /// ```
    /// use cyclotome::float::{Kind, Transform};
    ///
    /// assert!(Transform::new().kind(Kind::Dst2).gives_reals(&[1, 2]));
    /// assert!(!Transform::new().gives_reals(&[1, 2]));
    /// ```
    pub fn gives_reals(&self, input: &dyn Samples) -> bool {
        if self.kind == Kind::Dft {
            self.real && self.inverse || self.layout.is_of_reals()
        } else {
            !input.to_view().is_complex
        }
    }
}

/// A [`Transform`] applied to a shape.
#[derive(Clone)]
pub(in crate::float) struct Layout {
    pub(in crate::float) input: Vec<usize>,
    /// The shape of the signal and of its whole spectrum.
    pub(in crate::float) whole: Vec<usize>,
    pub(in crate::float) output: Vec<usize>,
    /// The axes that are transformed, in the caller's order.
    pub(in crate::float) axes: Vec<usize>,
    /// The axis along which a real signal has half a spectrum.
    pub(in crate::float) halved: Option<usize>,
    /// Whether it is an inverse DFT. An inverse of another kind is told by `kind`.
    pub(in crate::float) inverse: bool,
    /// The sums that are taken.
    pub(in crate::float) kind: Kind,
    /// The result is divided by this power of the root of the [divisor](Self::divisor).
    pub(in crate::float) root_power: u32,
}

impl Layout {
    pub(in crate::float) fn new(input: &[usize], transform: &Transform) -> Result<Self> {
        let Transform { inverse, real, norm, .. } = *transform;
        let axes = transformed_axes(input.len(), transform)?;
        let halved = axes.last().copied().filter(|_| real);
        let refuse =
            |len, requirement: &str| Err(Error::InvalidLength { len, requirement: requirement.into() });
        if volume(input)? == 0 {
            return refuse(0, "the input of a transform has at least one entry");
        }
        let mut whole = input.to_vec();
        match (&transform.lengths, halved) {
            (Some(lengths), _) => axes.iter().zip(lengths).for_each(|(&axis, &len)| whole[axis] = len),
            (None, Some(axis)) if inverse && input[axis] == 1 => {
                return refuse(1, "one bin does not tell the length of a real signal, so give that length");
            }
            (None, Some(axis)) if inverse => whole[axis] = (input[axis] - 1).saturating_mul(2),
            _ => {}
        }
        // The chirp pads to under four times a length.
        if volume(&[volume(&whole)?, 4])? == 0 {
            return refuse(0, "a transform has at least one point");
        }
        let mut output = whole.clone();
        if let Some(axis) = halved.filter(|_| !inverse) {
            output[axis] = whole[axis] / 2 + 1;
        }
        let root_power = norm.root_power(inverse);
        let kind = transform.kind.directed(inverse);
        if kind != Kind::Dft {
            if real {
                return invalid("the kind", transform.kind, "only a DFT has a real form, with half the bins");
            }
            if kind == Kind::Dct1 && axes.iter().any(|&axis| whole[axis] == 1) {
                return refuse(1, "a DCT of type 1 has at least two points");
            }
            // A period is up to eight times a length, and the chirp pads that.
            volume(&[volume(&whole)?, 32])?;
        }
        let inverse = inverse && kind == Kind::Dft;
        Ok(Self { input: input.to_vec(), whole, output, axes, halved, inverse, kind, root_power })
    }

    /// As [`Self::new`], but a real signal of odd length shows itself by the shape of the `result`.
    pub(in crate::float) fn for_result(
        input: &[usize],
        result: &[usize],
        transform: &Transform,
    ) -> Result<Self> {
        let axes = transformed_axes(input.len(), transform)?;
        if let Some(&last) =
            axes.last().filter(|_| transform.real && transform.inverse && transform.lengths.is_none())
            && result.get(last).is_some_and(|len| len % 2 == 1 && len / 2 + 1 == input[last])
        {
            let lengths = axes.iter().map(|&axis| if axis == last { result[axis] } else { input[axis] });
            return Self::new(input, &transform.clone().lengths(&Vec::from_iter(lengths)));
        }
        Self::new(input, transform)
    }

    /// The length of each transformed axis.
    pub(in crate::float) fn lengths(&self) -> impl Iterator<Item = usize> {
        self.axes.iter().map(|&axis| self.whole[axis])
    }

    /// How each transformed axis lies in a DFT; nothing, if this is one.
    pub(super) fn embeddings(&self) -> impl Iterator<Item = Embedding> {
        self.lengths().filter_map(|len| self.kind.embedding(len))
    }

    /// The length of the DFT that is taken along each transformed axis.
    pub(in crate::float) fn periods(&self) -> impl Iterator<Item = usize> {
        self.lengths().map(|len| self.kind.embedding(len).map_or(len, |embedding| embedding.period))
    }

    fn divisors(&self) -> impl Iterator<Item = usize> {
        self.lengths().map(|len| self.kind.embedding(len).map_or(len, |embedding| embedding.divisor))
    }

    /// What a transform and its inverse together divide by: for a DFT, n.
    pub(super) fn divisor(&self) -> BigInt {
        self.divisors().product()
    }

    /// The divisor to the power `halves`/2.
    pub(in crate::float) fn divisor_power(&self, halves: i32) -> f64 {
        self.divisors().map(|divisor| divisor as f64).product::<f64>().powi(halves).sqrt()
    }

    /// What the norm multiplies the plain sums by.
    pub(in crate::float) fn factor(&self) -> f64 {
        self.divisor_power(-(self.root_power as i32))
    }

    /// The most by which the DFTs that are taken multiply the square of the 2-norm.
    pub(super) fn gain(&self) -> f64 {
        match self.kind {
            Kind::Dft => self.points() as f64,
            _ => self.embeddings().map(Embedding::gain).product(),
        }
    }

    /// Whether the end terms of a DCT or DST have the weights that make it orthogonal.
    pub(super) fn is_orthogonal(&self) -> bool {
        self.root_power == 1
    }

    /// The points of one transform of the batch.
    pub(in crate::float) fn points(&self) -> usize {
        self.lengths().product()
    }

    /// The points of the whole batch.
    pub(in crate::float) fn total(&self) -> usize {
        self.whole.iter().product()
    }

    /// The axes of the batch, and then those that are transformed.
    pub(in crate::float) fn working_order(&self) -> Vec<usize> {
        let batch = (0..self.whole.len()).filter(|axis| !self.axes.contains(axis));
        batch.chain(self.axes.iter().copied()).collect()
    }

    /// Whether the result is half the spectrum of a real signal.
    pub(in crate::float) fn keeps_half(&self) -> bool {
        self.halved.is_some() && !self.inverse
    }

    /// Whether the result is a real signal.
    pub(in crate::float) fn gives_reals(&self) -> bool {
        self.halved.is_some() && self.inverse
    }

    /// For each entry of the result, its place in the working order, where `order(n)` tells the
    /// place of each bin in a transform of n points.
    pub(super) fn places<F: Fn(usize) -> usize>(&self, order: impl Fn(usize) -> F) -> Result<Vec<usize>> {
        let mut strides = vec![0; self.whole.len()];
        self.working_order().into_iter().rfold(1, |stride, axis| {
            strides[axis] = stride;
            stride * self.whole[axis]
        });
        offsets(self.output.iter().enumerate().map(|(axis, &count)| {
            let (stride, place) = (strides[axis], self.axes.contains(&axis).then(|| order(self.whole[axis])));
            (0..count).map(move |index| stride * place.as_ref().map_or(index, |place| place(index)))
        }))
    }
}

/// Every sum of one offset from each axis, in row-major order. Sums saturate.
pub(super) fn offsets<I: ExactSizeIterator<Item = usize>>(
    axes: impl DoubleEndedIterator<Item = I>,
) -> Result<Vec<usize>> {
    axes.rev().try_fold(vec![0], |inner: Vec<usize>, axis| {
        let mut sums = reserved(axis.len() * inner.len())?;
        axis.for_each(|outer| sums.extend(inner.iter().map(|offset| offset.saturating_add(outer))));
        Ok(sums)
    })
}

fn transformed_axes(rank: usize, transform: &Transform) -> Result<Vec<usize>> {
    let refuse =
        |what, value: String, requirement: String| Err(Error::InvalidArgument { what, value, requirement });
    let lengths = transform.lengths.as_ref().map(Vec::len);
    let mut axes = Vec::new();
    match &transform.axes {
        None => axes.extend(rank.saturating_sub(lengths.unwrap_or(rank))..rank),
        Some(named) => {
            for &name in named {
                let axis = if name < 0 { rank.checked_add_signed(name) } else { Some(name as usize) };
                match axis.filter(|&axis| axis < rank) {
                    None => return refuse("an axis", name.to_string(), format!("the input has only {rank}")),
                    Some(axis) if axes.contains(&axis) => {
                        return refuse("an axis", name.to_string(), "it is named twice".into());
                    }
                    Some(axis) => axes.push(axis),
                }
            }
        }
    }
    match lengths {
        Some(count) if count != axes.len() => {
            refuse("the number of lengths", count.to_string(), format!("that of the axes is {}", axes.len()))
        }
        _ if transform.real && axes.is_empty() => {
            refuse("the number of axes", "0".into(), "a real transform needs one".into())
        }
        _ => Ok(axes),
    }
}
