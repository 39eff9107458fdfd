//! How an operator of `Integer` finds its operands and runs. Whatever gives a float, or has another kind of number in
//! it, is left to `int`.

use cyclotome::dynamic::Integer;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyFloat;

use crate::failure::Result;
use crate::integers::{divided, power, product};
use crate::job::run_pass;
use crate::numbers::{Object, Whole, is_a, size, to_int, whole};
use crate::slots::{Methods, Ours};

type Operator<'py, T> = fn(Python<'py>, &Integer, &Integer) -> Result<T>;
type Foreign = for<'py> fn(&Object<'py>, &Object<'py>) -> PyResult<Object<'py>>;

impl Methods {
    /// Applies `ours` to two integers, or `foreign` to an `int` and any other number.
    pub fn binary<'py, T: IntoPyObject<'py>>(
        &self,
        other: &Object<'py>,
        is_reflected: bool,
        ours: Operator<'py, T>,
        foreign: Foreign,
    ) -> Result<Object<'py>> {
        let py = other.py();
        let Some(operand) = whole(other)? else { return self.foreign(other, is_reflected, foreign) };
        let [a, b] = if is_reflected { [&operand, &self.0] } else { [&self.0, &operand] };
        Ok(ours(py, a, b)?.into_bound_py_any(py)?)
    }

    fn foreign<'py>(&self, other: &Object<'py>, is_reflected: bool, apply: Foreign) -> Result<Object<'py>> {
        let py = other.py();
        if !is_number(other)? {
            return Ok(py.NotImplemented().into_bound(py));
        }
        let plain = to_int(py, &self.0)?;
        Ok(if is_reflected { apply(other, &plain) } else { apply(&plain, other) }?)
    }

    pub fn power<'py>(
        &self,
        other: &Object<'py>,
        modulus: &Object<'py>,
        is_reflected: bool,
    ) -> Result<Object<'py>> {
        let py = other.py();
        if modulus.is_none() {
            return self.binary(other, is_reflected, raise, raise_foreign);
        }
        let (Some(other), Some(modulus)) = (whole(other)?, whole(modulus)?) else {
            return Ok(py.NotImplemented().into_bound(py));
        };
        let [base, exponent] = if is_reflected { [&other, &self.0] } else { [&self.0, &other] };
        Ok(Ours(power(py, base, exponent, Some(&modulus))?).into_bound_py_any(py)?)
    }

    pub fn unary(
        &self,
        py: Python,
        apply: impl FnOnce(&Integer) -> cyclotome::Result<Integer> + Send,
    ) -> Result<Ours> {
        run_pass(py, "the result", self.0.bytes(), || Ok(Ours(apply(&self.0)?)))
    }

    /// The number with one bit made `value`.
    pub fn with_bit(&self, py: Python, n: Whole, value: impl FnOnce(bool) -> bool) -> Result<Ours> {
        let index = size("the index", n)?;
        let is_set = self.0.bit(index as u64);
        let change = i128::from(value(is_set)) - i128::from(is_set);
        add(py, &self.0, &shl(py, &change.into(), &(index as i128).into())?.0)
    }
}

macro_rules! passes {
    ($($name:ident: |$a:ident, $b:ident| $bytes:expr;)+) => {$(
        pub fn $name(py: Python, $a: &Integer, $b: &Integer) -> Result<Ours> {
            run_pass(py, "the result", $bytes, || Ok(Ours($a.$name($b)?)))
        }
    )+};
}
passes! {
    add: |a, b| a.bytes().max(b.bytes());
    sub: |a, b| a.bytes().max(b.bytes());
    or: |a, b| 2 * a.bytes().max(b.bytes());
    xor: |a, b| 2 * a.bytes().max(b.bytes());
    and: |a, b| 2 * mask_bytes(a).min(mask_bytes(b)).min(a.bytes().max(b.bytes()));
    shl: |a, b| if a.is_zero() { 0 } else { a.bytes() + b.to_u64().unwrap_or(0) / 8 };
    shr: |a, b| a.bytes().saturating_sub(b.to_u64().unwrap_or(u64::MAX) / 8);
}

/// The most bytes that `&` with this leaves.
fn mask_bytes(mask: &Integer) -> u64 {
    if mask.is_negative() { u64::MAX } else { mask.bytes() }
}

pub fn mul(py: Python, a: &Integer, b: &Integer) -> Result<Ours> {
    product(py, a, b).map(Ours)
}

pub fn floor_div(py: Python, a: &Integer, b: &Integer) -> Result<Ours> {
    divided(py, a, b, Integer::div_floor).map(Ours)
}

pub fn rem(py: Python, a: &Integer, b: &Integer) -> Result<Ours> {
    divided(py, a, b, Integer::mod_floor).map(Ours)
}

pub fn divmod(py: Python, a: &Integer, b: &Integer) -> Result<(Ours, Ours)> {
    divided(py, a, b, Integer::div_mod_floor).map(|(q, r)| (Ours(q), Ours(r)))
}

/// The quotient has 53 bits, so `int` finds it in linear time.
pub fn div<'py>(py: Python<'py>, a: &Integer, b: &Integer) -> Result<Object<'py>> {
    Ok(to_int(py, a)?.div(to_int(py, b)?)?)
}

fn raise<'py>(py: Python<'py>, base: &Integer, exponent: &Integer) -> Result<Object<'py>> {
    if exponent.is_negative() {
        return Ok(raise_foreign(&to_int(py, base)?, &to_int(py, exponent)?)?);
    }
    Ok(Ours(power(py, base, exponent, None)?).into_bound_py_any(py)?)
}

fn raise_foreign<'py>(base: &Object<'py>, exponent: &Object<'py>) -> PyResult<Object<'py>> {
    base.pow(exponent, base.py().None())
}

pub fn is_multiple(py: Python, a: &Integer, divisor: &Integer) -> Result<bool> {
    Ok(if divisor.is_zero() { a.is_zero() } else { rem(py, a, divisor)?.0.is_zero() })
}

pub fn is_number(value: &Object) -> PyResult<bool> {
    Ok(value.is_instance_of::<PyFloat>() || is_a(value, "Number")?)
}
