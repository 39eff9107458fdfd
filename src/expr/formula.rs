//! A parsed formula, and the ways to evaluate it.

use std::ops::Range;
use std::str::FromStr;
use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::Ratio;
use num_traits::Signed;

use super::claims::{self, Extent};
use super::constant::{Approve, Constants};
#[cfg(doc)]
use super::error::ErrorKind;
use super::error::{Error, Result, Sources, brief, refuse};
use super::holonomic::{self, Series, Stream};
use super::polynomial::{self, LaurentPolynomial, Polynomial};
use super::series::{self, Laurent, Request, Scaling, Triangle, Wanted};
use super::syntax::{self, Expr, Kind, Remarks, Sentence, Statement};
use crate::dynamic::Numbers;
use crate::holonomic::Recurrence;
use crate::ring::{AnyModulo, Rationals, Ring};
use crate::runtime::Context;

/// A formula of the [language](super), ready to be evaluated any number of times.
///
/// Each evaluation takes a `modulus` of at least 1, or `None` for exact values, and a [`Context`].
/// Any of them may fail with [`ErrorKind::OutOfMemory`], [`ErrorKind::TooLarge`] or [`ErrorKind::Cancelled`],
/// and with [`ErrorKind::Invalid`] if two sides of an equation in it differ.
#[derive(Clone, Debug)]
pub struct Formula {
    pub(super) tree: Expr,
    /// See [`Statement::claims`].
    claims: Vec<Expr>,
    sources: Sources,
}

impl Formula {
    /// Reads `text`, in time linear in its length.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Syntax`], also for an unknown function and for nesting past [`MAX_DEPTH`](super::MAX_DEPTH).
    ///
    /// ```
    /// assert_eq!(cyclotome::expr::Formula::parse("y + sum(k=1..3, x^k)")?.variables(), ["x", "y"]);
    /// # Ok::<(), cyclotome::expr::Error>(())
    /// ```
    pub fn parse(text: &str) -> Result<Self> {
        let sources = Sources::new(text);
        let Statement { tree, claims } =
            syntax::parse(text, &Remarks::default()).map_err(|error| error.located(&sources))?;
        Ok(Self { tree, claims, sources })
    }

    /// The polynomial in x with these coefficients, constant term first, plus O(x^`order`) if that is given.
    /// One coefficient alone is a number. O(n).
    ///
    /// ```
    /// use cyclotome::expr::{Context, Formula};
    ///
    /// let f = Formula::from_terms(vec!["1/2".parse().unwrap(), "3".parse().unwrap()], None);
    /// assert_eq!(f.polynomial_coefficient(&[1], None, &Context::new())?.to_string(), "3");
    /// # Ok::<(), cyclotome::expr::Error>(())
    /// ```
    pub fn from_terms(mut terms: Vec<Ratio<BigInt>>, order: Option<usize>) -> Self {
        terms.iter_mut().filter(|c| !c.is_integer()).for_each(|c| *c = Rationals.reduce(c));
        let kind = match terms.len() {
            0 | 1 if order.is_none() => Kind::Number(Arc::new(terms.pop().unwrap_or_default())),
            _ => Kind::List(Arc::new(terms), order),
        };
        Self { tree: Expr::new(0, kind), claims: Vec::new(), sources: Sources::new("") }
    }

    /// The names that have no value, in alphabetical order. O(length).
    pub fn variables(&self) -> Vec<String> {
        polynomial::variables(&self.tree)
    }

    /// The formula with `value` in place of `name`, as if typed there in brackets. Names in `value` may be
    /// defined later. O(length).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Invalid`] for `name(…)`, which may mean a product or a substitution, unless `value` is
    /// a number, and [`ErrorKind::Syntax`] for `x^2name` if it is one. [`ErrorKind::TooLarge`] if the formula would become too deep or too long.
    ///
    /// ```
    /// use cyclotome::BigInt;
    /// use cyclotome::expr::{Context, Formula};
    ///
    /// let formula = Formula::parse("binomial(n, k)")?.define("n", &"2k".parse()?)?;
    /// let formula = formula.define("k", &BigInt::from(5).into())?;
    /// assert_eq!(formula.integer(None, &Context::new())?, 252.into());
    /// # Ok::<(), cyclotome::expr::Error>(())
    /// ```
    pub fn define(mut self, name: &str, value: &Self) -> Result<Self> {
        let shift = value.sources.has_text().then(|| self.sources.append(name, &value.sources));
        self.claims.extend(value.claims.iter().map(|claim| syntax::shifted(claim, shift.unwrap_or(0))));
        let put = |tree: &mut Expr| {
            if !value.tree.is_constant {
                syntax::refuse_application(tree, name)?;
            }
            syntax::substitute(tree, name, &value.tree, shift)?;
            syntax::refuse_open_exponent(tree)
        };
        let outcome = [&mut self.tree].into_iter().chain(&mut self.claims).try_for_each(put);
        outcome.map_err(|error| error.located(&self.sources))?;
        Ok(self)
    }

