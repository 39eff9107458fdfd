//! One pass over a formula that stands for a number.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive};

use super::factorials::Factorials;
use super::size::Size;
use super::value::Arithmetic;
use super::value::Value::{self, Exact, Large, Unknown};
use super::{divisors, forecast};
use crate::expr::error::{Error, Remedy, Result, brief, refuse};
use crate::expr::fold::ProductTree;
use crate::expr::scope::{MOST_TERMS, Run, Scope};
use crate::expr::syntax::{Expr, Fraction, Function, Kind, OfNumbers, Operator, Range};
use crate::int;
use crate::ring::AnyModulo;

/// A dividend is found modulo its divisor, or a multiple, while that has at most this many bits.
const DIVISOR_BITS: u64 = 1 << 14;

/// A range of this many terms takes long enough to be worth a look ahead.
const FORESEEN_TERMS: u64 = 1 << 18;

const ROUNDED_QUOTIENT: &str = "/ drops a remainder here; // rounds down on purpose";
const ROUNDED_ROOT: &str = "sqrt rounds down here; isqrt does so on purpose";

/// What one evaluation keeps for the next, since a range around them asks for one value after another.
#[derive(Default)]
pub struct Kept {
    factorials: Factorials,
    primes: Vec<u32>,
    totals: Vec<RunningTotal>,
}

/// The last value of a range whose body depends on its own index alone.
struct RunningTotal {
    range: *const Range,
    modulus: Option<BigInt>,
    first: BigInt,
    count: u64,
    value: Value,
}

pub struct Pass<'p> {
    pub kept: &'p mut Kept,
    /// What was rounded, by its offset.
    pub roundings: BTreeMap<usize, &'static str>,
    pub range_terms: u64,
}

