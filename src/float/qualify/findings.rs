//! What a qualification found, and its table.

use std::fmt;

use super::probe::Probe;
use crate::arch::StandardFloats;
use crate::float::precision::Precision;
use crate::float::verdict::Report;

/// The findings of [`qualify`](super::qualify). It displays as a verdict, a table, and the report on the first failure.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Qualification {
    /// The format in which the results were judged.
    pub precision: Precision,
    /// One for each length, in the order given.
    pub rows: Vec<Row>,
}

/// The findings at one length. Errors are relative, in the 2-norm, and NaN where nothing was measured.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The length of the transform.
    pub len: usize,
    /// The error on broadband noise.
    pub noise: f64,
    /// The largest on an impulse.
    pub impulses: f64,
    /// The largest on a tone or a constant.
    pub tones: f64,
    /// The error of a good FFT on that noise. It is RustFFT's, scaled from `f64` for the formats that it lacks; in
    /// fixed point it is one unit in each entry of a result that was divided by n.
    pub good: f64,
    /// The largest error on that noise that passes, if the rule has one.
    pub tolerance: Option<f64>,
    /// The first signal that failed, if any did.
    pub failure: Option<Failure>,
}

/// Why a length failed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Failure {
    /// The signal, in a few words.
    pub signal: String,
    /// The names of the causes, or why there was no result to judge.
    pub reason: String,
    /// The report on the result, if there was one.
    pub report: Option<Report>,
}

impl Row {
    pub(super) fn new(len: usize) -> Self {
        let unknown = f64::NAN;
        Self {
            len,
            noise: unknown,
            impulses: unknown,
            tones: unknown,
            good: unknown,
            tolerance: None,
            failure: None,
        }
    }

    pub(super) fn record(&mut self, probe: Probe, report: Report) {
        let error = match probe {
            Probe::Noise => &mut self.noise,
            Probe::SecondImpulse | Probe::LastImpulse => &mut self.impulses,
            Probe::Constant | Probe::ToneOnBin | Probe::ToneBetweenBins => &mut self.tones,
        };
        *error = error.max(report.relative_error);
        if probe == Probe::Noise {
            self.tolerance = report.tolerance;
        }
        // An impulse may drown in a narrow format. That says nothing of the FFT, and noise has tried every bin.
        let is_excused = report.inconclusive && probe != Probe::Noise;
        if !report.ok && !is_excused {
            let names = Vec::from_iter(report.causes.iter().map(|cause| cause.name()));
            self.fail(probe, names.join(", "), Some(report));
        }
    }

    pub(super) fn fail(&mut self, probe: Probe, reason: String, report: Option<Report>) {
        self.failure.get_or_insert(Failure { signal: probe.to_string(), reason, report });
    }
}

impl Qualification {
    /// Whether every length passed. O(lengths).
    pub fn ok(&self) -> bool {
        self.rows.iter().all(|row| row.failure.is_none())
    }

    /// The lengths that did not. O(lengths).
    pub fn failed(&self) -> Vec<usize> {
        self.rows.iter().filter(|row| row.failure.is_some()).map(|row| row.len).collect()
    }

    /// A heading and a line for each length, with its relative errors and its verdict. O(lengths).
    pub fn table(&self) -> String {
        let _floats = StandardFloats::enter();
        let line = |len: &dyn fmt::Display, cells: [String; 5], verdict: &str| {
            format!("{len:>8}{}  {verdict}", cells.map(|cell| format!("{cell:>11}")).concat())
        };
        let cell = |error: f64| match error {
            0.0 => "0".into(),
            _ if error.is_nan() => "-".into(),
            _ => format!("{error:.1e}"),
        };
        let heading = line(
            &"length",
            ["noise", "impulses", "tones", "a good FFT", "tolerance"].map(String::from),
            "verdict",
        );
        let rows = self.rows.iter().map(|row| {
            let errors = [row.noise, row.impulses, row.tones, row.good, row.tolerance.unwrap_or(f64::NAN)];
            let failure = row
                .failure
                .as_ref()
                .map(|failure| format!("fails on {}: {}", failure.signal, failure.reason));
            line(&row.len, errors.map(cell), failure.as_deref().unwrap_or("ok"))
        });
        Vec::from_iter([heading].into_iter().chain(rows)).join("\n")
    }

    /// The verdict in a line, less its first word.
    pub(in crate::float) fn summary(&self) -> String {
        let total = self.rows.len();
        let (count, verb) = if self.ok() { (total, "passed") } else { (self.failed().len(), "failed") };
        format!("{count} of {total} lengths {verb} in {}", self.precision)
    }

    /// The first report on a failure, which ends the display. O(lengths).
    pub fn first_report(&self) -> Option<&Report> {
        self.reports().next().map(|(.., report)| report)
    }

    fn reports(&self) -> impl Iterator<Item = (usize, &str, &Report)> {
        self.rows.iter().filter_map(|row| {
            let failure = row.failure.as_ref()?;
            Some((row.len, &failure.signal[..], failure.report.as_ref()?))
        })
    }
}

impl fmt::Display for Qualification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}\n{}", if self.ok() { "OK" } else { "MISMATCH" }, self.summary(), self.table())?;
        match self.reports().next() {
            Some((len, signal, report)) => write!(f, "\nAt length {len}, on {signal}:\n{report}"),
            None => Ok(()),
        }
    }
}
