//! Nodes for the unknowns of a system, and for its solution.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use num_bigint::BigInt;

use super::equations::{Residuals, Search, Solver, unsolvable};
use super::expansion::Expansion;
use super::node::{Form, Node};
use super::ring::RATIONALS;
use super::unknowns::{Slot, Values};
use super::values::Vector;
use super::variable::{Order, Variable};
use super::workspace::Workspace;
use crate::expr::error::{ErrorKind, Result, refuse};
use crate::expr::scope::Scope;
use crate::expr::syntax::{Expr, Function, Kind, OfSeries, System};

/// The most terms of the unknowns that a cancellation in a formula of them may cost.
const MOST_SPARE_TERMS: Order = 512;

impl<'a> Workspace<'a> {
    /// A derivative of an unknown, or an unknown at some series; `None` for any other operation on unknowns.
    pub fn use_of_unknown(&'a self, call: &'a Expr, scope: &mut Scope<'a>) -> Result<Option<Node<'a>>> {
        let mut of = call;
        let mut derivatives = 0;
        while let Kind::Call(Function::Series(OfSeries::Derivative), inner) = &of.kind {
            (of, derivatives) = (&inner[0], derivatives + 1);
        }
        let (unknown, inner) = match &of.kind {
            &Kind::Unknown(unknown) => {
                return self.slot(Slot { unknown, derivatives, scale: None }, call.offset).map(Some);
            }
            Kind::Call(Function::Compose, pair) if derivatives == 0 => match pair[0].kind {
                Kind::Unknown(unknown) => (unknown, self.node(&pair[1], scope)?),
                _ => return Ok(None),
            },
            _ => return Ok(None),
        };
        if let Some(scale) = inner.as_monomial().filter(|_| inner.least == 1) {
            let scale = Some(scale.clone()).filter(|scale| !self.ring.equals(scale, 1));
            return self.slot(Slot { unknown, derivatives, scale }, call.offset).map(Some);
        }
        // At a series that starts at x², new terms show only at twice their degree.
        self.unknowns.uses.borrow_mut().is_irregular |= inner.least < 2;
        self.composition(self.trial_value(unknown, call.offset), inner, call.offset).map(Some)
    }

    fn trial_value(&self, unknown: usize, offset: usize) -> Node<'a> {
        let Values { terms, is_open } = &self.unknowns.values;
        let terms = terms[unknown].clone();
        // The exact terms give the order, since a residue of zero may hide one.
        let exact = &self.exact_unknowns.terms[unknown];
        let is_zero =
            |&degree: &usize| RATIONALS.is_zero(&exact.at(degree)) && self.ring.is_zero(&terms.at(degree));
        let least = (0..exact.len().min(terms.len())).take_while(is_zero).count();
        self.unknowns.look_at(least + 1);
        let rest = is_open.then_some(Node { offset, least: terms.len() as Order, form: Form::Unknown });
        let known = Node { offset, least: least as Order, form: Form::Trial(terms) };
        Node::sum(offset, [known].into_iter().chain(rest).collect(), self.ring)
    }

