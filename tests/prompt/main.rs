//! The command, as a user runs it.

#![cfg(feature = "cli")]

#[path = "../common/command.rs"]
mod command;
#[path = "../common/mod.rs"]
mod common;

mod access;
mod c_files;
mod calc;
mod check;
mod convolve;
mod documentation;
mod files;
mod general;
mod large;
mod layouts;
mod operands;
mod outputs;
mod primes;
mod series;
