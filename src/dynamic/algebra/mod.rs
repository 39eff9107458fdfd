//! Polynomials and power series that carry their ring.

// A file imports only those above it.
#[macro_use]
mod list;

mod poly;

mod euclid;
mod series;

pub use euclid::berlekamp_massey;
pub use poly::Poly;
pub use series::Series;
