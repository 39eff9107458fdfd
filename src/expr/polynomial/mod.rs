//! A formula as a polynomial in any number of variables.

mod evaluate;

use std::cell::Cell;
use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_traits::{One, Zero};

use self::evaluate::{Evaluator, LIST_VARIABLE, Value};
use super::constant::Constants;
use super::error::{Error, ErrorKind, Result, refuse};
use super::sparse::{Monomial, Packing, Space, TOO_LARGE};
use super::syntax::{Expr, Fraction, Kind, SERIES_VARIABLE};
use crate::dynamic::{Numbers, each_variant};
use crate::error::{collect, reserved};
use crate::ring::{AnyModulo, coprime, in_lowest_terms, volume, zeros};
use crate::runtime::Context;

/// Each term takes room for every variable.
const MOST_VARIABLES: usize = 1024;

/// Short names that nobody means as products.
const GREEK: [&str; 10] = ["chi", "eta", "mu", "nu", "phi", "pi", "psi", "rho", "tau", "xi"];

/// The most memory for an exact polynomial that stands in for one which cannot be computed modulo m.
const STAND_IN_BYTES: u64 = 1 << 30;

/// The terms that are not zero, in ascending lexicographic order of their exponents.
///
/// ```
/// use cyclotome::expr::{Context, Formula, Numbers};
///
/// let f = Formula::parse("(1 + y)*(3 + x^2)")?.polynomial(None, &Context::new())?;
/// assert_eq!(f.variables(), ["x", "y"]);
/// assert_eq!(f.coefficients(), &Numbers::Integers([3, 3, 1, 1].map(Into::into).to_vec()));
/// assert_eq!(f.exponents(2), [2, 0]);
///
/// let (shape, cells) = f.into_grid(&Context::new())?;
/// assert_eq!((shape, cells), (vec![3, 2], Numbers::Integers([3, 3, 0, 0, 1, 1].map(Into::into).to_vec())));
/// # Ok::<(), cyclotome::expr::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Polynomial {
    variables: Vec<String>,
    degrees: Vec<u128>,
    packing: Packing,
    monomials: Monomials,
    coefficients: Numbers,
}

#[derive(Clone, Debug)]
enum Monomials {
    Narrow(Vec<i128>),
    Wide(Vec<BigInt>),
}

impl Polynomial {
    /// The variables of the formula, in alphabetical order.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The coefficient of each term.
    pub fn coefficients(&self) -> &Numbers {
        &self.coefficients
    }

    /// The exponent of each variable in a term, counted from 0. O(variables).
    ///
    /// # Panics
    ///
    /// If there is no such term.
    pub fn exponents(&self, term: usize) -> Vec<u128> {
        match &self.monomials {
            Monomials::Narrow(monomials) => self.packing.unpack(&monomials[term]),
            Monomials::Wide(monomials) => self.packing.unpack(&monomials[term]),
        }
    }

    /// A shape and every coefficient within it, row-major as in a [`Grid`](crate::ring::Grid). Each variable
    /// has an axis, which reaches the degree that the formula would have if nothing cancelled. O(cells).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::TooLarge`] or [`ErrorKind::OutOfMemory`] if the grid cannot be held.
    pub fn into_grid(self, context: &Context) -> Result<(Vec<usize>, Numbers)> {
        fn scattered<T: Default>(values: Vec<T>, positions: Vec<usize>, len: usize) -> crate::Result<Vec<T>> {
            let mut cells = zeros(len)?;
            positions.into_iter().zip(values).for_each(|(position, value)| cells[position] = value);
            Ok(cells)
        }
        let cells: f64 = self.degrees.iter().map(|&degree| degree as f64 + 1.0).product();
        let cell_bytes = match self.coefficients {
            Numbers::Fractions(_) => size_of::<Fraction>(),
            Numbers::Integers(_) => size_of::<BigInt>(),
            _ => size_of::<u64>(),
        };
        context
            .allow(format_args!("{TOO_LARGE}: the grid of its coefficients"), cells * cell_bytes as f64)?;
        let len = |&degree| usize::try_from(degree).unwrap_or(usize::MAX).saturating_add(1);
        let shape = Vec::from_iter(self.degrees.iter().map(len));
        let len = volume(&shape)?;
        let position = |term| {
            self.exponents(term)
                .into_iter()
                .zip(&shape)
                .fold(0, |position, (index, len)| position * len + index as usize)
        };
        let positions = collect(self.coefficients.len(), (0..).map(position))?;
        let cells = each_variant!(self.coefficients, values => scattered(values, positions, len)?.into());
        Ok((shape, cells))
    }
}

