//! Why a formula has no value, and where in its text.

use std::fmt::{self, Display};

use num_bigint::BigInt;
use num_rational::Ratio;

/// A result whose error is [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// The sort of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is no formula.
    Syntax,
    /// The formula is not of the sort that was asked for, or an argument is out of its domain.
    Invalid,
    /// A divisor is zero.
    DivisionByZero,
    /// There is no answer in this ring, as for a pole or a division by a non-unit.
    Undefined,
    /// A root does not exist in this ring.
    NoRoot,
    /// Terms are needed past an O(…).
    Precision,
    /// A size is past a fixed limit.
    TooLarge,
    /// More memory is needed than is allowed or available.
    OutOfMemory {
        /// About how much is needed; it saturates.
        bytes: u128,
    },
    /// The caller's flag was set.
    Cancelled,
}

/// What the advice of an [`Error`] refers to, so that a front end can name its own option for it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// A modulus.
    Modulus,
    /// A definition of this name.
    Definition(String),
    /// Evaluation as a series.
    Series,
    /// Evaluation as a Laurent series.
    Laurent,
    /// A later first index for a sequence.
    Offset,
}

/// A refusal. It prints with its column, an excerpt and a caret.
///
/// ```
/// use cyclotome::expr::{ErrorKind, Formula};
///
/// let error = Formula::parse("1 + * 2").unwrap_err();
/// assert_eq!((error.kind(), error.offset(), error.column()), (ErrorKind::Syntax, Some(4), Some(5)));
/// assert_eq!(error.message(), "expected a number, a name or '(', but found '*'");
/// assert_eq!((error.advice(), error.remedy()), (None, None));
/// assert!(error.to_string().ends_with("\n  1 + * 2\n      ^"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    advice: Option<String>,
    remedy: Option<Remedy>,
    offset: Option<usize>,
    place: Option<Place>,
}

/// Returns an [`Error`] of the given kind, whose message is formatted as by `format!`.
macro_rules! refuse {
    ($kind:ident, $($message:tt)*) => {{
        use $crate::expr::error::{Error, ErrorKind};
        return Err(Error::new(ErrorKind::$kind, format!($($message)*)));
    }};
}
pub(super) use refuse;

impl Error {
    /// The sort of fault.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause, without its place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to do instead, if anything is known to help.
    pub fn advice(&self) -> Option<&str> {
        self.0.advice.as_deref()
    }

    /// What the advice refers to.
    pub fn remedy(&self) -> Option<&Remedy> {
        self.0.remedy.as_ref()
    }

    /// The byte at fault, in the text of the formula or of the definition that holds it.
    pub fn offset(&self) -> Option<usize> {
        self.0.offset
    }

    /// The character at fault in its line, counted from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.place.as_ref().map(|place| place.column)
    }

    #[cold]
    pub(super) fn new(kind: ErrorKind, message: impl Display) -> Self {
        let message = message.to_string();
        Self(Box::new(Details { kind, message, advice: None, remedy: None, offset: None, place: None }))
    }

    pub(super) fn invalid(message: impl Display) -> Self {
        Self::new(ErrorKind::Invalid, message)
    }

    pub(super) fn syntax(offset: usize, message: impl Display) -> Self {
        Self::new(ErrorKind::Syntax, message).at(offset)
    }

    /// The side of an equation at `offset` is not the same as the first; `place` may say where.
    pub(super) fn contradiction(offset: usize, place: impl Display) -> Self {
        Self::invalid(format!("this side differs from the first{place}")).at(offset)
    }

    pub(super) fn is_of_size(&self) -> bool {
        matches!(self.kind(), ErrorKind::TooLarge | ErrorKind::OutOfMemory { .. })
    }

    /// Points at a byte, unless it already points somewhere.
    pub(super) fn at(mut self, offset: usize) -> Self {
        self.0.offset.get_or_insert(offset);
        self
    }

    pub(super) fn advise(mut self, advice: impl Display) -> Self {
        self.0.advice = Some(advice.to_string());
        self
    }

    pub(super) fn suggest(mut self, remedy: Remedy, advice: impl Display) -> Self {
        self.0.remedy = Some(remedy);
        self.advise(advice)
    }

    pub(super) fn about(mut self, subject: impl Display) -> Self {
        self.0.message = format!("{subject}: {}", self.0.message);
        self
    }

    /// Spells out the place, for an error that leaves the module.
    pub(super) fn located(mut self, sources: &Sources) -> Self {
        if let Some(offset) = self.0.offset {
            let source = sources.holding(offset);
            (self.0.offset, self.0.place) = (Some(offset - source.start), Some(source.place(offset)));
        }
        self
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0.place {
            Some(Place { name, excerpt, .. }) => write!(f, "{name}: {}\n{excerpt}", self.0.message),
            None => f.write_str(&self.0.message),
        }
    }
}

