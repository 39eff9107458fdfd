//! Recursions with no end, such as G(k) = 1 − x·(k + 1)/G(k + 1).
//!
//! `tail` finds a set of series that every level maps into itself, and a gain g ≥ 1 such that two series of the set
//! which agree mod x^p have images that agree mod x^(p + g). So the recursion has one solution in the set, and any
//! member of the set, put in d levels down, gives that solution mod x^(d·g).

use super::expansion::Expansion;
use super::node::{Form, Node};
use super::tail::Part;
use super::variable::Order;
use super::workspace::Workspace;
use crate::expr::error::{Error, Result};
use crate::expr::scope::{Run, Scope};
use crate::expr::syntax::{Expr, Kind};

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
