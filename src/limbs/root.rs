//! The square root by hand: each limb is the residual over twice the root so far. B is 2^64.
//!
//! Only the top three limbs of the residual matter to a digit. So the square is subtracted a column
//! at a time, and its lower half never: n²/4 products in all. The residual is held halved, to fit.

use super::division::Reciprocal;

/// Half the residual, to three limbs.
#[derive(Clone, Copy)]
struct Residual {
    top: u128,
    low: u64,
}

impl Residual {
    /// Returns whether the result is negative.
    #[inline(always)]
    fn subtract(&mut self, top: u128, low: u64) -> bool {
        let (borrow, is_negative);
        (self.low, borrow) = self.low.overflowing_sub(low);
        (self.top, is_negative) = self.top.borrowing_sub(top, borrow);
        is_negative
    }
}

#[inline(always)]
fn wide(high: u64, low: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

/// Writes ⌊√a⌋ to within 1, in n ≥ 2 limbs, for `a` of 2n limbs that is at least B^(2n)/4.
///
/// Returns false instead if the columns that a digit did not see make it too large. That takes a long run
/// of ones in the root.
#[must_use]
pub(crate) fn longhand_root(root: &mut [u64], a: &[u64]) -> bool {
    let n = root.len();
    // A limb of a/2, counted from the top.
    let halved =
        |index: usize| a[2 * n - index] << 63 | (2 * n).checked_sub(index + 1).map_or(0, |i| a[i] >> 1);

    let first = wide(a[2 * n - 1], a[2 * n - 2]).isqrt();
    let half = (wide(a[2 * n - 1], a[2 * n - 2]) - first * first) << 63 | u128::from(a[2 * n - 3] >> 1);
    // This leaves out the digit's own square, which makes it at most one too large.
    let Ok(second) = u64::try_from(half / first) else { return false };
    let mut leading = wide(first as u64, second);
    let mut residual =
        Residual { top: wide((half - first * u128::from(second)) as u64, halved(3)), low: halved(4) };
    if residual.subtract(u128::from(second).pow(2) >> 1, second << 63) {
        // (s + 1)² − s² = 2s + 1.
        residual.subtract(leading.wrapping_neg(), 1 << 63);
        leading -= 1;
    }
    (root[n - 1], root[n - 2]) = ((leading >> 64) as u64, leading as u64);
    if n == 2 || residual.top >= leading {
        return n == 2;
    }

    // The residual stays under B·leading, since no estimate is too small.
    let (reciprocal, mut odd_square) = (Reciprocal::new(leading), 0);
    for place in (0..n - 2).rev() {
        let digit = reciprocal.estimate(residual.top);
        root[place] = digit;
        let (low, carry) = digit.carrying_mul(leading as u64, 0);
        if residual.subtract(u128::from(digit) * (leading >> 64) + u128::from(carry), low) {
            return false;
        } else if place == 0 {
            break;
        }
        residual = Residual { top: wide(residual.top as u64, residual.low), low: halved(n - place + 2) };

        // The next column pairs the limbs below the leading two, from the middle out.
        let column = &root[place..n - 2];
        let pairs = column.len() / 2;
        let middle = if column.len() % 2 == 1 { column[pairs] } else { 0 };
        let (mut sum, mut overflows) = ((u128::from(middle).pow(2) >> 1) + u128::from(odd_square), 0);
        odd_square = middle << 63;
        let (lower, upper) = (&column[..pairs], &column[column.len() - pairs..][..pairs]);
        for index in 0..pairs {
            let carry;
            (sum, carry) =
                sum.overflowing_add(u128::from(lower[pairs - 1 - index]) * u128::from(upper[index]));
            overflows += u64::from(carry);
        }
        if residual.subtract(wide(overflows, (sum >> 64) as u64), sum as u64) {
            return false;
        }
    }
    true
}
