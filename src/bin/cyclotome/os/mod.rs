//! What the command needs of the system below Rust's runtime. All of its `unsafe` code is here.

#![allow(unsafe_code)]

pub mod allocator;
pub mod streams;
