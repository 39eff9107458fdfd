//! Moving entries about in blocks that suit the cache: transposition and bit reversal.

use std::ops::Range;

use super::radix2::reversed_index;
use super::tuning::TRANSPOSED_SIDE;
#[cfg(target_arch = "x86_64")]
use crate::arch::avx2::Avx2;
use crate::arch::{Cpu, Rows, Token};
use crate::error::Result;
use crate::modular::Word;
use crate::runtime::scratch::Scratch;

/// Copies the first `len` entries of each row.
pub(crate) fn copy_rows<L: Word>(to: &mut [L], to_rows: Rows, from: &[L], from_rows: Rows, len: usize) {
    for row in 0..from_rows.count {
        to[to_rows.start(row)..][..len].copy_from_slice(&from[from_rows.start(row)..][..len]);
    }
}

/// Exchanges each of these pairs of rows in turn; the lower of a pair is named first.
pub(crate) fn swap_rows<L: Word>(
    cpu: Cpu,
    matrix: &mut [L],
    width: usize,
    swaps: &[[usize; 2]],
    backwards: bool,
) {
    cpu.vectorize(
        #[inline(always)]
        move || {
            for index in 0..swaps.len() {
                let [low, high] = swaps[if backwards { swaps.len() - 1 - index } else { index }];
                let (below, above) = matrix.split_at_mut(high * width);
                below[low * width..][..width].swap_with_slice(&mut above[..width]);
            }
        },
    );
}

/// Writes the transpose of `grid`, whose rows have `columns` entries.
pub(crate) fn transpose_grid<T: Clone>(out: &mut [T], grid: &[T], columns: usize) {
    let rows = grid.len() / columns;
    transpose_entries(out, Rows::new(columns, rows), grid, Rows::new(rows, columns), [0..rows, 0..columns]);
}

/// Makes entry i of row j of `to` entry j of row i of `from`, for i and j in their ranges.
#[inline(always)]
fn transpose_entries<T: Clone>(
    to: &mut [T],
    to_rows: Rows,
    from: &[T],
    from_rows: Rows,
    [is, js]: [Range<usize>; 2],
) {
    // Bands keep the scattered side within a few cache lines, unless it has only a few rows anyway.
    const BAND: usize = 8;
    if is.len() < BAND {
        for i in is {
            for (entry, j) in from[from_rows.start(i)..][js.clone()].iter().zip(js.clone()) {
                to[to_rows.start(j) + i].clone_from(entry);
            }
        }
        return;
    }
    let step = if js.len() < BAND { 32 * BAND } else { BAND };
    for band in is.clone().step_by(step).map(|first| first..is.end.min(first + step)) {
        for j in js.clone() {
            for (entry, i) in to[to_rows.start(j)..][band.clone()].iter_mut().zip(band.clone()) {
                entry.clone_from(&from[from_rows.start(i) + j]);
            }
        }
    }
}

/// [`transpose_entries`] on every row of both, in vectors as far as they go.
pub(crate) fn transpose<L: Word>(cpu: Cpu, to: &mut [L], to_rows: Rows, from: &[L], from_rows: Rows) {
    let [height, width] = match cpu {
        Cpu::Portable(_) => [0; 2],
        #[cfg(target_arch = "x86_64")]
        Cpu::Avx2(simd) => simd.transpose(to, to_rows, from, from_rows),
        #[cfg(target_arch = "x86_64")]
        Cpu::Avx512F(simd) => Avx2::from(simd).transpose(to, to_rows, from, from_rows),
        #[cfg(target_arch = "x86_64")]
        Cpu::Avx512(simd) => Avx2::from(simd).transpose(to, to_rows, from, from_rows),
        #[cfg(target_arch = "aarch64")]
        Cpu::Neon(simd) => simd.transpose(to, to_rows, from, from_rows),
    };
    for edge in [[0..height, width..to_rows.count], [height..from_rows.count, 0..to_rows.count]] {
        if !edge[0].is_empty() && !edge[1].is_empty() {
            transpose_entries(to, to_rows, from, from_rows, edge);
        }
    }
}

/// Swaps natural and bit-reversed order in each line of `len` entries, a power of two.
///
/// Cut an index into top, middle and bottom bits, as many at the top as at the bottom. The entries with
/// one middle make a square, whose rows are whole cache lines. It changes places with the square of the
/// reversed middle, transposed, and with its rows in bit-reversed order before and after.
pub(crate) fn bit_reverse<L: Word>(cpu: Cpu, data: &mut [L], len: usize) -> Result<()> {
    // A short line is one block, which need not be square.
    let height = TRANSPOSED_SIDE.min(1 << (len.ilog2() / 2));
    let width = if len <= 2 * height * height { len / height } else { height };
    let (area, blocks) = (height * width, len / (height * width));
    let (mut short, mut long) = (None, None);
    let buffer = match len {
        ..=256 => short.insert([L::default(); 256]),
        _ => long.insert(Scratch::new::<L>(2 * area)?).as_mut_slice(),
    };
    let rows = |count: usize, stride| Rows { count, stride, order: Some(&REVERSED[count..2 * count]) };
    let (in_line, in_buffer) = (rows(height, len / height), rows(width, height));
    for line in data.chunks_mut(len) {
        if blocks == 1 {
            transpose(cpu, buffer, in_buffer, line, in_line);
            line.copy_from_slice(&buffer[..len]);
            continue;
        }
        for middle in 0..blocks {
            let pair = [middle, reversed_index(middle, blocks)];
            let count = usize::from(pair[0] <= pair[1]) + usize::from(pair[0] < pair[1]);
            for index in 0..count {
                transpose(cpu, &mut buffer[index * area..], in_buffer, &line[pair[index] * width..], in_line);
            }
            for index in 0..count {
                let (to, from) = (&mut line[pair[1 - index] * width..], &buffer[index * area..]);
                copy_rows(to, Rows::new(height, len / height), from, Rows::new(height, width), width);
            }
        }
    }
    Ok(())
}

/// Entry n + i is i with its log₂ n bits reversed, for i < n.
static REVERSED: [usize; 4 * TRANSPOSED_SIDE] = {
    let (mut table, mut index) = ([0; 4 * TRANSPOSED_SIDE], 1);
    while index < table.len() {
        table[index] = reversed_index(index, 1 << index.ilog2());
        index += 1;
    }
    table
};
