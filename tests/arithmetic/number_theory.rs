//! Quotients, Euclid's algorithm, residues and primes, against num-bigint, definitions and published numbers.

use cyclotome::int::primality::{Method, Test, Verdict};
use cyclotome::int::{self, Residues};
use cyclotome::{BigInt, Context, Error};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::common::{Random, big};

fn two_to(exponent: u64) -> BigInt {
    BigInt::one() << exponent
}

fn drawn(random: &mut Random, bits: u64) -> BigInt {
    BigInt::from(big(&random.words(bits.div_ceil(64) as usize))) % two_to(bits)
}

fn hard(random: &mut Random, lens: &[usize]) -> Vec<BigInt> {
    let patterns = lens.iter().flat_map(|&len| random.hard_limbs(len)).map(|limbs| BigInt::from(big(&limbs)));
    patterns.filter(|number| !number.is_zero()).collect()
}

#[test]
fn quotients_alone_are_right_on_both_sides_of_a_multiple() {
    let mut random = Random::new(1);
    for b in hard(&mut random, &[1, 2, 12, 40, 400]) {
        for q in hard(&mut random, &[1, 9, 30, 450]) {
            let multiple = int::mul(&q, &b);
            assert_eq!(int::div(&multiple, &b).as_ref(), Ok(&q));
            assert_eq!(int::div(&(1 - &multiple), &b), Ok(1 - &q));
            assert_eq!(int::div(&(&multiple + &b / 3), &-&b), Ok(-&q));
            assert_eq!(int::div_exact(&-&multiple, &b), Ok(-&q));
            assert_eq!(int::div_exact(&(multiple + 1), &b).is_ok(), b.is_one());
        }
    }
    for a in hard(&mut random, &[1023, 1024, 1027]) {
        for b in [1, 3, 6, 1 << 63, 10u64.pow(19), u64::MAX]
            .map(BigInt::from)
            .into_iter()
            .chain([two_to(700), two_to(129) * 5])
        {
            assert_eq!(int::div_rem(&a, &b), Ok(a.div_rem(&b)));
            assert_eq!(int::div_exact(&(&a * &b), &b).as_ref(), Ok(&a));
        }
    }
    assert_eq!(int::div(&BigInt::ZERO, &two_to(999)), Ok(BigInt::ZERO));
    assert_eq!(int::div(&BigInt::one(), &BigInt::ZERO), Err(Error::DivisionByZero));
    assert_eq!(int::div_exact(&BigInt::one(), &BigInt::ZERO), Err(Error::DivisionByZero));
}

#[test]
fn valuations_count_every_factor() {
    for factor in [BigInt::from(2), (-8).into(), 3.into(), 10.into(), two_to(64) + 1, two_to(200) - 2] {
        for count in (0..70).chain([255, 256, 1000]) {
            for rest in [BigInt::from(-1), &factor * &factor * 7 + 1] {
                assert_eq!(int::valuation(&(factor.pow(count) * rest), &factor), Ok(count.into()));
            }
        }
    }
    for [a, factor] in [[0, 2], [5, 1], [5, -1], [5, 0]] {
        assert!(int::valuation(&BigInt::from(a), &factor.into()).is_err());
    }
}

#[test]
fn remainders_agree_with_single_divisions() {
    let mut random = Random::new(2);
    let moduli = Vec::from_iter((0..300).map(|i| drawn(&mut random, 1 + i * i % 700) + 1));
    for a in [BigInt::ZERO, 7.into(), -drawn(&mut random, 3000), drawn(&mut random, 200_000)] {
        assert_eq!(int::remainders(&a, &moduli), Ok(moduli.iter().map(|m| a.mod_floor(m)).collect()));
        assert_eq!(int::remainders(&a, &[]), Ok(vec![]));
    }
    assert!(int::remainders(&BigInt::one(), &[3.into(), 0.into()]).is_err());
}

