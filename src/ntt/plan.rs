//! The public plan: its checks, and transforms in several dimensions.

use std::fmt;
use std::marker::PhantomData;

use num_bigint::BigInt;
use num_integer::Integer;

use super::options::Options;
use super::pipeline::Pipeline;
use crate::arch::Cpu;
use crate::error::{Error, Result};
use crate::kernel::complete::{Axis, Direction};
use crate::modular::{Word, roots};

/// A reusable transform of one shape over one prime field, on `u32` or `u64` residues.
///
/// Data is row-major and transformed in place. Inputs may be unreduced; outputs lie in [0, p).
/// Many threads may share a plan.
pub struct Plan<W: Word> {
    options: Options,
    columns: usize,
    roots: Vec<W>,
    pipeline: Pipeline,
    len: usize,
}

/// The options of a [`Plan`]. Unless changed, it is cyclic, in natural order, with default roots.
#[derive(Clone, Debug)]
#[must_use]
pub struct PlanBuilder<W: Word> {
    options: Options,
    columns: usize,
    word: PhantomData<W>,
}

impl<W: Word> PlanBuilder<W> {
    /// Makes the transform negacyclic along every axis, so twice each length must divide p − 1.
    pub fn negacyclic(mut self) -> Self {
        self.options.negacyclic = true;
        self
    }

    /// Keeps X_k at the index whose bits are those of k reversed, along every axis.
    ///
    /// This saves a permutation each way, and makes no difference to pointwise products. Every
    /// length must be a power of two.
    pub fn bit_reversed(mut self) -> Self {
        self.options.bit_reversed = true;
        self
    }

    /// Keeps `count` entries side by side at each point, and transforms each of these columns alone.
    ///
    /// This is the fastest layout for a batch, above all if `count` is a multiple of 16.
    ///
    /// ```
    /// let mut matrix = [1, 0, 2, 1, 3, 0]; // 1 + 2x + 3x² beside x
    /// cyclotome::ntt::Plan::builder(&[3], 7u32).columns(2).build()?.forward(&mut matrix)?;
    /// assert_eq!(matrix, [6, 1, 3, 2, 1, 4]);
    /// # Ok::<(), cyclotome::Error>(())
    /// ```
    pub fn columns(self, count: usize) -> Self {
        Self { columns: count, ..self }
    }

    /// Sets the roots of unity, one an axis. The default root of order d is g^((p − 1)/d), for the
    /// least primitive root g.
    pub fn roots(mut self, roots: &[W]) -> Self {
        self.options.roots = Some(roots.iter().map(|&root| BigInt::from(Into::<u64>::into(root))).collect());
        self
    }

    /// Checks the options and builds the tables, in O(n log n) time and O(n) space at most. A shape with no
    /// axes is one point.
    ///
    /// # Errors
    ///
    /// - [`Error::NotPrime`] for a modulus that is not prime.
    /// - [`Error::NoRootOfUnity`] for a length that does not divide p − 1, doubled if negacyclic.
    /// - [`Error::WrongRootOrder`] for a root of any other order, and [`Error::ShapeMismatch`]
    ///   unless there is one root an axis.
    /// - [`Error::InvalidLength`] for no columns, a length of zero, or bit reversal of a length
    ///   that is no power of two.
    /// - [`Error::TooLarge`] and [`Error::OutOfMemory`].
    pub fn build(self) -> Result<Plan<W>> {
        Plan::with_columns(self.options, self.columns)
    }
}

/// The root of each axis: the given one if it has the right order, or the default.
fn checked_roots(options: &Options) -> Result<Vec<u64>> {
    let prime = options.word_prime();
    let root = |(axis, &len): (usize, &usize)| {
        let expected = options.order(len);
        let Some(given) = &options.roots else { return roots::root_of_unity(expected, prime) };
        let root = u64::try_from(given[axis].mod_floor(&options.prime)).expect("a residue fits");
        match roots::order(root, prime) {
            actual if actual == expected => Ok(root),
            actual => Err(Error::WrongRootOrder { root, modulus: prime, expected, actual }),
        }
    };
    options.shape.iter().try_for_each(|&len| roots::require_order(options.order(len), prime))?;
    options.shape.iter().enumerate().map(root).collect()
}

