//! The floating FFT, the reference values and the verdicts.

#![cfg(feature = "float")]

#[cfg(feature = "cli")]
#[path = "../common/command.rs"]
mod command;
#[path = "../common/mod.rs"]
mod common;

mod causes;
mod cosines;
mod fixed_point;
mod products;
mod qualify;
mod spectra;
mod verdict;
