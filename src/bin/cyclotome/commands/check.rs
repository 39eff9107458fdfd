//! `cyclotome check`: a floating-point convolution against the exact one.

use cyclotome::Error;
use cyclotome::dynamic::{self, Criteria};
use cyclotome::float::Engine;
use cyclotome::poly::{Convolution, Mode};

use super::modes::{Pairing, named};
use super::verdict::{Judging, Names, Reporting, given};
use crate::failure::{Failure, Result};
use crate::input::{Array, Data, Operand, Reader};
use crate::{options, progress};

pub const EXAMPLES: &str = "\
Integer inputs pass when every entry rounds to the exact value, and float inputs when the errors are
no larger than a correct FFT's. A tolerance that is given replaces either rule. The exit status is 0
for a pass, and 1 for a mismatch or where the data cannot tell.

Examples:
  cyclotome check '[1,2,3]' '[4,5]' '[4.0,13.000001,21.999999,15.0]'
  cyclotome check '[0.1,0.2,0.3]' '[0.5,0.25]' --precision f32 --format json
  cyclotome check '[1+2j,0.5]' '[1j]' '[-2+1j,0.5001j]' --rtol 1e-3
  cyclotome check a.npy b.npy result.npy --mode same --plot errors.svg";

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The first operand: a literal, a file, or - for standard input
    a: Operand,
    /// The second operand
    b: Operand,
    /// The convolution to judge, from your own FFT; without it, ours runs
    result: Option<Operand>,
    /// Which entries of the convolution RESULT holds
    #[arg(long, value_parser = options::named::<Mode>(), default_value = "full")]
    mode: Mode,
    #[command(flatten)]
    pairing: Pairing,
    #[command(flatten)]
    judging: Judging,
    /// Judge by the default tolerance even if the inputs are all integers
    #[arg(long)]
    float: bool,
    /// Which of our FFTs runs [default: radix2, where the lengths allow]
    #[arg(long, value_parser = options::named::<Engine>(), conflicts_with = "result")]
    engine: Option<Engine>,
    #[command(flatten)]
    reporting: Reporting,
    #[command(flatten)]
    reader: Reader,
}

pub fn run(args: Args) -> Result {
    let reader = &args.reader;
    let stated = args.judging.precision;
    let mut a = reader.samples(&args.a, stated)?;
    let mut b = reader.samples(&args.b, stated)?;
    let read_result = |operand| match a.data.is_whole && b.data.is_whole {
        true => reader.samples_and_spelling(operand, stated),
        false => reader.samples(operand, stated),
    };
    let mut result = args.result.as_ref().map(read_result).transpose()?;
    reader.pair([&mut a, &mut b].into_iter().chain(&mut result), None)?;
    let names = Names {
        operands: vec![("a", a.name.clone()), ("b", b.name.clone())],
        result: result.as_ref().map(|result| result.name.clone()),
        settings: vec![("mode", args.mode.to_string())],
    };
    let convolution = args.pairing.describe(Convolution::new().mode(args.mode));
    let criteria = Criteria { floating: args.float, ..args.judging.criteria(args.engine) };
    let precision = result.as_ref().and_then(|result| result.precision);
    let judge = |result: Option<&Data>| {
        let result = result.map(|result| given(result, precision, &[&a, &b]));
        dynamic::check(a.stored(), b.stored(), result, &convolution, &criteria)
    };
    let (nearest, spelt) = result.as_ref().map(|Array { data, .. }| (data, data.spelt.as_deref())).unzip();

    progress::stage("checking");
    let mut report = judge(nearest).map_err(|error| args.advised(error, &a, &b, names.result.as_deref()))?;
    if let Some(spelt) = spelt.flatten().filter(|_| !report.ok)
        && let Some(passed) = Some(judge(Some(spelt))?).filter(|report| report.ok)
    {
        progress::note("the result is right as its digits are written, though not as the nearest f64s");
        report = passed;
    }
    args.reporting.write(&report, &names)
}

impl Args {
    /// A result of the wrong shape is most often one of another mode.
    fn advised(&self, error: Error, a: &Array<Data>, b: &Array<Data>, result: Option<&str>) -> Failure {
        let (Error::ShapeMismatch { actual, .. }, Some(name)) = (&error, result) else {
            return named(error, &[a, b]);
        };
        let fits = |mode| {
            self.pairing.describe(Convolution::new().mode(mode)).shape(&a.shape, &b.shape).as_ref()
                == Ok(actual)
        };
        let advice = if actual.len() != a.shape.len() {
            "give the result as many axes as the operands have"
        } else if fits(Mode::Full) {
            "that is the shape of --mode full"
        } else if fits(Mode::Same) || fits(Mode::Cyclic) {
            "that is the shape of --mode same and of --mode cyclic"
        } else if fits(Mode::Valid) {
            "that is the shape of --mode valid"
        } else {
            "say with --mode which entries it holds, and with --axes along which axes"
        };
        Failure::new(&error).about(name).advise(advice)
    }
}