    /// The exact value, in lowest terms. With a modulus it is the residue of that value in [0, m), where a
    /// denominator stands for its inverse.
    ///
    /// It costs what its operations in [`int`](crate::int) do. For a residue, large powers, factorials, binomial
    /// coefficients and Fibonacci numbers are not built, unless a divisor is too large to cancel otherwise.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Invalid`] if a name has no value or an argument is out of its domain, [`ErrorKind::NoRoot`] for an
    /// irrational root, [`ErrorKind::DivisionByZero`], and [`ErrorKind::Undefined`] for a denominator that is no
    /// unit. What is too large is refused before the work, wherever its size can be told.
    ///
    /// ```
    /// use cyclotome::expr::{Context, Formula};
    ///
    /// let third = Formula::parse("8^(1/3)/6")?;
    /// assert_eq!(third.number(None, &Context::new())?.to_string(), "1/3");
    /// assert_eq!(third.number(Some(&7.into()), &Context::new())?.to_string(), "5");
    /// # Ok::<(), cyclotome::expr::Error>(())
    /// ```
    pub fn number(&self, modulus: Option<&BigInt>, context: &Context) -> Result<Ratio<BigInt>> {
        self.approved_number(modulus, context, &|_| Ok(()))
    }

    /// [`Self::number`], where it is an integer or a residue.
    ///
    /// # Errors
    ///
    /// Those of [`Self::number`], and [`ErrorKind::Invalid`] for a fraction.
    ///
    /// ```
    /// use cyclotome::expr::{Context, Formula};
    ///
    /// assert_eq!(Formula::parse("7^7^7^7")?.integer(Some(&1000.into()), &Context::new())?, 343.into());
    /// assert!(Formula::parse("7/2")?.integer(None, &Context::new()).is_err());
    /// # Ok::<(), cyclotome::expr::Error>(())
    /// ```
    pub fn integer(&self, modulus: Option<&BigInt>, context: &Context) -> Result<BigInt> {
        let value = self.number(modulus, context)?;
        if !value.is_integer() {
            let error = Error::invalid(format!("this is {}, and an integer is needed here", brief(&value)));
            return Err(error.advise("// and floor round down").at(self.tree.offset).located(&self.sources));
        }
        Ok(value.into_raw().0)
    }

    /// [`Self::number`], but an integer whose digits in `base` would not fit in memory is refused before the work too.
    ///
    /// # Errors
    ///
    /// Those of [`Self::number`].
    ///
    /// ```
    /// use cyclotome::expr::{Context, Formula};
    ///
    /// let error = Formula::parse("3^10^9")?.number_to_print(10, None, &Context::new().memory(1 << 28));
    /// assert!(error.is_err());
    /// # Ok::<(), cyclotome::expr::Error>(())
    /// ```
    pub fn number_to_print(
        &self,
        base: u32,
        modulus: Option<&BigInt>,
        context: &Context,
    ) -> Result<Ratio<BigInt>> {
        self.approved_number(modulus, context, &|bits| {
            let digits = bits / f64::from(base.max(2)).log2();
            let allowed = context.allow("printing the result", bits / 8.0 + digits);
            allowed.map_err(|error| Error::from(error).at(0))
        })
    }

    fn approved_number(
        &self,
        modulus: Option<&BigInt>,
        context: &Context,
        approve: &Approve,
    ) -> Result<Ratio<BigInt>> {
        self.evaluate(Extent::Terms(Wanted::First(1)), modulus, context, |modulus| {
            Constants::new(modulus, *context).number(&self.tree, approve)
        })
    }

