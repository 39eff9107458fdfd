//! Complex roots of unity of any order, in fixed point, with a proved error.

use num_bigint::BigInt;
use num_traits::{FromPrimitive, Signed};

use crate::int;

/// A real and an imaginary part, in units of 2^−point.
type Parts = [BigInt; 2];

/// Bits kept beyond those asked for. The k-th power is off by under 2^7·k units, and k < 2^64.
const GUARD: u64 = 80;

/// The powers of w = exp(−2πi/order), each the product of a coarse and a fine one:
/// w^k = `coarse[k / fine.len()]`·`fine[k % fine.len()]`. Each part is within 1.01 units.
pub(super) struct Factors {
    pub(super) coarse: Vec<Parts>,
    pub(super) fine: Vec<Parts>,
}

impl Factors {
    /// The factors of w^k for k ≤ `last`, with `point` fractional bits, and `fine` fine ones.
    pub(super) fn new(order: usize, last: usize, fine: usize, point: u64) -> Self {
        let working = point + GUARD;
        let powers = |base: &Parts, count: usize| {
            let next = |power: &Parts| Some(product(power, base, working));
            let all = std::iter::successors(Some([BigInt::from(1) << working, BigInt::ZERO]), next);
            all.take(count).map(|power| power.map(|part| part >> GUARD)).collect()
        };
        let root = primitive_root(order, working);
        Self { coarse: powers(&power(&root, fine, working), last / fine + 1), fine: powers(&root, fine) }
    }
}

/// z·w, with each part rounded down: off by under √2 units.
pub(super) fn product([a, b]: &Parts, [c, d]: &Parts, point: u64) -> Parts {
    // Shifting a reference leaves no spare capacity behind.
    [&(int::mul(a, c) - int::mul(b, d)) >> point, &(int::mul(a, d) + int::mul(b, c)) >> point]
}

/// z^exponent for a z of size about 1, off by under 4·exponent units; the exponent is positive.
fn power(z: &Parts, exponent: usize, point: u64) -> Parts {
    (0..exponent.ilog2()).rev().fold(z.clone(), |power, bit| {
        let square = product(&power, &power, point);
        if exponent >> bit & 1 == 1 { product(&square, z, point) } else { square }
    })
}

/// exp(−2πi/order) to within 70 units, by Newton's method on z^order = 1.
///
/// The platform's `sin_cos` only chooses among the roots. The proof is the last residual: z^order
/// is within 68·order units of 1, so z is within 70 of a root.
fn primitive_root(order: usize, point: u64) -> Parts {
    let (sin, cos) = (std::f64::consts::TAU / order as f64).sin_cos();
    let start = |x: f64| BigInt::from_f64(x * (1u64 << 62) as f64).unwrap_or_default() << (point - 62);
    let (mut z, enough) = ([start(cos), start(-sin)], BigInt::from(order) * 64);
    loop {
        let [re, im] = power(&z, order, point);
        let residual = [re - (BigInt::from(1) << point), im];
        if residual[0].abs() + residual[1].abs() <= enough {
            return z;
        }
        let step = product(&z, &residual, point);
        z.iter_mut().zip(step).for_each(|(part, step)| *part -= step / order);
    }
}
