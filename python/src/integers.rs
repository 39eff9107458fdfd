//! Arithmetic on single integers. M(n), the cost of a product, is O(n log n).

use cyclotome::dynamic::Integer;
use cyclotome::int;
use pyo3::exceptions::{PyTypeError, PyValueError, PyZeroDivisionError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyInt, PyList, PyString, PyTuple};

use crate::failure::Result;
use crate::formulas::Formula;
use crate::job::{SMALL, run, run_if};
use crate::numbers::{Like, Whole, is_ours, size};
use crate::operand::read;

/// Below either, Python's own product is done before the operands could be converted.
const SHORT_BITS: u64 = 400;
const SHORT_WORK: u64 = 1500 * 1500;
/// A modular power of up to so many products of limbs is a small job.
const SMALL_POWER: u64 = 1 << 21;

/// Whether any of the arguments is an `Integer`.
pub fn any_ours<'a>(arguments: impl IntoIterator<Item = &'a Whole<'a>>) -> bool {
    arguments.into_iter().any(Whole::is_ours)
}

/// `a * b`. The same object twice is squared, which is faster.
///
/// >>> mul(10**30 + 1, -3)
/// -3000000000000000000000000000003
#[pyfunction]
pub fn mul<'py>(a: &Bound<'py, PyAny>, b: &Bound<'py, PyAny>) -> Result<Bound<'py, PyAny>> {
    let py = a.py();
    if a.is_exact_instance_of::<PyInt>() && b.is_exact_instance_of::<PyInt>() {
        let bits = |n: &Bound<PyAny>| n.call_method0(intern!(py, "bit_length"))?.extract::<u64>();
        let m = bits(a)?;
        if m < SHORT_BITS || bits(b)? < SHORT_BITS.max(SHORT_WORK / m) {
            return Ok(a.mul(b)?);
        }
    }
    let x: Whole = a.extract()?;
    let other: Option<Whole> = (!a.is(b)).then(|| b.extract()).transpose()?;
    let y = other.as_ref().unwrap_or(&x);
    Ok(Like(product(py, &x, y)?, any_ours([&x, y])).into_pyobject(py)?)
}

#[inline]
pub fn product(py: Python, a: &Integer, b: &Integer) -> Result<Integer> {
    run(py, "the product", a.bytes() + b.bytes(), || Ok(a.mul(b)?))
}

/// The integers of an iterable.
pub struct Several {
    pub integers: Vec<Integer>,
    pub bytes: u64,
    /// Whether any came as an `Integer`.
    pub is_ours: bool,
}

pub fn several(values: &Bound<PyAny>) -> Result<Several> {
    let list = match values.cast_exact::<PyList>() {
        Ok(list) => list.clone(),
        Err(_) => values.py().get_type::<PyList>().call1((values,))?.cast_into().map_err(PyErr::from)?,
    };
    let integers = read(&list, |value| value.extract::<Whole>()?.into_owned(), Integer::bytes)?;
    let bytes = integers.iter().map(|n| n.bytes().max(8)).sum();
    Ok(Several { integers, bytes, is_ours: list.iter().any(|value| is_ours(&value)) })
}

/// `math.prod`, by a balanced tree. O(M(n) log n).
///
/// >>> prod(range(1, 10, 2))
/// 945
#[pyfunction]
pub fn prod(factors: &Bound<PyAny>) -> Result<Like> {
    let Several { integers, bytes, is_ours } = several(factors)?;
    run(factors.py(), "the product", 2 * bytes, || Ok(Like(int::product(&integers)?, is_ours)))
}

/// `(a // b, a % b)`. O(M(n)).
///
/// >>> divmod(-7, 2)
/// (-4, 1)
#[pyfunction]
pub fn divmod(py: Python, a: Whole, b: Whole) -> Result<(Like, Like)> {
    let (quotient, remainder) = divided(py, &a, &b, Integer::div_mod_floor)?;
    let is_ours = any_ours([&a, &b]);
    Ok((Like(quotient, is_ours), Like(remainder, is_ours)))
}

#[inline]
pub fn divided<T: Send>(
    py: Python,
    a: &Integer,
    b: &Integer,
    divide: impl FnOnce(&Integer, &Integer) -> cyclotome::Result<T> + Send,
) -> Result<T> {
    run(py, "the division", 2 * a.bytes() + b.bytes(), || Ok(divide(a, b)?))
}

/// `math.isqrt`. O(M(n)).
///
/// >>> isqrt(2 * 10**20)
/// 14142135623
#[pyfunction]
pub fn isqrt(py: Python, a: Whole) -> Result<Like> {
    run(py, "the root", 2 * a.bytes(), || Ok(Like(int::sqrt(&*a)?, a.is_ours())))
}

/// The root of this degree, rounded towards zero. O(M(n)).
///
/// >>> iroot(-30, 3)
/// -3
#[pyfunction]
pub fn iroot(py: Python, a: Whole, degree: Whole) -> Result<Like> {
    run(py, "the root", 2 * a.bytes(), || Ok(Like(a.root(&degree)?, any_ours([&a, &degree]))))
}

