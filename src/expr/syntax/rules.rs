//! The clauses that define terms by their indices: closed forms, recurrences and initial values.
//!
//! The letter tells them from equations for a series. A function of one of [`INDICES`] is a sequence, and a function
//! of one of [`VARIABLES`] is a series.

use num_traits::ToPrimitive;

use super::clauses::{Definition, difference, names, plain_names};
use super::functions::is_known;
use super::parser::{AT_LEAST, AT_MOST, Clause, LIST};
use super::substitute::substitute;
use super::tree::{
    Application, Expr, INDICES, Kind, Operator, Rule, Sequence, TERM_INDEX, VARIABLES, is_among,
};
use crate::expr::error::{Error, Result};

/// step·letter + shift.
#[derive(Clone, Copy)]
pub struct Linear<'e> {
    pub letter: Option<&'e str>,
    pub step: i64,
    pub shift: i64,
}

impl<'e> Linear<'e> {
    const fn number(shift: i64) -> Self {
        Self { letter: None, step: 0, shift }
    }

    pub fn of(expr: &'e Expr) -> Option<Self> {
        match &expr.kind {
            Kind::Number(value) if value.is_integer() => value.numer().to_i64().map(Self::number),
            Kind::Variable(name) => Some(Self { letter: Some(name), step: 1, shift: 0 }),
            Kind::Index(name) if name == TERM_INDEX => Some(Self { letter: Some(name), step: 1, shift: 0 }),
            Kind::Negation(inner) => Self::of(inner)?.times(Self::number(-1)),
            Kind::Power(pair) => {
                let [base, exponent] =
                    pair.each_ref().map(|part| Self::of(part).filter(|own| own.letter.is_none()));
                base?.shift.checked_pow(exponent?.shift.try_into().ok()?).map(Self::number)
            }
            Kind::Sum(terms) => terms.iter().try_fold(Self::number(0), |sum, term| sum.plus(Self::of(term)?)),
            Kind::Product(factors) => factors.iter().try_fold(Self::number(1), |all, (operator, factor)| {
                all.times(Self::of(factor).filter(|_| !operator.divides())?)
            }),
            _ => None,
        }
    }

    fn plus(self, other: Self) -> Option<Self> {
        if self.letter.zip(other.letter).is_some_and(|(a, b)| a != b) {
            return None;
        }
        let step = self.step.checked_add(other.step)?;
        Some(Self { letter: self.letter.or(other.letter), step, shift: self.shift.checked_add(other.shift)? })
    }

    fn times(self, other: Self) -> Option<Self> {
        if other.letter.is_some() {
            return self.letter.is_none().then(|| other.times(self))?;
        }
        let step = self.step.checked_mul(other.shift)?;
        Some(Self { step, shift: self.shift.checked_mul(other.shift)?, ..self })
    }
}

/// The name and the argument in `a(2n + 1)` or `a(3)`.
pub fn term(expr: &Expr) -> Option<(&str, Linear<'_>)> {
    let Kind::Apply(call) = &expr.kind else { return None };
    let [argument] = &call.arguments[..] else { return None };
    (call.primes == 0 && call.name != LIST).then_some((&*call.name, Linear::of(argument)?))
}

/// A [`term`] whose index grows with one of [`INDICES`].
fn general_term(expr: &Expr) -> Option<(&str, Linear<'_>)> {
    term(expr).filter(|(_, at)| at.step > 0 && at.letter.is_some_and(|letter| is_among(INDICES, letter)))
}

/// The name and the index in `a(3)`.
pub fn single_term(expr: &Expr) -> Option<(&str, i64)> {
    term(expr).filter(|(_, at)| at.letter.is_none()).map(|(name, at)| (name, at.shift))
}

fn is_condition(expr: &Expr) -> bool {
    matches!(&expr.kind, Kind::Apply(call) if [AT_LEAST, AT_MOST].contains(&&*call.name))
}

/// What a text says of its sequences.
#[derive(Default)]
pub struct Rules {
    /// Of the sequences that are more than one closed form.
    pub names: Vec<String>,
    pub rules: Vec<Rule>,
    /// Each G(k) that is written in terms of G(k + 1), and has no initial value.
    pub descents: Vec<Definition>,
}

/// A clause with a general term.
struct General {
    name: String,
    letter: String,
    step: i64,
    shift: i64,
    is_solved: bool,
}

