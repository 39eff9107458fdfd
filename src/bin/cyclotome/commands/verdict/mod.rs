//! What the commands that check a result share: the options that judge it, and the report.

mod causes;
mod json;
mod names;

use std::path::PathBuf;

use clap::ValueEnum;
use cyclotome::dynamic::{Criteria, Stored};
use cyclotome::float::{Engine, Precision, Report};

pub use self::names::Names;
use crate::failure::{Failure, Result, refuse};
use crate::input::{Array, Data};
use crate::options;
use crate::output::{self, Destination};

#[derive(Debug, clap::Args)]
pub struct Judging {
    /// The format in which the FFT ran [default: that of the .npy files, else f64]
    #[arg(long, value_parser = options::named::<Precision>())]
    pub precision: Option<Precision>,
    /// The largest relative 2-norm error that passes [default: what correct FFTs do; integers must round exactly]
    #[arg(long, value_name = "T", value_parser = tolerance)]
    tolerance: Option<f64>,
    /// Pass each entry with |given - exact| <= atol + rtol * |exact|, as numpy.allclose [default with --atol: 0]
    #[arg(long, value_name = "R", value_parser = tolerance)]
    rtol: Option<f64>,
    /// See --rtol [default with --rtol: 0]
    #[arg(long, value_name = "A", value_parser = tolerance)]
    atol: Option<f64>,
}

impl Judging {
    pub fn criteria(&self, engine: Option<Engine>) -> Criteria {
        let Self { precision, tolerance, rtol, atol } = *self;
        Criteria { precision, tolerance, rtol, atol, engine, floating: false }
    }
}

/// A result to judge. It is not held to the precision of long doubles if an operand is decimal text, which does
/// not say which long double it stands for.
pub fn given<'a>(result: &'a Data, precision: Option<Precision>, operands: &[&Array<Data>]) -> Stored<'a> {
    let is_decimal = |operand: &&Array<Data>| operand.precision.is_none() && !operand.data.is_whole;
    let is_vague = precision == Some(Precision::F80) && operands.iter().any(is_decimal);
    Stored { samples: result.samples(), precision: precision.filter(|_| !is_vague) }
}

#[derive(Debug, clap::Args)]
pub struct Reporting {
    /// Draw the error against the index
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path)]
    plot: Option<PathBuf>,
    /// The form of the report [default: json if -o ends in .json, else text]
    #[arg(long, value_enum)]
    format: Option<Format>,
    #[command(flatten)]
    destination: Destination,
}

impl Reporting {
    /// Writes the report and any plot, and fails unless the result passed.
    pub fn write(&self, report: &Report, names: &Names) -> Result {
        if let Some(path) = &self.plot {
            output::save(path, &report.plot(&names.subject()))?;
        }
        let is_json_file = self.destination.extension().is_some_and(|extension| extension == "json");
        let text = if self.format.map_or(is_json_file, |format| format == Format::Json) {
            format!("{:#}\n", json::report(report, names))
        } else {
            let flags = causes::flags(report).map(|flags| format!("  {:<15} {flags}\n", "to accept it"));
            format!("{report}\n{}", flags.unwrap_or_default())
        };
        self.destination.text(&text)?;
        if report.ok { Ok(()) } else { Err(Failure::Negative) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Format {
    Text,
    Json,
}

fn tolerance(text: &str) -> Result<f64> {
    let value = text.parse().ok().filter(|t: &f64| t.is_finite() && *t >= 0.0);
    value.ok_or_else(|| Failure::new("a tolerance is a number from 0 up, such as 1e-12"))
}

fn svg_path(text: &str) -> Result<PathBuf> {
    let path = PathBuf::from(text);
    if path.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("svg")) {
        refuse!("the plot is an SVG file, so its name should end in .svg");
    }
    output::writable(path).map_err(Failure::new)
}
