//! `cyclotome series`: coefficients of a generating function.

use cyclotome::BigInt;
use cyclotome::expr::Scaling;
use num_traits::Signed;

use crate::definitions::Definitions;
use crate::failure::{Result, refuse};
use crate::input::{self, Reader};
use crate::output::Writer;
use crate::rings::ModOption;
use crate::{limits, options, progress};

pub const EXAMPLES: &str = "\
An expression has + - * / ^ ! and brackets, in one variable. It may use
  exp log sqrt sin cos tan asin atan sinh cosh tanh asinh atanh derivative integral
  compose(f, g)  revert(f)  prod(k=1..inf, …)  sum(k=0..10, …)  sum(k=-inf..inf, …)  O(x^n)
and on numbers also  //  %  <<  >>  !!  floor  abs  isqrt  binomial  factorial  gcd  fib  powmod.

Examples:
  cyclotome series '1/(1-x-x^2)' --at 10^18 --mod 10^9+7
  cyclotome series '(1-sqrt(1-4x))/(2x)' --terms 10
  cyclotome series 'exp(exp(x)-1)' --egf --terms 10
  cyclotome series 'x/(exp(x)-1)' --egf --at 12
  cyclotome series 'revert(x*exp(-x))' --terms 6
  cyclotome series 'compose(f, g)' --let 'f=[1,1/2,1/3]' --let 'g=x+x^2' --terms 5
  cyclotome series 'prod(k=1..inf, 1/(1-x^k))' --at 1000";

#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("wanted").required(true))]
pub struct Args {
    /// The expression, or - for standard input
    expr: String,
    /// Print the first N coefficients
    #[arg(long, value_name = "N", value_parser = options::count, group = "wanted")]
    terms: Option<usize>,
    /// Print the coefficient of x^K; for a rational function K may be of any size
    #[arg(long, value_name = "K", value_parser = index, group = "wanted")]
    at: Option<BigInt>,
    #[command(flatten)]
    modulus: ModOption,
    /// Print n! times the coefficient of x^n
    #[arg(long)]
    egf: bool,
    /// Give a name to a formula or a list of coefficients, whose missing terms are 0
    #[arg(long = "let", value_name = "NAME=A")]
    definitions: Vec<String>,
    #[command(flatten)]
    reader: Reader,
    #[command(flatten)]
    writer: Writer,
}

fn index(text: &str) -> Result<BigInt> {
    match options::integer(text)? {
        index if index.is_negative() => refuse!("a power series has no term of negative index"),
        index => Ok(index),
    }
}

pub fn run(args: Args) -> Result {
    if let Some(terms) = args.terms {
        limits::check_terms("the result", terms as u128)?;
    }
    let definitions = Definitions::new(&args.definitions, &["x"])?;
    let read = |operand: &str, defined: &[&str]| args.reader.formula(&operand.into(), defined);
    let formula = definitions.apply(input::expression(&args.expr)?, read)?;
    let scaling = if args.egf { Scaling::Exponential } else { Scaling::Ordinary };
    let (modulus, context) = (args.modulus.modulus.as_ref(), limits::context());
    progress::stage("expanding the series");
    match &args.at {
        Some(index) => args.writer.one(&formula.series_coefficient(index, scaling, modulus, &context)?),
        None => args.writer.series(formula.series(
            args.terms.expect("--terms or --at"),
            scaling,
            modulus,
            &context,
        )?),
    }
}
