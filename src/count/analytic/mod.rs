//! Numbers from convergent formulas, which are summed until they leave only one integer possible.

mod fixed;

mod bernoulli;
mod partitions;
mod zeta;

pub(super) use bernoulli::even_bernoulli;
pub(super) use fixed::LEAST_INDEX;
pub(super) use partitions::partitions;
pub(super) use zeta::{bernoulli, zigzag};
