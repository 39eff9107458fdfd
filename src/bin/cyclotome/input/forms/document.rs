//! A file or a literal, and the choice of a reader for it.

use cyclotome::BigInt;
use cyclotome::expr::Formula;

use super::fault::{Kind, Result, fault};
use super::form::{self, Form, Start};
use super::integer::{self, Digits};
use super::options::{Layout, Options, Origin};
use super::parsed::{Parsed, skipped_note};
use super::scalar::Scalar;
use super::text::Text;
use super::{brackets, npy, npy_header, polynomial, table};

/// The contents of a file or a literal.
#[derive(Debug)]
pub enum Document {
    Text(Text),
    Npy(Vec<u8>),
}

impl Document {
    pub fn decode(bytes: Vec<u8>) -> Result<Self> {
        let (what, advice) = match bytes[..] {
            _ if bytes.starts_with(npy_header::MAGIC) => return Ok(Self::Npy(bytes)),
            [b'P', b'K', 3, 4, ..] => ("a zip archive, such as .xlsx or .npz", "save it as CSV or .npy"),
            [0xd0, 0xcf, 0x11, 0xe0, ..] => ("an Excel workbook", "save it as CSV"),
            [0x1f, 0x8b, ..] | [0xfd, b'7', b'z', b'X', ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] => {
                ("compressed", "unpack it into a pipe, and pass - for the operand")
            }
            [0x80, 2..=5, ..] => ("a Python pickle", "save it with numpy.save, or as text"),
            _ => return Text::decode(bytes).map(Self::Text),
        };
        Err(fault!("the file is {what}").advise(advice))
    }

    /// A list or grid of integers, fractions or floats.
    pub fn array<T: Scalar>(&self, options: &Options) -> Result<Parsed<Vec<T>>> {
        let text = match self {
            Self::Npy(bytes) => return npy::read(bytes, options),
            Self::Text(text) => text,
        };
        let (start, notes) = start_of(&text.body, options.origin)?;
        match start.form {
            Form::Brackets => {
                brackets::read(&text.body, start.data, options).map(|list| Parsed { notes, ..list })
            }
            Form::Formula => {
                polynomial::read(&text.body, start.data, options).map(|list| Parsed { notes, ..list })
            }
            Form::Table => table::read(text, options),
        }
    }

    pub fn integers(&self, options: &Options) -> Result<Parsed<IntegerList>> {
        match self.array(options) {
            Err(fault) if fault.kind == Kind::Wide => Ok(self.array(options)?.map(IntegerList::Big)),
            small => Ok(small?.map(IntegerList::Small)),
        }
    }

    /// A list of fractions, or any formula in one letter and the names that are `defined`.
    pub fn formula(&self, options: &Options, defined: &[&str]) -> Result<Parsed<Formula>> {
        if let Self::Text(Text { body, .. }) = self
            && let (Start { form: Form::Formula, data, .. }, notes) = start_of(body, options.origin)?
        {
            return Ok(Parsed {
                notes,
                ..Parsed::new(Vec::new(), polynomial::definition(body, data, options, defined)?)
            });
        }
        Ok(self.array(options)?.map(|terms| Formula::from_terms(terms, None)))
    }

    /// One integer: digits, an expression, or a list with one entry.
    pub fn integer(&self, options: &Options, digits: Digits) -> Result<Parsed<BigInt>> {
        if let Self::Text(Text { body, .. }) = self {
            // In another base, a title could be digits.
            let origin = if digits.base.is_some() { Origin::Literal } else { options.origin };
            let (start, mut notes) = start_of(body, origin)?;
            let value = match integer::read(body, start.data, digits, options, &mut notes)? {
                None if start.form == Form::Formula => {
                    Some(polynomial::integer(body, start.data, options, &mut notes)?)
                }
                value => value,
            };
            if let Some(value) = value {
                return Ok(Parsed { notes, ..Parsed::new(Vec::new(), value) });
            }
        }
        let list = self.array::<BigInt>(&Options { layout: Layout::Flat, ..options.clone() })?;
        match list.data.len() {
            1 => Ok(list.map(|mut entries| entries.swap_remove(0))),
            len => Err(fault!("this is a list of {len} numbers, but one integer is needed")
                .advise("`cyclotome convolve` multiplies lists")),
        }
    }
}

/// Where the data starts, with a note on any titles above it.
pub fn start_of(text: &str, origin: Origin) -> Result<(Start, Vec<String>)> {
    if text.trim_start().is_empty() {
        return Err(fault!("there are no numbers here: it is empty"));
    }
    let start = if origin == Origin::Literal { form::of_literal(text) } else { form::of_file(text) };
    let titles = text[..start.line].trim();
    Ok((start, Vec::from_iter((!titles.is_empty()).then(|| skipped_note(titles)))))
}

/// Integers, in machine words when all of them fit.
#[derive(Clone, Debug, PartialEq)]
pub enum IntegerList {
    Small(Vec<i64>),
    Big(Vec<BigInt>),
}

impl IntegerList {
    pub fn len(&self) -> usize {
        match self {
            Self::Small(values) => values.len(),
            Self::Big(values) => values.len(),
        }
    }

    /// The bits of the largest magnitude.
    pub fn max_bits(&self) -> u64 {
        match self {
            Self::Small(values) => {
                (64 - values.iter().fold(0, |all, value| all | value.unsigned_abs()).leading_zeros()).into()
            }
            Self::Big(values) => values.iter().map(BigInt::bits).max().unwrap_or(0),
        }
    }

    pub fn into_big(self) -> Vec<BigInt> {
        match self {
            Self::Small(values) => values.into_iter().map(BigInt::from).collect(),
            Self::Big(values) => values,
        }
    }
}
