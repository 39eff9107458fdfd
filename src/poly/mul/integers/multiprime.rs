//! Narrow coefficients, packed side by side: multiplied directly if an operand is short, and else
//! with one transform for each of a few primes.

use std::ops::Range;

use num_bigint::{BigInt, BigUint, Sign};

use super::buffer::Buffer;
use super::{Narrow, product_bits, update};
use crate::error::Result;
use crate::int;
use crate::multiprime::{self, SignedTerms};
use crate::poly::mul::span::Span;
use crate::poly::mul::{Request, signed};
use crate::ring::{volume, zeros};
use crate::tuning::poly::{MULTIPRIME_TERMS, MULTIPRIME_WORK};

/// The limbs that hold any coefficient of f·g.
fn width(f: Narrow, g: Narrow) -> usize {
    product_bits(f.bits, g.bits, f.len().min(g.len())).div_ceil(64) as usize
}

/// The `terms` of f·g by the schoolbook product in machine words, if that is quickest.
pub(super) fn short_window(f: Narrow, g: Narrow, terms: Range<usize>) -> Option<Result<Vec<BigInt>>> {
    fn in_limbs<const N: usize>(f: Narrow, g: Narrow, terms: Range<usize>) -> Result<Vec<BigInt>> {
        let (f, g) = (pack(f, N)?, pack(g, N)?);
        unpack(signed::schoolbook::<N>(f.as_chunks().0, g.as_chunks().0, terms)?.as_flattened(), N)
    }
    let multiply = *[in_limbs::<1>, in_limbs::<2>, in_limbs::<3>].get(width(f, g) - 1)?;
    signed::is_short(f.len(), g.len(), terms.len(), width(f, g)).then(|| multiply(f, g, terms))
}

/// Whether there are primes enough, and they beat Kronecker substitution.
pub(super) fn is_fastest(f: Narrow, g: Narrow) -> bool {
    let shorter = f.len().min(g.len());
    let (Ok(f_bits), Ok(g_bits)) = (f.bits.try_into(), g.bits.try_into()) else { return false };
    let is_long = shorter >= MULTIPRIME_TERMS && f.len().saturating_mul(g.len()) >= MULTIPRIME_WORK;
    is_long && multiprime::signed_prime_count(f_bits, g_bits, shorter).is_some()
}

/// The `terms` of f·g, where [`is_fastest`] allows.
pub(super) fn window(
    f: Narrow,
    g: Narrow,
    terms: Range<usize>,
    span: Option<Span>,
    request: &Request,
) -> Result<Vec<BigInt>> {
    packed_product(f, g, terms.len(), width(f, g), |product, operands| {
        signed::window(product, width(f, g), terms.start, operands, span, request)
    })
}

/// The `len` terms of `width` limbs that `multiply` makes of f and g in two's complement.
pub(super) fn packed_product(
    f: Narrow,
    g: Narrow,
    len: usize,
    width: usize,
    multiply: impl FnOnce(&mut [u64], [SignedTerms; 2]) -> Result<()>,
) -> Result<Vec<BigInt>> {
    let limbs = |of: Narrow| (of.bits + 1).div_ceil(64) as usize;
    let f_data = pack(f, limbs(f))?;
    let g_data = if f.is(g) { None } else { Some(pack(g, limbs(g))?) };
    let view = |data, of: Narrow| SignedTerms { data, limbs: limbs(of), bits: of.bits as u32 };
    let operands = [view(&f_data[..], f), view(g_data.as_deref().unwrap_or(&f_data), g)];
    let mut product = Buffer::new(volume(&[len, width])?)?;
    multiply(&mut product, operands)?;
    unpack(&product, width)
}

/// Evaluates the body with the name bound to `width`, which for the usual widths is a constant.
macro_rules! with_width {
    ($width:ident, $body:expr) => {
        with_width!($width, $body, 1, 2, 3)
    };
    ($width:ident, $body:expr, $($known:literal),*) => {
        match $width {
            $($known => {
                let $width: usize = $known;
                $body
            })*
            _ => $body,
        }
    };
}

fn pack(f: Narrow, width: usize) -> Result<Buffer> {
    let mut data = Buffer::new(volume(&[f.len(), width])?)?;
    with_width!(width, {
        for (slot, c) in data.chunks_exact_mut(width).zip(f.iter()) {
            write_negated_if(c.sign() == Sign::Minus, slot, c.iter_u64_digits());
        }
    });
    Ok(data)
}

fn unpack(data: &[u64], width: usize) -> Result<Vec<BigInt>> {
    let mut h = zeros(data.len() / width)?;
    update(&mut h, 64 * width as u64, |first, run| {
        with_width!(width, {
            let mut limbs = vec![0; width];
            for (c, packed) in run.iter_mut().zip(data[first * width..].chunks_exact(width)) {
                let negative = packed[width - 1] >> 63 == 1;
                write_negated_if(negative, &mut limbs[..width], packed.iter().copied());
                let magnitude: BigUint = match limbs[..width] {
                    [low] => low.into(),
                    [low, high] | [low, high, 0] => (u128::from(high) << 64 | u128::from(low)).into(),
                    ref all => int::from_limbs(false, all),
                };
                *c = BigInt::from_biguint(if negative { Sign::Minus } else { Sign::Plus }, magnitude);
            }
        });
        Ok(())
    })?;
    Ok(h)
}

/// out = ±x in two's complement, with no branch on the sign, which is seldom predictable.
#[inline(always)]
fn write_negated_if(negative: bool, out: &mut [u64], mut x: impl Iterator<Item = u64>) {
    let (flip, mut carry) = (u64::from(negative).wrapping_neg(), negative);
    for limb in out {
        (*limb, carry) = (x.next().unwrap_or(0) ^ flip).overflowing_add(u64::from(carry));
    }
}
