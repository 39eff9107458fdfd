//! Formulas, in the library and at the prompt.

#![cfg(feature = "expr")]

#[cfg(feature = "cli")]
#[path = "../common/command.rs"]
mod command;
#[path = "../common/mod.rs"]
mod common;

mod evaluate;
mod expand;
mod generating_functions;
mod guess;
mod quoted_lines;
mod recurrences;
mod sequences;
mod triangles;
