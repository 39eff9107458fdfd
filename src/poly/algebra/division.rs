//! Quotients of series.

use num_traits::One;

use super::tuning::{MOST_BLOCKS, UNSAMPLED_QUOTIENT_TERMS};
use super::{Algebra, Blocks, Dense, Numerators, Recurrence, valuation};
use crate::error::{Error, Result};

impl<'r, R: Numerators> Dense<'r, R> {
    /// 1/self mod x^n, for n ≥ 1.
    pub(crate) fn inverse(&self, n: usize) -> Result<Self> {
        if self.is_short_divisor(n) {
            return Self::number(self.ring, 1).over_by_recurrence(self, n);
        }
        // Where two blocks fill their transforms, they are the cheapest: the first is its own solver.
        let most = if 4 * n > 3 * n.next_power_of_two() { 2 } else { MOST_BLOCKS };
        let blocks = Blocks::new(self, n, most)?;
        let first = self.prefix(blocks.size)?.inverse(blocks.size)?;
        let solver = blocks.products.prepare(&first)?;
        blocks.extend(self, (first, &solver), |range, known| {
            blocks.products.mul(&known.negated(), &solver, 0..range.len())
        })
    }

    /// self/divisor mod x^n, for n ≥ 1.
    pub(crate) fn over(&self, divisor: &Self, n: usize) -> Result<Self> {
        if divisor.is_short_divisor(n) {
            return self.over_by_recurrence(divisor, n);
        }
        if self.len() <= 1 {
            return divisor.inverse(n)?.times(self);
        }
        if self.outruns_inverse(divisor, n)? {
            return self.over_by_halves(divisor, n);
        }
        let blocks = Blocks::new(divisor, n, MOST_BLOCKS)?;
        let Blocks { products, size, .. } = &blocks;
        let solver = products.prepare(&divisor.prefix(*size)?.inverse(*size)?)?;
        let first = products.mul(&*self.prefix(*size)?, &solver, 0..*size)?;
        let first_factor = products.prepare(&first)?;
        blocks.extend(divisor, (first, &first_factor), |range, known| {
            products.mul(&self.part(range.clone())?.minus(known)?.cancelled()?, &solver, 0..range.len())
        })
    }

    /// Whether an exact quotient stays so much smaller than the divisor's inverse that it must do without that.
    fn outruns_inverse(&self, divisor: &Self, n: usize) -> Result<bool> {
        const SAMPLED: usize = 16;
        if !R::EXACT || n < UNSAMPLED_QUOTIENT_TERMS {
            return Ok(false);
        }
        let dividend = self.prefix(n / SAMPLED)?;
        let inverse_bits = divisor.prefix(n / SAMPLED)?.inverse(n / SAMPLED)?.bits();
        Ok(inverse_bits * SAMPLED as u64 > 4 * self.bits()
            && dividend.over(divisor, n / SAMPLED)?.bits() <= dividend.bits() + inverse_bits / 2)
    }

    /// [`Self::over`] with no inverse, in O(M(n) log n).
    fn over_by_halves(&self, divisor: &Self, n: usize) -> Result<Self> {
        if divisor.is_short_divisor(n) {
            return self.over_by_recurrence(divisor, n);
        }
        let half = n / 2;
        let low = self.over_by_halves(divisor, half)?;
        let rest = self.part(half..n)?.minus(low.mul_uncancelled(divisor, half..n)?)?.cancelled()?;
        low.plus_at(half, rest.over_by_halves(divisor, n - half)?)
    }

    fn is_short_divisor(&self, n: usize) -> bool {
        self.len() <= 1 || Recurrence::on_words(self, n).is_some() || Recurrence::suits(self, n, false)
    }

    fn over_by_recurrence(&self, divisor: &Self, n: usize) -> Result<Self> {
        if divisor.len() > 1 && divisor.terms[0] == self.ring.one() && divisor.denominator.is_one() {
            return Recurrence::quotient(&*self.prefix(n)?, &*divisor.prefix(n)?, n);
        }
        let normalizer = divisor.normalizer()?;
        let (f, g) = (self.part(0..n)?.times(&normalizer)?, divisor.part(0..n)?.times(&normalizer)?);
        if g.len() == 1 { Ok(f) } else { Recurrence::quotient(&f, &g, n) }
    }
}

/// `f` and `g` without the power of x that divides `g`; `g` then starts with a term that is not zero.
pub(crate) fn without_common_zeros<'a, R: Algebra>(
    f: &'a [R::Element],
    g: &'a [R::Element],
    ring: &R,
) -> Result<[&'a [R::Element]; 2]> {
    let zeros = valuation(g, ring).ok_or(Error::DivisionByZero)?;
    match valuation(f, ring) {
        Some(fewer) if fewer < zeros => {
            // Mod a composite, 2x + x² may have no inverse at all, with or without a pole.
            ring.import(&g[zeros..=zeros])?.normalizer()?;
            Err(Error::Pole { order: zeros - fewer })
        }
        _ => Ok([f.get(zeros..).unwrap_or_default(), &g[zeros..]]),
    }
}
