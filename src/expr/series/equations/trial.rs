//! What a solver may ask of its equations.

use crate::expr::error::{Error, ErrorKind, Result};
use crate::expr::series::expansion::Expansion;
use crate::expr::series::unknowns::{Slot, Uses};
use crate::expr::series::values::Vector;
use crate::expr::series::variable::Order;

/// What should be zero, for each equation.
pub struct Residuals {
    pub rows: Vec<Expansion>,
    pub uses: Uses,
}

/// The residuals mod x^order for these coefficients of the unknowns, perhaps with one slot nudged.
pub type Equations<'f> = dyn Fn(&[Vector], Option<(Slot, usize)>, Order) -> Result<Residuals> + 'f;

/// How a condition names a derivative at 0, as in A''(0).
pub fn at_zero(name: &str, order: usize) -> String {
    format!("{name}{}(0)", "'".repeat(order))
}

/// The refusal of equations that leave the coefficient of x^order open.
pub fn undetermined(name: &str, order: usize) -> Error {
    let value = at_zero(name, order);
    let message = format!(
        "there may be several solutions: nothing is seen to fix the coefficient of degree {order} in {name}"
    );
    Error::new(ErrorKind::Undefined, message).advise(format!("add a condition, as in ', {value} = 1'"))
}

pub fn unsolvable(order: usize) -> Error {
    Error::new(
        ErrorKind::Undefined,
        format!("no power series solves this: no coefficient of degree {order} fits"),
    )
}
