//! Passes over memory: one or two layers of butterflies, shared between threads when they are long.

use super::butterfly::{forward_lower, forward_upper, forward2, inverse_lower, inverse_upper, inverse2};
use super::field::{Field, LaneArithmetic, Twiddle, Twiddles};
use super::table::Table;
use super::tuning::BAND_BYTES;
use crate::arch::Token;
use crate::runtime::parallel;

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
    let columns = q0.iter_mut().zip(q1).zip(q2).zip(q3);
    radix4_columns::<F, FORWARD, _>(
        f,
        columns.map(|(((x0, x1), x2), x3)| ([x0, x1, x2, x3], ())),
        #[inline(always)]
        |(), k| w[k],
    );
}

/// Two layers on each column of four vectors; `twiddle(key, k)` is twiddle k of the column with that key.
#[inline(always)]
fn radix4_columns<'a, F: LaneArithmetic, const FORWARD: bool, K: Copy>(
    f: &F,
    mut columns: impl Iterator<Item = ([&'a mut F::Block; 4], K)>,
    twiddle: impl Fn(K, usize) -> Twiddles<F>,
) {
    let begin = {
        #[inline(always)]
        |(places, key): ([&'a mut F::Block; 4], K)| {
            let x = [f.load(places[0]), f.load(places[1]), f.load(places[2]), f.load(places[3])];
            let halfway = match FORWARD {
                true => forward_upper(f, x, twiddle(key, 0)),
                false => inverse_lower(f, x, [twiddle(key, 1), twiddle(key, 2)]),
            };
            (places, key, halfway)
        }
    };
    let finish = {
        #[inline(always)]
        |([x0, x1, x2, x3], key, halfway): ([&'a mut F::Block; 4], K, _)| {
            let y = match FORWARD {
                true => forward_lower(f, halfway, [twiddle(key, 1), twiddle(key, 2)]),
                false => inverse_upper(f, halfway, twiddle(key, 0)),
            };
            f.store(x0, y[0]);
            f.store(x1, y[1]);
            f.store(x2, y[2]);
            f.store(x3, y[3]);
        }
    };
    if const { !F::HAS_SLOW_PRODUCTS } {
        for column in columns {
            finish(begin(column));
        }
        return;
    }
    // Each column's second layer waits for the next one's first, so that no instruction comes long before its operands.
    let Some(first) = columns.next() else { return };
    let mut begun = begin(first);
    for column in columns {
        finish(std::mem::replace(&mut begun, begin(column)));
    }
    finish(begun);
}

/// The twiddles of [`radix4_rows`], from one of [`Table::families`].
#[inline(always)]
fn in_order<'a, T, const FORWARD: bool>((parent, [left, right]): (&'a T, &'a [T; 2])) -> [&'a T; 3] {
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
        let w = in_order::<_, FORWARD>((&parents[0], &children[0])).map(|w| *w);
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
                        let columns = parts.as_chunks_mut::<4>().0.iter_mut().map(<[_; 4]>::each_mut);
                        radix4_columns::<F, FORWARD, _>(
                            f,
                            columns.zip(families),
                            #[inline(always)]
                            |w, k| f.broadcast(*w[k]),
                        );
                    } else {
                        for w in families {
                            let part = parts.split_off_mut(..len).unwrap_or_default();
                            radix4_rows::<F, FORWARD>(f, quarters(part, len / 4), [*w[0], *w[1], *w[2]]);
                        }
                    }
                    node += count;
                }
            },
        );
    }
}
