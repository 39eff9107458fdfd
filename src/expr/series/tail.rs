//! Proofs that all the terms of a range from some point on are of high order.
//!
//! No look at a few terms can show that: x^((k − 100)²) is tiny until k nears 100. So the body is
//! evaluated once for all later indices together, on bounds in place of numbers.

mod contraction;

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};

use super::expand::Start;
use super::interval::{Bounds, End};
use super::node::Node;
use super::variable::Order;
use super::workspace::Workspace;
use crate::expr::syntax::{Expr, Fraction, Function, Kind, OfNumbers, OfSeries, Operator, Range};

/// How far the first term of a fixed series is sought.
const SEARCH: Order = 64;

/// A series of the form x^order·(lead + O(x^gap)), where the lead may be zero.
#[derive(Clone)]
pub struct Shape {
    order: Bounds,
    lead: Bounds,
    is_nonzero: bool,
    /// At least 1; infinite for a single term.
    gap: End,
}

impl Shape {
    fn new(order: Bounds, lead: Bounds, gap: End) -> Self {
        Self { order, is_nonzero: lead.excludes_zero(), lead, gap }
    }

    /// Of a series that no index changes.
    pub fn of_node(node: &Node, probe: &Workspace) -> Self {
        match probe.start(node, Some(node.least + SEARCH)) {
            Ok(Start::At(order, lead)) => {
                let lead = lead.as_fraction().expect("a probe is exact").clone();
                let gap = if node.as_monomial().is_some() { End::Above } else { End::of(1) };
                Self { order: Bounds::of(order), lead: Bounds::exactly(lead), is_nonzero: true, gap }
            }
            Ok(Start::After(order)) => Self::from_order(&Bounds::of(order)),
            Ok(Start::Zero) => Self::number(Bounds::of(0)),
            Err(_) => Self::from_order(&Bounds::of(node.least)),
        }
    }

    fn number(value: Bounds) -> Self {
        Self::new(Bounds::of(0), value, End::Above)
    }

    /// Anything of at least this order.
    fn from_order(order: &Bounds) -> Self {
        Self::new(order.or_more(), Bounds::any(), End::of(1))
    }

    fn as_number(&self) -> Option<&Bounds> {
        (self.order.is(0) && self.gap == End::Above).then_some(&self.lead)
    }

    /// The order of self − 1, if self starts with 1.
    fn distance_from_one(&self) -> Option<&End> {
        (self.order.is(0) && self.lead.is(1)).then_some(&self.gap)
    }

    fn times(&self, other: &Self) -> Self {
        let order = self.order.plus(&other.order);
        let lead = self.lead.times(&other.lead);
        Self {
            order,
            lead,
            is_nonzero: self.is_nonzero && other.is_nonzero,
            gap: self.gap.clone().min(other.gap.clone()),
        }
    }

    fn plus(&self, other: &Self) -> Self {
        let lag = other.order.minus(&self.order);
        let gap = self.gap.clone().min(other.gap.clone());
        if lag.is(0) {
            let lead = self.lead.plus(&other.lead);
            if lead.is(0) && gap != End::Above {
                return Self::from_order(&self.order.plus(&Bounds::between(gap, End::Above)));
            }
            return Self::new(self.order.clone(), lead, gap);
        }
        if lag.least() >= End::of(1) {
            return Self { gap: self.gap.clone().min(lag.least()), ..self.clone() };
        }
        if lag.most() <= End::of(-1) {
            return other.plus(self);
        }
        Self::from_order(&self.order.or(&other.order))
    }

    fn power(&self, exponent: &Bounds) -> Option<Self> {
        let is_natural =
            exponent.least() >= End::of(0) && exponent.constant().is_none_or(Fraction::is_integer);
        let order = self.order.times(exponent);
        if self.is_nonzero {
            return Some(Self { order, lead: self.lead.power(exponent), ..self.clone() });
        }
        if self.gap == End::Above && exponent.least() >= End::of(0) {
            return Some(Self::new(order, self.lead.power(exponent), End::Above));
        }
        is_natural.then(|| Self::from_order(&order))
    }

    /// The order, if it is at least 1.
    fn positive_order(&self) -> Option<End> {
        Some(self.order.least()).filter(|order| *order >= End::of(1))
    }