    /// The formula multiplied out, in all its [variables](Self::variables). Fractions stay fractions.
    ///
    /// Each product and power is sparse or dense, whichever costs less, so time and memory follow the number of
    /// terms in them and not the degrees.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Syntax`] for a name such as `xy` that may be meant as a product,
    /// [`ErrorKind::Invalid`] for what is no polynomial, [`ErrorKind::NoRoot`] for an irrational coefficient,
    /// [`ErrorKind::DivisionByZero`], and [`ErrorKind::Undefined`] for a denominator that is no unit.
    ///
    /// ```
    /// use cyclotome::expr::{Context, Formula};
    ///
    /// let f = Formula::parse("(x^(10^9) + x + 1)^2")?.polynomial(None, &Context::new())?;
    /// assert_eq!((f.coefficients().len(), f.exponents(5)), (6, vec![2_000_000_000]));
    /// # Ok::<(), cyclotome::expr::Error>(())
    /// ```
    pub fn polynomial(&self, modulus: Option<&BigInt>, context: &Context) -> Result<Polynomial> {
        self.evaluate(Extent::Polynomial, modulus, context, |modulus| {
            Ok(polynomial::expand(&self.tree, None, false, modulus, context)?.numerator)
        })
    }

    /// [`Self::polynomial`], but variables and their products may be divisors and have negative exponents.
    ///
    /// # Errors
    ///
    /// Those of [`Self::polynomial`].
    ///
    /// ```
    /// use cyclotome::expr::{Context, Formula};
    ///
    /// let f = Formula::parse("(x + 1/x)^2")?.laurent_polynomial(None, &Context::new())?;
    /// assert_eq!([0, 1, 2].map(|term| f.exponents(term)[0]), [-2, 0, 2]);
    /// # Ok::<(), cyclotome::expr::Error>(())
    /// ```
    pub fn laurent_polynomial(
        &self,
        modulus: Option<&BigInt>,
        context: &Context,
    ) -> Result<LaurentPolynomial> {
        self.evaluate(Extent::Polynomial, modulus, context, |modulus| {
            polynomial::expand(&self.tree, None, true, modulus, context)
        })
    }

    /// One coefficient of [`Self::laurent_polynomial`], at the cost of one or two of [`Self::polynomial_coefficient`].
    ///
    /// # Errors
    ///
    /// Those of [`Self::polynomial_coefficient`].
    ///
    /// ```
    /// use cyclotome::expr::{Context, Formula};
    ///
    /// let walks = Formula::parse("(x + 1/x + y + 1/y)^4")?.laurent_coefficient(&[-1, 1], None, &Context::new())?;
    /// assert_eq!(walks.to_string(), "24");
    /// # Ok::<(), cyclotome::expr::Error>(())
    /// ```
    pub fn laurent_coefficient(
        &self,
        exponents: &[i128],
        modulus: Option<&BigInt>,
        context: &Context,
    ) -> Result<Ratio<BigInt>> {
        self.evaluate(Extent::Polynomial, modulus, context, |modulus| {
            polynomial::laurent_coefficient(&self.tree, exponents, modulus, context)
        })
    }

    /// One coefficient of [`Self::polynomial`], with an exponent for each variable. No term with a larger
    /// exponent is ever computed.
    ///
    /// # Errors
    ///
    /// Those of [`Self::polynomial`], and [`ErrorKind::Invalid`] for the wrong number of exponents.
    ///
    /// ```
    /// use cyclotome::expr::{Context, Formula};
    ///
    /// let c = Formula::parse("(1 + x + y/2)^(10^6)")?.polynomial_coefficient(&[1, 1], None, &Context::new())?;
    /// assert_eq!(c.to_string(), "499999500000");
    /// # Ok::<(), cyclotome::expr::Error>(())
    /// ```
    pub fn polynomial_coefficient(
        &self,
        exponents: &[u128],
        modulus: Option<&BigInt>,
        context: &Context,
    ) -> Result<Ratio<BigInt>> {
        let term = self.evaluate(Extent::Polynomial, modulus, context, |modulus| {
            polynomial::expand(&self.tree, Some(exponents), false, modulus, context)
        })?;
        Ok(term.only_coefficient())
    }

    /// The first `n` terms of the power series. Its variable is x, or else the one letter that has no value.
    ///
    /// Each operation costs what it does in [`series`](mod@crate::series), and the working precision rises by
    /// itself after a cancellation. A [recurrence](Self::recurrence) is used where it is quicker. Residues are those of the exact series, wherever it has them.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Invalid`] for a second variable or a range that is not seen to converge,
    /// [`ErrorKind::Precision`] for terms past an O(…), and [`ErrorKind::Undefined`], [`ErrorKind::NoRoot`] or
    /// [`ErrorKind::DivisionByZero`] if there is no power series over the ring.
    ///
    /// ```
    /// use cyclotome::expr::{Context, Formula, Numbers, Scaling};
    ///
    /// let bell = Formula::parse("exp(exp(x) - 1)")?.series(7, Scaling::Exponential, Some(&100.into()), &Context::new())?;
    /// assert_eq!(bell, Numbers::Words(vec![1, 1, 2, 5, 15, 52, 3]));
    /// # Ok::<(), cyclotome::expr::Error>(())
    /// ```
    pub fn series(
        &self,
        n: usize,
        scaling: Scaling,
        modulus: Option<&BigInt>,
        context: &Context,
    ) -> Result<Numbers> {
        Ok(self.series_terms(Wanted::First(n), scaling, modulus, context)?.terms)
    }

