//! Nodes for `sum`, `prod` and `cfrac`, whose long ends are built on demand.

use num_bigint::BigInt;
use num_traits::One;

use super::expansion::Expansion;
use super::node::{Factors, Form, Node};
use super::operations::ExactStart;
use super::tail::{Part, Shape, Tail};
use super::variable::{FARTHEST, Order};
use super::workspace::Workspace;
use crate::error::make_room;
use crate::expr::error::{Error, Result, refuse};
use crate::expr::fold::ProductTree;
use crate::expr::scope::{Run, Scope};
use crate::expr::syntax::{Expr, Fraction, Kind, Operator, Range};
use crate::series::Binomial;

/// Of a range in an equation, so many terms are always expanded afresh.
const FIRST_TERMS: u32 = 4;

/// A finite sum of more terms than this shares the products that grow from each to the next.
const RUNNING_TERMS: u32 = 32;

/// Where no exact first term is at hand, one that a residue may hide is refused, and then found exactly.
pub const NO_EXACT_START: ExactStart = &|| Some((Order::MIN, Fraction::one()));

impl<'a> Workspace<'a> {
    pub fn range(&'a self, range: &'a Range, offset: usize, scope: &mut Scope<'a>) -> Result<Node<'a>> {
        if let (true, Some(first), Some(last)) = (range.over_divisors, &range.first, &range.last) {
            return self.gathered(range, &self.constants.run_of(range, [first, last], scope)?, offset, scope);
        }
        let mut end = |end: &'a Option<Expr>, what| {
            end.as_ref().map(|end| self.constants.integer(end, scope, what)).transpose()
        };
        let part = |descends, first, end| Part { range, descends, first, end };
        let parts =
            match (end(&range.first, "the start of a range")?, end(&range.last, "the end of a range")?) {
                (Some(first), Some(last)) if range.is_oriented && &last + 1 < first => {
                    let between = self.unrolled(&part(false, last + 1, None), &first, offset, scope)?;
                    return self.power(between, NO_EXACT_START, -Fraction::one(), offset);
                }
                (Some(first), last) => vec![part(false, first, last.map(|last| last + 1))],
                (None, Some(last)) => vec![part(true, -last, None)],
                (None, None) => vec![part(false, BigInt::ZERO, None), part(true, BigInt::one(), None)],
            };
        if range.is_continued {
            return self.continued_fraction(parts.into_iter().next().expect("a part"), offset, scope);
        }
        let mut nodes = Vec::new();
        for part in parts {
            match &part.end {
                Some(end) if end - &part.first <= self.short_range.into() => {
                    let is_long = end - &part.first > RUNNING_TERMS.into();
                    let running = if is_long { self.running_sum(&part, end, offset, scope)? } else { None };
                    nodes.push(running.map_or_else(|| self.unrolled(&part, end, offset, scope), Ok)?)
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
        nodes: &mut Vec<Node<'a>>,
    ) -> Result<()> {
        if part.end.is_none() && !self.with_tail(&part, scope, |tail| tail.converges(FARTHEST)) {
            // A fault in the body itself is the better reason.
            self.unrolled(&part, &(&part.first + 1), offset, scope)?;
            return Err(divergence(part.range, self.variable.name));
        }
        let cut = self.with_tail(&part, scope, |tail| tail.cut(1));
        nodes.push(self.unrolled(&part, &cut, offset, scope)?);
        if part.end.as_ref() == Some(&cut) {
            return Ok(());
        }
        part.first = cut;
        let least = (!part.range.is_product).into();
        let scope = scope.clone();
        let build = move |need| {
            // Powers that the demand brings forth say nothing about the formula.
            let highest = self.highest.get();
            if let Some(node) = self.eta_quotient(&part, need, &scope)? {
                self.highest.set(highest);
                return Ok(node);
            }
            let cut = self.with_tail(&part, &scope, |tail| tail.cut(need));
            let node = self.running_sum(&part, &cut, offset, &mut scope.clone()).transpose();
            let is_tried_often = !self.unknowns.values.terms.is_empty() && !self.unknowns.values.is_open;
            let node = node.unwrap_or_else(|| match is_tried_often && !scope.is_in_range() {
                true if &cut - &part.first > (8 * FIRST_TERMS).into() => {
                    self.on_trial(&part, &cut, need, offset)
                }
                _ => self.unrolled(&part, &cut, offset, &mut scope.clone()),
            });
            self.highest.set(highest);
            node
        };
        nodes.push(Node { offset, least, form: Form::Deferred(Box::new(build)) });
        Ok(())
    }

    /// [`Self::unrolled`] mod x^need in an equation, where all but the first terms may be as at the last trial.
    fn on_trial(&'a self, part: &Part<'a>, end: &BigInt, need: Order, offset: usize) -> Result<Node<'a>> {
        let expand = |part: &Part<'a>, end: &BigInt| {
            self.expand(&self.unrolled(part, end, offset, &mut Scope::default())?, need)
        };
        let rest = Part { first: &part.first + FIRST_TERMS, end: None, ..*part };
        let first = expand(part, &rest.first)?;
        let key = (std::ptr::from_ref(part.range).addr(), part.descends);
        let rest = self.unknowns.remembered(key, need, &|| expand(&rest, end))?;
        let whole =
            if part.range.is_product { self.mul(first, rest, need) } else { self.add(vec![first, rest]) };
        Ok(Node { offset, least: 0, form: Form::Polynomial(whole?) })
    }

    pub fn with_tail<T>(&self, part: &Part, scope: &Scope, ask: impl FnOnce(&mut Tail) -> T) -> T {
        let probe = self.probe();
        let fixed =
            |expr: &Expr| probe.node(expr, &mut scope.clone()).ok().map(|node| Shape::of_node(&node, &probe));
        ask(&mut Tail::new(part, self.variable.ramification, &fixed))
    }

    /// The terms of `part` before the count `end`, as one node.
    fn unrolled(
        &'a self,
        part: &Part<'a>,
        end: &BigInt,
        offset: usize,
        scope: &mut Scope<'a>,
    ) -> Result<Node<'a>> {
        self.gathered(part.range, &Run::new(part.first.clone(), end, part.descends)?, offset, scope)
    }

