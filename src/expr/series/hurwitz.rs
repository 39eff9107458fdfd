//! Exponential generating functions mod m, as lists of their scaled terms n!·cₙ, where n! need be no unit.
//!
//! Such lists multiply with binomial weights, and a derivative or an integral only shifts them. So Newton's
//! iterations for the elementary functions never divide by an index.
//!
//! For a product, write n! = Pₙ·Uₙ, where Pₙ has the primes of m and Uₙ is a unit. Then term n is Uₙ times the
//! integer Σ Pₙ/(Pᵢ·Pⱼ)·(aᵢ/Uᵢ mod m)·(bⱼ/Uⱼ mod m) over i + j = n. By Kummer's theorem no prime power past n
//! divides a binomial coefficient, so that integer is short, and ordinary products modulo a few large primes give it.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use crate::error::{Result, collect};
use crate::expr::syntax::OfSeries;
use crate::int::{self, CrtBasis};
use crate::modular::{primes_above, small_prime_factors};
use crate::poly;
use crate::ring::{AnyModulo, Modulo, Ring};
use crate::runtime::progress::pace;

/// Residues, from term 0 on. Those past the end are zero.
pub type Terms = Vec<BigInt>;

pub struct Hurwitz<'h> {
    ring: &'h AnyModulo,
    /// Uₙ mod m, and its inverse.
    units: [Terms; 2],
    /// Each large prime, with Pₙ and its inverse.
    fields: Vec<(Modulo<u64>, [Vec<u64>; 2])>,
    basis: CrtBasis,
}

/// The products of the first 1, 2, … of the `factors`, which are units, and the inverses of those.
fn running_products<R: Ring>(factors: &[u64], ring: &R) -> Result<[Vec<R::Element>; 2]> {
    let step = |product: &mut R::Element, factor: &u64| {
        pace::<BigInt>();
        *product = ring.mul(product, &ring.element((*factor).into()));
        Some(product.clone())
    };
    let products = collect(factors.len(), factors.iter().scan(ring.one(), step))?;
    let last = ring.div(&ring.one(), &products[factors.len() - 1])?;
    let mut inverses = collect(factors.len(), [1].iter().chain(factors.iter().rev()).scan(last, step))?;
    inverses.reverse();
    Ok([products, inverses])
}

impl<'h> Hurwitz<'h> {
    /// For up to n ≥ 2 terms.
    pub fn new(ring: &'h AnyModulo, n: usize) -> Result<Self> {
        let small = small_prime_factors(ring.modulus(), n as u64);
        let mut rests = collect(n, (0..n as u64).map(|k| k.max(1)))?;
        for &prime in &small {
            for rest in rests.iter_mut().step_by(prime as usize) {
                while rest.is_multiple_of(prime) {
                    *rest /= prime;
                }
            }
        }
        let smooth = collect(n, rests.iter().zip(0u64..).map(|(rest, k)| k.max(1) / rest))?;
        // There are at most n summands, and the last bit is that of a sign.
        let bits = 2 * ring.modulus().bits() + (small.len() as u64 + 1) * u64::from(n.ilog2() + 1) + 1;
        let primes = primes_above(bits, 2 * n)?;
        let field = |&prime: &u64| {
            let field = Modulo::new(prime)?;
            Ok((field, running_products(&smooth, &field)?))
        };
        Ok(Self {
            ring,
            units: running_products(&rests, &Modulo::new(ring.modulus().clone())?)?,
            fields: primes.iter().map(field).collect::<Result<_>>()?,
            basis: CrtBasis::of_primes(&primes)?,
        })
    }

    fn times(&self, a: &BigInt, b: &BigInt) -> BigInt {
        pace::<BigInt>();
        self.ring.reduce(&int::mul(a, b))
    }

    /// f + c·g.
    pub fn plus(&self, f: &[BigInt], c: &BigInt, g: &[BigInt]) -> Terms {
        let zero = BigInt::ZERO;
        let term = |k: usize| {
            pace::<BigInt>();
            self.ring.reduce(&(int::mul(g.get(k).unwrap_or(&zero), c) + f.get(k).unwrap_or(&zero)))
        };
        (0..f.len().max(g.len())).map(term).collect()
    }

    /// The first n terms of f·g. O(M(n)).
    pub fn mul(&self, f: &[BigInt], g: &[BigInt], n: usize) -> Result<Terms> {
        let [units, inverse_units] = &self.units;
        let divided =
            |f: &[BigInt]| Vec::from_iter(f.iter().zip(&inverse_units[..n]).map(|(a, b)| self.times(a, b)));
        let operands = [f, g].map(divided);
        let n = n.min((f.len() + g.len()).saturating_sub(1));
        let mut table = Vec::new();
        for (field, [smooth, inverses]) in &self.fields {
            let [f, g] = operands.each_ref().map(|f| {
                Vec::from_iter(f.iter().zip(inverses).map(|(a, b)| field.mul(&field.big_element(a), b)))
            });
            let mut product = poly::mul_truncated(&f, &g, n, field)?;
            product.iter_mut().zip(smooth).for_each(|(a, b)| *a = field.mul(a, b));
            table.push(product);
        }
        let term = |k: usize| {
            let sum = match &table[..] {
                [only] => only[k].into(),
                _ => self.basis.nearest(table.iter().map(|row| row[k]))?,
            };
            Ok(self.times(&sum, &units[k]))
        };
        (0..n).map(term).collect()
    }

