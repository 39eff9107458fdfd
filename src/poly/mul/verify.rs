//! Checks of a product in linear time, as a guard against faulty hardware.

use num_bigint::BigInt;
use num_rational::Ratio;

use super::line::folded;
use super::runs::{extent, for_each_run, strides};
use super::{Multiply, Product, Request, mul_cyclic};
use crate::algorithm::Algorithm;
use crate::error::{Error, Result};
use crate::modular::{Modulus, Word, is_prime, random_prime, random_words};
use crate::ring::{Coefficients, Grid, GridView, Int64, Integers, Modulo, Rationals, Ring, zeros};

/// Checks that h is the full product f·g in `ring`, with primes drawn afresh at each call. O(n).
///
/// Over the integers and the rationals, both sides are evaluated at a random point mod a random
/// 64-bit prime, twice. That would prove little mod a small or composite m, so there they are
/// compared mod x^ℓ − 1 for five random primes ℓ near 100·√n. Either way, a wrong product of under
/// 2^40 terms and 2^40 bits a term passes with probability under 2^−35.
///
/// # Errors
///
/// [`Error::VerificationFailed`] if h is not f·g, [`Error::ShapeMismatch`] if it has not even the
/// right length, and [`Error::OutOfMemory`].
///
/// ```
/// use cyclotome::{poly, ring::Int64};
///
/// assert!(poly::verify_mul(&[1, 2], &[3, -4], &[3, 2, -8], &Int64).is_ok());
/// assert!(poly::verify_mul(&[1, 2], &[3, -4], &[3, 2, 8], &Int64).is_err());
/// ```
pub fn verify_mul<R: Multiply>(f: &[R::Element], g: &[R::Element], h: &[R::Element], ring: &R) -> Result<()> {
    require_shape(&[h.len()], vec![Product::Full.terms(f.len(), g.len())])?;
    if h.is_empty() { Ok(()) } else { ring.check(f, g, h) }
}

/// [`verify_mul`] in any number of variables. O(n) for a product of n entries.
///
/// # Errors
///
/// [`Error::InvalidArgument`] unless f and g have equally many axes, and those of [`verify_mul`].
///
/// ```
/// use cyclotome::poly;
/// use cyclotome::ring::{Grid, GridView, Int64};
///
/// let f = Grid::new(vec![1, 2, 3, 4], &[2, 2])?;
/// let mut h = poly::mul_grid(&f, &f, &Int64)?;
/// poly::verify_mul_grid(&f, &f, &h, &Int64)?;
/// h.data_mut()[4] ^= 1;
/// assert!(poly::verify_mul_grid(&f, &f, &h, &Int64).is_err());
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn verify_mul_grid<R: Multiply>(
    f: &Grid<R::Element>,
    g: &Grid<R::Element>,
    h: &Grid<R::Element>,
    ring: &R,
) -> Result<()> {
    verify_views(&f.view(), &g.view(), h, ring)
}

/// [`verify_mul_grid`] on borrowed operands.
pub(crate) fn verify_views<R: Multiply>(
    f: &GridView<R::Element>,
    g: &GridView<R::Element>,
    h: &Grid<R::Element>,
    ring: &R,
) -> Result<()> {
    let whole = vec![Product::Full; f.shape().len()];
    require_shape(h.shape(), Request::new(f.shape(), g.shape(), &whole, Algorithm::Auto)?.shape())?;
    if h.data().is_empty() {
        return Ok(());
    }
    if whole.len() < 2 {
        return ring.check(f.data(), g.data(), h.data());
    }
    let steps = strides(h.shape());
    let flatten = |grid: &GridView<R::Element>| {
        zeros(extent(grid.shape(), &steps)).map(|mut flat| {
            for_each_run(grid.shape(), &whole, &steps, |from, to, _| {
                flat[to..][..from.len()].clone_from_slice(&grid.data()[from]);
            });
            flat
        })
    };
    ring.check(&flatten(f)?, &flatten(g)?, h.data())
}

