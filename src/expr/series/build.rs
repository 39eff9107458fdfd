//! From a formula to a node.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::expand::Start;
use super::node::{Factors, Form, Node, NodeIn};
use super::tail::{Part, Shape, Tail};
use super::workspace::{FARTHEST, Order, SeriesRing, Workspace};
use crate::expr::error::{Error, ErrorKind, Result, refuse};
use crate::expr::scope::{Run, Scope};
use crate::expr::syntax::{Expr, Fraction, Function, Kind, OfSeries, Operator, Range};

impl<'a, R: SeriesRing> Workspace<'a, R> {
    pub fn node(&'a self, expr: &'a Expr, scope: &mut Scope<'a>) -> Result<NodeIn<'a, R>> {
        let offset = expr.offset;
        if expr.is_constant
            && let Some(node) = self.constant(self.constants.coefficient(expr, scope), offset)?
        {
            return Ok(node);
        }
        let node = match &expr.kind {
            Kind::Variable(_) => Ok(Node::monomial(offset, self.ring.one(), 1)),
            Kind::List(terms, order) => Ok(self.list(terms, *order, offset)),
            Kind::Negation(inner) => self.node(inner, scope).and_then(|node| node.negated(offset, self.ring)),
            Kind::Power(pair) => self.raised(pair, offset, scope),
            Kind::Sum(terms) => self.added(terms, offset, scope),
            Kind::Product(factors) => self.multiplied(factors, offset, scope),
            Kind::Call(function, arguments) => self.call(*function, arguments, expr, scope),
            Kind::Range(range) => self.range(range, offset, scope),
            Kind::Order(inner) => self.unknown(inner, offset, scope),
            Kind::Number(_) | Kind::Index(_) => unreachable!("these are constants"),
        };
        node.map_err(|error| error.at(offset))
    }

    /// `None` if the ring may yet have a value: 2 has no rational square root, but has one mod 7.
    fn constant(&self, value: Result<Fraction>, offset: usize) -> Result<Option<NodeIn<'a, R>>> {
        match value.and_then(|value| Ok(self.ring.fraction(&value)?)) {
            Ok(element) => Ok(Some(Node::monomial(offset, element, 0))),
            Err(error) if !R::EXACT && error.kind() == ErrorKind::NoRoot => Ok(None),
            Err(error) => Err(error.at(offset)),
        }
    }

