//! What `Poly` and `Series` share: their operators, and that each is a sequence.

use cyclotome::dynamic::{self, Numbers};
use pyo3::basic::CompareOp;
use pyo3::exceptions::{PyIndexError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyList, PySlice, PyTuple, PyType};
use pyo3::{IntoPyObjectExt, intern};

use crate::failure::Result;
use crate::job::{SMALL, run, run_if};
use crate::numbers::{Int, Object, Whole, fraction, integer, is_a, is_plain};
use crate::values::{List, new_array};

type Operator = fn(&dynamic::Series, &dynamic::Series) -> cyclotome::Result<dynamic::Series>;

/// The base of both. It is a `Series` just if it has a precision.
#[pyclass(frozen, subclass, sequence, module = "cyclotome._native")]
pub struct Terms(pub dynamic::Series);

/// A polynomial in one variable, over the rationals or mod any number.
///
/// It is made from its coefficients, constant term first, or from a formula. It is a sequence of them, up to the last
/// that is not zero; an index past that gives 0. A number beside it is taken into its ring. `/` must be exact, and
/// `pow` takes a polynomial for a modulus. Called, it gives its value at a number, a list of its values at several,
/// or its composition with a `Poly` or a `Series`.
///
/// >>> x = Poly([0, 1], mod=7)
/// >>> divmod(x**3 + 5, x - 1)
/// (Poly([1, 1, 1], mod=7), Poly([6], mod=7))
/// >>> pow(x, 10**18, x**2 - x - 1), (x**2)([1, 2, 3])
/// (Poly([1], mod=7), [1, 4, 2])
/// >>> print(Poly("(1 - x)^2") / 2)
/// 1/2 - x + 1/2*x^2
#[pyclass(frozen, extends = Terms, module = "cyclotome")]
pub struct Poly;

/// A power series whose first terms are known, over the rationals or mod any number.
///
/// It is made from its coefficients, a `Poly`, a longer `Series`, or a formula whose names `let` defines, and is a
/// sequence of its known terms. A result has only terms that the operands determine, and no more than the longest
/// series among them. An exponent may be a `Fraction`. Called on a `Series` or `Poly` that starts with 0, it gives
/// their composition.
///
/// >>> x = Series("x", terms=6)
/// >>> (x - x**2).revert()
/// Series([0, 1, 1, 2, 5, 14])
/// >>> print((x.exp() - 1) / x)
/// 1 + 1/2*x + 1/6*x^2 + 1/24*x^3 + 1/120*x^4 + O(x^5)
#[pyclass(frozen, extends = Terms, module = "cyclotome")]
pub struct Series;

/// A result that is a `Poly` or a `Series`.
pub struct Either(pub dynamic::Series);

impl From<dynamic::Poly> for Either {
    fn from(poly: dynamic::Poly) -> Self {
        Self(poly.into())
    }
}

impl<'py> IntoPyObject<'py> for Either {
    type Target = PyAny;
    type Output = Object<'py>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Object<'py>> {
        let is_series = self.0.precision().is_some();
        let base = PyClassInitializer::from(Terms(self.0));
        Ok(if is_series {
            Bound::new(py, base.add_subclass(Series))?.into_any()
        } else {
            Bound::new(py, base.add_subclass(Poly))?.into_any()
        })
    }
}

/// A list of one, if the value is an exact number.
pub fn scalar(value: &Object) -> Result<Option<Numbers>> {
    Ok(if is_plain(value) {
        Some(vec![integer(value)?].into())
    } else if is_a(value, "Rational")? {
        Some(vec![fraction(value)?].into())
    } else {
        None
    })
}

/// The modulus of a value that is a `Poly` or a `Series`.
pub fn modulus_of(value: &Object) -> Option<Int> {
    value.cast::<Terms>().ok()?.get().get_mod()
}

