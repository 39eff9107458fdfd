//! `cyclotome convolve`: products of polynomials and grids.

mod memory;
mod series;

use cyclotome::float::{self, Rounded};
use cyclotome::poly::{self, Convolution, Mode, Multiply, Product};
use cyclotome::ring::{Grid, Int64, Narrowest};
use cyclotome::{Algorithm, BigInt, Error};

use super::modes::{Pairing, named};
use crate::failure::{Failure, Result};
use crate::input::{Array, IntegerList, Operand, Reader};
use crate::options::{self, Counts};
use crate::output::{Entry, Indexing, Writer};
use crate::rings::{CommandRing, ModOption, with_ring};
use crate::{limits, progress};

pub const EXAMPLES: &str = "\
Examples:
  cyclotome convolve '[1,2,3]' '[4,5]'
  cyclotome convolve '[1,2,3]' '[4,5]' --negacyclic 3 --mod 10^9+7
  cyclotome convolve '[[1,2],[3,4]]' '[[0,1],[1,0]]' --cyclic 2,2 --algorithm fpt
  cyclotome convolve '[0.1,0.2]' '[3,1e-20]' --float
  cyclotome convolve '[[1,2,4],[1,3,9j]]' '[[1,-1]]' --float --mode valid --axes 1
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
    let (a, b) = (integers(&args.a)?, integers(&args.b)?);
    let job = Job::new(&args, &a, &b)?;
    memory::require(&job, &a.data, &b.data, job.modulus)?;
    progress::stage("multiplying");
    if let Some(h) = job.in_words(&a.data, &b.data)? {
        return job.write(&h);
    }
    with_ring!(Narrowest::new(job.modulus)?, ring => {
        job.write(&job.exact(&ring, ring.elements(a.data), ring.elements(b.data))?)
    })
}

fn convolve_floats(args: &Args) -> Result {
    if args.algorithm != Algorithm::Auto {
        return Err(Failure::new("--float chooses its own algorithm").advise("leave out --algorithm"));
    }
    let (a, b) = (args.reader.samples(&args.a, None)?, args.reader.samples(&args.b, None)?);
    let job = Job::new(args, &a, &b)?;
    let (f, g) = (a.data.samples(), b.data.samples());
    progress::stage("multiplying");
    let product = float::convolve_samples(f, g, &job.convolution, &limits::context());
    match product.map_err(|error| named(error, [&a.name, &b.name]))? {
        Rounded::Real(h) => job.write(&h),
        Rounded::Complex(h) => job.write(&h),
    }
}

/// The shapes of the operands, and what is to be made of their product.
struct Job<'a> {
    args: &'a Args,
    a_shape: Vec<usize>,
    b_shape: Vec<usize>,
    convolution: Convolution,
    modulus: Option<&'a BigInt>,
    indexing: Indexing<'a>,
}

impl<'a> Job<'a> {
    fn new<T>(args: &'a Args, a: &Array<T>, b: &Array<T>) -> Result<Self> {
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
                return Err(Failure::new(cause)
                    .advise(format!("write it as in {flag} {}", vec!["8"; axes].join(","))));
            } else if wrapped.is_some() && counts.contains(&0) {
                return Err(Failure::new(format!("{flag} needs a size of at least 1")));
            }
            limits::check_terms("the product", entries(counts))?;
            convolution = match wrapped {
                Some(product) => convolution.products(&Vec::from_iter(counts.iter().copied().map(product))),
                None => convolution.terms(counts),
            };
        }
        limits::check_terms("the product", entries(&convolution.shape(&a.shape, &b.shape)?))?;
        let modulus = args.reader.agreement.modulus(args.modulus.modulus.as_ref())?;
        Ok(Self { args, a_shape: a.shape.clone(), b_shape: b.shape.clone(), convolution, modulus, indexing })
    }

    fn grids<T>(&self, a: Vec<T>, b: Vec<T>) -> cyclotome::Result<(Grid<T>, Grid<T>)> {
        Ok((Grid::new(a, &self.a_shape)?, Grid::new(b, &self.b_shape)?))
    }

    /// The product over the integers, if it can be had in machine words.
    fn in_words(&self, a: &IntegerList, b: &IntegerList) -> Result<Option<Grid<i64>>> {
        let (IntegerList::Small(f), IntegerList::Small(g), None) = (a, b, self.modulus) else {
            return Ok(None);
        };
        if memory::product_bits(a.max_bits(), b.max_bits(), a.len().min(b.len())) >= 64 {
            return Ok(None);
        }
        match self.exact(&Int64, f.clone(), g.clone()) {
            Err(Error::Overflow { .. }) => Ok(None),
            other => Ok(Some(other?)),
        }
    }

    fn exact<R: Multiply<Element: From<u32>>>(
        &self,
        ring: &R,
        a: Vec<R::Element>,
        b: Vec<R::Element>,
    ) -> cyclotome::Result<Grid<R::Element>> {
        // The same grid twice is squared.
        let multiply = |f: &Grid<R::Element>, g: &Grid<R::Element>, products: &[Product]| {
            poly::mul_grid_with(f, if f == g { f } else { g }, products, ring, self.args.algorithm)
        };
        let (f, g) = self.grids(a, b)?;
        self.convolution.apply(&f, &g, |f, g, products| {
            if !self.args.verify {
                return multiply(f, g, products);
            }
            // Only a full product can be checked. A product with 1 then cuts or folds it.
            let full = vec![Product::Full; products.len()];
            let h = multiply(f, g, &full)?;
            progress::stage("verifying");
            poly::verify_mul_grid(f, g, &h, ring)?;
            let one = Grid::new(vec![1.into()], &vec![1; products.len()])?;
            if products == full {
                Ok(h)
            } else {
                poly::mul_grid_with(&h, &one, products, ring, Algorithm::Auto)
            }
        })
    }

    fn write<T: Entry>(&self, h: &Grid<T>) -> Result {
        self.args.writer.write(h.shape(), h.data(), self.indexing)
    }
}

fn entries(shape: &[usize]) -> u128 {
    shape.iter().fold(1, |all, &len| all.saturating_mul(len as u128))
}
