//! Formulas as numbers, polynomials and series; and the named sequences.

use cyclotome::BigInt;
use cyclotome::dynamic::{self, Integer, Numbers, by_name};
use cyclotome::expr::{self, Context, GeneratingFunction, Scaling};
use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString, PyTuple};

use crate::failure::Result;
use crate::job::{require_memory, run, run_deep, run_long};
use crate::numbers::{Int, Whole, is_ours, size};
use crate::operand::terms;
use crate::terms::{Terms, modulus_of};
use crate::values::{List, list};

/// About the most that the syntax tree of a formula takes for each byte of its text.
const TREE_BYTES: u128 = 256;
const SHORT_LIST: usize = 128;

enum Definition {
    Text(String),
    Terms(Numbers),
    Series(dynamic::Series),
}

/// It keeps the text, since to parse, evaluate or even drop a deep formula needs a large stack.
#[pyclass(frozen, module = "cyclotome._native")]
pub struct Formula {
    text: String,
    definitions: Vec<(String, Definition)>,
    modulus: Option<BigInt>,
    is_exponential: bool,
    /// Whether some argument is an `Integer`.
    is_ours: bool,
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
            Definition::Series(series) => 2 * series.polynomial().bytes(),
        });
        let lengths = self.definitions.iter().map(|(_, definition)| match definition {
            Definition::Text(text) => text.len(),
            _ => 0,
        });
        run_deep(py, bytes.sum(), self.text.len() + lengths.sum::<usize>(), |context| {
            let GeneratingFunction { formula, scaling, .. } = GeneratingFunction::parse(&self.text)?;
            let definitions = self.definitions.iter().map(|(name, definition)| match definition {
                Definition::Text(text) => Ok((&**name, text.parse()?)),
                Definition::Terms(terms) => {
                    Ok((&**name, expr::Formula::from_terms(terms.clone().into_fractions(), None)))
                }
                Definition::Series(series) => {
                    // As a function it needs the zeros at its end too.
                    let padded = series.precision().filter(|_| formula.takes_terms_of(name));
                    let terms =
                        series.polynomial().coefficients(0..padded.unwrap_or(series.polynomial().len()))?;
                    Ok((&**name, expr::Formula::from_terms(terms.into_fractions(), series.precision())))
                }
            });
            let definitions = definitions.collect::<Result<_>>()?;
            let formula = formula.define_all(definitions)?;
            let scaling = if self.is_exponential { Scaling::Exponential } else { scaling };
            job(Request { formula, scaling, modulus: self.modulus.as_ref(), context })
        })
    }

    /// The value of a formula in n and k.
    pub fn of_integers(
        py: Python,
        text: &str,
        values: &[&Whole],
        modulus: Option<&Whole>,
    ) -> Result<Integer> {
        let definition =
            |(name, value): (&str, &&Whole)| Ok((name.into(), Definition::Terms(vec![value.big()?].into())));
        let formula = Self {
            text: text.into(),
            definitions: ["n", "k"].into_iter().zip(values).map(definition).collect::<Result<_>>()?,
            modulus: modulus.map(Whole::big).transpose()?,
            is_exponential: false,
            is_ours: false,
        };
        formula.evaluate(py, |r| Ok(Integer::from(&r.formula.integer(r.modulus, &r.context)?)))
    }

    /// The first terms, with the modulus that they have. Term n of a sequence is that of x^n.
    pub fn power_series(&self, py: Python, terms: usize) -> Result<dynamic::Series> {
        self.evaluate(py, |r| {
            if let Some(first) = r.formula.first_index().filter(|&first| first != 0) {
                let message =
                    format!("a Series starts at index 0, but this sequence at {first}; see cyclotome.series");
                return Err(PyValueError::new_err(message).into());
            }
            // A label of "e.g.f." tells how to read the terms, and does not change the series.
            let coefficients = r.formula.series(terms, Scaling::Ordinary, r.modulus, &r.context)?;
            Ok(dynamic::Series::from(dynamic::Poly::new(coefficients, r.modulus)?).truncated(terms)?)
        })
    }

    /// A `Poly` or `Series` brings its modulus along.
    fn define(&mut self, name: String, value: &Bound<PyAny>) -> Result<()> {
        self.is_ours |= is_ours(value);
        let definition = if let Ok(text) = value.cast::<PyString>() {
            Definition::Text(text_of(text)?)
        } else if let Ok(series) = value.cast::<Terms>() {
            let series = series.get().0.clone();
            if let Some(modulus) = series.polynomial().modulus()
                && *self.modulus.get_or_insert_with(|| modulus.clone()) != modulus
            {
                Err(PyValueError::new_err(format!("{name} has another modulus than the formula")))?;
            }
            Definition::Series(series)
        } else {
            Definition::Terms(terms(&name, value)?)
        };
        self.definitions.push((name, definition));
        Ok(())
    }
}

/// The index of a sequence's first term.
#[derive(Clone, Copy)]
pub struct Offset(i64);

impl FromPyObject<'_, '_> for Offset {
    type Error = PyErr;

    fn extract(value: Borrowed<PyAny>) -> PyResult<Self> {
        let word = value.extract::<Whole>()?.to_i128().and_then(|offset| offset.try_into().ok());
        word.map(Self).ok_or_else(|| PyValueError::new_err("the offset must be under 2^63 in size"))
    }
}

fn starting_at(formula: expr::Formula, offset: Option<Offset>) -> expr::Result<expr::Formula> {
    match offset {
        Some(Offset(first)) => formula.starting_at(first),
        None => Ok(formula),
    }
}