/// `math.gcd`. O(M(n) log n).
///
/// >>> gcd(12, -18)
/// 6
#[pyfunction]
#[pyo3(signature = (*integers))]
pub fn gcd(integers: &Bound<PyTuple>) -> Result<Like> {
    folded(integers, "the gcd", &Integer::ZERO, |a, b| Ok(int::gcd(a, b)))
}

/// Combines the integers from the left. `neutral` stands in for any that is missing from the first pair.
pub fn folded(
    integers: &Bound<PyTuple>,
    what: &str,
    neutral: &Integer,
    combine: impl Fn(&Integer, &Integer) -> cyclotome::Result<Integer> + Sync,
) -> Result<Like> {
    let step = |a: &Integer, b: &Integer| {
        run(integers.py(), what, 2 * (a.bytes() + b.bytes()), || Ok(combine(a, b)?))
    };
    let mut rest = integers.iter_borrowed().map(Whole::extract);
    let first = rest.next().transpose()?;
    let second = rest.next().transpose()?;
    let pair = step(first.as_deref().unwrap_or(neutral), second.as_deref().unwrap_or(neutral))?;
    rest.try_fold(Like(pair, any_ours(first.iter().chain(&second))), |Like(so_far, is_ours), next| {
        let next = next?;
        Ok(Like(step(&so_far, &next)?, is_ours || next.is_ours()))
    })
}

/// Python's `pow`, but a negative exponent needs a modulus. Its time depends on the data: it is not for secrets.
///
/// >>> pow(-3, 5), pow(3, -1, 7), pow(2, 10, -7)
/// (-243, 5, -5)
#[pyfunction]
#[pyo3(signature = (a, e, r#mod = None))]
pub fn pow(py: Python, a: Whole, e: Whole, r#mod: Option<Whole>) -> Result<Like> {
    if r#mod.is_none() && a.is_zero() && e.is_negative() {
        Err(PyZeroDivisionError::new_err("0 cannot be raised to a negative power"))?;
    }
    Ok(Like(power(py, &a, &e, r#mod.as_deref())?, any_ours([&a, &e].into_iter().chain(&r#mod))))
}

pub fn power(py: Python, base: &Integer, exponent: &Integer, modulus: Option<&Integer>) -> Result<Integer> {
    let Some(modulus) = modulus else {
        let bytes = base.bits().saturating_sub(1).saturating_mul(exponent.to_u64().unwrap_or(0)) / 8;
        return run(py, "the power", bytes, || Ok(base.pow(exponent)?));
    };
    let bytes = base.bytes() + exponent.bytes() + 2 * modulus.bytes();
    let is_small = bytes < SMALL && is_small_power(exponent.bits(), modulus);
    run_if(py, is_small, "the power", bytes, || Ok(base.pow_mod(exponent, modulus)?))
}

/// Whether so many products mod a number are a small job.
pub fn is_small_power(products: u64, modulus: &Integer) -> bool {
    (modulus.bytes() / 8 + 2).saturating_pow(2).saturating_mul(products.max(1)) < SMALL_POWER
}

/// A term of a sequence. One that has few `bits` is built by `exact`, and any other is left to the formula, which
/// finds a residue without building it.
fn term(
    py: Python,
    formula: &str,
    arguments: &[&Whole],
    modulus: Option<&Whole>,
    bits: Option<u64>,
    exact: impl FnOnce() -> cyclotome::Result<Integer> + Send,
) -> Result<Like> {
    // Below this, to build the term and reduce it is no slower than to read the formula.
    const RESIDUE_BITS: u64 = 1 << 12;
    let is_ours = any_ours(arguments.iter().copied().chain(modulus));
    let value = match modulus {
        None if bits.is_some_and(|bits| bits < 8 * SMALL) => run(py, formula, 0, || Ok(exact()?)),
        Some(modulus) if bits.is_some_and(|bits| bits < RESIDUE_BITS) && **modulus > Integer::ZERO => {
            run(py, formula, modulus.bytes(), || Ok(exact()?.mod_floor(modulus)?))
        }
        _ => Formula::of_integers(py, formula, arguments, modulus),
    };
    Ok(Like(value?, is_ours))
}

/// `math.factorial`, or its residue, for which a large one is never built. O(M(n log n)), or O(M(√n)).
///
/// >>> factorial(20), factorial(10**9 + 6, mod=10**9 + 7)
/// (2432902008176640000, 1000000006)
#[pyfunction]
#[pyo3(signature = (n, r#mod = None))]
pub fn factorial(py: Python, n: Whole, r#mod: Option<Whole>) -> Result<Like> {
    if r#mod.is_none() {
        let is_ours = n.is_ours();
        let n = size("n", n)? as u64;
        // n! is over (n/e)^n.
        let bytes = n.saturating_mul(n.max(4).ilog2() as u64 - 2) / 8;
        return run(py, "the factorial", bytes, || Ok(Like(int::factorial(n)?, is_ours)));
    }
    let word = n.to_u64();
    let bits = word.and_then(|word| word.checked_mul(n.bits()));
    term(py, "n!", &[&n], r#mod.as_ref(), bits, || int::factorial(word.unwrap_or(0)))
}

/// `math.comb`, for integers of either sign; or its residue, for which a large one is never built.
///
/// >>> binomial(10, 3), binomial(-2, 3), binomial(10**18, 2, mod=1000)
/// (120, -4, 0)
#[pyfunction]
#[pyo3(signature = (n, k, r#mod = None))]
pub fn binomial(py: Python, n: Whole, k: Whole, r#mod: Option<Whole>) -> Result<Like> {
    let word = k.to_u64();
    // Each of k factors is at most |n| + k.
    let bits = word.and_then(|word| word.max(1).checked_mul(n.bits().max(k.bits()) + 1));
    term(py, "binomial(n, k)", &[&n, &k], r#mod.as_ref(), bits, || int::binomial(&*n, word.unwrap_or(0)))
}

/// The Fibonacci number F(n), with F(0) = 0; or its residue, in O(log n) products.
///
/// >>> fibonacci(10), fibonacci(10**18, mod=10**9 + 7)
/// (55, 209783453)
#[pyfunction]
#[pyo3(signature = (n, r#mod = None))]
pub fn fibonacci(py: Python, n: Whole, r#mod: Option<Whole>) -> Result<Like> {
    let Some(modulus) = r#mod else {
        return term(py, "fib(n)", &[&n], None, n.to_u64(), || int::fibonacci(n.to_u64().unwrap_or(0)));
    };
    let is_small = is_small_power(n.bits(), &modulus);
    let residue =
        run_if(py, is_small, "the term", 2 * modulus.bytes(), || Ok(int::fibonacci_mod(&*n, &*modulus)?))?;
    Ok(Like(residue, any_ours([&n, &modulus])))
}

/// The digits in a base from 2 to 36, with no prefix and no limit on their number. O(M(n) log n).
///
/// >>> to_string(-255, 16)
/// '-ff'
#[pyfunction]
#[pyo3(signature = (n, base = Base(10)), text_signature = "(n, base=10)")]
pub fn to_string<'py>(py: Python<'py>, n: Whole, base: Base) -> Result<Bound<'py, PyString>> {
    digits(py, &n, base.nonzero()?)
}

