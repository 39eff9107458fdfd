//! `cyclotome mul`: the product of two integers.

use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use cyclotome::{float, int, memory};
use num_traits::Signed;

use crate::failure::{Failure, Result};
use crate::input::{IntegerReader, Operand};
use crate::options::Method;
use crate::output::IntegerWriter;
use crate::{limits, progress};

pub const EXAMPLES: &str = "\
Examples:
  cyclotome mul 123456789 -987654321
  cyclotome mul 2^521-1 2^607-1 --base 16
  cyclotome mul 0xffff 1_000_000 --algorithm fermat
  cyclotome mul a.txt b.txt --verify -o product.txt
  cyclotome mul a.bin b.bin --raw -o product.bin";

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The first factor: an integer or expression, a file, or - for standard input
    a: Operand,
    /// The second factor
    b: Operand,
    /// How to multiply
    #[arg(long, default_value = "auto", value_parser = integer_method())]
    algorithm: Method,
    /// Check the product modulo random primes, as a guard against faulty hardware
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    reader: IntegerReader,
    #[command(flatten)]
    writer: IntegerWriter,
}

/// Every method but the one for polynomials only.
fn integer_method() -> impl TypedValueParser<Value = Method> {
    let methods = Method::value_variants().iter().filter(|&&method| method != Method::Fpt);
    PossibleValuesParser::new(methods.filter_map(Method::to_possible_value))
        .try_map(|name| Method::from_str(&name, false))
}

pub fn run(args: Args) -> Result {
    let (a, b) = (args.reader.integer(&args.a)?, args.reader.integer(&args.b)?);
    let algorithm = args.algorithm.exact();
    let work = match algorithm {
        Some(algorithm) => memory::int_mul(a.bits(), b.bits(), algorithm),
        None => memory::float_mul_int(a.bits(), b.bits()),
    };
    limits::need_memory("the product", work.max(args.writer.memory(a.bits() + b.bits())))?;
    args.writer.accept((a.signum() * b.signum()).is_negative())?;
    progress::stage("multiplying");
    let product = match algorithm {
        Some(algorithm) => int::mul_with(&a, &b, algorithm)?,
        None => float::mul_int(&a, &b)?,
    };
    if args.verify {
        progress::stage("verifying");
        let verdict = int::verify_mul(&a, &b, &product);
        verdict
            .map_err(|error| Failure::from(error).advise("run it again, and test this machine's memory"))?;
        progress::note("the product passed its check modulo random primes");
    }
    drop((a, b));
    args.writer.integer(&product)
}