impl Rules {
    /// Takes the rules out of `clauses`. If the first clause is about a sequence, its terms become the formula.
    pub fn extract(clauses: &mut Vec<Clause>) -> Result<Self> {
        let given = Vec::from_iter(
            clauses.iter().filter(|sides| sides.len() > 1).filter_map(|sides| single_term(&sides[0])),
        );
        let given = Vec::from_iter(given.into_iter().map(|(name, _)| name.to_owned()));
        attach_conditions(clauses, &given)?;
        refuse_other_letters(&clauses[0])?;
        let generals = clauses.iter().map(|sides| general(sides, &given)).collect::<Result<Vec<_>>>()?;
        let named = |name: &str| generals.iter().flatten().filter(|general| general.name == name).count();
        let offset = clauses[0][0].offset;
        let subject = match (&generals[0], single_term(&clauses[0][0])) {
            (Some(general), _) => Some(general.name.clone()),
            (None, Some((name, _))) if clauses[0].len() > 1 && named(name) > 0 => Some(name.to_owned()),
            _ => None,
        };

        let mut found = Self::default();
        for (mut sides, general) in std::mem::take(clauses).into_iter().zip(&generals) {
            let conditions = Vec::from_iter(sides.extract_if(.., |side| is_condition(side)));
            let Some(general) = general else {
                match single_term(&sides[0]).filter(|(name, _)| sides.len() > 1 && named(name) > 0) {
                    Some(_) => found.add_values(sides)?,
                    None => clauses.push(sides),
                }
                continue;
            };
            let General { name, letter, step, shift, is_solved } = general;
            let is_alone = named(name) == 1 && !given.contains(name) && (*step, *shift) == (1, 0);
            let is_recursive = sides[1..].iter().flat_map(names).any(|used| used == name);
            if is_alone && !is_recursive && conditions.is_empty() && (sides.len() == 2 || subject.is_none()) {
                clauses.push(sides);
                continue;
            }
            let [left, right] = <[Expr; 2]>::try_from(sides).map_err(|sides| {
                Error::syntax(sides[2].offset, "the rule of a sequence has two sides, and this is a third")
            })?;
            let indices = indices(general, &conditions)?;
            let is_next = |(_, node): (usize, &Expr)| {
                general_term(node).is_some_and(|(own, at)| own == name && at.step == 1 && at.shift > 0)
            };
            if is_alone && subject.is_none() && right.nodes().any(is_next) {
                if *indices.start() > 0 || *indices.end() < i128::MAX {
                    return Err(Error::syntax(left.offset, "a recursion with no end takes no condition"));
                }
                let parameters = vec![letter.clone()];
                found.descents.push(Definition {
                    name: name.clone(),
                    offset: left.offset,
                    parameters,
                    body: right,
                });
                continue;
            }
            let mut body = if *is_solved { right } else { solved(difference(left, right), general)? };
            let is_last = |(own, at): (&str, Linear)| {
                own == name && at.step == *step && shift.checked_sub(at.shift) == Some(1)
            };
            let uses_last_term = body.nodes().filter_map(|(_, node)| general_term(node)).any(is_last);
            let index = Expr::new(0, Kind::Index(TERM_INDEX.into()));
            substitute(&mut body, letter, &index, None)?;
            let sequence = found.number(name);
            let rank = 1 + u8::from(conditions.is_empty());
            found.rules.push(Rule {
                sequence,
                step: (*step).into(),
                shift: (*shift).into(),
                indices,
                rank,
                uses_last_term,
                body,
            });
        }
        if let Some(name) = subject {
            let first = found.first_index(found.names.iter().position(|own| *own == name));
            let arguments = vec![Expr::new(offset, Kind::Index(TERM_INDEX.into()))];
            let term = Expr::new(offset, Kind::Apply(Application { name, primes: 0, arguments }.into()));
            clauses.insert(0, vec![Expr::new(offset, Kind::Sequence(Sequence { first, term }.into()))]);
        }
        Ok(found)
    }

    fn number(&mut self, name: &str) -> usize {
        self.names.iter().position(|own| own == name).unwrap_or_else(|| {
            self.names.push(name.into());
            self.names.len() - 1
        })
    }

