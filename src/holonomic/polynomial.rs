//! Short polynomials over the integers: the coefficients of recurrences and of differential equations.

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::error::or_abort;
use crate::ring::{Integers, exact_quotient};
use crate::{int, poly};

/// Coefficients from the constant term on, of which the last is not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Polynomial(Vec<BigInt>);

impl Polynomial {
    pub(crate) fn new(mut terms: Vec<BigInt>) -> Self {
        terms.truncate(poly::trimmed(&terms, &Integers).len());
        Self(terms)
    }

    pub(crate) fn constant(value: impl Into<BigInt>) -> Self {
        Self::new(vec![value.into()])
    }

    pub(crate) fn linear(constant: impl Into<BigInt>, slope: impl Into<BigInt>) -> Self {
        Self::new(vec![constant.into(), slope.into()])
    }

    pub(crate) fn terms(&self) -> &[BigInt] {
        &self.0
    }

    /// That of zero is 0.
    pub(crate) fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn is_one(&self) -> bool {
        matches!(&self.0[..], [only] if only.is_one())
    }

    /// Whether the leading coefficient is.
    pub(crate) fn is_negative(&self) -> bool {
        self.0.last().is_some_and(Signed::is_negative)
    }

    /// The size of the largest coefficient.
    pub(crate) fn bits(&self) -> u64 {
        self.0.iter().map(BigInt::bits).max().unwrap_or(0)
    }

    /// The value, unless it or a step towards it overflows.
    pub(crate) fn small_at(&self, point: i128) -> Option<i128> {
        self.0.iter().try_rfold(0i128, |value, c| value.checked_mul(point)?.checked_add(c.to_i128()?))
    }

    pub(crate) fn at(&self, point: i128) -> BigInt {
        let large = || self.0.iter().rfold(BigInt::ZERO, |value, c| value * point + c);
        self.small_at(point).map_or_else(large, BigInt::from)
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        let mut sum = self.0.clone();
        sum.resize(sum.len().max(other.0.len()), BigInt::ZERO);
        sum.iter_mut().zip(&other.0).for_each(|(a, b)| *a += b);
        Self::new(sum)
    }

    pub(crate) fn negated(&self) -> Self {
        Self(self.0.iter().map(|c| -c).collect())
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        match (&self.0[..], &other.0[..]) {
            ([number], terms) | (terms, [number]) => {
                Self(terms.iter().map(|c| int::mul(c, number)).collect())
            }
            (f, g) => Self::new(or_abort(poly::mul_in(f, g, &Integers))),
        }
    }

    /// Times x^count.
    pub(crate) fn shifted(&self, count: usize) -> Self {
        Self::new([&vec![BigInt::ZERO; count], &self.0[..]].concat())
    }

    /// f(offset + stride·x).
    pub(crate) fn substituted(&self, offset: i128, stride: usize) -> Self {
        let inner = Self::linear(offset, stride);
        self.0.iter().rfold(Self::default(), |value, c| value.times(&inner).plus(&Self::constant(c.clone())))
    }

    /// Whether no coefficient has the opposite sign to the constant term, which is not zero. Then there is no root
    /// x ≥ 0.
    pub(crate) fn has_one_sign(&self) -> bool {
        let Some(first) = self.0.first().filter(|first| !first.is_zero()) else { return false };
        self.0.iter().all(|c| c.sign() != -first.sign())
    }

    /// The quotient by a divisor that is not zero, if it is exact.
    pub(crate) fn quotient(&self, divisor: &Self) -> Option<Self> {
        if divisor.is_one() || self.is_zero() {
            return Some(self.clone());
        }
        let (lead, lower) = divisor.0.split_last()?;
        let mut rest = self.0.clone();
        for place in (0..=self.degree().checked_sub(lower.len())?).rev() {
            let (digit, remainder) = or_abort(int::div_rem(&rest[place + lower.len()], lead));
            if !remainder.is_zero() {
                return None;
            }
            if !digit.is_zero() {
                rest[place..].iter_mut().zip(lower).for_each(|(a, b)| *a -= int::mul(b, &digit));
            }
            rest[place + lower.len()] = digit;
        }
        rest[..lower.len()].iter().all(Zero::is_zero).then(|| Self(rest.split_off(lower.len())))
    }

    pub(crate) fn content(&self) -> BigInt {
        self.0
            .iter()
            .fold(BigInt::ZERO, |content, c| if content.is_one() { content } else { int::gcd(&content, c) })
    }

