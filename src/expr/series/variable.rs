//! The variables of a series, and what an attempt at it finds that the next one needs.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_integer::Integer;

use crate::expr::error::brief;
use crate::expr::syntax::Fraction;

/// An exponent of x, or of the root of x that a `Variable` says.
pub type Order = i128;

/// No order of a node is larger in magnitude, so that sums of very many cannot overflow.
pub const FARTHEST: Order = 1 << 90;

/// The variable x. Fractional powers of it are whole ones of its root of some degree, which orders then count.
#[derive(Clone, Copy)]
pub struct Variable<'a> {
    pub name: &'a str,
    /// The order of x.
    pub ramification: Order,
    /// One that would have served every power so far, for the next attempt.
    pub wanted_ramification: &'a Cell<Order>,
    /// The numbers whose square roots the ring has, and those that it should have, if it may.
    pub radicands: &'a [BigInt],
    pub wanted_radicands: Option<&'a RefCell<BTreeSet<BigInt>>>,
    /// Further variables, which lie in the coefficients.
    pub others: &'a [String],
    /// Whether each of those carries a factor x, so that orders count the total degree.
    pub is_graded: bool,
    /// Whether they are 0 in a ring that has no room for them. Otherwise they are arbitrary numbers there.
    pub others_vanish: bool,
}

impl<'a> Variable<'a> {
    pub fn new(name: &'a str, others: &'a [String], wanted_ramification: &'a Cell<Order>) -> Self {
        let (radicands, wanted_radicands, is_graded, others_vanish) = Default::default();
        Self {
            name,
            ramification: 1,
            wanted_ramification,
            radicands,
            wanted_radicands,
            others,
            is_graded,
            others_vanish,
        }
    }

    /// Whether this attempt has met a root that it lacks.
    pub fn wants_more(&self) -> bool {
        self.wanted_ramification.get() > self.ramification
            || self.wanted_radicands.is_some_and(|wanted| wanted.borrow().len() > self.radicands.len())
    }

    /// Notes that orders must be finer by this factor.
    pub fn ask_for_root(&self, degree: Order) {
        self.wanted_ramification
            .update(|wanted| wanted.min(1 << 40).lcm(&(self.ramification * degree.min(1 << 40))));
    }

    /// The power of x of this order, for a message.
    pub fn power(&self, order: Order) -> String {
        match Fraction::new(order.into(), self.ramification.into()) {
            exponent if exponent.is_integer() => format!("{}^{exponent}", self.name),
            exponent => format!("{}^({})", self.name, brief(&exponent)),
        }
    }
}
