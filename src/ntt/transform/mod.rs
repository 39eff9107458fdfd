//! The general transform: over a prime of any size, down to single values or to leaves.

mod big;
mod element;
mod field;
mod method;
mod roots;
mod words;

use std::fmt;

use num_bigint::BigInt;

use crate::error::{Error, Result};
use crate::ntt::options::Options;
pub use element::Element;
use method::{Direction, Method};

/// A reusable transform over a prime of any size, which may stop early at leaves.
///
/// With `u32` or `u64` residues and no leaves it gives the results of a
/// [`Plan`](super::Plan). `BigInt` residues serve any prime. Data is row-major and transformed in place.
/// Inputs may be unreduced; outputs lie in [0, p). Many threads may share a transform.
///
/// ```
/// use cyclotome::{BigInt, ntt::Transform};
///
/// let prime: BigInt = (BigInt::from(1) << 127) - 1;
/// let mut data = [5, 7].map(BigInt::from);
/// Transform::builder(&[2], prime.clone()).build()?.forward(&mut data)?;
/// assert_eq!(data, [12.into(), prime - 2]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub struct Transform<T: Element> {
    options: Options,
    len: usize,
    roots: Vec<T>,
    method: Box<dyn Method<T::Word>>,
}

/// The options of a [`Transform`]. Unless changed, it is cyclic and complete, in natural order, with
/// default roots.
#[derive(Clone, Debug)]
#[must_use]
pub struct TransformBuilder<T: Element> {
    options: Options,
    element: std::marker::PhantomData<T>,
}

impl<T: Element> TransformBuilder<T> {
    /// Makes the transform negacyclic along every axis, so each root has twice the order.
    pub fn negacyclic(mut self) -> Self {
        self.options.negacyclic = true;
        self
    }

    /// Keeps value or leaf k at the index whose bits are those of k reversed, along every axis. Their
    /// number along each must be a power of two.
    pub fn bit_reversed(mut self) -> Self {
        self.options.bit_reversed = true;
        self
    }

    /// Sets the roots of unity, one an axis.
    ///
    /// The default root of order d is g^((p − 1)/d), for the least primitive root g. Past 2^64, p − 1
    /// may not factor, so g is the least number that is no q-th power for any prime factor q of p − 1
    /// that is under 2^16 or divides d. That is nearly always the same g: 7 for the scalar field of
    /// BLS12-381, and 5 for that of BN254.
    pub fn roots(mut self, roots: &[T]) -> Self {
        self.options.roots = Some(roots.iter().cloned().map(Into::into).collect());
        self
    }

    /// Stops early along the last axis, at leaves of d = `len` coefficients.
    ///
    /// An axis of n entries has m = n/d leaves, and its root w has order m, or 2m if negacyclic. Leaf
    /// k is the input mod x^d − w^k, or if negacyclic mod x^d − w^(2k + 1).
    ///
    /// ```
    /// use cyclotome::ntt::Transform;
    ///
    /// // x⁴ + 1 = (x² − 2)(x² − 3) mod 5
    /// let transform = Transform::builder(&[4], 5u32).negacyclic().leaf_len(2).build()?;
    /// let mut f = [1, 0, 0, 1];
    /// transform.forward(&mut f)?;
    /// assert_eq!(f, [1, 2, 1, 3]); // 1 + x³ is 1 + 2x, and 1 + 3x
    /// # Ok::<(), cyclotome::Error>(())
    /// ```
    pub fn leaf_len(mut self, len: usize) -> Self {
        self.options.leaf_len = len;
        self
    }

    /// Checks the options and builds the tables, in O(n log n) time and O(n) space at most.
    ///
    /// A modulus past 2^64 is tested for primality by chance, but its roots are proved to give the
    /// transform as defined.
    ///
    /// # Errors
    ///
    /// Those of [`PlanBuilder::build`](super::PlanBuilder::build).
    /// [`Error::InvalidModulus`] for a negative modulus, [`Error::InvalidLength`] for leaves
    /// that do not fill the last axis, and [`Error::InvalidArgument`] for any fault that would have
    /// to name a modulus past 2^64.
    pub fn build(self) -> Result<Transform<T>> {
        Transform::new(self.options)
    }
}

impl<T: Element> Transform<T> {
    /// The prime must fit `T`.
    pub(crate) fn new(options: Options) -> Result<Self> {
        let checked = options.checked()?;
        let len = options.entries(1)?;
        let (method, roots) = T::method(&checked)?;
        let roots = roots.iter().take(options.shape.len()).map(T::from_residue).collect();
        Ok(Self { options, len, roots, method })
    }

