//! Balanced product trees, for any product that is associative.

use crate::error::Result;
use crate::runtime::parallel;

/// The halves of a tree with this many terms go to different threads.
pub(crate) const PARALLEL_TREE_TERMS: usize = 2048;

/// Two total sizes: the most in a leaf of several items, and the least whose halves go to different threads.
#[derive(Clone, Copy)]
pub(crate) struct Grain {
    pub(crate) leaf: usize,
    pub(crate) parallel: usize,
}

/// Joins the leaves made from runs of `items`, by a tree that halves their total `size` at each level.
pub(crate) fn fold_runs<I: Sync, T: Send>(
    items: &[I],
    grain: Grain,
    size: &(dyn Fn(&I) -> usize + Sync),
    leaf: &(dyn Fn(&[I]) -> Result<T> + Sync),
    join: &(dyn Fn(T, T) -> Result<T> + Sync),
) -> Result<T> {
    let sizes = || items.iter().map(|item| size(item).max(1));
    let total = sizes().sum::<usize>();
    let mut before = 0;
    if total <= grain.leaf || items.len() == 1 {
        return leaf(items);
    }
    // An item goes where its middle lies, so the first goes left and the last right.
    let goes_left = |size: &usize| {
        before += size;
        2 * before - size < total
    };
    let (left, right) = items.split_at(sizes().take_while(goes_left).count());
    let fold = |half| fold_runs(half, grain, size, leaf, join);
    let (left, right) = parallel::join(total >= grain.parallel, || fold(left), || fold(right));
    join(left?, right?)
}

/// The same with a leaf for each of one or more items, whose `size` counts terms.
pub(crate) fn fold_balanced<I: Sync, T: Send>(
    items: &[I],
    size: &(dyn Fn(&I) -> usize + Sync),
    leaf: &(dyn Fn(&I) -> Result<T> + Sync),
    join: &(dyn Fn(T, T) -> Result<T> + Sync),
) -> Result<T> {
    fold_runs(items, Grain { leaf: 0, parallel: PARALLEL_TREE_TERMS }, size, &|run| leaf(&run[0]), join)
}
