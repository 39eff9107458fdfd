//! Powers.

use super::big_integer::{BigInteger, from_wide, to_limbs, try_from_limbs};
use super::natural::{self, Natural};
use crate::error::Result;
use crate::limbs;

/// base^exponent, with 0^0 = 1. O(M(n)) for a result of size n.
///
/// # Errors
///
/// [`TooLarge`](crate::Error::TooLarge) or [`OutOfMemory`](crate::Error::OutOfMemory), at once if the
/// result cannot fit.
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// assert_eq!(int::pow(&BigInt::from(-3), 5)?, BigInt::from(-243));
/// assert!(int::pow(&BigInt::from(9), u64::MAX).is_err());
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn pow<T: BigInteger>(base: &T, exponent: u64) -> Result<T> {
    let negative = T::has_minus_sign(base) && exponent % 2 == 1;
    let base = to_limbs(base);
    if let (&[word], Ok(exponent)) = (&*base, u32::try_from(exponent))
        && u64::from(word.ilog2()) * u64::from(exponent) < 128
        && let Some(small) = u128::from(word).checked_pow(exponent)
    {
        return Ok(from_wide(negative, small));
    }
    try_from_limbs(negative, &power(&base, exponent)?)
}

pub(super) fn power(base: &[u64], exponent: u64) -> Result<Natural> {
    if exponent == 0 {
        return Ok(vec![1]);
    }
    if exponent == 1 || limbs::trimmed(base).is_empty() {
        return natural::copy(base);
    }
    let bits = limbs::bit_len(base).saturating_mul(exponent);
    if bits > 1 << 20 {
        natural::check_room(natural::log2(base.iter().copied()) * exponent as f64)?;
    }
    // The twos of a short power are not worth a shift at each end.
    let twos = if bits > 1 << 11 { natural::twos(base) } else { 0 };
    if twos > 0 {
        let odd = natural::shifted_right(base, twos)?;
        return natural::shifted_left(
            &if odd == [1] { odd } else { power(&odd, exponent)? },
            twos * exponent,
        );
    }
    let len = usize::try_from(bits / 64 + 2).unwrap_or(usize::MAX);
    let mut power = natural::with_room(len);
    let mut spare = natural::with_room(len);
    let mut unread = exponent.ilog2();
    if let [word] = *base {
        // The top bits of the exponent are done at once, while the power fits in two limbs.
        unread = (exponent.ilog2() + 1).saturating_sub((128 / (word.ilog2() + 1) + 1).ilog2());
        let start = u128::from(word).pow((exponent >> unread) as u32);
        power.extend(limbs::trimmed(&[start as u64, (start >> 64) as u64]));
    } else {
        power.extend(base);
    }
    for bit in (0..unread).rev() {
        natural::mul_assign(&mut power, None, &mut spare)?;
        match *base {
            _ if exponent >> bit & 1 == 0 => {}
            [word] => natural::mul_add_word(&mut power, word, 0),
            _ => natural::mul_assign(&mut power, Some(base), &mut spare)?,
        }
    }
    Ok(power)
}
