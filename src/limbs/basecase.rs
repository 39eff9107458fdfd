//! The choice among products too small for transforms. With IFMA, the schoolbook product runs on 52-bit digits.

use super::karatsuba::Ladder;
use super::schoolbook::schoolbook;
#[cfg(target_arch = "x86_64")]
use crate::{
    arch::Cpu,
    tuning::limbs::{VECTOR_KARATSUBA_LIMBS, VECTOR_SCHOOLBOOK_LIMBS},
};

/// out = x·y by the fastest algorithm that uses no transform. The same slice twice is squared.
#[inline]
pub(crate) fn mul_basecase(out: &mut [u64], x: &[u64], y: &[u64]) {
    #[cfg(target_arch = "x86_64")]
    if x.len().min(y.len()) >= VECTOR_SCHOOLBOOK_LIMBS
        && let Cpu::Avx512(simd) = Cpu::current()
    {
        if x.len().min(y.len()) < VECTOR_KARATSUBA_LIMBS {
            return super::ifma::mul(simd, out, x, y);
        }
        let ladder =
            Ladder { base: mul_schoolbook, karatsuba_from: VECTOR_KARATSUBA_LIMBS, toom_from: usize::MAX };
        return ladder.mul(out, x, y);
    }
    Ladder::scalar(std::ptr::eq(x, y)).mul(out, x, y);
}

/// out = x·y, every digit by every digit.
pub(crate) fn mul_schoolbook(out: &mut [u64], x: &[u64], y: &[u64]) {
    #[cfg(target_arch = "x86_64")]
    if let Cpu::Avx512(simd) = Cpu::current()
        && (VECTOR_SCHOOLBOOK_LIMBS..=super::ifma::MOST_LIMBS).contains(&x.len().min(y.len()))
    {
        return super::ifma::mul(simd, out, x, y);
    }
    schoolbook(out, x, y);
}
