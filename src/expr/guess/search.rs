//! The search for each kind of formula. Whatever it returns has been checked against all the terms, exactly.

use std::cmp::Reverse;

use num_bigint::BigInt;
use num_traits::Zero;

use super::conjecture::{Conjecture, Model};
use super::relation::{Ansatz, Equations, is_worth_lifting, lifted, residues, search_primes};
use super::spelling;
use crate::expr::error::{ErrorKind, Result};
use crate::expr::formula::GeneratingFunction;
use crate::expr::syntax::Fraction;
use crate::holonomic::{Polynomial, Recurrence};
use crate::ring::{Modulo, Rationals, Ring, over_common_denominator};
use crate::runtime::Context;
use crate::{int, poly, series};

/// The search takes relations with so many unknowns in turn, so that a small one is found quickly.
const UNKNOWNS: [usize; 5] = [16, 32, 64, 128, 256];

/// The highest order of a recurrence, and degree of an algebraic equation.
const MOST_ORDER: [usize; 2] = [32, 12];

/// A small recurrence may start after so many terms that do not fit it.
const MOST_EXCEPTIONS: usize = 3;

/// An equation is sought for the series with its leading zeros, if there are no more than this.
const MOST_ZEROS: i64 = 8;

/// So many values at 0 may single out a solution.
const MOST_CONDITIONS: usize = 8;

/// A formula is tried on so many terms before it is tried on all.
const FEW_TERMS: usize = 24;

/// Where the leading coefficient of a recurrence may vanish past this many terms, the recurrence is dropped.
const MOST_ROOT: i128 = 1 << 20;

pub struct Search<'a> {
    terms: &'a [Fraction],
    first: i64,
    /// The terms from the first that is not zero, and the index of that.
    tail: &'a [Fraction],
    order: i64,
    prime: u64,
    /// Those of the tail.
    residues: Vec<u64>,
    context: &'a Context<'a>,
}

impl<'a> Search<'a> {
    /// Some term is not zero.
    pub fn new(terms: &'a [Fraction], first: i64, context: &'a Context<'a>) -> Result<Self> {
        let zeros = terms.iter().take_while(|c| c.is_zero()).count();
        let tail = &terms[zeros..];
        for prime in search_primes() {
            if let Some(residues) = residues(tail, false, prime)?.filter(|residues| residues[0] != 0) {
                return Ok(Self {
                    terms,
                    first,
                    tail,
                    order: first + zeros as i64,
                    prime,
                    residues,
                    context,
                });
            }
        }
        unreachable!("no numbers in memory have all these primes for factors")
    }

