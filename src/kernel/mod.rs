//! The vector kernel: power-of-two transforms over one word-size prime.
//!
//! A polynomial is stored `LANES` coefficients to a vector and reduced down a binary tree. Node j
//! stands for x^n − w², where w is twiddle j; its children 2j and 2j + 1 stand for x^(n/2) − w and
//! x^(n/2) + w. The root, node 0, is x^N − 1. Products stop at leaves of one vector and multiply
//! those by schoolbook, so butterflies never cross lanes and nothing is ever bit-reversed.

/// Repeats a block for each constant value of `$index` under `$count`, which is at most 16.
macro_rules! unrolled {
    (for $index:ident in 0..$count:expr => $body:block) => {
        unrolled!($index, $count, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    ($index:ident, $count:expr, $body:block, $($value:literal)*) => {$(
        if const { $count > $value } {
            // The call hides the value from lints, which also look at the copies that never run.
            let $index: usize = std::convert::identity($value);
            $body
        }
    )*};
}

mod arithmetic;
mod butterfly;
pub(crate) mod cache;
mod complete;
pub(crate) mod field;
mod leaves;
mod pass;
mod product;
pub(crate) mod radix2;
mod spine;
mod table;
mod tree_size;
mod walk;

pub(crate) use arithmetic::{Arithmetic, with_field};
pub(crate) use complete::VectorPlan;
pub(crate) use product::Second;
pub(crate) use spine::Operand;
pub(crate) use table::Table;
pub(crate) use tree_size::TreeSize;
#[cfg(target_arch = "x86_64")]
pub(crate) use unrolled;
