//! Which names are the variables of a series.

use std::collections::{BTreeMap, BTreeSet};

use super::rewrite::is_power_of_e;
use crate::expr::error::{Error, Remedy, Result, Sources, refuse};
use crate::expr::syntax::{Expr, Kind, SERIES_VARIABLE, VARIABLES};

/// Letters that suggest a number or a forgotten definition, and so never become the variable.
const NOT_VARIABLES: &str = "efghiO";

/// Each use of a name as a variable, with its offset. The e of a power is none.
fn uses(tree: &Expr) -> impl Iterator<Item = (&str, usize)> {
    let mut is_base = false;
    tree.nodes().filter_map(move |(_, node)| {
        match (std::mem::replace(&mut is_base, is_power_of_e(node)), &node.kind) {
            (false, Kind::Variable(name)) if name != SERIES_VARIABLE => Some((&**name, node.offset)),
            _ => None,
        }
    })
}

fn without_value(name: &str, offset: usize, variables: &str) -> Error {
    let error = Error::invalid(format!("'{name}' has no value; the {variables}")).at(offset);
    match name {
        "e" => error.advise("e has a value only as e^f, for a series f"),
        _ if name.contains('x') && name.len() <= 4 => {
            error.advise("write * between names, and brackets after a function")
        }
        _ => error.suggest(
            Remedy::Definition(name.into()),
            "name it among the variables whose terms are wanted, or define it",
        ),
    }
}

/// The variable is x, or else the one letter that has no other meaning.
pub fn variable<'a>(tree: &'a Expr, sources: &Sources) -> Result<&'a str> {
    let first = variable_of_each_text(tree, sources)?;
    match uses(tree).find(|&(name, _)| name != first) {
        Some((name, offset)) => {
            let error =
                Error::invalid(format!("'{name}' may be another name for {first}, or a second variable"));
            Err(error
                .at(offset)
                .advise("use one letter throughout, or say how many terms of each are wanted"))
        }
        None => Ok(first),
    }
}

/// The first variable, if the formula and its definitions have one each.
fn variable_of_each_text<'a>(tree: &'a Expr, sources: &Sources) -> Result<&'a str> {
    let may_be_variable =
        |name: &str, text: usize| name.chars().count() == 1 && (text > 0 || !NOT_VARIABLES.contains(name));
    let uses = || uses(tree).map(|(name, offset)| (name, offset, sources.holding(offset).start));
    let mut chosen = BTreeMap::new();
    for (name, _, text) in uses().filter(|&(name, _, text)| may_be_variable(name, text)) {
        chosen
            .entry(text)
            .and_modify(|known| *known = if name == "x" { name } else { *known })
            .or_insert(name);
    }
    let of = |text| chosen.get(&text).copied().unwrap_or("x");
    match uses().find(|&(name, _, text)| name != of(text)) {
        Some((name, offset, text)) => Err(without_value(name, offset, &format!("variable is {}", of(text)))),
        None => Ok(chosen.into_values().next().unwrap_or("x")),
    }
}

/// The two variables of a formula that is no series in one, if both are usual ones.
pub fn pair_of_variables(tree: &Expr, sources: &Sources) -> Option<[String; 2]> {
    variable_of_each_text(tree, sources).err().and_then(|_| require_pair(tree).ok())
}

pub fn require_pair(tree: &Expr) -> Result<[String; 2]> {
    let rank = |(name, _): (&str, usize)| VARIABLES.find(name).filter(|_| name.len() == 1);
    match Vec::from_iter(uses(tree).map(rank).collect::<Option<BTreeSet<_>>>().unwrap_or_default())[..] {
        [first, second] => Ok([first, second].map(|rank| VARIABLES[rank..=rank].into())),
        _ => refuse!(Invalid, "a triangle needs just two variables, from {VARIABLES}"),
    }
}

/// Which of a pair comes later among the usual variables.
pub fn later(pair: &[String; 2]) -> &String {
    &pair[usize::from(VARIABLES.find(&pair[0]) < VARIABLES.find(&pair[1]))]
}

/// The axis of the variable that derivatives and substitutions act on: x, or else the first.
pub fn main_axis(tree: &Expr, axes: &[(&str, usize)]) -> Result<usize> {
    let names = Vec::from_iter(axes.iter().map(|&(name, _)| name));
    if names.is_empty() || BTreeSet::from_iter(&names).len() < names.len() {
        refuse!(Invalid, "the variables must be one or more different names, but are: {}", names.join(", "));
    }
    match uses(tree).find(|(name, _)| !names.contains(name)) {
        Some((name, offset)) => {
            Err(without_value(name, offset, &format!("variables are {}", names.join(", "))))
        }
        None => Ok(names.iter().position(|&name| name == "x").unwrap_or(0)),
    }
}
