//! Sorts the clauses of a text into its formula, definitions, equations, conditions and claims.

use super::functions::is_known;
use super::parser::{Clause, LIST};
use super::tree::{Expr, Fraction, Kind, Operator, SERIES_VARIABLE, VARIABLES};
use crate::expr::error::{Error, Result};

/// The most clauses, and so the most unknowns and the longest chain of definitions.
pub const MOST_CLAUSES: usize = 64;

/// The most initial values, typed or derived.
pub const MOST_VALUES: usize = 1 << 12;

#[derive(Clone)]
pub struct Definition {
    pub name: String,
    pub offset: usize,
    pub parameters: Vec<String>,
    pub body: Expr,
}

#[derive(Default)]
pub struct Clauses {
    /// The first clause, if it has one side.
    pub main: Option<Expr>,
    /// Otherwise the name that it defines, if any.
    pub subject: Option<String>,
    pub definitions: Vec<Definition>,
    /// What must be zero.
    pub equations: Vec<Expr>,
    pub conditions: Vec<Clause>,
    /// The first side of a clause, and a further one that defines nothing but must agree with it.
    pub claims: Vec<[Expr; 2]>,
}

fn name_of(expr: &Expr) -> Option<&str> {
    match &expr.kind {
        Kind::Variable(name) => Some(name),
        Kind::Apply(application) => Some(&application.name),
        _ => None,
    }
}

pub fn names(expr: &Expr) -> impl Iterator<Item = &str> {
    expr.nodes().filter_map(|(_, node)| name_of(node))
}

/// Unknowns are written as A, G3 or F_2.
pub fn is_capital(name: &str) -> bool {
    name != "O" && name.starts_with(char::is_uppercase) && !name.chars().skip(1).any(char::is_alphabetic)
}

/// `None` unless each is a name alone.
pub fn plain_names(arguments: &[Expr]) -> Option<Vec<String>> {
    let name =
        |argument: &Expr| if let Kind::Variable(name) = &argument.kind { Some(name.clone()) } else { None };
    arguments.iter().map(name).collect()
}

/// The name and parameters on the left of a definition.
fn head(expr: &Expr) -> Option<(&str, Vec<String>)> {
    match &expr.kind {
        Kind::Variable(name) if name != "x" => Some((name, Vec::new())),
        Kind::Apply(call) if call.primes == 0 && call.name != LIST => {
            Some((&call.name, plain_names(&call.arguments)?))
        }
        _ => None,
    }
}

/// The name and the number of primes in `A''(0)`.
pub fn at_zero(expr: &Expr) -> Option<(&str, usize)> {
    let Kind::Apply(call) = &expr.kind else { return None };
    let is_at_zero = matches!(&call.arguments[..], [point] if is_zero(point));
    (is_at_zero && !is_known(&call.name)).then_some((&call.name, call.primes))
}

pub fn is_zero(expr: &Expr) -> bool {
    matches!(&expr.kind, Kind::Number(value) if **value == Fraction::default())
}

pub fn difference(left: Expr, right: Expr) -> Expr {
    let offset = left.offset;
    let right = Expr::new(right.offset, Kind::Negation(right.into()));
    Expr::new(offset, Kind::Sum(vec![left, right]))
}

/// The displayed first terms of a series, and O(…) of the power after the last of them.
fn with_rest(terms: Expr) -> Expr {
    let offset = terms.offset;
    let mut terms = if let Kind::Sum(terms) = terms.kind { terms } else { vec![terms] };
    let last = terms.last().expect("a sum has terms").clone();
    let variable = Expr::new(offset, Kind::Variable(SERIES_VARIABLE.into()));
    let next = Expr::product(offset, vec![(Operator::Times, last), (Operator::Times, variable)]);
    terms.push(Expr::new(offset, Kind::Order(next.into())));
    Expr::new(offset, Kind::Sum(terms))
}

/// Whether a clause neither defines a name nor has an unknown, as in `tan(x) = x/T(0)` where T `is_descent`.
pub fn is_identity(sides: &Clause, is_descent: &dyn Fn(&str) -> bool) -> bool {
    head(&sides[0]).is_none_or(|(name, _)| is_known(name))
        && sides.iter().flat_map(names).all(|name| is_descent(name) || !is_capital(name) && name != "y")
}

/// Refuses an equation that has F(u) and also F at another value, where the series is in x or another earlier letter.
/// That value would be taken for one of the variable of the series.
fn refuse_catalytic(sides: [&Expr; 2]) -> Result<()> {
    let nodes = || sides.into_iter().flat_map(Expr::nodes).map(|(_, node)| node);
    let calls = || {
        nodes().filter_map(|node| match &node.kind {
            Kind::Apply(call) if call.arguments.len() == 1 && !is_known(&call.name) && call.name != LIST => {
                Some((&*call.name, &call.arguments[0], node.offset))
            }
            _ => None,
        })
    };
    let letters =
        Vec::from_iter(VARIABLES.split_inclusive(|_| true).filter(|&letter| {
            nodes().any(|node| matches!(&node.kind, Kind::Variable(own) if own == letter))
        }));
    let is_letter =
        |argument: &Expr, letter: &str| matches!(&argument.kind, Kind::Variable(own) if own == letter);
    let Some((&x, later)) = letters.split_first() else { return Ok(()) };
    for &u in later {
        let Some((name, ..)) = calls().find(|&(_, argument, _)| is_letter(argument, u)) else { continue };
        let own = || calls().filter(|&(own, ..)| own == name);
        let is_other =
            |argument: &Expr| !is_letter(argument, u) && (x == "x" || names(argument).next().is_none());
        if !own().any(|(_, argument, _)| is_letter(argument, x))
            && let Some((.., offset)) = own().find(|&(_, argument, _)| is_other(argument))
        {
            let message = format!(
                "this gives {u} a value in {name}({u}), which is a series in {x}; catalytic equations are not solved"
            );
            return Err(
                Error::syntax(offset, message).advise("the kernel method may give an equation without it")
            );
        }
    }
    Ok(())
}

