//! The proof that a descent converges, for all its levels together.

use num_traits::ToPrimitive;

use super::{Shape, Tail};
use crate::expr::series::interval::{Bounds, End};
use crate::expr::series::variable::Order;
use crate::expr::syntax::{Expr, Fraction, Function, Kind, OfNumbers, Operator};

impl<'a> Tail<'a> {
    /// For a descent: a number, and a gain g ≥ 1. The number lies in a set of series that every level maps into
    /// itself, raising the order of the difference of two members by at least g.
    pub fn contraction(&mut self) -> Option<(i128, Order)> {
        let body = &self.part.range.body;
        self.indices = vec![(&self.part.range.index, Bounds::counting_from(&self.part.first))];
        let starting_with = |lead| Shape::new(Bounds::of(0), lead, End::of(1));
        let sets = [
            (1, Shape { is_nonzero: true, ..starting_with(Bounds::any()) }),
            (1, starting_with(Bounds::of(1))),
            (2, starting_with(Bounds::of(2))),
            (1, starting_with(Bounds::of(1).or_more())),
            (-1, starting_with(Bounds::between(End::Below, End::of(-1)))),
            (1, Shape::from_order(&Bounds::of(0))),
        ];
        sets.into_iter().find_map(|(seed, set)| {
            self.next_level = Some(set.clone());
            let image = self.shape(body)?;
            let is_within = match set.is_nonzero {
                true => {
                    image.order.is(0)
                        && image.is_nonzero
                        && image.lead.least() >= set.lead.least()
                        && image.lead.most() <= set.lead.most()
                }
                false => image.order.least() >= End::of(0),
            };
            let End::At(gain) = self.gain(body).filter(|_| is_within)?.least() else { return None };
            Some((seed, gain.floor().to_integer().to_i64().filter(|&gain| gain >= 1)?.into()))
        })
    }

    /// By how much the order of a change in `expr` exceeds that of the change in the next level that causes it.
    fn gain(&mut self, expr: &'a Expr) -> Option<Bounds> {
        let least = |gains: Vec<Option<Bounds>>| gains.into_iter().reduce(|a, b| Some(a?.or(&b?)))?;
        match &expr.kind {
            Kind::Call(Function::NextLevel, _) => Some(Bounds::of(0)),
            Kind::Call(Function::Numeric(OfNumbers::Bracket), inner) => self.gain(&inner[0]),
            Kind::Negation(inner) => self.gain(inner),
            Kind::Sum(terms) => {
                least(terms.iter().filter(|term| term.has_next_level()).map(|term| self.gain(term)).collect())
            }
            Kind::Power(pair) if !pair[1].has_next_level() => {
                let exponent =
                    self.number(&pair[1]).filter(|own| own.constant().is_some_and(Fraction::is_integer))?;
                self.gain_of_power(&pair[0], &exponent)
            }
            // A change in a product is a sum, in each term of which one factor changes.
            Kind::Product(factors) if factors.iter().all(|(operator, _)| !operator.rounds()) => {
                let exponent = |operator: &Operator| Bounds::of(if operator.divides() { -1 } else { 1 });
                let mut gain = |place: usize| {
                    let own = self.gain_of_power(&factors[place].1, &exponent(&factors[place].0))?;
                    let mut others = factors.iter().enumerate().filter(|(other, _)| *other != place);
                    others.try_fold(own, |gain, (_, (operator, factor))| {
                        Some(gain.plus(&self.shape(factor)?.power(&exponent(operator))?.order))
                    })
                };
                least(
                    (0..factors.len())
                        .filter(|&place| factors[place].1.has_next_level())
                        .map(&mut gain)
                        .collect(),
                )
            }
            _ => None,
        }
    }

    /// f^e − g^e is f − g times a sum of products of degree e − 1 in f and g, for any integer e.
    fn gain_of_power(&mut self, base: &'a Expr, exponent: &Bounds) -> Option<Bounds> {
        let rest = self.shape(base)?.power(&exponent.minus(&Bounds::of(1)))?;
        Some(self.gain(base)?.plus(&rest.order))
    }
}
