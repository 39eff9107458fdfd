//! Products of polynomials whose coefficients are words.

use bytemuck::cast_slice_mut;

use super::tuning::Reach;
use super::{Pairs, Spectrum, float_pairs, ntt_pairs};
use crate::arch::Cpu;
use crate::error::Result;
use crate::fft::{self, Shape, WordProduct, Words};
use crate::modular::{Modulus, Word};
use crate::multiprime::{self, SignedTerms, Terms};

/// Writes the first terms of f·g by the FFT, if that beats so many primes and its bound proves them.
fn by_fft<W: Word>(
    out: &mut [W],
    factors: [(&[W], u32); 2],
    modulus: Modulus,
    primes: usize,
) -> Result<bool> {
    let cpu = Cpu::current();
    let [long, short] = factors;
    let shapes = factors.map(|(terms, width)| Shape { terms: terms.len(), width });
    match WordProduct::new(cpu, shapes, out.len(), std::ptr::eq(long.0, short.0)) {
        Some(plan) if Reach::of(cpu).favours(plan.effort(), primes) => {
            plan.run(out, [long.0, short.0], modulus)
        }
        _ => Ok(false),
    }
}

/// Writes the first `out.len()` coefficients of f·g mod m. Inputs are non-empty and may be unreduced; the same
/// slice twice is squared.
pub(crate) fn mul_mod<W: Word>(out: &mut [W], f: &[W], g: &[W], modulus: Modulus) -> Result<()> {
    multiprime::mul_mod_unless(out, f, g, modulus, &|out, factors, primes| {
        let factors = factors.map(|terms| (terms.words(), fft::width(modulus, terms.largest())));
        by_fft(out, factors, modulus, primes)
    })
}

/// As [`multiprime::mul_signed`].
pub(crate) fn mul_signed(out: &mut [u64], out_limbs: usize, f: SignedTerms, g: SignedTerms) -> Result<()> {
    if [out_limbs, f.limbs, g.limbs] == [1; 3] && !out.is_empty() {
        let wanted = out.len();
        let factors = if f.len() < g.len() { [g, f] } else { [f, g] };
        let factors = factors.map(|terms| (terms.first(wanted).data, (terms.bits + 1).min(64)));
        let primes =
            multiprime::signed_prime_count(f.bits, g.bits, factors[1].0.len()).expect("primes enough");
        if by_fft(out, factors, Modulus::WRAPPING, primes)? {
            return Ok(());
        }
    }
    multiprime::mul_signed(out, out_limbs, f, g)
}

/// Sums of products of polynomials mod m, from reusable transforms.
#[derive(Clone)]
pub(crate) enum WordPlan {
    Float(fft::WordPlan, Modulus),
    Ntt(multiprime::WordPlan),
}

impl WordPlan {
    /// For sums of up to `summands` products mod x^p ± 1, for some p ≥ `period`.
    pub(crate) fn wrapping(modulus: Modulus, period: usize, summands: usize) -> Result<Self> {
        let ntt = multiprime::WordPlan::cyclic(modulus, period.next_power_of_two().max(64), summands)?;
        Ok(Self::quicker(ntt, modulus, period, [period; 2], summands))
    }

    /// For products of at most `f_len` by `g_len` terms, which never wrap.
    pub(crate) fn linear(modulus: Modulus, f_len: usize, g_len: usize) -> Result<Self> {
        let ntt = multiprime::WordPlan::linear(modulus, f_len, g_len, 1)?;
        // A factor may be squared, so either may be the longer one twice.
        Ok(Self::quicker(ntt, modulus, f_len + g_len - 1, [f_len.max(g_len), g_len], 1))
    }

    fn quicker(
        ntt: multiprime::WordPlan,
        modulus: Modulus,
        period: usize,
        terms: [usize; 2],
        summands: usize,
    ) -> Self {
        let cpu = Cpu::current();
        let float = ntt.crt_primes().and_then(|primes| {
            let plan = fft::WordPlan::new(cpu, modulus, period, terms, summands)?;
            Reach::of(cpu).favours(plan.effort(), primes).then_some(Self::Float(plan, modulus))
        });
        float.unwrap_or(Self::Ntt(ntt))
    }

    /// `f` has no more terms than a whole result, and may be unreduced.
    pub(crate) fn transform<W: Word>(&self, f: &[W]) -> Result<Spectrum> {
        match self {
            Self::Float(plan, modulus) => {
                let f = Terms::reduced(f, *modulus)?;
                plan.transform(Words::new(f.words())).map(Spectrum::Float)
            }
            Self::Ntt(plan) => plan.transform(f).map(Spectrum::Ntt),
        }
    }

    /// Writes the coefficients of f·g from index `start` on.
    pub(crate) fn mul<W: Word>(&self, out: &mut [W], start: usize, f: &[W], g: &Spectrum) -> Result<()> {
        match self {
            Self::Float(plan, modulus) => {
                let f = Terms::reduced(f, *modulus)?;
                plan.mul(cast_slice_mut(out), start, Words::new(f.words()), g.float())
            }
            Self::Ntt(plan) => plan.mul(out, start, f, g.ntt()),
        }
    }

    /// The same for Σ f·g over one or more pairs.
    pub(crate) fn dot<W: Word>(&self, out: &mut [W], start: usize, pairs: Pairs) -> Result<()> {
        match self {
            Self::Float(plan, _) => plan.dot(cast_slice_mut(out), size_of::<W>(), start, &float_pairs(pairs)),
            Self::Ntt(plan) => plan.dot(out, start, &ntt_pairs(pairs)),
        }
    }
}
