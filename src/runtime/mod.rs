//! What a computation runs on: threads and work buffers.

pub(crate) mod parallel;
pub(crate) mod scratch;
