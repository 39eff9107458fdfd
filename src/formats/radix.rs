//! Lists of bare digits in another base, as test benches and `$readmemh` have them.
//!
//! Every other reader tells numbers from words by their letters. So the digits are first rewritten in decimal.

use std::fmt::Write;

use super::dump::Dtype;
use super::fault::{Fault, Result, fault, quoted};
use super::number::digits_of;
use super::text::Text;
use crate::{BigUint, int};

/// What may stand between the numbers.
const MARKS: &str = " \t\n,;[]{}()\"'+-";

/// The text with its numbers in decimal, on the lines that they were on. It may start with a header.
pub fn in_decimal(text: &Text, base: u32, has_header: bool) -> Result<String> {
    let body = &text.body;
    let mut done = data_start(body, base, has_header);
    let mut decimal = body[..done].to_owned();
    for (offset, token) in tokens(body, done) {
        decimal.push_str(&body[done..offset]);
        write!(decimal, "{}", value(text, offset, token, base)?).expect("a string takes any text");
        done = offset + token.len();
    }
    decimal.push_str(&body[done..]);
    Ok(decimal)
}

/// The dump in which each number of the text is the bits of one entry, or of one part of it.
pub fn as_dump(text: &Text, base: u32, dtype: &Dtype) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    for (offset, token) in tokens(&text.body, 0) {
        let mut word = value(text, offset, token, base)?.to_bytes_le();
        if word.len() > dtype.part_size || text.body[..offset].ends_with('-') {
            let cause = format!("{} is no unsigned word of {} bits", quoted(token), 8 * dtype.part_size);
            return Err(
                placed(text, offset, &cause).advise("without --dtype, the digits are values, not bits")
            );
        }
        word.resize(dtype.part_size, 0);
        if dtype.is_big_endian() {
            word.reverse();
        }
        bytes.extend(word);
    }
    Ok(bytes)
}

fn tokens(body: &str, start: usize) -> impl Iterator<Item = (usize, &str)> {
    let pieces = body[start..].split(|c| MARKS.contains(c)).filter(|piece| !piece.is_empty());
    pieces.map(|piece| (piece.as_ptr().addr() - body.as_ptr().addr(), piece))
}

fn value(text: &Text, offset: usize, token: &str, base: u32) -> Result<BigUint> {
    let digits = match digits_of(token) {
        (prefixed, digits) if prefixed == base && !token.ends_with('L') => digits,
        _ => token,
    };
    if !digits.split('_').all(|group| !group.is_empty() && group.chars().all(|c| c.is_digit(base))) {
        let cause = format!("{} is not a number in base {base}", quoted(token));
        return Err(placed(text, offset, &cause).advise("if the line is a title, put # before it"));
    }
    Ok(int::parse(digits, base)?)
}

/// There is no document yet that could place the fault.
fn placed(text: &Text, offset: usize, cause: &str) -> Box<Fault> {
    fault!("on line {}, {cause}", text.place(offset).0)
}

/// The offset past the titles, a header, and a label such as `f =` before a bracket.
fn data_start(body: &str, base: u32, has_header: bool) -> usize {
    // A number with one wrong digit must not pass for a word, nor a line that may hold a number for a title.
    let is_word = |token: &str| token.chars().filter(|c| !c.is_digit(base)).count() > 1;
    let is_title = |line: &str| {
        tokens(line, 0).any(|(_, token)| is_word(token))
            && !line.contains(['[', '{', '='])
            && !tokens(line, 0).any(|(_, token)| token.starts_with(|c: char| c.is_ascii_digit()))
    };
    let mut start = 0;
    let mut awaits_header = has_header;
    for line in body.split_inclusive('\n') {
        let is_blank = line.trim().is_empty();
        if !is_blank && !awaits_header && !is_title(line) {
            let label =
                line.split_once('=').filter(|(_, rest)| rest.trim_start().starts_with(['[', '{', '(']));
            return start + label.map_or(0, |(name, _)| name.len() + 1);
        }
        awaits_header &= is_blank;
        start += line.len();
    }
    // With no line of digits, the first word is the fault.
    0
}
