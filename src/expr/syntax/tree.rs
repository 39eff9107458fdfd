//! The tree that every evaluator reads.

use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::Ratio;

use super::functions::Function;

pub type Fraction = Ratio<BigInt>;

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
    Number(Fraction),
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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Times,
    /// A product written with no sign.
    Beside,
    Divide,
    FloorDivide,
    Remainder,
}

impl Operator {
    pub fn divides(self) -> bool {
        !matches!(self, Self::Times | Self::Beside)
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
    pub body: Expr,
}

/// The operands of a node, by whichever sort of reference `$kind` is.
macro_rules! operands {
    ($kind:expr, $iter:ident $(, $mut:tt)?) => {
        match $kind {
            Kind::Number(_) | Kind::Variable(_) | Kind::Index(_) | Kind::List(..) => Vec::new(),
            Kind::Negation(inner) | Kind::Order(inner) => vec![&$($mut)? **inner],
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
        Self::new(offset, Kind::Number(value.into()))
    }

    /// Brings `is_constant` up to date with the operands.
    pub fn classify(&mut self) {
        let may_be_constant = match &self.kind {
            Kind::Variable(_) | Kind::List(..) | Kind::Order(_) => false,
            Kind::Call(function, _) => function.is_numeric(),
            Kind::Range(range) => range.first.is_some() && range.last.is_some(),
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
