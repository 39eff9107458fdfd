//! Coefficient rings for polynomials and series.
//!
//! Polynomials and series are plain slices. A ring value, passed beside them, says what their
//! entries mean:
//!
//! | Value | Entries | Arithmetic |
//! |---|---|---|
//! | [`Integers`] | `BigInt` | exact |
//! | [`Int64`] | `i64` | exact; a result that does not fit is an error. For products only |
//! | [`Modulo`] | `u32`, `u64` or `BigInt` | mod any m ≥ 1; inputs may be unreduced, results lie in [0, m) |
//! | [`Rationals`] | `Ratio<BigInt>` | exact, in lowest terms |
//!
//! ```
//! use cyclotome::poly;
//! use cyclotome::ring::{Int64, Modulo};
//!
//! assert_eq!(poly::square(&[3, -4], &Int64)?, [9, -24, 16]);
//! assert_eq!(poly::square(&[3u32, 4], &Modulo::new(10)?)?, [9, 4, 6]);
//! # Ok::<(), cyclotome::Error>(())
//! ```

#[cfg(feature = "expr")]
mod any;
mod grid;
mod integers;
mod modulo;
mod narrowest;
mod rationals;
mod sums;

use std::fmt::Debug;

use num_bigint::BigInt;

use crate::error::{Result, reserved};

#[cfg(feature = "expr")]
pub(crate) use any::{AnyModulo, Width};
pub(crate) use grid::volume;
pub use grid::{Grid, GridView};
pub(crate) use integers::word;
pub use integers::{Int64, Integers};
pub use modulo::{Modulo, Residue};
pub use narrowest::Narrowest;
pub use rationals::*;
pub(crate) use sums::{SHORT_LIMBS, Sum, add_row, assign, dot};

/// A kind of coefficient: every [`Ring`], and [`Int64`]. Sealed.
pub trait Coefficients: sealed::Sealed + Clone + Debug + Send + Sync {
    /// The type of one coefficient. Its default value is zero.
    type Element: Clone + Default + PartialEq + Debug + Send + Sync;
}

/// A commutative ring, with arithmetic on single elements. Sealed.
///
/// Operands may be unreduced, and results are always reduced. Each operation costs what it does
/// on the element type; `pow` takes O(log exponent) products.
///
/// ```
/// use cyclotome::ring::{Modulo, Ring};
///
/// let ring = Modulo::new(7u32)?;
/// assert_eq!(ring.add(&5, &ring.mul(&3, &10)), 0);
/// assert_eq!(ring.sub(&ring.zero(), &ring.one()), ring.neg(&1));
/// assert_eq!(ring.element(-1), ring.pow(&3, 3));
/// assert_eq!(ring.div(&1, &3)?, 5);
/// assert!(ring.is_zero(&14) && ring.reduce(&15) == 1 && ring.characteristic() == 7.into());
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub trait Ring: Coefficients {
    /// The modulus, or zero where there is none.
    fn characteristic(&self) -> BigInt;

    /// The image of a machine integer.
    fn element(&self, value: i128) -> Self::Element;

    /// The image of an integer of any size.
    fn big_element(&self, value: &BigInt) -> Self::Element;

    /// The reduced form of `a`.
    fn reduce(&self, a: &Self::Element) -> Self::Element;

    /// 0.
    fn zero(&self) -> Self::Element {
        Self::Element::default()
    }

    /// 1, which mod 1 is 0.
    fn one(&self) -> Self::Element {
        self.element(1)
    }

    /// Whether a = 0 in this ring.
    fn is_zero(&self, a: &Self::Element) -> bool {
        self.reduce(a) == self.zero()
    }

    /// a + b.
    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    /// a − b.
    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    /// −a.
    fn neg(&self, a: &Self::Element) -> Self::Element {
        self.sub(&self.zero(), a)
    }

    /// a·b.
    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    /// a/b.
    ///
    /// # Errors
    ///
    /// [`Error::NotInvertible`](crate::Error::NotInvertible) if b is not a unit. Over the integers
    /// any non-zero b that divides a will do.
    fn div(&self, a: &Self::Element, b: &Self::Element) -> Result<Self::Element>;

    /// a^exponent, where 0^0 = 1.
    fn pow(&self, a: &Self::Element, exponent: u64) -> Self::Element {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(self.one(), |power, bit| {
            let square = self.mul(&power, &power);
            if exponent >> bit & 1 == 1 { self.mul(&square, a) } else { square }
        })
    }

    /// above/below, for coprime integers of which the second is positive.
    #[doc(hidden)]
    fn coprime_fraction(&self, above: BigInt, below: BigInt) -> Result<Self::Element> {
        self.div(&self.big_element(&above), &self.big_element(&below))
    }

    /// a ← −a, in a's own allocation where it has one.
    #[doc(hidden)]
    #[inline]
    fn negate(&self, a: &mut Self::Element) {
        *a = self.neg(a);
    }

    /// a += b, in a's own allocation where it has one.
    #[doc(hidden)]
    #[inline]
    fn add_assign(&self, a: &mut Self::Element, b: &Self::Element) {
        *a = self.add(a, b);
    }

    /// a −= b, in a's own allocation where it has one.
    #[doc(hidden)]
    #[inline]
    fn sub_assign(&self, a: &mut Self::Element, b: &Self::Element) {
        *a = self.sub(a, b);
    }
}

/// `len` zero coefficients, or `Error::OutOfMemory`.
pub(crate) fn zeros<T: Default>(len: usize) -> Result<Vec<T>> {
    let mut items = reserved(len)?;
    items.resize_with(len, T::default);
    Ok(items)
}

pub(crate) mod sealed {
    pub trait Sealed {}
}
