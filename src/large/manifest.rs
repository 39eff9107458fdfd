//! The record of which product a scratch directory holds, and how far it has come.

use super::plan::Plan;
use super::product::Check;
use crate::modular::Modulus;

/// Any change to this file, to the blocks or to the plans needs a new version.
pub(super) const HEADER: &str = "cyclotome scratch 1\n";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Manifest {
    pub(super) plan: Plan,
    /// 1 for a square, and else 2.
    pub(super) factors: usize,
    pub(super) check: Check,
    pub(super) steps_done: usize,
}

/// Changes with any one word that changes by less than this prime.
fn checksum(words: &[u64]) -> u64 {
    Modulus::new(u64::MAX - 58).reduce_limbs(words)
}

impl Manifest {
    /// The header, then a line of decimal numbers that ends in their checksum.
    pub(super) fn text(&self) -> String {
        let Self { plan, factors, check: Check { primes, residues: [a, b] }, steps_done } = *self;
        let counts = [plan.ring, plan.height, plan.columns, factors, steps_done].map(|count| count as u64);
        let words = [&plan.lens[..], &counts, &primes, &a, &b].concat();
        let line = words.iter().map(|word| format!("{word} ")).collect::<String>();
        format!("{HEADER}{line}{}\n", checksum(&words))
    }

    /// From what follows the header; `None` if that is damaged.
    pub(super) fn parse(line: &[u8]) -> Option<Self> {
        let words = str::from_utf8(line).ok()?.split_whitespace().map(|word| word.parse().ok());
        let words: [u64; 14] = words.collect::<Option<Vec<_>>>()?.try_into().ok()?;
        let [a_len, b_len, ring, height, columns, factors, steps_done, p, q, a_p, a_q, b_p, b_q, sum] = words;
        if sum != checksum(&words[..13]) || a_len.max(b_len) > 1 << 60 || p.min(q) == 0 {
            return None;
        }
        let is_it =
            |plan: &Plan| [plan.ring, plan.height, plan.columns].map(|n| n as u64) == [ring, height, columns];
        Some(Self {
            plan: Plan::all([a_len, b_len], 1).find(is_it)?,
            factors: factors as usize,
            check: Check { primes: [p, q], residues: [[a_p, a_q], [b_p, b_q]] },
            steps_done: steps_done as usize,
        })
    }
}
