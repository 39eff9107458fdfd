//! Planned number-theoretic transforms.

use std::ptr::null_mut;

use cyclotome::ntt::Plan;
use cyclotome::{Result, Word};

use crate::buffers::{Buffers, value};
use crate::status::{Outcome, call, cyclotome_status, refuse};

/// A flag of a plan: the transform is negacyclic along every axis, so twice each length must divide prime - 1.
pub const CYCLOTOME_NEGACYCLIC: u32 = 1;
/// A flag of a plan: the spectrum is in bit-reversed order, which is faster. Every length must be a power of two.
pub const CYCLOTOME_BIT_REVERSED: u32 = 2;

/// A transform of one shape mod one prime, on 32-bit residues. Any number of threads may use it at once.
pub struct cyclotome_plan32(Plan<u32>);

/// The same on 64-bit residues.
pub struct cyclotome_plan64(Plan<u64>);

unsafe fn create<W: Word, P>(
    plan: *mut *mut P,
    shape: *const usize,
    rank: usize,
    prime: W,
    roots: *const W,
    flags: u32,
    wrap: fn(Plan<W>) -> P,
) -> cyclotome_status {
    let mut made = None;
    // SAFETY: the caller has room for a pointer, and `rank` lengths and roots.
    let status = call(|| unsafe {
        Buffers::default().output("plan", plan, 1)?[0] = null_mut();
        if flags & !(CYCLOTOME_NEGACYCLIC | CYCLOTOME_BIT_REVERSED) != 0 {
            return refuse(format_args!("the flags are {flags}, but only 1 and 2 have a meaning"));
        }
        let mut buffers = Buffers::default();
        let mut builder = Plan::builder(buffers.input("shape", shape, rank)?, prime);
        if !roots.is_null() {
            builder = builder.roots(buffers.input("roots", roots, rank)?);
        }
        if flags & CYCLOTOME_NEGACYCLIC != 0 {
            builder = builder.negacyclic();
        }
        if flags & CYCLOTOME_BIT_REVERSED != 0 {
            builder = builder.bit_reversed();
        }
        made = Some(Box::new(wrap(builder.build()?)));
        Ok(())
    });
    if let (cyclotome_status::CYCLOTOME_OK, Some(made)) = (status, made) {
        // SAFETY: the pointer has passed its checks.
        unsafe { plan.write(Box::into_raw(made)) };
    }
    status
}

/// Runs `job` on the plan and the data.
unsafe fn apply<P, W>(
    plan: *const P,
    data: *mut W,
    len: usize,
    job: fn(&P, &mut [W]) -> Result<()>,
) -> cyclotome_status {
    // SAFETY: the caller has a live plan, and a buffer of this length.
    call(|| unsafe { Ok(job(value("plan", plan)?, Buffers::default().output("data", data, len)?)?) })
}

unsafe fn mul_pointwise<W: Word>(plan: &Plan<W>, a: *mut W, b: *const W, len: usize) -> Outcome {
    let mut buffers = Buffers::default();
    // SAFETY: the caller has two buffers of this length.
    unsafe {
        let b = buffers.input("b", b, len)?;
        Ok(plan.mul_pointwise(buffers.output("a", a, len)?, b)?)
    }
}

unsafe fn free<P>(plan: *mut P) {
    if !plan.is_null() {
        // SAFETY: the plan comes from `create`, and the caller gives it up.
        drop(unsafe { Box::from_raw(plan) });
    }
}

/// Plans the transform of a row-major array with `rank` axes, whose lengths must each divide prime - 1.
/// `roots` has a root of unity for each axis, or is null: the root of order d is then g^((prime - 1) / d) for
/// the least primitive root g. The caller owns `*plan` and frees it with cyclotome_plan32_free. On failure it
/// is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cyclotome_plan32_new(
    plan: *mut *mut cyclotome_plan32,
    shape: *const usize,
    rank: usize,
    prime: u32,
    roots: *const u32,
    flags: u32,
) -> cyclotome_status {
    // SAFETY: the contract is the same.
    unsafe { create(plan, shape, rank, prime, roots, flags, cyclotome_plan32) }
}

/// Transforms in place each of the arrays that lie end to end in the `len` entries of `data`. Inputs may be
/// unreduced, and outputs are reduced.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cyclotome_plan32_forward(
    plan: *const cyclotome_plan32,
    data: *mut u32,
    len: usize,
) -> cyclotome_status {
    // SAFETY: the contract is the same.
    unsafe { apply(plan, data, len, |plan, data| plan.0.forward_batch(data)) }
}

/// Undoes cyclotome_plan32_forward, the division by the number of points included.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cyclotome_plan32_inverse(
    plan: *const cyclotome_plan32,
    data: *mut u32,
    len: usize,
) -> cyclotome_status {
    // SAFETY: the contract is the same.
    unsafe { apply(plan, data, len, |plan, data| plan.0.inverse_batch(data)) }
}

/// Multiplies each entry of `a` by that of `b`, mod the prime. Each is one array of the plan's shape.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cyclotome_plan32_mul_pointwise(
    plan: *const cyclotome_plan32,
    a: *mut u32,
    b: *const u32,
    len: usize,
) -> cyclotome_status {
    // SAFETY: the caller has a live plan, and two buffers of this length.
    call(|| unsafe { mul_pointwise(&value("plan", plan)?.0, a, b, len) })
}

/// Frees a plan that no thread is using. A null pointer is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cyclotome_plan32_free(plan: *mut cyclotome_plan32) {
    // SAFETY: the contract is the same.
    unsafe { free(plan) }
}

/// As cyclotome_plan32_new. The caller frees `*plan` with cyclotome_plan64_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cyclotome_plan64_new(
    plan: *mut *mut cyclotome_plan64,
    shape: *const usize,
    rank: usize,
    prime: u64,
    roots: *const u64,
    flags: u32,
) -> cyclotome_status {
    // SAFETY: the contract is the same.
    unsafe { create(plan, shape, rank, prime, roots, flags, cyclotome_plan64) }
}

/// As cyclotome_plan32_forward.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cyclotome_plan64_forward(
    plan: *const cyclotome_plan64,
    data: *mut u64,
    len: usize,
) -> cyclotome_status {
    // SAFETY: the contract is the same.
    unsafe { apply(plan, data, len, |plan, data| plan.0.forward_batch(data)) }
}

/// As cyclotome_plan32_inverse.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cyclotome_plan64_inverse(
    plan: *const cyclotome_plan64,
    data: *mut u64,
    len: usize,
) -> cyclotome_status {
    // SAFETY: the contract is the same.
    unsafe { apply(plan, data, len, |plan, data| plan.0.inverse_batch(data)) }
}

/// As cyclotome_plan32_mul_pointwise.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cyclotome_plan64_mul_pointwise(
    plan: *const cyclotome_plan64,
    a: *mut u64,
    b: *const u64,
    len: usize,
) -> cyclotome_status {
    // SAFETY: the caller has a live plan, and two buffers of this length.
    call(|| unsafe { mul_pointwise(&value("plan", plan)?.0, a, b, len) })
}

/// As cyclotome_plan32_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cyclotome_plan64_free(plan: *mut cyclotome_plan64) {
    // SAFETY: the contract is the same.
    unsafe { free(plan) }
}
