//! Powers and functions of nodes. Whatever has no answer is refused here, however few terms are wanted.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

use super::expand::Start;
use super::expansion::Expansion;
use super::node::{Form, Node};
use super::values::Element;
use super::variable::{FARTHEST, Order};
use super::workspace::Workspace;
use crate::expr::constant::exact_power;
use crate::expr::error::{Error, ErrorKind, Remedy, Result, brief, refuse};
use crate::expr::syntax::{Fraction, Function, OfSeries};
use crate::modular::factor;
use crate::ring::{Rationals, Ring};

const NO_UNIT: &str = "the first coefficient of this has no inverse as a series in the other variables";

/// Finds the first term that a node has over the rationals, if that is cheap. Residues do not show it.
pub type ExactStart<'f> = &'f dyn Fn() -> Option<(Order, Fraction)>;

impl<'a> Workspace<'_> {
    pub fn power(
        &self,
        base: Node<'a>,
        exact: ExactStart,
        exponent: Fraction,
        offset: usize,
    ) -> Result<Node<'a>> {
        let ring = self.ring;
        if exponent.is_zero() {
            return Ok(Node::monomial(offset, ring.one(), 0));
        }
        if !exponent.is_integer() {
            // Mod 4, 1 − 4x is 1, but its square root is not.
            ring.fraction(&exponent)?;
            if self.ring.is_exact()
                && exponent.is_positive()
                && matches!(self.start(&base, None)?, Start::Zero)
            {
                return Ok(Node::monomial(offset, ring.zero(), 0));
            }
        }
        if exponent.is_integer() && exponent.is_positive() && !matches!(base.form, Form::Factored(..)) {
            let bound = if let Start::At(order, _) = self.start(&base, Some(0))? { order } else { 0 };
            let base = base.at_least(bound);
            let least = self.order_of_power(base.least, &exponent)?;
            return Node::new(offset, least, Form::Power(base.into(), exponent.into_raw().0));
        }
        let (base, first) = match &base.form {
            Form::Factored(scale, _)
                if exponent.is_integer() && (exponent.is_positive() || ring.equals(scale, 1)) =>
            {
                let scale = scale.clone();
                (base, scale)
            }
            _ => self.with_valuation(base, exact)?,
        };
        let least = self.order_of_power(base.least, &exponent)?;
        let first = self.power_of_first(first, exact, &exponent)?;
        let Form::Factored(_, mut binomials) = base.form else {
            let unit = Node::new(offset, least, Form::UnitPower(base.into(), exponent))?;
            return Node::product(offset, [Node::monomial(offset, first, 0), unit], ring);
        };
        binomials.raise(&exponent);
        self.note_power(least);
        Node::new(offset, least, Form::Factored(first, binomials))
    }

    /// order·exponent, or just out of bounds.
    fn order_of_power(&self, order: Order, exponent: &Fraction) -> Result<Order> {
        if exponent.is_integer()
            && let Some(product) = exponent.numer().to_i128().and_then(|count| count.checked_mul(order))
        {
            return Ok(product.clamp(-FARTHEST - 1, FARTHEST + 1));
        }
        let product = Rationals.mul(&Rationals.element(order), exponent);
        if !product.is_integer() {
            self.variable.ask_for_root(product.denom().to_i128().unwrap_or(Order::MAX));
            let exponent = brief(&Rationals.div(&product, &Rationals.element(self.variable.ramification))?);
            refuse!(
                Undefined,
                "this would start at {}^({exponent}), so it is not a power series",
                self.variable.name
            );
        }
        let beyond = if product.is_negative() { -FARTHEST - 1 } else { FARTHEST + 1 };
        Ok(product
            .numer()
            .to_i128()
            .filter(|order| order.unsigned_abs() <= FARTHEST.unsigned_abs())
            .unwrap_or(beyond))
    }

    /// The power of a first coefficient. A root modulo m is the rational one, if there is one.
    fn power_of_first(&self, first: Element, exact: ExactStart, exponent: &Fraction) -> Result<Element> {
        let ring = self.ring;
        let is_exact = self.ring.is_exact() || self.constants.modulus.is_none();
        let rational = match first.parts() {
            _ if exponent.is_integer() => None,
            [only] if is_exact => Some(only.clone()),
            [] | [_] if !is_exact => exact()
                .map(|(_, exact)| exact)
                .filter(|exact| ring.fraction(exact).is_ok_and(|own| own == first)),
            _ => first.as_fraction().cloned(),
        };
        if let Some(exact) = &rational {
            match exact_power(exact, &Fraction::new_raw(1.into(), exponent.denom().clone()), &self.context) {
                Ok(root) => {
                    return self.power_of_first(
                        ring.fraction(&root)?,
                        &|| None,
                        &exponent.numer().clone().into(),
                    );
                }
                Err(error) if *exponent.denom() == 2.into() && self.variable.wanted_radicands.is_some() => {
                    let root = self.square_root(exact).ok_or(error)?;
                    return self.power_of_first(root, &|| None, &exponent.numer().clone().into());
                }
                Err(error) if is_exact => return Err(error),
                Err(_) => {}
            }
        }
        if ring.as_extension().is_some() && !exponent.is_integer() {
            refuse!(NoRoot, "this has no root that starts with a rational number or a square root of one");
        }
        if ring.equals(&first, 1) {
            return Ok(first);
        }
        if is_exact {
            self.context.foresee("the power", first.power_bytes(exponent))?;
        }
        Ok(match exponent.numer().to_u64().filter(|_| exponent.is_integer()) {
            Some(count) => ring.pow(&first, count),
            None => ring.pow_rational(&first.into(), exponent, 1)?.at(0),
        })
    }

    /// The root of a number that is no square, if the ring has it. If not, the next attempt will.
    fn square_root(&self, number: &Fraction) -> Option<Element> {
        // √(a/b) = √(a·b)/b.
        let factors = factor((number.numer() * number.denom()).magnitude().to_u64()?);
        let odd = factors.iter().filter(|(_, power)| power % 2 == 1).map(|&(prime, _)| BigInt::from(prime));
        let radicands = Vec::from_iter(odd.chain(number.is_negative().then(|| (-1).into())));
        self.variable.wanted_radicands?.borrow_mut().extend(radicands.iter().cloned());
        let extension = self.ring.as_extension()?;
        let whole = factors.iter().map(|&(prime, power)| prime.pow(power / 2)).product::<u64>();
        let scale = self.ring.fraction(&Fraction::new(whole.into(), number.denom().clone())).ok()?;
        radicands.iter().try_fold(scale, |root, radicand| {
            Some(self.ring.mul(&root, &Element::Parts(extension.root(radicand)?)))
        })
    }

    /// `node` with its valuation for its bound, and its first coefficient, which must be a unit.
    pub fn with_valuation(&self, node: Node<'a>, exact: ExactStart) -> Result<(Node<'a>, Element)> {
        let (order, first) = match self.start(&node, None)? {
            Start::At(order, first) => (order, first),
            // A residue of zero may be a multiple of the modulus.
            Start::Zero if !self.ring.is_exact() => refuse!(Undefined, "division by zero"),
            Start::Zero => refuse!(DivisionByZero, "division by zero"),
            Start::After(order) => {
                refuse!(
                    Undefined,
                    "this has no term below {}, and seems to be zero, so it has no inverse or root",
                    self.variable.power(order)
                )
            }
        };
        if !self.ring.is_exact() {
            let has_others = !self.variable.others.is_empty();
            let unit = match first.parts() {
                [constant, ..] if self.divides_exactly(&first) => self.ring.fraction(constant)?,
                _ => first.clone(),
            };
            self.ring.inverse(&unit).map_err(|error| match Error::from(error) {
                error if error.kind() == ErrorKind::DivisionByZero && has_others => {
                    Error::new(ErrorKind::Undefined, NO_UNIT)
                }
                error => error,
            })?;
            // An earlier coefficient may be a multiple of the modulus, or of a power that is cut off.
            if order > node.least && exact().map_or(has_others, |(exact, _)| exact != order) {
                let hidden = "the first coefficient of this is a multiple of the modulus, and has no inverse";
                refuse!(Undefined, "{}", if has_others { NO_UNIT } else { hidden });
            }
        }
        Ok((node.at_least(order), first))
    }

    /// `node` with a bound of at least 0; `what` names it.
    pub fn without_pole(&self, node: Node<'a>, what: impl std::fmt::Display) -> Result<Node<'a>> {
        if let Start::At(order, _) = self.start(&node, Some(0))? {
            return Err(self.pole(order, what, None));
        }
        Ok(node.at_least(0))
    }

    /// The refusal of a series that starts at a negative `order`, with any other way out.
    pub fn pole(
        &self,
        order: Order,
        what: impl std::fmt::Display,
        otherwise: Option<(Remedy, &str)>,
    ) -> Error {
        let x = self.variable.name;
        let advice = format!("multiply it by {}", self.variable.power(-order));
        let order = Fraction::new((-order).into(), self.variable.ramification.into());
        let message = format!("{what} has a pole of order {order} at {x} = 0, so it is not a power series");
        let error = Error::new(ErrorKind::Undefined, message);
        match otherwise {
            Some((remedy, other)) => error.suggest(remedy, format!("{advice}, or {other}")),
            None => error.advise(advice),
        }
    }

    pub fn function(&self, function: OfSeries, argument: Node<'a>, offset: usize) -> Result<Node<'a>> {
        let r = self.variable.ramification;
        if function == OfSeries::Derivative {
            let least = if argument.least == 0 && r == 1 { 0 } else { argument.least - r };
            return Node::new(offset, least, Form::Function(function, argument.into()));
        }
        let argument = self
            .without_pole(argument, format_args!("the argument of {}", Function::Series(function).name()))?;
        if function != OfSeries::Integral {
            // The function itself judges the first terms, and so words every refusal.
            let len = if function == OfSeries::Revert { 2 } else { 1 };
            let first = self.expand(&argument, (len as Order - 1) * r + 1)?;
            let first = self.in_whole_powers(first, "the argument")?.dense(0, 1, len)?;
            self.ring.function(function, &first, 1)?;
        }
        let least = match function {
            OfSeries::Exp | OfSeries::Cos | OfSeries::Cosh => 0,
            OfSeries::Integral => argument.least + r,
            _ => argument.least.max(1),
        };
        Node::new(offset, least, Form::Function(function, argument.into()))
    }

    pub fn composition(&self, outer: Node<'a>, inner: Node<'a>, offset: usize) -> Result<Node<'a>> {
        let ring = self.ring;
        let mut outer = self.without_pole(outer, "the outer series")?;
        let mut inner = self.without_pole(inner, "the inner series")?;
        if let Start::At(_, constant) = self.start(&inner, Some(1))? {
            let Some(degrees) = outer.degrees().filter(|degrees| degrees.denominator == 0) else {
                refuse!(
                    Undefined,
                    "the inner series must have constant term 0, unless the outer one is a polynomial"
                );
            };
            let len = self.length(degrees.top + 1, 1)?;
            let shifted = ring.taylor_shift(
                &self
                    .in_x_alone(self.expand(&outer, degrees.top + 1)?, "the outer series")?
                    .dense(0, 1, len)?,
                &constant,
            )?;
            outer = Node {
                offset,
                least: 0,
                form: Form::Polynomial(self.ramified(Expansion::new(0, 1, shifted, ring))),
            };
            inner = Node::sum(offset, vec![inner, Node::monomial(offset, ring.neg(&constant), 0)], ring);
        }
        let least = (outer.least / self.variable.ramification).saturating_mul(inner.least.max(1));
        Node::new(offset, least, Form::Composition(Box::new([outer, inner])))
    }
}
