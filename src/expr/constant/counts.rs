//! The sequences and triangles of `count` as functions. A range asks for one entry after another, so lists are kept.

use std::collections::HashMap;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::pass::Pass;
use super::value::Arithmetic;
use super::value::Value::{self, Exact, Residue, Unknown};
use crate::count::Sequence;
use crate::expr::error::Result;
use crate::expr::syntax::Fraction;
use crate::ring::{AnyModulo, Rationals};

/// One entry alone costs about as much as this many in a list, or more.
const ENTRIES_PER_CALL: usize = 64;

/// So many rows of one triangle are kept, for a sum that takes its terms from neighbouring ones.
const KEPT_ROWS: usize = 4;

/// The first pass leaves later entries than this for the second.
const FIRST_PASS_INDEX: u32 = 1 << 10;

/// What is kept of each sequence, exactly (`true`) or modulo the modulus of the evaluation.
pub type Counts = HashMap<(Sequence, bool), Lists>;

#[derive(Default)]
pub struct Lists {
    /// Each with the number of its row, or 0 for a sequence, and with the calls that it has had.
    lists: Vec<(usize, usize, Vec<Fraction>)>,
}

impl Lists {
    /// Entry `place` of a row, or of the sequence; `None` until the calls so far have paid for a list that holds it.
    fn entry(
        &mut self,
        sequence: Sequence,
        row: usize,
        place: usize,
        modulus: Option<&BigInt>,
    ) -> Result<Option<Fraction>> {
        let known = self.lists.iter().position(|list| list.0 == row);
        let list = known.map_or_else(|| (row, 0, Vec::new()), |known| self.lists.remove(known));
        self.lists.truncate(KEPT_ROWS - 1);
        self.lists.insert(0, list);
        let (_, calls, list) = &mut self.lists[0];
        *calls += 1;
        // A sequence grows by half at least, so that all its lists together cost a multiple of the last.
        let len = if sequence.is_row() { row } else { (place + 1).max(list.len() + list.len() / 2) };
        if place >= list.len() && *calls > 1 && len / ENTRIES_PER_CALL <= *calls {
            *list = match modulus {
                None => sequence.list(len, &Rationals)?,
                Some(_) => sequence.integers(len, modulus)?.into_iter().map(Fraction::from).collect(),
            };
        }
        Ok(list.get(place).cloned())
    }
}

impl Pass<'_> {
    /// The term of index n, or entry k of row n. A number of partitions or an entry is 0 at a negative place.
    pub fn counted(
        &mut self,
        sequence: Sequence,
        arguments: &[Value],
        is_in_range: bool,
        how: Arithmetic,
    ) -> Result<Value> {
        arguments.iter().try_for_each(|argument| argument.require_integer("an index"))?;
        let (Some(n), Some(last)) = (arguments[0].integer(), arguments[arguments.len() - 1].integer()) else {
            return Ok(Unknown);
        };
        let has_zeros = matches!(sequence, Sequence::Partitions | Sequence::DistinctPartitions);
        if last.is_negative() && (has_zeros || sequence.is_row() && !n.is_negative()) {
            return Ok(BigInt::ZERO.into());
        }
        if how.exact_bits.is_finite() && *n > FIRST_PASS_INDEX.into() && !is_in_range {
            return Ok(Unknown);
        }
        // Bernoulli numbers are fractions, and lists are kept for no modulus that may change from term to term.
        let is_reduced = sequence != Sequence::Bernoulli && (!is_in_range || self.takes_residue(how));
        let modulus = how.modulus.filter(|_| is_reduced).map(AnyModulo::modulus);
        let row = if sequence.is_row() { n.to_u32().filter(|_| last <= n) } else { Some(0) };
        let place = last.to_u32().and_then(|last| last.checked_sub((sequence == Sequence::Tau).into()));
        let listed = match row.zip(place).filter(|_| is_in_range) {
            Some((row, place)) => {
                let lists = self.kept.counts.entry((sequence, modulus.is_none())).or_default();
                lists.entry(sequence, row as usize, place as usize, modulus)?
            }
            None => None,
        };
        let entry = listed.map_or_else(|| sequence.entry(n, last, modulus), Ok)?;
        Ok(if modulus.is_some() { Residue(entry.into_raw().0) } else { Exact(entry) })
    }
}
