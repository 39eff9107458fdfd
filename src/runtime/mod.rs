//! What a computation runs on: threads, work buffers, and what its caller allows.

mod context;
pub(crate) mod limit;
pub(crate) mod parallel;
mod pool;
pub(crate) mod progress;
pub(crate) mod scratch;
mod shared;

pub use context::Context;
pub(crate) use shared::Shared;
