//! Euclid's algorithm in O(M(n) log n): the half-gcd in the form of Möller (2008).
//!
//! Every step subtracts a multiple of one number from the other and keeps both at or above a floor. By the
//! argument in `lehmer`, steps found for the top limbs then hold for the whole numbers and are never undone.

use super::lehmer::WordMatrix;
use super::matrix::{Form, Pair, products};
use super::symbol::Symbol;
use crate::error::Result;
use crate::int::divide::divide;
use crate::int::natural::{self, Natural, crossovers, high, low};
use crate::int::tuning::HALF_GCD_LIMBS;
use crate::limbs;

/// Two positive numbers on their way to their gcd.
pub(super) struct Reduction {
    pub(super) pair: [Natural; 2],
    /// The rows that are wanted of the matrix M with (original pair) = M·pair: none, one or both.
    pub(super) rows: Vec<[Natural; 2]>,
    /// The sign of Jacobi's symbol, if it is wanted.
    pub(super) symbol: Option<Symbol>,
}

impl Reduction {
    pub(super) fn new(a: Natural, b: &[u64]) -> Result<Self> {
        Ok(Self { pair: [a, natural::copy(b)?], rows: Vec::new(), symbol: None })
    }

    pub(super) fn with_lower_row(a: Natural, b: &[u64]) -> Result<Self> {
        Ok(Self { rows: vec![identity_row(1, b.len() + 1)], ..Self::new(a, b)? })
    }

    fn len(&self) -> usize {
        self.pair[0].len().max(self.pair[1].len())
    }

    fn shorter_len(&self) -> usize {
        self.pair[0].len().min(self.pair[1].len())
    }

    /// Reduces until the longer number has `len` limbs or fewer, or both are the gcd.
    pub(super) fn shorten_to(&mut self, len: usize) -> Result<()> {
        while self.len() > len && (self.word_step(0) || self.division_step(Some(0))?) {
            if self.len() >= crossovers().subquadratic_gcd {
                self.reduce_by_top(self.len() * 3 / 5)?;
            }
        }
        Ok(())
    }

    /// Follows Euclid's algorithm to its first remainder that is at most `bound`, which is below the square root of
    /// the second number. Returns false if that remainder is zero, though the first number was not.
    pub(super) fn reduce_past(&mut self, bound: &[u64]) -> Result<bool> {
        let is_past = |pair: &[Natural; 2]| pair.iter().any(|number| limbs::compare(number, bound).is_le());
        if is_past(&self.pair) {
            return Ok(true);
        } else if self.shorter_len() > self.len() / 2 + 1 {
            self.halve()?;
        }
        while !is_past(&self.pair) {
            while self.word_step(limbs::bit_len(bound)) {}
            self.division_step(None)?;
        }
        Ok(self.shorter_len() > 0)
    }

    /// Reduces n limbs to about n/2, but keeps both numbers at or above B^(n/2 + 1).
    fn halve(&mut self) -> Result<()> {
        let n = self.len();
        let floor = n / 2 + 1;
        if n >= HALF_GCD_LIMBS {
            self.reduce_by_top(n / 2)?;
            while self.len() > 3 * n / 4 + 2 {
                if !self.step(floor)? {
                    return Ok(());
                }
            }
            if self.len() > floor + 2 {
                self.reduce_by_top(2 * floor + 1 - self.len())?;
            }
        }
        while self.step(floor)? {}
        Ok(())
    }

