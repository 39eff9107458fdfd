//! One integer, perhaps wrapped over lines or with its digits in groups.

use cyclotome::{BigInt, int, memory};

use super::fault::{Fault, Result, fault, quoted};
use super::number::{digits_of, two_marks, unsigned};
use super::options::{Mark, Options};

/// Shorter lines are a list rather than a wrapped number.
const MIN_LINE: usize = 4;

/// Shorter groups are a list rather than one number.
const MIN_GROUP: usize = 3;

/// Lines shorter than this are joined with a note.
const USUAL_LINE: usize = 40;

/// What the user says about the digits.
#[derive(Clone, Copy, Debug, Default)]
pub struct Digits {
    /// The base of digits that have no prefix.
    pub base: Option<u32>,
    /// Spaces, commas and line breaks mean nothing, however they are placed, and nor does one point.
    pub join: bool,
}

/// The integer that starts at the byte `start`; `None` if the text holds more than digits and marks between them.
pub fn read(
    text: &str,
    start: usize,
    stated: Digits,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Option<BigInt>> {
    let signed = text[start..].trim_end_matches([' ', '\t', '\n', ',', ';']);
    let signed = signed.strip_prefix('"').and_then(|inner| inner.strip_suffix('"')).unwrap_or(signed);
    match options.decimal {
        Some(Mark::Comma) if signed.contains(',') => return Ok(None),
        None if unsigned(signed)
            .strip_suffix(".000")
            .is_some_and(|whole| whole.len() <= 3 && whole >= "1") =>
        {
            return Err(two_marks(signed).at(start));
        }
        _ => {}
    }
    let (base, digits) = match (digits_of(signed), stated.base) {
        ((prefixed, _), Some(base)) if prefixed != base || signed.ends_with('L') => (base, unsigned(signed)),
        (found, _) => found,
    };
    let is_digit = |byte: u8| char::from(byte).is_digit(base);
    let is_mark = |byte: u8| matches!(byte, b' ' | b'\t' | b'\n' | b',' | b'_');
    let mut plain = String::new();
    plain.try_reserve_exact(digits.len()).map_err(|_| Fault::memory(digits.len() as u128))?;
    let (mut rest, mut point) = (digits, None);
    while !rest.is_empty() {
        let len = rest.bytes().position(|byte| !is_digit(byte)).unwrap_or(rest.len());
        plain.push_str(&rest[..len]);
        match rest.as_bytes().get(len) {
            None => break,
            Some(&mark) if is_mark(mark) && !plain.is_empty() => rest = &rest[len + 1..],
            Some(b'.') if point.is_none() && !plain.is_empty() && stated.base.is_none_or(|_| stated.join) => {
                point = Some(plain.len());
                rest = &rest[len + 1..];
            }
            Some(_) if point.is_some() && !stated.join => return Ok(None),
            // After this many digits the text is no list or formula, unless it goes on as one.
            Some(stray)
                if stated.base.is_some()
                    || base != 10 && stray.is_ascii_alphanumeric()
                    || plain.len() > USUAL_LINE && stray.is_ascii_alphabetic() && point.is_none() =>
            {
                let offset = rest.as_ptr().addr() - text.as_ptr().addr() + len;
                return Err(not_a_digit(text, offset, base));
            }
            Some(_) => return Ok(None),
        }
    }
    if plain.is_empty() {
        return Ok(None);
    }
    match point.map(|point| &plain[point..]) {
        None => {}
        // A float that is whole, or a short one that has its own refusal.
        Some(places) if stated.base.is_none() && places.bytes().all(|byte| byte == b'0') => return Ok(None),
        Some(_) if stated.join => notes.push("the point was dropped from the digits".into()),
        Some(places) if places.len() < USUAL_LINE => return Ok(None),
        Some(_) => {
            return Err(fault!("{} is not an integer", quoted(signed))
                .advise("for the digits of a constant without its point, pass --join"));
        }
    }
    if plain.len() < digits.len() && !stated.join {
        check_marks(digits, digits.as_ptr().addr() - signed.as_ptr().addr(), base, notes)?;
    }
    let working_space = memory::int_parse(plain.len() as u64, base);
    if working_space > u128::from(options.memory) {
        return Err(Fault::memory(working_space));
    }
    let magnitude: BigInt = int::parse(&plain, base)?;
    Ok(Some(if signed.starts_with('-') { -magnitude } else { magnitude }))
}

fn not_a_digit(text: &str, offset: usize, base: u32) -> Box<Fault> {
    let stray = &text[offset..text.ceil_char_boundary(offset + 1)];
    let fault = fault!("{} is not a digit in base {base}", quoted(stray)).at(offset);
    if base == 10 { fault.advise("for digits in another base, pass --input-base") } else { fault }
}

/// Refuses digits that may as well be a list. `prefix` is the length of the sign and base before them.
fn check_marks(digits: &str, prefix: usize, base: u32, notes: &mut Vec<String>) -> Result<()> {
    let lines = || digits.split('\n').map(str::trim).filter(|line| !line.is_empty()).map(str::len);
    let lengths = |marks: &'static [char]| {
        let without_breaks =
            |group: &str| group.split('\n').map(|part| part.trim_matches(' ').len()).sum::<usize>();
        digits.split(marks).map(without_breaks).filter(|&len| len > 0)
    };
    let is_regular = if digits.contains(',') {
        let has_gap =
            digits.split('\n').any(|line| line.trim().contains([' ', '\t'])) || digits.contains(",,");
        let mut groups = lengths(&[',']);
        !has_gap && groups.next().is_some_and(|first| first <= 3) && groups.all(|len| len == 3)
    } else if digits.split('\n').any(|line| line.trim().contains([' ', '\t'])) {
        let least = if base == 10 { MIN_GROUP } else { 2 };
        !digits.contains('\t') && (are_even(lengths(&[' ', '\n']), least) || are_even(lengths(&[' ']), least))
    } else {
        let width = lines().max().unwrap_or(0);
        if lines().nth(1).is_some() && width < USUAL_LINE {
            notes.push(format!("{} lines were read as one number", lines().count()));
        }
        // The first line may be short by a sign or a label, but then the last cannot show a width.
        let is_wrapped = lines().skip(1).zip(lines().skip(2)).all(|(len, _)| len == width);
        let first = lines().next().unwrap_or(0);
        let starts_well =
            first == width || first + prefix == width || lines().nth(2).is_some() && width >= USUAL_LINE;
        let with_prefix = lines().skip(1).all(|len| len <= first + prefix) && lines().nth(2).is_none();
        lines().nth(1).is_none() || width >= MIN_LINE && (is_wrapped && starts_well || with_prefix)
    };
    if is_regular {
        return Ok(());
    }
    Err(fault!("this looks like a list, but one integer is needed")
        .advise("if the pieces are the digits of one number, pass --join"))
}

/// Whether all groups but the first or the last have one length, of `least` or more, and that one is shorter.
fn are_even(lengths: impl Iterator<Item = usize> + Clone, least: usize) -> bool {
    let (width, last) = (lengths.clone().max().unwrap_or(0), lengths.clone().count() - 1);
    let mut short = lengths.enumerate().filter(|&(_, len)| len != width).map(|(index, _)| index);
    width >= least && short.next().is_none_or(|index| index == 0 || index == last) && short.next().is_none()
}
