//! A file or a literal, and the choice of a reader for it.

use super::dump::{self, Dtype};
use super::fault::{Fault, Kind, Result, fault};
use super::form::{self, Form, Start};
use super::integer::{self, Digits};
use super::options::{Layout, Options, Origin};
use super::parsed::{Parsed, skipped_note};
use super::scalar::{Misfit, Scalar, leading_zeros, pad};
use super::text::Text;
use super::{
    algebra, bfile, brackets, complex, counted, npy, npy_header, octave, polynomial, r_print, radix, shape,
    table,
};
use crate::dynamic::Numbers;
use crate::expr::Formula;
use crate::float::Complex;
use crate::{BigInt, Ratio};

const SAVE_MATRIX: &str =
    "save one array as text, with writematrix or Octave's save -text, or with numpy.save";

/// The contents of a file or a literal.
#[derive(Debug)]
pub enum Document {
    Text(Text),
    Npy(Vec<u8>),
    Dump(Vec<u8>, Dtype),
}

/// What the user says of the bytes of a list or grid.
#[derive(Clone, Debug, Default)]
pub struct Encoding {
    /// The type of the entries, if this is a dump.
    pub dtype: Option<Dtype>,
    /// It is a dump even if it looks like something else.
    pub is_named_raw: bool,
    /// The base of the digits, if this is text.
    pub base: Option<u32>,
    /// The first line of the text is a header, even if its names are digits of that base.
    pub has_header: bool,
}

impl Document {
    /// A list or grid. One type may be given for several files, so a file that shows its own form keeps it.
    pub fn decode_array(bytes: Vec<u8>, encoding: &Encoding) -> Result<Self> {
        let is_npy = bytes.starts_with(npy_header::MAGIC);
        let is_text = dump::is_like_text(&bytes);
        // Shorter signatures than these are too often the start of a number.
        let is_container = matches!(bytes[..], [b'P', b'K', 3, 4, ..]) || is_wav_file(&bytes);
        match (&encoding.dtype, encoding.base) {
            _ if is_npy => Self::decode(bytes),
            (Some(dtype), Some(base)) if is_text => {
                Ok(Self::Dump(radix::as_dump(&Text::decode(bytes)?, base, dtype)?, dtype.clone()))
            }
            (Some(dtype), _) if encoding.is_named_raw || !is_text && !is_container => {
                Ok(Self::Dump(bytes, dtype.clone()))
            }
            (None, Some(base)) => {
                let text = Text::decode(bytes)?;
                Ok(Self::Text(text.with_body(radix::in_decimal(&text, base, encoding.has_header)?)))
            }
            _ => Self::decode(bytes).map_err(|fault| match fault.kind {
                Kind::Binary if encoding.dtype.is_some() => {
                    fault.advise("it looks like text, so save it as UTF-8; a name in .bin makes it a dump")
                }
                Kind::Binary => fault.advise(
                    "for a raw dump, give its type with --dtype; save text as UTF-8 (\"CSV UTF-8\" in a \
                     spreadsheet, or with iconv), also if it is UTF-32, or UTF-16 with no byte-order mark",
                ),
                _ => fault,
            }),
        }
    }

    pub fn decode(bytes: Vec<u8>) -> Result<Self> {
        let (what, advice) = match bytes[..] {
            _ if bytes.starts_with(npy_header::MAGIC) => return Ok(Self::Npy(bytes)),
            [b'P', b'K', 3, 4, ..] => ("a zip archive, such as .xlsx or .npz", "save it as CSV or .npy"),
            [0xd0, 0xcf, 0x11, 0xe0, ..] => ("an Excel workbook", "save it as CSV"),
            [0x1f, 0x8b, ..] | [0xfd, b'7', b'z', b'X', ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] => {
                ("compressed", "unpack it into a pipe, and pass - for the operand")
            }
            [0x80, 2..=5, ..] => ("a Python pickle", "save it with numpy.save, or as text"),
            _ if is_wav_file(&bytes) => {
                ("a WAV file", "save its samples as .npy, or without the header for --dtype")
            }
            _ if is_mat_file(&bytes) => ("a MATLAB .mat file", SAVE_MATRIX),
            _ if bytes.starts_with(b"Octave-1-") => ("in Octave's binary format", "save it with save -text"),
            [0x89, b'H', b'D', b'F', ..] => ("in HDF5, as some .mat files are", SAVE_MATRIX),
            _ => {
                let mut text = Text::decode(bytes)?;
                return algebra::respell(&mut text).map(|()| Self::Text(text));
            }
        };
        Err(fault!("the file is {what}").advise(advice))
    }

