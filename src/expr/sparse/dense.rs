//! Products and powers on a grid: by the fast product, and by Good's method.

use std::borrow::Cow;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::frame::{Frame, Outline};
use super::monomial::Monomial;
use super::space::{Space, Terms};
use crate::algorithm::Algorithm;
use crate::error::Result;
use crate::poly::{self, Multiply, Product};
use crate::ring::{Grid, Int64, Integers, Modulo, Ring, Width, volume, zeros};

pub(super) type Operand<'f, M> = (&'f Terms<M>, &'f Outline);

/// Raises a logarithm past anything that rounding can have taken from it.
const ROUND_UP: f64 = 1.0 + 1e-8;

/// Under this bound, every coefficient fits an `i64`.
const SMALL_BITS: f64 = 62.9;

/// Coefficients in the narrowest type that holds them.
#[derive(Clone)]
enum Cells {
    Small(Grid<i64>),
    Words(Grid<u64>),
    Big(Grid<BigInt>),
}

impl Cells {
    fn to_big(&self) -> Cow<'_, Grid<BigInt>> {
        match self {
            Self::Small(grid) => Cow::Owned(grid.map(|&c| c.into())),
            Self::Words(grid) => Cow::Owned(grid.map(|&c| c.into())),
            Self::Big(grid) => Cow::Borrowed(grid),
        }
    }
}

impl<M: Monomial> Space<'_, M> {
    pub(super) fn grid_product(&self, f: Operand<M>, g: Operand<M>, result: &Outline) -> Result<Terms<M>> {
        let frame = Frame::new(result, self);
        let first = self.cells(f, &frame)?;
        let second = (!std::ptr::eq(f.0, g.0)).then(|| self.cells(g, &frame)).transpose()?;
        let product = self.cell_product(&first, second.as_ref().unwrap_or(&first), result, &frame)?;
        drop((first, second));
        Ok(Self::terms(product, &frame.origin(f.0, f.1).plus(&frame.origin(g.0, g.1)), &frame))
    }

    /// f^exponent by squaring, where truncation leaves something of it.
    pub(super) fn grid_power(&self, f: Operand<M>, exponent: u64) -> Result<Terms<M>> {
        let frame = Frame::new(f.1, self);
        let base = self.cells(f, &frame)?;
        let power = (0..exponent.ilog2()).rev().try_fold(base.clone(), |half, bit| {
            self.context.check()?;
            let reached = exponent >> bit;
            // The odd factor goes into one half, where it costs less than in the whole.
            let larger = (reached % 2 == 1)
                .then(|| self.cell_product(&half, &base, &f.1.power(reached / 2 + 1), &frame));
            self.cell_product(
                &half,
                larger.transpose()?.as_ref().unwrap_or(&half),
                &f.1.power(reached),
                &frame,
            )
        })?;
        Ok(Self::terms(power, &frame.origin(f.0, f.1).times(exponent.into()), &frame))
    }

    fn cells(&self, (terms, outline): Operand<M>, frame: &Frame<M>) -> Result<Cells> {
        fn grid<T: Default>(shape: &[usize], cells: impl Iterator<Item = (usize, T)>) -> Result<Grid<T>> {
            let mut all = zeros(volume(shape)?)?;
            cells.for_each(|(position, c)| all[position] = c);
            Grid::new(all, shape)
        }
        let shape = frame.shape(outline);
        let mut exponents = outline.low.clone();
        let cells = terms.iter().map(|(monomial, c)| {
            self.packing.unpack_into(monomial, &mut exponents);
            let indices = frame.indices(&exponents, &outline.low).zip(&shape);
            (indices.fold(0, |position, (index, len)| position * len + index), c)
        });
        match self.modulus.map(|modulus| &modulus.ring) {
            Some(Width::Word(ring)) => {
                grid(&shape, cells.map(|(position, c)| (position, ring.big_element(c)))).map(Cells::Words)
            }
            None if outline.bits < SMALL_BITS => {
                grid(&shape, cells.map(|(position, c)| (position, c.to_i64().expect("under the bound"))))
                    .map(Cells::Small)
            }
            _ => grid(&shape, cells.map(|(position, c)| (position, c.clone()))).map(Cells::Big),
        }
    }

    /// The same reference twice is squared.
    fn cell_product(&self, f: &Cells, g: &Cells, result: &Outline, frame: &Frame<M>) -> Result<Cells> {
        fn mul<R: Multiply>(
            [f, g]: [&Grid<R::Element>; 2],
            axes: &[Product],
            ring: &R,
        ) -> Result<Grid<R::Element>> {
            poly::mul_grid_with(f, g, axes, ring, Algorithm::Auto)
        }
        let axis = |len| if self.is_truncated() { Product::Truncated(len) } else { Product::Full };
        let axes = Vec::from_iter(frame.shape(result).into_iter().map(axis));
        let ring = match (f, g, self.modulus.map(|modulus| &modulus.ring)) {
            (Cells::Words(f), Cells::Words(g), Some(Width::Word(ring))) => {
                return mul([f, g], &axes, ring).map(Cells::Words);
            }
            (Cells::Small(f), Cells::Small(g), _) if result.bits < SMALL_BITS => {
                return mul([f, g], &axes, &Int64).map(Cells::Small);
            }
            (.., ring) => ring,
        };
        let first = f.to_big();
        let second = (!std::ptr::eq(f, g)).then(|| g.to_big());
        let operands = [&*first, second.as_deref().unwrap_or(&first)];
        if let Some(Width::Big(ring)) = ring {
            mul(operands, &axes, ring)
        } else {
            mul(operands, &axes, &Integers)
        }
        .map(Cells::Big)
    }

    fn terms(cells: Cells, origin: &M, frame: &Frame<M>) -> Terms<M> {
        match cells {
            Cells::Small(grid) => frame.terms(origin, grid),
            Cells::Words(grid) => frame.terms(origin, grid),
            Cells::Big(grid) => frame.terms(origin, grid),
        }
    }

    /// f^exponent from its values, with no modulus and no truncation.
    pub(super) fn power_by_values(&self, (f, outline): Operand<M>, exponent: u64) -> Result<Terms<M>> {
        let result = outline.power(exponent);
        let frame = Frame::new(&result, self);
        let indices = |monomial| Vec::from_iter(frame.indices(&self.packing.unpack(monomial), &outline.low));
        let terms = Vec::from_iter(f.iter().map(|(monomial, c)| (indices(monomial), c)));
        let value = |point: &[u64], field: &Modulo<u64>| {
            let times_power = |product, (&index, x)| match index {
                0 => product,
                1 => field.mul(&product, x),
                _ => field.mul(&product, &field.pow(x, index as u64)),
            };
            let terms = terms
                .iter()
                .map(|(indices, c)| indices.iter().zip(point).fold(field.big_element(c), times_power));
            field.pow(&terms.fold(0, |sum, term| field.add(&sum, &term)), exponent)
        };
        let shape = frame.shape(&result);
        let degrees = Vec::from_iter(shape.iter().map(|len| len - 1));
        let grid = poly::expand(value, &degrees, (result.bits * ROUND_UP).ceil() as u64)?;
        Ok(frame.terms(&frame.origin(f, outline).times(exponent.into()), grid))
    }
}
