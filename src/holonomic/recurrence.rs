//! A recurrence with its initial values.

use std::fmt;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::Ratio;
use num_traits::{ToPrimitive, Zero};

use super::far;
use super::polynomial::{Polynomial, factor_text, product_text, sum_text};
use super::steps::Steps;
use super::terms::Terms;
use crate::error::{Result, brief, invalid};
use crate::int;
use crate::ring::{AnyModulo, Rationals, Ring, over_common_denominator};
use crate::runtime::Context;
use crate::runtime::progress::pace;

/// The sequence with some initial values, and p₀(n)·a(n) = p₁(n)·a(n − 1) + … + pᵣ(n)·a(n − r) + q(n) at every
/// later index.
///
/// It prints as a formula that defines the sequence: `a(n) = n*a(n-1) + 1, a(0) = 1`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recurrence {
    /// The last is not zero.
    coefficients: Vec<Polynomial>,
    forcing: Polynomial,
    first: i64,
    initial: Vec<Ratio<BigInt>>,
}

impl Recurrence {
    /// The recurrence with the `coefficients` p₀ to pᵣ and the inhomogeneous part q, each with its constant term
    /// first. The `initial` values start at the index `first`. It takes linear time.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`](crate::Error::InvalidArgument) if p₀ is zero, or there are under r initial values.
    ///
    /// ```
    /// use cyclotome::{BigInt, holonomic::Recurrence};
    ///
    /// let one = BigInt::from(1);
    /// let polynomials = vec![vec![one.clone()], vec![0.into(), one.clone()]];
    /// let a = Recurrence::new(polynomials, vec![one.clone()], 0, vec![one.into()])?;
    /// assert_eq!(a.to_string(), "a(n) = n*a(n-1) + 1, a(0) = 1");
    /// assert_eq!((a.order(), a.degree(), a.first_index(), a.initial_values().len()), (1, 1, 0, 1));
    /// assert_eq!(a.coefficients()[1][1], a.inhomogeneous_part()[0]);
    /// # Ok::<(), cyclotome::Error>(())
    /// ```
    pub fn new(
        coefficients: Vec<Vec<BigInt>>,
        inhomogeneous: Vec<BigInt>,
        first: i64,
        initial: Vec<Ratio<BigInt>>,
    ) -> Result<Self> {
        let mut coefficients = Vec::from_iter(coefficients.into_iter().map(Polynomial::new));
        if coefficients.first().is_none_or(Polynomial::is_zero) {
            return invalid("the leading coefficient of the recurrence", 0, "it must not be zero");
        }
        while coefficients.pop_if(|last| last.is_zero()).is_some() {}
        let order = coefficients.len() - 1;
        if initial.len() < order {
            let requirement = format!("a recurrence of order {order} needs as many");
            return invalid("the number of initial values", initial.len(), &requirement);
        }
        let initial = initial.iter().map(|value| Rationals.reduce(value)).collect();
        Ok(Self { coefficients, forcing: Polynomial::new(inhomogeneous), first, initial })
    }

    /// The relation Σ relation[t](n)·a(n − t) = 0, less its common factor, with as few of the `terms` for initial
    /// values as will give all the others. The first polynomial is not zero, and there are enough terms.
    pub(crate) fn fitted(mut relation: Vec<Polynomial>, first: i64, terms: &[Ratio<BigInt>]) -> Result<Self> {
        while relation.pop_if(|last| last.is_zero()).is_some() {}
        Polynomial::cancel(&mut Vec::from_iter(&mut relation));
        let order = relation.len() - 1;
        let mut len = terms.len();
        while len > order.max(1) {
            pace::<BigInt>();
            let index = i128::from(first) + len as i128 - 1;
            let (numerators, _) = over_common_denominator(&terms[len - 1 - order..len])?;
            let products =
                relation.iter().zip(numerators.iter().rev()).map(|(f, a)| int::mul(&f.at(index), a));
            if relation[0].at(index).is_zero() || !products.sum::<BigInt>().is_zero() {
                break;
            }
            len -= 1;
        }
        relation[1..].iter_mut().for_each(|f| *f = f.negated());
        Ok(Self {
            coefficients: relation,
            forcing: Polynomial::default(),
            first,
            initial: terms[..len].to_vec(),
        })
    }

    /// The r of the definition.
    pub fn order(&self) -> usize {
        self.coefficients.len() - 1
    }

    /// The highest degree of p₀ to pᵣ.
    pub fn degree(&self) -> usize {
        self.coefficients.iter().map(Polynomial::degree).max().unwrap_or(0)
    }

    /// The polynomials p₀ to pᵣ, each with its constant term first.
    pub fn coefficients(&self) -> Vec<&[BigInt]> {
        self.coefficients.iter().map(Polynomial::terms).collect()
    }

    /// The polynomial q, with its constant term first.
    pub fn inhomogeneous_part(&self) -> &[BigInt] {
        self.forcing.terms()
    }

    /// The index of the first initial value.
    pub fn first_index(&self) -> i64 {
        self.first
    }

    /// The terms before those that the recurrence gives.
    pub fn initial_values(&self) -> &[Ratio<BigInt>] {
        &self.initial
    }

