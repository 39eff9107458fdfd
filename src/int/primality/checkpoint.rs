//! The state of a test as bytes. `docs/primes.md` has the format.

use crate::error::{Error, Result, collect, reserved};
use crate::int::natural::{self, Natural};
use crate::limbs;
use crate::modular::Modulus;

const TITLE: &[u8] = b"cyclotome prime test ";
const VERSION: &[u8] = b"v1\n";
/// The words before the number: its limbs, the steps done, and whether the test has passed.
const FIELDS: usize = 3;

pub(super) struct State {
    pub(super) done: u64,
    pub(super) has_passed: bool,
    pub(super) values: Vec<Natural>,
}

fn checksum(words: &[u64]) -> u64 {
    Modulus::new(u64::MAX - 58).reduce_limbs(words)
}

pub(super) fn write(state: &State, n: &[u64]) -> Result<Vec<u8>> {
    let mut words = reserved(FIELDS + (1 + state.values.len()) * n.len() + 1)?;
    words.extend([n.len() as u64, state.done, state.has_passed.into()]);
    words.extend(n);
    for value in &state.values {
        words.extend(value);
        words.resize(words.len() + n.len() - value.len(), 0);
    }
    words.push(checksum(&words));
    let heading = TITLE.iter().chain(VERSION).copied();
    collect(
        TITLE.len() + VERSION.len() + 8 * words.len(),
        heading.chain(words.iter().flat_map(|word| word.to_le_bytes())),
    )
}

pub(super) fn read(bytes: &[u8], n: &[u64]) -> Result<State> {
    let refusal = |fault| Error::InvalidCheckpoint { fault };
    let rest = bytes.strip_prefix(TITLE).ok_or(refusal("is some other kind of file"))?;
    let rest = rest.strip_prefix(VERSION).ok_or(refusal("is damaged, or of a later version"))?;
    let (words, stray) = rest.as_chunks();
    let words = collect(words.len(), words.iter().map(|&word| u64::from_le_bytes(word)))?;
    let whole = words.split_last().filter(|&(&sum, words)| stray.is_empty() && sum == checksum(words));
    let Some((&[len, done, has_passed], numbers)) =
        whole.and_then(|(_, words)| words.split_first_chunk::<FIELDS>())
    else {
        return Err(refusal("is damaged"));
    };
    let values = numbers.strip_prefix(n).filter(|_| len == n.len() as u64 && len > 0);
    let values = values.ok_or(refusal("is that of another number"))?;
    let values =
        values.chunks(n.len()).map(|value| natural::copy(limbs::trimmed(value))).collect::<Result<_>>()?;
    Ok(State { done, has_passed: has_passed != 0, values })
}