fn text_of(text: &Bound<PyString>) -> Result<String> {
    require_memory("the formula", TREE_BYTES * text.len()? as u128)?;
    Ok(text.to_str()?.into())
}

#[pymethods]
impl Formula {
    #[new]
    pub fn new(
        text: &Bound<PyString>,
        modulus: Option<Whole>,
        definitions: Option<&Bound<PyAny>>,
        is_exponential: bool,
    ) -> Result<Self> {
        let mut formula = Self {
            text: text_of(text)?,
            definitions: Vec::new(),
            modulus: modulus.as_ref().map(Whole::big).transpose()?,
            is_exponential,
            is_ours: modulus.as_ref().is_some_and(Whole::is_ours),
        };
        if let Some(definitions) = definitions {
            for item in definitions.call_method0(intern!(text.py(), "items"))?.try_iter()? {
                let (name, value) = item?.extract()?;
                formula.define(name, &value)?;
            }
        }
        Ok(formula)
    }

    fn number<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyAny>> {
        let value =
            self.evaluate(py, |r| List::new(vec![r.formula.number(r.modulus, &r.context)?].into()))?;
        value.first(py, self.is_ours)
    }

    /// The variables, and the exponents and coefficient of each term.
    fn polynomial<'py>(&self, py: Python<'py>) -> Result<(Vec<String>, Bound<'py, PyList>, List)> {
        let polynomial = self.evaluate(py, |r| Ok(r.formula.laurent_polynomial(r.modulus, &r.context)?))?;
        let variables = polynomial.numerator.variables().to_vec();
        let coefficients = polynomial.numerator.coefficients();
        let term_bytes = 192 + 40 * variables.len() as u128;
        require_memory(
            "the terms",
            coefficients.len() as u128 * term_bytes + u128::from(coefficients.bytes()),
        )?;
        let exponents =
            list(py, (0..coefficients.len()).map(|term| PyTuple::new(py, polynomial.exponents(term))))?;
        Ok((variables, exponents, List::new(coefficients.clone())?))
    }

    fn series(&self, py: Python, terms: usize, offset: Option<Offset>) -> Result<List> {
        self.evaluate(py, |r| {
            List::new(starting_at(r.formula, offset)?.series(terms, r.scaling, r.modulus, &r.context)?)
        })
    }

    /// The first exponent, and the terms from there on.
    fn laurent_series(&self, py: Python, terms: usize, offset: Option<Offset>) -> Result<(i64, List)> {
        self.evaluate(py, |r| {
            let series =
                starting_at(r.formula, offset)?.laurent_series(terms, r.scaling, r.modulus, &r.context)?;
            Ok((series.first, List::new(series.terms)?))
        })
    }

    /// The fields of `_recurrences.Recurrence`, with a list for each polynomial.
    fn recurrence(&self, py: Python) -> Result<(String, Vec<List>, List, i64, List)> {
        if self.modulus.is_some() {
            Err(PyValueError::new_err("a recurrence needs exact terms, and a definition has a modulus"))?;
        }
        self.evaluate(py, |r| {
            let found = r.formula.recurrence(r.scaling, &r.context)?;
            let list = |polynomial: &[BigInt]| List(polynomial.to_vec().into());
            let coefficients = found.coefficients().into_iter().map(list).collect();
            let initial = List::new(found.initial_values().to_vec().into())?;
            Ok((
                found.to_string(),
                coefficients,
                list(found.inhomogeneous_part()),
                found.first_index(),
                initial,
            ))
        })
    }

    fn coefficient<'py>(&self, py: Python<'py>, index: Whole) -> Result<Bound<'py, PyAny>> {
        let n = index.big()?;
        let value = self.evaluate(py, |r| {
            List::new(vec![r.formula.series_coefficient(&n, r.scaling, r.modulus, &r.context)?].into())
        })?;
        value.first(py, self.is_ours || index.is_ours())
    }

    fn grid(&self, py: Python, terms: Vec<(String, usize)>) -> Result<List> {
        let terms = Vec::from_iter(terms.iter().map(|(name, len)| (&**name, *len)));
        self.evaluate(py, |r| List::new(r.formula.series_grid(&terms, r.scaling, r.modulus, &r.context)?))
    }

    fn triangle(&self, py: Python, variable: Option<&str>, start: usize, stop: usize) -> Result<Vec<List>> {
        self.evaluate(py, |r| {
            let triangle =
                r.formula.triangle_rows(variable, start..stop, r.scaling, r.modulus, &r.context)?;
            triangle.rows.into_iter().map(List::new).collect()
        })
    }
}

/// The fields of each `_recurrences.Conjecture` that is convincing.
#[pyfunction]
pub fn guess(values: &Bound<PyAny>, offset: Offset) -> Result<Vec<(String, String, usize)>> {
    if modulus_of(values).is_some() {
        Err(PyValueError::new_err("a guess needs the terms themselves, not their residues"))?;
    }
    let numbers = terms("the terms", values)?;
    let bytes = numbers.bytes() + 64 * numbers.len() as u64;
    // It reads back the formulas that it writes, which are long but not deep.
    run_deep(values.py(), bytes, 0, |context| {
        let found = expr::guess(&numbers.into_fractions(), offset.0, &context)?;
        let convincing = found.into_iter().filter(expr::Conjecture::is_convincing);
        Ok(convincing.map(|found| (found.formula, found.model.to_string(), found.spare)).collect())
    })
}

#[pyfunction]
pub fn count(py: Python, name: &str, n: Whole, modulus: Option<Int>) -> Result<List> {
    let n = size("n", n)?;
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
