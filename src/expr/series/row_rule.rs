//! A triangle whose rows follow from the few before them, in a few short products for each entry.
//!
//! The rule comes from a proved equation ∂F/∂x = a + b·F + c·x·∂F/∂x + d·∂F/∂y, where a to d are polynomials in x
//! and y. Its right side at x^n has only the rows up to n, and its left side has row n + 1. So if the first row is
//! a polynomial then all are, and F has no other powers of x.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::attempts::numbers;
use super::jets::{Monomial, Sparse, numerators};
use super::task::Task;
use crate::dynamic::Numbers;
use crate::error::make_room;
use crate::expr::constant::Constants;
use crate::expr::error::Result;
use crate::expr::syntax::Fraction;
use crate::int;
use crate::ring::{exact_quotient, in_lowest_terms, over_common_denominator};

/// The highest total degree of the polynomials in the equation, and the most terms in a numerator of its parts.
const MOST_DEGREE: u8 = 4;
const MOST_TERMS: usize = 64;

/// The most memory for a constant of the formula.
const CONSTANT_BYTES: u64 = 1 << 16;

/// The places of the parts in [`numerators`].
const ONE: u8 = 0;
const BY_X: u8 = 2;
const BY_Y: u8 = 3;

/// The right side of the equation. The exponents of a term are those of x and y, and then the place of its part.
pub struct RowRule(Sparse);

/// Numerators, of which the last is not zero, over a denominator that mod m is 1.
#[derive(Clone)]
struct Row(Vec<BigInt>, BigInt);

/// A polynomial, and the combination of parts that it is.
type Combination = [Sparse; 2];

/// Cancels the leading term for as long as one of the `basis` has the same.
fn reduce(own: &mut Combination, basis: &BTreeMap<Monomial, Combination>) -> Option<()> {
    while let Some((lead, c)) = own[0].0.last_key_value()
        && let Some(other) = basis.get(lead)
    {
        let factor = -c / &other[0].0[lead];
        own.iter_mut().zip(other).try_for_each(|(own, other)| own.add_multiple(other, [0; 8], &factor))?;
    }
    Some(())
}

impl RowRule {
    /// The rule of least degree for a task with one other variable, by elimination.
    pub fn of(task: &Task) -> Option<Self> {
        let constants = Constants::new(None, task.context.at_most(CONSTANT_BYTES));
        let parts = numerators(task.tree, [task.variable.name, &task.variable.others[0]], &constants)?;
        if parts.iter().any(|part| part.0.len() > MOST_TERMS) {
            return None;
        }
        // The first polynomial is always the second less ∂F/∂x.
        let mut rest = Combination::default();
        rest[0].add_multiple(&parts[usize::from(BY_X)], [0; 8], &-Fraction::one())?;
        let mut basis = BTreeMap::new();
        for (i, j) in (0..=MOST_DEGREE).flat_map(|degree| (0..=degree).map(move |i| (i, degree - i))) {
            for (place, part) in (0..).zip(&parts).filter(|&(place, _)| place != BY_X || i > 0) {
                let mut own =
                    [Sparse::default(), Sparse::term([i, j, place, 0, 0, 0, 0, 0], Fraction::one())];
                own[0].add_multiple(part, [i, j, 0, 0, 0, 0, 0, 0], &Fraction::one())?;
                reduce(&mut own, &basis)?;
                if let Some(&lead) = own[0].0.keys().next_back() {
                    basis.insert(lead, own);
                }
            }
            reduce(&mut rest, &basis)?;
            if rest[0].0.is_empty() {
                return Some(Self(std::mem::take(&mut rest[1])));
            }
        }
        None
    }

