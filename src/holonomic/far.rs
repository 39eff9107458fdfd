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

/// The term of step `last`. Unless it `may_lift`, it is `None` where a residue needs a division by a non-unit.
pub(super) fn term(
    steps: &Steps,
    last: &BigUint,
    modulus: Option<&AnyModulo>,
    may_lift: bool,
    context: &Context,
) -> Result<Option<Ratio<BigInt>>> {
    if steps.has_ended(&steps.start, 0) {
        return Ok(Some(Ratio::default()));
    }
    if steps.weights[..steps.order()].iter().chain([&steps.lead]).all(|f| f.degree() == 0) {
        let residue = if_units(match modulus.map(|modulus| &modulus.ring) {
            None => return of_constant_recurrence(steps, last, &Rationals).map(Some),
            Some(Width::Word(ring)) => of_constant_recurrence(steps, last, ring).map(BigInt::from),
            Some(Width::Big(ring)) => of_constant_recurrence(steps, last, ring),
        });
        if let Some(residue) = residue? {
            return Ok(Some(residue.into()));
        }
    }
    let too_far = |what, limit| Error::TooLarge { what, size: last.to_u128().unwrap_or(u128::MAX), limit };
    let Some(count) = last.to_u64().and_then(|last| last.checked_add(1)) else {
        return Err(too_far("the number of steps to this term", u64::MAX.into()));
    };
    let Some(ring) = modulus else { return exact::term(steps, count, context).map(Some) };
    let exact_steps = count as f64 * exact::splitting_steps(steps, count);
    let most_power = if may_lift { u64::MAX } else { 1 };
    if let Some(residue) = residues::term(steps, count, ring.modulus(), most_power, exact_steps)? {
        return Ok(Some(residue.into()));
    }
    if !may_lift {
        return Ok(None);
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
