//! Composition and reversion of short series mod a word, in O(√n) products and O(n²) single steps.
//!
//! Any power up to the n-th is a baby step, one of the first few powers, times a power of the last of them.

use super::inverse_table::InverseTable;
use crate::error::Result;
use crate::poly::{Dense, Numerators, Products, add_multiple};

/// base¹ to base^count, where the i-th is wanted to `len(i)` terms, which never grows.
fn powers<'r, R: Numerators>(
    base: Dense<'r, R>,
    count: usize,
    len: impl Fn(usize) -> usize,
) -> Result<Vec<Dense<'r, R>>> {
    let products = Products::truncated(base.ring, len(1))?;
    let factor = products.prepare(&base)?;
    let mut powers = Vec::with_capacity(count);
    powers.push(base);
    for i in 2..=count {
        powers.push(products.mul(&powers[i - 2], &factor, 0..len(i))?);
    }
    Ok(powers)
}

impl<'r, R: Numerators> Dense<'r, R> {
    /// self(inner) mod x^n, where `inner` starts with 0 and neither has over n terms (Brent and Kung, 1978).
    pub(super) fn compose_by_steps(&self, inner: &Self, n: usize) -> Result<Self> {
        // The giant steps shorten as they go, and so are the cheaper.
        let ring = self.ring;
        let count = (self.len() / 2).isqrt().max(1);
        // Each power is held without its leading zeros.
        let mut babies = powers(inner.part(1..n)?, count, |i| n - i)?;
        let giant = babies.pop().expect("at least one");
        let mut sum = Self::new(ring, Vec::new());
        for (start, run) in self.terms.chunks(count).enumerate().rev().map(|(j, run)| (j * count, run)) {
            let len = n - start;
            sum = sum.mul(&giant, len.saturating_sub(count))?.shifted(count)?.resized(len)?;
            sum.terms[0] = run[0].clone();
            for (i, (c, baby)) in (1..).zip(run[1..].iter().zip(&babies)) {
                add_multiple(ring, &mut sum.terms[i..], &baby.terms, c);
            }
        }
        Ok(sum)
    }

    /// The g mod x^n with self(g) = x, for n ≥ 2, by Lagrange's formula k·g_k = \[x^(k−1)\] (x/self)^k
    /// (Johansson, 2015).
    pub(super) fn revert_by_steps(&self, n: usize, inverses: &InverseTable<'r, R>) -> Result<Self> {
        let ring = self.ring;
        let len = n - 1;
        let count = len.isqrt();
        let babies = powers(self.part(1..n)?.inverse(len)?.resized(len)?, count, |_| len)?;
        let giants = powers(babies[count - 1].clone(), (len - 1) / count, |_| len)?;
        let term = |k: usize| match (k / count, &babies[k % count].terms[..=k]) {
            (0, baby) => baby[k].clone(),
            (j, baby) => {
                ring.dot(ring.zero(), baby.iter().zip(giants[j - 1].terms[..=k].iter().rev()).map(Into::into))
            }
        };
        inverses.divide(Self::new(ring, (0..len).map(term).collect()), 1)?.shifted(1)
    }
}
