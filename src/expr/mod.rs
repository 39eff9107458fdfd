//! Formulas as text: parsed once, then evaluated as a number, a polynomial or a power series.
//!
//! ```
//! use cyclotome::expr::{Context, Formula, Scaling};
//!
//! let (formula, context) = (Formula::parse("(1 + x/2)^3")?, Context::new());
//! let terms = formula.series(3, Scaling::Ordinary, None, &context)?.into_fractions();
//! assert_eq!(Vec::from_iter(terms.iter().map(ToString::to_string)), ["1", "3/2", "3/4"]);
//! assert_eq!(formula.polynomial_coefficient(&[2], None, &context)?, terms[2]);
//! assert_eq!(Formula::parse("2^127 - 1")?.integer(None, &context)?, i128::MAX.into());
//! # Ok::<(), cyclotome::expr::Error>(())
//! ```
//!
//! | Syntax | Meaning |
//! |---|---|
//! | `+ - * / ^ ! !!` | As in mathematics. `**` is `^`, which binds to the right; `2x` is a product |
//! | `// % << >>` | On numbers, as in Python: they round down, and shifts bind less tightly than `+` |
//! | `abs binomial factorial fib floor gcd isqrt powmod sqrt` | Functions of numbers |
//! | `sum(k=1..n, …)`, `prod(k=1..n, …)` | Both ends are included; a series also takes `inf` and `-inf` |
//! | `exp log sqrt sin cos tan asin atan sinh cosh tanh asinh atanh` | Functions of a series, as are rational powers |
//! | `derivative integral revert compose O` | Operations on series |
//! | `euler_transform binomial_transform moebius_transform stirling_transform` | Transforms of the terms of a series; each also has an `inverse_` |
//! | `dirichlet_product hadamard_product laplace borel` | Products of terms, and the passage between ordinary and exponential series |
//! | `A = 1 + x*A^2` | Equations, whose first unknown is wanted |
//! | `a(n) = n*a(n-1), a(0) = 1` | A sequence, by a closed form or a recurrence |
//! | `1/G(0), G(k) = 1 - x*(k+1)/G(k+1)` | A recursion with no end |
//!
//! A constant has one exact meaning everywhere: fractions stay fractions, and an irrational root is refused.
//! Only `//`, `%`, `>>`, `floor`, `ceil` and `isqrt` round.
//!
//! Evaluation recurses into brackets. A formula nested [`MAX_DEPTH`] deep needs a few MiB of stack.

mod error;

mod fold;
mod scope;
mod syntax;

mod constant;

mod sparse;

mod polynomial;
mod series;

mod holonomic;

mod claims;
mod formula;

mod definitions;
mod guess;

pub use error::{Error, ErrorKind, Remedy, Result};
pub use formula::{Formula, GeneratingFunction};
pub use guess::{Conjecture, Model, guess};
pub use holonomic::Stream;
pub use polynomial::{LaurentPolynomial, Polynomial};
pub use series::{Laurent, Scaling, Triangle};
pub use syntax::MAX_DEPTH;

pub use crate::runtime::Context;

pub use crate::dynamic::Numbers;
