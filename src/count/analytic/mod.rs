//! Numbers from convergent formulas, which are summed until they leave only one integer possible.

mod fixed;

mod bernoulli;
mod partitions;
mod zeta;

pub(super) use bernoulli::even_bernoulli;
pub(super) use partitions::partitions;
pub(super) use zeta::{bernoulli, zigzag};

/// The bounds on the errors of single terms hold from this index on, and below it a whole list is as quick.
pub(super) const LEAST_INDEX: usize = 500;
