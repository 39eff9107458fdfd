//! Coefficients with square roots and further variables: the rationals or the residues, with each
//! variable cut off at some power. Every series algorithm then works in several variables.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use num_bigint::BigInt;
use num_rational::Ratio;
use num_traits::Zero;

use super::algebra::{Algebra, Dense, Numerators};
use super::mul::{Check, Multiply, Product, Request, mul_grid_with};
use crate::algorithm::Algorithm;
use crate::error::{Error, Result, collect, or_abort};
use crate::ring::sealed::Sealed;
use crate::ring::{AnyModulo, Coefficients, Grid, Rationals, Ring, Width, volume, zeros};
use crate::runtime::progress::{meter, pace};

type Scalar = Ratio<BigInt>;

/// Row-major in the exponents of the roots and then of the variables, with no zeros at the end.
pub(crate) type Element = Vec<Scalar>;

#[derive(Clone, Debug)]
pub(crate) struct Extension {
    modulus: Option<AnyModulo>,
    /// Each is −1 or a prime, so that their roots are independent.
    radicands: Vec<BigInt>,
    /// 2 for each root, then how many powers of each variable are kept.
    shape: Vec<usize>,
    /// Whether only numbers may divide, so that polynomials stay polynomials.
    pub is_polynomial: bool,
    has_dropped: Arc<AtomicBool>,
}

fn trimmed(mut a: Element) -> Element {
    a.truncate(a.iter().rposition(|c| !c.is_zero()).map_or(0, |last| last + 1));
    a
}

/// The index along each axis of a position in a grid, the last axis first.
fn indices(mut position: usize, shape: &[usize]) -> impl Iterator<Item = usize> {
    shape.iter().rev().map(move |len| {
        let index;
        (position, index) = (position / len, position % len);
        index
    })
}

/// The position in a grid of those indices.
fn position(indices: impl Iterator<Item = usize>, shape: &[usize]) -> usize {
    indices
        .zip(shape.iter().rev())
        .fold((0, 1), |(position, stride), (index, len)| (position + index * stride, stride * len))
        .0
}

impl Extension {
    /// Each of `lens` is at least 1.
    pub fn new(
        modulus: Option<&AnyModulo>,
        radicands: &[BigInt],
        lens: &[usize],
        is_polynomial: bool,
    ) -> Result<Self> {
        let shape = Vec::from_iter(radicands.iter().map(|_| 2).chain(lens.iter().copied()));
        volume(&shape)?;
        Ok(Self {
            modulus: modulus.cloned(),
            radicands: radicands.to_vec(),
            shape,
            is_polynomial,
            has_dropped: Arc::default(),
        })
    }

    pub fn lens(&self) -> &[usize] {
        &self.shape[self.radicands.len()..]
    }

    /// Whether a power of a variable may have been cut off so far.
    pub fn has_dropped(&self) -> bool {
        self.has_dropped.load(Ordering::Relaxed)
    }

    pub fn variable(&self, number: usize) -> Element {
        self.generator(self.radicands.len() + number)
    }

    /// `None` unless `radicand` is one of ours.
    pub fn root(&self, radicand: &BigInt) -> Option<Element> {
        self.radicands.iter().position(|own| own == radicand).map(|axis| self.generator(axis))
    }

    fn generator(&self, axis: usize) -> Element {
        let mut generator = vec![Scalar::zero(); self.shape[axis + 1..].iter().product()];
        generator.extend(self.one().into_iter().filter(|_| self.shape[axis] > 1));
        trimmed(generator)
    }

    /// The exponents of the variables at a position, the last one first.
    pub fn exponents(&self, position: usize) -> impl Iterator<Item = usize> {
        indices(position, self.lens())
    }

    fn scalar(&self, c: Scalar) -> Scalar {
        meter(c.numer().iter_u64_digits().len());
        match &self.modulus {
            Some(ring) if !c.is_zero() => ring.reduce(c.numer()).into(),
            _ => c,
        }
    }

    fn termwise(
        &self,
        a: &Element,
        b: &Element,
        join: fn(&Rationals, &Scalar, &Scalar) -> Scalar,
    ) -> Element {
        let zero = Scalar::zero();
        let term = |i| self.scalar(join(&Rationals, a.get(i).unwrap_or(&zero), b.get(i).unwrap_or(&zero)));
        trimmed((0..a.len().max(b.len())).map(term).collect())
    }

