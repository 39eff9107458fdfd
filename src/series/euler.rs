//! Infinite products: the Euler transform, its inverse, and any product of binomials.
//!
//! The logarithmic derivative θf/f of a product is the sum of those of its factors, and that of
//! (1 + c·x^j)^e has only n/j terms. So the product costs one exponential.
//!
//! An exponential divides by 1 to n − 1, which mod m need not be units. Then the work is done mod
//! M = m·D, where D is the lcm of the parts of those indices made of the primes of m. The true
//! product shows that each division has a solution mod M. Whichever is taken, the result y has
//! θy/y = θf/f + M·h, so that y/f = exp(Σ M·h_k·x^k/k). Every term of that sum is a multiple of m,
//! and so y = f mod m. (Lairez and Vaccon, 2016, treat such p-adic equations in general.)

use num_bigint::BigInt;
use num_rational::Ratio;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::argument::starting_with;
use super::calculus::from_theta;
use super::inverse_table::InverseTable;
use super::transforms::sum_over_divisors;
use super::tuning::{SEPARATE_BINOMIAL_TERMS, SEPARATE_BINOMIALS, SEPARATE_POWERS};
#[cfg(doc)]
use crate::error::Error;
use crate::error::{Result, invalid, reserved};
use crate::modular::small_prime_factors;
use crate::poly::{Algebra, Dense, Numerators, first_terms, if_units};
use crate::product_tree::fold_balanced;
use crate::ring::{Modulo, Rationals, zeros};
use crate::runtime::progress::meter;

/// The factor (1 + coefficient·x^degree)^exponent of a [`binomial_product`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Binomial<E> {
    /// An element of the ring.
    pub coefficient: E,
    /// At least 1.
    pub degree: usize,
    /// Any integer or fraction. It is not an element of the ring: mod 2, (1 + x)² is not (1 + x)⁰.
    pub exponent: Ratio<BigInt>,
}

impl<E> Binomial<E> {
    /// The factor with a whole exponent. O(1).
    ///
    /// ```
    /// use cyclotome::{ring::Modulo, series::{self, Binomial}};
    ///
    /// let ring = Modulo::new(100u32)?;
    /// assert_eq!(series::binomial_product(&[Binomial::new(99, 2, -3)], 5, &ring)?, [1, 0, 3, 0, 6]);
    /// # Ok::<(), cyclotome::Error>(())
    /// ```
    pub fn new(coefficient: E, degree: usize, exponent: impl Into<BigInt>) -> Self {
        Self { coefficient, degree, exponent: Ratio::from_integer(exponent.into()) }
    }

    fn with<T>(&self, coefficient: T) -> Binomial<T> {
        Binomial { coefficient, degree: self.degree, exponent: self.exponent.clone() }
    }

    fn exponent_in<R: Algebra<Element = E>>(&self, ring: &R) -> Result<E> {
        let numerator = ring.big_element(self.exponent.numer());
        if self.exponent.is_integer() {
            Ok(numerator)
        } else {
            ring.div(&numerator, &ring.big_element(self.exponent.denom()))
        }
    }
}

/// The product multiplied out, if it is a few powers times a fraction of degree not much over `n`.
fn multiplied_out<'r, R: Algebra>(
    factors: &[&Binomial<R::Element>],
    n: usize,
    ring: &'r R,
) -> Result<Option<Dense<'r, R::Base>>> {
    let degree = |factor: &Binomial<_>| {
        let count =
            factor.exponent.numer().magnitude().to_usize().filter(|_| factor.exponent.is_integer())?;
        count.checked_mul(factor.degree)
    };
    let is_power = |factor: &Binomial<_>| !factor.exponent.is_integer() || factor.exponent.numer().bits() > 2;
    let are_few = factors.iter().filter(|factor| is_power(factor)).nth(SEPARATE_POWERS).is_none();
    let stands_alone = |factor: &Binomial<_>| are_few && is_power(factor);
    let mut in_fraction = factors.iter().filter(|factor| !stands_alone(factor));
    let add = |total: usize, factor: &&Binomial<_>| {
        total.checked_add(degree(factor)?).filter(|total| total / 2 <= n)
    };
    if in_fraction.try_fold(0, add).is_none() {
        return Ok(None);
    }

    let is_below = |factor: &Binomial<_>| factor.exponent.is_negative() && !stands_alone(factor);
    let expand = |factor: &&Binomial<R::Element>| {
        let exponent = if is_below(factor) { factor.exponent.abs() } else { factor.exponent.clone() };
        let last = degree(factor).filter(|_| exponent.is_positive()).map_or(n - 1, |last| last.min(n - 1));
        let binomial = ring.import(&[ring.one(), factor.coefficient.clone()])?;
        let power =
            if exponent.is_one() { binomial } else { binomial.power(&exponent, last / factor.degree + 1)? };
        power.spread(factor.degree)
    };
    let side = |below: bool| {
        let side = Vec::from_iter(factors.iter().copied().filter(|factor| is_below(factor) == below));
        if side.is_empty() {
            return Ok(Dense::number(ring.base(), 1));
        }
        fold_balanced(&side, &|factor| degree(factor).unwrap_or(n).min(n), &expand, &|f, g| f.mul(&g, n))
    };
    side(false)?.over(&side(true)?, n).map(Some)
}