/// A polynomial over a product of powers of its variables, which need not be the least.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LaurentPolynomial {
    /// It has the variables and the coefficients.
    pub numerator: Polynomial,
    /// The exponent of each variable in the denominator, which is under 2^127.
    pub denominator: Vec<u128>,
}

impl LaurentPolynomial {
    /// The exponent of each variable in a term, counted from 0. O(variables).
    ///
    /// # Panics
    ///
    /// If there is no such term.
    pub fn exponents(&self, term: usize) -> Vec<i128> {
        let pairs = self.numerator.exponents(term).into_iter().zip(&self.denominator);
        pairs.map(|(above, below)| above.cast_signed() - below.cast_signed()).collect()
    }

    pub(super) fn only_coefficient(self) -> Fraction {
        self.numerator.coefficients.into_fractions().pop().unwrap_or_default()
    }
}

/// The denominator does not depend on which term is wanted. So a first expansion shows it, and with it that term.
pub(super) fn laurent_coefficient(
    tree: &Expr,
    exponents: &[i128],
    modulus: Option<&AnyModulo>,
    context: &Context,
) -> Result<Fraction> {
    let guess = Vec::from_iter(exponents.iter().map(|&exponent| exponent.max(0).cast_unsigned()));
    let first = expand(tree, Some(&guess), true, modulus, context);
    let poles = match &first {
        Ok(first) => first.denominator.clone(),
        // The term that was guessed may have no residue, though the wanted one has.
        Err(error) if modulus.is_some() && error.kind() == ErrorKind::Undefined => {
            let exact = expand(tree, Some(&guess), true, None, &context.at_most(STAND_IN_BYTES));
            exact.map_err(|_| error.clone())?.denominator
        }
        Err(error) => return Err(error.clone()),
    };
    let raised = poles.iter().zip(exponents).map(|(pole, &exponent)| pole.checked_add_signed(exponent));
    Ok(match raised.collect::<Option<Vec<_>>>() {
        None => Fraction::zero(),
        Some(wanted) if wanted == guess => first?.only_coefficient(),
        Some(wanted) => expand(tree, Some(&wanted), true, modulus, context)?.only_coefficient(),
    })
}

/// In alphabetical order.
pub(super) fn variables(tree: &Expr) -> Vec<String> {
    let names = tree.nodes().filter_map(|(_, node)| match &node.kind {
        Kind::Variable(name) if name != SERIES_VARIABLE => Some(&**name),
        Kind::List(..) => Some(LIST_VARIABLE),
        _ => None,
    });
    let mut names = Vec::from_iter(BTreeSet::from_iter(names));
    names.sort_by_cached_key(|name| name.to_lowercase());
    names.into_iter().map(String::from).collect()
}

/// Refuses a name such as `xy` where it may well be meant as a product: it is two other names, or a few letters
/// among which is another name, or it has only the letters x, y and z.
fn refuse_joined_names(tree: &Expr, variables: &[String]) -> Result<()> {
    let indices = tree.nodes().filter_map(|(_, node)| match &node.kind {
        Kind::Range(range) => Some(&*range.index),
        _ => None,
    });
    let known = BTreeSet::from_iter(variables.iter().map(String::as_str).chain(indices));
    let is_joined = |name: &str| {
        let mut letters = name.split_inclusive(|_| true);
        let is_short = name.chars().count() <= 3 && name.chars().all(char::is_alphabetic);
        name.chars().nth(1).is_some()
            && !GREEK.contains(&name)
            && (letters.clone().all(|letter| known.contains(letter) || "xyz".contains(letter))
                || is_short && letters.any(|letter| known.contains(letter))
                || variables
                    .iter()
                    .any(|start| name.strip_prefix(start).is_some_and(|rest| known.contains(rest))))
    };
    let Some(name) = variables.iter().find(|name| is_joined(name)) else { return Ok(()) };
    let offset = tree.variables().find(|(own, _)| own == name).map_or(0, |(_, offset)| offset);
    let error = Error::syntax(offset, format!("'{name}' is ambiguous: it may be one variable or a product"));
    Err(error.advise("put * between the factors of a product, or _ in the name of a variable"))
}

