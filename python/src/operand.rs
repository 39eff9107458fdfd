//! The arrays that `_operands.read` hands over. Those of numpy are borrowed.

use cyclotome::dynamic::{self, Numbers, by_name};
use cyclotome::float::{Complex, Precision, Samples};
use cyclotome::ring::{Grid, GridView};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::failure::Result;
use crate::numbers::{fraction, integer, real};

#[derive(FromPyObject)]
pub struct Operand<'py> {
    pub shape: Vec<usize>,
    kind: String,
    entries: Entries<'py>,
    precision: Option<String>,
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
    /// What the entries take once they are widened to 64 bits.
    pub fn sample_bytes(&self) -> u64 {
        self.shape.iter().product::<usize>() as u64 * if self.kind == "complex" { 16 } else { 8 }
    }

    pub fn is_exact(&self) -> bool {
        matches!(&*self.kind, "word" | "integer" | "rational")
    }

    pub fn exact(&self) -> Result<dynamic::Operand<'_>> {
        let numbers = match (&self.entries, &*self.kind) {
            (Entries::Int64(array), _) => return Ok(dynamic::Operand::borrowed(slice(array)?, &self.shape)?),
            (Entries::List(list), "word") => Numbers::Signed(read(list, |entry| Ok(entry.extract()?))?),
            (Entries::List(list), "integer") => Numbers::Integers(read(list, integer)?),
            (Entries::List(list), "rational") => Numbers::Fractions(read(list, fraction)?),
            (_, kind) => Err(PyTypeError::new_err(format!("integers are needed here, not {kind} floats")))?,
        };
        Ok(dynamic::Operand::new(numbers, &self.shape)?)
    }

    /// The format that held the entries. Numbers of none count as `f64`, unless they are integers.
    pub fn precision(&self) -> Result<Option<Precision>> {
        Ok(match (&self.precision, &self.entries) {
            (Some(name), _) => Some(by_name("the precision", name)?),
            (_, Entries::Float32(_) | Entries::Complex64(_)) => Some(Precision::F32),
            _ => (!matches!(&*self.kind, "word" | "integer")).then_some(Precision::F64),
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
