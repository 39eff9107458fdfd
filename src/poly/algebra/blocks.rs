//! Newton's step, generalised to any number of blocks.
//!
//! A quotient and an exponential both solve a linear equation in which the unknown series is
//! multiplied by a known one, the kernel. Given the solution to one block of terms, each further
//! block follows from what the earlier ones contribute to that product. With two blocks this is
//! Newton's iteration. More blocks fit any length with little padding, use every transform several
//! times, and take O(n log d) for a kernel of d terms.

use std::collections::VecDeque;
use std::ops::Range;

use super::tuning::SHORT_KERNEL_BLOCK;
use super::{Dense, Numerators, PreparedFactor, Products};
use crate::error::Result;

/// The division of `n` unknown terms into blocks.
pub(crate) struct Blocks<'r, R: Numerators> {
    /// Multiplies any block by a polynomial of `size` terms without wrapping.
    pub(crate) products: Products<'r, R>,
    pub(crate) size: usize,
    n: usize,
    /// How many earlier blocks contribute to each.
    reach: usize,
}

impl<'r, R: Numerators> Blocks<'r, R> {
    /// For n ≥ 2 terms in at most `most` blocks, or in more if the kernel is short.
    pub(crate) fn new(kernel: &Dense<'r, R>, n: usize, most: usize) -> Result<Self> {
        let longest = kernel.len().max(SHORT_KERNEL_BLOCK);
        // Without shared transforms, further blocks only add products.
        let size = if R::WORDS {
            n.div_ceil(most).min(longest).next_power_of_two()
        } else {
            n.div_ceil(2).min(longest)
        };
        let reach = (kernel.len().clamp(2, n) - 1).div_ceil(size).min((n - 1) / size);
        Ok(Self { products: Products::new(kernel.ring, n.min(2 * size), reach)?, size, n, reach })
    }

    /// The whole solution, from its `first` block, given prepared too. `solve` gets the range of a
    /// block and those terms of the kernel times all earlier blocks, and returns the block.
    pub(crate) fn extend(
        &self,
        kernel: &Dense<'r, R>,
        (first, first_factor): (Dense<'r, R>, &PreparedFactor<'r, R>),
        mut solve: impl FnMut(Range<usize>, Dense<'r, R>) -> Result<Dense<'r, R>>,
    ) -> Result<Dense<'r, R>> {
        let Self { products, size, n, reach } = self;
        // Block i meets window d of the kernel in the upper half of their product, at block i + d + 1.
        let window = |d: usize| kernel.part(d * size..(*n).min((d + 2) * size));
        if *n <= 2 * size {
            let second = solve(*size..*n, products.mul(&window(0)?, first_factor, *size..*n)?)?;
            return Dense::joined(kernel.ring, vec![first, second], *size, *n);
        }
        let windows = (0..*reach).map(|d| products.prepare(&window(d)?)).collect::<Result<Vec<_>>>()?;
        let (mut blocks, mut recent) = (vec![first], VecDeque::new());
        for start in (*size..*n).step_by(*size) {
            let len = (n - start).min(*size);
            let pairs = Vec::from_iter(windows.iter().zip(recent.iter().chain([first_factor])));
            let block = solve(start..start + len, products.dot(&pairs, *size..size + len)?)?;
            if start + len < *n {
                recent.truncate(reach - 1);
                recent.push_front(products.prepare(&block)?);
            }
            blocks.push(block);
        }
        Dense::joined(kernel.ring, blocks, *size, *n)
    }
}
