//! Series found term by term: the base case of the Newton iterations, and the quickest way when
//! the kernel has few terms.

use num_bigint::BigInt;
use num_rational::Ratio;
use num_traits::One;

use super::products::WordCalls;
use super::tuning::{BIG_RECURRENCE_TAPS, BIG_RECURRENCE_TERMS, WORD_RECURRENCE_TAPS, WORD_RECURRENCE_TERMS};
use super::{Dense, Numerators};
use crate::error::{Result, reserved};
use crate::int;
use crate::kernel::schoolbook::tuning::WordCosts;
use crate::ring::DeferredDenominator;
use crate::runtime::progress::pace;

/// Term k takes `weight` times the term `lag` places before it.
struct Tap<E> {
    lag: usize,
    weight: E,
}

/// (c, k) ↦ c/k mod m. Exact terms need none, since they grow a denominator instead.
type DivideByIndex<'a, E> = Option<&'a dyn Fn(&E, usize) -> E>;

/// y_k = source_k + (the sum of the taps)/denominator, all over k for a differential equation.
pub(crate) struct Recurrence<R: Numerators> {
    taps: Vec<Tap<R::Element>>,
    /// What each weight gains from one term to the next, or nothing if none changes.
    slopes: Vec<R::Element>,
    denominator: BigInt,
    is_differential: bool,
}

impl<'r, R: Numerators> Recurrence<R> {
    /// Whether `n` terms come quicker this way than by blocks.
    pub(crate) fn suits(kernel: &Dense<'r, R>, n: usize, is_differential: bool) -> bool {
        let (terms, most) = if R::WORDS {
            (WORD_RECURRENCE_TERMS, WORD_RECURRENCE_TAPS)
        } else {
            (BIG_RECURRENCE_TERMS, BIG_RECURRENCE_TAPS)
        };
        // Each new factor of the denominator multiplies every term within reach, used or not.
        let rescales = R::EXACT && (is_differential || !kernel.denominator.is_one());
        let is_sparse = kernel.support().take_while(|&(lag, _)| lag < n).nth(most + 1).is_none();
        n <= terms || (is_sparse && !(rescales && kernel.len().min(n) > 8 * most))
    }

    /// The kernels on words, if they find `n` terms quicker than either this type or blocks.
    pub(crate) fn on_words(kernel: &Dense<'r, R>, n: usize) -> Option<WordCalls<R>> {
        R::TRANSFORMS.filter(|calls| {
            let costs = WordCosts::of((calls.modulus)(kernel.ring).max());
            kernel.len().min(n) <= costs.recurrence_kernel()
                || (n <= costs.recurrence_terms() && !Self::suits(kernel, usize::MAX, false))
        })
    }

    fn new(
        kernel: &Dense<'r, R>,
        n: usize,
        is_differential: bool,
        tap: impl Fn(usize, &R::Element) -> (R::Element, Option<R::Element>),
    ) -> Self {
        let within = kernel.support().skip_while(|&(lag, _)| lag == 0).take_while(|&(lag, _)| lag < n);
        let (mut taps, mut slopes) = (Vec::new(), Vec::new());
        for (lag, c) in within {
            let (weight, slope) = tap(lag, c);
            taps.push(Tap { lag, weight });
            slopes.extend(slope);
        }
        Self { taps, slopes, denominator: kernel.denominator.clone(), is_differential }
    }

    /// f/g mod x^n, where g starts with 1 and neither has over n terms.
    pub(crate) fn quotient(f: &Dense<'r, R>, g: &Dense<'r, R>, n: usize) -> Result<Dense<'r, R>> {
        if let Some(calls) = Self::on_words(g, n) {
            return Ok(Dense::new(g.ring, (calls.quotient)((calls.modulus)(g.ring), &f.terms, &g.terms, n)?));
        }
        Self::new(g, n, false, |_, c| (g.ring.neg(c), None)).unroll(f, n, None)
    }

    /// The y mod x^n that starts with 1 and has θy = kernel·y.
    pub(crate) fn exponential(
        kernel: &Dense<'r, R>,
        n: usize,
        divide: DivideByIndex<R::Element>,
    ) -> Result<Dense<'r, R>> {
        Self::new(kernel, n, true, |_, c| (c.clone(), None)).unroll(&Dense::number(kernel.ring, 1), n, divide)
    }

    /// first·f^exponent mod x^n, where f starts with 1. It solves f·θy = exponent·θf·y.
    pub(crate) fn power(
        first: &Dense<'r, R>,
        f: &Dense<'r, R>,
        exponent: &Ratio<BigInt>,
        n: usize,
        divide: DivideByIndex<R::Element>,
    ) -> Result<Dense<'r, R>> {
        let ring = f.ring;
        // With the exponent a/b, k·y_k = Σ ((a + b)·j − b·k)·f_j·y_(k−j)/b.
        let over = Dense::reciprocal(ring, exponent.denom())?;
        let scaled = |value: &BigInt| ring.mul(&ring.big_element(value), &over.terms[0]);
        let (rise, fall) = (scaled(&(exponent.numer() + exponent.denom())), scaled(&-exponent.denom()));
        let mut recurrence = Self::new(f, n, true, |lag, c| {
            (ring.mul(&ring.mul(c, &rise), &ring.element(lag as i128)), Some(ring.mul(c, &fall)))
        });
        recurrence.denominator *= over.denominator;
        recurrence.unroll(first, n, divide)
    }

    fn unroll(
        mut self,
        source: &Dense<'r, R>,
        n: usize,
        divide: DivideByIndex<R::Element>,
    ) -> Result<Dense<'r, R>> {
        let ring = source.ring;
        let reach = self.taps.last().map_or(0, |tap| tap.lag);
        let mut terms: Vec<R::Element> = reserved(n)?;
        // The terms within reach stand over `common`; older ones catch up at the end.
        let (mut common, mut deferred) = (BigInt::one(), DeferredDenominator::default());
        for k in 0..n {
            pace::<R::Element>();
            let mut sum = source.term(k);
            if R::EXACT && k < source.len() {
                sum = ring.mul(&sum, &ring.big_element(&int::mul(&common, &self.denominator)));
            }
            let reached = self.taps.iter().take_while(|tap| tap.lag <= k);
            sum = ring.dot(sum, reached.map(|tap| [&tap.weight, &terms[k - tap.lag]]));
            for (tap, slope) in self.taps.iter_mut().zip(&self.slopes) {
                ring.add_assign(&mut tap.weight, slope);
            }
            if R::EXACT {
                let mut growth = &self.denominator * if self.is_differential { k.max(1) } else { 1 };
                if !growth.is_one() {
                    R::cancel(std::slice::from_mut(&mut sum), &mut growth)?;
                }
                if !growth.is_one() {
                    let (start, factor) = ((k + 1).saturating_sub(reach).min(k), ring.big_element(&growth));
                    terms[start..].iter_mut().for_each(|term| *term = ring.mul(term, &factor));
                    common = int::mul(&common, &growth);
                    deferred.grow(start, growth);
                }
            } else if let Some(divide) = divide.filter(|_| k > 0) {
                sum = divide(&sum, k);
            }
            terms.push(sum);
        }
        deferred.apply(ring, &mut terms);
        Dense { ring, terms, denominator: int::mul(&common, &source.denominator) }.cancelled()
    }
}
