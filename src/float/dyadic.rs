//! Exact numbers of the form m·2^e, which every integer and every finite float is.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::Signed;

use crate::error::or_abort;
use crate::int;

/// A mantissa and the exponent of its unit.
#[derive(Clone, Debug)]
pub(super) enum Dyadic {
    /// The mantissa is at most 2^126 in size.
    Small(i128, i64),
    Big(BigInt, i64),
}

/// The exponent of the smallest positive `f64`.
const LOWEST_UNIT: i64 = -1074;

/// A finite `x` as an odd mantissa and an exponent; zero is (0, 0).
pub(super) fn split(x: f64) -> (i64, i64) {
    debug_assert!(x.is_finite());
    if x == 0.0 {
        return (0, 0);
    }
    let bits = x.abs().to_bits() as i64;
    let above_lowest = ((bits >> 52) - 1).max(0);
    let mantissa = bits - (above_lowest << 52);
    let zeros = mantissa.trailing_zeros();
    ((mantissa >> zeros) * x.signum() as i64, LOWEST_UNIT + above_lowest + i64::from(zeros))
}

/// 2^exponent, within the normal range.
pub(super) fn power_of_two(exponent: i64) -> f64 {
    debug_assert!((-1022..=1023).contains(&exponent));
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// The `f64` nearest to x·2^shift.
#[inline]
pub(super) fn scaled(x: f64, shift: i64) -> f64 {
    match shift {
        -1022..=1023 => x * power_of_two(shift),
        _ if x.is_finite() => Dyadic::of_float(x).to_f64(shift),
        _ => x,
    }
}

impl Dyadic {
    pub(super) const ZERO: Self = Self::Small(0, 0);

    /// mantissa·2^exponent, off the heap if it can be.
    pub(super) fn new(mantissa: &BigInt, exponent: i64) -> Self {
        match i128::try_from(mantissa) {
            Ok(small) if small.unsigned_abs() <= 1 << 126 => Self::Small(small, exponent),
            _ => Self::Big(mantissa.clone(), exponent),
        }
    }

    pub(super) fn of_float(x: f64) -> Self {
        let (mantissa, exponent) = split(x);
        Self::Small(mantissa.into(), exponent)
    }

    pub(super) fn exponent(&self) -> i64 {
        let (Self::Small(_, exponent) | Self::Big(_, exponent)) = self;
        *exponent
    }

    /// How it compares with zero.
    pub(super) fn sign(&self) -> Ordering {
        match self {
            Self::Small(mantissa, _) => mantissa.cmp(&0),
            Self::Big(mantissa, _) => mantissa.cmp(&BigInt::ZERO),
        }
    }

    /// The exponent of the lowest bit that is set; none for zero.
    pub(super) fn unit(&self) -> Option<i64> {
        let zeros = match self {
            Self::Small(mantissa, _) => (*mantissa != 0).then(|| mantissa.trailing_zeros().into()),
            Self::Big(mantissa, _) => mantissa.trailing_zeros(),
        };
        zeros.map(|zeros| zeros as i64 + self.exponent())
    }

    /// self/2^unit, cut towards zero.
    pub(super) fn in_units(&self, unit: i64) -> BigInt {
        let shift = self.exponent() - unit;
        match self {
            Self::Small(mantissa, _) if shift < 0 => {
                ((mantissa.abs() >> shift.unsigned_abs().min(127)) * mantissa.signum()).into()
            }
            Self::Small(mantissa, _) if shift < i64::from(mantissa.unsigned_abs().leading_zeros()) => {
                (mantissa << shift).into()
            }
            Self::Small(mantissa, _) => BigInt::from(*mantissa) << shift,
            Self::Big(mantissa, _) if shift < 0 => {
                BigInt::from_biguint(mantissa.sign(), mantissa.magnitude() >> -shift)
            }
            Self::Big(mantissa, _) => mantissa << shift,
        }
    }

    pub(super) fn negated(&self) -> Self {
        match self {
            Self::Small(mantissa, exponent) => Self::Small(-mantissa, *exponent),
            Self::Big(mantissa, exponent) => Self::Big(-mantissa, *exponent),
        }
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        let exponent = self.exponent() + other.exponent();
        match (self, other) {
            (Self::Small(a, _), Self::Small(b, _))
                if a.unsigned_abs().leading_zeros() + b.unsigned_abs().leading_zeros() >= 130 =>
            {
                Self::Small(a * b, exponent)
            }
            (Self::Small(a, _), Self::Big(b, _)) | (Self::Big(b, _), Self::Small(a, _)) => {
                Self::Big(b * a, exponent)
            }
            (Self::Small(a, _), Self::Small(b, _)) => Self::Big(BigInt::from(*a) * b, exponent),
            (Self::Big(a, _), Self::Big(b, _)) => Self::Big(int::mul(a, b), exponent),
        }
    }

    /// self/divisor to at least `bits` bits, for a positive divisor. The last bit is set if any were
    /// lost, so that a later rounding to fewer bits is that of the true quotient.
    pub(super) fn over(&self, divisor: &BigInt, bits: u64) -> Self {
        let Some(top) = self.top() else { return Self::ZERO };
        let unit = (top - (divisor.bits() + bits) as i64 - 1).min(self.exponent());
        let (quotient, remainder) = or_abort(int::div_rem(&self.in_units(unit), divisor));
        Self::Big((quotient << 1u8) + remainder.signum(), unit - 1)
    }

    /// The first `digits` significant digits, rounded half away from zero, as in `-1.25e3`.
    pub(super) fn scientific(&self, digits: usize) -> String {
        let Some(top) = self.top() else { return "0".into() };
        // At least one digit more than is wanted, cut towards zero.
        let mut scale = ((top - 1) as f64 * std::f64::consts::LOG10_2).floor() as i64 - digits as i64 - 1;
        let power = or_abort(int::pow(&BigInt::from(10), scale.unsigned_abs()));
        let whole = match scale {
            ..0 => self.times(&Self::Big(power, 0)).in_units(0),
            _ => or_abort(int::div_rem(&self.in_units(0), &power)).0,
        };
        let decimal = |x: &BigInt| or_abort(int::to_string(x.magnitude(), 10));
        let text = decimal(&whole);
        scale += text.len() as i64 - 1;
        let kept: BigInt = or_abort(int::parse(&text[..digits], 10));
        let text = decimal(&(kept + u8::from(text.as_bytes()[digits] >= b'5')));
        scale += (text.len() - digits) as i64;
        let (sign, point) = (if whole.is_negative() { "-" } else { "" }, if digits > 1 { "." } else { "" });
        format!("{sign}{}{point}{}e{scale}", &text[..1], &text[1..digits])
    }

    #[inline]
    pub(super) fn minus(&self, other: &Self) -> Self {
        // The exponent of a zero means nothing, and must not widen the other.
        match (self, other) {
            (_, Self::Small(0, _)) => return self.clone(),
            (Self::Small(0, _), _) => return other.negated(),
            _ => {}
        }
        let unit = self.exponent().min(other.exponent());
        let narrow = |x: &Self| match *x {
            Self::Small(m, e) if e - unit + 3 <= i64::from(m.unsigned_abs().leading_zeros()) => {
                Some(m << (e - unit))
            }
            _ => None,
        };
        match (narrow(self), narrow(other)) {
            (Some(a), Some(b)) => Self::Small(a - b, unit),
            _ => Self::Big(self.in_units(unit) - other.in_units(unit), unit),
        }
    }

    /// The least t with |self| < 2^t; none for zero.
    #[inline]
    pub(super) fn top(&self) -> Option<i64> {
        let bits = match self {
            Self::Small(mantissa, _) => (u128::BITS - mantissa.unsigned_abs().leading_zeros()).into(),
            Self::Big(mantissa, _) => mantissa.bits() as i64,
        };
        (bits > 0).then(|| bits + self.exponent())
    }

    /// self·2^shift, rounded to the nearest `f64` with ties to even. An exact zero gives +0.
    #[inline(always)]
    pub(super) fn to_f64(&self, shift: i64) -> f64 {
        // The cast rounds once, and within the normal range the scaling is exact.
        if let Self::Small(mantissa, exponent) = *self
            && let (Ok(word), exponent @ -1022..=959) = (i64::try_from(mantissa), exponent + shift)
        {
            return word as f64 * power_of_two(exponent);
        }
        self.wide_to_f64(shift)
    }

    fn wide_to_f64(&self, shift: i64) -> f64 {
        let (negative, magnitude, dropped) = match self {
            Self::Small(mantissa, _) => (*mantissa < 0, mantissa.unsigned_abs(), 0),
            Self::Big(mantissa, _) => {
                // The top two limbs have 65 bits or more, so their lowest can stand for all the rest.
                let limbs = mantissa.iter_u64_digits();
                let dropped = 64 * limbs.len().saturating_sub(2) as u64;
                let top = limbs.rev().take(2).fold(0, |top, limb| top << 64 | u128::from(limb));
                let inexact = mantissa.trailing_zeros().is_some_and(|zeros| zeros < dropped);
                (mantissa.is_negative(), top | u128::from(inexact), dropped as i64)
            }
        };
        let size = round(magnitude, self.exponent() + shift + dropped);
        if negative { -size } else { size }
    }
}

/// The `f64` nearest to magnitude·2^exponent.
fn round(magnitude: u128, exponent: i64) -> f64 {
    let top = i64::from(u128::BITS - magnitude.leading_zeros()) + exponent;
    if magnitude == 0 || top < LOWEST_UNIT {
        return 0.0;
    }
    if top > i64::from(f64::MAX_EXP) {
        return f64::INFINITY;
    }
    let unit = (top - i64::from(f64::MANTISSA_DIGITS)).max(LOWEST_UNIT);
    let mantissa = if unit <= exponent {
        (magnitude as u64) << (exponent - unit)
    } else {
        let halves = (magnitude >> (unit - exponent - 1)) as u64;
        let is_tie = i64::from(magnitude.trailing_zeros()) == unit - exponent - 1;
        if is_tie { (halves + 1) >> 2 << 1 } else { (halves + 1) >> 1 }
    };
    // The leading bit, or a carry out of the mantissa, adds itself to the exponent field.
    f64::from_bits((((unit - LOWEST_UNIT) as u64) << 52) + mantissa)
}
