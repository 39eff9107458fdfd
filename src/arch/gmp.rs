//! Writes a result straight into the limbs of a `rug::Integer`.

use std::ffi::{c_int, c_ulong};

use rug::Integer;

use crate::error::{Error, Result, reserved};

/// Refuses more 64-bit limbs than GMP holds, where it would end the program. It counts limbs in an `int`,
/// and bits in an `unsigned long`, which has 32 bits even on 64-bit Windows.
pub(crate) fn check_len(len: usize) -> Result<()> {
    let (size, limit) = (len as u128, (u128::from(c_ulong::MAX) / 64).min(c_int::MAX as u128));
    if size > limit {
        return Err(Error::TooLarge { what: "the number of limbs in a rug integer", size, limit });
    }
    Ok(())
}

/// The non-negative integer whose `len` limbs `fill` writes. GMP's limbs must have 64 bits.
pub(crate) fn filled_integer(len: usize, fill: impl FnOnce(&mut [u64]) -> Result<()>) -> Result<Integer> {
    const SURELY_FITS: usize = 1 << 18;
    check_len(len)?;
    if len > SURELY_FITS {
        // GMP ends the program when an allocation fails, so try one that can fail first.
        drop(std::hint::black_box(reserved::<u64>(len)?));
    }
    let mut integer = Integer::with_capacity(64 * len);
    assert!(has_word_limbs() && integer.capacity() >= 64 * len);
    // SAFETY: the pointer is to the `mpz_t` of `integer`, which nothing else uses while `raw` lives.
    let raw = unsafe { &mut *integer.as_raw_mut() };
    let start = raw.d.as_ptr().cast::<u64>();
    // SAFETY: as asserted, `start` is an allocation of at least `len` 64-bit limbs, which only `integer`
    // owns; they are initialised before the slice is made.
    let limbs = unsafe {
        start.write_bytes(0, len);
        std::slice::from_raw_parts_mut(start, len)
    };
    fill(limbs)?;
    raw.size = limbs.iter().rposition(|&limb| limb != 0).map_or(0, |top| top as i32 + 1);
    Ok(integer)
}

/// Whether GMP was built with 64-bit limbs.
pub(crate) fn has_word_limbs() -> bool {
    size_of_val(Integer::ONE.as_limbs()) == 8
}
