//! Complex numbers in text: `1+2j`, `(1+2j)`, `1. -2.j`, `1 + 2i`, `-2 + -2i`, `1 + 2im`, `1 + 2*I` and `1 - I`.

use memchr::memchr3_iter;

use super::fault::IMAGINARY;
use super::form::{Form, Start};
use super::hex_float;
use super::text::Text;

const UNITS: [char; 3] = ['j', 'i', 'I'];

/// The text with each complex number as one bare token that ends in [`IMAGINARY`], if it has any.
/// Nothing else moves, so faults keep their places.
pub fn respelt(text: &Text, Start { form, data, .. }: Start) -> Option<Text> {
    let original = text.body.as_bytes();
    let mut bytes = Vec::new();
    for letter in memchr3_iter(b'j', b'i', b'I', original) {
        let end = letter + if original[letter..].starts_with(b"im") { 2 } else { 1 };
        let is_in_title = letter < data && original[..letter].ends_with(b" ");
        if is_in_title || !original.get(end).is_none_or(|&byte| is_border(byte)) {
            continue;
        }
        let is_surely_data = form != Form::Table && letter >= data;
        let Some((digits, unit)) = imaginary_part(&original[..letter], is_surely_data) else { continue };
        if bytes.is_empty() {
            bytes = original.to_vec();
        }
        bytes[unit] = IMAGINARY as u8;
        bytes[unit + 1..end].fill(b' ');
        fold_signs(&mut bytes[..digits]);
        let start = join(&mut bytes[..=unit], digits);
        unwrap(&mut bytes, start, end);
    }
    let body = String::from_utf8(bytes).ok().filter(|body| !body.is_empty())?;
    Some(text.with_body(body))
}

/// Whether a formula has a power, or a product with something else than the imaginary unit.
pub fn is_polynomial(formula: &str) -> bool {
    formula.contains('^') || formula.split('*').skip(1).any(|factor| !factor.trim_start().starts_with(UNITS))
}

/// Where the magnitude starts and ends, if the letter that follows the bytes is an imaginary unit.
/// In a table, a letter that stands alone is a header or a label.
fn imaginary_part(bytes: &[u8], is_surely_data: bool) -> Option<(usize, usize)> {
    let without_spaces = |bytes: &[u8]| len_without(bytes, |byte| byte == b' ');
    let alone = (bytes.len(), bytes.len());
    let end = without_spaces(bytes);
    match &bytes[..end] {
        [factor @ .., b'*'] => {
            let end = without_spaces(factor);
            Some((magnitude_start(&bytes[..end])?, end))
        }
        [real @ .., b'+' | b'-'] => {
            (is_surely_data || magnitude_start(&real[..without_spaces(real)]).is_some()).then_some(alone)
        }
        [] | [.., b'[' | b'{' | b'(' | b',' | b';' | b'=' | b'\n'] => is_surely_data.then_some(alone),
        // In 1/2j the unit is part of the denominator.
        before => magnitude_start(before)
            .filter(|&start| {
                !before[start..].contains(&b'/')
                    && (end == bytes.len() || is_surely_data && is_set_off(&before[..start]))
            })
            .map(|start| (start, end)),
    }
}

/// Whether something else than a space ends the bytes. If only spaces part the entries, `2 i` is two of them.
fn is_set_off(bytes: &[u8]) -> bool {
    bytes.trim_ascii_end().last().is_none_or(|byte| b"+-{,=".contains(byte))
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
    let digits_start =
        |end| len_without(&bytes[..end], |byte| byte.is_ascii_digit() || b"./".contains(&byte));
    let mut start = digits_start(bytes.len());
    if let Some(prefix) = hex_float::start(bytes) {
        start = prefix;
    } else if start == bytes.len() {
        let is_name = |name: &[u8; 3]| [b"nan", b"inf"].iter().any(|known| name.eq_ignore_ascii_case(*known));
        start -= bytes.last_chunk().filter(|name| is_name(name))?.len();
    } else if let [mantissa @ .., b'e' | b'E', b'+' | b'-'] | [mantissa @ .., b'e' | b'E'] = &bytes[..start] {
        start = Some(digits_start(mantissa.len())).filter(|&start| start < mantissa.len())?;
    }
    bytes[..start].last().is_none_or(|&byte| is_border(byte) || b"+-".contains(&byte)).then_some(start)
}

/// Makes one sign of two that end the bytes after a real part, as `printf("%g + %gi")` writes them.
fn fold_signs(bytes: &mut [u8]) {
    let sign_before = |end: usize| {
        let at = len_without(&bytes[..end], |byte| byte == b' ').checked_sub(1)?;
        matches!(bytes[at], b'+' | b'-').then_some(at)
    };
    if let Some(inner) = sign_before(bytes.len())
        && let Some(outer) = sign_before(inner)
        && magnitude_start(&bytes[..len_without(&bytes[..outer], |byte| byte == b' ')]).is_some()
    {
        bytes[outer] = if bytes[outer] == bytes[inner] { b'+' } else { b'-' };
        bytes[inner] = b' ';
    }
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
    let formula = formula.trim();
    let (terms, order) = formula.split_at(formula.rfind(" + O(").unwrap_or(formula.len()));
    for term in terms.strip_prefix('(')?.split(" + (") {
        let (coefficient, power) =
            term.split_once("j)").filter(|(_, power)| !power.replace("^-", "").contains([' ', '+', '-']))?;
        let starts_part = |&(at, _): &(usize, &str)| at > 0 && !coefficient[..at].ends_with('e');
        let (re, im) = coefficient.split_at(coefficient.rmatch_indices(['+', '-']).find(starts_part)?.0);
        for (sum, part) in parts.iter_mut().zip([re, im]) {
            sum.extend([" + ", part.trim_start_matches('+'), power, " "]);
        }
    }
    Some(parts.map(|sum| sum + order))
}
