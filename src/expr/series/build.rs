//! From a formula to a node.

use num_traits::{One, Zero};

use super::expand::Start;
use super::node::{Factors, Form, Node};
use super::ranges::NO_EXACT_START;
use super::unknowns::Slot;
use super::values::Element;
use super::variable::Order;
use super::workspace::Workspace;
use crate::expr::error::{Error, ErrorKind, Result, refuse};
use crate::expr::scope::Scope;
use crate::expr::syntax::{Expr, Fraction, Function, Kind, OfNumbers, OfSeries, Operator};

impl<'a> Workspace<'a> {
    pub fn node(&'a self, expr: &'a Expr, scope: &mut Scope<'a>) -> Result<Node<'a>> {
        let offset = expr.offset;
        if expr.is_constant
            && let Some(node) = self.constant(self.constants.coefficient(expr, scope), offset)?
        {
            return Ok(node);
        }
        let node = match &expr.kind {
            Kind::Variable(name) => Ok(self.named(name, offset)),
            Kind::Unknown(unknown) => {
                self.slot(Slot { unknown: *unknown, derivatives: 0, scale: None }, offset)
            }
            Kind::Solution(system) => self.solution(system, offset),
            Kind::List(terms, order) => Ok(self.list(terms, *order, offset)),
            Kind::Negation(inner) => self.node(inner, scope).and_then(|node| node.negated(offset, self.ring)),
            Kind::Power(pair) => self.raised(pair, offset, scope),
            Kind::Sum(terms) => self.added(terms, offset, scope),
            Kind::Product(factors) => self.multiplied(factors, &|_| true, offset, scope),
            Kind::Call(function, arguments) => self.call(*function, arguments, expr, scope),
            Kind::Range(range) => self.range(range, offset, scope),
            Kind::Order(inner) => self.order_term(inner, offset, scope),
            Kind::Sequence(sequence) => self.sequence(sequence, offset),
            Kind::Recurrence(_) | Kind::Earlier(..) => Err(self.no_number(expr, scope)),
            Kind::Number(_) | Kind::Index(_) | Kind::Apply(_) => {
                unreachable!("these are constants, or resolved")
            }
        };
        node.map_err(|error| error.at(offset))
    }

    /// `None` if the ring may yet have a value: 2 has no rational square root, but has one in an extension.
    fn constant(&self, value: Result<Fraction>, offset: usize) -> Result<Option<Node<'a>>> {
        match value.and_then(|value| Ok(self.ring.fraction(&value)?)) {
            Ok(element) => Ok(Some(Node::monomial(offset, element, 0))),
            Err(error) if error.kind() == ErrorKind::NoRoot => Ok(None),
            Err(error) => Err(error.at(offset)),
        }
    }

    /// Why the term of a list or a sequence is no rational number.
    fn no_number(&self, term: &'a Expr, scope: &mut Scope<'a>) -> Error {
        let fault = self.constants.coefficient(term, scope).err();
        fault.unwrap_or_else(|| Error::invalid("the terms of a sequence and their indices must be numbers"))
    }

