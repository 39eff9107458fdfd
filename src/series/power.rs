//! Integer and rational powers.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::Ratio;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::inverse_table::InverseTable;
use super::roots::root_of_number;
use super::tuning::POWER_PRODUCTS;
use crate::error::{Error, Result};
use crate::kernel::schoolbook::tuning::WordCosts;
use crate::poly::algebra::tuning::MOST_BLOCKS;
use crate::poly::{
    Algebra, Dense, Numerators, Products, Recurrence, first_terms, if_units, import_terms, valuation,
};
use crate::ring::{Rationals, Ring};

/// How many products of the full `n` terms raise a polynomial of `len` terms to `exponent`.
fn full_products(len: usize, exponent: &BigUint, n: usize) -> u64 {
    let short_steps = u64::from((n / len.max(1)).max(1).ilog2());
    let steps = exponent.bits().saturating_sub(1 + short_steps);
    steps + (0..steps).filter(|&bit| exponent.bit(bit)).count() as u64
}

impl<'r, R: Numerators> Dense<'r, R> {
    /// self^exponent mod x^n, where `self` has a constant term other than zero.
    pub(super) fn power(&self, exponent: &Ratio<BigInt>, n: usize) -> Result<Self> {
        let ring = self.ring;
        let magnitude = exponent.numer().magnitude();
        let degree = exponent.denom();
        let normalizer = match self.normalizer() {
            Err(Error::NotInvertible { .. }) if degree.is_one() && exponent.numer().is_positive() => {
                return self.pow(magnitude, n);
            }
            other => other?,
        };
        let over_degree = Self::reciprocal(ring, degree)?;
        let root = root_of_number(self.part(0..1)?, degree)?;
        let first =
            if exponent.numer().is_negative() { root.normalizer()? } else { root }.pow(magnitude, 1)?;
        let unit = self.part(0..n)?.times(&normalizer)?;
        if unit.len() == 1 {
            return Ok(first);
        }

        let is_cheap = full_products(unit.len(), magnitude, n) <= POWER_PRODUCTS && *degree <= 2.into();
        let is_trivial = degree.is_one() && magnitude.bits() <= 1;
        // This recurrence is too slow a base case for a dense series, however short.
        let is_sparse = !is_trivial && Recurrence::suits(&unit, usize::MAX, !degree.is_one());
        if (is_sparse || !is_cheap)
            && let Some(inverses) = if_units(InverseTable::new(ring, n))?
        {
            if is_sparse {
                return Recurrence::power(
                    &first,
                    &unit,
                    exponent,
                    n,
                    Some(&|c, k| inverses.divide_residue(c, k)),
                );
            }
            let scaled = unit.log_derivative(n)?.times_integer(exponent.numer()).times(&over_degree)?;
            return scaled.solve_log_derivative(n, &inverses)?.times(&first);
        }
        let power = unit.root(degree.magnitude(), &over_degree, n)?.pow(magnitude, n)?;
        if exponent.numer().is_negative() { first.over(&power, n) } else { power.times(&first) }
    }

    /// The root mod x^n that starts with 1, as `self` does, by Newton's iteration. It divides by
    /// nothing but the degree.
    fn root(&self, degree: &BigUint, over_degree: &Self, n: usize) -> Result<Self> {
        if degree.is_one() || n == 1 {
            return self.part(0..n);
        }
        if R::WORDS && *degree == 2u8.into() {
            return self.square_root(n);
        }
        let half = n.div_ceil(2);
        let root = self.prefix(half)?.root(degree, over_degree, half)?;
        let slope = root.pow(&(degree - 1u8), n)?;
        let reached = if *degree == 2u8.into() { &root } else { &slope }.mul_part(&root, half..n)?;
        let step = self.part(half..n)?.minus(reached)?.times(over_degree)?.over(&slope, n - half)?;
        root.plus_at(half, step)
    }

    /// The square root mod x^n and an odd word, where both start with 1 (Harvey, 2011).
    ///
    /// Block k of the square is the low half of Σ y_i·y_(k−i) plus the high half of Σ y_i·y_(k−1−i),
    /// and the unknown block y_k stands in it only as 2·y_0·y_k.
    fn square_root(&self, n: usize) -> Result<Self> {
        let (ring, calls) = (self.ring, R::TRANSFORMS.expect("a ring of words"));
        let modulus = (calls.modulus)(ring);
        if n <= WordCosts::of(modulus.max()).recurrence_terms() {
            return Ok(Self::new(ring, (calls.square_root)(modulus, &self.prefix(n)?.terms, n)?));
        }
        let size = n.div_ceil(MOST_BLOCKS).next_power_of_two();
        let products = Products::new(ring, 2 * size, n.div_ceil(size))?;
        let doubled = |f: Self| f.clone().plus(f);
        let first = self.prefix(size)?.square_root(size)?;
        let solver = products.prepare(&doubled(first.clone())?.inverse(size)?)?;
        let mut blocks = vec![first];
        let mut factors = Vec::new();
        // The last Σ y_i·y_(k−i) without its two outer terms.
        let mut inner = Self::new(ring, Vec::new());
        for (k, start) in (1..).zip((size..n).step_by(size)) {
            let len = size.min(n - start);
            factors.push(products.prepare(&blocks[k - 1])?);
            let outer = products.dot(&[(&factors[0], &factors[k - 1])], size..size + len)?;
            let outer = if k == 1 { outer } else { doubled(outer)? };
            let mut rest =
                self.part(start..start + len)?.minus(outer.plus(inner.part(size..size + len)?)?)?;
            if k > 1 {
                let count = if k % 2 == 0 { k - 1 } else { k / 2 };
                let pairs = Vec::from_iter((1..=count).map(|i| (&factors[i], &factors[k - i])));
                let sum = products.dot(&pairs, 0..(2 * size).min(n - start))?;
                inner = if k % 2 == 0 { sum } else { doubled(sum)? };
                rest = rest.minus(inner.part(0..len)?)?;
            }
            blocks.push(products.mul(&rest, &solver, 0..len)?);
        }
        Self::joined(ring, blocks, size, n)
    }
}

