//! The options that `convolve` and `check` share.

use cyclotome::Error;
use cyclotome::poly::Convolution;

use crate::failure::Failure;
use crate::limits;

#[derive(Debug, clap::Args)]
pub struct Pairing {
    /// Convolve along these axes alone, from 0 or from -1 for the last; the others hold a batch
    #[arg(long, value_name = "AXES", value_delimiter = ',', allow_hyphen_values = true)]
    pub axes: Option<Vec<isize>>,
    /// Correlate: first reverse B, and conjugate it if it is complex
    #[arg(long)]
    pub correlate: bool,
}

impl Pairing {
    /// `convolution`, with these options.
    pub fn describe(&self, convolution: Convolution) -> Convolution {
        let convolution = convolution.correlate(self.correlate);
        match &self.axes {
            Some(axes) => convolution.axes(axes),
            None => convolution,
        }
    }
}

/// The error in the command's terms: with the name of an operand, or with the source of a limit.
pub fn named(error: Error, [a, b]: [&str; 2]) -> Failure {
    match error {
        Error::NotFinite { what, index, value } => {
            Failure::new(format!("entry {index} (counted from 0) is {value}, not a finite number"))
                .about(if what.contains("first") { a } else { b })
        }
        Error::MemoryLimit { what, needed, .. } => limits::shortage(&what, needed),
        other => other.into(),
    }
}
