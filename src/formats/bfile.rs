//! The b-files of the OEIS, which hold the start of a sequence as `index value` lines.

use super::fault::{Result, fault};
use super::options::{Options, Origin, Pairs};
use super::parsed::Parsed;
use super::scalar::{Scalar, pad};
use super::text::Text;

/// Whether the name of the file, or a comment, says that it is one.
pub fn is_declared(text: &Text, options: &Options) -> bool {
    options.origin == Origin::BFile || text.heading.starts_with("b-file")
}

/// The series whose exponents and coefficients alternate in `pairs`, from the exponent `first` on. The two
/// may as well be the `parts` of complex numbers.
pub fn series<T: Scalar>(mut pairs: Vec<T>, first: i64, parts: Pairs, memory: u64) -> Result<Parsed<Vec<T>>> {
    if parts == Pairs::Likely {
        return Err(fault!("these two columns may be real and imaginary parts, or the indices and values of a b-file")
            .advise("pass --pairs for \"re im\", or --column 2 for the values; a first line \"# b-file\" declares one"));
    }
    let mut is_value = true;
    pairs.retain(|_| {
        is_value = !is_value;
        is_value
    });
    let last = first + pairs.len() as i64 - 1;
    let zeros = first.max(0);
    let len = zeros as u128 + pairs.len() as u128;
    pad(&mut pairs, len, memory)?;
    pairs.rotate_right(zeros as usize);
    let mut parsed = Parsed::ascending(pairs).truncated();
    parsed.padding = zeros as usize;
    parsed.span.poles = first.min(0).unsigned_abs();
    let hint = if first > 0 { "; --column 2 reads the values alone" } else { "" };
    let doubt = if parts == Pairs::Possible { "; --pairs reads \"re im\" columns" } else { "" };
    parsed.notes.push(format!("read as a b-file, with the exponents {first} to {last}{hint}{doubt}"));
    Ok(parsed)
}
