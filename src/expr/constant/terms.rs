//! Terms of lists and of recurrences.
//!
//! A rule is evaluated like any other formula, so each part of it asks for a term only as exactly as it needs it: an
//! exponent, an index or a divisor that is no unit gets the exact term, and the rest may get a residue. A term that
//! is not yet known counts as unknown. It is put on a stack, and the rule is evaluated again once it is found.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::pass::Pass;
use super::value::Arithmetic;
use super::value::Value::{self, Exact, Unknown};
use crate::error::make_room;
use crate::expr::error::{Error, ErrorKind, Result, brief, refuse};
use crate::expr::scope::{MOST_TERMS, Scope};
use crate::expr::syntax::{Expr, Function, Kind, Recurrence, Rule, TERM_INDEX};

/// A term so far ahead is sought without those before it, but only so many times.
const LEAP: i128 = 1 << 10;
const MOST_LEAPS: u32 = 16;

/// An index, and the number of its sequence.
pub type Key = (i128, usize);

/// The terms of one recurrence that are known, either exactly or modulo the modulus of the evaluation.
#[derive(Default)]
pub struct Table {
    terms: BTreeMap<Key, Value>,
    /// Where rules reach back by fixed steps, the terms before this index have been found in order.
    next: Option<i128>,
    /// The terms before this index have been dropped.
    kept_from: Option<i128>,
    /// Whether a dropped term was wanted again, so that none is dropped any more.
    keeps_all: bool,
    /// Whether a residue could not be found, so that exact terms serve.
    has_failed: bool,
    /// How many far terms have been sought by [`Pass::holonomic_term`].
    far_calls: u32,
}

/// What the evaluation of a rule may look up, and what it has missed.
pub struct Solving<'s> {
    pub recurrence: &'s Recurrence,
    pub terms: &'s BTreeMap<Key, Value>,
    pub is_exact: bool,
    pub missing: Vec<Key>,
}

pub fn require_index(index: &BigInt, first: &BigInt) -> Result<()> {
    if index < first {
        refuse!(Invalid, "there is no term of index {}: the first is {first}", brief(&index.clone().into()));
    }
    Ok(())
}

fn spelt(recurrence: &Recurrence, (index, sequence): Key) -> String {
    format!("{}({index})", recurrence.names[sequence])
}

/// The rule for a term, and the value of its letter. An initial value comes first, and then a rule with a condition.
pub fn rule_for(recurrence: &Recurrence, key @ (index, sequence): Key) -> Result<(&Rule, i128)> {
    let applies = |rule: &&Rule| {
        rule.sequence == sequence
            && rule.indices.contains(&index)
            && (index - rule.shift) % rule.step == 0
            && (index >= recurrence.firsts[sequence] || rule.earlier_terms().next().is_none())
    };
    let rules = || recurrence.rules.iter().filter(applies);
    let Some(rule) = rules().min_by_key(|rule| rule.rank) else {
        let term = spelt(recurrence, key);
        let error = Error::invalid(format!("{term} is needed, but nothing defines it"));
        return Err(error.advise("give more initial values"));
    };
    if let Some(other) = rules().filter(|other| other.rank == rule.rank).nth(1) {
        return Err(
            Error::invalid(format!("{} is defined twice", spelt(recurrence, key))).at(other.body.offset)
        );
    }
    Ok((rule, (index - rule.shift) / rule.step))
}

