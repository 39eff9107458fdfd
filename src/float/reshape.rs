//! Moves a grid into another shape.

use std::ops::{Add, Sub};

use crate::error::Result;
use crate::poly::{Product, for_each_run, strides};
use crate::ring::{volume, zeros};

/// A non-empty grid, cut or folded along each axis as `products` say, in the low corner of a grid
/// of zeros with the shape `target`.
pub(super) fn reshaped<T: Copy + Default + Add<Output = T> + Sub<Output = T>>(
    data: &[T],
    shape: &[usize],
    products: &[Product],
    target: &[usize],
) -> Result<Vec<T>> {
    if shape.is_empty() {
        return Ok(data.to_vec());
    }
    let mut moved: Vec<T> = zeros(volume(target)?)?;
    for_each_run(shape, products, &strides(target), |from, to, negate| {
        for (slot, x) in moved[to..].iter_mut().zip(&data[from]) {
            *slot = if negate { *slot - *x } else { *slot + *x };
        }
    });
    Ok(moved)
}

/// The shape of the full product.
pub(super) fn full_shape(a: &[usize], b: &[usize]) -> Vec<usize> {
    a.iter().zip(b).map(|(&m, &n)| Product::Full.terms(m, n)).collect()
}

/// The products that wrap around at `shape`.
pub(super) fn cyclic(shape: &[usize]) -> Vec<Product> {
    shape.iter().copied().map(Product::Cyclic).collect()
}

/// One index an axis, from a row-major position.
pub(super) fn coordinates(position: usize, shape: &[usize]) -> Vec<usize> {
    strides(shape).iter().zip(shape).map(|(stride, len)| position / stride % len).collect()
}
