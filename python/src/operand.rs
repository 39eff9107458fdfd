//! The arrays that `_operands.read` hands over. Those of numpy are borrowed.

use std::borrow::Cow;

use cyclotome::float::{Complex, Samples};
use cyclotome::memory::Sizes;
use cyclotome::ring::{Grid, GridView, Ring};
use cyclotome::{BigInt, Ratio};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::failure::Result;
use crate::job::require_memory;
use crate::numbers::{fraction, integer, real};

#[derive(FromPyObject)]
pub struct Operand<'py> {
    pub shape: Vec<usize>,
    kind: String,
    entries: Entries<'py>,
}

/// A list comes first, so that numpy is not needed for one.
#[derive(FromPyObject)]
enum Entries<'py> {
    List(Bound<'py, PyList>),
    Int64(PyReadonlyArray1<'py, i64>),
    Float64(PyReadonlyArray1<'py, f64>),
    Complex128(PyReadonlyArray1<'py, Complex<f64>>),
    Float32(PyReadonlyArray1<'py, f32>),
    Complex64(PyReadonlyArray1<'py, Complex<f32>>),
}

pub type AnySamples<'a> = Box<dyn Samples + Send + Sync + 'a>;

impl Operand<'_> {
    pub fn len(&self) -> usize {
        self.shape.iter().product()
    }

    pub fn is_exact(&self) -> bool {
        matches!(&*self.kind, "word" | "integer" | "rational")
    }

    pub fn exact(&self) -> Result<Exact<'_>> {
        Ok(match (&self.entries, &*self.kind) {
            (Entries::Int64(array), _) => Exact::Words(slice(array)?.into()),
            (Entries::List(list), "word") => Exact::Words(read(list, |entry| Ok(entry.extract()?))?.into()),
            (Entries::List(list), "integer") => Exact::Integers(read(list, integer)?),
            (Entries::List(list), "rational") => Exact::Fractions(read(list, fraction)?),
            (_, kind) => Err(PyTypeError::new_err(format!("integers are needed here, not {kind} floats")))?,
        })
    }

    pub fn samples(&self) -> Result<AnySamples<'_>> {
        let shape = &self.shape;
        Ok(match &self.entries {
            Entries::Int64(array) => Box::new(GridView::new(slice(array)?, shape)?),
            Entries::Float64(array) => Box::new(GridView::new(slice(array)?, shape)?),
            Entries::Complex128(array) => Box::new(GridView::new(slice(array)?, shape)?),
            Entries::Float32(array) => Box::new(GridView::new(slice(array)?, shape)?),
            Entries::Complex64(array) => Box::new(GridView::new(slice(array)?, shape)?),
            Entries::List(list) => match &*self.kind {
                "word" | "integer" => Box::new(Grid::new(read(list, integer)?, shape)?),
                "complex" => {
                    let complex =
                        |z: &Bound<PyAny>| Ok(Complex::new(real(&z.get_item(0)?)?, real(&z.get_item(1)?)?));
                    Box::new(Grid::new(read(list, complex)?, shape)?)
                }
                _ => Box::new(Grid::new(read(list, real)?, shape)?),
            },
        })
    }
}

fn slice<'a, T: numpy::Element>(array: &'a PyReadonlyArray1<T>) -> PyResult<&'a [T]> {
    Ok(array.as_slice()?)
}

pub fn read<T>(list: &Bound<PyList>, entry: impl Fn(&Bound<PyAny>) -> Result<T>) -> Result<Vec<T>> {
    let mut entries = Vec::with_capacity(list.len());
    for item in list {
        list.py().check_signals()?;
        entries.push(entry(&item)?);
    }
    Ok(entries)
}

/// Entries that are no floats.
pub enum Exact<'a> {
    Words(Cow<'a, [i64]>),
    Integers(Vec<BigInt>),
    Fractions(Vec<Ratio<BigInt>>),
}

impl Exact<'_> {
    pub fn len(&self) -> usize {
        match self {
            Self::Words(words) => words.len(),
            Self::Integers(integers) => integers.len(),
            Self::Fractions(fractions) => fractions.len(),
        }
    }

    /// The bits of the widest entry, or of its numerator.
    pub fn bits(&self) -> u64 {
        match self {
            Self::Words(words) => (u64::BITS
                - words.iter().fold(0, |all, word| all | word.unsigned_abs()).leading_zeros())
            .into(),
            Self::Integers(integers) => integers.iter().map(BigInt::bits).max().unwrap_or(0),
            Self::Fractions(fractions) => fractions.iter().map(|c| c.numer().bits()).max().unwrap_or(0),
        }
    }

    pub fn sizes(&self) -> Sizes {
        match self {
            Self::Words(words) => Sizes::new(std::iter::repeat_n(self.bits(), words.len())),
            Self::Integers(integers) => Sizes::new(integers.iter().map(BigInt::bits)),
            Self::Fractions(fractions) => Sizes::of_fractions(fractions),
        }
    }

    /// The entries in `ring`, perhaps unreduced.
    pub fn elements<R: Ring<Element: FromWord>>(self, ring: &R) -> Result<Vec<R::Element>> {
        let entry_bytes = size_of::<R::Element>() as u128 + u128::from(ring.characteristic().bits() / 8);
        require_memory("an operand", 2 * entry_bytes * self.len() as u128)?;
        Ok(match self {
            Self::Words(words) => {
                let element = |&word| FromWord::from_word(word).unwrap_or_else(|| ring.element(word.into()));
                words.iter().map(element).collect()
            }
            Self::Integers(integers) => integers.into_iter().map(|c| ring.big_element(&c)).collect(),
            Self::Fractions(fractions) => {
                let element =
                    |c: Ratio<_>| ring.div(&ring.big_element(c.numer()), &ring.big_element(c.denom()));
                fractions.into_iter().map(element).collect::<cyclotome::Result<_>>()?
            }
        })
    }
}

/// An element that may hold a word as it is, which saves a division.
pub trait FromWord: Sized {
    fn from_word(_word: i64) -> Option<Self> {
        None
    }
}

impl FromWord for u32 {
    fn from_word(word: i64) -> Option<Self> {
        word.try_into().ok()
    }
}

impl FromWord for u64 {
    fn from_word(word: i64) -> Option<Self> {
        word.try_into().ok()
    }
}

impl FromWord for BigInt {}
impl FromWord for Ratio<BigInt> {}
