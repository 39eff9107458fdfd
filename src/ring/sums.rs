//! Sums of products of `BigInt`s, with no allocation for each product. B is 2^64.

use num_bigint::{BigInt, Sign};
use num_traits::ToPrimitive;

use super::{Integers, Ring};
use crate::algorithm::Algorithm;
use crate::error::or_abort;
use crate::runtime::progress::meter;
use crate::{int, limbs};

/// Numbers of up to this many limbs are multiplied and reduced with no loops.
pub(crate) const SHORT_LIMBS: usize = 4;

/// A sum of under 2^64 products of short numbers.
pub(super) type ShortSum = [u64; 2 * SHORT_LIMBS + 1];

/// A sum of under 2^63 products of words. A negative one is added as the complement B² − 1 − |p|.
#[derive(Clone, Copy, Default)]
struct Words {
    sum: u128,
    carries: u64,
    complements: u64,
}

impl Words {
    /// Adds a·b if both fit a word, and says so.
    #[inline(always)]
    fn add_product(&mut self, a: &BigInt, b: &BigInt) -> bool {
        let mut x = a.iter_u64_digits();
        let mut y = b.iter_u64_digits();
        if x.len() | y.len() > 1 {
            return false;
        }
        let is_negative = a.sign() != b.sign();
        let product = u128::from(x.next().unwrap_or(0)) * u128::from(y.next().unwrap_or(0));
        let (sum, carried) = self.sum.overflowing_add(product ^ u128::from(is_negative).wrapping_neg());
        self.sum = sum;
        self.carries += u64::from(carried);
        self.complements += u64::from(is_negative);
        true
    }

    /// Whether the sum is negative, and its magnitude.
    #[inline(always)]
    fn total(self) -> (bool, [u64; 3]) {
        let (low, carried) = self.sum.overflowing_add(self.complements.into());
        let top = (self.carries + u64::from(carried)).wrapping_sub(self.complements).cast_signed();
        let sign = top >> 63;
        let (low, carried) = (low ^ i128::from(sign).cast_unsigned()).overflowing_add((top < 0).into());
        (top < 0, [low as u64, (low >> 64) as u64, (top ^ sign).cast_unsigned() + u64::from(carried)])
    }
}

/// first + Σ a·b.
///
/// Products of words stay in registers. Long numbers are added to `first` itself if they need no product, or are too
/// few to repay a pass over a sum of their own.
#[inline(always)]
pub(crate) fn dot<'a>(mut first: BigInt, pairs: impl Iterator<Item = [&'a BigInt; 2]>) -> BigInt {
    let is_few = pairs.size_hint().1.is_some_and(|count| count <= 3);
    let mut words = Words::default();
    let mut wide = None;
    for [a, b] in pairs {
        if !words.add_product(a, b) {
            add_wide(&mut first, &mut wide, [a, b], is_few);
        }
    }
    if let Some(sum) = &mut wide {
        sum.words = words;
        if first.iter_u64_digits().len() > 4 * SHORT_LIMBS {
            let mut rest = BigInt::ZERO;
            sum.write(&mut rest);
            return first + rest;
        }
        sum.add_product(&first, &BigInt::ONE);
        sum.write(&mut first);
        return first;
    }
    let is_word = words.add_product(&first, &BigInt::ONE);
    let (is_negative, magnitude) = words.total();
    let mut total = BigInt::ZERO;
    assign(&mut total, is_negative, &magnitude);
    if is_word { total } else { first + total }
}

fn add_wide(first: &mut BigInt, wide: &mut Option<Sum>, [a, b]: [&BigInt; 2], is_few: bool) {
    let (short, long) = if a.iter_u64_digits().len() < b.iter_u64_digits().len() { (a, b) } else { (b, a) };
    let len = long.iter_u64_digits().len();
    match short.to_i8() {
        Some(0) => {}
        Some(1) if len > SHORT_LIMBS => Integers.add_assign(first, long),
        Some(-1) if len > SHORT_LIMBS => Integers.sub_assign(first, long),
        _ if is_few && len > SHORT_LIMBS => *first = std::mem::take(first) + Integers.mul(long, short),
        _ => wide.get_or_insert_default().add_wide_product(long, short),
    }
}

