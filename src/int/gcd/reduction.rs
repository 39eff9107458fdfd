//! Euclid's algorithm in O(M(n) log n): the half-gcd in the form of Möller (2008).
//!
//! Every step subtracts a multiple of one number from the other and keeps both at or above a floor. By the
//! argument in `lehmer`, steps found for the top limbs then hold for the whole numbers and are never undone.

use super::lehmer::WordMatrix;
use super::matrix::{Form, Pair, products};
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
}

impl Reduction {
    fn len(&self) -> usize {
        self.pair[0].len().max(self.pair[1].len())
    }

    fn shorter_len(&self) -> usize {
        self.pair[0].len().min(self.pair[1].len())
    }

    /// Reduces until the longer number has `len` limbs or fewer, or both are the gcd.
    pub(super) fn shorten_to(&mut self, len: usize) -> Result<()> {
        while self.len() > len && (self.word_step(0) || self.division_step(0)?) {
            if self.len() >= crossovers().subquadratic_gcd {
                self.reduce_by_top(self.len() * 3 / 5)?;
            }
        }
        Ok(())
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
            rows: identity(top_len / 2 + 2),
        };
        top.halve()?;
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
        Ok(self.word_step(floor) || self.len() > floor + 1 && self.division_step(floor)?)
    }

    fn word_step(&mut self, floor: usize) -> bool {
        let [a, b] = &self.pair;
        // The step leaves more than 2^(64 + shift).
        let shift = limbs::bit_len(a).max(limbs::bit_len(b)).saturating_sub(128);
        let shift = shift.max(64 * floor.saturating_sub(1) as u64);
        let Some((matrix, _)) =
            WordMatrix::reducing([natural::wide_at(a, shift), natural::wide_at(b, shift)])
        else {
            return false;
        };
        matrix.reduce(&mut self.pair);
        self.rows.iter_mut().for_each(|row| matrix.extend(row));
        true
    }

    /// Takes the smaller number from the larger as often as leaves B^floor or more; false if that is never.
    fn division_step(&mut self, floor: usize) -> Result<bool> {
        let [a, b] = &mut self.pair;
        let (larger, smaller, index) = if limbs::compare(a, b).is_ge() { (a, b, 0) } else { (b, a, 1) };
        let mut quotient = divide(larger, smaller)?;
        if larger.len() <= floor {
            natural::add(larger, smaller);
            natural::sub(&mut quotient, &[1]);
        }
        for row in &mut self.rows {
            let multiple = natural::mul(&row[index], &quotient)?;
            natural::add(&mut row[1 - index], &multiple);
        }
        Ok(!quotient.is_empty())
    }
}

/// With room for short entries to grow in place.
fn identity(entry_len: usize) -> Vec<[Natural; 2]> {
    let entry = |value: &[u64]| {
        let mut entry = Vec::with_capacity(entry_len.min(HALF_GCD_LIMBS));
        entry.extend_from_slice(value);
        entry
    };
    vec![[entry(&[1]), entry(&[])], [entry(&[]), entry(&[1])]]
}

fn is_identity(rows: &[[Natural; 2]]) -> bool {
    matches!(rows, [[_, q], [r, _]] if q.is_empty() && r.is_empty())
}

fn slices([x, y]: &[Natural; 2]) -> Pair<'_> {
    [x, y]
}
