//! The classical transforms of sequences, and their products. None divides, so each holds mod every m.

use super::argument::starting_with;
use super::{div, pow};
#[cfg(doc)]
use crate::error::Error;
use crate::error::{Result, collect};
use crate::poly::{self, Algebra};
use crate::ring::{Ring, zeros};
use crate::runtime::progress::{checkpoint, meter, pace};

/// The first `n` terms of `a`, with zeros past its end.
fn padded<R: Ring>(a: &[R::Element], n: usize, ring: &R) -> Result<Vec<R::Element>> {
    collect(n, (0..n).map(|k| a.get(k).map_or_else(|| ring.zero(), |c| ring.add(c, &ring.zero()))))
}

/// [`padded`], for a sequence that starts at index 1.
fn from_one<R: Algebra>(
    operation: &'static str,
    a: &[R::Element],
    n: usize,
    ring: &R,
) -> Result<Vec<R::Element>> {
    starting_with(0, operation, a, 1, ring)?;
    padded(a, n, ring)
}

/// Replaces each term k ≥ 1 by the sum of the terms at the divisors of k, or `undoes` that.
pub(super) fn sum_over_divisors<R: Ring>(terms: &mut [R::Element], undoes: bool, ring: &R) {
    let end = terms.len().div_ceil(2);
    for step in 1..end {
        // A sum takes term d before it changes, and the inverse takes it once it is final.
        let d = if undoes { step } else { end - step };
        // The d of each octave add up to about one pass over the terms.
        if d.is_power_of_two() {
            checkpoint();
        }
        let (low, high) = terms.split_at_mut(2 * d);
        let multiples = high.iter_mut().step_by(d);
        if undoes {
            multiples.for_each(|sum| ring.sub_assign(sum, &low[d]));
        } else {
            multiples.for_each(|sum| ring.add_assign(sum, &low[d]));
        }
    }
}

/// Σ C(k, j)·c^(k−j)·a\[j\], whose generating function is Σ a\[j\]·x^j·(1 − cx)^(n−1−j) over (1 − cx)^n.
/// That numerator is a, reversed, shifted by −c and reversed again.
fn binomial_sums<R: Algebra>(a: &[R::Element], c: i128, n: usize, ring: &R) -> Result<Vec<R::Element>> {
    let mut reversed = padded(a, n, ring)?;
    reversed.reverse();
    let mut above = poly::taylor_shift(&reversed, &ring.element(-c), ring)?;
    above.reverse();
    let inverse = pow(&[ring.one(), ring.element(-c)], -num_bigint::BigInt::from(n), n, ring)?;
    poly::mul_truncated(&above, &inverse, n, ring)
}

/// b\[k\] = Σ C(k, j)·a\[j\] over j ≤ k. O(M(n)) mod an m with no prime factor under n, and else O(M(n) log n).
///
/// # Errors
///
/// [`Error::OutOfMemory`].
///
/// ```
/// use cyclotome::{ring::Modulo, series};
///
/// assert_eq!(series::binomial_transform(&[1; 5], 5, &Modulo::new(10u32)?)?, [1, 2, 4, 8, 6]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn binomial_transform<R: Algebra>(a: &[R::Element], n: usize, ring: &R) -> Result<Vec<R::Element>> {
    binomial_sums(a, 1, n, ring)
}

/// The a whose [`binomial_transform`] is b, at the same cost: a\[k\] = Σ (−1)^(k−j)·C(k, j)·b\[j\].
///
/// # Errors
///
/// [`Error::OutOfMemory`].
///
/// ```
/// use cyclotome::{ring::Modulo, series};
///
/// // Permutations give derangements.
/// assert_eq!(series::inverse_binomial_transform(&[1, 1, 2, 6, 24], 5, &Modulo::new(100u32)?)?, [1, 0, 1, 2, 9]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn inverse_binomial_transform<R: Algebra>(
    b: &[R::Element],
    n: usize,
    ring: &R,
) -> Result<Vec<R::Element>> {
    binomial_sums(b, -1, n, ring)
}

/// b\[k\] = Σ μ(k/d)·a\[d\] over the divisors d of k, where `a[0]` must be 0. O(n log n) additions.
///
/// # Errors
///
/// [`Error::ConstantTerm`].
///
/// ```
/// use cyclotome::{ring::Modulo, series};
///
/// let totients = series::moebius_transform(&[0, 1, 2, 3, 4, 5, 6], 7, &Modulo::new(100u32)?)?;
/// assert_eq!(totients, [0, 1, 1, 2, 2, 4, 2]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn moebius_transform<R: Algebra>(a: &[R::Element], n: usize, ring: &R) -> Result<Vec<R::Element>> {
    let mut terms = from_one("the Möbius transform", a, n, ring)?;
    sum_over_divisors(&mut terms, true, ring);
    Ok(terms)
}

/// The a whose [`moebius_transform`] is b, at the same cost: a\[k\] = Σ b\[d\] over the divisors d of k.
///
/// # Errors
///
/// [`Error::ConstantTerm`] unless `b[0]` is 0.
///
/// ```
/// use cyclotome::{ring::Modulo, series};
///
/// let divisors = series::inverse_moebius_transform(&[0, 1, 1, 1, 1, 1, 1], 7, &Modulo::new(100u32)?)?;
/// assert_eq!(divisors, [0, 1, 2, 2, 3, 2, 4]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn inverse_moebius_transform<R: Algebra>(
    b: &[R::Element],
    n: usize,
    ring: &R,
) -> Result<Vec<R::Element>> {
    let mut terms = from_one("the inverse Möbius transform", b, n, ring)?;
    sum_over_divisors(&mut terms, false, ring);
    Ok(terms)
}

