//! A product of real or complex grids as a full product in one variable, whose terms are then cut
//! or folded into the parts of the result.

use std::collections::BTreeMap;
use std::ops::Range;

use super::dyadic::Dyadic;
use super::fixed::as_real;
use super::number::Number;
use super::reshape::full_shape;
use super::samples::View;
use crate::poly::{Product, for_each_run, strides};
use crate::ring::volume;

pub(super) struct Flat {
    /// For each operand, the index of the part at each exponent, where there is one.
    parts: [Vec<Option<u32>>; 2],
    full: Vec<usize>,
    products: Vec<Product>,
    /// The strides of the result.
    steps: Vec<usize>,
}

impl Flat {
    /// The operands have axes and entries. None if they are too many to number.
    pub(super) fn new(a: &View, b: &View, products: &[Product]) -> Option<Self> {
        let (shapes, products) = as_real(a, b, products);
        let full = full_shape(&shapes[0], &shapes[1]);
        u32::try_from(volume(&full).ok()?).ok()?;
        let parts = shapes.each_ref().map(|shape| {
            let mut parts = Vec::new();
            for_each_run(shape, &vec![Product::Full; shape.len()], &strides(&full), |run, to, _| {
                parts.resize(to, None);
                parts.extend(run.map(|index| Some(index as u32)));
            });
            parts
        });
        let shape = Vec::from_iter(full.iter().zip(&products).map(|(&len, product)| product.terms(len, 1)));
        Some(Self { parts, full, products, steps: strides(&shape) })
    }

    /// The number of terms in the full product.
    pub(super) fn len(&self) -> usize {
        self.full.iter().product()
    }

    pub(super) fn operand_len(&self, side: usize) -> usize {
        self.parts[side].len()
    }

    #[inline]
    pub(super) fn coefficient(&self, side: usize, view: &View, exponent: usize) -> Number {
        self.parts[side][exponent].map_or(Number::ZERO, |index| view.part(index as usize))
    }

    /// Visits each exponent of the full product that is kept, with the index of the part that it is
    /// added to, or subtracted from.
    pub(super) fn for_each(&self, mut visit: impl FnMut(usize, usize, bool)) {
        for_each_run(&self.full, &self.products, &self.steps, |run, to, subtract| {
            run.zip(to..).for_each(|(exponent, index)| visit(exponent, index, subtract));
        });
    }

    /// The exponents of the first operand that contribute to one of the product.
    fn reach(&self, exponent: usize) -> Range<usize> {
        (exponent + 1).saturating_sub(self.operand_len(1))..self.operand_len(0).min(exponent + 1)
    }

    /// How many terms [`Self::sums`] would add.
    pub(super) fn terms(&self, is_wanted: impl Fn(usize) -> bool) -> u128 {
        let mut count = 0;
        self.for_each(|exponent, index, _| {
            count += u128::from(is_wanted(index)) * self.reach(exponent).len() as u128
        });
        count
    }

    /// The wanted parts of the result, exactly and term by term, for dyadic operands.
    pub(super) fn sums(
        &self,
        a: &View,
        b: &View,
        is_wanted: impl Fn(usize) -> bool,
    ) -> BTreeMap<usize, Dyadic> {
        let mut sums = BTreeMap::new();
        self.for_each(|exponent, index, subtract| {
            if !is_wanted(index) {
                return;
            }
            // Terms of one exponent add up within machine words. Each bin holds minus its sum.
            let mut bins = BTreeMap::new();
            for i in self.reach(exponent) {
                let term = self
                    .coefficient(0, a, i)
                    .leading(0)
                    .times(&self.coefficient(1, b, exponent - i).leading(0));
                let bin = bins.entry(term.exponent()).or_insert(Dyadic::ZERO);
                *bin = bin.minus(&term);
            }
            let sum = sums.entry(index).or_insert(Dyadic::ZERO);
            for bin in bins.into_values() {
                *sum = sum.minus(&if subtract { bin.negated() } else { bin });
            }
        });
        sums
    }
}
