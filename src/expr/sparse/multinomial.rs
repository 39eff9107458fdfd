//! Powers by the multinomial theorem: one product for each way to share the exponent among the terms.

use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::monomial::{Monomial, Table};
use super::space::{Space, Terms};
use crate::error::{Result, make_room};
use crate::poly::Algebra;
use crate::ring::{Integers, Width};
use crate::runtime::progress::pace;
use crate::series;

struct Expansion<'s, M> {
    space: &'s Space<'s, M>,
    /// The lowest term takes what the others leave of the exponent.
    f: &'s Terms<M>,
    highest_powers: Vec<u64>,
    /// For a term c·m and an exponent n, the numbers C(n, k)·c^k.
    rows: Table<(usize, u64), Rc<Vec<BigInt>>>,
    /// Powers of the lowest term's coefficient.
    powers: Table<u64, BigInt>,
    terms: Terms<M>,
}

impl<M: Monomial> Space<'_, M> {
    /// A bound on the ways to share `exponent` among the terms of `f`, whose products are kept.
    pub(super) fn compositions(&self, f: &Terms<M>, exponent: u64) -> f64 {
        let n = exponent as f64;
        let others = f.len() as u64 - 1;
        let few = others.min(exponent);
        let many = others.max(exponent) as f64;
        let all = (1..=few.min(1100)).fold(1.0, |ways, k| ways * (many + k as f64) / k as f64);
        if !self.is_truncated() {
            return all;
        }
        all.min(f[1..].iter().map(|(monomial, _)| n.min(self.highest_power(monomial) as f64) + 1.0).product())
    }

    pub(super) fn multinomial_power(&self, f: &Terms<M>, exponent: u64) -> Result<Terms<M>> {
        let highest_powers = f.iter().map(|(monomial, _)| self.highest_power(monomial)).collect();
        let (rows, powers) = Default::default();
        let mut expansion = Expansion { space: self, f, highest_powers, rows, powers, terms: Vec::new() };
        expansion.share(1, exponent, &M::default(), BigInt::one())?;
        expansion.terms.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        Ok(self.collected(expansion.terms))
    }

    /// The first `len` coefficients of g^exponent, for a short g in one variable.
    fn first_coefficients(&self, g: &[BigInt], exponent: u64, len: usize) -> Result<Vec<BigInt>> {
        fn over<R: Algebra<Element: Into<BigInt>>>(
            ring: &R,
            g: &[BigInt],
            n: u64,
            len: usize,
        ) -> Result<Vec<BigInt>> {
            let g = Vec::from_iter(g.iter().map(|c| ring.big_element(c)));
            Ok(series::pow(&g, BigInt::from(n), len, ring)?.into_iter().map(Into::into).collect())
        }
        match self.modulus.map(|modulus| &modulus.ring) {
            None => over(&Integers, g, exponent, len),
            Some(Width::Word(ring)) => over(ring, g, exponent, len),
            Some(Width::Big(ring)) => over(ring, g, exponent, len),
        }
    }

    pub(super) fn coefficient_power(&self, c: &BigInt, exponent: u64) -> Result<BigInt> {
        self.modulus.map_or_else(|| crate::int::pow(c, exponent), |ring| ring.pow(c, &exponent.into()))
    }
}

impl<M: Monomial> Expansion<'_, M> {
    /// Adds `coefficient`·`monomial` times the `rest`-th power of the lowest term and those from `first` on.
    /// Each level takes a term and a unit of the exponent, so there are at least 2^depth compositions.
    fn share(&mut self, first: usize, rest: u64, monomial: &M, coefficient: BigInt) -> Result<()> {
        let space = self.space;
        let f = self.f;
        for (index, (factor, _)) in f.iter().enumerate().skip(first).take_while(|_| rest > 0) {
            space.context.check()?;
            let mut monomial = monomial.clone();
            for (k, entry) in (1..).zip(&self.row(index, rest)?[1..]) {
                monomial = monomial.plus(factor);
                if !space.keeps(&monomial) {
                    break;
                }
                if !entry.is_zero() {
                    self.share(index + 1, rest - k, &monomial, space.times(&coefficient, entry))?;
                }
            }
        }
        let (lowest, c) = &f[0];
        let monomial = (rest <= self.highest_powers[0]).then(|| monomial.plus(&lowest.times(rest.into())));
        let Some(monomial) = monomial.filter(|monomial| space.keeps(monomial)) else { return Ok(()) };
        if !c.is_one() && !self.powers.contains_key(&rest) {
            self.powers.insert(rest, space.coefficient_power(c, rest)?);
        }
        let coefficient =
            if c.is_one() { coefficient } else { space.times(&coefficient, &self.powers[&rest]) };
        pace::<BigInt>();
        make_room(&mut self.terms, 1).push((monomial, coefficient));
        Ok(())
    }

    fn row(&mut self, index: usize, exponent: u64) -> Result<Rc<Vec<BigInt>>> {
        if let Some(row) = self.rows.get(&(index, exponent)) {
            return Ok(row.clone());
        }
        let len = exponent.min(self.highest_powers[index]) as usize + 1;
        let row = Rc::new(self.space.first_coefficients(
            &[BigInt::one(), self.f[index].1.clone()],
            exponent,
            len,
        )?);
        self.rows.insert((index, exponent), row.clone());
        Ok(row)
    }
}
