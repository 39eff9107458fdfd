//! Products of polynomials over Z whose coefficients a few primes can carry.

use bytemuck::cast_slice_mut;

use super::cutting::{Cutting, with_cutting};
use super::garner::{self, Run};
use super::primes::{self, PRIMES, PRODUCTS};
use super::schedule::{GROUP, Lanes, Schedule};
use super::transforms::{Carry, SecondFactor, Sink, Source, Spectrum, Transforms};
use crate::arch::{Cpu, Token};
use crate::error::Result;
use crate::kernel::TreeSize;
use crate::kernel::field::{LaneArithmetic, Twiddle};
use crate::modular::Modulus;

/// Signed coefficients side by side, each in `limbs` limbs of two's complement.
#[derive(Clone, Copy)]
pub(crate) struct SignedTerms<'a> {
    pub(crate) data: &'a [u64],
    pub(crate) limbs: usize,
    /// Every coefficient lies in [−2^bits, 2^bits).
    pub(crate) bits: u32,
}

impl SignedTerms<'_> {
    pub(crate) fn len(&self) -> usize {
        self.data.len() / self.limbs
    }

    pub(crate) fn first(self, terms: usize) -> Self {
        Self { data: &self.data[..self.len().min(terms) * self.limbs], ..self }
    }
}

/// No coefficient that the primes carry needs more limbs, whatever room it is given.
const MOST_LIMBS: usize = 7;

impl<F: Cutting> Source<F> for SignedTerms<'_> {
    fn coefficients(&self) -> u64 {
        self.len() as u64
    }

    /// Flipping the sign bit adds a power of two and leaves a natural number, which is read in halves of limbs.
    fn read(&self, field: &F, start: usize, out: &mut [F::Block]) {
        let (stride, limbs) = (self.limbs, self.limbs.min((self.bits as usize + 2).div_ceil(64)));
        let modulus = Modulus::new(field.modulus());
        let mut weights = [[Twiddle::<F>::default(); 2]; MOST_LIMBS];
        let mut weight = 1;
        for slot in weights[..limbs].as_flattened_mut() {
            *slot = field.twiddle(weight);
            weight = modulus.mul(weight, 1 << 32);
        }
        let minus_offset = modulus.mul(weight, modulus.max() / 2);

        let read_whole = |out: &mut [F::Block], data: &[u64]| {
            field.token().vectorize(
                #[inline(always)]
                || {
                    let f = &{ *field };
                    let minus_offset = f.import(f.splat(minus_offset));
                    for (out, data) in out.iter_mut().zip(data.chunks_exact(stride * F::LANES)) {
                        let mut sum = minus_offset;
                        for (limb, &[low_weight, high_weight]) in weights[..limbs].iter().enumerate() {
                            let sign = u64::from(limb + 1 == limbs) << 63;
                            let words: F::Block = bytemuck::cast(match stride {
                                1 => f.gather(
                                    #[inline(always)]
                                    |lane| data[..F::LANES][lane] ^ sign,
                                ),
                                _ => f.gather(
                                    #[inline(always)]
                                    |lane| data[lane * stride + limb] ^ sign,
                                ),
                            });
                            let low = f.import(f.gather(
                                #[inline(always)]
                                |lane| words.as_ref()[lane] & 0xffff_ffff,
                            ));
                            let high = f.import(f.gather(
                                #[inline(always)]
                                |lane| words.as_ref()[lane] >> 32,
                            ));
                            let terms = f.add(
                                f.mul(low, f.broadcast(low_weight), 1),
                                f.mul(high, f.broadcast(high_weight), 1),
                            );
                            sum = f.reduce(f.add(sum, terms), 1);
                        }
                        f.store(out, f.shift(sum, F::HEADROOM - 1));
                    }
                },
            );
        };
        let data = &self.data[start * F::LANES * stride..];
        let (out, last) = out.split_at_mut(out.len().min(data.len() / (F::LANES * stride)));
        read_whole(out, data);
        if !last.is_empty() {
            let mut padded = data[out.len() * F::LANES * stride..].to_vec();
            padded.resize(F::LANES * stride, 0);
            read_whole(last, &padded);
        }
    }
}

/// Writes each coefficient in `limbs` limbs of two's complement.
struct TwosComplement<F: Cutting> {
    token: F::Token,
    limbs: usize,
}

impl<F: Cutting> TwosComplement<F> {
    /// The primes leave room to spare, so the top digit alone tells the upper half of the range.
    fn write_with<const K: usize>(&self, out: &mut [u64], digits: &[&[u64]]) {
        self.token.vectorize(
            #[inline(always)]
            || {
                let digits: [&[u64]; K] = std::array::from_fn(
                    #[inline(always)]
                    |k| digits[k],
                );
                for (index, out) in out.chunks_exact_mut(self.limbs).enumerate() {
                    let sign = u64::from(digits[K - 1][index] > PRIMES[K - 1] / 2).wrapping_neg();
                    let (value, mut borrow) = (garner::value(&digits, index), false);
                    for limb in 0..K {
                        let difference;
                        (difference, borrow) = value[limb].borrowing_sub(PRODUCTS[K][limb] & sign, borrow);
                        if let Some(slot) = out.get_mut(limb) {
                            *slot = difference;
                        }
                    }
                    if let Some(rest) = out.get_mut(K..) {
                        rest.fill(sign);
                    }
                }
            },
        );
    }
}

