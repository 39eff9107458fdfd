//! What the unknowns of a system stand for while its equations are evaluated.

use std::cell::RefCell;
use std::rc::Rc;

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
}

/// Each slot costs an evaluation in each step of Newton's method.
const MOST_SLOTS: usize = 256;

impl<E: Clone + PartialEq> Unknowns<E> {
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
