//! The square root by hand: a limb at a time, like long division by twice the root so far. B is 2^64.

use super::division::Reciprocal;
use super::linear::{add_assign, add_word};

/// The most limbs in such a root.
pub(crate) const LONGHAND_ROOT_LIMBS: usize = 12;

/// Writes the n limbs of the root of the 2n in `rest`, which are at least B^(2n)/4, and leaves the remainder there.
pub(crate) fn longhand_root(root: &mut [u64], rest: &mut [u64]) {
    let n = root.len();
    let wide = |limbs: &[u64]| u128::from(limbs[1]) << 64 | u128::from(limbs[0]);
    let first = wide(&rest[2 * n - 2..]).isqrt();
    let remainder = wide(&rest[2 * n - 2..]) - first * first;
    (root[n - 1], rest[2 * n - 2], rest[2 * n - 1]) =
        (first as u64, remainder as u64, (remainder >> 64) as u64);
    // Twice the root, without its top bit.
    let doubled = &mut [0; LONGHAND_ROOT_LIMBS][..n];
    doubled[n - 1] = root[n - 1] << 1;

    let mut reciprocal = None;
    for place in (0..n - 1).rev() {
        // The remainder is at most twice the root. Below it come two more limbs.
        let window = &mut rest[2 * place..place + n + 2];
        let &[.., third, second, top] = &*window else { unreachable!("the window has four limbs or more") };
        let half = u128::from(top) << 127 | wide(&[third, second]) >> 1;
        // Leaving out the digit's own square makes it at most one too large.
        let mut digit = if place + 2 == n {
            (half / first).min(u64::MAX.into()) as u64
        } else {
            reciprocal.get_or_insert_with(|| Reciprocal::new(wide(&root[n - 2..]))).estimate(half)
        };

        let doubled = &mut doubled[place..];
        doubled[0] = digit;
        let mut borrow = 0;
        for (limb, &factor) in window.iter_mut().zip(&*doubled) {
            let (low, high) = factor.carrying_mul(digit, borrow);
            let is_borrowed;
            (*limb, is_borrowed) = limb.overflowing_sub(low);
            borrow = high + u64::from(is_borrowed);
        }
        let (upper, is_negative) =
            wide(&[second, top]).overflowing_sub(u128::from(borrow) + u128::from(digit));
        window[n - place..].copy_from_slice(&[upper as u64, (upper >> 64) as u64]);

        digit -= u64::from(is_negative);
        (root[place], doubled[0], doubled[1]) = (digit, digit << 1, doubled[1] | digit >> 63);
        if is_negative {
            // (s + 1)² − s² = 2s + 1.
            add_assign(window, doubled);
            add_word(&mut window[n - place..], 1);
            add_word(window, 1);
        }
    }
}
