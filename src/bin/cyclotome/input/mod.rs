//! The one reader: operands in, numbers out.

mod agreement;
mod operand;
mod storage;
mod stream;

use std::sync::atomic::{AtomicUsize, Ordering};

use cyclotome::dynamic::{Numbers, Span, Stored};
use cyclotome::expr::Formula;
use cyclotome::float::Precision;
use cyclotome::{BigInt, BigUint, Ratio};
use num_traits::Signed;

use self::agreement::Agreement;
use self::operand::Content;
pub use self::operand::{Operand, is_bfile_name};
use self::storage::{Storage, nth};
use self::stream::Stream;
use crate::failure::{Failure, Result};
use crate::limits;
use crate::options::{self, Descending, Raw};
pub use cyclotome::formats::Data;
use cyclotome::formats::{
    self, Digits, Document, Encoding, Header, Layout, Mark, Options, Origin, Pairs, Parsed, Text,
};

const HEADING: &str = "Reading";

/// A list or grid, row-major and never empty.
#[derive(Clone, Debug)]
pub struct Array<T> {
    /// The operand as messages name it.
    pub name: String,
    pub shape: Vec<usize>,
    pub data: T,
    /// The format of the floats that a `.npy` file held.
    pub precision: Option<Precision>,
    pub span: Span,
}

impl<T> Array<T> {
    /// The entries of a list; a grid is refused.
    pub fn list(self) -> Result<T> {
        if self.shape.len() > 1 {
            let cause = format!("this is a grid of shape {:?}, but a list is needed", self.shape);
            return Err(Failure::new(cause).about(self.name).advise("choose with --column or --flat"));
        }
        Ok(self.data)
    }
}

impl Array<Data> {
    pub fn stored(&self) -> Stored<'_> {
        Stored { samples: self.data.samples(), precision: self.precision }
    }
}

/// Reads lists and grids.
#[derive(Debug, clap::Args)]
pub struct Reader {
    /// Read a table as a grid
    #[arg(long, conflicts_with_all = ["column", "flat"], help_heading = HEADING)]
    grid: bool,
    /// Read one column of a table, by header or counting from 1; repeat to give each operand its own
    #[arg(long, value_name = "NAME_OR_NUMBER", conflicts_with = "flat", help_heading = HEADING)]
    column: Vec<String>,
    /// Read a table or grid as one list, row after row
    #[arg(long, help_heading = HEADING)]
    flat: bool,
    /// A table's first row is a header, even if it holds numbers
    #[arg(long, conflicts_with = "no_header", help_heading = HEADING)]
    header: bool,
    /// A table's first row is data
    #[arg(long, help_heading = HEADING)]
    no_header: bool,
    /// A list of bare numbers starts with its length, as FLINT prints it
    #[arg(long, help_heading = HEADING)]
    skip_length: bool,
    /// The decimal mark, where 1,234 or 1.234 could be read two ways
    #[arg(long, value_name = "MARK", value_parser = options::named::<Mark>(), help_heading = HEADING)]
    decimal: Option<Mark>,
    #[command(flatten)]
    storage: Storage,
    #[command(flatten)]
    descending: Descending,
    #[arg(skip)]
    operands_read: AtomicUsize,
    #[arg(skip)]
    files_read: AtomicUsize,
    #[arg(skip)]
    takes_poles: bool,
    #[arg(skip)]
    suspects_pairs: bool,
    #[arg(skip)]
    pub agreement: Agreement,
}

impl Reader {
    /// For a command that takes only grids: a table then needs no `--grid`.
    pub fn expect_grids(&mut self) {
        self.grid = !self.flat;
    }

    /// For a command that keeps the negative exponents of a Laurent series. The others refuse one.
    pub fn expect_poles(&mut self) {
        self.takes_poles = true;
    }

    /// For a command on spectra, where two columns are as likely to be complex numbers as a b-file.
    pub fn suspect_pairs(&mut self) {
        self.suspects_pairs = true;
    }