impl Pass<'_> {
    /// `None` if it is left for another pass.
    fn index<'a>(&mut self, at: &'a Expr, scope: &mut Scope<'a>, how: Arithmetic) -> Result<Option<BigInt>> {
        let index = self.value(at, scope, how.modulo(None))?;
        index.require_integer("an index").map_err(|error| error.at(at.offset))?;
        Ok(index.integer().cloned())
    }

    /// `term(list, at)`.
    pub fn listed_term<'a>(
        &mut self,
        [list, at]: [&'a Expr; 2],
        scope: &mut Scope<'a>,
        how: Arithmetic,
    ) -> Result<Value> {
        let (list, first) = match &list.kind {
            Kind::Call(Function::ListFrom, pair) => {
                (&pair[0], self.index(&pair[1], scope, how)?.unwrap_or_default())
            }
            Kind::Sequence(sequence) => (list, sequence.first.into()),
            Kind::List(..) => (list, BigInt::ZERO),
            Kind::Variable(name) => {
                let error = Error::invalid(format!("'{name}' is no list or sequence"));
                return Err(error.advise(format!("define it as one, or write a product as {name}*(…)")));
            }
            _ => {
                return Err(
                    Error::invalid("only a list or a sequence has terms").advise("write a product with *")
                );
            }
        };
        let Some(index) = self.index(at, scope, how)? else { return Ok(Unknown) };
        require_index(&index, &first)?;
        match &list.kind {
            Kind::Sequence(sequence) => self.value(&sequence.term, &mut Scope::at(TERM_INDEX, index), how),
            Kind::List(terms, order) => {
                let len = order.unwrap_or(terms.len());
                let Some(index) = index.to_usize().filter(|&index| index < len) else {
                    refuse!(
                        Invalid,
                        "there is no term of index {}: the list ends before {len}",
                        brief(&index.into())
                    );
                };
                Ok(Exact(terms.get(index).cloned().unwrap_or_default()))
            }
            _ => unreachable!("only these have terms"),
        }
    }

    fn key<'a>(
        &mut self,
        sequence: usize,
        at: &'a Expr,
        scope: &mut Scope<'a>,
        how: Arithmetic,
    ) -> Result<Option<Key>> {
        match self.index(at, scope, how)? {
            Some(index) if index.bits() > 120 => {
                refuse!(TooLarge, "this index is too large: the limit is 2^120")
            }
            index => Ok(index.and_then(|index| Some((index.to_i128()?, sequence)))),
        }
    }

    /// A term of a recurrence, from outside its rules.
    pub fn recurrent_term<'a>(
        &mut self,
        recurrence: &'a Recurrence,
        scope: &mut Scope<'a>,
        how: Arithmetic,
    ) -> Result<Value> {
        let Some(key) = self.key(recurrence.sequence, &recurrence.at, scope, how)? else {
            return Ok(Unknown);
        };
        if self.takes_residue(how) {
            let place = (std::ptr::from_ref(recurrence).addr(), false);
            if !self.kept.tables.get(&place).is_some_and(|table| table.has_failed) {
                match self.find(recurrence, key, how) {
                    // A division that is impossible among residues may yet cancel.
                    Err(error) if error.kind() == ErrorKind::Undefined => {
                        self.kept.tables.insert(place, Table { has_failed: true, ..Table::default() });
                        let exact = self.find(recurrence, key, how.modulo(None));
                        return exact.map_err(|exact| if exact.is_of_size() { error } else { exact });
                    }
                    outcome => return outcome,
                }
            }
        }
        self.find(recurrence, key, how.modulo(None))
    }

    /// A term of the recurrence whose rule is being evaluated.
    pub fn earlier_term<'a>(
        &mut self,
        sequence: usize,
        at: &'a Expr,
        scope: &mut Scope<'a>,
        how: Arithmetic,
    ) -> Result<Value> {
        let Some(key) = self.key(sequence, at, scope, how)? else { return Ok(Unknown) };
        let takes_residue = self.takes_residue(how);
        let solving = self.solving.as_mut().expect("only a rule uses earlier terms");
        match solving.terms.get(&key) {
            Some(term) if solving.is_exact || takes_residue || matches!(term, Exact(_)) => Ok(term.clone()),
            Some(_) => {
                let recurrence = solving.recurrence;
                self.find(recurrence, key, how.modulo(None))
            }
            None => {
                make_room(&mut solving.missing, 1).push(key);
                Ok(Unknown)
            }
        }
    }

    /// Whether a residue modulo the modulus of the whole evaluation serves here. It does not prove a term whole.
    pub fn takes_residue(&self, how: Arithmetic) -> bool {
        !how.is_whole && how.modulus.is_some_and(|ring| self.kept.modulus.as_ref() == Some(ring.modulus()))
    }

    /// The term, exactly or modulo the modulus of `how`.
    fn find(&mut self, recurrence: &Recurrence, key: Key, how: Arithmetic) -> Result<Value> {
        let how =
            if self.kept.only_estimates { how } else { Arithmetic { exact_bits: f64::INFINITY, ..how } };
        let place = (std::ptr::from_ref(recurrence).addr(), how.modulus.is_none());
        let mut table = self.kept.tables.remove(&place).unwrap_or_default();
        let term = self.find_in(&mut table, recurrence, key, how);
        self.kept.tables.insert(place, table);
        term
    }

    fn find_in(
        &mut self,
        table: &mut Table,
        recurrence: &Recurrence,
        key: Key,
        how: Arithmetic,
    ) -> Result<Value> {
        if let Some(term) = table.terms.get(&key) {
            return Ok(term.clone());
        }
        let (index, sequence) = key;
        if let Some(reach) = recurrence.reach {
            if table.kept_from.is_some_and(|from| index < from) {
                *table = Table { keeps_all: true, ..Table::default() };
            }
            let start = table.next.unwrap_or(recurrence.firsts[sequence]);
            if let Some(term) = self.far_term(recurrence, key, start, how)? {
                return Ok(term);
            }
            // Where many terms are wanted, one run to the last costs less than a leap to each.
            if index - start >= LEAP
                && (table.far_calls < MOST_LEAPS || index - start > i128::from(MOST_TERMS))
            {
                table.far_calls += 1;
                if let Some(term) = self.holonomic_term(recurrence, index, how)? {
                    return Ok(term);
                }
            }
            if index - start > i128::from(MOST_TERMS) {
                refuse!(
                    TooLarge,
                    "this index is too large: a recurrence is run for at most {MOST_TERMS} terms"
                );
            }
            for earlier in start..index {
                match self.solve(&mut table.terms, recurrence, (earlier, sequence), how) {
                    Err(error) if matches!(error.kind(), ErrorKind::Invalid | ErrorKind::DivisionByZero) => {
                        if Self::spoils_the_rest(recurrence, earlier) {
                            return Err(error);
                        }
                        // The wanted term may not depend on this one, and otherwise meets the same fault.
                        table.keeps_all = true;
                        table.next = Some(index);
                        break;
                    }
                    outcome => outcome?,
                }
                table.next = Some(earlier + 1);
                // Each sequence that a term passes through may reach back once more.
                let from = earlier - reach * recurrence.names.len() as i128;
                while !table.keeps_all && table.terms.first_key_value().is_some_and(|(key, _)| key.0 < from) {
                    table.terms.pop_first();
                    table.kept_from = Some(from);
                }
            }
        }
        self.solve(&mut table.terms, recurrence, key, how)?;
        Ok(table.terms[&key].clone())
    }

    /// Whether the term before each later one is needed for it, so that a fault in the term at `index` is theirs too.
    fn spoils_the_rest(recurrence: &Recurrence, index: i128) -> bool {
        let mut later = recurrence.rules.iter().filter(|rule| *rule.indices.end() > index);
        recurrence.names.len() == 1 && later.all(|rule| rule.uses_last_term)
    }

    /// Adds a term to `terms`, after those that it needs.
    ///
    /// This ends, since the terms of one sequence that wait for each other descend, and no rule that uses earlier
    /// terms applies before the first index.
    pub fn solve(
        &mut self,
        terms: &mut BTreeMap<Key, Value>,
        recurrence: &Recurrence,
        key: Key,
        how: Arithmetic,
    ) -> Result<()> {
        let mut stack = vec![(key, false)];
        let mut waiting = vec![Vec::new(); recurrence.names.len()];
        while let Some((key @ (index, sequence), has_waited)) = stack.pop() {
            if has_waited {
                waiting[sequence].pop();
            } else if terms.contains_key(&key) {
                continue;
            } else if let Some(&user) = waiting[sequence].last().filter(|&&user| user <= index) {
                let [user, term] = [(user, sequence), key].map(|key| spelt(recurrence, key));
                let error = Error::invalid(format!("{user} needs {term}, which is no earlier term"));
                return Err(error.advise("give more initial values"));
            }
            let (term, missing) = self.by_rule(terms, recurrence, key, how)?;
            if missing.is_empty() {
                terms.insert(key, term);
                continue;
            }
            waiting[sequence].push(index);
            make_room(&mut stack, missing.len() + 1).push((key, true));
            stack.extend(missing.into_iter().map(|key| (key, false)));
        }
        Ok(())
    }

    /// What its rule makes of a term, and the terms that it missed, the earliest last.
    pub fn by_rule(
        &mut self,
        terms: &BTreeMap<Key, Value>,
        recurrence: &Recurrence,
        key: Key,
        how: Arithmetic,
    ) -> Result<(Value, Vec<Key>)> {
        how.context.check()?;
        let (rule, letter) = rule_for(recurrence, key)?;
        let solving = Solving { recurrence, terms, is_exact: how.modulus.is_none(), missing: Vec::new() };
        let mut pass = Pass::new(self.kept, Some(solving));
        let term =
            pass.value(&rule.body, &mut Scope::at(TERM_INDEX, letter.into()), how).map_err(|error| {
                let term = spelt(recurrence, key);
                match error.kind() {
                    ErrorKind::DivisionByZero => {
                        error.about(&term).advise(format!("give {term} as an initial value"))
                    }
                    _ => error.about(term),
                }
            })?;
        let mut missing = pass.solving.map(|solving| solving.missing).unwrap_or_default();
        missing.sort_unstable_by(|a, b| b.cmp(a));
        missing.dedup();
        Ok((term, missing))
    }
}
