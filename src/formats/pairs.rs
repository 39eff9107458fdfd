//! Which operands hold the parts of complex numbers, and the shape of those.

use super::fault::{Result, fault};

/// What an operand that may hold pairs looks like.
#[derive(Clone, Copy, Debug)]
pub struct Candidate<'a> {
    pub shape: &'a [usize],
    pub is_complex: bool,
    /// The command has reason to expect real numbers there.
    pub is_expected_real: bool,
}

impl Candidate<'_> {
    /// Whether it has a column for each part.
    pub fn is_in_columns(&self) -> bool {
        !self.is_complex && matches!(self.shape, [_, .., 2])
    }

    /// Whether it holds pairs, if all that is said is that some of the operands do. A program that writes its
    /// complex numbers in two columns writes real ones in one, so beside such an operand no other is interleaved.
    pub fn holds_pairs(&self, all: &[Self]) -> bool {
        self.is_in_columns()
            || !self.is_complex && !self.is_expected_real && !all.iter().any(Self::is_in_columns)
    }
}

/// The shape of the complex numbers whose parts alternate along the last axis.
pub fn paired_shape(shape: &[usize]) -> Result<Vec<usize>> {
    match shape {
        [rows @ .., 2] if !rows.is_empty() => Ok(rows.to_vec()),
        [rows @ .., len] if len.is_multiple_of(2) => Ok([rows, &[len / 2]].concat()),
        _ => Err(fault!("a row of {} numbers cannot be pairs", shape.last().unwrap_or(&1))
            .advise("if it is real, say which operands are pairs, as in --pairs=2")),
    }
}