    /// Halves the numbers above limb `place`, and carries the same steps out on the whole.
    fn reduce_by_top(&mut self, place: usize) -> Result<()> {
        let top_len = self.len() - place;
        if self.shorter_len() <= place + top_len / 2 + 1 {
            return Ok(());
        }
        let [a, b] = &self.pair;
        let mut top = Self {
            pair: [natural::copy(high(a, place))?, natural::copy(high(b, place))?],
            rows: Vec::from_iter([0, 1].map(|index| identity_row(index, top_len / 2 + 2))),
            symbol: self.symbol,
        };
        top.halve()?;
        self.symbol = top.symbol;
        if is_identity(&top.rows) {
            return Ok(());
        }
        let [[p, q], [r, s]] = [slices(&top.rows[0]), slices(&top.rows[1])];
        // M⁻¹·(a, b) = (a·s − b·q, −(a·r − b·p)).
        let [first, second] =
            products(&[[low(a, place), low(b, place)]], [[s, q], [r, p]], Form::Difference)?.remove(0);
        for ((whole, upper), lower) in self.pair.iter_mut().zip(&top.pair).zip([first, second.negated()]) {
            whole[..place].fill(0);
            whole.truncate(place);
            whole.extend_from_slice(upper);
            natural::add_signed(whole, lower.negative, &lower.magnitude);
        }
        if is_identity(&self.rows) {
            self.rows = top.rows;
        } else if !self.rows.is_empty() {
            let rows: Vec<Pair> = self.rows.iter().map(slices).collect();
            let rows = products(&rows, [[p, r], [q, s]], Form::Sum)?;
            self.rows = rows.into_iter().map(|row| row.map(|entry| entry.magnitude)).collect();
        }
        Ok(())
    }

    /// One step that stays at or above B^floor, if one is worth taking.
    fn step(&mut self, floor: usize) -> Result<bool> {
        Ok(self.word_step(64 * floor as u64) || self.len() > floor + 1 && self.division_step(Some(floor))?)
    }

    /// The steps that two limbs of each number show, and that leave both at 2^floor or more.
    fn word_step(&mut self, floor: u64) -> bool {
        let Self { pair, symbol, .. } = self;
        let matrix = match symbol {
            Some(symbol) => word_matrix(pair, floor, |index, quotient| symbol.step(index, quotient)),
            None => word_matrix(pair, floor, |_, _| ()),
        };
        let Some(matrix) = matrix else { return false };
        matrix.reduce(&mut self.pair);
        self.rows.iter_mut().for_each(|row| matrix.extend(row));
        true
    }

    /// Takes the smaller number from the larger as often as leaves B^floor or more, or with no floor 0 or more.
    /// Returns false if that is never.
    fn division_step(&mut self, floor: Option<usize>) -> Result<bool> {
        let [a, b] = &mut self.pair;
        let (larger, smaller, index) = if limbs::compare(a, b).is_ge() { (a, b, 0) } else { (b, a, 1) };
        let mut quotient = divide(larger, smaller)?;
        if floor.is_some_and(|floor| larger.len() <= floor) {
            natural::add(larger, smaller);
            natural::sub(&mut quotient, &[1]);
        }
        if let Some(symbol) = &mut self.symbol {
            symbol.step(index, quotient.first().copied().unwrap_or(0));
        }
        for row in &mut self.rows {
            let multiple = natural::mul(&row[index], &quotient)?;
            natural::add(&mut row[1 - index], &multiple);
        }
        Ok(!quotient.is_empty())
    }
}

#[inline]
fn word_matrix([a, b]: &[Natural; 2], floor: u64, mut follow: impl FnMut(usize, u64)) -> Option<WordMatrix> {
    let bits = limbs::bit_len(a).max(limbs::bit_len(b));
    // Lehmer's step leaves more than 2^(64 + shift).
    let shift = bits.saturating_sub(128).max(floor.saturating_sub(64));
    let tops = |shift| [natural::wide_at(a, shift), natural::wide_at(b, shift)];
    match WordMatrix::reducing(tops(shift), &mut follow) {
        Some((matrix, _)) => Some(matrix),
        None if bits <= 128
            && tops(0).iter().all(|number| number.unbounded_shr(floor.min(128) as u32) > 0) =>
        {
            WordMatrix::finishing(tops(0), 1 << floor, follow)
        }
        None => None,
    }
}

/// With room for short entries to grow in place.
fn identity_row(index: usize, entry_len: usize) -> [Natural; 2] {
    let mut row = [(); 2].map(|()| Vec::with_capacity(entry_len.min(HALF_GCD_LIMBS)));
    row[index].push(1);
    row
}

fn is_identity(rows: &[[Natural; 2]]) -> bool {
    matches!(rows, [[_, q], [r, _]] if q.is_empty() && r.is_empty())
}

fn slices([x, y]: &[Natural; 2]) -> Pair<'_> {
    [x, y]
}
