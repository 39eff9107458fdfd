//! One pass over a formula that stands for a number.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};

use super::counts::Counts;
use super::factorials::Factorials;
use super::size::{Size, allow_bits};
use super::terms::{Solving, Table};
use super::total::Total;
use super::value::Arithmetic;
use super::value::Value::{self, Exact, Large, Residue, Unknown};
use super::{divisors, forecast, words};
use crate::expr::error::{Error, ErrorKind, Remedy, Result, refuse};
use crate::expr::scope::{MOST_TERMS, Run, Scope};
use crate::expr::syntax::{Expr, Fraction, Function, Kind, OfNumbers, Range};
use crate::ring::AnyModulo;
use crate::runtime::progress::meter;

/// A range of this many terms takes long enough to be worth a look ahead.
const FORESEEN_TERMS: u64 = 1 << 18;

/// What one evaluation keeps for the next, since a range around them asks for one value after another.
#[derive(Default)]
pub struct Kept {
    /// That of the whole evaluation.
    pub modulus: Option<BigInt>,
    /// Whether the terms of recurrences are estimated like any other large numbers.
    pub only_estimates: bool,
    pub factorials: Factorials,
    pub primes: divisors::Primes,
    pub totals: Vec<RunningTotal>,
    pub counts: Counts,
    /// By the address of their recurrence, and whether they are exact.
    pub tables: BTreeMap<(usize, bool), Table>,
}

/// The last value of a range whose body depends on its own index alone.
pub struct RunningTotal {
    range: *const Range,
    modulus: Option<BigInt>,
    first: BigInt,
    count: u64,
    value: Value,
}

pub struct Pass<'p> {
    pub kept: &'p mut Kept,
    /// For each product that has changed its way, by its address: the most bits in the modulus of a dividend.
    pub widest_moduli: BTreeMap<usize, u64>,
    pub range_terms: u64,
    /// Given while a rule of a recurrence is evaluated.
    pub solving: Option<Solving<'p>>,
}

impl<'p> Pass<'p> {
    pub fn new(kept: &'p mut Kept, solving: Option<Solving<'p>>) -> Self {
        Self { kept, widest_moduli: BTreeMap::new(), range_terms: 0, solving }
    }

