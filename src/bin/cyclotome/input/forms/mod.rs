//! From bytes to numbers, in every form that files and literals take.
//!
//! Nothing here reads a file or prints, and of the rest of the command only `expr` is used, so a fuzz target
//! can include this module. Where two readings are possible, the fault names the option that decides.

mod fault;
mod text;

mod number;
mod scalar;

mod brackets;
mod cells;
mod form;
mod integer;
mod npy;
mod polynomial;
mod table;
mod titles;

use cyclotome::BigInt;

use self::fault::fault;
pub use self::fault::{Fault, Kind, Result, quoted};
use self::form::{Form, Start};
pub use self::integer::Digits;
pub use self::npy::MAX_NPY_HEADER;
pub use self::scalar::Scalar;
pub use self::text::Text;
use crate::expr;

/// The most axes that a grid may have.
pub const MAX_AXES: usize = 32;

#[derive(Clone, Debug)]
pub struct Options {
    pub origin: Origin,
    pub layout: Layout,
    pub decimal: Option<Mark>,
    pub descending: bool,
    /// The most bytes that the entries may take.
    pub memory: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// An argument, which has no titles.
    Literal,
    File,
    /// A file in which a blank line may be an empty cell.
    Spreadsheet,
}

/// How to read a table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Layout {
    Unstated,
    Grid,
    Flat,
    /// A header's name, or a number counted from 1.
    Column(String),
}

/// A decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Point,
    Comma,
}

impl Mark {
    fn symbol(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }
}

/// Entries in row-major order, never none, and what else the file said.
#[derive(Clone, Debug)]
pub struct Parsed<T> {
    pub shape: Vec<usize>,
    pub data: T,
    /// The width of the floats in a `.npy` file.
    pub float_bits: Option<u32>,
    /// The exponent in a polynomial's trailing O(…).
    pub order: Option<usize>,
    /// What the user should know about how the file was read.
    pub notes: Vec<String>,
}

impl<T> Parsed<T> {
    fn new(shape: Vec<usize>, data: T) -> Self {
        Self { shape, data, float_bits: None, order: None, notes: Vec::new() }
    }

    fn map<U>(self, change: impl FnOnce(T) -> U) -> Parsed<U> {
        let Self { shape, data, float_bits, order, notes } = self;
        Parsed { shape, data: change(data), float_bits, order, notes }
    }
}

impl<T> Parsed<Vec<T>> {
    /// Entries whose exponents the file gave.
    fn ascending(entries: Vec<T>) -> Self {
        Self::new(vec![entries.len()], entries)
    }

    fn list(mut entries: Vec<T>, options: &Options) -> Self {
        if options.descending {
            entries.reverse();
        }
        Self::ascending(entries)
    }

    /// A grid, or the part of it that the options choose.
    fn grid(entries: Vec<T>, shape: Vec<usize>, options: &Options) -> Result<Self> {
        match (&options.layout, &shape[..]) {
            (Layout::Flat, _) | (_, [] | [_]) => Ok(Self::list(entries, options)),
            (Layout::Column(wanted), &[_, width]) => match wanted.parse::<usize>() {
                Ok(number) if (1..=width).contains(&number) => {
                    Ok(Self::list(entries.into_iter().skip(number - 1).step_by(width).collect(), options))
                }
                _ => Err(fault!("there is no column {}: they run from 1 to {width}", quoted(wanted))),
            },
            (Layout::Column(_), _) => Err(fault!("a grid of {} axes has no columns", shape.len())),
            _ => checked_axes(shape.len()).map(|()| Self { shape, ..Self::list(entries, options) }),
        }
    }
}

fn checked_axes(axes: usize) -> Result<()> {
    if axes > MAX_AXES { Err(fault!("the grid has {axes} axes; the limit is {MAX_AXES}")) } else { Ok(()) }
}

/// A shape that a file declares, and its volume, which saturates.
fn checked_shape(sizes: &[u64]) -> Result<(Vec<usize>, u128)> {
    checked_axes(sizes.len())?;
    let volume = sizes.iter().fold(1u128, |volume, &len| volume.saturating_mul(len.into()));
    Ok((sizes.iter().map(|&len| len as usize).collect(), volume))
}

fn skipped_note(titles: &str) -> String {
    let mut lines = titles.lines().map(str::trim).filter(|line| !line.is_empty());
    let first = quoted(lines.next().unwrap_or_default());
    match lines.count() {
        0 => format!("skipped the title or header {first}"),
        more => format!("skipped {} lines of titles and headers, starting with {first}", more + 1),
    }
}

/// The contents of a file or a literal.
#[derive(Debug)]
pub enum Document {
    Text(Text),
    Npy(Vec<u8>),
}

impl Document {
    pub fn decode(bytes: Vec<u8>) -> Result<Self> {
        let (what, advice) = match bytes[..] {
            _ if bytes.starts_with(npy::MAGIC) => return Ok(Self::Npy(bytes)),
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

    pub fn numbers(&self, options: &Options) -> Result<Parsed<Numbers>> {
        match self.integers(options) {
            Err(fault) if fault.kind == Kind::Misfit => Ok(self.array(options)?.map(Numbers::Floats)),
            integers => Ok(integers?.map(Numbers::Integers)),
        }
    }

    /// One integer: digits, an expression, or a list with one entry.
    pub fn integer(&self, options: &Options, digits: Digits) -> Result<Parsed<BigInt>> {
        if let Self::Text(Text { body, .. }) = self {
            // In another base, a title could be digits.
            let origin = if digits.base.is_some() { Origin::Literal } else { options.origin };
            let (start, mut notes) = start_of(body, origin)?;
            let value = match integer::read(body, start.data, digits, options, &mut notes)? {
                None if start.form == Form::Formula => {
                    let value = expr::integer(polynomial::formula(body, start.data)?, options.memory);
                    Some(value.map_err(|error| Fault::in_expression(error, start.data))?)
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
fn start_of(text: &str, origin: Origin) -> Result<(Start, Vec<String>)> {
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

/// Integers if every entry is exactly one, and floats otherwise.
#[derive(Clone, Debug, PartialEq)]
pub enum Numbers {
    Integers(IntegerList),
    Floats(Vec<f64>),
}