/// A sum of under 2^63 products.
#[derive(Default)]
pub(crate) struct Sum {
    words: Words,
    /// Whether there are any other products.
    is_wide: bool,
    /// The positive and the negative products of short numbers,
    short: [ShortSum; 2],
    /// and of longer ones. The top limb of each is there for carries alone.
    long: [Vec<u64>; 2],
}

impl Sum {
    #[inline(always)]
    pub(crate) fn of(first: &BigInt) -> Self {
        let mut sum = Self::default();
        sum.add_product(first, &BigInt::ONE);
        sum
    }

    #[inline(always)]
    pub(crate) fn add_product(&mut self, a: &BigInt, b: &BigInt) {
        if !self.words.add_product(a, b) {
            self.add_wide_product(a, b);
        }
    }

    fn add_wide_product(&mut self, a: &BigInt, b: &BigInt) {
        let side = usize::from(a.sign() != b.sign());
        let (a, b) = if a.iter_u64_digits().len() < b.iter_u64_digits().len() { (b, a) } else { (a, b) };
        let long = a.iter_u64_digits();
        let mut short = b.iter_u64_digits();
        if short.len() == 0 {
            return;
        }
        self.is_wide = true;
        if long.len() > SHORT_LIMBS {
            return add_long_product(&mut self.long[side], a, b);
        }
        let long: [u64; SHORT_LIMBS] = padded(long);
        let mut product = ShortSum::default();
        for place in 0..SHORT_LIMBS {
            let Some(word) = short.next() else { break };
            product[place + SHORT_LIMBS] = add_row(&mut product[place..], &long, word);
        }
        add(&mut self.short[side], &product);
    }

    /// Lends to `job` whether the sum is negative, and its magnitude, which may have zeros on top.
    #[inline(always)]
    pub(crate) fn with_total<T>(&mut self, job: impl FnOnce(bool, &[u64]) -> T) -> T {
        let (is_negative, words) = self.words.total();
        let (is_negative, magnitude) =
            if self.is_wide { self.wide_total(is_negative, &words) } else { (is_negative, &words[..]) };
        job(is_negative, magnitude)
    }

    fn wide_total(&mut self, is_negative: bool, words: &[u64; 3]) -> (bool, &[u64]) {
        add(
            &mut self.short[usize::from(is_negative)],
            &padded::<{ 2 * SHORT_LIMBS + 1 }>(words.iter().copied()),
        );
        let len = self.long[0].len().max(self.long[1].len());
        meter(len);
        if len == 0 {
            let [plus, minus] = &mut self.short;
            let is_negative = subtract(plus, minus);
            if is_negative {
                minus.fill(0);
                subtract(minus, plus);
            }
            return (is_negative, if is_negative { minus } else { plus });
        }
        for (long, short) in self.long.iter_mut().zip(&self.short).filter(|(_, short)| **short != [0; _]) {
            long.resize(long.len().max(short.len() + 1), 0);
            limbs::add_assign(long, short);
        }
        let [plus, minus] = &mut self.long;
        let is_negative = limbs::compare(plus, minus).is_lt();
        let (larger, smaller) = if is_negative { (minus, plus) } else { (plus, minus) };
        let smaller = limbs::trimmed(smaller);
        if !smaller.is_empty() {
            limbs::sub_assign(larger, smaller);
        }
        (is_negative, larger)
    }

    /// out ← the sum.
    #[inline(always)]
    pub(crate) fn write(&mut self, out: &mut BigInt) {
        self.with_total(|is_negative, magnitude| assign(out, is_negative, magnitude));
    }
}