    /// The `wanted` rows, given the exact row 0. It is `None` where that would divide by a non-unit.
    pub fn rows(
        &self,
        task: &Task,
        first: &[Fraction],
        wanted: Range<usize>,
    ) -> Result<Option<Vec<Numbers>>> {
        let Some(first) = whole(task, first)? else { return Ok(None) };
        let mut recent = VecDeque::from([Row(first.0, first.1).tidied(task)]);
        let mut rows = Vec::new();
        for n in 0..wanted.end {
            task.context.step(n as u64, wanted.end as u64)?;
            if n > 0 {
                let Some(next) = self.next(task, n - 1, &recent)? else { return Ok(None) };
                recent.truncate(MOST_DEGREE.into());
                recent.push_front(next);
            }
            if n >= wanted.start {
                let Row(mut terms, denominator) = recent[0].clone();
                let bytes = terms.iter().map(|c| c.bits() / 8 + size_of::<u64>() as u64).sum::<u64>();
                task.context.foresee("the triangle", bytes as f64 * (wanted.end - n) as f64)?;
                terms.resize(terms.len().max(1), BigInt::ZERO);
                let row = numbers(in_lowest_terms(terms, denominator)?.into_iter(), task.modulus);
                make_room(&mut rows, 1).push(row);
            }
        }
        Ok(Some(rows))
    }

    /// Row n + 1, from the `recent` ones, of which row n is the first.
    fn next(&self, task: &Task, n: usize, recent: &VecDeque<Row>) -> Result<Option<Row>> {
        let one = Row(vec![BigInt::one()], BigInt::one());
        let source = |lag: Option<usize>| lag.map_or(&one, |lag| &recent[lag]);
        // Entry k of a source adds to entry k + shift − 1 of the new row, with the weight α + β·k.
        let mut weights = BTreeMap::<(Option<usize>, usize), [Fraction; 2]>::new();
        for (&[i, j, place, ..], c) in &self.0.0 {
            let i = usize::from(i);
            if i > n || place == ONE && i < n {
                continue;
            }
            let lag = i - usize::from(place == BY_X);
            let mut weight = if place == BY_X { c * BigInt::from(n - lag) } else { c.clone() };
            if task.is_scaled {
                weight *= (n - lag + 1..=n).map(BigInt::from).product::<BigInt>();
            } else {
                weight /= BigInt::from(n + 1);
            }
            let lag = (place != ONE).then_some(lag);
            let shift = usize::from(j) + usize::from(place != BY_Y);
            weights.entry((lag, shift)).or_default()[usize::from(place == BY_Y)] += weight / &source(lag).1;
        }
        let Some((whole, denominator)) = whole(task, &Vec::from_iter(weights.values().flatten().cloned()))?
        else {
            return Ok(None);
        };
        let len = weights.keys().map(|&(lag, shift)| source(lag).0.len() + shift).max().unwrap_or(0);
        let mut terms = vec![BigInt::ZERO; len];
        for (&(lag, shift), pair) in weights.keys().zip(whole.chunks(2)) {
            let mut weight = pair[0].clone();
            for (k, c) in source(lag).0.iter().enumerate() {
                // With no shift the term is of ∂F/∂y alone, so entry 0 has the weight 0.
                if !weight.is_zero() && !c.is_zero() {
                    let sum = &mut terms[k + shift - 1];
                    if weight.is_one() { *sum += c } else { *sum = c * &weight + std::mem::take(sum) }
                }
                weight += &pair[1];
            }
        }
        Ok(Some(Row(terms, denominator).tidied(task)))
    }
}

/// Numerators and their denominator, or else residues and 1 if there are any.
fn whole(task: &Task, values: &[Fraction]) -> Result<Option<(Vec<BigInt>, BigInt)>> {
    let Some(ring) = task.modulus else { return Ok(Some(over_common_denominator(values)?)) };
    let residues = values.iter().map(|c| ring.div(c.numer(), c.denom()).ok()).collect::<Option<_>>();
    Ok(residues.map(|residues| (residues, BigInt::one())))
}

impl Row {
    /// Reduced, with no common factor and no zeros at its end.
    fn tidied(self, task: &Task) -> Self {
        let Self(mut terms, denominator) = self;
        if let Some(ring) = task.modulus {
            terms.iter_mut().for_each(|c| *c = ring.reduce(c));
        }
        while terms.pop_if(|last| last.is_zero()).is_some() {}
        let common = |shared: BigInt, c| if shared.is_one() { shared } else { int::gcd(&shared, c) };
        let shared = terms.iter().fold(denominator.clone(), common);
        if !shared.is_one() {
            terms.iter_mut().for_each(|c| *c = exact_quotient(c, &shared));
        }
        Self(terms, exact_quotient(&denominator, &shared))
    }
}
