//! From text to a tree.
//!
//! ```text
//! shift   = sum { ("<<" | ">>") sum }
//! sum     = product { ("+" | "-") product }
//! product = signed { ("*" | "/" | "//" | "%") signed | power }
//! signed  = { "+" | "-" } power
//! power   = atom [ "!" | "!!" ] [ ("^" | "**") signed ]
//! atom    = number | name | "(" shift ")" | function "(" shift { "," shift } ")" | "O(" shift ")"
//!         | ("sum" | "prod") "(" name "=" (shift | "-inf") ".." (shift | "inf") "," shift ")"
//! ```
//!
//! A function's name starts with two letters, so `x(1-x)` is a product. What has two customary readings,
//! such as `1/2x` and `5!!!`, is refused.

mod functions;
mod tree;

mod lexer;

mod parser;
mod substitute;

pub use functions::{Function, OfNumbers, OfSeries};
pub use parser::{MAX_DEPTH, parse};
pub use substitute::substitute;
pub use tree::{Expr, Fraction, Kind, Operator, Range};
