//! Primitive roots and multiplicative orders in prime fields.

use super::factor::factor;
use super::modulus::Modulus;
use super::prime::is_prime;
use crate::error::{Error, Result};

/// The least generator of the units mod `prime`.
pub(crate) fn least_primitive_root(prime: u64) -> u64 {
    let (modulus, factors) = (Modulus::new(prime), factor(prime - 1));
    let generates = |&g: &u64| factors.iter().all(|&(q, _)| modulus.pow(g, (prime - 1) / q) != 1);
    (1..prime).find(generates).expect("every prime has a primitive root")
}

/// The multiplicative order of `a` mod `prime`, or 0 if `a` is zero there.
pub(crate) fn order(a: u64, prime: u64) -> u64 {
    if a.is_multiple_of(prime) {
        return 0;
    }
    let modulus = Modulus::new(prime);
    factor(prime - 1).into_iter().fold(prime - 1, |mut order, (q, _)| {
        while order.is_multiple_of(q) && modulus.pow(a, order / q) == 1 {
            order /= q;
        }
        order
    })
}

/// Refuses a composite modulus, and an order that does not divide `prime` − 1.
pub(crate) fn require_order(order: u64, prime: u64) -> Result<()> {
    if !is_prime(prime) {
        return Err(Error::NotPrime { modulus: prime });
    }
    if order == 0 || !(prime - 1).is_multiple_of(order) {
        return Err(Error::NoRootOfUnity { order, modulus: prime });
    }
    Ok(())
}

/// The default root of unity of this order: g^((p − 1)/order) for the least primitive root g.
pub(crate) fn root_of_unity(order: u64, prime: u64) -> Result<u64> {
    require_order(order, prime)?;
    Ok(Modulus::new(prime).pow(least_primitive_root(prime), (prime - 1) / order))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn orders_agree_with_counting() {
        for p in (2..200).filter(|&p| is_prime(p)) {
            let powers = |a: u64| std::iter::successors(Some(a), move |&x| (x != 1).then_some(x * a % p));
            assert!((1..p).all(|a| order(a, p) == powers(a).count() as u64));
            assert_eq!(Some(least_primitive_root(p)), (1..p).find(|&a| powers(a).count() as u64 == p - 1));
        }
    }

    #[test]
    fn knows_the_published_primitive_roots() {
        let primes = [998_244_353, 1_000_000_007, 2_013_265_921, 0xffff_ffff_0000_0001];
        assert_eq!(primes.map(least_primitive_root), [3, 5, 31, 7]);
    }
}
