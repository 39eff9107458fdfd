//! Lehmer's step: about 62 bits of Euclid's algorithm, found from the top 128 bits alone.
//!
//! Throughout, a matrix M with determinant 1 and no negative entry takes the reduced pair back to the
//! original: (a, b) = M·(α, β). So if a, b < 2^n and α, β ≥ 2^s, every entry is under 2^(n − s), and when
//! 2s > n, M also reduces any pair with these top bits, a·2^p + a′ and b·2^p + b′, to values over 2^(s + p − 1).

use crate::int::natural::{self, Natural};

/// Entries are under 2^63.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct WordMatrix([[u64; 2]; 2]);

impl WordMatrix {
    const IDENTITY: Self = Self([[1, 0], [0, 1]]);

    /// The steps that keep both numbers at 2^65 or more, if there are any, and the pair that they leave.
    /// `follow` is shown each step: the index of the number that it reduces, and its quotient.
    #[inline]
    pub(super) fn reducing(pair: [u128; 2], mut follow: impl FnMut(usize, u64)) -> Option<(Self, [u128; 2])> {
        let (first, pair) = Self::half_step(pair, &mut follow);
        if first == Self::IDENTITY {
            return None;
        }
        let (Self([[p, q], [r, s]]), pair) = Self::half_step(pair, &mut follow);
        Some((Self(first.0.map(|[u, v]| [u * p + v * r, u * q + v * s])), pair))
    }

    /// Euclid's algorithm on the top word, while its remainders have 33 bits to vouch for the quotients.
    #[inline]
    fn half_step([a, b]: [u128; 2], follow: &mut impl FnMut(usize, u64)) -> (Self, [u128; 2]) {
        const FLOOR: u64 = 1 << 33;
        let shift = 64u32.saturating_sub((a | b).leading_zeros()).max(33);
        let (mut x, mut y) = ((a >> shift) as u64, (b >> shift) as u64);
        let [[mut p, mut q], [mut r, mut s]] = Self::IDENTITY.0;
        while x.min(y) >= FLOOR {
            let quotient = x / y;
            x %= y;
            if x < FLOOR {
                break;
            }
            follow(0, quotient);
            (q, s) = (q + quotient * p, s + quotient * r);
            let quotient = y / x;
            y %= x;
            if y >= FLOOR {
                follow(1, quotient);
                (p, r) = (p + quotient * q, r + quotient * s);
            }
        }
        let cross = |x: u128, u: u64, y: u128, v: u64| {
            x.wrapping_mul(u.into()).wrapping_sub(y.wrapping_mul(v.into()))
        };
        (Self([[p, q], [r, s]]), [cross(a, s, b, q), cross(b, p, a, r)])
    }

    /// For a whole pair, not just its top: the steps that keep both at `floor` or more, as far as they fit.
    #[inline]
    pub(super) fn finishing(
        mut pair: [u128; 2],
        floor: u128,
        mut follow: impl FnMut(usize, u64),
    ) -> Option<Self> {
        let mut entries = Self::IDENTITY.0;
        let mut step = |index: usize| {
            let excess = pair[index].checked_sub(floor)?;
            let divisor = pair[1 - index];
            let quotient = match (u64::try_from(excess), u64::try_from(divisor)) {
                (Ok(excess), Ok(divisor)) => excess / divisor,
                _ => u64::try_from(excess / divisor).ok()?,
            };
            let column = entries.map(|row| u128::from(row[1 - index]) + wide_product(row[index], quotient));
            if (column[0] | column[1]) >> 63 != 0 {
                return None;
            }
            follow(index, quotient);
            pair[index] -= divisor * u128::from(quotient);
            entries[0][1 - index] = column[0] as u64;
            entries[1][1 - index] = column[1] as u64;
            Some(quotient)
        };
        // Only the first quotient can be zero before the end.
        if step(0).is_some() {
            while step(1).is_some_and(|quotient| quotient > 0) && step(0).is_some_and(|quotient| quotient > 0)
            {
            }
        }
        Some(Self(entries)).filter(|&matrix| matrix != Self::IDENTITY)
    }

    /// pair = M⁻¹·pair.
    pub(super) fn reduce(self, pair: &mut [Natural; 2]) {
        let [[p, q], [r, s]] = self.0;
        let mut carries = [0i64; 2];
        for_each_place(pair, 0, |a, b| {
            // Each product is under 2^127, so their difference and a carry fit.
            let first = wide_product(a, s) as i128 - wide_product(b, q) as i128 + i128::from(carries[0]);
            let second = wide_product(b, p) as i128 - wide_product(a, r) as i128 + i128::from(carries[1]);
            carries = [(first >> 64) as i64, (second >> 64) as i64];
            (first as u64, second as u64)
        });
        debug_assert_eq!(carries, [0, 0]);
    }

    /// row = row·M.
    pub(super) fn extend(self, row: &mut [Natural; 2]) {
        let [[p, q], [r, s]] = self.0;
        let mut carries = [0u64; 2];
        for_each_place(row, 1, |u, v| {
            let first = wide_product(u, p) + u128::from(carries[0]) + wide_product(v, r);
            let second = wide_product(u, q) + u128::from(carries[1]) + wide_product(v, s);
            carries = [(first >> 64) as u64, (second >> 64) as u64];
            (first as u64, second as u64)
        });
        debug_assert_eq!(carries, [0, 0]);
    }
}

#[inline]
fn wide_product(x: u64, y: u64) -> u128 {
    u128::from(x) * u128::from(y)
}

/// Rewrites two numbers side by side, from the lowest limb to `growth` limbs past the longer.
#[inline]
fn for_each_place([x, y]: &mut [Natural; 2], growth: usize, mut step: impl FnMut(u64, u64) -> (u64, u64)) {
    let len = x.len().max(y.len()) + growth;
    x.resize(len, 0);
    y.resize(len, 0);
    for (x, y) in x.iter_mut().zip(y.iter_mut()) {
        (*x, *y) = step(*x, *y);
    }
    natural::trim(x);
    natural::trim(y);
}

/// The gcd of two numbers of up to two limbs.
pub(super) fn wide_gcd(pair: [u128; 2]) -> u128 {
    let is_wide = pair[0].min(pair[1]) >> 64 != 0;
    let [a, b] =
        is_wide.then(|| WordMatrix::reducing(pair, |_, _| ())).flatten().map_or(pair, |(_, reduced)| reduced);
    let (mut a, mut b) = (a.max(b), a.min(b));
    while b >> 64 != 0 {
        (a, b) = (b, a % b);
    }
    if b == 0 { a } else { stein(b as u64, (a % b) as u64).into() }
}

/// The gcd of a and b > 0.
#[inline]
pub(crate) fn word_gcd(a: u64, b: u64) -> u64 {
    stein(b, a % b)
}

/// Stein's algorithm, with no branch that depends on the data but the last. `a` is not zero.
#[inline]
fn stein(mut a: u64, mut b: u64) -> u64 {
    if b == 0 {
        return a;
    }
    let twos = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    b >>= b.trailing_zeros();
    while a != b {
        (a, b) = (a.min(b), a.abs_diff(b) >> a.wrapping_sub(b).trailing_zeros());
    }
    a << twos
}
