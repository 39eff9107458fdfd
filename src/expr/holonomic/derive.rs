//! From a formula to its differential equation, and from that to its recurrence.

use super::element::{Budget, Element};
use super::tower::Tower;
use super::translate::{Place, Translator};
use crate::expr::constant::Constants;
use crate::expr::error::{Result, Sources, refuse};
use crate::expr::scope::Scope;
use crate::expr::series::{Request, Scaling, Wanted};
use crate::expr::syntax::Expr;
use crate::holonomic::{Polynomial, Recurrence};
use crate::runtime::Context;

/// So many terms past the initial values are expanded too, and must agree with the recurrence.
const GUARD_TERMS: usize = 12;

/// The most memory for one step of a derivation, or for the first terms.
const MOST_BYTES: u64 = 1 << 26;

/// A formula as a series in one variable.
#[derive(Clone, Copy)]
pub struct Series<'a> {
    pub tree: &'a Expr,
    pub sources: &'a Sources,
    pub scaling: Scaling,
    pub context: Context<'a>,
}

/// A series as an element of a tower.
pub struct Recognised<'a> {
    series: Series<'a>,
    tower: Tower,
    element: Element,
}

impl<'a> Recognised<'a> {
    /// All the work on it may take so many `products` of short coefficients.
    pub fn new(series: Series<'a>, products: u64) -> Result<Self> {
        let context = series.context.at_most(MOST_BYTES);
        let tower = Tower::new(Budget::new(products));
        let mut translator = Translator { tower, constants: Constants::new(None, context), context };
        let element = translator.element(series.tree, &Place::at(Element::x()), &mut Scope::default())?;
        Ok(Self { series: Series { context, ..series }, tower: translator.tower, element })
    }

    /// For a rational function, the largest exponent that was not multiplied out, or 0.
    pub fn rational_exponent(&self) -> Option<f64> {
        let (largest, count) = self.tower.large_powers;
        (count == self.tower.generators.len() || self.element.numerator().is_some()).then_some(largest)
    }

    /// The recurrence and the letter of the variable, unless that takes over `most_terms` terms of the series.
    pub fn recurrence(&self, most_terms: usize) -> Result<(Recurrence, String)> {
        let Series { tree, sources, scaling, context } = self.series;
        let budget = &self.tower.budget;
        let equation = self.tower.differential_equation(&self.element)?;
        let (mut relation, holds_from) = relation(&equation, budget)?;
        // The leading coefficient is the indicial polynomial. Past its last real root no term is free, and neither
        // a fractional power of x nor an irrational coefficient can appear for the first time.
        let mut len = holds_from.max(relation.len());
        while len <= most_terms && !relation[0].substituted(len as i128, 1).has_one_sign() {
            len += 1 + len / 4;
        }
        if len > most_terms {
            refuse!(TooLarge, "the recurrence of this series needs over {most_terms} initial values");
        }
        if scaling == Scaling::Exponential {
            // Times n!, the term a(n − t) becomes the scaled one times n·(n − 1)···(n − t + 1).
            let mut falling = Polynomial::constant(1);
            for (shift, coefficient) in relation.iter_mut().enumerate() {
                *coefficient = budget.times(coefficient, &falling)?;
                falling = budget.times(&falling, &Polynomial::linear(-(shift as i64), 1))?;
            }
        }
        // The common factor divides the leading coefficient, so it has no root from `len` on.
        budget.cancel(relation.iter_mut().collect())?;
        budget.charge((len * relation.len()) as u64)?;
        let request = Request::new(tree, sources, scaling, None, context);
        let start = request.in_one_variable(Wanted::First(len + GUARD_TERMS))?;
        let recurrence = Recurrence::fitted(relation, 0, &start.terms.into_fractions())?;
        if recurrence.initial_values().len() > len {
            refuse!(Invalid, "the recurrence that was derived for this series does not fit its first terms");
        }
        Ok((recurrence, start.variable))
    }
}

/// The polynomials with Σ P_t(n)·a(n − t) = 0, for the equation q + Σ p_j·f⁽ʲ⁾ = 0, and an n from which that holds.
///
/// The coefficient of x^m in x^i·f⁽ʲ⁾ is k·(k − 1)···(k − j + 1)·a(k) for k = m + j − i. The largest k is called n.
fn relation(equation: &[Polynomial], budget: &Budget) -> Result<(Vec<Polynomial>, usize)> {
    let (q, operator) = equation.split_first().expect("an equation has terms");
    let terms = || {
        let all = operator
            .iter()
            .zip(0i64..)
            .flat_map(|(p, j)| p.terms().iter().zip(0i64..).map(move |(c, i)| (c, i, j)));
        all.filter(|(c, ..)| c.bits() > 0)
    };
    let top = terms().map(|(_, i, j)| j - i).max().expect("the last polynomial is not zero");
    let mut relation = Vec::<Polynomial>::new();
    for (c, i, j) in terms() {
        let shift = top - (j - i);
        let mut factors = (0..j).map(|k| Polynomial::linear(-shift - k, 1));
        let term = factors
            .try_fold(Polynomial::constant(c.clone()), |product, factor| budget.times(&product, &factor))?;
        let shift = shift as usize;
        relation.resize(relation.len().max(shift + 1), Polynomial::default());
        relation[shift] = relation[shift].plus(&term);
    }
    Ok((relation, (q.terms().len() as i64 + top).max(0) as usize))
}
