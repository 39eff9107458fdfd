//! Roots of single coefficients.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive};

use super::argument::describe;
use crate::error::{Error, Result};
use crate::int;
use crate::poly::{Dense, Numerators};

/// The root of a unit in lowest terms that [`super::pow_rational`] describes.
pub(super) fn root_of_number<'r, R: Numerators>(
    number: Dense<'r, R>,
    degree: &BigInt,
) -> Result<Dense<'r, R>> {
    if degree.is_one() {
        return Ok(number);
    }
    let ring = number.ring;
    let value = R::integer(&number.terms[0]);
    if let (Some(root), Some(denominator)) =
        (whole_root(&value, degree)?, whole_root(&number.denominator, degree)?)
    {
        return Ok(Dense { ring, terms: vec![ring.big_element(&root)], denominator });
    }
    let no_root = |modulus| Error::NoRoot { value: describe(&number), degree: degree.clone(), modulus };
    if R::EXACT {
        return Err(no_root(None));
    }
    let m = ring.characteristic();
    if let Some(root) = root_mod_prime(&value, degree, &m)?
        && int::pow_mod(&root, degree, &m)? == value
    {
        return Ok(Dense::new(ring, vec![ring.big_element(&root)]));
    }
    // If r^degree = value and r^(m−1) = 1, as mod any prime, then this power of value is 1.
    let order = &m - 1;
    let witness = |base: u8| int::pow_mod(&BigInt::from(base), &(&m - 1), &m);
    let seems_prime = m <= 3.into() || (witness(2)?.is_one() && witness(3)?.is_one());
    if seems_prime && !int::pow_mod(&value, &(&order / int::gcd(&order, degree)), &m)?.is_one() {
        return Err(no_root(Some(m)));
    }
    let requirement =
        format!("no root of degree {degree} of it can be singled out for this modulus; divide by it first");
    Err(Error::InvalidArgument { what: "the lowest coefficient", value: describe(&number), requirement })
}

/// The integer whose power is `value`, the positive one of two.
fn whole_root(value: &BigInt, degree: &BigInt) -> Result<Option<BigInt>> {
    if value.is_negative() && degree.is_even() {
        return Ok(None);
    }
    if value.magnitude().is_one() {
        return Ok(Some(value.clone()));
    }
    let Some(degree) = degree.to_u64().filter(|&degree| degree < value.bits()) else { return Ok(None) };
    let root = int::nth_root(value, degree)?;
    Ok((int::pow(&root, degree)? == *value).then_some(root))
}

/// The only root, or the smaller square root, if `p` is prime. The caller checks it.
fn root_mod_prime(value: &BigInt, degree: &BigInt, p: &BigInt) -> Result<Option<BigInt>> {
    let order = p - 1;
    if let Ok(inverse) = int::inverse_mod(degree, &order) {
        return int::pow_mod(value, &inverse, p).map(Some);
    }
    if *degree != 2.into() {
        return Ok(None);
    }
    // Cipolla's method: where w = t² − value is no square, (t + √w)^((p+1)/2) is the root. Half of
    // all t will do, so the search fails only mod a composite.
    for t in (0..256).map(BigInt::from) {
        let w = (&t * &t - value).mod_floor(p);
        if int::pow_mod(&w, &(&order >> 1), p)? != order {
            continue;
        }
        let mul = |(a, b): &(BigInt, BigInt), (c, d): &(BigInt, BigInt)| {
            (
                (int::mul(a, c) + int::mul(&(int::mul(b, d) % p), &w)) % p,
                (int::mul(a, d) + int::mul(b, c)) % p,
            )
        };
        let (base, exponent): (_, BigInt) = ((t, BigInt::one()), (p + 1) >> 1);
        let (root, _) = (0..exponent.bits()).rev().fold((BigInt::one(), BigInt::ZERO), |power, bit| {
            let square = mul(&power, &power);
            if exponent.bit(bit) { mul(&square, &base) } else { square }
        });
        return Ok(Some((p - &root).min(root)));
    }
    Ok(None)
}
