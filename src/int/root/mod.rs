//! Integer roots.

mod newton;
mod perfect;
mod square;

use newton::root;
use num_bigint::BigInt;
pub(super) use perfect::exact_root;
pub use perfect::perfect_power;
use square::square_root;

use super::big_integer::{BigInteger, convert, from_limbs, to_limbs};
use super::natural;
use crate::error::{Error, Result, brief};
use crate::limbs;

/// ⌊√a⌋. O(M(n)).
///
/// # Errors
///
/// [`Error::NoRoot`] if `a` is negative, and [`Error::OutOfMemory`].
///
/// ```
/// use cyclotome::{BigUint, int};
///
/// let two_with_twenty_zeros = BigUint::from(2 * 10u128.pow(20));
/// assert_eq!(int::sqrt(&two_with_twenty_zeros)?, BigUint::from(14_142_135_623u64));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn sqrt<T: BigInteger>(a: &T) -> Result<T> {
    nth_root(a, 2)
}

/// The root of `a` of this degree, rounded towards zero. O(M(n)).
///
/// # Errors
///
/// [`Error::NoRoot`] for a degree of 0, or an even root of a negative number, and [`Error::OutOfMemory`].
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// assert_eq!(int::nth_root(&BigInt::from(-28), 3)?, BigInt::from(-3));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn nth_root<T: BigInteger>(a: &T, degree: u64) -> Result<T> {
    let negative = T::has_minus_sign(a);
    if degree == 0 || (negative && degree.is_multiple_of(2)) {
        return Err(Error::NoRoot { value: brief(&convert(a)), degree: BigInt::from(degree), modulus: None });
    }
    let limbs = to_limbs(a);
    Ok(match degree {
        _ if degree == 1 || limbs.is_empty() => a.clone(),
        2 if limbs.len() <= 2 => from_limbs(false, &[natural::wide_at(&limbs, 0).isqrt() as u64]),
        2 => square_root(&limbs)?,
        _ if degree >= limbs::bit_len(&limbs) => from_limbs(negative, &[1]),
        _ => from_limbs(negative, &root(&limbs, degree)?),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Random, big};

    #[test]
    fn roots_of_any_degree_change_exactly_at_powers() {
        let mut random = Random::new(1);
        let small = [2, 3, (1 << 40) - 1, 1 << 40].map(|word| vec![word]);
        for root in [1, 2, 3, 7].into_iter().flat_map(|len| random.hard_limbs(len)).chain(small) {
            let root = BigInt::from(big(&root)).max(2.into());
            for degree in [1, 3, 4, 7, 65, 101] {
                let power = root.pow(degree);
                assert_eq!(nth_root(&power, degree.into()).as_ref(), Ok(&root));
                assert_eq!(nth_root(&(&power + 1), degree.into()), Ok(&root + u8::from(degree == 1)));
                assert_eq!(nth_root(&(power - 1), degree.into()), Ok(&root - 1));
            }
        }
        assert_eq!(nth_root(&BigInt::from(-28), 3), Ok((-3).into()));
        assert_eq!(nth_root(&BigInt::from(-28), u64::MAX), Ok((-1).into()));
    }
}
