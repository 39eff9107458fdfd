//! Single terms and entries, by a formula where there is one.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::Ratio;
use num_traits::{One, Signed, ToPrimitive};

use super::Sequence;
use super::residues::binomial_mod;
use crate::error::{Error, Result, brief};
use crate::int;
use crate::modular::factor;
use crate::poly::Algebra;
use crate::ring::{Integers, Modulo, Rationals};
use crate::series;

fn binomial(n: &BigInt, k: &BigInt, modulus: Option<&BigInt>) -> Result<BigInt> {
    match modulus {
        _ if k > n => Ok(BigInt::ZERO),
        Some(modulus) => binomial_mod(n, k, modulus),
        None => int::binomial(n, size(&k.min(&(n - k)).clone())? as u64),
    }
}

fn size(n: &BigInt) -> Result<usize> {
    let limit = isize::MAX as u128;
    let size = n.to_u128().unwrap_or(u128::MAX);
    if size < limit { Ok(size as usize) } else { Err(Error::TooLarge { what: "the index", size, limit }) }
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
    let list =
        listed(Sequence::Tau, factors.iter().map(|&(prime, _)| prime as usize).max().unwrap_or(1), modulus)?;
    let of_power = |&(prime, power): &(u64, u32)| {
        let (first, weight) = (&list[prime as usize - 1], BigInt::from(prime).pow(11));
        (0..power)
            .fold((BigInt::ZERO, BigInt::one()), |(before, last), _| {
                (last.clone(), first * last - &weight * before)
            })
            .1
    };
    Ok(factors.iter().map(of_power).product())
}

fn listed(sequence: Sequence, n: usize, modulus: Option<&BigInt>) -> Result<Vec<BigInt>> {
    match modulus.map(|modulus| (modulus, modulus.to_u64())) {
        None => sequence.list(n, &Integers),
        Some((_, Some(word))) => {
            Ok(sequence.list(n, &Modulo::new(word)?)?.into_iter().map(BigInt::from).collect())
        }
        Some((modulus, None)) => sequence.list(n, &Modulo::new(modulus.clone())?),
    }
}

impl Sequence {
    /// The term of index `n` of a sequence, or entry `k` of row `n` of a triangle; or its residue.
    ///
    /// Catalan numbers and binomial coefficients cost what [`binomial_mod`] or [`int::binomial`] does. Stirling
    /// numbers of the second kind and Eulerian numbers take O(k) powers, and τ(n) a list up to the largest prime
    /// factor of n. The others take their whole list. A sequence ignores `k`.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] for a negative index or τ(0), [`Error::InvalidModulus`], and those of [`Self::list`].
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
            Self::Stirling1 => listed(self, size(n)?, modulus)?.swap_remove(size(k)?),
            Self::Bernoulli if n.is_odd() && !n.is_one() => BigInt::ZERO,
            _ if self == Self::Bernoulli && modulus.is_none() => {
                return Ok(self.list(size(n)? + 1, &Rationals)?.swap_remove(size(n)?));
            }
            _ => listed(self, size(n)? + 1, modulus)?.swap_remove(size(n)?),
        };
        Ok(modulus.map(|modulus| value.mod_floor(modulus)).unwrap_or(value).into())
    }
}