fn require_shape(actual: &[usize], expected: Vec<usize>) -> Result<()> {
    if actual == expected {
        return Ok(());
    }
    Err(Error::ShapeMismatch { what: "the product", expected, actual: actual.to_vec() })
}

/// How each kind of coefficient is checked.
pub trait Check: Coefficients {
    /// Whether h = f·g, for non-empty operands and an `h` of the right length.
    #[doc(hidden)]
    fn check(&self, f: &[Self::Element], g: &[Self::Element], h: &[Self::Element]) -> Result<()>;
}

impl Check for Integers {
    fn check(&self, f: &[BigInt], g: &[BigInt], h: &[BigInt]) -> Result<()> {
        by_evaluation([f, g, h], |field, c| Some(field.big_element(c)))
    }
}

impl Check for Int64 {
    fn check(&self, f: &[i64], g: &[i64], h: &[i64]) -> Result<()> {
        by_evaluation([f, g, h], |field, &c| Some(field.element(c.into())))
    }
}

impl Check for Rationals {
    fn check(&self, f: &[Ratio<BigInt>], g: &[Ratio<BigInt>], h: &[Ratio<BigInt>]) -> Result<()> {
        by_evaluation([f, g, h], |field, c| {
            field.div(&field.big_element(c.numer()), &field.big_element(c.denom())).ok()
        })
    }
}

impl<W: Word> Check for Modulo<W> {
    fn check(&self, f: &[W], g: &[W], h: &[W]) -> Result<()> {
        by_folding(self, f, g, h)
    }
}

impl Check for Modulo<BigInt> {
    fn check(&self, f: &[BigInt], g: &[BigInt], h: &[BigInt]) -> Result<()> {
        by_folding(self, f, g, h)
    }
}

/// Of the 2^57.5 primes, under 2^35 divide a given coefficient of the error, and of the 2^63
/// points under 2^40 are its roots: a round errs with probability under 2^−21.
///
/// `residue` gives `None` where the prime divides a denominator, and another is drawn.
fn by_evaluation<T>(polynomials: [&[T]; 3], residue: impl Fn(&Modulo<u64>, &T) -> Option<u64>) -> Result<()> {
    const ROUNDS: usize = 2;

    let round = || {
        let (prime, point) = (random_prime(), random_words().next()?);
        let field = Modulo::of(Modulus::new(prime));
        let step = |sum, c| Some(field.add(&field.mul(&sum, &point), &residue(&field, c)?));
        let [f, g, h] = polynomials.map(|terms| terms.iter().try_rfold(0, step));
        Some(if field.mul(&f?, &g?) == h? { Ok(()) } else { Err(Error::VerificationFailed { prime }) })
    };
    std::iter::repeat_with(round).flatten().take(ROUNDS).collect()
}

/// Sound for every m. Divided by its content, an error of n terms is non-zero mod some prime
/// factor of m. There the cyclotomic polynomials of distinct primes ℓ ≥ L are coprime, so at most
/// n/(L − 1) of them divide it. Over 0.6·L/ln L primes lie in [L, 2L) (Rosser and Schoenfeld,
/// 1962): with L = 64·√n, a round errs with probability under 2^−7.
fn by_folding<R: Ring + Multiply>(
    ring: &R,
    f: &[R::Element],
    g: &[R::Element],
    h: &[R::Element],
) -> Result<()> {
    const ROUNDS: usize = 5;

    let least = 64 * (h.len().isqrt() as u64 + 1);
    for prime in random_words().map(|word| least + word % least).filter(|&n| is_prime(n)).take(ROUNDS) {
        let period = prime as usize;
        let (expected, given) = (mul_cyclic(f, g, period, ring)?, folded(ring, h, Product::Cyclic(period))?);
        if expected.iter().zip(&*given).any(|(a, b)| *a != ring.reduce(b)) {
            return Err(Error::VerificationFailed { prime });
        }
        // Nothing was folded, so nothing can have cancelled.
        if period >= h.len() {
            break;
        }
    }
    Ok(())
}
