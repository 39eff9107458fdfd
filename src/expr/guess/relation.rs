//! Linear relations with polynomial coefficients: sought modulo one prime, and lifted by further ones.

use num_bigint::BigInt;

use crate::error::Result;
use crate::expr::syntax::Fraction;
use crate::holonomic::Polynomial;
use crate::modular::{Modulus, primes};
use crate::ring::{Modulo, Ring, over_common_denominator};
use crate::runtime::progress::{checkpoint, meter};
use crate::{int, poly};

/// A relation is solved from so many more equations than it has unknowns, and then tried on all the others.
const EXTRA_ROWS: usize = 24;

/// The most primes for the coefficients of one relation.
const MOST_PRIMES: usize = 512;

/// What the polynomials multiply.
#[derive(Clone, Copy, PartialEq)]
pub enum Ansatz {
    /// Σ p_i(n)·a(n − i) = 0, for terms that start at this index.
    Recurrence(i128),
    /// Σ p_i(x)·A^i = 0, where A has the terms for coefficients, over their factorials if it `is_scaled`.
    Algebraic { is_scaled: bool },
}

/// Whether a relation has enough to spare for its size. The determinants of many sequences vanish now and then, which
/// gives a huge relation with a term or two to spare.
pub fn is_worth_lifting(spare: usize, unknowns: usize) -> bool {
    spare >= (unknowns / 8).clamp(1, 16)
}

/// The primes of the search, in a fixed order so that a result can be repeated.
pub fn search_primes() -> impl Iterator<Item = u64> {
    primes(1 << 32, 62)
}

/// The terms mod p, over their factorials if they are `scaled`; `None` if p divides a denominator.
pub fn residues(terms: &[Fraction], is_scaled: bool, p: u64) -> Result<Option<Vec<u64>>> {
    let ring = Modulo::new(p)?;
    let residue = |c: &Fraction| {
        meter(c.numer().iter_u64_digits().len());
        ring.div(&ring.big_element(c.numer()), &ring.big_element(c.denom())).ok()
    };
    let Some(mut all) = terms.iter().map(residue).collect::<Option<Vec<_>>>() else { return Ok(None) };
    if is_scaled {
        all = crate::series::borel(&all, all.len(), &ring)?;
    }
    Ok(Some(all))
}

/// The equations for the coefficients of the polynomials, modulo a prime.
///
/// Column j·(order + 1) + i belongs to the term of degree j in p_i, so that the first column which depends on those
/// before it gives a relation of the least degree.
pub struct Equations {
    ansatz: Ansatz,
    modulus: Modulus,
    /// The terms, or the powers of A from the 0th on.
    series: Vec<Vec<u64>>,
}

/// A relation modulo the first prime.
pub struct Found {
    order: usize,
    columns: usize,
    /// The equations that say anything, less the unknowns in them.
    pub spare: usize,
}

impl Equations {
    /// For relations of up to the given `order`.
    pub fn new(ansatz: Ansatz, terms: &[Fraction], order: usize, p: u64) -> Result<Option<Self>> {
        let is_scaled = ansatz == Ansatz::Algebraic { is_scaled: true };
        let Some(terms) = residues(terms, is_scaled, p)? else { return Ok(None) };
        let mut series = vec![terms];
        if let Ansatz::Algebraic { .. } = ansatz {
            let len = series[0].len();
            series.insert(0, Vec::from_iter((0..len).map(|k| u64::from(k == 0))));
            for power in 2..=order {
                series.push(poly::mul_truncated(&series[power - 1], &series[1], len, &Modulo::new(p)?)?);
            }
        }
        Ok(Some(Self { ansatz, modulus: Modulus::new(p), series }))
    }

    fn rows(&self, order: usize) -> usize {
        let len = self.series[0].len();
        if let Ansatz::Recurrence(_) = self.ansatz { len.saturating_sub(order) } else { len }
    }

    fn entry(&self, order: usize, row: usize, column: usize) -> u64 {
        let i = column % (order + 1);
        let degree = column / (order + 1);
        match self.ansatz {
            Ansatz::Recurrence(first) => {
                let index = Modulo::<u64>::of(self.modulus).element(first + (row + order) as i128);
                self.modulus.mul(self.modulus.pow(index, degree as u64), self.series[0][row + order - i])
            }
            Ansatz::Algebraic { .. } => row.checked_sub(degree).map_or(0, |k| self.series[i][k]),
        }
    }

