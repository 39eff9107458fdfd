//! Bare numbers whose first may count the others, as FLINT prints them.

use super::fault::Result;
use super::options::{Layout, Options, Origin};
use super::parsed::Parsed;
use super::scalar::Scalar;
use super::table;
use super::text::Text;

/// Reads the numbers that start at the byte `start`.
pub fn read<T: Scalar>(text: &Text, start: usize, options: &Options) -> Result<Parsed<Vec<T>>> {
    let flint = flint_sizes(text.body[start..].trim_end());
    if options.skip_length
        && let Ok(mut all) =
            table::read::<T>(text, &Options { layout: Layout::Flat, descending: false, ..options.clone() })
    {
        let len = all.data.len() - 1;
        let is_counted = len > 0 && T::from_word(len as i64).is_ok_and(|len| len == all.data[0]);
        if let Some((skipped, shape)) = flint.clone().or(is_counted.then(|| (1, vec![len]))) {
            all.data.drain(..skipped);
            // FLINT's polynomials always ascend.
            let descending = options.descending && (flint.is_none() || shape.len() > 1);
            let parsed = Parsed::grid(all.data, shape, &Options { descending, ..options.clone() })?;
            return Ok(Parsed { notes: all.notes, ..parsed });
        }
    }
    let mut parsed = table::read(text, options)?;
    if options.skip_length && options.origin != Origin::Literal {
        parsed.notes.push("it does not start with its length, so all of it was read".into());
    } else if flint.is_some() && options.layout != Layout::Flat {
        let note =
            "what stands before the two spaces was read as data; if it is FLINT's length, pass --skip-length";
        parsed.notes.push(note.into());
    }
    Ok(parsed)
}

/// How many numbers stand before two spaces, and the shape that they give to the rest of the only line:
/// they are a length, a length and a modulus, or rows and columns.
fn flint_sizes(line: &str) -> Option<(usize, Vec<usize>)> {
    let head_len = line.bytes().position(|byte| !byte.is_ascii_digit())?;
    let (first, rest) = (line[..head_len].parse::<usize>().ok()?, line[head_len..].strip_prefix(' ')?);
    let (second, entries) = rest.split_once(' ')?;
    let is_plain = second.bytes().all(|byte| byte.is_ascii_digit());
    let entries = if second.is_empty() { entries } else { entries.strip_prefix(' ')? };
    if !is_plain || entries.contains(['\n', ',', ';', '\t']) || entries.split(' ').any(str::is_empty) {
        return None;
    }
    match entries.split(' ').count() {
        len if len == first => Some((1 + usize::from(!second.is_empty()), vec![len])),
        len => second
            .parse()
            .ok()
            .filter(|&columns| first.checked_mul(columns) == Some(len))
            .map(|columns| (2, vec![first, columns])),
    }
}
