//! The digits of π by the Chudnovskys' series and binary splitting: `cargo run --release --example pi 1000000`.
//!
//! 426880·√10005 / π = Σ (13591409 + 545140134·k) · Π_{j ≤ k} p_j / q_j, where p_j = −(6j − 5)(2j − 1)(6j − 1)
//! and q_j = j³·640320³/24. Each term adds 14 digits.

use std::ops::Range;

use cyclotome::{BigInt, Result, int};

/// Digits past those asked for. The sum, the root and the quotient each spoil less than one.
const GUARD_DIGITS: u64 = 20;

/// For a range of terms: the products of the p_j and of the q_j, and the sum times the latter.
struct Split {
    p: BigInt,
    q: BigInt,
    sum: BigInt,
}

/// The last terms need no `p`, and it would be the longest of all.
fn split(terms: Range<u64>, needs_p: bool) -> Split {
    if terms.end - terms.start == 1 {
        let k = i128::from(terms.start);
        let p = BigInt::from(-(6 * k - 5) * (2 * k - 1) * (6 * k - 1));
        let q = BigInt::from(k * k * k) * (640_320u64.pow(3) / 24);
        return Split { sum: &p * (13_591_409 + 545_140_134 * k), p, q };
    }
    let middle = terms.start.midpoint(terms.end);
    let (left, right) = (split(terms.start..middle, true), split(middle..terms.end, needs_p));
    Split {
        sum: int::mul(&left.sum, &right.q) + int::mul(&left.p, &right.sum),
        p: if needs_p { int::mul(&left.p, &right.p) } else { BigInt::ZERO },
        q: int::mul(&left.q, &right.q),
    }
}

/// π cut off after this many decimals, without its point.
pub(crate) fn pi(decimals: u64) -> Result<String> {
    let digits = decimals + GUARD_DIGITS;
    let Split { q, sum, .. } = split(1..digits / 14 + 2, false);
    // Both are far longer than their quotient needs.
    let excess = q.bits().saturating_sub(digits * 3322 / 1000 + 64);
    let (q, sum) = (q >> excess, sum >> excess);
    let root = int::sqrt(&(int::pow(&BigInt::from(100), digits)? * 10_005u32))?;
    let (scaled, _) = int::div_rem(&int::mul(&(root * 426_880u32), &q), &(q * 13_591_409u32 + sum))?;
    let mut text = int::to_string(&scaled, 10)?;
    text.truncate(decimals as usize + 1);
    Ok(text)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let decimals: u32 = std::env::args().nth(1).map_or(Ok(1000), |text| text.parse())?;
    println!("3.{}", &pi(decimals.into())?[1..]);
    Ok(())
}

#[test]
fn agrees_with_the_published_digits() {
    let digits = pi(100_000).unwrap();
    assert!(digits.starts_with("314159265358979323846264338327950288419716939937510"));
    // The six nines from decimal 762, and the last ten of 1,000, 10,000 and 100,000 decimals.
    assert_eq!(&digits[761..769], "49999998");
    assert_eq!(
        [&digits[991..1001], &digits[9991..10_001], &digits[99_991..]],
        ["2164201989", "5256375678", "5493624646"]
    );
    (0..60)
        .chain([761, 767])
        .for_each(|decimals| assert_eq!(pi(decimals).unwrap(), digits[..=decimals as usize]));
}
