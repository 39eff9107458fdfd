//! Quadratic methods mod any word, with one reduction for each sum of products.
//!
//! Where lanes hold the residues, operands are lists of [`Octet`]s. Octet c of a·b is the sum over i
//! of a *tile*: term j of a\[i\] times the eight terms of b that start j places before b\[c − i\],
//! for each j under 8.

mod halves;
#[cfg(target_arch = "x86_64")]
mod ifma;
mod product;
pub(crate) mod series;
pub(crate) mod tuning;
#[cfg(target_arch = "x86_64")]
mod wrapping;

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use crate::arch::Simd256;
use crate::arch::{Cpu, Lanes64, Portable, Token};
#[cfg(target_arch = "x86_64")]
use crate::arch::{avx2::Avx2, avx512::Avx512};
use crate::error::Result;
use crate::modular::{Modulus, WideSum, Word};
use crate::runtime::scratch::Scratch;
use halves::Halves;
#[cfg(target_arch = "x86_64")]
pub(crate) use ifma::Fractions;
#[cfg(target_arch = "x86_64")]
use ifma::Ifma;
pub(crate) use product::window;
#[cfg(target_arch = "x86_64")]
use wrapping::Wrapping;

/// Eight residues in a row.
type Octet = [u64; 8];

/// A sum takes at most this many tiles, which is 2^10 products.
const MOST_TILES: usize = 128;

/// A way to add up tiles, and reduce the sum.
trait Sums: Copy {
    type Sum;

    fn token(&self) -> impl Token;
    fn start(&self, first: &Octet) -> Self::Sum;
    /// Adds terms 8 to 15 of a·b.
    fn add_tile(&self, sum: &mut Self::Sum, a: &Octet, b: &[Octet; 2]);
    fn finish(&self, sum: Self::Sum) -> Octet;
}

/// Products mod one modulus, in the fastest lanes that hold it.
enum Tiles {
    PortableHalves(Halves<Portable>),
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    Halves(Halves<Simd256>),
    #[cfg(target_arch = "x86_64")]
    Wrapping(Wrapping<Avx2>),
    #[cfg(target_arch = "x86_64")]
    WideWrapping(Wrapping<Avx512>),
    #[cfg(target_arch = "x86_64")]
    OneDigit(Ifma<false>),
    #[cfg(target_arch = "x86_64")]
    TwoDigits(Ifma<true>),
}

impl Tiles {
    /// `None` if no lanes beat whole words.
    #[inline]
    fn on(cpu: Cpu, modulus: Modulus) -> Option<Self> {
        Some(match (cpu, modulus.max()) {
            (_, 0) => return None,
            (Cpu::Portable(simd), ..=0xffff_ffff) => Self::PortableHalves(Halves::new(simd, modulus)),
            #[cfg(target_arch = "x86_64")]
            (Cpu::Avx2(simd), ..=0xffff_ffff) => Self::Halves(Halves::new(simd, modulus)),
            #[cfg(target_arch = "x86_64")]
            (Cpu::Avx2(simd), u64::MAX) => Self::Wrapping(Wrapping(simd)),
            #[cfg(target_arch = "x86_64")]
            (Cpu::Avx512F(simd), _) => return Self::on(Cpu::Avx2(simd.into()), modulus),
            #[cfg(target_arch = "x86_64")]
            (Cpu::Avx512(simd), max) => match max {
                u64::MAX => Self::WideWrapping(Wrapping(simd)),
                _ if max >> 52 == 0 => Self::OneDigit(Ifma::new(simd, modulus)),
                _ => Self::TwoDigits(Ifma::new(simd, modulus)),
            },
            #[cfg(target_arch = "aarch64")]
            (Cpu::Neon(simd), ..=0xffff_ffff) => Self::Halves(Halves::new(simd, modulus)),
            _ => return None,
        })
    }

