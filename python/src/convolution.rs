//! Exact convolutions, and those of floats rounded once.

use cyclotome::dynamic::{self, by_name};
use cyclotome::poly::{Convolution, Product};
use cyclotome::{Algorithm, Context, float};
use pyo3::prelude::*;

use crate::failure::Result;
use crate::job::{SMALL, run_if, run_long};
use crate::numbers::Int;
use crate::operand::Operand;
use crate::values::Array;

const WHAT: &str = "the convolution";

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Settings {
    mode: String,
    correlate: bool,
    axes: Option<Vec<isize>>,
    cyclic: Option<Vec<usize>>,
    negacyclic: Option<Vec<usize>>,
    terms: Option<Vec<usize>>,
}

impl Settings {
    fn convolution(self) -> Result<Convolution> {
        let mut convolution =
            Convolution::new().mode(by_name("the mode", &self.mode)?).correlate(self.correlate);
        if let Some(axes) = self.axes {
            convolution = convolution.axes(&axes);
        }
        if let Some(periods) = self.cyclic {
            convolution = convolution.products(&Vec::from_iter(periods.into_iter().map(Product::Cyclic)));
        }
        if let Some(periods) = self.negacyclic {
            convolution = convolution.products(&Vec::from_iter(periods.into_iter().map(Product::Negacyclic)));
        }
        if let Some(terms) = self.terms {
            convolution = convolution.terms(&terms);
        }
        Ok(convolution)
    }
}

#[pyfunction]
pub fn convolve(
    py: Python,
    a: Operand,
    b: Operand,
    modulus: Option<Int>,
    settings: Option<Settings>,
) -> Result<Array> {
    let convolution = settings.map_or_else(|| Ok(Convolution::new()), Settings::convolution)?;
    let result_len = convolution.shape(&a.shape, &b.shape)?.iter().product::<usize>() as u64;
    let result_bytes = result_len.saturating_mul(8);
    if modulus.is_none() && !(a.is_exact() && b.is_exact()) {
        let f = a.samples()?;
        let g = b.samples()?;
        return run_long(py, WHAT, result_bytes.saturating_add(a.sample_bytes() + b.sample_bytes()), || {
            Ok(Array::Floats(float::convolve_samples(&*f, &*g, &convolution, &Context::new())?))
        });
    }
    let f = a.exact()?;
    let g = b.exact()?;
    let bytes = result_bytes.saturating_add(f.bytes() + g.bytes() + modulus.as_ref().map_or(0, Int::bytes));
    // One long entry may pass its length on to the whole result.
    let long_bytes = (f.bytes() + g.bytes()).saturating_sub(a.sample_bytes() + b.sample_bytes());
    let entry_bytes = long_bytes + modulus.as_ref().map_or(0, Int::bytes);
    let is_small = bytes < SMALL && entry_bytes * result_len < 8 * SMALL;
    run_if(py, is_small, WHAT, bytes, || {
        let modulus = modulus.as_ref().map(|modulus| &modulus.0);
        let (shape, h) = dynamic::convolve(f, g, &convolution, modulus, Algorithm::Auto, false)?;
        Array::exact(&shape, h)
    })
}
