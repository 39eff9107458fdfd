//! The lane operations of every vector back end, against plain words.

use bytemuck::{Pod, cast_slice, pod_read_unaligned};

use super::{Cpu, DoubleLanes};
use crate::testing::Random;

fn vector<V: Pod>(lanes: &[impl Pod]) -> V {
    pod_read_unaligned(cast_slice(lanes))
}

fn lanes<L: Pod>(vectors: &[impl Pod]) -> Vec<L> {
    bytemuck::pod_collect_to_vec(vectors)
}

fn pairwise<L: Copy>(a: &[L], b: &[L], lane: impl Fn(L, L) -> L) -> Vec<L> {
    a.iter().zip(b).map(|(&a, &b)| lane(a, b)).collect()
}

fn zipped<L: Copy>(a: &[L], b: &[L]) -> Vec<L> {
    a.iter().zip(b).flat_map(|(&a, &b)| [a, b]).collect()
}

fn check_words<S: DoubleLanes>(simd: S, x: &[u64], y: &[u64]) {
    let (a, b, m) = (vector(x), vector(y), u64::MAX - 58);
    let assert_each = |result: S::Words, lane: &dyn Fn(u64, u64) -> u64| {
        assert_eq!(lanes::<u64>(&[result]), pairwise(x, y, lane), "{x:x?} {y:x?}");
    };
    assert_each(simd.sub_mod(a, b, simd.splat_word(m)), &|x, y| {
        x.wrapping_sub(y).wrapping_add(if x < y { m } else { 0 })
    });
    assert_each(simd.mul_high(a, b), &|x, y| x.carrying_mul(y, 0).1);
    assert_each(simd.dot_low([a, b], [b, b]), &|x, y| x.wrapping_add(y).wrapping_mul(y));
    let counts = simd.and(b, simd.splat_word(63));
    assert_each(simd.shl64(a, counts), &|x, y| x << (y % 64));
    assert_each(simd.shr64(a, counts), &|x, y| x >> (y % 64));
    assert_eq!(lanes::<u64>(&simd.zip_words(a, b)), zipped(x, y));
    let [low, high] = simd.zip_words(a, b);
    assert_eq!(lanes::<u64>(&simd.unzip_words(low, high)), [x, y].concat());
}

fn check_halves<S: DoubleLanes>(simd: S, x: &[u32], y: &[u32]) {
    let (a, b, both) = (vector(x), vector(y), [x, y].concat());
    let high = |x: u32, y| x.carrying_mul(y, 0).1;
    assert_eq!(lanes::<u32>(&[simd.high_halves(simd.mul_wide(a, b))]), pairwise(x, y, high));
    let twice = simd.mul_low_then_high(simd.mul_wide(a, b), x[0], y[1]);
    assert_eq!(
        lanes::<u32>(&[twice]),
        pairwise(x, y, |a, b| high(a.wrapping_mul(b).wrapping_mul(x[0]), y[1]))
    );
    for (start, window) in both.windows(x.len()).enumerate() {
        assert_eq!(lanes::<u32>(&[simd.window32(a, b, start)]), window);
        let products = simd.mul_window(a, [a, b], start);
        assert_eq!(lanes::<u32>(&[simd.high_halves(products)]), pairwise(x, window, high));
    }
    assert_eq!(lanes::<u32>(&simd.zip32(a, b)), zipped(x, y));
    let [low, high] = simd.zip32(a, b);
    assert_eq!(lanes::<u32>(&simd.unzip32(low, high)), both);
}

/// The kernels' assertions of ranges rest on these, so each must notice one lane out of bounds.
fn check_comparisons<S: DoubleLanes>(simd: S) {
    for (lane, excess) in (0..S::DOUBLES).flat_map(|lane| [(lane, 0), (lane, 1)]) {
        let one_lane = |value: u64| simd.words(|index| if index == lane { value } else { 0 });
        let (word, limit) = (one_lane(u64::MAX / 2 + excess), simd.splat_word(u64::MAX / 2));
        assert_eq!(simd.all_at_most(word, limit), excess == 0);
        assert_eq!(simd.lies_within(word, limit), excess == 0);
        for shift in [0, 32] {
            let half = one_lane((0x7fff_ffff + excess) << shift);
            assert_eq!(simd.all_at_most32(half, simd.splat32(0x7fff_ffff)), excess == 0);
        }
        for value in [[5.0, 6.0], [-5.0, -6.0], [-0.0, f64::NAN]].map(|pair| pair[excess as usize]) {
            assert_eq!(
                simd.all_within(bytemuck::cast(one_lane(value.to_bits())), simd.splat(5.0)),
                excess == 0
            );
        }
    }
}

fn check<S: DoubleLanes>(simd: S) {
    let mut random = Random::new(1);
    for x in random.hard_limbs(S::DOUBLES) {
        for y in random.hard_limbs(S::DOUBLES) {
            check_words(simd, &x, &y);
            check_halves(simd, cast_slice(&x), cast_slice(&y));
        }
    }
    check_comparisons(simd);
}

#[test]
fn lanes_agree_with_plain_words() {
    for cpu in Cpu::available() {
        match cpu {
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx2(simd) => check(simd),
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx512F(simd) => check(simd),
            #[cfg(target_arch = "aarch64")]
            Cpu::Neon(simd) => check(simd),
            _ => {}
        }
    }
}

/// `.ci/cross` reads the line that this prints.
#[test]
fn the_token_in_use_belongs_to_the_back_end() {
    let name = super::Backend::current().unwrap().to_string();
    println!("back end: {name}");
    assert!(format!("{:?}", Cpu::current()).to_lowercase().starts_with(&format!("{name}(")));
}
