//! Complex numbers in text: `1+2j`, `(1+2j)`, `1. -2.j`, `1 + 2i` and `1 + 2im`.

use memchr::memchr2_iter;

use super::fault::IMAGINARY;
use super::text::Text;

/// The text with each complex number as one bare token that ends in [`IMAGINARY`], if it has any.
/// Nothing else moves, so faults keep their places.
pub fn respelt(text: &Text) -> Option<Text> {
    let (original, mut bytes) = (text.body.as_bytes(), Vec::new());
    for unit in memchr2_iter(b'j', b'i', original) {
        let end = unit + if original[unit..].starts_with(b"im") { 2 } else { 1 };
        let ends_token = original.get(end).is_none_or(|&byte| is_border(byte));
        let Some(digits) = magnitude_start(&original[..unit]).filter(|_| ends_token) else { continue };
        if bytes.is_empty() {
            bytes = original.to_vec();
        }
        bytes[unit] = IMAGINARY as u8;
        bytes[unit + 1..end].fill(b' ');
        let start = join(&mut bytes[..=unit], digits);
        unwrap(&mut bytes, start, end);
    }
    let body = String::from_utf8(bytes).ok().filter(|body| !body.is_empty())?;
    Some(Text { body, heading: text.heading.clone(), fields: text.fields.clone(), note: None })
}

fn is_border(byte: u8) -> bool {
    byte.is_ascii_whitespace() || b",;()[]{}\"'".contains(&byte)
}

/// The length of `bytes` without those at its end that satisfy `is_dropped`.
fn len_without(bytes: &[u8], is_dropped: impl Fn(u8) -> bool) -> usize {
    bytes.iter().rposition(|&byte| !is_dropped(byte)).map_or(0, |last| last + 1)
}

/// Where the unsigned number starts that ends the bytes, if one does and is no part of a word.
fn magnitude_start(bytes: &[u8]) -> Option<usize> {
    let digits_start = |end| len_without(&bytes[..end], |byte| byte.is_ascii_digit() || byte == b'.');
    let mut start = digits_start(bytes.len());
    if start == bytes.len() {
        let is_name = |name: &[u8; 3]| [b"nan", b"inf"].iter().any(|known| name.eq_ignore_ascii_case(*known));
        start -= bytes.last_chunk().filter(|name| is_name(name))?.len();
    } else if let [mantissa @ .., b'e' | b'E', b'+' | b'-'] | [mantissa @ .., b'e' | b'E'] = &bytes[..start] {
        start = Some(digits_start(mantissa.len())).filter(|&start| start < mantissa.len())?;
    }
    bytes[..start].last().is_none_or(|&byte| is_border(byte) || b"+-".contains(&byte)).then_some(start)
}

/// Closes up the spaces between a real part, a sign and the imaginary part that starts at `digits`
/// and ends the bytes. Returns where the token then starts.
fn join(bytes: &mut [u8], digits: usize) -> usize {
    let is_space = |byte| byte == b' ';
    let signs_end = len_without(&bytes[..digits], is_space);
    let signs = len_without(&bytes[..signs_end], |byte| matches!(byte, b'+' | b'-'));
    let real_end = len_without(&bytes[..signs], is_space);
    let has_real = signs < signs_end && magnitude_start(&bytes[..real_end]).is_some();
    if has_real {
        bytes[signs_end..].rotate_left(digits - signs_end);
        bytes[real_end..].rotate_left(signs - real_end);
    }
    len_without(&bytes[..if has_real { real_end } else { digits }], |byte| !is_border(byte))
}

/// Blanks the parentheses around `start..end`, unless they belong to a call such as `np.complex128(…)`.
fn unwrap(bytes: &mut [u8], start: usize, end: usize) {
    let opened = len_without(&bytes[..start], |byte| byte == b' ');
    let close = end + bytes[end..].iter().take_while(|&&byte| byte == b' ').count();
    if let [before @ .., b'('] = &bytes[..opened]
        && before.last().is_none_or(|&byte| is_border(byte))
        && bytes.get(close) == Some(&b')')
    {
        (bytes[opened - 1], bytes[close]) = (b' ', b' ');
    }
}

/// The real and the imaginary part of a polynomial such as `(1+2j) + (3-4j)*x^2`, if the text is one.
pub fn polynomial_parts(formula: &str) -> Option<[String; 2]> {
    let mut parts = [String::new(), String::new()];
    for term in formula.trim().strip_prefix('(')?.split(" + (") {
        let (coefficient, power) =
            term.split_once("j)").filter(|(_, power)| !power.contains([' ', '+', '-']))?;
        let starts_part = |&(at, _): &(usize, &str)| at > 0 && !coefficient[..at].ends_with('e');
        let (re, im) = coefficient.split_at(coefficient.rmatch_indices(['+', '-']).find(starts_part)?.0);
        for (sum, part) in parts.iter_mut().zip([re, im]) {
            sum.extend([" + ", part.trim_start_matches('+'), power, " "]);
        }
    }
    Some(parts)
}
