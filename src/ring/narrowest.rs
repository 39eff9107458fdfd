//! From a modulus that is known only at run time to a ring.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::{Integers, Modulo};
use crate::error::Result;

/// The ring with the narrowest elements, and so the fastest, for a modulus or none.
/// [`with_ring!`](crate::with_ring) runs generic code on it.
///
/// ```
/// use cyclotome::ring::{Narrowest, Ring};
///
/// let narrowest = Narrowest::new(Some(&1000.into()))?;
/// assert!(matches!(narrowest, Narrowest::U32(_)));
/// assert_eq!(cyclotome::with_ring!(narrowest, ring => ring.element(-1).to_string()), "999");
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "the types say it all")]
pub enum Narrowest {
    Integers(Integers),
    U32(Modulo<u32>),
    U64(Modulo<u64>),
    Big(Modulo<BigInt>),
}

impl Narrowest {
    /// The integers, or those mod `modulus`. It costs what [`Modulo::new`] does.
    ///
    /// # Errors
    ///
    /// Those of [`Modulo::new`].
    pub fn new(modulus: Option<&BigInt>) -> Result<Self> {
        let Some(modulus) = modulus else { return Ok(Self::Integers(Integers)) };
        Ok(match modulus.to_u128().unwrap_or(u128::MAX) {
            narrow @ ..0x1_0000_0000 => Self::U32(Modulo::new(narrow as u32)?),
            0x1_0000_0000 => Self::U32(Modulo::wrapping()),
            wide @ ..0x1_0000_0000_0000_0000 => Self::U64(Modulo::new(wide as u64)?),
            0x1_0000_0000_0000_0000 => Self::U64(Modulo::wrapping()),
            _ => Self::Big(Modulo::new(modulus.clone())?),
        })
    }
}

/// Evaluates the body with the name bound to whichever ring a [`Narrowest`] holds.
#[macro_export]
macro_rules! with_ring {
    ($narrowest:expr, $ring:ident => $body:expr) => {
        match $narrowest {
            $crate::ring::Narrowest::Integers($ring) => $body,
            $crate::ring::Narrowest::U32($ring) => $body,
            $crate::ring::Narrowest::U64($ring) => $body,
            $crate::ring::Narrowest::Big($ring) => $body,
        }
    };
}