#[test]
fn cofactors_are_the_smallest() {
    let mut random = Random::new(3);
    let small = Vec::from_iter((-13..=13).map(BigInt::from));
    let long = hard(&mut random, &[1, 2, 3, 8, 230]);
    for (numbers, common) in [(&small, 1.into()), (&long, 1.into()), (&long, -drawn(&mut random, 100))] {
        for (a, b) in numbers.iter().flat_map(|a| numbers.iter().map(move |b| (a, b))) {
            let a: BigInt = a * &common;
            let b: BigInt = b * common.abs();
            let (g, s, t) = int::extended_gcd(&a, &b).unwrap();
            assert_eq!(&a * &s + &b * &t, g);
            assert!(!g.is_negative() && a.is_multiple_of(&g) && b.is_multiple_of(&g));
            assert_eq!(int::lcm(&a, &b).unwrap() * &g, (&a * &b).abs());
            if a.abs() == b.abs() {
                assert_eq!((s, t), (BigInt::ZERO, b.signum()));
                continue;
            }
            for (cofactor, own, other) in [(s, &a, &b), (t, &b, &a)] {
                let is_exception = other.is_zero() || other.abs() == 2 * &g;
                assert!(if is_exception {
                    cofactor == own.signum()
                } else {
                    2 * &g * cofactor.abs() < other.abs()
                });
            }
        }
    }
}

/// By the two supplements and reciprocity, a remainder at a time.
fn plain_jacobi(a: &BigInt, n: &BigInt) -> i8 {
    let low = |x: &BigInt| x.iter_u32_digits().next().unwrap_or(0) % 8;
    let mut a = a.mod_floor(n);
    let mut n = n.clone();
    let mut sign = 1;
    while let Some(twos) = a.trailing_zeros() {
        a >>= twos;
        if (twos % 2 == 1 && [3, 5].contains(&low(&n))) != (low(&a) % 4 == 3 && low(&n) % 4 == 3) {
            sign = -sign;
        }
        (a, n) = (n % &a, a);
    }
    if n.is_one() { sign } else { 0 }
}

#[test]
fn jacobis_symbol_follows_reciprocity() {
    let mut random = Random::new(4);
    let mut numbers = Vec::from_iter((-40..70).map(BigInt::from));
    numbers.extend(hard(&mut random, &[1, 2, 3, 5]));
    numbers.extend((1..60).map(|i| drawn(&mut random, 5 * i) << (i % 4 * 43)));
    for a in &numbers {
        for n in numbers.iter().filter(|n| n.is_positive() && n.is_odd()) {
            assert_eq!(int::jacobi(a, n), Ok(plain_jacobi(a, n)), "{a} over {n}");
        }
    }
    for bits in (14_000..14_012).chain([40_000]) {
        let a = drawn(&mut random, bits);
        let n = drawn(&mut random, bits + bits % 3 * 500) | BigInt::one();
        assert_eq!(int::jacobi(&a, &n), Ok(plain_jacobi(&a, &n)));
    }
    assert!([0, 4, -3].iter().all(|&n| int::jacobi(&BigInt::one(), &n.into()).is_err()));
}

#[test]
fn a_fraction_is_found_just_when_there_is_one() {
    for m in 1..130i64 {
        let bound = ((m - 1) / 2).isqrt();
        for a in 0..m {
            let mut fractions = (1..=bound).flat_map(|d| (-bound..=bound).map(move |n| (n, d)));
            let expected = fractions.find(|(n, d)| (a * d - n) % m == 0 && n.gcd(d) == 1);
            let found = int::rational_reconstruction(&BigInt::from(a), &m.into());
            assert_eq!(found, Ok(expected.map(|(n, d)| (n.into(), d.into()))), "{a} mod {m}");
        }
    }
    let mut random = Random::new(5);
    for bits in (60..700).step_by(7).chain([30_000]) {
        let m = drawn(&mut random, bits) + two_to(bits);
        let bound: BigInt = ((&m - 1u8) / 2u8).sqrt();
        let inner = [drawn(&mut random, bits / 2 - 1), drawn(&mut random, bits / 5), BigInt::one()];
        for n in inner.iter().chain([&-&bound]) {
            for d in inner.iter().chain([&bound, &(&bound - 1)]).filter(|d| int::gcd(n, d).is_one()) {
                let Ok(inverse) = int::inverse_mod(d, &m) else { continue };
                assert_eq!(
                    int::rational_reconstruction(&(n * inverse), &m),
                    Ok(Some((n.clone(), d.clone())))
                );
            }
        }
    }
}

