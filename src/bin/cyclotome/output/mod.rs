//! The one writer: numbers in, a file or standard output out.

mod destination;
mod draft;
mod entry;
mod npy;
mod parts;
mod polynomial;
mod stream;
mod text;

use std::io::{self, BufWriter, Write};

use cyclotome::dynamic::Numbers;
use cyclotome::expr::LaurentPolynomial;
use cyclotome::{BigInt, BigUint, int};
use num_traits::Signed;

pub use self::destination::{Destination, replace, replaceable, save, writable};
#[cfg(feature = "mpi")]
pub use self::draft::Draft;
pub use self::entry::Entry;
use self::npy::DataType;
use self::text::Listing;
use crate::failure::{Failure, Result, need_memory};
use crate::input::is_bfile_name;
use crate::options::{self, Descending, Raw};
use crate::{limits, progress};

const HEADING: &str = "Writing";

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Lines,
    Json,
    Csv,
    Bfile,
    Poly,
    Npy,
}

/// Writes lists and grids.
#[derive(Clone, Debug, clap::Args)]
pub struct Writer {
    #[command(flatten)]
    destination: Destination,
    /// The form of the result [default: by the name of -o, or lines]
    #[arg(long, value_enum, help_heading = HEADING)]
    format: Option<Format>,
    #[command(flatten)]
    descending: Descending,
}

/// What the b-file and polynomial formats need to know besides the entries.
#[derive(Clone, Copy)]
pub struct Indexing<'a> {
    /// The exponent of the first entry.
    pub first: i64,
    pub variable: &'a str,
    /// The entries are only the first terms of a series.
    pub is_truncated: bool,
}

impl Default for Indexing<'_> {
    fn default() -> Self {
        Self { first: 0, variable: "x", is_truncated: false }
    }
}

impl Writer {
    /// One term of a sequence or a grid, with its index along each axis.
    pub fn term<T: Entry>(&self, indices: &[BigInt], entry: &T) -> Result {
        let entries = std::slice::from_ref(entry);
        match (self.format(), indices) {
            (Format::Bfile, [index]) => {
                self.destination.write(|out| Listing::whole(entries, false).bfile(out, index))
            }
            (Format::Bfile, _) => {
                Err(Failure::new("the result is an entry of a grid, but a b-file has one index")
                    .advise("use --format lines, csv, json or npy"))
            }
            _ => self.grid(&[1], entries),
        }
    }

    /// The coefficients of a series from the exponent `first` on.
    pub fn series(&self, terms: Numbers, first: i64, variable: &str) -> Result {
        self.numbers(&[terms.len()], terms, Indexing { first, variable, is_truncated: true })
    }

    /// Row-major coefficients with one axis or more.
    pub fn table(&self, shape: &[usize], cells: Numbers) -> Result {
        self.numbers(if cells.is_empty() { &[0] } else { shape }, cells, Indexing::default())
    }

    /// Rows of different lengths. A b-file numbers their entries from `offset` on, and an array fills them up with zeros.
    pub fn triangle(&self, rows: Vec<Numbers>, offset: i64) -> Result {
        let mut rows = Vec::from_iter(rows.into_iter().map(Numbers::into_fractions));
        let listings = || rows.iter().map(|entries| Listing::whole(entries, self.descending.0));
        match self.format() {
            format @ (Format::Lines | Format::Csv) => self.destination.write(|out| {
                listings().try_for_each(|row| {
                    row.rows(out, &[1, row.entries.len()], if format == Format::Csv { b',' } else { b' ' })
                })
            }),
            Format::Json => self.destination.write(|out| {
                out.write_all(b"[")?;
                for (index, row) in listings().enumerate() {
                    let mut text = Vec::from(if index == 0 { "" } else { ",\n " });
                    row.json(&mut text, &[row.entries.len()])?;
                    out.write_all(text.trim_ascii_end())?;
                }
                out.write_all(b"]\n")
            }),
            Format::Bfile => {
                let indexing = Indexing { first: offset, ..Indexing::default() };
                let entries = Vec::from_iter(rows.into_iter().flatten());
                self.write(&[entries.len()], &entries, indexing)
            }
            _ => {
                let width = rows.iter().map(Vec::len).max().unwrap_or(0);
                rows.iter_mut().for_each(|row| row.resize(width, Default::default()));
                self.table(&[rows.len(), width], Numbers::Fractions(rows.concat()))
            }
        }
    }

    pub fn is_bfile(&self) -> bool {
        self.format() == Format::Bfile
    }

    pub fn shows_exponents(&self) -> bool {
        matches!(self.format(), Format::Bfile | Format::Poly)
    }

