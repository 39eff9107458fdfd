//! Writing NumPy's `.npy` format.

use std::io::{self, Write};

use super::entry::{Entry, Machine};
use super::text::Listing;
use crate::failure::{Failure, Result};

#[derive(Clone, Copy, PartialEq)]
pub enum DataType {
    Int64,
    UInt64,
    Float64,
    Complex128,
}

impl DataType {
    /// The first type that holds every entry exactly.
    pub fn holding(entries: &[impl Entry]) -> Result<Self> {
        let misfit = |candidate: Self| entries.iter().position(|entry| candidate.words(entry).is_none());
        let Some(index) = misfit(Self::Int64) else { return Ok(Self::Int64) };
        [Self::UInt64, Self::Float64, Self::Complex128]
            .into_iter()
            .find(|&other| misfit(other).is_none())
            .ok_or_else(|| {
                Failure::new(format!(
                    "entry {index} of the result is not a 64-bit integer, so .npy cannot hold it"
                ))
                .advise("write text or JSON instead, or reduce with --mod")
            })
    }

    /// Only a complex number needs the second.
    fn words(self, entry: &impl Entry) -> Option<[u64; 2]> {
        match (self, entry.machine()) {
            (Self::Int64, Machine::Integer(value)) => Some([i64::try_from(value).ok()?.cast_unsigned(), 0]),
            (Self::UInt64, Machine::Integer(value)) => Some([u64::try_from(value).ok()?, 0]),
            (Self::Float64, Machine::Float(value)) => Some([value.to_bits(), 0]),
            (Self::Complex128, Machine::Complex(value)) => Some([value.re, value.im].map(f64::to_bits)),
            _ => None,
        }
    }

    pub fn write<T: Entry>(
        self,
        out: &mut dyn Write,
        shape: &[usize],
        listing: &Listing<T>,
    ) -> io::Result<()> {
        let mut out = io::BufWriter::with_capacity(1 << 16, out);
        out.write_all(&self.header(shape)?)?;
        for position in 0..listing.entries.len() {
            let [re, im] = self.words(listing.at(position)).expect("the type was chosen to hold every entry");
            out.write_all(&re.to_le_bytes())?;
            if self == Self::Complex128 {
                out.write_all(&im.to_le_bytes())?;
            }
        }
        out.flush()
    }

    /// Version 1.0, with spaces and a line break up to a multiple of 64 bytes.
    fn header(self, shape: &[usize]) -> io::Result<Vec<u8>> {
        const START: &[u8] = b"\x93NUMPY\x01\x00";
        let dtype = match self {
            Self::Int64 => "<i8",
            Self::UInt64 => "<u8",
            Self::Float64 => "<f8",
            Self::Complex128 => "<c16",
        };
        let sizes = String::from_iter(shape.iter().map(|len| format!("{len}, ")));
        let literal = format!("{{'descr': '{dtype}', 'fortran_order': False, 'shape': ({sizes}), }}");
        let before = START.len() + size_of::<u16>();
        let width = (before + literal.len() + 1).next_multiple_of(64) - before - 1;
        let len = u16::try_from(width + 1).map_err(|_| io::Error::other("the grid has too many axes"))?;
        Ok([START, &len.to_le_bytes(), format!("{literal:width$}\n").as_bytes()].concat())
    }
}