impl<W: Word> Plan<W> {
    /// The options must have no leaves, and a prime that fits `W`.
    pub(super) fn with_columns(options: Options, columns: usize) -> Result<Self> {
        if columns == 0 {
            return Err(Error::InvalidLength {
                len: 0,
                requirement: "a transform has at least one column".into(),
            });
        }
        let checked = options.checked()?;
        let roots = checked_roots(&checked)?;
        let len = options.entries(columns)?;
        let axis = |(&len, &root): (&usize, &u64)| Axis { len, root, negacyclic: checked.negacyclic };
        let axes = Vec::from_iter(checked.shape.iter().zip(&roots).map(axis));
        let pipeline =
            Pipeline::new(Cpu::current(), checked.word_prime(), &axes, columns, checked.bit_reversed)?;
        let roots = roots.into_iter().take(options.shape.len()).map(W::truncate).collect();
        Ok(Self { options, columns, roots, pipeline, len })
    }

    /// The cyclic transform of `len` points mod `prime`, in natural order, with the default root.
    ///
    /// # Errors
    ///
    /// Those of [`PlanBuilder::build`], which also gives the cost.
    ///
    /// ```
    /// use cyclotome::{Error, ntt::Plan};
    ///
    /// assert_eq!(Plan::new(3, 7u32)?.roots(), [2]);
    /// assert_eq!(Plan::new(4, 7u32).unwrap_err(), Error::NoRootOfUnity { order: 4, modulus: 7 });
    /// # Ok::<(), Error>(())
    /// ```
    pub fn new(len: usize, prime: W) -> Result<Self> {
        Self::builder(&[len], prime).build()
    }

    /// Starts a plan with one length an axis, and options to set. O(1).
    ///
    /// ```
    /// use cyclotome::ntt::Plan;
    ///
    /// let plan = Plan::builder(&[2, 3], 7u32).roots(&[6, 4]).build()?;
    /// let mut grid = [0, 0, 0, 0, 1, 0]; // x·y
    /// plan.forward(&mut grid)?;
    /// assert_eq!((plan.shape(), grid), (&[2, 3][..], [1, 4, 2, 6, 3, 5]));
    /// # Ok::<(), cyclotome::Error>(())
    /// ```
    pub fn builder(shape: &[usize], prime: W) -> PlanBuilder<W> {
        PlanBuilder {
            options: Options::new(shape, Into::<u64>::into(prime).into()),
            columns: 1,
            word: PhantomData,
        }
    }

    /// The length of each axis.
    pub fn shape(&self) -> &[usize] {
        &self.options.shape
    }

    /// The root of unity of each axis.
    pub fn roots(&self) -> &[W] {
        &self.roots
    }

    /// Replaces coefficients by their transform. O(n log n).
    ///
    /// # Errors
    ///
    /// [`Error::ShapeMismatch`] unless `data` has one entry a point and column, and [`Error::OutOfMemory`],
    /// after which the entries are unspecified.
    ///
    /// ```
    /// let mut data = [1, 2, 3];
    /// cyclotome::ntt::Plan::new(3, 7u32)?.forward(&mut data)?;
    /// assert_eq!(data, [6, 3, 1]); // 1 + 2x + 3x² at 1, 2 and 4
    /// # Ok::<(), cyclotome::Error>(())
    /// ```
    #[inline]
    pub fn forward(&self, data: &mut [W]) -> Result<()> {
        self.require_len(data.len())?;
        self.pipeline.run(Direction::Forward, data)
    }

