//! The arrays that `_operands.read` hands over. Those of numpy are borrowed.

use cyclotome::BigInt;
use cyclotome::dynamic::{self, Numbers, by_name};
use cyclotome::float::{Complex, Precision, Samples};
use cyclotome::ring::{Grid, GridView};
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::exceptions::{PyOverflowError, PyTypeError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyList, PyString};

use crate::failure::Result;
use crate::job::{require_cushion, require_memory};
use crate::numbers::{fraction, from_long_int, integer, is_plain, real};

/// So many bytes of a list are converted between two looks at the memory that is left.
const STRETCH: u64 = 1 << 25;

pub struct Operand<'py> {
    pub shape: Vec<usize>,
    kind: Kind,
    entries: Entries<'py>,
    precision: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Integer,
    Rational,
    Real,
    Complex,
}

enum Entries<'py> {
    List(Bound<'py, PyList>),
    Int64(PyReadonlyArray1<'py, i64>),
    UInt64(PyReadonlyArray1<'py, u64>),
    Float64(PyReadonlyArray1<'py, f64>),
    Complex128(PyReadonlyArray1<'py, Complex<f64>>),
    Float32(PyReadonlyArray1<'py, f32>),
    Complex64(PyReadonlyArray1<'py, Complex<f32>>),
}

impl<'py> FromPyObject<'_, 'py> for Operand<'py> {
    type Error = PyErr;

    /// A derived reading would build an exception for each type that the entries are not.
    fn extract(fields: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let (shape, kind, entries, precision, _): (_, Bound<PyString>, Bound<PyAny>, _, Bound<PyAny>) =
            fields.extract()?;
        let kind = match kind.to_str()? {
            "integer" => Kind::Integer,
            "rational" => Kind::Rational,
            "real" => Kind::Real,
            _ => Kind::Complex,
        };
        // A list comes first, so that numpy is not needed for one.
        if let Ok(list) = entries.cast::<PyList>() {
            return Ok(Self { shape, kind, entries: Entries::List(list.clone()), precision });
        }
        // Words that fit both types are read in place as signed ones.
        let entries = match entries.cast::<PyArray1<u64>>() {
            Ok(words) if slice(&words.try_readonly()?)?.iter().all(|&word| word >> 63 == 0) => {
                entries.call_method1(intern!(fields.py(), "view"), (numpy::dtype::<i64>(fields.py()),))?
            }
            _ => entries,
        };
        macro_rules! arrays {
            ($($variant:ident)+) => {$(
                if let Ok(array) = entries.cast::<PyArray1<_>>() {
                    return Ok(Self { shape, kind, entries: Entries::$variant(array.try_readonly()?), precision });
                }
            )+};
        }
        arrays!(Int64 UInt64 Float64 Complex128 Float32 Complex64);
        Err(PyTypeError::new_err("the entries are neither a list nor a flat array"))
    }
}

pub type AnySamples<'a> = Box<dyn Samples + Send + Sync + 'a>;

impl Operand<'_> {
    /// What the entries take once they are widened to 64 bits.
    pub fn sample_bytes(&self) -> u64 {
        self.shape.iter().product::<usize>() as u64 * if self.kind == Kind::Complex { 16 } else { 8 }
    }

    pub fn is_exact(&self) -> bool {
        matches!(self.kind, Kind::Integer | Kind::Rational)
    }

    pub fn exact(&self) -> Result<dynamic::Operand<'_>> {
        Ok(match &self.entries {
            Entries::Int64(array) => dynamic::Operand::borrowed(slice(array)?, &self.shape)?,
            _ => dynamic::Operand::new(self.numbers()?, &self.shape)?,
        })
    }

    fn numbers(&self) -> Result<Numbers> {
        match (&self.entries, self.kind) {
            (Entries::Int64(array), _) => Ok(copied(slice(array)?, |&word| word)?.into()),
            (Entries::UInt64(array), _) => Ok(copied(slice(array)?, |&word| word)?.into()),
            (Entries::List(list), Kind::Integer) => integers(list),
            (Entries::List(list), Kind::Rational) => fractions(list),
            (_, Kind::Complex) => Err(PyTypeError::new_err("integers are needed here, not complex floats"))?,
            _ => Err(PyTypeError::new_err("integers are needed here, not real floats"))?,
        }
    }

    /// The format that held the entries. Numbers of none count as `f64`, unless they are integers.
    pub fn precision(&self) -> Result<Option<Precision>> {
        Ok(match (&self.precision, &self.entries) {
            (Some(name), _) => Some(by_name("the precision", name)?),
            (_, Entries::Float32(_) | Entries::Complex64(_)) => Some(Precision::F32),
            _ => (self.kind != Kind::Integer).then_some(Precision::F64),
        })
    }

    pub fn samples(&self) -> Result<AnySamples<'_>> {
        let shape = &self.shape;
        Ok(match &self.entries {
            Entries::Int64(array) => Box::new(GridView::new(slice(array)?, shape)?),
            Entries::UInt64(array) => {
                Box::new(Grid::new(copied(slice(array)?, |&c| BigInt::from(c))?, shape)?)
            }
            Entries::Float64(array) => Box::new(GridView::new(slice(array)?, shape)?),
            Entries::Complex128(array) => Box::new(GridView::new(slice(array)?, shape)?),
            Entries::Float32(array) => Box::new(GridView::new(slice(array)?, shape)?),
            Entries::Complex64(array) => Box::new(GridView::new(slice(array)?, shape)?),
            Entries::List(list) => match self.kind {
                Kind::Integer => Box::new(Grid::new(read(list, integer, digit_bytes)?, shape)?),
                Kind::Complex => {
                    let complex =
                        |z: &Bound<PyAny>| Ok(Complex::new(real(&z.get_item(0)?)?, real(&z.get_item(1)?)?));
                    Box::new(Grid::new(read(list, complex, |_| 0)?, shape)?)
                }
                _ => Box::new(Grid::new(read(list, real, |_| 0)?, shape)?),
            },
        })
    }
}

fn slice<'a, T: numpy::Element>(array: &'a PyReadonlyArray1<T>) -> PyResult<&'a [T]> {
    Ok(array.as_slice()?)
}

fn copied<T, U>(words: &[T], convert: impl Fn(&T) -> U) -> Result<Vec<U>> {
    require_memory("a copy of an operand", words.len() as u128 * size_of::<U>() as u128)?;
    Ok(words.iter().map(convert).collect())
}

/// Converts each item. A list may hold one huge number many times, so the `bytes` of their digits are added up.
pub fn read<T>(
    list: &Bound<PyList>,
    mut entry: impl FnMut(&Bound<PyAny>) -> Result<T>,
    bytes: impl Fn(&T) -> u64,
) -> Result<Vec<T>> {
    require_memory("an operand", list.len() as u128 * size_of::<T>() as u128)?;
    let mut entries = Vec::with_capacity(list.len());
    let mut unchecked = 0;
    for (index, item) in list.iter().enumerate() {
        require_cushion()?;
        entries.push(entry(&item)?);
        unchecked += bytes(&entries[index]) + size_of::<T>() as u64;
        if unchecked >= STRETCH {
            list.py().check_signals()?;
            require_memory("the rest of an operand", std::mem::take(&mut unchecked).into())?;
        }
    }
    Ok(entries)
}

fn digit_bytes(value: &BigInt) -> u64 {
    value.bits() / 8
}

/// In words if all fit.
fn integers(list: &Bound<PyList>) -> Result<Numbers> {
    // To try a width in vain costs an exception, so each is given up at its first failure.
    match read(list, |entry| Ok(entry.extract::<i64>()?), |_| 0).map_err(PyErr::from) {
        Err(error) if error.is_instance_of::<PyOverflowError>(list.py()) => {}
        words => return Ok(words?.into()),
    }
    let mut are_short = true;
    let entry = |entry: &Bound<PyAny>| {
        if !entry.is_exact_instance_of::<PyInt>() {
            return integer(entry);
        }
        if are_short && let Ok(short) = entry.extract::<i128>() {
            return Ok(short.into());
        }
        are_short = false;
        Ok(from_long_int(entry)?.to_big())
    };
    Ok(read(list, entry, digit_bytes)?.into())
}

fn fractions(list: &Bound<PyList>) -> Result<Numbers> {
    Ok(read(list, fraction, |c| digit_bytes(c.numer()) + digit_bytes(c.denom()))?.into())
}

/// Whether a list holds nothing but `int` and `Integer`.
#[pyfunction]
pub fn are_integers(list: &Bound<PyList>) -> bool {
    list.iter().all(|entry| is_plain(&entry))
}

/// An exact number, or a list of them in any form, which `what` names in an error.
pub fn terms(what: &str, values: &Bound<PyAny>) -> Result<Numbers> {
    let py = values.py();
    if is_plain(values) {
        return Ok(vec![integer(values)?].into());
    }
    if let Ok(list) = values.cast_exact::<PyList>() {
        if are_integers(list) {
            return integers(list);
        }
        let class = py.import(intern!(py, "fractions"))?.getattr(intern!(py, "Fraction"))?;
        if list.iter().all(|entry| is_plain(&entry) || entry.get_type().is(&class)) {
            return fractions(list);
        }
    }
    let module = py.import(intern!(py, "cyclotome._operands"))?;
    module.call_method1(intern!(py, "read_terms"), (what, values))?.extract::<Operand>()?.numbers()
}
