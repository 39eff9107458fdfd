//! The integers modulo m.

use std::fmt;
use std::hint::select_unpredictable;

use num_bigint::{BigInt, Sign};

use super::sealed::Sealed;
use super::short_modulus::ShortModulus;
use super::{Coefficients, Ring, Sum, assign};
use crate::error::{Error, Result, or_abort};
use crate::int::{self, Divisor};
use crate::modular::{Modulus, Word};
use crate::runtime::progress::meter;

/// A type that holds residues: `u32`, `u64` or `BigInt`. Sealed.
pub trait Residue: sealed::Residue {}

impl<W: Word> Residue for W {}
impl Residue for BigInt {}

/// The integers modulo any m ≥ 1, prime or not, with residues of type `T`.
///
/// Inputs may be unreduced; results lie in [0, m). The narrowest type that holds m is the fastest.
#[derive(Clone, PartialEq, Eq)]
pub struct Modulo<T: Residue>(T::Prepared);

impl<W: Word> Copy for Modulo<W> {}

impl<T: Residue> Modulo<T> {
    /// The integers mod `modulus`. It costs one division, for a reciprocal.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidModulus`] unless `modulus` is at least 1, and [`Error::OutOfMemory`].
    ///
    /// ```
    /// use cyclotome::BigInt;
    /// use cyclotome::ring::{Modulo, Ring};
    ///
    /// assert_eq!(Modulo::new(1_000_000_007u32)?.element(-1), 1_000_000_006);
    /// assert_eq!(Modulo::new(BigInt::from(2).pow(100))?.element(-1).bits(), 100);
    /// # Ok::<(), cyclotome::Error>(())
    /// ```
    pub fn new(modulus: T) -> Result<Self> {
        modulus.prepare().map(Self)
    }

    /// The modulus, as a `BigInt` because that of [`Modulo::wrapping`] does not fit a residue. It costs a copy.
    ///
    /// ```
    /// assert_eq!(cyclotome::ring::Modulo::<u32>::wrapping().modulus(), (1u64 << 32).into());
    /// ```
    #[must_use]
    pub fn modulus(&self) -> BigInt {
        T::value(&self.0)
    }
}

impl<W: Word> Modulo<W> {
    /// The integers mod 2^32 for `u32`, and mod 2^64 for `u64`. O(1).
    ///
    /// ```
    /// use cyclotome::{poly, ring::Modulo};
    ///
    /// assert_eq!(poly::square(&[u64::MAX, 1 << 32], &Modulo::wrapping())?, [1, u64::MAX << 33, 0]);
    /// # Ok::<(), cyclotome::Error>(())
    /// ```
    pub fn wrapping() -> Self {
        let max: u64 = W::truncate(u64::MAX).into();
        Self::of(max.checked_add(1).map_or(Modulus::WRAPPING, Modulus::new))
    }

    /// The residues of `modulus` must fit in `W`.
    pub(crate) fn of(modulus: Modulus) -> Self {
        debug_assert_eq!(W::truncate(modulus.max()).into(), modulus.max());
        Self(sealed::WordModulus(modulus))
    }

    #[inline]
    pub(crate) fn word_modulus(&self) -> Modulus {
        self.0.0
    }

    /// Reduced input, the usual case, costs one predictable branch.
    #[inline]
    pub(crate) fn residue(&self, a: W) -> u64 {
        let a = a.into();
        if a <= self.word_modulus().max() { a } else { self.word_modulus().reduce(a) }
    }

    #[inline]
    fn signed(&self, negative: bool, residue: u64) -> W {
        W::truncate(select_unpredictable(negative, self.word_modulus().neg(residue), residue))
    }
}

impl<T: Residue> fmt::Debug for Modulo<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Modulo").field(&self.modulus()).finish()
    }
}

impl<T: Residue> Sealed for Modulo<T> {}

impl<T: Residue> Coefficients for Modulo<T> {
    type Element = T;
}

impl<W: Word> Ring for Modulo<W> {
    fn characteristic(&self) -> BigInt {
        self.word_modulus().get().into()
    }

    #[inline]
    fn element(&self, value: i128) -> W {
        let magnitude = value.unsigned_abs();
        let residue = match u64::try_from(magnitude) {
            Ok(word) if word <= self.word_modulus().max() => word,
            _ => self.word_modulus().reduce_wide(magnitude),
        };
        self.signed(value < 0, residue)
    }

    fn big_element(&self, value: &BigInt) -> W {
        let residue =
            value.iter_u64_digits().rfold(0, |high, limb| self.word_modulus().reduce_pair(high, limb));
        self.signed(value.sign() == Sign::Minus, residue)
    }

    #[inline]
    fn reduce(&self, a: &W) -> W {
        W::truncate(self.residue(*a))
    }

    #[inline]
    fn add(&self, a: &W, b: &W) -> W {
        W::truncate(self.word_modulus().add(self.residue(*a), self.residue(*b)))
    }

    #[inline]
    fn sub(&self, a: &W, b: &W) -> W {
        W::truncate(self.word_modulus().sub(self.residue(*a), self.residue(*b)))
    }

    #[inline]
    fn mul(&self, a: &W, b: &W) -> W {
        W::truncate(self.word_modulus().mul(self.residue(*a), (*b).into()))
    }

    fn div(&self, a: &W, b: &W) -> Result<W> {
        let b = self.residue(*b);
        let refusal = || Error::NotInvertible { value: b.into(), modulus: Some(self.characteristic()) };
        Ok(self.mul(a, &W::truncate(self.word_modulus().inverse(b).ok_or_else(refusal)?)))
    }
}

