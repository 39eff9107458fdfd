//! The orders in which FFT libraries store a spectrum, and the way between them and the natural one.

use std::borrow::Cow;

use super::kind::Kind;
use super::transform::{Layout, Transform, offsets};
use crate::error::{Error, Result, invalid, reserved};
use crate::float::Complex;
use crate::float::number::Number;
use crate::float::samples::{Values, View};
use crate::kernel::radix2::reversed_index;
use crate::poly::strides;
use crate::ring::{Grid, volume};

/// How a spectrum of n points is stored, with r and i for the parts of each bin.
///
/// `Halfcomplex`, `Fftpack` and `Packed` hold the spectrum of a real signal in n reals, along one axis.
/// `BitReversed` and `Shifted` reorder a whole spectrum along every axis that is transformed.
///
/// ```
/// use cyclotome::float::{self, Options, SpectrumLayout, Transform};
///
/// let r2hc = Transform::new().layout(SpectrumLayout::Halfcomplex);
/// assert!(float::check_dft(&[1, 2, 3, 4], &[10.0, -2.0, -2.0, 2.0], &r2hc, &Options::new())?.ok);
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, strum::Display, strum::EnumMessage, strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum SpectrumLayout {
    /// Complex bins from 0 up, as in numpy.
    #[default]
    #[strum(message = "Complex bins from 0 up, as in numpy")]
    Natural,
    /// r0, r1, r2, …, i2, i1, as in FFTW's `r2hc` and GSL's radix-2 routines.
    #[strum(message = "The n reals r0, r1, r2, ..., i2, i1, as in FFTW's r2hc")]
    Halfcomplex,
    /// r0, r1, i1, r2, i2, …, as in FFTPACK, `scipy.fftpack.rfft` and GSL's mixed-radix routines.
    #[strum(message = "The n reals r0, r1, i1, r2, i2, ..., as in FFTPACK")]
    Fftpack,
    /// r0, r(n/2), r1, i1, r2, i2, …, for even n: the last bin stands where i0 would.
    #[strum(message = "The n reals r0, r(n/2), r1, i1, ..., for even n")]
    Packed,
    /// Bin k at the index whose bits are those of k reversed, for powers of two.
    #[strum(message = "Bin k at the index whose bits are those of k reversed")]
    BitReversed,
    /// Bin 0 at the index ⌊n/2⌋, as after `fftshift`.
    #[strum(message = "Bin 0 in the middle, as after fftshift")]
    Shifted,
}

impl SpectrumLayout {
    pub(in crate::float) fn is_of_reals(self) -> bool {
        matches!(self, Self::Halfcomplex | Self::Fftpack | Self::Packed)
    }

    /// Where an axis of `len` points holds the bin k, and in a layout of reals its imaginary part, unless
    /// that is always zero. Such a layout has only the bins k ≤ `len`/2.
    pub(in crate::float) fn slots(self, k: usize, len: usize) -> (usize, Option<usize>) {
        let imaginary = |slot| Some(slot).filter(|_| k > 0 && 2 * k < len);
        match self {
            Self::Natural => (k, None),
            Self::Halfcomplex => (k, imaginary(len - k)),
            Self::Fftpack => ((2 * k).saturating_sub(1), imaginary(2 * k)),
            Self::Packed => (if 2 * k == len { 1 } else { 2 * k }, imaginary(2 * k + 1)),
            Self::BitReversed => (reversed_index(k, len), None),
            Self::Shifted => ((k + len / 2) % len, None),
        }
    }
}

type NaturalDft<'a, T> = &'a dyn Fn(&View, &Transform) -> Result<Grid<Complex<T>>>;

/// The offset of a part that is always zero, and is not stored.
const ABSENT: usize = usize::MAX;

/// A spectrum that is not in the natural layout: the result of a forward transform, or the input of an inverse.
pub(in crate::float) struct Storage {
    /// The same transform, with a natural spectrum.
    pub(in crate::float) natural: Transform,
    layout: SpectrumLayout,
    axes: Vec<usize>,
    /// The shape of the natural spectrum.
    bins: Vec<usize>,
    stored: Vec<usize>,
}

impl Storage {
    /// `None` if the layout is the natural one.
    pub(in crate::float) fn new(input: &[usize], transform: &Transform) -> Result<Option<Self>> {
        let layout = transform.layout;
        if layout == SpectrumLayout::Natural {
            return Ok(None);
        }
        if transform.kind != Kind::Dft {
            return invalid("the layout", layout, "a DCT or DST has only the natural one");
        }
        let mut natural = transform.clone().layout(SpectrumLayout::Natural).real(false);
        let Layout { axes, whole, .. } = Layout::new(input, &natural)?;
        let stored = if transform.inverse { input.to_vec() } else { whole.clone() };
        let mut bins = stored.clone();
        if layout.is_of_reals() {
            let [axis] = axes[..] else {
                return invalid(
                    "the layout",
                    layout,
                    "it is that of a transform along one axis, so name the axis",
                );
            };
            bins[axis] = stored[axis] / 2 + 1;
            natural = natural.real(true).axes(&[axis as isize]).lengths(&[whole[axis]]);
        } else if transform.real {
            return invalid(
                "the layout",
                layout,
                "it orders a whole spectrum, and a real transform has half",
            );
        }
        for len in axes.iter().map(|&axis| stored[axis]) {
            let needed = match layout {
                SpectrumLayout::Packed if len % 2 == 1 => "an even length",
                SpectrumLayout::BitReversed if !len.is_power_of_two() => "a power of two",
                _ => continue,
            };
            return Err(Error::InvalidLength {
                len,
                requirement: format!("the layout {layout} needs {needed}"),
            });
        }
        Ok(Some(Self { natural, layout, axes, bins, stored }))
    }

