//! Puts a definition in place of its name, as if it had been typed there in brackets.

use super::parser::MAX_DEPTH;
use super::tree::{Expr, Kind, Operator};
use crate::expr::error::{Error, Result, refuse};
use crate::runtime::progress::pace;

/// The most nodes that further copies of a definition may add. Definitions that each use the one before
/// twice would otherwise fill any memory.
pub const MOST_NODES: usize = 1 << 22;

/// The offsets of `value` move by `shift`; with none, it takes the offset of each name that it replaces.
pub fn substitute(tree: &mut Expr, name: &str, value: &Expr, shift: Option<usize>) -> Result<()> {
    let depths = tree.nodes().filter_map(|(depth, node)| is_named(node, name).then_some(depth));
    let (uses, deepest) = depths.fold((0usize, 0), |(uses, deepest), depth| (uses + 1, deepest.max(depth)));
    let (nodes, height) =
        value.nodes().fold((0usize, 0), |(nodes, height), (depth, _)| (nodes + 1, depth.max(height)));
    if height > 0 && uses > 0 && deepest + height > 4 * MAX_DEPTH {
        refuse!(TooLarge, "with the definition of {name}, the formula is nested past the depth limit");
    }
    if uses.saturating_sub(1).saturating_mul(nodes - 1) > MOST_NODES {
        refuse!(TooLarge, "with the definition of {name} written out {uses} times, the formula is too large");
    }
    replace(tree, name, value, shift)
}

/// Refuses `name(…)` for a series, which may mean a product or a substitution.
pub fn refuse_application(tree: &Expr, name: &str) -> Result<()> {
    let applied = tree.nodes().find_map(|(_, node)| match &node.kind {
        Kind::Product(factors) => {
            factors.windows(2).find(|pair| is_named(&pair[0].1, name) && pair[1].0 == Operator::Beside)
        }
        _ => None,
    });
    applied.map_or(Ok(()), |pair| {
        let error = Error::invalid(format!("this could multiply {name} or be substituted into it"));
        Err(error.at(pair[1].1.offset).advise(format!("write {name}*… or compose({name}, …)")))
    })
}

/// Refuses `x^2k` where k is a number, which could as well be part of the exponent.
pub fn refuse_open_exponent(tree: &Expr) -> Result<()> {
    let factor = tree.nodes().find_map(|(_, node)| match &node.kind {
        Kind::Product(factors) => factors
            .iter()
            .find(|(operator, factor)| *operator == Operator::BesideExponent && factor.is_constant),
        _ => None,
    });
    factor.map_or(Ok(()), |(_, factor)| {
        let message = "this factor is ambiguous, as it may belong to the exponent: write x^(2k) or x^2*k";
        Err(Error::syntax(factor.offset, message))
    })
}

fn is_named(node: &Expr, name: &str) -> bool {
    matches!(&node.kind, Kind::Variable(own) if own == name)
}

fn replace(node: &mut Expr, name: &str, value: &Expr, shift: Option<usize>) -> Result<()> {
    if is_named(node, name) {
        let offset = node.offset;
        pace::<Expr>();
        *node = value.clone();
        relocate(node, &|own| shift.map_or(offset, |shift| own + shift));
        return Ok(());
    }
    node.operands_mut().into_iter().try_for_each(|operand| replace(operand, name, value, shift))?;
    node.classify();
    Ok(())
}

/// A copy whose offsets have moved by `shift`.
pub fn shifted(tree: &Expr, shift: usize) -> Expr {
    let mut copy = tree.clone();
    relocate(&mut copy, &|own| own + shift);
    copy
}

pub fn relocate(node: &mut Expr, moved: &dyn Fn(usize) -> usize) {
    node.offset = moved(node.offset);
    node.operands_mut().into_iter().for_each(|operand| relocate(operand, moved));
}