/// Runs a job on `bytes` of operands, whose result may be `growth` times as large.
pub fn grow<T: Send>(
    py: Python,
    bytes: u64,
    growth: usize,
    job: impl FnOnce() -> cyclotome::Result<T> + Send,
) -> Result<T> {
    const SMALL_RESULT: u64 = 1 << 16;
    let is_small = bytes.max(64).saturating_mul(growth.max(1) as u64) < SMALL_RESULT;
    run_if(py, is_small, "the operation", bytes, || Ok(job()?))
}

impl Terms {
    pub fn poly(&self) -> &dynamic::Poly {
        self.0.polynomial()
    }

    pub fn bytes(&self) -> u64 {
        self.poly().bytes()
    }

    /// The other operand: one of us, or a number in our ring.
    pub fn operand(&self, other: &Object) -> Result<Option<Self>> {
        if let Ok(terms) = other.cast::<Self>() {
            return Ok(Some(Self(terms.get().0.clone())));
        }
        let constant =
            |c: Numbers| run(other.py(), "the operand", c.bytes(), || Ok(self.poly().in_its_ring(c)?));
        Ok(scalar(other)?.map(constant).transpose()?.map(|constant| Self(constant.into())))
    }

    /// Applies `job` to both operands in their order, unless the other is of no known type.
    pub fn binary<'py, T: IntoPyObject<'py>>(
        &self,
        other: &Object<'py>,
        is_reflected: bool,
        job: impl FnOnce(&Self, &Self) -> Result<Option<T>>,
    ) -> Result<Object<'py>> {
        let py = other.py();
        let apply = |operand| if is_reflected { job(&operand, self) } else { job(self, &operand) };
        match self.operand(other)?.map(apply).transpose()?.flatten() {
            Some(result) => Ok(result.into_bound_py_any(py)?),
            None => Ok(py.NotImplemented().into_bound(py)),
        }
    }

    /// Runs a job on both, in which an exact coefficient may grow `growth` times. A word mod m does not grow.
    pub fn run_with<T: Send>(
        &self,
        py: Python,
        other: &Self,
        growth: usize,
        job: impl FnOnce() -> cyclotome::Result<T> + Send,
    ) -> Result<T> {
        // Zeros at the end of a series take no room, but their terms in the result may.
        let bytes = |f: &Self| f.bytes().max(8 * f.__len__().min(SMALL as usize) as u64);
        let are_words = [self, other].iter().all(|f| f.poly().residue_bytes() == Some(8));
        grow(py, bytes(self) + bytes(other), if are_words { 2 } else { growth }, job)
    }

    fn operate<'py>(
        &self,
        other: &Object<'py>,
        is_reflected: bool,
        operator: Operator,
        growth: fn(&Self, &Self) -> usize,
    ) -> Result<Object<'py>> {
        self.binary(other, is_reflected, |f, g| {
            Ok(Some(Either(f.run_with(other.py(), g, growth(f, g), || operator(&f.0, &g.0))?)))
        })
    }

    /// The more terms of the two. One coefficient may pass its size on to so many.
    pub fn spread(&self, other: &Self) -> usize {
        self.__len__().max(other.__len__())
    }

    /// In a sum only a modulus passes its size on.
    fn spread_in_sum(&self, other: &Self) -> usize {
        if self.poly().residue_bytes() == other.poly().residue_bytes() { 2 } else { self.spread(other) }
    }

    /// A function of one operand that gives about as many terms.
    pub fn apply(
        &self,
        py: Python,
        function: fn(&dynamic::Series) -> cyclotome::Result<dynamic::Series>,
    ) -> Result<Either> {
        self.run_with(py, self, self.__len__(), || function(&self.0).map(Either))
    }

    fn part(&self, py: Python, powers: std::ops::Range<usize>) -> Result<List> {
        let share = self.bytes() / self.poly().len().max(1) as u64;
        let bytes = share.max(8).saturating_mul(powers.len() as u64);
        run(py, "the terms", bytes, || Ok(List(self.poly().coefficients(powers)?)))
    }

    fn list<'py>(&self, py: Python<'py>, len: usize) -> Result<Bound<'py, PyList>> {
        Ok(self.part(py, 0..len)?.into_pyobject(py)?)
    }
}

