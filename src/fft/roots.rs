//! Roots of unity, each within 0.72·2^−53 of the truth, and roots of 2, from integer arithmetic alone.
//!
//! Every angle is brought into the first quadrant, where sines and cosines are natural numbers in fixed
//! point. The first root comes from its Taylor series to 126 places, and errs by under 2^−118. Each product
//! adds under 2^−124, so no power up to the 2^40th errs by 2^−77. Two short tables keep powers to 62 places,
//! so each of those errs by under 1.42·2^−62 in modulus. A root is a product of two entries, cut to 62
//! places again: under 4.3·2^−62 in all. Rounding a part, which is at most 1, to a double adds at most
//! 2^−54. The sum is under (0.7072 + 0.0084)·2^−53.

use super::complex::Root;

const PLACES: u32 = 126;
const ONE: u128 = 1 << PLACES;
/// π/2, rounded down.
const QUARTER_TURN: u128 = 0x6487_ed51_10b4_611a_6263_3145_c06e_0e68;
/// ln 2, rounded down.
const LN_2: u128 = 0x2c5c_85fd_f473_de6a_f278_ece6_00fc_bdab;
const KEPT_PLACES: u32 = 62;

/// The powers of ζ = e^(2πi/4N).
pub(super) struct Roots {
    /// N, the steps in a quarter turn.
    points: u64,
    /// ζ^k for k under a power of two, whose multiples are the exponents in `coarse`.
    fine: Vec<[i64; 2]>,
    coarse: Vec<[i64; 2]>,
}

/// a·b, rounded down.
fn product(a: u128, b: u128) -> u128 {
    let (low, high) = a.carrying_mul(b, 0);
    high << (128 - PLACES) | low >> PLACES
}

/// The angles must add up to less than a quarter turn, by at least one step.
fn rotated([a_cos, a_sin]: [u128; 2], [b_cos, b_sin]: [u128; 2]) -> [u128; 2] {
    [product(a_cos, b_cos) - product(a_sin, b_sin), product(a_cos, b_sin) + product(a_sin, b_cos)]
}

/// The cosine and sine of an angle under 1/2. Each term is short by under 3 units of the last place, and
/// there are fewer than 30 before they vanish.
fn by_series(angle: u128) -> [u128; 2] {
    let mut sums = [ONE, 0];
    let mut term = angle;
    let mut degree = 1;
    while term > 0 {
        let sum = &mut sums[degree % 2];
        *sum = if degree % 4 < 2 { *sum + term } else { *sum - term };
        degree += 1;
        term = product(term, angle) / degree as u128;
    }
    sums
}

fn powers(root: [u128; 2], count: u64) -> Vec<[u128; 2]> {
    let mut powers = vec![[ONE, 0]];
    for last in 0..count as usize - 1 {
        powers.push(rotated(powers[last], root));
    }
    powers
}

impl Roots {
    pub(super) fn new(points: u64) -> Self {
        assert!((16..1 << 40).contains(&points));
        let stride = 1 << (points.ilog2() / 2);
        let fine = powers(by_series(QUARTER_TURN / u128::from(points)), stride + 1);
        let coarse = powers(fine[stride as usize], points.div_ceil(stride));
        let shortened = |powers: &[[u128; 2]]| {
            powers.iter().map(|power| power.map(|part| (part >> (PLACES - KEPT_PLACES)) as i64)).collect()
        };
        Self { points, fine: shortened(&fine[..stride as usize]), coarse: shortened(&coarse) }
    }

    /// ζ^exponent.
    pub(super) fn get(&self, exponent: u64) -> Root {
        let steps = (exponent % self.points) as usize;
        let [a_cos, a_sin] = self.coarse[steps >> self.fine.len().ilog2()].map(i128::from);
        let [b_cos, b_sin] = self.fine[steps & (self.fine.len() - 1)].map(i128::from);
        let [cos, sin] = [a_cos * b_cos - a_sin * b_sin, a_cos * b_sin + a_sin * b_cos]
            .map(|part| (part >> KEPT_PLACES) as i64 as f64 / (1u64 << KEPT_PLACES) as f64);
        [[cos, sin], [-sin, cos], [-cos, -sin], [sin, -cos]][(exponent / self.points % 4) as usize]
    }

    /// ζ^exponent, its square and its cube.
    pub(super) fn three(&self, exponent: u64) -> [Root; 3] {
        [1, 2, 3].map(|power| self.get(power * exponent))
    }
}

/// The powers of 2^(1/L) up to 2, made as the roots of unity are. The entries of the two tables, and their product,
/// are each cut by under 2^−62, and are at least 1. With the last rounding, that is a relative error under 1.02·2^−53.
pub(super) struct PowersOfTwo {
    fine: Vec<u64>,
    coarse: Vec<u64>,
}

