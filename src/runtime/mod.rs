//! What a computation runs on: threads, work buffers, and what its caller allows.

#[cfg(feature = "expr")]
mod context;
pub(crate) mod parallel;
pub(crate) mod scratch;

#[cfg(feature = "expr")]
pub use context::Context;