    pub fn value<'a>(&mut self, expr: &'a Expr, scope: &mut Scope<'a>, how: Arithmetic) -> Result<Value> {
        let value = match &expr.kind {
            Kind::Number(value) => {
                meter(value.numer().iter_u64_digits().len());
                return Ok(Exact(Fraction::clone(value)));
            }
            Kind::Index(index) => return Ok(scope.value(index).clone().into()),
            Kind::Negation(inner) => self.value(inner, scope, how).map(Value::negated),
            Kind::Power(pair) => self.power(pair, scope, how),
            Kind::Sum(terms) => self.sum(&mut terms.iter(), scope, how),
            Kind::Product(factors) => self.product(&Vec::from_iter(factors), scope, how),
            Kind::Call(Function::Sqrt, arguments) => self.square_root(&arguments[0], scope, how),
            Kind::Call(Function::Numeric(function), arguments) => self.call(*function, arguments, scope, how),
            Kind::Call(Function::Term, pair) => self.listed_term([&pair[0], &pair[1]], scope, how),
            Kind::Recurrence(recurrence) => self.recurrent_term(recurrence, scope, how),
            Kind::Earlier(sequence, at) => self.earlier_term(*sequence, at, scope, how),
            Kind::Range(range) if range.first.is_some() && range.last.is_some() && !range.is_continued => {
                self.range(range, scope, how)
            }
            other => Err(no_number(other)),
        };
        value.map_err(|error| error.at(expr.offset))
    }

    pub fn sum<'a>(
        &mut self,
        terms: &mut dyn Iterator<Item = &'a Expr>,
        scope: &mut Scope<'a>,
        how: Arithmetic,
    ) -> Result<Value> {
        let mut total = Total::new(false);
        for term in terms {
            total.push(self.value(term, scope, how)?, how)?;
        }
        total.finish(how)
    }

    fn power<'a>(
        &mut self,
        [base, exponent]: &'a [Expr; 2],
        scope: &mut Scope<'a>,
        how: Arithmetic,
    ) -> Result<Value> {
        let exponent = match how.modulus.and_then(|ring| ring.modulus().to_u64()) {
            Some(modulus) => self.exponent_modulo(exponent, modulus, scope, how)?,
            None => self.value(exponent, scope, how.modulo(None))?,
        };
        if let (Residue(count), Some(ring)) = (&exponent, how.modulus) {
            let Some(base) = how.residue(ring, &self.value(base, scope, how)?)? else { return Ok(Unknown) };
            return Ok(Residue(ring.pow(&base, count)?));
        }
        let how =
            how.modulo(how.modulus.filter(|_| !matches!(&exponent, Exact(value) if !value.is_integer())));
        how.power(&self.value(base, scope, how)?, &exponent)
    }

    /// The value of `expr`, or a `Residue` with the same effect as an exponent modulo `modulus`:
    /// from the 64th on, powers modulo a word repeat with the period φ(modulus).
    fn exponent_modulo<'a>(
        &mut self,
        expr: &'a Expr,
        modulus: u64,
        scope: &mut Scope<'a>,
        how: Arithmetic,
    ) -> Result<Value> {
        let estimating =
            Arithmetic { exact_bits: how.exact_bits.min(4096.0), modulus: None, is_whole: true, ..how };
        match self.value(expr, scope, estimating) {
            Ok(Exact(exponent)) => return Ok(Exact(exponent)),
            Ok(Large(Size { negative: false, .. })) => {}
            Err(error) if error.is_of_size() && self.is_vast(expr, scope, estimating) => {}
            Ok(_) if estimating.exact_bits < how.exact_bits => {
                return self.value(expr, scope, how.modulo(None));
            }
            other => return other,
        }
        let period = AnyModulo::new(&divisors::of_factors(OfNumbers::Totient, &modulus.into())?)?;
        let how = Arithmetic { modulus: Some(&period), is_whole: true, ..how };
        let rest = how.residue(&period, &self.value(expr, scope, how)?)?;
        Ok(rest.map_or(Unknown, |rest| Residue(period.reduce(&rest) + period.modulus() * 64u32)))
    }

    /// Whether `expr` is positive and at least 256, given that it is too huge to estimate.
    fn is_vast<'a>(&mut self, expr: &'a Expr, scope: &mut Scope<'a>, how: Arithmetic) -> bool {
        let mut is_at_least = |expr, log2: f64| match self.value(expr, scope, how) {
            Ok(value) => value.size().is_some_and(|size| !size.negative && size.log2 >= log2),
            Err(error) => error.is_of_size() && self.is_vast(expr, scope, how),
        };
        match &expr.kind {
            Kind::Power(pair) => is_at_least(&pair[0], 1.0) && is_at_least(&pair[1], 3.0),
            Kind::Call(Function::Numeric(OfNumbers::Factorial | OfNumbers::Fibonacci), n) => {
                is_at_least(&n[0], 4.0)
            }
            Kind::Sum(terms) => terms.iter().all(|term| is_at_least(term, 0.0)),
            Kind::Product(factors) => {
                factors.iter().all(|(operator, factor)| !operator.divides() && is_at_least(factor, 0.0))
            }
            _ => false,
        }
    }

    fn square_root<'a>(&mut self, of: &'a Expr, scope: &mut Scope<'a>, how: Arithmetic) -> Result<Value> {
        let how = how.modulo(None);
        let radicand = self.value(of, scope, how)?;
        if radicand.size().is_some_and(|size| size.negative) {
            refuse!(NoRoot, "a negative number has no square root");
        }
        let root = how.power(&radicand, &Exact(Fraction::new_raw(1.into(), 2.into())));
        root.map_err(|error| match error.kind() {
            ErrorKind::NoRoot => error.advise("isqrt rounds a square root down"),
            _ => error,
        })
    }

    fn call<'a>(
        &mut self,
        mut function: OfNumbers,
        mut arguments: &'a [Expr],
        scope: &mut Scope<'a>,
        how: Arithmetic,
    ) -> Result<Value> {
        // ⌊√n⌋ is rational though √n is not.
        if let (OfNumbers::Floor, Kind::Call(Function::Sqrt, inner)) = (function, &arguments[0].kind) {
            (function, arguments) = (OfNumbers::IntegerSqrt, inner);
        }
        let mut values = Vec::with_capacity(arguments.len());
        for argument in arguments {
            values.push(self.value(argument, scope, how.modulo(None))?);
        }
        match (function, values[0].integer()) {
            (OfNumbers::Count(sequence), _) => self.counted(sequence, &values, scope.is_in_range(), how),
            (OfNumbers::Prime, Some(n)) => self.kept.primes.nth(n, how.context).map(Value::from),
            _ => how.call(function, &values, scope.is_in_range().then_some(&mut self.kept.factorials)),
        }
    }

    fn range<'a>(&mut self, range: &'a Range, scope: &mut Scope<'a>, how: Arithmetic) -> Result<Value> {
        let mut ends = Vec::with_capacity(2);
        for end in range.first.iter().chain(&range.last) {
            let value = self.value(end, scope, how.modulo(None))?;
            value.require_integer("an end of a range").map_err(|error| error.at(end.offset))?;
            ends.extend(value.integer().cloned());
        }
        let Ok([first, last]) = <[BigInt; 2]>::try_from(ends) else { return Ok(Unknown) };
        let mut run = divisors::run(range, first, last)?;
        let mut total = Total::new(range.is_product);
        let modulus = how.modulus.map(AnyModulo::modulus);
        let is_inverted = run.is_reversed();
        let is_kept = scope.is_in_range() && !range.body.uses_any_index(&|name| name != range.index);
        let kept = if let Run::Up { first, count } = &run
            && is_kept
        {
            Some((first.clone(), *count))
        } else {
            None
        };
        let place = self.kept.totals.iter().position(|own| std::ptr::eq(own.range, range));
        if let Some((earlier, (first, count))) =
            place.map(|place| &self.kept.totals[place]).zip(kept.as_ref())
            && (earlier.modulus.as_ref(), &earlier.first) == (modulus, first)
            && earlier.count <= *count
        {
            total.push(earlier.value.clone(), how)?;
            run = Run::Up { first: first + earlier.count, count: count - earlier.count };
        }
        self.range_terms += run.count();
        if self.range_terms > MOST_TERMS {
            refuse!(TooLarge, "ranges may have at most {MOST_TERMS} terms in all");
        }
        if let Run::Up { first, count: count @ FORESEEN_TERMS.. } = &run
            && how.modulus.is_none()
            && how.exact_bits.is_finite()
        {
            self.foresee(range, [first.clone(), first + (count - 1)], scope, how)?;
        }
        if !range.is_product {
            total.push(BigInt::from(words::sum(range, &mut run, scope, how.context)?).into(), how)?;
        }
        scope.for_each(&range.index, &run, how.context, &mut |scope| {
            total.push(self.value(&range.body, scope, how)?, how)
        })?;
        let value = total.finish(how)?;
        if let Some((first, count)) = kept.filter(|_| !matches!(value, Large(_) | Unknown)) {
            self.kept.totals.retain(|own| !std::ptr::eq(own.range, range));
            self.kept.totals.push(RunningTotal {
                range,
                modulus: modulus.cloned(),
                first,
                count,
                value: value.clone(),
            });
        }
        if is_inverted { how.div(BigInt::one().into(), value) } else { Ok(value) }
    }

    /// Refuses a range at once if its last term, or the product of its terms, is sure to be too large.
    fn foresee<'a>(
        &mut self,
        range: &'a Range,
        indices: [BigInt; 2],
        scope: &mut Scope<'a>,
        how: Arithmetic,
    ) -> Result<()> {
        let counted = self.range_terms;
        let last = Run::Up { first: indices[1].clone(), count: 1 };
        let last = scope.for_each(&range.index, &last, how.context, &mut |scope| {
            self.value(&range.body, scope, how).map(drop)
        });
        // Any other fault is reported at the first term that has it.
        last.or_else(|error| if error.is_of_size() { Err(error) } else { Ok(()) })?;
        let mut constant = |part| self.value(part, scope, how).ok()?.integer().cloned();
        let least = range.is_product.then(|| forecast::least_log2(range, indices, &mut constant)).flatten();
        self.range_terms = counted;
        // The last product is held together with its two factors.
        least.map_or(Ok(()), |bits| allow_bits(bits, 2.0, how.context))
    }
}

fn no_number(kind: &Kind) -> Error {
    let what = match kind {
        Kind::Variable(name) => {
            let error = Error::invalid(format!("'{name}' has no value, and a number is needed here"));
            return error.suggest(Remedy::Definition(name.clone()), "define it");
        }
        // The special functions are compositions, which is not what was typed.
        Kind::Call(function, _) if *function != Function::Compose => {
            format!("unknown function '{}' for numbers", function.name())
        }
        Kind::Range(_) => "a number needs a finite range".into(),
        _ => "this is a series, and a number is needed here".into(),
    };
    Error::invalid(what).suggest(Remedy::Series, "it may have a meaning as a series")
}
