//! What the library asks of the operating system and of the allocator. With `arch`, the home of `unsafe`.

#![allow(unsafe_code)]

pub(crate) mod allocator;
pub(crate) mod clock;
pub(crate) mod cushion;
pub(crate) mod disk;
pub(crate) mod fork;
pub(crate) mod pages;
pub(crate) mod stack;
pub mod system;
pub(crate) mod watcher;
