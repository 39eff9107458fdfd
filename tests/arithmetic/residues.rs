//! Factorials, binomial coefficients and Fibonacci numbers mod m, and the reusable pieces of `int`.

use crate::common::Random;
use cyclotome::count::{binomial_mod, factorial_mod};
use cyclotome::int::{self, CrtBasis, Divisor};
use cyclotome::ring::{Integers, Modulo};
use cyclotome::{Algorithm, BigInt, BigUint, Error, ntt, poly};
use num_integer::Integer;

fn power(base: u64, exponent: u32) -> BigInt {
    BigInt::from(base).pow(exponent)
}

fn moduli() -> Vec<BigInt> {
    let words = [1, 2, 4, 8, 9, 97, 720_720, 10_007, 10_007 * 10_007, 1_000_000_007, u64::MAX, u64::MAX - 58];
    let powers = [(2, 20), (2, 64), (3, 9), (5, 30), (7, 3), (10, 18), (101, 12), (4099, 7), (65_537, 4)];
    let mixed = [power(2, 127) - 1, power(5003, 3) * power(7001, 2) * (power(2, 89) - 1) * 12];
    words.map(BigInt::from).into_iter().chain(powers.map(|(p, e)| power(p, e))).chain(mixed).collect()
}

#[test]
fn residues_agree_with_the_exact_numbers() {
    let mut random = Random::new(1);
    for n in (0..12).chain([63, 64, 400, 1100, 4099, 6401, 8191, 10_006, 16_384, 16_385, 21_000, 70_000]) {
        let factorial: BigInt = int::factorial(n).unwrap();
        let ks = [0, n / 2, n, n + 1, random.below(n + 1), random.below(n + 1)];
        let binomials = ks.map(|k| (BigInt::from(k), int::binomial(&BigInt::from(n), k).unwrap()));
        let n = BigInt::from(n);
        for m in moduli() {
            assert_eq!(factorial_mod(&n, &m), Ok(&factorial % &m), "{n}! mod {m}");
            for (k, binomial) in &binomials {
                assert_eq!(binomial_mod(&n, k, &m), Ok(binomial % &m), "C({n}, {k}) mod {m}");
            }
        }
    }
}

#[test]
fn a_huge_row_agrees_with_the_exact_numbers() {
    for n in [power(10, 18), power(2, 200) - 1, power(3, 100), power(7, 3000) + 5] {
        for k in [1, 2, 40, 700].into_iter().filter(|k| k * n.bits() < 1 << 20) {
            let exact = int::binomial(&n, k).unwrap();
            for m in moduli() {
                assert_eq!(binomial_mod(&n, &(&n - k), &m), Ok(&exact % &m), "C({n}, {k}) mod {m}");
            }
        }
    }
}

#[test]
fn far_binomials_obey_pascal_and_kummer() {
    let mut random = Random::new(2);
    for m in [power(2, 64), power(3, 40), power(10, 30), power(1009, 6), power(100_003, 4) * 49] {
        let n = BigInt::from(random.word());
        let k = &n / (2 + random.below(9));
        let c = |n: &BigInt, k: &BigInt| binomial_mod(n, k, &m).unwrap();
        assert_ne!(c(&n, &k), BigInt::ZERO);
        assert_eq!((c(&n, &k) + c(&n, &(&k + 1))) % &m, c(&(&n + 1), &(&k + 1)), "{n} {k} {m}");
    }
    // Wolstenholme's theorem, and Lucas's for a prime past a word.
    let (p, q) = (BigInt::from(10_000_019), power(2, 127) - 1);
    assert_eq!(binomial_mod(&(&p * 2), &p, &p.pow(3)), Ok(2.into()));
    assert_eq!(binomial_mod(&(&q * 7 + 5), &(&q * 3 + 2), &q), Ok(350.into()));
    assert_eq!(binomial_mod(&(power(2, 3000) - 1), &power(3, 1000), &2.into()), Ok(1.into()));
}

