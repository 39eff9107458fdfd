//! The radix-2 transform in fixed point, and the roots that every transform here takes.

use super::arithmetic::{Arithmetic, Point};
use crate::error::{Result, reserved};
use crate::float::roots::Factors;
use crate::float::tuning::PARALLEL_REFERENCE_POINTS;
use crate::float::twiddles::slot;
use crate::kernel::radix2::{self, Butterflies, RootOfUnity};
use crate::ring::zeros;
use crate::runtime::parallel;

/// The powers of exp(−2πi/order), each within 9 units: 6 for a product, and 1.43 for each factor.
pub(super) struct Roots<A: Arithmetic> {
    arithmetic: A,
    pub(super) order: usize,
    coarse: Vec<Point<A>>,
    fine: Vec<Point<A>>,
}

impl<A: Arithmetic> Roots<A> {
    pub(super) fn new(order: usize, arithmetic: A) -> Self {
        let Factors { coarse, fine } = Factors::new(order, order - 1, order.isqrt(), arithmetic.point());
        let [coarse, fine] = [coarse, fine]
            .map(|table| table.into_iter().map(|root| root.map(|part| arithmetic.units(part))).collect());
        Self { arithmetic, order, coarse, fine }
    }

    fn power(&self, exponent: usize) -> Point<A> {
        let count = self.fine.len();
        self.arithmetic.product(&self.coarse[exponent / count], &self.fine[exponent % count])
    }

    /// The first `count` of these powers. Each exponent is below the order.
    pub(super) fn powers(&self, count: usize, exponent: impl Fn(usize) -> usize) -> Result<Vec<Point<A>>> {
        let mut powers = reserved(count)?;
        powers.extend((0..count).map(|index| self.power(exponent(index))));
        Ok(powers)
    }
}

/// A transform whose length is a power of two.
pub(super) struct Radix2<A: Arithmetic> {
    arithmetic: A,
    /// The roots of the first quadrant.
    twiddles: Vec<Point<A>>,
}

impl<A: Arithmetic> Radix2<A> {
    /// `len` divides the order of `roots`.
    pub(super) fn new(len: usize, roots: &Roots<A>) -> Result<Self> {
        let (quarter, step) = (len / 4, roots.order / len);
        let mut twiddles = zeros(quarter)?;
        (1..quarter).for_each(|exponent| twiddles[slot(quarter, exponent)] = roots.power(exponent * step));
        Ok(Self { arithmetic: roots.arithmetic, twiddles })
    }

    /// Natural order in, bit-reversed order out; `step` is 1 for the whole transform.
    pub(super) fn dif(&self, data: &mut [Point<A>], step: usize) {
        if !is_shared(data.len()) {
            return radix2::dif_block(data, step, &mut &*self);
        }
        let (low, high) = data.split_at_mut(data.len() / 2);
        self.layer(low, high, step, |mut ring, a, b, exponent| ring.dif_butterfly(a, b, exponent));
        parallel::join(true, || self.dif(low, 2 * step), || self.dif(high, 2 * step));
    }

    /// Bit-reversed order in, natural order out.
    pub(super) fn dit(&self, data: &mut [Point<A>], step: usize) {
        if !is_shared(data.len()) {
            return radix2::dit_block(data, step, &mut &*self);
        }
        let (low, high) = data.split_at_mut(data.len() / 2);
        parallel::join(true, || self.dit(low, 2 * step), || self.dit(high, 2 * step));
        self.layer(low, high, step, |mut ring, a, b, exponent| ring.dit_butterfly(a, b, exponent));
    }

    fn layer(
        &self,
        low: &mut [Point<A>],
        high: &mut [Point<A>],
        step: usize,
        butterfly: impl Fn(&Self, &mut Point<A>, &mut Point<A>, usize) + Sync,
    ) {
        const RUN: usize = PARALLEL_REFERENCE_POINTS / 2;
        parallel::for_each(
            true,
            low.chunks_mut(RUN).zip(high.chunks_mut(RUN)).enumerate(),
            |(run, (low, high))| {
                let pairs = low.iter_mut().zip(high).zip(run * RUN..);
                pairs.for_each(|((a, b), index)| butterfly(self, a, b, index * step));
            },
        );
    }
}

fn is_shared(len: usize) -> bool {
    parallel::threads(len > PARALLEL_REFERENCE_POINTS) > 1
}

impl<A: Arithmetic> RootOfUnity for &Radix2<A> {
    type Element = Point<A>;

    #[inline(always)]
    fn sum_and_difference(&mut self, a: &mut Point<A>, b: &mut Point<A>) {
        (*a, *b) = (self.arithmetic.sum(a, b), self.arithmetic.difference(a, b));
    }

    /// An exponent of zero is allowed too.
    #[inline(always)]
    fn twiddle(&mut self, x: &mut Point<A>, exponent: usize) {
        let quarter = self.twiddles.len();
        if let within @ 1.. = exponent & (quarter - 1) {
            *x = self.arithmetic.product(x, &self.twiddles[slot(quarter, within)]);
        }
        if exponent >= quarter {
            let [re, im] = std::mem::take(x);
            *x = [im, self.arithmetic.neg(&re)];
        }
    }
}
