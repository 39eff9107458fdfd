//! Products of consecutive integers mod m, in about the square root of their number of steps.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::budget::{Budget, product_steps};
use super::samples::sampled_blocks;
use crate::count::tuning::{PRODUCTS_PER_SAMPLE, SAMPLED_RUN};
use crate::error::{Error, Result};
use crate::int;
use crate::poly::Algebra;
use crate::ring::Modulo;

/// The longest run; its tables take about 2 GB.
const MAX_LEN: f64 = 1.5e14;

/// (after + 1)·(after + 2)···(after + len).
pub(super) struct Run {
    pub(super) after: BigInt,
    pub(super) len: BigInt,
}

impl Run {
    /// n!.
    pub(super) fn up_to(n: BigInt) -> Self {
        Self { after: BigInt::ZERO, len: n }
    }
}

/// The steps for a run of `len` integers.
pub(super) fn run_steps(len: &BigInt, modulus: &BigInt) -> Result<f64> {
    let len = len.to_f64().unwrap_or(f64::MAX);
    if len > MAX_LEN {
        let what = "the number of factors to multiply for this modulus";
        return Err(Error::TooLarge { what, size: len as u128, limit: MAX_LEN as u128 });
    }
    Ok((len.min(PRODUCTS_PER_SAMPLE as f64 * len.sqrt()) + 2.0) * product_steps(modulus))
}

/// The product of the runs `above` over that of those `below`, which must be a unit. The modulus
/// has no prime factor under 4·√len for any long run.
pub(super) fn quotient(above: &[Run], below: &[Run], modulus: &BigInt, budget: &Budget) -> Result<BigInt> {
    fn in_ring<R: Algebra<Element: Into<BigInt>>>(sides: [&[Run]; 2], ring: &R) -> Result<BigInt> {
        let modulus = ring.characteristic();
        let [above, below] = sides.map(|runs| {
            runs.iter().try_fold(ring.one(), |product, Run { after, len }| {
                let after = remainder(after, &modulus)?;
                let len = len.to_u64().expect("a run within the limit");
                Ok(ring.mul(&product, &run_product(&ring.big_element(&after), len, ring)?))
            })
        });
        Ok(ring.div(&above?, &below?)?.into())
    }
    budget.charge(above.iter().chain(below).map(|run| run_steps(&run.len, modulus)).sum::<Result<f64>>()?)?;
    match modulus.to_u64() {
        Some(word) => in_ring([above, below], &Modulo::new(word)?),
        None => in_ring([above, below], &Modulo::new(modulus.clone())?),
    }
}

fn run_product<R: Algebra>(after: &R::Element, len: u64, ring: &R) -> Result<R::Element> {
    let term = |i: u64| ring.add(after, &ring.element(i.into()));
    let mut blocks = Vec::new();
    let mut covered = 0;
    if len > SAMPLED_RUN {
        let paired = |samples: Vec<Vec<R::Element>>| {
            Ok(vec![samples[0].chunks(2).map(|pair| ring.mul(&pair[0], &pair[1])).collect()])
        };
        (blocks, covered) = sampled_blocks(vec![vec![term(1), term(2)]], len, ring, &paired)?;
    }
    let factors = blocks.into_iter().flatten().chain((covered + 1..=len).map(term));
    Ok(factors.fold(ring.one(), |product, factor| ring.mul(&product, &factor)))
}

pub(super) fn remainder(a: &BigInt, modulus: &BigInt) -> Result<BigInt> {
    Ok(int::div_mod_floor(a, modulus)?.1)
}
