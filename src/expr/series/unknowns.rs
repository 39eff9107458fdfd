//! What the unknowns of a system stand for while its equations are evaluated.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use super::expansion::Expansion;
use super::variable::Order;
use crate::expr::error::Result;

/// The coefficients of each unknown.
#[derive(Clone, Default)]
pub struct Values<E> {
    pub terms: Vec<Rc<[E]>>,
    /// Whether the rest is unknown. While values are on trial, it is taken to be zero.
    pub is_open: bool,
}

impl<E: Clone> Values<E> {
    pub fn new(terms: &[Vec<E>], is_open: bool) -> Self {
        Self { terms: terms.iter().map(|terms| Rc::from(&terms[..])).collect(), is_open }
    }

    /// The first `len` terms of each, if it has so many.
    fn starts(&self, len: usize) -> impl Iterator<Item = Option<&[E]>> {
        self.terms.iter().map(move |terms| terms.get(..len))
    }
}

/// A use of an unknown A that only scales each of its terms and moves it by a fixed step:
/// A(scale·x), or a derivative of A.
#[derive(Clone, PartialEq)]
pub struct Slot<E> {
    pub unknown: usize,
    pub derivatives: usize,
    /// `None` is 1.
    pub scale: Option<E>,
}

/// How the equations use the unknowns.
#[derive(Default)]
pub struct Uses<E> {
    pub slots: Vec<Slot<E>>,
    /// Whether there is any other use that the next terms could show in, such as A(x + x²).
    pub is_irregular: bool,
}

#[derive(Default)]
pub struct Unknowns<E> {
    pub values: Values<E>,
    /// One slot whose value gains a term: what would be x^order in the unknown, but with the coefficient 1.
    pub nudge: Option<(Slot<E>, usize)>,
    pub uses: RefCell<Uses<E>>,
    /// How many terms of the values have been looked at.
    pub depth: Cell<usize>,
    /// Shared by all the evaluations for one solution.
    pub kept: Rc<RefCell<HashMap<Key, Kept<E>>>>,
}

/// The address of a part of the formula, and which of its halves.
pub type Key = (usize, bool);

/// An expansion that uses no slot, so that it holds for all values that start alike.
pub struct Kept<E> {
    need: Order,
    starts: Vec<Vec<E>>,
    expansion: Expansion<E>,
}

/// Each slot costs an evaluation in each step of Newton's method.
const MOST_SLOTS: usize = 256;

impl<E: Clone + Default + PartialEq> Unknowns<E> {
    pub fn look_at(&self, terms: usize) {
        self.depth.update(|depth| depth.max(terms));
    }

    /// What `expand` gives mod x^need, from an earlier evaluation if that must be the same. A step of Newton's method
    /// makes several, and in all of them A(x²), A(x³), … show only terms that it does not change.
    pub fn remembered(
        &self,
        key: Key,
        need: Order,
        expand: &dyn Fn() -> Result<Expansion<E>>,
    ) -> Result<Expansion<E>> {
        if let Some(kept) = self.kept.borrow().get(&key).filter(|kept| kept.need == need)
            && self.values.starts(kept.starts[0].len()).eq(kept.starts.iter().map(|start| Some(&start[..])))
        {
            return Ok(kept.expansion.clone());
        }
        let (uses, depth) = (self.uses.take(), self.depth.take());
        let outcome = expand();
        let own = self.uses.replace(uses);
        if let (Ok(expansion), true) = (&outcome, own.slots.is_empty() && !own.is_irregular)
            && let Some(starts) =
                self.values.starts(self.depth.get()).map(|start| Some(start?.to_vec())).collect()
        {
            self.kept.borrow_mut().insert(key, Kept { need, starts, expansion: expansion.clone() });
        }
        self.look_at(depth);
        self.uses.borrow_mut().is_irregular |= own.is_irregular;
        own.slots.into_iter().for_each(|slot| _ = self.note(slot));
        outcome
    }

    /// Records a use, and returns the order of its nudge, if it has one.
    pub fn note(&self, slot: Slot<E>) -> Option<usize> {
        let (mut uses, nudge) = (self.uses.borrow_mut(), self.nudge.as_ref().filter(|(own, _)| *own == slot));
        if uses.slots.len() == MOST_SLOTS {
            uses.is_irregular = true;
        } else if !uses.slots.contains(&slot) {
            uses.slots.push(slot);
        }
        nudge.map(|&(_, order)| order)
    }
}
