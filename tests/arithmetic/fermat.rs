//! Fermat rings and Schönhage–Strassen, against num-bigint and the definitions.

use crate::common::{Random, big, check_property};
use cyclotome::fermat::Ring;
use cyclotome::{Algorithm, BigInt, Error, int};
use num_integer::Integer;

/// Residues at both ends of the range, and integers of either sign far outside it.
fn hard_values(bits: u64, random: &mut Random) -> Vec<BigInt> {
    let power = BigInt::from(1) << bits;
    let mut values: Vec<BigInt> = [-2, -1, 0, 1].iter().map(|offset| &power + offset).collect();
    let limbs = bits.div_ceil(64) as usize;
    values.extend(random.hard_limbs(limbs).iter().map(|x| big(x).into()));
    values.extend([-&power, -BigInt::from(big(&random.words(3 * limbs + 2)))]);
    values
}

fn fermat_product(x: &[u64], y: &[u64]) -> Vec<u64> {
    let mut out = vec![7; x.len() + y.len()];
    int::mul_limbs_with(&mut out, x, y, Algorithm::Fermat).unwrap();
    out
}

#[test]
fn arithmetic_matches_division_for_every_kind_of_exponent() {
    let mut random = Random::new(1);
    for bits in [1, 2, 3, 7, 32, 63, 64, 65, 128, 256, 1000, 64 * 12] {
        let ring = Ring::new(bits).unwrap();
        let (modulus, values) = (ring.modulus(), hard_values(bits, &mut random));
        for a in &values {
            assert_eq!(ring.reduce(a), a.mod_floor(&modulus));
            for exponent in [0, 1, bits, 2 * bits - 1, 5 * bits + 3] {
                assert_eq!(ring.shift(a, exponent as i64), (a << exponent).mod_floor(&modulus));
                assert_eq!(ring.shift(&(a << exponent), -(exponent as i64)), ring.reduce(a));
            }
            for b in &values {
                assert_eq!(ring.add(a, b), (a + b).mod_floor(&modulus));
                assert_eq!(ring.sub(a, b), (a - b).mod_floor(&modulus));
                for algorithm in [
                    Algorithm::Auto,
                    Algorithm::Schoolbook,
                    Algorithm::Karatsuba,
                    Algorithm::Ntt,
                    Algorithm::Fermat,
                    Algorithm::Float,
                ] {
                    assert_eq!(ring.mul_with(a, b, algorithm), Ok((a * b).mod_floor(&modulus)), "N = {bits}");
                }
            }
        }
    }
}

#[test]
fn wrapping_products_match_whole_ones() {
    let mut random = Random::new(2);
    for limbs in [64, 100, 640, 4096] {
        let ring = Ring::new(64 * limbs).unwrap();
        let values = hard_values(64 * limbs, &mut random);
        for a in &values {
            for b in values[1..6].iter().chain([a]) {
                let expected = ring.mul_with(a, b, Algorithm::Karatsuba);
                assert!(ring.mul_with(a, b, Algorithm::Fermat) == expected, "{limbs} limbs");
            }
        }
    }
}

#[test]
fn transforms_match_the_definition() {
    let mut random = Random::new(3);
    for (bits, longest) in [(1, 2), (3, 2), (4, 8), (12, 8), (32, 64), (64, 128), (200, 16), (64 * 11, 32)] {
        let ring = Ring::new(bits).unwrap();
        let (modulus, values) = (ring.modulus(), hard_values(bits, &mut random));
        for len in (0..8).map(|log| 1u64 << log).filter(|&len| len <= longest) {
            let mixed: Vec<_> = (0..len).map(|_| values[random.below(12) as usize].clone()).collect();
            for a in [mixed, vec![&modulus - 1; len as usize]] {
                let term = |j: u64, k: u64| &a[j as usize] << (2 * bits / len * (j * k % len));
                let value = |k| (0..len).map(|j| term(j, k)).sum::<BigInt>().mod_floor(&modulus);
                let expected: Vec<_> = (0..len).map(value).collect();
                assert_eq!(ring.forward(&a).unwrap(), expected, "N = {bits}, n = {len}");
                assert_eq!(ring.inverse(&expected), Ok(a.iter().map(|c| c.mod_floor(&modulus)).collect()));
            }
        }
    }
}

#[test]
fn impossible_requests_are_refused() {
    assert!(matches!(Ring::new(0), Err(Error::InvalidArgument { .. })));
    assert!(matches!(Ring::new(u64::MAX), Err(Error::TooLarge { .. })));
    let ring = Ring::new(12).unwrap();
    for len in [0, 3, 5, 16, 24] {
        let zeros = vec![BigInt::ZERO; len];
        assert!(matches!(ring.forward(&zeros), Err(Error::InvalidLength { .. })));
        assert!(ring.inverse(&zeros).unwrap_err().to_string().contains("from 1 to 8"));
    }
    assert!(matches!(ring.mul_with(&1.into(), &2.into(), Algorithm::Fpt), Err(Error::Unsupported { .. })));
}

#[test]
fn integer_products_match_num_bigint() {
    check_property(
        200,
        150,
        (|x, y| big(&fermat_product(&x, &y)) == big(&x) * big(&y)) as fn(Vec<u64>, Vec<u64>) -> bool,
    );
    let mut random = Random::new(4);
    for (x_len, y_len) in [(0, 3), (1, 1), (2, 1), (9, 8), (333, 1), (1000, 37), (700, 650), (5000, 300)] {
        let ys = random.hard_limbs(y_len);
        for x in &random.hard_limbs(x_len) {
            for y in ys.iter().chain((x_len < 1000).then_some(x)) {
                assert!(big(&fermat_product(x, y)) == big(x) * big(y), "{x_len} × {y_len}");
            }
        }
    }
}

#[test]
fn large_threaded_products_have_the_right_residues() {
    const PRIME: u128 = (1 << 64) - 59;
    let residue = |x: &[u64]| x.iter().rfold(0, |high, &limb| (high << 64 | u128::from(limb)) % PRIME);
    let mut random = Random::new(5);
    let lengths = std::iter::successors(Some(1500), |len| Some(len * 7 / 5)).take_while(|&len| len < 100_000);
    for (x_len, y_len) in lengths.map(|len| (len, len - 7)).chain([(200_000, 2500), (400_000, 300_000)]) {
        let (x, y, ones) = (random.words(x_len), random.words(y_len), vec![u64::MAX; y_len]);
        for (x, y) in [(&x, &y), (&ones, &ones)] {
            assert_eq!(residue(&fermat_product(x, y)), residue(x) * residue(y) % PRIME, "{x_len} × {y_len}");
        }
    }
}
