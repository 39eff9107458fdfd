//! `cyclotome transform`: transforms over prime fields, Fermat rings and polynomial rings.

use cyclotome::dynamic::{self, Conventions, Numbers, Plan};
use cyclotome::ntt::Standard;
use cyclotome::{BigInt, Error};

use crate::failure::{Failure, Result, refuse};
use crate::input::{Array, Operand, Reader};
use crate::options::{self, ModOption};
use crate::output::Writer;
use crate::progress;

pub const EXAMPLES: &str = "\
Examples:
  cyclotome transform '[1,2,3,4]' --mod 17
  cyclotome transform '[1,2,3,4]' --mod 17 --root 2 --negacyclic --inverse
  cyclotome transform '[[1,2,3],[4,5,6]]' --mod 2^64-2^32+1
  cyclotome transform '[1,2,3,4]' --mod 2^255-19 --bit-reversed
  cyclotome transform '[1,2,3,4]' --mod 5 --negacyclic --leaf 2
  cyclotome transform '[0a,1f,c00,3]' --mod 3329 --input-base 16
  cyclotome transform f.txt --standard ml-kem
  cyclotome transform f_hat.txt --times g_hat.txt --standard ml-kem --inverse
  cyclotome transform '[1,2,3,4]' --fermat 64
  cyclotome transform '[[1,2],[3,4],[5,6],[7,8]]' --polynomial";

/// The options that choose some other transform than that of `--mod P`.
const OTHER_RINGS: [&str; 3] = ["fermat", "polynomial", "standard"];

#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("ring").arg("modulus").args(OTHER_RINGS).required(true).multiple(true))]
#[command(mut_arg("modulus", |arg| arg.value_name("P").help(
    "Transform mod the prime P, of any size: X_k is the sum of a_j W^(jk). The length of each axis must divide P - 1"
)))]
#[command(mut_arg("pairs", |arg| arg.hide(true)))]
pub struct Args {
    /// A literal, a file, or - for standard input
    a: Operand,
    #[command(flatten)]
    modulus: ModOption,
    /// The root of unity; for a grid, give it once an axis [default: a power of the least primitive root]
    #[arg(long, value_name = "W", value_parser = options::integer, conflicts_with_all = OTHER_RINGS)]
    root: Vec<BigInt>,
    /// Let W have order 2n, and X_k be the sum of a_j W^(j(2k+1))
    #[arg(long, conflicts_with_all = OTHER_RINGS)]
    negacyclic: bool,
    /// Keep X_k at the index whose bits are those of k reversed
    #[arg(long, conflicts_with_all = OTHER_RINGS)]
    bit_reversed: bool,
    /// Stop early at n/D leaves: X_k is the input mod x^D - W^k, or if negacyclic mod x^D - W^(2k+1)
    #[arg(long, value_name = "D", value_parser = options::count, conflicts_with_all = OTHER_RINGS)]
    leaf: Option<usize>,
    /// Exactly the NTT of FIPS 203 or 204, on 256 coefficients or on each row of so many; not constant-time
    #[arg(long, value_name = "NAME", value_parser = options::named::<Standard>(), ignore_case = true)]
    #[arg(conflicts_with_all = ["modulus", "fermat", "polynomial"])]
    standard: Option<Standard>,
    /// A and B are transforms already: multiply them leaf by leaf, and only then apply any --inverse
    #[arg(long, value_name = "B", conflicts_with_all = ["fermat", "polynomial"])]
    times: Option<Operand>,
    /// Transform mod 2^N + 1 with the root 2^(2N/n); the length n is a power of two that divides 2N
    #[arg(long, value_name = "N", value_parser = options::word, conflicts_with_all = ["modulus", "polynomial"])]
    fermat: Option<u64>,
    /// The fast polynomial transform of a grid, one polynomial a row; over the integers, or with --mod any modulus
    #[arg(long)]
    polynomial: bool,
    /// Undo the transform, the division by the length included
    #[arg(long)]
    inverse: bool,
    #[command(flatten)]
    reader: Reader,
    #[command(flatten)]
    writer: Writer,
}

pub fn run(mut args: Args) -> Result {
    if args.polynomial {
        args.reader.expect_grids();
    }
    let a = args.reader.integers(&args.a)?;
    let shape = a.shape.clone();
    let result = match (args.standard, args.fermat, &args.modulus.modulus) {
        (Some(standard), ..) => apply(&args, &standard_plan(standard, &a)?, a),
        (_, Some(bits), _) => over_fermat_ring(&args, bits, a),
        (.., Some(prime)) if !args.polynomial => apply(&args, &plan(&args, prime, &shape)?, a),
        _ => over_polynomials(&args, a),
    };
    args.writer.table(&shape, result?)
}

