//! The arrays that a check accepts, and one view of them all.

use std::borrow::Cow;

use num_bigint::{BigInt, BigUint};

use super::Complex;
use super::dyadic::{Dyadic, scaled};
use super::number::Number;
use super::precision::Precision;
use crate::error::{Error, Result, reserved};
use crate::poly::batching::{Batching, Slice};
use crate::ring::{Grid, GridView};

/// A slice, array, `Vec`, [`Grid`] or [`GridView`] of numbers. Sealed.
///
/// Entries may be `f32`, `f64`, any primitive integer, `BigInt`, `BigUint` or [`Number`], or a
/// [`Complex`] of any of those. All are taken exactly. Widen half-precision data to `f32`, which
/// holds it. Where the type is known only at run time, pass a `&dyn Samples`.
pub trait Samples: Viewed {}

pub trait Viewed {
    #[doc(hidden)]
    fn to_view(&self) -> View<'_>;
}

/// A shape and its entries, widened without loss.
pub struct View<'a> {
    pub(super) shape: Vec<usize>,
    pub(super) is_complex: bool,
    pub(super) values: Values<'a>,
}

/// The parts of the entries: one each, or the real and the imaginary in turn.
pub enum Values<'a> {
    Small(Cow<'a, [i64]>),
    Big(Cow<'a, [BigInt]>),
    Float(Cow<'a, [f64]>, Precision),
    Exact(Cow<'a, [Number]>),
}

impl View<'_> {
    pub(super) fn len(&self) -> usize {
        self.shape.iter().product()
    }

    /// How many parts an entry has.
    pub(super) fn width(&self) -> usize {
        1 + usize::from(self.is_complex)
    }

    /// `None` for integers. Numbers of no format count as `f64`.
    pub(super) fn precision(&self) -> Option<Precision> {
        match self.values {
            Values::Small(_) | Values::Big(_) => None,
            Values::Float(_, precision) => Some(precision),
            Values::Exact(_) => Some(Precision::F64),
        }
    }

    #[inline]
    pub(super) fn part(&self, index: usize) -> Number {
        match &self.values {
            Values::Small(data) => data[index].into(),
            Values::Big(data) => Number::of(Dyadic::new(&data[index], 0)),
            Values::Float(data, _) => data[index].into(),
            Values::Exact(data) => data[index].clone(),
        }
    }

    pub(super) fn parts(&self) -> impl Iterator<Item = Number> {
        (0..self.len() * self.width()).map(|index| self.part(index))
    }

    /// The real and the imaginary part.
    #[inline]
    pub(super) fn entry(&self, position: usize) -> [Number; 2] {
        match self.is_complex {
            true => [self.part(2 * position), self.part(2 * position + 1)],
            false => [self.part(position), Number::ZERO],
        }
    }

    /// Every entry times 2^shift, rounded.
    pub(super) fn to_complex(&self, shift: i64) -> Result<Vec<Complex<f64>>> {
        let part = |index: usize| match &self.values {
            Values::Float(data, _) => scaled(data[index], shift),
            _ => self.part(index).scaled(shift),
        };
        let mut entries = reserved(self.len())?;
        entries.extend((0..self.len()).map(|i| match self.is_complex {
            true => Complex::new(part(2 * i), part(2 * i + 1)),
            false => part(i).into(),
        }));
        Ok(entries)
    }

    pub(crate) fn require_finite(&self, what: &'static str) -> Result<()> {
        match self.parts().position(|part| !part.is_finite()) {
            Some(at) => {
                Err(Error::NotFinite { what, index: at / self.width(), value: self.part(at).to_f64() })
            }
            None => Ok(()),
        }
    }

    /// The least t with every |part| < 2^t; none if all are zero.
    pub(super) fn top(&self) -> Option<i64> {
        self.parts().filter_map(|part| part.top()).max()
    }

    /// The largest e, or 0 for integers, such that every part is a multiple of 2^e; none if a part
    /// is not dyadic.
    pub(super) fn unit(&self) -> Option<i64> {
        if self.precision().is_none() {
            return Some(0);
        }
        let lowest = self.parts().try_fold(i64::MAX, |lowest, part| match part.as_quotient()? {
            (value, None) => Some(value.unit().map_or(lowest, |unit| unit.min(lowest))),
            _ => None,
        });
        lowest.map(|unit| if unit == i64::MAX { 0 } else { unit })
    }

    pub(super) fn borrowed(&self) -> View<'_> {
        self.select(&Batching::new(&self.shape, &vec![false; self.shape.len()]).slice(&self.shape, 0), false)
    }

    /// The entries of a slice. For a correlation they are `mirrored`: reversed and conjugated.
    pub(super) fn select(&self, slice: &Slice, mirrored: bool) -> View<'_> {
        let values = match &self.values {
            // The conjugate of the lowest word is no word.
            Values::Small(data) if mirrored && self.is_complex => {
                Values::Big(self.pick(data, slice, true, |&x| x.into(), |x: BigInt| -x).into())
            }
            Values::Small(data) => Values::Small(self.picked(data, slice, mirrored, |x| x)),
            Values::Big(data) => Values::Big(self.picked(data, slice, mirrored, |x| -x)),
            Values::Float(data, precision) => {
                Values::Float(self.picked(data, slice, mirrored, |x| -x), *precision)
            }
            Values::Exact(data) => Values::Exact(self.picked(data, slice, mirrored, |x| x.negated())),
        };
        View { shape: slice.shape.clone(), is_complex: self.is_complex, values }
    }

    fn picked<'a, T: Clone>(
        &self,
        data: &'a [T],
        slice: &Slice,
        mirrored: bool,
        negate: fn(T) -> T,
    ) -> Cow<'a, [T]> {
        let is_whole = slice.len() == self.len() && !mirrored;
        if is_whole { data.into() } else { self.pick(data, slice, mirrored, T::clone, negate).into() }
    }

    fn pick<T, U>(
        &self,
        data: &[T],
        slice: &Slice,
        mirrored: bool,
        copy: fn(&T) -> U,
        negate: fn(U) -> U,
    ) -> Vec<U> {
        let mut parts = Vec::with_capacity(slice.len() * self.width());
        for index in 0..slice.len() {
            let at = slice.position(if mirrored { slice.len() - 1 - index } else { index }) * self.width();
            parts.push(copy(&data[at]));
            if self.is_complex {
                parts.push(if mirrored { negate(copy(&data[at + 1])) } else { copy(&data[at + 1]) });
            }
        }
        parts
    }
}

