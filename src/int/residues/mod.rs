//! Long chains of operations modulo one number.

mod folding;
mod form;
mod power;

use std::fmt;
use std::sync::Arc;

use form::{Ring, Room};
pub use power::pow_mod;

use super::big_integer::{BigInteger, from_limbs, positive_modulus, to_limbs, try_from_limbs};
use super::divide::residue;
use super::gcd::inverse_limbs;
use super::natural::Natural;
use crate::BigInt;
use crate::error::{Error, Result, brief, collect, invalid};

/// The integers modulo one number, prepared for a loop of your own. A clone shares what was prepared.
///
/// | Modulus | A product of two residues costs |
/// |---|---|
/// | 2^n ± 1, from some thousands of bits | About half a plain product, by a weighted transform |
/// | k·2^n ± c, with k and c below 2^64 | A plain product, and linear time to reduce it |
/// | Any other | Two to three plain products |
///
/// The time depends on the operands, so this is not for secrets.
///
/// ```
/// use cyclotome::{BigInt, int::Residues};
///
/// // Lucas and Lehmer's test of 2^p − 1.
/// let p = 4423;
/// let residues = Residues::new(&((BigInt::from(1) << p) - 1))?;
/// let mut x = residues.class(&BigInt::from(4))?;
/// for _ in 2..p {
///     x.square()?;
///     x.add_word(-2)?;
/// }
/// assert_eq!(x.value::<BigInt>()?, BigInt::ZERO);
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[derive(Clone)]
pub struct Residues(Arc<Ring>);

impl Residues {
    /// Prepares a modulus. O(M(n)).
    ///
    /// # Errors
    ///
    /// [`Error::InvalidModulus`] for a modulus under 1, and [`Error::OutOfMemory`].
    pub fn new<T: BigInteger>(modulus: &T) -> Result<Self> {
        Self::for_products(&positive_modulus(modulus)?, u64::MAX)
    }

    /// For about so many products; more are only slower.
    pub(super) fn for_products(modulus: &[u64], products: u64) -> Result<Self> {
        Ok(Self(Arc::new(Ring::new(modulus, products)?)))
    }

    /// The modulus. O(n).
    #[must_use]
    pub fn modulus<T: BigInteger>(&self) -> T {
        from_limbs(false, self.limbs())
    }

    pub(super) fn limbs(&self) -> &[u64] {
        &self.0.modulus
    }

    /// The class of any integer. O(M(n)).
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`].
    pub fn class<T: BigInteger>(&self, value: &T) -> Result<ResidueClass> {
        self.class_of_limbs(&residue(value, self.limbs())?)
    }

    pub(super) fn class_of_limbs(&self, value: &[u64]) -> Result<ResidueClass> {
        Ok(ResidueClass { residues: self.clone(), held: self.0.import(value)?, room: Room::default() })
    }

    pub(super) fn class_of_word(&self, value: i64) -> Result<ResidueClass> {
        let mut class = self.class_of_limbs(&[value.unsigned_abs()])?;
        if value < 0 {
            class.negate()?;
        }
        Ok(class)
    }
}

impl fmt::Debug for Residues {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Residues({} limbs)", self.limbs().len())
    }
}

/// One of the [`Residues`], in the form in which it multiplies fastest. Operations change it in place.
///
/// # Errors
///
/// Each operation may fail with [`Error::OutOfMemory`]; one with two classes of different moduli fails with
/// [`Error::InvalidArgument`]. A class whose operation was stopped midway has no value, and from then on
/// gives [`Error::Cancelled`].
///
/// ```
/// use cyclotome::{BigInt, int::Residues};
///
/// let residues = Residues::new(&BigInt::from(101))?;
/// let seven = residues.class(&BigInt::from(7))?;
/// let mut x = seven.pow(&BigInt::from(-1))?;
/// assert_eq!(x.value::<BigInt>()?, BigInt::from(29));
/// x.multiply(&seven)?;
/// x.subtract(&seven)?;
/// assert_eq!(x.value::<BigInt>()?, BigInt::from(95));
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[derive(Clone)]
pub struct ResidueClass {
    residues: Residues,
    /// Empty while an operation is under way.
    held: Vec<u64>,
    room: Room,
}

#[allow(clippy::missing_errors_doc, reason = "the type states them once")]
impl ResidueClass {
    /// The ring that it belongs to. O(1).
    #[must_use]
    pub fn residues(&self) -> &Residues {
        &self.residues
    }

