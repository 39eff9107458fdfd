//! The tree that every evaluator reads.

use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::Ratio;

use super::functions::Function;

pub type Fraction = Ratio<BigInt>;

/// Stands for the variable of the series, whichever letter that has.
pub const SERIES_VARIABLE: &str = "";

/// Stands for the letter in the rule of a sequence. No text can spell it, and only a new scope binds it.
pub const TERM_INDEX: &str = "#";

/// The letters that make a function a sequence.
pub const INDICES: &str = "nkmij";

/// The letters that make a function a series, in the order in which they number the rows of a triangle.
pub const VARIABLES: &str = "xzqtuvwsy";

pub fn is_among(letters: &str, name: &str) -> bool {
    name.len() == 1 && letters.contains(name)
}

#[derive(Clone, Debug)]
pub struct Expr {
    /// The byte that an error in this node points at.
    pub offset: usize,
    /// Whether it stands for a number, once the indices around it have values.
    pub is_constant: bool,
    pub kind: Kind,
}

#[derive(Clone, Debug)]
pub enum Kind {
    /// Every use of a definition shares its number, which may be huge.
    Number(Arc<Fraction>),
    /// A name that nothing binds.
    Variable(String),
    /// The index of a range around this node.
    Index(String),
    /// Coefficients given as a list, and the exponent of an O(…) after them.
    List(Arc<Vec<Fraction>>, Option<usize>),
    Negation(Box<Expr>),
    /// A base and its exponent.
    Power(Box<[Expr; 2]>),
    /// Two or more terms; a subtracted one is a `Negation`.
    Sum(Vec<Expr>),
    /// Two or more factors, applied from the left; the first has `Operator::Times`.
    Product(Vec<(Operator, Expr)>),
    /// With as many arguments as the function takes.
    Call(Function, Vec<Expr>),
    Range(Box<Range>),
    /// `O(…)`.
    Order(Box<Expr>),
    /// A name that is not yet looked up. No evaluator meets one.
    Apply(Box<Application>),
    /// An unknown of the system around this node, by its number.
    Unknown(usize),
    Solution(Box<System>),
    Sequence(Box<Sequence>),
    Recurrence(Box<Recurrence>),
    /// A term of a sequence of the recurrence around this node: the number of the sequence, and the index.
    Earlier(usize, Box<Expr>),
}

/// Terms from a first index on. As a series, it is their generating function.
#[derive(Clone, Debug)]
pub struct Sequence {
    pub first: i64,
    /// A number that depends on [`TERM_INDEX`] alone.
    pub term: Expr,
}

/// One term of some sequences that may use each other's earlier terms.
#[derive(Clone, Debug)]
pub struct Recurrence {
    pub names: Vec<String>,
    /// For each sequence, the index before which no rule that uses other terms applies.
    pub firsts: Vec<i128>,
    pub rules: Vec<Rule>,
    /// If every rule uses terms at short fixed distances only, the largest of these.
    pub reach: Option<i128>,
    /// The number of the sequence whose term this is.
    pub sequence: usize,
    pub at: Expr,
}

/// The term of index step·n + shift, where n is [`TERM_INDEX`] in the body.
#[derive(Clone, Debug)]
pub struct Rule {
    pub sequence: usize,
    /// At least 1.
    pub step: i128,
    pub shift: i128,
    /// Of the terms that it may give.
    pub indices: std::ops::RangeInclusive<i128>,
    /// The lowest that applies holds: 0 for an initial value, 1 for a rule with a condition, and 2 for any other.
    pub rank: u8,
    /// Whether the body names the term just before the one that it gives.
    pub uses_last_term: bool,
    pub body: Expr,
}

impl Rule {
    /// The index of each term that the body uses.
    pub fn earlier_terms(&self) -> impl Iterator<Item = &Expr> {
        self.body.nodes().filter_map(|(_, node)| match &node.kind {
            Kind::Earlier(_, at) => Some(&**at),
            _ => None,
        })
    }
}

/// A formula, and what else its text says.
#[derive(Clone, Debug)]
pub struct Statement {
    pub tree: Expr,
    /// Each must be zero: it is the difference of two sides of an equation that has more sides than it needs.
    pub claims: Vec<Expr>,
}

