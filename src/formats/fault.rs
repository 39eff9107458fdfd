//! Why some bytes could not be read.

use std::fmt::Display;

use crate::expr::{self, ErrorKind};

/// Boxed, because every number that is read passes through a `Result`.
pub type Result<T> = std::result::Result<T, Box<Fault>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Unreadable or ambiguous.
    Form,
    /// Bytes that are not text.
    Binary,
    /// A number with more digits than a machine word or an `f64`.
    Wide,
    /// A complex number among real ones.
    Complex,
    /// A good number of the wrong sort, such as a fraction among integers.
    Misfit,
    /// Reading needs this many bytes, which is too many.
    Memory(u128),
}

#[derive(Clone, Debug)]
pub struct Fault {
    pub kind: Kind,
    /// A byte of the decoded text.
    pub offset: Option<usize>,
    pub message: String,
    pub advice: Option<&'static str>,
}

/// A fault of form, with a message as for `format!`.
macro_rules! fault {
    ($($message:tt)*) => { super::fault::Fault::new(format!($($message)*)) };
}
pub(super) use fault;

impl Fault {
    #[cold]
    pub fn new(message: impl Display) -> Box<Self> {
        Box::new(Self { kind: Kind::Form, offset: None, message: message.to_string(), advice: None })
    }

    pub fn memory(bytes: u128) -> Box<Self> {
        Self::new("out of memory").of(Kind::Memory(bytes))
    }

    /// The fault of an expression that starts at the byte `start`.
    pub fn in_expression(error: expr::Error, start: usize) -> Box<Self> {
        let kind = if let ErrorKind::OutOfMemory { bytes } = error.kind() {
            Kind::Memory(bytes)
        } else {
            Kind::Form
        };
        Self::new(error.message()).of(kind).at(start + error.offset().unwrap_or(0))
    }

    pub fn of(mut self: Box<Self>, kind: Kind) -> Box<Self> {
        self.kind = kind;
        self
    }

    pub fn at(mut self: Box<Self>, offset: usize) -> Box<Self> {
        self.offset = Some(offset);
        self
    }

    pub fn advise(mut self: Box<Self>, advice: &'static str) -> Box<Self> {
        self.advice = Some(advice);
        self
    }
}

impl From<crate::Error> for Box<Fault> {
    fn from(error: crate::Error) -> Self {
        Fault::new(error)
    }
}

/// Stands for the j or i of a complex number, once that is known to be no variable and no word.
pub const IMAGINARY: char = '\u{1e}';

/// The start of a user's text, in quotes and safe to show on a terminal.
pub fn quoted(text: &str) -> String {
    const SHOWN: usize = 40;
    let shown = text.chars().take(SHOWN).map(|c| match c {
        '\t' | '\n' => ' ',
        IMAGINARY => 'j',
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    });
    let more = text.chars().nth(SHOWN).map(|_| '…');
    format!("\"{}\"", String::from_iter(shown.chain(more)))
}
