//! Primality and roots of unity past 2^64, where p − 1 cannot be factored.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use crate::error::{Error, Result, brief, or_abort};
use crate::int;
use crate::modular::{self, Modulus, is_prime};
use crate::ntt::options::Options;

/// The default generator is tested against the prime factors of p − 1 under this.
const FACTOR_LIMIT: u64 = 1 << 16;

/// No prime that can be written down is expected to have its least primitive root above this.
const GENERATOR_LIMIT: u32 = 1 << 20;

/// Of the test of primality, on which no result depends.
const ROUNDS: usize = 16;

/// The root of each axis, checked or chosen.
///
/// For a root w of order d, each w^(d/q) − 1 with q a prime factor of d is proved a unit, and d
/// divides p − 1. That makes w a principal root, which is all that the transform needs of p.
pub(super) fn of_axes(options: &Options) -> Result<Vec<BigInt>> {
    let (prime, units) = (&options.prime, &options.prime - 1u32);
    let digits = Vec::from_iter(prime.iter_u64_digits());
    let residues = (2..FACTOR_LIMIT)
        .filter(|&q| q == 2 || q % 2 == 1)
        .map(|q| (q, Modulus::new(q).reduce_limbs(&digits)));
    let small = Vec::from_iter(residues.filter(|&(q, residue)| residue <= 1 && is_prime(q)));
    let composite = || refusal("the modulus", prime, "it is not prime".into());
    // No 2^N + 1 is prime for N from 17 to 2^33 − 1, and a huge one would be slow to test.
    let is_fermat = units.magnitude().count_ones() == 1 && units.bits() <= 1 << 33;
    if is_fermat
        || small.iter().any(|&(_, residue)| residue == 0)
        || !int::passes_random_rounds(prime, ROUNDS)?
    {
        return Err(composite());
    }

    let power = |base: &BigInt, exponent: BigInt| or_abort(int::pow_mod(base, &exponent, prime));
    let root = |(axis, &len): (usize, &usize)| {
        let order = options.order(len);
        if !(&units % order).is_zero() {
            let requirement = "there is no such root of unity: the order must divide the modulus less 1";
            return Err(refusal("the order of the root", &order.into(), requirement.into()));
        }
        let factors = Vec::from_iter(modular::factor(order).into_iter().map(|(q, _)| q));
        let root = match &options.roots {
            Some(roots) => roots[axis].mod_floor(prime),
            None => {
                let tested =
                    || small.iter().map(|(q, _)| q).chain(factors.iter().filter(|&&q| q >= FACTOR_LIMIT));
                let generates = |g: &BigInt| tested().all(|&q| !power(g, &units / q).is_one());
                let generator =
                    (2..GENERATOR_LIMIT).map(BigInt::from).find(generates).ok_or_else(composite)?;
                power(&generator, &units / order)
            }
        };
        let less_one = |exponent: u64| power(&root, exponent.into()) - 1u32;
        if less_one(order).is_zero() && factors.iter().all(|q| less_one(order / q).gcd(prime).is_one()) {
            return Ok(root);
        }
        Err(refusal("the root", &root, format!("the transform needs one of order {order}")))
    };
    options.shape.iter().enumerate().map(root).collect()
}

fn refusal(what: &'static str, value: &BigInt, requirement: String) -> Error {
    Error::InvalidArgument { what, value: brief(value), requirement }
}
