//! Karatsuba's product, and the ladder of methods on which it stands.
//!
//! `out` has `x.len() + y.len()` limbs and is overwritten. The same slice twice is squared.

use super::linear::{abs_diff, add_assign, add_word, sub_from};
use super::schoolbook::{longer_first, schoolbook};
use super::tuning::{KARATSUBA_LIMBS, KARATSUBA_SQUARE_LIMBS, TOOM_LIMBS, TOOM_SQUARE_LIMBS};
use crate::runtime::progress::{self, Task, Work, karatsuba_work};

/// Scratch up to this many limbs lives on the stack.
const STACK_LIMBS: usize = 192;
/// Steps from this length to twice that, which every longer product passes once, report progress.
const REPORTED_LIMBS: usize = 256;

/// out = x·y with at least one Karatsuba step, unless an operand has under two limbs.
pub(crate) fn karatsuba(out: &mut [u64], x: &[u64], y: &[u64]) {
    let is_long = x.len().min(y.len()) > REPORTED_LIMBS;
    let _task = Task::begin(is_long, Work::Karatsuba, || karatsuba_work(x.len(), y.len()));
    Ladder::karatsuba_only(x, y).mul(out, x, y);
}

/// Toom-3 over Karatsuba over a base product, chosen by the length of the shorter operand.
#[derive(Clone, Copy)]
pub(super) struct Ladder {
    /// Gets the longer operand first, and the same slice twice for a square.
    pub(super) base: fn(&mut [u64], &[u64], &[u64]),
    /// At least 2.
    pub(super) karatsuba_from: usize,
    /// At least 9.
    pub(super) toom_from: usize,
}

impl Ladder {
    #[inline]
    pub(super) fn scalar(square: bool) -> Self {
        let (karatsuba_from, toom_from) =
            if square { (KARATSUBA_SQUARE_LIMBS, TOOM_SQUARE_LIMBS) } else { (KARATSUBA_LIMBS, TOOM_LIMBS) };
        Self { base: schoolbook, karatsuba_from, toom_from }
    }

    fn karatsuba_only(x: &[u64], y: &[u64]) -> Self {
        let usual = Self::scalar(std::ptr::eq(x, y));
        let karatsuba_from = x.len().min(y.len()).clamp(2, usual.karatsuba_from);
        Self { karatsuba_from, toom_from: usize::MAX, ..usual }
    }

    /// out = x·y, with one allocation at most.
    #[inline]
    pub(super) fn mul(&self, out: &mut [u64], x: &[u64], y: &[u64]) {
        let (x, y) = longer_first(x, y);
        if y.len() < self.karatsuba_from { (self.base)(out, x, y) } else { self.allocate_and_mul(out, x, y) }
    }

    fn allocate_and_mul(&self, out: &mut [u64], x: &[u64], y: &[u64]) {
        assert_eq!(out.len(), x.len() + y.len());
        // On n limbs Karatsuba keeps n + 1 and recurses on ⌈n/2⌉, and Toom-3 keeps 8k and recurses
        // on k = ⌈n/3⌉ + 1. Cutting into blocks of m keeps 2m, like Karatsuba on n = 2m.
        let len = x.len().min(2 * y.len());
        let (per_limb, per_level) = if y.len() < self.toom_from { (2, 4) } else { (4, 20) };
        match per_limb * len + per_level * (len.ilog2() as usize + 1) {
            ..=STACK_LIMBS => self.recurse(out, x, y, &mut [0; STACK_LIMBS]),
            limbs => self.recurse(out, x, y, &mut vec![0; limbs]),
        }
    }

    pub(super) fn recurse(&self, out: &mut [u64], x: &[u64], y: &[u64], scratch: &mut [u64]) {
        let (x, y) = longer_first(x, y);
        if y.len() < self.karatsuba_from {
            (self.base)(out, x, y);
        } else if y.len() <= x.len().div_ceil(2) {
            self.in_blocks(out, x, y, scratch);
        } else if y.len() >= self.toom_from && y.len() > 2 * x.len().div_ceil(3) {
            self.toom_step(out, x, y, scratch);
        } else {
            self.karatsuba_step(out, x, y, scratch);
        }
    }

