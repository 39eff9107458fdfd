//! Single numbers, to and from Python. The stable ABI shows a large `int` only as bytes.

use cyclotome::float::Number;
use cyclotome::{BigInt, Ratio};
use num_bigint::Sign;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyFloat, PyInt};

use crate::failure::Result;
use crate::job::require_memory;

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
        match i64::try_from(&self.0) {
            Ok(word) => Ok(PyInt::new(py, word).into_any()),
            Err(_) => from_limbs(py, self.0.sign() == Sign::Minus, self.0.iter_u64_digits()),
        }
    }
}

impl Int {
    pub fn bytes(&self) -> u64 {
        self.0.bits() / 8
    }
}

/// The value of an `int`.
pub fn integer(value: &Bound<PyAny>) -> Result<BigInt> {
    if let Ok(word) = value.extract::<i64>() {
        return Ok(word.into());
    }
    let (is_negative, halves) = to_digits(value, u32::from_le_bytes)?;
    Ok(BigInt::new(if is_negative { Sign::Minus } else { Sign::Plus }, halves))
}

/// Whether an `int` is negative, and its magnitude in little-endian digits of N bytes.
pub fn to_digits<T, const N: usize>(
    value: &Bound<PyAny>,
    digit: impl Fn([u8; N]) -> T,
) -> Result<(bool, Vec<T>)> {
    let py = value.py();
    let bits: usize = value.call_method0(intern!(py, "bit_length"))?.extract()?;
    let len = bits.div_ceil(8 * N) * N;
    require_memory("an operand", 3 * len as u128)?;
    let bytes = value.abs()?.call_method1(intern!(py, "to_bytes"), (len, intern!(py, "little")))?;
    let digits = bytes.extract::<&[u8]>().map_err(PyErr::from)?.as_chunks().0;
    Ok((value.lt(0)?, digits.iter().copied().map(digit).collect()))
}

pub fn from_limbs(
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

/// The value of an `int` or a `Fraction`.
pub fn fraction(value: &Bound<PyAny>) -> Result<Ratio<BigInt>> {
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

pub fn register_lowest_terms(py: Python) -> PyResult<()> {
    py.import("numbers")?
        .getattr("Rational")?
        .call_method1("register", (py.get_type::<LowestTerms>(),))
        .map(drop)
}

/// `class` is `fractions.Fraction`. Each interpreter has its own, so no static may keep it.
pub fn from_fraction<'py>(class: &Bound<'py, PyAny>, value: Ratio<BigInt>) -> PyResult<Bound<'py, PyAny>> {
    let part = |part| Int(part).into_pyobject(class.py()).map(Bound::unbind);
    let (numerator, denominator) = value.into_raw();
    class.call1((LowestTerms { numerator: part(numerator)?, denominator: part(denominator)? },))
}
