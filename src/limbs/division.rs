//! Long division, in blocks that run on the bands of the schoolbook product.
//!
//! The top eight limbs of the remainder stay in registers while they yield seven limbs of the quotient,
//! and one band then takes those from the rest. The remainder is held complemented, since
//! !r + q·d = !(r − q·d) and rows can only add. B is 2^64.

use super::linear::{add_assign, sub_assign, sub_word};
use super::schoolbook::{add_band, with_row};
use crate::arch::carry::{BLOCK, Carries, Row, Window};

/// Estimates limbs of a quotient from the top 128 bits d of the divisor, as ⌊B⁴/d⌋ − B², short by under 4.
#[derive(Clone, Copy)]
pub(super) struct Reciprocal {
    high: u64,
    low: u64,
}

impl Reciprocal {
    /// The top bit of `d` is set.
    #[inline]
    pub(super) fn new(d: u128) -> Self {
        // ⌊(B³ − 1)/d⌋ − B = ⌊(!d·B + B − 1)/d⌋, and dividing by the high half alone overshoots by at most 2.
        let (d_high, d_low) = (d >> 64, u128::from(d as u64));
        let mut high = !d / d_high;
        let mut rest = !d - high * d_high;
        while rest < (high * d_low) >> 64 {
            (high, rest) = (high - 1, rest + d_high);
        }
        let rest = !(d << 64).wrapping_add(d.wrapping_mul(high)) >> 64;
        Self { high: high as u64, low: (rest + ((rest * high) >> 64)) as u64 }
    }

    /// ⌊B·remainder/divisor⌋ or, about once in 2^60, one more; at most B − 1. `top` is the remainder
    /// cut off where d is, and so at most d.
    ///
    /// The sum is under B², and misses B²·remainder/divisor by between −2 and 9.
    #[inline(always)]
    pub(super) fn estimate(self, top: u128) -> u64 {
        let (high, low) = (top >> 64, u128::from(top as u64));
        let crossed = ((high * u128::from(self.low)) >> 64) + ((low * u128::from(self.high)) >> 64);
        ((top + high * u128::from(self.high) + crossed).saturating_add(9) >> 64) as u64
    }
}

/// Divides `rest` by a `divisor` of two or more limbs, and leaves the remainder there. `quotient` has
/// `rest.len() − divisor.len() + 1` limbs, or one fewer if that is known to be enough.
pub(crate) fn long_divide(quotient: &mut [u64], rest: &mut [u64], divisor: &[u64]) {
    with_row!(Carries::current(), divide(quotient, rest, divisor));
}

fn divide(row: impl Row, quotient: &mut [u64], rest: &mut [u64], divisor: &[u64]) {
    debug_assert!((rest.len()..=rest.len() + 1).contains(&(quotient.len() + divisor.len())));
    let (bottom, top) = divisor.split_at(divisor.len().saturating_sub(BLOCK));
    let top = Top::new(top);
    let (pending, first) = rest.split_at_mut(quotient.len() + bottom.len());
    let mut window = [!0; BLOCK];
    window.iter_mut().zip(first).for_each(|(slot, limb)| *slot = !std::mem::take(limb));
    pending.iter_mut().for_each(|limb| *limb = !*limb);

    macro_rules! by_width {
        ($width:expr, $($case:literal)*, |$name:ident| $call:expr) => {
            match $width {
                $($case => { const $name: usize = $case; $call })*
                _ => unreachable!("no wider than a window"),
            }
        };
    }
    let mut end = quotient.len();
    if bottom.is_empty() {
        by_width!(top.limbs.len(), 2 3 4 5 6 7 8, |WIDTH| top.divide::<WIDTH>(row, quotient, &mut window, pending));
        pending.fill(0);
        end = 0;
    }
    while end > 0 {
        // A window equal to the top of the divisor yields exactly B − 1, and may overflow on the way there.
        let is_equal = window.iter().zip(top.limbs).rev().all(|(&limb, &other)| !limb == other);
        let place = end - if is_equal { 1 } else { (end - 1) % (BLOCK - 1) + 1 };
        let digits = &mut quotient[place..end];
        let (lower, brought_down) = pending[place..end + bottom.len()].split_at_mut(bottom.len());
        top.divide::<BLOCK>(row, digits, &mut window, brought_down);
        brought_down.fill(0);

        // The digits are under B^7 and the top of the divisor is not, so they are at most one too large.
        let mut carried = [0; BLOCK];
        by_width!(digits.len(), 1 2 3 4 5 6 7, |WIDTH| add_band::<WIDTH>(row, lower, digits, bottom, &mut carried));
        if add_assign(&mut window, &carried) && !is_equal {
            let borrowed = sub_assign(lower, bottom);
            sub_word(&mut window, borrowed.into());
            sub_assign(&mut window, top.limbs);
            sub_word(digits, 1);
        }
        end = place;
    }
    let (lower, upper) = rest[..divisor.len()].split_at_mut(bottom.len());
    lower.iter_mut().for_each(|limb| *limb = !*limb);
    upper.iter_mut().zip(window).for_each(|(limb, held)| *limb = !held);
}

/// The top limbs of a divisor, as many as a window holds.
struct Top<'a> {
    limbs: &'a [u64],
    /// Only the limbs that feed an estimate are shifted, so the operands need no normalized copies.
    shift: u32,
    reciprocal: Reciprocal,
}

/// The top 128 bits of three limbs, lowest first, after a shift to the left.
#[inline(always)]
fn leading_bits(limbs: [u64; 3], shift: u32) -> u128 {
    let shifted = |high: u64, low: u64| high << (shift & 63) | low >> 1 >> (!shift & 63);
    u128::from(shifted(limbs[2], limbs[1])) << 64 | u128::from(shifted(limbs[1], limbs[0]))
}

impl<'a> Top<'a> {
    #[inline]
    fn new(limbs: &'a [u64]) -> Self {
        let n = limbs.len();
        let shift = limbs[n - 1].leading_zeros();
        let bits = leading_bits([if n > 2 { limbs[n - 3] } else { 0 }, limbs[n - 2], limbs[n - 1]], shift);
        Self { limbs, shift, reciprocal: Reciprocal::new(bits) }
    }

    /// Brings down each limb of `pending` in turn, from the top, and finds its digit.
    #[inline(never)]
    fn divide<const WIDTH: usize>(
        &self,
        row: impl Row,
        digits: &mut [u64],
        window: &mut Window,
        pending: &[u64],
    ) {
        let (limbs, mut held) = (&self.limbs[..WIDTH], *window);
        for (digit, &next) in digits.iter_mut().zip(pending).rev() {
            let third = if WIDTH > 2 { held[WIDTH - 3] } else { next };
            *digit = self
                .reciprocal
                .estimate(!leading_bits([third, held[WIDTH - 2], held[WIDTH - 1]], self.shift));
            let mut sum = moved_up(held, next);
            let lowest = row.step::<WIDTH>(&mut sum, limbs, *digit, 0);
            let is_negative = sum[WIDTH - 1].overflowing_add(held[WIDTH - 1]).1;
            held = moved_up(sum, lowest);
            if is_negative {
                std::hint::cold_path();
                *window = held;
                sub_assign(&mut window[..WIDTH], limbs);
                (held, *digit) = (*window, *digit - 1);
            }
        }
        *window = held;
    }
}

#[inline(always)]
fn moved_up([a, b, c, d, e, f, g, _]: Window, lowest: u64) -> Window {
    [lowest, a, b, c, d, e, f, g]
}
