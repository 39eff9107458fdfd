//! The checks, whose reports leave as the fields of `_checks.Report`.

use cyclotome::float::{self, Change, Entry, Options, Precision, Report};
use cyclotome::memory;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convolution;
use crate::failure::{Result, choose};
use crate::job::{require_memory, run_long};
use crate::operand::Operand;
use crate::transforms::Fourier;
use crate::values::Array;

const WHAT: &str = "the check";

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Judging {
    precision: Option<String>,
    tolerance: Option<f64>,
    rtol: Option<f64>,
    atol: Option<f64>,
}

impl Judging {
    fn options(&self) -> Result<Options> {
        use Precision::*;
        let mut options = Options::new().floating(self.tolerance.is_some());
        if let Some(name) = &self.precision {
            options = options.precision(choose("the precision", name, &[BF16, F16, F32, F64, F80])?);
        }
        options = self.tolerance.map_or(options, |tolerance| options.tolerance(tolerance));
        options = self.rtol.map_or(options, |rtol| options.rtol(rtol));
        Ok(self.atol.map_or(options, |atol| options.atol(atol)))
    }
}

#[pyfunction]
pub fn check_convolution<'py>(
    py: Python<'py>,
    operands: [Operand; 3],
    mode: &str,
    axes: Option<Vec<isize>>,
    correlate: bool,
    judging: Judging,
) -> Result<Bound<'py, PyDict>> {
    let options = judging.options()?.mode(convolution::mode(mode)?).correlate(correlate);
    let options = axes.map_or(options, |axes| options.axes(&axes));
    let (len, [a, b, result]) = (operands.iter().map(Operand::len).sum::<usize>(), &operands);
    let (a, b, result) = (a.samples()?, b.samples()?, result.samples()?);
    // The estimate itself widens the samples.
    let report = run_long(py, WHAT, 32 * len as u128, || {
        require_memory(WHAT, memory::check(&*a, &*b, Some(&*result), &options)?)?;
        Ok(float::check(&*a, &*b, &*result, &options)?)
    })?;
    Ok(fields(py, report)?)
}

#[pyfunction]
pub fn check_dft<'py>(
    py: Python<'py>,
    x: Operand,
    result: Operand,
    fourier: Fourier,
    judging: Judging,
) -> Result<Bound<'py, PyDict>> {
    let (transform, options) = (fourier.transform()?, judging.options()?);
    let bytes = memory::check_dft(&x.shape, &transform)?.saturating_add(16 * result.len() as u128);
    let (x, result) = (x.samples()?, result.samples()?);
    let report = run_long(py, WHAT, bytes, || Ok(float::check_dft(&*x, &*result, &transform, &options)?))?;
    Ok(fields(py, report)?)
}

fn fields(py: Python<'_>, report: Report) -> PyResult<Bound<'_, PyDict>> {
    let fields = PyDict::new(py);
    macro_rules! copy {
        ($($name:ident)+) => { $(fields.set_item(stringify!($name), report.$name)?;)+ };
    }
    copy!(ok inconclusive total wrong missing no_right_digit wrong_sign unresolved);
    copy!(max_abs_error max_ulp_error relative_error tolerance rtol atol margin bound safe_bits);
    let entry = |entry: &Option<Entry>| {
        entry.clone().map(|entry| (entry.index, entry.exact, entry.given, entry.error))
    };
    fields.set_item("first", entry(&report.first))?;
    fields.set_item("worst", entry(&report.worst))?;
    let causes = report.causes.iter().map(|cause| (cause.name(), cause.to_string(), cause.remedy()));
    fields.set_item("causes", Vec::from_iter(causes))?;
    fields.set_item("precision", report.precision.to_string())?;
    fields.set_item("text", text(&report))?;
    fields.set_item("svg", report.plot("The result"))?;
    fields.set_item("errors", Array(report.shape, report.errors.into()))?;
    Ok(fields)
}

/// The report, and the keywords that would accept the result.
fn text(report: &Report) -> String {
    let keyword = |change| match change {
        Change::Swap => Some("swap a and b".into()),
        Change::Switch(name, is_on) => Some(format!("{name}={}", if is_on { "True" } else { "False" })),
        Change::Set("axes", axes) => Some(format!("axes=[{axes}]")),
        Change::Set(name, number) if number.parse::<f64>().is_ok() => Some(format!("{name}={number}")),
        Change::Set(name, word) => Some(format!("{name}={word:?}")),
        _ => None,
    };
    match Vec::from_iter(report.to_accept().into_iter().filter_map(keyword)).join(", ") {
        keywords if keywords.is_empty() => report.to_string(),
        keywords => format!("{report}\n  {:<15} {keywords}", "to accept it"),
    }
}
