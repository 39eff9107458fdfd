//! Real or complex samples, in the narrowest type that holds every digit of them.

use super::complex::{is_polynomial, polynomial_parts, respelt};
use super::document::{Document, start_of};
use super::fault::{Kind, Result};
use super::form::Form;
use super::options::{Options, Pairs};
use super::parsed::Parsed;
use super::scalar::{Scalar, leading_zeros};
use super::{cpp, polynomial};
use crate::dynamic::{Numbers, Span};
use crate::float::pairs::Paired;
use crate::float::{self, Complex, Precision, Samples};
use crate::ring::Grid;

pub struct Data {
    samples: Box<dyn Samples>,
    /// Whether all the parts are integers.
    pub is_whole: bool,
    /// Whether they are the `f64`s that a text prints, some so large that the digits spell other integers.
    is_abbreviated: bool,
    pub is_complex: bool,
    /// Those other integers, if they were asked for.
    pub spelt: Option<Box<Data>>,
}

impl Data {
    pub fn samples(&self) -> &dyn Samples {
        &*self.samples
    }

    /// Takes real samples two at a time, as the complex numbers of this shape.
    pub fn pair(&mut self, shape: &[usize]) {
        let parts = std::mem::replace(&mut self.samples, Box::new([0i64; 0]));
        self.samples = Box::new(Paired { parts, shape: shape.to_vec() });
        self.is_complex = true;
        if let Some(spelt) = &mut self.spelt {
            spelt.pair(shape);
        }
    }

    pub fn is_finite(&self) -> bool {
        self.samples.to_view().require_finite("it").is_ok()
    }
}

fn boxed<T: Scalar>(parsed: Parsed<Vec<T>>, is_whole: bool) -> Parsed<Data>
where
    Grid<T>: Samples + 'static,
{
    let shape = parsed.shape.clone();
    parsed.map(|entries| {
        let samples = Box::new(Grid::new(entries, &shape).expect("the entries fill their shape"));
        Data { samples, is_whole, is_abbreviated: false, is_complex: T::IS_COMPLEX, spelt: None }
    })
}

impl Document {
    /// Integers if every part is exactly one; else `f64`s if each is one or the print of one, and no
    /// longer format is stated; and else every digit as it is written.
    pub fn samples(&self, options: &Options) -> Result<Parsed<Data>> {
        let respelt = self.respelt(options)?;
        let options = &knowing(respelt.is_some(), options);
        let document = respelt.as_ref().unwrap_or(self);
        let is_text = matches!(self, Self::Text(_));
        let mut is_complex = respelt.is_some() || self.complex_polynomial(options).is_some();
        if !is_complex {
            match self.integers(options) {
                Ok(parsed) => return Ok(whole(parsed)),
                Err(fault) if matches!(fault.kind, Kind::Misfit | Kind::Complex) => {
                    is_complex = fault.kind == Kind::Complex
                }
                Err(fault) => return Err(fault),
            }
        }
        let is_large = |x: f64| is_text && x.abs() >= (1u64 << f64::MANTISSA_DIGITS) as f64;
        let mut is_abbreviated = false;
        let floats = match is_complex {
            _ if is_text && options.precision == Some(Precision::F80) => return self.as_written(options),
            true => document.complex(options).map(|parsed: Parsed<Vec<Complex<f64>>>| {
                is_abbreviated = parsed.data.iter().any(|z| is_large(z.re) || is_large(z.im));
                gaussian_if_whole(parsed)
            }),
            false => self.array(options).map(|parsed: Parsed<Vec<f64>>| {
                is_abbreviated = parsed.data.iter().copied().any(is_large);
                boxed(parsed, false)
            }),
        };
        match floats {
            Err(fault) if fault.kind == Kind::Wide => self.as_written(options),
            floats => Ok(floats?.map(|data| Data { is_abbreviated, ..data })),
        }
    }

