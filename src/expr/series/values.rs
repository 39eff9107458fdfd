//! Coefficients whose type is chosen at run time, singly and in lists.
//!
//! A list keeps its entries in their own type, so a series of words takes a word a term.

use std::ops::Range;

use num_bigint::BigInt;
use num_traits::Signed;

use crate::error::{Result, announce, make_room};
use crate::expr::constant::power_bits;
use crate::expr::syntax::Fraction;
use crate::ring::{Rationals, Ring, zeros};

#[derive(Clone, Debug, PartialEq)]
pub enum Element {
    Word(u64),
    Big(BigInt),
    Fraction(Fraction),
    /// The scalars of an element of an extension.
    Parts(Vec<Fraction>),
}

/// An empty list of any variant serves every ring.
#[derive(Debug, PartialEq)]
pub enum Vector {
    Word(Vec<u64>),
    Big(Vec<BigInt>),
    Fraction(Vec<Fraction>),
    Parts(Vec<Vec<Fraction>>),
}

/// The type of one ring's elements. One evaluation has one ring, so another variant is a bug.
pub trait Stored: Clone + Default {
    fn erased(self) -> Element;
    fn of(element: &Element) -> &Self;
    fn vector(list: Vec<Self>) -> Vector;
    fn list(vector: &Vector) -> &[Self];
    fn list_mut(vector: &mut Vector) -> &mut Vec<Self>;
    /// The bytes of its digits, beside those of the value itself.
    fn digit_bytes(&self) -> usize;
}

macro_rules! stored {
    ($variant:ident, $type:ty, |$value:pat_param| $digit_bytes:expr) => {
        impl Stored for $type {
            fn erased(self) -> Element {
                Element::$variant(self)
            }

            fn of(element: &Element) -> &Self {
                if let Element::$variant(value) = element { value } else { of_another_ring() }
            }

            fn vector(list: Vec<Self>) -> Vector {
                Vector::$variant(list)
            }

            fn list(vector: &Vector) -> &[Self] {
                match vector {
                    Vector::$variant(list) => list,
                    _ if vector.is_empty() => &[],
                    _ => of_another_ring(),
                }
            }

            fn list_mut(vector: &mut Vector) -> &mut Vec<Self> {
                if !matches!(vector, Vector::$variant(_)) && vector.is_empty() {
                    *vector = Vector::$variant(Vec::new());
                }
                if let Vector::$variant(list) = vector { list } else { of_another_ring() }
            }

            fn digit_bytes(&self) -> usize {
                let $value = self;
                $digit_bytes
            }
        }
    };
}

stored!(Word, u64, |_| 0);
stored!(Big, BigInt, |n| (n.bits() / 8) as usize);
stored!(Fraction, Fraction, |c| ((c.numer().bits() + c.denom().bits()) / 8) as usize);
stored!(Parts, Vec<Fraction>, |parts| list_bytes(parts));

#[cold]
fn of_another_ring() -> ! {
    unreachable!("a coefficient of another ring")
}

fn list_bytes<T: Stored>(list: &[T]) -> usize {
    size_of_val(list) + list.iter().map(T::digit_bytes).sum::<usize>()
}

/// Evaluates `$body` on whichever variant the value has.
macro_rules! each {
    ($enum:ident, $value:expr, $inner:pat => $body:expr) => {
        match $value {
            $enum::Word($inner) => $body,
            $enum::Big($inner) => $body,
            $enum::Fraction($inner) => $body,
            $enum::Parts($inner) => $body,
        }
    };
}

pub(super) use each;

impl Element {
    /// Its scalars if it belongs to an extension, and else none.
    pub fn parts(&self) -> &[Fraction] {
        if let Self::Parts(parts) = self { parts } else { &[] }
    }

    pub fn as_fraction(&self) -> Option<&Fraction> {
        if let Self::Fraction(value) = self { Some(value) } else { None }
    }

    pub fn digit_bytes(&self) -> usize {
        each!(Self, self, value => value.digit_bytes())
    }

    /// About how many bytes a power of an exact element takes.
    pub fn power_bytes(&self, exponent: &Fraction) -> f64 {
        let norm = || self.parts().iter().fold(Rationals.zero(), |sum, c| Rationals.add(&sum, &c.abs()));
        self.as_fraction().map_or_else(|| power_bits(&norm(), exponent), |c| power_bits(c, exponent)) / 8.0
    }
}

impl Vector {
    pub fn len(&self) -> usize {
        each!(Self, self, list => list.len())
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn bytes(&self) -> usize {
        each!(Self, self, list => list_bytes(list))
    }

    /// The entries, in their own type.
    pub fn into_list<T: Stored>(mut self) -> Vec<T> {
        std::mem::take(T::list_mut(&mut self))
    }

    pub fn at(&self, index: usize) -> Element {
        fn cloned(value: &impl Stored) -> Element {
            value.clone().erased()
        }
        each!(Self, self, list => cloned(&list[index]))
    }

    /// A short list of zeros of the same ring as this one, which is not empty.
    pub fn zeros_like(&self, len: usize) -> Self {
        fn zeros<T: Stored>(_: &[T], len: usize) -> Vector {
            T::vector(vec![T::default(); len])
        }
        each!(Self, self, list => zeros(list, len))
    }

    pub fn set(&mut self, index: usize, element: Element) {
        fn set<T: Stored>(vector: &mut Vector, index: usize, value: T) {
            T::list_mut(vector)[index] = value;
        }
        each!(Element, element, value => set(self, index, value));
    }

    pub fn push(&mut self, element: Element) {
        each!(Element, element, value => make_room(Stored::list_mut(self), 1).push(value));
    }

    pub fn append(&mut self, other: Self) {
        if !other.is_empty() {
            each!(Self, other, mut list => make_room(Stored::list_mut(self), list.len()).append(&mut list));
        }
    }

    pub fn truncate(&mut self, len: usize) {
        each!(Self, self, list => list.truncate(len));
    }

    /// Drops all but the entries in `range`.
    pub fn keep(&mut self, range: Range<usize>) {
        self.truncate(range.end);
        if range.start > 0 {
            each!(Self, self, list => drop(list.drain(..range.start)));
        }
    }

    /// A copy of the entries in `range`.
    pub fn slice(&self, range: Range<usize>) -> Self {
        each!(Self, self, list => {
            announce::<u8>(list_bytes(&list[range.clone()]));
            Stored::vector(list[range].to_vec())
        })
    }

    /// A list of `len` entries that has these at `first`, `first + spacing`, …, and zeros between.
    pub fn spread(self, first: usize, spacing: usize, len: usize) -> Result<Self> {
        fn spread<T: Stored>(list: Vec<T>, first: usize, spacing: usize, len: usize) -> Result<Vector> {
            let mut all = zeros(len)?;
            all.iter_mut().skip(first).step_by(spacing).zip(list).for_each(|(slot, c)| *slot = c);
            Ok(T::vector(all))
        }
        each!(Self, self, list => spread(list, first, spacing, len))
    }
}

impl Default for Vector {
    fn default() -> Self {
        Self::Word(Vec::new())
    }
}

impl Clone for Vector {
    fn clone(&self) -> Self {
        self.slice(0..self.len())
    }
}

impl From<Element> for Vector {
    fn from(element: Element) -> Self {
        each!(Element, element, value => Stored::vector(vec![value]))
    }
}

impl FromIterator<Element> for Vector {
    fn from_iter<I: IntoIterator<Item = Element>>(elements: I) -> Self {
        let mut vector = Self::default();
        for element in elements {
            vector.push(element);
        }
        vector
    }
}