    /// The first `n` terms, from [`Self::first_index`] on: exact, or the residues of the exact ones.
    ///
    /// Each takes r products by the values of the polynomials, and only r terms and the current part are held. From
    /// where p₀(n) is no unit mod m, the residues cost what the exact terms do.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidModulus`](crate::Error::InvalidModulus). A part fails with
    /// [`Error::InvalidArgument`](crate::Error::InvalidArgument) if p₀ vanishes at one of its indices, and with
    /// [`Error::NotInvertible`](crate::Error::NotInvertible) for a term whose denominator is no unit.
    ///
    /// ```
    /// use cyclotome::expr::{Context, Formula, Numbers, Scaling};
    ///
    /// let catalan = Formula::parse("A = 1 + x*A^2")?.recurrence(Scaling::Ordinary, &Context::new())?;
    /// let residues = catalan.terms(7, Some(&10.into()))?.into_numbers()?;
    /// assert_eq!(residues, Numbers::Words(vec![1, 1, 2, 5, 4, 2, 2]));
    /// # Ok::<(), cyclotome::expr::Error>(())
    /// ```
    pub fn terms(&self, n: usize, modulus: Option<&BigInt>) -> Result<Terms> {
        let initial = &self.initial[..n.min(self.initial.len())];
        let modulus = modulus.map(AnyModulo::new).transpose()?;
        Ok(Terms::new(self.steps(0, 1)?, initial.to_vec(), (n - initial.len()) as u64, modulus))
    }

    /// The term a(`index`): exact, or the residue of the exact one.
    ///
    /// The [module](super) has the costs. With constant p₀ to pᵣ it takes O(log `index`) products of polynomials.
    /// Where p₀(n) is no unit mod m, the work is done mod a power of m or exactly, whichever costs less.
    ///
    /// # Errors
    ///
    /// Those of [`Self::terms`] and of [`Context::run`]; [`Error::InvalidArgument`](crate::Error::InvalidArgument)
    /// for an index before the first; and [`Error::TooLarge`](crate::Error::TooLarge) for over 10^9 exact steps, or
    /// a residue that would take more than about a minute.
    ///
    /// ```
    /// use cyclotome::expr::{Context, Formula, Scaling};
    ///
    /// let factorials = Formula::parse("1/(1-x)")?.recurrence(Scaling::Exponential, &Context::new())?;
    /// let wilson = factorials.term(&1_000_002.into(), Some(&1_000_003.into()), &Context::new())?;
    /// assert_eq!(wilson.to_string(), "1000002");
    /// # Ok::<(), cyclotome::expr::Error>(())
    /// ```
    pub fn term(&self, index: &BigInt, modulus: Option<&BigInt>, context: &Context) -> Result<Ratio<BigInt>> {
        let modulus = modulus.map(AnyModulo::new).transpose()?;
        let term = context.run(|| self.far_term(index, modulus.as_ref(), None, context))??;
        Ok(term.expect("every method was allowed"))
    }

    /// [`Self::term`]. With a `limit`, it is `None` where a residue takes more steps or divides by a non-unit.
    pub(crate) fn far_term(
        &self,
        index: &BigInt,
        modulus: Option<&AnyModulo>,
        limit: Option<f64>,
        context: &Context,
    ) -> Result<Option<Ratio<BigInt>>> {
        let Some(place) = (index - self.first).to_biguint() else {
            return invalid("the index", brief(index), &format!("the sequence starts at {}", self.first));
        };
        if let Some(value) = place.to_usize().and_then(|place| self.initial.get(place)) {
            let residue = modulus.map(|ring| ring.div(value.numer(), value.denom())).transpose()?;
            return Ok(Some(residue.map_or_else(|| value.clone(), Ratio::from)));
        }
        let stride = self.stride();
        let (last, skipped) = (place - self.initial.len()).div_rem(&stride.into());
        let steps = self.steps(skipped.to_usize().expect("it is under the stride"), stride)?;
        far::term(&steps, &last, modulus, limit, context)
    }

    /// The factor that all the shifts share. Only the indices of one class modulo it matter to a term.
    pub(crate) fn stride(&self) -> usize {
        let shifts = (1..=self.order()).filter(|&shift| !self.coefficients[shift].is_zero());
        shifts.fold(0, |stride, shift| shift.gcd(&stride)).max(1)
    }

    /// The steps to every `stride`-th term, starting so many places past the initial values.
    fn steps(&self, skipped: usize, stride: usize) -> Result<Steps> {
        let place = self.initial.len() + skipped;
        let origin = i128::from(self.first) + place as i128;
        Steps::new(&self.coefficients, &self.forcing, origin, stride, &|j| {
            self.initial[place - j * stride].clone()
        })
    }
}

impl fmt::Display for Recurrence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let descending = |p: &Polynomial| Vec::from_iter(p.summands("n").into_iter().rev());
        let summand = |(shift, p): (usize, &Polynomial)| {
            let (is_negative, factor) = factor_text(descending(p), "");
            let term = if shift == 0 { "a(n)".into() } else { format!("a(n-{shift})") };
            (is_negative, product_text(&factor, &term))
        };
        let mut summands =
            Vec::from_iter(self.coefficients.iter().enumerate().filter(|(_, p)| !p.is_zero()).map(summand));
        summands.extend(descending(&self.forcing));
        write!(f, "{} = {}", sum_text(&summands[..1], " "), sum_text(&summands[1..], " "))?;
        let mut values = (i128::from(self.first)..).zip(&self.initial);
        values.try_for_each(|(index, value)| write!(f, ", a({index}) = {value}"))
    }
}
