//! The options for files that do not say what they hold: raw dumps, bare digits and the parts of complex numbers.

use cyclotome::formats::{self, Candidate, Data, Dtype, Encoding, MAX_AXES, Pairs};

use super::{Array, HEADING};
use crate::failure::{Failure, Result, refuse};
use crate::options::{self, Counts};
use crate::progress;

/// A size for each axis, of which one may be left to the file.
type Sizes = Counts<Option<usize>>;

#[derive(Debug, clap::Args)]
pub struct Storage {
    /// Files are raw dumps of this type, by numpy's name: int16, float32, complex128, '>f4'; repeat to give each file its own
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    dtype: Vec<Dtype>,
    /// The shape of a dump or a text file, with -1 for the size that is left; repeat to give each file its own
    #[arg(long, value_name = "N,...", value_parser = sizes, allow_hyphen_values = true, help_heading = HEADING)]
    shape: Vec<Sizes>,
    /// Complex numbers are "re im" columns, or interleaved; --pairs=2 says so of the second operand alone
    #[arg(long, value_name = "OPERANDS", num_args = 0..=1, require_equals = true, value_delimiter = ',')]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=3), help_heading = HEADING)]
    pairs: Option<Vec<u8>>,
    /// Numbers in text are bare digits in base N, from 2 to 36; with --dtype, they are the bits of that type
    #[arg(long, value_name = "N", value_parser = options::base, conflicts_with = "decimal", help_heading = HEADING)]
    input_base: Option<u32>,
}

fn sizes(text: &str) -> Result<Sizes> {
    let size = |size: &str| if size.trim() == "-1" { Ok(None) } else { options::count(size).map(Some) };
    let sizes = options::separated(text, size)?;
    if sizes.0.contains(&Some(0)) {
        refuse!("each size must be at least 1");
    } else if sizes.0.iter().filter(|size| size.is_none()).count() > 1 {
        refuse!("only one size may be -1");
    } else if sizes.0.len() > MAX_AXES {
        refuse!("a grid has at most {MAX_AXES} axes");
    }
    Ok(sizes)
}

/// The value of a repeated option at this position; the last holds from there on.
pub(super) fn nth<T>(values: &[T], position: usize) -> Option<&T> {
    values.get(position).or(values.last())
}

impl Storage {
    /// How the file at this position among the files is encoded, or with none, a literal.
    pub(super) fn encoding(&self, file: Option<usize>) -> Encoding {
        let dtype = file.and_then(|file| nth(&self.dtype, file)).cloned();
        Encoding { dtype, base: self.input_base, ..Encoding::default() }
    }

    pub(super) fn shape(&self, file: usize) -> Option<Vec<Option<usize>>> {
        nth(&self.shape, file).map(|sizes| sizes.0.clone())
    }

    /// What is known of pairs in the operand at this position, where without the option it is `unstated`.
    pub(super) fn pairs(&self, position: usize, unstated: Pairs) -> Result<Pairs> {
        match &self.pairs {
            None => Ok(unstated),
            Some(_) if unstated == Pairs::Impossible => {
                Err(Failure::new("--pairs reads complex numbers, but integers are needed")
                    .advise("`cyclotome convolve` takes them with --float"))
            }
            Some(chosen) if chosen.is_empty() || chosen.contains(&(position as u8 + 1)) => Ok(Pairs::Stated),
            Some(_) => Ok(unstated),
        }
    }

    /// Makes complex numbers of the pairs among all the operands of a command. Unless it has two columns or is
    /// named by the option, the one at the position `real` has none.
    pub(super) fn pair(&self, mut operands: Vec<&mut Array<Data>>, real: Option<usize>) -> Result {
        let Some(chosen) = &self.pairs else { return Ok(()) };
        if let Some(number) = chosen.iter().find(|&&number| usize::from(number) > operands.len()) {
            refuse!("--pairs names operand {number}, but the last is operand {}", operands.len());
        }
        let shapes = Vec::from_iter(operands.iter().map(|operand| operand.shape.clone()));
        let all = Vec::from_iter(operands.iter().zip(&shapes).enumerate().map(|(at, (operand, shape))| {
            Candidate { shape, is_complex: operand.data.is_complex, is_expected_real: real == Some(at) }
        }));
        for ((operand, candidate), number) in operands.iter_mut().zip(&all).zip(1..) {
            let name = &operand.name;
            let is_paired =
                if chosen.is_empty() { candidate.holds_pairs(&all) } else { chosen.contains(&number) };
            // Beside other operands, a plain list could have been meant either way.
            let is_doubtful = chosen.is_empty() && all.len() > 1 && !candidate.is_in_columns();
            if candidate.is_complex {
                continue;
            } else if is_doubtful && !candidate.is_expected_real {
                let reading = if is_paired { "interleaved parts" } else { "real numbers" };
                progress::note(format_args!(
                    "{name}: read as {reading}; to choose, count the operands as in --pairs=2"
                ));
            }
            if is_paired {
                if operand.span.known.is_some() || operand.span.poles > 0 {
                    let failure = Failure::new("the terms of a series cannot be pairs").about(name);
                    return Err(failure.advise("say which operands are pairs, as in --pairs=2"));
                }
                operand.span.zeros /= 2;
                operand.shape = formats::paired_shape(candidate.shape).map_err(|fault| {
                    Failure::new(&fault.message).advise(fault.advice.unwrap_or_default()).about(name)
                })?;
                operand.data.pair(&operand.shape);
            }
        }
        Ok(())
    }
}
