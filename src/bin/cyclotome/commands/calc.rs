//! `cyclotome calc`: the exact value of an expression.

use cyclotome::{BigInt, Ratio, int};

use crate::definitions::Definitions;
use crate::failure::{Failure, Result, need_memory};
use crate::input::{self, IntegerReader};
use crate::options::ModOption;
use crate::output::IntegerWriter;
use crate::{limits, progress};

pub const EXAMPLES: &str = "\
Operators:
  + - * / ^ ! !!  exact, so 7/2 is a fraction; ^ (or **) binds to the right, and -2^2 is -4
  // % << >>      as in Python: they round down
Functions:
  isqrt(n)  iroot(n, k)  sqrt(n)  abs(n)  floor(a/b)  gcd(a, b, ...)  lcm(a, b, ...)  valuation(n, p)
  powmod(base, exponent, modulus)  invmod(a, m)  sqrtmod(a, p)  jacobi(a, n)  mu(n)  totient(n)  sigma(n)
  isprime(n)      1 or 0; past 2^64, a 1 may rest on the test of Baillie-PSW
  nextprime(n)    the least prime >= n
  primorial(n)    the product of the primes <= n
  prime(n)  binomial(n, k)  factorial(n)  fib(n)  catalan(n)  partitions(n)  bell(n)  stirling2(n, k)
  sum(k=1..n, term)  prod(k=1..n, factor)

Examples:
  cyclotome calc '2^127-1'
  cyclotome calc '100000!' --digits
  cyclotome calc 'sum(k=1..10, 1/k)'
  cyclotome calc 'isqrt(2*10^200)'
  cyclotome calc 'binomial(10^18, 10^12)' --mod '(10^5+3)^2'
  cyclotome calc 'n*(n+1)//2' --let n=10^30
  cyclotome calc 'powmod(3, 2^31, 2^32+1)'
  cyclotome calc 'nextprime(10^30) - 10^30'
  cyclotome calc 'a(100), a(n) = n*a(n-1) + (-1)^n, a(0) = 1'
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
    /// Give a name to a number, or to a list whose terms are a(k): a file, - for standard input, or an expression
    #[arg(long = "let", value_name = "NAME=A")]
    definitions: Vec<String>,
    #[command(flatten)]
    reader: IntegerReader,
    #[command(flatten)]
    writer: IntegerWriter,
}

pub fn run(args: Args) -> Result {
    let definitions = Definitions::new(&args.definitions, &[])?;
    let formula = input::expression(&args.expr)?.parse()?;
    let lists = definitions.lists(&formula);
    let read = |operand: &str, defined: &[&str]| match lists.contains(&operand) {
        true => args.reader.list(&operand.into(), defined),
        false => args.reader.formula(operand, defined),
    };
    let formula = definitions.apply(formula, read)?;
    let modulus = args.modulus.modulus.as_ref();
    let base = args.writer.base;
    let context = limits::context();
    args.reader.agreement.require_modulus(modulus)?;
    if !args.digits {
        args.writer.accept(false)?;
    }
    progress::stage("calculating");
    let value = match args.digits || args.writer.raw.0 {
        true => formula.number(modulus, &context)?,
        false => formula.number_to_print(base, modulus, &context)?,
    };
    if !value.is_integer() {
        return write_fraction(&value, &args);
    }
    if args.digits {
        return args.writer.destination.text(&format!("{}\n", int::digit_count(value.numer(), base)?));
    }
    args.writer.integer(value.numer())
}

fn write_fraction(value: &Ratio<BigInt>, Args { digits, writer, .. }: &Args) -> Result {
    let options = [(*digits, "--digits"), (writer.raw.0, "--raw"), (writer.base != 10, "--base")];
    if let Some((_, option)) = options.into_iter().find(|&(is_given, _)| is_given) {
        let cause = format!("the result is a fraction, but {option} takes an integer");
        return Err(Failure::new(cause).advise("// and floor round down"));
    }
    need_memory("printing the result", writer.memory(value.numer().bits() + value.denom().bits()))?;
    progress::stage("converting to digits");
    let numerator = int::to_string(value.numer(), 10)?;
    let denominator = int::to_string(value.denom(), 10)?;
    writer.destination.text(&format!("{numerator}/{denominator}\n"))
}