    /// Newton's iteration from the first term to the first n: each `step` doubles the terms that are right.
    fn iterate(first: BigInt, n: usize, step: &dyn Fn(&[BigInt], usize) -> Result<Terms>) -> Result<Terms> {
        if n <= 1 { Ok(vec![first]) } else { step(&Self::iterate(first, n.div_ceil(2), step)?, n) }
    }

    pub fn div(&self, f: &[BigInt], g: &[BigInt], n: usize) -> Result<Terms> {
        let first = self.ring.div(&BigInt::one(), g.first().unwrap_or(&BigInt::ZERO))?;
        let inverse = Self::iterate(first, n, &|h, n| {
            self.mul(h, &self.plus(&[2.into()], &(-1).into(), &self.mul(g, h, n)?), n)
        })?;
        self.mul(f, &inverse, n)
    }

    /// The integral of f·u′/g, for n ≥ 2.
    fn integral(&self, f: &[BigInt], u: &[BigInt], g: &[BigInt], n: usize) -> Result<Terms> {
        let mut terms = u.get(1..).unwrap_or_default().to_vec();
        if f != [BigInt::one()] {
            terms = self.mul(&terms, f, n - 1)?;
        }
        if g != [BigInt::one()] {
            terms = self.div(&terms, g, n - 1)?;
        }
        terms.insert(0, BigInt::ZERO);
        terms.truncate(n);
        Ok(terms)
    }

    /// The first n ≥ 2 terms of a function of u, whose exact constant term is what the function needs.
    pub fn function(&self, function: OfSeries, u: &[BigInt], n: usize) -> Result<Option<Terms>> {
        let one = &[BigInt::one()];
        let minus = &BigInt::from(-1);
        let is_circular = matches!(
            function,
            OfSeries::Sin | OfSeries::Cos | OfSeries::Tan | OfSeries::Asin | OfSeries::Atan
        );
        let sign = &BigInt::from(if is_circular { 1 } else { -1 });
        let beside_square =
            |sign, t: &[BigInt], n| Ok::<_, crate::Error>(self.plus(one, sign, &self.mul(t, t, n)?));
        let tangent = || {
            Self::iterate(BigInt::ZERO, n, &|t, n| {
                let slope = beside_square(sign, t, n)?;
                let error = self.plus(&u[..u.len().min(n)], minus, &self.integral(one, t, &slope, n)?);
                Ok(self.plus(t, &one[0], &self.mul(&error, &slope, n)?))
            })
        };
        // The logarithmic derivative of cos u is −tan u·u′, and that of cosh u is tanh u·u′.
        let cosine =
            |tangent: &[BigInt]| self.exp(&self.plus(&[], &-sign, &self.integral(tangent, u, one, n)?), n);
        Ok(Some(match function {
            OfSeries::Exp => self.exp(u, n)?,
            OfSeries::Log => self.log(u, n)?,
            OfSeries::Integral => self.integral(u, &[BigInt::ZERO, BigInt::one()], one, n)?,
            OfSeries::Tan | OfSeries::Tanh => tangent()?,
            OfSeries::Cos | OfSeries::Cosh => cosine(&tangent()?)?,
            OfSeries::Sin | OfSeries::Sinh => {
                let tangent = tangent()?;
                self.mul(&tangent, &cosine(&tangent)?, n)?
            }
            OfSeries::Atan | OfSeries::Atanh => self.integral(one, u, &beside_square(sign, u, n)?, n)?,
            OfSeries::Asin | OfSeries::Asinh => {
                // The logarithmic derivative of 1/√(1 ∓ u²) is ±u·u′/(1 ∓ u²), which needs no 1/2.
                let opposite = -sign;
                let logarithm = self.integral(u, u, &self.plus(one, &opposite, &self.mul(u, u, n)?), n)?;
                self.integral(&self.exp(&self.plus(&[], sign, &logarithm), n)?, u, one, n)?
            }
            OfSeries::Derivative | OfSeries::Revert => return Ok(None),
        }))
    }

    pub fn log(&self, u: &[BigInt], n: usize) -> Result<Terms> {
        self.integral(&[BigInt::one()], u, u, n)
    }

    pub fn exp(&self, u: &[BigInt], n: usize) -> Result<Terms> {
        if let [_, slope, rest @ ..] = u
            && rest.iter().all(Zero::is_zero)
        {
            return collect(
                n,
                std::iter::successors(Some(BigInt::one()), |power| Some(self.times(power, slope))),
            );
        }
        Self::iterate(BigInt::one(), n, &|g, n| {
            let mut factor = self.plus(&u[..u.len().min(n)], &(-1).into(), &self.log(g, n)?);
            factor[0] = BigInt::one();
            self.mul(g, &factor, n)
        })
    }
}
