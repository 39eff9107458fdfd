//! The two divisions of `mpz_t` that pass through none of the documented functions on limbs.
//!
//! An `mpz_t` is opaque here. Only the GMP that made it may read it or let it grow, since that GMP knows the
//! host's allocator. Where a process has several, the address of the caller says which one is meant.

use std::arch::naked_asm;
use std::ffi::{CStr, c_int, c_long, c_void};
use std::ops::Range;
use std::ptr::null_mut;
use std::slice::{from_raw_parts, from_raw_parts_mut};
use std::sync::atomic::AtomicPtr;
use std::sync::atomic::Ordering::{Acquire, Release};

use cyclotome::{BigUint, Result, int};

use crate::answer::answer;
use crate::function::{self, Function};
use crate::real::{self, Library};
use crate::shared::{limb_count, natural, store};
use crate::signals;
use crate::tuning::LONG_DIVISOR_RATIO;

type Mpz = *mut c_void;

/// GMP's documented ways into an `mpz_t`, which it has had since version 6.
struct Access {
    size: unsafe extern "C-unwind" fn(Mpz) -> isize,
    cmp_si: unsafe extern "C-unwind" fn(Mpz, c_long) -> c_int,
    limbs_read: unsafe extern "C-unwind" fn(Mpz) -> *const u64,
    limbs_modify: unsafe extern "C-unwind" fn(Mpz, isize) -> *mut u64,
    limbs_finish: unsafe extern "C-unwind" fn(Mpz, isize),
}

/// The GMP of the code at some addresses, and the bindings that were made earlier. None is ever freed.
struct Binding {
    callers: Range<usize>,
    real: unsafe extern "C-unwind" fn(Mpz, Mpz, Mpz),
    access: Option<Access>,
    earlier: Option<&'static Binding>,
}

struct Division {
    function: &'static Function,
    ours: fn(&BigUint, &BigUint) -> Result<BigUint>,
    latest: AtomicPtr<Binding>,
}

static TDIV_Q: Division =
    Division { function: &function::TDIV_Q, ours: int::div, latest: AtomicPtr::new(null_mut()) };
static DIVEXACT: Division =
    Division { function: &function::DIVEXACT, ours: int::div_exact, latest: AtomicPtr::new(null_mut()) };

/// Defines an exported function, which passes its return address on as a fourth argument.
macro_rules! export {
    ($symbol:ident, $division:ident) => {
        const _: () = {
            #[unsafe(no_mangle)]
            #[unsafe(naked)]
            unsafe extern "C-unwind" fn $symbol(q: Mpz, n: Mpz, d: Mpz) {
                #[cfg(target_arch = "x86_64")]
        naked_asm!("mov rcx, [rsp]", "jmp {}", sym called_from);
                #[cfg(target_arch = "aarch64")]
        naked_asm!("mov x3, x30", "b {}", sym called_from);
            }

            unsafe extern "C-unwind" fn called_from(q: Mpz, n: Mpz, d: Mpz, caller: usize) {
                // SAFETY: the caller keeps GMP's contract.
                unsafe { $division.divide(q, n, d, caller) }
            }
        };
    };
}

export!(__gmpz_tdiv_q, TDIV_Q);
export!(__gmpz_divexact, DIVEXACT);

/// Binds all callers to a GMP that the program starts with.
pub(crate) fn bind() {
    for division in [&TDIV_Q, &DIVEXACT] {
        division.bind(Library::NEXT, 0..usize::MAX);
    }
}

/// The function of this name, whose type must be `F`.
unsafe fn typed<F>(library: Library, symbol: &CStr) -> Option<F> {
    // SAFETY: the caller names a type of function pointer, and the right one.
    library.find(symbol).map(|address| unsafe { std::mem::transmute_copy(&address) })
}

impl Access {
    fn new(library: Library) -> Option<Self> {
        // SAFETY: the types of the fields are those of the manual.
        unsafe {
            Some(Self {
                size: typed(library, c"__gmpz_size")?,
                cmp_si: typed(library, c"__gmpz_cmp_si")?,
                limbs_read: typed(library, c"__gmpz_limbs_read")?,
                limbs_modify: typed(library, c"__gmpz_limbs_modify")?,
                limbs_finish: typed(library, c"__gmpz_limbs_finish")?,
            })
        }
    }
}

impl Division {
    #[inline(always)]
    fn latest(&self) -> Option<&'static Binding> {
        // SAFETY: the pointer is null, or comes from `bind`.
        unsafe { self.latest.load(Acquire).as_ref() }
    }

    /// Of two threads that bind at once, one may lose its binding, and then makes it again.
    fn bind(&self, library: Library, callers: Range<usize>) {
        // SAFETY: both divisions take three `mpz_t` and return nothing.
        if let Some(real) = unsafe { typed(library, self.function.symbol) } {
            let binding = Binding { callers, real, access: Access::new(library), earlier: self.latest() };
            self.latest.store(Box::into_raw(Box::new(binding)), Release);
        }
    }

    #[inline(always)]
    fn binding(&self, caller: usize) -> &'static Binding {
        loop {
            let mut bindings = std::iter::successors(self.latest(), |binding| binding.earlier);
            match bindings.find(|binding| binding.callers.contains(&caller)) {
                Some(binding) => return binding,
                None => self.bind_late(caller),
            }
        }
    }

    #[cold]
    fn bind_late(&self, caller: usize) {
        signals::deferring(&mut |_| {
            let (library, callers) = real::search(self.function.symbol, caller);
            self.bind(library, callers);
            real::forget_errors();
        });
    }

    /// Sets q to n / d. Any of the three may be the same variable.
    #[inline(always)]
    unsafe fn divide(&self, q: Mpz, n: Mpz, d: Mpz, caller: usize) {
        let binding = self.binding(caller);
        // SAFETY: the three are variables of this GMP.
        unsafe {
            match &binding.access {
                Some(access)
                    if self.function.takes((access.size)(d)) && self.answer(access, q, n, d).is_some() => {}
                _ => (binding.real)(q, n, d),
            }
        }
    }

    #[inline(never)]
    unsafe fn answer(&self, access: &Access, q: Mpz, n: Mpz, d: Mpz) -> Option<()> {
        // SAFETY: the three are variables of this GMP, and the slices have the lengths that it gives or grants.
        unsafe {
            let nn = (access.size)(n) as usize;
            let dn = (access.size)(d) as usize;
            let qn = (nn + 1).saturating_sub(dn);
            if !self.function.takes(qn as isize) || dn > LONG_DIVISOR_RATIO * qn {
                return None;
            }
            let is_negative = ((access.cmp_si)(n, 0) < 0) != ((access.cmp_si)(d, 0) < 0);
            // This may call the host's allocator, and move an operand. So it comes before we read, or own anything.
            let qp = (access.limbs_modify)(q, qn as isize);
            let np = (access.limbs_read)(n);
            let dp = (access.limbs_read)(d);
            answer(self.function, nn + dn, &mut || {
                let quotient =
                    (self.ours)(&natural(from_raw_parts(np, nn)), &natural(from_raw_parts(dp, dn)))?;
                let len = limb_count(&quotient) as isize;
                store(from_raw_parts_mut(qp, qn), &quotient);
                (access.limbs_finish)(q, if is_negative { -len } else { len });
                Ok(0)
            })
            .map(drop)
        }
    }
}
