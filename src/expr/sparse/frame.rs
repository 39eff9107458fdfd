//! The smallest grid that holds some polynomials, and the passage between terms and cells.
//!
//! A grid starts at the lowest exponents and counts in their common steps. Where every polynomial is
//! homogeneous, the last variable follows from the others and gets no axis.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::monomial::Monomial;
use super::space::{Space, Terms};
use crate::int;
use crate::ring::Grid;

/// Where the terms of a polynomial lie, and how large they are.
#[derive(Clone)]
pub(super) struct Outline {
    pub len: usize,
    /// log₂ of the sum of the coefficients' sizes. It bounds each, and adds in a product.
    pub bits: f64,
    pub low: Vec<u128>,
    high: Vec<u128>,
    steps: Vec<u128>,
    is_homogeneous: bool,
}

fn common_step(a: u128, b: u128) -> u128 {
    if a == 1 || a == b { a } else { a.gcd(&b) }
}

impl Outline {
    /// Of a polynomial that is not zero.
    pub fn of<M: Monomial>(f: &Terms<M>, space: &Space<M>) -> Self {
        let first = space.packing.unpack(&f[0].0);
        let degree = |exponents: &[u128]| exponents.iter().try_fold(0u128, |sum, &own| sum.checked_add(own));
        let mut low = first.clone();
        let mut high = first.clone();
        let mut steps = vec![0; first.len()];
        let mut exponents = first.clone();
        let mut norm = BigInt::ZERO;
        let mut common_degree = degree(&first);
        for (monomial, c) in f {
            space.packing.unpack_into(monomial, &mut exponents);
            for (variable, &own) in exponents.iter().enumerate() {
                (low[variable], high[variable]) = (low[variable].min(own), high[variable].max(own));
                steps[variable] = common_step(steps[variable], own.abs_diff(first[variable]));
            }
            common_degree = common_degree.filter(|_| degree(&exponents) == common_degree);
            if c.is_negative() { norm -= c } else { norm += c }
        }
        let bits = int::log2(norm.iter_u64_digits());
        Self { len: f.len(), bits, low, high, steps, is_homogeneous: common_degree.is_some() }
    }

    /// A bound for the product.
    pub fn times(mut self, other: &Self) -> Self {
        for variable in 0..self.low.len() {
            self.low[variable] = self.low[variable].saturating_add(other.low[variable]);
            self.high[variable] = self.high[variable].saturating_add(other.high[variable]);
            self.steps[variable] = common_step(self.steps[variable], other.steps[variable]);
        }
        let len = self.len.saturating_mul(other.len);
        let bits = self.bits + other.bits;
        Self { len, bits, is_homogeneous: self.is_homogeneous && other.is_homogeneous, ..self }
    }

    /// A bound for the power, but for its `len`.
    pub fn power(&self, exponent: u64) -> Self {
        let scaled = |ends: &[u128]| ends.iter().map(|end| end.saturating_mul(exponent.into())).collect();
        Self {
            bits: self.bits * exponent as f64,
            low: scaled(&self.low),
            high: scaled(&self.high),
            ..self.clone()
        }
    }

    /// Whether truncation leaves nothing.
    pub fn vanishes<M: Monomial>(&self, space: &Space<M>) -> bool {
        self.low.iter().enumerate().any(|(variable, &low)| low > space.limit(variable))
    }
}

struct Axis<M> {
    variable: usize,
    step: u128,
    /// The quotient of the monomials in neighbouring cells.
    ratio: M,
}

pub(super) struct Frame<'s, M> {
    space: &'s Space<'s, M>,
    axes: Vec<Axis<M>>,
}

impl<'s, M: Monomial> Frame<'s, M> {
    /// For a product or power with this outline, and for its factors.
    pub fn new(outline: &Outline, space: &'s Space<M>) -> Self {
        let mut moving =
            Vec::from_iter(outline.steps.iter().copied().enumerate().filter(|&(_, step)| step > 0));
        let follower = moving.pop_if(|_| outline.is_homogeneous && !space.is_truncated());
        let axis = |(variable, step)| {
            let below = follower.map_or(M::default(), |(follower, _)| space.packing.power(follower, step));
            Axis { variable, step, ratio: space.packing.power::<M>(variable, step).minus(&below) }
        };
        Self { space, axes: moving.into_iter().map(axis).collect() }
    }

    /// The length of each axis after truncation; it saturates.
    pub fn shape(&self, outline: &Outline) -> Vec<usize> {
        let len = |axis: &Axis<M>| {
            let high = outline.high[axis.variable].min(self.space.limit(axis.variable));
            usize::try_from(high.saturating_sub(outline.low[axis.variable]) / axis.step).unwrap_or(usize::MAX)
        };
        self.axes.iter().map(|axis| len(axis).saturating_add(1)).collect()
    }

    pub fn volume(&self, outline: &Outline) -> f64 {
        self.shape(outline).into_iter().map(|len| len as f64).product()
    }

    /// The index along each axis of the monomial with these exponents, in a grid that starts at `low`.
    pub fn indices(&self, exponents: &[u128], low: &[u128]) -> impl Iterator<Item = usize> {
        self.axes.iter().map(move |&Axis { variable, step, .. }| match exponents[variable] - low[variable] {
            distance if step == 1 => distance as usize,
            distance => (distance / step) as usize,
        })
    }

    /// The monomial of the first cell of the grid of `f`.
    pub fn origin(&self, f: &Terms<M>, outline: &Outline) -> M {
        let exponents = self.space.packing.unpack(&f[0].0);
        let indices = self.indices(&exponents, &outline.low).zip(&self.axes);
        indices.fold(f[0].0.clone(), |origin, (index, axis)| origin.minus(&axis.ratio.times(index as u128)))
    }

    /// The monomial of each cell by its number, where the first has `origin`. Neighbours in a row take no division.
    pub fn monomials(&self, origin: &M, shape: &[usize]) -> impl FnMut(usize) -> M {
        let mut row = 0..shape[shape.len() - 1];
        let mut row_start = origin.clone();
        move |number| {
            if !row.contains(&number) {
                let start = number - number % row.len();
                row = start..start + row.len();
                row_start = self.row_start(origin, shape, start / row.len());
            }
            row_start.plus(&self.axes[shape.len() - 1].ratio.times((number - row.start) as u128))
        }
    }

    fn row_start(&self, origin: &M, shape: &[usize], mut row: usize) -> M {
        self.axes.iter().zip(shape).rev().skip(1).fold(origin.clone(), |monomial, (axis, &len)| {
            let index;
            (row, index) = (row / len, row % len);
            monomial.plus(&axis.ratio.times(index as u128))
        })
    }

    /// The terms of a grid whose first cell has the monomial `origin`.
    pub fn terms<T: Zero + Into<BigInt>>(&self, origin: &M, grid: Grid<T>) -> Terms<M> {
        let shape = grid.shape().to_vec();
        let ratio = &self.axes[self.axes.len() - 1].ratio;
        let mut terms = Vec::with_capacity(grid.data().iter().filter(|c| !c.is_zero()).count());
        let row_len = shape[shape.len() - 1];
        let mut cells = grid.into_data().into_iter();
        for row in 0..cells.len() / row_len {
            let mut monomial = self.row_start(origin, &shape, row);
            for c in cells.by_ref().take(row_len) {
                let next = monomial.plus(ratio);
                if !c.is_zero() {
                    terms.push((monomial, c.into()));
                }
                monomial = next;
            }
        }
        terms
    }
}
