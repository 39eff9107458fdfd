//! Factorials and binomial coefficients mod p^e, from the digits of their arguments in base p.
//!
//! Let F(n) be the product of the integers up to n that p does not divide. Then n! is a power of p
//! times F(n)·F(⌊n/p⌋)·F(⌊n/p²⌋)···, and F has the period 2·p^e. F(n) is a short run times the
//! blocks b(j) = (jp + 1)···(jp + p − 1) for j < q = ⌊n/p⌋.
//!
//! The p-adic logarithm of b(j)/b(0) is a series in j·p, so the i-th multiplicative difference D_i
//! of the sequence b is 1 mod p^i. Newton's interpolation formula therefore ends after e terms:
//! b(0)···b(q − 1) = Π D_i^C(q, i + 1) over i < e. Granville (1997) has a formula of this kind.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::budget::{Budget, product_steps};
use super::runs::{Run, quotient, run_steps};
use crate::error::Result;
use crate::int;
use crate::ring::{Modulo, Ring};

/// The steps to find, hold and use one digit.
const STEPS_PER_DIGIT: f64 = 4000.0;

/// n! mod p^e, which is `modulus`.
pub(super) fn factorial(n: &BigInt, p: &BigInt, e: u64, modulus: &BigInt, budget: &Budget) -> Result<BigInt> {
    if *n >= p * e {
        return Ok(BigInt::ZERO);
    }
    let digits: Vec<BigInt> = digits(n, p).collect::<Result<_>>()?;
    // Legendre's formula.
    match ((n - digits.iter().sum::<BigInt>()) / (p - 1u8)).to_u64() {
        Some(valuation) if valuation < e => from_digits(&[digits], valuation, p, e, modulus, budget),
        _ => Ok(BigInt::ZERO),
    }
}

/// C(k + rest, k) mod p^e, which is `modulus`, for k ≤ rest.
pub(super) fn binomial(
    k: &BigInt,
    rest: &BigInt,
    p: &BigInt,
    e: u64,
    modulus: &BigInt,
    budget: &Budget,
) -> Result<BigInt> {
    // Kummer: p divides the result once for each carry in k + rest. The digits that lie more than e
    // places above those of k and the last carry cancel out.
    let mut of_k = digits(k, p);
    let mut of_rest = digits(rest, p);
    let mut rows = [const { Vec::new() }; 3];
    let mut carry = false;
    let mut carries = 0;
    let mut places_above = 0;
    while places_above <= e {
        let a = of_k.next().transpose()?;
        let b = of_rest.next().transpose()?;
        if a.is_none() && b.is_none() && !carry {
            break;
        }
        places_above += u64::from(a.is_none() && !carry);
        let a = a.unwrap_or_default();
        let b = b.unwrap_or_default();
        let sum = &a + &b + u8::from(carry);
        carry = sum >= *p;
        carries += u64::from(carry);
        if carries == e {
            return Ok(BigInt::ZERO);
        }
        budget.charge(STEPS_PER_DIGIT)?;
        rows.iter_mut()
            .zip([if carry { sum - p } else { sum }, a, b])
            .for_each(|(row, digit)| row.push(digit));
    }
    if e > 1 {
        return from_digits(&rows, carries, p, e, modulus, budget);
    }
    // Lucas: the product of the binomial coefficients of the digits.
    let [_, of_k, of_rest] = rows;
    let pairs = of_k.into_iter().zip(of_rest).map(|(a, b)| if a < b { (a, b) } else { (b, a) });
    let runs = pairs.map(|(len, after)| (Run { after, len: len.clone() }, Run::up_to(len)));
    let (above, below): (Vec<_>, Vec<_>) = runs.unzip();
    quotient(&above, &below, p, budget)
}

/// The factorial of the first number over those of the others, given their digits and its `valuation`.
fn from_digits(
    numbers: &[Vec<BigInt>],
    valuation: u64,
    p: &BigInt,
    e: u64,
    modulus: &BigInt,
    budget: &Budget,
) -> Result<BigInt> {
    // Each place gives e exact binomial coefficients; then come a table of differences, and e powers.
    let terms = e as f64;
    let places = (numbers.len() * numbers[0].len()) as f64;
    let limbs = (numbers[0].len() as u64 * p.bits()).min(modulus.bits()) as f64 / 64.0;
    budget.charge(places * terms * (200.0 + terms * limbs * (limbs + 10.0) / 2.0))?;
    budget.charge(terms * (terms + 1.5 * modulus.bits() as f64) * product_steps(&(modulus << 64u8)))?;

    let period = modulus * 2u8;
    let mut exponents = Vec::<BigInt>::new();
    let mut sides = [Vec::new(), Vec::new()];
    for (index, digits) in numbers.iter().enumerate() {
        let mut blocks = BigInt::ZERO;
        for digit in digits.iter().rev() {
            let mut chosen = BigInt::from(if index == 0 { 1 } else { -1 });
            for i in 0..blocks.to_u64().unwrap_or(e).min(e) as usize {
                chosen = int::mul(&chosen, &(&blocks - i)) / (i + 1);
                exponents.resize(exponents.len().max(i + 1), BigInt::ZERO);
                exponents[i] += &chosen;
            }
            let after = blocks * p;
            blocks = (&after + digit) % &period;
            sides[index.min(1)].push(Run { after, len: digit.clone() });
        }
    }

    // The blocks are charged for together, before any run is multiplied out.
    let ring = Modulo::new(modulus.clone())?;
    let len = p - 1u8;
    budget.charge(exponents.len() as f64 * run_steps(&len, modulus)?)?;
    let mut product = ring.mul(&ring.pow(p, valuation), &quotient(&sides[0], &sides[1], modulus, budget)?);
    let paid = Budget::new(f64::INFINITY);
    let mut differences = Vec::new();
    for j in 0..exponents.len() {
        let block = quotient(&[Run { after: p * j, len: len.clone() }], &[], modulus, &paid)?;
        differences.push((int::inverse_mod(&block, modulus)?, block));
    }
    let units = modulus / p * &len;
    for exponent in exponents {
        product = ring.mul(&product, &int::pow_mod(&differences[0].1, &exponent.mod_floor(&units), modulus)?);
        // Each entry keeps its inverse before it, so that a quotient is a product.
        let divide =
            |pair: &[(BigInt, BigInt)]| (ring.mul(&pair[1].0, &pair[0].1), ring.mul(&pair[1].1, &pair[0].0));
        differences = differences.windows(2).map(divide).collect();
    }
    Ok(product)
}

/// The digits of n > 0 in base p, lowest first, by halving.
fn digits(n: &BigInt, p: &BigInt) -> impl Iterator<Item = Result<BigInt>> {
    let mut powers = vec![p.clone()];
    while let Some(last) = powers.last().filter(|last| 2 * (last.bits() - 1) < n.bits()) {
        powers.push(int::square(last));
    }
    // An entry of level l holds 2^l digits. Only the one at the bottom may have leading zeros to drop.
    let mut stack = vec![(n.clone(), powers.len())];
    std::iter::from_fn(move || {
        let (mut value, level) = stack.pop()?;
        for level in (0..level).rev() {
            let (high, low) = match int::div_rem(&value, &powers[level]) {
                Ok(halves) => halves,
                Err(error) => return Some(Err(error)),
            };
            if !(high.is_zero() && stack.is_empty()) {
                stack.push((high, level));
            }
            value = low;
        }
        Some(Ok(value))
    })
}
