//! Single terms and entries, by a formula where there is one.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::Ratio;
use num_traits::{One, Signed, ToPrimitive};

use super::analytic::{self, LEAST_INDEX};
use super::residues::binomial_mod;
use super::tuning::DISTINCT_PARTITIONS_BY_SERIES;
use super::{Sequence, exponential, pentagonal, triangles};
use crate::error::{Error, Result, brief};
use crate::int;
use crate::modular::{factor, is_prime};
use crate::poly::{self, Algebra, if_units};
use crate::ring::{Integers, Modulo, Rationals, Ring};
use crate::series;

fn binomial(n: &BigInt, k: &BigInt, modulus: Option<&BigInt>) -> Result<BigInt> {
    match modulus {
        _ if k > n => Ok(BigInt::ZERO),
        Some(modulus) => binomial_mod(n, k, modulus),
        None => int::binomial(n, size(&k.min(&(n - k)).clone())? as u64),
    }
}

fn size(n: &BigInt) -> Result<usize> {
    size_up_to(n, u64::MAX)
}

/// A formula needs so little memory that nothing else would stop it from running for ever. Each limit is hours of work.
fn size_up_to(n: &BigInt, limit: u64) -> Result<usize> {
    let size = n.to_u128().unwrap_or(u128::MAX);
    let limit = u128::from(limit.min(isize::MAX as u64 - 1));
    if size <= limit { Ok(size as usize) } else { Err(Error::TooLarge { what: "the index", size, limit }) }
}

/// Σ (−1)^j·C(top, j)·(count − j)^n over j < `count`, for n ≥ 1.
fn alternating_powers(top: &BigInt, count: usize, n: &BigInt, modulus: Option<&BigInt>) -> Result<BigInt> {
    fn signed_row<R: Algebra<Element = BigInt>>(top: &BigInt, count: usize, ring: &R) -> Result<Vec<BigInt>> {
        series::pow(&[ring.one(), ring.element(-1)], top.clone(), count, ring)
    }
    let row = match modulus {
        Some(modulus) => signed_row(top, count, &Modulo::new(modulus.clone())?)?,
        None => signed_row(top, count, &Integers)?,
    };
    row.iter().zip((1..=count).rev()).try_fold(BigInt::ZERO, |sum, (c, base)| {
        let power = match modulus {
            Some(modulus) => int::pow_mod(&base.into(), n, modulus)?,
            None => int::pow(&BigInt::from(base), size(n)? as u64)?,
        };
        Ok(sum + int::mul(c, &power))
    })
}

fn stirling2(n: &BigInt, k: &BigInt, modulus: Option<&BigInt>) -> Result<BigInt> {
    let count = size(k)?;
    if let Some(modulus) = modulus
        && let Ok(inverse) = int::inverse_mod(&super::factorial_mod(k, modulus)?, modulus)
    {
        return Ok(alternating_powers(k, count, n, Some(modulus))? * inverse);
    }
    let factorial: BigInt = int::factorial(count as u64)?;
    let lifted = modulus.map(|modulus| int::mul(modulus, &factorial));
    Ok(int::div_rem(&alternating_powers(k, count, n, lifted.as_ref())?, &factorial)?.0)
}

/// τ is multiplicative, and τ(p^(e+1)) = τ(p)·τ(p^e) − p¹¹·τ(p^(e−1)).
fn tau(n: &BigInt, modulus: Option<&BigInt>) -> Result<BigInt> {
    let factors = factor(size(n)? as u64);
    let list = Sequence::Tau
        .integers(factors.iter().map(|&(prime, _)| prime as usize).max().unwrap_or(1), modulus)?;
    let of_power = |&(prime, power): &(u64, u32)| {
        let first = &list[prime as usize - 1];
        let weight = BigInt::from(prime).pow(11);
        (0..power)
            .fold((BigInt::ZERO, BigInt::one()), |(before, last), _| {
                (last.clone(), first * last - &weight * before)
            })
            .1
    };
    Ok(factors.iter().map(of_power).product())
}

fn partitions(n: usize) -> Result<BigInt> {
    if n < LEAST_INDEX { last_listed(Sequence::Partitions, n, None) } else { analytic::partitions(n as u64) }
}

/// Π (1 + x^k) = Π (1 − x^2k) / Π (1 − x^k).
fn distinct_partitions(n: usize) -> Result<BigInt> {
    let terms = pentagonal::euler_function().take_while(|&(k, _)| 2 * k <= n);
    terms.map(|(k, sign)| Ok(partitions(n - 2 * k)? * sign)).sum()
}

fn bell(n: &BigInt, modulus: Option<&BigInt>) -> Result<BigInt> {
    let Some(modulus) = modulus else { return exponential::one_exact_bell(size_up_to(n, 2_000_000)?) };
    let direct = match modulus.to_u64() {
        // Touchard's congruence: B(k + p) = B(k) + B(k + 1).
        Some(prime) if is_prime(prime) && *n > modulus * 64 => {
            let len = size(modulus)?;
            let field = Modulo::new(prime)?;
            let first = super::bell(len, &field)?;
            let mut rule = vec![0; len];
            rule[len - 2..].fill(1);
            Some(poly::recurrence_term(&rule, &first, n.magnitude(), &field)?)
        }
        Some(word) => if_units(exponential::one_bell(size(n)?, &Modulo::new(word)?))?,
        None => None,
    };
    direct.map_or_else(|| last_listed(Sequence::Bell, size(n)?, Some(modulus)), |residue| Ok(residue.into()))
}

