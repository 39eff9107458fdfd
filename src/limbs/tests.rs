//! The linear operations and schoolbook products, on every back end.

use num_bigint::BigUint;

use crate::arch::Backend;
use crate::arch::carry::Carries;
use crate::testing::{Random, big};

/// Every back end, on every pair of hard patterns, at lengths around the block size.
fn for_hard_pairs(check: impl Fn(Carries, &[u64], &[u64])) {
    let mut random = Random::new(3);
    for len in (0..=18).chain([23, 24, 25, 32, 77]) {
        let (xs, ys) = (random.hard_limbs(len), random.hard_limbs(len));
        for carries in Backend::available().into_iter().map(Carries::of) {
            xs.iter().for_each(|x| ys.iter().for_each(|y| check(carries, x, y)));
        }
    }
}

fn above(limbs: &[u64], top: impl Into<BigUint>) -> BigUint {
    top.into() << (64 * limbs.len())
}

#[test]
fn sums_and_differences_are_exact() {
    for_hard_pairs(|carries, x, y| {
        let (mut sum, mut difference) = (x.to_vec(), x.to_vec());
        let flags = (carries.add_assign(&mut sum, y), carries.sub_assign(&mut difference, y));
        assert_eq!(big(&sum) + above(x, flags.0), big(x) + big(y));
        assert_eq!(big(&difference) + big(y), big(x) + above(x, flags.1));

        let mut out = vec![7; x.len()];
        assert_eq!((carries.sub(&mut out, x, y), &out), (flags.1, &difference));
        let mut out = y.to_vec();
        assert_eq!((carries.sub_from(&mut out, x), &out), (flags.1, &difference));

        let (mut a, mut b) = (x.to_vec(), y.to_vec());
        carries.sum_and_difference(&mut a, &mut b);
        assert_eq!((&a, &b), (&sum, &difference));
        let (mut a, mut b) = (x.to_vec(), vec![7; x.len()]);
        carries.sum_and_difference_into(&mut a, y, &mut b);
        assert_eq!((&a, &b), (&sum, &difference));
    });
}

#[test]
fn products_by_a_word_are_exact() {
    for_hard_pairs(|carries, x, y| {
        for word in [0, 1, u64::MAX, 0x9e37_79b9_7f4a_7c15] {
            let (mut sum, mut difference, mut product) = (x.to_vec(), x.to_vec(), y.to_vec());
            let top = carries.add_mul_word(&mut sum, y, word);
            assert_eq!(big(&sum) + above(x, top), big(x) + big(y) * word);
            let top = carries.sub_mul_word(&mut difference, y, word);
            assert_eq!(big(&difference) + big(y) * word, big(x) + above(x, top));
            let top = carries.mul_word(&mut product, word, u64::MAX);
            assert_eq!(big(&product) + above(x, top), big(y) * word + u64::MAX);
        }
    });
}

#[test]
fn products_and_squares_are_exact() {
    for_hard_pairs(|carries, x, y| {
        for y in [y, &y[y.len() / 3..]] {
            let mut out = vec![7; x.len() + y.len()];
            carries.mul(&mut out, x, y);
            assert_eq!(big(&out), big(x) * big(y));
        }
        let mut out = vec![7; 2 * x.len()];
        carries.square(&mut out, x);
        assert_eq!(big(&out), big(x) * big(x));
    });
}

#[test]
fn shifts_are_exact() {
    for_hard_pairs(|carries, x, _| {
        for bits in [0, 1, 37, 63] {
            let (mut left, mut right) = (x.to_vec(), x.to_vec());
            let top = carries.shift_left(&mut left, bits);
            assert_eq!(big(&left) + above(x, top), big(x) << bits);
            let bottom = carries.shift_right(&mut right, bits);
            assert_eq!((big(&right) << 64) + bottom, big(x) << (64 - bits));

            let mut flipped = vec![7; x.len()];
            carries.shift_left_into(&mut flipped, x, bits, 0, u64::MAX);
            assert!(flipped.iter().zip(&left).all(|(&a, &b)| a == !b));
        }
    });
}
