//! Transforms over prime fields, Fermat rings and polynomial rings, and the reference DFT.

use cyclotome::dynamic::{self, Numbers, by_name};
use cyclotome::float::{self, Rounded};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::failure::Result;
use crate::job::{run, run_long};
use crate::numbers::Int;
use crate::operand::Operand;
use crate::values::{Array, list};

const WHAT: &str = "the transform";

#[pyclass(frozen, module = "cyclotome._native")]
pub struct Plan {
    plan: dynamic::Plan,
    prime_bytes: u64,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Conventions {
    roots: Option<Vec<Int>>,
    negacyclic: bool,
    bit_reversed: bool,
    leaf: usize,
}

#[pymethods]
impl Plan {
    #[new]
    fn new(py: Python, shape: Vec<usize>, prime: Int, conventions: Conventions) -> Result<Self> {
        let Conventions { roots, negacyclic, bit_reversed, leaf } = conventions;
        let roots = roots.map(|roots| roots.into_iter().map(|root| root.0).collect());
        let conventions = dynamic::Conventions { roots, negacyclic, bit_reversed, leaf_len: Some(leaf) };
        // The test of a large prime takes long, however short the transform.
        let plan =
            run_long(py, WHAT, prime.bytes(), || Ok(dynamic::Plan::new(&shape, &prime.0, conventions)?))?;
        Ok(Self { plan, prime_bytes: prime.bytes() })
    }

    /// The shape, the prime and the roots.
    fn describe(&self) -> (Vec<usize>, Int, Vec<Int>) {
        (self.plan.shape().to_vec(), Int(self.plan.prime()), self.plan.roots().into_iter().map(Int).collect())
    }

    fn transform(&self, py: Python, a: Operand, inverse: bool) -> Result<Array> {
        let step = if inverse { dynamic::Plan::inverse } else { dynamic::Plan::forward };
        transformed(py, &a, self.prime_bytes, |a| step(&self.plan, a))
    }

    fn multiply(&self, py: Python, a: Operand, b: Operand) -> Result<Array> {
        let b = b.exact()?;
        transformed(py, &a, self.prime_bytes, |a| self.plan.mul_leaves(a, b))
    }
}

/// Runs a job whose result has the shape of `a`, and entries of about `entry_bytes`.
fn transformed(
    py: Python,
    a: &Operand,
    entry_bytes: u64,
    job: impl FnOnce(dynamic::Operand) -> cyclotome::Result<Numbers> + Send,
) -> Result<Array> {
    let shape = &a.shape;
    let operand = a.exact()?;
    let bytes =
        entry_bytes.saturating_mul(shape.iter().product::<usize>() as u64).saturating_add(operand.bytes());
    run(py, WHAT, bytes, || Array::exact(shape, job(operand)?))
}

#[pyfunction]
pub fn standard_plan(name: &str) -> Result<Plan> {
    Ok(Plan { plan: dynamic::Plan::standard(name.parse()?), prime_bytes: 0 })
}

#[pyfunction]
pub fn fermat_transform(py: Python, a: Operand, bits: u64, inverse: bool) -> Result<Array> {
    transformed(py, &a, bits / 8, |a| dynamic::fermat_transform(a, bits, inverse))
}

#[pyfunction]
pub fn polynomial_transform(py: Python, a: Operand, modulus: Option<Int>, inverse: bool) -> Result<Array> {
    let entry_bytes = modulus.as_ref().map_or(0, Int::bytes);
    let modulus = modulus.map(|modulus| modulus.0);
    transformed(py, &a, entry_bytes, |a| dynamic::polynomial_transform(a, modulus.as_ref(), inverse))
}

/// Which of numpy's transforms is meant.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Fourier {
    kind: String,
    inverse: bool,
    real: bool,
    norm: String,
    layout: String,
    axes: Vec<isize>,
    lengths: Option<Vec<usize>>,
}

impl Fourier {
    pub fn transform(&self) -> Result<float::Transform> {
        let kind = by_name("the kind", &self.kind)?;
        let norm = by_name("the norm", &self.norm)?;
        let transform = float::Transform::new()
            .kind(kind)
            .layout(by_name("the layout", &self.layout)?)
            .inverse(self.inverse)
            .real(self.real)
            .norm(norm)
            .axes(&self.axes);
        Ok(match &self.lengths {
            Some(lengths) => transform.lengths(lengths),
            None => transform,
        })
    }
}

#[pyfunction]
pub fn dft(py: Python, x: Operand, fourier: Fourier) -> Result<Array> {
    let samples = x.samples()?;
    let transform = fourier.transform()?;
    let result_len = transform.result_shape(&x.shape)?.iter().product::<usize>() as u64;
    run(py, WHAT, result_len.saturating_mul(16).saturating_add(x.sample_bytes()), || {
        let result = float::dft(&*samples, &transform)?;
        Ok(Array::Floats(if transform.gives_reals(&*samples) {
            Rounded::Real(result.map(|z| z.re))
        } else {
            Rounded::Complex(result)
        }))
    })
}

/// The shape, the decimals of the real parts, and those of the imaginary parts unless the result is real.
type Decimals<'py> = (Vec<usize>, Bound<'py, PyList>, Option<Bound<'py, PyList>>);

#[pyfunction]
pub fn dft_digits<'py>(
    py: Python<'py>,
    x: Operand,
    digits: usize,
    fourier: Fourier,
) -> Result<Decimals<'py>> {
    let samples = x.samples()?;
    let transform = fourier.transform()?;
    let result =
        run_long(py, WHAT, x.sample_bytes(), || Ok(float::dft_digits(&*samples, digits, &transform)?))?;
    let parts = |part: fn(&float::Complex<String>) -> &str| list(py, result.data().iter().map(part).map(Ok));
    let imaginary = (!transform.gives_reals(&*samples)).then(|| parts(|z| &z.im)).transpose()?;
    Ok((result.shape().to_vec(), parts(|z| &z.re)?, imaginary))
}
