//! A sum or a product, gathered term by term.

use num_bigint::BigInt;
use num_traits::One;

use super::value::Arithmetic;
use super::value::Value::{self, Exact};
use crate::expr::error::Result;
use crate::expr::fold::ProductTree;
use crate::expr::syntax::Fraction;

pub struct Total {
    is_product: bool,
    /// Small terms are joined here, since a tree gains nothing on them.
    recent: Option<Value>,
    tree: ProductTree<Value>,
}

impl Total {
    const SMALL_BITS: u64 = 1024;

    pub fn new(is_product: bool) -> Self {
        Self { is_product, recent: None, tree: ProductTree::new() }
    }

    fn join(is_product: bool, how: Arithmetic) -> impl Fn(Value, Value) -> Result<Value> + Copy {
        move |a, b| if is_product { how.mul(a, b) } else { how.add(a, b) }
    }

    pub fn push(&mut self, term: Value, how: Arithmetic) -> Result<()> {
        let join = Self::join(self.is_product, how);
        let total = match self.recent.take() {
            Some(recent) => join(recent, term)?,
            None => term,
        };
        let growing =
            |value: &Fraction| value.denom().bits() + if self.is_product { value.numer().bits() } else { 0 };
        if matches!(&total, Exact(value) if growing(value) > Self::SMALL_BITS) {
            return self.tree.push(total, join);
        }
        self.recent = Some(total);
        Ok(())
    }

    pub fn finish(mut self, how: Arithmetic) -> Result<Value> {
        let join = Self::join(self.is_product, how);
        Ok(match (self.tree.finish(join)?, self.recent.take()) {
            (Some(large), Some(recent)) => join(large, recent)?,
            (Some(total), None) | (None, Some(total)) => total,
            (None, None) => if self.is_product { BigInt::one() } else { BigInt::ZERO }.into(),
        })
    }
}
