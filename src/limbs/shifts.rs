//! Shifts by fewer than 64 bits, in blocks that the compiler turns into vectors.

use crate::arch::carry::{BLOCK, Carries};

/// `high << bits`, filled from the top of `low`.
#[inline(always)]
fn funnel_left(high: u64, low: u64, bits: u32) -> u64 {
    high << (bits & 63) | low >> 1 >> (!bits & 63)
}

/// `low >> bits`, filled from the bottom of `high`.
#[inline(always)]
fn funnel_right(high: u64, low: u64, bits: u32) -> u64 {
    low >> (bits & 63) | high << 1 << (!bits & 63)
}

/// `join(x[i + 1], x[i])` for the first block of `i`.
#[inline(always)]
fn join_neighbours(x: &[u64], join: impl Fn(u64, u64) -> u64) -> [u64; BLOCK] {
    let x = &x[..=BLOCK];
    let mut block = [0; BLOCK];
    for i in 0..BLOCK {
        block[i] = join(x[i + 1], x[i]);
    }
    block
}

impl Carries {
    /// x <<= bits; returns the bits shifted out, in the low end of a limb.
    pub(crate) fn shift_left(self, x: &mut [u64], bits: u32) -> u64 {
        debug_assert!(bits < 64);
        let Some(&top) = x.last() else { return 0 };
        self.vectorized(
            #[inline(always)]
            move || {
                let mut end = x.len();
                while end > BLOCK {
                    end -= BLOCK;
                    let block = join_neighbours(&x[end - 1..], |high, low| funnel_left(high, low, bits));
                    x[end..][..BLOCK].copy_from_slice(&block);
                }
                let mut below = 0;
                for limb in &mut x[..end] {
                    (*limb, below) = (funnel_left(*limb, below, bits), *limb);
                }
            },
        );
        funnel_left(0, top, bits)
    }

    /// x >>= bits; returns the bits shifted out, in the high end of a limb.
    pub(crate) fn shift_right(self, x: &mut [u64], bits: u32) -> u64 {
        debug_assert!(bits < 64);
        let Some(&bottom) = x.first() else { return 0 };
        self.vectorized(
            #[inline(always)]
            move || {
                for i in 0..x.len() - 1 {
                    x[i] = funnel_right(x[i + 1], x[i], bits);
                }
                x[x.len() - 1] >>= bits;
            },
        );
        funnel_right(bottom, 0, bits)
    }

    /// out = x << bits, filled from the top of the limb `below`, with `flip` xored into each limb.
    #[inline]
    pub(crate) fn shift_left_into(self, out: &mut [u64], x: &[u64], bits: u32, mut below: u64, flip: u64) {
        debug_assert!(bits < 64);
        assert_eq!(out.len(), x.len());
        let join = move |high, low| funnel_left(high, low, bits) ^ flip;
        if x.len() <= BLOCK {
            for (out, &limb) in out.iter_mut().zip(x) {
                (*out, below) = (join(limb, below), limb);
            }
            return;
        }
        self.vectorized(
            #[inline(always)]
            move || {
                out[0] = join(x[0], below);
                // The last block overlaps the one before it, which saves a scalar tail.
                let last = x.len() - 1 - BLOCK;
                let mut start = 0;
                while start < last {
                    out[start + 1..][..BLOCK].copy_from_slice(&join_neighbours(&x[start..], join));
                    start += BLOCK;
                }
                out[last + 1..][..BLOCK].copy_from_slice(&join_neighbours(&x[last..], join));
            },
        );
    }
}
