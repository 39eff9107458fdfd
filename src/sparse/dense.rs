//! Products and powers on a grid: by the fast product, and by Good's method.

use num_bigint::BigInt;
use num_traits::Zero;

use super::frame::{Frame, Outline};
use super::monomial::Monomial;
use super::space::{Space, Terms};
use crate::algorithm::Algorithm;
use crate::error::Result;
use crate::poly::{self, Multiply, Product};
use crate::ring::{Grid, Integers, Modulo, Ring, Width, volume, zeros};

pub(super) type Operand<'f, M> = (&'f Terms<M>, &'f Outline);

/// Raises a logarithm past anything that rounding can have taken from it.
const ROUND_UP: f64 = 1.0 + 1e-8;

impl<M: Monomial> Space<'_, M> {
    pub(super) fn grid_product(&self, f: Operand<M>, g: Operand<M>, result: &Outline) -> Result<Terms<M>> {
        match self.modulus.map(|modulus| &modulus.ring) {
            None => self.grid_product_in(f, g, result, &Integers),
            Some(Width::Word(ring)) => self.grid_product_in(f, g, result, ring),
            Some(Width::Big(ring)) => self.grid_product_in(f, g, result, ring),
        }
    }

    fn grid_product_in<R>(&self, f: Operand<M>, g: Operand<M>, result: &Outline, ring: &R) -> Result<Terms<M>>
    where
        R: Ring<Element: Into<BigInt>> + Multiply,
    {
        let frame = Frame::new(result, self);
        let grid = |(terms, outline): Operand<M>| {
            let (shape, mut exponents) = (frame.shape(outline), outline.low.clone());
            let mut cells = zeros(volume(&shape)?)?;
            for (monomial, c) in terms {
                self.packing.unpack_into(monomial, &mut exponents);
                let indices = frame.indices(&exponents, &outline.low).zip(&shape);
                cells[indices.fold(0, |position, (index, len)| position * len + index)] = ring.big_element(c);
            }
            Grid::new(cells, &shape)
        };
        let (first, second) = (grid(f)?, (!std::ptr::eq(f.0, g.0)).then(|| grid(g)).transpose()?);
        let shape = frame.shape(result);
        let product = |&len| if self.is_truncated() { Product::Truncated(len) } else { Product::Full };
        let products = Vec::from_iter(shape.iter().map(product));
        let cells =
            poly::mul_grid_with(&first, second.as_ref().unwrap_or(&first), &products, ring, Algorithm::Auto)?;
        drop((first, second));
        let cells = cells.into_data().into_iter().enumerate().filter(|(_, c)| *c != ring.zero());
        let origin = frame.origin(f.0, f.1).plus(&frame.origin(g.0, g.1));
        Ok(frame.terms(&origin, &shape, &mut cells.map(|(position, c)| (position, c.into()))))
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
        let cells = poly::expand(value, &degrees, (result.bits * ROUND_UP).ceil() as u64)?.into_data();
        let cells = cells.into_iter().enumerate().filter(|(_, c)| !c.is_zero());
        Ok(frame.terms(&frame.origin(f, outline).times(exponent.into()), &shape, cells))
    }
}
