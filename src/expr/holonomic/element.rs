//! Polynomials in some generators, whose coefficients are rational functions of x, and the limit on work with them.

use std::cell::Cell;
use std::collections::BTreeMap;

use num_bigint::BigInt;

use crate::expr::error::{Result, refuse};
use crate::expr::syntax::Fraction;
use crate::holonomic::Polynomial;
use crate::runtime::progress::checkpoint;

/// The exponent of each generator, up to the last that is not zero.
pub type Monomial = Vec<i32>;

/// No exponent is larger, so that a sum of two cannot overflow.
const MOST_EXPONENT: i32 = 1 << 20;

/// The work that a derivation may still do, in products of short coefficients.
pub struct Budget(Cell<u64>);

impl Budget {
    pub fn new(products: u64) -> Self {
        Self(products.into())
    }

    /// Work is charged before it starts, so that none is begun in vain.
    pub fn charge(&self, products: u64) -> Result<()> {
        const CALL: u64 = 8;
        checkpoint();
        let left = self.0.get().checked_sub(products.saturating_add(CALL));
        self.0.set(left.unwrap_or(0));
        if left.is_none() {
            refuse!(TooLarge, "the recurrence of this series is too large to derive");
        }
        Ok(())
    }

    pub fn times(&self, f: &Polynomial, g: &Polynomial) -> Result<Polynomial> {
        self.charge(weight(f).saturating_mul(weight(g)))?;
        Ok(f.times(g))
    }

    /// [`Polynomial::cancel`].
    pub fn cancel(&self, mut all: Vec<&mut Polynomial>) -> Result<()> {
        let least = all.iter().filter(|f| !f.is_zero()).map(|f| weight(f)).min().unwrap_or(0);
        self.charge(all.iter().map(|f| weight(f)).sum::<u64>().saturating_mul(2 * least))?;
        Polynomial::cancel(&mut all);
        Ok(())
    }
}

fn weight(f: &Polynomial) -> u64 {
    f.terms().len() as u64 * (1 + f.bits() / 256)
}

/// Numerators, none of them zero, over a common denominator.
#[derive(Clone, Debug, PartialEq)]
pub struct Element {
    pub terms: BTreeMap<Monomial, Polynomial>,
    pub denominator: Polynomial,
}

impl From<Polynomial> for Element {
    fn from(f: Polynomial) -> Self {
        let terms = (!f.is_zero()).then_some((Vec::new(), f)).into_iter().collect();
        Self { terms, denominator: Polynomial::constant(1) }
    }
}

impl From<&Fraction> for Element {
    fn from(value: &Fraction) -> Self {
        Self {
            denominator: Polynomial::constant(value.denom().clone()),
            ..Self::integer(value.numer().clone())
        }
    }
}

impl Element {
    pub fn integer(value: impl Into<BigInt>) -> Self {
        Polynomial::constant(value).into()
    }

    pub fn x() -> Self {
        Polynomial::linear(0, 1).into()
    }

