//! Transforms over prime fields, Fermat rings and polynomial rings, and the reference DFT.

use cyclotome::float::{self, Norm};
use cyclotome::fpt::{self, Order};
use cyclotome::ntt::{Element, Standard, Transform};
use cyclotome::ring::{Grid, Integers, Modulo, Narrowest, Residue, Ring};
use cyclotome::{BigInt, fermat, memory, with_ring};
use pyo3::prelude::*;

use crate::failure::{Result, choose};
use crate::job::{run, run_long};
use crate::numbers::Int;
use crate::operand::{Exact, FromWord, Operand};
use crate::values::{Array, Values};

const WHAT: &str = "the transform";

#[pyclass(frozen, module = "cyclotome._native")]
pub struct Plan {
    over: Box<dyn Field>,
    /// The peak of one transform.
    bytes: u128,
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
        match (u32::try_from(&prime.0), u64::try_from(&prime.0)) {
            (Ok(narrow), _) => build(py, &shape, narrow, conventions),
            (_, Ok(wide)) => build(py, &shape, wide, conventions),
            _ => build(py, &shape, prime.0, conventions),
        }
    }

    /// The shape, the prime and the roots.
    fn describe(&self) -> (Vec<usize>, Int, Vec<Int>) {
        self.over.describe()
    }

    fn transform(&self, py: Python, a: Operand, inverse: bool) -> Result<Array> {
        let data = a.exact()?;
        let values =
            run(py, WHAT, self.bytes + 16 * data.len() as u128, || self.over.transform(data, inverse))?;
        Ok(Array(a.shape, values))
    }

    fn multiply(&self, py: Python, a: Operand, b: Operand) -> Result<Array> {
        let (f, g) = (a.exact()?, b.exact()?);
        let values = run(py, WHAT, self.bytes + 24 * f.len() as u128, || self.over.multiply(f, g))?;
        Ok(Array(a.shape, values))
    }
}

#[pyfunction]
pub fn standard_plan(name: &str) -> Result<Plan> {
    let standard: Standard = name.parse()?;
    let over = Over { transform: standard.transform(), field: Modulo::new(standard.prime())? };
    Ok(Plan { over: Box::new(over), bytes: 0 })
}

fn build<T>(py: Python, shape: &[usize], prime: T, conventions: Conventions) -> Result<Plan>
where
    T: Element + Residue + 'static,
    Modulo<T>: Ring<Element = T>,
    Over<T>: Field,
{
    let field = Modulo::new(prime.clone())?;
    let mut builder = Transform::builder(shape, prime).leaf_len(conventions.leaf);
    if conventions.negacyclic {
        builder = builder.negacyclic();
    }
    if conventions.bit_reversed {
        builder = builder.bit_reversed();
    }
    if let Some(roots) = conventions.roots {
        builder = builder.roots(&Vec::from_iter(roots.iter().map(|root| field.big_element(&root.0))));
    }
    let bytes = memory::transform(&builder);
    // The test of a large prime takes long, however short the transform.
    run_long(py, WHAT, bytes.saturating_add(memory::int_pow_mod(field.modulus().bits())), || {
        Ok(Plan { over: Box::new(Over { transform: builder.build()?, field }), bytes })
    })
}

/// A plan of any width, at work on each of the arrays that lie end to end.
trait Field: Send + Sync {
    fn describe(&self) -> (Vec<usize>, Int, Vec<Int>);
    fn transform(&self, a: Exact, inverse: bool) -> Result<Values>;
    fn multiply(&self, a: Exact, b: Exact) -> Result<Values>;
}

struct Over<T: Element + Residue> {
    transform: Transform<T>,
    field: Modulo<T>,
}

impl<T: Element + Residue + FromWord> Field for Over<T>
where
    Modulo<T>: Ring<Element = T>,
    Values: From<Vec<T>>,
{
    fn describe(&self) -> (Vec<usize>, Int, Vec<Int>) {
        let roots = self.transform.roots().iter().map(|root| Int(Into::<BigInt>::into(root.clone())));
        (self.transform.shape().to_vec(), Int(self.field.modulus()), roots.collect())
    }

    fn transform(&self, a: Exact, inverse: bool) -> Result<Values> {
        let step = if inverse { Transform::inverse } else { Transform::forward };
        let (mut a, len) = (a.elements(&self.field)?, self.transform.shape().iter().product());
        a.chunks_mut(len).try_for_each(|array| step(&self.transform, array))?;
        Ok(a.into())
    }

    fn multiply(&self, a: Exact, b: Exact) -> Result<Values> {
        let (mut a, b) = (a.elements(&self.field)?, b.elements(&self.field)?);
        let len = self.transform.shape().iter().product();
        a.chunks_mut(len).zip(b.chunks(len)).try_for_each(|(a, b)| self.transform.mul_leaves(a, b))?;
        Ok(a.into())
    }
}

#[pyfunction]
pub fn fermat_transform(py: Python, a: Operand, bits: u64, inverse: bool) -> Result<Array> {
    let data = a.exact()?;
    let values = run(py, WHAT, memory::fermat_transform(data.len(), bits), || {
        let step = if inverse { fermat::Ring::inverse } else { fermat::Ring::forward };
        Ok(step(&fermat::Ring::new(bits)?, &data.elements(&Integers)?)?.into())
    })?;
    Ok(Array(a.shape, values))
}

#[pyfunction]
pub fn polynomial_transform(
    py: Python,
    a: Operand,
    shape: [usize; 2],
    modulus: Option<Int>,
    inverse: bool,
) -> Result<Array> {
    let data = a.exact()?;
    with_ring!(Narrowest::new(modulus.as_ref().map(|modulus| &modulus.0))?, ring => {
        run(py, WHAT, memory::polynomial_transform(shape, data.bits(), &ring), || {
            let step = if inverse { fpt::inverse } else { fpt::forward };
            Ok(step(&Grid::new(data.elements(&ring)?, &shape)?, &ring, Order::Natural)?.into())
        })
    })
}

/// Which of numpy's transforms is meant.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Fourier {
    inverse: bool,
    real: bool,
    norm: String,
    axes: Vec<isize>,
    lengths: Option<Vec<usize>>,
}

impl Fourier {
    pub fn transform(&self) -> Result<float::Transform> {
        let norm = choose("the norm", &self.norm, &[Norm::Backward, Norm::Ortho, Norm::Forward])?;
        let transform =
            float::Transform::new().inverse(self.inverse).real(self.real).norm(norm).axes(&self.axes);
        Ok(match &self.lengths {
            Some(lengths) => transform.lengths(lengths),
            None => transform,
        })
    }
}

#[pyfunction]
pub fn dft(py: Python, x: Operand, fourier: Fourier) -> Result<Array> {
    let (samples, transform) = (x.samples()?, fourier.transform()?);
    run(py, WHAT, memory::dft(&x.shape, None, &transform)?, || {
        let result = float::dft(&*samples, &transform)?;
        Ok(if fourier.real && fourier.inverse { result.map(|z| z.re).into() } else { result.into() })
    })
}
