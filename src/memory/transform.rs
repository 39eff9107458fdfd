//! The memory of the transforms themselves.

use crate::ntt::{Element, TransformBuilder};
use crate::ring::Ring;

/// For building an [`ntt::Transform`](crate::ntt::Transform), and using it on one or two arrays.
///
/// ```
/// use cyclotome::{memory, ntt::Transform};
///
/// assert!(memory::transform(&Transform::builder(&[1 << 20], 998_244_353u32)) < 100 << 20);
/// ```
#[must_use]
pub fn transform<T: Element>(builder: &TransformBuilder<T>) -> u128 {
    let options = &builder.options;
    let limbs = options.limbs().max(1) as f64;
    // Any other length may go through a product three times as long, over several primes.
    let copies = |len: usize| match (len.is_power_of_two(), options.limbs() > 1) {
        (true, _) => 4.0,
        (false, false) => 30.0,
        (false, true) => 80.0,
    };
    let lens = options.shape.iter().rev().enumerate();
    let lens = lens.map(|(axis, &len)| if axis == 0 { len / options.leaf_len.max(1) } else { len });
    let tables = lens.map(|len| len as f64 * copies(len)).sum::<f64>()
        + 60.0 * options.leaf_len.min(options.shape.last().map_or(1, |&len| len)) as f64;
    let points: f64 = options.shape.iter().map(|&len| len as f64).product();
    let entry =
        if size_of::<T>() > size_of::<u64>() { 2.0 * size_of::<T>() as f64 + 40.0 * limbs } else { 24.0 };
    (points * entry + 8.0 * limbs * tables) as u128
}

/// For a transform of `len` entries in [`fermat::Ring`](crate::fermat::Ring) mod 2^`bits` + 1.
#[must_use]
pub fn fermat_transform(len: usize, bits: u64) -> u128 {
    (3 * len as u128 + 2).saturating_mul(u128::from(bits) / 8 + 32)
}

/// For [`fpt::forward`](crate::fpt::forward) or its inverse on a grid of this shape. Exact entries
/// have up to `bits` bits; mod m, `bits` is ignored.
#[must_use]
pub fn polynomial_transform<R: Ring>([rows, columns]: [usize; 2], bits: u64, ring: &R) -> u128 {
    let bits = match ring.characteristic().bits() {
        0 => bits as f64 + (rows as f64 + 1.0).log2(),
        modulus_bits => modulus_bits as f64,
    };
    (3.0 * rows as f64 * columns as f64 * (size_of::<R::Element>() as f64 + bits / 8.0)) as u128
}
