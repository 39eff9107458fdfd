//! Long products of the values of a polynomial, or of a matrix of them, in about the square root of their length.
//!
//! Let f have degree d, and let g_k(x) = f(kx + k − 1)···f(kx), of degree k·d. Then g_2k(x) = g_k(2x + 1)·g_k(2x),
//! and the values of g_k at 0 … k·d give any later ones by one product (Bostan, Gaudry and Schost, 2007). Once k·d is
//! near len/k, the whole product is ···g_k(1)·g_k(0).

use crate::error::{Result, announce, collect};
use crate::poly::{self, Algebra, inverse_factorials, running_factorials};
use crate::ring::Coefficients;

/// The values of each entry of a matrix at 0, 1, 2, …. An entry that is zero has none.
type Samples<R> = Vec<Vec<<R as Coefficients>::Element>>;

/// From the samples of f at 0 … d, for d ≥ 1, those of a g_k, and how many of the `len` factors they cover.
/// `paired` makes the samples of g(2x + 1)·g(2x) from those of g. The numbers up to 4·√(len·d) + 2d must be units.
pub(crate) fn sampled_blocks<R: Algebra>(
    mut samples: Samples<R>,
    len: u64,
    ring: &R,
    paired: &dyn Fn(Samples<R>) -> Result<Samples<R>>,
) -> Result<(Samples<R>, u64)> {
    let degree = samples.iter().map(Vec::len).max().unwrap_or(0) - 1;
    let block = 1 << ((len / degree as u64).isqrt().max(2) - 1).ilog2();
    let count = (len / block) as usize;
    let points = Points::new(count.max(2 * block as usize * degree + 2), ring)?;
    let extend = |samples: &mut Samples<R>, total: &dyn Fn(usize) -> usize| {
        let mut entries = samples.iter_mut().filter(|values| !values.is_empty());
        entries.try_for_each(|values| points.extend(values, total(values.len())))
    };
    for _ in 0..block.ilog2() {
        extend(&mut samples, &|known| 4 * known - 2)?;
        samples = paired(samples)?;
    }
    extend(&mut samples, &|_| count)?;
    Ok((samples, count as u64 * block))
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

    /// Continues the values at 0 … d of a polynomial f of degree d, to `total` values:
    /// f(x) = x!/(x − d − 1)! · Σ (−1)^(d − i)·f(i)/(i!·(d − i)!) · 1/(x − i).
    fn extend(&self, values: &mut Vec<R::Element>, total: usize) -> Result<()> {
        let Self { ring, factorials, inverse_factorials: inverses } = self;
        let d = values.len() - 1;
        if total <= values.len() {
            values.truncate(total);
            return Ok(());
        }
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
