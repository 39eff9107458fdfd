//! What the evaluation of a series asks of its coefficients.

use num_bigint::BigInt;
use num_traits::Signed;

use crate::expr::constant::power_bits;
use crate::expr::syntax::Fraction;
use crate::poly::{Algebra, Extension};
use crate::ring::{Modulo, Rationals, Ring};

/// The rationals, a ring of residues, or an extension of either.
pub trait SeriesRing: Algebra {
    const EXACT: bool = false;

    fn as_extension(&self) -> Option<&Extension> {
        None
    }

    /// The scalars of an element of an extension, and the element that they make.
    fn parts(_element: &Self::Element) -> &[Fraction] {
        &[]
    }

    fn of_parts(_parts: Vec<Fraction>) -> Self::Element {
        unreachable!("only an extension has parts")
    }

    fn as_fraction(_element: &Self::Element) -> Option<&Fraction> {
        None
    }

    /// The room that an element takes, where that may grow.
    fn bytes(_element: &Self::Element) -> u64 {
        0
    }

    /// About how many bytes a power of `element` takes, where that grows with the exponent.
    fn power_bytes(_element: &Self::Element, _exponent: &Fraction) -> f64 {
        0.0
    }

    fn fraction(&self, value: &Fraction) -> crate::Result<Self::Element> {
        let numerator = self.big_element(value.numer());
        if value.is_integer() {
            Ok(numerator)
        } else {
            self.div(&numerator, &self.big_element(value.denom()))
        }
    }

    fn equals(&self, element: &Self::Element, value: i128) -> bool {
        self.is_zero(&self.sub(element, &self.element(value)))
    }
}

impl SeriesRing for Rationals {
    const EXACT: bool = true;

    fn as_fraction(element: &Fraction) -> Option<&Fraction> {
        Some(element)
    }

    fn bytes(element: &Fraction) -> u64 {
        size_of::<Fraction>() as u64 + (element.numer().bits() + element.denom().bits()) / 8
    }

    fn power_bytes(element: &Fraction, exponent: &Fraction) -> f64 {
        power_bits(element, exponent) / 8.0
    }

    fn fraction(&self, value: &Fraction) -> crate::Result<Fraction> {
        Ok(value.clone())
    }
}

impl SeriesRing for Modulo<u64> {}

impl SeriesRing for Modulo<BigInt> {}

impl SeriesRing for Extension {
    fn as_extension(&self) -> Option<&Self> {
        Some(self)
    }

    fn parts(element: &Vec<Fraction>) -> &[Fraction] {
        element
    }

    fn of_parts(parts: Vec<Fraction>) -> Vec<Fraction> {
        parts
    }

    fn power_bytes(element: &Vec<Fraction>, exponent: &Fraction) -> f64 {
        let sum = element.iter().fold(Rationals.zero(), |sum, c| Rationals.add(&sum, &c.abs()));
        power_bits(&sum, exponent) / 8.0
    }
}
