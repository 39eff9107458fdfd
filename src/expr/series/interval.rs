//! Bounds on a number that depends on a count t = 0, 1, 2, ….

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::expr::syntax::Fraction;

/// Polynomials and ends larger than these are replaced by looser bounds, so that bounding stays cheap.
const MOST_DEGREE: usize = 16;
const MOST_BITS: u64 = 4096;

/// One end of an interval.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum End {
    Below,
    At(Fraction),
    Above,
}

use End::{Above, At, Below};

impl End {
    pub fn of(value: i128) -> Self {
        At(BigInt::from(value).into())
    }

    /// Both are lower ends, or both upper.
    fn plus(&self, other: &Self) -> Self {
        match (self, other) {
            (At(a), At(b)) => At(a + b),
            (At(_), infinite) | (infinite, _) => infinite.clone(),
        }
    }

    /// The numbers between ends are finite, so zero times an infinite end is zero.
    pub fn times(&self, other: &Self) -> Self {
        let zero = Self::of(0);
        match (self, other) {
            (At(a), At(b)) => At(a * b),
            _ if *self == zero || *other == zero => zero,
            _ if (*self > zero) == (*other > zero) => Above,
            _ => Below,
        }
    }

    /// A short end that is no higher.
    fn lowered(self) -> Self {
        let steps = [At((BigInt::one() << (MOST_BITS / 4)).into()), Self::of(1), Self::of(0)];
        steps.into_iter().find(|step| *step <= self).unwrap_or(Below)
    }

    fn is_huge(&self) -> bool {
        matches!(self, At(value) if value.numer().bits().max(value.denom().bits()) > MOST_BITS)
    }
}

/// A number in trend(t) + \[low, high\] for every t. Keeping the polynomial exact is what shows that
/// (3k² − k)/2 grows, which intervals alone cannot.
#[derive(Clone, Debug, PartialEq)]
pub struct Bounds {
    /// The coefficients of t, t², …, with no trailing zero.
    trend: Vec<Fraction>,
    low: End,
    high: End,
}

impl Bounds {
    pub fn between(low: End, high: End) -> Self {
        let minus = |end: End| end.times(&End::of(-1));
        let high = if high.is_huge() { minus(minus(high).lowered()) } else { high };
        Self { trend: Vec::new(), low: if low.is_huge() { low.lowered() } else { low }, high }
    }

    pub fn any() -> Self {
        Self::between(Below, Above)
    }

    pub fn exactly(value: Fraction) -> Self {
        Self::between(At(value.clone()), At(value))
    }

    pub fn of(value: i128) -> Self {
        Self::exactly(BigInt::from(value).into())
    }

    /// start + t.
    pub fn counting_from(start: &BigInt) -> Self {
        Self { trend: vec![Fraction::one()], ..Self::exactly(start.clone().into()) }
    }

    fn with_trend(self, mut trend: Vec<Fraction>) -> Self {
        trend.truncate(trend.iter().rposition(|c| !c.is_zero()).map_or(0, |last| last + 1));
        let bounds = Self { trend, ..self };
        let is_cheap =
            bounds.trend.len() <= MOST_DEGREE && bounds.trend.iter().all(|c| !At(c.clone()).is_huge());
        if is_cheap { bounds } else { Self::between(bounds.least(), bounds.most()) }
    }

    pub fn least(&self) -> End {
        if self.trend.iter().any(Signed::is_negative) { Below } else { self.low.clone() }
    }

    pub fn most(&self) -> End {
        if self.trend.iter().any(Signed::is_positive) { Above } else { self.high.clone() }
    }

    pub fn constant(&self) -> Option<&Fraction> {
        self.offset().filter(|_| self.trend.is_empty())
    }

    /// The constant term, if this is exactly a polynomial.
    fn offset(&self) -> Option<&Fraction> {
        match &self.low {
            At(value) if self.low == self.high => Some(value),
            _ => None,
        }
    }

    pub fn is(&self, value: i128) -> bool {
        *self == Self::of(value)
    }

    pub fn excludes_zero(&self) -> bool {
        self.least() > End::of(0) || self.most() < End::of(0)
    }

    /// This or anything larger.
    pub fn or_more(&self) -> Self {
        Self { high: Above, ..self.clone() }
    }

    /// Either of the two.
    pub fn or(&self, other: &Self) -> Self {
        Self::between(self.least().min(other.least()), self.most().max(other.most()))
    }

    pub fn plus(&self, other: &Self) -> Self {
        let term = |bounds: &Self, i: usize| bounds.trend.get(i).cloned().unwrap_or_default();
        let trend = (0..self.trend.len().max(other.trend.len())).map(|i| term(self, i) + term(other, i));
        Self::between(self.low.plus(&other.low), self.high.plus(&other.high)).with_trend(trend.collect())
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.plus(&other.times(&Self::of(-1)))
    }

    fn corners(a: [&End; 2], b: [&End; 2]) -> Self {
        let corners = [a[0].times(b[0]), a[0].times(b[1]), a[1].times(b[0]), a[1].times(b[1])];
        let [low, high] = [corners.iter().min(), corners.iter().max()].map(|end| end.expect("four").clone());
        Self::between(low, high)
    }

    pub fn times(&self, other: &Self) -> Self {
        let slack = || Self::corners([&self.low, &self.high], [&other.low, &other.high]);
        match (self.offset(), other.offset()) {
            (Some(a), Some(b)) => {
                let mut product = vec![Fraction::zero(); self.trend.len() + other.trend.len() + 1];
                for (i, a) in std::iter::once(a).chain(&self.trend).enumerate() {
                    std::iter::once(b)
                        .chain(&other.trend)
                        .zip(&mut product[i..])
                        .for_each(|(b, sum)| *sum += a * b);
                }
                slack().with_trend(product.split_off(1))
            }
            (Some(factor), _) if self.trend.is_empty() => {
                slack().with_trend(other.trend.iter().map(|c| c * factor).collect())
            }
            (_, Some(_)) if other.trend.is_empty() => other.times(self),
            _ => Self::corners([&self.least(), &self.most()], [&other.least(), &other.most()]),
        }
    }

    /// 1/self, which is not zero.
    pub fn reciprocal(&self) -> Self {
        let flipped = |end| if let At(value) = end { At(Fraction::recip(&value)) } else { End::of(0) };
        if self.excludes_zero() {
            Self::between(flipped(self.most()), flipped(self.least()))
        } else {
            Self::any()
        }
    }

    pub fn power(&self, exponent: &Self) -> Self {
        if self.is(1) {
            return self.clone();
        }
        let count =
            exponent.constant().filter(|value| value.is_integer()).and_then(|value| value.numer().to_i8());
        if let Some(count) = count {
            let power = (0..count.unsigned_abs()).fold(Self::of(1), |power, _| power.times(self));
            return if count < 0 { power.reciprocal() } else { power };
        }
        match (self.least(), exponent.least()) {
            (At(base), At(exponent)) if base >= Fraction::one() && !exponent.is_negative() => {
                let count = exponent
                    .to_integer()
                    .to_u64()
                    .unwrap_or(u64::MAX)
                    .min((MOST_BITS / 4 / base.numer().bits()).max(1));
                Self::between(At(base.pow(count as i32)), Above)
            }
            _ if self.is(-1) => Self::between(End::of(-1), End::of(1)),
            _ => Self::any(),
        }
    }
}
