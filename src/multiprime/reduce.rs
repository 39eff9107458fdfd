//! From Garner digits to residues: Σ v_k·P_k mod m.

use std::marker::PhantomData;

use bytemuck::{Zeroable, cast_slice, cast_slice_mut};

use super::garner::Run;
use super::primes::{PRIME_BITS, PRIMES};
use super::schedule::GROUP;
use super::transforms::{Carry, Sink};
#[cfg(target_arch = "x86_64")]
use crate::arch::avx512::Avx512;
use crate::arch::{Cpu, Token};
use crate::kernel::field::Field;
#[cfg(target_arch = "x86_64")]
use crate::kernel::schoolbook::Fractions;
use crate::modular::{Modulus, Word};

/// Four primes carry any product of words.
const MOST: usize = 4;

pub(super) struct Reduce<F: Field, W> {
    cpu: Cpu,
    token: F::Token,
    modulus: Modulus,
    /// Whether the one prime is the modulus, so that its digit is the answer.
    direct: bool,
    /// P_k mod m.
    weights: [u64; MOST],
    words: PhantomData<W>,
}

impl<F: Field, W: Word> Reduce<F, W> {
    pub(super) fn new(cpu: Cpu, token: F::Token, modulus: Modulus, direct: bool) -> Self {
        let mut weights = [modulus.reduce(1); MOST];
        for k in 1..MOST {
            weights[k] = modulus.mul(weights[k - 1], PRIMES[k - 1]);
        }
        Self { cpu, token, modulus, direct, weights, words: PhantomData }
    }

    fn write_with<const K: usize>(&self, out: &mut [W], digits: &[&[F::Lane]]) {
        let digits: [&[u64]; K] = std::array::from_fn(|k| cast_slice(digits[k]));
        match self.cpu {
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx512(simd) => by_fractions(simd, out, digits, self.modulus, self.weights),
            _ if self.modulus.max() == 0 => out.fill(W::default()),
            _ if self.modulus.get() >> PRIME_BITS == 0 => self.in_lanes(out, digits),
            _ => self.by_division(out, digits),
        }
    }

    /// Lazy multiplication needs no prime, so a modulus that fits the lanes has a field of its own,
    /// whose lanes hold four terms in [0, 2m).
    fn in_lanes<const K: usize>(&self, out: &mut [W], digits: [&[u64]; K]) {
        let field = F::new(self.token, self.modulus.max() + 1);
        let weights = self.weights.map(|weight| field.twiddle(weight));
        let digits: [&[F::Block]; K] = digits.map(cast_slice);
        self.token.vectorize(
            #[inline(always)]
            || {
                let f = &{ field };
                let mut residues = F::Block::zeroed();
                for (index, out) in out.chunks_mut(F::LANES).enumerate() {
                    let mut sum = f.zero(0);
                    for k in 0..K {
                        sum = f
                            .add(sum, f.mul(f.import(f.load(&digits[k][index])), f.broadcast(weights[k]), 1));
                    }
                    f.store(&mut residues, f.export(f.canonical(f.reduce(sum, 1))));
                    store_vector(out, residues.as_ref());
                }
            },
        );
    }

    /// The sum is under K·2^49·m, so its high word is under m.
    fn by_division<const K: usize>(&self, out: &mut [W], digits: [&[u64]; K]) {
        self.token.vectorize(
            #[inline(always)]
            || {
                let (modulus, weights) = (self.modulus, self.weights);
                for (index, out) in out.iter_mut().enumerate() {
                    let mut sum = u128::from(digits[0][index]);
                    for k in 1..K {
                        sum += u128::from(digits[k][index]) * u128::from(weights[k]);
                    }
                    *out = W::truncate(modulus.reduce_pair((sum >> 64) as u64, sum as u64));
                }
            },
        );
    }
}

/// For any modulus.
#[cfg(target_arch = "x86_64")]
fn by_fractions<W: Word, const K: usize>(
    simd: Avx512,
    out: &mut [W],
    digits: [&[u64]; K],
    modulus: Modulus,
    weights: [u64; MOST],
) {
    let fractions = Fractions::<K>::new(simd, modulus, std::array::from_fn(|k| weights[k]));
    let digits = digits.map(|digits| digits.as_chunks::<8>().0);
    simd.vectorize(
        #[inline(always)]
        || {
            let fractions = { fractions };
            for (index, out) in out.chunks_mut(8).enumerate() {
                let digits = std::array::from_fn(
                    #[inline(always)]
                    |k| bytemuck::cast(digits[k][index]),
                );
                store_vector(out, &bytemuck::cast::<_, [u64; 8]>(fractions.reduce(digits)));
            }
        },
    );
}

#[inline(always)]
fn copy_words<W: Word, L: Word>(out: &mut [W], lanes: &[L]) {
    for (out, &lane) in out.iter_mut().zip(lanes) {
        *out = W::truncate(lane.into());
    }
}

/// Copies what `out` has room for. A whole vector has a known length, and so becomes one store.
#[inline(always)]
fn store_vector<W: Word, L: Word>(out: &mut [W], lanes: &[L]) {
    match out.get_mut(..lanes.len()) {
        Some(out) => copy_words(out, lanes),
        None => copy_words(out, lanes),
    }
}

impl<F: Field, W: Word> Sink<F> for Reduce<F, W> {
    fn group(&self) -> usize {
        GROUP * size_of::<W>()
    }

    fn write(&self, out: &mut [u8], run: Run<F>) -> Carry {
        let out: &mut [W] = cast_slice_mut(out);
        let (primes, digits) = (run.primes(), run.digits());
        // Fields of headroom 2 are only used directly, and the test spares compiling the rest for them.
        if const { F::HEADROOM == 4 } && !self.direct {
            let write = [
                Self::write_with::<1>,
                Self::write_with::<2>,
                Self::write_with::<3>,
                Self::write_with::<MOST>,
            ];
            write[primes - 1](self, out, &digits);
        } else {
            self.token.vectorize(
                #[inline(always)]
                || copy_words(out, digits[0]),
            );
        }
        Carry::default()
    }
}