    pub fn integers(&self, operand: &Operand) -> Result<Array<Numbers>> {
        self.array(operand, None, Pairs::Impossible, Document::integers)
    }

    /// [`Self::integers`], with `advice` for a good number that is no integer.
    pub fn integers_or(&self, operand: &Operand, advice: &'static str) -> Result<Array<Numbers>> {
        self.array(operand, None, Pairs::Impossible, |document, options| {
            document.integers(options).map_err(|fault| match fault.kind {
                formats::Kind::Misfit if fault.advice.is_none() => fault.advise(advice),
                formats::Kind::Complex => fault.advise("for complex data, pass --float, or save array.real"),
                _ => fault,
            })
        })
    }

    /// The index of the first term of a sequence, and its terms.
    pub fn sequence(&self, operand: &Operand) -> Result<(i64, Vec<Ratio<BigInt>>)> {
        let interpret = |document: &Document, options: &Options| {
            let list = document.array(options)?;
            let padding = list.padding;
            let first = padding as i64 - list.span.poles as i64;
            Ok(list.map(|mut terms| (first, terms.split_off(padding))))
        };
        self.read(operand, !operand.is_file_letter(), None, Pairs::Impossible, interpret)?.list()
    }

    /// A list of fractions, or any formula in one letter and the names that are `defined`.
    pub fn formula(&self, operand: &Operand, defined: &[&str]) -> Result<Formula> {
        if let Some(name) = defined.iter().find(|&&name| *operand == name.into()) {
            return Ok(name.parse()?);
        }
        let interpret = |document: &Document, options: &Options| definition(document, options, defined);
        self.read(operand, true, None, Pairs::Impossible, interpret)?.list()
    }

    /// Real or complex numbers with every digit, whose format may be stated. NaN and infinity pass through.
    pub fn samples(&self, operand: &Operand, precision: Option<Precision>) -> Result<Array<Data>> {
        self.floats(operand, precision, Document::samples)
    }

    /// [`Self::samples`], with [`Data::spelt`].
    pub fn samples_and_spelling(
        &self,
        operand: &Operand,
        precision: Option<Precision>,
    ) -> Result<Array<Data>> {
        self.floats(operand, precision, Document::samples_and_spelling)
    }