impl PowersOfTwo {
    pub(super) fn new(count: u64) -> Self {
        assert!((16..1 << 40).contains(&count));
        let exponent = LN_2 / u128::from(count);
        let mut root = ONE;
        let mut term = ONE;
        for degree in 1..30 {
            term = product(term, exponent) / degree;
            root += term;
        }
        let powers = |root: u128, count: u64| {
            let mut power = ONE;
            let later = (0..count).map(|_| {
                power = product(power, root);
                power
            });
            Vec::from_iter([ONE].into_iter().chain(later))
        };
        let stride = 1 << (count.ilog2() / 2);
        let fine = powers(root, stride);
        let coarse = powers(fine[stride as usize], count / stride);
        let shortened =
            |powers: &[u128]| powers.iter().map(|power| (power >> (PLACES - KEPT_PLACES)) as u64).collect();
        Self { fine: shortened(&fine[..stride as usize]), coarse: shortened(&coarse) }
    }

    /// 2^(exponent/L), for an exponent of at most L.
    pub(super) fn get(&self, exponent: u64) -> f64 {
        let coarse = self.coarse[exponent as usize >> self.fine.len().ilog2()];
        let fine = self.fine[exponent as usize & (self.fine.len() - 1)];
        ((u128::from(coarse) * u128::from(fine)) >> KEPT_PLACES) as u64 as f64 / (1u64 << KEPT_PLACES) as f64
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;
    use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};

    use super::*;

    const BITS: u32 = 200;

    /// By Machin's formula.
    fn pi() -> BigInt {
        let arc_cotangent = |x: u32| -> BigInt {
            let term =
                |k: u32| (BigInt::from(1 - 2 * (k as i32 % 2)) << BITS) / BigInt::from(x).pow(2 * k + 1);
            (0..50).map(|k| term(k) / (2 * k + 1)).sum()
        };
        16 * arc_cotangent(5) - 4 * arc_cotangent(239)
    }

    /// e^(i·angle) by its series, with no reduction of the angle.
    fn exponential(angle: &BigInt) -> [BigInt; 2] {
        let mut sum = [BigInt::ZERO, BigInt::ZERO];
        let mut term = [BigInt::from(1) << BITS, BigInt::ZERO];
        for degree in 1..120 {
            sum = [&sum[0] + &term[0], &sum[1] + &term[1]];
            term = [-&term[1], term[0].clone()].map(|part| ((part * angle) >> BITS) / degree);
        }
        assert!(term.iter().all(Zero::is_zero));
        sum
    }

    #[test]
    fn the_constant_is_a_quarter_turn() {
        assert_eq!(pi() >> (BITS + 1 - PLACES), QUARTER_TURN.into());
    }

    #[test]
    fn powers_of_two_are_as_accurate_as_the_bound_assumes() {
        let ln_2: BigInt = (1..BITS).map(|k| (BigInt::from(1) << (BITS - k)) / k).sum();
        assert_eq!(&ln_2 >> (BITS - PLACES), LN_2.into());
        let mut random = crate::testing::Random::new(4);
        for count in [192, 5 << 9, 7 << 24] {
            let powers = PowersOfTwo::new(count);
            for exponent in [0, 1, count - 1, count].into_iter().chain((0..200).map(|_| random.below(count)))
            {
                let logarithm = &ln_2 * exponent / count;
                let one = BigInt::from(1) << BITS;
                let truth = (1..60)
                    .rev()
                    .fold(one.clone(), |sum, degree| ((sum * &logarithm) >> BITS) / degree + &one);
                let given = BigInt::from_f64(powers.get(exponent) * 2f64.powi(BITS as i32)).unwrap();
                assert!((given - &truth).abs() * (100u64 << 53) < truth * 102, "{exponent} of {count}");
            }
        }
    }

    #[test]
    fn roots_are_as_accurate_as_the_bound_assumes() {
        let pi = pi();
        let mut random = crate::testing::Random::new(3);
        for points in [96, 160, 7 << 9, 1 << 20, 5 << 30] {
            let roots = Roots::new(points);
            let edges = (0..4).flat_map(|quadrant| [0, 1, points - 1].map(|step| quadrant * points + step));
            for exponent in edges.chain((0..200).map(|_| random.below(4 * points))) {
                let truth = exponential(&(&pi * exponent / (2 * points)));
                let [re, im] = [0, 1].map(|part| {
                    let given = BigInt::from_f64(roots.get(exponent)[part] * 2f64.powi(BITS as i32)).unwrap();
                    (given - &truth[part]).abs().to_f64().unwrap() / 2f64.powi(BITS as i32 - 53)
                });
                assert!(re.max(im) < 0.51 && re.hypot(im) < 0.72, "ζ^{exponent} of {points}: {re}, {im}");
            }
        }
    }
}