impl Modulo<BigInt> {
    pub(crate) fn big_modulus(&self) -> &BigInt {
        &self.0.value
    }

    #[inline]
    pub(crate) fn is_reduced(&self, a: &BigInt) -> bool {
        a.sign() != Sign::Minus && a < self.big_modulus()
    }

    /// Sums and differences of residues need no division.
    pub(crate) fn reduced(&self, mut a: BigInt) -> BigInt {
        meter(a.iter_u64_digits().len());
        if a.sign() == Sign::Minus {
            a += self.big_modulus();
        } else if a >= *self.big_modulus() {
            a -= self.big_modulus();
        }
        or_abort(self.reduce_in_place(&mut a));
        a
    }

    pub(crate) fn reduce_in_place(&self, a: &mut BigInt) -> Result<()> {
        if !self.is_reduced(a) && self.0.short.as_ref().and_then(|short| short.reduce_in_place(a)).is_none() {
            *a = self.0.divisor.rem_euclid(a)?;
        }
        Ok(())
    }

    /// out ← sum mod m.
    pub(crate) fn write(&self, sum: &mut Sum, out: &mut BigInt) {
        sum.with_total(|is_negative, magnitude| {
            meter(magnitude.len());
            if self.0.short.as_ref().and_then(|short| short.assign(out, is_negative, magnitude)).is_none() {
                assign(out, is_negative, magnitude);
                or_abort(self.reduce_in_place(out));
            }
        });
    }
}

impl Ring for Modulo<BigInt> {
    fn characteristic(&self) -> BigInt {
        self.big_modulus().clone()
    }

    fn element(&self, value: i128) -> BigInt {
        self.reduced(value.into())
    }

    fn big_element(&self, value: &BigInt) -> BigInt {
        self.reduce(value)
    }

    fn reduce(&self, a: &BigInt) -> BigInt {
        self.reduced(a.clone())
    }

    #[inline]
    fn is_zero(&self, a: &BigInt) -> bool {
        a.sign() == Sign::NoSign
            || (a.magnitude() >= self.big_modulus().magnitude() && self.reduce(a).sign() == Sign::NoSign)
    }

    fn neg(&self, a: &BigInt) -> BigInt {
        self.reduced(self.big_modulus() - a)
    }

    fn negate(&self, a: &mut BigInt) {
        *a = self.reduced(-std::mem::take(a));
    }

    fn add(&self, a: &BigInt, b: &BigInt) -> BigInt {
        self.reduced(a + b)
    }

    fn sub(&self, a: &BigInt, b: &BigInt) -> BigInt {
        self.reduced(a - b)
    }

    fn mul(&self, a: &BigInt, b: &BigInt) -> BigInt {
        if self.0.short.is_none() {
            return self.reduced(int::mul(a, b));
        }
        let mut sum = Sum::default();
        let mut product = BigInt::ZERO;
        sum.add_product(a, b);
        self.write(&mut sum, &mut product);
        product
    }

    fn div(&self, a: &BigInt, b: &BigInt) -> Result<BigInt> {
        Ok(self.mul(a, &int::inverse_mod(&self.reduce(b), self.big_modulus())?))
    }

    fn add_assign(&self, a: &mut BigInt, b: &BigInt) {
        *a = self.reduced(std::mem::take(a) + b);
    }

    fn sub_assign(&self, a: &mut BigInt, b: &BigInt) {
        *a = self.reduced(std::mem::take(a) - b);
    }
}

mod sealed {
    use super::{BigInt, Divisor, Error, Modulus, Result, ShortModulus, Sign, Word, fmt};

    #[derive(Clone, Copy, PartialEq, Eq)]
    pub struct WordModulus(pub(super) Modulus);

    #[derive(Clone)]
    pub struct BigModulus {
        pub(super) value: BigInt,
        pub(super) divisor: Divisor,
        pub(super) short: Option<ShortModulus>,
    }

    impl PartialEq for BigModulus {
        fn eq(&self, other: &Self) -> bool {
            self.value == other.value
        }
    }

    impl Eq for BigModulus {}

    pub trait Residue: Clone + Default + Eq + fmt::Debug + Send + Sync {
        /// A modulus of this type, with whatever makes reduction quick.
        type Prepared: Clone + Eq + Send + Sync;

        fn prepare(self) -> Result<Self::Prepared>;

        fn value(prepared: &Self::Prepared) -> BigInt;
    }

    impl<W: Word> Residue for W {
        type Prepared = WordModulus;

        fn prepare(self) -> Result<WordModulus> {
            match self.into() {
                0 => Err(Error::InvalidModulus { modulus: BigInt::ZERO }),
                modulus => Ok(WordModulus(Modulus::new(modulus))),
            }
        }

        fn value(prepared: &WordModulus) -> BigInt {
            prepared.0.get().into()
        }
    }

    impl Residue for BigInt {
        type Prepared = BigModulus;

        fn prepare(self) -> Result<BigModulus> {
            if self.sign() != Sign::Plus {
                return Err(Error::InvalidModulus { modulus: self });
            }
            Ok(BigModulus { divisor: Divisor::new(&self)?, short: ShortModulus::new(&self), value: self })
        }

        fn value(prepared: &BigModulus) -> BigInt {
            prepared.value.clone()
        }
    }
}