    /// Applies `--pairs` to all the samples of a command, in the order in which they were read. The operand at
    /// the position `real` is expected to be real.
    pub fn pair<'a>(
        &self,
        operands: impl IntoIterator<Item = &'a mut Array<Data>>,
        real: Option<usize>,
    ) -> Result {
        self.storage.pair(operands.into_iter().collect(), real)
    }

    fn floats<T>(
        &self,
        operand: &Operand,
        precision: Option<Precision>,
        interpret: impl Fn(&Document, &Options) -> formats::Result<Parsed<T>>,
    ) -> Result<Array<T>> {
        let pairs = if self.suspects_pairs { Pairs::Likely } else { Pairs::Possible };
        let array = self.array(operand, precision, pairs, interpret)?;
        self.agreement
            .refuse_residues(|_| true, "floats have no modulus; give integers, as PARI's lift does")?;
        Ok(array)
    }

    fn array<T>(
        &self,
        operand: &Operand,
        precision: Option<Precision>,
        pairs: Pairs,
        interpret: impl Fn(&Document, &Options) -> formats::Result<Parsed<T>>,
    ) -> Result<Array<T>> {
        // A file `a` that is missing must not pass for the polynomial a.
        let array = self.read(operand, !operand.is_file_letter(), precision, pairs, interpret)?;
        if array.span.poles > 0 && !self.takes_poles {
            let cause =
                format!("its exponents start at -{}, but those of a list start at 0", array.span.poles);
            return Err(Failure::new(cause)
                .about(array.name)
                .advise("--column 2 reads the values of a b-file alone"));
        }
        Ok(array)
    }

    fn read<T>(
        &self,
        operand: &Operand,
        may_be_literal: bool,
        precision: Option<Precision>,
        pairs: Pairs,
        interpret: impl Fn(&Document, &Options) -> formats::Result<Parsed<T>>,
    ) -> Result<Array<T>> {
        let position = self.operands_read.fetch_add(1, Ordering::Relaxed);
        let file = self.files_read.load(Ordering::Relaxed);
        let pairs = self.storage.pairs(position, pairs)?;
        if pairs == Pairs::Stated && self.descending.0 {
            return Err(Failure::new("--descending would exchange the parts that --pairs reads")
                .advise("leave out one"));
        }
        let layout = match nth(&self.column, position) {
            Some(column) => Layout::Column(column.clone()),
            None if self.grid => Layout::Grid,
            None if self.flat => Layout::Flat,
            None => Layout::Unstated,
        };
        let header = match (self.header, self.no_header) {
            (true, _) => Header::Present,
            (_, true) => Header::Absent,
            _ if self.column.iter().any(|column| column == "0") => Header::Numbered,
            _ => Header::Unstated,
        };
        let Self { skip_length, decimal, descending: Descending(descending), .. } = *self;
        let interpret = |document: &Document, origin, memory| {
            interpret(
                document,
                &Options {
                    origin,
                    layout: layout.clone(),
                    header,
                    skip_length,
                    decimal,
                    descending,
                    pairs,
                    shape: self.storage.shape(file).filter(|_| origin != Origin::Literal),
                    precision,
                    memory,
                },
            )
        };
        let encoding = |file| Encoding { has_header: self.header, ..self.storage.encoding(file) };
        let literal = if may_be_literal { operand.literal(Some(&encoding(None)), &interpret)? } else { None };
        self.files_read.fetch_add(literal.is_none().into(), Ordering::Relaxed);
        let (name, parsed) =
            literal.map_or_else(|| operand.text(Some(&encoding(Some(file))), &interpret), Ok)?;
        let Parsed { shape, data, precision, span, variable, modulus, .. } = parsed;
        self.agreement.add_variable(variable, &name)?;
        self.agreement.add_modulus(modulus, &name)?;
        Ok(Array { name, shape, data, precision, span })
    }
}

/// An integer that has been read, or that is still in its file.
pub enum Integer {
    Held(BigInt),
    Streamed(Stream),
}

impl Integer {
    /// For a stream, with any zeros at its top.
    pub fn bits(&self) -> u64 {
        match self {
            Self::Held(value) => value.bits(),
            Self::Streamed(stream) => stream.len().saturating_mul(8),
        }
    }

    pub fn is_negative(&self) -> bool {
        match self {
            Self::Held(value) => value.is_negative(),
            Self::Streamed(stream) => stream.is_negative,
        }
    }
}

/// Reads single integers.
#[derive(Debug, clap::Args)]
pub struct IntegerReader {
    /// The operands are digits in base N, from 2 to 36, with no prefix needed
    #[arg(long, value_name = "N", value_parser = options::base, help_heading = HEADING)]
    input_base: Option<u32>,
    /// Join an operand's digits however spaces, commas and line breaks cut them; drop the point of 3.14159
    #[arg(long, help_heading = HEADING)]
    join: bool,
    /// The decimal mark, where 1,000 or 1.000 could be read two ways
    #[arg(long, value_name = "MARK", value_parser = options::named::<Mark>(), help_heading = HEADING)]
    decimal: Option<Mark>,
    #[command(flatten)]
    raw: Raw,
    #[arg(skip)]
    pub agreement: Agreement,
}

impl IntegerReader {
    /// An integer, or a formula in the names that are `defined`, which is left unevaluated.
    pub fn formula(&self, operand: &str, defined: &[&str]) -> Result<Formula> {
        let is_closed = |formula: &Formula| formula.variables().iter().all(|name| defined.contains(&&**name));
        let is_file = !defined.contains(&operand) && Operand::from(operand).names_file();
        match Formula::parse(operand).ok().filter(is_closed) {
            Some(formula) if self.input_base.is_none() && !is_file => Ok(formula),
            _ => self.integer(&operand.into()).map(Formula::from),
        }
    }

