//! `cyclotome check-dft`: a floating-point DFT against the reference.

use cyclotome::float::{self, Engine, SpectrumLayout};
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
  cyclotome check-dft '[1,2,4]' '[9,-3,1]' --kind dct1
  cyclotome check-dft '[8000,4000,-2000,1000]' '[2750,2499-750j,250,2500+751j]' --precision q15
  cyclotome check-dft '[1,2,3,4]' '[10,-2,2,-2]' --layout fftpack
  cyclotome check-dft in.bin out.bin --dtype float32 --dtype complex64 --real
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

pub fn run(mut args: Args) -> Result {
    args.reader.suspect_pairs();
    let read = |operand| args.reader.samples(operand, args.judging.precision);
    let mut a = read(&args.a)?;
    let mut result = args.result.as_ref().map(read).transpose()?;
    // Without a result, no shape would show that a real signal was meant to be pairs after all.
    let signal = (args.kind.real && result.is_some()).then_some(args.kind.inverse.into());
    args.reader.pair([&mut a].into_iter().chain(&mut result), signal)?;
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
    let Kind { kind, inverse, real, .. } = args.kind;
    let name = if kind == float::Kind::Dft { "fftn".into() } else { kind.to_string() };
    let function = format!("{}{}{name}", if inverse { "i" } else { "" }, if real { "r" } else { "" });
    let mut settings = vec![("transform", function), ("norm", args.kind.norm.to_string())];
    settings.extend(
        (args.kind.layout != SpectrumLayout::Natural).then(|| ("layout", args.kind.layout.to_string())),
    );
    let names = Names { operands: vec![("a", a.name)], result: result.map(|result| result.name), settings };
    args.reporting.write(&report, &names)
}

/// A result of the wrong shape is most often one of another transform.
fn advice(kind: &Kind, input: &[usize], result: &[usize]) -> &'static str {
    let fits = |real| kind.transform().real(real).result_shape(input).is_ok_and(|shape| shape == result);
    let is_twice =
        |many: &[usize], few: &[usize]| many.iter().product::<usize>() == 2 * few.iter().product::<usize>();
    if result.len() != input.len() {
        "give the result as many axes as the input has; --pairs reads \"re im\" columns, and --shape a flat list"
    } else if fits(true) {
        "that is the shape of --real"
    } else if fits(false) {
        "that is its shape without --real"
    } else if is_twice(result, input) || is_twice(input, result) {
        "--pairs reads real and imaginary parts, and --pairs=2 those of the result alone; else see --length"
    } else {
        "say with --length how long the transform is, and with --axes along which axes"
    }
}