#[derive(Clone, Debug)]
pub struct Application {
    pub name: String,
    pub primes: usize,
    pub arguments: Vec<Expr>,
}

/// A formula in the series that some equations define.
#[derive(Clone, Debug)]
pub struct System {
    /// Of the unknowns.
    pub names: Vec<String>,
    /// What must be zero; as many as there are unknowns.
    pub rows: Vec<Expr>,
    pub conditions: Vec<Condition>,
    pub body: Expr,
}

/// The value at 0 of a derivative of an unknown.
#[derive(Clone, Debug)]
pub struct Condition {
    pub unknown: usize,
    pub order: usize,
    pub value: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Times,
    /// A product written with no sign.
    Beside,
    /// The same straight after an exponent, as in `x^2y`.
    BesideExponent,
    Divide,
    FloorDivide,
    Remainder,
}

impl Operator {
    pub fn divides(self) -> bool {
        !matches!(self, Self::Times | Self::Beside | Self::BesideExponent)
    }

    /// Whether it takes numbers only, and so needs the value of all the factors before it.
    pub fn rounds(self) -> bool {
        matches!(self, Self::FloorDivide | Self::Remainder)
    }
}

/// `sum(index=first..last, body)` or `prod(…)`.
#[derive(Clone, Debug)]
pub struct Range {
    pub is_product: bool,
    pub index: String,
    /// `None` is −∞.
    pub first: Option<Expr>,
    /// Included; `None` is ∞.
    pub last: Option<Expr>,
    /// Whether it is `cfrac(…)`, whose body is a quotient of the numerator and the denominator of a level.
    pub is_continued: bool,
    /// Whether the index takes only the divisors of `last`.
    pub over_divisors: bool,
    /// Whether a product that ends before it starts is the reciprocal of that over the indices between, as a
    /// Pochhammer symbol of negative length is. Otherwise it is empty.
    pub is_oriented: bool,
    pub body: Expr,
}

/// The operands of a node, by whichever sort of reference `$kind` is.
macro_rules! operands {
    ($kind:expr, $iter:ident $(, $mut:tt)?) => {
        match $kind {
            Kind::Number(_) | Kind::Variable(_) | Kind::Index(_) | Kind::List(..) | Kind::Unknown(_) => Vec::new(),
            Kind::Apply(application) => application.arguments.$iter().collect(),
            Kind::Solution(system) => {
                let values = system.conditions.$iter().map(|condition| &$($mut)? condition.value);
                [&$($mut)? system.body].into_iter().chain(system.rows.$iter()).chain(values).collect()
            }
            Kind::Sequence(sequence) => vec![&$($mut)? sequence.term],
            Kind::Recurrence(recurrence) => {
                let bodies = recurrence.rules.$iter().map(|rule| &$($mut)? rule.body);
                [&$($mut)? recurrence.at].into_iter().chain(bodies).collect()
            }
            Kind::Negation(inner) | Kind::Order(inner) | Kind::Earlier(_, inner) => vec![&$($mut)? **inner],
            Kind::Power(pair) => pair.$iter().collect(),
            Kind::Sum(parts) | Kind::Call(_, parts) => parts.$iter().collect(),
            Kind::Product(factors) => factors.$iter().map(|(_, factor)| factor).collect(),
            Kind::Range(range) => range.first.$iter().chain(range.last.$iter()).chain([&$($mut)? range.body]).collect(),
        }
    };
}

impl Expr {
    pub fn new(offset: usize, kind: Kind) -> Self {
        let mut expr = Self { offset, is_constant: false, kind };
        expr.classify();
        expr
    }

    pub fn integer(offset: usize, value: BigInt) -> Self {
        Self::new(offset, Kind::Number(Arc::new(value.into())))
    }

    /// One factor alone is itself.
    pub fn product(offset: usize, mut factors: Vec<(Operator, Self)>) -> Self {
        match factors[..] {
            [(Operator::Times, _)] => factors.remove(0).1,
            _ => Self::new(offset, Kind::Product(factors)),
        }
    }

