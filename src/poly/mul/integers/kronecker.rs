//! Kronecker substitution: f·g from the integer product f(2^w)·g(2^w).
//!
//! Every coefficient c of the product has |c| < 2^(w − 1). So the terms below any field add up to
//! less than half its unit, and borrow from it exactly when the bit just under it is set.

use std::ops::Range;

use num_bigint::{BigInt, Sign};

use super::buffer::Buffer;
use super::{Narrow, assign, product_bits, update};
use crate::algorithm::Algorithm;
use crate::error::{Error, Result, zeroed};
use crate::poly::mul::Request;
use crate::poly::mul::prepared::{suits, transform_of};
use crate::poly::mul::tuning::PLANNED_KRONECKER_LIMBS;
use crate::spectral::{LimbPlan, Spectrum};
use crate::{int, limbs};

/// Writes the terms of f·g from `start` on.
pub(super) fn write(h: &mut [BigInt], start: usize, f: Narrow, g: Narrow, request: &Request) -> Result<()> {
    let terms = start..start + h.len();
    let shorter = f.len().min(g.len());
    let width = product_bits(f.bits, g.bits, shorter);
    let negated = leads_negative(f) != leads_negative(g);
    let is_long = limbs_for(shorter, width)? >= PLANNED_KRONECKER_LIMBS;
    let full = f.len() + g.len() - 1;
    let wraps = request.algorithm == Algorithm::Auto && terms.end.max(full - terms.start) < full - full / 4;
    let wanted = if wraps { terms } else { 0..full };

    let memo = request.memo_for(f.len(), g.len());
    if !is_long || (memo.is_none() && !wraps) {
        return unpack(h, start, &whole_product(f, g, width, request.algorithm)?, width, negated);
    }
    // A kept plan leaves a little room, for the next f may be a few bits wider.
    let (operand, room) = if memo.is_some() { (g.to_slice(), width / 64) } else { Default::default() };
    let serves = |kept: &Planned| kept.serves(f.len(), width, &wanted);
    let kept = transform_of(&operand, memo, serves, || Planned::new(f.len(), g, width + room, &wanted))?;
    let Planned { plan, spectrum, width, .. } = &kept.transform;
    let mut product = Buffer::new(plan.limbs())?;
    // What is carried out would wrap onto the lowest word, far below the fields that are read.
    plan.mul(&mut product, &pack(f, *width)?, spectrum)?;
    unpack(h, start, &product, *width, negated)
}

fn whole_product(f: Narrow, g: Narrow, width: u64, algorithm: Algorithm) -> Result<Buffer> {
    let x = pack(f, width)?;
    let other = if f.is(g) { None } else { Some(pack(g, width)?) };
    let (x, y) = (limbs::trimmed(&x), limbs::trimmed(other.as_ref().unwrap_or(&x)));
    let mut product = Buffer::new(x.len() + y.len())?;
    int::mul_limbs_with(&mut product, x, y, algorithm)?;
    Ok(product)
}

/// The transform of a packed g, for some terms of its products with up to `f_len` terms.
struct Planned {
    f_len: usize,
    width: u64,
    terms: Range<usize>,
    plan: LimbPlan,
    spectrum: Spectrum,
}

impl Planned {
    /// The top of the product may wrap onto the fields before `terms`, all but the last. It adds or
    /// takes under a quarter of the first wanted field's unit there, and with one more bit of width so do
    /// those fields: the borrow can still be read.
    fn new(f_len: usize, g: Narrow, min_width: u64, terms: &Range<usize>) -> Result<Self> {
        let width = min_width + 1;
        let y = pack(g, width)?;
        let plan = match terms.start {
            0 => LimbPlan::linear(limbs_for(f_len, width)?, y.len())?,
            start => {
                let fields = terms.end.max(f_len + g.len() - start).max(f_len).max(g.len());
                LimbPlan::wrapping(limbs_for(fields, width)?, [limbs_for(f_len, width)?, y.len()], 1)?
            }
        };
        Ok(Self { f_len, width, terms: terms.clone(), spectrum: plan.transform(&y)?, plan })
    }