    fn gathered(
        &'a self,
        range: &'a Range,
        run: &Run,
        offset: usize,
        scope: &mut Scope<'a>,
    ) -> Result<Node<'a>> {
        self.context.foresee("this range", run.count() as f64 * size_of::<Binomial<u64>>() as f64)?;
        self.longest.update(|longest| longest.max(run.count() as usize));
        let mut factors = Factors::new(self.ring);
        let mut terms = Vec::new();
        scope.for_each(&range.index, run, &self.context, &mut |scope| {
            let node = self.node(&range.body, scope)?;
            if range.is_product {
                factors.push(node, self.ring)
            } else {
                make_room(&mut terms, 1).push(node)
            }
            Ok(())
        })?;
        if range.is_product {
            factors.finish(offset, self.ring)
        } else {
            Ok(Node::sum(offset, terms, self.ring))
        }
    }

    /// [`Self::unrolled`] of a sum whose terms hold products that only grow from one to the next; `None` of any other.
    fn running_sum(
        &'a self,
        part: &Part<'a>,
        end: &BigInt,
        offset: usize,
        scope: &mut Scope<'a>,
    ) -> Result<Option<Node<'a>>> {
        let range = part.range;
        let ring = self.ring;
        let factors = if let Kind::Product(factors) = &range.body.kind { &factors[..] } else { &[] };
        let growing = factors.iter().filter_map(|factor| Growing::of(factor, &range.index));
        let mut products = Vec::from_iter(growing.chain(Growing::of_factor(&range.body, &range.index)));
        if range.is_product || products.is_empty() {
            return Ok(None);
        }
        let run = Run::new(part.first.clone(), end, part.descends)?;
        let mut terms = Vec::new();
        let mut has_shrunk = false;
        self.context.allow("this range", run.count() as f64 * 2.0 * size_of::<Node>() as f64)?;
        scope.for_each(&range.index, &run, &self.context, &mut |scope| {
            let mut step = Factors::new(ring);
            for Growing { range, ends: [first, last], exponent, next } in
                products.iter_mut().take_while(|_| !has_shrunk).collect::<Vec<_>>()
            {
                let first = self.constants.integer(first, scope, "the start of a range")?;
                let end = self.constants.integer(last, scope, "the end of a range")? + 1;
                has_shrunk |= range.is_oriented && end < first;
                let end = first.clone().max(end);
                let from = next.clone().unwrap_or(first);
                has_shrunk |= end < from;
                let factor = self.gathered(range, &Run::new(from, &end, false)?, offset, scope)?;
                step.push(self.power(factor, NO_EXACT_START, exponent.clone(), offset)?, ring);
                *next = Some(end);
            }
            let is_own = |factor: &Expr| Growing::of_factor(factor, &range.index).is_none();
            make_room(&mut terms, 1)
                .push([step.finish(offset, ring)?, self.multiplied(factors, &is_own, offset, scope)?]);
            Ok(())
        })?;
        let leasts = terms.iter().scan(0, |shared, [step, own]: &[Node; 2]| {
            *shared += step.least;
            Some(*shared + own.least)
        });
        let least = leasts.min().filter(|_| !has_shrunk);
        least.map(|least| Node::new(offset, least, Form::Running(terms))).transpose()
    }

    /// a₁/(b₁ + a₂/(b₂ + …)). Two convergents differ by the product of the numerators so far, over units.
    fn continued_fraction(
        &'a self,
        part: Part<'a>,
        offset: usize,
        scope: &mut Scope<'a>,
    ) -> Result<Node<'a>> {
        let range = part.range;
        let ring = self.ring;
        let [above, below] =
            <[&Expr; 2]>::try_from(range.body.operands()).expect("a numerator and a denominator");
        let probe = self.probe();
        let fixed =
            |expr: &Expr| probe.node(expr, &mut scope.clone()).ok().map(|node| Shape::of_node(&node, &probe));
        if range.first.is_none()
            || !Tail::new(&part, self.variable.ramification, &fixed).contracts([above, below])
        {
            let x = self.variable.name;
            refuse!(
                Invalid,
                "a continued fraction needs a first term, and after it numerators O({x}) and denominators that start at {x}^0"
            );
        }
        let scope = scope.clone();
        let mut least = FARTHEST;
        let level = move |k: BigInt| {
            let mut pair = None;
            scope.clone().for_each(
                &range.index,
                &Run::Up { first: k, count: 1 },
                &self.context,
                &mut |scope| {
                    let (below, _) =
                        self.with_valuation(self.node(below, scope)?, &|| self.exact_start(below, scope))?;
                    if below.least != 0 {
                        refuse!(
                            Undefined,
                            "a denominator of a continued fraction must start at {}^0",
                            self.variable.name
                        );
                    }
                    pair = Some((self.node(above, scope)?, below));
                    Ok(())
                },
            )?;
            Ok::<_, Error>(pair.expect("one step"))
        };
        let is_within = move |k: &BigInt| part.end.as_ref().is_none_or(|end| k < end);
        let first = part.first;
        if is_within(&first) {
            least = level(first.clone())?.0.least;
        }
        let build = move |need: Order| {
            let span = need - least;
            let mut tree = ProductTree::new();
            let mut reached = 0;
            let mut k = first.clone();
            let join = |left, right| self.mul_matrices(left, right, span);
            self.length(span, 1)?;
            while reached < span && is_within(&k) {
                let (above, below) = level(k.clone())?;
                let shift = if k == first { least } else { 0 };
                let above = self.expand(&above, span + shift)?.shifted(-shift);
                reached += if above.is_zero() { span } else { above.order };
                tree.push([Expansion::default(), above, self.one(), self.expand(&below, span)?], join)?;
                k += 1;
            }
            let [_, above, _, below] = tree.finish(join)?.expect("a first level");
            Ok(Node { offset, least, form: Form::Polynomial(self.div(above, below, span)?.shifted(least)) })
        };
        Ok(if least == FARTHEST {
            Node::monomial(offset, ring.zero(), 0)
        } else {
            Node { offset, least, form: Form::Deferred(Box::new(build)) }
        })
    }
}

