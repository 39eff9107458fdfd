//! The entries of a result, on their way to a list or to numpy.

use cyclotome::dynamic::Numbers;
use cyclotome::float::Rounded;
use numpy::IntoPyArray;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::failure::Result;
use crate::job::require_memory;
use crate::numbers::{Int, from_fraction};

/// In Python, a `list` of `int`, or if some entry is not whole, of `Fraction`.
pub struct List(Numbers);

impl List {
    /// This belongs in the job, since it may copy the numbers.
    pub fn new(numbers: Numbers) -> Result<Self> {
        Ok(Self(numbers.simplified()?))
    }
}

/// In Python, a shape and a flat array that takes over the memory; or a list, for objects or without numpy.
pub enum Array {
    Exact(Vec<usize>, List),
    Floats(Rounded),
}

impl Array {
    pub fn exact(shape: &[usize], numbers: Numbers) -> Result<Self> {
        Ok(Self::Exact(shape.to_vec(), List::new(numbers)?))
    }
}

impl<'py> IntoPyObject<'py> for Array {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match self {
            Self::Exact(shape, List(Numbers::Signed(words))) => shaped(py, shape, words),
            Self::Exact(shape, objects) => (shape, objects).into_bound_py_any(py),
            Self::Floats(Rounded::Real(grid)) => shaped(py, grid.shape().to_vec(), grid.into_data()),
            Self::Floats(Rounded::Complex(grid)) => shaped(py, grid.shape().to_vec(), grid.into_data()),
        }
    }
}

fn shaped<'py, T>(py: Python<'py>, shape: Vec<usize>, entries: Vec<T>) -> PyResult<Bound<'py, PyAny>>
where
    T: numpy::Element + IntoPyObject<'py>,
{
    // One interpreter may have numpy and the next not, so no static may keep the answer.
    if py.import("cyclotome._operands")?.getattr("HAS_NUMPY")?.is_truthy()? {
        (shape, entries.into_pyarray(py)).into_bound_py_any(py)
    } else {
        (shape, list(py, entries.into_iter().map(Ok))?).into_bound_py_any(py)
    }
}

impl<'py> IntoPyObject<'py> for List {
    type Target = PyList;
    type Output = Bound<'py, PyList>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match self.0 {
            Numbers::Signed(words) => list(py, words.into_iter().map(Ok)),
            Numbers::Words(words) => list(py, words.into_iter().map(Ok)),
            Numbers::Integers(integers) => list(py, integers.into_iter().map(|c| Ok(Int(c)))),
            fractions => {
                let class = py.import("fractions")?.getattr("Fraction")?;
                list(py, fractions.into_fractions().into_iter().map(|c| from_fraction(&class, c)))
            }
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
