//! Passes over memory: one or two layers of butterflies, shared between threads when they are long.

use super::butterfly::{forward2, forward4, inverse2, inverse4};
use super::field::{Field, LaneArithmetic, Twiddle};
use super::table::Table;
use crate::arch::Token;
use crate::runtime::parallel;
use crate::tuning::kernel::BAND_BYTES;

/// Equally long runs of vectors, which a pass reads side by side.
type Rows<'a, B, const R: usize> = [&'a mut [B]; R];

/// Runs `job` on the columns of `rows`, in bands for several threads if there are many.
/// The job also learns the number of its first column.
#[inline]
pub(super) fn in_bands<B: Send, const R: usize>(rows: Rows<B, R>, job: &(dyn Fn(Rows<B, R>, usize) + Sync)) {
    let width = BAND_BYTES / (R * size_of::<B>());
    let len = rows[0].len();
    if parallel::threads(len >= 2 * width) == 1 {
        return job(rows, 0);
    }
    let mut rows = rows.map(|row| row.chunks_mut(width));
    let bands = (0..len)
        .step_by(width)
        .map(|first| (rows.each_mut().map(|row| row.next().unwrap_or_default()), first));
    parallel::for_each(true, bands, |(band, first)| job(band, first));
}

#[inline(always)]
fn quarters<B>(data: &mut [B]) -> Rows<'_, B, 4> {
    let quarter = data.len() / 4;
    let (low, high) = data.split_at_mut(2 * quarter);
    let ((q0, q1), (q2, q3)) = (low.split_at_mut(quarter), high.split_at_mut(quarter));
    [q0, q1, q2, q3]
}

#[inline(always)]
pub(super) fn radix2_rows<F: LaneArithmetic, const FORWARD: bool>(
    f: &F,
    [low, high]: Rows<F::Block, 2>,
    w: Twiddle<F>,
) {
    let w = f.broadcast(w);
    for (x, y) in low.iter_mut().zip(high) {
        let (a, b) = (f.load(x), f.load(y));
        let [a, b] = if FORWARD { forward2(f, a, b, w) } else { inverse2(f, a, b, w) };
        f.store(x, a);
        f.store(y, b);
    }
}

#[inline(always)]
pub(super) fn radix4_rows<F: LaneArithmetic, const FORWARD: bool>(
    f: &F,
    [q0, q1, q2, q3]: Rows<F::Block, 4>,
    w: [Twiddle<F>; 3],
) {
    let w = [f.broadcast(w[0]), f.broadcast(w[1]), f.broadcast(w[2])];
    for (((x0, x1), x2), x3) in q0.iter_mut().zip(q1).zip(q2).zip(q3) {
        let x = [f.load(x0), f.load(x1), f.load(x2), f.load(x3)];
        let y = if FORWARD { forward4(f, x, w) } else { inverse4(f, x, w) };
        f.store(x0, y[0]);
        f.store(x1, y[1]);
        f.store(x2, y[2]);
        f.store(x3, y[3]);
    }
}

impl<F: Field> Table<F> {
    /// Runs `step`, which must be `#[inline(always)]`, on the vectors of `low` and `high` in pairs.
    pub(super) fn each_pair(
        &self,
        low: &mut [F::Block],
        high: &mut [F::Block],
        step: impl Fn(&F, &mut F::Block, &mut F::Block) + Copy + Sync,
    ) {
        in_bands([low, high], &|[low, high], _| {
            self.field.token().vectorize(
                #[inline(always)]
                || {
                    // Copies that no store can alias stay in registers.
                    let (field, step) = (self.field, step);
                    for (x, y) in low.iter_mut().zip(high) {
                        step(&field, x, y);
                    }
                },
            );
        });
    }

    /// Butterflies between `low` and `high` with the twiddle of `node`.
    pub(super) fn radix2<const FORWARD: bool>(
        &self,
        low: &mut [F::Block],
        high: &mut [F::Block],
        node: usize,
    ) {
        let w = if FORWARD { self.twiddles[node] } else { self.mirrored(node) };
        in_bands([low, high], &|rows, _| {
            self.field.token().vectorize(
                #[inline(always)]
                || radix2_rows::<F, FORWARD>(&{ self.field }, rows, w),
            )
        });
    }

    /// Two layers on each node of `len` vectors in `data`; the first is `node`.
    pub(super) fn radix4<const FORWARD: bool>(&self, data: &mut [F::Block], len: usize, node: usize) {
        let token = self.field.token();
        if len == data.len() {
            let w = self.family::<FORWARD>(node);
            return in_bands(quarters(data), &|rows, _| {
                token.vectorize(
                    #[inline(always)]
                    || radix4_rows::<F, FORWARD>(&{ self.field }, rows, w),
                )
            });
        }
        token.vectorize(
            #[inline(always)]
            || {
                let f = &{ self.field };
                // The bottom pass has one butterfly a node, and is worth a loop of its own.
                if len == 4 {
                    for (node, part) in (node..).zip(data.as_chunks_mut::<4>().0) {
                        radix4_rows::<F, FORWARD>(f, quarters(part), self.family::<FORWARD>(node));
                    }
                } else {
                    for (node, part) in (node..).zip(data.chunks_mut(len)) {
                        radix4_rows::<F, FORWARD>(f, quarters(part), self.family::<FORWARD>(node));
                    }
                }
            },
        );
    }
}
