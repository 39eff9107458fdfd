//! The types of residue, and their way into words.

use std::borrow::Cow;
use std::fmt::Debug;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;

use super::method::Built;
use super::{big, words};
use crate::error::{Result, zeroed};
use crate::limbs;
use crate::modular::Word;
use crate::ntt::options::Options;

/// A type that holds the residues of a [`Transform`](super::Transform): `u32`, `u64` or `BigInt`. Sealed.
pub trait Element: Sealed {}

impl Element for u32 {}
impl Element for u64 {}
impl Element for BigInt {}

pub trait Sealed: Clone + Debug + Into<BigInt> + Send + Sync {
    type Word: Word;

    fn method(options: &Options) -> Result<Built<Self::Word>>;

    fn from_residue(residue: &BigInt) -> Self;

    fn to_words<'a>(data: &'a [Self], prime: &BigInt) -> Result<Cow<'a, [Self::Word]>>;

    fn update_words(
        data: &mut [Self],
        prime: &BigInt,
        job: &dyn Fn(&mut [Self::Word]) -> Result<()>,
    ) -> Result<()>;
}

macro_rules! word_element {
    ($($word:ty),*) => {$(
        impl Sealed for $word {
            type Word = Self;

            fn method(options: &Options) -> Result<Built<Self>> {
                words::build(options)
            }

            fn from_residue(residue: &BigInt) -> Self {
                residue.try_into().expect("the prime fits")
            }

            fn to_words<'a>(data: &'a [Self], _: &BigInt) -> Result<Cow<'a, [Self]>> {
                Ok(data.into())
            }

            fn update_words(data: &mut [Self], _: &BigInt, job: &dyn Fn(&mut [Self]) -> Result<()>) -> Result<()> {
                job(data)
            }
        }
    )*};
}

word_element!(u32, u64);

impl Sealed for BigInt {
    type Word = u64;

    fn method(options: &Options) -> Result<Built<u64>> {
        if options.limbs() <= 1 { words::build(options) } else { big::build(options) }
    }

    fn from_residue(residue: &BigInt) -> Self {
        residue.clone()
    }

    fn to_words<'a>(data: &'a [Self], prime: &BigInt) -> Result<Cow<'a, [u64]>> {
        let width = prime.iter_u64_digits().len();
        let mut words = zeroed(data.len() * width)?;
        for (entry, value) in words.chunks_exact_mut(width).zip(data) {
            if value.sign() == Sign::Minus || value.iter_u64_digits().len() > width {
                limbs::write_signed(entry, &value.mod_floor(prime));
            } else {
                limbs::write_signed(entry, value);
            }
        }
        Ok(words.into())
    }

    fn update_words(data: &mut [Self], prime: &BigInt, job: &dyn Fn(&mut [u64]) -> Result<()>) -> Result<()> {
        let mut words = Self::to_words(data, prime)?.into_owned();
        job(&mut words)?;
        for (value, entry) in data.iter_mut().zip(words.chunks_exact(prime.iter_u64_digits().len())) {
            *value = limbs::to_biguint(entry).into();
        }
        Ok(())
    }
}
