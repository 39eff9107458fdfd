//! Transforms over prime fields, Fermat rings and polynomial rings.

use std::fmt::Debug;

use num_bigint::BigInt;

use super::numbers::Numbers;
use super::operand::{Element, Operand};
use crate::error::{Error, Result, invalid};
use crate::fpt::{self, Order};
use crate::ntt::{self, Options, Standard, Transform};
use crate::ring::{Grid, Integers, Modulo, Narrowest, Ring};
use crate::{fermat, with_ring};

/// The options of a [`Plan`], each as the method of [`TransformBuilder`](ntt::TransformBuilder) with its name.
#[derive(Clone, Debug, Default)]
pub struct Conventions {
    /// The root of unity of each axis, in place of the default ones.
    pub roots: Option<Vec<BigInt>>,
    /// Whether each root has twice the order.
    pub negacyclic: bool,
    /// Whether the values lie in bit-reversed order.
    pub bit_reversed: bool,
    /// The coefficients in a leaf, if the transform stops early.
    pub leaf_len: Option<usize>,
}

/// A [`Transform`] on the narrowest residues that its prime allows.
///
/// An operand is an array of the plan's shape, or a batch of them along leading axes. The result has the shape
/// of the operand, and lies in [0, p).
///
/// ```
/// use cyclotome::dynamic::{Conventions, Numbers, Operand, Plan};
///
/// let plan = Plan::new(&[3], &7.into(), Conventions::default())?;
/// assert_eq!((plan.shape(), plan.prime(), plan.roots()), (&[3][..], 7.into(), vec![2.into()]));
/// let values = Operand::new(plan.forward(Operand::borrowed(&[1, 1, 0], &[3])?)?, &[3])?;
/// let squares = Operand::new(plan.mul_leaves(values.clone(), values)?, &[3])?;
/// assert_eq!(plan.inverse(squares)?, Numbers::Narrow(vec![1, 2, 1]));
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[derive(Debug)]
pub struct Plan(Box<dyn Field>);

impl Plan {
    /// The transform of this shape mod `prime`, in O(n log n) time.
    ///
    /// # Errors
    ///
    /// Those of [`Narrowest::new`] and of [`TransformBuilder::build`](ntt::TransformBuilder::build).
    pub fn new(shape: &[usize], prime: &BigInt, conventions: Conventions) -> Result<Self> {
        let Conventions { roots, negacyclic, bit_reversed, leaf_len } = conventions;
        let leaf_len = leaf_len.unwrap_or(1);
        let options = Options {
            shape: shape.to_vec(),
            prime: prime.clone(),
            roots,
            negacyclic,
            bit_reversed,
            leaf_len,
        };
        Ok(Self(match Narrowest::new(Some(prime))? {
            // The ring mod 2^32 has narrow elements, but its modulus is not one of them.
            Narrowest::U32(field) if prime.bits() <= 32 => {
                Box::new(Over { transform: Transform::new(options)?, field })
            }
            Narrowest::U64(field) if prime.bits() <= 64 => {
                Box::new(Over { transform: Transform::new(options)?, field })
            }
            _ => Box::new(Over { field: Modulo::new(prime.clone())?, transform: Transform::new(options)? }),
        }))
    }

    /// [`Standard::transform`].
    ///
    /// ```
    /// use cyclotome::{dynamic::Plan, ntt::Standard};
    ///
    /// assert_eq!(Plan::standard(Standard::MlKem).roots(), [17.into()]);
    /// ```
    pub fn standard(standard: Standard) -> Self {
        let field = Modulo::new(standard.prime()).expect("a prime is positive");
        Self(Box::new(Over { transform: standard.transform(), field }))
    }

    /// The length of each axis.
    pub fn shape(&self) -> &[usize] {
        self.0.shape()
    }

    /// The modulus.
    pub fn prime(&self) -> BigInt {
        self.0.prime()
    }

    /// The root of unity of each axis.
    pub fn roots(&self) -> Vec<BigInt> {
        self.0.roots()
    }

    /// [`Transform::forward`] on each array. O(n log n).
    ///
    /// # Errors
    ///
    /// [`Error::ShapeMismatch`] unless the operand's shape ends in the plan's, [`Error::NotInvertible`] for a
    /// denominator that the prime divides, and [`Error::OutOfMemory`].
    pub fn forward(&self, a: Operand) -> Result<Numbers> {
        self.0.transform(self.fitting(a)?, false)
    }

    /// [`Transform::inverse`] on each array. O(n log n).
    ///
    /// # Errors
    ///
    /// Those of [`Self::forward`].
    pub fn inverse(&self, a: Operand) -> Result<Numbers> {
        self.0.transform(self.fitting(a)?, true)
    }