    /// A list or grid of integers, fractions or floats.
    pub fn array<T: Scalar>(&self, options: &Options) -> Result<Parsed<Vec<T>>> {
        let mut parsed = match self {
            Self::Npy(bytes) => npy::read(bytes, options)?,
            Self::Dump(bytes, dtype) => dump::read(bytes, dtype, options)?,
            Self::Text(_) if options.shape.is_some() => self.reshaped(options)?,
            Self::Text(text) => {
                Self::text_array(text, options).map_err(|fault| complex_or(fault, text, options))?
            }
        };
        parsed.span.zeros = leading_zeros(&parsed.data);
        // Spare capacity would count against the limit on memory.
        parsed.data.shrink_to_fit();
        Ok(parsed)
    }

    /// The entries of a text, row after row or from one column, in the shape that is stated.
    fn reshaped<T: Scalar>(&self, options: &Options) -> Result<Parsed<Vec<T>>> {
        let layout =
            if matches!(options.layout, Layout::Column(_)) { options.layout.clone() } else { Layout::Flat };
        let list = self.array(&Options { layout, shape: None, ..options.clone() })?;
        let shape = shape::stated(list.data.len(), false, options)?;
        if shape.len() > 1 && (list.span.known.is_some() || list.span.poles > 0) {
            return Err(fault!("this is a series, which has one axis")
                .advise("--column 2 reads the values of a b-file alone"));
        }
        Ok(Parsed { shape, ..list })
    }

    fn text_array<T: Scalar>(text: &Text, options: &Options) -> Result<Parsed<Vec<T>>> {
        let (start, notes) = start_of(text, options.origin)?;
        let parsed = match start.form {
            Form::Table => return counted::read(text, start.data, options),
            Form::Brackets => brackets::read(&text.body, start.data, options)?,
            Form::Octave => octave::read(text, options)?,
            Form::RPrint => r_print::read(&text.body, start.data, options)?,
            Form::Formula => match polynomial::read(&text.body, start.data, options) {
                // Labels such as "-5 C" look like algebra.
                Err(fault) if fault.kind == Kind::Form && has_columns(text, options) => {
                    return table::read(text, options);
                }
                outcome => outcome?,
            },
        };
        Ok(Parsed { notes: [notes, parsed.notes].concat(), ..parsed })
    }

    /// Integers, in words when all of them fit.
    pub fn integers(&self, options: &Options) -> Result<Parsed<Numbers>> {
        match self.array(options) {
            Err(fault) if fault.kind == Kind::Wide => Ok(self.array(options)?.map(Numbers::Integers)),
            small => Ok(small?.map(Numbers::Signed)),
        }
    }

    /// A list of fractions, or any formula in one letter and the names that are `defined`.
    pub fn formula(&self, options: &Options, defined: &[&str]) -> Result<Parsed<Formula>> {
        if let Self::Text(text @ Text { body, .. }) = self
            && let (Start { form: Form::Formula, data, .. }, notes) = start_of(text, options.origin)?
        {
            let formula = polynomial::definition(body, data, options, defined);
            let formula = formula.map_err(|fault| complex_or(fault, text, options))?;
            return Ok(Parsed { notes, ..Parsed::new(Vec::new(), formula) });
        }
        let list = self.array(options)?;
        let order = list.span.known;
        let mut parsed = list.map(|terms| Formula::from_terms(terms, order));
        if parsed.span.poles > 0 {
            let mut power = Vec::<Ratio<BigInt>>::new();
            pad(&mut power, u128::from(std::mem::take(&mut parsed.span.poles)) + 1, options.memory)?;
            *power.last_mut().expect("just padded") = BigInt::from(1).into();
            let divide = |quotient: Formula| {
                quotient.define("f", &parsed.data)?.define("g", &Formula::from_terms(power, None))
            };
            parsed.data =
                Formula::parse("f/g").and_then(divide).map_err(|error| Fault::in_expression(error, 0))?;
        }
        Ok(parsed)
    }