    /// Whether the series of `text` starts with `terms`.
    fn reads_back(&self, text: &str, terms: &[Fraction]) -> Result<bool> {
        let given = GeneratingFunction::parse(text)?;
        for len in [terms.len().min(FEW_TERMS), terms.len()] {
            match given.formula.series(len, given.scaling, None, self.context) {
                Err(error)
                    if matches!(error.kind(), ErrorKind::Cancelled | ErrorKind::OutOfMemory { .. }) =>
                {
                    return Err(error);
                }
                Ok(found) if found.len() == len => {
                    let is_same =
                        |(a, b): (&Fraction, &Fraction)| a.numer() == b.numer() && a.denom() == b.denom();
                    if !found.into_fractions().iter().zip(terms).all(is_same) {
                        return Ok(false);
                    }
                }
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    /// The terms from the index 0 on, unless that takes many zeros or there is a pole.
    fn padded(&self) -> Option<Vec<Fraction>> {
        let zeros =
            (0..=MOST_ZEROS).contains(&self.order).then(|| vec![Fraction::zero(); self.order as usize])?;
        Some([&zeros, self.tail].concat())
    }

    /// The numerator and denominator of a rational function, and the terms to spare.
    fn fraction(&self, terms: &[Fraction], is_scaled: bool) -> Result<Option<([Polynomial; 2], usize)>> {
        let ring = Modulo::new(self.prime)?;
        let Some(residues) = residues(terms, is_scaled, self.prime)? else { return Ok(None) };
        let weights = poly::berlekamp_massey(&residues, &ring)?;
        let q = Vec::from_iter([1].into_iter().chain(weights.iter().map(|c| ring.neg(c))));
        let p = poly::mul_truncated(&residues, &q, weights.len(), &ring)?;
        let [p, q] = [&p, &q].map(|f| poly::trimmed(f, &ring));
        // In a series in x^s, only one term in s says anything.
        let stride = |f: &[u64]| {
            let start = poly::valuation(f, &ring).unwrap_or(0);
            (start..f.len()).filter(|&k| f[k] != 0).fold(0, |stride, k| num_integer::gcd(stride, k - start))
        };
        let known = p.len() + q.len() - 1;
        let spare = terms.len().saturating_sub(known) / num_integer::gcd(stride(p), stride(q)).max(1);
        if !is_worth_lifting(spare, known) || p.is_empty() {
            return Ok(None);
        }
        let start =
            if is_scaled { series::borel(terms, known, &Rationals)? } else { terms[..known].to_vec() };
        let (p, q) = match poly::pade(&start, p.len() - 1, q.len() - 1, &Rationals) {
            Err(crate::Error::InvalidArgument { .. }) => return Ok(None),
            pair => pair?,
        };
        let (mut whole, _) = over_common_denominator(&[&p[..], &q[..]].concat())?;
        let q = whole.split_off(p.len());
        Ok(Some(([whole, q].map(Polynomial::new), spare)))
    }

    /// A rational generating function, and its recurrence if that is short.
    pub fn rational(&self) -> Result<Vec<Conjecture>> {
        let Some(([p, q], spare)) = self.fraction(self.tail, false)? else { return Ok(Vec::new()) };
        if !self.reads_back(&spelling::rational(&p, &q, 0), self.tail)? {
            return Ok(Vec::new());
        }
        let mut found = vec![Conjecture {
            formula: spelling::rational(&p, &q, self.order),
            model: Model::Rational,
            spare,
        }];
        if (1..=MOST_ORDER[0]).contains(&q.degree()) {
            found.extend(self.fitted(q.terms().iter().cloned().map(Polynomial::constant).collect(), spare)?);
        }
        Ok(found)
    }

    pub fn exponential(&self) -> Result<Option<Conjecture>> {
        let Some(terms) = self.padded() else { return Ok(None) };
        let mut weak = None;
        if let Some(([p, q], spare)) = self.fraction(&terms, true)? {
            let formula = format!("E.g.f.: {}", spelling::rational(&p, &q, 0));
            weak = self.reads_back(&formula, &terms)?.then_some(Conjecture {
                formula,
                model: Model::Rational,
                spare,
            });
        }
        if weak.as_ref().is_some_and(Conjecture::is_convincing) {
            return Ok(weak);
        }
        Ok(self.equation(&terms, true, 0)?.or(weak))
    }

    pub fn algebraic(&self) -> Result<Option<Conjecture>> {
        let padded = self.padded().filter(|_| self.order > 0);
        let whole = padded.map(|terms| self.equation(&terms, false, 0)).transpose()?.flatten();
        let found = whole.into_iter().chain(self.equation(self.tail, false, self.order)?);
        Ok(found.min_by_key(Conjecture::rank))
    }

    /// An algebraic equation for a series, which is then multiplied by x^shift.
    fn equation(&self, terms: &[Fraction], is_scaled: bool, shift: i64) -> Result<Option<Conjecture>> {
        let start = &terms[..terms.len().min(MOST_CONDITIONS)];
        let derivatives = if is_scaled { start.to_vec() } else { spelling::derivatives(start) };
        let label = if is_scaled { "E.g.f.: " } else { "" };
        self.relation(&[(Ansatz::Algebraic { is_scaled }, terms)], &|equation, spare| {
            for text in spelling::algebraic(&equation, &derivatives) {
                if self.reads_back(&format!("{label}{text}"), terms)? {
                    let formula = format!("{label}{}", spelling::shifted(&text, shift));
                    return Ok(Some(Conjecture { formula, model: Model::Algebraic, spare }));
                }
            }
            Ok(None)
        })
    }

    pub fn recurrence(&self) -> Result<Option<Conjecture>> {
        let skips = 0..self.tail.len().min(MOST_EXCEPTIONS + 1);
        let start =
            |skip: usize| (Ansatz::Recurrence(i128::from(self.order) + skip as i128), &self.tail[skip..]);
        self.relation(&Vec::from_iter(skips.map(start)), &|relation, spare| self.fitted(relation, spare))
    }

    /// The recurrence of a relation, if it defines the terms that are given and all later ones.
    fn fitted(&self, relation: Vec<Polynomial>, spare: usize) -> Result<Option<Conjecture>> {
        let recurrence = Recurrence::fitted(relation, self.first, self.terms)?;
        let lead = Polynomial::new(recurrence.coefficients()[0].to_vec());
        let end = i128::from(self.first) + self.terms.len() as i128;
        let mut reaches = (0..=MOST_ROOT.ilog2()).map(|doublings| 1 << doublings);
        let reach = reaches.find(|reach| lead.substituted(end + reach, 1).has_one_sign());
        let is_defined = reach.is_some_and(|reach| (end..end + reach).all(|n| !lead.at(n).is_zero()));
        // Terms that it does not give have become initial values.
        let given = recurrence.initial_values().len();
        let spare = spare.min(self.terms.len() - given);
        let conjecture = Conjecture { formula: recurrence.to_string(), model: Model::Recurrence, spare };
        Ok((is_defined && spare > 0).then_some(conjecture))
    }

    /// What `finish` makes of the relation with the most terms to spare. Only small ones are sought past the first start.
    fn relation(
        &self,
        starts: &[(Ansatz, &[Fraction])],
        finish: &dyn Fn(Vec<Polynomial>, usize) -> Result<Option<Conjecture>>,
    ) -> Result<Option<Conjecture>> {
        let is_algebraic = matches!(starts[0].0, Ansatz::Algebraic { .. });
        let orders = 1 + usize::from(is_algebraic)..=MOST_ORDER[usize::from(is_algebraic)];
        let mut systems = Vec::new();
        for &(ansatz, terms) in starts {
            let equations = Equations::new(ansatz, terms, *orders.end(), self.prime)?;
            systems.extend(equations.map(|equations| (equations, ansatz, terms)));
        }
        let mut weak = None;
        for unknowns in UNKNOWNS {
            let mut found = Vec::new();
            for (equations, ansatz, terms) in &systems {
                let relations = orders.clone().filter_map(|order| equations.search(order, unknowns));
                found.extend(relations.map(|relation| (relation, *ansatz, *terms)));
            }
            found.sort_by_key(|(relation, ..)| Reverse(relation.spare));
            for (relation, ansatz, terms) in found.iter().take(MOST_EXCEPTIONS + 1) {
                let Some(polynomials) = lifted(*ansatz, terms, relation)? else { continue };
                match finish(polynomials, relation.spare)? {
                    Some(conjecture) if conjecture.is_convincing() => return Ok(Some(conjecture)),
                    conjecture => weak = weak.or(conjecture),
                }
            }
            if unknowns >= starts[0].1.len() {
                break;
            }
            systems.truncate(if unknowns < UNKNOWNS[1] { starts.len() } else { 1 });
        }
        Ok(weak)
    }

    /// A product whose exponents repeat at least once in full.
    pub fn euler_product(&self) -> Result<Option<Conjecture>> {
        let ring = Modulo::new(self.prime)?;
        let len = self.tail.len();
        let inverse = ring.div(&1, &self.residues[0])?;
        let monic = Vec::from_iter(self.residues.iter().map(|c| ring.mul(c, &inverse)));
        let exponents = &series::inverse_euler_transform(&monic, len, &ring)?[1..];
        let is_period = |&period: &usize| exponents.iter().zip(&exponents[period..]).all(|(a, b)| a == b);
        let Some(period) = (1..=exponents.len() / 2).find(is_period) else { return Ok(None) };
        let fraction = |&e: &u64| {
            let pair = int::rational_reconstruction(&BigInt::from(e), &self.prime.into())?;
            Ok(pair.map(|(above, below)| Fraction::new_raw(above, below)))
        };
        let exact = exponents[..period].iter().map(fraction).collect::<Result<Option<Vec<_>>>>()?;
        let Some(exact) = exact.filter(|exact| !exact.iter().all(Zero::is_zero)) else { return Ok(None) };
        let text = |shift| spelling::euler_product(&self.tail[0], shift, &exact);
        // The equations count only where the series may have a term.
        let stride = (1..=period).filter(|&k| exponents[k - 1] != 0).fold(period, num_integer::gcd);
        let spare = (exponents.len() - period) / stride;
        let conjecture = Conjecture { formula: text(self.order), model: Model::EulerProduct, spare };
        Ok(self.reads_back(&text(0), self.tail)?.then_some(conjecture))
    }
}
