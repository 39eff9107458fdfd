//! From bytes to numbers, in every form that files and literals take.
//!
//! Nothing here reads a file or prints. Where two readings are possible, the fault names the option that
//! decides. It is public only for the command and the fuzz target, and may change in any release.

// A file imports only those above it.
mod fault;
mod options;
mod parsed;
mod text;

mod npy_header;
mod pairs;
mod shape;

mod value;
mod wrappers;

mod hex_float;
mod long_double;
mod scalar;

mod number;

mod algebra;
mod brackets;
mod cells;
mod integer;
mod npy;
mod polynomial;
mod r_print;

mod dump;
mod octave;
mod titles;

mod form;
mod header;
mod radix;

mod bfile;
mod survey;

mod table;

mod complex;
mod counted;
mod cpp;

mod document;

mod samples;

pub use self::document::{Document, Encoding};
pub use self::dump::Dtype;
pub use self::fault::{Fault, Kind, Result, quoted};
pub use self::integer::Digits;
pub use self::npy_header::MAX_NPY_HEADER;
pub use self::options::{Header, Layout, MAX_AXES, Mark, Options, Origin, Pairs};
pub use self::pairs::{Candidate, paired_shape};
pub use self::parsed::Parsed;
pub use self::samples::Data;
pub use self::text::Text;
