//! A sum whose terms and their parts all fit in a word, which needs no large numbers.

use num_traits::ToPrimitive;

use super::divisors;
use crate::expr::error::Result;
use crate::expr::scope::{Run, Scope};
use crate::expr::syntax::{Expr, Function, Kind, OfNumbers, Operator, Range};
use crate::modular::is_prime;
use crate::runtime::Context;

/// So many terms are added between two reports of progress.
const BLOCK: u64 = 1 << 8;

/// Adds the terms of a sum for as long as they are such, and takes them off `run`.
pub fn sum(range: &Range, run: &mut Run, scope: &Scope, context: &Context) -> Result<i128> {
    let Run::Up { first, count } = run else { return Ok(0) };
    let Some(start) = first.to_i64() else { return Ok(0) };
    // There are under 2^30 terms, each under 2^63.
    let mut sum = 0;
    let mut done = 0;
    while done < *count {
        let term =
            start.checked_add_unsigned(done).and_then(|k| value(&range.body, (&range.index, k), scope));
        let Some(term) = term else { break };
        if done % BLOCK == 0 {
            if scope.is_in_range() { context.check() } else { context.step(done, *count) }?;
        }
        sum += i128::from(term);
        done += 1;
    }
    *first += done;
    *count -= done;
    Ok(sum)
}

/// `None` if any step overflows, has a fault, or is of another sort.
fn value(expr: &Expr, index: (&str, i64), scope: &Scope) -> Option<i64> {
    let of = |part| value(part, index, scope);
    match &expr.kind {
        Kind::Number(number) if number.is_integer() => number.numer().to_i64(),
        Kind::Index(name) if name == index.0 => Some(index.1),
        Kind::Index(name) => scope.value(name).to_i64(),
        Kind::Negation(inner) => of(inner)?.checked_neg(),
        Kind::Sum(terms) => terms.iter().try_fold(0i64, |sum, term| sum.checked_add(of(term)?)),
        Kind::Power(pair) => of(&pair[0])?.checked_pow(of(&pair[1])?.try_into().ok()?),
        Kind::Product(factors) => {
            factors.iter().try_fold(1i64, |product, (operator, factor)| match (operator, of(factor)?) {
                (Operator::FloorDivide, divisor @ 1..) => Some(product.div_euclid(divisor)),
                (Operator::Remainder, divisor @ 1..) => Some(product.rem_euclid(divisor)),
                (Operator::Divide, divisor @ 1..) if product % divisor == 0 => Some(product / divisor),
                (_, factor) => product.checked_mul(factor).filter(|_| !operator.divides()),
            })
        }
        Kind::Call(Function::Numeric(function), arguments) => {
            let n = || u64::try_from(of(&arguments[0])?).ok().filter(|&n| n > 0);
            match function {
                OfNumbers::IsPrime => Some(is_prime(n()?).into()),
                OfNumbers::Moebius | OfNumbers::Totient | OfNumbers::Omega | OfNumbers::BigOmega => {
                    divisors::of_word(*function, n()?).try_into().ok()
                }
                _ => None,
            }
        }
        _ => None,
    }
}
