//! Natural numbers of known size, from their residues modulo many transform primes.

use num_bigint::BigInt;

use super::tuning::{GROUP_PRIMES, PARALLEL_RESIDUES};
use crate::error::{Result, announce, collect};
use crate::int::CrtBasis;
use crate::modular::primes_above;
use crate::ring::Modulo;
use crate::runtime::parallel;
use crate::runtime::progress::checkpoint;

/// Bits added to each bound. They cover Stirling's formula, the rounding of the bound itself and a sign.
const MARGIN: f64 = 3.0;

type Residues<'f> = dyn Fn(&Modulo<u64>) -> Result<Vec<u64>> + Sync + 'f;

/// The `len` numbers whose residues `sequence` computes, where number k is at most 2^`bits(k)`.
///
/// The primes have the roots for products of 2·`len` terms. Each number is
/// rebuilt from only as many of them as it needs.
pub(super) fn reconstruct(
    len: usize,
    bits: &(dyn Fn(usize) -> f64 + Sync),
    sequence: &Residues,
) -> Result<Vec<BigInt>> {
    let most = (0..len).map(bits).fold(0.0, f64::max) + MARGIN;
    let primes = primes_above(most.ceil() as u64, 4 * len)?;
    // The table of residues is held whole, so a job that cannot hold it stops before the first prime.
    announce::<u64>(primes.len().saturating_mul(len));
    let large = primes.len() * len.max(primes.len()) >= PARALLEL_RESIDUES;
    let table = parallel::map(large, &primes, |&prime| sequence(&Modulo::new(prime)?));
    let table: Vec<Vec<u64>> = table.into_iter().collect::<Result<_>>()?;

    let mut capacity = 0.0;
    let mut by_count = Vec::new();
    let mut pending: Vec<usize> = collect(len, 0..)?;
    for (index, chunk) in primes.chunks(GROUP_PRIMES).enumerate() {
        checkpoint();
        capacity = chunk.iter().fold(capacity, |sum, &prime| sum + (prime as f64).log2());
        by_count.push((
            index * GROUP_PRIMES + chunk.len(),
            Vec::from_iter(pending.extract_if(.., |&mut k| bits(k) + MARGIN <= capacity)),
        ));
    }
    assert!(pending.is_empty(), "the primes were chosen to hold the largest number");

    let mut numbers = collect(len, std::iter::repeat(BigInt::ZERO))?;
    for (count, indices) in by_count.into_iter().filter(|(_, indices)| !indices.is_empty()) {
        let basis = CrtBasis::of_primes(&primes[..count])?;
        let values =
            parallel::map(large, &indices, |&k| basis.nearest(table[..count].iter().map(|row| row[k])));
        for (k, value) in indices.into_iter().zip(values) {
            numbers[k] = value?;
            debug_assert!(
                numbers[k].bits() as f64 <= bits(k) + MARGIN - 1.0,
                "the bound on number {k} is too low"
            );
        }
    }
    Ok(numbers)
}

/// log₂ n!, too small by less than 1/8 (Stirling's formula).
pub(super) fn log2_factorial(n: usize) -> f64 {
    let n = n.max(1) as f64;
    n * (n / std::f64::consts::E).log2() + (std::f64::consts::TAU * n).log2() / 2.0
}
