//! From UTF-8 or UTF-16 to plain text: LF line ends, ASCII signs and digits, and no comments.
//! Every line keeps its number.

use std::borrow::Cow;

use memchr::{memchr, memchr3, memrchr};

use super::fault::{Kind, Result, fault};
use crate::BigInt;

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// How many comments of the form `key: value` are kept.
const MAX_FIELDS: usize = 256;

#[derive(Debug, Default)]
pub struct Text {
    pub body: String,
    /// The last comment above the data, which may name columns or give a shape.
    pub heading: String,
    /// The comments of the form `key: value`.
    pub fields: Vec<(String, String)>,
    /// The modulus of the residues that were respelt as integers.
    pub modulus: Option<BigInt>,
}

impl Text {
    pub fn decode(bytes: Vec<u8>) -> Result<Self> {
        let mut bytes = to_utf8(bytes)?;
        unify_line_ends(&mut bytes);
        drop_colours(&mut bytes);
        let comments = blank_comments(&mut bytes);
        join_continued_lines(&mut bytes);
        let text = String::from_utf8(bytes).expect("only whole characters were changed");
        let body = if text.is_ascii() { text } else { plain(&text) };
        Ok(Self { body, ..comments })
    }

    /// Another spelling of the same text.
    pub(super) fn with_body(&self, body: String) -> Self {
        Self { body, heading: self.heading.clone(), fields: self.fields.clone(), modulus: None }
    }

    /// The line and column of a byte, both counted from 1.
    pub fn place(&self, offset: usize) -> (usize, usize) {
        let before = &self.body[..self.body.floor_char_boundary(offset)];
        let line = before.rsplit('\n').next().unwrap_or_default();
        (before.matches('\n').count() + 1, line.chars().count() + 1)
    }
}

/// The words from the byte `start` on, each with its offset.
pub fn words(text: &str, start: usize) -> impl Iterator<Item = (usize, &str)> {
    text[start..].split_ascii_whitespace().map(|word| (word.as_ptr().addr() - text.as_ptr().addr(), word))
}

/// The text without the mark that ends a statement, as in Maple or Maxima.
pub fn without_terminator(text: &str) -> &str {
    text.trim_end().trim_end_matches([';', ':', '$'])
}

/// Decodes UTF-8, or UTF-16 that starts with its byte-order mark, and drops the mark.
fn to_utf8(mut bytes: Vec<u8>) -> Result<Vec<u8>> {
    let (text, encoding, is_malformed) = encoding_rs::UTF_8.decode(&bytes);
    let line_of = |offset: usize| text[..offset].matches('\n').count() + 1;
    if let Some(zero) = memchr(0, text.as_bytes()) {
        let fault = fault!("line {} holds a zero byte, so this is not text", line_of(zero)).of(Kind::Binary);
        return Err(fault.advise("if it is UTF-32, or UTF-16 with no byte-order mark, save it as UTF-8"));
    }
    if is_malformed {
        let line = line_of(text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0));
        return Err(fault!("line {line} is not {} text", encoding.name())
            .of(Kind::Binary)
            .advise("save it as UTF-8 (\"CSV UTF-8\" in a spreadsheet), or convert it with iconv"));
    }
    let mark_len = match text {
        Cow::Owned(text) => return Ok(text.into_bytes()),
        Cow::Borrowed(text) => bytes.len() - text.len(),
    };
    bytes.drain(..mark_len);
    Ok(bytes)
}

fn unify_line_ends(bytes: &mut Vec<u8>) {
    // DOS ends a file with Ctrl-Z.
    bytes.pop_if(|byte| *byte == 0x1a);
    for at in memchr(b'\r', bytes).unwrap_or(bytes.len())..bytes.len() {
        if bytes[at] == b'\r' {
            bytes[at] =
                if matches!(bytes[at + 1..], [b'\n', ..] | [b'\r', b'\n', ..]) { b' ' } else { b'\n' };
        }
    }
}

/// Removes a terminal's colour codes, which PARI/GP writes even to a file.
fn drop_colours(bytes: &mut Vec<u8>) {
    let Some(mut kept) = memchr(0x1b, bytes) else { return };
    let mut at = kept;
    while at < bytes.len() {
        let is_setting = |byte: &&u8| byte.is_ascii_digit() || **byte == b';';
        let code =
            bytes[at..].strip_prefix(b"\x1b[").map(|rest| 2 + rest.iter().take_while(is_setting).count());
        if let Some(len) = code.filter(|len| bytes.get(at + len) == Some(&b'm')) {
            at += len + 1;
        } else {
            bytes[kept] = bytes[at];
            (kept, at) = (kept + 1, at + 1);
        }
    }
    bytes.truncate(kept);
}

/// Overwrites comments and Markdown fences with spaces, and returns a text with no body but what they said.
fn blank_comments(bytes: &mut [u8]) -> Text {
    let mut text = Text::default();
    let mut is_above_data = true;
    let mut done = 0;
    while let Some(mark) = memchr3(b'#', b'/', b'`', &bytes[done..]).map(|distance| done + distance) {
        let start = memrchr(b'\n', &bytes[..mark]).map_or(0, |previous| previous + 1);
        let end = memchr(b'\n', &bytes[mark..]).map_or(bytes.len(), |distance| mark + distance);
        let comment = comment_start(&bytes[start..end]).map_or(end, |column| start + column);
        is_above_data &= bytes[done..comment].trim_ascii_start().is_empty();
        if let [b'#', said @ ..] = &bytes[comment..end] {
            let said = str::from_utf8(said).expect("a comment starts and ends at ASCII");
            if is_above_data {
                text.heading = plain(said.trim_ascii());
            }
            if let Some((key, value)) = said.split_once(':').filter(|_| text.fields.len() < MAX_FIELDS) {
                text.fields.push((plain(key.trim_ascii()), plain(value.trim_ascii())));
            }
        }
        bytes[comment..end].fill(b' ');
        done = end;
    }
    text
}

