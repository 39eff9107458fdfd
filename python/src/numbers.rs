//! Single numbers, to and from Python. The stable ABI shows a large `int` only as bytes.

use std::borrow::Cow;
use std::ops::Deref;

use cyclotome::dynamic::Integer;
use cyclotome::float::Number;
use cyclotome::{BigInt, Ratio};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyFloat, PyInt};

use crate::failure::Result;
use crate::job::require_memory;
use crate::slots::{Ours, int_word, integer_type, value_of};

pub type Object<'py> = Bound<'py, PyAny>;

/// An argument that is an integer: borrowed from an `Integer`, or converted from anything else with `__index__`.
pub struct Whole<'a>(Cow<'a, Integer>);

impl<'a> FromPyObject<'a, '_> for Whole<'a> {
    type Error = PyErr;

    #[inline(always)]
    fn extract(value: Borrowed<'a, '_, PyAny>) -> PyResult<Self> {
        Ok(Self(match value_of(value) {
            Some(integer) => Cow::Borrowed(integer),
            None => Cow::Owned(match int_word(value) {
                Some(word) => Integer::from_word(word),
                None => from_long_int(&value)?,
            }),
        }))
    }
}

impl Deref for Whole<'_> {
    type Target = Integer;

    #[inline]
    fn deref(&self) -> &Integer {
        &self.0
    }
}

impl Whole<'_> {
    /// Whether it came as an `Integer`.
    pub fn is_ours(&self) -> bool {
        matches!(self.0, Cow::Borrowed(_))
    }

    pub fn into_owned(self) -> Result<Integer> {
        if self.is_ours() {
            require_memory("an operand", self.bytes().into())?;
        }
        Ok(self.0.into_owned())
    }

    pub fn big(&self) -> Result<BigInt> {
        if let Some(short) = self.to_i128() {
            return Ok(short.into());
        }
        require_memory("an operand", self.bytes().into())?;
        Ok(self.to_big())
    }
}

/// The other operand of an operator, if it is an integer. An array has `__index__` too, and is none.
#[inline(always)]
pub fn whole<'a>(other: &'a Bound<PyAny>) -> PyResult<Option<Whole<'a>>> {
    if is_plain(other) { other.extract().map(Some) } else { foreign_whole(other) }
}

fn foreign_whole<'a>(other: &'a Bound<PyAny>) -> PyResult<Option<Whole<'a>>> {
    if other.is_instance_of::<PyFloat>() {
        return Ok(None);
    }
    if is_a(other, "Integral")? {
        return other.extract().map(Some);
    }
    // numpy's `bool` is no number to Python, but PyO3 knows it.
    Ok(other.extract::<bool>().ok().map(|bit| Whole(Cow::Owned(i128::from(bit).into()))))
}

/// An `int` that is likely to be longer than a word, or anything else with `__index__`.
pub fn from_long_int(value: &Bound<PyAny>) -> Result<Integer> {
    let py = value.py();
    if !value.is_exact_instance_of::<PyInt>() {
        if let Ok(word) = value.extract::<i64>() {
            return Ok(i128::from(word).into());
        }
        // This gives a plain `int`, whose methods nobody has overridden.
        return from_long_int(&py.import("operator")?.call_method1("index", (value,))?);
    }
    let bits: usize = value.call_method0(intern!(py, "bit_length"))?.extract()?;
    if bits == 64
        && let Ok(word) = value.extract::<u64>()
    {
        return Ok(Integer::from_word((false, word)));
    }
    if bits < 128 {
        return Ok(value.extract::<i128>()?.into());
    }
    let len = bits.div_ceil(64) * 8;
    require_memory("an operand", 3 * len as u128)?;
    let is_negative = value.lt(0)?;
    let bytes = value.abs()?.call_method1(intern!(py, "to_bytes"), (len, intern!(py, "little")))?;
    let limbs = bytes.extract::<&[u8]>().map_err(PyErr::from)?.as_chunks().0;
    Ok(Integer::from_limbs(is_negative, limbs.iter().copied().map(u64::from_le_bytes).collect()))
}

/// A result that is an `Integer` if some argument was one, and else an `int`.
pub struct Like(pub Integer, pub bool);

impl<'py> IntoPyObject<'py> for Like {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    #[inline]
    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        if self.1 { Ours(self.0).into_pyobject(py) } else { to_int(py, &self.0) }
    }
}

/// A `BigInt` that is an argument or a result.
pub struct Int(pub BigInt);

impl FromPyObject<'_, '_> for Int {
    type Error = PyErr;

    fn extract(value: Borrowed<PyAny>) -> PyResult<Self> {
        Ok(Self(integer(&value)?))
    }
}