    /// A list or a sequence, whose terms a formula takes.
    pub fn list(&self, operand: &Operand, defined: &[&str]) -> Result<Formula> {
        if self.input_base.is_some() || self.join || self.raw.0 {
            return Err(Failure::new(
                "--input-base, --join and --raw read single integers, but this is a list",
            ));
        }
        let interpret = |document: &Document, origin, memory| {
            definition(document, &self.options(origin, memory), defined)
        };
        let literal = operand.literal(None, &interpret)?;
        let (name, parsed) = literal.map_or_else(|| operand.text(None, &interpret), Ok)?;
        self.agreement.add_modulus(parsed.modulus, &name)?;
        Array { name, shape: parsed.shape, data: parsed.data, precision: None, span: parsed.span }.list()
    }

    pub fn integer(&self, operand: &Operand) -> Result<BigInt> {
        self.literal(operand)?.map_or_else(|| self.file(operand), Ok)
    }

    /// The same, but a long file of raw bytes or hexadecimal digits is only opened.
    pub fn open(&self, operand: &Operand) -> Result<Integer> {
        if let Some(value) = self.literal(operand)? {
            return Ok(Integer::Held(value));
        }
        let long_file = operand.long_file((limits::memory() / 64).min(1 << 20));
        let stream = long_file.and_then(|(file, len)| match self.input_base {
            _ if self.raw.0 => Some(Stream::raw(operand.name(), file, len)),
            base @ (None | Some(16)) => Stream::hexadecimal(operand.name(), file, len, base.is_none()),
            Some(_) => None,
        });
        stream.map_or_else(|| self.file(operand).map(Integer::Held), |stream| Ok(Integer::Streamed(stream)))
    }

    fn literal(&self, operand: &Operand) -> Result<Option<BigInt>> {
        let literal =
            operand.literal(None, &|document, origin, memory| self.parse(document, origin, memory))?;
        literal.map(|literal| self.admit(literal)).transpose()
    }

    /// The integer in a file or on standard input.
    pub fn file(&self, operand: &Operand) -> Result<BigInt> {
        if self.raw.0 {
            return Ok(BigUint::from_bytes_le(&operand.bytes(Content::Raw)?).into());
        }
        self.admit(operand.text(None, &|document, origin, memory| self.parse(document, origin, memory))?)
    }

    fn admit(&self, (name, parsed): (String, Parsed<BigInt>)) -> Result<BigInt> {
        self.agreement.add_modulus(parsed.modulus, &name)?;
        Ok(parsed.data)
    }

    fn parse(&self, document: &Document, origin: Origin, memory: u64) -> formats::Result<Parsed<BigInt>> {
        document.integer(&self.options(origin, memory), Digits { base: self.input_base, join: self.join })
    }

    fn options(&self, origin: Origin, memory: u64) -> Options {
        Options {
            origin,
            layout: Layout::Unstated,
            header: Header::Unstated,
            skip_length: false,
            decimal: self.decimal,
            descending: false,
            pairs: Pairs::Impossible,
            shape: None,
            precision: None,
            memory,
        }
    }
}

/// The text of an EXPR argument: itself, or standard input for `-`.
pub fn expression(argument: &str) -> Result<String> {
    if argument != "-" {
        return Ok(argument.to_owned());
    }
    let text = Text::decode(operand::standard_input(Content::Text)?);
    Ok(text.map_err(|fault| Failure::new(fault.message).about("standard input"))?.body)
}

/// A list, or a formula in one letter and the names that are `defined`.
fn definition(document: &Document, options: &Options, defined: &[&str]) -> formats::Result<Parsed<Formula>> {
    let parsed = document.formula(options, defined)?;
    let first = parsed.padding;
    // A formula may have several variables.
    Ok(Parsed { variable: None, ..parsed.map(|formula| formula.listed_from(first)) })
}
