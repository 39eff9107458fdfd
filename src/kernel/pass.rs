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
#[inline]
fn in_bands<B: Send, const R: usize>(rows: Rows<B, R>, job: &(dyn Fn(Rows<B, R>) + Sync)) {
    let width = BAND_BYTES / (R * size_of::<B>());
    let len = rows[0].len();
    if parallel::threads(len >= 2 * width) == 1 {
        return job(rows);
    }
    let mut rows = rows.map(|row| row.chunks_mut(width));
    let bands = (0..len.div_ceil(width)).map(|_| rows.each_mut().map(|row| row.next().unwrap_or_default()));
    parallel::for_each(true, bands, job);
}

#[inline(always)]
fn quarters<B>(data: &mut [B], quarter: usize) -> Rows<'_, B, 4> {
    let (q0, rest) = data.split_at_mut(quarter);
    let (q1, rest) = rest.split_at_mut(quarter);
    let (q2, rest) = rest.split_at_mut(quarter);
    [q0, q1, q2, &mut rest[..quarter]]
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

/// The twiddles of [`radix4_rows`], from one of [`Table::families`].
#[inline(always)]
fn in_order<T: Copy, const FORWARD: bool>((&parent, &[left, right]): (&T, &[T; 2])) -> [T; 3] {
    if FORWARD { [parent, left, right] } else { [parent, right, left] }
}

impl<F: Field> Table<F> {
    /// Butterflies between `low` and `high` with the twiddle of `node`.
    pub(super) fn radix2<const FORWARD: bool>(
        &self,
        low: &mut [F::Block],
        high: &mut [F::Block],
        node: usize,
    ) {
        let w = if FORWARD { self.twiddles[node] } else { self.mirrored(node) };
        in_bands([low, high], &|rows| {
            self.field.token().vectorize(
                #[inline(always)]
                || radix2_rows::<F, FORWARD>(&{ self.field }, rows, w),
            )
        });
    }

    /// Two layers between `rows` with the twiddles of `node`.
    pub(super) fn radix4_node<const FORWARD: bool>(&self, rows: Rows<F::Block, 4>, node: usize) {
        let (parents, children) = self.families::<FORWARD>(node, 1);
        let w = in_order::<_, FORWARD>((&parents[0], &children[0]));
        in_bands(rows, &|rows| {
            self.field.token().vectorize(
                #[inline(always)]
                || radix4_rows::<F, FORWARD>(&{ self.field }, rows, w),
            )
        });
    }

    /// Two layers on each node of `len` vectors in `data`; the first is `node`, a multiple of their number.
    pub(super) fn radix4<const FORWARD: bool>(&self, data: &mut [F::Block], len: usize, node: usize) {
        if len * size_of::<F::Block>() >= 2 * BAND_BYTES {
            debug_assert_eq!(len, data.len());
            return self.radix4_node::<FORWARD>(quarters(data, len / 4), node);
        }
        self.field.token().vectorize(
            #[inline(always)]
            move || {
                let (f, mut data, mut node) = (&{ self.field }, data, node);
                while !data.is_empty() {
                    let all = data.len() >> len.ilog2();
                    let count = if FORWARD { all } else { all.min(node.max(1)) };
                    let (parents, children) = self.families::<FORWARD>(node, count);
                    let mut families = parents.iter().zip(children).map(in_order::<_, FORWARD>);
                    let families =
                        std::iter::from_fn(|| if FORWARD { families.next() } else { families.next_back() });
                    let mut parts = data.split_off_mut(..count * len).unwrap_or_default();
                    // The bottom pass has one butterfly a node, and is worth a loop of its own.
                    if len == 4 {
                        for (part, w) in parts.as_chunks_mut::<4>().0.iter_mut().zip(families) {
                            radix4_rows::<F, FORWARD>(f, quarters(part, 1), w);
                        }
                    } else {
                        for w in families {
                            let part = parts.split_off_mut(..len).unwrap_or_default();
                            radix4_rows::<F, FORWARD>(f, quarters(part, len / 4), w);
                        }
                    }
                    node += count;
                }
            },
        );
    }
}