    /// Cuts the long `x` into blocks as long as `y`.
    fn in_blocks(&self, out: &mut [u64], x: &[u64], y: &[u64], scratch: &mut [u64]) {
        let len = y.len();
        let (overlap, scratch) = scratch.split_at_mut(len);
        self.recurse(&mut out[..2 * len], &x[..len], y, scratch);
        for (index, block) in x.chunks(len).enumerate().skip(1) {
            let out = &mut out[index * len..][..len + block.len()];
            overlap.copy_from_slice(&out[..len]);
            self.recurse(out, block, y, scratch);
            add_assign(out, overlap);
        }
    }

    /// x₀y₁ + x₁y₀ = x₀y₀ + x₁y₁ − (x₀ − x₁)(y₀ − y₁), for `y` longer than half of `x`.
    fn karatsuba_step(&self, out: &mut [u64], x: &[u64], y: &[u64], scratch: &mut [u64]) {
        let half = x.len().div_ceil(2);
        let ((x0, x1), (y0, y1)) = (x.split_at(half), y.split_at(half));
        let (middle, scratch) = scratch.split_at_mut(2 * half);
        let (low, high) = out.split_at_mut(2 * half);

        let (x_gap, y_gap) = low.split_at_mut(half);
        let x_negative = abs_diff(x_gap, x0, x1);
        let (y_negative, y_gap) =
            if std::ptr::eq(x, y) { (x_negative, &*x_gap) } else { (abs_diff(y_gap, y0, y1), &*y_gap) };
        self.recurse(middle, x_gap, y_gap, scratch);
        self.recurse(low, x0, y0, scratch);
        self.recurse(high, x1, y1, scratch);

        // The middle term is not negative, so a borrow is always repaid by the carry after it.
        let (carry, borrow) = if x_negative == y_negative {
            (false, sub_from(middle, low))
        } else {
            (add_assign(middle, low), false)
        };
        let top = u64::from(carry) + u64::from(add_assign(middle, high)) - u64::from(borrow);
        add_assign(&mut out[half..], middle);
        add_word(&mut out[3 * half..], top);
        if (REPORTED_LIMBS + 1..=2 * REPORTED_LIMBS).contains(&x.len()) {
            progress::advance(Work::Karatsuba, karatsuba_work(x.len(), y.len()));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Random, big};

    fn check(multiply: impl Fn(&mut [u64], &[u64], &[u64]), shapes: impl Iterator<Item = (usize, usize)>) {
        let mut random = Random::new(4);
        for (x_len, y_len) in shapes {
            let ys = random.hard_limbs(y_len);
            for x in &random.hard_limbs(x_len) {
                for y in ys[..3].iter().chain([x]) {
                    let mut out = vec![7; x.len() + y.len()];
                    multiply(&mut out, x, y);
                    assert_eq!(big(&out), big(x) * big(y), "{x_len} × {y_len}");
                }
            }
        }
    }

    #[test]
    fn every_step_is_exact_on_every_small_shape() {
        let shapes = || (0..40).flat_map(|x_len| (0..=x_len).map(move |y_len| (x_len, y_len)));
        let eager = Ladder { base: schoolbook, karatsuba_from: 2, toom_from: 9 };
        check(|out, x, y| eager.mul(out, y, x), shapes());
        check(karatsuba, shapes());
    }

    #[test]
    fn products_are_exact_around_the_thresholds() {
        let edges = [KARATSUBA_LIMBS, KARATSUBA_SQUARE_LIMBS, TOOM_LIMBS, TOOM_SQUARE_LIMBS, 4 * TOOM_LIMBS];
        let lengths = edges.into_iter().flat_map(|len| [len - 1, len]);
        let shapes =
            lengths.flat_map(|n| [n, 3 * n / 2 - 2, 2 * n - 2, 2 * n - 1, 3 * n + 1].map(|m| (m, n)));
        check(|out, x, y| Ladder::scalar(std::ptr::eq(x, y)).mul(out, x, y), shapes.clone());
        check(karatsuba, shapes);
    }

    #[test]
    fn karatsuba_by_name_splits_even_small_operands() {
        fn only_halves(out: &mut [u64], x: &[u64], y: &[u64]) {
            assert!(x.len() <= 3, "a product of {} limbs was not split", x.len());
            schoolbook(out, x, y);
        }
        let (x, y, mut out) = ([3; 12], [5; 6], [0; 18]);
        Ladder { base: only_halves, ..Ladder::karatsuba_only(&x, &y) }.mul(&mut out, &x, &y);
        assert_eq!(big(&out), big(&x) * big(&y));
    }
}
