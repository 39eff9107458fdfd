//! The choice of method for one far term.

use num_bigint::{BigInt, BigUint};
use num_rational::Ratio;
use num_traits::ToPrimitive;

use super::polynomial::Polynomial;
use super::steps::Steps;
use super::{exact, residues};
use crate::count::residues::budget::MAX_STEPS;
use crate::error::{Error, Result};
use crate::poly::{self, Algebra, if_units};
use crate::ring::{AnyModulo, Rationals, Width};
use crate::runtime::Context;

/// The term of step `last`. With a `limit`, it is `None` where a residue costs more or divides by a non-unit.
pub(super) fn term(
    steps: &Steps,
    last: &BigUint,
    modulus: Option<&AnyModulo>,
    limit: Option<f64>,
    context: &Context,
) -> Result<Option<Ratio<BigInt>>> {
    if steps.has_ended(&steps.start, 0) {
        return Ok(Some(Ratio::default()));
    }
    if steps.weights[..steps.order()].iter().chain([&steps.lead]).all(|f| f.degree() == 0) {
        let residue = if_units(match modulus.map(|modulus| &modulus.ring) {
            None => {
                let term = |step: &BigUint| of_constant_recurrence(steps, step, &Rationals);
                let bytes = |step: u64| {
                    term(&step.into()).map(|c| (c.numer().bits() + c.denom().bits()) as f64 / 8.0)
                };
                foresee_growth(&bytes, steps.order() + 1, last, context)?;
                return term(last).map(Some);
            }
            Some(Width::Word(ring)) => of_constant_recurrence(steps, last, ring).map(BigInt::from),
            Some(Width::Big(ring)) => of_constant_recurrence(steps, last, ring),
        });
        if let Some(residue) = residue? {
            return Ok(Some(residue.into()));
        }
    }
    if *last > exact::MAX_EXACT_STEPS.into() && exact::ends_early(steps)? {
        return Ok(Some(Ratio::default()));
    }
    let too_far = |what, limit| Error::TooLarge { what, size: last.to_u128().unwrap_or(u128::MAX), limit };
    let Some(count) = last.to_u64().and_then(|last| last.checked_add(1)) else {
        return Err(too_far("the number of steps to this term", u64::MAX.into()));
    };
    let Some(ring) = modulus else { return exact::term(steps, count, context).map(Some) };
    let exact_steps = count as f64 * exact::splitting_steps(steps, count);
    if let Some(limit) = limit {
        return Ok(residues::term(steps, count, ring.modulus(), 1, limit)?.map(Ratio::from));
    }
    if let Some(residue) = residues::term(steps, count, ring.modulus(), u64::MAX, exact_steps)? {
        return Ok(Some(residue.into()));
    }
    if exact_steps > MAX_STEPS {
        let what = "the work for this term with this modulus, in steps,";
        let size = residues::least_steps(steps, count, ring.modulus()).unwrap_or(exact_steps) as u128;
        return Err(Error::TooLarge { what, size, limit: MAX_STEPS as u128 });
    }
    let term = exact::term(steps, count, context)?;
    Ok(Some(ring.div(term.numer(), term.denom())?.into()))
}

/// With constant coefficients the terms from step 0 on have a rational generating function. An inhomogeneous part
/// of degree d adds the factor (1 − x)^(d + 1) to its denominator.
fn of_constant_recurrence<R: Algebra>(steps: &Steps, last: &BigUint, ring: &R) -> Result<R::Element> {
    let order = steps.order();
    let weights = steps.weights[..order].iter().map(|weight| -weight.at(0));
    let mut denominator = Polynomial::new([steps.lead_at(0)?].into_iter().chain(weights).collect());
    for _ in steps.weights[order].terms() {
        denominator = denominator.times(&Polynomial::linear(1, -1));
    }
    let mut window = exact::Window::new(steps);
    let mut first = Vec::new();
    for _ in 0..denominator.degree() {
        window.step(steps)?;
        let (above, below) = window.newest().into_raw();
        first.push(ring.coprime_fraction(above, below)?);
    }
    let denominator = Vec::from_iter(denominator.terms().iter().map(|c| ring.big_element(c)));
    // A leading coefficient that is a multiple of the modulus would pass for a power of x that cancels.
    ring.div(&ring.one(), &denominator[0])?;
    let numerator = poly::mul_truncated(&first, &denominator, first.len(), ring)?;
    poly::rational_coefficient(&numerator, &denominator, last, ring)
}

/// Refuses a coefficient of a rational function that grows exponentially past the memory, going by the `bytes` of two
/// early ones. The denominator has `len` terms.
pub(crate) fn foresee_growth(
    bytes: &dyn Fn(u64) -> Result<f64>,
    len: usize,
    index: &BigUint,
    context: &Context,
) -> Result<()> {
    let early = 840 * len as u64;
    if *index < BigUint::from(early) << 10 {
        return Ok(());
    }
    let first = bytes(early)?;
    let second = bytes(2 * early)?;
    if second < 1.5 * first + 16.0 {
        return Ok(());
    }
    context.foresee(
        "the exact coefficient",
        (second - first) * index.to_f64().unwrap_or(f64::MAX) / early as f64,
    )
}
