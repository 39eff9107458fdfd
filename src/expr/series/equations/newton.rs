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
use crate::expr::series::variable::Order;
use crate::{poly, series};

/// Runs of this many terms are solved by substitution.
const SHORT_RUN: usize = 24;

pub struct Solver<'s, R: SeriesRing> {
    ring: &'s R,
    names: &'s [String],
    shifts: Vec<Order>,
    /// Equally many for each unknown.
    pub terms: Vec<Vec<R::Element>>,
    is_irregular: bool,
}

impl<'s, R: SeriesRing> Solver<'s, R> {
    pub fn new(start: &Start, names: &'s [String], ring: &'s R) -> Result<Self> {
        let residues = |terms: &Vec<_>| terms.iter().map(|c| ring.fraction(c)).collect::<crate::Result<_>>();
        let terms = start.terms.iter().map(residues).collect::<crate::Result<_>>()?;
        Ok(Self { ring, names, shifts: start.shifts.clone(), terms, is_irregular: false })
    }

    /// Iterates equations A = … on the constant terms, which may hold other variables. Returns whether they changed.
    pub fn correct_constants(&mut self, rounds: usize, equations: &Equations<R::Element>) -> Result<bool> {
        for round in 0..rounds {
            let errors =
                Vec::from_iter(equations(&self.terms, None, 1)?.rows.iter().map(|row| row.coefficient(0)));
            let wrong = Vec::from_iter(
                (0..errors.len()).filter(|&row| self.shifts[row] == 0 && !self.ring.is_zero(&errors[row])),
            );
            if wrong.is_empty() {
                return Ok(round > 0);
            }
            wrong.into_iter().for_each(|row| self.ring.sub_assign(&mut self.terms[row][0], &errors[row]));
        }
        Ok(true)
    }

    /// Finds the first `n` terms at least, and checks them by substitution.
    pub fn extend(&mut self, n: usize, equations: &Equations<R::Element>) -> Result<()> {
        let (mut checked, mut has_stalled) = (self.terms[0].len(), false);
        // Squares of new terms, and of their derivatives, stay this far below twice their order.
        let margin = self.shifts.iter().map(|shift| 2 * shift.unsigned_abs() as usize + 2).max().unwrap_or(0);
        loop {
            let (known, mut goal) = (self.terms[0].len(), n);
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

    /// The coefficients of a residual in which the terms `degrees` first show.
    fn window(&self, row: usize, residual: &Expansion<R::Element>, degrees: Range<usize>) -> Vec<R::Element> {
        degrees.map(|degree| residual.coefficient(degree as Order + self.shifts[row])).collect()
    }

    fn one_term(&mut self, rows: &[Expansion<R::Element>], equations: &Equations<R::Element>) -> Result<()> {
        let (ring, degree) = (self.ring, self.terms[0].len());
        let need = degree as Order + 1 + self.shifts.iter().max().unwrap_or(&0);
        let leading = |rows: &[Expansion<_>]| {
            Vec::from_iter(
                rows.iter().enumerate().flat_map(|(i, row)| self.window(i, row, degree..degree + 1)),
            )
        };
        let (values, mut matrix) = (leading(rows), vec![Vec::new(); rows.len()]);
        for unknown in 0..rows.len() {
            let mut moved = self.terms.clone();
            moved[unknown].push(ring.one());
            let changed = leading(&equations(&moved, None, need)?.rows);
            matrix
                .iter_mut()
                .zip(changed)
                .zip(&values)
                .for_each(|((row, new), old)| row.push(ring.sub(&new, old)));
        }
        matrix.iter_mut().zip(&values).for_each(|(row, value)| row.push(value.clone()));
        let Some(next) = linear::solve(matrix, ring) else {
            let is_free = values.len() > 1 || ring.is_zero(&values[0]);
            return Err(if is_free { undetermined(&self.names[0], degree) } else { unsolvable(degree) });
        };
        self.terms.iter_mut().zip(next).for_each(|(terms, term)| terms.push(term));
        Ok(())
    }

    /// Adds the terms up to `goal`, or up to the first that it cannot solve for.
    fn newton_step(
        &mut self,
        rows: &[Expansion<R::Element>],
        slots: &[Slot<R::Element>],
        goal: usize,
        need: Order,
        equations: &Equations<R::Element>,
    ) -> Result<()> {
        let (ring, first) = (self.ring, self.terms[0].len());
        let windows = |rows: &[Expansion<_>]| {
            Vec::from_iter(rows.iter().enumerate().map(|(i, row)| self.window(i, row, first..goal)))
        };
        let (residuals, mut columns) = (windows(rows), Vec::new());
        for slot in slots {
            let mut factors = windows(&equations(&self.terms, Some((slot.clone(), first)), need)?.rows);
            for (factor, residual) in factors.iter_mut().zip(&residuals) {
                factor.iter_mut().zip(residual).for_each(|(new, old)| ring.sub_assign(new, old));
                factor.truncate(factor.iter().rposition(|c| !ring.is_zero(c)).map_or(0, |last| last + 1));
            }
            columns.push(Column { slot, factors, scaled: Vec::new() });
        }
        if let ([residual], [Column { slot: Slot { derivatives: 0, scale: None, .. }, factors, .. }]) =
            (&residuals[..], &columns[..])
            && factors[0].first().is_some_and(|c| ring.div(&ring.one(), c).is_ok())
        {
            let step = series::div(residual, &factors[0], goal - first, ring)?;
            self.terms[0].extend(step.iter().map(|c| ring.neg(c)));
            return Ok(());
        }
        Triangle { ring, first, residuals, columns, terms: &mut self.terms }.solve(0..goal - first).map(drop)
    }
}

struct Column<'c, E> {
    slot: &'c Slot<E>,
    /// For each equation, the series that multiplies the slot.
    factors: Vec<Vec<E>>,
    /// The new terms so far, as the slot scales them.
    scaled: Vec<E>,
}

/// The linear equations for the terms from `first` on, which are counted from there.
struct Triangle<'t, R: SeriesRing> {
    ring: &'t R,
    first: usize,
    residuals: Vec<Vec<R::Element>>,
    columns: Vec<Column<'t, R::Element>>,
    terms: &'t mut [Vec<R::Element>],
}

