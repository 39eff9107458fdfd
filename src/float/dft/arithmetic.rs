//! Fixed-point arithmetic on numbers of size up to 1, in three words or in as many as are needed.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::float::dyadic::Dyadic;
use crate::float::roots;
use crate::int;

/// A real and an imaginary part.
pub(super) type Point<A> = [<A as Arithmetic>::Real; 2];

/// Reals that are whole multiples of one unit, 2^−point. Sums are exact.
pub(super) trait Arithmetic: Copy + Send + Sync + 'static {
    type Real: Clone + Default + Send + Sync;

    fn point(self) -> u64;

    /// x·2^shift units, rounded down.
    fn floor(self, x: &Dyadic, shift: i64) -> Self::Real;

    /// The multiple of 2^grid units that is nearest to x, where a unit is 2^exponent. Past 124 bits,
    /// the last bit may stand for all the rest.
    fn nearest(self, x: &Self::Real, grid: u32, exponent: i64) -> Dyadic;

    fn add(self, a: &Self::Real, b: &Self::Real) -> Self::Real;

    fn sub(self, a: &Self::Real, b: &Self::Real) -> Self::Real;

    /// Off by at most 3.01 units.
    fn mul(self, a: &Self::Real, b: &Self::Real) -> Self::Real;

    /// Off by under 6 units.
    fn product(self, z: &Point<Self>, w: &Point<Self>) -> Point<Self>;

    fn units(self, count: BigInt) -> Self::Real {
        self.floor(&Dyadic::Big(count, 0), 0)
    }

    #[inline(always)]
    fn neg(self, x: &Self::Real) -> Self::Real {
        self.sub(&Self::Real::default(), x)
    }

    #[inline(always)]
    fn sum(self, z: &Point<Self>, w: &Point<Self>) -> Point<Self> {
        [self.add(&z[0], &w[0]), self.add(&z[1], &w[1])]
    }

    #[inline(always)]
    fn difference(self, z: &Point<Self>, w: &Point<Self>) -> Point<Self> {
        [self.sub(&z[0], &w[0]), self.sub(&z[1], &w[1])]
    }

    #[inline(always)]
    fn scaled(self, z: &Point<Self>, factor: &Self::Real) -> Point<Self> {
        [self.mul(&z[0], factor), self.mul(&z[1], factor)]
    }
}

/// Three limbs of 62 bits, lowest first. The two low ones lie in [0, 2^62) and the top one has the
/// sign, so signed products need no correction, and six of them add up in an `i128`.
#[derive(Clone, Copy)]
pub(super) struct Narrow;

const LIMB: u32 = 62;
const MASK: i64 = (1 << LIMB) - 1;

impl Narrow {
    pub(super) const POINT: u64 = 3 * LIMB as u64;

    /// The bits that [`Arithmetic::nearest`] gives as they are.
    pub(super) const KEPT_BITS: u64 = 2 * LIMB as u64;

    #[inline(always)]
    fn carried([low, middle, high]: [i64; 3]) -> [i64; 3] {
        let middle = middle + (low >> LIMB);
        let high = high + (middle >> LIMB);
        debug_assert!(high.abs() <= 1 << LIMB, "a value past 1");
        [low & MASK, middle & MASK, high]
    }

    /// The top three columns of a·b. The other two come to under 2.01 units.
    #[inline(always)]
    fn columns(a: &[i64; 3], b: &[i64; 3]) -> [i128; 3] {
        let term = |i: usize, j: usize| i128::from(a[i]) * i128::from(b[j]);
        [term(0, 2) + term(1, 1) + term(2, 0), term(1, 2) + term(2, 1), term(2, 2)]
    }

    #[inline(always)]
    fn from_columns([below, low, high]: [i128; 3]) -> [i64; 3] {
        let low = low + (below >> LIMB);
        Self::joined(high + (low >> LIMB), low as i64)
    }

    /// high·2^62 + (low mod 2^62).
    #[inline(always)]
    fn joined(high: i128, low: i64) -> [i64; 3] {
        [low & MASK, high as i64 & MASK, (high >> LIMB) as i64]
    }
}

impl Arithmetic for Narrow {
    type Real = [i64; 3];

