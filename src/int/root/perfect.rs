//! Perfect powers.

use std::ops::ControlFlow;

use num_integer::Integer;

use super::newton::rough_root;
use super::square::square_root;
use crate::error::Result;
use crate::int::big_integer::{BigInteger, from_limbs, to_limbs};
use crate::int::divide::valuation_limbs;
use crate::int::natural::{self, Natural};
use crate::int::power::power;
use crate::int::small_primes::each_residue;
use crate::modular::{Modulus, OddPrimes};
use crate::{BigUint, limbs};

/// Factors up to 2^TRIAL_BITS are looked for first.
const TRIAL_BITS: u64 = 8;

/// The b and the greatest k ≥ 2 with b^k = a, if there are any. O(M(n) log n).
///
/// Only a negative `a` has a negative b. 0 and 1 count as squares, and −1 as a cube.
///
/// # Errors
///
/// [`OutOfMemory`](crate::Error::OutOfMemory).
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// assert_eq!(int::perfect_power(&BigInt::from(46_656))?, Some((6.into(), 6)));
/// assert_eq!(int::perfect_power(&BigInt::from(-64))?, Some(((-4).into(), 3)));
/// assert_eq!(int::perfect_power(&BigInt::from(72))?, None);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn perfect_power<T: BigInteger>(a: &T) -> Result<Option<(T, u64)>> {
    let negative = T::has_minus_sign(a);
    let limbs = to_limbs(a);
    if limbs::bit_len(&limbs) < 2 {
        return Ok(Some((a.clone(), 2 + u64::from(negative))));
    }
    Ok(greatest_power(&limbs, negative)?.map(|(base, exponent)| (from_limbs(negative, &base), exponent)))
}

fn greatest_power(a: &[u64], must_be_odd: bool) -> Result<Option<(Natural, u64)>> {
    // The exponent divides that of every prime. Two of those settle most numbers, and more would cost time.
    let mut multiple = natural::twos(a);
    let mut wanted = 2;
    let stop = each_residue(a, 1 << TRIAL_BITS, |prime, residue| {
        if multiple == 1 || wanted == 0 {
            return ControlFlow::Break(Ok(()));
        } else if residue == 0 {
            wanted -= 1;
            match valuation_limbs(a, &[prime]) {
                Ok(exponent) => multiple = multiple.gcd(&exponent),
                Err(error) => return ControlFlow::Break(Err(error)),
            }
        }
        ControlFlow::Continue(())
    });
    stop.transpose()?;
    if multiple == 1 {
        return Ok(None);
    }

    // A base with no small factor is large, and so its exponent is small.
    let most = |base: &[u64]| if multiple == 0 { limbs::bit_len(base) / TRIAL_BITS } else { multiple };
    let mut base = natural::copy(a)?;
    let mut exponent = 1;
    for degree in (!must_be_odd).then_some(2).into_iter().chain(OddPrimes::within(3..=most(a))) {
        while degree <= most(&base)
            && multiple.is_multiple_of(exponent * degree)
            && let Some(root) = exact_root(&base, degree)?
        {
            base = root;
            exponent *= degree;
        }
    }
    Ok((exponent > 1).then_some((base, exponent)))
}

/// The root of a > 0, if it is whole.
pub(in crate::int) fn exact_root(a: &[u64], degree: u64) -> Result<Option<Natural>> {
    let root = match degree {
        2 if a.len() > 2 => natural::copy(&to_limbs(&square_root::<BigUint>(a)?))?,
        _ => match rough_root(a, degree)? {
            (root, true) => root,
            _ => return Ok(None),
        },
    };
    let is_exact = Modulus::WRAPPING.pow(root[0], degree) == a[0] && power(&root, degree)? == a;
    Ok(is_exact.then_some(root))
}