#[test]
fn perfect_powers_have_their_greatest_exponent() {
    for a in (-3000..3000i64).filter(|a| a.abs() > 1) {
        let mut powers = (2..12u32).rev().flat_map(|k| (-54..55i64).rev().map(move |b| (b, k)));
        let expected = powers.find(|&(b, k)| b.checked_pow(k) == Some(a)).map(|(b, k)| (b.into(), k.into()));
        assert_eq!(int::perfect_power(&BigInt::from(a)), Ok(expected), "{a}");
    }
    for base in [
        2.into(),
        12.into(),
        257.into(),
        65_537.into(),
        two_to(61) - 1,
        two_to(521) - 1,
        (two_to(89) - 1) * 9,
    ] {
        for exponent in [2, 3, 4, 12, 49, 97] {
            let power: BigInt = BigInt::pow(&base, exponent);
            assert_eq!(int::perfect_power(&power), Ok(Some((base.clone(), exponent.into()))));
            assert_eq!(int::perfect_power(&(&power * 263)), Ok(None));
        }
    }
}

/// Moduli of each form in which residues are held.
fn moduli(random: &mut Random) -> Vec<BigInt> {
    let mut moduli = Vec::from([1, 2, 3, 10, i64::MAX].map(BigInt::from));
    moduli.extend(
        (1..=10)
            .chain([25, 210])
            .flat_map(|len| [drawn(random, 64 * len) | BigInt::one(), two_to(64 * len) - 59]),
    );
    moduli.extend([
        drawn(random, 300) << 3,
        drawn(random, 100) << 400,
        two_to(64),
        two_to(200),
        two_to(1000),
    ]);
    for (k, c) in [(1u64, 1i64), (1, -1), (3, 1), (3, -1), (u64::MAX, i64::MAX), (15, -6), (7, 0)] {
        moduli.extend([1024, 1500].map(|n| two_to(n) * k + c));
    }
    moduli.extend(
        [3_001, 4_096, 8_191, 11_213, 16_384, 21_701].iter().flat_map(|&n| [two_to(n) - 1, two_to(n) + 1]),
    );
    moduli
}

#[test]
fn residues_of_every_form_follow_plain_arithmetic() {
    let mut random = Random::new(6);
    for m in moduli(&mut random) {
        let residues = Residues::new(&m).unwrap();
        let values = [BigInt::ZERO, BigInt::one(), &m - 1, &m / 2, &m / 3, -drawn(&mut random, 2 * m.bits())];
        for (a, b) in values.iter().zip(values.iter().cycle().skip(4)) {
            let other = residues.class(b).unwrap();
            let mut class = residues.class(a).unwrap();
            let mut value = a.clone();
            for step in 0..16 {
                let word = [2, 3, (1 << 20) - 1, u64::MAX][random.below(4) as usize];
                let (outcome, next) = match step % 8 {
                    0 | 7 => (class.square(), &value * &value),
                    1 => (class.add(&other), value + b),
                    2 => (class.multiply(&other), value * b),
                    3 => (class.add_word(word as i64 ^ i64::MIN), value + (word as i64 ^ i64::MIN)),
                    4 => (class.subtract(&other), value - b),
                    5 => (class.multiply_word(word), value * word),
                    _ => (class.negate(), -value),
                };
                value = next.mod_floor(&m);
                assert_eq!(
                    outcome.and_then(|()| class.value()).as_ref(),
                    Ok(&value),
                    "step {step} mod {m:x}"
                );
                assert_eq!(class.is_zero(), Ok(value.is_zero()));
            }
            assert_eq!(class.equals(&residues.class(&value).unwrap()), Ok(true));
        }
        for exponent in
            [BigInt::ZERO, 5.into(), two_to(30), drawn(&mut random, if m.bits() < 2000 { 500 } else { 30 })]
        {
            for base in [6.into(), drawn(&mut random, m.bits() + 9)] {
                assert_eq!(int::pow_mod(&base, &exponent, &m), Ok(base.modpow(&exponent, &m)), "mod {m:x}");
            }
        }
    }
    let [mut a, b] = [5, 7].map(|m| Residues::new(&BigInt::from(m)).unwrap().class(&BigInt::one()).unwrap());
    assert!(matches!(a.multiply(&b), Err(Error::InvalidArgument { .. })));
}