    /// The factors, of which the last is 1, of the first relation among at most so many columns.
    fn kernel(&self, order: usize, columns: usize) -> Option<Vec<u64>> {
        let modulus = self.modulus;
        let dot = |a: &[u64], b: &[u64]| modulus.dot(0, a.iter().zip(b).map(|(&a, &b)| [a, b]));
        // The columns so far are L·U. The rows of L are in the order of their pivots, which are 1, and each column of U
        // comes with the inverse of its last entry.
        let mut lower =
            Vec::from_iter((0..self.rows(order).min(columns + EXTRA_ROWS)).map(|row| (row, Vec::new())));
        let mut upper = Vec::<(Vec<u64>, u64)>::new();
        for column in 0..columns {
            checkpoint();
            let mut entries = Vec::with_capacity(lower.len());
            for (row, factors) in &lower {
                entries.push(modulus.sub(self.entry(order, *row, column), dot(factors, &entries)));
            }
            let Some(pivot) = (column..entries.len()).find(|&place| entries[place] != 0) else {
                entries.truncate(column);
                for (k, (above, inverse)) in upper.iter().enumerate().rev() {
                    let factor = modulus.neg(modulus.mul(entries[k], *inverse));
                    entries
                        .iter_mut()
                        .zip(above)
                        .for_each(|(a, &b)| *a = modulus.add(*a, modulus.mul(b, factor)));
                    entries[k] = factor;
                }
                entries.push(1);
                return Some(entries);
            };
            lower.swap(column, pivot);
            entries.swap(column, pivot);
            let inverse = modulus.inverse(entries[column])?;
            let below = lower.iter_mut().zip(&entries).skip(column + 1);
            below.for_each(|((_, factors), &entry)| factors.push(modulus.mul(entry, inverse)));
            entries.truncate(column);
            upper.push((entries, inverse));
        }
        None
    }

    /// A relation of just this order with at most so many `unknowns`, which all the terms satisfy.
    pub fn search(&self, order: usize, unknowns: usize) -> Option<Found> {
        let kernel = self.kernel(order, unknowns.min(self.rows(order)))?;
        let used = Vec::from_iter((0..kernel.len()).filter(|&column| kernel[column] != 0));
        if [0, order].iter().any(|&i| used.iter().all(|column| column % (order + 1) != i)) {
            return None;
        }
        // An equation 0 = 0 confirms nothing, and an unknown that occurs only in such equations costs nothing.
        let mut telling = Vec::new();
        for row in 0..self.rows(order) {
            let entries =
                Vec::from_iter(used.iter().map(|&column| [kernel[column], self.entry(order, row, column)]));
            if self.modulus.dot(0, entries.iter().copied()) != 0 {
                return None;
            }
            telling.extend(entries.iter().any(|[_, entry]| *entry != 0).then_some(row));
            meter(entries.len());
        }
        let occurs = |&column: &usize| telling.iter().any(|&row| self.entry(order, row, column) != 0);
        let unknowns = (0..kernel.len() - 1).filter(occurs).count();
        let spare = telling.len().checked_sub(unknowns + self.unchecked(order, &kernel)?)?;
        is_worth_lifting(spare, unknowns).then_some(Found { order, columns: kernel.len(), spare })
    }

    /// How many of the last terms the equations say nothing about, unless that is half of them.
    ///
    /// For P(x, A) = 0 it is the order of ∂P/∂A at the series. So (A − 1)^12 = 0 holds to 24 terms for any 1 + O(x²).
    fn unchecked(&self, order: usize, kernel: &[u64]) -> Option<usize> {
        let Ansatz::Algebraic { .. } = self.ansatz else { return Some(0) };
        (0..self.rows(order) / 2).find(|&row| {
            let columns = kernel.iter().enumerate().skip(1);
            let pair = |(column, &c): (usize, &u64)| {
                [self.modulus.mul(c, (column % (order + 1)) as u64), self.entry(order, row, column - 1)]
            };
            self.modulus.dot(0, columns.map(pair)) != 0
        })
    }
}

/// The polynomials of a relation over the integers, once their coefficients are the same for twice as many primes.
pub fn lifted(ansatz: Ansatz, terms: &[Fraction], found: &Found) -> Result<Option<Vec<Polynomial>>> {
    let Found { order, columns, .. } = *found;
    let terms = &terms[..terms.len().min(order + 2 * columns + 16 * EXTRA_ROWS)];
    let mut moduli = Vec::<BigInt>::new();
    let mut images = vec![Vec::<BigInt>::new(); columns];
    let mut previous = None;
    for p in search_primes().take(MOST_PRIMES) {
        let Some(equations) = Equations::new(ansatz, terms, order, p)? else { continue };
        let Some(kernel) = equations.kernel(order, columns) else { break };
        // A prime may divide a minor, and then an earlier column seems to depend on the others.
        if kernel.len() < columns {
            continue;
        }
        images.iter_mut().zip(kernel).for_each(|(image, residue)| image.push(residue.into()));
        moduli.push(p.into());
        if !moduli.len().is_power_of_two() {
            continue;
        }
        let basis = int::CrtBasis::new(&moduli)?;
        let modulus = basis.modulus();
        let fraction = |image: &Vec<BigInt>| {
            let pair = int::rational_reconstruction(&basis.combine(image)?, &modulus)?;
            Ok(pair.map(|(above, below)| Fraction::new_raw(above, below)))
        };
        let fractions = images.iter().map(fraction).collect::<Result<Option<Vec<_>>>>()?;
        if let Some(stable) = fractions.as_ref().filter(|_| fractions == previous) {
            let (whole, _) = over_common_denominator(stable)?;
            let polynomial = |i| Polynomial::new(whole.iter().skip(i).step_by(order + 1).cloned().collect());
            return Ok(Some((0..=order).map(polynomial).collect()));
        }
        previous = fractions;
    }
    Ok(None)
}
