//! Cuts text into rows and cells, and finds what separates them.

use memchr::memchr;

use super::number::leading_integer;
use super::options::{Layout, Mark, Options};
use super::text::has_word;

/// How many lines are consulted to find the separator.
const SAMPLED_LINES: usize = 200;

/// The separator that stands for any run of spaces and tabs.
pub const BLANKS: u8 = b' ';

#[derive(Clone, Copy, Debug)]
pub struct Cell<'a> {
    /// Trimmed and unquoted.
    pub text: &'a str,
    pub offset: usize,
    pub is_quoted: bool,
}

#[derive(Clone)]
pub struct Cells<'a> {
    text: &'a str,
    at: usize,
    separator: u8,
    is_in_row: bool,
}

impl<'a> Cells<'a> {
    pub fn new(text: &'a str, start: usize, separator: u8) -> Self {
        Self { text, at: start, separator, is_in_row: false }
    }

    pub fn offset(&self) -> usize {
        self.at
    }

    #[inline]
    fn is_padding(&self, byte: u8) -> bool {
        byte == b' ' || byte == b'\t' && self.separator != b'\t'
    }

    #[inline]
    fn skip_padding(&mut self) -> Option<u8> {
        loop {
            match *self.text.as_bytes().get(self.at)? {
                byte if self.is_padding(byte) => self.at += 1,
                byte => return Some(byte),
            }
        }
    }

    /// Moves to the next line that is not blank, and says whether it passed over any that are.
    #[inline]
    pub fn next_row(&mut self) -> Option<bool> {
        while self.next().is_some() {}
        let mut follows_blank = false;
        while self.skip_padding()? == b'\n' {
            self.at += 1;
            follows_blank = true;
        }
        self.is_in_row = true;
        Some(follows_blank)
    }

    /// Between rows: takes the next line if it holds only a short integer, as most lines of most files do.
    #[inline]
    pub fn integer_line(&mut self) -> Option<i64> {
        let rest = &self.text.as_bytes()[self.at..];
        let (value, len) = leading_integer(rest)?;
        self.at += match rest[len..] {
            [b'\n', ..] => len + 1,
            [b' ', b'\n', ..] => len + 2,
            _ => return None,
        };
        Some(value)
    }

    /// A cell such as `"12"` or `="12"`; `None` if the quotes do not enclose it.
    #[cold]
    fn quoted(&mut self) -> Option<&'a str> {
        let bytes = self.text.as_bytes();
        let start = self.at + if bytes[self.at..].starts_with(b"=\"") { 2 } else { 1 };
        if bytes[start - 1] != b'"' {
            return None;
        }
        let mut end = start + memchr(b'"', &bytes[start..])?;
        while bytes.get(end + 1) == Some(&b'"') {
            end += 2 + memchr(b'"', &bytes[end + 2..])?;
        }
        let ends_cell = |byte| byte == b'\n' || byte == self.separator || self.is_padding(byte);
        bytes.get(end + 1).is_none_or(|&byte| ends_cell(byte)).then(|| {
            self.at = end + 1;
            let inner = self.text[start..end].trim();
            // A formula that is quoted in its turn: "=""12""".
            inner.strip_prefix("=\"\"").and_then(|rest| rest.strip_suffix("\"\"")).unwrap_or(inner)
        })
    }

    #[inline]
    fn bare(&mut self) -> &'a str {
        let (start, bytes) = (self.at, self.text.as_bytes());
        let tab = if self.separator == BLANKS { b'\t' } else { b'\n' };
        let len =
            bytes[start..].iter().position(|&byte| byte == b'\n' || byte == self.separator || byte == tab);
        self.at = len.map_or(bytes.len(), |len| start + len);
        self.text[start..self.at].trim_ascii_end()
    }
}

/// The rest of the current row.
impl<'a> Iterator for Cells<'a> {
    type Item = Cell<'a>;

    #[inline]
    fn next(&mut self) -> Option<Cell<'a>> {
        if !self.is_in_row {
            return None;
        }
        let first = self.skip_padding();
        let offset = self.at;
        let quoted = if matches!(first, Some(b'"' | b'=')) { self.quoted() } else { None };
        let mut text = quoted.unwrap_or_else(|| self.bare());
        // A spreadsheet's mark for text, or Python's quotes.
        if let Some(rest) = text.strip_prefix('\'') {
            text = rest.strip_suffix('\'').unwrap_or(rest);
        }
        let after = self.skip_padding();
        self.is_in_row = !matches!(after, None | Some(b'\n'));
        self.at += usize::from(after == Some(b'\n') || after == Some(self.separator));
        Some(Cell { text, offset, is_quoted: quoted.is_some() })
    }
}

/// The separator, and the offset past an Excel `sep=;` line.
pub fn find_separator(text: &str, options: &Options) -> (u8, usize) {
    let first_line = text.get(..12).unwrap_or(text).trim_start_matches('"');
    if let [b's', b'e', b'p', b'=', separator @ (b',' | b';' | b'\t' | b'|'), ..] = first_line.as_bytes() {
        return (*separator, text.find('\n').unwrap_or(text.len()));
    }
    // Titles and labels may hold anything, so lines of numbers alone decide if there are some.
    let last_lines = text.rsplit('\n').filter(|line| !line.trim().is_empty()).take(SAMPLED_LINES);
    let is_numeric = |line: &&str| !has_word(line) && line.contains(|c: char| c.is_ascii_digit());
    let mut lines: Vec<&str> = last_lines.clone().filter(is_numeric).collect();
    if lines.is_empty() {
        lines.extend(last_lines.take(1));
    }
    let unquoted = || lines.iter().flat_map(|line| line.trim_matches(' ').split('"').step_by(2));
    let has = |pattern: &str| unquoted().any(|part| part.contains(pattern));
    let commas_separate = options.decimal != Some(Mark::Comma) && has(",");
    let separator = if has(";") {
        b';'
    } else if has("\t") && lines.iter().any(|line| line.trim().contains('\t')) && !has(",\t") {
        let is_aligned =
            !matches!(options.layout, Layout::Column(_)) && unquoted().any(has_spaces_between_numbers);
        if is_aligned && !commas_separate { BLANKS } else { b'\t' }
    } else if commas_separate {
        b','
    } else {
        BLANKS
    };
    (separator, 0)
}

/// Whether spaces stand between numbers, other than between thousands.
fn has_spaces_between_numbers(text: &str) -> bool {
    let could_be_thousands = |word: &str| word.bytes().take_while(u8::is_ascii_digit).count() == 3;
    text.split('\t').any(|cell| !cell.split_ascii_whitespace().skip(1).all(could_be_thousands))
}
