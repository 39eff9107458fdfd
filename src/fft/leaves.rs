//! The bottom of the tree, where a node is a single vector.
//!
//! A square of as many vectors as there are lanes is transposed, so that each node has a lane, and split once
//! more by radix 4. With four lanes that leaves single points. With eight it leaves pairs, the residues mod
//! x² − w·i^k, whose schoolbook product costs less than one more layer. Vector `terms·k + j` of a square then
//! holds term j of leaf k.

use bytemuck::{cast_slice, cast_slice_mut};

use super::complex::{ComplexLanes, Points, Root};
use super::table::LeafTwiddles;
use crate::arch::DoubleLanes;

/// The transposed square, repeated to fill the array.
#[inline(always)]
fn transposed<S: DoubleLanes>(simd: S, square: &[Points<S>]) -> [Points<S>; 8] {
    let re = simd.transposed(
        #[inline(always)]
        |row| &square[row][0],
    );
    let im = simd.transposed(
        #[inline(always)]
        |row| &square[row][1],
    );
    let mut points = [square[0]; 8];
    unrolled!(for index in 0..8 => {
        points[index] = [re[index], im[index]];
    });
    points
}

/// The twiddles of a block, from those of the first.
#[inline(always)]
pub(super) fn derive<'a, S: DoubleLanes>(
    simd: S,
    room: &'a mut [Points<S>],
    first: &[LeafTwiddles<S>],
    ratios: &[Root; 3],
) -> &'a [LeafTwiddles<S>] {
    let ratios = simd.broadcast_three(ratios);
    let room = &mut room[..3 * first.len()];
    for (derived, first) in cast_slice_mut::<_, LeafTwiddles<S>>(room).iter_mut().zip(first) {
        unrolled!(for power in 0..3 => {
            derived[power] = simd.times(first[power], ratios[power]);
        });
    }
    cast_slice(room)
}

/// From vectors to leaves.
#[inline(always)]
pub(super) fn split<S: DoubleLanes>(simd: S, block: &mut [Points<S>], twiddles: &[LeafTwiddles<S>]) {
    let terms = S::DOUBLES / 4;
    for (square, &w) in block.chunks_exact_mut(S::DOUBLES).zip(twiddles) {
        let x = transposed(simd, square);
        unrolled!(for j in 0..S::DOUBLES / 4 => {
            let y = simd.split4([x[j], x[terms + j], x[2 * terms + j], x[3 * terms + j]], w);
            unrolled!(for k in 0..4 => {
                square[terms * k + j] = y[k];
            });
        });
    }
}

/// Adds the products of the leaves of `a` and `b` to `sums`, which count as zero if these are the `FIRST`.
/// After the `LAST` the leaves are merged, and stay transposed.
#[inline(always)]
pub(super) fn accumulate<S: DoubleLanes, const FIRST: bool, const LAST: bool>(
    simd: S,
    sums: &mut [Points<S>],
    [a, b]: [&[Points<S>]; 2],
    twiddles: &[LeafTwiddles<S>],
) {
    let terms = S::DOUBLES / 4;
    let factors = a.chunks_exact(S::DOUBLES).zip(b.chunks_exact(S::DOUBLES));
    for ((sums, (a, b)), &w) in sums.chunks_exact_mut(S::DOUBLES).zip(factors).zip(twiddles) {
        let mut leaves = [[w[0]; 4]; 2];
        unrolled!(for k in 0..4 => {
            let at = terms * k;
            unrolled!(for j in 0..S::DOUBLES / 4 => {
                leaves[j][k] = match FIRST {
                    true => simd.times(a[at], b[at + j]),
                    false => simd.plus_product(sums[at + j], a[at], b[at + j]),
                };
            });
            if terms == 2 {
                let wrap = simd.turned(w[0], k);
                leaves[0][k] = simd.plus_product(leaves[0][k], simd.times(a[at + 1], b[at + 1]), wrap);
                leaves[1][k] = simd.plus_product(leaves[1][k], a[at + 1], b[at]);
            }
        });
        unrolled!(for j in 0..S::DOUBLES / 4 => {
            let values = if LAST { simd.merge4(leaves[j], w) } else { leaves[j] };
            unrolled!(for k in 0..4 => {
                sums[terms * k + j] = values[k];
            });
        });
    }
}

/// Transposes what [`accumulate`] left, and merges the vectors in fours.
#[inline(always)]
pub(super) fn merge<S: DoubleLanes>(
    simd: S,
    block: &mut [Points<S>],
    sums: &[Points<S>],
    twiddles: &[[Root; 3]],
) {
    let squares = block.chunks_exact_mut(S::DOUBLES).zip(sums.chunks_exact(S::DOUBLES));
    for ((square, sums), twiddles) in squares.zip(twiddles.chunks_exact(S::DOUBLES / 4)) {
        let y = transposed(simd, sums);
        unrolled!(for node in 0..S::DOUBLES / 4 => {
            let x = simd.merge4(y.as_chunks().0[node], simd.broadcast_three(&twiddles[node]));
            unrolled!(for k in 0..4 => {
                square[4 * node + k] = x[k];
            });
        });
    }
}
