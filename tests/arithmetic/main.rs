//! The library's exact arithmetic: integers, transforms, polynomials and series.

#[cfg(feature = "cli")]
#[path = "../common/command.rs"]
mod command;
#[path = "../common/mod.rs"]
mod common;

mod algebra;
mod count;
mod examples;
mod fermat;
mod fpt;
mod integers;
mod large;
mod naive;
mod ntt;
mod number_theory;
mod poly;
mod products;
mod residues;
mod runtime;
mod series;
mod transforms;
