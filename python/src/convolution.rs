//! Exact convolutions: in words where they fit, else in a ring, and for floats rounded once.

use cyclotome::float::{self, Rounded};
use cyclotome::memory::{self, Sizes};
use cyclotome::poly::{self, Convolution, Mode, Multiply, Product};
use cyclotome::ring::{Grid, GridView, Int64, Integers, Narrowest, Rationals, Ring};
use cyclotome::{Algorithm, BigInt, Context, Error, with_ring};
use pyo3::prelude::*;

use crate::failure::{Result, choose};
use crate::job::{allowance, require_memory, run, run_long};
use crate::numbers::Int;
use crate::operand::{Exact, FromWord, Operand};
use crate::values::Array;

const WHAT: &str = "the convolution";

pub fn mode(name: &str) -> Result<Mode> {
    choose("the mode", name, &[Mode::Full, Mode::Same, Mode::Valid, Mode::Cyclic, Mode::SameMatlab])
}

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
        let mut convolution = Convolution::new().mode(mode(&self.mode)?).correlate(self.correlate);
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
    settings: Settings,
) -> Result<Array> {
    let modulus = modulus.map(|modulus| modulus.0);
    let job = Job { shapes: [&a.shape, &b.shape], convolution: settings.convolution()?, modulus };
    if job.modulus.is_none() && !(a.is_exact() && b.is_exact()) {
        return of_floats(py, &a, &b, &job.convolution);
    }
    let (ring, f, g) = (Narrowest::new(job.modulus.as_ref())?, a.exact()?, b.exact()?);
    if job.modulus.is_some() {
        let bytes = job.bytes(Default::default())?;
        return run(py, WHAT, bytes, || Ok(with_ring!(ring, ring => job.in_ring(f, g, &ring)?.into())));
    }
    if matches!((&f, &g), (Exact::Fractions(_), _) | (_, Exact::Fractions(_))) {
        return run_long(py, WHAT, 0, || {
            // Each entry of the result has a denominator too.
            require_memory(WHAT, job.bytes([f.sizes(), g.sizes()])?.saturating_mul(2))?;
            Ok(job.in_ring(f, g, &Rationals)?.into())
        });
    }
    run(py, WHAT, job.bytes([f.sizes(), g.sizes()])?, || {
        if let (Exact::Words(f), Exact::Words(g)) = (&f, &g) {
            match job.product(f, g, &Int64) {
                Err(Error::Overflow { .. }) => {}
                product => return Ok(product?.into()),
            }
        }
        Ok(job.in_ring(f, g, &Integers)?.into())
    })
}

fn of_floats(py: Python, a: &Operand, b: &Operand, convolution: &Convolution) -> Result<Array> {
    let (f, g, widened_bytes) = (a.samples()?, b.samples()?, 32 * (a.len() + b.len()) as u128);
    let result_len: usize = convolution.shape(&a.shape, &b.shape)?.iter().product();
    run_long(py, WHAT, widened_bytes + 16 * result_len as u128, || {
        let context = Context::new().memory(allowance());
        Ok(match float::convolve_samples(&*f, &*g, convolution, &context)? {
            Rounded::Real(product) => product.into(),
            Rounded::Complex(product) => product.into(),
        })
    })
}

struct Job<'a> {
    shapes: [&'a [usize]; 2],
    convolution: Convolution,
    modulus: Option<BigInt>,
}

impl Job<'_> {
    fn bytes(&self, sizes: [Sizes; 2]) -> cyclotome::Result<u128> {
        memory::poly_mul(self.shapes, sizes, &self.convolution, self.modulus.as_ref(), Algorithm::Auto)
    }

    fn in_ring<R: Ring<Element: FromWord> + Multiply>(
        &self,
        f: Exact,
        g: Exact,
        ring: &R,
    ) -> Result<Grid<R::Element>> {
        Ok(self.product(&f.elements(ring)?, &g.elements(ring)?, ring)?)
    }

    fn product<R: Multiply>(
        &self,
        f: &[R::Element],
        g: &[R::Element],
        ring: &R,
    ) -> cyclotome::Result<Grid<R::Element>> {
        // The same slice twice is squared.
        let g = if f == g { f } else { g };
        poly::convolve_views(
            &GridView::new(f, self.shapes[0])?,
            &GridView::new(g, self.shapes[1])?,
            &self.convolution,
            ring,
        )
    }
}