#[pymethods]
impl Terms {
    fn __add__<'py>(&self, other: &Object<'py>) -> Result<Object<'py>> {
        self.operate(other, false, dynamic::Series::add, Self::spread_in_sum)
    }

    fn __radd__<'py>(&self, other: &Object<'py>) -> Result<Object<'py>> {
        self.operate(other, true, dynamic::Series::add, Self::spread_in_sum)
    }

    fn __sub__<'py>(&self, other: &Object<'py>) -> Result<Object<'py>> {
        self.operate(other, false, dynamic::Series::sub, Self::spread_in_sum)
    }

    fn __rsub__<'py>(&self, other: &Object<'py>) -> Result<Object<'py>> {
        self.operate(other, true, dynamic::Series::sub, Self::spread_in_sum)
    }

    fn __mul__<'py>(&self, other: &Object<'py>) -> Result<Object<'py>> {
        self.operate(other, false, dynamic::Series::mul, Self::spread)
    }

    fn __rmul__<'py>(&self, other: &Object<'py>) -> Result<Object<'py>> {
        self.operate(other, true, dynamic::Series::mul, Self::spread)
    }

    fn __truediv__<'py>(&self, other: &Object<'py>) -> Result<Object<'py>> {
        self.operate(other, false, dynamic::Series::div, |f, g| f.spread(g).saturating_pow(2))
    }

    fn __rtruediv__<'py>(&self, other: &Object<'py>) -> Result<Object<'py>> {
        self.operate(other, true, dynamic::Series::div, |f, g| f.spread(g).saturating_pow(2))
    }

    fn __pow__<'py>(&self, exponent: &Object<'py>, modulus: &Object<'py>) -> Result<Object<'py>> {
        let py = exponent.py();
        let Some(e) = scalar(exponent)?.and_then(|e| e.into_fractions().pop()) else {
            return Ok(py.NotImplemented().into_bound(py));
        };
        let factor = usize::try_from(e.numer().magnitude()).unwrap_or(usize::MAX);
        if modulus.is_none() {
            let growth = self.__len__().saturating_mul(factor).saturating_pow(2);
            return Ok(grow(py, self.bytes(), growth, || self.0.pow(&e).map(Either))?.into_pyobject(py)?);
        }
        // A number would be a constant polynomial, mod which all is zero.
        let is_poly = |terms: &Self| terms.0.precision().is_none();
        let modulus = modulus.cast::<Self>().map(Bound::get).ok();
        let Some(m) = modulus.filter(|m| is_poly(m) && is_poly(self) && e.is_integer()) else {
            return Err(
                PyTypeError::new_err("pow() with a modulus needs a Poly, an integer and a Poly").into()
            );
        };
        let factor = if self.poly().modulus().is_some() { e.numer().bits() as usize } else { factor };
        let job = || self.poly().pow_mod(e.numer(), m.poly()).map(Either::from);
        Ok(grow(py, self.bytes() + m.bytes(), factor.saturating_mul(m.__len__()), job)?.into_pyobject(py)?)
    }

    fn __neg__(&self, py: Python) -> Result<Either> {
        run(py, "the result", 2 * self.bytes(), || Ok(Either(self.0.neg()?)))
    }

    fn __pos__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __bool__(&self) -> bool {
        !self.poly().is_empty()
    }

    /// A number is compared in our ring and to our precision.
    fn __richcmp__<'py>(&self, other: &Object<'py>, op: CompareOp) -> Result<Object<'py>> {
        let py = other.py();
        let is_equal = match (op, other.cast::<Self>()) {
            (CompareOp::Eq | CompareOp::Ne, Ok(other)) => Some(self.0 == other.get().0),
            (CompareOp::Eq | CompareOp::Ne, Err(_)) => scalar(other)?.map(|number| {
                let constant = self.poly().in_its_ring(number);
                constant.is_ok_and(|constant| constant == *self.poly() && self.0.precision() != Some(0))
            }),
            _ => None,
        };
        let Some(is_equal) = is_equal else { return Ok(py.NotImplemented().into_bound(py)) };
        Ok((is_equal == matches!(op, CompareOp::Eq)).into_bound_py_any(py)?)
    }

    fn __hash__(&self, py: Python) -> Result<isize> {
        Ok(match self.poly().len() {
            0 | 1 => self.part(py, 0..1)?.first(py, false)?.hash(),
            len => self.list(py, len)?.to_tuple().hash(),
        }?)
    }

    pub fn __len__(&self) -> usize {
        self.0.precision().unwrap_or(self.poly().len())
    }

    fn __getitem__<'py>(&self, index: &Object<'py>) -> Result<Object<'py>> {
        let py = index.py();
        let len = self.__len__();
        if let Ok(slice) = index.cast::<PySlice>() {
            let slice = slice.indices(len as isize)?;
            let reach = slice.step * (slice.slicelength as isize - 1).max(0);
            let first = (slice.start + reach.min(0)).max(0) as usize;
            let covered = self.part(py, first..first + reach.unsigned_abs() + slice.slicelength.min(1))?;
            let steps = py.get_type::<PySlice>().call1((py.None(), py.None(), slice.step))?;
            return Ok(covered.into_pyobject(py)?.as_any().get_item(steps)?);
        }
        let index: Whole = index.extract()?;
        let power = index.to_i128().map(|k| if k < 0 { k + len as i128 } else { k });
        let power = match power.and_then(|power| usize::try_from(power).ok()).filter(|&power| power < len) {
            Some(power) => power,
            None if !index.is_negative() && self.0.precision().is_none() => len,
            None => Err(PyIndexError::new_err(format!("the index is outside the {len} known terms")))?,
        };
        self.part(py, power..power + 1)?.first(py, false)
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        Ok(self.list(py, self.__len__())?.try_iter()?.into_any())
    }

    /// `list.index`.
    #[pyo3(signature = (*args))]
    fn index<'py>(&self, args: &Bound<'py, PyTuple>) -> Result<Object<'py>> {
        Ok(self.list(args.py(), self.__len__())?.call_method1("index", args)?)
    }

    /// `list.count`.
    fn count<'py>(&self, value: &Object<'py>) -> Result<Object<'py>> {
        Ok(self.list(value.py(), self.__len__())?.call_method1("count", (value,))?)
    }

    /// The modulus, or None.
    #[getter]
    fn get_mod(&self) -> Option<Int> {
        self.poly().modulus().map(Int)
    }

    /// The derivative. A series loses a term.
    fn derivative(&self, py: Python) -> Result<Either> {
        run(py, "the derivative", 2 * self.bytes(), || Ok(Either(self.0.derivative()?)))
    }

    /// The integral from 0. A series gains a term.
    fn integral(&self, py: Python) -> Result<Either> {
        self.apply(py, dynamic::Series::integral)
    }

    fn __repr__<'py>(this: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        this.py().import("cyclotome._printing")?.call_method1("represent", (this,))
    }

    fn __str__<'py>(this: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        this.py().import("cyclotome._printing")?.call_method1("formula", (this,))
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> Result<(Bound<'py, PyType>, Object<'py>)> {
        let py = this.py();
        let terms = this.get();
        let list = terms.list(py, terms.poly().len())?;
        let arguments = match terms.0.precision() {
            None => (list, terms.get_mod()).into_bound_py_any(py)?,
            Some(precision) => (list, precision, terms.get_mod()).into_bound_py_any(py)?,
        };
        Ok((this.get_type(), arguments))
    }

    /// numpy then leaves every operator to us.
    #[classattr]
    fn __array_ufunc__() {}

    #[pyo3(signature = (dtype = None, copy = None))]
    fn __array__<'py>(
        &self,
        py: Python<'py>,
        dtype: Option<Object<'py>>,
        copy: Option<bool>,
    ) -> Result<Object<'py>> {
        let objects = "object".into_bound_py_any(py)?;
        let array = new_array(self.list(py, self.__len__())?.into_any(), Some(objects), copy)?;
        let Some(dtype) = dtype else { return Ok(array) };
        Ok(py.import("cyclotome._results")?.call_method1(intern!(py, "converted"), (array, dtype))?)
    }
}
