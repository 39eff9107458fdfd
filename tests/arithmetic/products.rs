//! Integer products through the public API, and many threads at once.

use crate::common::{Random, big, check_property};
use cyclotome::{Algorithm, Error, cache, int};

const ALGORITHMS: [Algorithm; 6] = [
    Algorithm::Auto,
    Algorithm::Schoolbook,
    Algorithm::Karatsuba,
    Algorithm::Ntt,
    Algorithm::Fermat,
    Algorithm::Float,
];

fn assert_product(x: &[u64], y: &[u64], algorithms: &[Algorithm]) {
    let expected = big(x) * big(y);
    for &algorithm in algorithms {
        let mut out = vec![0xdead; x.len() + y.len()];
        int::mul_limbs_with(&mut out, x, y, algorithm).unwrap();
        assert!(big(&out) == expected, "{algorithm}, {} by {} limbs", x.len(), y.len());
    }
}

#[test]
fn every_algorithm_agrees_with_num_bigint() {
    check_property(150, 500, (|x: Vec<u64>, y: Vec<u64>| assert_product(&x, &y, &ALGORITHMS)) as fn(_, _));
}

#[test]
fn every_length_passes_every_threshold() {
    let mut random = Random::new(1);
    for len in 0..1500 {
        let (x, ones) = (random.words(len), vec![u64::MAX; len]);
        assert_product(&x, &ones, &[Algorithm::Auto]);
        assert_product(&ones, &ones, &[Algorithm::Auto]);
    }
}

#[test]
fn zero_top_limbs_and_shared_starts_are_respected() {
    let mut x = Random::new(2).words(700);
    for zeros in [1, 300, 699, 700] {
        x[700 - zeros..].fill(0);
        assert_product(&x, &x, &ALGORITHMS);
        assert_product(&x, &x[..350], &ALGORITHMS);
        assert_product(&[], &x, &ALGORITHMS);
    }
}

#[test]
fn the_polynomial_transform_is_refused() {
    let refusal = int::mul_limbs_with(&mut [0; 2], &[1], &[1], Algorithm::Fpt);
    assert!(matches!(refusal, Err(Error::Unsupported { algorithm: Algorithm::Fpt, .. })));
}

#[test]
#[should_panic(expected = "x.len() + y.len()")]
fn a_wrong_output_length_panics() {
    int::mul_limbs(&mut [0; 3], &[1], &[1]);
}

/// Products of growing size with a known result, between which the caches may be dropped.
fn work(seed: usize) {
    for round in 0..6 {
        let len = (300 << (round + seed % 3)) + seed;
        let (x, mut out) = (Random::new(seed as u64).words(len), vec![0; 2 * len]);
        int::mul_limbs(&mut out, &x, &vec![u64::MAX; len]);
        assert!(big(&out) == (big(&x) << (64 * len)) - big(&x), "{len} limbs");

        let (modulus, minus_ones) = (998_244_353, vec![998_244_352u32; len]);
        let square = cyclotome::poly::mul_mod(&minus_ones, &minus_ones, modulus).unwrap();
        assert!(square.iter().enumerate().all(|(k, &c)| c as usize == (k + 1).min(2 * len - 1 - k)));
        if (seed + round).is_multiple_of(4) {
            cache::release();
        }
    }
}

#[test]
fn threads_share_the_caches_while_they_grow_and_are_released() {
    std::thread::scope(|scope| {
        for seed in 0..8 {
            scope.spawn(move || work(seed));
        }
    });
}

#[test]
#[cfg(feature = "parallel")]
fn calls_nest_inside_a_rayon_pool() {
    use rayon::prelude::*;

    for threads in [1, 3, 8] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| (0..8).into_par_iter().for_each(work));
    }
}

#[test]
fn a_prepared_operand_outlives_its_tables() {
    use cyclotome::poly::{Prepared, Product};

    let ring = cyclotome::ring::Modulo::new(998_244_353u32).unwrap();
    let prepared = Prepared::new(vec![1; 500], Product::Cyclic(512), &ring);
    for len in [500, 20_000] {
        assert_eq!(prepared.mul(&[3; 512]).unwrap(), [1500; 512]);
        cache::release();
        assert_eq!(cyclotome::poly::square(&vec![1; len], &ring).unwrap()[len - 1] as usize, len);
    }
    assert_eq!(prepared.mul(&[5; 512]).unwrap(), [2500; 512]);
}