/// f^exponent, for an integer exponent of any size. f^0 is 1.
///
/// O(M(n)), or O(M(n) log |exponent|) mod an m with a prime factor under n.
///
/// # Errors
///
/// For a negative exponent, those of [`inverse`](super::inverse). [`Error::TooLarge`] if an exact
/// constant term would outgrow any memory.
///
/// ```
/// use cyclotome::{ring::Modulo, series};
///
/// let ring = Modulo::new(1000u32)?;
/// assert_eq!(series::pow(&[1, 999], -3, 5, &ring)?, [1, 3, 6, 10, 15]);
/// assert_eq!(series::pow(&[0, 1, 1], 10u64.pow(18), 3, &ring)?, [0, 0, 0]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn pow<R: Algebra>(
    f: &[R::Element],
    exponent: impl Into<BigInt>,
    n: usize,
    ring: &R,
) -> Result<Vec<R::Element>> {
    pow_rational(f, &Ratio::from_integer(exponent.into()), n, ring)
}

/// f^(a/b): the a-th power of a root of degree b. O(M(n)), or O(M(n) log ab) mod an m with a prime
/// factor under n.
///
/// If f starts with c·x^v, then b must divide v, and the root starts with a root of c. Where c is
/// a power of a rational number, or its residue in [0, m) a power of an integer, that root is
/// taken, the positive one if there are two. Otherwise, mod a prime, it is the only root or the
/// smaller of two square roots.
///
/// # Errors
///
/// Those of [`pow`]. [`Error::NoRoot`] if c·x^v has no root, [`Error::InvalidArgument`] if the rules
/// above choose none, and [`Error::NotInvertible`] unless b and c are units mod m.
///
/// ```
/// use cyclotome::ring::{Rationals, Ring};
///
/// let (f, third) = ([8, 1].map(|c| Rationals.element(c)), "1/3".parse().unwrap());
/// let root = cyclotome::series::pow_rational(&f, &third, 3, &Rationals)?;
/// assert_eq!(Vec::from_iter(root.iter().map(|c| c.to_string())), ["2", "1/12", "-1/288"]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn pow_rational<R: Algebra>(
    f: &[R::Element],
    exponent: &Ratio<BigInt>,
    n: usize,
    ring: &R,
) -> Result<Vec<R::Element>> {
    let exponent = Rationals.reduce(exponent);
    let power = exponent.numer();
    let degree = exponent.denom();
    first_terms(n, ring, &|n| {
        if power.is_zero() {
            return Ok(Dense::number(ring.base(), 1));
        }
        Dense::reciprocal(ring.base(), degree)?;
        let zero = Dense::new(ring.base(), Vec::new());
        let Some(zeros) = valuation(f, ring) else {
            return if power.is_negative() { Err(Error::DivisionByZero) } else { Ok(zero) };
        };
        let (root_zeros, rest) = BigInt::from(zeros).div_rem(degree);
        if !rest.is_zero() {
            let value = format!("a series that starts at x^{zeros}");
            return Err(Error::NoRoot { value, degree: degree.clone(), modulus: None });
        }
        let shift = (root_zeros * power.abs()).to_usize().unwrap_or(usize::MAX);
        if shift > 0 && power.is_negative() {
            return Err(Error::Pole { order: shift });
        }
        if shift >= n {
            // No term is wanted, but a root that does not exist is still refused.
            if !degree.is_one() {
                ring.import(&f[zeros..=zeros])?.power(&Ratio::new_raw(BigInt::one(), degree.clone()), 1)?;
            }
            return Ok(zero);
        }
        import_terms(&f[zeros..], n - shift, ring)?.power(&exponent, n - shift)?.shifted(shift)
    })
}

/// The square root of f, chosen as by [`pow_rational`]. O(M(n)), mod any odd m too.
///
/// # Errors
///
/// Those of [`pow_rational`].
///
/// ```
/// use cyclotome::ring::{Integers, Ring};
///
/// let root = cyclotome::series::sqrt(&[1, -4].map(|c| Integers.element(c)), 5, &Integers)?;
/// assert_eq!(root, [1, -2, -2, -4, -10].map(|c| Integers.element(c)));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn sqrt<R: Algebra>(f: &[R::Element], n: usize, ring: &R) -> Result<Vec<R::Element>> {
    // The commonest case needs none of the arithmetic on exponents and constant terms.
    if let Some(calls) = R::Base::TRANSFORMS
        && let modulus = (calls.modulus)(ring.base())
        && modulus.max() % 2 == 0
        && n <= WordCosts::of(modulus.max()).recurrence_terms()
        && f.first() == Some(&ring.one())
    {
        return first_terms(n, ring, &|n| import_terms(f, n, ring)?.square_root(n));
    }
    pow_rational(f, &Ratio::new_raw(1.into(), 2.into()), n, ring)
}
