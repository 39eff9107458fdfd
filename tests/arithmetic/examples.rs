//! Runs the tests at the foot of each worked example, as one program.

#![allow(dead_code, reason = "an example's `main` is not called here")]
#![allow(clippy::duplicate_mod, reason = "examples share a module")]

#[path = "../../examples/pi.rs"]
mod pi;
#[path = "../../examples/shape_matching.rs"]
mod shape_matching;

#[cfg(feature = "float")]
#[path = "../../examples/conformal_map.rs"]
mod conformal_map;

#[cfg(feature = "float")]
#[path = "../../examples/fourier_series.rs"]
mod fourier_series;

#[cfg(feature = "float")]
#[path = "../../examples/good_binomials.rs"]
mod good_binomials;

#[cfg(feature = "float")]
#[path = "../../examples/laurent.rs"]
mod laurent;

#[cfg(feature = "float")]
#[path = "../../examples/poisson.rs"]
mod poisson;

#[cfg(feature = "float")]
#[path = "../../examples/time_series.rs"]
mod time_series;

#[cfg(feature = "float")]
#[path = "../../examples/zeros_in_disk.rs"]
mod zeros_in_disk;