    /// [`Transform::mul_leaves`] on each pair of arrays. O(n log d) for leaves of d coefficients.
    ///
    /// # Errors
    ///
    /// Those of [`Self::forward`], and [`Error::ShapeMismatch`] unless both have one shape.
    pub fn mul_leaves(&self, a: Operand, b: Operand) -> Result<Numbers> {
        if a.shape != b.shape {
            return Err(mismatch("the second transform", a.shape, b.shape));
        }
        self.0.mul_leaves(self.fitting(a)?, b)
    }

    fn fitting<'a>(&self, a: Operand<'a>) -> Result<Operand<'a>> {
        if a.shape.ends_with(self.shape()) { Ok(a) } else { Err(mismatch("the data", self.shape(), a.shape)) }
    }
}

fn mismatch(what: &'static str, expected: &[usize], actual: &[usize]) -> Error {
    Error::ShapeMismatch { what, expected: expected.to_vec(), actual: actual.to_vec() }
}

/// A plan of any width.
trait Field: Debug + Send + Sync {
    fn shape(&self) -> &[usize];
    fn prime(&self) -> BigInt;
    fn roots(&self) -> Vec<BigInt>;
    fn transform(&self, a: Operand, inverse: bool) -> Result<Numbers>;
    fn mul_leaves(&self, a: Operand, b: Operand) -> Result<Numbers>;
}

#[derive(Debug)]
struct Over<R: Ring<Element: ntt::Element>> {
    transform: Transform<R::Element>,
    field: R,
}

impl<R: Ring<Element: ntt::Element + Element>> Field for Over<R>
where
    Numbers: From<Vec<R::Element>>,
{
    fn shape(&self) -> &[usize] {
        self.transform.shape()
    }

    fn prime(&self) -> BigInt {
        self.field.characteristic()
    }

    fn roots(&self) -> Vec<BigInt> {
        self.transform.roots().iter().cloned().map(Into::into).collect()
    }

    fn transform(&self, a: Operand, inverse: bool) -> Result<Numbers> {
        let step = if inverse { Transform::inverse } else { Transform::forward };
        let mut a = a.elements(&self.field)?;
        a.chunks_mut(self.shape().iter().product()).try_for_each(|array| step(&self.transform, array))?;
        Ok(a.into())
    }

    fn mul_leaves(&self, a: Operand, b: Operand) -> Result<Numbers> {
        let len = self.shape().iter().product();
        let mut a = a.elements(&self.field)?;
        let b = b.elements(&self.field)?;
        a.chunks_mut(len).zip(b.chunks(len)).try_for_each(|(a, b)| self.transform.mul_leaves(a, b))?;
        Ok(a.into())
    }
}

/// [`fermat::Ring::forward`] of a list mod 2^`bits` + 1, or its inverse. O(n log n) shifts and sums.
///
/// # Errors
///
/// Those of [`fermat::Ring::new`] and of the transform, [`Error::InvalidArgument`] for a grid, and
/// [`Error::NotInvertible`] for a fraction.
///
/// ```
/// use cyclotome::dynamic::{self, Numbers, Operand};
///
/// let values = dynamic::fermat_transform(Operand::borrowed(&[1, 2], &[2])?, 4, false)?;
/// assert_eq!(values.simplified()?, Numbers::Signed(vec![3, 16]));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn fermat_transform(a: Operand, bits: u64, inverse: bool) -> Result<Numbers> {
    if a.shape.len() != 1 {
        return invalid("the number of axes", a.shape.len(), "a Fermat transform takes a list");
    }
    let step = if inverse { fermat::Ring::inverse } else { fermat::Ring::forward };
    Ok(step(&fermat::Ring::new(bits)?, &a.elements(&Integers)?)?.into())
}

/// [`fpt::forward`] in natural order of a grid with one polynomial a row, or its inverse; exact, or mod `modulus`.
/// O(n log n) sums.
///
/// # Errors
///
/// Those of [`Narrowest::new`] and of the transform, and [`Error::NotInvertible`] for a fraction outside the ring.
///
/// ```
/// use cyclotome::dynamic::{self, Numbers, Operand};
///
/// let rows = dynamic::polynomial_transform(Operand::borrowed(&[1, 2, 3, 5], &[2, 2])?, None, false)?;
/// assert_eq!(rows.simplified()?, Numbers::Signed(vec![4, 7, -2, -3]));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn polynomial_transform(a: Operand, modulus: Option<&BigInt>, inverse: bool) -> Result<Numbers> {
    let shape = a.shape;
    with_ring!(Narrowest::new(modulus)?, ring => {
        let step = if inverse { fpt::inverse } else { fpt::forward };
        Ok(step(&Grid::new(a.elements(&ring)?, shape)?, &ring, Order::Natural)?.into_data().into())
    })
}
