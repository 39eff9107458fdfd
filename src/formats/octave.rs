//! Octave's `save` as text, whose comments say what the numbers mean.

use super::fault::{Result, fault, quoted};
use super::npy::column_major;
use super::number::{Custom, Number, Numerals};
use super::options::{Layout, Options};
use super::parsed::{Parsed, checked_shape};
use super::scalar::{Scalar, make_room, pad, push};
use super::text::{Text, words};
use crate::float::Precision;

/// A range is exact if its ends and step are multiples of 2^−this.
const RANGE_BITS: i32 = 20;

/// The type of the first variable, if Octave saved this text.
pub fn saved_type(text: &Text) -> Option<&str> {
    let at = text.fields.windows(2).position(|pair| pair[0].0 == "name" && pair[1].0 == "type")?;
    let kind = text.fields[at + 1].1.trim_start_matches("global ");
    let next = text.fields.get(at + 2).map_or("", |(key, _)| key);
    let has_sizes = ["rows", "ndims", "nnz", "elements", "size"].contains(&next);
    let is_known = match kind.rsplit([' ', '_']).next()? {
        "matrix" | "string" | "cell" | "struct" => has_sizes,
        "range" => text.heading.starts_with("base, ") || next == "name",
        last => ["scalar", "bool"].contains(&last),
    };
    is_known.then_some(kind)
}

pub fn read<T: Scalar>(text: &Text, options: &Options) -> Result<Parsed<Vec<T>>> {
    let kind = saved_type(text).unwrap_or_default();
    let is_numeric = ["matrix", "scalar", "range", "bool"].iter().any(|last| kind.ends_with(last));
    if !is_numeric || kind.starts_with("permutation") {
        return Err(fault!("Octave saved a {} here, not an array of numbers", quoted(kind))
            .advise("save one numeric matrix"));
    }
    let names = text.fields.iter().filter(|(key, _)| key == "name").map(|(_, name)| quoted(name));
    if let names @ [_, _, ..] = &names.collect::<Vec<_>>()[..] {
        return Err(fault!("Octave saved several variables here: {}", names.join(", "))
            .advise("save one alone, as in: save FILE NAME"));
    }
    let numerals = Numerals::new(Custom::Unknown, &Options { decimal: None, ..options.clone() });
    let mut reader = Reader { text, words: words(&text.body, 0), numerals, memory: options.memory };
    let (entries, mut shape) = reader.variable(kind)?;
    if let Some((offset, word)) = reader.words.next() {
        return Err(fault!("{} follows the last entry that the comments declare", quoted(word)).at(offset));
    } else if entries.is_empty() {
        return Err(fault!("the array is empty"));
    }
    // Octave has no lists: a vector is a row or a column.
    if matches!(shape[..], [1, _] | [_, 1]) && options.layout != Layout::Grid {
        shape = vec![entries.len()];
    }
    let precision = kind.starts_with("float").then_some(Precision::F32);
    Ok(Parsed { precision, ..Parsed::grid(entries, shape, options)? })
}

struct Reader<'a, W> {
    text: &'a Text,
    words: W,
    numerals: Numerals,
    memory: u64,
}

