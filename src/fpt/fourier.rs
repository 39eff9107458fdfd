//! The DFT of a grid of two axes through polynomial transforms (Nussbaumer and Quandalle, 1979).
//!
//! Let the grid have R ≤ C rows and columns, both powers of two, and let w have order C. Read row n
//! as a polynomial P_n(z), so that X(j, k) = Σ P_n(w^k)·w^(nj·C/R).
//!
//! - For even k only P_n mod z^(C/2) − 1 matters: that is the DFT of a grid of half the size.
//! - For odd k only P_n mod z^(C/2) + 1 matters. The polynomial transform Q_j = Σ P_n·z^(nj·C/R)
//!   takes no multiplication, and Q_j(w^k) = X(jk mod R, k).
//!
//! So each entry passes through one transform that multiplies, where row–column takes two.

use std::marker::PhantomData;
use std::mem::swap;
use std::ops::{Add, Sub};

use super::Operators;
use super::nussbaumer::reduce_rows;
use super::transform::{Decimation, transform};
use crate::kernel::permute::transpose_grid;
use crate::kernel::radix2::{Butterflies, bit_reverse, reversed_index};

/// Columns of a grid that are gathered together: two cache lines of each row in `f64`.
pub(crate) const COLUMNS_AT_ONCE: usize = 8;

/// The length of an axis of what is left of a grid, and how far apart its bins lie in the result.
#[derive(Clone, Copy)]
struct Side {
    len: usize,
    stride: usize,
}

/// Replaces `grid` with its DFT, in natural order. The root of `ring` has the order of the longer
/// axis, and `scratch` is twice as long as `grid`.
pub(crate) fn dft<T, R>(grid: &mut [T], columns: usize, scratch: &mut [T], ring: &mut R)
where
    T: Copy + Add<Output = T> + Sub<Output = T>,
    R: Butterflies<Element = T>,
{
    let additive = &Operators(PhantomData);
    let mut down = Side { len: grid.len() / columns, stride: columns };
    let mut across = Side { len: columns, stride: 1 };
    let order = down.len.max(across.len);
    let (mut rest, mut spare) = scratch.split_at_mut(grid.len());
    rest.copy_from_slice(grid);
    while let size @ 2.. = down.len * across.len {
        if down.len > across.len {
            transpose_grid(&mut spare[..size], &rest[..size], across.len);
            swap(&mut rest, &mut spare);
            swap(&mut down, &mut across);
        }
        let half = across.len / 2;
        reduce_rows(&mut spare[..size], &rest[..size], half, additive);
        swap(&mut rest, &mut spare);
        let odd = &mut rest[size / 2..size];
        transform(odd, half, Decimation::Frequency, false, additive);
        for row in odd.chunks_exact_mut(half) {
            evaluate(row, order / 2, order, ring);
            bit_reverse(row);
        }
        place(grid, odd, spare, down, across);
        across = Side { len: half, stride: 2 * across.stride };
    }
    grid[0] = rest[0];
}

/// The values of a polynomial mod z^len − w^exponent at the roots of that modulus, in bit-reversed
/// order. The modulus splits into z^(len/2) ∓ w^(exponent/2).
fn evaluate<R: Butterflies>(terms: &mut [R::Element], exponent: usize, order: usize, ring: &mut R) {
    let (low, high) = terms.split_at_mut(terms.len() / 2);
    low.iter_mut().zip(high.iter_mut()).for_each(|(a, b)| ring.dit_butterfly(a, b, exponent / 2));
    if low.len() > 1 {
        evaluate(low, exponent / 2, order, ring);
        evaluate(high, (exponent + order) / 2, order, ring);
    }
}

/// Moves each Q_j(w^k) from `values`, where j is bit-reversed, to X(jk, k). Each column has its own
/// permutation, so a band of them is sorted in `spare`, and only then meets the rows of the grid.
fn place<T: Copy>(grid: &mut [T], values: &[T], spare: &mut [T], down: Side, across: Side) {
    let half = across.len / 2;
    let width = half.min(COLUMNS_AT_ONCE);
    let band = &mut spare[..down.len * width];
    for first in (0..half).step_by(width) {
        let bins = || (0..width).map(|column| (column, 2 * (first + column) + 1));
        for (row, values) in values.chunks_exact(half).enumerate() {
            let j = reversed_index(row, down.len);
            bins().for_each(|(column, k)| {
                band[((j * k) & (down.len - 1)) * width + column] = values[first + column]
            });
        }
        for (j, row) in band.chunks_exact(width).enumerate() {
            bins().for_each(|(column, k)| grid[j * down.stride + k * across.stride] = row[column]);
        }
    }
}

/// How many products by roots other than ±1 and ±i [`dft`] makes.
pub(crate) fn multiplications(rows: usize, columns: usize) -> u64 {
    match (rows.min(columns), rows.max(columns) / 2) {
        (_, 0 | 1) => 0,
        // The first layer of `evaluate` multiplies by ±i.
        (rows, half) => (rows * half / 2) as u64 * u64::from(half.ilog2() - 1) + multiplications(rows, half),
    }
}