#[test]
fn weighted_products_are_exact_at_every_length_and_on_extreme_digits() {
    let mut random = Random::new(7);
    for n in std::iter::successors(Some(3_000), |n| Some(n + n / 7 + 1)).take_while(|&n| n < 700_000) {
        for m in [two_to(n) - 1, two_to(n) + 1] {
            let residues = Residues::new(&m).unwrap();
            // With the top bit of each field set, every digit is at its bound, if the width is about right.
            let width = 11 + n % 12;
            let extreme = two_to(n) / (two_to(width) - 1) * two_to(width - 1);
            let b = drawn(&mut random, n);
            for a in [extreme, drawn(&mut random, n)] {
                let mut class = residues.class(&a).unwrap();
                class.square().and_then(|()| class.multiply(&residues.class(&b)?)).unwrap();
                let expected =
                    int::div_rem(&int::product(&[a.clone(), a, b.clone()]).unwrap(), &m).unwrap().1;
                assert!(class.value() == Ok(expected), "{n}");
            }
        }
    }
}

#[test]
fn a_class_that_was_stopped_has_no_value() {
    let residues = Residues::new(&(two_to(50_000) - 1)).unwrap();
    let mut class = residues.class(&BigInt::from(3)).unwrap();
    let flag = std::sync::atomic::AtomicBool::new(false);
    let outcome = Context::new().cancel_on(&flag).run(|| {
        flag.store(true, std::sync::atomic::Ordering::Relaxed);
        // One product may end before it meets a checkpoint.
        (0..1000).try_for_each(|_| class.square())
    });
    assert_eq!((outcome, class.value::<BigInt>()), (Err(Error::Cancelled), Err(Error::Cancelled)));
}

#[test]
fn square_roots_mod_a_prime_are_the_lesser() {
    for p in (1..200i64).chain([257, 7681]) {
        for a in -1..p.min(300) {
            let least = (0..p).find(|x| (x * x - a) % p == 0);
            match int::sqrt_mod(&BigInt::from(a), &p.into()) {
                Ok(root) if int::is_prime(p as u64) => assert_eq!(Some(root), least.map(BigInt::from)),
                Ok(root) => assert_eq!((&root * &root - a) % p, BigInt::ZERO),
                Err(Error::NoRoot { .. }) => assert_eq!(least, None),
                Err(_) => assert!(!int::is_prime(p as u64)),
            }
        }
    }
    let mut random = Random::new(8);
    for p in [two_to(255) - 19u8, two_to(521) - 1, two_to(224) - two_to(96) + 1, two_to(2208) * 3 + 1] {
        let root = drawn(&mut random, p.bits() - 3);
        assert_eq!(int::sqrt_mod(&(&root * &root), &p), Ok(root));
        assert!(int::sqrt_mod(&BigInt::from(4), &(&p * &p * (two_to(89) - 1u8).pow(2))).is_err());
    }
}

#[test]
fn every_test_agrees_with_the_test_of_a_word() {
    for n in (0..3000).chain(65_500..66_100).chain([2047, 3_215_031_751, 1093 * 1093, u64::MAX - 58]) {
        for test in [Test::new(), Test::new().iterations(999)] {
            let report = test.run(&BigInt::from(n)).unwrap();
            let composite = if n < 2 { Verdict::Neither } else { Verdict::Composite };
            assert_eq!(report.verdict, if int::is_prime(n) { Verdict::Prime } else { composite }, "{n}");
            assert!(report.factor.is_none_or(|factor| (n % &factor).is_zero() && factor != n.into()));
        }
    }
}