pub fn digits<'py>(py: Python<'py>, n: &Integer, base: u32) -> Result<Bound<'py, PyString>> {
    let bytes = n.bytes() + n.bits() / u64::from(base.next_power_of_two().ilog2());
    let digits = run(py, "the conversion", bytes, || Ok(int::to_string(n, base)?))?;
    Ok(PyString::from_bytes(py, digits.as_bytes())?)
}

/// `int(text, base)` for ASCII digits, with no limit on their number. O(M(n) log n).
///
/// >>> parse(" -1_000\n"), parse("ff", 16), parse("0b101", 0)
/// (-1000, 255, 5)
#[pyfunction]
#[pyo3(signature = (text, base = Base(10)), text_signature = "(text, base=10)")]
pub fn parse(text: &Bound<PyAny>, base: Base) -> Result<Like> {
    Ok(Like(parsed(text, |_| base.0)?, false))
}

/// The number in a `str` or in `bytes`, in the base that suits its text.
pub fn parsed(text: &Bound<PyAny>, base: impl FnOnce(&str) -> u32) -> Result<Integer> {
    let py = text.py();
    if text.is_instance_of::<PyBytes>() || text.is_instance_of::<PyByteArray>() {
        return parsed(PyString::from_encoded_object(text, Some(c"ascii"), None)?.as_any(), base);
    }
    let Ok(text) = text.cast::<PyString>() else {
        let message = format!("the text must be str or bytes, not {}", text.get_type().name()?);
        return Err(PyTypeError::new_err(message).into());
    };
    let text = text.to_str()?;
    let base = base(text);
    run(py, "the conversion", text.len() as u64, || Ok(Integer::parse(text, base)?))
}

/// From 2 to 36, or 0 for the base that a prefix names.
#[derive(Clone, Copy)]
pub struct Base(pub u32);

const BASES: &str = "the base must be from 2 to 36";

impl FromPyObject<'_, '_> for Base {
    type Error = PyErr;

    fn extract(value: Borrowed<PyAny>) -> PyResult<Self> {
        match value.extract::<Whole>()?.to_u64() {
            Some(base @ (0 | 2..=36)) => Ok(Self(base as u32)),
            _ => Err(PyValueError::new_err(BASES)),
        }
    }
}

impl Base {
    pub fn nonzero(self) -> PyResult<u32> {
        if self.0 == 0 { Err(PyValueError::new_err(BASES)) } else { Ok(self.0) }
    }
}
