//! The vector kernel: transforms over one word-size prime.
//!
//! A polynomial is stored `LANES` coefficients to a vector and reduced down a binary tree. Node j
//! stands for x^n − w², where w is twiddle j; its children 2j and 2j + 1 stand for x^(n/2) − w and
//! x^(n/2) + w. The root, node 0, is x^N − 1. Products stop at leaves of one vector and multiply
//! those by schoolbook, so butterflies never cross lanes and nothing is ever bit-reversed.
//! Planned transforms go on down to single values, in [`complete`].

mod arithmetic;
mod butterfly;
pub(crate) mod cache;
pub(crate) mod complete;
pub(crate) mod field;
mod leaves;
mod pass;
pub(crate) mod permute;
mod product;
pub(crate) mod radix2;
pub(crate) mod schoolbook;
mod spine;
mod table;
mod top;
mod tree_size;
pub(crate) mod tuning;
mod walk;

pub(crate) use arithmetic::{Arithmetic, with_field};
pub(crate) use product::Second;
pub(crate) use spine::Operand;
pub(crate) use table::Table;
pub(crate) use top::second_vectors;
pub(crate) use tree_size::TreeSize;
