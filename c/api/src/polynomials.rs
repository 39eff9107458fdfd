//! Products of polynomials: mod a word, and over the integers.

use cyclotome::dynamic::{self, Numbers, Operand};
use cyclotome::poly::{self, Convolution, Multiply};
use cyclotome::ring::{Int64, Modulo};
use cyclotome::{Algorithm, BigInt, Error, Result, Word};

use crate::buffers::Buffers;
use crate::status::{call, cyclotome_status, refuse};

/// A buffer and its length.
type Terms<P> = (P, usize);

unsafe fn multiply<R: Multiply>(
    out: Terms<*mut R::Element>,
    f: Terms<*const R::Element>,
    g: Terms<*const R::Element>,
    ring: impl FnOnce() -> Result<R>,
) -> cyclotome_status {
    // SAFETY: the caller has buffers of these lengths.
    call(|| unsafe {
        let mut buffers = Buffers::default();
        let f = buffers.input("f", f.0, f.1)?;
        let g = buffers.input("g", g.0, g.1)?;
        let out = buffers.output("out", out.0, out.1)?;
        Ok(poly::mul_into(out, f, g, &ring()?)?)
    })
}

fn modulo<W: Word>(modulus: W) -> Result<Modulo<W>> {
    if modulus == W::default() { Ok(Modulo::wrapping()) } else { Modulo::new(modulus) }
}

/// Writes the first `out_len` terms of f * g mod any `modulus`, where 0 stands for 2^32. The whole product has
/// f_len + g_len - 1 terms, and zeros follow it. Inputs may be unreduced.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cyclotome_poly_mul_mod32(
    out: *mut u32,
    out_len: usize,
    f: *const u32,
    f_len: usize,
    g: *const u32,
    g_len: usize,
    modulus: u32,
) -> cyclotome_status {
    // SAFETY: the caller has buffers of these lengths.
    unsafe { multiply((out, out_len), (f, f_len), (g, g_len), || modulo(modulus)) }
}

/// The same in 64 bits, where a modulus of 0 stands for 2^64.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cyclotome_poly_mul_mod64(
    out: *mut u64,
    out_len: usize,
    f: *const u64,
    f_len: usize,
    g: *const u64,
    g_len: usize,
    modulus: u64,
) -> cyclotome_status {
    // SAFETY: the caller has buffers of these lengths.
    unsafe { multiply((out, out_len), (f, f_len), (g, g_len), || modulo(modulus)) }
}

/// Writes the first `out_len` entries of the exact convolution of f and g. The whole has f_len + g_len - 1, and
/// zeros follow it. An entry that does not fit is CYCLOTOME_OVERFLOW, and the message gives its index.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cyclotome_convolve(
    out: *mut i64,
    out_len: usize,
    f: *const i64,
    f_len: usize,
    g: *const i64,
    g_len: usize,
) -> cyclotome_status {
    // SAFETY: the caller has buffers of these lengths.
    unsafe { multiply((out, out_len), (f, f_len), (g, g_len), || Ok(Int64)) }
}

/// The same with `width` limbs for each entry, in two's complement, so that `out` has out_len * width limbs.
/// A width of 2 is an __int128 on a little-endian machine, and 3 is always enough.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cyclotome_convolve_wide(
    out: *mut u64,
    out_len: usize,
    width: usize,
    f: *const i64,
    f_len: usize,
    g: *const i64,
    g_len: usize,
) -> cyclotome_status {
    // SAFETY: the caller has buffers of these lengths.
    call(|| unsafe {
        if width == 0 {
            return refuse("the width is 0, but an entry has at least one limb");
        }
        let mut buffers = Buffers::default();
        let f = buffers.input("f", f, f_len)?;
        let g = buffers.input("g", g, g_len)?;
        let out = buffers.output("out", out, out_len.saturating_mul(width))?;
        out.fill(0);
        let shapes = [f_len, g_len].map(|len| [len.min(out_len)]);
        if shapes.contains(&[0]) {
            return Ok(());
        }
        let f = Operand::borrowed(&f[..shapes[0][0]], &shapes[0])?;
        let g = Operand::borrowed(&g[..shapes[1][0]], &shapes[1])?;
        let mut entries = out.chunks_exact_mut(width).enumerate();
        match dynamic::convolve(f, g, &Convolution::new(), None, Algorithm::Auto, false)?.1 {
            Numbers::Signed(values) => entries.zip(values).for_each(|((_, entry), value)| {
                entry.fill((value >> 63) as u64);
                entry[0] = value as u64;
            }),
            Numbers::Integers(values) => {
                for (value, (index, entry)) in values.iter().zip(&mut entries) {
                    store_signed(entry, value).ok_or(Error::Overflow { index, target: "the width" })?;
                }
            }
            _ => unreachable!("a convolution of integers has integers"),
        }
        Ok(())
    })
}

/// Writes `value` in two's complement, if it fits.
fn store_signed(entry: &mut [u64], value: &BigInt) -> Option<()> {
    let bytes = value.to_signed_bytes_le();
    let entry: &mut [u8] = bytemuck::cast_slice_mut(entry);
    let (low, high) = entry.split_at_mut_checked(bytes.len())?;
    low.copy_from_slice(&bytes);
    high.fill(if *value < BigInt::ZERO { u8::MAX } else { 0 });
    Some(())
}
