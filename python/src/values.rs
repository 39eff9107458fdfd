//! The entries of a result, on their way to a list or to numpy.

use cyclotome::expr::Numbers;
use cyclotome::float::Complex;
use cyclotome::ring::Grid;
use cyclotome::{BigInt, Ratio};
use numpy::IntoPyArray;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::job::require_memory;
use crate::numbers::{Int, from_fraction};

/// Each list has the first variant that holds all of it. In Python it is a `list`.
pub enum Values {
    Words(Vec<i64>),
    Unsigned(Vec<u64>),
    Integers(Vec<BigInt>),
    Fractions(Vec<Ratio<BigInt>>),
    Reals(Vec<f64>),
    Complexes(Vec<Complex<f64>>),
}

/// In Python, a shape and a flat array that takes over the memory; or a list, for objects or without numpy.
pub struct Array(pub Vec<usize>, pub Values);

impl<T> From<Grid<T>> for Array
where
    Values: From<Vec<T>>,
{
    fn from(grid: Grid<T>) -> Self {
        Self(grid.shape().to_vec(), grid.into_data().into())
    }
}

impl<'py> IntoPyObject<'py> for Array {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        // One interpreter may have numpy and the next not, so no static may keep the answer.
        let has_numpy = py.import("cyclotome._operands")?.getattr("HAS_NUMPY")?.is_truthy()?;
        let entries = match self.1 {
            Values::Words(words) if has_numpy => words.into_pyarray(py).into_any(),
            Values::Reals(reals) if has_numpy => reals.into_pyarray(py).into_any(),
            Values::Complexes(complexes) if has_numpy => complexes.into_pyarray(py).into_any(),
            other => other.into_bound_py_any(py)?,
        };
        (self.0, entries).into_bound_py_any(py)
    }
}

impl<'py> IntoPyObject<'py> for Values {
    type Target = PyList;
    type Output = Bound<'py, PyList>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match self {
            Self::Words(words) => list(py, words.into_iter().map(Ok)),
            Self::Unsigned(words) => list(py, words.into_iter().map(Ok)),
            Self::Integers(integers) => list(py, integers.into_iter().map(|c| Ok(Int(c)))),
            Self::Fractions(fractions) => {
                let class = py.import("fractions")?.getattr("Fraction")?;
                list(py, fractions.into_iter().map(|c| from_fraction(&class, c)))
            }
            Self::Reals(reals) => list(py, reals.into_iter().map(Ok)),
            Self::Complexes(complexes) => list(py, complexes.into_iter().map(Ok)),
        }
    }
}

/// The digits of each item are freed as its object is made, so only the objects themselves need new memory.
pub fn list<'py, T: IntoPyObject<'py>>(
    py: Python<'py>,
    items: impl ExactSizeIterator<Item = PyResult<T>>,
) -> PyResult<Bound<'py, PyList>> {
    require_memory("the list of results", 64 * items.len() as u128)?;
    let list = PyList::empty(py);
    for item in items {
        py.check_signals()?;
        list.append(item?)?;
    }
    Ok(list)
}

impl From<Vec<i64>> for Values {
    fn from(words: Vec<i64>) -> Self {
        Self::Words(words)
    }
}

impl From<Vec<u32>> for Values {
    fn from(words: Vec<u32>) -> Self {
        Self::Words(words.into_iter().map(i64::from).collect())
    }
}

impl From<Vec<u64>> for Values {
    fn from(words: Vec<u64>) -> Self {
        let fit = words.iter().all(|&word| i64::try_from(word).is_ok());
        if fit { Self::Words(bytemuck::cast_vec(words)) } else { Self::Unsigned(words) }
    }
}

impl From<Vec<BigInt>> for Values {
    fn from(integers: Vec<BigInt>) -> Self {
        let words: Option<_> = integers.iter().map(|c| i64::try_from(c).ok()).collect();
        words.map_or(Self::Integers(integers), Self::Words)
    }
}

impl From<Vec<Ratio<BigInt>>> for Values {
    fn from(fractions: Vec<Ratio<BigInt>>) -> Self {
        match fractions.iter().all(Ratio::is_integer) {
            true => Vec::from_iter(fractions.into_iter().map(|c| c.into_raw().0)).into(),
            false => Self::Fractions(fractions),
        }
    }
}

impl From<Vec<f64>> for Values {
    fn from(reals: Vec<f64>) -> Self {
        Self::Reals(reals)
    }
}

impl From<Vec<Complex<f64>>> for Values {
    fn from(complexes: Vec<Complex<f64>>) -> Self {
        Self::Complexes(complexes)
    }
}

impl From<Numbers> for Values {
    fn from(numbers: Numbers) -> Self {
        match numbers {
            Numbers::Words(words) => words.into(),
            Numbers::Integers(integers) => integers.into(),
            other => other.into_fractions().into(),
        }
    }
}
