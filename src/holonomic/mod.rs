//! Sequences that satisfy a linear recurrence with polynomial coefficients.
//!
//! | Job | Call | Cost for order r and index n |
//! |---|---|---|
//! | Terms, in the memory of a few | [`Recurrence::terms`] | r short products for each |
//! | One exact term | [`Recurrence::term`] | O(r³·M(n log n)·log n), by binary splitting |
//! | One term mod a large prime | [`Recurrence::term`] | O(r²·M(√n) + r³·√n) |
//!
//! [`Formula::recurrence`](crate::expr::Formula::recurrence) derives the recurrence of a generating function, and
//! [`guess`](crate::expr::guess()) conjectures one from terms.
//!
//! ```
//! use cyclotome::holonomic::Recurrence;
//! use cyclotome::{BigInt, Context};
//!
//! let polynomials = [[2, 1], [1, 2], [-3, 3]].map(|f| f.map(BigInt::from).to_vec());
//! let motzkin = Recurrence::new(polynomials.to_vec(), vec![], 0, vec![BigInt::from(1).into(); 2])?;
//! assert_eq!(motzkin.to_string(), "(n+2)*a(n) = (2*n+1)*a(n-1) + (3*n-3)*a(n-2), a(0) = 1, a(1) = 1");
//! assert_eq!(motzkin.term(&10.into(), None, &Context::new())?.to_string(), "2188");
//! # Ok::<(), cyclotome::Error>(())
//! ```

// A file imports only those above it.
pub(crate) mod polynomial;
mod tuning;

mod steps;

mod exact;
mod residues;

mod terms;

mod far;
mod recurrence;

pub(crate) use far::foresee_growth;
pub(crate) use polynomial::Polynomial;
pub use recurrence::Recurrence;
pub use terms::Terms;