impl<'a, W: Iterator<Item = (usize, &'a str)>> Reader<'a, W> {
    /// The entries row after row, and their shape.
    fn variable<T: Scalar>(&mut self, kind: &str) -> Result<(Vec<T>, Vec<usize>)> {
        if !kind.ends_with("matrix") {
            let entries = if kind.ends_with("range") { self.range()? } else { vec![self.entry()?] };
            let shape = vec![1, entries.len()];
            return Ok((entries, shape));
        }
        let sizes = match self.field("ndims") {
            Ok(axes) => (0..axes).map(|_| self.plain("size")).collect::<Result<_>>()?,
            Err(_) => vec![self.field("rows")?, self.field("columns")?],
        };
        let (shape, len) = checked_shape(&sizes)?;
        let mut entries = Vec::new();
        match shape[..] {
            [rows, columns] if kind.contains("sparse") => {
                pad(&mut entries, len, self.memory)?;
                for _ in 0..self.field("nnz")? {
                    let place = self.index(rows)? * columns + self.index(columns)?;
                    entries[place] = self.entry()?;
                }
            }
            [rows, columns] if kind.contains("diagonal") => {
                pad(&mut entries, len, self.memory)?;
                for index in 0..rows.min(columns) {
                    entries[index * columns + index] = self.entry()?;
                }
            }
            _ => {
                for _ in 0..len {
                    push(&mut entries, self.entry()?, self.memory)?;
                }
                // After `ndims` they run down the columns.
                if self.field("ndims").is_ok() {
                    let take = |index| std::mem::take(&mut entries[column_major(index, &shape)]);
                    entries = (0..len as usize).map(take).collect();
                }
            }
        }
        Ok((entries, shape))
    }

    fn range<T: Scalar>(&mut self) -> Result<Vec<T>> {
        let parts: [f64; 3] = [self.plain("number")?, self.plain("number")?, self.plain("number")?];
        let is_exact = |scale: &f64| {
            parts.iter().all(|part| (part * scale).fract() == 0.0 && (part * scale).abs() < 2f64.powi(50))
        };
        let scale = (0..=RANGE_BITS).map(|bits| 2f64.powi(bits)).find(is_exact).ok_or_else(|| {
            fault!("the entries of this range depend on Octave's rounding")
                .advise("make it a matrix before you save it, as in: r = r(:)")
        })?;
        let [base, limit, step] = parts.map(|part| (part * scale) as i64);
        // With no step, the length stands in the place of the limit.
        let len = if step == 0 {
            parts[1] as i64
        } else {
            ((limit - base) * step.signum()).div_euclid(step.abs()) + 1
        };
        let mut entries = Vec::new();
        make_room(&mut entries, len.max(0) as u128, self.memory)?;
        for value in (0..len).map(|index| (base + index * step) as f64 / scale) {
            let entry = T::from_number(Number::Binary { value, precision: f64::MANTISSA_DIGITS });
            entries.push(entry.map_err(|misfit| misfit.of(&format!("{value} in the range")))?);
        }
        Ok(entries)
    }

    fn field(&self, name: &str) -> Result<u64> {
        let value = self.text.fields.iter().find(|(key, _)| key == name).map(|(_, value)| value.parse());
        value.and_then(|parsed| parsed.ok()).ok_or_else(|| fault!("the comment \"# {name}:\" has no number"))
    }

    fn word(&mut self) -> Result<(usize, &'a str)> {
        self.words
            .next()
            .ok_or_else(|| fault!("the file ends before the last entry that its comments declare"))
    }

    fn plain<N: std::str::FromStr>(&mut self, what: &str) -> Result<N> {
        let (offset, word) = self.word()?;
        word.parse().map_err(|_| fault!("{} is not a {what}", quoted(word)).at(offset))
    }

    /// Reads a row or a column, counted from 1.
    fn index(&mut self, len: usize) -> Result<usize> {
        match self.plain::<usize>("position")? {
            index if (1..=len).contains(&index) => Ok(index - 1),
            index => Err(fault!("the position {index} is not from 1 to {len}")),
        }
    }

    /// A complex number is written `(re,im)`.
    fn entry<T: Scalar>(&mut self) -> Result<T> {
        let (offset, word) = self.word()?;
        let parts = word.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')?.split_once(','));
        let Some((re, im)) = parts else { return self.numerals.read(word, offset) };
        let complex = |re, im| T::from_parts(re, im).map_err(|misfit| misfit.of(&quoted(word)).at(offset));
        // That the type is real matters more than what else is wrong with a part.
        complex(T::default(), T::default())?;
        complex(self.numerals.read(re, offset)?, self.numerals.read(im, offset)?)
    }
}