/// sum += |a·b|, where b is the shorter and not zero.
#[inline(never)]
fn add_long_product(sum: &mut Vec<u64>, a: &BigInt, b: &BigInt) {
    let long = a.iter_u64_digits();
    let mut short = b.iter_u64_digits();
    let len = long.len() + short.len();
    meter(len);
    if sum.len() <= len {
        sum.reserve(len + 8 - sum.len());
        sum.resize(len + 1, 0);
    }
    if let (Some(word), None) = (short.next(), short.next()) {
        let mut carry = 0;
        for (slot, limb) in sum.iter_mut().zip(long) {
            (*slot, carry) = limb.carrying_mul_add(word, *slot, carry);
        }
        limbs::add_word(&mut sum[len - 1..], carry);
        return;
    }
    or_abort(int::with_zeros(2 * len, |room| {
        let (product, operands) = room.split_at_mut(len);
        let (x, y) = operands.split_at_mut(long.len());
        limbs_into(x, a);
        limbs_into(y, b);
        int::mul_limbs_with(product, x, y, Algorithm::Auto)?;
        limbs::add_assign(sum, product);
        Ok(())
    }));
}

fn limbs_into(out: &mut [u64], value: &BigInt) {
    out.iter_mut().zip(value.iter_u64_digits()).for_each(|(slot, limb)| *slot = limb);
}

#[inline(always)]
pub(super) fn padded<const N: usize>(mut limbs: impl Iterator<Item = u64>) -> [u64; N] {
    std::array::from_fn(|_| limbs.next().unwrap_or(0))
}

/// x += y·word, as far as the shorter goes; returns the limb carried out.
#[inline(always)]
pub(crate) fn add_row(x: &mut [u64], y: &[u64], word: u64) -> u64 {
    let mut carry = 0;
    for (slot, limb) in x.iter_mut().zip(y) {
        (*slot, carry) = limb.carrying_mul_add(word, *slot, carry);
    }
    carry
}

#[inline(always)]
fn add(x: &mut [u64], y: &[u64]) {
    let mut carry = false;
    for (slot, &limb) in x.iter_mut().zip(y) {
        (*slot, carry) = slot.carrying_add(limb, carry);
    }
}

/// x −= y, as far as the shorter goes; returns whether it borrowed.
#[inline(always)]
pub(super) fn subtract(x: &mut [u64], y: &[u64]) -> bool {
    let mut borrow = false;
    for (slot, &limb) in x.iter_mut().zip(y) {
        (*slot, borrow) = slot.borrowing_sub(limb, borrow);
    }
    borrow
}

/// c ← ±`limbs`, in the room that c has.
#[inline(always)]
pub(crate) fn assign(c: &mut BigInt, negative: bool, limbs: &[u64]) {
    let sign = if negative { Sign::Minus } else { Sign::Plus };
    match *limbs::trimmed(limbs) {
        [] => *c = BigInt::ZERO,
        [limb] => *c = if negative { -BigInt::from(limb) } else { limb.into() },
        [low, high] if c.sign() == Sign::NoSign => {
            *c = BigInt::from_biguint(sign, (u128::from(high) << 64 | u128::from(low)).into())
        }
        ref all => c.assign_from_slice(sign, &limbs::halves(all)),
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::testing::{Random, big};

    pub(in crate::ring) fn extremes(lens: &[usize]) -> Vec<BigInt> {
        let mut random = Random::new(1);
        let limbs = lens
            .iter()
            .flat_map(|&len| [vec![u64::MAX; len], [vec![0; len - 1], vec![1]].concat(), random.words(len)]);
        limbs
            .map(|limbs| BigInt::from(big(&limbs)))
            .flat_map(|value| [-&value, value])
            .chain([BigInt::ZERO])
            .collect()
    }

    #[test]
    fn sums_agree_with_num_bigint_at_every_width() {
        let values = extremes(&[1, 2, 4, 5, 9, 40]);
        for (a, b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
            for (first, c) in values.iter().zip(values.iter().cycle().skip(7)).step_by(5) {
                let mut sum = Sum::of(first);
                let mut total = first.clone();
                [[a, b], [c, b], [a, b], [b, a]].into_iter().for_each(|[a, b]| sum.add_product(a, b));
                sum.write(&mut total);
                assert_eq!(total, first + (a * 3 + c) * b);
                assert_eq!(dot(first.clone(), [[a, b], [c, b], [a, b], [b, a]].into_iter()), total);
                assert_eq!(dot(first.clone(), [[a, b], [c, b]].into_iter()), first + (a + c) * b);
            }
        }
    }
}
