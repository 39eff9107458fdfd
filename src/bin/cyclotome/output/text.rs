//! The text formats of lists and grids.

use std::io::{self, Write};
use std::ops::Range;

use cyclotome::{BigInt, Context};
use rayon::prelude::*;

use super::entry::Entry;
use super::{Format, Indexing};
use crate::{limits, progress};

/// About how much text one thread renders at a time, where memory allows.
const BLOCK_BYTES: u64 = 1 << 18;

/// Entries in the order that they are printed.
pub struct Listing<'a, T> {
    pub entries: &'a [T],
    pub reversed: bool,
    /// If they are one part of a list: how many entries come before them, and how many there are in all.
    pub part: Option<(usize, usize)>,
}

impl<'a, T: Entry> Listing<'a, T> {
    pub fn whole(entries: &'a [T], reversed: bool) -> Self {
        Self { entries, reversed, part: None }
    }

    fn before(&self) -> usize {
        self.part.map_or(0, |(before, _)| before)
    }

    fn total(&self) -> usize {
        self.part.map_or(self.entries.len(), |(_, total)| total)
    }

    /// The index of the entry that is printed at `position`.
    fn index(&self, position: usize) -> usize {
        if self.reversed { self.entries.len() - 1 - position } else { position }
    }

    pub fn at(&self, position: usize) -> &T {
        &self.entries[self.index(position)]
    }

    /// Writes the text that `render` appends for each position, a few blocks at a time on all threads.
    fn write(&self, out: &mut dyn Write, render: impl Fn(usize, &mut Vec<u8>) + Sync) -> io::Result<()> {
        if !progress::is_shown() || self.entries.len() == 1 {
            return self.write_blocks(out, &render, None);
        }
        // The conversion of each entry would report too, but only the whole is to be shown.
        let total = self.part.is_none().then(|| self.entries.iter().map(|entry| entry.width() as u64).sum());
        self.part.inspect(|&(before, total)| progress::advance(before as u64, total as u64));
        let unseen = Context::new().progress(&|_, _| ());
        unseen.run(|| self.write_blocks(out, &render, total)).map_err(io::Error::other)?
    }

    /// Reports its progress if the `total` width is given.
    fn write_blocks(
        &self,
        out: &mut dyn Write,
        render: &(dyn Fn(usize, &mut Vec<u8>) + Sync),
        total: Option<u64>,
    ) -> io::Result<()> {
        let mut blocks = vec![(0..0, Vec::new()); 4 * rayon::current_num_threads()];
        let block_bytes = (limits::memory() / 64 / blocks.len() as u64).clamp(1 << 10, BLOCK_BYTES) as usize;
        let mut next = 0;
        let mut done = 0;
        while next < self.entries.len() {
            total.inspect(|&total| progress::advance(done, total));
            for (positions, _) in &mut blocks {
                let start = next;
                let mut bytes = 0;
                while next < self.entries.len() && bytes < block_bytes {
                    bytes += self.at(next).width();
                    next += 1;
                }
                *positions = start..next;
                done += bytes as u64;
            }
            fill(&mut blocks, render);
            blocks.iter().try_for_each(|(_, text)| out.write_all(text))?;
        }
        Ok(())
    }

    /// In a format that is text. `has_terms` is as for [`Self::polynomial`].
    pub(super) fn text(
        &self,
        out: &mut dyn Write,
        format: Format,
        shape: &[usize],
        indexing: Indexing,
        has_terms: &mut bool,
    ) -> io::Result<()> {
        match format {
            Format::Lines => self.rows(out, shape, b' '),
            Format::Csv => self.rows(out, shape, b','),
            Format::Json => self.json(out, shape),
            Format::Bfile => self.bfile(out, &indexing.first.into()),
            Format::Poly => self.polynomial(out, indexing, has_terms),
            Format::Npy => unreachable!("it is binary"),
        }
    }

    /// One row a line. With more than two axes, a comment gives the shape and blank lines part the planes.
    pub fn rows(&self, out: &mut dyn Write, shape: &[usize], separator: u8) -> io::Result<()> {
        if shape.len() > 2 {
            let sizes: Vec<String> = shape.iter().map(usize::to_string).collect();
            writeln!(out, "# shape {}", sizes.join(" "))?;
        }
        let spans = spans(&shape[1..]);
        self.write(out, |position, text| {
            self.at(position).push_to(text);
            if spans.is_empty() || position + 1 == self.entries.len() {
                return text.push(b'\n');
            }
            match boundaries(&spans, position + 1) {
                0 => text.push(separator),
                ended => text.resize(text.len() + ended, b'\n'),
            }
        })
    }

