//! Series that equations define.
//!
//! The equations are only ever evaluated, on trial values of the unknowns. `start` searches for the first terms
//! over the rationals, until each further term enters linearly and in one place. From there `newton` doubles
//! the terms. Its last step substitutes the solution, so nothing is returned that has not been checked.

mod linear;
mod trial;

mod newton;
mod start;

pub use newton::Solver;
pub use start::Search;
pub use trial::{Residuals, unsolvable};
