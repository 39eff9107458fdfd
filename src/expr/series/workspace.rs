//! The ring of a series, and what an evaluation may use and has used.

use std::cell::Cell;

use num_bigint::BigInt;

use crate::expr::constant::{Constants, power_bits};
use crate::expr::error::Result;
use crate::expr::numbers::Numbers;
use crate::expr::syntax::Fraction;
use crate::memory::{self, SeriesOperation};
use crate::poly::Algebra;
use crate::ring::{AnyModulo, Modulo, Rationals};
use crate::runtime::Context;

/// An exponent of x.
pub type Order = i128;

/// No order of a node is larger in magnitude, so that sums of very many cannot overflow.
pub const FARTHEST: Order = 1 << 90;

/// The most bytes in anything computed only to learn how a series starts over the rationals.
const PROBE_BYTES: f64 = (1 << 22) as f64;

/// The rationals, or a ring of residues.
pub trait SeriesRing: Algebra {
    const EXACT: bool = false;

    fn numbers(terms: Vec<Self::Element>) -> Numbers;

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

    fn numbers(terms: Vec<Fraction>) -> Numbers {
        Numbers::Fractions(terms)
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

impl SeriesRing for Modulo<u64> {
    fn numbers(terms: Vec<u64>) -> Numbers {
        Numbers::Words(terms)
    }
}

impl SeriesRing for Modulo<BigInt> {
    fn numbers(terms: Vec<BigInt>) -> Numbers {
        Numbers::Integers(terms)
    }
}

/// The memory for work on exact coefficients that take `bytes` in all.
pub fn exact_work(bytes: f64) -> f64 {
    const UNIT: u64 = 1 << 20;
    bytes * memory::series(SeriesOperation::Function, 1, 8 * UNIT, &Rationals) as f64 / UNIT as f64
}

pub struct Workspace<'a, R> {
    pub ring: &'a R,
    pub constants: Constants<'a>,
    pub context: Context<'a>,
    /// Its name, for messages.
    pub variable: &'a str,
    /// A finite range of at most this many terms is built whole.
    pub short_range: u32,
    /// The highest power of x spelt out so far, which hints at how deep a cancellation may go.
    pub highest: Cell<Order>,
    /// The most terms in any one series since this was last cleared.
    pub longest: Cell<usize>,
    /// The most bytes in any one exact series so far.
    pub heaviest: Cell<u64>,
}

impl<'a, R: SeriesRing> Workspace<'a, R> {
    /// `modulus` is that of `ring`.
    pub fn new(ring: &'a R, modulus: Option<&'a AnyModulo>, variable: &'a str, context: Context<'a>) -> Self {
        let (constants, (highest, longest, heaviest)) =
            (Constants::new(modulus, context), Default::default());
        Self { ring, constants, context, variable, short_range: 1 << 14, highest, longest, heaviest }
    }

    /// One over the rationals, for small questions about the same formula.
    pub fn probe(&self) -> Workspace<'a, Rationals> {
        let context = self.context.at_most(exact_work(PROBE_BYTES) as u64);
        Workspace {
            highest: self.highest.clone(),
            ..Workspace::new(&Rationals, None, self.variable, context)
        }
    }

    /// Refuses exact coefficients of so many bytes in all, unless there is room to work on them.
    pub fn allow(&self, what: &str, bytes: f64) -> Result<()> {
        Ok(self.context.allow(what, exact_work(bytes))?)
    }

    /// How many terms `stride` apart cover `span` powers of x, if there is room for `operation` on them.
    pub fn length(&self, span: Order, stride: Order, operation: SeriesOperation) -> Result<usize> {
        let len = if stride == 0 { 1 } else { span.max(0).cast_unsigned().div_ceil(stride.cast_unsigned()) };
        let len = usize::try_from(len).unwrap_or(usize::MAX);
        if len > 1 << 12 {
            self.context.allow("the series", memory::series(operation, len as u64, 0, self.ring) as f64)?;
        }
        self.longest.update(|longest| longest.max(len));
        Ok(len)
    }

    pub fn weigh(&self, terms: &[R::Element]) {
        if R::EXACT {
            self.heaviest.update(|heaviest| heaviest.max(terms.iter().map(R::bytes).sum()));
        }
    }

    pub fn note_power(&self, order: Order) {
        self.highest.update(|highest| highest.max(order.abs()));
    }
}