/// The logarithmic derivative mod x^n of a product of binomials that are sorted by degree.
fn log_derivative<'r, R: Algebra>(
    factors: &[&Binomial<R::Element>],
    n: usize,
    ring: &'r R,
) -> Result<Dense<'r, R::Base>> {
    let mut sums = zeros::<R::Element>(n)?;
    for group in factors.chunk_by(|a, b| a.degree == b.degree) {
        // With z = x^j, the logarithmic derivative of (1 + c·z)^e is j·e·c·z/(1 + c·z).
        let j = group[0].degree;
        let first_term = |factor: &Binomial<_>| -> Result<R::Element> {
            Ok(ring.mul(&ring.mul(&factor.exponent_in(ring)?, &factor.coefficient), &ring.element(j as i128)))
        };
        let len = (n - 1) / j;
        meter(len / 64);
        if group.len() <= SEPARATE_BINOMIALS || len <= SEPARATE_BINOMIAL_TERMS {
            for factor in group {
                let mut term = first_term(factor)?;
                let ratio = ring.neg(&factor.coefficient);
                let is_constant = ring.is_zero(&ring.sub(&ratio, &ring.one()));
                for sum in sums.iter_mut().step_by(j).skip(1) {
                    ring.add_assign(sum, &term);
                    if !is_constant {
                        term = ring.mul(&term, &ratio);
                    }
                }
            }
            continue;
        }
        let leaf = |factor: &&Binomial<R::Element>| {
            Ok((
                ring.import(&[first_term(factor)?])?,
                ring.import(&[ring.one(), factor.coefficient.clone()])?,
            ))
        };
        let (above, below) = fold_balanced(group, &|_| 1, &leaf, &|(a, b), (c, d)| {
            Ok((a.mul(&d, len)?.plus(c.mul(&b, len)?)?, b.mul(&d, len)?))
        })?;
        let terms = ring.export(above.over(&below, len)?)?;
        sums.iter_mut().step_by(j).skip(1).zip(&terms).for_each(|(sum, term)| ring.add_assign(sum, term));
    }
    Ok(ring.import(&sums)?.trimmed())
}

/// The product mod m, as residues mod a multiple of m, where m has a prime factor under `n`.
fn lifted_product(factors: &[Binomial<BigInt>], n: usize, m: &BigInt) -> Result<Vec<BigInt>> {
    fn product<R: Algebra<Base = R> + Numerators>(
        factors: &[Binomial<BigInt>],
        n: usize,
        primes: &[u64],
        ring: &R,
    ) -> Result<Vec<BigInt>> {
        let factors =
            Vec::from_iter(factors.iter().map(|factor| factor.with(ring.big_element(&factor.coefficient))));
        let product = log_derivative(&Vec::from_iter(&factors), n, ring)?
            .solve_log_derivative(n, &InverseTable::sharing(ring, n, primes)?)?;
        Ok(product.terms.iter().map(R::integer).collect())
    }

    let primes = small_prime_factors(m, n as u64 - 1);
    let lifted = primes.iter().fold(m.clone(), |lifted, &p| lifted * p.pow((n as u64 - 1).ilog(p)));
    match lifted.to_u64() {
        Some(word) => product(factors, n, &primes, &Modulo::new(word)?),
        None => product(factors, n, &primes, &Modulo::new(lifted)?),
    }
}

fn embedded<'r, R: Numerators>(integers: &[BigInt], ring: &'r R) -> Dense<'r, R> {
    Dense::new(ring, integers.iter().map(|c| ring.big_element(c)).collect())
}

/// Π (1 + c·x^j)^e over the given factors, in any order, mod every m.
///
/// O(M(n) + n log n) for factors of different degrees, and quasi-linear in n and their number always.
///
/// # Errors
///
/// [`Error::InvalidArgument`] for a degree of 0, and [`Error::NotInvertible`] if the denominator of
/// an exponent is not a unit mod m.
///
/// ```
/// use cyclotome::ring::Modulo;
/// use cyclotome::series::{self, Binomial};
///
/// // Partitions into distinct parts.
/// let factors = Vec::from_iter((1..9).map(|degree| Binomial::new(1, degree, 1)));
/// assert_eq!(series::binomial_product(&factors, 9, &Modulo::new(10u32)?)?, [1, 1, 1, 2, 2, 3, 4, 5, 6]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn binomial_product<R: Algebra>(
    factors: &[Binomial<R::Element>],
    n: usize,
    ring: &R,
) -> Result<Vec<R::Element>> {
    if let Some(position) = factors.iter().position(|factor| factor.degree == 0) {
        let requirement = format!("factor number {position} must have a degree of at least 1");
        return invalid("the degree of a binomial", 0, &requirement);
    }
    if R::REFUSES_FRACTIONS && factors.iter().any(|factor| !factor.exponent.is_integer()) {
        return whole_product(factors, n, ring);
    }
    for factor in factors.iter().filter(|factor| !factor.exponent.is_integer()) {
        factor.exponent_in(ring)?;
    }
    first_terms(n, ring, &|n| product(factors, n, ring))
}