    /// Whether it depends on an index for which `is_wanted` holds, and that no range inside it binds.
    pub fn uses_any_index(&self, is_wanted: &dyn Fn(&str) -> bool) -> bool {
        match &self.kind {
            Kind::Index(name) => is_wanted(name),
            Kind::Sequence(_) => false,
            Kind::Recurrence(recurrence) => recurrence.at.uses_any_index(is_wanted),
            Kind::Range(range) => {
                range.first.iter().chain(&range.last).any(|end| end.uses_any_index(is_wanted))
                    || range.body.uses_any_index(&|name| name != range.index && is_wanted(name))
            }
            _ => self.operands().iter().any(|operand| operand.uses_any_index(is_wanted)),
        }
    }

    pub fn uses_index(&self, index: &str) -> bool {
        self.uses_any_index(&|name| name == index)
    }

    /// Whether it has the same value for every term of the recurrence whose rule it is in.
    pub fn is_same_for_all_terms(&self) -> bool {
        !self.uses_index(TERM_INDEX) && !self.nodes().any(|(_, node)| matches!(node.kind, Kind::Earlier(..)))
    }

    /// Whether it is a sum of parts that are fixed, and of fixed multiples of nodes whose kind `is_variable`.
    pub fn is_affine(&self, is_fixed: &dyn Fn(&Self) -> bool, is_variable: fn(&Kind) -> bool) -> bool {
        let is_affine = |part: &Self| part.is_affine(is_fixed, is_variable);
        match &self.kind {
            Kind::Negation(inner) => is_affine(inner),
            Kind::Sum(terms) => terms.iter().all(is_affine),
            Kind::Product(factors) if factors.iter().all(|(operator, _)| !operator.rounds()) => {
                match Vec::from_iter(factors.iter().filter(|(_, factor)| !is_fixed(factor)))[..] {
                    [] => true,
                    [(operator, factor)] => !operator.divides() && is_affine(factor),
                    _ => false,
                }
            }
            kind => is_variable(kind) || is_fixed(self),
        }
    }

    pub fn has_unknown(&self) -> bool {
        self.nodes().any(|(_, node)| matches!(node.kind, Kind::Unknown(_)))
    }

    /// Whether it depends on the next level of a descent around it.
    pub fn has_next_level(&self) -> bool {
        match &self.kind {
            Kind::Call(Function::NextLevel, _) => true,
            Kind::Call(Function::Descent, _) => false,
            _ => !self.is_constant && self.operands().iter().any(|operand| operand.has_next_level()),
        }
    }

    /// Brings `is_constant` up to date with the operands.
    pub fn classify(&mut self) {
        if let Kind::Call(Function::Term, pair) = &self.kind {
            self.is_constant = pair[1].is_constant;
            return;
        }
        let may_be_constant = match &self.kind {
            Kind::Variable(_) | Kind::List(..) | Kind::Order(_) => false,
            Kind::Apply(_) | Kind::Unknown(_) | Kind::Solution(_) | Kind::Sequence(_) => false,
            Kind::Call(function, _) => function.is_numeric(),
            Kind::Range(range) => range.first.is_some() && range.last.is_some() && !range.is_continued,
            _ => true,
        };
        self.is_constant = may_be_constant && self.operands().iter().all(|operand| operand.is_constant);
    }

    pub fn operands(&self) -> Vec<&Self> {
        operands!(&self.kind, iter)
    }

    pub fn operands_mut(&mut self) -> Vec<&mut Self> {
        operands!(&mut self.kind, iter_mut, mut)
    }

    /// Every node, in the order of the text, with how deep it lies.
    pub fn nodes(&self) -> impl Iterator<Item = (usize, &Self)> {
        let mut waiting = vec![(0, self)];
        std::iter::from_fn(move || {
            let (depth, node) = waiting.pop()?;
            waiting.extend(node.operands().into_iter().rev().map(|operand| (depth + 1, operand)));
            Some((depth, node))
        })
    }

    /// Each use of a variable, with its offset.
    pub fn variables(&self) -> impl Iterator<Item = (&str, usize)> {
        self.nodes().filter_map(|(_, node)| match &node.kind {
            Kind::Variable(name) => Some((&**name, node.offset)),
            _ => None,
        })
    }
}
