//! The choice among products too small for transforms. On x86 the schoolbook product runs in vectors: on 52-bit
//! digits with IFMA, and else on 48-bit digits in doubles.

use super::karatsuba::Ladder;
use super::schoolbook::{schoolbook, unrolled};
#[cfg(target_arch = "x86_64")]
use {
    super::tuning::{FEWEST_VECTOR_LIMBS, VECTOR_KARATSUBA_LIMBS, vector_schoolbook_limbs},
    super::{doubles, ifma},
    crate::arch::Cpu,
};

/// out = x·y by the fastest algorithm that uses no transform. The same slice twice is squared.
#[inline]
pub(crate) fn mul_basecase(out: &mut [u64], x: &[u64], y: &[u64]) {
    #[cfg(target_arch = "x86_64")]
    if x.len().min(y.len()) >= FEWEST_VECTOR_LIMBS && !matches!(Cpu::current(), Cpu::Portable(_)) {
        if x.len().min(y.len()) < VECTOR_KARATSUBA_LIMBS {
            return mul_schoolbook(out, x, y);
        }
        let ladder =
            Ladder { base: mul_schoolbook, karatsuba_from: VECTOR_KARATSUBA_LIMBS, toom_from: usize::MAX };
        return ladder.mul(out, x, y);
    }
    Ladder::scalar(std::ptr::eq(x, y)).mul(out, x, y);
}

/// The same for operands so short that any more choosing would show in the time.
#[inline]
pub(crate) fn mul_short(out: &mut [u64], x: &[u64], y: &[u64]) {
    if unrolled(out, x, y).is_none() {
        mul_schoolbook(out, x, y);
    }
}

/// out = x·y, every digit by every digit.
#[inline]
pub(crate) fn mul_schoolbook(out: &mut [u64], x: &[u64], y: &[u64]) {
    #[cfg(target_arch = "x86_64")]
    if x.len().min(y.len()) >= FEWEST_VECTOR_LIMBS {
        return mul_in_vectors(out, x, y);
    }
    schoolbook(out, x, y);
}

/// Apart from its caller, which then needs no room for the digits.
#[cfg(target_arch = "x86_64")]
#[inline(never)]
fn mul_in_vectors(out: &mut [u64], x: &[u64], y: &[u64]) {
    let cpu = Cpu::current();
    let shorter = x.len().min(y.len());
    match cpu {
        _ if shorter < vector_schoolbook_limbs(cpu)[usize::from(std::ptr::eq(x, y))] => schoolbook(out, x, y),
        Cpu::Avx512(simd) if shorter <= ifma::MOST_LIMBS => ifma::mul(simd, out, x, y),
        Cpu::Avx512F(simd) if shorter <= doubles::MOST_LIMBS => doubles::mul(simd, out, x, y),
        Cpu::Avx2(simd) if shorter <= doubles::MOST_LIMBS => doubles::mul(simd, out, x, y),
        _ => schoolbook(out, x, y),
    }
}
