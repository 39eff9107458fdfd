//! A list that is written part by part, as its terms are found.

use std::cell::RefCell;
use std::io;

use cyclotome::dynamic::Numbers;
use cyclotome::holonomic::Terms;

use super::text::Listing;
use super::{Format, Indexing, Writer};
use crate::failure::Result;

impl Writer {
    /// Whether the first terms can be written before the last are known. The type of an array depends on them all.
    pub fn takes_parts(&self) -> bool {
        self.format() == Format::Bfile || !self.descending.0 && self.format() != Format::Npy
    }

    /// [`Self::series`] for a stream of `len` terms, of which there is at least one.
    pub fn series_in_parts(&self, terms: Terms, len: usize, first: i64, variable: &str) -> Result {
        let format = self.format();
        let indexing = Indexing { first, variable, is_truncated: true };
        let terms = RefCell::new(terms);
        let refusal = RefCell::new(None);
        let outcome = self.destination.write(|out| {
            let mut before = 0;
            let mut has_terms = false;
            for numbers in &mut *terms.borrow_mut() {
                // The write must fail too, so that no file appears.
                let numbers =
                    numbers.map_err(|error| io::Error::other(refusal.borrow_mut().insert(error).clone()))?;
                let part = Some((before, len));
                before += numbers.len();
                match numbers {
                    Numbers::Words(words) => Listing { entries: &words, reversed: false, part }.text(
                        out,
                        format,
                        &[len],
                        indexing,
                        &mut has_terms,
                    ),
                    other => Listing { entries: &other.into_fractions(), reversed: false, part }.text(
                        out,
                        format,
                        &[len],
                        indexing,
                        &mut has_terms,
                    ),
                }?;
            }
            Ok(())
        });
        refusal.into_inner().map_or(outcome, |error| Err(error.into()))
    }

    /// A result that is a line of text in any format.
    pub fn line(&self, text: impl std::fmt::Display) -> Result {
        self.destination.text(&format!("{text}\n"))
    }
}
