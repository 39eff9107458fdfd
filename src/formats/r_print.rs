//! Vectors and matrices as R prints them, with positions such as `[26]`, `[2,]` and `[,3]` among the entries.

use super::fault::{Result, fault, quoted};
use super::number::{Custom, Numerals};
use super::options::Options;
use super::parsed::Parsed;
use super::scalar::{Scalar, push};
use super::text::words;

pub fn starts(text: &str) -> bool {
    let is_entry = |rest: &str| !rest.trim_start_matches(' ').starts_with(['[', '\n', ',', ';']);
    text.starts_with("[,1]") || text.trim_end().strip_prefix("[1] ").is_some_and(is_entry)
}

/// Reads the print that starts at the byte `start`. Each position must agree with the entries before it.
pub fn read<T: Scalar>(text: &str, start: usize, options: &Options) -> Result<Parsed<Vec<T>>> {
    let mut words = words(text, start).peekable();
    let mut columns = 0;
    while words.next_if(|(_, word)| *word == format!("[,{}]", columns + 1)).is_some() {
        columns += 1;
    }
    let (mut numerals, mut entries, mut rows) = (Numerals::new(Custom::Unknown, options), Vec::new(), 0);
    for (offset, word) in words {
        if !word.starts_with('[') {
            push(&mut entries, numerals.read(word.trim_matches('"'), offset)?, options.memory)?;
            continue;
        }
        let is_expected = match columns {
            0 => word == format!("[{}]", entries.len() + 1),
            _ => word == format!("[{},]", rows + 1) && entries.len() == rows * columns,
        };
        if !is_expected {
            let message = "the print is shortened, in several blocks, or of several values";
            return Err(fault!(
                "{} is out of place after {} entries: {message}",
                quoted(word),
                entries.len()
            )
            .at(offset)
            .advise("save one value whole, as with write.csv"));
        }
        rows += 1;
    }
    if entries.is_empty() || columns > 0 && entries.len() != rows * columns {
        return Err(fault!("the print is cut short"));
    }
    Parsed::grid(entries, if columns > 0 { vec![rows, columns] } else { Vec::new() }, options)
}