    /// Takes in `a(0) = a(1) = 1`.
    fn add_values(&mut self, mut sides: Clause) -> Result<()> {
        let body = sides.pop().expect("two sides");
        for side in &sides {
            let (name, index) = single_term(side)
                .ok_or_else(|| Error::syntax(side.offset, "expected a term, as in a(0) = a(1) = 1"))?;
            let sequence = self.number(name);
            let indices = index.into()..=index.into();
            self.rules.push(Rule {
                sequence,
                step: 1,
                shift: 0,
                indices,
                rank: 0,
                uses_last_term: false,
                body: body.clone(),
            });
        }
        Ok(())
    }

    /// The first index that an initial value or a condition gives for this sequence, or else for any.
    /// If there is none, it is the least index of a rule at n = 0.
    pub fn first_index(&self, sequence: Option<usize>) -> i64 {
        let own = || self.rules.iter().filter(move |rule| Some(rule.sequence) == sequence);
        let start = |rule: &Rule| i64::try_from(*rule.indices.start()).ok();
        let given = own().filter_map(start).min().or_else(|| self.rules.iter().filter_map(start).min());
        given.or_else(|| own().map(|rule| rule.shift.max(0) as i64).min()).unwrap_or(0)
    }
}

/// Makes each condition that stands between commas a part of the one rule beside it that has none.
fn attach_conditions(clauses: &mut Vec<Clause>, given: &[String]) -> Result<()> {
    let is_rule = |sides: &Clause| matches!(general(sides, given), Ok(Some(_)) | Err(_));
    while let Some(place) = clauses.iter().position(|sides| is_condition(&sides[0])) {
        let conditions = clauses.remove(place);
        let is_open = |&at: &usize| {
            clauses.get(at).is_some_and(|sides| is_rule(sides) && !sides.iter().any(is_condition))
        };
        match Vec::from_iter([place.wrapping_sub(1), place].into_iter().filter(is_open))[..] {
            [rule] => clauses[rule].extend(conditions),
            _ => return Err(stray(&conditions[0])),
        }
    }
    let others = clauses.iter().filter(|sides| !is_rule(sides));
    others.flatten().find(|side| is_condition(side)).map_or(Ok(()), |condition| Err(stray(condition)))
}

fn stray(condition: &Expr) -> Error {
    Error::syntax(condition.offset, "it is unclear which rule of a sequence this condition belongs to")
        .advise("put it straight after one, as in a(n) = 2*a(n-1) for n > 0")
}

/// Refuses a first clause that may define terms or a series, or that defines a table.
fn refuse_other_letters(sides: &Clause) -> Result<()> {
    let [Expr { kind: Kind::Apply(call), offset, .. }, _, ..] = &sides[..] else { return Ok(()) };
    let name = &call.name;
    match &plain_names(&call.arguments).unwrap_or_default()[..] {
        _ if is_known(name) || call.primes > 0 || name == LIST => Ok(()),
        [letter] if !is_among(INDICES, letter) && !is_among(VARIABLES, letter) => {
            Err(Error::syntax(*offset, format!("{name}({letter}) may be a sequence or a series"))
                .advise(format!("write {name}(n) for the terms, or {name}(x) for a series")))
        }
        [first, _, ..] if is_among(INDICES, first) => Err(Error::syntax(*offset, "a sequence has one index")
            .advise("give a table by its generating function in x and y")),
        _ => Ok(()),
    }
}

/// The term that a clause fixes: that on its left, or else the latest of a sequence that has initial values.
fn general(sides: &Clause, given: &[String]) -> Result<Option<General>> {
    if sides.iter().filter(|side| !is_condition(side)).count() < 2 {
        return Ok(None);
    }
    let head = general_term(&sides[0]);
    let has_other_head =
        head.is_none() && (term(&sides[0]).is_some() || matches!(sides[0].kind, Kind::Variable(_)));
    if has_other_head {
        return Ok(None);
    }
    let is_rival = |(name, at): &(&str, Linear)| {
        given.iter().any(|own| own == name)
            && head.map_or(at.step == 1, |(own, head)| own == *name && at.step == head.step)
    };
    let others = sides[usize::from(head.is_some())..].iter().flat_map(Expr::nodes);
    let rivals = Vec::from_iter(others.filter_map(|(_, node)| general_term(node)).filter(is_rival));
    let latest = rivals.iter().copied().max_by_key(|(_, at)| at.shift);
    let later = latest.filter(|(_, at)| head.is_none_or(|(_, head)| at.shift >= head.shift));
    let Some((name, at)) = later.or(head) else { return Ok(None) };
    if rivals.iter().any(|(other, own)| *other != name && own.shift == at.shift) {
        return Err(Error::syntax(sides[0].offset, "it is unclear which sequence this equation defines")
            .advise("put its term alone on the left"));
    }
    let letter = at.letter.expect("a general term has a letter").into();
    Ok(Some(General {
        name: name.into(),
        letter,
        step: at.step,
        shift: at.shift,
        is_solved: later.is_none(),
    }))
}

