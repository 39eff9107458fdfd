//! GMP's functions on limbs. Each has the contract of the manual's "Low-level Functions", which its caller keeps.
//!
//! All but the products read their operands into numbers of our own before they write, so any overlap is
//! harmless, and operands that GMP would destroy stay as they are. They write no limb past those that they return.

use std::ffi::{c_int, c_void};
use std::ptr::null_mut;
use std::slice::{from_raw_parts, from_raw_parts_mut};
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use cyclotome::{Algorithm, BigInt, BigUint, int};

use crate::answer::answer;
use crate::function::{self, Function};
use crate::real::{self, Library};
use crate::shared::{limb_count, natural, store};
use crate::signals;
use crate::tuning::product_size;

/// Defines each exported function. A call whose size is under the threshold costs a comparison and a jump.
/// A larger one goes to the named function, which may still leave it to GMP by returning `None`.
macro_rules! export {
    ($($function:ident: $symbol:ident($($argument:ident: $type:ty),*) -> $value:ty, from $size:expr, by $ours:ident;)*) => {
        $(mod $symbol {
            use super::*;

            pub(super) static REAL: AtomicPtr<c_void> = AtomicPtr::new(null_mut());

            type Real = unsafe extern "C-unwind" fn($($type),*) -> $value;

            #[unsafe(no_mangle)]
            unsafe extern "C-unwind" fn $symbol($($argument: $type),*) -> $value {
                let real = REAL.load(Relaxed);
                // SAFETY: the caller keeps the contract, and GMP's function has this type.
                unsafe {
                    if real.is_null() || function::$function.takes($size) {
                        return slowly($($argument),*);
                    }
                    std::mem::transmute::<*mut c_void, Real>(real)($($argument),*)
                }
            }

            #[inline(never)]
            unsafe extern "C-unwind" fn slowly($($argument: $type),*) -> $value {
                let function = &function::$function;
                // SAFETY: as above.
                unsafe {
                    if function.takes($size) && let Some(value) = $ours(function, $($argument),*) {
                        return value;
                    }
                    std::mem::transmute::<*mut c_void, Real>(found(function, &REAL))($($argument),*)
                }
            }
        })*

        /// Finds the functions of a GMP that the program starts with.
        pub(crate) fn bind() {
            $(if let Some(real) = Library::NEXT.find(function::$function.symbol) {
                $symbol::REAL.store(real.as_ptr(), Relaxed);
            })*
        }
    };
}

export! {
    MUL: __gmpn_mul(rp: *mut u64, xp: *const u64, xn: isize, yp: *const u64, yn: isize) -> u64,
        from product_size(xn, yn), by mul;
    MUL_N: __gmpn_mul_n(rp: *mut u64, xp: *const u64, yp: *const u64, n: isize) -> (), from n, by mul_n;
    SQR: __gmpn_sqr(rp: *mut u64, xp: *const u64, n: isize) -> (), from n, by sqr;
    TDIV_QR: __gmpn_tdiv_qr(
        qp: *mut u64, rp: *mut u64, qxn: isize, np: *const u64, nn: isize, dp: *const u64, dn: isize
    ) -> (), from dn.min(nn - dn + 1), by tdiv_qr;
    SQRTREM: __gmpn_sqrtrem(rootp: *mut u64, restp: *mut u64, xp: *const u64, n: isize) -> usize,
        from n, by sqrtrem;
    GCD: __gmpn_gcd(rp: *mut u64, xp: *mut u64, xn: isize, yp: *mut u64, yn: isize) -> usize,
        from xn.min(yn), by gcd;
    GCDEXT: __gmpn_gcdext(
        gp: *mut u64, sp: *mut u64, sn: *mut isize, up: *mut u64, un: isize, vp: *mut u64, vn: isize
    ) -> usize, from un.min(vn), by gcdext;
    GET_STR: __gmpn_get_str(digits: *mut u8, base: c_int, xp: *mut u64, n: isize) -> usize, from n, by get_str;
    SET_STR: __gmpn_set_str(rp: *mut u64, digits: *const u8, len: usize, base: c_int) -> usize,
        from limbs_in(len, base), by set_str;
}

