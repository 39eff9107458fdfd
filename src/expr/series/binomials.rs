//! The factors (1 + c·x^degree)^exponent of a product. There may be millions, so they are kept in the form
//! that `series::binomial_product` takes.

use std::any::Any;

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::values::{Element, Stored, each};
use crate::error::make_room;
use crate::expr::syntax::Fraction;
use crate::ring::{Rationals, Ring};
use crate::series::Binomial;

/// An empty list of any variant serves every ring.
pub enum Binomials {
    Word(Vec<Binomial<u64>>),
    Big(Vec<Binomial<BigInt>>),
    Fraction(Vec<Binomial<Fraction>>),
    Parts(Vec<Binomial<Vec<Fraction>>>),
}

impl Binomials {
    pub const NONE: Self = Self::Word(Vec::new());

    /// 1 + c·x^degree.
    pub fn one_plus(c: Element, degree: usize) -> Self {
        match c {
            Element::Word(c) => Self::Word(vec![Binomial::new(c, degree, 1)]),
            Element::Big(c) => Self::Big(vec![Binomial::new(c, degree, 1)]),
            Element::Fraction(c) => Self::Fraction(vec![Binomial::new(c, degree, 1)]),
            Element::Parts(c) => Self::Parts(vec![Binomial::new(c, degree, 1)]),
        }
    }

    pub fn len(&self) -> usize {
        each!(Self, self, list => list.len())
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The factors of a list that is not empty, in their own type.
    pub fn list<T: 'static>(&self) -> &[Binomial<T>] {
        let list = each!(Self, self, list => list as &dyn Any);
        list.downcast_ref::<Vec<_>>().expect("factors of the same ring")
    }

    /// The degree and the exponent of each.
    pub fn shapes(&self) -> impl Iterator<Item = (usize, &Fraction)> {
        (0..self.len())
            .map(move |index| each!(Self, self, list => (list[index].degree, &list[index].exponent)))
    }

    pub fn coefficient(&self, index: usize) -> Element {
        each!(Self, self, list => Stored::erased(Clone::clone(&list[index].coefficient)))
    }

    pub fn append(&mut self, other: Self) {
        match (self, other) {
            (own, other) if own.is_empty() => *own = other,
            (Self::Word(own), Self::Word(mut other)) => make_room(own, other.len()).append(&mut other),
            (Self::Big(own), Self::Big(mut other)) => make_room(own, other.len()).append(&mut other),
            (Self::Fraction(own), Self::Fraction(mut other)) => {
                make_room(own, other.len()).append(&mut other)
            }
            (Self::Parts(own), Self::Parts(mut other)) => make_room(own, other.len()).append(&mut other),
            (_, other) => assert!(other.is_empty(), "factors of another ring"),
        }
    }

    pub fn raise(&mut self, power: &Fraction) {
        let raise = |exponent: &mut Fraction| {
            *exponent = if exponent.is_one() { power.clone() } else { Rationals.mul(exponent, power) };
        };
        each!(Self, self, list => list.iter_mut().for_each(|own| raise(&mut own.exponent)));
    }

    /// The factors of the denominator, or else of the numerator, with positive exponents.
    pub fn side(&self, below: bool) -> Self {
        fn side<T: Clone>(list: &[Binomial<T>], below: bool) -> Vec<Binomial<T>> {
            let side = list.iter().filter(|own| own.exponent.is_negative() == below);
            side.map(|own| Binomial { exponent: own.exponent.abs(), ..own.clone() }).collect()
        }
        match self {
            Self::Word(list) => Self::Word(side(list, below)),
            Self::Big(list) => Self::Big(side(list, below)),
            Self::Fraction(list) => Self::Fraction(side(list, below)),
            Self::Parts(list) => Self::Parts(side(list, below)),
        }
    }
}
