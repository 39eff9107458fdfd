//! From text to a tree.
//!
//! ```text
//! text    = clause { "," clause }
//! clause  = shift { "=" shift } [ ("for" | "if") bound ] | [ "for" | "if" ] bound
//! bound   = letter (">" | ">=" | "<" | "<=") shift
//! shift   = sum { ("<<" | ">>") sum }
//! sum     = product { ("+" | "-") product }
//! product = signed { ("*" | "/" | "//" | "%") signed | power }
//! signed  = { "+" | "-" } power
//! power   = atom [ "!" | "!!" ] [ ("^" | "**") signed ]
//! atom    = number | name { "'" } [ "(" shift { "," shift } ")" ] | "(" shift ")" | "[" shift "]" | "{" shift "}"
//!         | name [ "^" number ] ( [ number ] letter | "(" shift ")" )
//!         | "(" shift ";" shift ")" "_" atom | "d/dx" product | "Integral" sum "dx"
//!         | range "(" limits "," shift ")" | range "(" shift "," limits ")" | range "_{" limits { "," limits } "}" product
//!         | digit "F" digit "(" shift { ("," | ";") shift } ")" | "sigma_" atom "(" shift ")"
//!         | "cfrac(" limits "," shift "," shift ")"
//! range   = "sum" | "prod" | "product"
//! limits  = name ("=" shift ".." shift | (">=" | ">" | "|") shift | "in Z")
//! ```
//!
//! A function's name starts with two letters, unless the text defines it, so `x(1-x)` is a product. What has two
//! customary readings, such as `1/2x`, `5!!!` and `x^2k` for a number k, is refused.

mod functions;
mod tree;

mod lexer;

mod parser;
mod substitute;

mod clauses;
mod rules;

// These two are the cases of one recursion over the formula.
mod recursion;
mod resolve;

mod sentence;
mod signature;

pub use clauses::MOST_VALUES;
pub use functions::{Function, OfNumbers, OfSeries, Transform};
pub use parser::MAX_DEPTH;
pub use resolve::Remarks;
pub use sentence::Sentence;
pub use substitute::{refuse_application, refuse_open_exponent, shifted, substitute};
pub use tree::{
    Condition, Expr, Fraction, Kind, Operator, Range, Recurrence, Rule, SERIES_VARIABLE, Sequence, Statement,
    System, TERM_INDEX, VARIABLES,
};

use super::error::{Error, Result};

/// The trees of `text`, with every function looked up and every definition written out.
pub fn parse(text: &str, remarks: &Remarks) -> Result<Statement> {
    let mut start = 0;
    let mut defined = Vec::new();
    let mut has_equations = false;
    for (at, c) in sentence::outermost(text).filter(|(_, c)| matches!(c, ',' | '=')) {
        if c == '=' {
            has_equations = true;
            defined.extend(
                sentence::mention(&text[start..at])
                    .filter(|(_, rest)| rest.is_empty() && text[start..at].contains('('))
                    .map(|(name, _)| name),
            );
        }
        start = if c == ',' { at + 1 } else { at };
    }
    let is_function = |name: &str| {
        name != "x" && defined.contains(&name)
            || has_equations && clauses::is_capital(name)
            || remarks.aliases.iter().any(|(alias, _)| alias == name)
    };
    let statement = resolve::resolve(parser::parse(text, &is_function, remarks.is_labelled)?, remarks)?;
    for tree in [&statement.tree].into_iter().chain(&statement.claims) {
        if text.contains('[')
            && let Some((_, list)) = tree.nodes().find(|(_, node)| matches!(node.kind, Kind::Apply(_)))
        {
            return Err(Error::syntax(list.offset, "a list has no place here"));
        }
        refuse_open_exponent(tree)?;
    }
    Ok(statement)
}