    /// Starts a transform with one length an axis, and options to set. O(1).
    pub fn builder(shape: &[usize], prime: T) -> TransformBuilder<T> {
        TransformBuilder { options: Options::new(shape, prime.into()), element: std::marker::PhantomData }
    }

    /// The length of each axis.
    pub fn shape(&self) -> &[usize] {
        &self.options.shape
    }

    /// The root of unity of each axis.
    pub fn roots(&self) -> &[T] {
        &self.roots
    }

    /// Replaces coefficients by their transform, in O(n log n) operations mod p.
    ///
    /// # Errors
    ///
    /// [`Error::ShapeMismatch`] unless `data` has one entry a point, and [`Error::OutOfMemory`],
    /// after which the entries are unspecified.
    pub fn forward(&self, data: &mut [T]) -> Result<()> {
        self.update(data, &|words| self.method.apply(words, Direction::Forward))
    }

    /// Undoes [`forward`](Self::forward), the division included, at the same cost.
    ///
    /// # Errors
    ///
    /// Those of [`forward`](Self::forward).
    pub fn inverse(&self, data: &mut [T]) -> Result<()> {
        self.update(data, &|words| self.method.apply(words, Direction::Inverse))
    }

    /// Multiplies each leaf of `a` by that of `b`, which gives the transform of the product.
    ///
    /// O(n log d) for leaves of d coefficients; with none set, it is the pointwise product.
    ///
    /// # Errors
    ///
    /// Those of [`forward`](Self::forward), for either operand.
    ///
    /// ```
    /// use cyclotome::ntt::Transform;
    ///
    /// // (1 + 2x)·x³ mod x⁴ + 1 and 5, which has no root of order 8
    /// let transform = Transform::builder(&[4], 5u32).negacyclic().leaf_len(2).build()?;
    /// let (mut f, mut g) = ([1, 2, 0, 0], [0, 0, 0, 1]);
    /// transform.forward(&mut f)?;
    /// transform.forward(&mut g)?;
    /// transform.mul_leaves(&mut f, &g)?;
    /// transform.inverse(&mut f)?;
    /// assert_eq!(f, [3, 0, 0, 1]);
    /// # Ok::<(), cyclotome::Error>(())
    /// ```
    pub fn mul_leaves(&self, a: &mut [T], b: &[T]) -> Result<()> {
        require_len("the data", self.len, b.len())?;
        let b = T::to_words(b, &self.options.prime)?;
        self.update(a, &|a| self.method.mul_leaves(a, &b))
    }

    fn update(&self, data: &mut [T], job: &dyn Fn(&mut [T::Word]) -> Result<()>) -> Result<()> {
        require_len("the data", self.len, data.len())?;
        T::update_words(data, &self.options.prime, job)
    }
}

impl Transform<BigInt> {
    /// [`forward`](Self::forward) with no allocation for each entry. An entry is as many
    /// little-endian limbs as the prime has, and entries lie side by side.
    ///
    /// # Errors
    ///
    /// Those of [`forward`](Self::forward).
    ///
    /// ```
    /// use cyclotome::{BigInt, ntt::Transform};
    ///
    /// let transform = Transform::builder(&[2], (BigInt::from(1) << 127u32) - 1u32).build()?;
    /// let mut data = [u64::MAX, 0, 1, 0];
    /// transform.forward_limbs(&mut data)?;
    /// assert_eq!(data, [0, 1, u64::MAX - 1, 0]);
    /// transform.inverse_limbs(&mut data)?;
    /// assert_eq!(data, [u64::MAX, 0, 1, 0]);
    /// # Ok::<(), cyclotome::Error>(())
    /// ```
    pub fn forward_limbs(&self, data: &mut [u64]) -> Result<()> {
        self.on_limbs(data, Direction::Forward)
    }

    /// Undoes [`forward_limbs`](Self::forward_limbs).
    ///
    /// # Errors
    ///
    /// Those of [`forward`](Self::forward).
    pub fn inverse_limbs(&self, data: &mut [u64]) -> Result<()> {
        self.on_limbs(data, Direction::Inverse)
    }

    fn on_limbs(&self, data: &mut [u64], direction: Direction) -> Result<()> {
        require_len("the list of limbs", self.len.saturating_mul(self.options.limbs()), data.len())?;
        self.method.apply(data, direction)
    }
}

fn require_len(what: &'static str, expected: usize, actual: usize) -> Result<()> {
    if actual == expected {
        return Ok(());
    }
    Err(Error::ShapeMismatch { what, expected: vec![expected], actual: vec![actual] })
}

impl<T: Element> fmt::Debug for Transform<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Transform").field("options", &self.options).field("roots", &self.roots).finish()
    }
}
