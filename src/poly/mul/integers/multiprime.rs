//! Narrow coefficients, packed side by side: multiplied directly if an operand is short, and else
//! with one transform for each of a few primes.

use num_bigint::{BigInt, Sign};

use super::buffer::Buffer;
use super::{Narrow, assign, product_bits, update};
use crate::error::Result;
use crate::multiprime::{self, SignedTerms};
use crate::poly::mul::span::Span;
use crate::poly::mul::tuning::{MULTIPRIME_TERMS, MULTIPRIME_WORK};
use crate::poly::mul::{Request, signed};
use crate::ring::volume;

/// The limbs that hold any coefficient of f·g.
fn width(f: Narrow, g: Narrow) -> usize {
    product_bits(f.bits, g.bits, f.len().min(g.len())).div_ceil(64) as usize
}

/// Writes the terms of f·g from `start` on by the schoolbook product in machine words, if that is quickest.
pub(super) fn write_short(h: &mut [BigInt], start: usize, f: Narrow, g: Narrow) -> Option<Result<()>> {
    fn in_limbs<const N: usize>(h: &mut [BigInt], start: usize, f: Narrow, g: Narrow) -> Result<()> {
        let (f, g, terms) = (pack(f, N)?, pack(g, N)?, start..start + h.len());
        unpack(h, signed::schoolbook::<N>(f.as_chunks().0, g.as_chunks().0, terms)?.as_flattened(), N)
    }
    let multiply = *[in_limbs::<1>, in_limbs::<2>, in_limbs::<3>].get(width(f, g) - 1)?;
    signed::is_short(f.len(), g.len(), h.len(), width(f, g)).then(|| multiply(h, start, f, g))
}

/// Whether there are primes enough, and they beat Kronecker substitution.
pub(super) fn is_fastest(f: Narrow, g: Narrow) -> bool {
    let shorter = f.len().min(g.len());
    let (Ok(f_bits), Ok(g_bits)) = (f.bits.try_into(), g.bits.try_into()) else { return false };
    let is_long = shorter >= MULTIPRIME_TERMS && f.len().saturating_mul(g.len()) >= MULTIPRIME_WORK;
    is_long && multiprime::signed_prime_count(f_bits, g_bits, shorter).is_some()
}

/// Writes the terms of f·g from `start` on, where [`is_fastest`] allows.
pub(super) fn write(
    h: &mut [BigInt],
    start: usize,
    f: Narrow,
    g: Narrow,
    span: Option<Span>,
    request: &Request,
) -> Result<()> {
    packed_product(h, f, g, width(f, g), |product, operands| {
        signed::window(product, width(f, g), start, operands, span, request)
    })
}

/// Writes the terms of `width` limbs that `multiply` makes of f and g in two's complement.
pub(super) fn packed_product(
    h: &mut [BigInt],
    f: Narrow,
    g: Narrow,
    width: usize,
    multiply: impl FnOnce(&mut [u64], [SignedTerms; 2]) -> Result<()>,
) -> Result<()> {
    let limbs = |of: Narrow| (of.bits + 1).div_ceil(64) as usize;
    let f_data = pack(f, limbs(f))?;
    let g_data = if f.is(g) { None } else { Some(pack(g, limbs(g))?) };
    let view = |data, of: Narrow| SignedTerms { data, limbs: limbs(of), bits: of.bits as u32 };
    let operands = [view(&f_data[..], f), view(g_data.as_deref().unwrap_or(&f_data), g)];
    let mut product = Buffer::new(volume(&[h.len(), width])?)?;
    multiply(&mut product, operands)?;
    unpack(h, &product, width)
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

fn unpack(h: &mut [BigInt], data: &[u64], width: usize) -> Result<()> {
    update(h, 64 * width as u64, |first, run| {
        with_width!(width, {
            let mut limbs = vec![0; width];
            for (c, packed) in run.iter_mut().zip(data[first * width..].chunks_exact(width)) {
                let negative = packed[width - 1] >> 63 == 1;
                write_negated_if(negative, &mut limbs[..width], packed.iter().copied());
                assign(c, negative, &limbs[..width]);
            }
        });
        Ok(())
    })
}

/// out = ±x in two's complement, with no branch on the sign, which is seldom predictable.
#[inline(always)]
fn write_negated_if(negative: bool, out: &mut [u64], mut x: impl Iterator<Item = u64>) {
    let (flip, mut carry) = (u64::from(negative).wrapping_neg(), negative);
    for limb in out {
        (*limb, carry) = (x.next().unwrap_or(0) ^ flip).overflowing_add(u64::from(carry));
    }
}
