//! Good's method (1969), made exact: coefficients from values at roots of unity mod several primes.
//!
//! Variable i takes the value t^(stride i), which sends each monomial to its own power of t: the
//! position of its coefficient in the grid. So one transform in t serves any number of variables,
//! and only its total length is rounded up to a power of two.

use num_bigint::BigInt;

use super::strides;
use crate::error::{Error, Result, zeroed};
use crate::int::CrtBasis;
use crate::modular::{Modulus, primes_above, random_prime};
use crate::ntt::Plan;
use crate::ring::{Grid, Modulo, Ring, volume, zeros};
use crate::runtime::parallel;

/// Points or coefficients to a task.
const BATCH: usize = 1 << 10;

/// The coefficients of a polynomial over the integers that is known only by its values.
///
/// `evaluate(point, field)` gives its value at `point`, one residue a variable, modulo the prime of
/// `field`. Its degree in variable i is at most `degrees[i]`, and no coefficient is larger in size
/// than 2^`bits`. Entry `[i, j, …]` of the result is the coefficient of x^i·y^j·….
///
/// With n the number of entries rounded up to a power of two, each of about `bits`/49 + 1 primes
/// costs n evaluations and a transform. One more evaluation, at a random point modulo a random
/// prime, checks the result.
///
/// # Errors
///
/// [`Error::InvalidArgument`] if that check fails: a bound is too low, or `evaluate` is no
/// polynomial over the integers. [`Error::TooLarge`] and [`Error::OutOfMemory`].
///
/// ```
/// use cyclotome::{BigInt, poly, ring::Ring};
///
/// // (x − y)^70, whose coefficients are at most 2^70
/// let f = poly::expand(|point, field| field.pow(&field.sub(&point[0], &point[1]), 70), &[70, 70], 70)?;
/// assert_eq!(f.get(&[35, 35]), Some(&BigInt::from(-112_186_277_816_662_845_432_i128)));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn expand(
    evaluate: impl Fn(&[u64], &Modulo<u64>) -> u64 + Sync,
    degrees: &[usize],
    bits: u64,
) -> Result<Grid<BigInt>> {
    let shape: Vec<usize> = degrees.iter().map(|degree| degree.saturating_add(1)).collect();
    let (terms, steps) = (volume(&shape)?, strides(&shape));
    let points = terms.next_power_of_two();
    let coefficients = zeros(terms)?;
    let primes = primes_above(bits.saturating_add(1), points)?;

    // One allocation, so that a job too large for memory fails before any work.
    let mut residues = zeroed(volume(&[primes.len(), points])?)?;
    let is_large = residues.len() > 4 * BATCH;
    let transforms = parallel::map(is_large, residues.chunks_mut(points).zip(&primes), |(values, &prime)| {
        let (plan, modulus) = (Plan::new(points, prime)?, Modulus::new(prime));
        let roots: Vec<u64> = steps.iter().map(|&step| modulus.pow(plan.roots()[0], step as u64)).collect();
        tabulate(values, &roots, modulus, &evaluate);
        plan.inverse(values)
    });
    transforms.into_iter().collect::<Result<()>>()?;

    let f = Grid::new(recombine(coefficients, &residues, &primes)?, &shape)?;
    if !agrees_at_random(&f, &evaluate) {
        return Err(Error::InvalidArgument {
            what: "the bound",
            value: format!("degrees {degrees:?} and 2^{bits}"),
            requirement: "the function's values fit no polynomial within it".into(),
        });
    }
    Ok(f)
}

/// `values[s]` = the polynomial at the s-th powers of `roots`.
fn tabulate(
    values: &mut [u64],
    roots: &[u64],
    modulus: Modulus,
    evaluate: &(impl Fn(&[u64], &Modulo<u64>) -> u64 + Sync),
) {
    let field = Modulo::of(modulus);
    parallel::for_each(values.len() > 4 * BATCH, values.chunks_mut(BATCH).enumerate(), |(batch, values)| {
        let mut point: Vec<u64> =
            roots.iter().map(|&root| modulus.pow(root, (batch * BATCH) as u64)).collect();
        for value in values {
            *value = evaluate(&point, &field);
            point.iter_mut().zip(roots).for_each(|(x, &root)| *x = modulus.mul(*x, root));
        }
    });
}

/// Fills in the integers nearest to zero with these residues, which lie in one row a prime.
fn recombine(mut coefficients: Vec<BigInt>, residues: &[u64], primes: &[u64]) -> Result<Vec<BigInt>> {
    let (basis, points) = (CrtBasis::of_primes(primes)?, residues.len() / primes.len());
    let batch_len = BATCH.div_ceil(primes.len());
    let batches = coefficients.chunks_mut(batch_len).enumerate();
    let filled = parallel::map(residues.len() > 4 * BATCH, batches, |(batch, coefficients)| {
        for (index, coefficient) in (batch * batch_len..).zip(coefficients) {
            let column = residues[index..].iter().step_by(points);
            if column.clone().any(|&residue| residue != 0) {
                *coefficient = basis.nearest(column.copied())?;
            }
        }
        Ok(())
    });
    filled.into_iter().collect::<Result<()>>().map(|()| coefficients)
}

fn agrees_at_random(f: &Grid<BigInt>, evaluate: impl Fn(&[u64], &Modulo<u64>) -> u64) -> bool {
    let field = Modulo::of(Modulus::new(random_prime()));
    let point: Vec<u64> = f.shape().iter().map(|_| field.reduce(&random_prime())).collect();
    let mut values: Vec<u64> = f.data().iter().map(|c| field.big_element(c)).collect();
    for (&len, x) in f.shape().iter().zip(&point).rev() {
        let horner = |row: &[u64]| row.iter().rfold(0, |sum, c| field.add(&field.mul(&sum, x), c));
        values = values.chunks(len).map(horner).collect();
    }
    values[0] == field.reduce(&evaluate(&point, &field))
}
