//! Evaluation and interpolation mod m on a geometric progression a, a·q, a·q², ….
//!
//! With T(j) = j(j − 1)/2, jk = T(j + k) − T(j) − T(k), so the values are one correlation with the
//! chirp q^T(j). Interpolation takes one product more, since all else in Lagrange's formula has a
//! closed form in the q-factorials (q)_k = (1 − q)(1 − q²)…(1 − q^k) (Bostan and Schost, 2005).

use super::Numerators;
use super::inverses::{if_units, inverses_of};
use crate::error::{Result, reserved};
use crate::poly;

/// A progression whose ratio is a unit.
pub(super) struct Progression<'r, R: Numerators> {
    ring: &'r R,
    first: R::Element,
    ratio: R::Element,
    inverse_ratio: R::Element,
}

impl<'r, R: Numerators> Progression<'r, R> {
    /// Exact values grow only as q^(jk), and the chirp as q^T(j + k), so exact rings have none.
    pub(super) fn new(ring: &'r R, first: R::Element, ratio: R::Element) -> Option<Self> {
        let inverse_ratio = (!R::EXACT).then(|| ring.div(&ring.one(), &ratio).ok())??;
        Some(Self { ring, first, ratio, inverse_ratio })
    }

    /// The progression that these reduced points make, if they do.
    pub(super) fn through<'a>(
        ring: &'r R,
        points: impl Iterator<Item = &'a R::Element> + Clone,
    ) -> Option<Self>
    where
        R::Element: 'a,
    {
        let mut pairs = points.clone().zip(points.skip(1));
        let (first, second) = pairs.next().filter(|_| !R::EXACT)?;
        let (ratio, multiply_add, zero) = (ring.div(second, first).ok()?, ring.multiply_add(), ring.zero());
        pairs
            .all(|(a, b)| multiply_add(a, &ratio, &zero) == *b)
            .then(|| Self::new(ring, first.clone(), ratio))?
    }

    /// The values of a non-empty f at the first `count` ≥ 1 points.
    pub(super) fn values(&self, f: &[R::Element], count: usize) -> Result<Vec<R::Element>> {
        self.values_from(&self.first, f, count)
    }

    fn values_from(&self, first: &R::Element, f: &[R::Element], count: usize) -> Result<Vec<R::Element>> {
        let (ring, one, end) = (self.ring, self.ring.one(), count.saturating_add(f.len() - 1));
        let mut weighted = times(ring, chirp(ring, first, &self.inverse_ratio, f.len())?, f.iter());
        weighted.reverse();
        let sums =
            poly::mul_middle(&chirp(ring, &one, &self.ratio, end)?, &weighted, f.len() - 1..end, ring)?;
        Ok(times(ring, sums, chirp(ring, &one, &self.inverse_ratio, count)?.iter()))
    }

    /// The polynomial with these values, of which there is at least one; or `None` unless the first
    /// point and all differences of points are units.
    pub(super) fn interpolate(&self, values: Vec<R::Element>) -> Result<Option<Vec<R::Element>>> {
        if_units(self.lagrange(values))
    }

    /// For the points q^i, f reversed is Π (1 − q^i·x) times Σ w_i/(1 − q^i·x), where w_i is value i
    /// over the product of its point's differences from the others.
    fn lagrange(&self, values: Vec<R::Element>) -> Result<Vec<R::Element>> {
        let (ring, one, n) = (self.ring, self.ring.one(), values.len());
        let over_first = ring.div(&one, &self.first)?;
        let (multiply_add, zero) = (ring.multiply_add(), ring.zero());
        let mut factorials = chirp(ring, &self.ratio, &one, n + 1)?;
        for k in 1..=n {
            factorials[k] = multiply_add(&factorials[k - 1], &ring.sub(&one, &factorials[k]), &zero);
        }
        let inverses = inverses_of(ring, n, |k| factorials[k].clone())?;
        // (−1)^k·q^T(k)/(q)_k.
        let signed = chirp(ring, &ring.neg(&one), &self.ratio, n)?;
        let last = ring.div(&one, &signed[n - 1])?;
        let quotients = times(ring, signed, inverses.iter());

        // The differences multiply to (−1)^i·q^(T(n − 1) − T(n − 1 − i))·(q)_i·(q)_(n − 1 − i).
        let weights = times(ring, times(ring, values, inverses.iter()), quotients.iter().rev());
        let sums = self.values_from(&one, &times(ring, weights, std::iter::repeat(&last)), n)?;
        // By the q-binomial theorem, term k of the product is (−1)^k·q^T(k)·(q)_n/((q)_k·(q)_(n − k)).
        let product = times(ring, quotients, std::iter::once(&one).chain(inverses.iter().rev()));
        let product = times(ring, product, std::iter::once(&one).chain(std::iter::repeat(&factorials[n])));
        let mut f = poly::mul_truncated(&product, &sums, n, ring)?;
        f.reverse();
        Ok(times(ring, f, chirp(ring, &over_first, &one, n)?.iter()))
    }
}

/// Each of the reduced `terms` times its reduced factor.
fn times<'a, R: Numerators<Element: 'a>>(
    ring: &R,
    mut terms: Vec<R::Element>,
    factors: impl Iterator<Item = &'a R::Element>,
) -> Vec<R::Element> {
    let (multiply_add, zero) = (ring.multiply_add(), ring.zero());
    terms.iter_mut().zip(factors).for_each(|(c, factor)| *c = multiply_add(c, factor, &zero));
    terms
}

/// a^j·q^T(j) for j < `len`.
fn chirp<R: Numerators>(ring: &R, a: &R::Element, q: &R::Element, len: usize) -> Result<Vec<R::Element>> {
    // Independent chains of products overlap in the processor.
    const CHAINS: usize = 8;
    let (multiply_add, zero) = (ring.multiply_add(), ring.zero());
    let mul = |a: &R::Element, b: &R::Element| multiply_add(a, b, &zero);
    let (mut terms, mut term, mut ratio) = (reserved(len.max(CHAINS))?, ring.one(), a.clone());
    for _ in 0..CHAINS {
        terms.push(term.clone());
        (term, ratio) = (mul(&term, &ratio), mul(&ratio, q));
    }
    // Term j + S is term j times term S times q^(jS), for S chains.
    let stride = ring.pow(q, CHAINS as u64);
    let mut ratios: [R::Element; CHAINS] = std::array::from_fn(|j| mul(&term, &ring.pow(&stride, j as u64)));
    let (growth, grows) = (ring.pow(&stride, CHAINS as u64), stride != ring.one());
    for j in 0..len.saturating_sub(CHAINS) {
        let ratio = &mut ratios[j % CHAINS];
        terms.push(mul(&terms[j], ratio));
        if grows {
            *ratio = mul(ratio, &growth);
        }
    }
    terms.truncate(len);
    Ok(terms)
}
