//! Finds an operand's bytes, and places its faults.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use cyclotome::formats::{self, Document, Encoding, Fault, Kind, Origin, Parsed, quoted};

use crate::failure::{Failure, Result, refuse, shortage};
use crate::{limits, progress};

/// A literal, a file's path, or `-` for standard input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Operand(OsString);

impl From<OsString> for Operand {
    fn from(argument: OsString) -> Self {
        Self(argument)
    }
}

impl From<&str> for Operand {
    fn from(argument: &str) -> Self {
        Self(argument.into())
    }
}

/// Makes something of a document, given its origin and a memory budget.
type Interpret<'a, T> = &'a dyn Fn(&Document, Origin, u64) -> formats::Result<Parsed<T>>;

impl Operand {
    /// The operand's name for messages, and what `interpret` makes of it; `None` for a file or standard input.
    /// A list or grid has an `encoding`, and a single integer none.
    pub(super) fn literal<T>(
        &self,
        encoding: Option<&Encoding>,
        interpret: Interpret<T>,
    ) -> Result<Option<(String, Parsed<T>)>> {
        let Some(text) = self.0.to_str().filter(|_| !self.is_standard_input()) else { return Ok(None) };
        if self.names_file() {
            return Ok(None);
        }
        // Beside a negative literal, clap passes an unknown option on as an operand.
        if text.strip_prefix("--").is_some_and(|name| name.starts_with(char::is_alphabetic)) {
            return Err(Failure::new(format!("there is no option {text}")).advise("see --help"));
        }
        match attempt(quoted(text), text.into(), Origin::Literal, encoding, interpret) {
            Err(misread) if misread.is_of_form && (self.path().exists() || looks_like_path(text)) => Ok(None),
            literal => {
                if self.path().is_file() {
                    progress::note(format_args!("{text} was read as a number; write ./{text} for the file"));
                }
                Ok(Some(literal?))
            }
        }
    }

    /// [`Self::literal`] for a file or standard input.
    pub(super) fn text<T>(
        &self,
        encoding: Option<&Encoding>,
        interpret: Interpret<T>,
    ) -> Result<(String, Parsed<T>)> {
        let extension = self.path().extension().unwrap_or_default().to_ascii_lowercase();
        let origin = match extension.to_str() {
            Some("csv" | "tsv") => Origin::Spreadsheet,
            _ if is_bfile_name(self.path()) => Origin::BFile,
            _ => Origin::File,
        };
        let is_named_raw = extension == "bin" || extension == "raw";
        let encoding = encoding.map(|encoding| Encoding { is_named_raw, ..encoding.clone() });
        let may_be_dump = encoding.as_ref().is_some_and(|encoding| encoding.dtype.is_some());
        let bytes = self.bytes(if may_be_dump { Content::Raw } else { Content::Text })?;
        Ok(attempt(self.name(), bytes, origin, encoding.as_ref(), interpret)?)
    }

    /// All of a file or of standard input.
    pub(super) fn bytes(&self, content: Content) -> Result<Vec<u8>> {
        if self.is_standard_input() {
            return standard_input(content);
        }
        progress::stage(format!("reading {}", self.name()));
        let bytes = open(self.path()).and_then(|(file, len)| contents(file, len, content));
        bytes.map_err(|failure| failure.about(self.name()))
    }

    /// The file and its length, if it is a regular one of more than `least` bytes.
    pub(super) fn long_file(&self, least: u64) -> Option<(File, u64)> {
        let metadata = self.path().metadata().ok().filter(|_| !self.is_standard_input())?;
        (metadata.is_file() && metadata.len() > least).then(|| open(self.path()).ok())?
    }

    /// Whether there is a file of this name. An integer is no name, or a stray file `1` would change its value.
    pub(super) fn names_file(&self) -> bool {
        let digits = self.0.as_encoded_bytes();
        let is_integer = digits.strip_prefix(b"-").unwrap_or(digits).iter().all(u8::is_ascii_digit);
        !is_integer && self.path().metadata().is_ok_and(|metadata| !metadata.is_dir())
    }

    /// Whether this is a lone letter that is more usual for a file than for a variable.
    pub(super) fn is_file_letter(&self) -> bool {
        matches!(self.0.as_encoded_bytes(), [b'a'..=b'h' | b'A'..=b'H'])
    }

    pub fn is_standard_input(&self) -> bool {
        self.0 == "-"
    }

    fn path(&self) -> &Path {
        Path::new(&self.0)
    }

    /// What messages call a file or standard input.
    pub(super) fn name(&self) -> String {
        if self.is_standard_input() {
            return "standard input".into();
        }
        self.path().display().to_string().replace(char::is_control, "\u{fffd}")
    }
}

/// Whether the name ends in `.b` or `.bfile`, or is one of the OEIS, such as `b000045.txt` or `b000045 (1).txt`.
pub fn is_bfile_name(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let is_numbered = |number: &str| {
        number.bytes().take_while(u8::is_ascii_digit).count() == 6 && !number.contains(char::is_alphabetic)
    };
    name.ends_with(".b")
        || name.ends_with(".bfile")
        || name.strip_prefix('b').and_then(|rest| rest.strip_suffix(".txt")).is_some_and(is_numbered)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    Text,
    Raw,
}