    /// The quotient by a divisor of the content.
    pub(crate) fn over(&self, divisor: &BigInt) -> Self {
        Self(self.0.iter().map(|c| exact_quotient(c, divisor)).collect())
    }

    /// A common divisor, which all but always is the greatest. The gcd of the values at a large power of two has its
    /// coefficients for digits, up to a small factor (Char, Geddes and Gonnet, 1989), and a division checks that.
    /// A derivation takes hundreds of these on short polynomials, too short to repay the primes of [`poly::gcd`].
    pub(crate) fn common_divisor(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return self.plus(other);
        }
        let content = Self::constant(int::gcd(&self.content(), &other.content()));
        if self.degree().min(other.degree()) == 0 {
            return content;
        }
        let attempt = |width: u64| {
            let value = |f: &Self| f.0.iter().rfold(BigInt::ZERO, |value, c| (value << width) + c);
            let mut rest = int::gcd(&value(self), &value(other));
            let half = BigInt::one() << (width - 1);
            let mut digits = Vec::new();
            while !rest.is_zero() {
                let high = (&rest + &half) >> width;
                digits.push(rest - (&high << width));
                rest = high;
            }
            let multiple = Self::new(digits);
            let divisor = multiple.over(&multiple.content());
            (self.quotient(&divisor).is_some() && other.quotient(&divisor).is_some()).then_some(divisor)
        };
        let width = self.bits().max(other.bits()) + 24;
        (0..3)
            .find_map(|doublings| attempt(width << doublings))
            .map_or(content.clone(), |f| f.times(&content))
    }

    /// Divides all by their [common divisor](Self::common_divisor), and makes the first that is not zero positive.
    pub(crate) fn cancel(all: &mut [&mut Self]) {
        let shortest = all.iter().filter(|f| !f.is_zero()).min_by_key(|f| f.degree());
        let Some(mut divisor) = shortest.map(|f| (**f).clone()) else { return };
        for f in all.iter() {
            if !divisor.is_one() && f.quotient(&divisor).is_none() {
                divisor = divisor.common_divisor(f);
            }
        }
        if all.iter().find(|f| !f.is_zero()).is_some_and(|f| f.is_negative() != divisor.is_negative()) {
            divisor = divisor.negated();
        }
        if !divisor.is_one() {
            all.iter_mut().for_each(|f| **f = f.quotient(&divisor).expect("it divides them all"));
        }
    }

    /// Each term that is not zero, from the constant on: whether it is negative, and its magnitude as text.
    pub(crate) fn summands(&self, variable: &str) -> Vec<(bool, String)> {
        let terms = self.0.iter().enumerate().filter(|(_, c)| !c.is_zero());
        let text =
            |k: usize, c: &BigInt| product_text(&c.magnitude().to_string(), &power_text(variable, k as i64));
        terms.map(|(k, c)| (c.is_negative(), text(k, c))).collect()
    }
}

/// base^exponent, for a base that needs no brackets.
pub(crate) fn power_text(base: &str, exponent: i64) -> String {
    match exponent {
        0 => "1".into(),
        1 => base.into(),
        2.. => format!("{base}^{exponent}"),
        _ => format!("{base}^({exponent})"),
    }
}

/// The product of two factors that need no brackets.
pub(crate) fn product_text(a: &str, b: &str) -> String {
    match (a, b) {
        ("1", only) | (only, "1") => only.into(),
        _ => format!("{a}*{b}"),
    }
}

/// The sum of signed terms, with `space` around each sign.
pub(crate) fn sum_text(summands: &[(bool, String)], space: &str) -> String {
    let mut text = String::new();
    for (is_negative, summand) in summands {
        match (text.is_empty(), is_negative) {
            (true, false) => {}
            (true, true) => text.push('-'),
            (false, _) => text.extend([space, if *is_negative { "-" } else { "+" }, space]),
        }
        text.push_str(summand);
    }
    if text.is_empty() { "0".into() } else { text }
}

/// A sum as one signed factor, in brackets if it needs them.
pub(crate) fn factor_text(mut summands: Vec<(bool, String)>, space: &str) -> (bool, String) {
    let is_negative = summands.first().is_some_and(|first| first.0);
    summands.iter_mut().for_each(|summand| summand.0 ^= is_negative);
    let text = sum_text(&summands, space);
    (is_negative, if summands.len() > 1 { format!("({text})") } else { text })
}