    /// [`Self::series`], but an ordinary one may have a pole, and its `n` terms then start there.
    ///
    /// # Errors
    ///
    /// Those of [`Self::series`].
    ///
    /// ```
    /// use cyclotome::expr::{Context, Formula, Numbers, Scaling};
    ///
    /// let f = Formula::parse("1/eta(q)^24")?.laurent_series(3, Scaling::Ordinary, Some(&1000.into()), &Context::new())?;
    /// assert_eq!((&*f.variable, f.first, f.terms), ("q", -1, Numbers::Words(vec![1, 24, 324])));
    /// # Ok::<(), cyclotome::expr::Error>(())
    /// ```
    pub fn laurent_series(
        &self,
        n: usize,
        scaling: Scaling,
        modulus: Option<&BigInt>,
        context: &Context,
    ) -> Result<Laurent> {
        self.series_terms(Wanted::FromPole(n), scaling, modulus, context)
    }

    /// Term `index` of [`Self::series`]. For a rational function it takes O(log `index`) products, and for a series
    /// with a [recurrence](Self::recurrence) what [`Recurrence::term`] does.
    ///
    /// # Errors
    ///
    /// Those of [`Self::series`], and [`ErrorKind::Invalid`] for an index before the first.
    ///
    /// ```
    /// use cyclotome::expr::{Context, Formula, Scaling};
    ///
    /// let c = Formula::parse("1/(1-x)^2")?.series_coefficient(&u64::MAX.into(), Scaling::Ordinary, None, &Context::new())?;
    /// assert_eq!(c.to_string(), "18446744073709551616");
    /// # Ok::<(), cyclotome::expr::Error>(())
    /// ```
    pub fn series_coefficient(
        &self,
        index: &BigInt,
        scaling: Scaling,
        modulus: Option<&BigInt>,
        context: &Context,
    ) -> Result<Ratio<BigInt>> {
        if index.is_negative() && self.first_index().is_none() {
            refuse!(Invalid, "a power series has no term of negative index");
        }
        let wanted = Wanted::At(index);
        self.evaluate(Extent::Terms(wanted), modulus, context, |modulus| {
            holonomic::coefficient(self.as_series(scaling, context), index, modulus, &|| {
                let request = Request::new(&self.tree, &self.sources, scaling, modulus, *context);
                Ok(request.in_one_variable(wanted)?.terms.into_fractions().remove(0))
            })
        })
    }

    /// The terms of [`Self::series`] as a stream, which holds only a few at a time. It is `None` if the series has no
    /// known [recurrence](Self::recurrence), or if that would gain neither time nor much memory.
    ///
    /// # Errors
    ///
    /// Only those that any evaluation may have. A formula with no power series gives `None`.
    ///
    /// ```
    /// use cyclotome::expr::{Context, Formula, Scaling};
    ///
    /// let ternary = Formula::parse("A = 1 + x*A^3")?.series_stream(1000, Scaling::Ordinary, None, &Context::new())?;
    /// let mut count = 0;
    /// for part in ternary.expect("it is algebraic").terms {
    ///     count += part?.len();
    /// }
    /// assert_eq!(count, 1000);
    /// # Ok::<(), cyclotome::expr::Error>(())
    /// ```
    pub fn series_stream(
        &self,
        n: usize,
        scaling: Scaling,
        modulus: Option<&BigInt>,
        context: &Context,
    ) -> Result<Option<Stream>> {
        // Other sides of an equation are compared as dense series, and then nothing is saved.
        if !self.claims.is_empty() {
            return Ok(None);
        }
        self.evaluate(Extent::Terms(Wanted::First(n)), modulus, context, |modulus| {
            holonomic::stream(self.as_series(scaling, context), n, modulus, false)
        })
    }

