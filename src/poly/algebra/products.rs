//! Products that share transforms and may wrap around.

use std::ops::Range;

use super::{Dense, Numerators};
use crate::error::Result;
use crate::multiprime::{Spectrum, WordPlan};
use crate::tuning::series::SHARED_TRANSFORM_TERMS;

/// Sums of products of polynomials, each of which is prepared once.
///
/// A product may come out mod x^p − 1 for any p ≥ `period`. So operands have at most `period`
/// terms, and callers ask only for terms below `period` on which nothing can wrap.
pub(crate) struct Products<'r, R> {
    ring: &'r R,
    plan: Option<WordPlan>,
}

/// An operand that [`Products`] has prepared.
pub(crate) enum Factor<'r, R: Numerators> {
    Plain(Dense<'r, R>),
    Transformed(Spectrum),
}

impl<'r, R: Numerators> Factor<'r, R> {
    fn plain(&self) -> &Dense<'r, R> {
        let Self::Plain(f) = self else { unreachable!("a factor serves the plan that made it") };
        f
    }

    fn spectrum(&self) -> &Spectrum {
        let Self::Transformed(f) = self else { unreachable!("a factor serves the plan that made it") };
        f
    }
}

impl<'r, R: Numerators> Products<'r, R> {
    pub(crate) fn new(ring: &'r R, period: usize, summands: usize) -> Result<Self> {
        let shares = R::WORDS && period >= SHARED_TRANSFORM_TERMS;
        Ok(Self { ring, plan: shares.then(|| ring.plan(period, summands)).transpose()? })
    }

    pub(crate) fn prepare(&self, f: &Dense<'r, R>) -> Result<Factor<'r, R>> {
        Ok(match &self.plan {
            Some(plan) => Factor::Transformed(R::transform(plan, &f.terms)?),
            None => Factor::Plain(f.clone()),
        })
    }

    /// A run of terms of f·g.
    pub(crate) fn mul(
        &self,
        f: &Dense<'r, R>,
        g: &Factor<'r, R>,
        range: Range<usize>,
    ) -> Result<Dense<'r, R>> {
        match &self.plan {
            Some(plan) => Ok(Dense::new(self.ring, R::mul_transformed(plan, &f.terms, g.spectrum(), range)?)),
            None => f.mul_part(g.plain(), range),
        }
    }

    /// A run of terms of Σ f·g.
    pub(crate) fn dot(
        &self,
        pairs: &[(&Factor<'r, R>, &Factor<'r, R>)],
        range: Range<usize>,
    ) -> Result<Dense<'r, R>> {
        if let Some(plan) = &self.plan {
            let spectra = Vec::from_iter(pairs.iter().map(|(f, g)| (f.spectrum(), g.spectrum())));
            return Ok(Dense::new(self.ring, R::dot_transformed(plan, &spectra, range)?));
        }
        let add = |sum: Dense<'r, R>, (f, g): &(&Factor<'r, R>, &Factor<'r, R>)| {
            sum.plus(f.plain().mul_uncancelled(g.plain(), range.clone())?)
        };
        pairs.iter().try_fold(Dense::new(self.ring, Vec::new()), add)?.cancelled()
    }
}
