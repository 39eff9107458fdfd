//! Bare numbers whose first may count the others, as FLINT prints them.

use super::fault::{Result, fault};
use super::options::{Layout, Options};
use super::parsed::Parsed;
use super::scalar::Scalar;
use super::text::Text;
use super::{bfile, table, wrappers};

/// Reads the numbers that start at the byte `start`.
pub fn read<T: Scalar>(text: &Text, start: usize, options: &Options) -> Result<Parsed<Vec<T>>> {
    if bfile::is_declared(text, options) {
        return table::read(text, options);
    }
    let flint = flint_sizes(text.body[start..].trim_end());
    if options.skip_length
        && let Ok(mut all) =
            table::read::<T>(text, &Options { layout: Layout::Flat, descending: false, ..options.clone() })
    {
        let len = all.data.len() - 1;
        let is_counted = len > 0 && T::from_word(len as i64).is_ok_and(|len| len == all.data[0]);
        if let Some((skipped, shape)) = flint.clone().or(is_counted.then(|| (1, vec![len]))) {
            all.data.drain(..skipped);
            // Before a list, a second number is its modulus, or else the one column of a matrix.
            let second = text.body[start..].split(' ').nth(1).filter(|&second| second != "1");
            let modulus =
                second.filter(|_| skipped == 2 && shape.len() == 1).map(wrappers::modulus).transpose()?;
            // FLINT's polynomials always ascend.
            let descending = options.descending && (flint.is_none() || shape.len() > 1);
            let parsed = Parsed::grid(all.data, shape, &Options { descending, ..options.clone() })?;
            return Ok(Parsed { notes: all.notes, modulus, ..parsed });
        }
    }
    if flint.is_some() && !options.skip_length && options.layout != Layout::Flat {
        return Err(fault!("what stands before the two spaces may be data, or the length that FLINT prints")
            .advise("pass --skip-length if it is the length, or --flat if it is data"));
    }
    let parsed = table::read(text, options)?;
    if options.skip_length && parsed.data.len() > 1 && parsed.span.known.is_none() {
        return Err(fault!(
            "it does not start with its length: {} numbers follow the first",
            parsed.data.len() - 1
        )
        .advise("leave out --skip-length, or put a list that has no length in brackets"));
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