    /// A proved recurrence with polynomial coefficients for the terms of [`Self::series`], with its initial values.
    ///
    /// It is found for algebraic and hypergeometric series, and for those that sums, products, derivatives, integrals
    /// and algebraic substitutions make of them. It need not be the shortest. The search ends within seconds.
    ///
    /// # Errors
    ///
    /// Those of [`Self::series`]; [`ErrorKind::Invalid`] at a part of the formula for which no recurrence is known;
    /// and [`ErrorKind::TooLarge`] if the search gives up, or over 4,096 initial values are needed.
    ///
    /// ```
    /// use cyclotome::expr::{Context, Formula, Scaling};
    ///
    /// let involutions = Formula::parse("exp(x + x^2/2)")?.recurrence(Scaling::Exponential, &Context::new())?;
    /// assert_eq!(involutions.to_string(), "a(n) = a(n-1) + (n-1)*a(n-2), a(0) = 1, a(1) = 1");
    /// # Ok::<(), cyclotome::expr::Error>(())
    /// ```
    pub fn recurrence(&self, scaling: Scaling, context: &Context) -> Result<Recurrence> {
        self.evaluate(Extent::Terms(Wanted::First(claims::MOST_TERMS_BEFORE_ONE)), None, context, |_| {
            holonomic::recurrence(self.as_series(scaling, context))
        })
    }

    /// The coefficients of a series in several variables, row-major, with so many terms of each.
    ///
    /// Derivatives and substitutions act on x, or else on the first variable, and the first is the one that is scaled.
    /// It costs what the series in that variable does, with a product of grids for each product of terms.
    ///
    /// # Errors
    ///
    /// Those of [`Self::series`], and [`ErrorKind::Invalid`] for a variable that is not listed.
    ///
    /// ```
    /// use cyclotome::expr::{Context, Formula, Numbers, Scaling};
    ///
    /// let delannoy = Formula::parse("1/(1-x-y-x*y)")?;
    /// let grid = delannoy.series_grid(&[("x", 2), ("y", 3)], Scaling::Ordinary, Some(&100.into()), &Context::new())?;
    /// assert_eq!(grid, Numbers::Words(vec![1, 1, 1, 1, 3, 5]));
    /// # Ok::<(), cyclotome::expr::Error>(())
    /// ```
    pub fn series_grid(
        &self,
        terms: &[(&str, usize)],
        scaling: Scaling,
        modulus: Option<&BigInt>,
        context: &Context,
    ) -> Result<Numbers> {
        self.evaluate(Extent::Grid(terms), modulus, context, |modulus| {
            Request::new(&self.tree, &self.sources, scaling, modulus, *context).grid(terms)
        })
    }

    /// Whether it is no series in one variable, but has two that [`Self::triangle`] takes. O(length).
    ///
    /// ```
    /// assert!(cyclotome::expr::Formula::parse("1/(1-x-x*y)")?.is_bivariate());
    /// # Ok::<(), cyclotome::expr::Error>(())
    /// ```
    pub fn is_bivariate(&self) -> bool {
        series::pair_of_variables(&self.tree, &self.sources).is_some()
    }

    /// The first `n` rows of a series in two of the variables x, z, q, t, u, v, w, s and y, whose coefficients in
    /// one of them are polynomials in the other. The earlier numbers the rows, unless only the later can.
    ///
    /// Where a short linear differential equation of first order is proved for it, each entry takes a few short
    /// products. Otherwise it costs what [`Self::series_grid`] does.
    ///
    /// # Errors
    ///
    /// Those of [`Self::series`], and [`ErrorKind::Invalid`] for other variables or rows that are not proved to end.
    ///
    /// ```
    /// use cyclotome::expr::{Context, Formula, Numbers, Scaling};
    ///
    /// let stirling = Formula::parse("exp(y*(exp(x)-1))")?.triangle(5, Scaling::Exponential, Some(&101.into()), &Context::new())?;
    /// assert_eq!(stirling.rows[4], Numbers::Words(vec![0, 1, 7, 6, 1]));
    /// # Ok::<(), cyclotome::expr::Error>(())
    /// ```
    pub fn triangle(
        &self,
        n: usize,
        scaling: Scaling,
        modulus: Option<&BigInt>,
        context: &Context,
    ) -> Result<Triangle> {
        self.triangle_rows(None, 0..n, scaling, modulus, context)
    }

