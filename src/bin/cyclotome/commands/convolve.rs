//! `cyclotome convolve`: products of polynomials and grids.

mod series;

use cyclotome::dynamic;
use cyclotome::float::{self, Rounded};
use cyclotome::poly::{Convolution, Mode, Product};
use cyclotome::{Algorithm, Context};

use super::modes::{Pairing, named};
use crate::failure::{Failure, Result, check_terms};
use crate::input::{Array, Operand, Reader};
use crate::options::{self, Counts, ModOption};
use crate::output::{Indexing, Writer};
use crate::progress;

pub const EXAMPLES: &str = "\
Examples:
  cyclotome convolve '[1,2,3]' '[4,5]'
  cyclotome convolve '[1,2,3]' '[4,5]' --negacyclic 3 --mod 10^9+7
  cyclotome convolve '[[1,2],[3,4]]' '[[0,1],[1,0]]' --cyclic 2,2 --algorithm fpt
  cyclotome convolve '[0.1,0.2]' '[3,1e-20]' --float
  cyclotome convolve '[[1,2,4],[1,3,9j]]' '[[1,-1]]' --float --mode valid --axes 1
  cyclotome convolve '[1,2,3,4]' '[0,1]' --float --pairs
  cyclotome convolve signal.npy pattern.npy --correlate --verify -o matches.npy";

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The first operand: a literal, a file, or - for standard input
    a: Operand,
    /// The second operand
    b: Operand,
    #[command(flatten)]
    modulus: ModOption,
    /// Which entries to keep, as in scipy [default: full]
    #[arg(long, value_parser = options::named::<Mode>(), conflicts_with_all = ["cyclic", "negacyclic"])]
    mode: Option<Mode>,
    /// Work mod x^N - 1, folding longer inputs; for a grid, one size an axis, as in 64,64
    #[arg(long, value_name = "N", value_parser = options::counts, conflicts_with = "negacyclic")]
    cyclic: Option<Counts>,
    /// Work mod x^N + 1, folding longer inputs; for a grid, one size an axis
    #[arg(long, value_name = "N", value_parser = options::counts)]
    negacyclic: Option<Counts>,
    /// Keep the first N coefficients, with zeros past the end of a polynomial; for a grid, one count an axis
    #[arg(long, value_name = "N", value_parser = options::counts)]
    terms: Option<Counts>,
    #[command(flatten)]
    pairing: Pairing,
    /// Read real or complex floats, convolve them exactly, and round each entry once to f64
    #[arg(long, conflicts_with_all = ["modulus", "verify"])]
    float: bool,
    /// How to multiply; every algorithm gives the same result
    #[arg(long, default_value = "auto", value_parser = options::named::<Algorithm>())]
    algorithm: Algorithm,
    /// Check the full product with random primes, as a guard against faulty hardware
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    reader: Reader,
    #[command(flatten)]
    writer: Writer,
}

pub fn run(mut args: Args) -> Result {
    args.reader.expect_poles();
    if args.float {
        return convolve_floats(&args);
    }
    let integers = |operand| args.reader.integers_or(operand, "for floating-point data, pass --float");
    let a = integers(&args.a)?;
    let b = integers(&args.b)?;
    let (convolution, indexing) = describe(&args, &a, &b)?;
    let modulus = args.reader.agreement.modulus(args.modulus.modulus.as_ref())?;
    progress::stage("multiplying");
    let f = dynamic::Operand::new(a.data, &a.shape)?;
    let g = dynamic::Operand::new(b.data, &b.shape)?;
    let (shape, h) = dynamic::convolve(f, g, &convolution, modulus, args.algorithm, args.verify)?;
    args.writer.numbers(&shape, h, indexing)
}

fn convolve_floats(args: &Args) -> Result {
    if args.algorithm != Algorithm::Auto {
        return Err(Failure::new("--float chooses its own algorithm").advise("leave out --algorithm"));
    }
    let mut a = args.reader.samples(&args.a, None)?;
    let mut b = args.reader.samples(&args.b, None)?;
    args.reader.pair([&mut a, &mut b], None)?;
    let (convolution, indexing) = describe(args, &a, &b)?;
    progress::stage("multiplying");
    let product = float::convolve_samples(a.data.samples(), b.data.samples(), &convolution, &Context::new());
    match product.map_err(|error| named(error, &[&a, &b]))? {
        Rounded::Real(h) => args.writer.write(h.shape(), h.data(), indexing),
        Rounded::Complex(h) => args.writer.write(h.shape(), h.data(), indexing),
    }
}

/// The convolution that the options ask for, and the exponents of its entries.
fn describe<'a, T>(args: &'a Args, a: &Array<T>, b: &Array<T>) -> Result<(Convolution, Indexing<'a>)> {
    if b.shape.len() != a.shape.len() {
        let cause = format!("{} has shape {:?}, but {} has shape {:?}", a.name, a.shape, b.name, b.shape);
        return Err(Failure::new(cause).advise("give two lists, or two grids with equally many axes"));
    }
    let axes = args.pairing.axes.as_ref().map_or(a.shape.len(), Vec::len);
    let mut convolution = args.pairing.describe(Convolution::new().mode(args.mode.unwrap_or(Mode::Full)));
    let (indexing, known) = series::product(args, a, b)?;
    if let Some(known) = known {
        convolution = convolution.terms(&[known]);
    }
    let flags = [
        ("--cyclic", &args.cyclic, Some(Product::Cyclic as fn(usize) -> Product)),
        ("--negacyclic", &args.negacyclic, Some(Product::Negacyclic)),
        ("--terms", &args.terms, None),
    ];
    for (flag, counts, wrapped) in flags {
        let Some(Counts(counts)) = counts else { continue };
        if counts.len() != axes {
            let cause = format!("{flag} takes one size an axis: {axes} here, not {}", counts.len());
            return Err(
                Failure::new(cause).advise(format!("write it as in {flag} {}", vec!["8"; axes].join(",")))
            );
        } else if wrapped.is_some() && counts.contains(&0) {
            return Err(Failure::new(format!("{flag} needs a size of at least 1")));
        }
        check_terms("the product", entries(counts))?;
        convolution = match wrapped {
            Some(product) => convolution.products(&Vec::from_iter(counts.iter().copied().map(product))),
            None => convolution.terms(counts),
        };
    }
    check_terms("the product", entries(&convolution.shape(&a.shape, &b.shape)?))?;
    Ok((convolution, indexing))
}

fn entries(shape: &[usize]) -> u128 {
    shape.iter().fold(1, |all, &len| all.saturating_mul(len as u128))
}
