//! `cyclotome guess`: a formula for some terms.

use cyclotome::expr::{self, Conjecture};

use crate::failure::{Failure, Result};
use crate::input::{Operand, Reader};
use crate::output::Destination;
use crate::{limits, messages, options, progress};

pub const EXAMPLES: &str = "\
Finds a rational or algebraic generating function, a recurrence with polynomial coefficients, or an Euler
product with periodic exponents. Each line is a formula for `cyclotome series`, the simplest first.
The status is 1 if there is none with at least 3 terms to spare.

Examples:
  cyclotome guess 1,1,2,3,5,8,13,21,34
  cyclotome guess 1,1,2,4,9,21,51,127,323,835,2188,5798,15511,41835
  cyclotome guess 1,1,2,3,5,7,11,15,22,30
  cyclotome guess 1,1/2,1/3,1/4,1/5,1/6,1/7,1/8 --offset 1";

#[derive(Debug, clap::Args)]
#[command(mut_arg("pairs", |arg| arg.hide(true)))]
pub struct Args {
    /// Integers or fractions: a list, a file such as a b-file, or - for standard input
    terms: Operand,
    /// The index of the first term [default: that of a b-file, or 0]
    #[arg(long, value_name = "N", value_parser = index)]
    offset: Option<i64>,
    #[command(flatten)]
    reader: Reader,
    #[command(flatten)]
    destination: Destination,
}

fn index(text: &str) -> Result<i64> {
    i64::try_from(options::integer(text)?).map_err(|_| Failure::new("it is too large"))
}

pub fn run(args: Args) -> Result {
    let (first, terms) = args.reader.sequence(&args.terms)?;
    args.reader.agreement.refuse_residues(|_| true, "a guess needs the terms themselves")?;
    progress::stage("guessing");
    let found = expr::guess(&terms, args.offset.unwrap_or(first), &limits::context())?;
    let count = terms.len();
    let convincing = Vec::from_iter(found.iter().filter(|conjecture| conjecture.is_convincing()));
    if convincing.is_empty() {
        progress::finish();
        messages::print(match found.first() {
            None if count == 1 => "no formula can be guessed from one term".into(),
            None => format!("no formula was found for these {count} terms"),
            Some(Conjecture { formula, spare, .. }) => format!(
                "too few terms: {formula} fits these {count}, but with only {spare} to spare, and {} are needed",
                Conjecture::ENOUGH_TO_SPARE
            ),
        });
        return Err(Failure::Negative);
    }
    args.destination
        .text(&String::from_iter(convincing.iter().map(|found| format!("{}\n", found.formula))))?;
    for (Conjecture { model, spare, .. }, line) in convincing.into_iter().zip(1..) {
        progress::note(format_args!(
            "line {line} is a conjecture: {model} that fits all {count} terms, with {spare} to spare"
        ));
    }
    Ok(())
}
