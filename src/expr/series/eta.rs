//! Endless products that are quotients of Euler's function E(x) = Π (1 − x^k) at powers of x.
//!
//! By the pentagonal number theorem E has only √n terms below x^n. So such a product takes a few products of series,
//! where any other has its n factors to build, and an exponential that mod m needs a larger modulus.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::binomials::Binomials;
use super::expansion::Expansion;
use super::node::{Form, Node};
use super::tail::Part;
use super::values::Vector;
use super::variable::Order;
use super::workspace::Workspace;
use crate::count::pentagonal::euler_function;
use crate::expr::error::Result;
use crate::expr::scope::{Run, Scope};
use crate::expr::syntax::{Expr, Fraction, Kind};

/// Under this order the factors are simply built.
const LEAST_ORDER: Order = 256;

/// The longest period of the exponents, and the most factors that a progression may leave out at its start.
const LONGEST_PERIOD: usize = 1 << 10;
const MOST_LEFT_OUT: usize = 32;

/// The factors (1 − x^j)^exponent for j = start, start + step, ….
struct Progression {
    start: usize,
    step: usize,
    exponent: BigInt,
}

/// Whether it is a·k + b.
fn is_affine(expr: &Expr, k: &str) -> bool {
    expr.is_affine(&|part| !part.uses_index(k), |kind| matches!(kind, Kind::Index(_)))
}

/// Whether it is a·b^k; or, if it `takes_sums`, a product of fixed powers of such terms and of sums of two of them.
fn is_geometric(expr: &Expr, k: &str, takes_sums: bool) -> bool {
    match &expr.kind {
        _ if !expr.uses_index(k) => true,
        Kind::Negation(inner) => is_geometric(inner, k, takes_sums),
        Kind::Sum(terms) => {
            takes_sums && terms.len() == 2 && terms.iter().all(|term| is_geometric(term, k, false))
        }
        Kind::Product(factors) => {
            factors.iter().all(|(operator, factor)| !operator.rounds() && is_geometric(factor, k, takes_sums))
        }
        Kind::Power(pair) if pair[1].uses_index(k) => {
            !pair[0].uses_index(k) && pair[1].is_constant && is_affine(&pair[1], k)
        }
        Kind::Power(pair) => pair[1].is_constant && is_geometric(&pair[0], k, takes_sums),
        _ => false,
    }
}

impl<'a> Workspace<'a> {
    /// The product over `part` mod x^need, if it is such a quotient times a few binomials.
    pub fn eta_quotient(
        &'a self,
        part: &Part<'a>,
        need: Order,
        scope: &Scope<'a>,
    ) -> Result<Option<Node<'a>>> {
        let ring = self.ring;
        let offset = part.range.body.offset;
        let Some(progressions) = self.progressions(part, need, scope) else { return Ok(None) };
        let period = progressions.iter().fold(1, |period, own| own.step.lcm(&period).min(LONGEST_PERIOD + 1));
        let is_short = |own: &Progression| own.start / own.step <= MOST_LEFT_OUT;
        if !progressions.iter().all(|own| period <= LONGEST_PERIOD && is_short(own)) {
            return Ok(None);
        }
        // The exponent of each 1 − x^j within one period, as if every progression began as early as it could.
        let mut exponents = vec![BigInt::ZERO; period + 1];
        let mut left_out = Binomials::NONE;
        for Progression { start, step, exponent } in &progressions {
            let earliest = (start - 1) % step + 1;
            exponents[earliest..].iter_mut().step_by(*step).for_each(|sum| *sum += exponent);
            for degree in (earliest..*start).step_by(*step) {
                let mut factor = Binomials::one_plus(ring.element(-1), degree);
                factor.raise(&(-exponent).into());
                left_out.append(factor);
            }
        }
        let mut factors = vec![Node { offset, least: 0, form: Form::Factored(ring.one(), left_out) }];
        for d in 1..=period {
            let exponent = exponents[d].clone();
            if exponent.is_zero() {
                continue;
            }
            if period % d != 0 {
                return Ok(None);
            }
            exponents[d..].iter_mut().step_by(d).for_each(|rest| *rest -= &exponent);
            let len = self.length(need, d as Order)?;
            let mut terms = Vector::default();
            ring.resize(&mut terms, len)?;
            euler_function()
                .take_while(|&(k, _)| k < len)
                .for_each(|(k, c)| terms.set(k, ring.element(c.into())));
            let euler =
                Node { offset, least: 0, form: Form::Polynomial(Expansion::new(0, d as Order, terms, ring)) };
            factors.push(self.power(euler, &|| Some((0, Fraction::one())), exponent.into(), offset)?);
        }
        Node::product(offset, factors, ring).map(Some)
    }

    /// The binomials of a geometric body have degrees that are affine in the index, and coefficients that are
    /// geometric in it. So two consecutive terms show them all.
    fn progressions(&'a self, part: &Part<'a>, need: Order, scope: &Scope<'a>) -> Option<Vec<Progression>> {
        let ring = self.ring;
        let range = part.range;
        let is_plain = range.is_product && !part.descends && !range.body.has_unknown();
        if need < LEAST_ORDER || !is_plain || !is_geometric(&range.body, &range.index, true) {
            return None;
        }
        let mut samples = Vec::new();
        let run = Run::Up { first: part.first.clone(), count: 2 };
        let sample =
            &mut |scope: &mut Scope<'a>| self.node(&range.body, scope).map(|node| samples.push(node));
        scope.clone().for_each(&range.index, &run, &self.context, sample).ok()?;
        let binomials = |place: usize| match &samples[place] {
            Node { least: 0, form: Form::Factored(scale, binomials), .. } if ring.equals(scale, 1) => {
                Some(binomials)
            }
            _ => None,
        };
        let first = binomials(0)?;
        let second = binomials(1).filter(|second| second.len() == first.len())?;
        let mut progressions = Vec::new();
        for (place, ((start, exponent), (next, same))) in first.shapes().zip(second.shapes()).enumerate() {
            let c = first.coefficient(place);
            let step = next.checked_sub(start).filter(|step| (1..=LONGEST_PERIOD).contains(step))?;
            let reaches = |end: &BigInt| (end - &part.first) * step + start >= need.into();
            let is_steady = exponent == same && exponent.is_integer() && c == second.coefficient(place);
            if !is_steady || !part.end.as_ref().is_none_or(reaches) || start.to_u16().is_none() {
                return None;
            }
            let exponent = exponent.numer().clone();
            if ring.equals(&c, -1) {
                progressions.push(Progression { start, step, exponent });
            } else if ring.equals(&c, 1) {
                // 1 + x^j is (1 − x^2j)/(1 − x^j).
                progressions.push(Progression { start, step, exponent: -&exponent });
                progressions.push(Progression { start: 2 * start, step: 2 * step, exponent });
            } else {
                return None;
            }
        }
        Some(progressions)
    }
}