impl<'py> IntoPyObject<'py> for Int {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match i128::try_from(&self.0) {
            Ok(short) => from_short(py, short),
            Err(_) => from_limbs(py, self.0 < BigInt::ZERO, self.0.iter_u64_digits()),
        }
    }
}

impl Int {
    pub fn bytes(&self) -> u64 {
        self.0.bits() / 8
    }
}

/// The value of anything with `__index__`.
pub fn integer(value: &Bound<PyAny>) -> Result<BigInt> {
    value.extract::<Whole>()?.big()
}

#[inline]
pub fn to_int<'py>(py: Python<'py>, value: &Integer) -> PyResult<Bound<'py, PyAny>> {
    match value.to_i128() {
        Some(short) => from_short(py, short),
        None => from_limbs(py, value.is_negative(), value.limbs().iter().copied()),
    }
}

#[inline]
fn from_short(py: Python<'_>, value: i128) -> PyResult<Bound<'_, PyAny>> {
    Ok(match i64::try_from(value) {
        Ok(word) => word.into_pyobject(py)?.into_any(),
        Err(_) => value.into_pyobject(py)?.into_any(),
    })
}

fn from_limbs(
    py: Python<'_>,
    is_negative: bool,
    limbs: impl ExactSizeIterator<Item = u64>,
) -> PyResult<Bound<'_, PyAny>> {
    let bytes = PyBytes::new_with(py, 8 * limbs.len(), |bytes| {
        bytes.as_chunks_mut().0.iter_mut().zip(limbs).for_each(|(bytes, limb)| *bytes = limb.to_le_bytes());
        Ok(())
    })?;
    let magnitude =
        py.get_type::<PyInt>().call_method1(intern!(py, "from_bytes"), (bytes, intern!(py, "little")))?;
    if is_negative { magnitude.neg() } else { Ok(magnitude) }
}

/// Whether a value is of this class of the module `numbers`.
pub fn is_a(value: &Bound<PyAny>, class: &str) -> PyResult<bool> {
    value.is_instance(&value.py().import(intern!(value.py(), "numbers"))?.getattr(class)?)
}

/// A count or an index, which must not be negative and must leave room for a list of that length.
#[pyfunction]
pub fn size(what: &str, value: Whole) -> Result<usize> {
    let limit = isize::MAX as usize - 1;
    if value.is_negative() {
        return Err(PyValueError::new_err(format!("{what} must not be negative")).into());
    }
    let size = value.to_u64().and_then(|word| usize::try_from(word).ok()).filter(|&size| size <= limit);
    size.ok_or_else(|| PyMemoryError::new_err(format!("{what} is past the limit of {limit}")).into())
}

/// Whether it is an `int` or an `Integer`.
#[inline]
pub fn is_plain(value: &Bound<PyAny>) -> bool {
    is_ours(value) || value.is_instance_of::<PyInt>()
}

/// Whether it is an `Integer`.
#[inline]
pub fn is_ours(value: &Bound<PyAny>) -> bool {
    value_of(value.as_borrowed()).is_some()
}

/// The value of a `numbers.Rational`.
pub fn fraction(value: &Bound<PyAny>) -> Result<Ratio<BigInt>> {
    if is_plain(value) {
        return Ok(Ratio::from_integer(integer(value)?));
    }
    let part = |name| integer(&value.getattr(name)?);
    Ok(Ratio::new_raw(part(intern!(value.py(), "numerator"))?, part(intern!(value.py(), "denominator"))?))
}

/// The value of an `int`, a `Fraction` or a `float`.
pub fn real(value: &Bound<PyAny>) -> Result<Number> {
    if let Ok(float) = value.cast::<PyFloat>() {
        return Ok(float.value().into());
    }
    let (numerator, denominator) = fraction(value)?.into_raw();
    Ok(Number::fraction(numerator, denominator)?)
}

/// `Fraction` copies a `numbers.Rational` as it is, where for two integers it would take a quadratic gcd.
#[pyclass(frozen, get_all)]
struct LowestTerms {
    numerator: Py<PyAny>,
    denominator: Py<PyAny>,
}

pub fn register_numbers(py: Python) -> PyResult<()> {
    let numbers = py.import("numbers")?;
    numbers.getattr("Rational")?.call_method1("register", (py.get_type::<LowestTerms>(),))?;
    numbers.getattr("Integral")?.call_method1("register", (integer_type(py)?,)).map(drop)
}

/// `class` is `fractions.Fraction`. Each interpreter has its own, so no static may keep it.
pub fn from_fraction<'py>(class: &Bound<'py, PyAny>, value: Ratio<BigInt>) -> PyResult<Bound<'py, PyAny>> {
    let part = |part| Int(part).into_pyobject(class.py()).map(Bound::unbind);
    let (numerator, denominator) = value.into_raw();
    class.call1((LowestTerms { numerator: part(numerator)?, denominator: part(denominator)? },))
}
