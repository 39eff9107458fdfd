//! The search for a factor that comes before a long test.

use std::ops::ControlFlow;

use super::report::{Report, Verdict};
use crate::error::Result;
use crate::int::big_integer::from_limbs;
use crate::int::natural::{self, Natural};
use crate::int::small_primes::each_residue;
use crate::limbs;
use crate::modular::{Modulus, factor};
use crate::runtime::progress::meter;

/// The largest prime that is worth trying on a number of so many bits. The search then takes a few hundredths of
/// the time of a test.
pub(super) fn bound(bits: u64) -> u64 {
    (bits * (bits / 64).min(64)).max(256)
}

/// The report on n, unless it needs a test. Without `divides`, that is only for numbers that no test takes.
pub(super) fn decide(n: &[u64], divides: bool) -> Result<Option<Report>> {
    let bits = limbs::bit_len(n);
    let factor = match *n {
        [] | [1] => return Ok(Some(Report::by_trial(Verdict::Neither, None))),
        [2 | 3] => return Ok(Some(Report::by_trial(Verdict::Prime, None))),
        _ if n[0].is_multiple_of(2) => Some(vec![2]),
        _ if !divides => None,
        _ => {
            let small = each_residue(n, bound(bits), |prime, residue| match residue {
                0 if n != [prime] => ControlFlow::Break(vec![prime]),
                _ => ControlFlow::Continue(()),
            });
            if small.is_none() && limbs::compare(n, &[256 * 256]).is_lt() {
                return Ok(Some(Report::by_trial(Verdict::Prime, None)));
            }
            small.map_or_else(|| factor_by_form(n, bits), |small| Ok(Some(small)))?
        }
    };
    Ok(factor.map(|factor| Report::by_trial(Verdict::Composite, Some(from_limbs(false, &factor)))))
}

/// A proper factor of n, if it is 2^e ± 1 and has an algebraic one, or a small one of the form that all must have.
fn factor_by_form(n: &[u64], bits: u64) -> Result<Option<Natural>> {
    let ones = n.iter().map(|limb| u64::from(limb.count_ones())).sum::<u64>();
    let is_below = ones == bits;
    if !is_below && ones != 2 {
        return Ok(None);
    }
    let exponent = if is_below { bits } else { bits - 1 };
    // 2^d − 1 divides 2^e − 1 for any divisor d of e, and 2^d + 1 divides 2^e + 1 if e/d is odd.
    let divisor = if is_below { factor(exponent)[0].0 } else { 1 << exponent.trailing_zeros() };
    if divisor < exponent {
        let mut algebraic = natural::shifted_left(&[1], divisor)?;
        natural::add_signed(&mut algebraic, is_below, &[1]);
        return Ok(Some(algebraic));
    }
    // The order of 2 mod a prime factor divides one less than it. So does twice that order, and 2 is a square.
    let stride = if is_below { 2 * exponent } else { 4 * exponent };
    let count = (exponent.saturating_mul(exponent) >> 16).min((u64::MAX - 1) / stride);
    let candidates = (1..=count).map(|multiple| multiple * stride + 1);
    let mut likely =
        candidates.filter(|q| [1, 7].contains(&(q % 8)) && [3, 5, 7, 11, 13].iter().all(|p| q % p != 0));
    let divides = |&q: &u64| {
        meter(16);
        Modulus::new(q).pow(2, exponent) == if is_below { 1 } else { q - 1 }
    };
    Ok(likely.find(divides).map(|q| vec![q]))
}
