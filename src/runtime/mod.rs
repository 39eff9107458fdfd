//! What a computation runs on: threads, work buffers, and what its caller allows.

#[cfg(any(feature = "expr", feature = "float"))]
#[cfg_attr(not(feature = "expr"), allow(dead_code, reason = "only formulas report progress"))]
mod context;
pub(crate) mod parallel;
pub(crate) mod scratch;

#[cfg(any(feature = "expr", feature = "float"))]
pub use context::Context;
