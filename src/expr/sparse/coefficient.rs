//! The one term of a power that lies at the limits of truncation, without the terms below it.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::monomial::Monomial;
use super::space::{Space, Terms};
use crate::count::Sequence;
use crate::error::Result;
use crate::int;

impl<M: Monomial> Space<'_, M> {
    /// [`Self::pow`], but only the term at the limits need be there.
    pub fn pow_at_limits(&self, f: &Terms<M>, exponent: u64) -> Result<Terms<M>> {
        let limits = Vec::from_iter((0..self.packing.variables).map(|variable| self.limit(variable)));
        let coefficient = match (&f[..], self.prime_up_to(exponent)) {
            ([a, b], _) => self.binomial_term([a, b], exponent, &limits)?,
            (_, Some(prime)) => self.term_by_digits(f, exponent, prime, limits.clone())?,
            _ => return self.pow(f, exponent),
        };
        Ok(self.term(self.packing.pack(limits), coefficient))
    }

    /// C(n, k)·a^(n−k)·b^k, for the one k that gives the exponents `wanted`.
    fn binomial_term(&self, [a, b]: [&(M, BigInt); 2], n: u64, wanted: &[u128]) -> Result<BigInt> {
        let low = self.packing.unpack(&a.0);
        let high = self.packing.unpack(&b.0);
        let step = |variable: usize| BigInt::from(high[variable]) - low[variable];
        let gap = |variable: usize| wanted[variable] - BigInt::from(low[variable]) * n;
        let first = (0..low.len()).find(|&variable| low[variable] != high[variable]).expect("unlike terms");
        let fits = |&k: &u64| k <= n && (0..low.len()).all(|variable| step(variable) * k == gap(variable));
        let Some(k) = (gap(first) / step(first)).to_u64().filter(fits) else { return Ok(BigInt::ZERO) };

        let few = k.min(n - k) as f64;
        let log2 = |c: &BigInt| int::log2(c.iter_u64_digits());
        let bits = few * (n as f64).log2() + (n - k) as f64 * log2(&a.1) + k as f64 * log2(&b.1);
        self.foresee("this power", self.bits(bits) / 8.0)?;
        let ways = Sequence::Binomial.entry(&n.into(), &k.into(), self.modulus.map(|ring| ring.modulus()))?;
        let powers = self.times(&self.coefficient_power(&a.1, n - k)?, &self.coefficient_power(&b.1, k)?);
        Ok(self.times(ways.numer(), &powers))
    }

    /// Mod p, f^(qp + r) is f^r times f^q at the p-th powers of the variables. So only the terms of f^r that have
    /// the last digits of `wanted` matter, and each digit of the exponent takes one small power.
    fn term_by_digits(
        &self,
        f: &Terms<M>,
        mut exponent: u64,
        prime: u64,
        mut wanted: Vec<u128>,
    ) -> Result<BigInt> {
        let mut factor = self.one();
        let base = u128::from(prime);
        while exponent > 0 {
            let quotient = |(monomial, c): (M, BigInt)| {
                let own = self.packing.unpack(&monomial);
                let has_digits = own.iter().zip(&wanted).all(|(own, wanted)| own % base == wanted % base);
                has_digits.then(|| (self.packing.pack(own.into_iter().map(|own| own / base)), c))
            };
            let digit;
            (exponent, digit) = exponent.div_rem(&prime);
            factor = self.mul(&factor, &self.pow(f, digit)?)?.into_iter().filter_map(quotient).collect();
            wanted.iter_mut().for_each(|wanted| *wanted /= base);
        }
        let wanted = self.packing.pack::<M>(wanted);
        Ok(factor.into_iter().find(|(monomial, _)| *monomial == wanted).unwrap_or_default().1)
    }
}
