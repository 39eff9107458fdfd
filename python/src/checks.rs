//! The checks, whose reports leave as the fields of `_checks.Report`.

use cyclotome::dynamic::{self, Criteria, Stored, by_name};
use cyclotome::float::{Change, Entry, Report, Rounded};
use cyclotome::poly::Convolution;
use cyclotome::ring::Grid;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::failure::Result;
use crate::job::run_long;
use crate::operand::Operand;
use crate::transforms::Fourier;
use crate::values::Array;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Judging {
    precision: Option<String>,
    tolerance: Option<f64>,
    rtol: Option<f64>,
    atol: Option<f64>,
    floating: bool,
}

impl Judging {
    pub fn criteria(self) -> Result<Criteria> {
        let Self { precision, tolerance, rtol, atol, floating } = self;
        let precision = precision.map(|name| by_name("the precision", &name)).transpose()?;
        Ok(Criteria { precision, tolerance, rtol, atol, floating, engine: None })
    }

    /// Runs `check` on the arrays, of which the result is the last.
    fn report<'py>(
        self,
        py: Python<'py>,
        arrays: &[Operand],
        check: impl FnOnce(&[Stored], &Criteria) -> cyclotome::Result<Report> + Send,
    ) -> Result<Bound<'py, PyDict>> {
        let criteria = self.criteria()?;
        let read = arrays.iter().map(|array| Ok((array.samples()?, array.precision()?)));
        let read = read.collect::<Result<Vec<_>>>()?;
        let report = run_long(py, "the check", arrays.iter().map(Operand::sample_bytes).sum(), || {
            let stored =
                read.iter().map(|(samples, precision)| Stored { samples: &**samples, precision: *precision });
            Ok(check(&Vec::from_iter(stored), &criteria)?)
        })?;
        fields(py, report)
    }
}

#[pyfunction]
pub fn check_convolution<'py>(
    py: Python<'py>,
    arrays: [Operand; 3],
    mode: &str,
    axes: Option<Vec<isize>>,
    correlate: bool,
    judging: Judging,
) -> Result<Bound<'py, PyDict>> {
    let mut convolution = Convolution::new().mode(by_name("the mode", mode)?).correlate(correlate);
    if let Some(axes) = axes {
        convolution = convolution.axes(&axes);
    }
    judging.report(py, &arrays, |arrays, criteria| {
        dynamic::check(arrays[0], arrays[1], Some(arrays[2]), &convolution, criteria)
    })
}

#[pyfunction]
pub fn check_dft<'py>(
    py: Python<'py>,
    arrays: [Operand; 2],
    fourier: Fourier,
    judging: Judging,
) -> Result<Bound<'py, PyDict>> {
    let transform = fourier.transform()?;
    judging.report(py, &arrays, |arrays, criteria| {
        dynamic::check_dft(arrays[0], Some(arrays[1]), &transform, criteria)
    })
}

pub fn fields(py: Python<'_>, report: Report) -> Result<Bound<'_, PyDict>> {
    let fields = PyDict::new(py);
    macro_rules! copy {
        ($($name:ident)+) => { $(fields.set_item(stringify!($name), report.$name)?;)+ };
    }
    copy!(ok inconclusive total wrong missing no_right_digit wrong_sign unresolved);
    copy!(max_abs_error max_eps_error max_ulp_error relative_error tolerance rtol atol margin bound safe_bits);
    copy!(last_place);
    fields.set_item("snr_db", report.snr_db())?;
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
    fields.set_item("errors", Array::Floats(Rounded::Real(Grid::new(report.errors, &report.shape)?)))?;
    Ok(fields)
}

/// The report, and the keywords that would accept the result.
fn text(report: &Report) -> String {
    format!("{report}{}", to_accept(report))
}

/// A further line with those keywords, if there are any.
pub fn to_accept(report: &Report) -> String {
    let keyword = |change| match change {
        Change::Swap => Some("swap a and b".into()),
        Change::Switch(name, is_on) => Some(format!("{name}={}", if is_on { "True" } else { "False" })),
        Change::Set("kind", kind) => {
            kind.split_at_checked(3).map(|(name, number)| format!("{name} with type={number}"))
        }
        Change::Set("axes", axes) => Some(format!("axes=[{axes}]")),
        Change::Set(name, number) if number.parse::<f64>().is_ok() => Some(format!("{name}={number}")),
        Change::Set(name, word) => Some(format!("{name}={word:?}")),
        _ => None,
    };
    match Vec::from_iter(report.to_accept().into_iter().filter_map(keyword)).join(", ") {
        keywords if keywords.is_empty() => keywords,
        keywords => format!("\n  {:<15} {keywords}", "to accept it"),
    }
}
