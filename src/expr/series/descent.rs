//! Recursions with no end, such as G(k) = 1 − x·(k + 1)/G(k + 1).
//!
//! `tail` finds a set of series that every level maps into itself, and a gain g ≥ 1 such that two series of the set
//! which agree mod x^p have images that agree mod x^(p + g). So the recursion has one solution in the set, and any
//! member of the set, put in d levels down, gives that solution mod x^(d·g).

use super::arithmetic::Matrix;
use super::expansion::Expansion;
use super::node::{Form, Node};
use super::tail::Part;
use super::variable::Order;
use super::workspace::Workspace;
use crate::expr::error::{Error, Result};
use crate::expr::fold::ProductTree;
use crate::expr::scope::{Run, Scope};
use crate::expr::syntax::{Expr, Function, Kind, OfNumbers, Range};

impl<'a> Workspace<'a> {
    pub fn descent(&'a self, levels: &'a Expr, offset: usize, scope: &mut Scope<'a>) -> Result<Node<'a>> {
        let Kind::Range(range) = &levels.kind else { unreachable!("a descent holds its levels") };
        let first =
            self.constants.integer(range.first.as_ref().expect("a first level"), scope, "an index")?;
        let part = Part { range, descends: false, first, end: None };
        let proof =
            (!range.body.has_unknown()).then(|| self.with_tail(&part, scope, |tail| tail.contraction()));
        let Some((seed, gain)) = proof.flatten() else {
            let x = self.variable.name;
            let message = format!(
                "this recursion does not converge as a power series, as far as can be proved: each level must move the effect of the next to a higher power of {x}"
            );
            return Err(Error::invalid(message));
        };
        let scope = scope.clone();
        let build = move |need: Order| {
            self.length(need, 1)?;
            let depth = (need - 1) / gain + 1;
            let mut value = Expansion::new(0, 0, self.ring.element(seed).into(), self.ring);
            let run = Run::Up { first: part.first.clone(), count: depth as u64 };
            if let Some(value) = self.by_matrices(range, &run, &value, need, &mut scope.clone())? {
                return Ok(Node { offset, least: 0, form: Form::Polynomial(value) });
            }
            let mut known = need - depth * gain;
            let run = Run::Down { first: &part.first + depth - 1, count: depth as u64 };
            scope.clone().for_each(&range.index, &run, &self.context, &mut |scope| {
                known += gain;
                let level = self.with_next_level(std::mem::take(&mut value));
                value = level.expand(&level.node(&range.body, &mut scope.clone())?, known)?;
                Ok(())
            })?;
            Ok(Node { offset, least: 0, form: Form::Polynomial(value) })
        };
        Ok(Node { offset, least: 0, form: Form::Deferred(Box::new(build)) })
    }

    /// The levels of `run` at `seed` mod x^need, by a product tree. `None` unless each level is a Möbius map whose
    /// entries are power series, and the last denominator is a unit, so that no precision is lost.
    fn by_matrices(
        &'a self,
        range: &'a Range,
        run: &Run,
        seed: &Expansion,
        need: Order,
        scope: &mut Scope<'a>,
    ) -> Result<Option<Expansion>> {
        let join = |left, right| self.mul_matrices(left, right, need);
        let mut tree = ProductTree::new();
        let mut are_maps = true;
        scope.for_each(&range.index, run, &self.context, &mut |scope| {
            let level = are_maps.then(|| self.as_map(&range.body, need, scope)).transpose()?.flatten();
            are_maps = level.is_some();
            level.map_or(Ok(()), |level| tree.push(level, join))
        })?;
        if !are_maps {
            return Ok(None);
        }
        tree.push([Expansion::default(), seed.clone(), Expansion::default(), self.one()], join)?;
        let [_, above, _, below] = tree.finish(join)?.expect("the seed is there");
        let is_unit = self.ring.inverse(&below.coefficient(0, self.ring)).is_ok();
        is_unit.then(|| self.div(above, below, need)).transpose()
    }

    /// `expr` as a map of the next level, which it must use once.
    fn as_map(&'a self, expr: &'a Expr, need: Order, scope: &mut Scope<'a>) -> Result<Option<Matrix>> {
        let zero = Expansion::default;
        let operands = expr.operands();
        let [place] =
            Vec::from_iter((0..operands.len()).filter(|&place| operands[place].has_next_level()))[..]
        else {
            let is_next = matches!(expr.kind, Kind::Call(Function::NextLevel, _));
            return Ok(is_next.then(|| [self.one(), zero(), zero(), self.one()]));
        };
        let Some(mut map) = self.as_map(operands[place], need, scope)? else { return Ok(None) };
        match &expr.kind {
            Kind::Negation(_) => {
                let minus = self.scaled(self.one(), &self.ring.element(-1));
                return self.mul_matrices([minus, zero(), zero(), self.one()], map, need).map(Some);
            }
            Kind::Product(factors) if factors[place].0.divides() => map.rotate_left(2),
            Kind::Product(_) | Kind::Sum(_) | Kind::Call(Function::Numeric(OfNumbers::Bracket), _) => {}
            _ => return Ok(None),
        }
        for other in (0..operands.len()).filter(|&other| other != place) {
            let node = self.node(operands[other], scope)?;
            if node.least < 0 {
                return Ok(None);
            }
            let f = self.expand(&node, need)?;
            let step = match &expr.kind {
                Kind::Product(factors) if factors[other].0.divides() => [self.one(), zero(), zero(), f],
                Kind::Product(_) => [f, zero(), zero(), self.one()],
                _ => [self.one(), f, zero(), self.one()],
            };
            map = self.mul_matrices(step, map, need)?;
        }
        Ok(Some(map))
    }

    fn with_next_level(&self, value: Expansion) -> Self {
        Self { next_level: Some(value), ..self.with_unknowns(Default::default(), Default::default()) }
    }

    /// The value of G(k + 1). A probe has none.
    pub fn next_level(&self, offset: usize) -> Result<Node<'a>> {
        let value =
            self.next_level.clone().ok_or_else(|| Error::invalid("the next level is not known here"))?;
        Ok(Node { offset, least: 0, form: Form::Polynomial(value) })
    }
}