    fn list(&self, terms: &'a [Fraction], order: Option<usize>, offset: usize) -> NodeIn<'a, R> {
        self.note_power(terms.len() as Order);
        let first = terms.iter().position(|c| !c.is_zero());
        let given =
            first.map(|first| Node { offset, least: first as Order, form: Form::Given(&terms[first..]) });
        let unknown = order.map(|order| Node { offset, least: order as Order, form: Form::Unknown });
        Node::sum(offset, given.into_iter().chain(unknown).collect(), self.ring)
    }

    fn unknown(&'a self, inner: &'a Expr, offset: usize, scope: &mut Scope<'a>) -> Result<NodeIn<'a, R>> {
        let inner = self.node(inner, scope)?;
        if inner.as_monomial().is_none() {
            refuse!(Invalid, "O(…) takes a power of {}", self.variable);
        }
        Ok(Node { offset, least: inner.least, form: Form::Unknown })
    }

    fn added(&'a self, terms: &'a [Expr], offset: usize, scope: &mut Scope<'a>) -> Result<NodeIn<'a, R>> {
        let has_constant = terms.iter().any(|term| term.is_constant);
        let constant =
            if has_constant { self.constant(self.constants.sum(terms, scope), offset)? } else { None };
        let mut parts = Vec::with_capacity(terms.len());
        for term in terms.iter().filter(|term| !term.is_constant || constant.is_none()) {
            parts.push(self.node(term, scope)?);
        }
        // A residue of zero stays, to show that the exact series may start earlier than this one.
        let is_zero = |node: &NodeIn<R>| R::EXACT && node.as_monomial().is_some_and(|c| self.ring.is_zero(c));
        parts.extend(constant.filter(|constant| !is_zero(constant)));
        Ok(Node::sum(offset, parts, self.ring))
    }

    fn multiplied(
        &'a self,
        factors: &'a [(Operator, Expr)],
        offset: usize,
        scope: &mut Scope<'a>,
    ) -> Result<NodeIn<'a, R>> {
        let (ring, scale) = (self.ring, self.constants.product(factors, scope));
        let scale = if factors.iter().any(|(operator, _)| operator.rounds()) { Ok(scale?) } else { scale };
        let constant = self.constant(scale, offset)?;
        let (mut above, mut below) = (Factors::new(ring), Vec::new());
        for (operator, factor) in
            factors.iter().filter(|(_, factor)| !factor.is_constant || constant.is_none())
        {
            let (node, exact) = (self.node(factor, scope)?, || self.exact_start(factor, scope));
            let placed = |error: Error| error.at(factor.offset);
            match node.form {
                _ if !operator.divides() => above.push(node, ring),
                Form::Factored(..) => {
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
    ) -> Result<NodeIn<'a, R>> {
        if exponent.is_constant {
            return self.raised_to(base, self.constants.exponent(exponent, scope)?, offset, scope);
        }
        let explained = |error: Error| error.about("f^g means exp(g*log(f))");
        let (base, exponent) = (self.node(base, scope)?, self.node(exponent, scope)?);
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
    ) -> Result<NodeIn<'a, R>> {
        self.power(self.node(base, scope)?, &|| self.exact_start(base, scope), exponent, offset)
    }

    fn exact_start(&self, expr: &Expr, scope: &Scope) -> Option<(Order, Fraction)> {
        let probe = self.probe();
        let node = probe.node(expr, &mut scope.clone()).ok()?;
        if let Start::At(order, first) = probe.start(&node, None).ok()? { Some((order, first)) } else { None }
    }

    fn call(
        &'a self,
        function: Function,
        arguments: &'a [Expr],
        call: &'a Expr,
        scope: &mut Scope<'a>,
    ) -> Result<NodeIn<'a, R>> {
        let (first, offset) = (&arguments[0], call.offset);
        match function {
            Function::Sqrt => self.raised_to(first, Fraction::new_raw(1.into(), 2.into()), offset, scope),
            Function::Series(function) => self.function(function, self.node(first, scope)?, offset),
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

    fn range(&'a self, range: &'a Range, offset: usize, scope: &mut Scope<'a>) -> Result<NodeIn<'a, R>> {
        let mut end = |end: &'a Option<Expr>, what| {
            end.as_ref().map(|end| self.constants.integer(end, scope, what)).transpose()
        };
        let part = |descends, first, end| Part { range, descends, first, end };
        let parts =
            match (end(&range.first, "the start of a range")?, end(&range.last, "the end of a range")?) {
                (Some(first), last) => vec![part(false, first, last.map(|last| last + 1))],
                (None, Some(last)) => vec![part(true, -last, None)],
                (None, None) => vec![part(false, BigInt::ZERO, None), part(true, BigInt::one(), None)],
            };
        let mut nodes = Vec::new();
        for part in parts {
            match &part.end {
                Some(end) if end - &part.first <= self.short_range.into() => {
                    nodes.push(self.unrolled(&part, end, offset, scope)?)
                }
                _ => self.split(part, offset, scope, &mut nodes)?,
            }
        }
        if range.is_product {
            Node::product(offset, nodes, self.ring)
        } else {
            Ok(Node::sum(offset, nodes, self.ring))
        }
    }

    /// Builds every term that reaches x^0 or below. The rest then has a known order, and is built on demand.
    fn split(
        &'a self,
        mut part: Part<'a>,
        offset: usize,
        scope: &mut Scope<'a>,
        nodes: &mut Vec<NodeIn<'a, R>>,
    ) -> Result<()> {
        if part.end.is_none() && !self.with_tail(&part, scope, |tail| tail.converges(FARTHEST)) {
            // A fault in the body itself is the better reason.
            self.unrolled(&part, &(&part.first + 1), offset, scope)?;
            return Err(divergence(part.range, self.variable));
        }
        let cut = self.with_tail(&part, scope, |tail| tail.cut(1));
        nodes.push(self.unrolled(&part, &cut, offset, scope)?);
        if part.end.as_ref() == Some(&cut) {
            return Ok(());
        }
        part.first = cut;
        let (least, scope) = ((!part.range.is_product).into(), scope.clone());
        let build = move |need| {
            // Powers that the demand brings forth say nothing about the formula.
            let highest = self.highest.get();
            let cut = self.with_tail(&part, &scope, |tail| tail.cut(need));
            let node = self.unrolled(&part, &cut, offset, &mut scope.clone());
            self.highest.set(highest);
            node
        };
        nodes.push(Node { offset, least, form: Form::Deferred(Box::new(build)) });
        Ok(())
    }

    fn with_tail<T>(&self, part: &Part, scope: &Scope, ask: impl FnOnce(&mut Tail) -> T) -> T {
        let probe = self.probe();
        let fixed =
            |expr: &Expr| probe.node(expr, &mut scope.clone()).ok().map(|node| Shape::of_node(&node, &probe));
        ask(&mut Tail::new(part, &fixed))
    }

    /// The terms of `part` before the count `end`, as one node.
    fn unrolled(
        &'a self,
        part: &Part<'a>,
        end: &BigInt,
        offset: usize,
        scope: &mut Scope<'a>,
    ) -> Result<NodeIn<'a, R>> {
        let (range, run) = (part.range, Run::new(part.first.clone(), end)?);
        let run = if part.descends { Run { first: -run.first, descends: true, ..run } } else { run };
        self.context.allow("this range", run.count as f64 * 2.0 * size_of::<NodeIn<R>>() as f64)?;
        self.longest.update(|longest| longest.max(run.count as usize));
        let (mut factors, mut terms) = (Factors::new(self.ring), Vec::new());
        scope.for_each(&range.index, &run, &self.context, |scope| {
            let node = self.node(&range.body, scope)?;
            if range.is_product {
                factors.push(node, self.ring)
            } else {
                terms.push(node)
            }
            Ok(())
        })?;
        if range.is_product {
            factors.finish(offset, self.ring)
        } else {
            Ok(Node::sum(offset, terms, self.ring))
        }
    }
}

fn divergence(range: &Range, x: &str) -> Error {
    let (what, terms) =
        if range.is_product { ("product", "factors must be 1 + O") } else { ("sum", "terms must be O") };
    let message = format!(
        "this {what} does not converge as a power series, as far as can be proved: its {terms}({x}^v), where v grows without bound with {}",
        range.index
    );
    Error::invalid(message).advise("give the range an end")
}
