//! Butterflies in registers.
//!
//! Going down the tree, values between passes lie in [p, 7p] where the headroom H is 4, and in [0, 4p)
//! where it is 2. Going up they lie in [0, 2p), and each layer doubles the residue that they stand for.
//! [`super::field`] defines centre, radius and headroom.

use super::field::{LaneArithmetic, Twiddles};

/// x ± w·y, one radius wider than x.
#[inline(always)]
fn spread<F: LaneArithmetic>(f: &F, x: F::Vector, y: F::Vector, w: Twiddles<F>) -> [F::Vector; 2] {
    debug_assert!(f.within(y, F::HEADROOM, F::HEADROOM));
    let product = f.mul(y, w, 0);
    [f.add(x, product), f.sub(x, product)]
}

/// x ± w·y with radius 2.
#[inline(always)]
pub(super) fn forward2<F: LaneArithmetic>(
    f: &F,
    x: F::Vector,
    y: F::Vector,
    w: Twiddles<F>,
) -> [F::Vector; 2] {
    if const { F::HEADROOM == 4 || F::HAS_FREE_CENTRES } {
        return spread(f, f.reduce(x, F::HEADROOM), y, w);
    }
    // One shift of the difference does for one of each term.
    debug_assert!(f.within(y, 2, 2));
    let (x, product) = (f.reduce(x, 1), f.mul(y, w, 1));
    [f.add(x, product), f.shift(f.sub(x, product), 2)]
}

/// The upper of two layers. With headroom 4 only x0 is reduced: x1 reaches radius 4 just as it is multiplied.
#[inline(always)]
pub(super) fn forward_upper<F: LaneArithmetic>(f: &F, x: [F::Vector; 4], w: Twiddles<F>) -> [F::Vector; 4] {
    debug_assert!(f.within(x[1], F::HEADROOM, F::HEADROOM.min(3)));
    let [a0, a2] = forward2(f, x[0], x[2], w);
    let [a1, a3] =
        if const { F::HEADROOM == 4 } { spread(f, x[1], x[3], w) } else { forward2(f, x[1], x[3], w) };
    [a0, a1, a2, a3]
}

/// The layer after [`forward_upper`].
#[inline(always)]
pub(super) fn forward_lower<F: LaneArithmetic>(
    f: &F,
    a: [F::Vector; 4],
    w: [Twiddles<F>; 2],
) -> [F::Vector; 4] {
    bytemuck::cast(if const { F::HEADROOM == 4 } {
        [spread(f, a[0], a[1], w[0]), spread(f, a[2], a[3], w[1])]
    } else {
        [forward2(f, a[0], a[1], w[0]), forward2(f, a[2], a[3], w[1])]
    })
}

/// For x and y whose centre and radius are `radius`: x + y with twice that, and (y − x)·w with
/// radius 1 about `centre`.
#[inline(always)]
pub(super) fn merge<F: LaneArithmetic>(
    f: &F,
    [x, y]: [F::Vector; 2],
    radius: i32,
    w: Twiddles<F>,
    centre: i32,
) -> [F::Vector; 2] {
    debug_assert!(2 * radius <= F::HEADROOM && f.within(x, radius, radius) && f.within(y, radius, radius));
    [f.add(x, y), f.mul(f.shift(f.sub(y, x), 2 * radius), w, centre)]
}

/// Undoes [`forward2`] and doubles, given the mirrored twiddle. From [0, 2p) to [0, 2p).
#[inline(always)]
pub(super) fn inverse2<F: LaneArithmetic>(
    f: &F,
    x: F::Vector,
    y: F::Vector,
    w: Twiddles<F>,
) -> [F::Vector; 2] {
    let [sum, difference] = merge(f, [x, y], 1, w, 1);
    [f.reduce(sum, 1), difference]
}

/// The lower of two layers. With headroom 4 its sums go unreduced, and its products get centres 1 and 3, so
/// that both their sum and their difference lie in [0, 8p].
#[inline(always)]
pub(super) fn inverse_lower<F: LaneArithmetic>(
    f: &F,
    x: [F::Vector; 4],
    w: [Twiddles<F>; 2],
) -> [F::Vector; 4] {
    bytemuck::cast(if const { F::HEADROOM == 4 } {
        [merge(f, [x[0], x[1]], 1, w[0], 1), merge(f, [x[2], x[3]], 1, w[1], 3)]
    } else {
        [inverse2(f, x[0], x[1], w[0]), inverse2(f, x[2], x[3], w[1])]
    })
}

/// The layer after [`inverse_lower`].
#[inline(always)]
pub(super) fn inverse_upper<F: LaneArithmetic>(f: &F, a: [F::Vector; 4], w: Twiddles<F>) -> [F::Vector; 4] {
    if const { F::HEADROOM == 4 } {
        let [sum, b2] = merge(f, [a[0], a[2]], 2, w, 1);
        return [f.reduce(sum, 1), f.reduce(f.add(a[1], a[3]), 1), b2, f.mul(f.sub(a[3], a[1]), w, 1)];
    }
    let [b0, b2] = inverse2(f, a[0], a[2], w);
    let [b1, b3] = inverse2(f, a[1], a[3], w);
    [b0, b1, b2, b3]
}