    /// Its member in [0, modulus). At most O(M(n)).
    pub fn value<T: BigInteger>(&self) -> Result<T> {
        try_from_limbs(false, &self.limbs()?)
    }

    pub(super) fn limbs(&self) -> Result<Natural> {
        self.residues.0.export(self.held()?)
    }

    /// Whether the two are the same class. O(n).
    pub fn equals(&self, other: &Self) -> Result<bool> {
        self.residues.0.are_equal(self.held()?, self.operand(other)?)
    }

    /// Whether it is the class of zero. O(n).
    pub fn is_zero(&self) -> Result<bool> {
        self.residues.0.is_zero(self.held()?)
    }

    /// A clone, which reports a lack of memory. O(n).
    pub fn try_clone(&self) -> Result<Self> {
        let held = collect(self.held.len(), self.held()?.iter().copied())?;
        Ok(Self { residues: self.residues.clone(), held, room: Room::default() })
    }

    /// self = self². O(M(n)).
    #[inline]
    pub fn square(&mut self) -> Result<()> {
        self.change(|ring, x, room| ring.multiply(x, None, room))
    }

    /// self = self·other. O(M(n)).
    #[inline]
    pub fn multiply(&mut self, other: &Self) -> Result<()> {
        let y = self.operand(other)?;
        self.change(|ring, x, room| ring.multiply(x, Some(y), room))
    }

    /// self = self·word. O(n).
    pub fn multiply_word(&mut self, word: u64) -> Result<()> {
        self.change(|ring, x, room| ring.multiply_word(x, word, room))
    }

    /// self = self + other. O(n).
    pub fn add(&mut self, other: &Self) -> Result<()> {
        let y = self.operand(other)?;
        self.change(|ring, x, _| {
            ring.add(x, y);
            Ok(())
        })
    }

    /// self = self − other. O(n).
    pub fn subtract(&mut self, other: &Self) -> Result<()> {
        let y = self.operand(other)?;
        self.change(|ring, x, _| {
            ring.subtract(x, y);
            Ok(())
        })
    }

    /// self = −self. O(n).
    pub fn negate(&mut self) -> Result<()> {
        self.change(|ring, x, _| {
            ring.negate(x);
            Ok(())
        })
    }

    /// self = self + word. Mod 2^n ± 1 that is O(1), and at most O(M(n)).
    pub fn add_word(&mut self, word: i64) -> Result<()> {
        self.change(|ring, x, _| ring.add_word(x, word))
    }

    /// self^exponent, as [`pow_mod`] gives it and with its errors. O(M(n)·log exponent).
    pub fn pow<T: BigInteger>(&self, exponent: &T) -> Result<Self> {
        if !T::has_minus_sign(exponent) {
            return self.power(&to_limbs(exponent), None);
        }
        let inverse = inverse_limbs::<BigInt>(&self.value()?, &self.residues.modulus())?;
        self.residues.class_of_limbs(&inverse)?.power(&to_limbs(exponent), None)
    }

    #[inline]
    fn held(&self) -> Result<&[u64]> {
        if self.held.is_empty() { Err(Error::Cancelled) } else { Ok(&self.held) }
    }

    #[inline]
    fn operand<'a>(&self, other: &'a Self) -> Result<&'a [u64]> {
        // Rings that users make of equal moduli hold their residues alike.
        if !Arc::ptr_eq(&self.residues.0, &other.residues.0)
            && self.residues.limbs() != other.residues.limbs()
        {
            let modulus = brief(&other.residues.modulus());
            return invalid("the modulus of the second residue", modulus, "the first has another");
        }
        other.held()
    }

    #[inline]
    fn change(&mut self, job: impl FnOnce(&Ring, &mut [u64], &mut Room) -> Result<()>) -> Result<()> {
        self.held()?;
        let mut held = std::mem::take(&mut self.held);
        job(&self.residues.0, &mut held, &mut self.room)?;
        self.held = held;
        Ok(())
    }
}

impl fmt::Debug for ResidueClass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ResidueClass({} limbs)", self.residues.limbs().len())
    }
}
