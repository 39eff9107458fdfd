//! `cyclotome transform`: transforms over prime fields, Fermat rings and polynomial rings.

use cyclotome::fpt::{self, Order};
use cyclotome::ntt::{Element, Standard, Transform};
use cyclotome::ring::{Grid, Modulo};
use cyclotome::{BigInt, Error, fermat, memory};

use crate::failure::{Failure, Result};
use crate::input::{Array, IntegerList, Operand, Reader};
use crate::output::Writer;
use crate::rings::{CommandRing, ModOption, with_ring};
use crate::{limits, options, progress};

pub const EXAMPLES: &str = "\
Examples:
  cyclotome transform '[1,2,3,4]' --mod 17
  cyclotome transform '[1,2,3,4]' --mod 17 --root 2 --negacyclic --inverse
  cyclotome transform '[[1,2,3],[4,5,6]]' --mod 2^64-2^32+1
  cyclotome transform '[1,2,3,4]' --mod 2^255-19 --bit-reversed
  cyclotome transform '[1,2,3,4]' --mod 5 --negacyclic --leaf 2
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
    match (args.standard, args.fermat, &args.modulus.modulus) {
        (Some(standard), ..) => by_standard(&args, standard),
        (_, Some(bits), _) => over_fermat_ring(&args, bits),
        (.., Some(prime)) if !args.polynomial => match u64::try_from(prime) {
            Ok(word) => over_prime_field(&args, word, &Modulo::new(word)?),
            Err(_) => over_prime_field(&args, prime.clone(), &Modulo::new(prime.clone())?),
        },
        _ => with_ring!(args.modulus.ring()?, ring => over_polynomials(&args, &ring)),
    }
}

fn over_prime_field<R: CommandRing<Element: Element>>(args: &Args, prime: R::Element, field: &R) -> Result {
    let a = args.reader.integers(&args.a)?;
    let mut builder = Transform::builder(&a.shape, prime).leaf_len(args.leaf.unwrap_or(1));
    if args.negacyclic {
        builder = builder.negacyclic();
    }
    if args.bit_reversed {
        builder = builder.bit_reversed();
    }
    if !args.root.is_empty() {
        if args.root.len() != a.shape.len() {
            let cause =
                format!("--root is needed once an axis: {} here, not {}", a.shape.len(), args.root.len());
            return Err(Failure::new(cause));
        }
        builder = builder.roots(&Vec::from_iter(args.root.iter().map(|root| field.big_element(root))));
    }
    limits::need_memory("the transform", memory::transform(&builder))?;
    progress::stage("transforming");

    let resembled = Standard::ALL.iter().find(|standard| {
        field.characteristic() == standard.prime().into() && a.shape.last() == Some(&standard.terms())
    });
    let hint = resembled.map(|standard| {
        format!(
            "for the NTT of {}, use --standard {standard} in place of --mod",
            standard.to_string().to_uppercase()
        )
    });
    let transform = builder.build().map_err(|error| explain(error, hint.as_deref()))?;
    // Whoever spells out every convention needs no hint.
    if let Some(hint) = hint.filter(|_| args.root.is_empty() || !args.negacyclic || !args.bit_reversed) {
        progress::note(hint);
    }
    apply(args, &transform, field, a)
}

fn explain(error: Error, hint: Option<&str>) -> Failure {
    let advice = match (&error, hint) {
        (Error::NoRootOfUnity { .. } | Error::WrongRootOrder { .. }, Some(hint)) => hint,
        (Error::NotPrime { .. }, _) => "take a prime, such as 998244353; `convolve` works mod any number",
        (Error::NoRootOfUnity { .. }, _) => {
            "stop early with --leaf, pad the input with zeros, or take another prime"
        }
        (Error::WrongRootOrder { .. }, _) => "leave out --root to get a root of the right order",
        (Error::InvalidArgument { what: "the modulus", .. }, _) => {
            "for a modulus 2^N + 1, use --fermat N; `convolve` works mod any number"
        }
        _ => return error.into(),
    };
    Failure::from(error).advise(advice)
}

fn by_standard(args: &Args, standard: Standard) -> Result {
    let (a, terms) = (args.reader.integers(&args.a)?, standard.terms());
    if a.shape.last() != Some(&terms) {
        let cause =
            format!("--standard {standard} needs {terms} coefficients, but the shape is {:?}", a.shape);
        let advice = format!("give all {terms}, zeros included; for several polynomials, one a row");
        return Err(Failure::new(cause).about(a.name).advise(advice));
    }
    apply(args, &standard.transform(), &Modulo::new(standard.prime())?, a)
}

/// Does what the options ask to each array of the transform's shape in `a`.
fn apply<R: CommandRing<Element: Element>>(
    args: &Args,
    transform: &Transform<R::Element>,
    field: &R,
    a: Array<IntegerList>,
) -> Result {
    let (mut data, len) = (field.elements(a.data), transform.shape().iter().product());
    if let Some(operand) = &args.times {
        let b = args.reader.integers(operand)?;
        if b.shape != a.shape {
            let cause = format!("{} has shape {:?}, but {} has shape {:?}", a.name, a.shape, b.name, b.shape);
            return Err(Failure::new(cause).advise("--times takes two transforms of one shape"));
        }
        let other = field.elements(b.data);
        data.chunks_mut(len).zip(other.chunks(len)).try_for_each(|(a, b)| transform.mul_leaves(a, b))?;
    }
    args.reader.agreement.require_modulus(Some(&field.characteristic()))?;
    if args.inverse {
        data.chunks_mut(len).try_for_each(|array| transform.inverse(array))?;
    } else if args.times.is_none() {
        data.chunks_mut(len).try_for_each(|array| transform.forward(array))?;
    }
    args.writer.grid(&a.shape, &data)
}

fn over_fermat_ring(args: &Args, bits: u64) -> Result {
    let a = args.reader.integers(&args.a)?.list()?;
    let is_foreign =
        |modulus: &BigInt| modulus.bits() - 1 != bits || *modulus != (BigInt::from(1) << bits) + 1;
    args.reader.agreement.refuse_residues(is_foreign, "--fermat N works modulo 2^N + 1")?;
    limits::need_memory("the transform", memory::fermat_transform(a.len(), bits))?;
    progress::stage("transforming");
    let (ring, a) = (fermat::Ring::new(bits)?, a.into_big());
    args.writer.list(&if args.inverse { ring.inverse(&a) } else { ring.forward(&a) }?)
}

fn over_polynomials<R: CommandRing>(args: &Args, ring: &R) -> Result {
    let a = args.reader.integers(&args.a)?;
    args.reader.agreement.require_modulus(args.modulus.modulus.as_ref())?;
    let &[rows, columns] = &a.shape[..] else {
        let cause = format!("--polynomial needs a grid with two axes, but the shape is {:?}", a.shape);
        return Err(Failure::new(cause)
            .about(a.name)
            .advise("give one polynomial a row, as in [[1,2],[3,4]]"));
    };
    limits::need_memory(
        "the transform",
        memory::polynomial_transform([rows, columns], a.data.max_bits(), ring),
    )?;
    progress::stage("transforming");
    let grid = Grid::new(ring.elements(a.data), &a.shape)?;
    let transform = if args.inverse { fpt::inverse } else { fpt::forward };
    args.writer.grid(&a.shape, transform(&grid, ring, Order::Natural)?.data())
}