impl Pass<'_> {
    pub fn value<'a>(&mut self, expr: &'a Expr, scope: &mut Scope<'a>, how: Arithmetic) -> Result<Value> {
        let value = match &expr.kind {
            Kind::Number(value) if value.is_integer() || !how.rounds => return Ok(Exact(value.clone())),
            Kind::Index(index) => return Ok(scope.value(index).clone().into()),
            Kind::Negation(inner) => self.value(inner, scope, how).map(Value::negated),
            Kind::Power(pair) => self.power(pair, scope, how),
            Kind::Sum(terms) => self.sum(&mut terms.iter(), scope, how),
            Kind::Product(factors) => self.product(&Vec::from_iter(factors), scope, how),
            Kind::Call(Function::Sqrt, arguments) => self.square_root(&arguments[0], expr.offset, scope, how),
            Kind::Call(Function::Numeric(function), arguments) => self.call(*function, arguments, scope, how),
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

    /// The factors applied from the left, starting from 1.
    pub fn product<'a>(
        &mut self,
        factors: &[&'a (Operator, Expr)],
        scope: &mut Scope<'a>,
        how: Arithmetic,
    ) -> Result<Value> {
        let floors = |operator: Operator| operator.rounds() || how.rounds && operator.divides();
        // Divisors that round come first, from the right, since each says how much of its dividend matters.
        let mut divisions: Vec<(Value, Option<AnyModulo>)> = Vec::new();
        for (operator, divisor) in factors.iter().rev().filter(|(operator, _)| floors(*operator)) {
            let divisor = self.value(divisor, scope, how.modulo(None))?;
            let after = divisions.last().map_or(how.modulus, |(_, modulus)| modulus.as_ref());
            let before = divisor.integer().filter(|d| how.rounds && (1..=DIVISOR_BITS).contains(&d.bits()));
            let before = match (before, after) {
                (Some(d), _) if *operator == Operator::Remainder => Some(d.abs()),
                (Some(d), Some(after)) => {
                    Some(d.abs() * after.modulus()).filter(|m| m.bits() <= DIVISOR_BITS)
                }
                _ => None,
            };
            divisions.push((divisor, before.as_ref().map(AnyModulo::new).transpose()?));
        }
        let mut total = Total::new(true);
        for (operator, factor) in factors {
            let how = how.modulo(divisions.last().map_or(how.modulus, |(_, modulus)| modulus.as_ref()));
            if !operator.divides() {
                total.push(self.value(factor, scope, how)?, how)?;
                continue;
            }
            let dividend = std::mem::replace(&mut total, Total::new(true)).finish(how)?;
            let value = match divisions.last().filter(|_| floors(*operator)) {
                Some((divisor, _)) => self.floor_division(*operator, &dividend, divisor, factor.offset),
                None => self.value(factor, scope, how).and_then(|divisor| how.div(dividend, divisor)),
            };
            total.push(value.map_err(|error| error.at(factor.offset))?, how)?;
            if floors(*operator) {
                divisions.pop();
            }
        }
        total.finish(how)
    }

    fn floor_division(&mut self, operator: Operator, a: &Value, b: &Value, offset: usize) -> Result<Value> {
        let (quotient, remainder) = Arithmetic::div_mod_floor(a, b)?;
        if operator == Operator::Remainder {
            [a, b].into_iter().try_for_each(|operand| operand.require_integer("an operand of %"))?;
            return Ok(remainder);
        }
        if operator == Operator::Divide && matches!(remainder, Exact(_)) && !remainder.is_zero() {
            self.roundings.insert(offset, ROUNDED_QUOTIENT);
        }
        Ok(quotient)
    }

    fn power<'a>(
        &mut self,
        [base, exponent]: &'a [Expr; 2],
        scope: &mut Scope<'a>,
        how: Arithmetic,
    ) -> Result<Value> {
        let exponent = match how.modulus.and_then(|ring| ring.modulus().to_u64()).filter(|_| how.rounds) {
            Some(modulus) => self.exponent_modulo(exponent, modulus, scope, how)?,
            None => self.value(exponent, scope, how.modulo(None))?,
        };
        let how =
            how.modulo(how.modulus.filter(|_| !matches!(&exponent, Exact(value) if !value.is_integer())));
        how.power(&self.value(base, scope, how)?, &exponent)
    }

    /// The value of `expr`, or a smaller one with the same effect as an exponent modulo `modulus`:
    /// from the 64th on, powers modulo a word repeat with the period φ(modulus).
    fn exponent_modulo<'a>(
        &mut self,
        expr: &'a Expr,
        modulus: u64,
        scope: &mut Scope<'a>,
        how: Arithmetic,
    ) -> Result<Value> {
        let estimating = Arithmetic { exact_bits: how.exact_bits.min(4096.0), modulus: None, ..how };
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
        let rest = Arithmetic::residue(&period, &self.value(expr, scope, how.modulo(Some(&period)))?)?;
        Ok(rest.map_or(Unknown, |rest| (rest + period.modulus() * 64u32).into()))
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

    fn square_root<'a>(
        &mut self,
        of: &'a Expr,
        offset: usize,
        scope: &mut Scope<'a>,
        how: Arithmetic,
    ) -> Result<Value> {
        let (n, how) = (self.value(of, scope, how.modulo(None))?, how.modulo(None));
        if !how.rounds {
            return how.power(&n, &Exact(Fraction::new_raw(1.into(), 2.into())));
        }
        let root = how.call(OfNumbers::IntegerSqrt, std::slice::from_ref(&n), None)?;
        if root.integer().zip(n.integer()).is_some_and(|(root, n)| !is_square_of(n, root)) {
            self.roundings.insert(offset, ROUNDED_ROOT);
        }
        Ok(root)
    }

    fn call<'a>(
        &mut self,
        mut function: OfNumbers,
        mut arguments: &'a [Expr],
        scope: &mut Scope<'a>,
        how: Arithmetic,
    ) -> Result<Value> {
        if function == OfNumbers::Decimal && how.rounds {
            refuse!(Invalid, "numbers here are whole: write 1.5 as 3/2");
        }
        // What floor rounds is exact, and ⌊√n⌋ is so though √n is not.
        let rounds = how.rounds && !matches!(function, OfNumbers::Floor | OfNumbers::Bracket);
        let exactly = Arithmetic { modulus: None, rounds, ..how };
        if let (OfNumbers::Floor, Kind::Call(Function::Sqrt, inner)) = (function, &arguments[0].kind) {
            (function, arguments) = (OfNumbers::IntegerSqrt, inner);
        }
        let mut values = Vec::with_capacity(arguments.len());
        for argument in arguments {
            values.push(self.value(argument, scope, exactly)?);
        }
        match (function, values[0].integer()) {
            (OfNumbers::Prime, Some(n)) => {
                divisors::prime(n, &mut self.kept.primes, how.context).map(Value::from)
            }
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
        let (mut run, mut total) = (divisors::run(range, first, last)?, Total::new(range.is_product));
        let modulus = how.modulus.map(AnyModulo::modulus);
        // A rounded term must be met again, for its note.
        let is_kept =
            scope.is_in_range() && !how.rounds && !range.body.uses_any_index(&|name| name != range.index);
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
        scope.for_each(&range.index, &run, how.context, |scope| {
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
        Ok(value)
    }

    /// Refuses a range at once if its last term, or the product of its terms, is sure to be too large.
    fn foresee<'a>(
        &mut self,
        range: &'a Range,
        indices: [BigInt; 2],
        scope: &mut Scope<'a>,
        how: Arithmetic,
    ) -> Result<()> {
        let (counted, last) = (self.range_terms, Run::Up { first: indices[1].clone(), count: 1 });
        let last = scope.for_each(&range.index, &last, how.context, |scope| {
            self.value(&range.body, scope, how).map(drop)
        });
        // Any other fault is reported at the first term that has it.
        last.or_else(|error| if error.is_of_size() { Err(error) } else { Ok(()) })?;
        let mut constant = |part| self.value(part, scope, how).ok()?.integer().cloned();
        let least = range.is_product.then(|| forecast::least_log2(range, indices, &mut constant)).flatten();
        self.range_terms = counted;
        least.map_or(Ok(()), |bits| how.computes(bits).map(drop))
    }
}

/// Most numbers that are not show it in their lowest limb.
fn is_square_of(n: &BigInt, root: &BigInt) -> bool {
    let low = |value: &BigInt| value.iter_u64_digits().next().unwrap_or(0);
    low(root).wrapping_mul(low(root)) == low(n) && int::square(root) == *n
}

fn no_number(kind: &Kind) -> Error {
    let what = match kind {
        Kind::Variable(name) => {
            let error = Error::invalid(format!("'{name}' has no value, and an integer is needed here"));
            return error.suggest(Remedy::Definition(name.clone()), "define it");
        }
        Kind::Number(value) => {
            return Error::invalid(format!("this is {}, and an integer is needed here", brief(value)));
        }
        Kind::Call(function, _) => format!("unknown function '{}' for integers", function.name()),
        Kind::Range(_) => "an integer needs a finite range".into(),
        _ => "this is a series, and an integer is needed here".into(),
    };
    Error::invalid(what).suggest(Remedy::Series, "it may have a meaning as a series")
}

/// A sum or a product, gathered term by term.
struct Total {
    is_product: bool,
    /// Small terms are joined here, since a tree gains nothing on them.
    recent: Option<Value>,
    tree: ProductTree<Value>,
}

impl Total {
    const SMALL_BITS: u64 = 1024;

    fn new(is_product: bool) -> Self {
        Self { is_product, recent: None, tree: ProductTree::new() }
    }

    fn join(is_product: bool, how: Arithmetic) -> impl Fn(Value, Value) -> Result<Value> + Copy {
        move |a, b| if is_product { how.mul(a, b) } else { how.add(a, b) }
    }

    fn push(&mut self, term: Value, how: Arithmetic) -> Result<()> {
        let join = Self::join(self.is_product, how);
        let total = match self.recent.take() {
            Some(recent) => join(recent, term)?,
            None => term,
        };
        let growing =
            |value: &Fraction| value.denom().bits() + if self.is_product { value.numer().bits() } else { 0 };
        if matches!(&total, Exact(value) if growing(value) > Self::SMALL_BITS) {
            return self.tree.push(total, join);
        }
        self.recent = Some(total);
        Ok(())
    }

    fn finish(mut self, how: Arithmetic) -> Result<Value> {
        let join = Self::join(self.is_product, how);
        Ok(match (self.tree.finish(join)?, self.recent.take()) {
            (Some(large), Some(recent)) => join(large, recent)?,
            (Some(total), None) | (None, Some(total)) => total,
            (None, None) => if self.is_product { BigInt::one() } else { BigInt::ZERO }.into(),
        })
    }
}