    /// Each scalar times the factor for its position.
    pub fn scaled(&self, a: &Element, factor: impl Fn(usize) -> Result<Element>) -> Result<Element> {
        let term = |(position, c): (usize, &Scalar)| {
            let factor = if c.is_zero() { None } else { factor(position)?.pop() };
            Ok(factor.map_or_else(Scalar::zero, |factor| self.scalar(Rationals.mul(c, &factor))))
        };
        a.iter().enumerate().map(term).collect::<Result<_>>().map(trimmed)
    }

    /// The smallest grid that holds a polynomial: its first axis counts the terms.
    fn grid(&self, f: &[Element]) -> Result<Grid<Scalar>> {
        let cells =
            || f.iter().enumerate().flat_map(|(term, a)| a.iter().enumerate().map(move |cell| (term, cell)));
        let mut shape = Vec::from_iter([f.len()].into_iter().chain(self.shape.iter().map(|_| 1)));
        for (_, (place, _)) in cells().filter(|(_, (_, c))| !c.is_zero()) {
            shape
                .iter_mut()
                .rev()
                .zip(indices(place, &self.shape))
                .for_each(|(len, index)| *len = (*len).max(index + 1));
        }
        let mut data = zeros(volume(&shape)?)?;
        for (term, (place, c)) in cells().filter(|(_, (_, c))| !c.is_zero()) {
            pace::<Scalar>();
            data[position(indices(place, &self.shape).chain([term]), &shape)] = c.clone();
        }
        Grid::new(data, &shape)
    }

    fn product(&self, f: &[Element], g: &[Element], product: Product) -> Result<Vec<Element>> {
        fn modulo<R: Ring<Element: Into<BigInt>> + Multiply>(
            grids: [Grid<Scalar>; 2],
            axes: &[Product],
            ring: &R,
        ) -> Result<Grid<Scalar>> {
            let [f, g] = grids.map(|grid| grid.map(|c| ring.big_element(c.numer())));
            Ok(mul_grid_with(&f, &g, axes, ring, Algorithm::Auto)?.map(|c| c.clone().into().into()))
        }
        let grids = [self.grid(f)?, self.grid(g)?];
        let roots = self.radicands.len();
        let mut axes = vec![product];
        for (axis, &len) in self.shape.iter().enumerate() {
            let is_cut = axis >= roots && grids[0].shape()[axis + 1] + grids[1].shape()[axis + 1] - 1 > len;
            self.has_dropped.fetch_or(is_cut, Ordering::Relaxed);
            axes.push(if is_cut { Product::Truncated(len) } else { Product::Full });
        }
        let grid = match self.modulus.as_ref().map(|modulus| &modulus.ring) {
            None => mul_grid_with(&grids[0], &grids[1], &axes, &Rationals, Algorithm::Auto)?,
            Some(Width::Word(ring)) => modulo(grids, &axes, ring)?,
            Some(Width::Big(ring)) => modulo(grids, &axes, ring)?,
        };
        let inner = grid.shape()[1..].to_vec();
        let mut terms = zeros::<Element>(grid.shape()[0])?;
        let cells = inner.iter().product::<usize>();
        let mut own = Vec::new();
        for (place, mut c) in grid.into_data().into_iter().enumerate().filter(|(_, c)| !c.is_zero()) {
            pace::<Scalar>();
            own.clear();
            own.extend(indices(place % cells, &inner));
            for (index, radicand) in
                own.iter_mut().rev().zip(&self.radicands).filter(|(index, _)| **index == 2)
            {
                (*index, c) = (0, self.scalar(Rationals.mul(&c, &radicand.clone().into())));
            }
            let term = &mut terms[place / cells];
            let place = position(own.iter().copied(), &self.shape);
            term.resize(term.len().max(place + 1), Scalar::zero());
            term[place] =
                if term[place].is_zero() { c } else { self.scalar(Rationals.add(&term[place], &c)) };
        }
        Ok(terms.into_iter().map(trimmed).collect())
    }