impl<F: Cutting> Sink<F> for TwosComplement<F> {
    fn group(&self) -> usize {
        GROUP * 8 * self.limbs
    }

    fn write(&self, out: &mut [u8], run: Run<F>) -> Carry {
        let write = [
            Self::write_with::<1>,
            Self::write_with::<2>,
            Self::write_with::<3>,
            Self::write_with::<4>,
            Self::write_with::<5>,
            Self::write_with::<6>,
            Self::write_with::<7>,
            Self::write_with::<8>,
        ];
        write[run.primes() - 1](self, cast_slice_mut(out), &run.digits());
        Carry::default()
    }
}

/// How many primes [`mul_signed`] takes, if it has enough; `shorter` counts terms.
pub(crate) fn signed_prime_count(f_bits: u32, g_bits: u32, shorter: usize) -> Option<usize> {
    primes::needed(shorter.max(1) as f64 * primes::power_of_two(u64::from(f_bits) + u64::from(g_bits) + 1))
}

/// Writes the first coefficients of f·g over Z, each mod 2^(64·out_limbs), until `out` is full.
/// Inputs are non-empty, and [`signed_prime_count`] must allow them. The same data twice is squared.
pub(crate) fn mul_signed(out: &mut [u64], out_limbs: usize, f: SignedTerms, g: SignedTerms) -> Result<()> {
    mul_signed_on(Cpu::current(), out, out_limbs, f, g)
}

pub(super) fn mul_signed_on(
    cpu: Cpu,
    out: &mut [u64],
    out_limbs: usize,
    f: SignedTerms,
    g: SignedTerms,
) -> Result<()> {
    let square = std::ptr::eq(f.data, g.data) && f.limbs == g.limbs;
    let wanted = (out.len() / out_limbs).max(1);
    let (long, short) = if f.len() < g.len() { (g, f) } else { (f, g) };
    let (long, short) = (long.first(wanted), short.first(wanted));
    let count = signed_prime_count(f.bits, g.bits, short.len()).expect("the caller counted the primes");
    with_cutting!(cpu, |F, token| {
        let schedule = Schedule::new(
            Lanes(F::LANES),
            count,
            [long.len() as u64, short.len() as u64],
            wanted as u64,
            square,
        )?;
        let second = (!square).then_some(&short as &dyn Source<F>);
        let sink = TwosComplement { token, limbs: out_limbs };
        Transforms::new(token, &PRIMES[..count], schedule.tree)?.product(
            schedule.overlap,
            (&long, second),
            &sink,
            cast_slice_mut(out),
        )
    })
}

/// Products over Z from a reusable transform.
pub(crate) struct SignedPlan {
    cpu: Cpu,
    primes: usize,
    tree: TreeSize,
}

impl SignedPlan {
    /// For products of up to `len` terms, or mod x^len − 1 if `len` is a power of two from 64 up.
    /// `primes` is at least the [`signed_prime_count`] of each product.
    pub(crate) fn new(len: usize, primes: usize) -> Result<Self> {
        let cpu = Cpu::current();
        let lanes = with_cutting!(cpu, |F, _token| Lanes(F::LANES));
        let tree = lanes.tree(len as u64)?;
        assert!(!len.is_power_of_two() || len < 64 || [tree.used, tree.size] == [len / lanes.0; 2]);
        Ok(Self { cpu, primes, tree })
    }

    pub(crate) fn primes(&self) -> usize {
        self.primes
    }

    pub(crate) fn transform(&self, f: SignedTerms) -> Result<Spectrum> {
        let primes = &PRIMES[..self.primes];
        with_cutting!(self.cpu, |F, token| Transforms::<F>::new(token, primes, self.tree)?.transform(&f))
    }

    /// Writes the coefficients of f·g, or of f² for no g, from index `start` on, as [`mul_signed`] does.
    pub(crate) fn mul(
        &self,
        out: &mut [u64],
        out_limbs: usize,
        start: usize,
        f: SignedTerms,
        g: Option<&Spectrum>,
    ) -> Result<()> {
        with_cutting!(self.cpu, |F, token| {
            let transforms = Transforms::<F>::new(token, &PRIMES[..self.primes], self.tree)?;
            let residues = transforms.multiply(&f, g.map_or(SecondFactor::Same, SecondFactor::Spectrum))?;
            transforms.write_from(
                residues,
                start,
                &TwosComplement { token, limbs: out_limbs },
                cast_slice_mut(out),
            );
            Ok(())
        })
    }
}
