//! The entries of a result, on their way to a list or to numpy.

use cyclotome::dynamic::{Integer, Numbers};
use cyclotome::float::Rounded;
use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::PyList;
use pyo3::{IntoPyObjectExt, intern};

use crate::failure::Result;
use crate::job::require_memory;
use crate::numbers::{Int, Like, from_fraction};

/// So many objects are made between two looks for signals.
const SIGNAL_SPACING: usize = 64;

/// In Python, a `list` of `int`, or if some entry is not whole, of `Fraction`.
pub struct List(pub Numbers);

impl List {
    /// This belongs in the job, since it may copy the numbers.
    pub fn new(numbers: Numbers) -> Result<Self> {
        Ok(Self(numbers.simplified()?))
    }

    /// The first entry. A whole one is an `Integer` if `is_ours`.
    pub fn first(self, py: Python<'_>, is_ours: bool) -> Result<Bound<'_, PyAny>> {
        let whole = match self.0 {
            Numbers::Signed(words) => i128::from(words[0]).into(),
            Numbers::Words(words) => i128::from(words[0]).into(),
            Numbers::Integers(integers) => {
                require_memory("the result", (integers[0].bits() / 4).into())?;
                Integer::from(&integers[0])
            }
            fractions => return Ok(Self(fractions).into_pyobject(py)?.get_item(0)?),
        };
        Ok(Like(whole, is_ours).into_pyobject(py)?)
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
            Self::Exact(shape, List(Numbers::Words(words))) => shaped(py, shape, words),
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
    if py.import(intern!(py, "cyclotome._operands"))?.getattr(intern!(py, "HAS_NUMPY"))?.is_truthy()? {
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
    for (index, item) in items.enumerate() {
        if index % SIGNAL_SPACING == SIGNAL_SPACING - 1 {
            py.check_signals()?;
        }
        list.append(item?)?;
    }
    Ok(list)
}

/// What `__array__` gives for an object that has no memory to share.
pub fn new_array<'py>(
    values: Bound<'py, PyAny>,
    dtype: Option<Bound<'py, PyAny>>,
    copy: Option<bool>,
) -> PyResult<Bound<'py, PyAny>> {
    if copy == Some(false) {
        return Err(pyo3::exceptions::PyValueError::new_err("an array of this object is always a copy"));
    }
    values.py().import("numpy")?.call_method1("array", (values, dtype))
}