    pub(super) fn result_shape(self) -> Result<Vec<usize>> {
        if self.natural.inverse { self.natural.result_shape(&self.bins) } else { Ok(self.stored) }
    }

    /// For each natural bin, the stored position that `slot` chooses among its slots, or [`ABSENT`].
    fn positions(&self, slot: fn((usize, Option<usize>)) -> Option<usize>) -> Result<Vec<usize>> {
        offsets(strides(&self.stored).into_iter().enumerate().map(|(axis, stride)| {
            let is_transformed = self.axes.contains(&axis);
            (0..self.bins[axis]).map(move |k| match is_transformed {
                true => slot(self.layout.slots(k, self.stored[axis])).map_or(ABSENT, |index| index * stride),
                false => k * stride,
            })
        }))
    }

    /// The natural spectrum, from the stored one that messages call `what`.
    pub(in crate::float) fn restored(&self, spectrum: &View, what: &'static str) -> Result<View<'static>> {
        // Libraries return a packed spectrum in the array of n/2 complex numbers that they transformed.
        let is_in_pairs = self.layout == SpectrumLayout::Packed
            && spectrum.is_complex
            && self.axes == [self.stored.len() - 1]
            && self
                .stored
                .split_last()
                .is_some_and(|(len, rows)| spectrum.shape == [rows, &[len / 2]].concat());
        if !is_in_pairs && spectrum.shape != self.stored {
            return Err(Error::ShapeMismatch {
                what,
                expected: self.stored.clone(),
                actual: spectrum.shape.clone(),
            });
        }
        let is_of_reals = self.layout.is_of_reals();
        let is_complex = |&index: &usize| spectrum.entry(index)[1] != Number::ZERO;
        if is_of_reals
            && !is_in_pairs
            && let Some(index) = (0..spectrum.len()).find(is_complex)
        {
            return invalid(what, format!("complex at entry {index}"), "this layout holds real numbers");
        }
        let width = if is_in_pairs { 1 } else { spectrum.width() };
        let first = self.positions(|(re, _)| Some(re))?;
        let second = if is_of_reals { self.positions(|(_, im)| im)? } else { Vec::new() };
        let mut sources = reserved(2 * first.len())?;
        sources.extend(first.iter().enumerate().flat_map(|(bin, &position)| {
            let imaginary = match second.get(bin) {
                Some(other) => other.saturating_mul(width),
                None if spectrum.is_complex => 2 * position + 1,
                None => ABSENT,
            };
            [position * width, imaginary]
        }));
        let values = match &spectrum.values {
            Values::Small(parts) => Values::Small(gathered(parts, &sources)?),
            Values::Big(parts) => Values::Big(gathered(parts, &sources)?),
            Values::Float(parts, precision) => Values::Float(gathered(parts, &sources)?, *precision),
            Values::Exact(parts) => Values::Exact(gathered(parts, &sources)?),
        };
        Ok(View { shape: self.bins.clone(), is_complex: true, values })
    }

    /// The natural input of an inverse transform.
    pub(in crate::float) fn restored_input(&self, input: &View) -> Result<View<'static>> {
        // An error should name the entry by its place in the caller's array.
        input.require_finite("the input")?;
        self.restored(input, "the input")
    }

    /// The result of `transform`, which knows only natural spectra. Stored reals have `zero` for an imaginary part.
    pub(super) fn apply<T: Clone>(
        &self,
        input: &View,
        zero: T,
        transform: NaturalDft<T>,
    ) -> Result<Grid<Complex<T>>> {
        if self.natural.inverse {
            return transform(&self.restored_input(input)?, &self.natural);
        }
        let bins = transform(input, &self.natural)?.into_data();
        let len = volume(&self.stored)?;
        let mut entries = reserved(len)?;
        entries.resize(len, Complex { re: zero.clone(), im: zero });
        let first = self.positions(|(re, _)| Some(re))?;
        if !self.layout.is_of_reals() {
            bins.into_iter().zip(first).for_each(|(bin, position)| entries[position] = bin);
            return Grid::new(entries, &self.stored);
        }
        for ((bin, re), im) in bins.into_iter().zip(first).zip(self.positions(|(_, im)| im)?) {
            entries[re].re = bin.re;
            if im != ABSENT {
                entries[im].re = bin.im;
            }
        }
        Grid::new(entries, &self.stored)
    }
}

fn gathered<T: Clone + Default>(parts: &[T], sources: &[usize]) -> Result<Cow<'static, [T]>> {
    let mut chosen = reserved(sources.len())?;
    chosen.extend(sources.iter().map(|&source| parts.get(source).cloned().unwrap_or_default()));
    Ok(chosen.into())
}
