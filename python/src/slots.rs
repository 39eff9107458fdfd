//! The type `Integer`, whose operators on short operands go straight from CPython to the library.
//!
//! PyO3's way into a method and out to a new object takes longer than all of an operation on words. So PyO3 makes only
//! the base of this type, which has every method, and the slots here hand to that base whatever is not short or fails.
//! All the `unsafe` code of the package is here.

#![allow(unsafe_code, reason = "CPython calls a slot with raw pointers")]

use std::ffi::{c_int, c_ulong, c_void};
use std::panic::catch_unwind;
use std::ptr::{self, null_mut};
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use cyclotome::dynamic::Integer;
use cyclotome::memory::CushionedAllocator;
use pyo3::basic::CompareOp;
use pyo3::exceptions::PySystemError;
use pyo3::ffi::{self, PyObject, PyTypeObject};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyType};

/// The most bits in an operand, a shift or a power that is short.
const SHORT_BITS: u64 = 1 << 14;

/// An integer of any size that stays in the library's form, so that no operator converts it.
///
/// It takes what `int` does, and text with a prefix such as `0x` too. It has the operators, methods and conventions
/// of `int`, and the methods of gmpy2's `mpz`. Text has no limit on its length, and `repr` shortens a huge value.
///
/// >>> Integer(2) ** 127 - 1, Integer("ff", 16) // -2, Integer(7) / 2
/// (Integer(170141183460469231731687303715884105727), Integer(-128), 3.5)
/// >>> Integer(2) ** 521 - 1
/// Integer(68647976601306097149...12574028291115057151 (157 digits))
#[pyclass(frozen, subclass, name = "Integer", module = "cyclotome._native")]
pub struct Methods(pub Integer);

/// An object of the type, and of its base: [`integer_type`] checks that.
#[repr(C)]
struct Instance {
    head: PyObject,
    value: Integer,
}

/// Both are set before any instance exists, and are never freed.
static TYPE: AtomicPtr<PyTypeObject> = AtomicPtr::new(null_mut());
static BASE: AtomicPtr<PyTypeObject> = AtomicPtr::new(null_mut());

/// The type, which the first call makes. That call is the module's own, as it starts.
pub fn integer_type(py: Python<'_>) -> PyResult<Bound<'_, PyType>> {
    if TYPE.load(Relaxed).is_null() {
        let sample = Bound::new(py, Methods(Integer::ZERO))?;
        let offset = ptr::from_ref(&sample.get().0).addr() - sample.as_ptr().addr();
        let base = py.get_type::<Methods>();
        let size: usize = base.getattr("__basicsize__")?.extract()?;
        if offset != std::mem::offset_of!(Instance, value) || size != size_of::<Instance>() {
            return Err(PySystemError::new_err("PyO3 keeps more than the value in an Integer"));
        }
        BASE.store(base.as_type_ptr(), Relaxed);
        TYPE.store(subtype(&base)?.into_ptr().cast(), Relaxed);
    }
    // SAFETY: it is a type, of which the static holds a reference.
    Ok(unsafe { PyType::from_borrowed_type_ptr(py, TYPE.load(Relaxed)) })
}

fn subtype<'py>(base: &Bound<'py, PyType>) -> PyResult<Bound<'py, PyAny>> {
    macro_rules! slots {
        ($($binary:ident)+; $($other:ident: $pointer:expr),+) => {[
            $(ffi::PyType_Slot { slot: ffi::$binary, pfunc: binary::<{ ffi::$binary }> as *mut c_void },)+
            $(ffi::PyType_Slot { slot: ffi::$other, pfunc: $pointer as *mut c_void },)+
            ffi::PyType_Slot::default(),
        ]};
    }
    let mut slots = slots!(
        Py_nb_add Py_nb_subtract Py_nb_multiply Py_nb_floor_divide Py_nb_remainder Py_nb_lshift Py_nb_rshift
        Py_nb_and Py_nb_or Py_nb_xor;
        Py_nb_divmod: divmod, Py_nb_power: power, Py_nb_negative: negative, Py_tp_new: new, Py_tp_dealloc: dealloc,
        Py_tp_richcompare: compare, Py_tp_traverse: traverse, Py_tp_free: ffi::PyObject_Free, Py_tp_base: base.as_ptr(),
        Py_tp_hash: inherited(ffi::Py_tp_hash), Py_tp_doc: inherited(ffi::Py_tp_doc)
    );
    let mut spec = ffi::PyType_Spec {
        name: c"cyclotome.Integer".as_ptr(),
        basicsize: size_of::<Instance>() as c_int,
        itemsize: 0,
        flags: ffi::Py_TPFLAGS_DEFAULT as _,
        slots: slots.as_mut_ptr(),
    };
    // SAFETY: each function has the signature of its slot, the list ends with a zero, and the name is static.
    let class = unsafe { Bound::from_owned_ptr_or_err(base.py(), ffi::PyType_FromSpec(&raw mut spec)) }?;
    if class.getattr("__flags__")?.extract::<c_ulong>()? & ffi::Py_TPFLAGS_HAVE_GC != 0 {
        return Err(PySystemError::new_err("the garbage collector would track an Integer"));
    }
    class.setattr("__doc__", base.getattr("__doc__")?)?;
    Ok(class)
}