#[test]
fn far_factorials_vanish_or_reflect() {
    let q: BigInt = power(2, 127) - 1;
    assert_eq!(factorial_mod(&(&q - 1), &q), Ok(&q - 1));
    assert_eq!(factorial_mod(&(&q - 5), &q).map(|f| f * 24 % &q), Ok(&q - 1));
    assert_eq!(factorial_mod(&power(10, 18), &power(10, 1000)), Ok(BigInt::ZERO));
    let semiprimes = BigInt::from(1_000_000_007u64 * 1_000_000_009) * 998_244_353;
    assert_eq!(factorial_mod(&power(10, 18), &semiprimes), Ok(BigInt::ZERO));
    // ((p − 1)/2)!² = −1 for p ≡ 1 mod 4.
    let p = BigUint::from(1_000_000_009u32);
    assert_eq!(factorial_mod(&(&p / 2u8), &p).map(|f| &f * &f % &p), Ok(&p - 1u8));
}

#[test]
fn what_cannot_be_done_is_refused() {
    let (n, prime, minus) = (power(10, 18), power(2, 61) - 1, BigInt::from(-1));
    assert!(matches!(factorial_mod(&n, &prime), Err(Error::TooLarge { .. })));
    assert!(matches!(binomial_mod(&n, &(&n / 2), &prime), Err(Error::TooLarge { .. })));
    assert!(matches!(binomial_mod(&n, &(&n / 3), &power(2, 100_000)), Err(Error::TooLarge { .. })));
    assert!(matches!(factorial_mod(&minus, &prime), Err(Error::InvalidArgument { .. })));
    assert!(matches!(binomial_mod(&n, &minus, &prime), Err(Error::InvalidArgument { .. })));
    assert!(matches!(binomial_mod(&n, &n, &BigInt::ZERO), Err(Error::InvalidModulus { .. })));
    assert!(matches!(int::fibonacci_mod(&n, &minus), Err(Error::InvalidModulus { .. })));
    assert!(matches!(int::nth_root(&n, 0), Err(Error::NoRoot { .. })));
    assert!(matches!(Divisor::new(&minus), Err(Error::InvalidModulus { .. })));
    assert!(matches!(Divisor::new(&BigInt::ZERO), Err(Error::DivisionByZero)));
    assert!(matches!(
        CrtBasis::new(&[prime]).unwrap().combine::<BigInt>(&[]),
        Err(Error::ShapeMismatch { .. })
    ));
    assert!("fastest".parse::<Algorithm>().is_err());
}

#[test]
fn fibonacci_residues_follow_the_recurrence() {
    for m in moduli() {
        let (mut a, mut b) = (BigInt::from(-55), BigInt::from(34));
        for n in -10..150 {
            assert_eq!(int::fibonacci_mod(&n.into(), &m), Ok(a.mod_floor(&m)), "F({n}) mod {m}");
            (a, b) = (b.clone(), a + b);
        }
    }
}

#[test]
fn a_recurrence_starts_after_its_first_terms() {
    let (coefficients, mut terms) =
        ([2, 0, -3].map(BigInt::from), [5, -1, 4, 100].map(BigInt::from).to_vec());
    for k in 0..40usize {
        if k >= 4 {
            terms.push(&terms[k - 1] * 2 - &terms[k - 3] * 3);
        }
        assert_eq!(
            poly::recurrence_term(&coefficients, &terms[..4], &k.into(), &Integers),
            Ok(terms[k].clone())
        );
    }
    let ring = Modulo::new(7u32).unwrap();
    assert_eq!(poly::recurrence_term(&[], &[], &3u8.into(), &ring), Ok(0));
    assert!(matches!(
        poly::recurrence_term(&[1, 1], &[1], &3u8.into(), &ring),
        Err(Error::InvalidLength { .. })
    ));
}

#[test]
fn the_search_finds_every_prime_with_the_root() {
    for (order, bits) in (0..20).flat_map(|order| (0..9).map(move |bits| (order, bits))) {
        let suits = |&p: &u64| (2..p).all(|d| p % d != 0) && (p - 1).is_multiple_of(order);
        assert!(ntt::primes(order, bits).eq((2..1 << bits).rev().filter(suits)), "{order} {bits}");
    }
    assert_eq!(ntt::primes(1 << 32, 99).next(), Some(0xffff_ffff_0000_0001));
}

#[test]
fn algorithms_parse_as_they_print() {
    use Algorithm::*;
    for algorithm in [Auto, Schoolbook, Karatsuba, Ntt, Fermat, Fpt] {
        assert_eq!(algorithm.to_string(), format!("{algorithm:?}").to_lowercase());
        assert_eq!(format!("{algorithm:?}").parse(), Ok(algorithm));
    }
}