/// Over the integers a fractional exponent is no element, yet the product may be whole.
fn whole_product<R: Algebra>(
    factors: &[Binomial<R::Element>],
    n: usize,
    ring: &R,
) -> Result<Vec<R::Element>> {
    let fractions = over_integers(factors.iter(), ring, Ratio::from_integer)?;
    first_terms(n, ring, &|n| {
        let Dense { terms, denominator, .. } = product(&fractions, n, &Rationals)?;
        Ok(Dense { denominator, ..embedded(&terms, ring.base()) })
    })
}

/// The same factors, with each coefficient made from the integer that stands for it.
fn over_integers<'a, R: Algebra<Element: 'a>, E>(
    factors: impl ExactSizeIterator<Item = &'a Binomial<R::Element>>,
    ring: &R,
    convert: impl Fn(BigInt) -> E,
) -> Result<Vec<Binomial<E>>> {
    let mut converted = reserved(factors.len())?;
    for factor in factors {
        let imported = ring.import(std::slice::from_ref(&factor.coefficient))?;
        converted.push(factor.with(convert(R::Base::integer(&imported.terms[0]))));
    }
    Ok(converted)
}

fn product<'r, R: Algebra>(
    factors: &[Binomial<R::Element>],
    n: usize,
    ring: &'r R,
) -> Result<Dense<'r, R::Base>> {
    let mut factors =
        Vec::from_iter(factors.iter().filter(|factor| factor.degree < n && !factor.exponent.is_zero()));
    if let Some(product) = multiplied_out(&factors, n, ring)? {
        return Ok(product);
    }
    factors.sort_by_key(|factor| factor.degree);
    let inverses = InverseTable::new(ring.base(), n);
    // Only scalars can be lifted to a larger modulus.
    match if R::Base::SCALAR { if_units(inverses)? } else { Some(inverses?) } {
        Some(inverses) => log_derivative(&factors, n, ring)?.solve_log_derivative(n, &inverses),
        None => {
            let factors = over_integers(factors.into_iter(), ring, |c| c)?;
            Ok(embedded(&lifted_product(&factors, n, &ring.characteristic())?, ring.base()))
        }
    }
}

/// Π (1 − x^k)^(−a\[k\]) over k ≥ 1: the multisets of objects, of which a\[k\] have size k. Mod every
/// m, in O(M(n) + n log n).
///
/// `a[0]` must be 0. Mod an m with a prime factor under n, the result depends on more than the
/// residues of the exponents. Each entry then stands for its residue in [0, m);
/// [`binomial_product`] takes any other exponents.
///
/// # Errors
///
/// [`Error::ConstantTerm`].
///
/// ```
/// use cyclotome::{ring::Modulo, series};
///
/// let partitions = series::euler_transform(&[0, 1, 1, 1, 1, 1, 1, 1], 8, &Modulo::new(100u32)?)?;
/// assert_eq!(partitions, [1, 1, 2, 3, 5, 7, 11, 15]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn euler_transform<R: Algebra>(a: &[R::Element], n: usize, ring: &R) -> Result<Vec<R::Element>> {
    first_terms(n, ring, &|n| {
        let a = starting_with(0, "the Euler transform", a, n, ring)?;
        let base = ring.base();
        let Some(inverses) = if_units(InverseTable::new(base, n))? else {
            let factor = |(degree, count)| Binomial::new((-1).into(), degree, -R::Base::integer(count));
            let factors = Vec::from_iter(a.support().map(factor));
            return Ok(embedded(&lifted_product(&factors, n, &ring.characteristic())?, base));
        };
        // The logarithmic derivative has Σ d·a[d], over the divisors d of k, as its term k.
        let mut sums = a.theta().resized(n)?;
        sum_over_divisors(&mut sums.terms, false, base);
        sums.cancelled()?.solve_log_derivative(n, &inverses)
    })
}

/// The a with `a[0]` = 0 whose [`euler_transform`] is f, for f starting with 1. O(M(n) + n log n).
///
/// # Errors
///
/// [`Error::ConstantTerm`], and [`Error::NotInvertible`] unless 1 to n − 1 are units mod m.
///
/// ```
/// use cyclotome::{ring::Modulo, series};
///
/// // Every binary word is one multiset of Lyndon words.
/// let lyndon = series::inverse_euler_transform(&[1, 2, 4, 8, 16, 32, 64], 7, &Modulo::new(101u32)?)?;
/// assert_eq!(lyndon, [0, 2, 1, 2, 3, 6, 9]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn inverse_euler_transform<R: Algebra>(f: &[R::Element], n: usize, ring: &R) -> Result<Vec<R::Element>> {
    from_theta(n, ring, &|n| {
        let mut sums =
            starting_with(1, "the inverse Euler transform", f, n, ring)?.log_derivative(n)?.resized(n)?;
        sum_over_divisors(&mut sums.terms, true, ring.base());
        Ok(sums)
    })
}
