//! The choice of method for a power.

use num_traits::ToPrimitive;

use super::frame::{Frame, Outline};
use super::monomial::Monomial;
use super::recurrence::multiplier_bits;
use super::space::{Space, Terms};
use super::tuning::{PROBE_COST, PROBE_SHARE, TERM_COST, coefficient_cost, recurrence_cost, values_cost};
use crate::error::Result;
use crate::int;
use crate::modular::is_prime;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Method {
    Multinomial,
    Recurrence,
    /// One factor after another.
    Repeated,
    Squaring,
    /// Squaring on a grid.
    Grid,
    /// Good's method.
    Values,
}

/// How the number of terms grows with the exponent: as for a simplex of this dimension, fitted to the
/// last two powers that are known. It starts as that of a base whose terms never collect.
#[derive(Clone, Copy)]
struct Growth {
    exponent: u64,
    terms: f64,
    dimension: f64,
}

impl Growth {
    /// Each step to the power k multiplies the terms by (k + dimension)/k.
    fn terms_at(self, exponent: u64) -> f64 {
        let stirling = |x: f64| (x + 0.5) * x.ln() - x + 1.0 / (12.0 * x);
        // The logarithm of (k + dimension)!/k!, in a form that stays accurate for huge k.
        let log = |k: f64| match self.dimension {
            d if k > 1e6 * (d + 1.0) => d * k.ln(),
            d => stirling(k + d) - stirling(k),
        };
        self.terms * (log(exponent.max(1) as f64) - log(self.exponent as f64)).exp()
    }
}

