//! Series that satisfy a linear differential equation with polynomial coefficients, and so a recurrence.
//!
//! The formula is translated into a ring in which every derivative is known. A linear relation among 1, f, f′, …
//! there is a proved differential equation. The initial values come from the expansion of the formula as a dense
//! series, so that alone decides branches, meanings and errors.

// A file imports only those above it, but `translate` and `sums` are the cases of one recursion.
mod element;
mod tower;

mod equations;

mod sums;
mod translate;

mod derive;

mod choice;

pub use choice::{Stream, coefficient, recurrence, stream, terms};
pub use derive::Series;
