//! Arithmetic modulo one number that is prepared once.

use cyclotome::dynamic::Integer;
use cyclotome::int::{self, ResidueClass};
use pyo3::IntoPyObjectExt;
use pyo3::basic::CompareOp;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::failure::Result;
use crate::integers::is_small_power;
use crate::job::{run, run_if};
use crate::numbers::{Like, Object, Whole, whole};

/// The integers mod one number, prepared for a loop of your own. Called on an integer, it gives its `Residue`.
///
/// Mod 2^n ± 1 a product costs about half a plain one, and mod k·2^n ± c little more than one. Nothing here is
/// constant-time.
///
/// >>> s = Residues(2**4423 - 1)(4)
/// >>> for _ in range(4421):
/// ...     s = s * s - 2
/// >>> s == 0
/// True
#[pyclass(frozen, module = "cyclotome")]
pub struct Residues {
    ring: int::Residues,
    modulus: Integer,
    is_ours: bool,
}

/// One of the `Residues`. It has `+`, `-`, `*`, `/`, `**` and `==` with its like and with integers, and `int` gives
/// its member in [0, mod).
///
/// >>> x = Residues(101)(7)
/// >>> 1 / x, int(x**-2 * x), x == 108
/// (Residues(101)(29), 29, True)
#[pyclass(frozen, module = "cyclotome")]
pub struct Residue {
    class: ResidueClass,
    residues: Py<Residues>,
}