    /// `x` is the order of the variable.
    fn function(&self, function: OfSeries, x: Order) -> Option<Self> {
        use OfSeries::*;
        let starting_with_one = |gap| Self::new(Bounds::of(0), Bounds::of(1), gap);
        Some(match function {
            Exp => starting_with_one(self.positive_order()?),
            Cos | Cosh => starting_with_one(self.positive_order()?.times(&End::of(2))),
            Sin | Tan | Asin | Atan | Sinh | Tanh | Asinh | Atanh => {
                Self { gap: self.gap.clone().min(self.positive_order()?), ..self.clone() }
            }
            Log => match self.distance_from_one()? {
                End::Above => Self::number(Bounds::of(0)),
                gap => Self::from_order(&Bounds::between(gap.clone(), End::Above)),
            },
            Derivative => Self::from_order(&self.order.minus(&Bounds::of(x))),
            Integral => Self::from_order(&self.order.plus(&Bounds::of(1))),
            Revert => Self::from_order(&Bounds::of(1)),
        })
    }

    fn of(&self, inner: &Self, x: Order) -> Option<Self> {
        let step = inner.positive_order()?;
        let per_x = Fraction::new(1.into(), x.into());
        if self.order.is(0) {
            return Some(Self {
                gap: self.gap.times(&End::At(per_x)).max(End::of(1)).times(&step),
                ..self.clone()
            });
        }
        let order = self.order.times(&Bounds::exactly(per_x)).times(&inner.order.or_more());
        (self.order.least() >= End::of(0)).then(|| Self::from_order(&order))
    }
}

/// Bounds on a function of numbers.
fn numeric(function: OfNumbers, arguments: &[Bounds]) -> Bounds {
    use OfNumbers::*;
    let at_least = |low: End| Bounds::between(low, End::Above);
    match (function, arguments) {
        (Floor, [value]) => value.plus(&Bounds::between(End::of(-1), End::of(0))),
        (Abs, [value]) if value.least() >= End::of(0) => value.clone(),
        (Abs, [value]) if value.most() <= End::of(0) => value.times(&Bounds::of(-1)),
        (Factorial | DoubleFactorial, [n]) => at_least(n.least().max(End::of(1))),
        (Fibonacci, [n]) if n.least() >= End::of(0) => n.minus(&Bounds::of(1)).or_more(),
        (Binomial, [n, k]) => match k.constant().filter(|k| k.is_integer()).and_then(|k| k.numer().to_u8()) {
            Some(k) => (0..k.into()).fold(Bounds::of(1), |product, i| {
                product.times(&n.minus(&Bounds::of(i))).times(&Bounds::of(i + 1).reciprocal())
            }),
            None if k.least() >= End::of(0) && n.minus(k).least() >= End::of(0) => at_least(End::of(1)),
            None => Bounds::any(),
        },
        (IntegerSqrt, [n]) => match n.least() {
            End::At(least) if n.least() >= End::of(0) => at_least(End::At(least.to_integer().sqrt().into())),
            _ => at_least(End::of(0)),
        },
        (ShiftLeft, [value, count]) => value.times(&Bounds::of(2).power(count)),
        (ShiftRight, [value, count]) => {
            numeric(Floor, &[value.times(&Bounds::of(2).power(count).reciprocal())])
        }
        (Prime | NextPrime, [n]) => n.or_more(),
        (Primorial, [n]) => {
            at_least(n.least().times(&End::At(Fraction::new(1.into(), 2.into()))).max(End::of(1)))
        }
        (DivisorSigma, [n, k]) if k.least() >= End::of(1) => n.or_more(),
        (Totient | DivisorSigma, _) => at_least(End::of(1)),
        (Abs | Gcd | Lcm | Omega | BigOmega | Valuation | IsPrime, _) => at_least(End::of(0)),
        _ => Bounds::any(),
    }
}

/// The terms of a range from the count `first` on. The index is the count, or minus the count in a range from −∞.
pub struct Part<'a> {
    pub range: &'a Range,
    pub descends: bool,
    pub first: BigInt,
    /// Excluded; `None` is infinity.
    pub end: Option<BigInt>,
}