fn attempt<T>(
    name: String,
    bytes: Vec<u8>,
    origin: Origin,
    encoding: Option<&Encoding>,
    interpret: Interpret<T>,
) -> Result<(String, Parsed<T>), Misread> {
    let memory = limits::memory().saturating_sub(bytes.len() as u64);
    let document = match encoding {
        Some(encoding) => Document::decode_array(bytes, encoding),
        None => Document::decode(bytes),
    };
    let document = document.map_err(|fault| Misread::new(&fault, &name, None))?;
    if matches!(document, Document::Text(_)) && encoding.is_some_and(|encoding| encoding.dtype.is_some()) {
        progress::note(format_args!(
            "{name}: it looks like text, and is read so; a name in .bin makes it a dump"
        ));
    }
    let parsed = interpret(&document, origin, memory);
    let mut parsed = parsed.map_err(|fault| Misread::new(&fault, &name, Some(&document)))?;
    if let Document::Text(text) = document {
        parsed.modulus = parsed.modulus.or(text.modulus);
    }
    for note in &parsed.notes {
        progress::note(format_args!("{name}: {note}"));
    }
    Ok((name, parsed))
}

/// A fault with its place spelt out.
struct Misread {
    failure: Failure,
    is_of_form: bool,
}

impl Misread {
    fn new(fault: &Fault, name: &str, document: Option<&Document>) -> Self {
        let place = match (document, fault.offset) {
            (Some(Document::Text(text)), Some(offset)) => match text.place(offset) {
                (line, 1) => format!("{name}, line {line}"),
                (1, column) if name.starts_with('"') => format!("{name}, column {column}"),
                (line, column) => format!("{name}, line {line}, column {column}"),
            },
            _ => name.to_owned(),
        };
        let failure = match (fault.kind, fault.advice) {
            (Kind::Memory(bytes), _) => shortage("reading it", bytes),
            (_, Some(advice)) => Failure::new(&fault.message).advise(advice),
            (_, None) => Failure::new(&fault.message),
        };
        Self { failure: failure.about(place), is_of_form: fault.kind == Kind::Form }
    }
}

impl From<Misread> for Failure {
    fn from(misread: Misread) -> Self {
        misread.failure
    }
}

/// Whether text that is no good literal, and names no file, was more likely meant to name one.
fn looks_like_path(text: &str) -> bool {
    let has_extension = text.rsplit_once('.').is_some_and(|(_, extension)| {
        extension.starts_with(char::is_alphabetic) && extension.chars().all(char::is_alphanumeric)
    });
    let is_name = text.starts_with(|c: char| c.is_alphabetic() || "./\\~_".contains(c));
    has_extension || is_name && !text.contains(['^', '*', '+', '(', '['])
}

/// A file and its length.
fn open(path: &Path) -> Result<(File, u64)> {
    if path.is_dir() {
        refuse!("this is a directory, not a file");
    }
    let file = File::open(path).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => Failure::new("no such file").advise(
            "an operand is a file, - for standard input, or a literal such as 123, [1,2,3] or 1+2x^3",
        ),
        _ => Failure::new(error),
    })?;
    let len = file.metadata().map_err(Failure::new)?.len();
    Ok((file, len))
}

pub(super) fn standard_input(content: Content) -> Result<Vec<u8>> {
    static IS_SPENT: AtomicBool = AtomicBool::new(false);
    if IS_SPENT.swap(true, Ordering::Relaxed) {
        return Err(
            Failure::new("standard input can be read only once").advise("pass - for one operand at most")
        );
    }
    if io::stdin().is_terminal() {
        progress::finish();
        progress::note("reading from the terminal; end with Ctrl-D");
    }
    crate::os::streams::require_input().map_err(|error| Failure::new(error).about("standard input"))?;
    progress::stage("reading standard input");
    contents(io::stdin(), 0, content).map_err(|failure| failure.about("standard input"))
}

/// Reads to the end, but not past half the memory: the numbers need room too.
fn contents(mut source: impl Read, expected: u64, content: Content) -> Result<Vec<u8>> {
    const PROBE: u64 = 4096;
    let shortage = |len: u64| shortage("reading it", 2 * u128::from(len));
    let mut bytes = Vec::new();
    let most = limits::memory() / 2;
    if expected > most || bytes.try_reserve_exact(expected as usize).is_err() {
        return Err(shortage(expected));
    }
    source.by_ref().take(PROBE).read_to_end(&mut bytes).map_err(Failure::new)?;
    if bytes.len() as u64 == PROBE {
        if content == Content::Text && bytes.iter().all(|&byte| byte == 0) {
            return Err(Failure::new("it holds zero bytes, not text")
                .advise("a raw dump needs --dtype, and a raw integer --raw"));
        }
        match source.take(most).read_to_end(&mut bytes) {
            Err(error) if error.kind() == io::ErrorKind::OutOfMemory => {
                return Err(shortage(bytes.len() as u64));
            }
            outcome => outcome.map_err(Failure::new)?,
        };
    }
    bytes.shrink_to_fit();
    if bytes.len() as u64 > most { Err(shortage(bytes.len() as u64)) } else { Ok(bytes) }
}