/// GMP's own function. Those on limbs return no memory, so one copy of GMP may serve the callers of all.
fn found(function: &Function, real: &AtomicPtr<c_void>) -> *mut c_void {
    if real.load(Relaxed).is_null() {
        signals::deferring(&mut |_| {
            let (library, _) = real::search(function.symbol, 0);
            real.store(library.find(function.symbol).map_or(null_mut(), |found| found.as_ptr()), Relaxed);
        });
    }
    real.load(Relaxed)
}

/// Copies the `len` limbs at `limbs`.
unsafe fn read(limbs: *const u64, len: isize) -> BigUint {
    // SAFETY: the caller has that many there.
    natural(unsafe { from_raw_parts(limbs, len as usize) })
}

/// Writes the limbs of `value`, for which `out` has room, and returns their number.
unsafe fn write(out: *mut u64, value: &BigUint) -> usize {
    let len = limb_count(value);
    // SAFETY: the caller has that room.
    store(unsafe { from_raw_parts_mut(out, len) }, value);
    len
}

/// Whether the top limb of `len` ≥ 1 is zero. Where the contract forbids that, what happens is GMP's affair.
unsafe fn has_zero_top(limbs: *const u64, len: isize) -> bool {
    // SAFETY: the caller has that many limbs there.
    unsafe { *limbs.offset(len - 1) == 0 }
}

unsafe fn mul(
    function: &Function,
    rp: *mut u64,
    xp: *const u64,
    xn: isize,
    yp: *const u64,
    yn: isize,
) -> Option<u64> {
    let len = (xn + yn) as usize;
    let overlaps =
        |limbs: *const u64, n| limbs < rp.wrapping_add(len) && rp.cast_const() < limbs.wrapping_offset(n);
    if overlaps(xp, xn) || overlaps(yp, yn) {
        return None;
    }
    // SAFETY: the areas have these lengths, and the result shares no limb with an operand.
    unsafe {
        answer(function, len, &mut || {
            let x = from_raw_parts(xp, xn as usize);
            let y = from_raw_parts(yp, yn as usize);
            int::mul_limbs_with(from_raw_parts_mut(rp, len), x, y, Algorithm::Auto).map(|()| 0)
        })?;
        Some(*rp.add(len - 1))
    }
}

unsafe fn mul_n(function: &Function, rp: *mut u64, xp: *const u64, yp: *const u64, n: isize) -> Option<()> {
    // SAFETY: the contract is that of `mul`.
    unsafe { mul(function, rp, xp, n, yp, n) }.map(drop)
}

unsafe fn sqr(function: &Function, rp: *mut u64, xp: *const u64, n: isize) -> Option<()> {
    // SAFETY: the contract is that of `mul`.
    unsafe { mul(function, rp, xp, n, xp, n) }.map(drop)
}

#[allow(clippy::too_many_arguments, reason = "they are GMP's")]
unsafe fn tdiv_qr(
    function: &Function,
    qp: *mut u64,
    rp: *mut u64,
    qxn: isize,
    np: *const u64,
    nn: isize,
    dp: *const u64,
    dn: isize,
) -> Option<()> {
    // SAFETY: the quotient has room for nn − dn + 1 limbs, and the remainder for dn.
    unsafe {
        if qxn != 0 || has_zero_top(dp, dn) {
            return None;
        }
        answer(function, (nn + dn) as usize, &mut || {
            let (quotient, rest) = int::div_rem(&read(np, nn), &read(dp, dn))?;
            store(from_raw_parts_mut(qp, (nn - dn + 1) as usize), &quotient);
            store(from_raw_parts_mut(rp, dn as usize), &rest);
            Ok(0)
        })
        .map(drop)
    }
}

unsafe fn sqrtrem(
    function: &Function,
    rootp: *mut u64,
    restp: *mut u64,
    xp: *const u64,
    n: isize,
) -> Option<usize> {
    // SAFETY: with its top limb not zero, x has a root of ⌈n/2⌉ limbs. The remainder has room for n, or is null.
    unsafe {
        if has_zero_top(xp, n) {
            return None;
        }
        answer(function, n as usize, &mut || {
            let x = read(xp, n);
            let root = int::sqrt(&x)?;
            // With no remainder wanted, the call only says whether x is the square, and one limb can rule that out.
            let lowest = root.iter_u64_digits().next().unwrap_or(0);
            let rest_len = if restp.is_null() && lowest.wrapping_mul(lowest) != *xp {
                1
            } else {
                let rest = x - int::mul_with(&root, &root, Algorithm::Auto)?;
                if restp.is_null() { limb_count(&rest) } else { write(restp, &rest) }
            };
            write(rootp, &root);
            Ok(rest_len)
        })
    }
}

