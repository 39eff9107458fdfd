//! Truncation (van der Hoeven, 2004): only the first `used` vectors of a transform are computed.
//!
//! They make up a few whole subtrees. The *spine* is the path of partly used nodes that those hang
//! from, always including the root.

use super::butterfly::forward2;
use super::field::Field;
use super::pass::in_bands;
use super::table::Table;
use super::walk::Walk;
use crate::arch::Token;
use crate::runtime::parallel;
use crate::tuning::kernel::{COPIED_BYTES, THREADED_BYTES};

/// A polynomial that is read on demand.
#[derive(Clone, Copy)]
pub(crate) struct Operand<'a, B> {
    /// It is zero past this many vectors.
    pub(crate) vectors: usize,
    /// Writes its vectors from the given one on, with centre H and radius 2.
    pub(crate) read: &'a (dyn Fn(usize, &mut [B]) + Sync),
}

impl<F: Field> Walk<'_, F> {
    /// Walks each whole subtree below the spine of the tree that fills `a`.
    pub(super) fn run_subtrees(&self, mut a: &mut [F::Block], mut b: &mut [F::Block], used: usize) {
        let (half, large, mut start) = (a.len() / 2, size_of_val(a) >= THREADED_BYTES, 0);
        let subtrees = std::iter::from_fn(|| {
            let depth = (used - start).min(half).checked_ilog2()?;
            let node = start >> depth;
            start += 1 << depth;
            Some((a.split_off_mut(..1 << depth)?, b.split_off_mut(..1 << depth).unwrap_or_default(), node))
        });
        parallel::for_each(large, subtrees, |(a, b, node)| self.run(a, b, node));
    }
}

impl<F: Field> Table<F> {
    /// Reads `operand` into the tree that fills `data`, more than half of which is used, and goes
    /// down its spine.
    pub(super) fn descend_spine(&self, data: &mut [F::Block], used: usize, operand: Operand<F::Block>) {
        debug_assert!(operand.vectors <= data.len());
        let half = data.len() / 2;
        let (low, high) = data.split_at_mut(half);
        // Where the upper half of the polynomial is zero, both children of the root equal its lower half.
        let mixed = operand.vectors.saturating_sub(half);
        let run = COPIED_BYTES / size_of::<F::Block>();
        in_bands([&mut *low, &mut *high], &|[low, high], first| {
            for (index, (low, high)) in low.chunks_mut(run).zip(high.chunks_mut(run)).enumerate() {
                let start = first + index * run;
                self.read_padded(operand, start, low);
                let mixed = mixed.saturating_sub(start).min(low.len());
                high[mixed..].copy_from_slice(&low[mixed..]);
                if mixed > 0 {
                    (operand.read)(half + start, &mut high[..mixed]);
                    self.radix2::<true>(&mut low[..mixed], &mut high[..mixed], 0);
                }
            }
        });

        let (mut data, mut used, mut node) = (high, used - half, 1);
        while used != 0 && used != data.len() {
            let half = data.len() / 2;
            let (low, high) = data.split_at_mut(half);
            if used > half {
                self.radix2::<true>(low, high, node);
                (data, used, node) = (high, used - half, 2 * node + 1);
            } else {
                let w = self.twiddles[node];
                self.each_pair(
                    low,
                    high,
                    #[inline(always)]
                    move |f, x, y| f.store(x, forward2(f, f.load(x), f.load(y), f.broadcast(w))[0]),
                );
                (data, node) = (low, 2 * node);
            }
        }
    }

    fn read_padded(&self, operand: Operand<F::Block>, start: usize, out: &mut [F::Block]) {
        let (filled, padding) = out.split_at_mut(operand.vectors.saturating_sub(start).min(out.len()));
        if !filled.is_empty() {
            (operand.read)(start, filled);
        }
        if !padding.is_empty() {
            self.field.token().vectorize(
                #[inline(always)]
                || padding.fill(bytemuck::cast(self.field.zero(F::HEADROOM))),
            );
        }
    }

    /// Goes up the spine once its subtrees are transformed back. The coefficients past `used` vectors
    /// must be zero. Leaves the others times `data.len()`, with centre 2 and radius 2.
    pub(super) fn ascend_spine(&self, data: &mut [F::Block], used: usize) {
        let (low, high) = data.split_at_mut(data.len() / 2);
        let known = used - low.len();
        let (mixed, plain) = low.split_at_mut(known);
        // Again both children equal the lower half where the upper one is zero.
        self.each_pair(
            plain,
            &mut high[known..],
            #[inline(always)]
            |f, x, y| {
                let a = f.load(x);
                f.store(x, f.add(a, a));
                f.store(y, a);
            },
        );
        self.ascend(high, known, 1);
        self.each_pair(
            mixed,
            &mut high[..known],
            #[inline(always)]
            |f, x, y| {
                let (a, b) = (f.load(x), f.load(y));
                f.store(x, f.add(a, b));
                f.store(y, f.shift(f.sub(a, b), 2));
            },
        );
    }

    /// Recovers the first `known` vectors of the polynomial L + U·x^(n/2) at `node`, times n, from its
    /// subtrees there and from the rest of it, which the rest of `data` holds. All values lie in
    /// [0, 2p). The children hold A = (L + w·U)·n/2 and B = (L − w·U)·n/2.
    fn ascend(&self, data: &mut [F::Block], known: usize, node: usize) {
        if known == 0 || known == data.len() {
            return;
        }
        let (low, high) = data.split_at_mut(data.len() / 2);
        if let Some(known) = known.checked_sub(low.len()) {
            self.finish_from_left(&mut low[known..], &mut high[known..], node, true);
            self.ascend(high, known, 2 * node + 1);
            self.radix2::<false>(&mut low[..known], &mut high[..known], node);
        } else {
            let (w, one_half) = (self.twiddles[node], self.half);
            self.each_pair(
                &mut low[known..],
                &mut high[known..],
                #[inline(always)]
                move |f, l, u| {
                    let twice_a = f.add(f.load(l), f.mul(f.load(u), f.broadcast(w), 1));
                    f.store(l, f.mul(twice_a, f.broadcast(one_half), 1));
                },
            );
            self.ascend(low, known, 2 * node);
            self.finish_from_left(&mut low[..known], &mut high[..known], node, false);
        }
    }

    /// From A and n·U come B = A − w·n·U, which replaces n·U if it is wanted, and n·L = A + B.
    fn finish_from_left(&self, low: &mut [F::Block], high: &mut [F::Block], node: usize, wants_b: bool) {
        let w = self.twiddles[node];
        self.each_pair(
            low,
            high,
            #[inline(always)]
            move |f, x, y| {
                let a = f.load(x);
                let b = f.reduce(f.sub(a, f.mul(f.load(y), f.broadcast(w), -1)), 1);
                f.store(x, f.reduce(f.add(a, b), 1));
                if wants_b {
                    f.store(y, b);
                }
            },
        );
    }
}
