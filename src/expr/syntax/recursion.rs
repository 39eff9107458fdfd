//! The meaning of a name that is defined in terms of itself at other indices.

use super::clauses::Definition;
use super::functions::Function;
use super::resolve::Resolver;
use super::rules::{Linear, term};
use super::tree::{Expr, Kind, Range, Recurrence, Rule};
use crate::expr::error::{Error, Result};

/// So many levels of a descent are written out, since its first ones are often unlike the rest.
const FIRST_LEVELS: u8 = 3;

/// A rule that reaches back further may skip most terms, so they are not found in order.
const LONGEST_REACH: i128 = 1 << 16;

/// No text can spell these names, of the index of a descent and of its next level.
const LEVEL_INDEX: &str = "the index";
const NEXT_LEVEL: &str = "the next level";

/// The most by which the index of a term differs from those that its rule uses, if each differs by a fixed amount.
fn reach(rules: &[Rule]) -> Option<i128> {
    let mut reach = 0;
    for rule in rules {
        for at in rule.earlier_terms() {
            let at = Linear::of(at).filter(|at| at.step == 1 && rule.step == 1)?;
            reach = reach.max((rule.shift - i128::from(at.shift)).abs());
        }
    }
    Some(reach).filter(|&reach| reach <= LONGEST_REACH)
}

impl Resolver<'_> {
    /// Looks up the names in the rules of the sequences.
    pub fn expand_rules(&mut self) -> Result<()> {
        let mut rules = std::mem::take(&mut self.rules.rules);
        self.is_in_rule = true;
        rules.iter_mut().try_for_each(|rule| self.expand(&mut rule.body))?;
        self.is_in_rule = false;
        self.rules.rules = rules;
        Ok(())
    }

    /// The term at `at` of the sequence of this number.
    pub fn term_of(&mut self, offset: usize, sequence: usize, at: Expr) -> Result<Expr> {
        if self.is_in_rule {
            return Ok(Expr::new(offset, Kind::Earlier(sequence, at.into())));
        }
        let names = self.rules.names.clone();
        let firsts = Vec::from_iter((0..names.len()).map(|own| self.rules.first_index(Some(own)).into()));
        let rules = self.rules.rules.clone();
        let recurrence = Recurrence { names, firsts, reach: reach(&rules), rules, sequence, at };
        let term = Expr::new(offset, Kind::Recurrence(recurrence.into()));
        self.count(&term)?;
        Ok(term)
    }

    /// G(`at`), where the descent at this `place` gives G(k) in terms of G(k + 1).
    pub fn descent(&mut self, offset: usize, place: usize, at: &Expr) -> Result<Expr> {
        fn name_next_level(node: &mut Expr, name: &str, letter: &str) -> Result<()> {
            if !matches!(&node.kind, Kind::Apply(call) if call.name == name) {
                return node
                    .operands_mut()
                    .into_iter()
                    .try_for_each(|part| name_next_level(part, name, letter));
            }
            if term(node).is_none_or(|(_, at)| (at.letter, at.step, at.shift) != (Some(letter), 1, 1)) {
                let message =
                    format!("with no initial values, {name}({letter}) may use only {name}({letter}+1)");
                return Err(Error::syntax(node.offset, message));
            }
            node.kind = Kind::Variable(NEXT_LEVEL.into());
            Ok(())
        }

        // It is off the list meanwhile, so that no other definition can lead back to it.
        let definition = self.rules.descents.remove(place);
        let Definition { name, mut parameters, mut body, .. } = definition.clone();
        name_next_level(&mut body, &name, &parameters[0])?;
        self.expand_body(&mut body, &parameters)?;
        self.rules.descents.push(definition);
        parameters.push(NEXT_LEVEL.into());

        let after =
            |count: u8| Expr::new(offset, Kind::Sum(vec![at.clone(), Expr::integer(offset, count.into())]));
        let index = Expr::new(offset, Kind::Index(LEVEL_INDEX.into()));
        let next = Expr::new(offset, Kind::Call(Function::NextLevel, vec![index.clone()]));
        let levels = Range {
            is_product: false,
            is_continued: true,
            index: LEVEL_INDEX.into(),
            first: Some(after(FIRST_LEVELS)),
            last: None,
            over_divisors: false,
            is_oriented: false,
            body: self.substituted(body.clone(), &parameters, vec![index, next])?,
        };
        let levels = Expr::new(offset, Kind::Range(levels.into()));
        let rest = Expr::new(offset, Kind::Call(Function::Descent, vec![levels]));
        (0..FIRST_LEVELS).try_rfold(rest, |next, count| {
            self.substituted(body.clone(), &parameters, vec![after(count), next])
        })
    }
}
