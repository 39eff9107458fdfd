//! `cyclotome calc`: integer expressions.

use cyclotome::int;

use crate::definitions::Definitions;
use crate::failure::Result;
use crate::input::{self, IntegerReader};
use crate::output::IntegerWriter;
use crate::rings::ModOption;
use crate::{limits, progress};

pub const EXAMPLES: &str = "\
Operators:
  + - * ^ ! !!    ^ (or **) binds to the right, and -2^2 is -4
  // % << >>      as in Python; / rounds down too, with a note if it drops something
Functions:
  isqrt(n)  sqrt(n)  abs(n)  floor(a/b)  gcd(a, b, ...)  binomial(n, k)  factorial(n)  fib(n)
  powmod(base, exponent, modulus)  sum(k=1..n, term)  prod(k=1..n, factor)

Examples:
  cyclotome calc '2^127-1'
  cyclotome calc '100000!' --digits
  cyclotome calc 'isqrt(2*10^200)'
  cyclotome calc 'binomial(10^18, 10^12)' --mod '(10^5+3)^2'
  cyclotome calc 'n*(n+1)//2' --let n=10^30
  cyclotome calc 'powmod(3, 2^31, 2^32+1)'
  cyclotome calc 'gcd(fib(1000), fib(750))' --base 16";

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The expression, or - for standard input
    expr: String,
    /// Print only the number of digits that the result has in the base
    #[arg(long)]
    digits: bool,
    #[command(flatten)]
    modulus: ModOption,
    /// Give a name to an integer: a file, - for standard input, or an expression
    #[arg(long = "let", value_name = "NAME=A")]
    definitions: Vec<String>,
    #[command(flatten)]
    reader: IntegerReader,
    #[command(flatten)]
    writer: IntegerWriter,
}

pub fn run(args: Args) -> Result {
    let read = |operand: &str, defined: &[&str]| args.reader.formula(operand, defined);
    let formula =
        Definitions::new(&args.definitions, &[])?.apply(input::expression(&args.expr)?.parse()?, read)?;
    let (modulus, base, context) = (args.modulus.modulus.as_ref(), args.writer.base, limits::context());
    args.reader.agreement.require_modulus(modulus)?;
    if !args.digits {
        args.writer.accept(false)?;
    }
    progress::stage("calculating");
    let integer = match args.digits || args.writer.raw.0 {
        true => formula.integer(modulus, &context)?,
        false => formula.integer_to_print(base, modulus, &context)?,
    };
    integer.notes.iter().for_each(progress::note);
    if args.digits {
        return args.writer.destination.text(&format!("{}\n", int::digit_count(&integer.value, base)?));
    }
    args.writer.integer(&integer.value)
}