fn plan(args: &Args, prime: &BigInt, shape: &[usize]) -> Result<Plan> {
    if !args.root.is_empty() && args.root.len() != shape.len() {
        refuse!("--root is needed once an axis: {} here, not {}", shape.len(), args.root.len());
    }
    let conventions = Conventions {
        roots: (!args.root.is_empty()).then(|| args.root.clone()),
        negacyclic: args.negacyclic,
        bit_reversed: args.bit_reversed,
        leaf_len: args.leaf,
    };
    progress::stage("planning");
    let resembled = Standard::ALL
        .iter()
        .find(|standard| *prime == standard.prime().into() && shape.last() == Some(&standard.terms()));
    let hint = resembled.map(|standard| {
        format!(
            "for the NTT of {}, use --standard {standard} in place of --mod",
            standard.to_string().to_uppercase()
        )
    });
    let plan =
        Plan::new(shape, prime, conventions).map_err(|error| explain(error, prime, hint.as_deref()))?;
    // Whoever spells out every convention needs no hint.
    if let Some(hint) = hint.filter(|_| args.root.is_empty() || !args.negacyclic || !args.bit_reversed) {
        progress::note(hint);
    }
    Ok(plan)
}

fn explain(error: Error, prime: &BigInt, hint: Option<&str>) -> Failure {
    let advice = match (&error, hint) {
        (Error::NoRootOfUnity { .. } | Error::WrongRootOrder { .. }, Some(hint)) => hint,
        (Error::NotPrime { .. }, _) => "take a prime, such as 998244353; `convolve` works mod any number",
        (Error::NoRootOfUnity { .. }, _) => {
            "stop early with --leaf, pad the input with zeros, or take another prime"
        }
        (Error::WrongRootOrder { .. }, _) => "leave out --root to get a root of the right order",
        // Every fault of a modulus past 2^64 is of this kind.
        (Error::InvalidArgument { .. }, _) if (prime - 1u8).magnitude().count_ones() == 1 => {
            "for a modulus 2^N + 1, use --fermat N"
        }
        (Error::InvalidArgument { .. }, _) => "`convolve` works mod any number",
        _ => return error.into(),
    };
    Failure::from(error).advise(advice)
}

fn standard_plan(standard: Standard, a: &Array<Numbers>) -> Result<Plan> {
    let terms = standard.terms();
    if a.shape.last() != Some(&terms) {
        let cause =
            format!("--standard {standard} needs {terms} coefficients, but the shape is {:?}", a.shape);
        let advice = format!("give all {terms}, zeros included; for several polynomials, one a row");
        return Err(Failure::new(cause).about(&a.name).advise(advice));
    }
    Ok(Plan::standard(standard))
}

/// Does what the options ask to each array of the plan's shape in `a`.
fn apply(args: &Args, plan: &Plan, a: Array<Numbers>) -> Result<Numbers> {
    let b = args.times.as_ref().map(|operand| args.reader.integers(operand)).transpose()?;
    args.reader.agreement.require_modulus(Some(&plan.prime()))?;
    progress::stage("transforming");
    let operand = |numbers| dynamic::Operand::new(numbers, &a.shape);
    let Some(b) = b else {
        let step = if args.inverse { Plan::inverse } else { Plan::forward };
        return Ok(step(plan, operand(a.data)?)?);
    };
    if b.shape != a.shape {
        let cause = format!("{} has shape {:?}, but {} has shape {:?}", a.name, a.shape, b.name, b.shape);
        return Err(Failure::new(cause).advise("--times takes two transforms of one shape"));
    }
    let product = plan.mul_leaves(operand(a.data)?, operand(b.data)?)?;
    Ok(if args.inverse { plan.inverse(operand(product)?)? } else { product })
}

fn over_fermat_ring(args: &Args, bits: u64, a: Array<Numbers>) -> Result<Numbers> {
    let list = a.list()?;
    let is_foreign =
        |modulus: &BigInt| modulus.bits() - 1 != bits || *modulus != (BigInt::from(1) << bits) + 1;
    args.reader.agreement.refuse_residues(is_foreign, "--fermat N works modulo 2^N + 1")?;
    progress::stage("transforming");
    let shape = [list.len()];
    Ok(dynamic::fermat_transform(dynamic::Operand::new(list, &shape)?, bits, args.inverse)?)
}

fn over_polynomials(args: &Args, a: Array<Numbers>) -> Result<Numbers> {
    let modulus = args.modulus.modulus.as_ref();
    args.reader.agreement.require_modulus(modulus)?;
    if a.shape.len() != 2 {
        let cause = format!("--polynomial needs a grid with two axes, but the shape is {:?}", a.shape);
        return Err(Failure::new(cause)
            .about(a.name)
            .advise("give one polynomial a row, as in [[1,2],[3,4]]"));
    }
    progress::stage("transforming");
    Ok(dynamic::polynomial_transform(dynamic::Operand::new(a.data, &a.shape)?, modulus, args.inverse)?)
}