    fn named(&self, name: &str, offset: usize) -> Node<'a> {
        let variable = self.variable;
        let ring = self.ring;
        let Some(number) = variable.others.iter().position(|other| other == name) else {
            return Node::monomial(offset, ring.one(), variable.ramification);
        };
        let value = match ring.as_extension() {
            Some(extension) => Element::Parts(extension.variable(number)),
            None if variable.others_vanish => ring.zero(),
            None => ring.element(1_000_003 + 7919 * (number as i128).pow(2)),
        };
        Node::monomial(offset, value, if variable.is_graded { variable.ramification } else { 0 })
    }

    fn list(&self, terms: &'a [Fraction], order: Option<usize>, offset: usize) -> Node<'a> {
        let r = self.variable.ramification;
        self.note_power(terms.len() as Order * r);
        let first = terms.iter().position(|c| !c.is_zero());
        let given = first.map(|first| Node {
            offset,
            least: first as Order * r,
            form: Form::Given(&terms[first..], r),
        });
        let unknown = order.map(|order| Node { offset, least: order as Order * r, form: Form::Unknown });
        Node::sum(offset, given.into_iter().chain(unknown).collect(), self.ring)
    }

    fn order_term(&'a self, inner: &'a Expr, offset: usize, scope: &mut Scope<'a>) -> Result<Node<'a>> {
        let inner = self.node(inner, scope)?;
        if inner.as_monomial().is_none() {
            refuse!(Invalid, "O(…) takes a power of {}", self.variable.name);
        }
        Ok(Node { offset, least: inner.least, form: Form::Unknown })
    }

    fn added(&'a self, terms: &'a [Expr], offset: usize, scope: &mut Scope<'a>) -> Result<Node<'a>> {
        let has_constant = terms.iter().any(|term| term.is_constant);
        let constant =
            if has_constant { self.constant(self.constants.sum(terms, scope), offset)? } else { None };
        let mut parts = Vec::with_capacity(terms.len());
        for term in terms.iter().filter(|term| !term.is_constant || constant.is_none()) {
            parts.push(self.node(term, scope)?);
        }
        // A residue of zero stays, to show that the exact series may start earlier than this one.
        let is_zero =
            |node: &Node| self.ring.is_exact() && node.as_monomial().is_some_and(|c| self.ring.is_zero(c));
        parts.extend(constant.filter(|constant| !is_zero(constant)));
        Ok(Node::sum(offset, parts, self.ring))
    }

    /// The product of the constant factors, and of those others that are `taken`.
    pub fn multiplied(
        &'a self,
        factors: &'a [(Operator, Expr)],
        taken: &dyn Fn(&Expr) -> bool,
        offset: usize,
        scope: &mut Scope<'a>,
    ) -> Result<Node<'a>> {
        let ring = self.ring;
        let scale = self.constants.product(factors, scope);
        let scale = if factors.iter().any(|(operator, _)| operator.rounds()) { Ok(scale?) } else { scale };
        let constant = self.constant(scale, offset)?;
        let mut above = Factors::new(ring);
        let mut below = Vec::new();
        for (operator, factor) in factors
            .iter()
            .filter(|(_, factor)| if factor.is_constant { constant.is_none() } else { taken(factor) })
        {
            let node = self.node(factor, scope)?;
            let exact = || self.exact_start(factor, scope);
            let placed = |error: Error| error.at(factor.offset);
            match node.form {
                _ if !operator.divides() => above.push(node, ring),
                Form::Factored(ref scale, _) if !self.divides_exactly(scale) => {
                    above.push(
                        self.power(node, &exact, -Fraction::one(), factor.offset).map_err(placed)?,
                        ring,
                    );
                }
                _ => below.push(self.with_valuation(node, &exact).map_err(placed)?.0),
            }
        }
        constant.into_iter().for_each(|constant| above.push(constant, ring));
        Node::quotient(offset, above.finish(offset, ring)?, below, ring)
    }

    fn raised(
        &'a self,
        [base, exponent]: &'a [Expr; 2],
        offset: usize,
        scope: &mut Scope<'a>,
    ) -> Result<Node<'a>> {
        if exponent.is_constant {
            return self.raised_to(base, self.constants.exponent(exponent, scope)?, offset, scope);
        }
        let explained = |error: Error| error.about("f^g means exp(g*log(f))");
        let base = self.node(base, scope)?;
        let exponent = self.node(exponent, scope)?;
        let log = self.function(OfSeries::Log, base, offset).map_err(explained)?;
        self.function(OfSeries::Exp, Node::product(offset, [exponent, log], self.ring)?, offset)
            .map_err(explained)
    }

    fn raised_to(
        &'a self,
        base: &'a Expr,
        exponent: Fraction,
        offset: usize,
        scope: &mut Scope<'a>,
    ) -> Result<Node<'a>> {
        let node = self.node(base, scope)?;
        // Where the constant of a sum comes first, its other terms need not be found exactly.
        let constant = match (&base.kind, &node.form) {
            (Kind::Sum(terms), Form::Factored(_, binomials))
                if node.least == 0 && binomials.len() == 1 && terms.len() == 2 =>
            {
                terms.iter().find(|term| {
                    term.is_constant && binomials.shapes().all(|(_, exponent)| exponent.is_one())
                })
            }
            _ => None,
        };
        self.power(node, &|| self.exact_start(constant.unwrap_or(base), scope), exponent, offset)
    }

    pub fn exact_start(&self, expr: &Expr, scope: &Scope) -> Option<(Order, Fraction)> {
        if expr.has_next_level() {
            return NO_EXACT_START();
        }
        let probe = self.probe();
        let node = probe.node(expr, &mut scope.clone()).ok()?;
        let Start::At(order, Element::Fraction(first)) = probe.start(&node, None).ok()? else { return None };
        Some((order, first))
    }

    /// Whether it is proved to be zero over the rationals. The probe only samples other variables.
    fn is_zero(&self, expr: &Expr, scope: &Scope) -> bool {
        let probe = self.probe();
        let start = || probe.start(&probe.node(expr, &mut scope.clone())?, None);
        !expr.variables().any(|(name, _)| self.variable.others.iter().any(|other| other == name))
            && matches!(start(), Ok(Start::Zero))
    }

    fn call(
        &'a self,
        function: Function,
        arguments: &'a [Expr],
        call: &'a Expr,
        scope: &mut Scope<'a>,
    ) -> Result<Node<'a>> {
        let first = &arguments[0];
        let offset = call.offset;
        if function.is_operator() && !self.unknowns.values.terms.is_empty() && first.has_unknown() {
            if let Some(node) = self.use_of_unknown(call, scope)? {
                return Ok(node);
            }
            self.unknowns.uses.borrow_mut().is_irregular = true;
        }
        match function {
            Function::Numeric(OfNumbers::Bracket) if !first.is_constant => self.node(first, scope),
            Function::Sqrt => self.raised_to(first, Fraction::new_raw(1.into(), 2.into()), offset, scope),
            Function::Series(function) => self.function(function, self.node(first, scope)?, offset),
            Function::Agm if self.is_zero(first, scope) => Ok(Node::monomial(offset, self.ring.zero(), 0)),
            Function::Agm => self.node(&arguments[1], scope).map_err(|error| {
                if error.kind() != ErrorKind::Undefined
                    || error.offset() != Some(offset)
                    || self.constants.modulus.is_some()
                {
                    return error;
                }
                Error::new(
                    ErrorKind::Undefined,
                    "AGM(u, v) is a rational series only if u and v start with the same term",
                )
            }),
            Function::Transform(transform) => self.transformed(transform, arguments, offset, scope),
            Function::Term => Err(self.no_number(call, scope)),
            Function::ListFrom => self.node(first, scope),
            Function::Descent => self.descent(first, offset, scope),
            Function::NextLevel => self.next_level(offset),
            Function::Compose => {
                self.composition(self.node(first, scope)?, self.node(&arguments[1], scope)?, offset)
            }
            Function::Numeric(_) => Err(match arguments.iter().find(|argument| !argument.is_constant) {
                Some(series) => {
                    let message =
                        format!("an argument of {} must be a number, not a series", function.name());
                    Error::invalid(message).at(series.offset)
                }
                None => self.constants.coefficient(call, scope).expect_err("it has just failed"),
            }),
        }
    }
}
