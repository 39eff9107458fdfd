//! `cyclotome check-dft`: a floating-point DFT against the reference.

use cyclotome::float::Engine;
use cyclotome::{Error, dynamic};

use super::dft::Kind;
use super::modes::named;
use super::verdict::{Judging, Names, Reporting, given};
use crate::failure::{Failure, Result};
use crate::input::{Operand, Reader};
use crate::{options, progress};

pub const EXAMPLES: &str = "\
A result passes when its errors are no larger than a correct FFT's. The exit status is 0 for a pass,
and 1 for a mismatch.

Examples:
  cyclotome check-dft '[1,2,3,4]' '[10,-2-2j,-2,-2+2j]'
  cyclotome check-dft '[[0.1,0.2],[0.3,0.5]]' --engine fpt --precision f32 --format json
  cyclotome check-dft frames.npy spectra.npy --real --axes -1 --plot errors.svg";

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The input of the transform: a literal, a file, or - for standard input
    a: Operand,
    /// The transform to judge, from your own FFT; without it, ours runs
    result: Option<Operand>,
    #[command(flatten)]
    kind: Kind,
    #[command(flatten)]
    judging: Judging,
    /// Which of our FFTs runs [default: radix2, where the lengths allow]
    #[arg(long, value_parser = options::named::<Engine>(), conflicts_with = "result")]
    engine: Option<Engine>,
    #[command(flatten)]
    reporting: Reporting,
    #[command(flatten)]
    reader: Reader,
}

pub fn run(args: Args) -> Result {
    let read = |operand| args.reader.samples(operand, args.judging.precision);
    let a = read(&args.a)?;
    let result = args.result.as_ref().map(read).transpose()?;
    let stored = result.as_ref().map(|result| given(&result.data, result.precision, &[&a]));

    progress::stage("checking");
    let report =
        dynamic::check_dft(a.stored(), stored, &args.kind.transform(), &args.judging.criteria(args.engine));
    let report = report.map_err(|error| match (&error, &result) {
        (Error::ShapeMismatch { actual, .. }, Some(result)) => {
            Failure::new(&error).about(&result.name).advise(advice(&args.kind, &a.shape, actual))
        }
        _ => named(error, &[&a]),
    })?;
    let Kind { inverse, real, .. } = args.kind;
    let function = format!("{}{}fftn", if inverse { "i" } else { "" }, if real { "r" } else { "" });
    let settings = vec![("transform", function), ("norm", args.kind.norm.to_string())];
    let names = Names { operands: vec![("a", a.name)], result: result.map(|result| result.name), settings };
    args.reporting.write(&report, &names)
}

/// A result of the wrong shape is most often one of another transform.
fn advice(kind: &Kind, input: &[usize], result: &[usize]) -> &'static str {
    let fits = |real| kind.transform().real(real).result_shape(input).is_ok_and(|shape| shape == result);
    if result.len() != input.len() {
        "give the result as many axes as the input has, with complex numbers as in 1.5-2j"
    } else if fits(true) {
        "that is the shape of --real"
    } else if fits(false) {
        "that is its shape without --real"
    } else {
        "say with --length how long the transform is, and with --axes along which axes"
    }
}
