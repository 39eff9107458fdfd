//! Complete transforms: the tree continued down to single values, in any radix and along any axes.
//!
//! Only the loops of [`passes`] are compiled for each kind of lane arithmetic. All else reaches them
//! through a [`Kernel`], and is compiled once for each width of lane.

mod layers;
mod passes;
mod tree;

use std::sync::Arc;

use self::passes::{Loops, Passes};
use super::arithmetic::{Arithmetic, holds, with_field};
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use super::field::Narrow;
use super::field::{Full, LaneArithmetic};
#[cfg(target_arch = "x86_64")]
use super::field::{GOLDILOCKS, Wide};
use crate::arch::{Cpu, Token};
#[cfg(target_arch = "x86_64")]
use crate::arch::{Lanes32, Lanes64, avx512::Avx512F};
use crate::modular::{Modulus, Word};

pub(crate) use layers::Axis;
pub(crate) use tree::Tree;

/// Which way a transform goes. As a number, it indexes a pair of tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Inverse,
}

/// The vector loops for one prime, on lanes of type `L`.
#[derive(Clone)]
pub(crate) struct Kernel<L> {
    passes: Arc<dyn Passes<L>>,
    pub(crate) cpu: Cpu,
    pub(crate) modulus: Modulus,
    /// The lanes in a vector; a power of two.
    pub(crate) lanes: usize,
    /// Whether a pass takes two layers of radix 2.
    pairs_layers: bool,
}

/// A [`Kernel`] with the width of lane that suits its prime.
pub(crate) enum AnyKernel {
    Narrow(Kernel<u32>),
    Wide(Kernel<u64>),
}

impl From<Kernel<u32>> for AnyKernel {
    fn from(kernel: Kernel<u32>) -> Self {
        Self::Narrow(kernel)
    }
}

impl From<Kernel<u64>> for AnyKernel {
    fn from(kernel: Kernel<u64>) -> Self {
        Self::Wide(kernel)
    }
}

impl AnyKernel {
    /// The fastest kernel of this back end for `prime`.
    pub(crate) fn new(cpu: Cpu, prime: u64) -> Self {
        let just_fills_narrow_lanes = prime.ilog2() == 30 && !matches!(cpu, Cpu::Portable(_));
        if let Some(arithmetic) = Arithmetic::for_prime(cpu, prime).filter(|_| !just_fills_narrow_lanes) {
            return with_field!(arithmetic, |F, token| Self::of::<F>(cpu, token, prime));
        }
        match cpu {
            Cpu::Portable(token) => Self::of::<Full<_>>(cpu, token, prime),
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx2(token) => Self::filling_lanes(cpu, token, token, prime),
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx512F(token) => Self::filling_lanes(cpu, token, token, prime),
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx512(token) => Self::filling_lanes(cpu, Avx512F::from(token), token, prime),
            #[cfg(target_arch = "aarch64")]
            Cpu::Neon(token) if just_fills_narrow_lanes => Self::of::<Narrow<_, 31>>(cpu, token, prime),
            // The scalar multiplier gives a whole product in two instructions, which halves cannot beat.
            #[cfg(target_arch = "aarch64")]
            Cpu::Neon(_) => Self::of::<Full<_>>(cpu, crate::arch::Portable, prime),
        }
    }

    /// Arithmetic that products never use: for them, several primes with room to spare are faster.
    /// Only [`Wide`] gains by IFMA, so it has a token of its own.
    #[cfg(target_arch = "x86_64")]
    fn filling_lanes<S: Lanes32, W: Lanes64>(cpu: Cpu, token: S, wide: W, prime: u64) -> Self {
        match prime {
            GOLDILOCKS => Self::of::<Full<S, true>>(cpu, token, prime),
            _ if holds::<Narrow<S, 31>>(prime) => Self::of::<Narrow<S, 31>>(cpu, token, prime),
            _ if holds::<Wide<W>>(prime) => Self::of::<Wide<W>>(cpu, wide, prime),
            _ => Self::of::<Full<S>>(cpu, token, prime),
        }
    }

    fn of<F: LaneArithmetic>(cpu: Cpu, token: F::Token, prime: u64) -> Self
    where
        Self: From<Kernel<F::Lane>>,
    {
        debug_assert!(holds::<F>(prime));
        let passes = Arc::new(Loops::new(F::new(token, prime)));
        Kernel {
            passes,
            cpu,
            modulus: Modulus::new(prime),
            lanes: F::LANES,
            pairs_layers: !F::HAS_LONG_BUTTERFLIES,
        }
        .into()
    }
}

impl<L: Word> Kernel<L> {
    /// Brings any words into [0, p). Those that are there already cost one vector scan.
    pub(crate) fn reduce<W: Word>(&self, data: &mut [W]) {
        if !all_at_most(self.cpu, data, W::truncate(self.modulus.max())) {
            data.iter_mut().for_each(|x| *x = W::truncate(self.modulus.reduce((*x).into())));
        }
    }

    /// Whether every entry lies in [0, p).
    pub(crate) fn is_reduced(&self, data: &[L]) -> bool {
        all_at_most(self.cpu, data, L::truncate(self.modulus.max()))
    }

    /// a = a·b mod p, entry by entry, for residues.
    pub(crate) fn mul_pointwise(&self, a: &mut [L], b: &[L]) {
        // The vector product divides by a power of two, which is impossible mod 2.
        let whole = if self.modulus.get() == 2 { 0 } else { a.len() & !(self.lanes - 1) };
        let (vectors, tail) = a.split_at_mut(whole);
        self.passes.mul_pointwise(vectors, &b[..whole]);
        for (a, &b) in tail.iter_mut().zip(&b[whole..]) {
            *a = L::truncate(self.modulus.mul((*a).into(), b.into()));
        }
    }
}

fn all_at_most<W: Word>(cpu: Cpu, data: &[W], limit: W) -> bool {
    match cpu {
        // AVX2 has no maximum of 64-bit lanes, but it can gather the borrows of limit − x.
        #[cfg(target_arch = "x86_64")]
        Cpu::Avx2(token) if size_of::<W>() == 8 => token.vectorize(
            #[inline(always)]
            || {
                let (limit, words): (u64, _) = (limit.into(), data.iter().map(|&x| x.into()));
                let borrows = match limit >> 63 {
                    0 => words.fold(0, |all, x: u64| all | x | limit.wrapping_sub(x)),
                    _ => words.fold(0, |all, x: u64| all | (x & limit.wrapping_sub(x))),
                };
                borrows >> 63 == 0
            },
        ),
        _ => cpu.vectorize(
            #[inline(always)]
            || data.iter().fold(W::default(), |a, &b| a.max(b)) <= limit,
        ),
    }
}
