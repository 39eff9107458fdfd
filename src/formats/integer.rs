//! One integer, perhaps wrapped over lines or with its digits in groups.

use super::fault::{Fault, Result, fault, quoted};
use super::number::{digits_of, two_marks, unsigned};
use super::options::{Mark, Options};
use crate::{BigInt, int};

/// Shorter lines are a list rather than a wrapped number.
const MIN_LINE: usize = 4;

/// Programs wrap their lines at this width or more.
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
        check_marks(digits, digits.as_ptr().addr() - signed.as_ptr().addr(), base)?;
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
fn check_marks(digits: &str, prefix: usize, base: u32) -> Result<()> {
    let lengths = |marks: &'static [char]| {
        let without_breaks =
            |group: &str| group.split('\n').map(|part| part.trim_matches(' ').len()).sum::<usize>();
        digits.split(marks).map(without_breaks).filter(|&len| len > 0)
    };
    let has_gap = digits.split('\n').any(|line| line.trim().contains([' ', '\t']));
    let is_one_number = if digits.contains(',') {
        !has_gap && !digits.contains(",,") && are_thousands(lengths(&[',']))
    } else if has_gap {
        // Tables of constants have groups of 5 or 10 digits, and dumps have bytes or words.
        let is_long = digits.len() >= USUAL_LINE || prefix > 1;
        let is_usual = |marks| match (base, common_width(lengths(marks))) {
            (10, Some(3)) => are_thousands(lengths(marks)),
            (10, Some(5 | 10)) => is_long,
            (10, _) => false,
            (_, Some(2)) => true,
            (_, width) => is_long && matches!(width, Some(4 | 8)),
        };
        !digits.contains('\t') && (is_usual(&[' ', '\n']) || is_usual(&[' ']))
    } else {
        is_wrapped(digits, prefix, base)
    };
    if is_one_number {
        return Ok(());
    }
    Err(fault!("this looks like a list, but one integer is needed")
        .advise("if the pieces are the digits of one number, pass --join"))
}

fn are_thousands(mut lengths: impl Iterator<Item = usize>) -> bool {
    lengths.next().is_some_and(|first| first <= 3) && lengths.all(|len| len == 3)
}

/// The length of all the groups, of which the first or the last may be shorter.
fn common_width(lengths: impl Iterator<Item = usize> + Clone) -> Option<usize> {
    let width = lengths.clone().max()?;
    let last = lengths.clone().count() - 1;
    let mut short = lengths.enumerate().filter(|&(_, len)| len != width).map(|(index, _)| index);
    (short.next().is_none_or(|index| index == 0 || index == last) && short.next().is_none()).then_some(width)
}

/// Whether there is one line, or the lines show that they were cut from one. Numbers of one size also
/// make lines of equal length, so it takes two signs besides that.
fn is_wrapped(digits: &str, prefix: usize, base: u32) -> bool {
    let mut lines = digits.split('\n').map(str::trim).filter(|line| !line.is_empty());
    let first = lines.next().unwrap_or_default();
    let Some(last) = lines.next_back() else { return true };
    let middle = lines.clone().next().map(str::len);
    let width = middle.unwrap_or(first.len() + prefix);
    // The first line may be short by a sign, or by a label if the lines are long.
    let starts_well =
        [first.len(), first.len() + prefix].contains(&width) || first.len() < width && width >= USUAL_LINE;
    if width < MIN_LINE || last.len() > width || !starts_well || lines.clone().any(|line| line.len() != width)
    {
        return false;
    }
    // Numbers of one size may differ by a digit or two.
    let ends_early = middle.is_some() && last.len() + 2 < width;
    // In a list, each decimal starts with another digit than 0, and each of the others has the prefix.
    let is_continued = match base {
        10 => {
            !first.starts_with('0') && lines.chain([last]).any(|line| line.len() > 1 && line.starts_with('0'))
        }
        _ => prefix > 1,
    };
    [width >= USUAL_LINE, ends_early, is_continued].into_iter().filter(|&sign| sign).count() >= 2
}
