//! `cyclotome series`: coefficients of a generating function.

use cyclotome::BigInt;
use cyclotome::expr::{GeneratingFunction, Scaling, Triangle};
use num_traits::Signed;

use crate::definitions::Definitions;
use crate::failure::{Failure, Result, check_terms, refuse};
use crate::input::{self, Reader};
use crate::options::{self, ModOption};
use crate::output::{Indexing, Writer};
use crate::{limits, progress};

pub const EXAMPLES: &str = "\
EXPR is a formula, or equations whose first unknown is wanted. A line from the OEIS may be
pasted whole. Beside + - * / ^ ! and sum(k=0..inf, …), prod(…), Sum_{k>=1} and O(x^n), it may use
  exp log sqrt, the circular and hyperbolic functions, LambertW hypergeom BesselI BesselJ AGM
  derivative integral compose(f, g) revert(f) cfrac(k=1..inf, a, b)  eta theta_2 theta_3 theta_4 phi psi chi (a; q)_n
and on numbers  // % floor abs binomial gcd fib sigma mu totient prime  and more.
Terms have euler_transform binomial_transform moebius_transform stirling_transform, each also with
inverse_ before it, and dirichlet_product hadamard_product laplace borel.
A function of n defines a sequence, by a closed form or a recurrence. G(k) may be defined by G(k+1).

Examples:
  cyclotome series '1/(1-x-x^2)' --at 10^18 --mod 10^9+7
  cyclotome series '(1-sqrt(1-4x))/(2x)' --terms 10
  cyclotome series 'exp(exp(x)-1)' --egf --terms 10
  cyclotome series 'x/(exp(x)-1)' --egf --at 12
  cyclotome series 'A(x) = 1 + x*A(x)^3' --terms 10
  cyclotome series 'A(x) = 1 + x*A(x)^3' --recurrence
  cyclotome series 'a(n) = n*a(n-1) + (-1)^n, a(0) = 1' --terms 10
  cyclotome series 'a(n) = sigma(n)' --offset 1 --terms 10
  cyclotome series 'binomial_transform(1/(1-x-x^2))' --terms 10
  cyclotome series '1/G(0), G(k) = 1 - x*(k+1)/G(k+1)' --terms 10
  cyclotome series 'Expansion of eta(q)^24 in powers of q.' --terms 10
  cyclotome series 'exp(y*(exp(x)-1))' --egf --terms 6
  cyclotome series '1/(1-2*x*t+t^2)' --row 5 --format poly
  cyclotome series '1/(1-x-y-x*y)' --terms x=3,y=4
  cyclotome series 'revert(x*exp(-x))' --terms 6
  cyclotome series 'compose(f, g)' --let 'f=[1,1/2,1/3]' --let 'g=x+x^2' --terms 5
  cyclotome series 'prod(k=1..inf, 1/(1-x^k))' --at 1000";

#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("wanted").required(true))]
#[command(mut_arg("pairs", |arg| arg.hide(true)))]
pub struct Args {
    /// The expression, or - for standard input
    expr: String,
    /// Print the first N coefficients, or rows of a triangle; t=N names the variable of the rows, and x=N,y=M prints a grid
    #[arg(long, value_name = "N", value_parser = |text: &str| Wanted::parse(text, options::count), group = "wanted")]
    terms: Option<Wanted<usize>>,
    /// Print the coefficient of x^K, which in a triangle is a row, or with x=K,y=L that of x^K*y^L; a rational function or a recurrence lets K be large
    #[arg(long, visible_alias = "row", allow_negative_numbers = true, value_name = "K", value_parser = |text: &str| Wanted::parse(text, options::integer), group = "wanted")]
    at: Option<Wanted<BigInt>>,
    /// Print a proved recurrence with polynomial coefficients, and its initial values
    #[arg(long, group = "wanted", conflicts_with_all = ["modulus", "format"])]
    recurrence: bool,
    /// The first index of a sequence a(n), or of the b-file of a triangle
    #[arg(long, value_name = "N", allow_negative_numbers = true, conflicts_with = "at")]
    offset: Option<i64>,
    #[command(flatten)]
    modulus: ModOption,
    /// Print n! times the coefficient of x^n
    #[arg(long)]
    egf: bool,
    /// Give a name to a formula, to the coefficients of a polynomial, or to the start of a series: a b-file, or terms up to O(x^n)
    #[arg(long = "let", value_name = "NAME=A")]
    definitions: Vec<String>,
    #[command(flatten)]
    reader: Reader,
    #[command(flatten)]
    writer: Writer,
}

/// One number, or one for each of some variables.
#[derive(Clone, Debug)]
enum Wanted<T> {
    Plain(T),
    Named(Vec<(String, T)>),
}

impl<T> Wanted<T> {
    /// The number and the name of its variable, unless there are several.
    fn alone(&self) -> Option<(Option<&str>, &T)> {
        match self {
            Self::Plain(value) => Some((None, value)),
            Self::Named(pairs) => (pairs.len() == 1).then(|| (Some(&*pairs[0].0), &pairs[0].1)),
        }
    }

