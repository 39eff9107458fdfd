//! `cyclotome expand`: polynomials in several variables.

use cyclotome::expr::Formula;
use num_traits::ToPrimitive;

use crate::failure::{Failure, Result};
use crate::options::{self, Counts, ModOption};
use crate::output::Writer;
use crate::{input, limits, progress};

pub const EXAMPLES: &str = "\
Variables are ordered alphabetically. The result is a polynomial, unless --format or the extension
of -o asks for the grid of its coefficients.

Examples:
  cyclotome expand '(1+x+y)^3'
  cyclotome expand '(1+x+y+z)^60' --at 15,15,15
  cyclotome expand '(x+1/x+y+1/y)^10' --at 0,0
  cyclotome expand 'prod(k=1..6, 1+q*x^k)' --mod 10^9+7";

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The expression, or - for standard input
    expr: String,
    #[command(flatten)]
    modulus: ModOption,
    /// Print only the coefficient with these exponents, one a variable
    #[arg(long, value_name = "I,J,…", value_parser = exponents, allow_hyphen_values = true)]
    at: Option<Counts<i128>>,
    /// Print one flat sum, even where it is too long for PARI/GP and sympy to parse without brackets
    #[arg(long, conflicts_with = "at")]
    flat: bool,
    #[command(flatten)]
    writer: Writer,
}

fn exponents(text: &str) -> Result<Counts<i128>> {
    options::separated(text, |text| {
        options::integer(text)?
            .to_i128()
            .ok_or_else(|| Failure::new("an exponent must be under 2^127 in magnitude"))
    })
}

pub fn run(args: Args) -> Result {
    let formula = Formula::parse(&input::expression(&args.expr)?)?;
    let variables = formula.variables();
    let modulus = args.modulus.modulus.as_ref();
    let context = limits::context();
    progress::stage("expanding");
    let Some(Counts(mut exponents)) = args.at else {
        return args.writer.polynomial(formula.laurent_polynomial(modulus, &context)?, args.flat);
    };
    let indices = Vec::from_iter(exponents.iter().map(|&exponent| exponent.into()));
    // A constant may be asked about as a polynomial in one variable.
    let is_absent = variables.is_empty() && exponents.len() == 1 && exponents.remove(0) != 0;
    let coefficient = formula.laurent_coefficient(&exponents, modulus, &context)?;
    args.writer.term(&indices, &if is_absent { Default::default() } else { coefficient })
}