    fn point(self) -> u64 {
        Self::POINT
    }

    #[inline]
    fn floor(self, x: &Dyadic, shift: i64) -> [i64; 3] {
        if let Dyadic::Small(mantissa, exponent) = *x {
            let shifted = |by: i64| match u32::try_from(by.min(128)) {
                Ok(by) => mantissa.unbounded_shl(by),
                Err(_) => mantissa >> (-by).min(127),
            };
            return Self::joined(
                shifted(exponent + shift - i64::from(LIMB)),
                shifted(exponent + shift) as i64,
            );
        }
        let units = Wide(Self::POINT).floor(x, shift);
        let (high, low) = ((&units >> LIMB).to_i128(), (units & BigInt::from(MASK)).to_i64());
        high.zip(low).map(|(high, low)| Self::joined(high, low)).expect("a value up to 1")
    }

    #[inline]
    fn nearest(self, x: &[i64; 3], grid: u32, exponent: i64) -> Dyadic {
        let [low, middle, high] =
            self.add(x, &Self::joined((1 << (grid - 1)) >> LIMB, (1i128 << (grid - 1)) as i64));
        let high = (i128::from(high) << LIMB | i128::from(middle)) & (-1 << grid.saturating_sub(LIMB));
        let low = low & (-1 << grid.min(LIMB));
        let room = (high.unsigned_abs().leading_zeros() - 3).min(LIMB);
        let dropped = LIMB - room;
        let sticky = i64::from(low.trailing_zeros() < dropped);
        Dyadic::Small(high << room | i128::from(low >> dropped | sticky), exponent + i64::from(dropped))
    }

    #[inline(always)]
    fn add(self, a: &[i64; 3], b: &[i64; 3]) -> [i64; 3] {
        Self::carried([a[0] + b[0], a[1] + b[1], a[2] + b[2]])
    }

    #[inline(always)]
    fn sub(self, a: &[i64; 3], b: &[i64; 3]) -> [i64; 3] {
        Self::carried([a[0] - b[0], a[1] - b[1], a[2] - b[2]])
    }

    #[inline(always)]
    fn mul(self, a: &[i64; 3], b: &[i64; 3]) -> [i64; 3] {
        Self::from_columns(Self::columns(a, b))
    }

    /// The real part is off by at most 3.01 units, and the imaginary one by 5.02.
    #[inline(always)]
    fn product(self, [a, b]: &Point<Self>, [c, d]: &Point<Self>) -> Point<Self> {
        let (x, y) = (Self::columns(a, c), Self::columns(b, d));
        let re = Self::from_columns([x[0] - y[0], x[1] - y[1], x[2] - y[2]]);
        let (x, y) = (Self::columns(a, d), Self::columns(b, c));
        [re, Self::from_columns([x[0] + y[0], x[1] + y[1], x[2] + y[2]])]
    }
}

/// Big integers, with this many fractional bits.
#[derive(Clone, Copy)]
pub(super) struct Wide(pub(super) u64);

impl Arithmetic for Wide {
    type Real = BigInt;

    fn point(self) -> u64 {
        self.0
    }

    fn floor(self, x: &Dyadic, shift: i64) -> BigInt {
        let shifted = |mantissa: &BigInt, by: i64| if by < 0 { mantissa >> -by } else { mantissa << by };
        match x {
            Dyadic::Small(mantissa, exponent) => shifted(&BigInt::from(*mantissa), exponent + shift),
            Dyadic::Big(mantissa, exponent) => shifted(mantissa, exponent + shift),
        }
    }

    fn nearest(self, x: &BigInt, grid: u32, exponent: i64) -> Dyadic {
        Dyadic::Big(((x >> (grid - 1)) + 1) >> 1, exponent + i64::from(grid))
    }

    fn add(self, a: &BigInt, b: &BigInt) -> BigInt {
        a + b
    }

    fn sub(self, a: &BigInt, b: &BigInt) -> BigInt {
        a - b
    }

    fn mul(self, a: &BigInt, b: &BigInt) -> BigInt {
        &int::mul(a, b) >> self.0
    }

    fn product(self, z: &Point<Self>, w: &Point<Self>) -> Point<Self> {
        roots::product(z, w, self.0)
    }
}