    /// One integer: digits, an expression, or a list with one entry.
    pub fn integer(&self, options: &Options, digits: Digits) -> Result<Parsed<BigInt>> {
        if let Self::Text(text @ Text { body, .. }) = self
            && octave::saved_type(text).is_none()
            && !bfile::is_declared(text, options)
        {
            // In another base, a title could be digits.
            let origin = if digits.base.is_some() { Origin::Literal } else { options.origin };
            let (start, mut notes) = start_of(text, origin)?;
            let value = match integer::read(body, start.data, digits, options, &mut notes)? {
                None if start.form == Form::Formula => Some(
                    polynomial::integer(body, start.data, options)
                        .map_err(|fault| complex_or(fault, text, options))?,
                ),
                value => value,
            };
            if let Some(value) = value {
                return Ok(Parsed { notes, ..Parsed::new(Vec::new(), value) });
            }
        }
        let list = self.array::<BigInt>(&Options { layout: Layout::Flat, ..options.clone() })?;
        match list.data.len() {
            _ if list.span.known.is_some() => {
                Err(fault!("this is the start of a sequence, but one integer is needed"))
            }
            1 => Ok(list.map(|mut entries| entries.swap_remove(0))),
            len => Err(fault!("this is a list of {len} numbers, but one integer is needed")
                .advise("`cyclotome convolve` multiplies lists")),
        }
    }
}

fn is_wav_file(bytes: &[u8]) -> bool {
    bytes.starts_with(b"RIFF") && bytes.get(8..12) == Some(b"WAVE")
}

/// Version 4 has no signature, but starts with small words: type, rows, columns, a flag and a name's length.
fn is_mat_file(bytes: &[u8]) -> bool {
    matches!(bytes, [0..=52, 0, 0, 0, _, _, _, _, _, _, _, _, 0 | 1, 0, 0, 0, 2..=64, 0, 0, 0, ..])
        || bytes.starts_with(b"MATLAB ") && bytes.get(10..19) == Some(b" MAT-file")
}

fn has_columns(text: &Text, options: &Options) -> bool {
    matches!(options.layout, Layout::Column(_))
        && options.origin != Origin::Literal
        && text.body.trim().contains('\n')
}

/// Complex numbers look like formulas as `savetxt`, `printf` and PARI/GP write them. Says so if that caused
/// the `fault`.
fn complex_or(fault: Box<Fault>, text: &Text, options: &Options) -> Box<Fault> {
    let flat = Options { layout: Layout::Flat, ..options.clone() };
    let start = Start { form: Form::Table, line: 0, data: 0 };
    let reads = |respelt: Text| Document::text_array::<Complex<f64>>(&respelt, &flat).is_ok();
    let has_unit = text.body.contains("j)")
        || text.body.contains("*I")
        || text.body.lines().nth(1).is_some_and(|line| line.trim_end().ends_with(['i', 'j']));
    if fault.kind == Kind::Form && has_unit && complex::respelt(text, start).is_some_and(reads) {
        return Misfit::Complex.of("the data");
    }
    fault
}

/// Where the data starts, with a note on any titles above it.
pub fn start_of(text: &Text, origin: Origin) -> Result<(Start, Vec<String>)> {
    if octave::saved_type(text).is_some() {
        return Ok((Start { form: Form::Octave, line: 0, data: 0 }, Vec::new()));
    }
    let text = &text.body;
    if text.trim_start().is_empty() {
        return Err(fault!("there are no numbers here: it is empty"));
    }
    let start = if origin == Origin::Literal { form::of_literal(text) } else { form::of_file(text) };
    let titles = text[..start.line].trim();
    Ok((start, Vec::from_iter((!titles.is_empty()).then(|| skipped_note(titles)))))
}
