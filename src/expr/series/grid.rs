//! Series in several variables, as series in one whose coefficients hold the others.
//!
//! Another variable y first stands for itself, a coefficient with its high powers cut off. That fails where
//! a function or a range needs y to be small, as in exp(x + y). Then y stands for x·y, so that the terms
//! are graded by their total degree.

use std::ops::Range;

use num_bigint::BigInt;
use num_traits::Zero;

use super::attempts::{numbers, over_extension, unreduced_over_extension, with_roots};
use super::rewrite::without_factor;
use super::row_rule::RowRule;
use super::task::{Task, Wanted};
use super::variable::Variable;
use crate::dynamic::Numbers;
use crate::expr::error::{Error, ErrorKind, Result, refuse};
use crate::expr::syntax::{Expr, Fraction};
use crate::ring::{Rationals, Ring, volume, zeros};

/// The longest row of a triangle.
const LONGEST_ROW: usize = 1 << 20;

/// So many rows and columns tell whether a triangle that was refused would make a grid.
const TRIAL_TERMS: usize = 3;

/// From so many rows on, a rule for them repays its derivation.
const RULE_ROWS: usize = 24;

/// So many rows tell whether a variable can number them, and are compared with those of a rule as a guard.
const FIRST_ROWS: usize = 6;

const CELL_BYTES: f64 = size_of::<Fraction>() as f64;

/// The rows of a series in two variables, each a polynomial in the second.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Triangle {
    /// The variable whose powers number the rows, and the other.
    pub variables: [String; 2],
    /// Each from its constant term to its last that is not zero, or else one zero.
    pub rows: Vec<Numbers>,
}

/// The formula without any power of each other variable that divides or multiplies it, and those powers.
fn without_factors(task: &Task) -> Result<(Expr, Vec<i64>)> {
    let mut tree = task.tree.clone();
    let powers = Vec::from_iter(task.variable.others.iter().map(|name| without_factor(&mut tree, name)));
    if powers.iter().any(|power| power.unsigned_abs() > LONGEST_ROW as u64) {
        refuse!(TooLarge, "a power of a further variable is too large: the limit is {LONGEST_ROW}");
    }
    Ok((tree, powers))
}

fn pole(name: &str) -> Error {
    Error::new(
        ErrorKind::Undefined,
        format!("the result has a pole at {name} = 0, so it is not a power series"),
    )
}

/// Whether another way to treat the other variables might succeed.
fn is_of_the_ring(error: &Error) -> bool {
    !error.is_of_size() && error.kind() != ErrorKind::Cancelled
}

/// The coefficients, row-major in the `order` of the axes. Axis 0 is the variable of the task, and the rest
/// are its others; `lens` are theirs. The first axis in the order is the one that is scaled.
pub fn grid(task: &Task, lens: &[usize], order: &[usize]) -> Result<Numbers> {
    task.context.allow("the grid", lens.iter().fold(CELL_BYTES, |bytes, &len| bytes * len as f64))?;
    let (tree, powers) = without_factors(task)?;
    let inner = Vec::from_iter(
        lens[1..].iter().zip(&powers).map(|(&len, &power)| len.saturating_add_signed(-power as isize).max(1)),
    );
    let attempt = |is_graded: bool| {
        let n = inner.iter().filter(|_| is_graded).fold(lens[0], |n, len| n.saturating_add(len - 1));
        let task = Task {
            tree: &tree,
            wanted: Wanted::First(n),
            is_scaled: false,
            variable: Variable { is_graded, ..task.variable },
            ..*task
        };
        // A cell that is not wanted, or not yet scaled, need have no residue.
        with_roots(&task, true, &|task| unreduced_over_extension(task, &inner, false))
            .map(|(_, terms, _)| (is_graded, terms))
    };
    let (is_graded, terms) = match attempt(false) {
        Err(error) if is_of_the_ring(&error) => {
            attempt(true).map_err(|graded| if graded.is_of_size() { graded } else { error })?
        }
        outcome => outcome?,
    };

    let mut cells = zeros::<Fraction>(volume(lens)?)?;
    let mut factorials = vec![BigInt::from(1)];
    for (degree, term) in terms.into_iter().enumerate() {
        task.context.check()?;
        for (mut place, mut c) in term.into_iter().enumerate().filter(|(_, c)| !c.is_zero()) {
            let mut exponents = vec![degree as i64; lens.len()];
            for (axis, &len) in inner.iter().enumerate().rev() {
                exponents[0] -= if is_graded { (place % len) as i64 } else { 0 };
                (exponents[axis + 1], place) = ((place % len) as i64 + powers[axis], place / len);
            }
            if let Some(axis) = exponents.iter().position(|&exponent| exponent < 0) {
                return Err(pole(
                    axis.checked_sub(1).map_or(task.variable.name, |other| &task.variable.others[other]),
                ));
            }
            if exponents.iter().zip(lens).any(|(&exponent, &len)| exponent as usize >= len) {
                continue;
            }
            if task.is_scaled {
                let n = exponents[order[0]] as usize;
                (factorials.len()..=n).for_each(|k| factorials.push(&factorials[k - 1] * k));
                c = Rationals.mul(&c, &factorials[n].clone().into());
            }
            if task.modulus.is_some() {
                c = task.residue(exponents[0], 0, &c)?.into();
            }
            cells[order.iter().fold(0, |position, &axis| position * lens[axis] + exponents[axis] as usize)] =
                c;
        }
    }
    Ok(numbers(cells.into_iter(), task.modulus))
}