fn inherited(slot: c_int) -> *mut c_void {
    // SAFETY: the base is a live type, and this only reads one of its fields.
    unsafe { ffi::PyType_GetSlot(BASE.load(Relaxed), slot) }
}

/// The value, if the object is an `Integer`.
#[inline(always)]
pub fn value_of<'a>(object: Borrowed<'a, '_, PyAny>) -> Option<&'a Integer> {
    // SAFETY: an object of this type is an `Instance`. It lives for 'a, and its value never changes.
    (object.get_type_ptr() == TYPE.load(Relaxed))
        .then(|| unsafe { &(*object.as_ptr().cast::<Instance>()).value })
}

/// The sign and the magnitude of an `int` that fits an `i64`. Any other object costs no exception.
#[inline(always)]
pub fn int_word(object: Borrowed<PyAny>) -> Option<(bool, u64)> {
    let mut overflow = 0;
    // SAFETY: the object is alive, and for an `int` the conversion raises nothing.
    let word = unsafe {
        (ffi::PyLong_CheckExact(object.as_ptr()) != 0)
            .then(|| ffi::PyLong_AsLongLongAndOverflow(object.as_ptr(), &raw mut overflow))?
    };
    (overflow == 0).then_some((word < 0, word.unsigned_abs()))
}

/// A result that is an `Integer`.
pub struct Ours(pub Integer);

impl<'py> IntoPyObject<'py> for Ours {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    #[inline(always)]
    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        // SAFETY: the result is a new reference, or null with an exception set.
        unsafe { Bound::from_owned_ptr_or_err(py, instance(py, self.0)) }
    }
}

/// A new reference, or null with an exception set.
#[inline(always)]
fn instance(_: Python, value: Integer) -> *mut PyObject {
    // SAFETY: the GIL is held. The block has the size and the alignment of an `Instance`, and both its fields are set.
    unsafe {
        let block = ffi::PyObject_Malloc(size_of::<Instance>()).cast::<Instance>();
        if block.is_null() {
            return ffi::PyErr_NoMemory();
        }
        (&raw mut (*block).value).write(value);
        ffi::PyObject_Init(block.cast(), TYPE.load(Relaxed))
    }
}

/// A type that has its own does not inherit the base's place in the garbage collector, which an integer does not need.
extern "C" fn traverse(_: *mut PyObject, _: ffi::visitproc, _: *mut c_void) -> c_int {
    0
}

unsafe extern "C" fn dealloc(object: *mut PyObject) {
    // SAFETY: CPython passes an `Instance` that nothing refers to. Only `instance` makes those, so its block is from
    // `PyObject_Malloc`, and it holds a reference to its type.
    unsafe {
        (&raw mut (*object.cast::<Instance>()).value).drop_in_place();
        ffi::PyObject_Free(object.cast());
        ffi::Py_DECREF(TYPE.load(Relaxed).cast());
    }
}

/// The result of `job` on two operands, unless one is not short or the job fails. The base then runs it again, and
/// raises the error or the panic.
///
/// # Safety
///
/// The GIL must be held, and both operands alive.
#[inline(always)]
unsafe fn on_short<T>(
    operands: [*mut PyObject; 2],
    job: impl Fn(&Integer, &Integer) -> Option<T> + std::panic::RefUnwindSafe,
    finish: impl Fn(Python, T) -> *mut PyObject,
) -> Option<*mut PyObject> {
    // SAFETY: the caller promises both.
    let (py, [a, b]) = unsafe {
        let py = Python::assume_attached();
        (py, operands.map(|operand| Borrowed::from_ptr(py, operand)))
    };
    if !CushionedAllocator::is_ready() {
        return None;
    }
    let word = |object| value_of(object).map_or_else(|| int_word(object), Integer::to_word);
    let words = [word(a), word(b)];
    if let [Some(a), Some(b)] = words {
        // Built here from words, the operands show the compiler that no long path is taken, and stay in registers.
        let result = catch_unwind(|| job(&Integer::from_word(a), &Integer::from_word(b))).ok()??;
        return Some(finish(py, result));
    }
    let [x, y] = words.map(|word| word.map(Integer::from_word));
    let is_short = |value: &&Integer| value.bytes() <= SHORT_BITS / 8;
    let x = x.as_ref().or_else(|| value_of(a)).filter(is_short)?;
    let y = y.as_ref().or_else(|| value_of(b)).filter(is_short)?;
    Some(finish(py, catch_unwind(|| job(x, y)).ok()??))
}

