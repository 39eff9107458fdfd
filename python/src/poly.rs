//! How a `Poly` or a `Series` is made, and what only one of them can do.

use cyclotome::dynamic::{self, Numbers};
use cyclotome::{BigInt, Ratio};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::failure::Result;
use crate::formulas::Formula;
use crate::numbers::{Int, Object, Whole, is_ours, size};
use crate::operand::terms;
use crate::terms::{Either, Poly, Series, Terms, grow, modulus_of, scalar};
use crate::values::List;

/// The terms of a formula that a series has by default.
const USUAL_TERMS: usize = 10;

/// What the numbers take as residues, or as they are.
fn bytes_mod(numbers: &Numbers, modulus: Option<&Int>) -> u64 {
    numbers.bytes().max(modulus.map_or(0, Int::bytes).saturating_mul(numbers.len() as u64 + 1))
}

/// The series or polynomial that some coefficients give, and their number.
fn made(coefficients: &Object, modulus: Option<Int>) -> Result<(dynamic::Series, usize)> {
    let py = coefficients.py();
    let new = |numbers| dynamic::Poly::new(numbers, modulus.as_ref().map(|modulus| &modulus.0));
    if let Ok(other) = coefficients.cast::<Terms>() {
        let other = other.get();
        // A sum with zero brings it into the ring, and refuses a second modulus.
        let job = || other.0.add(&new(Numbers::Signed(Vec::new()))?.into());
        return Ok((grow(py, other.bytes(), other.poly().len(), job)?, other.__len__()));
    }
    let numbers = terms("the coefficients", coefficients)?;
    let len = numbers.len();
    Ok((grow(py, bytes_mod(&numbers, modulus.as_ref()), 4, || new(numbers))?.into(), len))
}

fn base<'a, T: pyo3::PyClass<BaseType = Terms>>(this: &'a Bound<T>) -> &'a Terms {
    this.as_super().get()
}

/// The other operand of a method, which is a polynomial or a number.
fn polynomial(this: &Terms, other: &Object) -> Result<Terms> {
    let operand = this.operand(other)?.filter(|operand| operand.0.precision().is_none());
    operand.ok_or_else(|| PyTypeError::new_err("the operand must be a Poly or an exact number").into())
}

/// A job of Euclid's kind, whose coefficients may grow at each step.
fn euclid<T: Send>(
    py: Python,
    [f, g]: [&Terms; 2],
    job: impl FnOnce(&dynamic::Poly, &dynamic::Poly) -> cyclotome::Result<T> + Send,
) -> Result<T> {
    f.run_with(py, g, f.spread(g), || job(f.poly(), g.poly()))
}

fn divided<'py, T: IntoPyObject<'py>>(
    this: &Bound<'py, Poly>,
    other: &Object<'py>,
    is_reflected: bool,
    choose: impl FnOnce(Either, Either) -> T,
) -> Result<Object<'py>> {
    base(this).binary(other, is_reflected, |f, g| {
        if f.0.precision().or(g.0.precision()).is_some() {
            return Ok(None);
        }
        let (quotient, remainder) = euclid(this.py(), [f, g], dynamic::Poly::div_rem)?;
        Ok(Some(choose(quotient.into(), remainder.into())))
    })
}

fn composed(py: Python, f: &Terms, g: &Terms) -> Result<Either> {
    let growth = f.__len__().max(2).saturating_mul(g.__len__().max(2));
    grow(py, f.bytes() + g.bytes(), growth, || f.0.compose(&g.0).map(Either))
}