impl<M: Monomial> Space<'_, M> {
    /// f^exponent, where 0^0 = 1.
    pub fn pow(&self, f: &Terms<M>, exponent: u64) -> Result<Terms<M>> {
        match (&f[..], exponent) {
            (_, 0) => return Ok(self.one()),
            ([], _) | (_, 1) => return Ok(f.clone()),
            ([(monomial, _)], _) if self.highest_power(monomial) < exponent => return Ok(Vec::new()),
            ([(monomial, c)], _) => {
                let bits = self.bits(int::log2(c.iter_u64_digits()) * exponent as f64);
                self.allow("this power", bits / 8.0)?;
                return Ok(self.term(monomial.times(exponent.into()), self.coefficient_power(c, exponent)?));
            }
            _ => {}
        }
        if let Some(prime) = self.prime_up_to(exponent) {
            // Modulo a prime p, the p-th power of a sum is the sum of the p-th powers.
            let mut spread = self.pow(f, exponent / prime)?;
            spread.retain(|(monomial, _)| self.highest_power(monomial) >= prime);
            spread.iter_mut().for_each(|(monomial, _)| *monomial = monomial.times(prime.into()));
            return self.mul(&spread, &self.pow(f, exponent % prime)?);
        }
        let outline = Outline::of(f, self);
        if outline.power(exponent).vanishes(self) {
            return Ok(Vec::new());
        }

        // The first powers are cheap, and show how far like terms collect.
        let mut growth = Growth { exponent: 1, terms: f.len() as f64, dimension: f.len() as f64 - 1.0 };
        let mut power = f.clone();
        let mut spent = 0.0;
        while growth.exponent < exponent && !power.is_empty() {
            let (method, cost, bytes) = self.cheapest(f, &outline, exponent, growth);
            let pairs = growth.terms * f.len() as f64;
            let bits = outline.bits * growth.exponent as f64;
            spent += self.pairs_cost(pairs, [bits, outline.bits], 2.0 * growth.terms);
            if spent > (PROBE_SHARE * cost).min(PROBE_COST) {
                self.foresee("this power", bytes)?;
                if method != Method::Repeated {
                    return self.pow_by(method, f, &outline, exponent);
                }
            }
            power = self.mul(&power, f)?;
            let k = growth.exponent + 1;
            let terms = power.len() as f64;
            growth =
                Growth { exponent: k, terms, dimension: (k as f64 * (terms / growth.terms - 1.0)).max(0.0) };
        }
        Ok(power)
    }

    /// The modulus, if it is a prime of at most `limit`.
    pub(super) fn prime_up_to(&self, limit: u64) -> Option<u64> {
        self.modulus?.modulus().to_u64().filter(|&p| p <= limit && is_prime(p))
    }

    pub(super) fn pow_by(
        &self,
        method: Method,
        f: &Terms<M>,
        outline: &Outline,
        exponent: u64,
    ) -> Result<Terms<M>> {
        match method {
            Method::Multinomial => self.multinomial_power(f, exponent),
            Method::Recurrence => self.power_by_recurrence(f, outline, exponent),
            Method::Grid => self.grid_power((f, outline), exponent),
            Method::Values => self.power_by_values((f, outline), exponent),
            Method::Repeated => (1..exponent).try_fold(f.clone(), |power, _| self.mul(&power, f)),
            Method::Squaring => (0..exponent.ilog2()).rev().try_fold(f.clone(), |power, bit| {
                let square = self.mul(&power, &power)?;
                if exponent >> bit & 1 == 1 { self.mul(&square, f) } else { Ok(square) }
            }),
        }
    }

    /// The quickest method that fits in memory, or else the smallest; with its time, and the size of the power.
    fn cheapest(&self, f: &Terms<M>, outline: &Outline, exponent: u64, growth: Growth) -> (Method, f64, f64) {
        let mut result = outline.power(exponent);
        let frame = Frame::new(outline, self);
        result.bits = self.power_bits(f, &result, exponent);
        let terms_at =
            |k| growth.terms_at(k).min(frame.volume(&outline.power(k))).min(self.compositions(f, k));
        let t = f.len() as f64;
        let n = exponent as f64;
        let terms = terms_at(exponent);
        let cells = frame.volume(&result);
        let bits = result.bits;
        let result_bytes = self.bytes(terms, result.bits);

        let ways = self.compositions(f, exponent);
        let half_bits = self.bits(bits / 2.0);
        let multinomial =
            2000.0 * t * n.min(ways) + ways * (TERM_COST + coefficient_cost(half_bits, half_bits));
        let mut methods = vec![(Method::Multinomial, multinomial, 2.0 * self.bytes(ways, bits))];

        // The terms of all the powers that are still to come.
        let passed =
            (n - growth.exponent as f64) * terms.min(terms * 1.5 / (growth.dimension + 1.0).min(n).max(1.0));
        let repeated = self.pairs_cost(t * passed, [bits * 0.8, outline.bits], passed)
            + (n - growth.exponent as f64) * 1000.0;
        methods.push((Method::Repeated, repeated, 3.0 * result_bytes));

        let half = terms_at(exponent / 2);
        let (grid_cost, grid_bytes) = self.grid_price(&result);
        let odd =
            (exponent % 2) as f64 * self.pairs_cost(t * terms, [bits, outline.bits], terms).min(grid_cost);
        let squarings = if self.is_truncated() { n.log2() } else { 1.3 };
        methods.push((Method::Grid, squarings * grid_cost, grid_bytes));
        let pairs = self.pairs_cost(half * half, [bits / 2.0; 2], terms);
        methods.push((Method::Squaring, squarings * pairs + odd, 2.0 * result_bytes));

        if !self.is_truncated() && multiplier_bits(&frame, outline, exponent) < 62.0 {
            let cost = recurrence_cost(t, terms, terms_at(exponent.saturating_add(1)), bits);
            methods.push((Method::Recurrence, cost, 2.0 * self.bytes(terms, 0.0) + terms * bits / 8.0));
        }
        if !self.is_truncated() && self.modulus.is_none() {
            let bytes = cells * (bits / 3.0 + 64.0) + result_bytes;
            methods.push((Method::Values, values_cost(cells, bits, f.len(), exponent), bytes));
        }
        let rank = |&(_, cost, bytes): &(Method, f64, f64)| {
            if self.context.fits(bytes) { (false, cost) } else { (true, bytes) }
        };
        let order = |a: &_, b: &_| rank(a).0.cmp(&rank(b).0).then(rank(a).1.total_cmp(&rank(b).1));
        let (method, cost, _) = methods.into_iter().min_by(order).expect("several methods");
        (method, cost, result_bytes)
    }

    /// About the bits of a coefficient of the power. Truncation may leave only small ones, as in (1 + x)^n.
    fn power_bits(&self, f: &Terms<M>, result: &Outline, exponent: u64) -> f64 {
        if !self.is_truncated() || f[0].0 != M::default() {
            return result.bits;
        }
        let degree: f64 = (0..self.packing.variables).map(|variable| self.limit(variable) as f64).sum();
        let n = exponent as f64;
        let constant = int::log2(f[0].1.iter_u64_digits());
        result.bits.min(n * constant + degree * (n.log2() + result.bits / n))
    }
}
