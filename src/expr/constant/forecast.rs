//! A lower bound on the size of a long product, by interval arithmetic on its factor.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::size::Size;
use crate::expr::syntax::{Expr, Kind, Range};

/// How many stretches of a range are looked at, at most.
const MOST_STRETCHES: usize = 1024;
/// A stretch is cut again while its factors may differ by more than this many bits.
const SPREAD_BITS: f64 = 0.5;
/// A larger power of the index is not followed.
const MOST_POWER_BITS: u64 = 1 << 12;

/// The least and the greatest value.
type Interval = [BigInt; 2];

/// The value of a part that does not use the index, if that is a small integer.
type Constant<'a, 'e> = &'a mut dyn FnMut(&'e Expr) -> Option<BigInt>;

/// log₂ of a number no larger than the product over `indices`. `None` unless the factor is a polynomial in
/// the index that is shown never to be zero.
pub fn least_log2<'e>(range: &'e Range, indices: Interval, constant: Constant<'_, 'e>) -> Option<f64> {
    let mut stretches = vec![indices];
    let mut total = 0.0;
    for _ in 0..MOST_STRETCHES {
        let Some(stretch) = stretches.pop() else { return Some(total) };
        let values = bounds(&range.body, &range.index, &stretch, constant)?;
        let has_one_sign = values[0].is_positive() || values[1].is_negative();
        let [a, b] = values.map(|end| Size::of(&end).log2);
        let [first, last] = stretch;
        if has_one_sign && (a - b).abs() <= SPREAD_BITS {
            total += a.min(b) * (last - first + 1u8).to_f64()?;
        } else if first == last {
            return None;
        } else {
            let middle: BigInt = (&first + &last) >> 1;
            stretches.extend([[&middle + 1u8, last], [first, middle]]);
        }
    }
    None
}

fn bounds<'e>(
    expr: &'e Expr,
    index: &str,
    stretch: &Interval,
    constant: Constant<'_, 'e>,
) -> Option<Interval> {
    if !expr.uses_any_index(&|name| name == index) {
        return constant(expr).map(|value| [value.clone(), value]);
    }
    let mut of = |expr| bounds(expr, index, stretch, constant);
    match &expr.kind {
        Kind::Index(_) => Some(stretch.clone()),
        Kind::Negation(inner) => of(inner).map(|[low, high]| [-high, -low]),
        Kind::Sum(terms) => terms.iter().try_fold(Interval::default(), |[low, high], term| {
            of(term).map(|[least, most]| [low + least, high + most])
        }),
        Kind::Product(factors) => {
            factors.iter().try_fold([1, 1].map(BigInt::from), |a, (operator, factor)| {
                let b = of(factor).filter(|_| !operator.divides())?;
                Some(hull([&a[0] * &b[0], &a[0] * &b[1], &a[1] * &b[0], &a[1] * &b[1]]))
            })
        }
        Kind::Power(pair) => {
            let [low, high] = of(&pair[0])?;
            let [least, most] = of(&pair[1])?;
            let is_small = |&count: &u32| {
                u64::from(count).saturating_mul(low.bits().max(high.bits())) <= MOST_POWER_BITS
            };
            let count = least.to_u32().filter(|_| least == most).filter(is_small)?;
            let nearest_zero = BigInt::ZERO.clamp(low.clone(), high.clone());
            Some(hull([low, nearest_zero, high].map(|base| base.pow(count))))
        }
        _ => None,
    }
}

fn hull<const N: usize>(values: [BigInt; N]) -> Interval {
    [values.iter().min(), values.iter().max()].map(|end| end.expect("some values").clone())
}
