//! The one traversal: down a whole subtree, through its leaves and up again, depth first, so that
//! each part does all three while it is in cache.

use super::field::Field;
use super::spine::subtrees;
use super::table::Table;
use super::top::top_layers;
use crate::runtime::parallel;
use crate::tuning::kernel::{BREADTH_FIRST_VECTORS, THREADED_BYTES};

/// The work at the bottom, given a run of leaves of each operand and the number of the first.
pub(super) type Bottom<'a, B> = &'a (dyn Fn(&mut [B], &[B], usize) + Sync);

/// What to do on a walk.
pub(super) struct Walk<'a, F: Field> {
    pub(super) table: &'a Table<F>,
    /// Whether to transform the operands on the way down.
    pub(super) forward: bool,
    pub(super) bottom: Bottom<'a, F::Block>,
    /// Whether to transform the first operand back on the way up.
    pub(super) inverse: bool,
}

impl<F: Field> Walk<'_, F> {
    /// Walks what [`Table::descend`] leaves of the tree that fills `a`.
    pub(super) fn run_subtrees(&self, mut a: &mut [F::Block], mut b: &mut [F::Block], used: usize) {
        let (large, layers_done) = (size_of_val(a) >= THREADED_BYTES, top_layers(a));
        let parts = subtrees(a.len(), used).filter_map(|(range, node)| {
            Some((a.split_off_mut(..range.len())?, b.split_off_mut(..range.len()).unwrap_or_default(), node))
        });
        parallel::for_each(large, parts, |(a, b, node)| match layers_done(a.len()) {
            0 => self.run(a, b, node),
            depth => self.run_each(a, b, node << depth, a.len() >> depth),
        });
    }

    /// Walks below `node`, which `a` fills. `b` is a second operand of that length, or empty.
    fn run(&self, a: &mut [F::Block], b: &mut [F::Block], node: usize) {
        let len = a.len();
        // An odd layer goes on top, where its pass is longest. Small subtrees take all their passes in turn.
        let odd = len.ilog2() % 2;
        let pairs = if len <= BREADTH_FIRST_VECTORS { len.ilog2() / 2 } else { 1 - odd };
        let depths = (0..pairs).map(|pair| odd + 2 * pair);

        for operand in [&mut *a, &mut *b] {
            if self.forward && !operand.is_empty() {
                if odd == 1 {
                    let (low, high) = operand.split_at_mut(len / 2);
                    self.table.radix2::<true>(low, high, node);
                }
                depths
                    .clone()
                    .for_each(|depth| self.table.radix4::<true>(operand, len >> depth, node << depth));
            }
        }
        match odd + 2 * pairs {
            depth if len >> depth == 1 => (self.bottom)(a, b, node << depth),
            depth => self.run_each(a, b, node << depth, len >> depth),
        }
        if self.inverse {
            depths.rev().for_each(|depth| self.table.radix4::<false>(a, len >> depth, node << depth));
            if odd == 1 {
                let (low, high) = a.split_at_mut(len / 2);
                self.table.radix2::<false>(low, high, node);
            }
        }
    }

    /// Walks below each node of `len` vectors in `a`; the first is `node`.
    fn run_each(&self, a: &mut [F::Block], b: &mut [F::Block], node: usize, len: usize) {
        let large = size_of_val(a) >= THREADED_BYTES / 2;
        let seconds = b.chunks_mut(len).chain(std::iter::repeat_with(Default::default));
        let parts = (node..).zip(a.chunks_mut(len).zip(seconds));
        parallel::for_each(large, parts, |(node, (a, b))| self.run(a, b, node));
    }
}
