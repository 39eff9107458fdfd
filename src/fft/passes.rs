//! Loops of butterflies between whole vectors.

use super::complex::{ComplexLanes, Points, Root};
use super::table::{LARGEST_RADIX, Table};
use crate::arch::DoubleLanes;

/// The same columns of each row of a node. Rows past the radix are empty.
pub(super) type Band<'a, S> = [&'a mut [Points<S>]; LARGEST_RADIX];

/// The columns of `radix` rows, `width` at a time.
#[inline]
pub(super) fn bands<S: DoubleLanes>(
    node: &mut [Points<S>],
    row: usize,
    width: usize,
) -> impl Iterator<Item = Band<'_, S>> {
    let mut rest = node;
    let mut rows: Band<S> = std::array::from_fn(|_| rest.split_off_mut(..row).unwrap_or_default());
    std::iter::from_fn(move || {
        let width = width.min(rows[0].len());
        (width > 0).then(|| rows.each_mut().map(|row| row.split_off_mut(..width).unwrap_or_default()))
    })
}

/// What the top pass does.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Top {
    /// Splits points whose imaginary parts are zero, and are not read.
    SplitReal,
    Split,
    Merge,
}

pub(super) fn top<S: DoubleLanes>(simd: S, table: &Table<S>, band: &mut Band<S>, kind: Top) {
    match table.length.radix {
        3 => top_of_radix::<S, 3>(simd, table, band, kind),
        4 => top_of_radix::<S, 4>(simd, table, band, kind),
        5 => top_of_radix::<S, 5>(simd, table, band, kind),
        _ => top_of_radix::<S, 7>(simd, table, band, kind),
    }
}

fn top_of_radix<S: DoubleLanes, const R: usize>(simd: S, table: &Table<S>, band: &mut Band<S>, kind: Top) {
    let [twiddles, roots] =
        table.top.each_ref().map(|roots| roots.first_chunk::<R>().expect("a root for each row"));
    let rows = band.first_chunk_mut::<R>().expect("a slice for each row");
    simd.vectorize(
        #[inline(always)]
        move || match kind {
            Top::SplitReal => columns(
                rows,
                #[inline(always)]
                |mut x| {
                    // Adding −0 is the identity, so the compiler drops it.
                    x[0][1] = simd.splat(-0.0);
                    unrolled!(for k in 0..R - 1 => {
                        x[k + 1] = simd.scaled(simd.broadcast(&twiddles[k + 1]), x[k + 1][0]);
                    });
                    simd.dft(x, roots)
                },
            ),
            Top::Split => columns(
                rows,
                #[inline(always)]
                |mut x| {
                    unrolled!(for k in 0..R - 1 => {
                        x[k + 1] = simd.times(x[k + 1], simd.broadcast(&twiddles[k + 1]));
                    });
                    simd.dft(x, roots)
                },
            ),
            Top::Merge => columns(
                rows,
                #[inline(always)]
                |y| {
                    // The inverse DFT is the DFT with its outputs in reverse.
                    let reversed = simd.dft(y, roots);
                    let mut x = reversed;
                    unrolled!(for k in 0..R - 1 => {
                        x[k + 1] = simd.times_conjugate(reversed[R - 1 - k], simd.broadcast(&twiddles[k + 1]));
                    });
                    x
                },
            ),
        },
    );
}

/// Replaces each column by what `butterfly` makes of it.
#[inline(always)]
fn columns<T: Copy, const R: usize>(rows: &mut [&mut [T]; R], butterfly: impl Fn([T; R]) -> [T; R]) {
    let width = rows[0].len();
    let rows = rows.each_mut().map(
        #[inline(always)]
        |row| &mut row[..width],
    );
    for column in 0..width {
        let mut x = [rows[0][column]; R];
        unrolled!(for k in 0..R => {
            x[k] = rows[k][column];
        });
        let y = butterfly(x);
        unrolled!(for k in 0..R => {
            rows[k][column] = y[k];
        });
    }
}

/// A pass of radix 2 or 4 over one node, given the powers of its twiddle.
pub(super) fn pass<S: DoubleLanes, const SPLIT: bool>(simd: S, band: &mut Band<S>, twiddles: &[Root]) {
    simd.vectorize(
        #[inline(always)]
        move || match twiddles {
            [w] => {
                let w = simd.broadcast(w);
                columns(
                    band.first_chunk_mut().expect("two rows"),
                    #[inline(always)]
                    |[low, high]| {
                        if SPLIT {
                            let high = simd.times(high, w);
                            [simd.plus(low, high), simd.minus(low, high)]
                        } else {
                            [simd.plus(low, high), simd.times_conjugate(simd.minus(low, high), w)]
                        }
                    },
                );
            }
            _ => {
                let w = simd.broadcast_three(twiddles.first_chunk().expect("radix 4"));
                columns(
                    band.first_chunk_mut().expect("four rows"),
                    #[inline(always)]
                    |x| if SPLIT { simd.split4(x, w) } else { simd.merge4(x, w) },
                );
            }
        },
    );
}

/// A pass of radix 4 over consecutive nodes, whose rows have `ROW` vectors.
#[inline(always)]
pub(super) fn short_pass<S: DoubleLanes, const SPLIT: bool, const ROW: usize>(
    simd: S,
    nodes: &mut [Points<S>],
    twiddles: &[[Root; 3]],
) {
    let nodes = nodes.as_chunks_mut::<ROW>().0.as_chunks_mut::<4>().0;
    for ([a, b, c, d], twiddles) in nodes.iter_mut().zip(twiddles) {
        let w = simd.broadcast_three(twiddles);
        for column in 0..ROW {
            let x = [a[column], b[column], c[column], d[column]];
            [a[column], b[column], c[column], d[column]] =
                if SPLIT { simd.split4(x, w) } else { simd.merge4(x, w) };
        }
    }
}
