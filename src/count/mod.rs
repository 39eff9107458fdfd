//! Named sequences of combinatorics, exact or modulo any m.
//!
//! Each call takes a value from [`ring`](crate::ring). The integer sequences work mod every m ≥ 1:
//! where the quickest formula would divide by a non-unit, a division-free one takes over.
//!
//! | The first n terms | Row n, for k = 0 … n |
//! |---|---|
//! | [`partitions`], [`distinct_partitions`], [`catalan`], [`bell`], [`euler`], [`bernoulli`], [`tau`] | [`binomial`], [`stirling1`], [`stirling2`], [`eulerian`] |
//!
//! [`factorial_mod`] and [`binomial_mod`] give one residue of a number far too large to build.
//!
//! M(n) is the time for a product of n terms in the ring, as in [`poly`]. Any call may return
//! [`Error::OutOfMemory`] or [`Error::TooLarge`] for a result that cannot be held.
//!
//! ```
//! use cyclotome::count;
//! use cyclotome::ring::{Integers, Modulo};
//!
//! assert_eq!(count::partitions(101, &Integers)?[100], 190_569_292.into());
//! assert_eq!(count::bell(8, &Modulo::new(100u32)?)?, [1, 1, 2, 5, 15, 52, 3, 77]);
//! # Ok::<(), cyclotome::Error>(())
//! ```

#![allow(clippy::missing_errors_doc, reason = "the module's guide gives the errors that all share")]

mod analytic;
mod entry;
mod exponential;
mod multimodular;
pub(crate) mod pentagonal;
mod ratios;
pub(crate) mod residues;
mod sequence;
mod triangles;
pub(crate) mod tuning;

use num_bigint::BigInt;
use num_traits::Zero;

#[cfg(doc)]
use crate::error::Error;
use crate::error::{Result, collect};
use crate::poly::{self, Algebra, Numerators};
use crate::ring::{Integers, Ring, zeros};

pub use residues::{binomial_mod, factorial_mod};
pub use sequence::Sequence;

/// p(0) … p(n − 1): the ways to write a number as a sum of positive parts, in any order.
///
/// O(M(n)) mod m. Exact values take O(n²) word additions, with a very small constant.
///
/// ```
/// use cyclotome::{count, ring::Modulo};
///
/// assert_eq!(count::partitions(8, &Modulo::new(1000u32)?)?, [1, 1, 2, 3, 5, 7, 11, 15]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn partitions<R: Algebra>(n: usize, ring: &R) -> Result<Vec<R::Element>> {
    Sequence::Partitions.check_room(n, ring)?;
    pentagonal::over_euler_function([(0, 1)].into_iter(), n, ring)
}

/// q(0) … q(n − 1): the partitions whose parts all differ. The cost of [`partitions`].
///
/// ```
/// use cyclotome::{count, ring::Modulo};
///
/// assert_eq!(count::distinct_partitions(8, &Modulo::new(1000u32)?)?, [1, 1, 1, 2, 2, 3, 4, 5]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn distinct_partitions<R: Algebra>(n: usize, ring: &R) -> Result<Vec<R::Element>> {
    Sequence::DistinctPartitions.check_room(n, ring)?;
    // Π (1 + x^k) = Π (1 − x^2k) / Π (1 − x^k).
    pentagonal::over_euler_function(pentagonal::euler_function().map(|(k, sign)| (2 * k, sign)), n, ring)
}

/// τ(1) … τ(n), Ramanujan's function: the coefficients of x·Π (1 − x^k)^24. O(M(n)).
///
/// ```
/// use cyclotome::{BigInt, count, ring::Integers};
///
/// assert_eq!(count::tau(5, &Integers)?, [1, -24, 252, -1472, 4830].map(BigInt::from));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn tau<R: Algebra>(n: usize, ring: &R) -> Result<Vec<R::Element>> {
    Sequence::Tau.check_room(n, ring)?;
    // Jacobi's identity gives the cube of the product.
    let cube = (0..)
        .map(|k: usize| (k * (k + 1) / 2, (2 * k as i64 + 1) * if k.is_multiple_of(2) { 1 } else { -1 }));
    let cube = pentagonal::dense(cube, n, |c| ring.element(c.into()))?;
    (0..3).try_fold(cube, |power, _| poly::mul_truncated(&power, &power, n, ring))
}

/// C₀ … C_(n−1), the Catalan numbers binomial(2k, k)/(k + 1).
///
/// Linear in the size of the result; mod m, times the number of primes up to n that divide m.
///
/// ```
/// use cyclotome::{count, ring::Modulo};
///
/// assert_eq!(count::catalan(7, &Modulo::new(1000u32)?)?, [1, 1, 2, 5, 14, 42, 132]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn catalan<R: Algebra>(n: usize, ring: &R) -> Result<Vec<R::Element>> {
    Sequence::Catalan.check_room(n, ring)?;
    ratios::running_products(n, |k| (4 * k - 2, k + 1), ring)
}

/// B₀ … B_(n−1), the Bell numbers: the partitions of a set of k things.
///
/// O(M(n)) mod an m with no prime factor under n, and O(M(n) log n) mod any other. Exact values
/// come from many primes, in time nearly linear in their size.
///
/// ```
/// use cyclotome::{count, ring::Integers};
///
/// assert_eq!(count::bell(11, &Integers)?[10], 115_975.into());
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn bell<R: Algebra>(n: usize, ring: &R) -> Result<Vec<R::Element>> {
    Sequence::Bell.check_room(n, ring)?;
    if const { R::Base::EXACT } {
        embed(exponential::exact_bell(n)?, ring)
    } else {
        exponential::bell(n, ring)
    }
}

