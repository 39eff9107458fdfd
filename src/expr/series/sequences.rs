//! Series that are given term by term: sequences, and the transforms of other series.

use num_bigint::BigInt;
use num_traits::Zero;

use super::attempts::numbers;
use super::binomials::Binomials;
use super::expansion::Expansion;
use super::node::{Form, Node};
use super::ring::RATIONALS;
use super::task::{Task, Wanted};
use super::values::{Stored, Vector};
use super::variable::Order;
use super::workspace::Workspace;
use crate::dynamic::Numbers;
use crate::expr::constant::{Constants, require_index};
use crate::expr::error::{Error, Remedy, Result, brief, refuse};
use crate::expr::scope::Scope;
use crate::expr::syntax::{Expr, Fraction, Function, Kind, OfSeries, Sequence, TERM_INDEX, Transform};

/// So many terms are estimated ahead, which shows at once if their lengths grow exponentially.
const FORESEEN_TERMS: usize = 128;

/// The first of the wanted indices, and the terms from there on.
pub fn terms(task: &Task, sequence: &Sequence) -> Result<(i64, Numbers)> {
    let Sequence { first, term } = sequence;
    if task.is_scaled {
        refuse!(Invalid, "this defines the terms themselves, so it is no exponential generating function");
    }
    let (start, count) = match task.wanted {
        Wanted::At(index) => (index.clone(), 1),
        Wanted::First(n) | Wanted::FromPole(n) | Wanted::Zeros(n) => ((*first).into(), n),
    };
    require_index(&start, &(*first).into())?;
    let constants = Constants::new(task.modulus, task.context);
    let ahead = (&start + count - 1u8).min(BigInt::from(*first) + FORESEEN_TERMS);
    let runs_in_order = matches!(&term.kind, Kind::Recurrence(recurrence) if recurrence.reach.is_some());
    if task.modulus.is_none() && count > 0 && (ahead >= start || runs_in_order) {
        constants.foresee(term, &mut Scope::at(TERM_INDEX, ahead))?;
    }
    task.context.allow("the terms", count as f64 * size_of::<u64>() as f64)?;
    let mut fault = None;
    let value = |place: usize| {
        task.context.step(place as u64, count as u64)?;
        let index = &start + place;
        let value = constants.coefficient(term, &mut Scope::at(TERM_INDEX, index.clone()));
        // The rules of a recurrence name the term at fault themselves.
        let value = value.map_err(|mut error| {
            if let Kind::Recurrence(_) = term.kind {
                return error;
            }
            if index.is_zero() && count > 1 && error.advice().is_none() {
                error = error.suggest(Remedy::Offset, "the sequence may start later");
            }
            error.about(format!("at the index {}", brief(&index.into())))
        })?;
        match task.modulus {
            None => Ok(value),
            Some(_) => task.residue(*first, place, &value).map(Fraction::from),
        }
    };
    let values =
        (0..count).map(value).map_while(|value| value.map_err(|error: Error| fault = Some(error)).ok());
    let terms = numbers(values, task.modulus);
    fault.map_or(Ok((*first, terms)), Err)
}

impl<'a> Workspace<'a> {
    /// The generating function of a sequence.
    pub fn sequence(&'a self, sequence: &'a Sequence, offset: usize) -> Result<Node<'a>> {
        let r = self.variable.ramification;
        let least = Order::from(sequence.first) * r;
        let build = move |need: Order| {
            let term = |place: usize| {
                self.context.check()?;
                let mut scope = Scope::at(TERM_INDEX, BigInt::from(sequence.first) + place);
                Ok(self.ring.fraction(&self.constants.coefficient(&sequence.term, &mut scope)?)?)
            };
            let terms = (0..self.length(need - least, r)?).map(term).collect::<Result<_>>()?;
            Ok(Node { offset, least, form: Form::Polynomial(Expansion::new(least, r, terms, self.ring)) })
        };
        Node::new(offset, least, Form::Deferred(Box::new(build)))
    }

    pub fn transformed(
        &'a self,
        transform: Transform,
        arguments: &'a [Expr],
        offset: usize,
        scope: &mut Scope<'a>,
    ) -> Result<Node<'a>> {
        let name = Function::Transform(transform).name();
        let is_euler = matches!(transform, Transform::Euler | Transform::InverseEuler);
        let is_other = |(name, _): (&str, usize)| self.variable.others.iter().any(|other| other == name);
        if is_euler && arguments[0].variables().any(is_other) {
            refuse!(Invalid, "{name} takes a series in one variable");
        }
        let mut operands = Vec::new();
        for argument in arguments {
            self.unknowns.uses.borrow_mut().is_irregular |= argument.has_unknown();
            operands
                .push(self.without_pole(self.node(argument, scope)?, format_args!("an argument of {name}"))?);
        }
        let r = self.variable.ramification;
        let scope = scope.clone();
        let build = move |need: Order| {
            let len = self.length(need, r)?;
            // The residues of the exponents fix an Euler product only if all the indices are units.
            if transform == Transform::Euler
                && let Err(error) = self.ring.function(OfSeries::Integral, &Vector::default(), len)
            {
                let is_plain = r == 1 && self.ring.as_extension().is_none() && !arguments[0].has_unknown();
                return if is_plain {
                    self.euler_product(&arguments[0], len, &scope)
                } else {
                    Err(error.into())
                };
            }
            let terms = |operand: &Node<'a>| {
                let f = self.expand(operand, (len as Order - 1) * r + 1)?;
                Ok(self.in_x_alone(f, "the argument")?.dense(0, 1, len)?)
            };
            let operands = operands.iter().map(terms).collect::<Result<Vec<_>>>()?;
            let terms = self.ring.transform(transform, &operands, len)?;
            Ok(Node { offset, least: 0, form: Form::Polynomial(Expansion::new(0, r, terms, self.ring)) })
        };
        // A wrong constant term is refused however few terms are wanted.
        build(1)?;
        Ok(Node { offset, least: 0, form: Form::Deferred(Box::new(build)) })
    }

    /// The Euler transform mod x^len, from the exact terms of its argument.
    fn euler_product(&self, argument: &Expr, len: usize, scope: &Scope) -> Result<Node<'a>> {
        let exact = Workspace::new(RATIONALS, None, self.variable, self.context);
        let node = exact.without_pole(exact.node(argument, &mut scope.clone())?, "the argument")?;
        let exponents = exact.in_stages(&node, len as Order, &|f, _| Ok(f.dense(0, 1, len)?))?;
        RATIONALS.transform(Transform::Euler, std::slice::from_ref(&exponents), 1)?;
        let mut factors = Binomials::NONE;
        for (degree, count) in
            Fraction::list(&exponents).iter().enumerate().filter(|(_, count)| !count.is_zero())
        {
            let mut factor = Binomials::one_plus(self.ring.element(-1), degree);
            factor.raise(&-count);
            factors.append(factor);
        }
        Ok(Node { offset: argument.offset, least: 0, form: Form::Factored(self.ring.one(), factors) })
    }
}