impl<R: SeriesRing> Triangle<'_, R> {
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
                let (factor, wanted) =
                    (&factor[..factor.len().min(run.len())], middle - run.start..run.len());
                let added = poly::mul_middle(&scaled[run.start..], factor, wanted, self.ring)?;
                residual[middle..].iter_mut().zip(&added).for_each(|(sum, c)| self.ring.add_assign(sum, c));
            }
        }
        self.solve(middle..run.end)
    }

    /// Solves for the terms at `place`, and adds their effect to the residuals before `end`.
    fn next_terms(&mut self, place: usize, end: usize) -> bool {
        let (ring, degree, count) = (self.ring, self.first + place, self.residuals.len());
        let weight = |Column { slot, .. }: &Column<_>| {
            let scale = slot.scale.as_ref().map_or(ring.one(), |scale| ring.pow(scale, degree as u64));
            (0..slot.derivatives)
                .fold(scale, |weight, i| ring.mul(&weight, &ring.element(degree as i128 - i as i128)))
        };
        let weights = Vec::from_iter(self.columns.iter().map(weight));
        let mut matrix = vec![vec![ring.zero(); count + 1]; count];
        for (i, row) in matrix.iter_mut().enumerate() {
            row[count] = self.residuals[i][place].clone();
            for (column, weight) in self.columns.iter().zip(&weights) {
                column.factors[i]
                    .first()
                    .into_iter()
                    .for_each(|c| ring.add_assign(&mut row[column.slot.unknown], &ring.mul(c, weight)));
            }
        }
        let Some(next) = linear::solve(matrix, ring) else { return false };
        for (column, weight) in self.columns.iter_mut().zip(&weights) {
            let scaled = ring.mul(&next[column.slot.unknown], weight);
            for (factor, residual) in column.factors.iter().zip(&mut self.residuals) {
                let later = residual[place..end].iter_mut().zip(factor).skip(1);
                later.for_each(|(sum, c)| ring.add_assign(sum, &ring.mul(c, &scaled)));
            }
            column.scaled.push(scaled);
        }
        self.terms.iter_mut().zip(next).for_each(|(terms, term)| terms.push(term));
        true
    }
}
