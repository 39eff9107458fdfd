//! Every shape of product by the fast polynomial transform.

use super::job::{Job, Product};
use super::layout::{Additive, flattened, part, rearranged};
use crate::error::Result;
use crate::fpt;
use crate::ring::Grid;

pub(super) fn convolve<R: fpt::Integral + Additive>(
    ring: &R,
    f: &[R::Element],
    g: &[R::Element],
    job: &Job,
) -> Result<Vec<R::Element>> {
    if let [Product::Cyclic(height), Product::Cyclic(width)] = *job.products
        && !job.is_zero()
    {
        let fit = |data, shape| {
            Grid::new(rearranged(ring, data, shape, job.products, &[width, 1], job.len)?, &[height, width])
        };
        return Ok(fpt::convolve_cyclic(&fit(f, job.f_shape)?, &fit(g, job.g_shape)?, ring)?.into_data());
    }
    flattened(ring, f, g, job, |f, g, product| {
        let full = f.len() + g.len() - 1;
        match product {
            Product::Negacyclic(period) if period < full => fpt::mul_negacyclic(f, g, period, ring),
            _ => part(ring, fpt::mul_negacyclic(f, g, full, ring)?, product),
        }
    })
}