    /// As a sum, in brackets if it is long and not `flat`; or, if another format is chosen, as a grid.
    pub fn polynomial(&self, polynomial: LaurentPolynomial, flat: bool) -> Result {
        if self.format() == Format::Poly || self.format.is_none() && self.format() == Format::Lines {
            return self.destination.write(|out| polynomial::write(out, &polynomial, flat));
        }
        if polynomial.denominator.iter().any(|&pole| pole > 0) {
            return Err(Failure::new("a variable is a divisor here, but a grid starts at the exponent 0")
                .advise("use --format poly, or multiply by a power of the variable"));
        }
        let (shape, cells) = polynomial.numerator.into_grid(&limits::context())?;
        self.numbers(if shape.is_empty() { &[1] } else { &shape }, cells, Indexing::default())
    }

    /// [`Self::write`] for exact numbers.
    pub fn numbers(&self, shape: &[usize], entries: Numbers, indexing: Indexing) -> Result {
        match entries {
            Numbers::Words(words) => self.write(shape, &words, indexing),
            Numbers::Narrow(words) => self.write(shape, &words, indexing),
            Numbers::Signed(words) => self.write(shape, &words, indexing),
            Numbers::Integers(integers) => self.write(shape, &integers, indexing),
            other => self.write(shape, &other.into_fractions(), indexing),
        }
    }

    /// Row-major entries with one axis or more.
    pub fn grid<T: Entry>(&self, shape: &[usize], entries: &[T]) -> Result {
        self.write(shape, entries, Indexing::default())
    }

    pub fn is_npy(&self) -> bool {
        self.format() == Format::Npy
    }

    fn format(&self) -> Format {
        self.format.unwrap_or_else(|| match self.destination.extension().as_deref() {
            Some("json") => Format::Json,
            Some("csv") => Format::Csv,
            Some("poly" | "gp") => Format::Poly,
            Some("npy") => Format::Npy,
            _ if self.destination.path().is_some_and(is_bfile_name) => Format::Bfile,
            _ => Format::Lines,
        })
    }

    /// [`Self::grid`], with the exponents of a list.
    pub fn write<T: Entry>(&self, shape: &[usize], entries: &[T], indexing: Indexing) -> Result {
        let format = self.format();
        let to = &self.destination;
        if shape.len() > 1 && self.shows_exponents() {
            return Err(Failure::new("the result is a grid, but the bfile and poly formats hold lists")
                .advise("use --format lines, csv, json or npy"));
        }
        // A b-file's indices always ascend.
        let listing = Listing::whole(entries, self.descending.0 && format != Format::Bfile);
        if format != Format::Npy {
            return to.write(|out| listing.text(out, format, shape, indexing, &mut false));
        }
        to.refuse_terminal()?;
        let data_type = DataType::holding(entries)?;
        to.write(|out| data_type.write(out, shape, &listing))
    }
}

/// Writes one integer.
#[derive(Clone, Debug, clap::Args)]
pub struct IntegerWriter {
    /// Print in base N, from 2 to 36; bases 2, 8 and 16 start with 0b, 0o and 0x
    #[arg(long, value_name = "N", default_value = "10", value_parser = options::base, help_heading = HEADING)]
    #[arg(conflicts_with = "raw")]
    pub base: u32,
    #[command(flatten)]
    pub destination: Destination,
    #[command(flatten)]
    pub raw: Raw,
}

impl IntegerWriter {
    /// The least memory that it takes to write a number of so many bits: the number, and its digits.
    pub fn memory(&self, bits: u64) -> u128 {
        let digits = if self.raw.0 { 0.0 } else { bits as f64 / f64::from(self.base).log2() };
        u128::from(bits / 8) + digits as u128
    }

    /// Refuses, before the work, what cannot be written as raw bytes.
    pub fn accept(&self, is_negative: bool) -> Result {
        match self.raw.0 {
            true if is_negative => Err(Failure::new("the result is negative, but --raw holds no sign")),
            true => self.destination.refuse_terminal(),
            false => Ok(()),
        }
    }

    pub fn integer(&self, value: &BigInt) -> Result {
        self.accept(value.is_negative())?;
        if self.raw.0 {
            return self.destination.write(|out| write_raw(out, value.magnitude()));
        }
        need_memory("printing the result", self.memory(value.bits()))?;
        progress::stage("converting to digits");
        let digits = int::to_string(value.magnitude(), self.base)?;
        let sign = if value.is_negative() { "-" } else { "" };
        let prefix = match self.base {
            2 => "0b",
            8 => "0o",
            16 => "0x",
            _ => "",
        };
        self.destination.write(|out| writeln!(out, "{sign}{prefix}{digits}"))
    }
}

/// Little-endian bytes, of which the last is not zero.
fn write_raw(out: &mut dyn Write, value: &BigUint) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 18, out);
    let mut limbs = value.iter_u64_digits();
    let top = limbs.next_back().unwrap_or(0);
    limbs.try_for_each(|limb| out.write_all(&limb.to_le_bytes()))?;
    out.write_all(&top.to_le_bytes()[..8 - top.leading_zeros() as usize / 8])?;
    out.flush()
}