/// The indices of the terms that a rule gives, as far as its conditions say.
fn indices(general: &General, conditions: &[Expr]) -> Result<std::ops::RangeInclusive<i128>> {
    let mut first = i128::MIN;
    let mut last = i128::MAX;
    for condition in conditions {
        let Kind::Apply(call) = &condition.kind else { unreachable!("a condition is an application") };
        let is_own = matches!(&call.arguments[0].kind, Kind::Variable(letter) if *letter == general.letter);
        let Some(bound) = Linear::of(&call.arguments[1]).filter(|bound| is_own && bound.letter.is_none())
        else {
            let message = format!("a condition must compare {} with an integer", general.letter);
            return Err(Error::syntax(condition.offset, message));
        };
        let index = i128::from(general.step) * i128::from(bound.shift) + i128::from(general.shift);
        if call.name == AT_LEAST { first = first.max(index) } else { last = last.min(index) }
    }
    Ok(first..=last)
}

/// The value of the general term for which `zero` is zero.
fn solved(zero: Expr, general: &General) -> Result<Expr> {
    let offset = zero.offset;
    let is_wanted = |node: &Expr| {
        general_term(node).is_some_and(|(name, at)| {
            (name, at.letter, at.step, at.shift)
                == (&*general.name, Some(&*general.letter), general.step, general.shift)
        })
    };
    let [factor, rest] = split(&zero, &is_wanted).ok_or_else(|| {
        let name = &general.name;
        Error::syntax(offset, format!("this equation is not linear in the latest term of {name}"))
            .advise(format!("solve it for that term, or write {name}(x) if it is about a series"))
    })?;
    let rest =
        Expr::new(offset, Kind::Negation(rest.unwrap_or_else(|| Expr::integer(offset, 0.into())).into()));
    let factor = factor.expect("the term is in the equation");
    Ok(Expr::product(offset, vec![(Operator::Times, rest), (Operator::Divide, factor)]))
}

/// The p and q for which `expr` is p·wanted + q, with `None` for zero; `None` if it is not seen to be linear.
fn split(expr: &Expr, is_wanted: &dyn Fn(&Expr) -> bool) -> Option<[Option<Expr>; 2]> {
    let offset = expr.offset;
    let holds = |part: &Expr| part.nodes().any(|(_, node)| is_wanted(node));
    match &expr.kind {
        _ if is_wanted(expr) => Some([Some(Expr::integer(offset, 1.into())), None]),
        _ if !holds(expr) => Some([None, Some(expr.clone())]),
        Kind::Negation(inner) => {
            Some(split(inner, is_wanted)?.map(|part| Some(Expr::new(offset, Kind::Negation(part?.into())))))
        }
        Kind::Sum(terms) => {
            let mut sums = [Vec::new(), Vec::new()];
            for term in terms {
                sums.iter_mut().zip(split(term, is_wanted)?).for_each(|(sum, part)| sum.extend(part));
            }
            let sum = |mut terms: Vec<Expr>| match terms.len() {
                0 | 1 => terms.pop(),
                _ => Some(Expr::new(offset, Kind::Sum(terms))),
            };
            Some(sums.map(sum))
        }
        Kind::Product(factors) => {
            let place = factors.iter().position(|(_, factor)| holds(factor))?;
            let (operator, factor) = &factors[place];
            if operator.divides()
                || factors[place + 1..].iter().any(|(next, own)| next.rounds() || holds(own))
            {
                return None;
            }
            let replaced = |part: Option<Expr>| {
                let mut factors = factors.clone();
                factors[place].1 = part?;
                Some(Expr::product(offset, factors))
            };
            Some(split(factor, is_wanted)?.map(replaced))
        }
        _ => None,
    }
}
