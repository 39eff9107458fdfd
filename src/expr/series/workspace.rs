//! What an evaluation may use, and has used.

use std::cell::Cell;

use super::ring::SeriesRing;
use super::unknowns::{Unknowns, Values};
use super::variable::{Order, Variable};
use crate::expr::constant::Constants;
use crate::expr::error::Result;
use crate::expr::syntax::Fraction;
use crate::memory::{self, SeriesOperation};
use crate::ring::{AnyModulo, Rationals};
use crate::runtime::Context;

/// The most bytes in anything computed only to learn how a series starts over the rationals.
const PROBE_BYTES: f64 = (1 << 22) as f64;

/// The memory for work on exact coefficients that take `bytes` in all.
pub fn exact_work(bytes: f64) -> f64 {
    const UNIT: u64 = 1 << 20;
    bytes * memory::series(SeriesOperation::Function, 1, 8 * UNIT, &Rationals) as f64 / UNIT as f64
}

pub struct Workspace<'a, R: SeriesRing> {
    pub ring: &'a R,
    pub constants: Constants<'a>,
    pub context: Context<'a>,
    pub variable: Variable<'a>,
    pub unknowns: Unknowns<R::Element>,
    /// The same over the rationals, perhaps only their first terms.
    pub exact_unknowns: Values<Fraction>,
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
    pub fn new(
        ring: &'a R,
        modulus: Option<&'a AnyModulo>,
        variable: Variable<'a>,
        context: Context<'a>,
    ) -> Self {
        let (constants, (highest, longest, heaviest)) =
            (Constants::new(modulus, context), Default::default());
        let (unknowns, exact_unknowns) = Default::default();
        Self {
            ring,
            constants,
            context,
            variable,
            unknowns,
            exact_unknowns,
            short_range: 1 << 14,
            highest,
            longest,
            heaviest,
        }
    }

    /// One over the rationals, for small questions about the same formula.
    pub fn probe(&self) -> Workspace<'a, Rationals> {
        let context = self.context.at_most(exact_work(PROBE_BYTES) as u64);
        let probe = Workspace {
            highest: self.highest.clone(),
            ..Workspace::new(&Rationals, None, self.variable, context)
        };
        probe.with_unknowns(self.exact_unknowns.clone(), self.exact_unknowns.clone())
    }

    /// A fresh one like this, in which the unknowns have these values.
    pub fn with_unknowns(&self, values: Values<R::Element>, exact_unknowns: Values<Fraction>) -> Self {
        let fresh = Self::new(self.ring, self.constants.modulus, self.variable, self.context);
        Self {
            unknowns: Unknowns { values, ..Default::default() },
            exact_unknowns,
            highest: self.highest.clone(),
            ..fresh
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
            // The rows of a triangle are seldom as long as they may be.
            let cells = self
                .ring
                .as_extension()
                .map_or(1, |ring| if ring.is_polynomial { 4 } else { 4 * ring.cells() });
            self.context.allow(
                "the series",
                memory::series(operation, len as u64, 0, self.ring) as f64 * cells as f64,
            )?;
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