    /// Nested arrays of numbers. What JSON has no number for, a fraction, a complex number or an infinity, is a string.
    pub fn json(&self, out: &mut dyn Write, shape: &[usize]) -> io::Result<()> {
        if self.entries.is_empty() {
            return out.write_all(b"[]\n");
        }
        let spans = spans(shape);
        self.write(out, |position, text| {
            text.resize(text.len() + boundaries(&spans, self.before() + position), b'[');
            let start = text.len();
            self.at(position).push_to(text);
            if text[start..].iter().any(|byte| matches!(byte, b'/' | b'j' | b'n' | b'N')) {
                text.insert(start, b'"');
                text.push(b'"');
            }
            let ended = boundaries(&spans, self.before() + position + 1);
            text.resize(text.len() + ended, b']');
            text.extend_from_slice(match ended {
                _ if ended == spans.len() => b"\n",
                0 => b", ",
                _ => b",\n ",
            });
        })
    }

    pub fn bfile(&self, out: &mut dyn Write, first_index: &BigInt) -> io::Result<()> {
        // One line alone would read back as a list of two entries.
        if self.total() == 1 {
            writeln!(out, "# b-file")?;
        }
        let first_index = first_index + self.before();
        let small_index = i64::try_from(&first_index).ok();
        self.write(out, |position, text| {
            match small_index {
                Some(first) => (i128::from(first) + position as i128).push_to(text),
                None => (&first_index + position).push_to(text),
            }
            text.push(b' ');
            self.at(position).push_to(text);
            text.push(b'\n');
        })
    }

    /// A sum of terms as PARI/GP writes it, perhaps ending in O(x^n). `has_terms` says whether any part has had one.
    fn polynomial(&self, out: &mut dyn Write, indexing: Indexing, has_terms: &mut bool) -> io::Result<()> {
        let Indexing { first: first_index, variable: x, is_truncated } = indexing;
        let first_index = first_index + self.before() as i64;
        let leading = (0..self.entries.len()).find(|&position| !*has_terms && !self.at(position).is_zero());
        *has_terms |= leading.is_some();
        self.write(out, |position, text| {
            if !self.at(position).is_zero() {
                let exponent = first_index + self.index(position) as i64;
                push_term(text, self.at(position), x, exponent, leading == Some(position));
            }
        })?;
        let order = first_index + self.entries.len() as i64;
        match (*has_terms, is_truncated) {
            _ if self.before() + self.entries.len() < self.total() => Ok(()),
            (true, true) => writeln!(out, " + O({x}^{order})"),
            (false, true) => writeln!(out, "O({x}^{order})"),
            (true, false) => writeln!(out),
            (false, false) => writeln!(out, "0"),
        }
    }
}

/// Renders each block. This is not generic, so that rayon is compiled once and not for each type and format.
fn fill(blocks: &mut [(Range<usize>, Vec<u8>)], render: &(dyn Fn(usize, &mut Vec<u8>) + Sync)) {
    blocks.par_iter_mut().for_each(|(positions, text)| {
        // A local vector keeps the threads' lengths off each other's cache lines.
        let mut local = std::mem::take(text);
        local.clear();
        positions.for_each(|position| render(position, &mut local));
        *text = local;
    });
}

fn push_term(text: &mut Vec<u8>, coefficient: &impl Entry, variable: &str, exponent: i64, is_leading: bool) {
    if !is_leading {
        text.extend_from_slice(b" + ");
    }
    let mut digits = text.len();
    coefficient.push_to(text);
    if text.ends_with(b"j") {
        text.insert(digits, b'(');
        text.push(b')');
    } else if text[digits] == b'-' {
        if is_leading {
            digits += 1;
        } else {
            text.remove(digits);
            text[digits - 2] = b'-';
        }
    }
    if exponent == 0 {
        return;
    }
    if text[digits..] == *b"1" {
        text.truncate(digits);
    } else {
        text.push(b'*');
    }
    text.extend_from_slice(variable.as_bytes());
    if exponent != 1 {
        text.push(b'^');
        exponent.push_to(text);
    }
}

/// How many entries a row holds, a plane, and so on outwards.
fn spans(shape: &[usize]) -> Vec<usize> {
    let running_product = |span: &mut usize, &len| {
        *span *= len;
        Some(*span)
    };
    shape.iter().rev().scan(1, running_product).collect()
}

/// How many axes start afresh at `position`.
fn boundaries(spans: &[usize], position: usize) -> usize {
    spans.iter().take_while(|&&span| position.is_multiple_of(span)).count()
}
