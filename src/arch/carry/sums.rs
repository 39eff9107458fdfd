//! Sums and differences of equally long limb slices.
//!
//! The loops take pointers, so that one loop serves whichever operand the result overwrites.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

use super::{BLOCK, Carries, Level};

/// Two operands, and the places for their sum and difference.
///
/// Each pointer that a loop uses is valid for `len` limbs. Any two are equal or do not overlap.
#[derive(Clone, Copy)]
struct Streams {
    x: *const u64,
    y: *const u64,
    sum: *mut u64,
    difference: *mut u64,
    len: usize,
}

impl Carries {
    /// x += y; returns the carry.
    #[inline]
    pub(crate) fn add_assign(self, x: &mut [u64], y: &[u64]) -> bool {
        assert_eq!(x.len(), y.len());
        let (len, out) = (x.len(), x.as_mut_ptr());
        // SAFETY: two distinct slices of `len` limbs.
        unsafe { self.run::<true, false>(out, y.as_ptr(), out, out, len) }
    }

    /// x −= y; returns the borrow.
    #[inline]
    pub(crate) fn sub_assign(self, x: &mut [u64], y: &[u64]) -> bool {
        assert_eq!(x.len(), y.len());
        let (len, out) = (x.len(), x.as_mut_ptr());
        // SAFETY: two distinct slices of `len` limbs.
        unsafe { self.run::<false, true>(out, y.as_ptr(), out, out, len) }
    }

    /// x = y − x; returns the borrow.
    #[inline]
    pub(crate) fn sub_from(self, x: &mut [u64], y: &[u64]) -> bool {
        assert_eq!(x.len(), y.len());
        let (len, out) = (x.len(), x.as_mut_ptr());
        // SAFETY: two distinct slices of `len` limbs.
        unsafe { self.run::<false, true>(y.as_ptr(), out, out, out, len) }
    }

    /// out = x − y; returns the borrow.
    #[inline]
    pub(crate) fn sub(self, out: &mut [u64], x: &[u64], y: &[u64]) -> bool {
        assert!(out.len() == x.len() && x.len() == y.len());
        let out = out.as_mut_ptr();
        // SAFETY: three slices of equal length; the one written overlaps neither of the others.
        unsafe { self.run::<false, true>(x.as_ptr(), y.as_ptr(), out, out, x.len()) }
    }

    /// (x, y) = (x + y, x − y), wrapping.
    #[inline]
    pub(crate) fn sum_and_difference(self, x: &mut [u64], y: &mut [u64]) {
        assert_eq!(x.len(), y.len());
        let (len, x, y) = (x.len(), x.as_mut_ptr(), y.as_mut_ptr());
        // SAFETY: two distinct slices of `len` limbs.
        unsafe { self.run::<true, true>(x, y, x, y, len) };
    }

    /// (x, difference) = (x + y, x − y), wrapping.
    #[inline]
    pub(crate) fn sum_and_difference_into(self, x: &mut [u64], y: &[u64], difference: &mut [u64]) {
        assert!(x.len() == y.len() && y.len() == difference.len());
        let x = x.as_mut_ptr();
        // SAFETY: three distinct slices of equal length.
        unsafe { self.run::<true, true>(x, y.as_ptr(), x, difference.as_mut_ptr(), y.len()) };
    }

    /// Writes the sum if `ADD` and the difference if `SUB`; returns whether either wrapped.
    ///
    /// # Safety
    ///
    /// The arguments are valid as [`Streams`].
    unsafe fn run<const ADD: bool, const SUB: bool>(
        self,
        x: *const u64,
        y: *const u64,
        sum: *mut u64,
        difference: *mut u64,
        len: usize,
    ) -> bool {
        let streams = Streams { x, y, sum, difference, len };
        // SAFETY: the caller vouches for the pointers, and the level for the features.
        unsafe {
            match self.0 {
                Level::Portable => {
                    scalar::<ADD, SUB>(streams, 0, (false, false), u64::carrying_add, u64::borrowing_sub)
                }
                #[cfg(target_arch = "x86_64")]
                Level::Adx => scalar::<ADD, SUB>(streams, 0, (false, false), add_with_flag, sub_with_flag),
                #[cfg(target_arch = "x86_64")]
                Level::Avx512 => vector::<ADD, SUB>(x, y, sum, difference, len),
                #[cfg(target_arch = "aarch64")]
                Level::Arm => in_flag::<ADD, SUB>(streams),
            }
        }
    }
}

