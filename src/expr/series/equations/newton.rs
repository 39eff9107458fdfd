//! Further terms of a solution, by Newton's method where the uses of the unknowns allow it and else one by one.
//!
//! With k terms known, the residuals are linear in the next k or so. The series that multiplies a slot is found
//! as a difference, by nudging that slot alone. A slot only scales each term, so the linear equations are
//! triangular, and halving solves them in O(M(n) log n).

use std::ops::Range;

use super::linear;
use super::start::Start;
use super::trial::{Equations, Residuals, undetermined, unsolvable};
use crate::expr::error::Result;
use crate::expr::series::expansion::Expansion;
use crate::expr::series::ring::SeriesRing;
use crate::expr::series::unknowns::Slot;
use crate::expr::series::values::{Stored, Vector};
use crate::expr::series::variable::Order;

/// Runs of this many terms are solved by substitution.
const SHORT_RUN: usize = 24;

pub struct Solver<'s> {
    ring: &'s dyn SeriesRing,
    names: &'s [String],
    shifts: Vec<Order>,
    /// Equally many for each unknown.
    pub terms: Vec<Vector>,
    is_irregular: bool,
}

impl<'s> Solver<'s> {
    pub fn new(start: &Start, names: &'s [String], ring: &'s dyn SeriesRing) -> Result<Self> {
        let residues = |terms| ring.fractions(Stored::list(terms));
        let terms = start.terms.iter().map(residues).collect::<crate::Result<_>>()?;
        Ok(Self { ring, names, shifts: start.shifts.clone(), terms, is_irregular: false })
    }

    /// Iterates equations A = … on the constant terms, which may hold other variables. Returns whether they changed.
    pub fn correct_constants(&mut self, rounds: usize, equations: &Equations) -> Result<bool> {
        for round in 0..rounds {
            let errors = Vec::from_iter(
                equations(&self.terms, None, 1)?.rows.iter().map(|row| row.coefficient(0, self.ring)),
            );
            let wrong = Vec::from_iter(
                (0..errors.len()).filter(|&row| self.shifts[row] == 0 && !self.ring.is_zero(&errors[row])),
            );
            if wrong.is_empty() {
                return Ok(round > 0);
            }
            for row in wrong {
                self.ring.subtract(&mut self.terms[row], &errors[row].clone().into());
            }
        }
        Ok(true)
    }

    /// Finds the first `n` terms at least, and checks them by substitution.
    pub fn extend(&mut self, n: usize, equations: &Equations) -> Result<()> {
        let mut checked = self.terms[0].len();
        let mut has_stalled = false;
        // Squares of new terms, and of their derivatives, stay this far below twice their order.
        let margin = self.shifts.iter().map(|shift| 2 * shift.unsigned_abs() as usize + 2).max().unwrap_or(0);
        loop {
            let known = self.terms[0].len();
            let mut goal = n;
            while goal + margin > 2 * known && goal > margin + 2 {
                goal = (goal + margin).div_ceil(2);
            }
            let goal = if self.is_irregular || has_stalled { known + 1 } else { goal.max(known + 1) };
            let need =
                if known >= n { known } else { goal } as Order + self.shifts.iter().max().unwrap_or(&0);
            let Residuals { rows, uses } = equations(&self.terms, None, need)?;
            self.is_irregular |= uses.is_irregular;
            let orders = rows
                .iter()
                .zip(&self.shifts)
                .filter(|(row, _)| !row.is_zero())
                .map(|(row, shift)| row.order - shift);
            let right = orders.fold(known as Order, Order::min).max(0) as usize;
            if right < known {
                if right < checked || known == checked + 1 && (has_stalled || self.is_irregular) {
                    return Err(unsolvable(right));
                }
                has_stalled = right == checked;
                self.terms.iter_mut().for_each(|terms| terms.truncate(right));
                checked = right;
                continue;
            }
            if known >= n {
                return Ok(());
            }
            has_stalled &= known == checked;
            checked = known;
            if !self.is_irregular && !has_stalled {
                self.newton_step(&rows, &uses.slots, goal, need, equations)?;
            }
            if self.terms[0].len() == known {
                has_stalled = true;
                self.one_term(&rows, equations)?;
            }
        }
    }

    /// The coefficients of each residual in which the terms `degrees` first show.
    fn windows(&self, rows: &[Expansion], degrees: Range<usize>) -> Result<Vec<Vector>> {
        let mut windows = Vec::new();
        for (row, shift) in rows.iter().zip(&self.shifts) {
            let first = degrees.start as Order + shift;
            windows.push(
                self.ring.gather(&row.terms, degrees.len(), &|index| row.place(first + index as Order))?,
            );
        }
        Ok(windows)
    }