#[pymethods]
impl Poly {
    #[new]
    #[pyo3(signature = (coefficients, r#mod = None))]
    fn new(coefficients: &Object, r#mod: Option<Int>) -> Result<PyClassInitializer<Self>> {
        if coefficients.is_instance_of::<PyString>() {
            let module = coefficients.py().import("cyclotome._formulas")?;
            let modulus = r#mod.as_ref().map(|modulus| Int(modulus.0.clone()));
            return Self::new(&module.call_method1("dense", (coefficients, modulus))?, r#mod);
        }
        let poly = made(coefficients, r#mod)?.0.polynomial().clone();
        Ok(PyClassInitializer::from(Terms(poly.into())).add_subclass(Self))
    }

    /// The polynomial of least degree with these values at these points. O(M(n) log n).
    ///
    /// >>> Poly.interpolate([0, 1, 2], [1, 2, 5])
    /// Poly([1, 0, 1])
    #[staticmethod]
    #[pyo3(signature = (points, values, r#mod = None))]
    fn interpolate(py: Python, points: &Object, values: &Object, r#mod: Option<Int>) -> Result<Either> {
        let points = terms("the points", points)?;
        let values = terms("the values", values)?;
        let bytes = bytes_mod(&points, r#mod.as_ref()) + values.bytes();
        let modulus = r#mod.as_ref().map(|modulus| &modulus.0);
        grow(py, bytes, 4 * points.len(), || {
            dynamic::Poly::interpolate(points, values, modulus).map(Either::from)
        })
    }

    /// The highest power that occurs, and -1 for zero.
    #[getter]
    fn degree(this: &Bound<Self>) -> isize {
        base(this).__len__() as isize - 1
    }

    #[pyo3(signature = (x, /))]
    fn __call__<'py>(this: &Bound<'py, Self>, x: &Object<'py>) -> Result<Object<'py>> {
        let py = x.py();
        let f = base(this);
        if let Ok(inner) = x.cast::<Terms>() {
            return Ok(composed(py, f, inner.get())?.into_pyobject(py)?);
        }
        let evaluate = |points: Numbers| {
            let growth = f.__len__().max(points.len());
            grow(py, f.bytes() + points.bytes(), growth, || f.poly().evaluate(points)?.simplified().map(List))
        };
        match scalar(x)? {
            Some(point) => evaluate(point)?.first(py, is_ours(x)),
            None => Ok(evaluate(terms("the points", x)?)?.into_pyobject(py)?.into_any()),
        }
    }

    fn __floordiv__<'py>(this: &Bound<'py, Self>, other: &Object<'py>) -> Result<Object<'py>> {
        divided(this, other, false, |quotient, _| quotient)
    }

    fn __rfloordiv__<'py>(this: &Bound<'py, Self>, other: &Object<'py>) -> Result<Object<'py>> {
        divided(this, other, true, |quotient, _| quotient)
    }

    fn __mod__<'py>(this: &Bound<'py, Self>, other: &Object<'py>) -> Result<Object<'py>> {
        divided(this, other, false, |_, remainder| remainder)
    }

    fn __rmod__<'py>(this: &Bound<'py, Self>, other: &Object<'py>) -> Result<Object<'py>> {
        divided(this, other, true, |_, remainder| remainder)
    }

    fn __divmod__<'py>(this: &Bound<'py, Self>, other: &Object<'py>) -> Result<Object<'py>> {
        divided(this, other, false, |quotient, remainder| (quotient, remainder))
    }

    fn __rdivmod__<'py>(this: &Bound<'py, Self>, other: &Object<'py>) -> Result<Object<'py>> {
        divided(this, other, true, |quotient, remainder| (quotient, remainder))
    }

    /// The greatest common divisor: over the integers if all coefficients are whole, and else monic.
    ///
    /// >>> Poly([-2, 0, 2]).gcd(Poly([4, 4]))
    /// Poly([2, 2])
    fn gcd(this: &Bound<Self>, other: &Object) -> Result<Either> {
        let f = base(this);
        euclid(this.py(), [f, &polynomial(f, other)?], dynamic::Poly::gcd).map(Either::from)
    }

    /// The monic gcd d, and the s and t of least degree with d = s·self + t·other. O(M(n) log n) mod a prime.
    ///
    /// With `degree`, Euclid's algorithm stops at the first remainder of a lower degree, which stands for d; t is
    /// then monic.
    ///
    /// >>> Poly([1, 0, 1], mod=7).gcdext(Poly([1, 1], mod=7))
    /// (Poly([1], mod=7), Poly([4], mod=7), Poly([4, 3], mod=7))
    #[pyo3(signature = (other, degree = None))]
    fn gcdext(this: &Bound<Self>, other: &Object, degree: Option<Whole>) -> Result<(Either, Either, Either)> {
        let f = base(this);
        let degree = degree.map(|degree| size("the degree", degree)).transpose()?;
        let results = euclid(this.py(), [f, &polynomial(f, other)?], |f, g| f.extended_gcd(g, degree))?;
        Ok(results.map(Either::from).into())
    }
}

#[pymethods]
impl Series {
    #[new]
    #[pyo3(signature = (coefficients, terms = None, r#mod = None, *, r#let = None))]
    fn new(
        coefficients: &Object,
        terms: Option<Whole>,
        r#mod: Option<Whole>,
        r#let: Option<&Object>,
    ) -> Result<PyClassInitializer<Self>> {
        let py = coefficients.py();
        let terms = terms.map(|terms| size("terms", terms)).transpose()?;
        let series = if let Ok(text) = coefficients.cast::<PyString>() {
            Formula::new(text, r#mod, r#let, false)?.power_series(py, terms.unwrap_or(USUAL_TERMS))?
        } else if r#let.is_some() {
            return Err(PyTypeError::new_err("let needs a formula").into());
        } else {
            let (series, len) = made(coefficients, r#mod.map(|modulus| modulus.big().map(Int)).transpose()?)?;
            grow(py, series.polynomial().bytes(), 1, || series.truncated(terms.unwrap_or(len)))?
        };
        Ok(PyClassInitializer::from(Terms(series)).add_subclass(Self))
    }

    #[pyo3(signature = (inner, /))]
    fn __call__(this: &Bound<Self>, inner: &Bound<Terms>) -> Result<Either> {
        composed(this.py(), base(this), inner.get())
    }

    /// The exponential of a series that starts with 0. Mod m, each number below the precision must be a unit.
    fn exp(this: &Bound<Self>) -> Result<Either> {
        base(this).apply(this.py(), dynamic::Series::exp)
    }

    /// The logarithm of a series that starts with 1. Mod m, each number below the precision must be a unit.
    fn log(this: &Bound<Self>) -> Result<Either> {
        base(this).apply(this.py(), dynamic::Series::log)
    }

    /// The square root. Over the rationals its first term is positive.
    fn sqrt(this: &Bound<Self>) -> Result<Either> {
        base(this).apply(this.py(), |f| f.pow(&Ratio::new_raw(BigInt::from(1), BigInt::from(2))))
    }

    /// The inverse under composition of a series that starts at x.
    fn revert(this: &Bound<Self>) -> Result<Either> {
        base(this).apply(this.py(), dynamic::Series::revert)
    }

    /// The Padé approximant: p and q of at most these degrees, with q(0) = 1, whose quotient has the same first
    /// m + n + 1 terms.
    ///
    /// >>> Series("exp(2x)").pade(1, 1)
    /// (Poly([1, 1]), Poly([1, -1]))
    fn pade(this: &Bound<Self>, m: Whole, n: Whole) -> Result<(Either, Either)> {
        let f = base(this);
        let m = size("the degree", m)?;
        let n = size("the degree", n)?;
        let (p, q) = grow(this.py(), f.bytes(), (m + n).saturating_mul(4), || f.0.pade(m, n))?;
        Ok((p.into(), q.into()))
    }
}

/// The c₁ to c_d of a shortest recurrence a(n) = c₁·a(n - 1) + … + c_d·a(n - d) that fits, exactly or mod a prime.
///
/// It is the only one if there are at least twice as many terms. A `Series` brings its modulus along.
/// O(M(n) log n) mod a prime.
///
/// >>> berlekamp_massey([0, 1, 2, 5, 12, 29])
/// [2, 1]
#[pyfunction]
#[pyo3(signature = (terms, r#mod = None))]
pub fn berlekamp_massey(terms: &Object, r#mod: Option<Int>) -> Result<List> {
    let r#mod = r#mod.or_else(|| modulus_of(terms));
    let numbers = crate::operand::terms("the terms", terms)?;
    let modulus = r#mod.as_ref().map(|modulus| &modulus.0);
    grow(terms.py(), bytes_mod(&numbers, r#mod.as_ref()), 4 * numbers.len(), || {
        dynamic::berlekamp_massey(numbers, modulus)?.simplified().map(List)
    })
}