/// Whether the first rows are polynomials, or too large to tell.
pub fn has_rows(task: &Task) -> bool {
    dense_rows(task, FIRST_ROWS).err().is_none_or(|error| !is_of_the_ring(&error))
}

/// The `wanted` rows, for a task with one other variable.
pub fn triangle(task: &Task, wanted: Range<usize>) -> Result<Vec<Numbers>> {
    let exact = &Task { modulus: None, ..*task };
    if (RULE_ROWS..=LONGEST_ROW).contains(&wanted.end)
        && let Some(rule) = RowRule::of(task)
        && let Ok(start) = dense_rows(exact, FIRST_ROWS)
        && let first = start[0].clone().into_fractions()
        && rule.rows(exact, &first, 0..FIRST_ROWS)? == Some(start)
        && let Some(rows) = rule.rows(task, &first, wanted.clone())?
    {
        return Ok(rows);
    }
    Ok(dense_rows(task, wanted.end)?.split_off(wanted.start.min(wanted.end)))
}

fn dense_rows(task: &Task, n: usize) -> Result<Vec<Numbers>> {
    let name = &task.variable.others[0];
    let (tree, powers) = without_factors(task)?;
    let attempt = |n: usize, len: usize, is_polynomial| {
        with_roots(&Task { tree: &tree, wanted: Wanted::First(n), ..*task }, true, &|task| {
            over_extension(task, &[len], is_polynomial)
        })
    };
    let longest = (0..=LONGEST_ROW.ilog2())
        .rev()
        .map(|bits| 1 << bits)
        .find(|&len| task.context.fits(n as f64 * len as f64 * CELL_BYTES));
    let terms = match attempt(n, longest.unwrap_or(1), true) {
        Ok((_, terms, false)) if longest > Some(1) => terms,
        Ok(_) => refuse!(TooLarge, "the rows of this triangle are too large; ask for fewer, or for a grid"),
        Err(error) if !is_of_the_ring(&error) || error.kind() == ErrorKind::Precision => return Err(error),
        Err(_) => {
            let error = attempt(n.min(TRIAL_TERMS), TRIAL_TERMS, false).err().unwrap_or_else(|| {
                Error::invalid(format!(
                    "the coefficients are no polynomials in {name}, as far as can be proved"
                ))
            });
            let x = task.variable.name;
            let advice = format!("say how many terms of each variable are wanted, as in {x}={n},{name}={n}");
            return Err(if is_of_the_ring(&error) { error.advise(advice) } else { error });
        }
    };
    let lost = powers[0].min(0).unsigned_abs() as usize;
    let gained = powers[0].max(0) as usize;
    let row = |row: Vec<Fraction>| {
        if row.iter().take(lost).any(|c| !c.is_zero()) {
            return Err(pole(name));
        }
        let zeros = std::iter::repeat_n(Fraction::zero(), if row.is_empty() { 1 } else { gained });
        Ok(numbers(zeros.chain(row.into_iter().skip(lost)), task.modulus))
    };
    terms.into_iter().map(row).collect()
}
