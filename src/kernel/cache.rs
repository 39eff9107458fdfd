//! Twiddle tables shared between calls and threads. A table never changes: a longer one replaces it.

use std::any::Any;
use std::sync::Arc;

use super::field::Field;
use super::table::Table;
use super::tuning::{KEPT_TABLE_BYTES, KEPT_TABLES};
use crate::error::Result;
use crate::modular::Modulus;
use crate::runtime::{Shared, limit};

struct Entry {
    prime: u64,
    bytes: usize,
    table: Arc<dyn Any + Send + Sync>,
}

/// Oldest first.
static TABLES: Shared<Vec<Entry>> = Shared::new(Vec::new());

/// A table for transforms of up to `size` vectors, a power of two from 4 on that divides `prime` − 1.
pub(crate) fn table<F: Field>(token: F::Token, prime: u64, size: usize) -> Result<Arc<Table<F>>> {
    let held =
        |entry: &Entry| (entry.prime == prime).then(|| entry.table.clone().downcast::<Table<F>>().ok())?;
    let long_enough = |table: &Arc<Table<F>>| table.size >= size;
    if let Some(table) = TABLES.read().and_then(|tables| tables.iter().filter_map(held).find(long_enough)) {
        return Ok(table);
    }

    let root = root_of_order(Modulus::new(prime), size as u64);
    let table = Arc::new(Table::new(F::new(token, prime), root, size)?);
    limit::release_when_short(release);
    let bytes = size_of_val(table.twiddles.as_slice());
    // A product uses several primes, whose tables would only push each other out.
    if bytes <= KEPT_TABLE_BYTES / 8
        && let Some(mut tables) = TABLES.write()
    {
        tables.retain(|entry| held(entry).is_none_or(|held| held.size > size));
        tables.push(Entry { prime, bytes, table: table.clone() });
        while tables.len() > KEPT_TABLES || total(&tables) > KEPT_TABLE_BYTES {
            tables.remove(0);
        }
    }
    Ok(table)
}

/// A power of the least non-residue, so that all tables of a prime agree and a transformed operand
/// outlives any of them.
fn root_of_order(prime: Modulus, order: u64) -> u64 {
    let minus_one = prime.max();
    debug_assert!(minus_one.is_multiple_of(order));
    let non_residue = (2..=minus_one).find(|&g| prime.pow(g, minus_one / 2) == minus_one);
    prime.pow(non_residue.expect("an odd prime has a non-residue"), minus_one / order)
}

/// Whether a table is kept for `modulus`, which proves it prime.
pub(crate) fn knows(modulus: u64) -> bool {
    TABLES.read().is_some_and(|tables| tables.iter().any(|entry| entry.prime == modulus))
}

fn total(tables: &[Entry]) -> usize {
    tables.iter().map(|entry| entry.bytes).sum()
}

/// The size of the kept tables.
pub(crate) fn kept_bytes() -> usize {
    TABLES.read().map_or(0, |tables| total(&tables))
}

/// Forgets every table; those in use are freed when their calls end.
pub(crate) fn release() {
    if let Some(mut tables) = TABLES.write() {
        tables.clear();
    }
}