trait Step: Fn(u64, u64, bool) -> (u64, bool) + Copy {}
impl<F: Fn(u64, u64, bool) -> (u64, bool) + Copy> Step for F {}

/// Finishes the streams from limb `start` on, given the carry and borrow there.
///
/// # Safety
///
/// The streams are valid, and `start` is at most their length.
#[inline(always)]
unsafe fn scalar<const ADD: bool, const SUB: bool>(
    streams: Streams,
    mut start: usize,
    mut flags: (bool, bool),
    add: impl Step,
    sub: impl Step,
) -> bool {
    // The loop's own test clobbers the flag, so longer blocks are faster, while their sums fit in registers.
    macro_rules! blocks {
        ($repeat:tt $len:expr) => {
            $repeat streams.len - start >= $len {
                // SAFETY: the block ends within the streams.
                flags = unsafe { scalar_block::<ADD, SUB, $len>(streams, start, flags, add, sub) };
                start += $len;
            }
        };
    }
    if ADD != SUB {
        blocks!(while 32);
    }
    blocks!(while BLOCK);
    blocks!(if 4);
    blocks!(while 1);
    flags.0 | flags.1
}

/// One chain after the other, so that each stays in the CPU's flag for `N` limbs.
///
/// # Safety
///
/// The streams are valid, and `start + N` is at most their length.
#[inline(always)]
unsafe fn scalar_block<const ADD: bool, const SUB: bool, const N: usize>(
    streams: Streams,
    start: usize,
    (mut carry, mut borrow): (bool, bool),
    add: impl Step,
    sub: impl Step,
) -> (bool, bool) {
    let mut sums = [0; N];
    // SAFETY: all indices are below `start + N`, and no limb is written before its last read.
    unsafe {
        let (x, y) = (streams.x.add(start), streams.y.add(start));
        if ADD {
            for (i, sum) in sums.iter_mut().enumerate() {
                (*sum, carry) = add(*x.add(i), *y.add(i), carry);
                if !SUB {
                    *streams.sum.add(start + i) = *sum;
                }
            }
        }
        if SUB {
            for (i, sum) in sums.into_iter().enumerate() {
                (*streams.difference.add(start + i), borrow) = sub(*x.add(i), *y.add(i), borrow);
                if ADD {
                    *streams.sum.add(start + i) = sum;
                }
            }
        }
    }
    (carry, borrow)
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn add_with_flag(x: u64, y: u64, carry: bool) -> (u64, bool) {
    let mut sum = 0;
    let carry = _addcarry_u64(carry.into(), x, y, &mut sum);
    (sum, carry != 0)
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn sub_with_flag(x: u64, y: u64, borrow: bool) -> (u64, bool) {
    let mut difference = 0;
    let borrow = _subborrow_u64(borrow.into(), x, y, &mut difference);
    (difference, borrow != 0)
}

/// The lanes that receive a carry, given those that make one and those that pass one on.
///
/// No lane does both, so adding the masks as integers ripples each carry along its run of passing
/// lanes, and the sum is under 2^9. `carry`, 0 or 1, enters lane 0 and is replaced by what leaves.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn ripple(makes: u8, passes: u8, carry: &mut u32) -> u8 {
    debug_assert!(makes & passes == 0 && *carry <= 1);
    let rippled = 2 * u32::from(makes) + u32::from(passes) + *carry;
    *carry = rippled >> BLOCK;
    rippled as u8 ^ passes
}

/// # Safety
///
/// The arguments are valid as [`Streams`].
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f,avx512dq")]
unsafe fn vector<const ADD: bool, const SUB: bool>(
    x: *const u64,
    y: *const u64,
    sum: *mut u64,
    difference: *mut u64,
    len: usize,
) -> bool {
    let minus_one = _mm512_set1_epi64(-1);
    let (mut carry, mut borrow) = (0, 0);
    for start in (0..len / BLOCK).map(|block| block * BLOCK) {
        // SAFETY: the block ends at or before `len`, and is read before it is written.
        unsafe {
            let (a, b) = (_mm512_loadu_si512(x.add(start).cast()), _mm512_loadu_si512(y.add(start).cast()));
            if ADD {
                let lanes = _mm512_add_epi64(a, b);
                let passes = _mm512_cmpeq_epu64_mask(lanes, minus_one);
                let raised = ripple(_mm512_cmplt_epu64_mask(lanes, a), passes, &mut carry);
                let lanes = _mm512_mask_sub_epi64(lanes, raised, lanes, minus_one);
                _mm512_storeu_si512(sum.add(start).cast(), lanes);
            }
            if SUB {
                let lanes = _mm512_sub_epi64(a, b);
                let lowered =
                    ripple(_mm512_cmplt_epu64_mask(a, b), _mm512_cmpeq_epu64_mask(a, b), &mut borrow);
                let lanes = _mm512_mask_add_epi64(lanes, lowered, lanes, minus_one);
                _mm512_storeu_si512(difference.add(start).cast(), lanes);
            }
        }
    }
    let (streams, flags) = (Streams { x, y, sum, difference, len }, (carry != 0, borrow != 0));
    // SAFETY: the caller vouches for the pointers.
    unsafe { scalar::<ADD, SUB>(streams, len - len % BLOCK, flags, add_with_flag, sub_with_flag) }
}

/// Four limbs at a time. The loop's test leaves the flag alone, so a lone chain never leaves it.
///
/// # Safety
///
/// The streams are valid.
#[cfg(target_arch = "aarch64")]
#[inline(always)]
unsafe fn in_flag<const ADD: bool, const SUB: bool>(streams: Streams) -> bool {
    // A difference leaves the flag set where it does not borrow.
    let (mut carry, mut no_borrow) = (0u64, 1u64);
    // SAFETY: the blocks end at or before `len`, and each is read before it is written.
    unsafe {
        std::arch::asm!(
            "cbz {blocks}, 3f",
            "cmp {first_flag}, #1",
            "2:",
            "ldp {x2}, {x3}, [{x}, #16]",
            "ldp {y2}, {y3}, [{y}, #16]",
            "ldp {x0}, {x1}, [{x}], #32",
            "ldp {y0}, {y1}, [{y}], #32",
            ".if {add}",
            "adcs {low}, {x0}, {y0}",
            "adcs {high}, {x1}, {y1}",
            "stp {low}, {high}, [{sum}], #32",
            "adcs {low}, {x2}, {y2}",
            "adcs {high}, {x3}, {y3}",
            "stp {low}, {high}, [{sum}, #-16]",
            "cset {carry}, cs",
            ".endif",
            ".if {add} & {sub}",
            "cmp {no_borrow}, #1",
            ".endif",
            ".if {sub}",
            "sbcs {low}, {x0}, {y0}",
            "sbcs {high}, {x1}, {y1}",
            "stp {low}, {high}, [{difference}], #32",
            "sbcs {low}, {x2}, {y2}",
            "sbcs {high}, {x3}, {y3}",
            "stp {low}, {high}, [{difference}, #-16]",
            "cset {no_borrow}, cs",
            ".endif",
            ".if {add} & {sub}",
            "cmp {carry}, #1",
            ".endif",
            "sub {blocks}, {blocks}, #1",
            "cbnz {blocks}, 2b",
            "3:",
            x = inout(reg) streams.x => _,
            y = inout(reg) streams.y => _,
            sum = inout(reg) streams.sum => _,
            difference = inout(reg) streams.difference => _,
            blocks = inout(reg) streams.len / 4 => _,
            first_flag = in(reg) if ADD { carry } else { no_borrow },
            carry = inout(reg) carry,
            no_borrow = inout(reg) no_borrow,
            x0 = out(reg) _, x1 = out(reg) _, x2 = out(reg) _, x3 = out(reg) _,
            y0 = out(reg) _, y1 = out(reg) _, y2 = out(reg) _, y3 = out(reg) _,
            low = out(reg) _, high = out(reg) _,
            add = const ADD as u8,
            sub = const SUB as u8,
            options(nostack),
        );
    }
    let flags = (carry != 0, no_borrow == 0);
    // SAFETY: the caller vouches for the streams.
    unsafe { scalar::<ADD, SUB>(streams, streams.len / 4 * 4, flags, u64::carrying_add, u64::borrowing_sub) }
}
