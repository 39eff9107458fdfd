//! Truncation (van der Hoeven, 2004): only the first `used` vectors of a transform are computed.
//!
//! They make up a few whole subtrees. The *spine* is the path of partly used nodes that those hang
//! from, always including the root. The ways down and up it are lists of steps, in any unit of length.

use std::ops::Range;

use super::butterfly::forward2;
use super::field::Field;
use super::table::Table;
use super::tuning::COPIED_BYTES;
use crate::arch::Token;

/// A polynomial that is read on demand.
#[derive(Clone, Copy)]
pub(crate) struct Operand<'a, B> {
    /// It is zero past this many vectors.
    pub(crate) vectors: usize,
    /// Writes its vectors from the given one on, with centre H and radius 2.
    pub(crate) read: &'a (dyn Fn(usize, &mut [B]) + Sync),
}

/// Work on the two halves of a node of n vectors, whose polynomial is L + U·x^(n/2) and whose twiddle is w.
///
/// On the way up its children hold A = (L + w·U)·n/2 and B = (L − w·U)·n/2, and all values lie in [0, 2p).
#[derive(Clone, Copy)]
pub(super) enum Step {
    /// From L and U to both children.
    Down,
    /// To the left one alone.
    DownLeft,
    /// From A and B to n·L and n·U.
    Up,
    /// From n·L and n·U to A.
    FindLeft,
    /// From A and n·U to n·L = A + B, and to B = A − w·n·U if it is wanted.
    UpFromLeft { wants_right: bool },
    /// At the root, where U is zero: from A to n·L and B.
    RootFromLeft,
    /// [`Self::Up`] at the root, with results of centre 2 and radius 2.
    Root,
}

/// Takes a step at a node, on a range of its lower half and on the range at this distance from it.
pub(super) type Take<'a> = &'a mut dyn FnMut(Step, usize, Range<usize>, usize);

/// The place and the root of each whole subtree below the spine of a tree, more than half of which is used.
pub(super) fn subtrees(size: usize, used: usize) -> impl Iterator<Item = (Range<usize>, usize)> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let (start, depth) = (end, (used - end).min(size / 2).checked_ilog2()?);
        end += 1 << depth;
        Some((start..end, start >> depth))
    })
}

/// Goes down the spine from the children of the root.
pub(super) fn descend(size: usize, used: usize, take: Take) {
    let mut len = size / 2;
    while !used.is_multiple_of(len) {
        let (node, half) = (used / len, len / 2);
        let step = if used % len > half { Step::Down } else { Step::DownLeft };
        take(step, node, node * len..node * len + half, half);
        len = half;
    }
}

/// Goes up the spine once its subtrees are transformed back. The coefficients past `used` must be zero.
/// Leaves the others times the number of vectors in the tree, with centre 2 and radius 2.
pub(super) fn ascend(size: usize, used: usize, take: Take) {
    let half = size / 2;
    take(Step::RootFromLeft, 0, used - half..half, half);
    recover(half, used, take);
    take(Step::Root, 0, 0..used - half, half);
}

/// Recovers the used part of the spine's node of length `len`, from its subtrees and from the rest of it.
fn recover(len: usize, used: usize, take: Take) {
    let (node, known, half) = (used / len, used % len, len / 2);
    let start = node * len;
    if known >= half.max(1) {
        take(Step::UpFromLeft { wants_right: true }, node, used - half..start + half, half);
        recover(half, used, take);
        take(Step::Up, node, start..used - half, half);
    } else if known > 0 {
        take(Step::FindLeft, node, used..start + half, half);
        recover(half, used, take);
        take(Step::UpFromLeft { wants_right: false }, node, start..used, half);
    }
}

impl<F: Field> Table<F> {
    /// Reads `operand` into the children of the root, which are `half` vectors long, from vector `first` of each.
    pub(super) fn read_root(
        &self,
        [low, high]: [&mut [F::Block]; 2],
        first: usize,
        half: usize,
        operand: Operand<F::Block>,
    ) {
        debug_assert!(operand.vectors <= 2 * half);
        let run = COPIED_BYTES / size_of::<F::Block>();
        for (index, (low, high)) in low.chunks_mut(run).zip(high.chunks_mut(run)).enumerate() {
            let start = first + index * run;
            self.read_padded(operand, start, low);
            // Where the upper half of the polynomial is zero, both children equal its lower half.
            let mixed = operand.vectors.saturating_sub(half + start).min(low.len());
            high[mixed..].copy_from_slice(&low[mixed..]);
            if mixed > 0 {
                (operand.read)(half + start, &mut high[..mixed]);
                self.radix2::<true>(&mut low[..mixed], &mut high[..mixed], 0);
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

    pub(super) fn take_step(&self, step: Step, node: usize, low: &mut [F::Block], high: &mut [F::Block]) {
        self.field.token().vectorize(
            #[inline(always)]
            move || {
                // A copy that no store can alias stays in registers.
                let f = &{ self.field };
                let w = f.broadcast(self.twiddles[node]);
                let pairs = low.iter_mut().zip(high.iter_mut());
                match step {
                    Step::Down => self.radix2::<true>(low, high, node),
                    Step::Up => self.radix2::<false>(low, high, node),
                    Step::DownLeft => {
                        for (x, y) in pairs {
                            f.store(x, forward2(f, f.load(x), f.load(y), w)[0]);
                        }
                    }
                    Step::FindLeft => {
                        let one_half = f.broadcast(self.half);
                        for (x, y) in pairs {
                            f.store(x, f.mul(f.add(f.load(x), f.mul(f.load(y), w, 1)), one_half, 1));
                        }
                    }
                    Step::UpFromLeft { wants_right } => {
                        for (x, y) in pairs {
                            let a = f.load(x);
                            let b = f.reduce(f.sub(a, f.mul(f.load(y), w, -1)), 1);
                            f.store(x, f.reduce(f.add(a, b), 1));
                            if wants_right {
                                f.store(y, b);
                            }
                        }
                    }
                    Step::RootFromLeft => {
                        for (x, y) in pairs {
                            let a = f.load(x);
                            f.store(x, f.add(a, a));
                            f.store(y, a);
                        }
                    }
                    Step::Root => {
                        for (x, y) in pairs {
                            let (a, b) = (f.load(x), f.load(y));
                            f.store(x, f.add(a, b));
                            f.store(y, f.shift(f.sub(a, b), 2));
                        }
                    }
                }
            },
        );
    }
}