impl std::error::Error for Error {}

impl From<crate::Error> for Error {
    fn from(error: crate::Error) -> Self {
        use crate::Error as Cause;
        let kind = match error {
            Cause::DivisionByZero | Cause::NotInvertible { modulus: None, .. } => {
                return Self::new(ErrorKind::DivisionByZero, "division by zero");
            }
            Cause::NoRoot { value, degree, modulus: None } => {
                let message = format!(
                    "{value} has no rational root of degree {degree}, and nothing irrational is rounded here"
                );
                return Self::new(ErrorKind::NoRoot, message);
            }
            Cause::NoRoot { .. } => ErrorKind::NoRoot,
            Cause::TooLarge { .. } => ErrorKind::TooLarge,
            Cause::OutOfMemory { bytes } | Cause::MemoryLimit { needed: bytes, .. } => {
                ErrorKind::OutOfMemory { bytes }
            }
            Cause::Cancelled => ErrorKind::Cancelled,
            Cause::InvalidModulus { .. } => ErrorKind::Invalid,
            _ => ErrorKind::Undefined,
        };
        Self::new(kind, error)
    }
}

/// `None` for any failure but a cancellation, where some other way has the last word.
pub(super) fn optional<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if error.kind() == ErrorKind::Cancelled => Err(error),
        outcome => Ok(outcome.ok()),
    }
}

/// A number for a message, which stays short whatever its size.
pub(super) fn brief(value: &Ratio<BigInt>) -> String {
    match value.numer().bits().max(value.denom().bits()) {
        0..=128 => value.to_string(),
        bits if value.is_integer() => format!("a number of {bits} bits"),
        bits => format!("a fraction of {bits} bits"),
    }
}

/// The text of a formula and of each definition in it. Offsets count on from one text to the next.
#[derive(Clone, Debug)]
pub(super) struct Sources(Vec<Source>);

#[derive(Clone, Debug)]
pub(super) struct Source {
    /// The name that it defines; `None` for the formula itself.
    pub name: Option<String>,
    pub start: usize,
    text: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Place {
    /// As in "line 2, column 5".
    pub name: String,
    column: usize,
    excerpt: String,
}

impl Sources {
    pub fn new(text: &str) -> Self {
        Self(vec![Source { name: None, start: 0, text: text.into() }])
    }

    /// Appends those of the definition of `name`, and returns how far their offsets move.
    pub fn append(&mut self, name: &str, definition: &Self) -> usize {
        let shift = self.0.last().map_or(0, |last| last.start + last.text.len() + 1);
        self.0.extend(definition.0.iter().map(|source| Source {
            name: source.name.clone().or_else(|| Some(name.into())),
            start: source.start + shift,
            text: source.text.clone(),
        }));
        shift
    }

    pub fn has_text(&self) -> bool {
        !self.0[0].text.is_empty()
    }

    pub fn holding(&self, offset: usize) -> &Source {
        &self.0[self.0.partition_point(|source| source.start <= offset) - 1]
    }
}

impl Source {
    pub fn place(&self, offset: usize) -> Place {
        const CONTEXT: usize = 36;
        let (before, after) = self.text.split_at(self.text.floor_char_boundary(offset - self.start));
        let left = before.rsplit(['\n', '\r']).next().unwrap_or_default();
        let right = after.split(['\n', '\r']).next().unwrap_or_default();
        let column = left.chars().count();
        let mut name = format!("column {}", column + 1);
        if self.text.trim_end().contains(['\n', '\r']) {
            let breaks = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
            name = format!("line {}, {name}", breaks + 1);
        }
        if let Some(defined) = &self.name {
            name = format!("the definition of {defined}, {name}");
        }
        let cut = |is_cut: bool| is_cut.then_some('…');
        let left = cut(column > CONTEXT).into_iter().chain(left.chars().skip(column.saturating_sub(CONTEXT)));
        let indent = left.clone().count();
        let right = right.chars().take(CONTEXT).chain(cut(right.chars().nth(CONTEXT).is_some()));
        let line: String = left.chain(right).map(|c| if c.is_control() { ' ' } else { c }).collect();
        Place { name, column: column + 1, excerpt: format!("  {line}\n  {:indent$}^", "") }
    }
}
