//! A qualification in steps, so that the caller's FFT runs in Python, outside any job.

use cyclotome::dynamic;
use cyclotome::float::{self, Rounded, Row};
use cyclotome::ring::Grid;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::checks::{Judging, fields, to_accept};
use crate::failure::Result;
use crate::job::{require_memory, run_long};
use crate::operand::Operand;
use crate::transforms::Fourier;
use crate::values::Array;

const WHAT: &str = "the qualification";

#[pyclass(module = "cyclotome._native")]
pub struct Qualifier {
    steps: float::Qualifier,
    is_complex: bool,
}

#[pymethods]
impl Qualifier {
    #[new]
    fn new(
        lengths: Option<Vec<usize>>,
        is_complex: bool,
        fourier: Fourier,
        judging: Judging,
    ) -> Result<Self> {
        let lengths = lengths.as_deref().unwrap_or(float::Qualifier::LENGTHS);
        require_memory(WHAT, 16 * lengths.iter().copied().max().unwrap_or(0) as u128)?;
        let steps = dynamic::qualifier(lengths, is_complex, &fourier.transform()?, &judging.criteria()?)?;
        Ok(Self { steps, is_complex })
    }

    /// The next signal, and the length of its transform.
    fn input(&self, py: Python) -> Result<Option<(Array, usize)>> {
        run_long(py, WHAT, 0, || {
            let Some((entries, len)) = self.steps.input()? else { return Ok(None) };
            let shape = [entries.len()];
            let signal = Grid::new(entries, &shape)?;
            let signal =
                if self.is_complex { Rounded::Complex(signal) } else { Rounded::Real(signal.map(|z| z.re)) };
            Ok(Some((Array::Floats(signal), len)))
        })
    }

    fn judge(&mut self, py: Python, result: Operand) -> Result<()> {
        let samples = result.samples()?;
        run_long(py, WHAT, result.sample_bytes(), || Ok(self.steps.judge(&*samples)?))
    }

    fn fail(&mut self, reason: &str) {
        self.steps.fail(reason);
    }

    /// The fields of `_qualify.Qualification`.
    fn finish<'py>(&self, py: Python<'py>, subject: &str) -> Result<Bound<'py, PyDict>> {
        let found = self.steps.clone().finish();
        let all = PyDict::new(py);
        all.set_item("ok", found.ok())?;
        all.set_item("failed", found.failed())?;
        all.set_item("table", found.table())?;
        all.set_item("text", format!("{found}{}", found.first_report().map(to_accept).unwrap_or_default()))?;
        all.set_item("svg", found.plot(subject))?;
        let row = |Row { len, noise, impulses, tones, good, tolerance, failure, .. }| {
            let (words, report) =
                failure.map(|failure| ((failure.signal, failure.reason), failure.report)).unzip();
            let (signal, reason) = words.unzip();
            let report = report.flatten().map(|report| fields(py, report)).transpose()?;
            Ok((len, noise, impulses, tones, good, tolerance, signal, reason, report))
        };
        all.set_item("rows", found.rows.into_iter().map(row).collect::<Result<Vec<_>>>()?)?;
        Ok(all)
    }
}
