//! Toom-3: five products of a third of the size, at the points 0, 1, −1, 2 and ∞.

use super::karatsuba::Ladder;
use super::linear::*;

impl Ladder {
    /// One step, for `y` longer than two thirds of `x`. Interpolation follows Bodrato (2007).
    pub(super) fn toom_step(&self, out: &mut [u64], x: &[u64], y: &[u64], scratch: &mut [u64]) {
        let third = x.len().div_ceil(3);
        let wide = third + 1;
        let (at_one, scratch) = scratch.split_at_mut(2 * wide);
        let (at_minus_one, scratch) = scratch.split_at_mut(2 * wide);
        let (at_two, scratch) = scratch.split_at_mut(2 * wide);
        let (values, scratch) = scratch.split_at_mut(2 * wide);

        let square = std::ptr::eq(x, y);
        let mut multiply = |product: &mut [u64], values: &[u64]| {
            let (x_value, y_value) = values.split_at(wide);
            self.recurse(product, x_value, if square { x_value } else { y_value }, scratch);
        };
        let operands = &[x, y][..if square { 1 } else { 2 }];
        // The values at −1 wait where the product at 2 will go.
        let mut negative = false;
        for ((operand, one), minus_one) in
            operands.iter().zip(values.chunks_mut(wide)).zip(at_two.chunks_mut(wide))
        {
            negative ^= evaluate_at_units(one, minus_one, operand) && !square;
        }
        multiply(at_minus_one, at_two);
        multiply(at_one, values);
        for (operand, value) in operands.iter().zip(values.chunks_mut(wide)) {
            advance_to_two(value, operand);
        }
        multiply(at_two, values);

        let (c0, rest) = out.split_at_mut(2 * third);
        let (gap, c4) = rest.split_at_mut(2 * third);
        self.recurse(c0, &x[..third], &y[..third], scratch);
        self.recurse(c4, &x[2 * third..], &y[2 * third..], scratch);

        // Each line leaves a sum of the product's coefficients, so nothing goes negative.
        let (c1, c2, c3) = (at_minus_one, at_one, at_two);
        if negative {
            add_assign(c3, c1);
            add_assign(c1, c2);
        } else {
            sub_assign(c3, c1);
            sub_from(c1, c2);
        }
        divide_by_three(c3); // c₁ + c₂ + 3c₃ + 5c₄
        shift_right(c1, 1); // c₁ + c₃
        sub_assign(c2, c0); // c₁ + c₂ + c₃ + c₄
        sub_assign(c3, c2);
        shift_right(c3, 1); // c₃ + 2c₄
        sub_assign(c2, c1); // c₂ + c₄
        sub_assign(c2, c4);
        sub_assign(c3, c4);
        sub_assign(c3, c4);
        sub_assign(c1, c3);

        gap.copy_from_slice(&c2[..2 * third]);
        add_word(c4, c2[2 * third]);
        add_assign(&mut out[third..], trimmed(c1));
        add_assign(&mut out[3 * third..], trimmed(c3));
    }
}

/// Writes x(1) and |x(−1)|, one limb longer than a piece; returns whether x(−1) is negative.
fn evaluate_at_units(one: &mut [u64], minus_one: &mut [u64], x: &[u64]) -> bool {
    let third = one.len() - 1;
    copy_padded(one, &x[..third]);
    add_assign(one, &x[2 * third..]);
    let negative = abs_diff(minus_one, one, &x[third..2 * third]);
    add_assign(one, &x[third..2 * third]);
    negative
}

/// Turns x(1) into x(2) = 2·(x(1) + x₂) − x₀.
fn advance_to_two(value: &mut [u64], x: &[u64]) {
    let third = value.len() - 1;
    add_assign(value, &x[2 * third..]);
    shift_left(value, 1);
    sub_assign(value, &x[..third]);
}

/// Exact division. With B = 2^64 the quotient satisfies q = q·B − x·(B − 1)/3, which gives each
/// limb from the one below with no multiplication in the dependency chain.
fn divide_by_three(x: &mut [u64]) {
    let mut pending = 0u64;
    for limb in x {
        let (low, high) = limb.carrying_mul(u64::MAX / 3, 0);
        let (quotient, borrow) = pending.overflowing_sub(low);
        (*limb, pending) = (quotient, quotient.wrapping_sub(high).wrapping_sub(borrow.into()));
    }
}
