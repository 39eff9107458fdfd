//! Arithmetic on single integers.

use cyclotome::{Algorithm, int};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

use crate::failure::Result;
use crate::job::{run, run_long};
use crate::numbers::{Int, from_limbs, integer, to_digits};
use crate::operand::read;

/// Works on limbs, since each copy to or from a `BigInt` would show beside the product.
#[pyfunction]
pub fn mul<'py>(a: &Bound<'py, PyAny>, b: &Bound<'py, PyAny>) -> Result<Bound<'py, PyAny>> {
    let limbs = |value| to_digits(value, u64::from_le_bytes);
    let first = limbs(a)?;
    let second = if a.is(b) { None } else { Some(limbs(b)?) };
    let ((a_is_negative, x), (b_is_negative, y)) = (&first, second.as_ref().unwrap_or(&first));
    let bytes = 8 * (x.len() + y.len()) as u64;
    let product = run(a.py(), "the product", bytes, || {
        let mut product = vec![0; x.len() + y.len()];
        int::mul_limbs_with(&mut product, x, y, Algorithm::Auto)?;
        Ok(product)
    })?;
    Ok(from_limbs(a.py(), a_is_negative != b_is_negative, product.into_iter())?)
}

#[pyfunction]
pub fn product(factors: &Bound<PyList>) -> Result<Int> {
    let py = factors.py();
    let factors = read(factors, integer)?;
    let bytes = factors.iter().map(|factor| factor.bits() / 4 + 8).sum();
    run(py, "the product", bytes, || Ok(Int(int::product(&factors)?)))
}

#[pyfunction]
pub fn divmod(py: Python, a: Int, b: Int) -> Result<(Int, Int)> {
    let bytes = 2 * a.bytes() + b.bytes();
    let (quotient, remainder) = run(py, "the division", bytes, || Ok(int::div_mod_floor(&a.0, &b.0)?))?;
    Ok((Int(quotient), Int(remainder)))
}

#[pyfunction]
pub fn root(py: Python, a: Int, degree: u64) -> Result<Int> {
    run(py, "the root", 2 * a.bytes(), || Ok(Int(int::nth_root(&a.0, degree)?)))
}

#[pyfunction]
pub fn gcd(py: Python, a: Int, b: Int) -> Result<Int> {
    run(py, "the gcd", 2 * (a.bytes() + b.bytes()), || Ok(Int(int::gcd(&a.0, &b.0))))
}

#[pyfunction]
pub fn pow(py: Python, base: Int, exponent: u64) -> Result<Int> {
    let bytes = base.0.bits().saturating_sub(1).saturating_mul(exponent) / 8;
    run(py, "the power", bytes, || Ok(Int(int::pow(&base.0, exponent)?)))
}

#[pyfunction]
pub fn pow_mod(py: Python, base: Int, exponent: Int, modulus: Int) -> Result<Int> {
    let bytes = base.bytes() + exponent.bytes() + 2 * modulus.bytes();
    run_long(py, "the power", bytes, || Ok(Int(int::pow_mod(&base.0, &exponent.0, &modulus.0)?)))
}

#[pyfunction]
pub fn factorial(py: Python, n: u64) -> Result<Int> {
    // n! is over (n/e)^n.
    let bytes = n.saturating_mul(n.max(4).ilog2() as u64 - 2) / 8;
    run(py, "the factorial", bytes, || Ok(Int(int::factorial(n)?)))
}

#[pyfunction]
pub fn to_string(py: Python<'_>, n: Int, base: u32) -> Result<Bound<'_, PyString>> {
    let bytes = n.bytes() + n.0.bits() / u64::from(base.max(2).next_power_of_two().ilog2());
    let digits = run(py, "the conversion", bytes, || Ok(int::to_string(&n.0, base)?))?;
    Ok(PyString::from_bytes(py, digits.as_bytes())?)
}

#[pyfunction]
pub fn parse(py: Python, text: &str, base: u32) -> Result<Int> {
    run(py, "the conversion", text.len() as u64, || Ok(Int(int::parse(text, base)?)))
}