    fn parse(text: &str, read: fn(&str) -> Result<T>) -> Result<Self> {
        fn named(text: &str) -> Option<(&str, &str)> {
            let is_name = |name: &str| {
                name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || c == '_')
            };
            text.split_once('=').map(|(name, value)| (name.trim(), value)).filter(|(name, _)| is_name(name))
        }
        if named(text).is_none() {
            return read(text).map(Self::Plain);
        }
        let pair = |text: &str| match named(text) {
            Some((name, value)) => Ok((name.to_owned(), read(value)?)),
            None => refuse!("each number needs its variable, as in x=3,y=4"),
        };
        options::separated(text, pair).map(|pairs| Self::Named(pairs.0))
    }
}

/// How many terms reach as far as this index.
fn len(index: &BigInt) -> Result<usize> {
    if index.is_negative() {
        refuse!("a power series has no term of negative index");
    }
    Ok(usize::try_from(index + 1).unwrap_or(usize::MAX))
}

pub fn run(args: Args) -> Result {
    if let Some(Wanted::Plain(terms)) = args.terms {
        check_terms("the result", terms as u128)?;
    }
    let definitions = Definitions::new(&args.definitions, &["x"])?;
    let read = |operand: &str, defined: &[&str]| args.reader.formula(&operand.into(), defined);
    let given = GeneratingFunction::parse(&input::expression(&args.expr)?)?;
    let scaling = if args.egf { Scaling::Exponential } else { given.scaling };
    if let Some(reading) = given.reading {
        let kind = if scaling == Scaling::Exponential { "e.g.f." } else { "g.f." };
        progress::note(format_args!("read as the {kind} {reading}"));
    }
    let mut formula = definitions.apply(given.formula, read)?;
    let is_bivariate = formula.is_bivariate();
    let rows = args.terms.as_ref().and_then(Wanted::alone).filter(|_| is_bivariate);
    let row = args.at.as_ref().and_then(Wanted::alone).filter(|_| is_bivariate);
    match args.offset {
        Some(_) if rows.is_some() && args.writer.is_bfile() => {}
        Some(_) if rows.is_some() => refuse!("a triangle takes --offset only with --format bfile"),
        Some(offset) => formula = formula.starting_at(offset)?,
        None => {}
    }
    let modulus = args.modulus.modulus.as_ref();
    let context = limits::context();
    args.reader.agreement.require_modulus(modulus)?;
    progress::stage("expanding the series");
    let writer = &args.writer;
    let grid = |axes: Vec<(&str, usize)>| {
        check_terms("the result", axes.iter().fold(1u128, |all, &(_, len)| all.saturating_mul(len as u128)))?;
        Ok::<_, Failure>(formula.series_grid(&axes, scaling, modulus, &context)?)
    };
    let triangle = |variable, rows| {
        let triangle = formula.triangle_rows(variable, rows, scaling, modulus, &context)?;
        let [x, y] = &triangle.variables;
        progress::note(format_args!("each row is the coefficient of a power of {x}, from {y}^0 on"));
        Ok::<_, Failure>(triangle)
    };
    if let Some((variable, &n)) = rows {
        return writer.triangle(triangle(variable, 0..n)?.rows, args.offset.unwrap_or(0));
    }
    if let Some((variable, index)) = row {
        let len = len(index)?;
        let Triangle { variables, mut rows, .. } = triangle(variable, len - 1..len)?;
        let row = rows.remove(0);
        return writer.numbers(
            &[row.len()],
            row,
            Indexing { variable: &variables[1], ..Indexing::default() },
        );
    }
    match (&args.at, &args.terms) {
        (Some(Wanted::Plain(index)), _) => writer.term(
            std::slice::from_ref(index),
            &formula.series_coefficient(index, scaling, modulus, &context)?,
        ),
        (Some(Wanted::Named(indices)), _) => {
            let axes = indices.iter().map(|(name, index)| Ok((&**name, len(index)?)));
            let cells = grid(axes.collect::<Result<_>>()?)?;
            writer.term(
                &Vec::from_iter(indices.iter().map(|(_, index)| index.clone())),
                &cells.into_fractions().pop().unwrap_or_default(),
            )
        }
        (None, Some(Wanted::Named(axes))) => {
            let cells = grid(axes.iter().map(|(name, len)| (&**name, *len)).collect())?;
            writer.table(&Vec::from_iter(axes.iter().map(|&(_, len)| len)), cells)
        }
        (None, &Some(Wanted::Plain(n)))
            if writer.takes_parts()
                && let Some(stream) = formula.series_stream(n, scaling, modulus, &context)? =>
        {
            writer.series_in_parts(stream.terms, n, stream.first, &stream.variable)
        }
        (None, &Some(Wanted::Plain(n))) if writer.shows_exponents() => {
            let series = formula.laurent_series(n, scaling, modulus, &context)?;
            writer.series(series.terms, series.first, &series.variable)
        }
        (None, &Some(Wanted::Plain(n))) => {
            writer.series(formula.series(n, scaling, modulus, &context)?, 0, "x")
        }
        (None, None) => writer.line(formula.recurrence(scaling, &context)?),
    }
}
