//! What an evaluation may use, and has used.

use std::cell::Cell;

use super::expansion::Expansion;
use super::ring::{RATIONALS, SeriesRing};
use super::unknowns::{Unknowns, Values};
use super::values::Vector;
use super::variable::{Order, Variable};
use crate::expr::constant::Constants;
use crate::expr::error::Result;
use crate::ring::AnyModulo;
use crate::runtime::Context;

/// The most bytes in anything computed only to learn how a series starts over the rationals.
const PROBE_BYTES: u64 = 1 << 24;

pub struct Workspace<'a> {
    pub ring: &'a dyn SeriesRing,
    pub constants: Constants<'a>,
    pub context: Context<'a>,
    pub variable: Variable<'a>,
    pub unknowns: Unknowns,
    /// The same over the rationals, perhaps only their first terms.
    pub exact_unknowns: Values,
    /// The value of G(k + 1), while one level of a descent is evaluated.
    pub next_level: Option<Expansion>,
    /// A finite range of at most this many terms is built whole.
    pub short_range: u32,
    /// The highest power of x spelt out so far, which hints at how deep a cancellation may go.
    pub highest: Cell<Order>,
    /// The most terms in any one series since this was last cleared.
    pub longest: Cell<usize>,
    /// The most bytes in any one exact series so far.
    pub heaviest: Cell<u64>,
}

impl<'a> Workspace<'a> {
    /// `modulus` is that of `ring`.
    pub fn new(
        ring: &'a dyn SeriesRing,
        modulus: Option<&'a AnyModulo>,
        variable: Variable<'a>,
        context: Context<'a>,
    ) -> Self {
        Self {
            ring,
            constants: Constants::new(modulus, context),
            context,
            variable,
            unknowns: Unknowns::default(),
            exact_unknowns: Values::default(),
            next_level: None,
            short_range: 1 << 14,
            highest: Cell::default(),
            longest: Cell::default(),
            heaviest: Cell::default(),
        }
    }

    /// One over the rationals, for small questions about the same formula.
    pub fn probe(&self) -> Self {
        let context = self.context.at_most(PROBE_BYTES);
        let probe = Workspace {
            highest: self.highest.clone(),
            ..Workspace::new(RATIONALS, None, self.variable, context)
        };
        probe.with_unknowns(self.exact_unknowns.clone(), self.exact_unknowns.clone())
    }

    /// A fresh one like this, in which the unknowns have these values.
    pub fn with_unknowns(&self, values: Values, exact_unknowns: Values) -> Self {
        let fresh = Self::new(self.ring, self.constants.modulus, self.variable, self.context);
        Self {
            unknowns: Unknowns { values, ..Default::default() },
            exact_unknowns,
            highest: self.highest.clone(),
            ..fresh
        }
    }

    /// How many terms `stride` apart cover `span` powers of x, if a list of so many is allowed.
    pub fn length(&self, span: Order, stride: Order) -> Result<usize> {
        let len = match stride {
            0 => 1,
            1 => span.max(0).cast_unsigned(),
            _ => span.max(0).cast_unsigned().div_ceil(stride.cast_unsigned()),
        };
        let len = usize::try_from(len).unwrap_or(usize::MAX);
        if len > 1 << 12 {
            self.context.allow("the series", len as f64 * self.ring.term_bytes() as f64)?;
        }
        self.longest.update(|longest| longest.max(len));
        Ok(len)
    }

    pub fn weigh(&self, terms: &Vector) {
        if self.ring.is_exact() {
            self.heaviest.update(|heaviest| heaviest.max(terms.bytes() as u64));
        }
    }

    pub fn note_power(&self, order: Order) {
        self.highest.update(|highest| highest.max(order.abs()));
    }
}
