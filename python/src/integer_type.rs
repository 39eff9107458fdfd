//! The operators and methods of `Integer`.

#![allow(
    unsafe_op_in_unsafe_fn,
    reason = "the lint takes what PyO3 writes for ours when a macro stands around it"
)]

use cyclotome::dynamic::Integer;
use cyclotome::int;
use pyo3::basic::CompareOp;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyDict, PyInt, PyString, PyTuple, PyType};
use pyo3::{IntoPyObjectExt, intern};

use crate::failure::Result;
use crate::integers::{Base, digits, divided, parsed};
use crate::job::run;
use crate::number_theory::{as_power, test_prime};
use crate::numbers::{Object, Whole, is_plain, size, to_int, whole};
use crate::operators::{self, is_multiple, is_number};
use crate::slots::{Methods, Ours, integer_type};

/// The prime by which CPython hashes numbers.
const HASH_MODULUS: u64 = (1 << if cfg!(target_pointer_width = "64") { 61 } else { 31 }) - 1;

/// Writes `#[pymethods]` with both sides of each operator, since a macro cannot stand inside that block.
macro_rules! with_operators {
    ($($left:ident $right:ident $ours:ident $foreign:ident;)+ { $($methods:tt)* }) => {
        #[pymethods]
        impl Methods {
            $(
                fn $left<'py>(&self, other: &Object<'py>) -> Result<Object<'py>> {
                    self.binary(other, false, operators::$ours, |a, b| a.$foreign(b))
                }

                fn $right<'py>(&self, other: &Object<'py>) -> Result<Object<'py>> {
                    self.binary(other, true, operators::$ours, |a, b| a.$foreign(b))
                }
            )+
            $($methods)*
        }
    };
}