pub trait Sample: Sized {
    const IS_COMPLEX: bool;

    fn widen(data: &[Self]) -> Values<'_>;
}

macro_rules! samples {
    ($($($sample:ty),+: $variant:ident $extra:tt;)+) => {
        $($(samples!(@one $sample, $variant, $extra);)+)+
    };
    (@one $sample:ty, $variant:ident, ($widen:expr $(, $precision:expr)?)) => {
        impl Sample for $sample {
            const IS_COMPLEX: bool = false;

            fn widen(data: &[Self]) -> Values<'_> {
                Values::$variant($widen(Cow::Borrowed(data)) $(, $precision)?)
            }
        }

        impl Sample for Complex<$sample> {
            const IS_COMPLEX: bool = true;

            fn widen(data: &[Self]) -> Values<'_> {
                let parts = data.iter().flat_map(|z| [&z.re, &z.im]).cloned().collect::<Vec<_>>();
                Values::$variant($widen(Cow::<[$sample]>::Owned(parts)) $(, $precision)?)
            }
        }
    };
}

fn converted<'a, T: Clone + Into<U>, U: Clone>(data: Cow<'_, [T]>) -> Cow<'a, [U]> {
    data.iter().cloned().map(T::into).collect()
}

samples! {
    i64: Small(std::convert::identity);
    i8, i16, i32, u8, u16, u32: Small(converted);
    i128, isize, u64, u128, usize, BigUint: Big(converted);
    BigInt: Big(std::convert::identity);
    f32: Float(converted, Precision::F32);
    f64: Float(std::convert::identity, Precision::F64);
    Number: Exact(std::convert::identity);
}

impl<T: Sample> Samples for [T] {}
impl<T: Sample, const N: usize> Samples for [T; N] {}
impl<T: Sample> Samples for Vec<T> {}
impl<T: Sample> Samples for Grid<T> {}
impl<T: Sample> Samples for GridView<'_, T> {}

impl<T: Sample> Viewed for [T] {
    fn to_view(&self) -> View<'_> {
        View { shape: vec![self.len()], is_complex: T::IS_COMPLEX, values: T::widen(self) }
    }
}

impl<T: Sample, const N: usize> Viewed for [T; N] {
    fn to_view(&self) -> View<'_> {
        self[..].to_view()
    }
}

impl<T: Sample> Viewed for Vec<T> {
    fn to_view(&self) -> View<'_> {
        self[..].to_view()
    }
}

impl<T: Sample> Viewed for Grid<T> {
    fn to_view(&self) -> View<'_> {
        View { shape: self.shape().to_vec(), ..self.data().to_view() }
    }
}

impl<T: Sample> Viewed for GridView<'_, T> {
    fn to_view(&self) -> View<'_> {
        View { shape: self.shape().to_vec(), ..self.data().to_view() }
    }
}
