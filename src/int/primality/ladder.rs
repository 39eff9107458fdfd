//! The chains of modular products that tests of primality are made of, and the checks that guard them.

use crate::error::Result;
use crate::int::gcd::jacobi_limbs;
use crate::int::natural::{self, Natural};
use crate::int::residues::{ResidueClass, Residues};
use crate::limbs;
use crate::runtime::progress::{self, Work};

/// A step squares about this many limbs between two reports of progress.
const REPORTED_LIMBS: u64 = 1 << 12;

#[derive(Clone)]
enum Rule {
    /// x → x² − 2 from 4, mod N = 2^p − 1.
    LucasLehmer,
    /// The powers of a base, which may be a word. A strong test passes in more ways than by a last value of −1.
    Power { base: ResidueClass, word: Option<u64>, is_strong: bool, minus_one: ResidueClass },
    /// V(k) and V(k + 1), where V(0) = 2, V(1) = P and V(k + 1) = P·V(k) − V(k − 1).
    Lucas { parameter: ResidueClass, two: ResidueClass },
}

/// A walk down the bits of an index, which starts with the top bit done.
#[derive(Clone)]
pub(super) struct Ladder {
    rule: Rule,
    index: Natural,
    /// The zeros at the end of the index, during which a strong test may pass.
    zeros: u64,
    pub(super) steps: u64,
    pub(super) left: u64,
    pub(super) values: Vec<ResidueClass>,
    /// Whether the values so far are those of a prime.
    pub(super) has_passed: bool,
}

impl Ladder {
    fn new(rule: Rule, index: Natural, values: Vec<ResidueClass>) -> Result<Self> {
        let steps = limbs::bit_len(&index) - 1;
        let zeros = natural::twos(&index);
        let mut ladder = Self { rule, index, zeros, steps, left: steps, values, has_passed: false };
        ladder.watch()?;
        Ok(ladder)
    }

    /// The p − 2 steps for 2^p − 1.
    pub(super) fn lucas_lehmer(residues: &Residues) -> Result<Self> {
        let index = natural::shifted_left(&[1], limbs::bit_len(residues.limbs()) - 2)?;
        Self::new(Rule::LucasLehmer, index, vec![residues.class_of_word(4)?])
    }

    /// base^((N − 1)/2), for an odd N > 1 and a base that is coprime to it.
    pub(super) fn euler(residues: &Residues, base: &[u64], is_strong: bool) -> Result<Self> {
        let word = (base.len() == 1).then(|| base[0]);
        let base = residues.class_of_limbs(base)?;
        let values = vec![base.try_clone()?];
        let rule = Rule::Power { base, word, is_strong, minus_one: residues.class_of_word(-1)? };
        Self::new(rule, natural::shifted_right(residues.limbs(), 1)?, values)
    }

    /// V(index), for a positive index. With (N + 1)/2 it is the extra strong test of Grantham (2001).
    pub(super) fn lucas(parameter: ResidueClass, index: Natural) -> Result<Self> {
        let two = parameter.residues().class_of_word(2)?;
        let mut second = parameter.try_clone()?;
        second.square()?;
        second.subtract(&two)?;
        let values = vec![parameter.try_clone()?, second];
        Self::new(Rule::Lucas { parameter, two }, index, values)
    }

    /// Takes so many steps, unchecked.
    pub(super) fn advance(&mut self, count: u64) -> Result<()> {
        let stride = REPORTED_LIMBS.div_ceil(self.values[0].residues().limbs().len() as u64);
        let end = self.left - count;
        while self.left > end {
            let run = stride.min(self.left - end);
            (0..run).try_for_each(|_| self.step())?;
            progress::advance(Work::Power, run);
        }
        Ok(())
    }

