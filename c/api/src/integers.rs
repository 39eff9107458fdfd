//! Natural numbers as limbs.

use std::ffi::c_char;

use cyclotome::{Algorithm, BigUint, int};

use crate::buffers::Buffers;
use crate::shared::{limb_count, natural, store};
use crate::status::{Outcome, call, cyclotome_status, refuse, require_fit, require_memory};

fn read(limbs: &[u64]) -> Outcome<BigUint> {
    require_memory(size_of_val(limbs)).map(|()| natural(limbs))
}

/// Writes a * b to the a_len + b_len limbs of `out`. The same operand twice is squared, which is faster.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cyclotome_mul(
    out: *mut u64,
    a: *const u64,
    a_len: usize,
    b: *const u64,
    b_len: usize,
) -> cyclotome_status {
    // SAFETY: the caller has buffers of these lengths.
    call(|| unsafe {
        let mut buffers = Buffers::default();
        let a = buffers.input("a", a, a_len)?;
        let b = buffers.input("b", b, b_len)?;
        let out = buffers.output("out", out, a_len + b_len)?;
        Ok(int::mul_limbs_with(out, a, b, Algorithm::Auto)?)
    })
}

/// Writes a / b, rounded down, and a mod b, each with zeros on top. If b's top limb is not zero, the quotient
/// needs a_len - b_len + 1 limbs at most, and the remainder b_len. One that does not fit is CYCLOTOME_OVERFLOW.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cyclotome_div_rem(
    quotient: *mut u64,
    quotient_len: usize,
    remainder: *mut u64,
    remainder_len: usize,
    a: *const u64,
    a_len: usize,
    b: *const u64,
    b_len: usize,
) -> cyclotome_status {
    // SAFETY: the caller has buffers of these lengths.
    call(|| unsafe {
        let mut buffers = Buffers::default();
        let a = buffers.input("a", a, a_len)?;
        let b = buffers.input("b", b, b_len)?;
        let quotient = buffers.output("quotient", quotient, quotient_len)?;
        let remainder = buffers.output("remainder", remainder, remainder_len)?;
        let (q, r) = int::div_rem(&read(a)?, &read(b)?)?;
        require_fit("quotient", quotient_len, limb_count(&q))?;
        require_fit("remainder", remainder_len, limb_count(&r))?;
        store(quotient, &q);
        store(remainder, &r);
        Ok(())
    })
}

/// Writes the digits of a in a base from 2 to 36, in lower case, and then a null byte. `text` has `capacity`
/// bytes: 20 * a_len + 2 suffice from base 10 on, and 64 * a_len + 2 always. Too few are CYCLOTOME_OVERFLOW.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cyclotome_to_digits(
    text: *mut c_char,
    capacity: usize,
    a: *const u64,
    a_len: usize,
    base: u32,
) -> cyclotome_status {
    // SAFETY: the caller has buffers of these lengths.
    call(|| unsafe {
        let mut buffers = Buffers::default();
        let a = buffers.input("a", a, a_len)?;
        let text = buffers.output("text", text.cast::<u8>(), capacity)?;
        let a = read(a)?;
        let count = int::digit_count(&a, base)?;
        require_fit("text", capacity, usize::try_from(count + 1).unwrap_or(usize::MAX))?;
        let digits = int::to_string(&a, base)?;
        text[..digits.len()].copy_from_slice(digits.as_bytes());
        text[digits.len()] = 0;
        Ok(())
    })
}

/// Reads `text_len` bytes as digits in a base from 2 to 36, in either case, with single underscores allowed
/// between them. Writes the number with zeros on top: text_len / 19 + 1 limbs suffice up to base 10, and
/// text_len / 12 + 1 always. Too few are CYCLOTOME_OVERFLOW.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cyclotome_from_digits(
    out: *mut u64,
    out_len: usize,
    text: *const c_char,
    text_len: usize,
    base: u32,
) -> cyclotome_status {
    // SAFETY: the caller has buffers of these lengths.
    call(|| unsafe {
        let mut buffers = Buffers::default();
        let text = buffers.input("text", text.cast::<u8>(), text_len)?;
        let out = buffers.output("out", out, out_len)?;
        let text = str::from_utf8(text).or_else(|fault| {
            refuse(format_args!("the byte at offset {} is not a digit", fault.valid_up_to()))
        })?;
        let value = int::parse(text, base)?;
        require_fit("out", out_len, limb_count(&value))?;
        store(out, &value);
        Ok(())
    })
}
