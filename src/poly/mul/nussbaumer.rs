//! Every shape of product by the fast polynomial transform.

use super::grid::flattened;
use super::line::{Additive, part};
use super::request::{Product, Request};
use super::runs::Moves;
use crate::error::Result;
use crate::fpt;
use crate::ring::Grid;

pub(super) fn convolve<R: fpt::Integral + Additive>(
    ring: &R,
    f: &[R::Element],
    g: &[R::Element],
    request: &Request,
) -> Result<Vec<R::Element>> {
    if let [Product::Cyclic(height), Product::Cyclic(width)] = *request.products
        && !request.is_zero()
    {
        let fit = |data, shape| {
            Grid::new(
                Moves::of_grid(shape, request.products, &[width, 1]).apply(ring, data, request.len)?,
                &[height, width],
            )
        };
        return Ok(
            fpt::convolve_cyclic(&fit(f, request.f_shape)?, &fit(g, request.g_shape)?, ring)?.into_data()
        );
    }
    flattened(ring, f, g, request, |f, g, product| {
        let full = f.len() + g.len() - 1;
        match product {
            Product::Negacyclic(period) if period < full => fpt::mul_negacyclic(f, g, period, ring),
            _ => part(ring, fpt::mul_negacyclic(f, g, full, ring)?, product),
        }
    })
}
