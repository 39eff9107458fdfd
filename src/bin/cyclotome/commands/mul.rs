//! `cyclotome mul`: the product of two integers.

mod large;
#[cfg(feature = "mpi")]
mod ranks;

use std::path::PathBuf;

use cyclotome::large::scratch_space;
use cyclotome::ring::{Modulo, Ring};
use cyclotome::{Algorithm, int};
use num_traits::Signed;

use crate::failure::{Failure, Result, advise_on_memory, need_memory};
use crate::input::{Integer, IntegerReader, Operand};
use crate::limits::Bytes;
use crate::output::IntegerWriter;
use crate::{options, progress};

pub const EXAMPLES: &str = "\
Examples:
  cyclotome mul 123456789 -987654321
  cyclotome mul 2^521-1 2^607-1 --base 16
  cyclotome mul 0xffff 1_000_000 --algorithm fermat
  cyclotome mul a.txt b.txt --verify -o product.txt
  cyclotome mul a.bin b.bin --raw -o product.bin
  cyclotome mul a.bin b.bin --raw -o product.bin --scratch work --max-memory 1G";

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The first factor: an integer or expression, a file, or - for standard input
    a: Operand,
    /// The second factor
    b: Operand,
    /// How to multiply
    #[arg(long, default_value = "auto", value_parser = options::named_except(Some(Algorithm::Fpt)))]
    algorithm: Algorithm,
    /// Check the product modulo random primes, as a guard against faulty hardware
    #[arg(long)]
    verify: bool,
    /// Work in files under DIR, within --max-memory; after a crash the same command resumes
    #[arg(long, value_name = "DIR", conflicts_with = "algorithm")]
    scratch: Option<PathBuf>,
    /// Share the work among the ranks that mpirun starts
    #[arg(long, conflicts_with_all = ["algorithm", "scratch"])]
    mpi: bool,
    #[command(flatten)]
    reader: IntegerReader,
    #[command(flatten)]
    writer: IntegerWriter,
}

impl Args {
    pub fn is_past_memory(&self) -> bool {
        self.mpi || self.scratch.is_some()
    }

    fn open(&self) -> Result<[Integer; 2]> {
        advise_on_memory(
            "allow more memory (see --max-memory); past it, only files of raw bytes (see --raw) \
             or of hexadecimal digits can be multiplied, with --scratch DIR",
        );
        let factors = [self.reader.open(&self.a)?, self.reader.open(&self.b)?];
        if self.is_past_memory() {
            self.reader.agreement.refuse_residues(|_| true, "leave out --scratch and --mpi")?;
        }
        Ok(factors)
    }
}

pub fn run(args: Args) -> Result {
    if args.mpi {
        #[cfg(feature = "mpi")]
        return ranks::run(&args);
        #[cfg(not(feature = "mpi"))]
        return Err(Failure::new("this build has no MPI").advise("install it with --features mpi"));
    }
    match &args.scratch {
        Some(directory) => large::on_disk(&args, directory),
        None => in_memory(&args),
    }
}

fn in_memory(args: &Args) -> Result {
    let [a, b] = args.open()?;
    advise_on_memory(format!(
        "allow more memory (see --max-memory), or pass --scratch DIR with {} of disk space{}",
        Bytes(scratch_space(a.bits().div_ceil(8), b.bits().div_ceil(8))),
        if args.writer.streams() { "" } else { ", and --raw or --base 16" }
    ));
    let load = |integer, operand| match integer {
        Integer::Held(value) => Ok(value),
        Integer::Streamed(_) => args.reader.file(operand),
    };
    // The operands lie in memory beside their product, which then lies beside its digits.
    let bits = a.bits().saturating_add(b.bits());
    if a.bits().min(b.bits()) > 0 {
        need_memory("the product", args.writer.memory(bits).max((bits / 4).into()))?;
    }
    let a = load(a, &args.a)?;
    let b = load(b, &args.b)?;
    let modulus = args.reader.agreement.modulus(None)?;
    args.writer.accept(modulus.is_none() && (a.signum() * b.signum()).is_negative())?;
    progress::stage("multiplying");
    let product = int::mul_with(&a, &b, args.algorithm)?;
    if args.verify {
        progress::stage("verifying");
        let verdict = int::verify_mul(&a, &b, &product);
        verdict
            .map_err(|error| Failure::from(error).advise("run it again, and test this machine's memory"))?;
        progress::note("the product passed its check modulo random primes");
    }
    drop((a, b));
    match modulus {
        Some(modulus) => args.writer.integer(&Modulo::new(modulus.clone())?.reduce(&product)),
        None => args.writer.integer(&product),
    }
}
