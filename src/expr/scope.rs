//! The indices of `sum` and `prod`, and the one loop over them.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::error::{Result, brief, refuse};
use crate::runtime::Context;

/// The most terms that a range is ever run for.
pub const MOST_TERMS: u64 = 1_000_000_000;

/// The values of the indices of the ranges around a place, outermost first.
#[derive(Clone, Default)]
pub struct Scope<'a>(Vec<(&'a str, BigInt)>);

/// The values that an index takes.
pub enum Run {
    Up { first: BigInt, count: u64 },
    Down { first: BigInt, count: u64 },
    Listed(Vec<u64>),
}

impl Run {
    /// From `first` up to `end`, which is excluded; or, if it `descends`, the negatives of these.
    pub fn new(first: BigInt, end: &BigInt, descends: bool) -> Result<Self> {
        let count = (end - &first).max(BigInt::ZERO);
        let Some(count @ 0..=MOST_TERMS) = count.to_u64() else {
            let count = brief(&count.into());
            refuse!(
                TooLarge,
                "this range is too large: it has {count} terms, and may have at most the limit of {MOST_TERMS}"
            );
        };
        Ok(if descends { Self::Down { first: -first, count } } else { Self::Up { first, count } })
    }

    pub fn count(&self) -> u64 {
        match self {
            Self::Up { count, .. } | Self::Down { count, .. } => *count,
            Self::Listed(values) => values.len() as u64,
        }
    }

    /// Whether it descends. Of finite ranges, only an oriented product does, and it is then a reciprocal.
    pub fn is_reversed(&self) -> bool {
        matches!(self, Self::Down { .. })
    }

    fn value(&self, step: u64) -> BigInt {
        match self {
            Self::Up { first, .. } => first + step,
            Self::Down { first, .. } => first - step,
            Self::Listed(values) => values[step as usize].into(),
        }
    }
}

impl<'a> Scope<'a> {
    /// With one index alone.
    pub fn at(index: &'a str, value: BigInt) -> Self {
        Self(vec![(index, value)])
    }

    pub fn value(&self, index: &str) -> &BigInt {
        &self.0.iter().rfind(|(name, _)| *name == index).expect("the parser binds every index").1
    }

    pub fn is_in_range(&self) -> bool {
        !self.0.is_empty()
    }

    /// Calls `visit` with `index` bound to each value of `run`. An error says at which.
    pub fn for_each(
        &mut self,
        index: &'a str,
        run: &Run,
        context: &Context,
        visit: &mut dyn FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let is_outermost = self.0.is_empty();
        let _task = crate::runtime::progress::Task::silent(is_outermost);
        (0..run.count()).try_for_each(|step| {
            if is_outermost { context.step(step, run.count()) } else { context.check() }?;
            self.0.push((index, run.value(step)));
            let outcome = visit(self);
            let (_, value) = self.0.pop().expect("just pushed");
            outcome.map_err(|error| {
                error.about(format!("at {} = {}", index.trim_end_matches('\''), brief(&value.into())))
            })
        })
    }
}