pub struct Tail<'a> {
    part: &'a Part<'a>,
    /// The order of the variable.
    x: Order,
    /// Evaluates the parts of the body that no index in `indices` changes.
    evaluate: &'a dyn Fn(&Expr) -> Option<Shape>,
    fixed: Vec<(&'a Expr, Option<Shape>)>,
    indices: Vec<(&'a str, Bounds)>,
    /// The first and last value of each index of a range inside the body.
    ends: Vec<[Bounds; 2]>,
    /// What is supposed of the next level of a descent.
    next_level: Option<Shape>,
}

impl<'a> Tail<'a> {
    pub fn new(part: &'a Part, x: Order, evaluate: &'a dyn Fn(&Expr) -> Option<Shape>) -> Self {
        Self { part, x, evaluate, fixed: Vec::new(), indices: Vec::new(), ends: Vec::new(), next_level: None }
    }

    /// A count by which every convergent range has left all orders behind.
    fn far_count(&self) -> BigInt {
        &self.part.first + (BigInt::one() << 200)
    }

    /// Whether the terms provably come to be O(x^order), or the factors 1 + O(x^order).
    pub fn converges(&mut self, order: Order) -> bool {
        self.vanishes(&self.far_count(), order)
    }

    /// Whether, past the first, each numerator of a continued fraction starts after x^0 and each denominator there.
    pub fn contracts(&mut self, [above, below]: [&'a Expr; 2]) -> bool {
        self.indices = vec![(&self.part.range.index, Bounds::counting_from(&(&self.part.first + 1)))];
        self.shape(above).is_some_and(|above| above.positive_order().is_some())
            && self.shape(below).is_some_and(|below| below.order.is(0) && below.is_nonzero)
    }

    /// A count from which nothing matters mod x^need.
    pub fn cut(&mut self, need: Order) -> BigInt {
        let end = self.part.end.clone().unwrap_or_else(|| self.far_count());
        // Gallop to a count that is proved, or to the end, then bisect. `low` is never proved.
        let mut low = &self.part.first - 1u8;
        let mut step = BigInt::one();
        let mut high = loop {
            let next: BigInt = &low + &step;
            if next >= end || self.vanishes(&next, need) {
                break next.min(end);
            }
            (low, step) = (next, step << 1);
        };
        while &high - &low > BigInt::one() {
            let middle = (&low + &high) >> 1;
            if self.vanishes(&middle, need) { high = middle } else { low = middle }
        }
        high
    }

    /// Whether every term from count `start` on is proved to be O(x^order), or in a product 1 + O(x^order).
    fn vanishes(&mut self, start: &BigInt, order: Order) -> bool {
        let Part { range, descends, .. } = *self.part;
        self.indices = vec![(
            &range.index,
            Bounds::counting_from(start).times(&Bounds::of(if descends { -1 } else { 1 })),
        )];
        self.shape(&range.body).is_some_and(|shape| match range.is_product {
            true => shape.distance_from_one().is_some_and(|gap| *gap >= End::of(order)),
            false => shape.order.least() >= End::of(order) || (shape.lead.is(0) && shape.gap == End::Above),
        })
    }

    fn shape(&mut self, expr: &'a Expr) -> Option<Shape> {
        let varies = expr.uses_any_index(&|name| self.indices.iter().any(|&(index, _)| index == name));
        let shape = if varies { self.varying(expr) } else { self.fixed(expr) };
        // Of a number that cannot be bounded, the order is still known.
        shape.or_else(|| expr.is_constant.then(|| Shape::number(Bounds::any())))
    }

    fn fixed(&mut self, expr: &'a Expr) -> Option<Shape> {
        if let Some((_, shape)) = self.fixed.iter().find(|(known, _)| std::ptr::eq(*known, expr)) {
            return shape.clone();
        }
        let shape = (self.evaluate)(expr);
        self.fixed.push((expr, shape.clone()));
        shape
    }

    fn number(&mut self, expr: &'a Expr) -> Option<Bounds> {
        self.shape(expr)?.as_number().cloned()
    }

    fn varying(&mut self, expr: &'a Expr) -> Option<Shape> {
        match &expr.kind {
            Kind::Number(_) | Kind::Variable(_) | Kind::List(..) => None,
            Kind::Apply(_) | Kind::Unknown(_) | Kind::Solution(_) => None,
            Kind::Sequence(_) | Kind::Recurrence(_) | Kind::Earlier(..) => None,
            Kind::Call(
                Function::Term | Function::ListFrom | Function::Descent | Function::Transform(_),
                _,
            ) => None,
            Kind::Call(Function::NextLevel, _) => self.next_level.clone(),
            Kind::Call(Function::Numeric(OfNumbers::Bracket), inner) => self.shape(&inner[0]),
            Kind::Index(name) => self
                .indices
                .iter()
                .rfind(|(index, _)| index == name)
                .map(|(_, bounds)| Shape::number(bounds.clone())),
            Kind::Negation(inner) => Some(self.shape(inner)?.times(&Shape::number(Bounds::of(-1)))),
            Kind::Order(inner) => Some(Shape::from_order(&self.shape(inner)?.order)),
            Kind::Power(pair) => {
                let base = self.shape(&pair[0])?;
                let exponent = self.shape(&pair[1])?;
                match exponent.as_number() {
                    Some(exponent) => base.power(exponent),
                    None => {
                        exponent.times(&base.function(OfSeries::Log, self.x)?).function(OfSeries::Exp, self.x)
                    }
                }
            }
            Kind::Sum(terms) => terms[1..]
                .iter()
                .try_fold(self.shape(&terms[0])?, |sum, term| Some(sum.plus(&self.shape(term)?))),
            Kind::Product(factors) => {
                factors.iter().try_fold(Shape::number(Bounds::of(1)), |product, (operator, factor)| {
                    let factor = self.shape(factor)?;
                    Some(match (operator, factor.as_number()) {
                        (Operator::Remainder, divisor) => Shape::number(divisor?.or(&Bounds::of(0))),
                        (Operator::FloorDivide, divisor) => Shape::number(numeric(
                            OfNumbers::Floor,
                            &[product.as_number()?.times(&divisor?.reciprocal())],
                        )),
                        (Operator::Divide, _) => product.times(&factor.power(&Bounds::of(-1))?),
                        _ => product.times(&factor),
                    })
                })
            }
            Kind::Call(Function::Numeric(function), arguments) => {
                let arguments =
                    arguments.iter().map(|argument| self.number(argument)).collect::<Option<Vec<_>>>()?;
                Some(Shape::number(numeric(*function, &arguments)))
            }
            Kind::Call(Function::Sqrt, of) => {
                self.shape(&of[0])?.power(&Bounds::exactly(Fraction::new(1.into(), 2.into())))
            }
            Kind::Call(Function::Agm, pair) => Some(Shape::from_order(&self.shape(&pair[1])?.order)),
            Kind::Call(Function::Compose, pair) => self.shape(&pair[0])?.of(&self.shape(&pair[1])?, self.x),
            Kind::Call(Function::Series(function), of) => self.shape(&of[0])?.function(*function, self.x),
            Kind::Range(range) if range.is_continued => None,
            Kind::Range(range) if range.is_oriented && !self.runs_forward(range) => None,
            Kind::Range(range) => self.inner_range(range),
        }
    }

    /// Whether a finite range provably has no negative length.
    fn runs_forward(&mut self, range: &'a Range) -> bool {
        let (Some(first), Some(last)) = (&range.first, &range.last) else { return false };
        let is_forward = |tail: &mut Self| {
            let ends = tail.number(first).zip(tail.number(last));
            ends.is_some_and(|(first, last)| last.minus(&first).least() >= End::of(-1))
        };
        if is_forward(self) {
            return true;
        }
        // Bounds on k do not show that n − k ≥ 0 for k ≤ n. But a linear length is least at an end of k's range.
        let is_linear = first.nodes().chain(last.nodes()).all(|(_, node)| match &node.kind {
            Kind::Product(factors) => {
                matches!(&factors[..], [(_, Expr { kind: Kind::Number(_), .. }), (operator, _)] if !operator.divides())
            }
            kind => matches!(kind, Kind::Number(_) | Kind::Index(_) | Kind::Negation(_) | Kind::Sum(_)),
        });
        let Some(ends) = self.ends.last().filter(|_| is_linear).cloned() else { return false };
        let innermost = self.indices.len() - 1;
        let whole = self.indices[innermost].1.clone();
        let holds = ends.into_iter().all(|end| {
            self.indices[innermost].1 = end;
            is_forward(self)
        });
        self.indices[innermost].1 = whole;
        holds
    }

    fn inner_range(&mut self, range: &'a Range) -> Option<Shape> {
        let first = self.number(range.first.as_ref()?)?;
        let last = range.last.as_ref().map_or(Some(Bounds::any()), |last| self.number(last))?;
        self.indices.push((&range.index, Bounds::between(first.least(), last.most().max(first.most()))));
        self.ends.push([first.clone(), last.clone()]);
        let body = self.shape(&range.body);
        self.ends.pop();
        self.indices.pop();
        let body = body?;
        let count = last.minus(&first).plus(&Bounds::of(1));
        let count = if count.least() >= End::of(0) && !range.over_divisors {
            count
        } else {
            Bounds::between(End::of(0), End::Above)
        };
        // A sum is `count` times a mean of its terms, and a product a power of another mean.
        match (range.is_product, body.as_number()) {
            (false, Some(term)) => Some(Shape::number(term.times(&count))),
            (false, None) => Some(Shape::from_order(&body.order)),
            (true, _) if body.lead.least() >= End::of(0) || body.lead.constant().is_some() => {
                body.power(&count)
            }
            (true, _) => Some(Shape { lead: Bounds::any(), ..body.power(&count)? }),
        }
    }
}