    pub fn slot(&self, slot: Slot, offset: usize) -> Result<Node<'a>> {
        let mut node = self.trial_value(slot.unknown, offset);
        // Where orders count other variables too, a derivative does not scale a term by its order alone.
        self.unknowns.uses.borrow_mut().is_irregular |= self.variable.is_graded && slot.derivatives > 0;
        if let Some(scale) = &slot.scale {
            node = self.composition(node, Node::monomial(offset, scale.clone(), 1), offset)?;
        }
        for _ in 0..slot.derivatives {
            node = self.function(OfSeries::Derivative, node, offset)?;
        }
        let lag = slot.derivatives as Order;
        let nudge = self.unknowns.note(slot);
        let nudge = nudge.map(|order| Node::monomial(offset, self.ring.one(), order as Order - lag));
        Ok(Node::sum(offset, [node].into_iter().chain(nudge).collect(), self.ring))
    }

    /// With `spacings` k and r, coefficient n of a residual stands for that of x^(k·n + r), and the rest are left out.
    fn residuals(&self, system: &System, spacings: &[[Order; 2]], need: Order) -> Result<Residuals> {
        let residual = |(place, row): (usize, _)| {
            let node = self.node(row, &mut Scope::default())?;
            let Some(&[k, r]) = spacings.get(place) else { return self.expand(&node, need) };
            let f = self.expand(&node, k * (need - 1) + r + 1)?;
            let first = (f.order - r).div_euclid(k);
            let place = |index: usize| f.place(k * (first + index as Order) + r);
            let len = if f.is_zero() { 0 } else { self.length(need - first, 1)? };
            Ok(Expansion::new(first, 1, self.ring.gather(&f.terms, len, &place)?, self.ring))
        };
        let rows = system.rows.iter().enumerate().map(residual).collect::<Result<_>>()?;
        self.unknowns.uses.borrow_mut().is_irregular |= !spacings.is_empty();
        Ok(Residuals { rows, uses: self.unknowns.uses.take() })
    }

    /// Refuses values of `len` terms that fail at any order before the next term shows, also one that was left out.
    fn check_between(&self, system: &System, spacings: &[[Order; 2]], len: usize) -> Result<()> {
        for (row, &[k, r]) in system.rows.iter().zip(spacings) {
            let f = self.expand(&self.node(row, &mut Scope::default())?, k * len as Order + r)?;
            if !f.is_zero() {
                return Err(unsolvable(((f.order - r).max(0) / k) as usize));
            }
        }
        Ok(())
    }

    pub fn solution(&'a self, system: &'a System, offset: usize) -> Result<Node<'a>> {
        if self.variable.ramification > 1 {
            refuse!(Invalid, "equations take only whole powers of {}", self.variable.name);
        }
        // A trial value may have no root in whole powers, which is no reason to try others.
        let unheard = Cell::new(1);
        let mut conditions = Vec::new();
        let probe = Workspace {
            variable: Variable {
                wanted_ramification: &unheard,
                wanted_radicands: None,
                others_vanish: true,
                ..self.variable
            },
            ..self.probe()
        };
        for condition in &system.conditions {
            let value =
                probe.constants.exact(&condition.value, &mut Scope::default(), "a condition", &|_| Ok(()))?;
            conditions.push((
                condition.unknown,
                condition.order,
                value / (1..=condition.order).product::<BigInt>(),
            ));
        }
        let spacings = RefCell::new(Vec::new());
        let equations = |terms: &[Vector], _, need| {
            let values = Values::new(terms, false);
            probe.with_unknowns(values.clone(), values).residuals(system, &spacings.borrow(), need)
        };
        let given = conditions.iter().map(|&(_, degree, _)| degree + 1).max().unwrap_or(1);
        let search = Search { equations: &equations, names: &system.names, conditions };
        let is_at_series = |row: &Expr| {
            row.nodes().any(|(_, node)| matches!(&node.kind, Kind::Call(Function::Compose, pair) if pair[0].has_unknown()))
        };
        let mut start = search.run().or_else(|error| {
            let found = system.rows.iter().any(is_at_series).then(|| search.spacings()).flatten();
            spacings.replace(found.ok_or(error)?);
            search.run()
        })?;
        let spacings = Rc::<[_]>::from(spacings.take());
        let equations_for = move |exact: Values, spacings: Rc<[[Order; 2]]>| {
            let kept = Rc::default();
            move |terms: &[Vector], nudge, need| {
                let mut workspace = self.with_unknowns(Values::new(terms, false), exact.clone());
                (workspace.unknowns.nudge, workspace.unknowns.kept) = (nudge, Rc::clone(&kept));
                workspace.residuals(system, &spacings, need)
            }
        };
        // With other variables, the search has found the solution where they vanish, and that chooses the branch.
        let has_others = !self.variable.others.is_empty();
        if has_others {
            if self.variable.is_graded && !system.conditions.is_empty() {
                refuse!(
                    Invalid,
                    "conditions cannot be met where a function needs the other variables to be small"
                );
            }
            let len = start.shifts.iter().fold(given, |len, &shift| len.max(shift.max(0) as usize + 1));
            start.terms.iter_mut().for_each(|terms| terms.truncate(len));
        }
        let mut solver = Solver::new(&start, &system.names, self.ring)?;
        if has_others {
            start.terms.iter_mut().for_each(|terms| terms.truncate(1));
            let rounds = self
                .ring
                .as_extension()
                .filter(|ring| !ring.is_polynomial)
                .map_or(1, |ring| ring.lens().iter().sum());
            if solver.correct_constants(
                rounds,
                &equations_for(Values::new(&start.terms, true), spacings.clone()),
            )? {
                start.terms.iter_mut().for_each(|terms| terms.truncate(0));
            }
        }
        let solver = RefCell::new(solver);
        let exact = Values::new(&start.terms, true);

        // The order of the body, and its terms mod x^need if that is given.
        let body = move |need: Option<Order>| {
            let equations = equations_for(exact.clone(), spacings.clone());
            let mut spare = 0;
            loop {
                let len = self.length(need.unwrap_or(0).max(0) + spare, 1)?;
                solver.borrow_mut().extend(len, &equations)?;
                let known =
                    |is_open| self.with_unknowns(Values::new(&solver.borrow().terms, is_open), exact.clone());
                if !spacings.is_empty() {
                    known(false).check_between(system, &spacings, solver.borrow().terms[0].len())?;
                }
                let workspace = known(true);
                let expand =
                    |node: Node| Ok((node.least, workspace.expand(&node, need.unwrap_or(node.least))?));
                let outcome = workspace.node(&system.body, &mut Scope::default()).and_then(expand);
                match outcome {
                    Err(error) if error.kind() == ErrorKind::Precision && spare < MOST_SPARE_TERMS => {
                        spare = 4 * spare.max(2)
                    }
                    outcome => return outcome,
                }
            }
        };
        let least = body(None)?.0;
        let build = move |need| Ok(Node { offset, least, form: Form::Polynomial(body(Some(need))?.1) });
        Ok(Node { offset, least, form: Form::Deferred(Box::new(build)) })
    }
}
