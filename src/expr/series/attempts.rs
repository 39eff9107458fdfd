//! The choice of ring. Which roots of numbers and of the variable a series needs shows only on the way,
//! so an attempt that meets a new one is made again with it.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_traits::Zero;

use super::ring::{Erased, RATIONALS, SeriesRing};
use super::scaled;
use super::task::{Task, Wanted};
use super::values::{Stored, Vector};
use super::variable::{Order, Variable};
use crate::dynamic::Numbers;
use crate::expr::error::{Error, ErrorKind, Result};
use crate::expr::syntax::Fraction;
use crate::poly::Extension;
use crate::ring::{AnyModulo, Width};

/// The highest degree of a root of the variable.
const MOST_RAMIFICATION: Order = 1 << 24;

/// Each square root doubles the size of a coefficient.
const MOST_RADICANDS: usize = 5;

/// Whether square roots cancel is tried on so many terms first.
const FEW_TERMS: usize = 16;

/// What `attempt` makes of the task, once it has all the roots that it asks for.
pub fn with_roots<T>(task: &Task, takes_surds: bool, attempt: &dyn Fn(&Task) -> Result<T>) -> Result<T> {
    let wanted_ramification = &Cell::new(1);
    let wanted_radicands = &RefCell::new(BTreeSet::new());
    loop {
        let radicands = Vec::from_iter(wanted_radicands.borrow().iter().cloned());
        let ramification = wanted_ramification.get();
        let wanted_radicands = takes_surds.then_some(wanted_radicands);
        let variable = Variable {
            ramification,
            wanted_ramification,
            radicands: &radicands,
            wanted_radicands,
            ..task.variable
        };
        let outcome = attempt(&Task { variable, ..*task });
        let is_within_limits = wanted_ramification.get() <= MOST_RAMIFICATION
            && wanted_radicands.is_none_or(|wanted| wanted.borrow().len() <= MOST_RADICANDS);
        if outcome.is_ok() || !variable.wants_more() || !is_within_limits {
            return outcome;
        }
    }
}

/// The exponent of the first wanted term of a series in one variable, and the terms.
pub fn in_one_variable(task: &Task) -> Result<(i64, Numbers)> {
    let has_surds = Cell::new(false);
    let outcome = with_roots(task, true, &|task| {
        has_surds.set(!task.variable.radicands.is_empty());
        if !has_surds.get() {
            return over_numbers(task);
        }
        if let Wanted::First(FEW_TERMS..) | Wanted::FromPole(FEW_TERMS..) = task.wanted {
            over_extension(&Task { wanted: Wanted::FromPole(FEW_TERMS), ..*task }, &[], false)?;
        }
        let (first, terms, _) = over_extension(task, &[], false)?;
        Ok((first, numbers(terms.into_iter().map(|mut term| term.pop().unwrap_or_default()), task.modulus)))
    });
    match outcome {
        // A root that does not cancel may still exist modulo m.
        Err(error) if task.modulus.is_some() && has_surds.get() && !error.is_of_size() => {
            with_roots(task, false, &over_numbers)
        }
        outcome => outcome,
    }
}

/// Exact values, or residues, in the narrowest type.
pub fn numbers(values: impl Iterator<Item = Fraction>, modulus: Option<&AnyModulo>) -> Numbers {
    match modulus.map(|modulus| &modulus.ring) {
        None => Numbers::Fractions(values.collect()),
        Some(Width::Word(_)) => {
            Numbers::Words(values.map(|c| c.numer().iter_u64_digits().next().unwrap_or(0)).collect())
        }
        Some(Width::Big(_)) => Numbers::Integers(values.map(|c| c.into_raw().0).collect()),
    }
}

fn over_numbers(task: &Task) -> Result<(i64, Numbers)> {
    directly(task).or_else(|error| {
        let ordinary = |part: &Task, may_be_exact: bool| {
            let outcome = directly(part);
            Ok(if may_be_exact { outcome.or_else(|error| reduced(part, error)) } else { outcome }?.1)
        };
        let may_be_scaled = error.kind() == ErrorKind::Undefined && !task.variable.wants_more();
        if may_be_scaled && let Some(terms) = scaled::terms(task, &ordinary)? {
            return Ok((0, numbers(terms.into_iter().map(Fraction::from), task.modulus)));
        }
        reduced(task, error)
    })
}

/// In the ring of the task itself.
fn directly(task: &Task) -> Result<(i64, Numbers)> {
    let solve = |ring: &dyn SeriesRing, wrap: fn(Vector) -> Numbers| {
        task.solve(ring, &|_, _| Ok(())).map(|(first, terms)| (first, wrap(terms)))
    };
    match task.modulus.map(|modulus| &modulus.ring) {
        None => solve(RATIONALS, |terms| Numbers::Fractions(terms.into_list())),
        Some(Width::Word(ring)) => solve(&Erased(*ring), |terms| Numbers::Words(terms.into_list())),
        Some(Width::Big(ring)) => solve(&Erased(ring.clone()), |terms| Numbers::Integers(terms.into_list())),
    }
}

/// The residues of the exact terms, after this `error` with the modulus.
fn reduced(task: &Task, error: Error) -> Result<(i64, Numbers)> {
    let residues = |first, terms: &Vector| {
        Fraction::list(terms)
            .iter()
            .enumerate()
            .map(|(place, c)| task.residue(first, place, c))
            .collect::<Result<Vec<_>>>()
    };
    task.or_exactly(error, |exact| {
        let (first, terms) = exact.solve(RATIONALS, &|first, terms| residues(first, terms).map(drop))?;
        Ok((first, numbers(residues(first, &terms)?.into_iter().map(Fraction::from), task.modulus)))
    })
}

/// The exponent of the first term, the terms as polynomials in the other variables cut off at `lens`, and
/// whether that may have dropped anything. Every square root must cancel.
pub fn over_extension(
    task: &Task,
    lens: &[usize],
    is_polynomial: bool,
) -> Result<(i64, Vec<Vec<Fraction>>, bool)> {
    let (first, mut terms, has_dropped) = unreduced_over_extension(task, lens, is_polynomial)?;
    for (place, term) in terms.iter_mut().enumerate().filter(|_| task.modulus.is_some()) {
        term.iter_mut().try_for_each(|c| task.residue(first, place, c).map(|residue| *c = residue.into()))?;
        term.truncate(term.iter().rposition(|c| !c.is_zero()).map_or(0, |last| last + 1));
    }
    Ok((first, terms, has_dropped))
}

/// [`over_extension`], but where the exact series stands in, its terms stay exact.
pub fn unreduced_over_extension(
    task: &Task,
    lens: &[usize],
    is_polynomial: bool,
) -> Result<(i64, Vec<Vec<Fraction>>, bool)> {
    let solve = |task: &Task| {
        let ring = Erased(Extension::new(task.modulus, task.variable.radicands, lens, is_polynomial)?);
        let (first, terms) = task.solve(&ring, &|_, _| Ok(()))?;
        Ok((first, terms.into_list::<Vec<Fraction>>(), ring.0.has_dropped()))
    };
    let (first, terms, has_dropped) = solve(task).or_else(|error| task.or_exactly(error, solve))?;
    if terms.iter().any(|term| term.len() > lens.iter().product::<usize>()) {
        let radicand: &BigInt = task.variable.radicands.last().expect("only roots reach so far");
        let message = format!(
            "{radicand} has no rational root of degree 2, and the irrational parts of this series do not cancel"
        );
        return Err(Error::new(ErrorKind::NoRoot, message));
    }
    Ok((first, terms, has_dropped))
}
