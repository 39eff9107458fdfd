//! Lists of Bernoulli numbers, from |B_n| = ζ(n)·2·n!/(2π)^n for even n (Bloemen, 2009).
//!
//! The denominators are known, so each numerator is the integer nearest to an approximation. Going
//! down from n to n − 2, the factor after ζ takes one product, and each term j^−n of ζ is multiplied
//! by j². For j < (n − 1)/2π the factor shrinks by more than that, so no error grows.
//!
//! Throughout, the index k stands for n = 2k, and a *unit* is 2^−64 of a numerator. A step adds
//! under a unit to each term's error and a few to the factor's, which leaves them far below 2^48.

use std::f64::consts::TAU;
use std::ops::Range;

use num_bigint::{BigInt, BigUint};

use super::fixed::{pi, truncated_power};
use crate::algorithm::Algorithm;
use crate::count::multimodular::log2_factorial;
use crate::count::tuning::PARALLEL_BERNOULLI_NUMBERS;
use crate::error::{Result, collect, reserved};
use crate::modular::{Modulus, is_prime};
use crate::runtime::{parallel, progress};
use crate::{int, limbs};

/// B₀ to B₃₈ come from tangent numbers, which fit in 128 bits. For them ζ converges too slowly.
const FROM_TANGENTS: usize = 20;

/// The terms of ζ that are left out change a numerator by less than 2^−`TAIL_BITS`.
const TAIL_BITS: u32 = 16;

/// The first `len` ≥ 1 of B₀, B₂, …, each as a numerator and a positive denominator in lowest terms.
pub(in crate::count) fn even_bernoulli(len: usize) -> Result<Vec<(BigInt, BigInt)>> {
    // By von Staudt and Clausen the denominator of B_2k is the product of the primes p with p − 1 | 2k.
    let mut denominators = collect(len, (0..).map(|k| BigUint::from(if k == 0 { 1u8 } else { 2 })))?;
    for half in (1..len).filter(|&half| is_prime(2 * half as u64 + 1)) {
        denominators.iter_mut().step_by(half).skip(1).for_each(|product| *product *= 2 * half + 1);
    }
    let mut sizes = reserved(len)?;
    sizes.extend(from_tangents(&denominators[..len.min(FROM_TANGENTS)]));
    if len > FROM_TANGENTS {
        let zeta = Zeta::new(&denominators)?;
        let parts = parallel::threads(len >= PARALLEL_BERNOULLI_NUMBERS);
        // The work up to an index grows as about its power 2.5.
        let bound =
            |i: usize| ((len as f64 * (i as f64 / parts as f64).powf(0.4)) as usize).max(FROM_TANGENTS);
        let runs = (0..parts).map(|i| bound(i)..bound(i + 1)).filter(|run| !run.is_empty());
        for run in parallel::map(parts > 1, runs, |run| zeta.numerators(run)) {
            sizes.extend(run?.into_iter().rev());
        }
    }
    let fractions = sizes.into_iter().zip(denominators).enumerate().map(|(k, (size, denominator))| {
        (if k > 0 && k % 2 == 0 { -BigInt::from(size) } else { size.into() }, denominator.into())
    });
    collect(len, fractions)
}

/// The sizes of the numerators, from |B_2k| = 2k·T_k/(4^k·(4^k − 1)) and Knuth and Buckholtz's recurrence.
fn from_tangents(denominators: &[BigUint]) -> impl Iterator<Item = BigUint> {
    let mut t = [1u128; FROM_TANGENTS];
    let len = denominators.len();
    (2..len).for_each(|k| t[k] = (k as u128 - 1) * t[k - 1]);
    for k in 2..len {
        (k..len).for_each(|j| t[j] = (j - k) as u128 * t[j - 1] + (j - k + 2) as u128 * t[j]);
    }
    denominators.iter().zip(t).zip((0u64..).step_by(2)).map(|((denominator, tangent), n)| match n {
        0 => 1u8.into(),
        _ => ((denominator * n * tangent) >> n) / ((1u64 << n) - 1),
    })
}

/// An upper bound on log₂ |B_2k|.
fn bits(k: usize) -> f64 {
    log2_factorial(2 * k) + 2.0 - 2.0 * k as f64 * TAU.log2()
}

/// What all runs of indices share.
struct Zeta<'a> {
    denominators: &'a [BigUint],
    /// The limbs of the factor after its point, of which the last is worth at most a unit.
    fraction_limbs: usize,
    /// For each index, how many of 3, 5, 7, … matter to ζ. It never falls.
    terms: Vec<usize>,
    /// (2π)², with one limb before its point.
    tau_squared: Vec<u64>,
}

impl<'a> Zeta<'a> {
    fn new(denominators: &'a [BigUint]) -> Result<Self> {
        let mut terms = collect(denominators.len(), std::iter::repeat(0))?;
        for (k, denominator) in denominators.iter().enumerate().skip(FROM_TANGENTS) {
            // The terms from an odd j < 2n − 2 on add up to under 2·j^−n.
            let n = 2.0 * k as f64;
            let last = ((bits(k) + denominator.bits() as f64 + f64::from(TAIL_BITS + 1)) / n).exp2();
            terms[k] = terms[k - 1].max((last as usize - 1) / 2);
            assert!((2 * terms[k] + 1) as f64 <= (n + 1.0) / TAU, "the error of a term would grow");
        }
        let fraction_limbs = 1 + denominators.iter().map(|d| d.iter_u64_digits().len()).max().unwrap_or(0);
        let zeta = Self { denominators, fraction_limbs, terms, tau_squared: Vec::new() };
        Ok(Self {
            tau_squared: tau_squared(zeta.precision(denominators.len() - 1) + 2)?.to_u64_digits(),
            ..zeta
        })
    }

