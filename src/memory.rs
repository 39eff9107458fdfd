//! How much memory there is, and how much the program holds.
//!
//! With a [`CountingAllocator`] installed, [`Context::memory`](crate::Context::memory) limits all that a job holds.

pub use crate::os::allocator::{CountingAllocator, allocated};
pub use crate::os::cushion::CushionedAllocator;
pub use crate::os::stack::stack_left;
pub use crate::os::system;
