//! Writing NumPy's `.npy` format.

use std::io::{self, Write};

use cyclotome::float::Complex;
use npyz::{AutoSerialize, WriterBuilder};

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
        let words = (0..listing.entries.len()).map(|position| {
            self.words(listing.at(position)).expect("the type was chosen to hold every entry")
        });
        match self {
            Self::Int64 => write_array(out, shape, words.map(|[word, _]| word.cast_signed())),
            Self::UInt64 => write_array(out, shape, words.map(|[word, _]| word)),
            Self::Float64 => write_array(out, shape, words.map(|[word, _]| f64::from_bits(word))),
            Self::Complex128 => write_array(
                out,
                shape,
                words.map(|[re, im]| Complex::new(f64::from_bits(re), f64::from_bits(im))),
            ),
        }
    }
}

fn write_array<V: AutoSerialize>(
    out: &mut dyn Write,
    shape: &[usize],
    values: impl Iterator<Item = V>,
) -> io::Result<()> {
    let shape: Vec<u64> = shape.iter().map(|&len| len as u64).collect();
    let buffered = io::BufWriter::with_capacity(1 << 16, out);
    let mut writer = npyz::WriteOptions::new().default_dtype().shape(&shape).writer(buffered).begin_nd()?;
    writer.extend(values)?;
    writer.finish()
}
