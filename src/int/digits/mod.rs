//! Conversion to and from digits.
//!
//! Both directions halve the digits down to short leaves, so every node of a level uses one power of the
//! base, whose transforms are made once.

mod count;
mod parse;
mod print;

use std::sync::OnceLock;

pub use count::digit_count;
pub use parse::parse;
pub use print::to_string;

use super::divide::WordDivisor;
use super::natural::{self, Natural};
use super::power::power;
use super::tuning::KEPT_SPLIT_WORDS;
use crate::error::{Result, invalid};
use crate::runtime::progress::{self, Task, Work};

/// A base, and the largest power of it in a word.
#[derive(Clone, Copy)]
struct Base {
    value: u64,
    word_digits: usize,
    word_power: u64,
    word_divisor: WordDivisor,
}

const DECIMAL: Base = Base::of(10);
/// Up to this length, finding the powers would be much of the work.
const KEPT_DIGITS: usize = KEPT_SPLIT_WORDS * DECIMAL.word_digits;

impl Base {
    fn new(base: u32) -> Result<Self> {
        match base {
            10 => Ok(DECIMAL),
            2..=36 => Ok(Self::of(base.into())),
            _ => invalid("the base", base, "it must be from 2 to 36"),
        }
    }

    const fn of(base: u64) -> Self {
        let word_digits = u64::MAX.ilog(base);
        let word_power = base.pow(word_digits);
        Self {
            value: base,
            word_digits: word_digits as usize,
            word_power,
            word_divisor: WordDivisor::new(word_power),
        }
    }

    /// The bits in a digit, if they are whole.
    fn digit_bits(self) -> Option<u32> {
        self.value.is_power_of_two().then(|| self.value.ilog2())
    }

    fn log2(self) -> f64 {
        if self.value == 10 { std::f64::consts::LOG2_10 } else { (self.value as f64).log2() }
    }

    fn levels(self, digits: usize, leaf_words: usize) -> u32 {
        digits.div_ceil(leaf_words * self.word_digits).next_power_of_two().ilog2()
    }

    /// Whether this many digits take the splits that are kept for [`KEPT_DIGITS`].
    fn has_kept_splits(self, digits: usize) -> bool {
        self.value == 10 && digits <= KEPT_DIGITS
    }

    /// The task of converting `digits` digits, whose nodes each call [`node_done`].
    fn task(self, digits: usize, leaf_words: usize) -> Task {
        let levels = REPORTED_LEVEL as u64..self.levels(digits, leaf_words).into();
        Task::begin(!levels.is_empty(), Work::Digits, || digits as u64 * levels.sum::<u64>())
    }

    /// The powers that split `digits` digits into leaves of at most `leaf_words` words, smallest first.
    fn splits(self, digits: usize, leaf_words: usize) -> Result<Vec<Split<Natural>>> {
        let levels = self.levels(digits, leaf_words);
        let mut splits: Vec<Split<Natural>> = Vec::new();
        for level in 0..levels {
            let digits = digits.div_ceil(1 << levels) << level;
            let (mut power, zero_limbs) = match splits.last() {
                None => (power(&[self.value], digits as u64)?, 0),
                Some(half) => (natural::mul(&half.power, &half.power)?, 2 * half.zero_limbs),
            };
            let more_zeros = power.iter().take_while(|&&limb| limb == 0).count();
            power.drain(..more_zeros);
            splits.push(Split { digits, zero_limbs: zero_limbs + more_zeros, power });
        }
        Ok(splits)
    }
}

/// The splits in `cell`. They are found outside its lock, since the work may fail or be cancelled.
fn kept<P>(cell: &OnceLock<Vec<P>>, find: impl FnOnce() -> Result<Vec<P>>) -> Result<&[P]> {
    match cell.get() {
        Some(splits) => Ok(splits),
        None => find().map(|splits| &cell.get_or_init(|| splits)[..]),
    }
}

/// Nodes lower in the tree are too brief to report.
const REPORTED_LEVEL: usize = 7;

/// The cost of a digit grows about as the level does.
fn node_done(digits: usize, level: usize) {
    if level >= REPORTED_LEVEL {
        progress::advance(Work::Digits, digits as u64 * level as u64);
    }
}

/// base^digits = power·B^zero_limbs. In decimal, dropping the zeros shortens the power by 30%.
struct Split<P> {
    digits: usize,
    zero_limbs: usize,
    power: P,
}

impl Split<Natural> {
    /// Readies the power for its work, given the limbs in the whole of it.
    fn prepare<P>(self, prepare: impl FnOnce(Natural, usize) -> Result<P>) -> Result<Split<P>> {
        let whole_len = self.power.len() + self.zero_limbs;
        Ok(Split { digits: self.digits, zero_limbs: self.zero_limbs, power: prepare(self.power, whole_len)? })
    }
}

/// The largest split that cuts `digits` digits in two, and the smaller ones.
fn next_split<P>(splits: &[Split<P>], digits: usize) -> Option<(&Split<P>, &[Split<P>])> {
    splits[..splits.partition_point(|split| split.digits < digits)].split_last()
}
