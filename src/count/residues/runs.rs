//! Products of consecutive integers mod m, in about the square root of their number of steps.
//!
//! Let g_d(x) be the product of the d integers after a + d·x, a polynomial of degree d. Then
//! g_2d(x) = g_d(2x)·g_d(2x + 1), and its values at 0 … d give any later ones by one product
//! (Bostan, Gaudry and Schost, 2007). Once d is near √len, the run is g_d(0)·g_d(1)···.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::budget::{Budget, product_steps};
use crate::count::tuning::{PRODUCTS_PER_SAMPLE, SAMPLED_RUN};
use crate::error::{Error, Result, announce, collect};
use crate::int;
use crate::poly::{self, Algebra, inverse_factorials, running_factorials};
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
        let degree = 1 << (len.isqrt() - 1).ilog2();
        let count = (len / degree) as usize;
        let points = Points::new(count.max(2 * degree as usize + 2), ring)?;
        blocks = vec![term(1), term(2)];
        for _ in 0..degree.ilog2() {
            points.extend(&mut blocks, |known| 4 * known - 2)?;
            blocks = blocks.chunks(2).map(|pair| ring.mul(&pair[0], &pair[1])).collect();
        }
        points.extend(&mut blocks, |_| count)?;
        covered = count as u64 * degree;
    }
    let factors = blocks.into_iter().chain((covered + 1..=len).map(term));
    Ok(factors.fold(ring.one(), |product, factor| ring.mul(&product, &factor)))
}

/// The tables for Lagrange's formula on the points 0, 1, 2, ….
struct Points<'r, R: Algebra> {
    ring: &'r R,
    factorials: Vec<R::Element>,
    inverse_factorials: Vec<R::Element>,
}

impl<'r, R: Algebra> Points<'r, R> {
    fn new(count: usize, ring: &'r R) -> Result<Self> {
        let factorials = collect(count, running_factorials(ring))?;
        Ok(Self { ring, factorials, inverse_factorials: inverse_factorials(ring, count)? })
    }

    /// Continues the values at 0 … d of a polynomial f of degree d, to `total(d + 1)` values:
    /// f(x) = x!/(x − d − 1)! · Σ (−1)^(d − i)·f(i)/(i!·(d − i)!) · 1/(x − i).
    fn extend(&self, values: &mut Vec<R::Element>, total: impl Fn(usize) -> usize) -> Result<()> {
        let Self { ring, factorials, inverse_factorials: inverses } = self;
        let d = values.len() - 1;
        let total = total(values.len());
        let weights = collect(
            d + 1,
            values.iter().enumerate().map(|(i, value)| {
                let weight = ring.mul(value, &ring.mul(&inverses[i], &inverses[d - i]));
                if (d - i) % 2 == 1 { ring.neg(&weight) } else { weight }
            }),
        )?;
        let reciprocals = collect(total - 1, (1..total).map(|x| ring.mul(&factorials[x - 1], &inverses[x])))?;
        let sums = poly::mul_middle(&weights, &reciprocals, d..total - 1, *ring)?;
        let scaled = |(sum, x): (_, usize)| ring.mul(sum, &ring.mul(&factorials[x], &inverses[x - d - 1]));
        announce::<R::Element>(sums.len());
        values.extend(sums.iter().zip(d + 1..).map(scaled));
        Ok(())
    }
}

pub(super) fn remainder(a: &BigInt, modulus: &BigInt) -> Result<BigInt> {
    Ok(int::div_mod_floor(a, modulus)?.1)
}