    /// The limbs of ζ after its point, of which the last is worth at most a unit. The factor has no more.
    fn precision(&self, k: usize) -> usize {
        (bits(k) / 64.0).ceil() as usize + self.fraction_limbs
    }

    /// 2·n!/(2π)^n. The power keeps two spare limbs, and its relative error grows about k times.
    fn factor(&self, k: usize) -> Result<Vec<u64>> {
        let base = int::from_limbs(false, &self.tau_squared);
        let kept = 64 * (self.precision(k) as u64 + 2);
        let (power, dropped) = truncated_power(&base, k as u64, kept);
        let point = 64 * (self.tau_squared.len() as i64 - 1) * k as i64 - dropped as i64;
        let above = int::factorial::<BigUint>(2 * k as u64)?;
        let shift = point + 64 * self.fraction_limbs as i64 + 1;
        let above = if shift < 0 { above >> -shift } else { above << shift };
        Ok(int::div_rem(&above, power.magnitude())?.0.to_u64_digits())
    }

    /// The sizes of the numerators of a run of indices, last first.
    fn numerators(&self, run: Range<usize>) -> Result<Vec<BigUint>> {
        let top = run.end - 1;
        let mut sizes = reserved(run.len())?;
        let one = BigUint::from(1u8) << (64 * self.precision(top));
        let power = |j: u64| Ok(int::div_rem(&one, &int::pow(&j.into(), 2 * top as u64)?)?.0.to_u64_digits());
        let mut powers = (3..).step_by(2).take(self.terms[top]).map(power).collect::<Result<Vec<_>>>()?;
        let mut factor = self.factor(top)?;
        let mut sum = Vec::new();
        let mut product = Vec::new();
        for k in run.rev() {
            progress::checkpoint();
            // The powers keep their places, and their lowest limbs fall out of use.
            let n = 2 * k as u64;
            let unused = self.precision(top) - self.precision(k);
            powers.truncate(self.terms[k]);
            sum.clear();
            sum.resize(powers[0].len() - unused + 1, 0);
            for (power, j) in powers.iter_mut().zip((3..).step_by(2)) {
                let Some(used) = power.get_mut(unused..) else { break };
                limbs::add_assign(&mut sum, used);
                let carry = limbs::mul_word(used, j * j, 0);
                power.extend((carry != 0).then_some(carry));
            }
            sizes.push(self.numerator(k, &factor, limbs::trimmed(&sum), &mut product)?);

            let tau_squared = &self.tau_squared;
            let len = factor.len();
            multiply(&mut product, &factor, &tau_squared[tau_squared.len() - len - 1..])?;
            factor.clear();
            factor.extend_from_slice(&product[len..]);
            divide(&mut factor, n * (n - 1));
        }
        Ok(sizes)
    }

    /// The nearest integer to denominator·factor·(1 + sum)/(1 − 2^−n).
    fn numerator(&self, k: usize, factor: &[u64], sum: &[u64], room: &mut Vec<u64>) -> Result<BigUint> {
        let mut value = Vec::with_capacity(factor.len() + 1);
        value.extend(factor.iter().chain([&0]));
        multiply(room, factor.get(self.precision(k) - sum.len()..).unwrap_or_default(), sum)?;
        limbs::add_assign(&mut value, &room[sum.len()..]);
        // 1/(1 − x) = (1 + x)(1 + x²)(1 + x⁴)….
        let bits = 64 * value.len() as u64;
        for shift in std::iter::successors(Some(2 * k as u64), |shift| Some(2 * shift))
            .take_while(|&shift| shift < bits)
        {
            room.resize((bits - shift).div_ceil(64) as usize, 0);
            limbs::read_bits(room, &value, shift, bits - shift);
            limbs::add_assign(&mut value, room);
        }
        multiply(room, &value, &self.denominators[k].to_u64_digits())?;
        let (fraction, whole) = room.split_at_mut(self.fraction_limbs);
        let distance = fraction[fraction.len() - 1] as i64;
        assert!(
            distance.unsigned_abs() >> (65 - TAIL_BITS) == 0,
            "the numerator of B_{} is not whole",
            2 * k
        );
        limbs::add_word(whole, (distance < 0).into());
        Ok(int::from_limbs(false, whole))
    }
}

fn multiply(product: &mut Vec<u64>, x: &[u64], y: &[u64]) -> Result<()> {
    product.resize(x.len() + y.len(), 0);
    int::mul_limbs_with(product, x, y, Algorithm::Auto)
}

/// x ← ⌊x/divisor⌋, with no zero on top.
fn divide(x: &mut Vec<u64>, divisor: u64) {
    let divisor = Modulus::new(divisor);
    x.iter_mut().rfold(0, |high, limb| {
        let rest;
        (*limb, rest) = divisor.divide_pair(high, *limb);
        rest
    });
    x.truncate(limbs::trimmed(x).len());
}

/// (2π)²·2^(64·limbs) to within 2.
fn tau_squared(limbs: usize) -> Result<BigUint> {
    let point = 64 * limbs as u64;
    Ok(int::square(pi(point + 8)?.magnitude()) >> (point + 14))
}
