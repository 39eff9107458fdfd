//! What the commands that check a result share: the options that judge it, and the report.

mod causes;
mod json;
mod names;

use std::path::PathBuf;

use clap::ValueEnum;
use cyclotome::float::{Engine, Options, Precision, Report};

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
    /// These options, given the format of the result's file.
    pub fn options(
        &self,
        result: Option<Precision>,
        operands: &[&Array<Data>],
        engine: Option<Engine>,
    ) -> Options {
        // Decimal text does not say which long double it stands for.
        let is_decimal = |x: &&Array<Data>| x.precision.is_none() && !x.data.is_whole;
        let is_vague = result == Some(Precision::F80) && operands.iter().any(is_decimal);
        let stored = Vec::from_iter(operands.iter().map(|operand| operand.precision));
        let mut options = Options::new().precision(self.precision(result.filter(|_| !is_vague), &stored));
        options = self.tolerance.map_or(options, |tolerance| options.tolerance(tolerance));
        options = self.rtol.map_or(options, |rtol| options.rtol(rtol));
        options = self.atol.map_or(options, |atol| options.atol(atol));
        engine.map_or(options, |engine| options.engine(engine))
    }

    /// The format of the FFT, given those of the files. Operands alone imply only `f32` or `f64`.
    fn precision(&self, result: Option<Precision>, operands: &[Option<Precision>]) -> Precision {
        let is_single =
            operands.iter().all(|stored| stored.is_some_and(|stored| stored.bits() <= f32::MANTISSA_DIGITS));
        self.precision.or(result).unwrap_or(if is_single { Precision::F32 } else { Precision::F64 })
    }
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
        if report.ok { Ok(()) } else { Err(Failure::Mismatch) }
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
