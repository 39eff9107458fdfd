//! Loops of butterflies between whole vectors.

use super::complex::{ComplexLanes, Points, Root};
use super::table::{LARGEST_RADIX, Table};
use crate::arch::DoubleLanes;

/// The same columns of each row of a node. Rows past the radix are empty.
pub(super) type Band<'a, S> = [&'a mut [Points<S>]; LARGEST_RADIX];

/// All columns of a node whose rows have `row` vectors.
#[inline(always)]
pub(super) fn rows<T, const R: usize>(mut node: &mut [T], row: usize) -> [&mut [T]; R] {
    let mut rows: [&mut [T]; R] = std::array::from_fn(
        #[inline(always)]
        |_| Default::default(),
    );
    unrolled!(for k in 0..R => {
        rows[k] = node.split_off_mut(..row).unwrap_or_default();
    });
    rows
}

/// The same, `width` at a time.
pub(super) fn bands<S: DoubleLanes>(
    node: &mut [Points<S>],
    row: usize,
    width: usize,
) -> impl Iterator<Item = Band<'_, S>> {
    let mut rows: Band<S> = rows(node, row);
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
        3 => odd_top::<S, 3>(simd, &table.top, band, kind),
        5 => odd_top::<S, 5>(simd, &table.top, band, kind),
        7 => odd_top::<S, 7>(simd, &table.top, band, kind),
        _ if kind == Top::Merge => pass::<S, false>(simd, band, &table.top),
        _ if kind == Top::Split => pass::<S, true>(simd, band, &table.top),
        _ => real_top(simd, table.top.first_chunk().expect("radix 4"), band),
    }
}

fn real_top<S: DoubleLanes>(simd: S, twiddles: &[Root; 3], band: &mut Band<S>) {
    simd.vectorize(
        #[inline(always)]
        move || {
            let w = simd.broadcast_three(twiddles);
            columns(
                band.first_chunk_mut().expect("four rows"),
                #[inline(always)]
                |[a, b, c, d]| {
                    let real = [a[0], simd.splat(-0.0)];
                    simd.dft4([
                        real,
                        simd.scaled(w[0], b[0]),
                        simd.scaled(w[1], c[0]),
                        simd.scaled(w[2], d[0]),
                    ])
                },
            );
        },
    );
}

/// An odd R has R² ≡ 1 mod 4, so i^R is an R-th root of i. With that as the twiddle, no product is needed.
fn odd_top<S: DoubleLanes, const R: usize>(simd: S, roots: &[Root], band: &mut Band<S>, kind: Top) {
    let rows = band.first_chunk_mut::<R>().expect("a slice for each row");
    simd.vectorize(
        #[inline(always)]
        move || {
            let roots = &{ *roots.first_chunk::<R>().expect("a root for each row") };
            let sum_and_gap = {
                #[inline(always)]
                |a, b| [simd.plus(a, b), simd.minus(a, b)]
            };
            match kind {
                Top::SplitReal => columns(
                    rows,
                    #[inline(always)]
                    |x| {
                        // The twiddle of R − j is that of j times i·(−1)^j, so their sum takes no addition.
                        let pair = {
                            #[inline(always)]
                            |j: usize| {
                                let sum = [x[j][0], simd.turned(x[R - j], 2 * j)[0]];
                                let gap = [x[j][0], simd.turned(x[R - j], 2 * j + 2)[0]];
                                [simd.turned(sum, R * j), simd.turned(gap, R * j)]
                            }
                        };
                        simd.odd_dft([x[0][0], simd.splat(-0.0)], pair, roots)
                    },
                ),
                Top::Split => columns(
                    rows,
                    #[inline(always)]
                    |x| {
                        let pair = {
                            #[inline(always)]
                            |j: usize| {
                                sum_and_gap(simd.turned(x[j], R * j), simd.turned(x[R - j], R * (R - j)))
                            }
                        };
                        simd.odd_dft(x[0], pair, roots)
                    },
                ),
                Top::Merge => columns(
                    rows,
                    #[inline(always)]
                    |y| {
                        // The inverse DFT is the DFT of the points in reverse.
                        let pair = {
                            #[inline(always)]
                            |j: usize| sum_and_gap(y[R - j], y[j])
                        };
                        let mut x = simd.odd_dft(y[0], pair, roots);
                        unrolled!(for j in 0..R => {
                            x[j] = simd.turned(x[j], 3 * R * j);
                        });
                        x
                    },
                ),
            }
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
    #[allow(clippy::needless_range_loop, reason = "it indexes every row")]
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
            [w] => halve::<S, SPLIT>(simd, band.first_chunk_mut().expect("two rows"), w),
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

/// A pass of radix 2.
#[inline(always)]
pub(super) fn halve<S: DoubleLanes, const SPLIT: bool>(
    simd: S,
    rows: &mut [&mut [Points<S>]; 2],
    twiddle: &Root,
) {
    let w = simd.broadcast(twiddle);
    columns(
        rows,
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
