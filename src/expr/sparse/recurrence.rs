//! Powers term by term over the integers, with as many products for each term as the base has terms.
//!
//! This is Euler's recurrence, on sparse polynomials as Monagan and Pearce (2012) use it. Give each monomial
//! a weight w that adds in products, and is least for the first term of f. Multiplying each term by its
//! weight is a derivation D, so g = f^n has f·Dg = n·g·Df. With weights counted from the first terms,
//! that is w(k)·f₀·g_k = Σ (n·w(i) − w(j))·f_i·g_j, over the i ≥ 1 and j whose monomials multiply to that of f₀·g_k.
//!
//! Coefficients are in two's complement, wide enough for the left side. Partial sums may wrap around.

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use super::frame::{Frame, Outline};
use super::monomial::Monomial;
use super::space::{Space, Terms};
use crate::error::{Result, make_room};
use crate::modular::inverse_mod_word;
use crate::runtime::progress::pace;
use crate::{int, limbs};

/// The terms that are found between two looks at the memory.
const BATCH: usize = 1 << 10;

/// At least log₂ of every w(k)·f₀ and (n·w(i) − w(j))·f_i. The recurrence needs it to be under 62.
pub(super) fn multiplier_bits<M: Monomial>(frame: &Frame<M>, outline: &Outline, exponent: u64) -> f64 {
    outline.bits + (frame.volume(outline) * exponent as f64).log2()
}

/// The terms of g so far, times one term of f.
struct Stream<M> {
    /// That term's monomial over the first of f, its coefficient, and its weight.
    ratio: M,
    coefficient: i64,
    weight: i64,
    /// The term of g that comes next, and the monomial of its product.
    next: usize,
    head: M,
}

impl<M: Monomial> Space<'_, M> {
    /// f^exponent, with no truncation. Residues are raised as integers, and then reduced.
    pub(super) fn power_by_recurrence(
        &self,
        f: &Terms<M>,
        outline: &Outline,
        exponent: u64,
    ) -> Result<Terms<M>> {
        // The weight is the position in the grid of f, which rises with the order of its terms.
        let frame = Frame::new(outline, self);
        let result = outline.power(exponent);
        let shape = frame.shape(outline);
        let mut exponents = outline.low.clone();
        let mut position = |monomial: &M, low: &[u128]| {
            self.packing.unpack_into(monomial, &mut exponents);
            frame
                .indices(&exponents, low)
                .zip(&shape)
                .fold(0, |sum, (index, &len)| sum * len as i64 + index as i64)
        };
        let word = |term: usize| f[term].1.to_i64().expect("multipliers fit a word");
        let n = exponent as i64;
        let origin = position(&f[0].0, &outline.low);
        let lowest = word(0);
        let first = f[0].0.times(exponent.into());
        let last = f[f.len() - 1].0.times(exponent.into());
        let past_last = last.plus(&M::shifted(1, 0));
        let mut streams = Vec::from_iter((1..f.len()).map(|term| {
            let ratio = f[term].0.minus(&f[0].0);
            let weight = position(&f[term].0, &outline.low) - origin;
            Stream { head: first.plus(&ratio), ratio, coefficient: word(term), weight, next: 0 }
        }));

        let width = ((result.bits + multiplier_bits(&frame, outline, exponent) + 2.0) / 64.0) as usize + 1;
        let mut g = vec![(first, int::pow(&f[0].1, exponent)?)];
        // The limbs of the terms from `oldest` on, which some stream has yet to meet.
        let mut recent = vec![0; width];
        let mut oldest = 0;
        let mut weights = vec![0];
        let mut sum = vec![0; width];
        limbs::write_signed(&mut recent, &g[0].1);
        while let Some(monomial) =
            streams.iter().map(|stream| &stream.head).min().filter(|&head| *head <= last).cloned()
        {
            let mut lightest = i64::MAX;
            let mut heaviest = 0;
            sum.fill(0);
            for stream in streams.iter_mut().filter(|stream| stream.head == monomial) {
                let term = &recent[(stream.next - oldest) * width..][..width];
                let weight = weights[stream.next];
                match (n * stream.weight - weight) * stream.coefficient {
                    multiplier @ 0.. => limbs::add_mul_word(&mut sum, term, multiplier.unsigned_abs()),
                    multiplier => limbs::sub_mul_word(&mut sum, term, multiplier.unsigned_abs()),
                };
                (lightest, heaviest) =
                    (lightest.min(weight + stream.weight), heaviest.max(weight + stream.weight));
                stream.next += 1;
                stream.head = g
                    .get(stream.next)
                    .map_or_else(|| past_last.clone(), |(later, _)| later.plus(&stream.ratio));
            }
            // Products that overflow a field have no monomial of g, so they sum to zero, but have other weights.
            if sum.iter().all(Zero::is_zero) {
                continue;
            }
            let weight =
                if lightest == heaviest { lightest } else { position(&monomial, &result.low) - n * origin };
            divide_exactly(&mut sum, weight * lowest);
            streams
                .iter_mut()
                .filter(|stream| stream.next == g.len())
                .for_each(|stream| stream.head = monomial.plus(&stream.ratio));
            pace::<BigInt>();
            make_room(&mut recent, width).extend_from_slice(&sum);
            make_room(&mut weights, 1).push(weight);
            make_room(&mut g, 1).push((monomial, self.reduced(limbs::take_signed(&mut sum))));
            if g.len() % BATCH == 0 {
                let needed = streams.iter().map(|stream| stream.next).min().unwrap_or(oldest);
                if 2 * (needed - oldest) * width > recent.len() {
                    recent.drain(..(needed - oldest) * width);
                    oldest = needed;
                }
                self.foresee("this power", self.bytes(g.len() as f64, result.bits))?;
            }
        }
        g[0].1 = self.reduced(std::mem::take(&mut g[0].1));
        g.retain(|(_, c)| !c.is_zero());
        Ok(g)
    }
}

/// x /= divisor in two's complement, where it divides. From the lowest limb up, that takes only products.
fn divide_exactly(x: &mut [u64], divisor: i64) {
    let twos = divisor.trailing_zeros();
    let sign = (x[x.len() - 1].cast_signed() >> 63).cast_unsigned();
    let odd = divisor.unsigned_abs() >> twos;
    let inverse = inverse_mod_word(odd);
    let mut borrow = 0u64;
    for index in 0..x.len() {
        let above = x.get(index + 1).copied().unwrap_or(sign);
        let (limb, has_borrowed) = (x[index] >> twos | above << 1 << (63 - twos)).overflowing_sub(borrow);
        x[index] = limb.wrapping_mul(inverse);
        borrow = ((u128::from(x[index]) * u128::from(odd)) >> 64) as u64 + u64::from(has_borrowed);
    }
    if divisor < 0 {
        limbs::negate(x);
    }
}
