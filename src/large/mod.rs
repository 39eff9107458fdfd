//! Products of natural numbers that do not fit in memory: on disk, or across MPI ranks.
//!
//! Operands and results are little-endian bytes. [`Scratch::mul`] keeps its work in a directory and
//! resumes after a crash; `mul_across`, with the feature `mpi`, spreads it over the memory of many
//! processes. Both run one Schönhage–Strassen product in three passes, and check what they have
//! written modulo two random primes.
//!
//! ```
//! use std::fs::{self, File};
//! use cyclotome::{BigUint, Context, large::{Scratch, sync_directory}};
//!
//! let directory = tempfile::tempdir()?;
//! let path = |name| directory.path().join(name);
//! let (a, b) = (BigUint::from(3u8).pow(200_000), BigUint::from(7u8).pow(100_000));
//! fs::write(path("a"), a.to_bytes_le())?;
//!
//! let (out, context) = (File::create_new(path("draft"))?, Context::new().memory(200 << 10));
//! let mut scratch = Scratch::open(directory.path())?;
//! scratch.mul(&File::open(path("a"))?, &b.to_bytes_le(), &out, &context)?;
//! fs::rename(path("draft"), path("product"))?;
//! sync_directory(directory.path())?;
//! scratch.clear()?;
//! assert_eq!(fs::read(path("product"))?, (a * b).to_bytes_le());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod disk;
mod files;
mod manifest;
mod plan;
mod private;
mod product;
#[cfg(feature = "mpi")]
mod ranks;
mod scratch;
mod tuning;

#[doc(hidden)]
pub use files::free_space;
pub use files::{Operand, sync, sync_directory};
pub use product::Report;
#[cfg(feature = "mpi")]
pub use ranks::{agree, mul_across};
pub use scratch::{Scratch, scratch_space};
