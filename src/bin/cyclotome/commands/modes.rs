//! The options that `convolve` and `check` share.

use cyclotome::Error;
use cyclotome::poly::Convolution;

use crate::failure::Failure;
use crate::input::{Array, Data};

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

/// The error, with the name of the first operand that has a NaN or an infinity if that is its cause.
pub fn named(error: Error, operands: &[&Array<Data>]) -> Failure {
    if let Error::NotFinite { index, value, .. } = error
        && let Some(operand) = operands.iter().find(|operand| !operand.data.is_finite())
    {
        let cause = format!("entry {index} (counted from 0) is {value}, not a finite number");
        return Failure::new(cause).about(&operand.name);
    }
    error.into()
}
