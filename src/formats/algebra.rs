//! Respells what algebra systems print as plain numbers and formulas. Nothing moves, so faults keep their places.

use memchr::memmem;

use super::fault::{Result, fault, quoted};
use super::text::Text;
use super::value::{split_digits, unsigned};
use super::wrappers::{self, Arguments, outer_parts};
use crate::BigInt;

pub fn respell(text: &mut Text) -> Result<()> {
    refuse_raised_exponents(&text.body)?;
    let mut edits = orders(&text.body);
    close_up_exponents(&text.body, &mut edits);
    text.modulus = residues(&text.body, &mut edits)?.or(sympy(&text.body, &mut edits)?);
    if !edits.is_empty() {
        let mut bytes = std::mem::take(&mut text.body).into_bytes();
        for Edit { start, end, byte } in edits {
            bytes[start..end].iter_mut().filter(|old| **old != b'\n').for_each(|old| *old = byte);
        }
        text.body = String::from_utf8(bytes).expect("whole characters became ASCII");
    }
    Ok(())
}

/// Fills `start..end` with one byte.
struct Edit {
    start: usize,
    end: usize,
    byte: u8,
}

fn blank(start: usize, end: usize) -> Edit {
    Edit { start, end, byte: b' ' }
}

fn overwrite(start: usize, bytes: impl IntoIterator<Item = u8>) -> impl Iterator<Item = Edit> {
    (start..).zip(bytes).map(|(start, byte)| Edit { start, end: start + 1, byte })
}

/// Each offset at which `opening` stands, and is not the end of a longer name.
fn calls<'a>(text: &'a str, opening: &'a str) -> impl Iterator<Item = usize> {
    memmem::find_iter(text.as_bytes(), opening).filter(|&at| !text[..at].ends_with(char::is_alphanumeric))
}

/// Mathematica's `O[x]^4` becomes `O(x^4)`.
fn orders(text: &str) -> Vec<Edit> {
    let Some(start) = calls(text, "O[").last() else { return Vec::new() };
    let [_, _, letter, b']', ref after @ ..] = text.as_bytes()[start..] else { return Vec::new() };
    let digits = after.strip_prefix(b"^").map(|rest| rest.iter().take_while(|b| b.is_ascii_digit()).count());
    if !letter.is_ascii_alphabetic() || digits == Some(0) {
        return Vec::new();
    }
    let respelt = [b"(", &[letter], &after[..digits.map_or(0, |len| len + 1)], b")"].concat();
    overwrite(start + 1, respelt).collect()
}

/// PARI's `1.5 E-20` becomes `1.5E-20`.
fn close_up_exponents(text: &str, edits: &mut Vec<Edit>) {
    for space in memmem::find_iter(text.as_bytes(), " E") {
        let has_point = text[..space].trim_end_matches(|c: char| c.is_ascii_digit()).strip_suffix('.');
        let (digits, rest) = split_digits(unsigned(&text[space + 2..]));
        if has_point.is_some_and(|whole| whole.ends_with(char::is_numeric)) && !digits.is_empty() {
            edits.extend(overwrite(space, text[space + 1..text.len() - rest.len()].bytes().chain([b' '])));
        }
    }
}

/// PARI's `Mod(3, 7)` becomes `3`. Returns the modulus.
fn residues(text: &str, edits: &mut Vec<Edit>) -> Result<Option<BigInt>> {
    let mut common = None;
    for start in calls(text, "Mod(") {
        let first = start + "Mod(".len();
        let (value, rest) = split_digits(&text[first..]);
        let (modulus, rest) = split_digits(rest.strip_prefix(',').unwrap_or_default().trim_start());
        let is_reduced = !value.is_empty() && (value.len(), value) < (modulus.len(), modulus);
        if !is_reduced || !rest.starts_with(')') {
            continue;
        }
        if let Some(other) = common.replace(modulus).filter(|&other| other != modulus) {
            return Err(fault!("the residues have two moduli, {} and {}", quoted(other), quoted(modulus)));
        }
        let before = text[..start].trim_end_matches([' ', '(', '-']);
        if before.ends_with('^')
            || before.ends_with("**")
            || rest[1..].trim_start_matches(' ').starts_with(['!', '%'])
        {
            return Err(fault!("a residue such as Mod(3, 7) stands where an integer is needed")
                .advise("save lift(…)"));
        }
        edits.extend([blank(start, first), blank(first + value.len(), text.len() - rest.len() + 1)]);
    }
    // Integers follow residues through sums, products and powers only.
    if common.is_some() && text.contains('/') {
        return Err(fault!("a residue such as Mod(3, 7) cannot be divided here").advise("save lift(…)"));
    }
    common.map(wrappers::modulus).transpose()
}

/// sympy's `Poly(x + 1, x, domain='ZZ')` becomes `x + 1`. Returns any modulus.
fn sympy(text: &str, edits: &mut Vec<Edit>) -> Result<Option<BigInt>> {
    let Some(call) = text.trim_end().strip_suffix(')') else { return Ok(None) };
    let Some(start) = calls(call, "Poly(").next() else { return Ok(None) };
    let (label, first) =
        (text[..start].rsplit('\n').next().unwrap_or_default().trim(), start + "Poly(".len());
    let formula = outer_parts(&call[first..]).next().unwrap_or_default();
    let end = first + formula.len();
    if !(label.is_empty() || label.ends_with('=')) || formula.starts_with('[') || end == call.len() {
        return Ok(None);
    }
    let Arguments { variable, modulus } = Arguments::read(&call[end..])?;
    // An e may belong to a float.
    let mut names = formula.split(|c: char| !c.is_alphabetic()).filter(|name| !["", "e"].contains(name));
    if let Some(name) = names.find(|&name| variable.is_some_and(|variable| variable != name)) {
        return Err(fault!("{} is not the variable of this Poly", quoted(name)));
    }
    edits.extend([blank(start, first), blank(end, call.len() + 1)]);
    Ok(modulus)
}

/// Refuses a polynomial whose exponents stand on the line above it, each just past its letter.
fn refuse_raised_exponents(text: &str) -> Result<()> {
    if !text.trim_start_matches('\n').starts_with(' ') {
        return Ok(());
    }
    let mut lines = text.lines().filter(|line| !line.trim().is_empty()).map(str::as_bytes);
    let (Some(above), Some(below)) = (lines.next(), lines.next()) else { return Ok(()) };
    let is_raised = |(at, pair): (usize, &[u8])| match pair {
        [b' ', b'0'..=b'9'] => {
            below.get(at).is_some_and(u8::is_ascii_alphabetic) && below.get(at + 1).is_none_or(|&b| b == b' ')
        }
        [_, byte] => *byte == b' ' || byte.is_ascii_digit(),
        _ => false,
    };
    // A lone letter under a number would be a table's label.
    let is_sum = below.trim_ascii().iter().any(|byte| b"+-".contains(byte) || byte.is_ascii_digit());
    if above[0] == b' ' && is_sum && above.windows(2).enumerate().all(is_raised) {
        return Err(fault!("the exponents of this polynomial stand on the line above it")
            .advise("print it on one line, as repr does for a poly1d"));
    }
    Ok(())
}
