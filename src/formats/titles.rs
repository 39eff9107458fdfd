//! Tells the titles and headers above a table from its first row.

use super::cells::{BLANKS, Cells};
use super::fault::{Result, fault};
use super::number::{has_long_digits, is_ellipsis, is_number, unsigned};
use super::options::{Layout, Options};
use super::text::is_error_cell;

/// How many rows may stand above the data.
pub const MAX_TITLE_ROWS: usize = 100;

/// How many cells of a row are looked at, unless one of them is to be chosen.
const SAMPLED_CELLS: usize = 1 << 14;

#[derive(Debug)]
pub struct Row<'a> {
    pub offset: usize,
    pub cells: Vec<&'a str>,
    pub follows_blank: bool,
    /// How many cells at its start are in quotes.
    pub quoted: usize,
    numbers: usize,
    words: usize,
}

impl<'a> Row<'a> {
    pub fn read(cells: &mut Cells<'a>, options: &Options) -> Option<Self> {
        let follows_blank = cells.next_row()?;
        let offset = cells.offset();
        let sampled = if matches!(options.layout, Layout::Column(_)) { usize::MAX } else { SAMPLED_CELLS };
        let quoted = cells.clone().take(sampled).take_while(|cell| cell.is_quoted).count();
        let cells: Vec<&str> = cells.take(sampled).map(|cell| cell.text).collect();
        let filled = cells.iter().filter(|cell| !cell.is_empty());
        let numbers = filled.clone().filter(|cell| stands_for_number(cell)).count();
        Some(Self { offset, follows_blank, quoted, numbers, words: filled.count() - numbers, cells })
    }

    /// The cells up to the last that is filled.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    pub fn is_numeric(&self) -> bool {
        self.numbers > 0 && self.words == 0
    }

    /// Whether the cells from this one on read 0, 1, 2, …, as pandas names unnamed columns.
    pub fn counts_up_from(&self, cell: usize) -> bool {
        let width = self.width();
        cell < width
            && self.cells[cell..width].iter().enumerate().all(|(index, name)| *name == index.to_string())
    }
}

/// Whether a cell holds a number, a damaged one or the mark of a missing one. None of these is a title.
pub fn stands_for_number(cell: &str) -> bool {
    let letters = cell.chars().filter(|c| c.is_alphabetic()).count();
    let is_date = cell.contains(':') || unsigned(cell).matches(['-', '/']).count() == 2;
    let is_damaged = match unsigned(cell).find(|c: char| c.is_ascii_digit()) {
        Some(0) => letters <= 2,
        Some(_) => letters == 0,
        None => false,
    };
    is_damaged && !is_date
        || is_number(cell)
        || has_long_digits(cell)
        || is_ellipsis(cell) && letters == 0
        || is_error_cell(cell.as_bytes())
        || ["n/a", "na", "null", "none"].iter().any(|missing| cell.eq_ignore_ascii_case(missing))
}

/// The rows above the data, and the first few rows of it.
pub fn split<'a>(
    mut cells: Cells<'a>,
    separator: u8,
    options: &Options,
) -> Result<(Vec<Row<'a>>, Vec<Row<'a>>)> {
    let mut rows: Vec<Row> = Vec::new();
    // Two rows past the first of numbers alone are enough.
    while rows.len() <= MAX_TITLE_ROWS && !rows.iter().rev().nth(2).is_some_and(Row::is_numeric) {
        let Some(row) = Row::read(&mut cells, options) else { break };
        rows.push(row);
    }
    let is_header = |index: usize| {
        // pandas leaves the cell above its index empty.
        rows[index].cells[0].is_empty()
            && rows[index].counts_up_from(1)
            && rows.get(index + 1).is_some_and(|next| !next.cells[0].is_empty())
    };
    let numeric = (0..rows.len()).find(|&index| rows[index].is_numeric() && !is_header(index));
    let Some(anchor) = numeric.or(rows.iter().rposition(|row| row.numbers > 0)) else {
        return Err(fault!("there are no numbers here"));
    };
    // From a row that is surely data, climb while the rows look like it. One that is damaged then stays in
    // the data and is reported, rather than skipped.
    let (width, is_labelled) = (rows[anchor].cells.len(), numeric.is_none());
    let mut first = anchor;
    for index in (0..anchor).rev() {
        let row = &rows[index];
        if is_header(index) || !is_labelled && rows[index + 1].follows_blank && row.numbers <= row.words {
            break;
        }
        let is_alike = row.cells.len() == width
            && (separator != BLANKS || is_labelled || row.cells[0].starts_with(char::is_numeric));
        let is_under_header = index > 0 && !row.follows_blank && rows[index - 1].numbers == 0;
        let is_annotated = width == 1 && row.cells.len() == 2 && is_under_header;
        if row.numbers > row.words || row.numbers > 0 && (is_alike || is_annotated) {
            first = index;
        } else if !is_labelled || row.words > 1 {
            break;
        }
    }
    let data = rows.split_off(first);
    Ok((rows, data))
}