    fn one_term(&mut self, rows: &[Expansion], equations: &Equations) -> Result<()> {
        let ring = self.ring;
        let degree = self.terms[0].len();
        let need = degree as Order + 1 + self.shifts.iter().max().unwrap_or(&0);
        let values = self.windows(rows, degree..degree + 1)?;
        let mut matrix = vec![Vector::default(); rows.len()];
        for unknown in 0..rows.len() {
            let mut moved = self.terms.clone();
            moved[unknown].push(ring.one());
            let changed = self.windows(&equations(&moved, None, need)?.rows, degree..degree + 1)?;
            for ((row, mut change), value) in matrix.iter_mut().zip(changed).zip(&values) {
                ring.subtract(&mut change, value);
                row.append(change);
            }
        }
        matrix.iter_mut().zip(&values).for_each(|(row, value)| row.push(value.at(0)));
        let Some(next) = linear::solve(matrix, ring) else {
            let is_free = values.len() > 1 || ring.is_zero(&values[0].at(0));
            return Err(if is_free { undetermined(&self.names[0], degree) } else { unsolvable(degree) });
        };
        self.terms.iter_mut().zip(next).for_each(|(terms, term)| terms.push(term));
        Ok(())
    }

    /// Adds the terms up to `goal`, or up to the first that it cannot solve for.
    fn newton_step(
        &mut self,
        rows: &[Expansion],
        slots: &[Slot],
        goal: usize,
        need: Order,
        equations: &Equations,
    ) -> Result<()> {
        let ring = self.ring;
        let first = self.terms[0].len();
        let residuals = self.windows(rows, first..goal)?;
        let mut columns = Vec::new();
        for slot in slots {
            let mut factors =
                self.windows(&equations(&self.terms, Some((slot.clone(), first)), need)?.rows, first..goal)?;
            for (factor, residual) in factors.iter_mut().zip(&residuals) {
                ring.subtract(factor, residual);
                factor.truncate(ring.support(factor).end);
            }
            columns.push(Column { slot, factors, scaled: Vector::default() });
        }
        if let ([residual], [Column { slot: Slot { derivatives: 0, scale: None, .. }, factors, .. }]) =
            (&residuals[..], &columns[..])
            && !factors[0].is_empty()
            && ring.inverse(&factors[0].at(0)).is_ok()
        {
            let step = ring.div(residual, &factors[0], goal - first)?;
            let mut negated = Vector::default();
            ring.resize(&mut negated, step.len())?;
            ring.subtract(&mut negated, &step);
            self.terms[0].append(negated);
            return Ok(());
        }
        Triangle { ring, first, residuals, columns, terms: &mut self.terms }.solve(0..goal - first).map(drop)
    }
}

struct Column<'c> {
    slot: &'c Slot,
    /// For each equation, the series that multiplies the slot.
    factors: Vec<Vector>,
    /// The new terms so far, as the slot scales them.
    scaled: Vector,
}

/// The linear equations for the terms from `first` on, which are counted from there.
struct Triangle<'t> {
    ring: &'t dyn SeriesRing,
    first: usize,
    residuals: Vec<Vector>,
    columns: Vec<Column<'t>>,
    terms: &'t mut [Vector],
}

impl Triangle<'_> {
    /// The residuals in `run` hold what all earlier terms add to them. False if some term is not determined.
    fn solve(&mut self, run: Range<usize>) -> Result<bool> {
        if run.len() <= SHORT_RUN {
            return Ok(run.clone().all(|place| self.next_terms(place, run.end)));
        }
        let middle = run.start + run.len() / 2;
        if !self.solve(run.start..middle)? {
            return Ok(false);
        }
        for Column { factors, scaled, .. } in &self.columns {
            for (factor, residual) in
                factors.iter().zip(&mut self.residuals).filter(|(factor, _)| factor.len() > 1)
            {
                let added = self.ring.mul_middle(scaled, run.start, factor, middle - run.start..run.len())?;
                self.ring.add_spaced(residual, middle, 1, &added);
            }
        }
        self.solve(middle..run.end)
    }

    /// Solves for the terms at `place`, and adds their effect to the residuals before `end`.
    fn next_terms(&mut self, place: usize, end: usize) -> bool {
        let ring = self.ring;
        let degree = self.first + place;
        let count = self.residuals.len();
        let weight = |Column { slot, .. }: &Column| {
            let scale =
                slot.scale.as_ref().map_or_else(|| ring.one(), |scale| ring.pow(scale, degree as u64));
            (0..slot.derivatives)
                .fold(scale, |weight, i| ring.mul(&weight, &ring.element(degree as i128 - i as i128)))
        };
        let weights = Vec::from_iter(self.columns.iter().map(weight));
        let mut matrix = Vec::with_capacity(count);
        for (i, residual) in self.residuals.iter().enumerate() {
            let mut row = residual.zeros_like(count + 1);
            row.set(count, residual.at(place));
            for (column, weight) in self.columns.iter().zip(&weights) {
                let unknown = column.slot.unknown;
                ring.add_multiple(&mut row, unknown..unknown + 1, &column.factors[i], 0, weight);
            }
            matrix.push(row);
        }
        let Some(next) = linear::solve(matrix, ring) else { return false };
        for (column, weight) in self.columns.iter_mut().zip(&weights) {
            let scaled = ring.mul(&next[column.slot.unknown], weight);
            for (factor, residual) in column.factors.iter().zip(&mut self.residuals) {
                ring.add_multiple(residual, place + 1..end, factor, 1, &scaled);
            }
            column.scaled.push(scaled);
        }
        self.terms.iter_mut().zip(next).for_each(|(terms, term)| terms.push(term));
        true
    }
}
