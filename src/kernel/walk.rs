//! The traversal of a product: down a whole subtree, through its leaves and up again, depth first, so that
//! each part does all three while it is in cache.

use super::field::{Field, LaneArithmetic};
use super::spine::subtrees;
use super::table::Table;
use super::top::top_layers;
use super::tuning::{BREADTH_FIRST_VECTORS, THREADED_BYTES};
use crate::runtime::parallel;

/// The work at the bottom, on a run of leaves of each operand.
pub(super) type Bottom<'a, F> =
    &'a (dyn Fn(Leaves<F>, &mut [<F as LaneArithmetic>::Block], &[<F as LaneArithmetic>::Block]) + Sync);

/// Where a run of leaves starts.
#[derive(Clone, Copy)]
pub(super) struct Leaves<'a, F: Field> {
    /// The number of the first in `table`.
    pub(super) node: usize,
    pub(super) table: &'a Table<F>,
    /// And in the whole tree.
    pub(super) start: usize,
}

/// What to do on a walk.
pub(super) struct Walk<'a, F: Field> {
    /// For the way down, and for the way up.
    tables: [&'a Table<F>; 2],
    /// What to add to the number of a leaf in those, to get that in the whole tree.
    offset: usize,
    /// Whether to transform the operands on the way down.
    forward: bool,
    bottom: Bottom<'a, F>,
    /// Whether to transform the first operand back on the way up.
    inverse: bool,
}

impl<'a, F: Field> Walk<'a, F> {
    pub(super) fn new(table: &'a Table<F>, forward: bool, bottom: Bottom<'a, F>, inverse: bool) -> Self {
        Self { tables: [table; 2], offset: 0, forward, bottom, inverse }
    }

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
        let [down, up] = self.tables;
        if let Some(tables) = down.local(node, len) {
            return Walk { tables: tables.each_ref(), offset: (node - 1) * len, ..*self }.run(a, b, 1);
        }
        // An odd layer goes on top, where its pass is longest. Small subtrees take all their passes in turn.
        let odd = len.ilog2() % 2;
        let pairs = if len <= BREADTH_FIRST_VECTORS { len.ilog2() / 2 } else { 1 - odd };
        let depths = (0..pairs).map(|pair| odd + 2 * pair);

        for operand in [&mut *a, &mut *b] {
            if self.forward && !operand.is_empty() {
                if odd == 1 {
                    let (low, high) = operand.split_at_mut(len / 2);
                    down.radix2::<true>(low, high, node);
                }
                depths.clone().for_each(|depth| down.radix4::<true>(operand, len >> depth, node << depth));
            }
        }
        match odd + 2 * pairs {
            depth if len >> depth == 1 => (self.bottom)(
                Leaves { node: node << depth, table: down, start: self.offset + (node << depth) },
                a,
                b,
            ),
            depth => self.run_each(a, b, node << depth, len >> depth),
        }
        if self.inverse {
            depths.rev().for_each(|depth| up.radix4::<false>(a, len >> depth, node << depth));
            if odd == 1 {
                let (low, high) = a.split_at_mut(len / 2);
                up.radix2::<false>(low, high, node);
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