    pub fn generator(number: usize) -> Self {
        Self::integer(1).shifted(number, 1)
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// The numerator, if no generator occurs.
    pub fn numerator(&self) -> Option<Polynomial> {
        self.generators().next().is_none().then(|| self.terms.values().next().cloned().unwrap_or_default())
    }

    /// Each generator that occurs, perhaps more than once.
    pub fn generators(&self) -> impl Iterator<Item = usize> {
        self.terms.keys().flat_map(|monomial| (0..monomial.len()).filter(|&number| monomial[number] != 0))
    }

    pub fn degree(&self, generator: usize) -> i32 {
        self.terms.keys().map(|monomial| exponent(monomial, generator)).max().unwrap_or(0)
    }

    /// The terms whose exponent of a generator is `wanted`.
    pub fn part(&self, generator: usize, wanted: impl Fn(i32) -> bool) -> Self {
        let terms = self.terms.iter().filter(|(monomial, _)| wanted(exponent(monomial, generator)));
        let terms = terms.map(|(monomial, f)| (monomial.clone(), f.clone())).collect();
        Self { terms, denominator: self.denominator.clone() }
    }

    /// The coefficient of a power of a generator.
    pub fn coefficient(&self, generator: usize, power: i32) -> Self {
        self.part(generator, |own| own == power).shifted(generator, -power)
    }

    /// Times a power of a generator.
    pub fn shifted(self, generator: usize, power: i32) -> Self {
        let mut factor = vec![0; generator];
        factor.push(power);
        let terms = self.terms.into_iter().map(|(monomial, f)| (product(&monomial, &factor), f)).collect();
        Self { terms, ..self }
    }

    /// Changes each numerator, given its monomial.
    pub fn mapped(&self, change: impl Fn(&Monomial, &Polynomial) -> Polynomial) -> Self {
        let terms = self.terms.iter().map(|(monomial, f)| (monomial.clone(), change(monomial, f)));
        Self { terms: terms.filter(|(_, f)| !f.is_zero()).collect(), denominator: self.denominator.clone() }
    }

    pub fn negated(&self) -> Self {
        self.mapped(|_, f| f.negated())
    }

    /// The partial derivative by a generator.
    pub fn partial(&self, generator: usize) -> Self {
        let scaled = self.mapped(|monomial, f| f.times(&Polynomial::constant(exponent(monomial, generator))));
        scaled.shifted(generator, -1)
    }

    pub fn cancelled(mut self, budget: &Budget) -> Result<Self> {
        self.terms.retain(|_, f| !f.is_zero());
        if !self.denominator.is_one() {
            budget.cancel([&mut self.denominator].into_iter().chain(self.terms.values_mut()).collect())?;
        }
        Ok(self)
    }

    pub fn plus(&self, other: &Self, budget: &Budget) -> Result<Self> {
        let mut own = self.denominator.clone();
        let mut others = other.denominator.clone();
        budget.cancel(vec![&mut own, &mut others])?;
        let mut terms = BTreeMap::new();
        add_multiple(&mut terms, &self.terms, &others, budget)?;
        add_multiple(&mut terms, &other.terms, &own, budget)?;
        Self { terms, denominator: budget.times(&self.denominator, &others)? }.cancelled(budget)
    }

    /// The product, with no regard to any relation among the generators.
    pub fn times(&self, other: &Self, budget: &Budget) -> Result<Self> {
        let mut terms = BTreeMap::<_, Polynomial>::new();
        for (a, f) in &self.terms {
            for (b, g) in &other.terms {
                let monomial = product(a, b);
                if monomial.iter().any(|power| power.abs() > MOST_EXPONENT) {
                    budget.charge(u64::MAX)?;
                }
                let sum = terms.entry(monomial).or_default();
                *sum = sum.plus(&budget.times(f, g)?);
            }
        }
        Self { terms, denominator: budget.times(&self.denominator, &other.denominator)? }.cancelled(budget)
    }
}

pub fn exponent(monomial: &Monomial, generator: usize) -> i32 {
    monomial.get(generator).copied().unwrap_or(0)
}

fn product(a: &Monomial, b: &Monomial) -> Monomial {
    let mut sum =
        Vec::from_iter((0..a.len().max(b.len())).map(|number| exponent(a, number) + exponent(b, number)));
    while sum.pop_if(|power| *power == 0).is_some() {}
    sum
}

/// sum += factor·terms.
fn add_multiple<K: Ord + Clone>(
    sum: &mut BTreeMap<K, Polynomial>,
    terms: &BTreeMap<K, Polynomial>,
    factor: &Polynomial,
    budget: &Budget,
) -> Result<()> {
    for (key, f) in terms {
        let entry = sum.entry(key.clone()).or_default();
        *entry = entry.plus(&budget.times(f, factor)?);
    }
    sum.retain(|_, f| !f.is_zero());
    Ok(())
}

/// A column of [`Span`]. Those that record how a row was made come first, so they are the last to be pivots.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Column {
    Given(usize),
    Term(Monomial),
}

/// Elements in echelon form over the rational functions.
#[derive(Default)]
pub struct Span(BTreeMap<Column, BTreeMap<Column, Polynomial>>);

impl Span {
    /// Adds an element. If it depends on those before it, this gives a factor for each that makes their sum zero.
    pub fn insert(&mut self, element: &Element, budget: &Budget) -> Result<Option<Vec<Polynomial>>> {
        let number = self.0.len();
        let mut row =
            BTreeMap::from_iter(element.terms.iter().map(|(m, f)| (Column::Term(m.clone()), f.clone())));
        row.insert(Column::Given(number), element.denominator.clone());
        loop {
            let (column, lead) = row.last_key_value().expect("the new element keeps a factor");
            if let Column::Given(_) = column {
                return Ok(Some(
                    (0..=number).map(|k| row.remove(&Column::Given(k)).unwrap_or_default()).collect(),
                ));
            }
            let Some(pivot) = self.0.get(column) else {
                self.0.insert(column.clone(), row);
                return Ok(None);
            };
            let mut own = lead.negated();
            let mut other = pivot[column].clone();
            budget.cancel(vec![&mut other, &mut own])?;
            let mut reduced = BTreeMap::new();
            add_multiple(&mut reduced, &row, &other, budget)?;
            add_multiple(&mut reduced, pivot, &own, budget)?;
            budget.cancel(reduced.values_mut().collect())?;
            row = reduced;
        }
    }
}
