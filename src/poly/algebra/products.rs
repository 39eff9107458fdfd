//! Products that share transforms and may wrap around.

use std::ops::Range;

use super::{Dense, Numerators};
use crate::error::Result;
use crate::kernel::schoolbook::tuning::WordCosts;
use crate::modular::Modulus;
use crate::poly::pointwise::Pointwise;
use crate::ring::{Ring, zeros};
use crate::spectral::{Spectrum, WordPlan};

/// The methods of [`Pointwise`], [`WordPlan`] and the other kernels, for a ring whose elements are words.
#[allow(clippy::type_complexity, reason = "each field is the signature of the method that it names")]
pub(crate) struct WordCalls<R: Ring> {
    pub(crate) modulus: fn(&R) -> Modulus,
    pub(super) reduce: fn(Pointwise, &mut [R::Element]),
    pub(super) negate: fn(Pointwise, &mut [R::Element]),
    pub(super) accumulate: fn(Pointwise, &mut [R::Element], &[R::Element], bool),
    pub(super) mul_indices: fn(Pointwise, &mut [R::Element]),
    pub(super) mul_entries: fn(Pointwise, &mut [R::Element], &[R::Element]),
    pub(super) add_multiple: fn(Pointwise, &mut [R::Element], &[R::Element], &R::Element),
    pub(super) forward: fn(&WordPlan, &[R::Element]) -> Result<Spectrum>,
    pub(super) mul: fn(&WordPlan, &mut [R::Element], usize, &[R::Element], &Spectrum) -> Result<()>,
    pub(super) dot: fn(&WordPlan, &mut [R::Element], usize, &[(&Spectrum, &Spectrum)]) -> Result<()>,
    pub(super) quotient: fn(Modulus, &[R::Element], &[R::Element], usize) -> Result<Vec<R::Element>>,
    pub(crate) exponential: fn(Modulus, &[R::Element], &[R::Element]) -> Result<Vec<R::Element>>,
    pub(crate) square_root: fn(Modulus, &[R::Element], usize) -> Result<Vec<R::Element>>,
    pub(crate) index_inverses: fn(Modulus, usize) -> Result<Vec<R::Element>>,
}

impl<R: Ring> WordCalls<R> {
    pub(super) fn pointwise(&self, ring: &R) -> Pointwise {
        Pointwise::new((self.modulus)(ring))
    }
}

/// Sums of products of polynomials, each of which is prepared once.
///
/// A product may come out mod x^p ± 1 for any p ≥ `period`. So operands have at most `period`
/// terms, and callers ask only for terms below `period` on which nothing can wrap.
pub(crate) struct Products<'r, R: Ring> {
    ring: &'r R,
    plan: Option<(WordPlan, WordCalls<R>)>,
}

/// An operand that [`Products`] has prepared.
pub(crate) enum PreparedFactor<'r, R: Numerators> {
    Plain(Dense<'r, R>),
    Transformed(Spectrum),
}

impl<'r, R: Numerators> PreparedFactor<'r, R> {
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
        Self::for_pairs(ring, period, summands, (period / 2).saturating_pow(2))
    }

    /// For single products mod x^n.
    pub(crate) fn truncated(ring: &'r R, n: usize) -> Result<Self> {
        Self::for_pairs(ring, 2 * n - 1, 1, n.saturating_pow(2) / 2)
    }

    /// Where each product takes about so many `pairs` of terms.
    fn for_pairs(ring: &'r R, period: usize, summands: usize, pairs: usize) -> Result<Self> {
        let is_long = |calls: &WordCalls<R>| {
            WordCosts::of((calls.modulus)(ring).max()).favour_shared_transforms(period, pairs)
        };
        let plan = R::TRANSFORMS
            .filter(is_long)
            .map(|calls| Ok((WordPlan::wrapping((calls.modulus)(ring), period, summands)?, calls)));
        Ok(Self { ring, plan: plan.transpose()? })
    }

    pub(crate) fn prepare(&self, f: &Dense<'r, R>) -> Result<PreparedFactor<'r, R>> {
        Ok(match &self.plan {
            Some((plan, calls)) => PreparedFactor::Transformed((calls.forward)(plan, &f.terms)?),
            None => PreparedFactor::Plain(f.clone()),
        })
    }

    /// A run of terms of f·g.
    pub(crate) fn mul(
        &self,
        f: &Dense<'r, R>,
        g: &PreparedFactor<'r, R>,
        range: Range<usize>,
    ) -> Result<Dense<'r, R>> {
        let Some((plan, calls)) = &self.plan else { return f.mul_part(g.plain(), range) };
        let mut terms = zeros(range.len())?;
        (calls.mul)(plan, &mut terms, range.start, &f.terms, g.spectrum())?;
        Ok(Dense::new(self.ring, terms))
    }

    /// A run of terms of Σ f·g.
    pub(crate) fn dot(
        &self,
        pairs: &[(&PreparedFactor<'r, R>, &PreparedFactor<'r, R>)],
        range: Range<usize>,
    ) -> Result<Dense<'r, R>> {
        if let Some((plan, calls)) = &self.plan {
            let spectra = Vec::from_iter(pairs.iter().map(|(f, g)| (f.spectrum(), g.spectrum())));
            let mut terms = zeros(range.len())?;
            (calls.dot)(plan, &mut terms, range.start, &spectra)?;
            return Ok(Dense::new(self.ring, terms));
        }
        let add = |sum: Dense<'r, R>, (f, g): &(&PreparedFactor<'r, R>, &PreparedFactor<'r, R>)| {
            sum.plus(f.plain().mul_uncancelled(g.plain(), range.clone())?)
        };
        pairs.iter().try_fold(Dense::new(self.ring, Vec::new()), add)?.cancelled()
    }
}
