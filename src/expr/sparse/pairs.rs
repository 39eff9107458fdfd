//! The product of every pair of terms.
//!
//! The result is cut into intervals of monomials, with about equally many pairs in each. The pairs of
//! an interval are summed in a table that stays in cache, and the intervals are independent.

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use super::monomial::{Monomial, Table};
use super::space::{Space, Terms, product};
use super::tuning::{INTERVAL_PAIRS, INTERVAL_ROWS};
use crate::error::{Result, make_room};
use crate::ring::{Integers, Ring};
use crate::runtime::parallel;

/// The intervals that are done between two looks at the memory.
const BATCH: usize = 32;

/// The pairs that are drawn for each interval, to place its ends.
const SAMPLES: usize = 8;

/// A sum of products of words.
pub(super) trait ProductSum: Copy + Default + PartialEq {
    fn add(&mut self, a: &i64, b: &i64);

    fn total(self) -> BigInt;
}

impl ProductSum for i64 {
    #[inline]
    fn add(&mut self, a: &i64, b: &i64) {
        *self += a * b;
    }

    #[inline]
    fn total(self) -> BigInt {
        self.into()
    }
}

impl ProductSum for i128 {
    #[inline]
    fn add(&mut self, a: &i64, b: &i64) {
        *self += i128::from(*a) * i128::from(*b);
    }

    #[inline]
    fn total(self) -> BigInt {
        Integers.element(self)
    }
}

/// The low and the high words of the products, summed apart so that nothing carries.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct WordSum(u128, i128);

impl ProductSum for WordSum {
    #[inline]
    fn add(&mut self, a: &i64, b: &i64) {
        let product = i128::from(*a) * i128::from(*b);
        *self = Self(self.0 + u128::from(product as u64), self.1 + (product >> 64));
    }

    fn total(self) -> BigInt {
        let high = self.1 + (self.0 >> 64) as i128;
        let low = self.0 as u64;
        match i64::try_from(high) {
            Ok(high) => (i128::from(high) << 64 | i128::from(low)).total(),
            Err(_) => (BigInt::from(high) << 64u8) + low,
        }
    }
}

impl<M: Monomial> Space<'_, M> {
    pub(super) fn product_of_pairs(&self, f: &Terms<M>, g: &Terms<M>) -> Result<Terms<M>> {
        let (f, g) = if f.len() <= g.len() { (f, g) } else { (g, f) };
        let ends = ends_of_intervals(f, g);
        let words =
            |f: &Terms<M>| f.iter().map(|(monomial, c)| Some((monomial.clone(), c.to_i64()?))).collect();
        let words: Option<(Vec<_>, Vec<_>)> = Option::zip(words(f), words(g));
        let interval = |index: usize| match &words {
            Some((f, g)) => self.interval(f, g, &ends[index..], WordSum::add, WordSum::total),
            None => self.interval(f, g, &ends[index..], |sum, a, b| *sum += product(a, b), |sum: BigInt| sum),
        };
        self.by_intervals(ends.len() - 1, &interval)
    }

    /// The terms of so many intervals, in order.
    pub(super) fn by_intervals(
        &self,
        count: usize,
        interval: &(dyn Fn(usize) -> Terms<M> + Sync),
    ) -> Result<Terms<M>> {
        let size = |part: &Terms<M>| part.iter().map(|(_, c)| self.bytes(1.0, c.bits() as f64)).sum::<f64>();
        // A sample of intervals from all over the result foretells the size of the whole.
        let batches = count.div_ceil(BATCH);
        let mut sample = parallel::map(count > 2, (0..count).step_by(batches), interval);
        let mut bytes: f64 = sample.iter().map(size).sum();
        self.allow("this product", bytes)?;
        self.foresee("this product", bytes * batches as f64)?;
        let mut terms = Vec::new();
        for batch in 0..batches {
            let indices = batch * BATCH..count.min((batch + 1) * BATCH);
            let unsampled = |index: usize| (!index.is_multiple_of(batches)).then(|| interval(index));
            for (index, part) in indices.clone().zip(parallel::map(batches > 1, indices, unsampled)) {
                bytes += part.as_ref().map_or(0.0, size);
                let mut part = part.unwrap_or_else(|| std::mem::take(&mut sample[index / batches]));
                make_room(&mut terms, part.len()).append(&mut part);
            }
            if batches > 1 {
                self.context.step(batch as u64, batches as u64)?;
            }
            self.allow("this product", bytes)?;
        }
        terms.shrink_to_fit();
        Ok(terms)
    }

    /// The terms of f·g after `ends[0]`, up to `ends[1]`.
    fn interval<C, S: Default>(
        &self,
        f: &[(M, C)],
        g: &[(M, C)],
        ends: &[M],
        add_product: impl Fn(&mut S, &C, &C),
        total: impl Fn(S) -> BigInt,
    ) -> Terms<M> {
        let mut sums = Table::<M, S>::with_capacity_and_hasher(
            (f.len() * g.len()).min(INTERVAL_PAIRS / 2),
            Default::default(),
        );
        for (left, a) in f {
            let after = ends[0].minus(left);
            let last = ends[1].minus(left);
            let row = &g[g.partition_point(|(right, _)| *right <= after)..];
            for (right, b) in row.iter().take_while(|(right, _)| *right <= last) {
                let monomial = left.plus(right);
                if self.keeps(&monomial) {
                    add_product(sums.entry(monomial).or_default(), a, b);
                }
            }
        }
        let mut terms =
            Vec::from_iter(sums.into_iter().map(|(monomial, sum)| (monomial, self.reduced(total(sum)))));
        terms.retain(|(_, c)| !c.is_zero());
        terms.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        terms
    }
}

/// From under the first monomial of f·g up to its last. `f` is the shorter.
fn ends_of_intervals<M: Monomial>(f: &Terms<M>, g: &Terms<M>) -> Vec<M> {
    let pairs = f.len() as u128 * g.len() as u128;
    let count = (pairs / INTERVAL_PAIRS.max(INTERVAL_ROWS * f.len()) as u128) as usize;
    // Multiples of two irrationals spread evenly over the pairs.
    let index = |k: usize, fraction: u64, len: usize| {
        ((u128::from((k as u64).wrapping_mul(fraction)) * len as u128) >> 64) as usize
    };
    let sample = |k| {
        f[index(k, 0xc13f_a9a9_02a6_328f, f.len())].0.plus(&g[index(k, 0x91e1_0da5_c79e_7b1c, g.len())].0)
    };
    let mut samples = Vec::from_iter((0..count * SAMPLES).map(sample));
    samples.sort_unstable();
    let below = M::default().minus(&M::shifted(1, 0));
    let last = f[f.len() - 1].0.plus(&g[g.len() - 1].0);
    let mut ends = vec![below];
    ends.extend(samples.into_iter().step_by(SAMPLES).skip(1).chain([last]));
    ends.dedup();
    ends
}