    /// Some `rows` of [`Self::triangle`], numbered by the powers of `variable` if that is given. With a differential
    /// equation, the earlier rows are not held.
    ///
    /// # Errors
    ///
    /// Those of [`Self::triangle`], also for the later variable of a formula with derivatives or substitutions.
    ///
    /// ```
    /// use cyclotome::expr::{Context, Formula, Numbers, Scaling};
    ///
    /// let chebyshev = Formula::parse("1/(1-2*x*t+t^2)")?;
    /// let u3 = chebyshev.triangle_rows(Some("t"), 3..4, Scaling::Ordinary, Some(&100.into()), &Context::new())?;
    /// assert_eq!(u3.rows, [Numbers::Words(vec![0, 96, 0, 8])]);
    /// # Ok::<(), cyclotome::expr::Error>(())
    /// ```
    pub fn triangle_rows(
        &self,
        variable: Option<&str>,
        rows: Range<usize>,
        scaling: Scaling,
        modulus: Option<&BigInt>,
        context: &Context,
    ) -> Result<Triangle> {
        let request = Request::new(&self.tree, &self.sources, Scaling::Ordinary, None, *context);
        let variables = context.run(|| request.row_variables(variable))?;
        let variables = &variables.map_err(|error| error.located(&self.sources))?;
        self.evaluate(Extent::Rows(variables, rows.end), modulus, context, |modulus| {
            Request::new(&self.tree, &self.sources, scaling, modulus, *context).triangle(variables, rows)
        })
    }

    fn series_terms(
        &self,
        wanted: Wanted,
        scaling: Scaling,
        modulus: Option<&BigInt>,
        context: &Context,
    ) -> Result<Laurent> {
        self.evaluate(Extent::Terms(wanted), modulus, context, |modulus| {
            let dense = || {
                Request::new(&self.tree, &self.sources, scaling, modulus, *context).in_one_variable(wanted)
            };
            let (Wanted::First(n) | Wanted::FromPole(n)) = wanted else { return dense() };
            holonomic::terms(self.as_series(scaling, context), n, modulus, &dense)
        })
    }

    fn as_series<'a>(&'a self, scaling: Scaling, context: &Context<'a>) -> Series<'a> {
        Series { tree: &self.tree, sources: &self.sources, scaling, context: *context }
    }

    fn evaluate<T>(
        &self,
        extent: Extent,
        modulus: Option<&BigInt>,
        context: &Context,
        job: impl FnOnce(Option<&AnyModulo>) -> Result<T>,
    ) -> Result<T> {
        // This fails also if only a side question was cancelled, which may have changed the outcome.
        let outcome = context.run(|| {
            let modulus = modulus.map(AnyModulo::new).transpose()?;
            let value = job(modulus.as_ref())?;
            for claim in &self.claims {
                claims::check(claim, extent, &self.sources, modulus.as_ref(), context)?;
            }
            Ok::<_, Error>(value)
        })?;
        outcome.map_err(|error| error.located(&self.sources))
    }
}

/// A formula with the words that the OEIS or a paper puts around it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GeneratingFunction {
    /// Its clauses, without the words.
    pub formula: Formula,
    /// Exponential if its label says so.
    pub scaling: Scaling,
    /// The formula as it was read, if any words were dropped.
    pub reading: Option<String>,
}

impl GeneratingFunction {
    /// Reads `text`, in time linear in its length.
    ///
    /// # Errors
    ///
    /// Those of [`Formula::parse`], which quote any words that are not known to change nothing.
    ///
    /// ```
    /// use cyclotome::expr::{Context, GeneratingFunction, Numbers};
    ///
    /// let trees = GeneratingFunction::parse("E.g.f. A(x) satisfies A(x) = x*exp(A(x)).")?;
    /// let terms = trees.formula.series(5, trees.scaling, Some(&1009.into()), &Context::new())?;
    /// assert_eq!(terms, Numbers::Words(vec![0, 1, 2, 9, 64]));
    /// # Ok::<(), cyclotome::expr::Error>(())
    /// ```
    pub fn parse(text: &str) -> Result<Self> {
        let sources = Sources::new(text);
        let read = Sentence::read(text)
            .and_then(|sentence| Ok((syntax::parse(&sentence.text, &sentence.remarks)?, sentence)));
        let (Statement { tree, claims }, sentence) = read.map_err(|error| error.located(&sources))?;
        let scaling = if sentence.is_exponential { Scaling::Exponential } else { Scaling::Ordinary };
        Ok(Self { formula: Formula { tree, claims, sources }, scaling, reading: sentence.reading() })
    }
}

impl FromStr for Formula {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}

impl From<BigInt> for Formula {
    fn from(value: BigInt) -> Self {
        Self::from_terms(vec![value.into()], None)
    }
}