fn bernoulli(n: usize, modulus: Option<&BigInt>) -> Result<Ratio<BigInt>> {
    let Some(modulus) = modulus else {
        return if n < LEAST_INDEX {
            Ok(super::bernoulli(n + 1, &Rationals)?.swap_remove(n))
        } else {
            analytic::bernoulli(size_up_to(&n.into(), 2 * 10u64.pow(7))?)
        };
    };
    if let Some(residue) = if_units(last_listed(Sequence::Bernoulli, n, Some(modulus)))? {
        return Ok(residue.into());
    }
    // An earlier number has no residue, but this one may.
    let exact = bernoulli(n, None)?;
    let ring = Modulo::new(modulus.clone())?;
    let shared = int::gcd(exact.denom(), modulus);
    let refusal = |_| Error::NotInvertible { value: shared, modulus: Some(modulus.clone()) };
    Ok(ring.div(exact.numer(), exact.denom()).map_err(refusal)?.into())
}

fn last_listed(sequence: Sequence, n: usize, modulus: Option<&BigInt>) -> Result<BigInt> {
    Ok(sequence.integers(n + 1, modulus)?.swap_remove(n))
}

impl Sequence {
    /// [`Self::list`] of integers, or of their residues.
    pub(crate) fn integers(self, n: usize, modulus: Option<&BigInt>) -> Result<Vec<BigInt>> {
        match modulus.map(|modulus| (modulus, modulus.to_u64())) {
            None => self.list(n, &Integers),
            Some((_, Some(word))) => {
                Ok(self.list(n, &Modulo::new(word)?)?.into_iter().map(BigInt::from).collect())
            }
            Some((modulus, None)) => self.list(n, &Modulo::new(modulus.clone())?),
        }
    }

    /// The term of index `n` of a sequence, or entry `k` of row `n` of a triangle; or its residue.
    ///
    /// A sequence ignores `k`.
    ///
    /// | Numbers | Cost |
    /// |---|---|
    /// | Catalan, binomial | That of [`binomial_mod`] or [`int::binomial`] |
    /// | Partitions | O(n) word steps, and O(√n) terms of Rademacher's series; distinct ones take O(√n) of those |
    /// | Bell | O(n) for each word of the result; mod a small prime p, O(M(p) log n) |
    /// | Bernoulli, zigzag | O(n/log n) divisions, most far shorter than the result; mod m, their list |
    /// | Stirling, first kind | A product of n factors, to min(k, n − k) terms; mod m, their row |
    /// | Stirling, second kind; Eulerian | O(k) powers |
    /// | τ | The list up to the largest prime factor of n |
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] for a negative index or τ(0), [`Error::InvalidModulus`], [`Error::NotInvertible`] for
    /// a Bernoulli number with no residue, and [`Error::TooLarge`] or [`Error::OutOfMemory`] for an index out of reach.
    ///
    /// ```
    /// use cyclotome::count::Sequence;
    ///
    /// let entry = Sequence::Stirling2.entry(&10u64.pow(18).into(), &2.into(), Some(&1000.into()))?;
    /// assert_eq!(entry.to_string(), "687");
    /// # Ok::<(), cyclotome::Error>(())
    /// ```
    pub fn entry(self, n: &BigInt, k: &BigInt, modulus: Option<&BigInt>) -> Result<Ratio<BigInt>> {
        let least = u8::from(self == Self::Tau);
        if let Some(index) =
            [n, k].into_iter().find(|index| index.is_negative()).or((*n < least.into()).then_some(n))
        {
            return Err(Error::InvalidArgument {
                what: "the index",
                value: brief(index),
                requirement: format!("it must be at least {least}"),
            });
        }
        modulus.map(|modulus| Modulo::new(modulus.clone())).transpose()?;
        let value = match self {
            _ if self.is_row() && (k > n || n.bits() == 0) => u8::from(k.bits() == 0).into(),
            Self::Binomial => binomial(n, k, modulus)?,
            Self::Catalan => binomial(&(n * 2), n, modulus)? - binomial(&(n * 2), &(n + 1), modulus)?,
            Self::Stirling2 => stirling2(n, k, modulus)?,
            Self::Eulerian => alternating_powers(&(n + 1), size(&(k + 1u8).min(n - k))?, n, modulus)?,
            Self::Tau => tau(n, modulus)?,
            Self::Stirling1 if modulus.is_none() => triangles::one_stirling1(size(n)?, size(k)?)?,
            Self::Stirling1 => self.integers(size(n)?, modulus)?.swap_remove(size(k)?),
            Self::Bernoulli if n.is_odd() && !n.is_one() => BigInt::ZERO,
            Self::Bernoulli => return bernoulli(size(n)?, modulus),
            Self::Bell => bell(n, modulus)?,
            Self::Partitions => partitions(size_up_to(n, 10u64.pow(13))?)?,
            Self::DistinctPartitions if modulus.is_none() && size(n)? >= DISTINCT_PARTITIONS_BY_SERIES => {
                distinct_partitions(size_up_to(n, 10u64.pow(9))?)?
            }
            Self::Euler if modulus.is_none() && size(n)? >= LEAST_INDEX => {
                analytic::zigzag(size_up_to(n, 10u64.pow(7))?)?
            }
            Self::DistinctPartitions | Self::Euler => last_listed(self, size(n)?, modulus)?,
        };
        Ok(modulus.map(|modulus| value.mod_floor(modulus)).unwrap_or(value).into())
    }
}
