//! Polynomials in many variables as lists of their terms, over the integers or modulo m.
//!
//! Each product and power takes the method that a cost model finds quickest, so time and memory follow
//! the number of terms: a grid where the terms fill one, and the terms alone where they do not.

mod monomial;
mod space;
mod tuning;

mod frame;

mod dense;
mod multinomial;
mod pairs;
mod recurrence;

mod cells;

mod product;

mod power;

mod coefficient;

#[cfg(test)]
mod tests;

pub(crate) use monomial::{Monomial, Packing};
pub(crate) use space::{Space, TOO_LARGE, Terms};