    /// Adds to `out` the octets of a·b from number `first` on. Everything is reduced, and stays so.
    ///
    /// An octet of zeros stands before b, and another after it if octets past its end are wanted.
    fn add_product(&self, out: &mut [Octet], first: usize, a: &[Octet], b: &[Octet]) {
        match self {
            Self::PortableHalves(sums) => add_product(sums, out, first, a, b),
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            Self::Halves(sums) => add_product(sums, out, first, a, b),
            #[cfg(target_arch = "x86_64")]
            Self::Wrapping(sums) => add_product(sums, out, first, a, b),
            #[cfg(target_arch = "x86_64")]
            Self::WideWrapping(sums) => add_product(sums, out, first, a, b),
            #[cfg(target_arch = "x86_64")]
            Self::OneDigit(sums) => add_product(sums, out, first, a, b),
            #[cfg(target_arch = "x86_64")]
            Self::TwoDigits(sums) => add_product(sums, out, first, a, b),
        }
    }

    /// a ← a·b mod x^8, with an octet of zeros before b.
    fn multiply(&self, a: &mut Octet, b: &[Octet; 2]) {
        let factor = [std::mem::take(a)];
        self.add_product(std::slice::from_mut(a), 0, &factor, b);
    }
}

#[inline(always)]
fn add_product(sums: &impl Sums, out: &mut [Octet], first: usize, a: &[Octet], b: &[Octet]) {
    sums.token().vectorize(
        #[inline(always)]
        move || {
            let sums = *sums;
            for (column, out) in (first..).zip(out) {
                let (mut start, end) = ((column + 2).saturating_sub(b.len()), a.len().min(column + 1));
                while start < end {
                    let (mut sum, stop) = (sums.start(out), end.min(start + MOST_TILES));
                    let windows = b[column + 1 - stop..column + 2 - start].array_windows().rev();
                    for (a, b) in a[start..stop].iter().zip(windows) {
                        sums.add_tile(&mut sum, a, b);
                    }
                    (*out, start) = (sums.finish(sum), stop);
                }
            }
        },
    );
}

/// Lends `job` so many aligned lists of zero octets. Short ones are on the stack.
#[inline]
fn with_octets<T, const N: usize>(lens: [usize; N], job: impl FnOnce([&mut [Octet]; N]) -> T) -> Result<T> {
    #[repr(align(64))]
    struct Aligned<const N: usize>([Octet; N]);

    let (mut small, mut medium, mut large);
    let mut room: &mut [Octet] = match lens.iter().sum() {
        0..=16 => {
            small = Aligned([[0; 8]; 16]);
            &mut small.0
        }
        17..=64 => {
            medium = Aligned([[0; 8]; 64]);
            &mut medium.0
        }
        total => {
            large = Scratch::new::<Octet>(total)?;
            large.as_mut_slice().fill([0u64; 8]);
            large.as_mut_slice()
        }
    };
    Ok(job(lens.map(|len| room.split_off_mut(..len).expect("room for all"))))
}

/// Writes the residues of `terms`, which may be unreduced, at the start of `out`.
#[inline(always)]
fn load<W: Word>(out: &mut [u64], terms: &[W], modulus: Modulus) {
    let (out, max) = (&mut out[..terms.len()], W::truncate(modulus.max()));
    let is_unreduced = out.iter_mut().zip(terms).fold(false, |is_unreduced, (slot, &c)| {
        *slot = c.into();
        is_unreduced | (c > max)
    });
    if is_unreduced {
        out.iter_mut().for_each(|c| *c = modulus.reduce(*c));
    }
}

#[inline(always)]
fn store<W: Word>(out: &mut [W], residues: &[u64]) {
    out.iter_mut().zip(residues).for_each(|(slot, &c)| *slot = W::truncate(c));
}

/// first + Σ a·b for equally long lists, with b read backwards.
#[inline(always)]
fn convolved<W: Word>(first: u64, a: &[W], b: &[W]) -> WideSum {
    debug_assert_eq!(a.len(), b.len());
    a.iter()
        .zip(b.iter().rev())
        .fold(WideSum::new(first), |sum, (&a, &b)| sum.add_product(a.into(), b.into()))
}

const fn lanes<S: Lanes64>() -> usize {
    size_of::<S::Words>() / 8
}

#[inline(always)]
fn vector_at<S: Lanes64>(words: &[u64], start: usize) -> S::Words {
    bytemuck::pod_read_unaligned(bytemuck::cast_slice(&words[start..][..lanes::<S>()]))
}
