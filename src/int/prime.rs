//! Primality past 2^64.

use num_bigint::{BigInt, BigUint};
use num_traits::One;

use super::{div_rem, pow_mod, square};
use crate::error::{Result, or_abort};
use crate::modular::random_words;

/// Miller and Rabin's test of an odd n > 2^64. The bases are random, so that any composite passes a
/// round with probability at most 1/4.
pub(crate) fn is_probable_prime(n: &BigInt, rounds: usize) -> Result<bool> {
    let minus_one = n - 1u32;
    let twos = minus_one.trailing_zeros().expect("a positive number");
    let mut words = random_words();
    for _ in 0..rounds {
        let draw = words.by_ref().take(n.iter_u32_digits().len() + 4).map(|word| word as u32);
        let base = BigInt::from(BigUint::new(draw.collect())) % &minus_one + 1u32;
        let start = pow_mod(&base, &(&minus_one >> twos), n)?;
        let squares =
            std::iter::successors(Some(start.clone()), |x| Some(or_abort(div_rem(&square(x), n)).1));
        if !start.is_one() && !squares.take(twos as usize).any(|x| x == minus_one) {
            return Ok(false);
        }
    }
    Ok(true)
}