/// A clause that `is_value` is an initial value, of which a long recurrence needs many.
pub fn refuse_too_many(clauses: &[Clause], is_value: fn(&Clause) -> bool) -> Result<()> {
    for (are_values, most, what) in [(false, MOST_CLAUSES, "clauses"), (true, MOST_VALUES, "initial values")]
    {
        if let Some(extra) = clauses.iter().filter(|clause| is_value(clause) == are_values).nth(most) {
            return Err(Error::syntax(extra[0].offset, format!("a formula may have at most {most} {what}")));
        }
    }
    if let Some(extra) = clauses.iter().find_map(|clause| clause.get(MOST_CLAUSES)) {
        let message = format!("an equation may have at most {MOST_CLAUSES} sides");
        return Err(Error::syntax(extra.offset, message));
    }
    Ok(())
}

impl Clauses {
    /// `displays` are the offsets of each `=` after which first terms are displayed.
    /// If the first clause `is_identity`, its first side is the formula, and the others must agree with it.
    pub fn sort(mut clauses: Vec<Clause>, displays: &[usize], is_identity: bool) -> Result<Self> {
        let mut sorted = Self::default();
        for clause in &mut clauses {
            // `G = G(t, z) = …` first says what G is a function of.
            if let [Expr { kind: Kind::Variable(name), .. }, second, _, ..] = &clause[..]
                && head(second).is_some_and(|(own, _)| own == name)
            {
                clause.remove(0);
            }
            let first = clause[0].offset;
            let is_display = |last: &mut Expr| displays.iter().any(|at| (first..last.offset).contains(at));
            if let Some(terms) = clause.pop_if(is_display) {
                sorted.claims.push([clause[0].clone(), with_rest(terms)]);
            }
        }
        if is_identity {
            let others = clauses[0].split_off(1);
            sorted.claims.extend(others.into_iter().map(|side| [clauses[0][0].clone(), side]));
        }
        if clauses[0].len() == 1 {
            sorted.main = clauses.remove(0).pop();
        }
        if let Some(lone) = clauses.iter().find(|clause| clause.len() == 1) {
            return Err(Error::syntax(lone[0].offset, "expected an equation or a definition, as in k = 3"));
        }
        sorted.conditions.extend(clauses.extract_if(.., |clause| at_zero(&clause[0]).is_some()));
        sorted.add_equations(clauses)?;
        Ok(sorted)
    }

    fn add_equations(&mut self, clauses: Vec<Clause>) -> Result<()> {
        let heads =
            Vec::from_iter(clauses.iter().map(|clause| head(&clause[0]).map(|(name, _)| name.to_owned())));
        let is_defined = |name: &str| heads.iter().flatten().any(|own| own == name);
        for (position, mut sides) in clauses.into_iter().enumerate() {
            let left = sides.remove(0);
            // Of `F = G(x/F) = 1 + x*F^2`, the side that is whole and leans least on other names is taken.
            let is_other =
                |name: &&str| (is_defined(name) || is_capital(name)) && Some(*name) != name_of(&left);
            let is_truncated =
                |side: &Expr| side.nodes().any(|(_, node)| matches!(node.kind, Kind::Order(_)));
            let rank =
                |&side: &usize| (is_truncated(&sides[side]), names(&sides[side]).filter(is_other).count());
            let right = sides.remove((0..sides.len()).min_by_key(rank).expect("two sides"));
            self.claims.extend(sides.into_iter().map(|side| [left.clone(), side]));
            refuse_catalytic([&left, &right])?;
            let is_main = self.main.is_none() && position == 0;
            let is_equation = |name: &str| {
                let has_unknown =
                    !is_capital(name) && names(&right).any(|other| is_capital(other) && !is_defined(other));
                is_main
                    && (is_known(name) || has_unknown || heads[1..].iter().flatten().any(|own| own == name))
            };
            match head(&left).filter(|(name, _)| !is_equation(name)) {
                Some((name, _)) if self.definitions.iter().any(|known| known.name == name) => {
                    return Err(Error::syntax(left.offset, format!("{name} is defined twice")));
                }
                Some((name, parameters)) => {
                    if is_main {
                        self.subject = Some(name.into());
                    }
                    self.definitions.push(Definition {
                        name: name.into(),
                        offset: left.offset,
                        parameters,
                        body: right,
                    });
                }
                None => self.equations.push(difference(left, right)),
            }
        }
        Ok(())
    }
}
