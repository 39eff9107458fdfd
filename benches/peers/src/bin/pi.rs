//! The example `pi` against the same program on GMP.

use std::ops::Range;

use cyclotome_peers::{Table, sizes, start};
use rug::Integer;

#[expect(dead_code, reason = "its `main`")]
#[path = "../../../../examples/pi.rs"]
mod example;

fn split(terms: Range<u64>, needs_p: bool) -> [Integer; 3] {
    if terms.end - terms.start == 1 {
        let k = terms.start;
        let p = -(Integer::from((6 * k - 5) * (2 * k - 1)) * (6 * k - 1));
        let q = Integer::from(k * k) * k * (640_320u64.pow(3) / 24);
        let sum = Integer::from(&p * (13_591_409 + 545_140_134 * k));
        return [p, q, sum];
    }
    let middle = terms.start.midpoint(terms.end);
    let [p, q, sum] = split(terms.start..middle, true);
    let [right_p, right_q, right_sum] = split(middle..terms.end, needs_p);
    let sum = sum * &right_q + right_sum * &p;
    [if needs_p { p * right_p } else { Integer::new() }, q * right_q, sum]
}

fn on_gmp(decimals: u32) -> String {
    let digits = u64::from(decimals) + 20;
    let [_, q, sum] = split(1..digits / 14 + 2, false);
    let excess = q.significant_bits().saturating_sub((digits * 3322 / 1000 + 64) as u32);
    let (q, sum) = (q >> excess, sum >> excess);
    let root = (Integer::from(Integer::u_pow_u(100, digits as u32)) * 10_005u32).sqrt();
    let numerator = root * 426_880u32 * &q;
    let mut text = (numerator / (q * 13_591_409u32 + sum)).to_string_radix(10);
    text.truncate(decimals as usize + 1);
    text
}

fn main() {
    start();
    let mut table = Table::new("Digits of π", "digits");
    for decimals in sizes(&[10_000, 100_000, 1_000_000, 10_000_000]) {
        let (mut ours, mut gmp) = (String::new(), String::new());
        table.row(
            decimals,
            &mut [
                ("Cyclotome", &mut || ours = example::pi(decimals as u64).unwrap()),
                ("GMP", &mut || gmp = on_gmp(decimals as u32)),
            ],
        );
        assert!(ours == gmp, "the digits differ");
    }
    table.finish();
}
