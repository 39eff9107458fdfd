//! When a recurrence is used in place of the dense expansion.
//!
//! Costs were measured on Zen 5, by timing `series` with each threshold on either side of the job.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::derive::{Recognised, Series};
use crate::count::residues::budget::product_steps;
use crate::expr::constant::Constants;
use crate::expr::error::{Error, ErrorKind, Remedy, Result, optional};
use crate::expr::scope::MOST_TERMS;
use crate::expr::series::{Laurent, Request, Scaling, Wanted};
use crate::expr::syntax::{Fraction, Function, Kind, MOST_VALUES, OfSeries};
use crate::holonomic::{Recurrence, Terms};
use crate::ring::AnyModulo;

/// From so many exact terms on, and so many residues, a recurrence repays its derivation.
const FEWEST_TERMS: [usize; 2] = [256, 1 << 13];

/// A derivation may take so many products for each exact term, and for each residue. That is a fraction of what the
/// dense expansion takes, unless the series is a very simple one.
const PRODUCTS_PER_TERM: [u64; 2] = [100, 3];

/// The most products in any derivation: a few seconds.
const MOST_PRODUCTS: u64 = 200_000_000;

/// A recurrence with more coefficients than this takes longer for a residue than Newton's iteration does.
const MOST_RESIDUE_COEFFICIENTS: usize = 200;

/// A recurrence of a higher order has mostly zeros for coefficients, of which the dense expansion makes better use.
const MOST_ORDER: usize = 64;

/// What the dense expansion of a closed form costs for each residue, in products.
const DENSE_PRODUCTS: f64 = 16.0;

/// A result of so many bytes is streamed even where the dense expansion is up to twice as quick.
const STREAMED_BYTES: f64 = (1 << 27) as f64;

/// No stream is begun that would have more bytes.
const MOST_STREAMED_BYTES: f64 = (1u64 << 40) as f64;

/// From this many times its exponents on, a coefficient of a rational function is found by halving the index.
const FAR: f64 = 16.0;

/// Up to this index, a residue that the recurrence cannot give cheaply is first sought in the expansion.
const MOST_DENSE_INDEX: usize = 1 << 24;

/// The terms of a power series, as they come from its recurrence.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stream {
    /// The letter that the formula uses.
    pub variable: String,
    /// The index of the first term: 0, or the first index of a sequence.
    pub first: i64,
    /// The coefficients from there on.
    pub terms: Terms,
}

pub fn recurrence(series: Series) -> Result<Recurrence> {
    // What is no power series is refused as it is everywhere else.
    Request::new(series.tree, series.sources, series.scaling, None, series.context)
        .in_one_variable(Wanted::First(1))?;
    if let Some(recurrence) = typed(series) {
        return Ok(recurrence);
    }
    Ok(Recognised::new(series, MOST_PRODUCTS)?.recurrence(MOST_VALUES)?.0)
}

/// The recurrence of a sequence that is typed as one.
fn typed(series: Series) -> Option<Recurrence> {
    match &series.tree.kind {
        Kind::Sequence(sequence) if series.scaling == Scaling::Ordinary => {
            Constants::new(None, series.context).linear(sequence)
        }
        _ => None,
    }
}

/// Whether it has equations, reversions or infinite sums. The dense expansion sees no closed form in those.
fn is_implicit(series: Series) -> bool {
    series.tree.nodes().any(|(_, node)| match &node.kind {
        Kind::Range(range) => range.last.is_none(),
        Kind::Call(function, _) => *function == Function::Series(OfSeries::Revert),
        kind => matches!(kind, Kind::Solution(_)),
    })
}

/// The recurrence and the variable, for a job of `n` terms, if the series is recognised and `is_wanted`.
fn derived(
    series: Series,
    n: usize,
    is_modular: bool,
    is_wanted: &dyn Fn(&Recognised) -> bool,
) -> Result<Option<(Recurrence, String)>> {
    if n < FEWEST_TERMS[usize::from(is_modular)] {
        return Ok(None);
    }
    let products = PRODUCTS_PER_TERM[usize::from(is_modular)].saturating_mul(n as u64).min(MOST_PRODUCTS);
    let Some(recognised) = optional(Recognised::new(series, products))?.filter(is_wanted) else {
        return Ok(None);
    };
    // The initial values are exact, and so cost far more than as many residues.
    let most_terms = if is_modular { n.isqrt() } else { n / 4 };
    optional(recognised.recurrence(most_terms.min(MOST_VALUES)))
}