    /// Undoes [`forward`](Self::forward), the division by n included. O(n log n).
    ///
    /// # Errors
    ///
    /// Those of [`forward`](Self::forward).
    ///
    /// ```
    /// let mut data = [6, 3, 1];
    /// cyclotome::ntt::Plan::new(3, 7u32)?.inverse(&mut data)?;
    /// assert_eq!(data, [1, 2, 3]);
    /// # Ok::<(), cyclotome::Error>(())
    /// ```
    #[inline]
    pub fn inverse(&self, data: &mut [W]) -> Result<()> {
        self.require_len(data.len())?;
        self.pipeline.run(Direction::Inverse, data)
    }

    /// [`forward`](Self::forward) on each of the k arrays that lie end to end in `data`, shared between
    /// threads. O(k·n log n).
    ///
    /// # Errors
    ///
    /// [`Error::InvalidLength`] unless `data` is a whole number of arrays, which may be none, and
    /// [`Error::OutOfMemory`], after which the entries are unspecified.
    ///
    /// ```
    /// let mut rows = [1, 2, 3, 0, 1, 0];
    /// cyclotome::ntt::Plan::new(3, 7u32)?.forward_batch(&mut rows)?;
    /// assert_eq!(rows, [6, 3, 1, 1, 2, 4]);
    /// # Ok::<(), cyclotome::Error>(())
    /// ```
    pub fn forward_batch(&self, data: &mut [W]) -> Result<()> {
        self.require_batch(data.len())?;
        self.pipeline.run(Direction::Forward, data)
    }

    /// Undoes [`forward_batch`](Self::forward_batch). O(k·n log n).
    ///
    /// # Errors
    ///
    /// Those of [`forward_batch`](Self::forward_batch).
    ///
    /// ```
    /// let mut rows = [6, 3, 1, 1, 2, 4];
    /// cyclotome::ntt::Plan::new(3, 7u32)?.inverse_batch(&mut rows)?;
    /// assert_eq!(rows, [1, 2, 3, 0, 1, 0]);
    /// # Ok::<(), cyclotome::Error>(())
    /// ```
    pub fn inverse_batch(&self, data: &mut [W]) -> Result<()> {
        self.require_batch(data.len())?;
        self.pipeline.run(Direction::Inverse, data)
    }

    fn require_batch(&self, len: usize) -> Result<()> {
        if len.is_multiple_of(self.len) {
            return Ok(());
        }
        let requirement = format!("a batch is a whole number of arrays of {} entries", self.len);
        Err(Error::InvalidLength { len, requirement })
    }

    /// Multiplies each entry of `a` by that of `b`, mod p. O(n).
    ///
    /// # Errors
    ///
    /// [`Error::ShapeMismatch`] unless both have one entry a point and column.
    ///
    /// ```
    /// let mut a = [1, 2, 3];
    /// cyclotome::ntt::Plan::new(3, 7u32)?.mul_pointwise(&mut a, &[4, 5, 6])?;
    /// assert_eq!(a, [4, 3, 4]);
    /// # Ok::<(), cyclotome::Error>(())
    /// ```
    pub fn mul_pointwise(&self, a: &mut [W], b: &[W]) -> Result<()> {
        self.require_len(a.len())?;
        self.require_len(b.len())?;
        self.pipeline.mul_pointwise(a, b);
        Ok(())
    }

    #[inline]
    fn require_len(&self, len: usize) -> Result<()> {
        if len == self.len {
            return Ok(());
        }
        Err(Error::ShapeMismatch { what: "the data", expected: vec![self.len], actual: vec![len] })
    }
}

impl<W: Word> fmt::Debug for Plan<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Plan")
            .field("shape", &self.options.shape)
            .field("prime", &self.options.prime)
            .field("roots", &self.roots)
            .field("negacyclic", &self.options.negacyclic)
            .field("bit_reversed", &self.options.bit_reversed)
            .field("columns", &self.columns)
            .finish()
    }
}
