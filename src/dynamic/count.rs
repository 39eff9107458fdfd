//! The named sequences.

use num_bigint::BigInt;

use super::numbers::{Numbers, converted};
use crate::count::{Sequence, bernoulli};
use crate::error::Result;
use crate::ring::{Narrowest, Rationals};

/// [`Sequence::list`] mod `modulus`, or exactly, at the same cost.
///
/// # Errors
///
/// Those of [`Narrowest::new`] and of [`Sequence::list`].
///
/// ```
/// use cyclotome::count::Sequence;
/// use cyclotome::dynamic::{self, Numbers};
///
/// assert_eq!(dynamic::count(Sequence::Catalan, 5, Some(&10.into()))?, Numbers::Words(vec![1, 1, 2, 5, 4]));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn count(sequence: Sequence, n: usize, modulus: Option<&BigInt>) -> Result<Numbers> {
    Ok(match Narrowest::new(modulus)? {
        Narrowest::Integers(_) if sequence == Sequence::Bernoulli => bernoulli(n, &Rationals)?.into(),
        Narrowest::Integers(ring) => sequence.list(n, &ring)?.into(),
        Narrowest::U32(ring) => converted(sequence.list(n, &ring)?, u64::from)?.into(),
        Narrowest::U64(ring) => sequence.list(n, &ring)?.into(),
        Narrowest::Big(ring) => sequence.list(n, &ring)?.into(),
    })
}
