//! Values whose ring is chosen at run time, and the jobs on them.
//!
//! The command and the Python package convert their input, call this module, and print. The jobs are not
//! generic, so each is compiled once for all rings, here and not in the caller.
//!
//! | Job | Call |
//! |---|---|
//! | Values with arithmetic | [`Integer`], [`Poly`], [`Series`] |
//! | The shortest linear recurrence | [`berlekamp_massey`] |
//! | An exact convolution, and how much of a product of series is known | [`convolve`], [`Span`] |
//! | A transform | [`Plan`], [`fermat_transform`], [`polynomial_transform`] |
//! | A named sequence | [`count()`] |
//! | A verdict on a floating FFT | `check` and `check_dft`, with the feature `float` |
//!
//! [`Context::run`](crate::Context::run) limits the memory of any of them.
//!
//! ```
//! use cyclotome::dynamic::{self, Numbers, Operand};
//! use cyclotome::{Algorithm, poly::Convolution};
//!
//! let f = Operand::borrowed(&[1, 2], &[2])?;
//! let g = Operand::new(Numbers::Signed(vec![3, 4]), &[2])?;
//! let (shape, h) = dynamic::convolve(f, g, &Convolution::new(), Some(&7.into()), Algorithm::Auto, false)?;
//! assert_eq!((shape, h), (vec![3], Numbers::Narrow(vec![3, 3, 1])));
//! # Ok::<(), cyclotome::Error>(())
//! ```

// A file imports only those above it.
mod integer;
mod numbers;
mod span;

mod operand;

mod algebra;
#[cfg(feature = "float")]
mod check;
mod convolve;
mod count;
mod transform;

pub use algebra::{Poly, Series, berlekamp_massey};
#[cfg(feature = "float")]
pub use check::{Criteria, Stored, check, check_dft, qualifier};
pub use convolve::convolve;
pub use count::count;
pub use integer::Integer;
pub use numbers::Numbers;
#[cfg(feature = "expr")]
pub(crate) use numbers::each_variant;
pub use operand::Operand;
pub use span::Span;
pub use transform::{Conventions, Plan, fermat_transform, polynomial_transform};

pub use crate::names::by_name;
