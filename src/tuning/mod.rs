//! Every threshold, named, with the benchmark that set it. None of them affects a result.

pub(crate) mod fermat;
pub(crate) mod fft;
#[cfg(feature = "float")]
pub(crate) mod float;
pub(crate) mod gcd;
pub(crate) mod grid;
pub(crate) mod int;
pub(crate) mod kernel;
pub(crate) mod large;
pub(crate) mod limbs;
pub(crate) mod poly;
pub(crate) mod series;
pub(crate) mod transform;

use crate::arch::Cpu;

/// Of the values for the back ends that multiply in scalars, in doubles and with IFMA, the one in force.
#[inline]
fn for_back_end<T>(values: &[T; 3]) -> &T {
    &values[match Cpu::current() {
        Cpu::Portable(_) => 0,
        #[cfg(target_arch = "x86_64")]
        Cpu::Avx2(_) | Cpu::Avx512F(_) => 1,
        #[cfg(target_arch = "x86_64")]
        Cpu::Avx512(_) => 2,
        #[cfg(target_arch = "aarch64")]
        Cpu::Neon(_) => 1,
    }]
}
