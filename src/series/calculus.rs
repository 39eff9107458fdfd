//! Operations that act on each term alone.

use super::inverse_table::InverseTable;
#[cfg(doc)]
use crate::error::Error;
use crate::error::Result;
use crate::poly::{Algebra, Dense, Numerators, first_terms, inverse_factorials, running_factorials};
use crate::ring::zeros;

/// `n` terms, made from those of `f` and the matching `weights`. Exact terms keep their own
/// denominators.
pub(super) fn termwise<R: Algebra>(
    f: &[R::Element],
    n: usize,
    weights: impl Iterator<Item = R::Element>,
    apply: impl Fn(&R::Element, &R::Element) -> Result<R::Element>,
) -> Result<Vec<R::Element>> {
    let mut terms = zeros(n)?;
    for ((slot, c), weight) in terms.iter_mut().zip(f).zip(weights) {
        *slot = apply(c, &weight)?;
    }
    Ok(terms)
}

/// The series with constant term 0 whose θ = x·d/dx is what `theta` finds, to any number of terms.
pub(super) fn from_theta<'r, R: Algebra>(
    n: usize,
    ring: &'r R,
    theta: &dyn Fn(usize) -> Result<Dense<'r, R::Base>>,
) -> Result<Vec<R::Element>> {
    if R::Base::EXACT {
        // Over one denominator, n terms would each carry lcm(1, …, n).
        let indices = (0..).map(|k| ring.element(k.max(1)));
        return termwise::<R>(&first_terms(n, ring, theta)?, n, indices, |c, k| ring.div(c, k));
    }
    first_terms(n, ring, &|n| InverseTable::new(ring.base(), n)?.divide(theta(n)?, 0))
}

/// f′, which uses n + 1 terms of f. O(n).
///
/// # Errors
///
/// [`Error::OutOfMemory`].
///
/// ```
/// use cyclotome::{ring::Modulo, series};
///
/// assert_eq!(series::derivative(&[7, 1, 1, 1], 4, &Modulo::new(10u32)?)?, [1, 2, 3, 0]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn derivative<R: Algebra>(f: &[R::Element], n: usize, ring: &R) -> Result<Vec<R::Element>> {
    termwise::<R>(
        f.get(1..).unwrap_or_default(),
        n,
        (1..).map(|k| ring.element(k)),
        |c, k| Ok(ring.mul(c, k)),
    )
}

/// The integral of f from 0 to x. O(n).
///
/// # Errors
///
/// [`Error::NotInvertible`] unless 1 to n − 1 are units mod m.
///
/// ```
/// use cyclotome::{ring::Modulo, series};
///
/// assert_eq!(series::integral(&[1, 4, 9], 4, &Modulo::new(11u32)?)?, [0, 1, 2, 3]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn integral<R: Algebra>(f: &[R::Element], n: usize, ring: &R) -> Result<Vec<R::Element>> {
    let f = &f[..f.len().min(n.saturating_sub(1))];
    if !R::Base::EXACT {
        return from_theta(n, ring, &|_| ring.import(f)?.shifted(1));
    }
    let mut terms = termwise::<R>(f, n, (1..).map(|k| ring.element(k)), |c, k| ring.div(c, k))?;
    terms.rotate_right(n.min(1));
    Ok(terms)
}

/// Term k times k!: the sequence whose exponential generating function is f. O(n).
///
/// # Errors
///
/// [`Error::OutOfMemory`].
///
/// ```
/// use cyclotome::{ring::Modulo, series};
///
/// assert_eq!(series::laplace(&[1; 5], 5, &Modulo::new(100u32)?)?, [1, 1, 2, 6, 24]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn laplace<R: Algebra>(f: &[R::Element], n: usize, ring: &R) -> Result<Vec<R::Element>> {
    termwise::<R>(f, n, running_factorials(ring), |c, factorial| Ok(ring.mul(c, factorial)))
}

/// Term k over k!: the exponential generating function of the sequence f. O(n).
///
/// # Errors
///
/// [`Error::NotInvertible`] unless 1 to n − 1 are units mod m.
///
/// ```
/// use cyclotome::{ring::Modulo, series};
///
/// assert_eq!(series::borel(&[1, 1, 2, 6, 24], 5, &Modulo::new(101u32)?)?, [1; 5]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn borel<R: Algebra>(f: &[R::Element], n: usize, ring: &R) -> Result<Vec<R::Element>> {
    if R::Base::EXACT {
        return termwise::<R>(f, n, running_factorials(ring), |c, factorial| ring.div(c, factorial));
    }
    termwise::<R>(f, n, inverse_factorials(ring, n)?.into_iter(), |c, inverse| Ok(ring.mul(c, inverse)))
}