/// # Safety
///
/// That of a call of this slot, which the base must have, with two operands.
unsafe fn pass_on(slot: c_int, a: *mut PyObject, b: *mut PyObject) -> *mut PyObject {
    // SAFETY: the slot holds such a function.
    unsafe { std::mem::transmute::<*mut c_void, ffi::binaryfunc>(inherited(slot))(a, b) }
}

unsafe extern "C" fn binary<const SLOT: c_int>(a: *mut PyObject, b: *mut PyObject) -> *mut PyObject {
    let job = |a: &Integer, b: &Integer| match SLOT {
        ffi::Py_nb_add => a.add(b).ok(),
        ffi::Py_nb_subtract => a.sub(b).ok(),
        ffi::Py_nb_multiply => a.mul(b).ok(),
        ffi::Py_nb_floor_divide => a.div_floor(b).ok(),
        ffi::Py_nb_remainder => a.mod_floor(b).ok(),
        ffi::Py_nb_lshift => (b.to_u64()? <= SHORT_BITS).then(|| a.shl(b).ok())?,
        ffi::Py_nb_rshift => a.shr(b).ok(),
        ffi::Py_nb_and => a.and(b).ok(),
        ffi::Py_nb_or => a.or(b).ok(),
        ffi::Py_nb_xor => a.xor(b).ok(),
        _ => None,
    };
    // SAFETY: CPython calls a slot with the GIL and live operands, and the base has every operator.
    unsafe { on_short([a, b], job, instance).unwrap_or_else(|| pass_on(SLOT, a, b)) }
}

unsafe extern "C" fn divmod(a: *mut PyObject, b: *mut PyObject) -> *mut PyObject {
    let pair = |py: Python, results: (Integer, Integer)| {
        let parts = [results.0, results.1].map(|value| instance(py, value));
        // SAFETY: the GIL is held. The tuple takes references of its own, and ours are given up.
        unsafe {
            let tuple = if parts.contains(&null_mut()) {
                null_mut()
            } else {
                ffi::PyTuple_Pack(2, parts[0], parts[1])
            };
            parts.into_iter().for_each(|part| ffi::Py_XDECREF(part));
            tuple
        }
    };
    let job = |a: &Integer, b: &Integer| a.div_mod_floor(b).ok();
    // SAFETY: as in `binary`.
    unsafe { on_short([a, b], job, pair).unwrap_or_else(|| pass_on(ffi::Py_nb_divmod, a, b)) }
}

unsafe extern "C" fn power(a: *mut PyObject, b: *mut PyObject, modulus: *mut PyObject) -> *mut PyObject {
    let job = |a: &Integer, b: &Integer| {
        (b.to_u64()?.checked_mul(a.bits())? <= SHORT_BITS).then(|| a.pow(b).ok())?
    };
    // SAFETY: as in `binary`; this slot has three operands.
    unsafe {
        let short = if modulus == ffi::Py_None() { on_short([a, b], job, instance) } else { None };
        short.unwrap_or_else(|| {
            std::mem::transmute::<*mut c_void, ffi::ternaryfunc>(inherited(ffi::Py_nb_power))(a, b, modulus)
        })
    }
}

unsafe extern "C" fn compare(a: *mut PyObject, b: *mut PyObject, op: c_int) -> *mut PyObject {
    let job = |a: &Integer, b: &Integer| Some(CompareOp::from_raw(op)?.matches(a.cmp(b)));
    // SAFETY: as in `binary`; this slot also has the kind of comparison.
    unsafe {
        on_short([a, b], job, |py, holds| PyBool::new(py, holds).to_owned().into_ptr()).unwrap_or_else(|| {
            std::mem::transmute::<*mut c_void, ffi::richcmpfunc>(inherited(ffi::Py_tp_richcompare))(a, b, op)
        })
    }
}

unsafe extern "C" fn negative(a: *mut PyObject) -> *mut PyObject {
    // SAFETY: as in `binary`; this slot has one operand.
    unsafe {
        on_short([a, a], |a, _| a.neg().ok(), instance).unwrap_or_else(|| {
            std::mem::transmute::<*mut c_void, ffi::unaryfunc>(inherited(ffi::Py_nb_negative))(a)
        })
    }
}

unsafe extern "C" fn new(
    class: *mut PyTypeObject,
    args: *mut PyObject,
    keywords: *mut PyObject,
) -> *mut PyObject {
    // SAFETY: CPython calls this with the GIL, a tuple, and the type itself, which has no subtypes.
    unsafe {
        let py = Python::assume_attached();
        if keywords.is_null()
            && ffi::PyTuple_Size(args) == 1
            && let Some(word) = int_word(Borrowed::from_ptr(py, ffi::PyTuple_GetItem(args, 0)))
        {
            return instance(py, Integer::from_word(word));
        }
        std::mem::transmute::<*mut c_void, ffi::newfunc>(inherited(ffi::Py_tp_new))(class, args, keywords)
    }
}
