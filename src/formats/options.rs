//! What the reader is told besides the bytes.

use crate::float::Precision;

pub const CHOOSE_LAYOUT: &str =
    "read it as a grid with --grid, one column with --column NAME_OR_NUMBER, or row after row with --flat";

/// The same for two columns of floats.
const CHOOSE_PAIRS: &str = "read \"re im\" columns with --pairs, a real grid with --grid, or one column with --column NAME_OR_NUMBER";

/// The most axes that a grid may have.
pub const MAX_AXES: usize = 32;

#[derive(Clone, Debug)]
pub struct Options {
    pub origin: Origin,
    pub layout: Layout,
    pub header: Header,
    /// Bare numbers may start with their count.
    pub skip_length: bool,
    pub decimal: Option<Mark>,
    pub descending: bool,
    pub pairs: Pairs,
    /// The shape of a file that has none of its own. One size may be left to the file.
    pub shape: Option<Vec<Option<usize>>>,
    /// The format that floats are said to have.
    pub precision: Option<Precision>,
    /// The most bytes that the entries may take.
    pub memory: u64,
}

impl Options {
    /// What to do about a table of this many columns.
    pub(super) fn choose_layout(&self, width: usize) -> &'static str {
        if width == 2 && self.pairs != Pairs::Impossible { CHOOSE_PAIRS } else { CHOOSE_LAYOUT }
    }
}

/// Whether real numbers are the parts of complex ones. A reader leaves the parts side by side, along the last axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Pairs {
    /// Integers are wanted, or the numbers are complex already.
    #[default]
    Impossible,
    Possible,
    /// So likely that two columns are a b-file only if they are declared one.
    Likely,
    Stated,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// An argument, which has no titles.
    Literal,
    File,
    /// A file in which a blank line may be an empty cell.
    Spreadsheet,
    /// A file that is named as a b-file.
    BFile,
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

/// Whether the first row of a table is a header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Header {
    /// It is if it has words.
    Unstated,
    Present,
    Absent,
    /// It is also if it reads 0, 1, 2, …, since a column named 0 is wanted.
    Numbered,
}

/// A decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumMessage, strum::VariantArray)]
#[strum(serialize_all = "lowercase")]
pub enum Mark {
    Point,
    Comma,
}

impl Mark {
    pub(super) fn symbol(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }
}
