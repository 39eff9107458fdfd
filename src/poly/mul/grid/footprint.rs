//! The memory that a product takes at its peak, by the method that it will be given.

use num_bigint::BigInt;

use super::axis::Axis;
use super::choice::{self, Entries};
use super::scheme::Scheme;
use crate::algorithm::Algorithm;
use crate::error::Result;
use crate::modular::Modulus;
use crate::poly::mul::request::{Product, Request};
use crate::poly::sizes::Sizes;
use crate::tuning::grid::PIECE_LIMBS;

const WORD: f64 = size_of::<u64>() as f64;
const BIG: f64 = size_of::<BigInt>() as f64;

/// The bytes for a product by `algorithm` in the narrowest ring that serves;
/// and for `other_entries` that are held meanwhile.
pub(crate) fn peak_bytes(
    shapes: [&[usize]; 2],
    sizes: [Sizes; 2],
    products: &[Product],
    modulus: Option<&BigInt>,
    algorithm: Algorithm,
    other_entries: f64,
) -> Result<u128> {
    let request = Request::new(shapes[0], shapes[1], products, algorithm)?;
    let lens = shapes.map(|shape| shape.iter().map(|&len| len as f64).product::<f64>());
    let summand_bits = lens[0].min(lens[1]).log2().ceil().max(0.0);
    let sizes = modulus.map_or(sizes, |modulus| lens.map(|len| Sizes::uniform(len as u64, modulus.bits())));
    let [f, g] = sizes;
    let bits = |f_bits: u64, g_bits: u64| f_bits as f64 + g_bits as f64 + summand_bits;
    let entries = match modulus.map(|modulus| u64::try_from(modulus - 1)) {
        Some(Ok(max)) => Entries::Residues(max.checked_add(1).map_or(Modulus::WRAPPING, Modulus::new)),
        None if bits(f.bits, g.bits) < 64.0 => Entries::Words([f.bits, g.bits]),
        _ => Entries::Integers(sizes),
    };
    let in_words = !matches!(entries, Entries::Integers(_));
    let header = if in_words && !matches!(algorithm, Algorithm::Fermat | Algorithm::Fpt | Algorithm::Float) {
        WORD
    } else {
        BIG
    };
    let held = (request.len as f64 + lens[0] + lens[1]) * header
        + other_entries * (header + if in_words { 0.0 } else { bits(f.usual_bits, g.usual_bits) / 8.0 });
    if request.is_zero() {
        return Ok(held as u128);
    }
    if let Some(scheme) = choice::cheapest(&request, &|| entries) {
        // Unlike a padded product, a scheme does not count the digits of operands and result.
        let digits = if in_words {
            0.0
        } else {
            (request.len as f64 + lens[0].max(lens[1])) * bits(f.bits, g.bits) / 8.0
        };
        return Ok((held + digits + scheme.len as f64 * bytes_a_point(&scheme, entries, header)) as u128);
    }

    // Packed operands, their transforms and the product, in units of the product's own size.
    let copies = match algorithm {
        Algorithm::Float => 24.0,
        Algorithm::Fpt => 16.0,
        _ if in_words => 3.0,
        _ => 6.0,
    };
    let points: f64 = Axis::all(&request).iter().map(|axis| axis.full() as f64).product();
    let dense = |bits: f64| points * (header + bits * copies / 8.0);
    let mut work = dense(bits(f.bits, g.bits));
    if algorithm != Algorithm::Fpt {
        work = work.min(dense(bits(f.usual_bits, g.usual_bits)) + Sizes::outlier_work(sizes) / 8.0);
    }
    Ok((held + work) as u128)
}

fn bytes_a_point(scheme: &Scheme, entries: Entries, header: f64) -> f64 {
    // Operands, weights, product and two transforms; for grades also their sum, and transforms of twice the length.
    let arrays = if scheme.grades() > 1 { 14.0 } else { 6.0 };
    if let Entries::Residues(modulus) = entries
        && scheme.suits(modulus)
    {
        return 2.0 * header + arrays * WORD;
    }
    let bits = entries
        .bits()
        .map(|bits| if scheme.pieces.is_some() { bits.min(64 * PIECE_LIMBS as u64) } else { bits });
    let primes = (scheme.product_bits(bits) + 2).div_ceil(49) as f64;
    // Big entries are also cut or moved, packed, and unpacked.
    let copies = if header == BIG { 6.0 } else { 1.0 };
    3.0 * header + (arrays + primes * copies) * WORD
}
