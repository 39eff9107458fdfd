//! From the first terms of a sequence to a formula for it.

// A file imports only those above it.
mod conjecture;
mod relation;
mod spelling;

mod search;

use num_bigint::BigInt;
use num_rational::Ratio;
use num_traits::Zero;

pub use self::conjecture::{Conjecture, Model};
use self::search::Search;
use super::error::{Error, Result, refuse};
use crate::runtime::Context;

/// The largest magnitude of the first index.
const MOST_INDEX: u64 = 1 << 60;

/// Formulas for a sequence, from its `terms` in lowest terms, which start at the index `first`.
///
/// Those that are [convincing](Conjecture::is_convincing) come first, and among them the shortest. Each is sought
/// modulo a prime, lifted, and checked exactly against all the terms.
///
/// | Model | Sought up to |
/// |---|---|
/// | A rational generating function, ordinary or exponential | Any degree |
/// | An algebraic one | Degree 12 in the series, and 256 coefficients |
/// | A recurrence with polynomial coefficients | Order 32, and 256 coefficients |
/// | An Euler product with periodic exponents | Any period that occurs twice |
///
/// The search takes O(M(n) log n) for n terms, and under a second more. A check costs what the series does.
///
/// # Errors
///
/// [`ErrorKind::TooLarge`](super::ErrorKind::TooLarge) for a first index past ±2^60, and those that any evaluation
/// of a [`Formula`](super::Formula) may have.
///
/// ```
/// use cyclotome::BigInt;
/// use cyclotome::expr::{Context, Model, guess};
///
/// let terms = [1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862].map(|c| BigInt::from(c).into());
/// let best = &guess(&terms, 0, &Context::new())?[0];
/// assert_eq!((&*best.formula, best.model, best.is_convincing()), ("A = 1 + x*A^2", Model::Algebraic, true));
/// # Ok::<(), cyclotome::expr::Error>(())
/// ```
pub fn guess(terms: &[Ratio<BigInt>], first: i64, context: &Context) -> Result<Vec<Conjecture>> {
    if first.unsigned_abs() > MOST_INDEX {
        refuse!(TooLarge, "the first index is {first}, past the limit of 2^{}", MOST_INDEX.ilog2());
    }
    if terms.iter().all(Zero::is_zero) {
        let zero = Conjecture { formula: "0".into(), model: Model::Rational, spare: terms.len() };
        return Ok(Vec::from_iter((!terms.is_empty()).then_some(zero)));
    }
    context.run(|| {
        let search = Search::new(terms, first, context)?;
        let mut found = search.rational()?;
        // A rational function satisfies equations and recurrences of every other kind, which add nothing.
        if !found.iter().any(Conjecture::is_convincing) {
            found.extend(search.algebraic()?);
            found.extend(search.recurrence()?);
            found.extend(search.exponential()?);
            found.extend(search.euler_product()?);
        }
        found.sort_by_key(Conjecture::rank);
        found.dedup_by(|a, b| a.formula == b.formula);
        Ok::<_, Error>(found)
    })?
}