    fn serves(&self, f_len: usize, min_width: u64, terms: &Range<usize>) -> bool {
        let has_terms = self.terms.start == terms.start && self.terms.end >= terms.end;
        has_terms && suits(self.f_len, f_len) && suits(self.width as usize - 1, min_width as usize)
    }
}

/// The limbs that hold `len` fields of `width` bits. Bit offsets into a product then fit a word.
fn limbs_for(len: usize, width: u64) -> Result<usize> {
    let (size, limit) = ((len as u128 * u128::from(width)).div_ceil(64), isize::MAX as u128 / 64);
    if size > limit {
        return Err(Error::TooLarge { what: "the limbs in a packed polynomial", size, limit });
    }
    Ok(size as usize)
}

/// The sign of f(2^w) is that of its leading coefficient.
fn leads_negative(f: Narrow) -> bool {
    f.iter().map(BigInt::sign).rfind(|&sign| sign != Sign::NoSign) == Some(Sign::Minus)
}

/// |f(2^width)|.
fn pack(f: Narrow, width: u64) -> Result<Buffer> {
    let mut buffer = Buffer::new(limbs_for(f.len(), width)?)?;
    let packed = &mut *buffer;
    packed.fill(0);
    let mut field = zeroed(limbs_for(1, width)?)?;
    let (top, top_mask) = (field.len() - 1, u64::MAX >> (width.wrapping_neg() % 64));
    let subtracted = if leads_negative(f) { Sign::Plus } else { Sign::Minus };
    let mut borrow = false;
    for (c, start) in f.iter().zip((0..).map(|i| i * width)) {
        let negative = c.sign() == subtracted;
        if !negative && !borrow {
            limbs::write_bits(packed, c.iter_u64_digits(), start);
            continue;
        }
        // −|c| − 1 is the complement of |c|.
        let flip = if negative { u64::MAX } else { 0 };
        let (low, high) = field.split_at_mut(c.iter_u64_digits().len());
        low.iter_mut().zip(c.iter_u64_digits()).for_each(|(limb, digit)| *limb = digit ^ flip);
        high.fill(flip);
        borrow = match negative {
            true => !limbs::add_word(&mut field, u64::from(!borrow)),
            false => limbs::sub_word(&mut field, 1),
        };
        field[top] &= top_mask;
        limbs::write_bits(packed, field.iter().copied(), start);
    }
    debug_assert!(!borrow, "the leading coefficient is positive");
    Ok(buffer)
}

/// Writes the terms from `from` on of the polynomial whose value at 2^width is `packed`, or minus that if `negated`.
fn unpack(h: &mut [BigInt], from: usize, packed: &[u64], width: u64, negated: bool) -> Result<()> {
    let bit =
        |index: u64| packed.get((index / 64) as usize).is_some_and(|limb| limb >> (index % 64) & 1 == 1);
    update(h, width, |first, run| {
        let mut field = zeroed(limbs_for(1, width)?)?;
        let (top, top_mask) = (field.len() - 1, u64::MAX >> (width.wrapping_neg() % 64));
        for (c, start) in run.iter_mut().zip((from + first..).map(|k| k as u64 * width)) {
            limbs::read_bits(&mut field, packed, start, width);
            let (negative, lent) = (bit(start + width - 1), start > 0 && bit(start - 1));
            if negative {
                field.iter_mut().for_each(|limb| *limb = !*limb);
                field[top] &= top_mask;
            }
            limbs::add_word(&mut field, u64::from(negative != lent));
            assign(c, negative != negated, &field);
        }
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_checked() {
        #[cfg(target_pointer_width = "64")]
        assert_eq!(limbs_for(1 << 20, (1 << 12) + 1), Ok((1 << 26) + (1 << 14)));
        assert!(matches!(limbs_for(usize::MAX, 1 << 40), Err(Error::TooLarge { .. })));
    }
}