/// All the terms, or with `wanted` only the one with those exponents in the numerator.
pub(super) fn expand(
    tree: &Expr,
    wanted: Option<&[u128]>,
    takes_poles: bool,
    modulus: Option<&AnyModulo>,
    context: &Context,
) -> Result<LaurentPolynomial> {
    let variables = variables(tree);
    if variables.len() > MOST_VARIABLES {
        refuse!(TooLarge, "the expansion is too large: it has over {MOST_VARIABLES} variables");
    }
    refuse_joined_names(tree, &variables)?;
    if let Some(given) = wanted.map(<[u128]>::len).filter(|&given| given != variables.len()) {
        let names = if variables.is_empty() { "none".into() } else { variables.join(", ") };
        refuse!(
            Invalid,
            "a coefficient takes one exponent for each variable, but {given} are given, and the variables are: {names}"
        );
    }
    let attempt = |divisors_are_exact, context| {
        let variables = &variables;
        let has_overflowed = Cell::new(false);
        Attempt { tree, variables, wanted, takes_poles, modulus, divisors_are_exact, context, has_overflowed }
            .in_narrowest()
    };
    match attempt(false, *context) {
        // A division that is impossible modulo m may yet cancel, as in (2x)/2 mod 4.
        Err(error) if modulus.is_some() && error.kind() == ErrorKind::Undefined => {
            attempt(true, context.at_most(STAND_IN_BYTES)).map_err(|_| error)
        }
        outcome => outcome,
    }
}

struct Attempt<'a> {
    tree: &'a Expr,
    variables: &'a [String],
    wanted: Option<&'a [u128]>,
    takes_poles: bool,
    modulus: Option<&'a AnyModulo>,
    /// Whether the modulus waits until the end.
    divisors_are_exact: bool,
    context: Context<'a>,
    has_overflowed: Cell<bool>,
}

impl Attempt<'_> {
    /// Degrees are known only as they arise, so the narrowest packing is tried first.
    fn in_narrowest(&self) -> Result<LaurentPolynomial> {
        let count = self.variables.len();
        let mut outcome = Packing::narrow(count).map(|packing| self.run(packing, Monomials::Narrow));
        for packing in Packing::wide(count) {
            if outcome.is_none() || self.has_overflowed.take() {
                outcome = Some(self.run(packing, Monomials::Wide));
            }
        }
        outcome.expect("some packing is tried")
    }

    fn run<M: Monomial>(&self, packing: Packing, wrap: fn(Vec<M>) -> Monomials) -> Result<LaurentPolynomial> {
        if self.wanted.into_iter().flatten().any(|&exponent| exponent > packing.largest_exponent()) {
            self.has_overflowed.set(true);
            refuse!(TooLarge, "an exponent passes the limit of 2^127");
        }
        let modulus = self.modulus.filter(|_| !self.divisors_are_exact);
        let evaluator = Evaluator::<M> {
            space: Space::new(packing, self.wanted, modulus, &self.context),
            constants: Constants::new(modulus, self.context),
            variables: self.variables,
            takes_poles: self.takes_poles,
            has_overflowed: &self.has_overflowed,
        };
        let Value { mut terms, mut denominator, degrees, poles } = evaluator.result(self.tree)?;
        if let Some(wanted) = self.wanted.map(|wanted| packing.pack::<M>(wanted.iter().copied())) {
            terms.retain(|(monomial, _)| *monomial == wanted);
        }
        if let Some(ring) = self.modulus.filter(|_| self.divisors_are_exact) {
            for (_, c) in &mut terms {
                let (above, below) = coprime(c, &denominator);
                *c = ring.div(&above, &below)?;
            }
            terms.retain(|(_, c)| !c.is_zero());
            denominator = BigInt::one();
        }
        let mut lists: (Vec<M>, Vec<BigInt>) = (reserved(terms.len())?, reserved(terms.len())?);
        lists.extend(terms);
        let (monomials, numerators) = lists;
        let coefficients = if denominator.is_one() {
            Numbers::Integers(numerators)
        } else {
            Numbers::Fractions(in_lowest_terms(numerators, denominator)?)
        };
        let numerator = Polynomial {
            variables: self.variables.to_vec(),
            degrees,
            packing,
            monomials: wrap(monomials),
            coefficients,
        };
        Ok(LaurentPolynomial { numerator, denominator: poles })
    }
}