/// The numerator and the denominator of Σ a\[i\]·x^i/Π (1 − j·x), where j runs from `first` to `first` + i.
fn stirling_fraction<R: Algebra>(a: &[R::Element], first: usize, ring: &R) -> Result<[Vec<R::Element>; 2]> {
    if a.len() == 1 {
        return Ok([a.to_vec(), vec![ring.one(), ring.element(-(first as i128))]]);
    }
    meter(a.len());
    let half = a.len() / 2;
    let [low, low_below] = stirling_fraction(&a[..half], first, ring)?;
    let [high, high_below] = stirling_fraction(&a[half..], first + half, ring)?;
    let mut above = poly::mul_truncated(&low, &high_below, a.len(), ring)?;
    above[half..].iter_mut().zip(&high).for_each(|(sum, c)| ring.add_assign(sum, c));
    Ok([above, poly::mul_truncated(&low_below, &high_below, a.len() + 1, ring)?])
}

/// b\[k\] = Σ S(k, j)·a\[j\], with the Stirling numbers of the second kind. O(M(n) log n).
///
/// # Errors
///
/// [`Error::OutOfMemory`].
///
/// ```
/// use cyclotome::{ring::Modulo, series};
///
/// let bell = series::stirling_transform(&[1; 6], 6, &Modulo::new(100u32)?)?;
/// assert_eq!(bell, [1, 1, 2, 5, 15, 52]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn stirling_transform<R: Algebra>(a: &[R::Element], n: usize, ring: &R) -> Result<Vec<R::Element>> {
    // Σ S(k, j)·x^k = x^j/((1 − x)(1 − 2x)…(1 − jx)).
    let [above, below] = stirling_fraction(&padded(a, n.max(1), ring)?, 0, ring)?;
    div(&above, &below, n, ring)
}

/// Let L be the linear map that takes y^i to b\[i\]. This replaces b\[i\] by L of the product of the i factors y − j
/// from j = `first` on, and returns Π (1 − j·x) over as many j as b has terms.
fn falling_moments<R: Algebra>(b: &mut [R::Element], first: usize, ring: &R) -> Result<Vec<R::Element>> {
    let len = b.len();
    if len == 1 {
        return Ok(vec![ring.one(), ring.element(-(first as i128))]);
    }
    meter(len);
    let half = len / 2;
    let mut early = collect(half, b[..half].iter().cloned())?;
    let low = falling_moments(&mut early, first, ring)?;
    // Term half + i of b·low is L of y^i times the first half of the factors.
    let mut late = poly::mul_middle(b, &low, half..len, ring)?;
    let high = falling_moments(&mut late, first + half, ring)?;
    b[..half].swap_with_slice(&mut early);
    b[half..].swap_with_slice(&mut late);
    poly::mul_truncated(&low, &high, len + 1, ring)
}

/// The a whose [`stirling_transform`] is b, at the same cost: a\[k\] = Σ s(k, j)·b\[j\], with the signed Stirling
/// numbers of the first kind.
///
/// # Errors
///
/// [`Error::OutOfMemory`].
///
/// ```
/// use cyclotome::{ring::Modulo, series};
///
/// assert_eq!(series::inverse_stirling_transform(&[1, 1, 3, 13, 75], 5, &Modulo::new(100u32)?)?, [1, 1, 2, 6, 24]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn inverse_stirling_transform<R: Algebra>(
    b: &[R::Element],
    n: usize,
    ring: &R,
) -> Result<Vec<R::Element>> {
    let mut terms = padded(b, n, ring)?;
    if n > 0 {
        falling_moments(&mut terms, 0, ring)?;
    }
    Ok(terms)
}

/// c\[k\] = Σ a\[d\]·b\[k/d\] over the divisors d of k, where `a[0]` and `b[0]` must be 0. O(n log n) products.
///
/// # Errors
///
/// [`Error::ConstantTerm`].
///
/// ```
/// use cyclotome::{ring::Modulo, series};
///
/// let sigma = series::dirichlet_product(&[0, 1, 2, 3, 4], &[0, 1, 1, 1, 1], 5, &Modulo::new(100u32)?)?;
/// assert_eq!(sigma, [0, 1, 3, 4, 7]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn dirichlet_product<R: Algebra>(
    a: &[R::Element],
    b: &[R::Element],
    n: usize,
    ring: &R,
) -> Result<Vec<R::Element>> {
    let [a, b] = [a, b].map(|own| from_one("the Dirichlet product", own, n.min(own.len()), ring));
    let b = b?;
    let mut sums = zeros(n)?;
    for (d, factor) in a?.iter().enumerate().filter(|(_, factor)| !ring.is_zero(factor)) {
        for (sum, c) in sums.iter_mut().step_by(d).zip(&b) {
            pace::<R::Element>();
            ring.add_assign(sum, &ring.mul(factor, c));
        }
    }
    Ok(sums)
}

/// c\[k\] = a\[k\]·b\[k\]. O(n).
///
/// # Errors
///
/// [`Error::OutOfMemory`].
///
/// ```
/// use cyclotome::{ring::Modulo, series};
///
/// assert_eq!(series::hadamard_product(&[1, 2, 3], &[4, 5], 3, &Modulo::new(7u32)?)?, [4, 3, 0]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn hadamard_product<R: Algebra>(
    a: &[R::Element],
    b: &[R::Element],
    n: usize,
    ring: &R,
) -> Result<Vec<R::Element>> {
    super::calculus::termwise::<R>(a, n, b.iter().cloned(), |a, b| Ok(ring.mul(a, b)))
}