#[test]
fn the_published_primes_are_found() {
    let exponents = |k: u32, c: i32| {
        Vec::from_iter((1..640).filter(|&n| int::is_probable_prime(&(two_to(n) * k + c)).unwrap()))
    };
    // A000043, A002253 and A002235 of the OEIS.
    assert_eq!(exponents(1, -1), [2, 3, 5, 7, 13, 17, 19, 31, 61, 89, 107, 127, 521, 607]);
    assert_eq!(exponents(1, 1), [1, 2, 4, 8, 16]);
    assert_eq!(
        exponents(3, 1),
        [1, 2, 5, 6, 8, 12, 18, 30, 36, 41, 66, 189, 201, 209, 276, 353, 408, 438, 534]
    );
    assert_eq!(
        exponents(3, -1),
        [1, 2, 3, 4, 6, 7, 11, 18, 34, 38, 43, 55, 64, 76, 94, 103, 143, 206, 216, 306, 324, 391, 458, 470]
    );
    // A033873.
    for (digits, gap) in [(0, 1), (1, 1), (18, 3), (19, 51), (20, 39), (50, 151), (100, 267), (300, 331)] {
        let power = BigInt::from(10).pow(digits);
        assert_eq!(int::next_prime(&power), Ok(power + gap));
    }
    assert_eq!(int::next_prime(&BigInt::from(-9)), Ok(2.into()));
    // A strong pseudoprime to every prime base up to 41 (Sorenson and Webster).
    assert_eq!(int::is_probable_prime(&BigInt::from(3_317_044_064_679_887_385_961_981u128)), Ok(false));
    assert_eq!(int::primorial(30), Ok(BigInt::from(6_469_693_230u64)));
    assert_eq!([0, 1, 2].map(int::primorial::<BigInt>), [1, 1, 2].map(|product| Ok(product.into())));
}

#[test]
fn residues_are_those_that_others_publish() {
    let report = Test::new().run(&(two_to(9_689) - 1)).unwrap();
    assert_eq!(
        (report.verdict, report.method, report.residue),
        (Verdict::Prime, Method::LucasLehmer, Some(0))
    );
    let report = Test::new().iterations(100).run(&(two_to(1_327_099) - 1)).unwrap();
    assert_eq!((report.verdict, report.residue), (Verdict::Undecided, Some(0xAC07_0112_2812_29E0)));
}

#[test]
fn a_test_goes_on_from_each_checkpoint_and_from_no_damaged_one() {
    for n in [two_to(607) - 1, two_to(512) + 1, two_to(534) * 3 + 1, BigInt::from(10).pow(100) + 267] {
        let whole = Test::new().iterations(9999).run(&n).unwrap();
        for stop in [1, 100, 331, 332, 500, 9999] {
            let mut saved = Vec::new();
            let mut save = |checkpoint: &[u8]| {
                checkpoint.clone_into(&mut saved);
                Ok(())
            };
            let early = Test::new().iterations(stop).saving(&mut save).run(&n).unwrap();
            assert_eq!(early.iterations, stop.min(whole.iterations));
            assert_eq!(Test::new().resuming(&saved).run(&n).as_ref(), Ok(&whole));
            assert!(Test::new().resuming(&saved).iterations(0).run(&n).is_err());
            let is_refused = |bytes: &[u8], n: &BigInt| {
                matches!(Test::new().resuming(bytes).run(n), Err(Error::InvalidCheckpoint { .. }))
            };
            assert!(is_refused(&saved, &(&n + 2)));
            for place in 0..saved.len() {
                assert!(is_refused(&saved[..place], &n));
                saved[place] ^= 4;
                assert!(is_refused(&saved, &n));
                saved[place] ^= 4;
            }
        }
    }
}