/// E₀ … E_(n−1), Euler's zigzag numbers: the alternating permutations of k things, whose exponential
/// generating function is sec x + tan x. The cost of [`bell`].
///
/// ```
/// use cyclotome::{count, ring::Modulo};
///
/// assert_eq!(count::euler(8, &Modulo::new(1000u32)?)?, [1, 1, 1, 2, 5, 16, 61, 272]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn euler<R: Algebra>(n: usize, ring: &R) -> Result<Vec<R::Element>> {
    Sequence::Euler.check_room(n, ring)?;
    if const { R::Base::EXACT } {
        embed(exponential::exact_zigzag(n)?, ring)
    } else {
        exponential::zigzag(n, ring)
    }
}

/// B₀ … B_(n−1), the Bernoulli numbers, whose exponential generating function is x/(eˣ − 1); so
/// B₁ = −1/2.
///
/// O(M(n)) mod m. Exact values, over [`Rationals`](crate::ring::Rationals), come from the zeta function,
/// in a product or two of each number's size and O(n³) word operations with a very small constant.
///
/// # Errors
///
/// [`Error::NotInvertible`] if a denominator has no inverse. Every prime up to n divides one, so
/// that is when m has such a factor, or over the integers when n ≥ 2.
///
/// ```
/// use cyclotome::{count, ring::Rationals};
///
/// let numbers: Vec<String> = count::bernoulli(5, &Rationals)?.iter().map(|b| b.to_string()).collect();
/// assert_eq!(numbers, ["1", "-1/2", "1/6", "0", "-1/30"]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn bernoulli<R: Algebra>(n: usize, ring: &R) -> Result<Vec<R::Element>> {
    Sequence::Bernoulli.check_room(n, ring)?;
    if n < 2 {
        return Ok(vec![ring.one(); n]);
    }
    let minus_half = ring.div(&ring.element(-1), &ring.element(2))?;
    let even = if const { R::Base::EXACT } {
        analytic::even_bernoulli(n.div_ceil(2))?
            .into_iter()
            .map(|(above, below)| ring.coprime_fraction(above, below))
            .collect()
    } else {
        exponential::even_bernoulli(n, ring)
    }?;
    let mut numbers = zeros(n)?;
    numbers.iter_mut().step_by(2).zip(even).for_each(|(slot, number)| *slot = number);
    numbers[1] = minus_half;
    Ok(numbers)
}

/// Row n of Pascal's triangle: the subsets of k things out of n. The cost of [`catalan`].
///
/// ```
/// use cyclotome::{count, ring::Modulo};
///
/// assert_eq!(count::binomial(6, &Modulo::new(12u32)?)?, [1, 6, 3, 8, 3, 6, 1]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn binomial<R: Algebra>(n: usize, ring: &R) -> Result<Vec<R::Element>> {
    Sequence::Binomial.check_room(n, ring)?;
    ratios::mirrored(ratios::binomials(n, n / 2 + 1, ring)?, n + 1)
}

/// Row n of the unsigned Stirling numbers of the first kind: the permutations of n things with k
/// cycles, which are the coefficients of x(x + 1)…(x + n − 1).
///
/// O(M(n)) mod an m with no prime factor up to n/2, and O(M(n) log n) otherwise.
///
/// ```
/// use cyclotome::{count, ring::Modulo};
///
/// assert_eq!(count::stirling1(4, &Modulo::new(1000u32)?)?, [0, 6, 11, 6, 1]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn stirling1<R: Algebra>(n: usize, ring: &R) -> Result<Vec<R::Element>> {
    Sequence::Stirling1.check_room(n, ring)?;
    if const { R::Base::EXACT } {
        embed(triangles::exact_rising(n)?, ring)
    } else {
        triangles::rising(n, ring)
    }
}

/// Row n of the Stirling numbers of the second kind: the partitions of a set of n things into k
/// blocks. The cost of [`bell`].
///
/// ```
/// use cyclotome::{count, ring::Modulo};
///
/// assert_eq!(count::stirling2(4, &Modulo::new(1000u32)?)?, [0, 1, 7, 6, 1]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn stirling2<R: Algebra>(n: usize, ring: &R) -> Result<Vec<R::Element>> {
    Sequence::Stirling2.check_room(n, ring)?;
    if const { R::Base::EXACT } {
        embed(triangles::exact_stirling2(n)?, ring)
    } else {
        triangles::stirling2(n, ring)
    }
}

/// Row n of the Eulerian numbers: the permutations of n things with k ascents. The last entry is 0
/// unless n = 0. O(M(n)).
///
/// ```
/// use cyclotome::{count, ring::Modulo};
///
/// assert_eq!(count::eulerian(4, &Modulo::new(1000u32)?)?, [1, 11, 11, 1, 0]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn eulerian<R: Algebra>(n: usize, ring: &R) -> Result<Vec<R::Element>> {
    Sequence::Eulerian.check_room(n, ring)?;
    if const { R::Base::EXACT } {
        embed(triangles::eulerian(n, &Integers)?, ring)
    } else {
        triangles::eulerian(n, ring)
    }
}

fn is_exact(ring: &impl Ring) -> bool {
    ring.characteristic().is_zero()
}

fn embed<R: Ring>(integers: Vec<BigInt>, ring: &R) -> Result<Vec<R::Element>> {
    collect(integers.len(), integers.into_iter().map(|value| ring.big_element(&value)))
}