    /// [`Self::samples`], with the other reading of digits such as `1e30`, where the integer that they spell may
    /// not be the float that they print.
    pub fn samples_and_spelling(&self, options: &Options) -> Result<Parsed<Data>> {
        let mut parsed = self.samples(options)?;
        if parsed.data.is_abbreviated {
            parsed.data.spelt = Some(Box::new(self.as_written(options)?.data));
        }
        Ok(parsed)
    }

    /// Every digit as it is written, so that `0.1` is a tenth.
    fn as_written(&self, options: &Options) -> Result<Parsed<Data>> {
        let respelt = self.respelt(options)?;
        let options = &knowing(respelt.is_some(), options);
        if respelt.is_none() && self.complex_polynomial(options).is_none() {
            match self.array::<float::Number>(options) {
                Err(fault) if fault.kind == Kind::Complex => {}
                real => return Ok(boxed(real?, false)),
            }
        }
        Ok(boxed(respelt.as_ref().unwrap_or(self).complex::<float::Number>(options)?, false))
    }

    /// The text with its complex numbers marked, if it has any. In `1 + 2i + i^2` the i is a variable.
    fn respelt(&self, options: &Options) -> Result<Option<Self>> {
        let Self::Text(text) = self else { return Ok(None) };
        let (start, _) = start_of(text, options.origin)?;
        let has_variable = start.form == Form::Formula && is_polynomial(&text.body[start.data..]);
        let marked = if has_variable {
            None
        } else {
            cpp::respelt(text, start, options).or_else(|| respelt(text, start))
        };
        Ok(marked.map(Self::Text))
    }

    fn complex_polynomial(&self, options: &Options) -> Option<[String; 2]> {
        let Self::Text(text) = self else { return None };
        let formula = &text.body[start_of(text, options.origin).ok()?.0.data..];
        (formula.contains("j)*") || formula.contains("j) + O(")).then(|| polynomial_parts(formula))?
    }

    fn complex<T: Scalar>(&self, options: &Options) -> Result<Parsed<Vec<Complex<T>>>> {
        let Some(parts) = self.complex_polynomial(options) else { return self.array(options) };
        let [re, im] = parts.map(|part| polynomial::read::<T>(&part, 0, options));
        let re = re?;
        let im = im?.data;
        let at = |parts: &[T], index| parts.get(index).map_or_else(T::default, T::clone);
        let len = re.data.len().max(im.len());
        let parsed = re.map(|re| Vec::from_iter((0..len).map(|i| Complex::new(at(&re, i), at(&im, i)))));
        Ok(Parsed {
            shape: vec![len],
            span: Span { zeros: leading_zeros(&parsed.data), ..parsed.span },
            ..parsed
        })
    }
}

/// The options for a text that may be known to hold complex numbers, whose columns are then no parts.
fn knowing(is_complex: bool, options: &Options) -> Options {
    Options { pairs: if is_complex { Pairs::Impossible } else { options.pairs }, ..options.clone() }
}

fn whole(mut parsed: Parsed<Numbers>) -> Parsed<Data> {
    match std::mem::replace(&mut parsed.data, Numbers::Signed(Vec::new())) {
        Numbers::Signed(entries) => boxed(parsed.map(|_| entries), true),
        Numbers::Integers(entries) => boxed(parsed.map(|_| entries), true),
        _ => unreachable!("integers are read as words or as big numbers"),
    }
}

/// As among real floats, a part counts as an integer while its format holds every integer up to it.
fn gaussian_if_whole(parsed: Parsed<Vec<Complex<f64>>>) -> Parsed<Data> {
    let bits = parsed.precision.map_or(u32::MAX, Precision::bits).min(f64::MANTISSA_DIGITS);
    let is_whole = |x: f64| x.fract() == 0.0 && x.abs() < (1u64 << bits) as f64;
    if !parsed.data.iter().all(|z| is_whole(z.re) && is_whole(z.im)) {
        return boxed(parsed, false);
    }
    boxed(
        parsed.map(|entries| Vec::from_iter(entries.iter().map(|z| Complex::new(z.re as i64, z.im as i64)))),
        true,
    )
}
