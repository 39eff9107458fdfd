//! `cyclotome count`: named sequences.

use cyclotome::BigInt;
use cyclotome::count::Sequence;
use cyclotome::{Error, dynamic};

use crate::failure::{Failure, Result, check_terms};
use crate::options::{self, ModOption};
use crate::output::Writer;
use crate::progress;

pub const EXAMPLES: &str = "\
Examples:
  cyclotome count partitions --terms 101
  cyclotome count bell --terms 1000 --mod 10^9+7
  cyclotome count bernoulli --terms 13
  cyclotome count partitions --at 10^6
  cyclotome count stirling2 --row 10
  cyclotome count binomial --row 10^18 --at 10^9 --mod 10^9+7";

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The sequence or triangle
    #[arg(ignore_case = true, value_parser = options::named::<Sequence>())]
    name: Sequence,
    /// Print a sequence at the indices 0 … N−1 (tau: 1 … N)
    #[arg(long, value_name = "N", value_parser = options::count, conflicts_with = "row")]
    terms: Option<usize>,
    /// Print row N of a triangle, for k = 0 … N
    #[arg(long, value_name = "N", value_parser = options::integer)]
    row: Option<BigInt>,
    /// Print only the term of this index, or with --row the entry k
    #[arg(long, value_name = "N", value_parser = options::integer, conflicts_with = "terms")]
    at: Option<BigInt>,
    #[command(flatten)]
    modulus: ModOption,
    #[command(flatten)]
    writer: Writer,
}

pub fn run(args: Args) -> Result {
    let sequence = args.name;
    let modulus = args.modulus.modulus.as_ref();
    if let Some(at) = args.at.as_ref().filter(|_| sequence.is_row() == args.row.is_some()) {
        progress::stage("counting");
        let entry = sequence.entry(args.row.as_ref().unwrap_or(at), at, modulus);
        return args
            .writer
            .term(std::slice::from_ref(at), &entry.map_err(|error| explain_denominator(error, Some(at)))?);
    }
    let n = size(&args)?;
    check_terms("the result", n as u128 + u128::from(sequence.is_row()))?;
    progress::stage("counting");
    let entries = dynamic::count(sequence, n, modulus).map_err(|error| explain_denominator(error, None))?;
    if sequence.is_row() {
        return args.writer.table(&[entries.len()], entries);
    }
    args.writer.series(entries, (sequence == Sequence::Tau).into(), "x")
}

/// The value of whichever of `--terms` and `--row` the name takes.
fn size(args: &Args) -> Result<usize> {
    let (value, kind, advice) = match args.name.is_row() {
        true => (
            args.row
                .as_ref()
                .map(|row| options::count(&row.to_string()))
                .transpose()
                .map_err(|failure| failure.about("--row"))?,
            "a triangle",
            "choose a row with --row N",
        ),
        false => (args.terms, "a sequence", "choose how many terms with --terms N, or one with --at N"),
    };
    value.ok_or_else(|| Failure::new(format!("{} is {kind}", args.name)).advise(advice))
}

/// Only the Bernoulli numbers divide. Of a list, the first that cannot is named.
fn explain_denominator(error: Error, at: Option<&BigInt>) -> Failure {
    let Error::NotInvertible { value: factor, .. } = &error else { return error.into() };
    let index = at.cloned().unwrap_or_else(|| factor - 1);
    Failure::new(format!("the denominator of B({index}) shares the factor {factor} with the modulus")).advise(
        match at {
            Some(_) => "use a modulus with no such factor, or no --mod".into(),
            None => {
                format!("use at most --terms {index}, a modulus with no prime factor up to N, or no --mod")
            }
        },
    )
}
