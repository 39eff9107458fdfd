//! Formulas as numbers, polynomials and series; and the named sequences.

use cyclotome::BigInt;
use cyclotome::dynamic::{self, Numbers, by_name};
use cyclotome::expr::{self, Context, GeneratingFunction, Scaling};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString, PyTuple};

use crate::failure::Result;
use crate::job::{require_memory, run, run_deep, run_long};
use crate::numbers::{Int, fraction};
use crate::operand::read;
use crate::values::{List, list};

/// About the most that the syntax tree of a formula takes for each byte of its text.
const TREE_BYTES: u128 = 256;
const SHORT_LIST: usize = 128;

enum Definition {
    Text(String),
    Terms(Numbers),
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
    fn evaluate<T: Send>(&self, py: Python, job: impl FnOnce(Request) -> Result<T> + Send) -> Result<T> {
        // The job copies each list, and a result may be as large again.
        let bytes = self.definitions.iter().map(|(_, definition)| match definition {
            Definition::Text(_) => 0,
            Definition::Terms(terms) => 2 * terms.bytes(),
        });
        run_deep(py, bytes.sum(), |context| {
            let GeneratingFunction { formula, scaling, .. } = GeneratingFunction::parse(&self.text)?;
            let definitions = self.definitions.iter().map(|(name, definition)| match definition {
                Definition::Text(text) => Ok((&**name, text.parse()?)),
                Definition::Terms(terms) => {
                    Ok((&**name, expr::Formula::from_terms(terms.clone().into_fractions(), None)))
                }
            });
            let formula = formula.define_all(definitions.collect::<Result<_>>()?)?;
            let scaling = if self.is_exponential { Scaling::Exponential } else { scaling };
            job(Request { formula, scaling, modulus: self.modulus.as_ref(), context })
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
            Ok(terms) => Ok((name, Definition::Terms(read(terms, fraction)?.into()))),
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
    fn number(&self, py: Python) -> Result<List> {
        self.evaluate(py, |r| List::new(vec![r.formula.number(r.modulus, &r.context)?].into()))
    }

    /// The variables, and the exponents and coefficient of each term.
    fn polynomial<'py>(&self, py: Python<'py>) -> Result<(Vec<String>, Bound<'py, PyList>, List)> {
        let polynomial = self.evaluate(py, |r| Ok(r.formula.polynomial(r.modulus, &r.context)?))?;
        let variables = polynomial.variables().to_vec();
        let coefficients = polynomial.coefficients();
        let term_bytes = 192 + 40 * variables.len() as u128;
        require_memory(
            "the terms",
            coefficients.len() as u128 * term_bytes + u128::from(coefficients.bytes()),
        )?;
        let exponents =
            list(py, (0..coefficients.len()).map(|term| PyTuple::new(py, polynomial.exponents(term))))?;
        Ok((variables, exponents, List::new(coefficients.clone())?))
    }

    fn series(&self, py: Python, terms: usize) -> Result<List> {
        self.evaluate(py, |r| List::new(r.formula.series(terms, r.scaling, r.modulus, &r.context)?))
    }

    /// The first exponent, and the terms from there on.
    fn laurent_series(&self, py: Python, terms: usize) -> Result<(i64, List)> {
        self.evaluate(py, |r| {
            let series = r.formula.laurent_series(terms, r.scaling, r.modulus, &r.context)?;
            Ok((series.first, List::new(series.terms)?))
        })
    }

    /// A list of one.
    fn coefficient(&self, py: Python, index: Int) -> Result<List> {
        self.evaluate(py, |r| {
            List::new(vec![r.formula.series_coefficient(&index.0, r.scaling, r.modulus, &r.context)?].into())
        })
    }

    fn grid(&self, py: Python, terms: Vec<(String, usize)>) -> Result<List> {
        let terms = Vec::from_iter(terms.iter().map(|(name, len)| (&**name, *len)));
        self.evaluate(py, |r| List::new(r.formula.series_grid(&terms, r.scaling, r.modulus, &r.context)?))
    }

    fn triangle(&self, py: Python, rows: usize) -> Result<Vec<List>> {
        self.evaluate(py, |r| {
            r.formula
                .triangle(rows, r.scaling, r.modulus, &r.context)?
                .rows
                .into_iter()
                .map(List::new)
                .collect()
        })
    }
}

#[pyfunction]
pub fn count(py: Python, name: &str, n: usize, modulus: Option<Int>) -> Result<List> {
    let sequence = by_name("the sequence", name)?;
    let bytes = (n as u64).saturating_mul(8).saturating_add(modulus.as_ref().map_or(0, Int::bytes));
    let job = || List::new(dynamic::count(sequence, n, modulus.as_ref().map(|modulus| &modulus.0))?);
    // Entries that are no words may grow with n, so only a short list of those is sure to be quick.
    if n < SHORT_LIST || modulus.as_ref().is_some_and(|modulus| modulus.bytes() <= 8) {
        run(py, "the sequence", bytes, job)
    } else {
        run_long(py, "the sequence", bytes, job)
    }
}
