//! Products of integer grids by a scheme.
//!
//! The work with each prime grows with the width of a coefficient, and so does the number of primes.
//! So wide coefficients are cut into pieces, which lie along one more axis.

use num_bigint::{BigInt, Sign};

use super::multiprime::packed_product;
use super::{Narrow, update};
use crate::error::{Result, reserved};
use crate::poly::mul::grid::tuning::PIECE_LIMBS;
use crate::poly::mul::grid::{self, Entries, Multivariate, Scheme};
use crate::poly::sizes::Sizes;
use crate::ring::{Integers, volume, zeros};
use crate::{int, limbs};

impl Multivariate for Integers {
    fn entries(&self, f: &[BigInt], g: &[BigInt]) -> Entries {
        Entries::Integers([f, g].map(|terms| Sizes::new(terms.iter().map(BigInt::bits))))
    }

    fn by_scheme(&self, f: &[BigInt], g: &[BigInt], scheme: &Scheme) -> Result<Vec<BigInt>> {
        let Some([f_pieces, g_pieces]) = scheme.pieces else { return whole(f, g, scheme) };
        let f_cut = cut(f, f_pieces)?;
        let g_cut = if std::ptr::eq(f, g) { None } else { Some(cut(g, g_pieces)?) };
        joined(&whole(&f_cut, g_cut.as_ref().unwrap_or(&f_cut), scheme)?, f_pieces + g_pieces - 1)
    }
}

fn whole(f: &[BigInt], g: &[BigInt], scheme: &Scheme) -> Result<Vec<BigInt>> {
    scheme.embedded(&Integers, f, g, |f, g| {
        let widest = |terms: &[BigInt]| terms.iter().map(BigInt::bits).max().unwrap_or(0);
        let [f, g] = [f, g].map(|terms| Narrow { terms, bits: widest(terms), has_outliers: false });
        let width = (scheme.product_bits([f.bits, g.bits]) + 1).div_ceil(64) as usize;
        let mut h = zeros(f.len())?;
        packed_product(&mut h, f, g, width, |h, operands| grid::mul_signed(h, width, operands, scheme))?;
        Ok(h)
    })
}

/// Each coefficient in `count` pieces that share its sign, the lowest first.
fn cut(f: &[BigInt], count: usize) -> Result<Vec<BigInt>> {
    let mut pieces = reserved(volume(&[f.len(), count])?)?;
    for c in f {
        let mut limbs = c.iter_u64_digits();
        pieces.extend((0..count).map(|_| {
            let piece: [u64; PIECE_LIMBS] = std::array::from_fn(|_| limbs.next().unwrap_or(0));
            int::from_limbs::<BigInt>(c.sign() == Sign::Minus, &piece)
        }));
    }
    Ok(pieces)
}

/// The coefficients that runs of `count` overlapping pieces add up to.
fn joined(pieces: &[BigInt], count: usize) -> Result<Vec<BigInt>> {
    // Two pieces make a product, and three limbs more hold its sums and its sign.
    let len = (count + 1) * PIECE_LIMBS + 3;
    let mut h = zeros(pieces.len() / count)?;
    update(&mut h, 64 * len as u64, |first, run| {
        // Apart, the positive and the negative pieces carry only a few limbs each.
        let (mut sums, mut limbs) = ([zeros(len)?, zeros(len)?], Vec::new());
        for (c, pieces) in run.iter_mut().zip(pieces[first * count..].chunks(count)) {
            sums.iter_mut().for_each(|sum| sum.fill(0));
            for (place, piece) in pieces.iter().enumerate() {
                limbs.splice(.., piece.iter_u64_digits());
                limbs::add_assign(
                    &mut sums[usize::from(piece.sign() == Sign::Minus)][place * PIECE_LIMBS..],
                    &limbs,
                );
            }
            let [positive, negative] = &mut sums;
            limbs::sub_assign(positive, negative);
            *c = limbs::take_signed(positive);
        }
        Ok(())
    })?;
    Ok(h)
}
