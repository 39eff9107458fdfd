//! What the unknowns of a system stand for while its equations are evaluated.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use super::expansion::Expansion;
use super::values::{Element, Vector};
use super::variable::Order;
use crate::expr::error::Result;

/// The coefficients of each unknown.
#[derive(Clone, Default)]
pub struct Values {
    pub terms: Vec<Rc<Vector>>,
    /// Whether the rest is unknown. While values are on trial, it is taken to be zero.
    pub is_open: bool,
}

impl Values {
    pub fn new(terms: &[Vector], is_open: bool) -> Self {
        Self { terms: terms.iter().map(|terms| Rc::new(terms.clone())).collect(), is_open }
    }

    /// The first `len` terms of each, if it has so many.
    fn starts(&self, len: usize) -> Option<Vec<Vector>> {
        self.terms.iter().map(|terms| (len <= terms.len()).then(|| terms.slice(0..len))).collect()
    }
}

/// A use of an unknown A that only scales each of its terms and moves it by a fixed step:
/// A(scale·x), or a derivative of A.
#[derive(Clone, PartialEq)]
pub struct Slot {
    pub unknown: usize,
    pub derivatives: usize,
    /// `None` is 1.
    pub scale: Option<Element>,
}

/// How the equations use the unknowns.
#[derive(Default)]
pub struct Uses {
    pub slots: Vec<Slot>,
    /// Whether there is any other use that the next terms could show in, such as A(x + x²).
    pub is_irregular: bool,
}

#[derive(Default)]
pub struct Unknowns {
    pub values: Values,
    /// One slot whose value gains a term: what would be x^order in the unknown, but with the coefficient 1.
    pub nudge: Option<(Slot, usize)>,
    pub uses: RefCell<Uses>,
    /// How many terms of the values have been looked at.
    pub depth: Cell<usize>,
    /// Shared by all the evaluations for one solution.
    pub kept: Rc<RefCell<HashMap<Key, Kept>>>,
}

/// The address of a part of the formula, and which of its halves.
pub type Key = (usize, bool);

/// An expansion that uses no slot, so that it holds for all values that start alike.
pub struct Kept {
    need: Order,
    starts: Vec<Vector>,
    expansion: Expansion,
}

/// Each slot costs an evaluation in each step of Newton's method.
const MOST_SLOTS: usize = 256;

impl Unknowns {
    pub fn look_at(&self, terms: usize) {
        self.depth.update(|depth| depth.max(terms));
    }

    /// What `expand` gives mod x^need, from an earlier evaluation if that must be the same. A step of Newton's method
    /// makes several, and in all of them A(x²), A(x³), … show only terms that it does not change.
    pub fn remembered(
        &self,
        key: Key,
        need: Order,
        expand: &dyn Fn() -> Result<Expansion>,
    ) -> Result<Expansion> {
        if let Some(kept) = self.kept.borrow().get(&key).filter(|kept| kept.need == need)
            && self.values.starts(kept.starts[0].len()).is_some_and(|starts| starts == kept.starts)
        {
            return Ok(kept.expansion.clone());
        }
        let uses = self.uses.take();
        let depth = self.depth.take();
        let outcome = expand();
        let own = self.uses.replace(uses);
        if let (Ok(expansion), true) = (&outcome, own.slots.is_empty() && !own.is_irregular)
            && let Some(starts) = self.values.starts(self.depth.get())
        {
            self.kept.borrow_mut().insert(key, Kept { need, starts, expansion: expansion.clone() });
        }
        self.look_at(depth);
        self.uses.borrow_mut().is_irregular |= own.is_irregular;
        own.slots.into_iter().for_each(|slot| _ = self.note(slot));
        outcome
    }

    /// Records a use, and returns the order of its nudge, if it has one.
    pub fn note(&self, slot: Slot) -> Option<usize> {
        let mut uses = self.uses.borrow_mut();
        let nudge = self.nudge.as_ref().filter(|(own, _)| *own == slot);
        if uses.slots.len() == MOST_SLOTS {
            uses.is_irregular = true;
        } else if !uses.slots.contains(&slot) {
            uses.slots.push(slot);
        }
        nudge.map(|&(_, order)| order)
    }
}
