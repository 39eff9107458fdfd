//! Products too small for transforms. With IFMA, the schoolbook product runs on 52-bit digits.

#[cfg(target_arch = "x86_64")]
use crate::arch::Cpu;
use crate::limbs;
#[cfg(target_arch = "x86_64")]
use crate::tuning::kernel::{VECTOR_KARATSUBA_LIMBS, VECTOR_SCHOOLBOOK_LIMBS};

/// out = x·y by the fastest algorithm that uses no transform. The same slice twice is squared.
#[inline]
pub(crate) fn mul_basecase(out: &mut [u64], x: &[u64], y: &[u64]) {
    #[cfg(target_arch = "x86_64")]
    if x.len().min(y.len()) >= VECTOR_SCHOOLBOOK_LIMBS
        && let Cpu::Avx512(simd) = Cpu::current()
    {
        if x.len().min(y.len()) < VECTOR_KARATSUBA_LIMBS {
            return super::schoolbook::mul(simd, out, x, y);
        }
        let ladder = limbs::Ladder {
            base: mul_schoolbook,
            karatsuba_from: VECTOR_KARATSUBA_LIMBS,
            toom_from: usize::MAX,
        };
        return ladder.mul(out, x, y);
    }
    limbs::mul(out, x, y);
}

/// out = x·y, every digit by every digit.
pub(crate) fn mul_schoolbook(out: &mut [u64], x: &[u64], y: &[u64]) {
    #[cfg(target_arch = "x86_64")]
    if let Cpu::Avx512(simd) = Cpu::current()
        && (VECTOR_SCHOOLBOOK_LIMBS..=super::schoolbook::MOST_LIMBS).contains(&x.len().min(y.len()))
    {
        return super::schoolbook::mul(simd, out, x, y);
    }
    limbs::schoolbook(out, x, y);
}
