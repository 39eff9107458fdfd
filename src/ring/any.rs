//! The integers modulo a number that is known only at run time.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::{Modulo, Narrowest, Ring};
use crate::error::Result;
use crate::int;

/// The narrowest ring that serves. Its own methods take and give `BigInt`s.
#[derive(Clone, Debug)]
pub(crate) struct AnyModulo {
    modulus: BigInt,
    pub(crate) ring: Width,
}

/// One word type serves all moduli that fit a word, which halves the code for them.
#[derive(Clone, Debug)]
pub(crate) enum Width {
    Word(Modulo<u64>),
    Big(Modulo<BigInt>),
}

impl AnyModulo {
    pub(crate) fn new(modulus: &BigInt) -> Result<Self> {
        let ring = match Narrowest::new(Some(modulus))? {
            Narrowest::U64(ring) => Width::Word(ring),
            Narrowest::Big(ring) => Width::Big(ring),
            _ => Width::Word(Modulo::new(modulus.to_u64().expect("the modulus is narrow"))?),
        };
        Ok(Self { modulus: modulus.clone(), ring })
    }

    pub(crate) fn modulus(&self) -> &BigInt {
        &self.modulus
    }

    pub(crate) fn reduce(&self, a: &BigInt) -> BigInt {
        match &self.ring {
            Width::Word(ring) => ring.big_element(a).into(),
            Width::Big(ring) => ring.reduce(a),
        }
    }

    pub(crate) fn mul(&self, a: &BigInt, b: &BigInt) -> BigInt {
        match &self.ring {
            Width::Word(ring) => ring.mul(&ring.big_element(a), &ring.big_element(b)).into(),
            Width::Big(ring) => ring.mul(a, b),
        }
    }

    /// a/b, where b must be a unit.
    pub(crate) fn div(&self, a: &BigInt, b: &BigInt) -> Result<BigInt> {
        match &self.ring {
            Width::Word(ring) => ring.div(&ring.big_element(a), &ring.big_element(b)).map(BigInt::from),
            Width::Big(ring) => ring.div(a, b),
        }
    }

    /// a^exponent, where a must be a unit if the exponent is negative.
    pub(crate) fn pow(&self, a: &BigInt, exponent: &BigInt) -> Result<BigInt> {
        match (&self.ring, exponent.to_u64()) {
            _ if exponent.is_negative() => self.pow(&self.div(&1.into(), a)?, &-exponent),
            (Width::Word(ring), Some(exponent)) => Ok(ring.pow(&ring.big_element(a), exponent).into()),
            _ => int::pow_mod(a, exponent, &self.modulus),
        }
    }
}
