//! A number that is known to lie in an interval.

use super::dyadic::Dyadic;

/// The bits of a midpoint: enough to round it, with room in an `i128` for a sum.
const MIDPOINT_BITS: i64 = 120;

/// The numbers from (midpoint − radius)·2^unit to (midpoint + radius)·2^unit.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Ball {
    midpoint: i128,
    radius: u64,
    unit: i64,
}

impl Ball {
    /// It holds every number that could matter.
    pub(super) const EVERYTHING: Self = Self { midpoint: 0, radius: 1, unit: 1 << 60 };

    /// It holds whatever is within 2^distance of `value`.
    pub(super) fn around(value: &Dyadic, distance: i64) -> Self {
        let unit = value.top().map_or(distance, |top| distance.max(top - MIDPOINT_BITS));
        Self { midpoint: value.in_units(unit).try_into().expect("it has few bits"), radius: 2, unit }
    }

    /// It holds the sum, or the difference, of any two members.
    pub(super) fn plus(self, other: Self, subtract: bool) -> Self {
        let other = Self { midpoint: if subtract { -other.midpoint } else { other.midpoint }, ..other };
        if self.radius == 0 {
            return other;
        }
        let is_full = |ball: Self| ball.midpoint.unsigned_abs() >> MIDPOINT_BITS != 0;
        let unit = self.unit.max(other.unit) + i64::from(is_full(self) || is_full(other));
        // Each shift rounds down, by less than 1.
        let [a, b] = [self, other].map(|ball| {
            let shift = (unit - ball.unit).min(127);
            (ball.midpoint >> shift, (ball.radius >> shift.min(63)) + 2)
        });
        Self { midpoint: a.0 + b.0, radius: a.1 + b.1, unit }
    }

    /// The nearest `f64` to each end.
    pub(super) fn ends(self) -> [f64; 2] {
        [-1, 1].map(|side| Dyadic::Small(self.midpoint + side * i128::from(self.radius), self.unit).to_f64(0))
    }
}
