//! Single terms from convergent formulas, which are summed until they leave only one integer possible.

mod fixed;

mod partitions;
mod zeta;

pub(super) use partitions::partitions;
pub(super) use zeta::{bernoulli, zigzag};

/// The bounds on the errors hold from this index on, and below it a whole list is as quick.
pub(super) const LEAST_INDEX: usize = 500;
