//! The logarithm and the exponential, and with them the power sums of roots.
//!
//! Both work with the logarithmic derivative θf/f, where θ = x·d/dx. Unlike f′/f it keeps the
//! indices of the terms, and unlike log f it needs no division by them.

use super::argument::starting_with;
use super::calculus::from_theta;
use super::inverse_table::InverseTable;
use super::rational_exp::SmallRecurrence;
use super::tuning::WORDWISE_EXP_TERMS;
use crate::error::{Error, Result, invalid};
use crate::poly::algebra::tuning::{BIG_RECURRENCE_TAPS, MOST_BLOCKS};
use crate::poly::{Algebra, Blocks, Dense, Numerators, Recurrence, first_terms, trimmed};

impl<'r, R: Numerators> Dense<'r, R> {
    /// θf/f mod x^n.
    pub(super) fn log_derivative(&self, n: usize) -> Result<Self> {
        self.part(0..n)?.theta().over(self, n)
    }

    /// The y mod x^n that starts with 1 and has the logarithmic derivative `self`, which starts with 0.
    pub(super) fn solve_log_derivative(&self, n: usize, inverses: &InverseTable<'r, R>) -> Result<Self> {
        if let (Some(calls), Some(inverses)) = (Recurrence::on_words(self, n), inverses.first(n)) {
            let terms = (calls.exponential)((calls.modulus)(self.ring), &self.prefix(n)?.terms, inverses)?;
            return Ok(Self::new(self.ring, terms));
        }
        if Recurrence::suits(self, n, true) {
            return Recurrence::exponential(self, n, Some(&|c, k| inverses.divide_residue(c, k)));
        }
        let blocks = Blocks::new(self, n, MOST_BLOCKS)?;
        let Blocks { products, size, .. } = &blocks;
        let first = self.prefix(*size)?.solve_log_derivative(*size, inverses)?;
        let first_factor = products.prepare(&first)?;
        let inverse = products.prepare(&first.inverse(*size)?)?;
        // Variation of constants: a block b has θb − self·b = known, so θ(b/y) = known/y.
        blocks.extend(self, (first, &first_factor), |range, known| {
            let ratio = inverses.divide(products.mul(&known, &inverse, 0..range.len())?, range.start)?;
            products.mul(&ratio, &first_factor, 0..range.len())
        })
    }

    /// exp(self) mod x^n, where `self` starts with 0.
    pub(super) fn exp(self, n: usize, inverses: &InverseTable<'r, R>) -> Result<Self> {
        self.theta().cancelled()?.solve_log_derivative(n, inverses)
    }
}

/// log f, for f starting with 1. O(M(n)).
///
/// # Errors
///
/// [`Error::ConstantTerm`], and [`Error::NotInvertible`] unless 1 to n − 1 are units mod m.
///
/// ```
/// use cyclotome::ring::{Rationals, Ring};
///
/// let log = cyclotome::series::log(&[Rationals.one(), Rationals.one()], 4, &Rationals)?;
/// assert_eq!(Vec::from_iter(log.iter().map(|c| c.to_string())), ["0", "1", "-1/2", "1/3"]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn log<R: Algebra>(f: &[R::Element], n: usize, ring: &R) -> Result<Vec<R::Element>> {
    from_theta(n, ring, &|n| starting_with(1, "log", f, n, ring)?.log_derivative(n))
}

/// exp f, for f starting with 0. O(M(n)).
///
/// # Errors
///
/// [`Error::ConstantTerm`], and [`Error::NotInvertible`] unless 1 to n − 1 are units mod m.
///
/// ```
/// use cyclotome::{ring::Modulo, series};
///
/// assert_eq!(series::exp(&[0, 6], 5, &Modulo::new(101u32)?)?, [1, 6, 18, 36, 54]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn exp<R: Algebra>(f: &[R::Element], n: usize, ring: &R) -> Result<Vec<R::Element>> {
    let is_rational = R::Base::EXACT && R::Base::SCALAR && !R::REFUSES_FRACTIONS;
    if is_rational
        && (1..=WORDWISE_EXP_TERMS).contains(&n)
        && trimmed(&f[..n.min(f.len())], ring).len() <= BIG_RECURRENCE_TAPS
        && let Some(recurrence) = SmallRecurrence::of(starting_with(0, "exp", f, n, ring)?)?
    {
        return recurrence
            .terms(n)?
            .into_iter()
            .map(|(above, below)| ring.coprime_fraction(above, below))
            .collect();
    }
    first_terms(n, ring, &|n| {
        starting_with(0, "exp", f, n, ring)?.exp(n, &InverseTable::new(ring.base(), n)?)
    })
}

/// The sums of the powers 0 to n − 1 of the roots of the polynomial f. The first is its degree. O(M(n)).
///
/// # Errors
///
/// [`Error::InvalidArgument`] if f = 0, and [`Error::NotInvertible`] if its leading coefficient is
/// not a unit mod m.
///
/// ```
/// use cyclotome::{ring::Modulo, series};
///
/// // x² − 5x + 6 has the roots 2 and 3.
/// assert_eq!(series::power_sums(&[6, 95, 1], 4, &Modulo::new(100u32)?)?, [2, 5, 13, 35]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn power_sums<R: Algebra>(f: &[R::Element], n: usize, ring: &R) -> Result<Vec<R::Element>> {
    first_terms(n, ring, &|n| {
        let f = ring.import(trimmed(f, ring))?;
        if f.len() == 0 {
            return invalid(
                "the polynomial",
                "zero",
                "only a polynomial other than zero has a list of roots",
            );
        }
        f.clone().derivative().reversed().over(&f.reversed().trimmed(), n)
    })
}

/// The monic polynomial of the given degree whose roots have `sums[k]` as the sum of their k-th
/// powers, for k from 1 to `degree`. It has `degree + 1` terms. O(M(degree)).
///
/// # Errors
///
/// [`Error::InvalidLength`] if sums are missing, and [`Error::NotInvertible`] unless 1 to `degree`
/// are units mod m.
///
/// ```
/// use cyclotome::{ring::Modulo, series};
///
/// assert_eq!(series::from_power_sums(&[2, 5, 13], 2, &Modulo::new(101u32)?)?, [6, 96, 1]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn from_power_sums<R: Algebra>(sums: &[R::Element], degree: usize, ring: &R) -> Result<Vec<R::Element>> {
    if sums.len() <= degree {
        let requirement = format!("degree {degree} needs the sums of the powers 0 to {degree}");
        return Err(Error::InvalidLength { len: sums.len(), requirement });
    }
    // Π (1 − root·x) has the logarithmic derivative −Σ sums[k]·x^k.
    let mut f = first_terms(degree + 1, ring, &|n| {
        ring.import(&sums[1..n])?
            .negated()
            .shifted(1)?
            .solve_log_derivative(n, &InverseTable::new(ring.base(), n)?)
    })?;
    f.reverse();
    Ok(f)
}