fn comment_start(line: &[u8]) -> Option<usize> {
    if matches!(line.trim_ascii_start(), [b'/', b'/', ..] | [b'`', b'`', b'`', ..]) {
        return Some(0);
    }
    let mut is_quoted = false;
    let mut is_first = true;
    (0..line.len()).find(|&at| {
        is_quoted ^= line[at] == b'"';
        // Inside a line, "item #1" is a label.
        let may_start =
            || is_first || line[at - 1] != b',' && !line.get(at + 1).is_some_and(u8::is_ascii_digit);
        let starts = line[at] == b'#' && !is_quoted && may_start() && !is_error_cell(&line[at..]);
        is_first &= line[at].is_ascii_whitespace();
        starts
    })
}

/// Whether the text starts with a spreadsheet's error value, such as `#N/A` or `#DIV/0!`, in any language.
pub fn is_error_cell(text: &[u8]) -> bool {
    let start = &text[..text.len().min(24)];
    match start.split(|byte| b",;\t".contains(byte)).next().unwrap_or_default().trim_ascii_end() {
        b"#NV" | [b'#', b'N', b'/', b'A'..=b'Z'] => true,
        [b'#', name @ .., b'!' | b'?'] => {
            name.len() > 2 && !name.iter().any(|&byte| byte == b' ' || byte.is_ascii_lowercase())
        }
        _ => false,
    }
}

/// Removes each backslash and line break, as bc and Mathematica write them. The breaks move to the end of
/// the joined line.
fn join_continued_lines(bytes: &mut Vec<u8>) {
    if memchr(b'\\', bytes).is_none() {
        return;
    }
    let mut kept = 0;
    let mut start = 0;
    let mut breaks = 0;
    while start < bytes.len() {
        let end = memchr(b'\n', &bytes[start..]).map_or(bytes.len(), |distance| start + distance + 1);
        // A title may end in a backslash too, as a Windows path does.
        let continued = (bytes[start..end].trim_ascii_end().strip_suffix(b"\\"))
            .filter(|rest| end < bytes.len() && rest.is_ascii() && !rest.contains(&b'\\'))
            .map(<[u8]>::len);
        let len = continued.unwrap_or(end - start);
        bytes.copy_within(start..start + len, kept);
        kept += len;
        if continued.is_some() {
            breaks += 1;
        } else {
            bytes[kept..kept + breaks].fill(b'\n');
            kept += std::mem::take(&mut breaks);
        }
        start = end;
    }
    bytes.truncate(kept);
}

/// Replaces typographic signs, spaces and digits by ASCII.
pub fn plain(text: &str) -> String {
    let fixed_space = if fixed_spaces_group_digits(text) { '_' } else { ' ' };
    let mut plain = String::with_capacity(text.len());
    let mut previous = ' ';
    for (at, c) in text.char_indices() {
        match c {
            _ if c.is_ascii() => plain.push(c),
            '−' | '–' | '‐' | '‑' => plain.push('-'),
            '×' | '·' | '⋅' => plain.push('*'),
            '“' | '”' => plain.push('"'),
            '‘' | '’' => plain.push('\''),
            '…' | '⋮' | '⋯' => plain.push_str("..."),
            '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202c}' | '\u{2060}' => {}
            '\u{ff01}'..='\u{ff5e}' => plain.push(char::from((u32::from(c) - 0xfee0) as u8)),
            _ if is_fixed_space(c) && digits_around(text, at).is_some() => plain.push(fixed_space),
            _ if c.is_whitespace() => plain.push(' '),
            _ => match ('0'..='9').zip(SUPERSCRIPTS).find(|&(_, raised)| raised == c) {
                Some((digit, _)) if SUPERSCRIPTS.contains(&previous) => plain.push(digit),
                Some((digit, _)) => plain.extend(['^', digit]),
                None => plain.push(c),
            },
        }
        previous = c;
    }
    plain
}

fn is_fixed_space(c: char) -> bool {
    matches!(c, '\u{a0}' | '\u{2009}' | '\u{202f}')
}

/// How many digits stand before and after the character at `at`, if there are some on both sides.
fn digits_around(text: &str, at: usize) -> Option<(usize, usize)> {
    let before = text[..at].bytes().rev().take_while(u8::is_ascii_digit).count();
    let after = text[at..].chars().skip(1).take_while(char::is_ascii_digit).count();
    (before > 0 && after > 0).then_some((before, after))
}

/// No-break spaces mark thousands if all are so placed and something else separates the entries.
fn fixed_spaces_group_digits(text: &str) -> bool {
    let mut inner = text.match_indices(is_fixed_space).filter_map(|(at, _)| digits_around(text, at));
    inner.all(|(before, after)| before <= 3 && after == 3) && text.trim().contains(['\n', ',', ';', '\t'])
}

/// Whether two letters stand together outside a hexadecimal number, or any letter is not Latin or Greek.
pub fn has_word(text: &str) -> bool {
    if text.is_ascii() && !text.as_bytes().windows(2).any(|pair| pair[0] >= b'A' && pair[1] >= b'A') {
        return false;
    }
    let runs = text
        .split(|c: char| !c.is_alphabetic() && !c.is_ascii_digit() && c != '.')
        .filter(|run| !run.starts_with("0x") && !run.starts_with("0X"));
    runs.flat_map(|run| run.split(|c: char| !c.is_alphabetic()))
        .any(|letters| letters.chars().nth(1).is_some() || letters >= "\u{400}")
}