with_operators! {
    __add__ __radd__ add add;
    __sub__ __rsub__ sub sub;
    __mul__ __rmul__ mul mul;
    __truediv__ __rtruediv__ div div;
    __floordiv__ __rfloordiv__ floor_div floor_div;
    __mod__ __rmod__ rem rem;
    __divmod__ __rdivmod__ divmod divmod;
    __lshift__ __rlshift__ shl lshift;
    __rshift__ __rrshift__ shr rshift;
    __and__ __rand__ and bitand;
    __or__ __ror__ or bitor;
    __xor__ __rxor__ xor bitxor;
    {
        #[new]
        #[expect(clippy::new_ret_no_self, reason = "only `Ours` may make an object of the subtype")]
        #[pyo3(signature = (x = None, /, base = None), text_signature = "(x=0, /, base=None)")]
        fn new(#[pyo3(from_py_with = given)] x: Option<Object>, base: Option<Base>) -> Result<Ours> {
            let Some(x) = &x else { return Ok(Ours(Integer::ZERO)) };
            if base.is_none() && is_plain(x) {
                return x.extract::<Whole>()?.into_owned().map(Ours);
            }
            let is_text = x.is_instance_of::<PyString>() || x.is_instance_of::<PyBytes>();
            if base.is_some() || is_text || x.is_instance_of::<PyByteArray>() {
                // Digits alone are decimal, even after zeros; a letter may be that of a prefix.
                let usual = |text: &str| if text.contains(|c: char| c.is_ascii_alphabetic()) { 0 } else { 10 };
                return parsed(x, |text| base.map_or_else(|| usual(text), |base| base.0)).map(Ours);
            }
            x.py().get_type::<PyInt>().call1((x,))?.extract::<Whole>()?.into_owned().map(Ours)
        }

        fn __pow__<'py>(&self, other: &Object<'py>, modulus: &Object<'py>) -> Result<Object<'py>> {
            self.power(other, modulus, false)
        }

        fn __rpow__<'py>(&self, other: &Object<'py>, modulus: &Object<'py>) -> Result<Object<'py>> {
            self.power(other, modulus, true)
        }

        fn __richcmp__<'py>(&self, other: &Object<'py>, op: CompareOp) -> Result<Object<'py>> {
            let py = other.py();
            if let Some(other) = whole(other)? {
                return Ok(op.matches(self.0.cmp(&other)).into_bound_py_any(py)?);
            }
            if !is_number(other)? {
                return Ok(py.NotImplemented().into_bound(py));
            }
            Ok(to_int(py, &self.0)?.rich_compare(other, op)?)
        }

        fn __hash__(&self) -> isize {
            let residue = self.0.magnitude_mod(HASH_MODULUS) as isize;
            if self.0.is_negative() { -residue } else { residue }
        }

        fn __neg__(&self, py: Python) -> Result<Ours> { self.unary(py, Integer::neg) }
        fn __abs__(&self, py: Python) -> Result<Ours> { self.unary(py, Integer::abs) }
        fn __invert__(&self, py: Python) -> Result<Ours> { self.unary(py, Integer::not) }
        fn __bool__(&self) -> bool { !self.0.is_zero() }
        fn __int__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> { to_int(py, &self.0) }
        fn __index__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> { to_int(py, &self.0) }
        fn __float__(&self, py: Python) -> PyResult<f64> { to_int(py, &self.0)?.extract() }
        fn __pos__(this: Py<Self>) -> Py<Self> { this }
        fn __trunc__(this: Py<Self>) -> Py<Self> { this }
        fn __floor__(this: Py<Self>) -> Py<Self> { this }
        fn __ceil__(this: Py<Self>) -> Py<Self> { this }
        fn __copy__(this: Py<Self>) -> Py<Self> { this }
        fn __sizeof__(&self) -> u64 { (16 + size_of::<Self>()) as u64 + self.0.bytes() }

        #[pyo3(signature = (ndigits = None, /))]
        fn __round__<'py>(this: Bound<'py, Self>, ndigits: Option<Whole>) -> Result<Object<'py>> {
            let Some(places) = ndigits.filter(|places| places.is_negative()) else { return Ok(this.into_any()) };
            let rounded = divided(this.py(), &this.get().0, &places, Integer::rounded)?;
            Ok(Ours(rounded).into_pyobject(this.py())?)
        }

        fn __str__<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyString>> { digits(py, &self.0, 10) }

        fn __repr__(&self, py: Python) -> Result<String> {
            run(py, "the conversion", 3 * self.0.bytes(), || Ok(format!("Integer({})", self.0.abridged()?)))
        }

        #[pyo3(signature = (spec, /))]
        fn __format__<'py>(this: &Bound<'py, Self>, spec: &Bound<'py, PyString>) -> Result<Object<'py>> {
            // `int` may refuse to print more digits than these bits make.
            const SURELY_PRINTED_BITS: u64 = 2000;
            let py = this.py();
            let value = &this.get().0;
            Ok(if spec.is_empty()? {
                digits(py, value, 10)?.into_any()
            } else if value.bits() <= SURELY_PRINTED_BITS {
                to_int(py, value)?.call_method1(intern!(py, "__format__"), (spec,))?
            } else {
                py.import("cyclotome._printing")?.call_method1("format_integer", (this, spec))?
            })
        }

        fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyType>, (Object<'py>,))> {
            Ok((integer_type(py)?, (to_int(py, &self.0)?,)))
        }

        /// This lies between the priorities of numpy's scalars, which then leave an operator to us, and of its arrays.
        #[classattr]
        #[expect(non_upper_case_globals, reason = "numpy gave it the name")]
        const __array_priority__: f64 = -1.0;

        #[pyo3(signature = (dtype = None, copy = None))]
        fn __array__<'py>(
            &self,
            py: Python<'py>,
            dtype: Option<Object<'py>>,
            copy: Option<bool>,
        ) -> PyResult<Object<'py>> {
            crate::values::new_array(to_int(py, &self.0)?, dtype, copy)
        }

        /// gmpy2's functions take whatever has this.
        fn __mpz__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
            py.import("gmpy2")?.call_method1("mpz", (to_int(py, &self.0)?,))
        }

        /// It is an `int`, which is what `fractions` and `decimal` expect.
        #[getter]
        fn numerator<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> { to_int(py, &self.0) }
        #[getter]
        fn denominator(&self) -> u8 { 1 }
        #[getter]
        fn real(this: Py<Self>) -> Py<Self> { this }
        #[getter]
        fn imag(&self) -> Ours { Ours(Integer::ZERO) }
        /// Itself.
        fn conjugate(this: Py<Self>) -> Py<Self> { this }
        /// True.
        fn is_integer(&self) -> bool { true }
        /// The value as an `int`, and 1.
        fn as_integer_ratio<'py>(&self, py: Python<'py>) -> PyResult<(Object<'py>, u8)> {
            Ok((to_int(py, &self.0)?, 1))
        }
        /// The bits of the magnitude.
        fn bit_length(&self) -> u64 { self.0.bits() }
        /// The ones in the magnitude.
        fn bit_count(&self) -> u64 { self.0.count_ones() }

        /// `int.to_bytes`.
        #[pyo3(signature = (*args, **kwargs))]
        fn to_bytes<'py>(
            &self,
            args: &Bound<'py, PyTuple>,
            kwargs: Option<&Bound<'py, PyDict>>,
        ) -> PyResult<Object<'py>> {
            to_int(args.py(), &self.0)?.call_method(intern!(args.py(), "to_bytes"), args, kwargs)
        }

        /// `int.from_bytes`.
        #[staticmethod]
        #[pyo3(signature = (*args, **kwargs))]
        fn from_bytes(args: &Bound<PyTuple>, kwargs: Option<&Bound<PyDict>>) -> Result<Ours> {
            let py = args.py();
            let int = py.get_type::<PyInt>().call_method(intern!(py, "from_bytes"), args, kwargs)?;
            int.extract::<Whole>()?.into_owned().map(Ours)
        }

        /// The digits in a base from 2 to 36, with no prefix.
        #[pyo3(signature = (base = Base(10), /), text_signature = "($self, base=10, /)")]
        fn digits<'py>(&self, py: Python<'py>, base: Base) -> Result<Bound<'py, PyString>> {
            digits(py, &self.0, base.nonzero()?)
        }

        /// The exact number of digits in a base from 2 to 36.
        #[pyo3(signature = (base = Base(10), /), text_signature = "($self, base=10, /)")]
        fn num_digits(&self, py: Python, base: Base) -> Result<u64> {
            let base = base.nonzero()?;
            run(py, "the count", self.0.bytes(), || Ok(int::digit_count(&self.0, base)?))
        }

        /// Whether bit n of the two's complement is set.
        fn bit_test(&self, n: Whole) -> Result<bool> { Ok(self.0.bit(size("the index", n)? as u64)) }
        /// The number with bit n set.
        fn bit_set(&self, py: Python, n: Whole) -> Result<Ours> { self.with_bit(py, n, |_| true) }
        /// The number with bit n clear.
        fn bit_clear(&self, py: Python, n: Whole) -> Result<Ours> { self.with_bit(py, n, |_| false) }
        /// The number with bit n inverted.
        fn bit_flip(&self, py: Python, n: Whole) -> Result<Ours> { self.with_bit(py, n, |is_set| !is_set) }

        /// The index of the first clear bit from n on, or None.
        #[pyo3(signature = (n = None, /), text_signature = "($self, n=0, /)")]
        fn bit_scan0(&self, n: Option<Whole>) -> Result<Option<u64>> {
            Ok(self.0.next_bit(false, n.map_or(Ok(0), |n| size("the index", n))? as u64))
        }

        /// The index of the first set bit from n on, or None.
        #[pyo3(signature = (n = None, /), text_signature = "($self, n=0, /)")]
        fn bit_scan1(&self, n: Option<Whole>) -> Result<Option<u64>> {
            Ok(self.0.next_bit(true, n.map_or(Ok(0), |n| size("the index", n))? as u64))
        }

        /// Whether it is even.
        fn is_even(&self) -> bool { !self.0.bit(0) }
        /// Whether it is odd.
        fn is_odd(&self) -> bool { self.0.bit(0) }

        /// `cyclotome.is_prime`.
        fn is_prime(&self, py: Python) -> Result<bool> { test_prime(py, &self.0) }
        /// `cyclotome.is_power`.
        fn is_power(&self, py: Python) -> Result<bool> { Ok(as_power(py, &self.0)?.is_some()) }

        /// Whether it is the square of an integer.
        fn is_square(&self, py: Python) -> Result<bool> {
            run(py, "the root", 2 * self.0.bytes(), || Ok(self.0.is_square()?))
        }

        /// Whether it is a multiple of d.
        fn is_divisible(&self, py: Python, d: Whole) -> Result<bool> { is_multiple(py, &self.0, &d) }

        /// Whether it differs from y by a multiple of m.
        fn is_congruent(&self, py: Python, y: Whole, m: Whole) -> Result<bool> {
            is_multiple(py, &operators::sub(py, &self.0, &y)?.0, &m)
        }
    }
}

/// An argument that may be left out, but for which `None` is no default.
fn given<'py>(value: &Object<'py>) -> PyResult<Option<Object<'py>>> {
    Ok(Some(value.clone()))
}
