//! Formulas as numbers, polynomials and series; and the named sequences.

use cyclotome::count::Sequence::*;
use cyclotome::expr::{self, Context, GeneratingFunction, Scaling};
use cyclotome::ring::{Narrowest, Rationals};
use cyclotome::{BigInt, Ratio, memory, with_ring};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString, PyTuple};

use crate::failure::Result;
use crate::job::{require_memory, run, run_deep};
use crate::numbers::{Int, fraction};
use crate::operand::read;
use crate::values::{Values, list};

/// About the most that the syntax tree of a formula takes for each byte of its text.
const TREE_BYTES: u128 = 256;

enum Definition {
    Text(String),
    Terms(Vec<Ratio<BigInt>>),
}

/// It keeps the text, since to parse, evaluate or even drop a deep formula needs a large stack.
#[pyclass(frozen, module = "cyclotome._native")]
pub struct Formula {
    text: String,
    definitions: Vec<(String, Definition)>,
    modulus: Option<BigInt>,
    is_exponential: bool,
}

/// What every evaluation takes.
struct Request<'a> {
    formula: expr::Formula,
    scaling: Scaling,
    modulus: Option<&'a BigInt>,
    context: Context<'a>,
}

impl Formula {
    fn evaluate<T: Send>(
        &self,
        py: Python,
        job: impl FnOnce(Request) -> expr::Result<T> + Send,
    ) -> Result<T> {
        run_deep(py, |context| {
            let GeneratingFunction { mut formula, scaling, .. } = GeneratingFunction::parse(&self.text)?;
            // The last goes in first, so that each may use those before it.
            for (name, definition) in self.definitions.iter().rev() {
                let value = match definition {
                    Definition::Text(text) => text.parse()?,
                    Definition::Terms(terms) => expr::Formula::from_terms(terms.clone(), None),
                };
                formula = formula.define(name, &value)?;
            }
            let scaling = if self.is_exponential { Scaling::Exponential } else { scaling };
            Ok(job(Request { formula, scaling, modulus: self.modulus.as_ref(), context })?)
        })
    }
}

fn text_of(text: &Bound<PyString>) -> Result<String> {
    require_memory("the formula", TREE_BYTES * text.len()? as u128)?;
    Ok(text.to_str()?.into())
}

#[pymethods]
impl Formula {
    #[new]
    fn new(
        text: &Bound<PyString>,
        definitions: Vec<(String, Bound<PyAny>)>,
        modulus: Option<Int>,
        is_exponential: bool,
    ) -> Result<Self> {
        let definition = |(name, value): (String, Bound<PyAny>)| match value.cast::<PyList>() {
            Ok(terms) => Ok((name, Definition::Terms(read(terms, fraction)?))),
            Err(_) => Ok((name, Definition::Text(text_of(value.cast().map_err(PyErr::from)?)?))),
        };
        let definitions = definitions.into_iter().map(definition).collect::<Result<_>>()?;
        Ok(Self {
            text: text_of(text)?,
            definitions,
            modulus: modulus.map(|modulus| modulus.0),
            is_exponential,
        })
    }

    /// A list of one.
    fn number(&self, py: Python) -> Result<Values> {
        self.evaluate(py, |r| Ok(vec![r.formula.number(r.modulus, &r.context)?].into()))
    }

    /// The variables, and the exponents and coefficient of each term.
    fn polynomial<'py>(&self, py: Python<'py>) -> Result<(Vec<String>, Bound<'py, PyList>, Values)> {
        let polynomial = self.evaluate(py, |r| r.formula.polynomial(r.modulus, &r.context))?;
        let (variables, len) = (polynomial.variables().to_vec(), polynomial.coefficients().len());
        require_memory("the terms", len as u128 * (192 + 40 * variables.len() as u128))?;
        let exponents = list(py, (0..len).map(|term| PyTuple::new(py, polynomial.exponents(term))))?;
        Ok((variables, exponents, polynomial.coefficients().clone().into()))
    }

    fn series(&self, py: Python, terms: usize) -> Result<Values> {
        self.evaluate(py, |r| Ok(r.formula.series(terms, r.scaling, r.modulus, &r.context)?.into()))
    }

    /// The first exponent, and the terms from there on.
    fn laurent_series(&self, py: Python, terms: usize) -> Result<(i64, Values)> {
        let series =
            self.evaluate(py, |r| r.formula.laurent_series(terms, r.scaling, r.modulus, &r.context))?;
        Ok((series.first, series.terms.into()))
    }

    /// A list of one.
    fn coefficient(&self, py: Python, index: Int) -> Result<Values> {
        self.evaluate(py, |r| {
            Ok(vec![r.formula.series_coefficient(&index.0, r.scaling, r.modulus, &r.context)?].into())
        })
    }

    fn grid(&self, py: Python, terms: Vec<(String, usize)>) -> Result<Values> {
        let terms = Vec::from_iter(terms.iter().map(|(name, len)| (&**name, *len)));
        self.evaluate(py, |r| Ok(r.formula.series_grid(&terms, r.scaling, r.modulus, &r.context)?.into()))
    }

    fn triangle(&self, py: Python, rows: usize) -> Result<Vec<Values>> {
        let triangle = self.evaluate(py, |r| r.formula.triangle(rows, r.scaling, r.modulus, &r.context))?;
        Ok(triangle.rows.into_iter().map(Values::from).collect())
    }
}

#[pyfunction]
pub fn count(py: Python, name: &str, n: usize, modulus: Option<Int>) -> Result<Values> {
    let sequence = match name {
        "partitions" => Partitions,
        "distinct_partitions" => DistinctPartitions,
        "catalan" => Catalan,
        "bell" => Bell,
        "bernoulli" => Bernoulli,
        "euler" => Euler,
        "tau" => Tau,
        "binomial" => Binomial,
        "stirling1" => Stirling1,
        "stirling2" => Stirling2,
        "eulerian" => Eulerian,
        _ => Err(PyValueError::new_err(format!("there is no sequence {name:?}")))?,
    };
    let modulus = modulus.as_ref().map(|modulus| &modulus.0);
    let bytes = match (sequence, modulus) {
        (Bernoulli, None) => memory::count(sequence, n, &Rationals),
        _ => with_ring!(Narrowest::new(modulus)?, ring => memory::count(sequence, n, &ring)),
    };
    run(py, "the sequence", bytes, || Ok(sequence.numbers(n, modulus)?.into()))
}
