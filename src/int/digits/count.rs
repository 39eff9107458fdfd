//! The size of a number, without converting it.

use num_bigint::BigUint;

use crate::arch::StandardFloats;
use crate::error::Result;
use crate::int::big_integer::{BigInteger, from_limbs, to_limbs};
use crate::int::natural::log2;
use crate::int::power::pow;

/// How many digits |`value`| has in `base`; zero has one.
///
/// O(n) for n limbs, or O(M(n)) so near a power of the base that logarithms cannot tell.
///
/// # Errors
///
/// Those of [`to_string`](crate::int::to_string).
///
/// ```
/// use cyclotome::{BigUint, int};
///
/// assert_eq!(int::digit_count(&int::factorial::<BigUint>(1000)?, 10)?, 2568);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn digit_count<T: BigInteger>(value: &T, base: u32) -> Result<u64> {
    let _floats = StandardFloats::enter();
    super::Base::new(base)?;
    let limbs = to_limbs(value);
    let logarithm = log2(limbs.iter().copied()).max(0.0) / f64::from(base).log2();
    let nearest = logarithm.round();
    if nearest == 0.0 || (logarithm - nearest).abs() > 1e-13 * logarithm {
        return Ok(logarithm as u64 + 1);
    }
    let power = pow(&BigUint::from(base), nearest as u64)?;
    Ok(nearest as u64 + u64::from(from_limbs::<BigUint>(false, &limbs) >= power))
}