unsafe fn gcd(
    function: &Function,
    rp: *mut u64,
    xp: *mut u64,
    xn: isize,
    yp: *mut u64,
    yn: isize,
) -> Option<usize> {
    // SAFETY: the result has room for yn limbs, and divides y, which is not zero.
    unsafe {
        if has_zero_top(yp, yn) {
            return None;
        }
        answer(function, (xn + yn) as usize, &mut || Ok(write(rp, &int::gcd(&read(xp, xn), &read(yp, yn)))))
    }
}

#[allow(clippy::too_many_arguments, reason = "they are GMP's")]
unsafe fn gcdext(
    function: &Function,
    gp: *mut u64,
    sp: *mut u64,
    sn: *mut isize,
    up: *mut u64,
    un: isize,
    vp: *mut u64,
    vn: isize,
) -> Option<usize> {
    // SAFETY: both results have room for vn limbs, and neither is larger than v, which is not zero.
    unsafe {
        if has_zero_top(vp, vn) {
            return None;
        }
        answer(function, (un + vn) as usize, &mut || {
            // The library chooses the cofactor as GMP does: |s| < v / 2g, or s = 1 where v = 2g, or s = 0 where v = g.
            let (gcd, s, _) = int::extended_gcd(&BigInt::from(read(up, un)), &BigInt::from(read(vp, vn)))?;
            let len = write(sp, s.magnitude()) as isize;
            *sn = if s < BigInt::ZERO { -len } else { len };
            Ok(write(gp, gcd.magnitude()))
        })
    }
}

/// The base, if the library has it and GMP does more for it than to move bits.
#[inline]
fn slow_base(base: c_int) -> Option<u32> {
    u32::try_from(base).ok().filter(|base| (3..=36).contains(base) && !base.is_power_of_two())
}

/// About how many limbs so many digits fill, or 0 if their base is GMP's.
#[inline]
fn limbs_in(digits: usize, base: c_int) -> isize {
    slow_base(base).map_or(0, |base| (digits.saturating_mul(base.ilog2() as usize).div_ceil(64)) as isize)
}

// GMP's digits are values and ours are letters.

unsafe fn get_str(
    function: &Function,
    digits: *mut u8,
    base: c_int,
    xp: *mut u64,
    n: isize,
) -> Option<usize> {
    let base = slow_base(base)?;
    // SAFETY: there is room for the digits of any number of n limbs.
    unsafe {
        if has_zero_top(xp, n) {
            return None;
        }
        answer(function, n as usize, &mut || {
            let text = int::to_string(&read(xp, n), base)?;
            for (digit, letter) in from_raw_parts_mut(digits, text.len()).iter_mut().zip(text.bytes()) {
                *digit = letter - if letter <= b'9' { b'0' } else { b'a' - 10 };
            }
            Ok(text.len())
        })
    }
}

unsafe fn set_str(
    function: &Function,
    rp: *mut u64,
    digits: *const u8,
    len: usize,
    base: c_int,
) -> Option<usize> {
    let limbs = limbs_in(len, base) as usize;
    let base = slow_base(base)?;
    // SAFETY: there are `len` digits, and room for any number that has so many.
    unsafe {
        let digits = from_raw_parts(digits, len);
        // The manual does not say how many limbs zero has, nor what a digit past the base means.
        if !(1..base as u8).contains(&digits.iter().fold(0, |largest, &digit| digit.max(largest))) {
            return None;
        }
        answer(function, limbs, &mut || {
            let text =
                Vec::from_iter(digits.iter().map(|&digit| digit + if digit < 10 { b'0' } else { b'a' - 10 }));
            let text = String::from_utf8(text).expect("digits are ASCII");
            Ok(write(rp, &int::parse(&text, base)?))
        })
    }
}
