//! A formula as a power series.
//!
//! The formula is first built into a tree of nodes, each with a proved lower bound on its
//! order in x. The tree is then expanded on demand: each node asks its operands for as many terms as
//! it needs itself, so a cancellation never costs a correct term. An infinite range is cut where
//! `tail` proves that the rest changes nothing.

mod hurwitz;
mod interval;
mod jets;
mod names;
mod rewrite;
mod values;
mod variable;

mod binomials;

mod ring;

mod expansion;
mod unknowns;

mod workspace;

mod arithmetic;
mod rows;

mod equations;
mod node;

mod expand;

mod far;
mod operations;
mod tail;

// These are the cases of one recursion over the formula.
mod build;
mod descent;
mod eta;
mod ranges;
mod sequences;
mod solution;

mod task;

mod scaled;

mod attempts;

mod row_rule;

mod grid;

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;

pub use self::grid::Triangle;
pub use self::names::pair_of_variables;
use self::task::Task;
pub use self::task::Wanted;
use self::variable::Variable;
use super::error::{Error, ErrorKind, Result, Sources, refuse};
use super::syntax::{Expr, Kind};
use crate::dynamic::Numbers;
use crate::ring::AnyModulo;
use crate::runtime::Context;

/// From so many terms on, a reversion is quicker solved as an equation than found from its series.
const REVERSION_TERMS: usize = 256;

/// The kind of generating function that a series is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scaling {
    /// Term n is the coefficient of x^n.
    #[default]
    Ordinary,
    /// Term n is n! times the coefficient of x^n.
    Exponential,
}

/// The first terms of a Laurent series.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Laurent {
    /// The letter that the formula uses.
    pub variable: String,
    /// The exponent of the first term: that of the pole, or the first index of a sequence, and else 0.
    pub first: i64,
    /// The coefficients from there on.
    pub terms: Numbers,
}

/// A formula, and what every evaluation of it as a series is told.
pub(super) struct Request<'a> {
    tree: Cow<'a, Expr>,
    sources: &'a Sources,
    scaling: Scaling,
    modulus: Option<&'a AnyModulo>,
    context: Context<'a>,
    ramification: Cell<i128>,
}

impl<'a> Request<'a> {
    pub fn new(
        tree: &'a Expr,
        sources: &'a Sources,
        scaling: Scaling,
        modulus: Option<&'a AnyModulo>,
        context: Context<'a>,
    ) -> Self {
        Self { tree: Cow::Borrowed(tree), sources, scaling, modulus, context, ramification: Cell::new(1) }
    }

    fn rewrite(&mut self, others: &[String]) {
        if self.tree.nodes().any(|(_, node)| rewrite::is_rewritten(node)) {
            rewrite::rewrite(self.tree.to_mut(), others);
        }
    }

    fn task<'t>(&'t self, name: &'t str, others: &'t [String], wanted: Wanted<'t>) -> Task<'t> {
        let variable = Variable::new(name, others, &self.ramification);
        let is_scaled = self.scaling == Scaling::Exponential;
        Task { tree: &self.tree, variable, wanted, is_scaled, modulus: self.modulus, context: self.context }
    }

    pub fn in_one_variable(mut self, wanted: Wanted) -> Result<Laurent> {
        if let Kind::Sequence(sequence) = &self.tree.kind {
            let (first, terms) = sequences::terms(&self.task("x", &[], wanted), sequence)?;
            return Ok(Laurent { variable: "x".into(), first, terms });
        }
        let name = names::variable(&self.tree, self.sources)?.to_owned();
        self.rewrite(&[]);
        let task = self.task(&name, &[], wanted);
        let is_long =
            matches!(wanted, Wanted::First(REVERSION_TERMS..) | Wanted::FromPole(REVERSION_TERMS..));
        let solved = is_long.then(|| rewrite::with_reversions_solved(&self.tree)).flatten();
        let (first, terms) = match solved.map(|tree| attempts::in_one_variable(&Task { tree: &tree, ..task }))
        {
            Some(Err(error)) if error.is_of_size() || error.kind() == ErrorKind::Cancelled => {
                return Err(error);
            }
            Some(Ok(found)) => found,
            _ => attempts::in_one_variable(&task)?,
        };
        Ok(Laurent { variable: name, first, terms })
    }

    /// Whether the formula is in one variable.
    pub fn is_univariate(&self) -> bool {
        names::variable(&self.tree, self.sources).is_ok()
    }

    pub fn grid(mut self, axes: &[(&str, usize)]) -> Result<Numbers> {
        let main = names::main_axis(&self.tree, axes)?;
        let mut positions = Vec::from_iter(0..axes.len());
        positions[..=main].rotate_right(1);
        let others = Vec::from_iter(positions[1..].iter().map(|&position| axes[position].0.to_owned()));
        let lens = Vec::from_iter(positions.iter().map(|&position| axes[position].1));
        let mut order = Vec::from_iter(0..axes.len());
        order[..=main].rotate_left(1);
        if let [n] = lens[..] {
            return Ok(self.in_one_variable(Wanted::First(n))?.terms);
        }
        self.rewrite(&others);
        grid::grid(&self.task(axes[main].0, &others, Wanted::First(0)), &lens, &order)
    }

    /// The variable that numbers the rows of a triangle, and the other. Unless one is `named`, it is the earlier if
    /// that makes a triangle, and else the later if that does. The modulus and the number of rows play no part.
    pub fn row_variables(mut self, named: Option<&str>) -> Result<[String; 2]> {
        let [x, y] = names::require_pair(&self.tree)?;
        self.rewrite(std::slice::from_ref(&y));
        let may_swap = !rewrite::singles_out_variable(&self.tree);
        let makes_triangle = |x: &str, y: &String| {
            let task = Task { modulus: None, ..self.task(x, std::slice::from_ref(y), Wanted::First(0)) };
            grid::has_rows(&task)
        };
        let swaps = match named {
            None => may_swap && !makes_triangle(&x, &y) && makes_triangle(&y, &x),
            Some(name) if name == x => false,
            Some(name) if name == y && may_swap => true,
            Some(name) if name == y => {
                let error =
                    Error::invalid(format!("{x} must number the rows, since this formula acts on it alone"));
                return Err(error.advise("say how many terms of each variable are wanted"));
            }
            Some(name) => refuse!(Invalid, "{name} is not among the variables, which are {x} and {y}"),
        };
        Ok(if swaps { [y, x] } else { [x, y] })
    }

    /// The `wanted` rows, with the variables from [`Self::row_variables`].
    pub fn triangle(mut self, variables: &[String; 2], wanted: Range<usize>) -> Result<Triangle> {
        // Whichever numbers the rows, A(x) is A itself for the earlier variable x.
        self.rewrite(&[names::later(variables).clone()]);
        let rows = grid::triangle(&self.task(&variables[0], &variables[1..], Wanted::First(0)), wanted)?;
        Ok(Triangle { variables: variables.clone(), rows })
    }
}
