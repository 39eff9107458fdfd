//! What the reader gives back.

use super::fault::{Result, fault, quoted};
use super::options::{Layout, MAX_AXES, Options};
use crate::BigInt;
use crate::dynamic::Span;
use crate::float::Precision;

/// Entries in row-major order, never none, and what else the file said.
#[derive(Clone, Debug)]
pub struct Parsed<T> {
    pub shape: Vec<usize>,
    pub data: T,
    /// The format of the floats in a `.npy` file.
    pub precision: Option<Precision>,
    pub span: Span,
    /// How many zeros were put before the entries of a b-file that starts past the index 0.
    pub padding: usize,
    /// The name of a polynomial's variable.
    pub variable: Option<String>,
    /// What the entries are residues of.
    pub modulus: Option<BigInt>,
    /// What the user should know about how the file was read.
    pub notes: Vec<String>,
}

impl<T> Parsed<T> {
    pub(super) fn new(shape: Vec<usize>, data: T) -> Self {
        Self {
            shape,
            data,
            precision: None,
            span: Span::default(),
            padding: 0,
            variable: None,
            modulus: None,
            notes: Vec::new(),
        }
    }

    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Parsed<U> {
        let Self { shape, data, precision, span, padding, variable, modulus, notes } = self;
        Parsed { shape, data: change(data), precision, span, padding, variable, modulus, notes }
    }
}

impl<T> Parsed<Vec<T>> {
    /// Entries whose exponents the file gave.
    pub(super) fn ascending(entries: Vec<T>) -> Self {
        Self::new(vec![entries.len()], entries)
    }

    /// The same entries as the start of a series, of which no more is known.
    pub(super) fn truncated(mut self) -> Self {
        self.span.known = Some(self.data.len());
        self
    }

    pub(super) fn list(mut entries: Vec<T>, options: &Options) -> Self {
        if options.descending {
            entries.reverse();
        }
        Self::ascending(entries)
    }

    /// A grid, or the part of it that the options choose.
    pub(super) fn grid(entries: Vec<T>, shape: Vec<usize>, options: &Options) -> Result<Self> {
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
pub fn checked_shape(sizes: &[u64]) -> Result<(Vec<usize>, u128)> {
    checked_axes(sizes.len())?;
    let volume = sizes.iter().fold(1u128, |volume, &len| volume.saturating_mul(len.into()));
    Ok((sizes.iter().map(|&len| len as usize).collect(), volume))
}

pub fn skipped_note(titles: &str) -> String {
    let mut lines = titles.lines().map(str::trim).filter(|line| !line.is_empty());
    let first = quoted(lines.next().unwrap_or_default());
    match lines.count() {
        0 => format!("skipped the title or header {first}"),
        more => format!("skipped {} lines of titles and headers, starting with {first}", more + 1),
    }
}