    fn inverse(&self, a: &Element) -> Result<Element> {
        // Times its conjugate, a number loses one root.
        let mut above = self.one();
        let mut below = a.clone();
        for axis in 0..self.radicands.len() {
            let stride = self.shape[axis + 1..].iter().product::<usize>();
            if below.len() > stride {
                let conjugate =
                    self.scaled(&below, |place| Ok(self.element(1 - 2 * (place / stride % 2) as i128)))?;
                (above, below) = (self.mul(&above, &conjugate), self.mul(&below, &conjugate));
            }
        }
        if self.is_polynomial && below.len() > 1 {
            return Err(Error::NotInvertible { value: BigInt::ZERO, modulus: None });
        }
        let first = below.first().cloned().unwrap_or_default();
        let mut inverse = trimmed(vec![match &self.modulus {
            Some(ring) => ring.div(&1.into(), first.numer())?.into(),
            None => Rationals.div(&Rationals.one(), &first)?,
        }]);
        // Each of Newton's steps doubles the degree of the error, which is soon cut off.
        while below.len() > 1 {
            let error = self.sub(&self.one(), &self.mul(&below, &inverse));
            if error.is_empty() {
                break;
            }
            inverse = self.add(&inverse, &self.mul(&inverse, &error));
        }
        Ok(self.mul(&above, &inverse))
    }
}

impl Sealed for Extension {}

impl Coefficients for Extension {
    type Element = Element;
}

impl Ring for Extension {
    fn characteristic(&self) -> BigInt {
        self.modulus.as_ref().map_or(BigInt::ZERO, |ring| ring.modulus().clone())
    }

    fn element(&self, value: i128) -> Element {
        self.big_element(&value.into())
    }

    fn big_element(&self, value: &BigInt) -> Element {
        trimmed(vec![self.scalar(value.clone().into())])
    }

    fn reduce(&self, a: &Element) -> Element {
        a.clone()
    }

    fn is_zero(&self, a: &Element) -> bool {
        a.is_empty()
    }

    fn add(&self, a: &Element, b: &Element) -> Element {
        self.termwise(a, b, Rationals::add)
    }

    fn sub(&self, a: &Element, b: &Element) -> Element {
        self.termwise(a, b, Rationals::sub)
    }

    fn mul(&self, a: &Element, b: &Element) -> Element {
        match (&a[..], &b[..]) {
            ([], _) | (_, []) => Vec::new(),
            ([factor], other) | (other, [factor]) => {
                trimmed(other.iter().map(|c| self.scalar(Rationals.mul(c, factor))).collect())
            }
            _ => or_abort(self.product(std::slice::from_ref(a), std::slice::from_ref(b), Product::Full))
                .remove(0),
        }
    }

    fn div(&self, a: &Element, b: &Element) -> Result<Element> {
        Ok(self.mul(a, &self.inverse(b)?))
    }
}

impl Check for Extension {
    fn check(&self, _: &[Element], _: &[Element], _: &[Element]) -> Result<()> {
        unreachable!("no caller outside the crate has this ring, and none inside verifies")
    }
}

impl Multiply for Extension {
    fn convolve(&self, f: &[Element], g: &[Element], request: &Request) -> Result<Vec<Element>> {
        let product = request.only_product();
        if f.is_empty() || g.is_empty() {
            zeros(product.terms(f.len(), g.len()))
        } else {
            self.product(f, g, product)
        }
    }
}

impl Numerators for Extension {
    const SCALAR: bool = false;

    fn integer(a: &Element) -> BigInt {
        a.first().map_or(BigInt::ZERO, |c| c.numer().clone())
    }

    fn dot<'a>(&self, first: Element, pairs: impl Iterator<Item = [&'a Element; 2]>) -> Element {
        pairs.fold(first, |sum, [a, b]| self.add(&sum, &self.mul(a, b)))
    }
}

impl Algebra for Extension {
    type Base = Self;

    fn base(&self) -> &Self {
        self
    }

    fn import(&self, f: &[Element]) -> Result<Dense<'_, Self>> {
        Ok(Dense::new(self, collect(f.len(), f.iter().cloned())?))
    }

    fn export(&self, f: Dense<Self>) -> Result<Vec<Element>> {
        Ok(f.terms)
    }
}