#[pymethods]
impl Residues {
    #[new]
    fn new(py: Python, r#mod: Whole) -> Result<Self> {
        let ring = run(py, "the modulus", 4 * r#mod.bytes(), || Ok(int::Residues::new(&*r#mod)?))?;
        Ok(Self { ring, is_ours: r#mod.is_ours(), modulus: r#mod.into_owned()? })
    }

    /// The modulus, in the type that it came in.
    #[getter]
    fn get_mod(&self, py: Python) -> Result<Like> {
        run(py, "the modulus", self.modulus.bytes(), || Ok(Like(self.modulus.abs()?, self.is_ours)))
    }

    #[pyo3(signature = (x, /))]
    fn __call__(this: Bound<Self>, x: Whole) -> Result<Residue> {
        let residues = this.get();
        let class = residues.run(this.py(), x.bytes(), || residues.ring.class(&*x))?;
        Ok(Residue { class, residues: this.unbind() })
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.modulus == other.modulus
    }

    fn __hash__(&self) -> u64 {
        self.modulus.magnitude_mod(u64::MAX >> 3)
    }

    fn __repr__(&self, py: Python) -> Result<String> {
        self.run(py, 0, || Ok(format!("Residues({})", self.modulus.abridged()?)))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Result<(Bound<'py, PyType>, (Like,))> {
        Ok((py.get_type::<Self>(), (self.get_mod(py)?,)))
    }
}

impl Residues {
    /// Runs about one product, on residues and on so many more bytes.
    fn run<T: Send>(
        &self,
        py: Python,
        bytes: u64,
        job: impl FnOnce() -> cyclotome::Result<T> + Send,
    ) -> Result<T> {
        run(py, "the residue", bytes + 2 * self.modulus.bytes(), || Ok(job()?))
    }
}

/// The other operand.
#[derive(Clone, Copy)]
enum Operand<'a> {
    Class(&'a ResidueClass),
    Integer(&'a Integer),
}

impl Operand<'_> {
    /// Its value, if it is a word whose negative is one too.
    fn word(self) -> Option<i64> {
        let Self::Integer(integer) = self else { return None };
        i64::try_from(integer.to_i128()?).ok().filter(|&word| word != i64::MIN)
    }

    /// Lends its class in the ring of `x` to `job`.
    fn with_class<T>(
        self,
        x: &mut ResidueClass,
        job: impl FnOnce(&mut ResidueClass, &ResidueClass) -> cyclotome::Result<T>,
    ) -> cyclotome::Result<T> {
        match self {
            Self::Class(class) => job(x, class),
            Self::Integer(integer) => job(x, &x.residues().class(integer)?),
        }
    }
}

impl Residue {
    fn sibling(&self, py: Python, class: ResidueClass) -> Self {
        Self { class, residues: self.residues.clone_ref(py) }
    }

    /// Gives `job` a copy of the class and the other operand, unless that is of no known type.
    fn binary<'py, T: Send, U: IntoPyObject<'py>>(
        &self,
        other: &Object<'py>,
        job: impl FnOnce(ResidueClass, Operand) -> cyclotome::Result<T> + Send,
        finish: impl FnOnce(T) -> U,
    ) -> Result<Object<'py>> {
        let py = other.py();
        let apply =
            |operand, bytes| self.residues.get().run(py, bytes, || job(self.class.try_clone()?, operand));
        let result = if let Ok(other) = other.cast::<Self>() {
            apply(Operand::Class(&other.get().class), 0)?
        } else if let Some(integer) = whole(other)? {
            apply(Operand::Integer(&integer), integer.bytes())?
        } else {
            return Ok(py.NotImplemented().into_bound(py));
        };
        Ok(finish(result).into_bound_py_any(py)?)
    }

    fn change<'py>(
        &self,
        other: &Object<'py>,
        job: impl FnOnce(&mut ResidueClass, Operand) -> cyclotome::Result<()> + Send,
    ) -> Result<Object<'py>> {
        self.binary(other, |mut x, y| job(&mut x, y).map(|()| x), |class| self.sibling(other.py(), class))
    }
}

fn subtract(x: &mut ResidueClass, y: Operand) -> cyclotome::Result<()> {
    match y.word() {
        Some(word) => x.add_word(-word),
        None => y.with_class(x, ResidueClass::subtract),
    }
}

fn inverse(x: &ResidueClass) -> cyclotome::Result<ResidueClass> {
    x.pow(&Integer::from(-1))
}

#[pymethods]
impl Residue {
    fn __add__<'py>(&self, other: &Object<'py>) -> Result<Object<'py>> {
        self.change(other, |x, y| match y.word() {
            Some(word) => x.add_word(word),
            None => y.with_class(x, ResidueClass::add),
        })
    }

    fn __radd__<'py>(&self, other: &Object<'py>) -> Result<Object<'py>> {
        self.__add__(other)
    }

    fn __sub__<'py>(&self, other: &Object<'py>) -> Result<Object<'py>> {
        self.change(other, subtract)
    }

    fn __rsub__<'py>(&self, other: &Object<'py>) -> Result<Object<'py>> {
        self.change(other, |x, y| subtract(x, y).and_then(|()| x.negate()))
    }

    fn __mul__<'py>(&self, other: &Object<'py>) -> Result<Object<'py>> {
        self.change(other, |x, y| match (y, y.word()) {
            (Operand::Class(class), _) if std::ptr::eq(class, &self.class) => x.square(),
            (_, Some(word @ 0..)) => x.multiply_word(word as u64),
            _ => y.with_class(x, ResidueClass::multiply),
        })
    }

    fn __rmul__<'py>(&self, other: &Object<'py>) -> Result<Object<'py>> {
        self.__mul__(other)
    }

    fn __truediv__<'py>(&self, other: &Object<'py>) -> Result<Object<'py>> {
        self.change(other, |x, y| y.with_class(x, |x, y| x.multiply(&inverse(y)?)))
    }

    fn __rtruediv__<'py>(&self, other: &Object<'py>) -> Result<Object<'py>> {
        self.change(other, |x, y| {
            *x = inverse(x)?;
            y.with_class(x, ResidueClass::multiply)
        })
    }

    fn __pow__(&self, py: Python, exponent: Whole, modulus: &Object) -> Result<Self> {
        if !modulus.is_none() {
            Err(PyTypeError::new_err("a residue has its own modulus"))?;
        }
        let modulus = &self.residues.get().modulus;
        let is_small = is_small_power(exponent.bits(), modulus);
        let power =
            run_if(py, is_small, "the power", 2 * modulus.bytes(), || Ok(self.class.pow(&*exponent)?))?;
        Ok(self.sibling(py, power))
    }

    fn __neg__<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        self.__rsub__(&0.into_bound_py_any(py)?)
    }

    fn __pos__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __richcmp__<'py>(&self, other: &Object<'py>, op: CompareOp) -> Result<Object<'py>> {
        let is_foreign =
            other.cast::<Self>().is_ok_and(|other| !other.get().residues.get().__eq__(self.residues.get()));
        if is_foreign || !matches!(op, CompareOp::Eq | CompareOp::Ne) {
            return Ok(other.py().NotImplemented().into_bound(other.py()));
        }
        let is_equal = |mut x, y: Operand| y.with_class(&mut x, |x, y| x.equals(y));
        self.binary(other, is_equal, |is_equal| is_equal == matches!(op, CompareOp::Eq))
    }

    fn __hash__(&self, py: Python) -> Result<isize> {
        Ok(self.value(py)?.into_pyobject(py)?.hash()?)
    }

    fn __bool__(&self, py: Python) -> Result<bool> {
        Ok(!self.value(py)?.0.is_zero())
    }

    fn __int__(&self, py: Python) -> Result<Like> {
        Ok(Like(self.value(py)?.0, false))
    }

    /// Its member in [0, mod), in the type of the modulus.
    #[getter]
    fn value(&self, py: Python) -> Result<Like> {
        let residues = self.residues.get();
        residues.run(py, 0, || Ok(Like(self.class.value()?, residues.is_ours)))
    }

    /// The ring that it belongs to.
    #[getter]
    fn residues(&self, py: Python) -> Py<Residues> {
        self.residues.clone_ref(py)
    }

    fn __repr__(&self, py: Python) -> Result<String> {
        let residues = self.residues.get();
        let value = residues.run(py, 0, || self.class.value::<Integer>()?.abridged())?;
        Ok(format!("{}({value})", residues.__repr__(py)?))
    }

    fn __reduce__(&self, py: Python) -> Result<(Py<Residues>, (Like,))> {
        Ok((self.residues(py), (self.value(py)?,)))
    }

    /// numpy then leaves every operator to us.
    #[classattr]
    fn __array_ufunc__() {}
}