/// The first `n` terms as a stream, if that is quicker than the dense expansion or, where they are not all to be
/// `held`, saves much memory.
pub fn stream(series: Series, n: usize, modulus: Option<&AnyModulo>, held: bool) -> Result<Option<Stream>> {
    if (FEWEST_TERMS[0] as u64..=MOST_TERMS).contains(&(n as u64))
        && let Some(recurrence) = typed(series)
    {
        let terms = recurrence.terms(n, modulus.map(AnyModulo::modulus))?;
        let is_within =
            if modulus.is_some() { terms.has_units() } else { fits(series, terms.exact_bytes()?, held) };
        return Ok(is_within.then(|| Stream {
            variable: "x".into(),
            first: recurrence.first_index(),
            terms,
        }));
    }
    // The dense expansion takes linear time for rational functions, and mod m for most closed forms.
    let is_implicit = is_implicit(series);
    let is_large = |bytes: f64| !held && (bytes > STREAMED_BYTES || !series.context.fits(4.0 * bytes));
    if !is_implicit
        && modulus.is_some_and(|ring| !is_large(n as f64 * (ring.modulus().bits() / 8 + 8) as f64))
    {
        return Ok(None);
    }
    let is_quick = std::cell::Cell::new(false);
    let is_wanted = |recognised: &Recognised| {
        let is_rational = recognised.rational_exponent() == Some(0.0) && series.scaling == Scaling::Ordinary;
        is_quick.set(!is_rational || is_implicit);
        is_quick.get() || !held && n >= FEWEST_TERMS[1]
    };
    let Some((recurrence, variable)) = derived(series, n, modulus.is_some(), &is_wanted)? else {
        return Ok(None);
    };
    let terms = recurrence.terms(n, modulus.map(AnyModulo::modulus))?;
    let size = recurrence.coefficients().iter().map(|f| f.len()).sum::<usize>();
    let is_better = if recurrence.order() > MOST_ORDER {
        false
    } else if modulus.is_some() {
        size <= MOST_RESIDUE_COEFFICIENTS && terms.has_units()
    } else {
        let bytes = terms.exact_bytes()?;
        fits(series, bytes, held) && size <= n / 4 && (is_quick.get() || is_large(bytes))
    };
    Ok(is_better.then_some(Stream { variable, first: 0, terms }))
}

fn fits(series: Series, bytes: f64, held: bool) -> bool {
    if held { series.context.fits(bytes / 2.0) } else { bytes <= MOST_STREAMED_BYTES }
}

/// The first `n` terms, by the recurrence or by the `dense` expansion.
pub fn terms(
    series: Series,
    n: usize,
    modulus: Option<&AnyModulo>,
    dense: &dyn Fn() -> Result<Laurent>,
) -> Result<Laurent> {
    let listed =
        |variable, first, terms: Terms| Ok(Laurent { variable, first, terms: terms.into_numbers()? });
    if series.context.fits(n as f64 * 8.0)
        && let Some(Stream { variable, first, terms }) = stream(series, n, modulus, true)?
    {
        return listed(variable, first, terms);
    }
    let outcome = dense();
    // Where the expansion divides by a non-unit, exact terms stand in, and the recurrence need not hold them all.
    if let (Err(error), Some(ring)) = (&outcome, modulus)
        && error.kind() == ErrorKind::Undefined
        && let Some((recurrence, variable)) = derived(series, n, false, &|_| true)?
        && let terms = recurrence.terms(n, Some(ring.modulus()))?
        && (terms.has_units() || terms.exact_bytes()? <= MOST_STREAMED_BYTES / 64.0)
        && let Some(found) = optional(listed(variable, 0, terms))?
    {
        return Ok(found);
    }
    outcome
}

/// One coefficient, by the recurrence or by the `dense` expansion.
pub fn coefficient(
    series: Series,
    index: &BigInt,
    modulus: Option<&AnyModulo>,
    dense: &dyn Fn() -> Result<Fraction>,
) -> Result<Fraction> {
    let n = index.to_usize().unwrap_or(usize::MAX);
    let is_wanted =
        |recognised: &Recognised| recognised.rational_exponent().is_none_or(|e| n as f64 <= FAR * e);
    let found =
        derived(series, n, modulus.is_some(), &|recognised| is_implicit(series) || is_wanted(recognised))?;
    let Some((recurrence, _)) = found else { return dense() };
    let far = |limit| recurrence.far_term(index, modulus, limit, &series.context).map_err(Error::from);
    let mut refusal = None;
    let is_long = recurrence.order() / recurrence.stride() > MOST_ORDER;
    if n <= MOST_DENSE_INDEX && (modulus.is_some() || is_long) {
        if let Some(ring) = modulus
            && let limit = DENSE_PRODUCTS * n as f64 * product_steps(ring.modulus())
            && let Some(residue) = optional(far(Some(limit)))?.flatten()
        {
            return Ok(residue);
        }
        match dense() {
            Err(error) if error.is_of_size() || error.kind() == ErrorKind::Undefined => refusal = Some(error),
            outcome => return outcome,
        }
    }
    match far(None) {
        Ok(term) => Ok(term.expect("every method was allowed")),
        Err(error) if error.kind() == ErrorKind::Undefined => {
            let error = error.about("the denominator of this coefficient shares a factor with the modulus");
            Err(error.advise("use a modulus with no such factor, or none"))
        }
        Err(error) if error.is_of_size() && modulus.is_none() => {
            Err(error.suggest(Remedy::Modulus, "ask for its residue"))
        }
        Err(error) if error.is_of_size() => refusal.map_or_else(dense, Err).map_err(|_| {
            error.advise("the work grows as the square root of the index, if the modulus is a prime past it")
        }),
        Err(error) => Err(error),
    }
}
