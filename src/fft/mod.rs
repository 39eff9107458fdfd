//! Exact products by a complex FFT in doubles (Henrici 1979, §4.3).
//!
//! Operands are cut into digits so narrow that no rounding error can reach ½. Each product checks that, from
//! the norms of its own digits, before it multiplies. `docs/exactness.md` proves the bound.

mod bound;
mod complex;
mod digits;
mod leaves;
mod length;
mod naturals;
mod passes;
mod planes;
mod roots;
mod schedule;
pub(crate) mod table;
mod transforms;
mod tuning;
mod walk;
mod weighted;
mod words;

#[cfg(test)]
mod tests;

pub(crate) use naturals::{LimbPlan, mul_limbs};
pub(crate) use planes::Words;
pub(crate) use transforms::Spectrum;
pub(crate) use weighted::WeightedRing;
pub(crate) use words::{Effort, Shape, WordPlan, WordProduct, width};

use crate::arch::Cpu;

/// Evaluates `$body` with `$simd` as the widest doubles of a CPU, rounding to nearest.
macro_rules! with_lanes {
    ($cpu:expr, |$simd:ident| $body:expr) => {{
        use $crate::arch::{self, Cpu};
        let _floats = arch::StandardFloats::enter();
        match $cpu {
            Cpu::Portable(_) => with_lanes!(@ $simd = arch::Emulated, $body),
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx2(token) => with_lanes!(@ $simd = token, $body),
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx512F(token) => with_lanes!(@ $simd = token, $body),
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx512(token) => with_lanes!(@ $simd = arch::avx512::Avx512F::from(token), $body),
            #[cfg(target_arch = "aarch64")]
            Cpu::Neon(token) => with_lanes!(@ $simd = token, $body),
        }
    }};
    (@ $simd:ident = $token:expr, $body:expr) => {{
        let $simd = $token;
        $body
    }};
}
use with_lanes;

/// The doubles in a vector of [`with_lanes`].
#[inline]
fn lanes(cpu: Cpu) -> usize {
    match cpu {
        #[cfg(target_arch = "x86_64")]
        Cpu::Avx512F(_) | Cpu::Avx512(_) => 8,
        _ => 4,
    }
}
