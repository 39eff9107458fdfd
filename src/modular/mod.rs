//! Word-size arithmetic: residues, primes, factors and roots of unity.

mod counting;
mod factor;
mod modulus;
mod prime;
pub(crate) mod roots;
mod sieve;

use std::any::Any;

pub use counting::nth_prime;
pub(crate) use factor::{factor, small_prime_factors};
pub(crate) use modulus::{Modulus, WideSum, inverse_mod_word};
pub use prime::{is_prime, primes};
pub(crate) use prime::{primes_above, random_prime, random_words};
pub(crate) use sieve::OddPrimes;

/// A machine word that holds residues: `u32` or `u64`. Sealed.
pub trait Word: sealed::Word {}

impl Word for u32 {}
impl Word for u64 {}

/// Whichever of two statics has the type `T`, which depends on a [`Word`].
///
/// A generic function is compiled anew in each crate that calls it. Reaching the kernels through a
/// static instead compiles them once, here, and saves every dependent crate a minute.
pub(crate) fn for_word<T: Any>(narrow: &'static dyn Any, wide: &'static dyn Any) -> &'static T {
    narrow.downcast_ref().or(wide.downcast_ref()).expect("a word is u32 or u64")
}

pub(crate) mod sealed {
    use std::fmt::{Debug, Display};

    pub trait Word:
        bytemuck::Pod + Ord + Default + Debug + Display + Into<u64> + From<u32> + Send + Sync
    {
        /// The low bits of `value`.
        fn truncate(value: u64) -> Self;
    }

    impl Word for u32 {
        #[inline(always)]
        fn truncate(value: u64) -> Self {
            value as u32
        }
    }

    impl Word for u64 {
        #[inline(always)]
        fn truncate(value: u64) -> Self {
            value
        }
    }
}