    fn step(&mut self) -> Result<()> {
        self.left -= 1;
        let is_set = natural::bit(&self.index, self.left);
        match (&self.rule, &mut *self.values) {
            (Rule::Lucas { parameter, two }, [lower, upper]) => {
                let (squared, multiplied) = if is_set { (upper, lower) } else { (lower, upper) };
                multiplied.multiply(squared)?;
                multiplied.subtract(parameter)?;
                squared.square()?;
                squared.subtract(two)?;
            }
            (rule, values) => {
                values[0].square()?;
                match rule {
                    Rule::Power { word: Some(word), .. } if is_set => values[0].multiply_word(*word)?,
                    Rule::Power { base, .. } if is_set => values[0].multiply(base)?,
                    Rule::LucasLehmer => values[0].add_word(-2)?,
                    _ => {}
                }
            }
        }
        #[cfg(test)]
        super::tests::disturb(self.left, &mut self.values[0]);
        if self.left <= self.zeros && !self.has_passed { self.watch() } else { Ok(()) }
    }

    /// Notes whether the current values pass the test.
    fn watch(&mut self) -> Result<()> {
        let value = &self.values[0];
        let is_word = |word| value.equals(&value.residues().class_of_word(word)?);
        let is_odd_part = self.left == self.zeros;
        self.has_passed = match &self.rule {
            _ if self.left > self.zeros => false,
            Rule::LucasLehmer => self.left == 0 && value.is_zero()?,
            Rule::Power { is_strong: false, minus_one, .. } => self.left == 0 && value.equals(minus_one)?,
            Rule::Power { minus_one, .. } => value.equals(minus_one)? || is_odd_part && is_word(1)?,
            Rule::Lucas { parameter, .. } => {
                // U(k) is zero just if 2·V(k + 1) = P·V(k).
                let sign = if !is_odd_part { 0 } else { i8::from(is_word(2)?) - i8::from(is_word(-2)?) };
                let mut next = self.values[1].try_clone()?;
                if sign < 0 {
                    next.negate()?;
                }
                sign != 0 && next.equals(parameter)? || self.left > 0 && value.is_zero()?
            }
        };
        Ok(())
    }

    /// Takes from 1 to `most` steps, and returns whether they pass their check.
    pub(super) fn advance_checked(&mut self, most: u64) -> Result<bool> {
        match &self.rule {
            Rule::Power { base, word, .. } => {
                let base = base.try_clone()?;
                self.advance_in_blocks(most, &base, *word)
            }
            Rule::LucasLehmer => {
                // x² − 4 = (x − 2)·(x + 2), and x + 2 is a square after the first step, which leaves x − 2 = 12.
                // As (12/N) = −1, no x − 2 has the symbol 1. Half of all faults give it that.
                self.advance(most)?;
                let mut below = self.values[0].try_clone()?;
                below.add_word(-2)?;
                Ok(jacobi_limbs(&below.limbs()?, below.residues().limbs())? != 1)
            }
            Rule::Lucas { parameter, .. } => {
                // V(k)² + V(k + 1)² + P² − P·V(k)·V(k + 1) = 4, and a step multiplies any excess by a square.
                let parameter = parameter.try_clone()?;
                self.advance(most)?;
                let mut excess = parameter.try_clone()?;
                self.values.iter().try_for_each(|value| excess.multiply(value))?;
                excess.add_word(4)?;
                for term in self.values.iter().chain([&parameter]) {
                    excess.subtract(&term.power(&[2], None)?)?;
                }
                excess.is_zero()
            }
        }
    }

    /// The check of Gerbicz and Li. A block of b steps, whose bits are e, takes u to u^(2^b)·base^e. So the
    /// product of the values after each block follows, by one more such block, from that of the values before.
    fn advance_in_blocks(&mut self, most: u64, base: &ResidueClass, word: Option<u64>) -> Result<bool> {
        let block = most.isqrt();
        let first = self.values[0].try_clone()?;
        let mut product = first.residues().class_of_word(1)?;
        let mut exponent = Vec::new();
        let mut bits = vec![0; block.div_ceil(64) as usize];
        for _ in 0..most / block {
            product.multiply(&self.values[0])?;
            self.advance(block)?;
            limbs::read_bits(&mut bits, &self.index, self.left, block);
            natural::add(&mut exponent, &bits);
        }
        let mut expected = product.try_clone()?;
        (0..block).try_for_each(|_| expected.square())?;
        expected.multiply(&base.power(&exponent, word)?)?;
        expected.multiply(&first)?;
        product.multiply(&self.values[0])?;
        // No power of the base is zero, and a fault that left zero would pass.
        Ok(product.equals(&expected)? && !product.is_zero()?)
    }
}