/// A factor `prod(k=first..last, …)^exponent` in the terms of a sum, where only `last` depends on the term.
struct Growing<'a> {
    range: &'a Range,
    ends: [&'a Expr; 2],
    exponent: Fraction,
    /// The first index that is not yet multiplied in.
    next: Option<BigInt>,
}

impl<'a> Growing<'a> {
    fn of((operator, factor): &'a (Operator, Expr), index: &str) -> Option<Self> {
        let growing = Self::of_factor(factor, index)?;
        Some(if operator.divides() { Self { exponent: -growing.exponent, ..growing } } else { growing })
    }

    fn of_factor(factor: &'a Expr, index: &str) -> Option<Self> {
        let (base, exponent) = match &factor.kind {
            Kind::Power(pair) => match &pair[1].kind {
                Kind::Number(exponent) if exponent.is_integer() => (&pair[0], Fraction::clone(exponent)),
                _ => return None,
            },
            _ => (factor, Fraction::one()),
        };
        let Kind::Range(range) = &base.kind else { return None };
        let ends = [range.first.as_ref()?, range.last.as_ref()?];
        let is_fixed = !ends[0].uses_index(index) && (range.index == index || !range.body.uses_index(index));
        (range.is_product && !range.over_divisors && !base.is_constant && is_fixed).then_some(Self {
            range,
            ends,
            exponent,
            next: None,
        })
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
