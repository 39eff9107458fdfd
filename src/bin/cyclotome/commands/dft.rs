//! `cyclotome dft`: the reference DFT.

use cyclotome::Error;
use cyclotome::float::{self, Complex, Norm, Precision, SpectrumLayout, Transform};
use cyclotome::ring::Grid;

use super::modes::named;
use crate::failure::{Failure, Result};
use crate::input::{Operand, Reader};
use crate::options::{self, Counts};
use crate::output::{Entry, Writer};
use crate::progress;

pub const EXAMPLES: &str = "\
X_k is the sum of a_j exp(-2 pi i jk/n), as in numpy.fft.fftn. It is computed to within 2^-100 of the
spectrum's 2-norm, and then rounded once.

Examples:
  cyclotome dft '[1,2,3,4]'
  cyclotome dft '[0.1,0.2,0.3]' --real --digits 50
  cyclotome dft '[10,-2+2j,-2]' --inverse --real
  cyclotome dft '[1,2,3,4]' --kind dct2 --norm ortho
  cyclotome dft '[1,2,3,4]' --layout halfcomplex
  cyclotome dft '[1,0,2,0.5]' --pairs
  cyclotome dft frames.npy --axes -1 --length 1024 --norm ortho -o spectra.npy";

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Real or complex numbers: a literal, a file, or - for standard input
    a: Operand,
    #[command(flatten)]
    kind: Kind,
    /// Give D significant digits, and take decimals in A as they are written [default: round to f64]
    #[arg(long, value_name = "D", value_parser = options::count)]
    digits: Option<usize>,
    #[command(flatten)]
    reader: Reader,
    #[command(flatten)]
    writer: Writer,
}

/// Which of numpy's transforms is meant.
#[derive(Debug, clap::Args)]
pub struct Kind {
    /// The DFT, or a cosine or sine transform of type 1 to 4 as in scipy.fft
    #[arg(long, value_parser = options::named::<float::Kind>(), default_value = "dft")]
    pub kind: float::Kind,
    /// The inverse transform, with exp(+2 pi i jk/n)
    #[arg(long)]
    pub inverse: bool,
    /// The signal is real, and its spectrum has the bins 0 to n/2 along the last axis, as in rfft
    #[arg(long)]
    pub real: bool,
    /// Which transform divides by n
    #[arg(long, value_parser = options::named::<Norm>(), default_value = "backward")]
    pub norm: Norm,
    /// How the spectrum is stored, be it the result or, with --inverse, A; the layouts of n reals imply --real
    #[arg(long, value_parser = options::named::<SpectrumLayout>(), default_value = "natural")]
    pub layout: SpectrumLayout,
    /// Transform along these axes alone, from 0 or from -1 for the last; the others hold a batch
    #[arg(long, value_name = "AXES", value_delimiter = ',', allow_hyphen_values = true)]
    axes: Option<Vec<isize>>,
    /// The length of the transform along each axis, as numpy's n or s: A is cut, or padded with zeros
    #[arg(long, value_name = "N,...", value_parser = options::counts)]
    length: Option<Counts>,
}

impl Kind {
    pub fn transform(&self) -> Transform {
        let mut transform = Transform::new()
            .kind(self.kind)
            .inverse(self.inverse)
            .real(self.real)
            .norm(self.norm)
            .layout(self.layout);
        if let Some(axes) = &self.axes {
            transform = transform.axes(axes);
        }
        if let Some(Counts(lengths)) = &self.length {
            transform = transform.lengths(lengths);
        }
        transform
    }
}

pub fn run(mut args: Args) -> Result {
    if args.digits.is_some() && args.writer.is_npy() {
        return Err(Failure::new("--digits gives decimals, which .npy cannot hold")
            .advise("write text or JSON instead"));
    }
    args.reader.suspect_pairs();
    // Text that is said to be of long doubles keeps its every digit.
    let mut a = args.reader.samples(&args.a, args.digits.map(|_| Precision::F80))?;
    args.reader.pair([&mut a], None)?;
    let transform = args.kind.transform();
    progress::stage("transforming");
    let failure = |error| match error {
        Error::Overflow { .. } => Failure::from(error).advise("--digits writes numbers of any size"),
        _ => named(error, &[&a]),
    };
    let samples = a.data.samples();
    let is_real = transform.gives_reals(samples);
    match args.digits {
        None => args.write(float::dft(samples, &transform).map_err(failure)?, is_real),
        Some(digits) => args.write(float::dft_digits(samples, digits, &transform).map_err(failure)?, is_real),
    }
}

impl Args {
    fn write<T: Entry>(&self, result: Grid<Complex<T>>, is_real: bool) -> Result {
        let shape = if result.shape().is_empty() { vec![1] } else { result.shape().to_vec() };
        if is_real {
            self.writer.grid(&shape, &Vec::from_iter(result.into_data().into_iter().map(|entry| entry.re)))
        } else {
            self.writer.grid(&shape, result.data())
        }
    }
}
