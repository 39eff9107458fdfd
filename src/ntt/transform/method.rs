//! What each way of computing a general transform provides.

use num_bigint::BigInt;

use crate::error::Result;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Inverse,
}

/// A transform of entries that are each one or more words, and may be unreduced.
pub trait Method<W>: Send + Sync {
    fn apply(&self, data: &mut [W], direction: Direction) -> Result<()>;

    fn mul_leaves(&self, a: &mut [W], b: &[W]) -> Result<()>;
}

/// A method, and the root of each axis.
pub type Built<W> = (Box<dyn Method<W>>, Vec<BigInt>);
