//! The rationals and polynomial algebra, against their definitions.

use crate::common::Random;
use crate::naive::{self, Fraction, assert_lowest_terms, elements, for_every_ring, fraction, random_terms};
use cyclotome::poly::{self, Algebra};
use cyclotome::ring::{Integers, Modulo, Rationals, Ring};
use cyclotome::{BigInt, BigUint, Error};
use num_traits::{One, Zero};

/// A fraction whose parts share many primes with those of others.
fn smooth_fraction(random: &mut Random) -> Fraction {
    let mut part = || {
        [2u64, 3, 5, 7, u64::MAX]
            .map(|p| BigInt::from(p).pow(random.below(4).pow(2) as u32))
            .iter()
            .product::<BigInt>()
    };
    Fraction::new(part(), part()) * BigInt::from(random.below(7) as i64 - 3)
}

#[test]
fn rational_arithmetic_agrees_with_num_rational() {
    let mut random = Random::new(1);
    for _ in 0..200 {
        let (a, b) = (smooth_fraction(&mut random), smooth_fraction(&mut random));
        let ours = [
            Rationals.add(&a, &b),
            Rationals.sub(&a, &b),
            Rationals.mul(&a, &b),
            Rationals.sub(&a, &a),
            Rationals.pow(&a, 3),
        ];
        assert_lowest_terms(&ours);
        assert_eq!(ours, [&a + &b, &a - &b, &a * &b, Fraction::zero(), &a * &a * &a]);
        assert_eq!(
            Rationals.div(&a, &b).ok().map(Fraction::into_raw),
            (!b.is_zero()).then(|| (&a / &b).into_raw())
        );
    }
}

#[test]
fn rational_products_come_in_lowest_terms() {
    let mut random = Random::new(2);
    for len in [1, 2, 5, 20] {
        let [f, g] = [(); 2].map(|()| Vec::from_iter((0..len).map(|_| smooth_fraction(&mut random))));
        let h = poly::mul_in(&f, &g, &Rationals).unwrap();
        assert_lowest_terms(&h);
        assert_eq!(h, naive::mul(&f, &g, 2 * len - 1, &Rationals));
        assert_eq!(poly::product(&[&f, &g], &Rationals).unwrap(), h);
        assert_eq!(poly::verify_mul(&f, &g, &h, &Rationals), Ok(()));
        assert!(poly::verify_mul(&f, &g, &vec![fraction(1, 11); h.len()], &Rationals).is_err());
    }
    let unreduced = [Fraction::new_raw(4.into(), (-6).into()), Fraction::new_raw(2.into(), 4.into())];
    let square = poly::square(&unreduced, &Rationals).unwrap();
    assert_lowest_terms(&square);
    assert_eq!(square, [fraction(4, 9), fraction(-2, 3), fraction(1, 4)]);
}

#[test]
fn division_recovers_quotient_and_remainder_in_every_ring() {
    fn check<R: Algebra>(ring: &R) {
        let mut random = Random::new(3);
        let mut with_top = |len: usize, top| match len {
            _ if len == 0 || ring.is_zero(&ring.one()) => Vec::new(),
            _ => [random_terms(&mut random, len - 1, ring), vec![ring.element(top)]].concat(),
        };
        for (q_len, g_len, r_len) in
            [(0, 1, 0), (0, 9, 4), (5, 1, 0), (1, 70, 69), (90, 3, 1), (70, 60, 0), (70, 60, 59)]
        {
            let (q, g, r) = (with_top(q_len, 1), with_top(g_len, -1), with_top(r_len, 1));
            let mut f = naive::mul(&q, &g, q_len + g_len + 2, ring);
            f.iter_mut().zip(&r).for_each(|(a, b)| *a = ring.add(a, b));
            assert_eq!(
                poly::div_rem(&f, &[g, vec![ring.zero()]].concat(), ring).unwrap(),
                (q, r),
                "{ring:?}"
            );
        }
    }
    for_every_ring!(check);
    let ring = Modulo::new(6u32).unwrap();
    assert_eq!(poly::div_rem(&[1], &[0, 6], &ring), Err(Error::DivisionByZero));
    assert!(matches!(poly::div_rem(&[1, 1, 1], &[1, 2], &ring), Err(Error::NotInvertible { .. })));
    let whole = |f: &[i128]| poly::div_rem(&elements(f, &Integers), &elements(&[1, 2], &Integers), &Integers);
    assert_eq!(whole(&[4, 8, 4]), Ok((elements(&[3, 2], &Integers), elements(&[1], &Integers))));
    assert!(matches!(whole(&[4, 8, 3]), Err(Error::NotInvertible { .. })));
}

#[test]
fn powers_and_products_are_repeated_products_in_every_ring() {
    fn check<R: Algebra>(ring: &R) {
        let mut random = Random::new(4);
        let product = |factors: &[Vec<R::Element>]| {
            factors.iter().fold(vec![ring.one()], |f, g| naive::mul(&f, g, f.len() + g.len() - 1, ring))
        };
        let bases = [
            random_terms(&mut random, 40, ring),
            elements(&[0, 6, 0, -5, 0], ring),
            elements(&[3], ring),
            elements(&[0, 0], ring),
        ];
        for (f, exponent) in bases.iter().flat_map(|f| [0, 1, 2, 5].map(|exponent| (f, exponent))) {
            assert_eq!(
                poly::pow(f, exponent, ring).unwrap(),
                product(&vec![f.clone(); exponent as usize]),
                "{ring:?}"
            );
        }
        for count in [0, 1, 2, 21] {
            let factors =
                Vec::from_iter((0..count).map(|i| random_terms(&mut random, [2, 1, 9, 3, 25][i % 5], ring)));
            assert_eq!(poly::product(&factors, ring).unwrap(), product(&factors), "{ring:?}");
        }
        assert!(poly::pow(&[], 2, ring).unwrap().is_empty());
        assert!(poly::product(&[vec![ring.one()], vec![]], ring).unwrap().is_empty());
    }
    for_every_ring!(check);
    assert_eq!(poly::pow(&elements(&[-1], &Integers), u64::MAX, &Integers), Ok(elements(&[-1], &Integers)));
    for (f, exponent) in [(&[1, 1, 1][..], u64::MAX), (&[1, 1], 10_000_000), (&[3], 1 << 60)] {
        assert!(matches!(
            poly::pow(&elements(f, &Integers), exponent, &Integers),
            Err(Error::TooLarge { .. })
        ));
    }
}

#[test]
fn evaluation_is_horners_rule_in_every_ring() {
    fn check<R: Algebra>(ring: &R) {
        let mut random = Random::new(5);
        for (len, count) in
            [(0, 3), (3, 0), (1, 1), (48, 49), (49, 49), (64, 64), (50, 200), (200, 65), (100, 129)]
        {
            let (f, points) = (random_terms(&mut random, len, ring), random_terms(&mut random, count, ring));
            let expected = Vec::from_iter(points.iter().map(|x| naive::value(&f, x, ring)));
            assert_eq!(poly::evaluate_many(&f, &points, ring).unwrap(), expected, "{ring:?}, {len}, {count}");
            assert_eq!(
                points.first().map(|x| poly::evaluate(&f, x, ring).unwrap()).as_ref(),
                expected.first()
            );
        }
    }
    for_every_ring!(check);
}

#[test]
fn interpolation_undoes_evaluation() {
    fn check<R: Algebra>(ring: &R, lengths: &[usize]) {
        let mut random = Random::new(6);
        for &n in lengths {
            let f = random_terms(&mut random, n, ring);
            let point =
                |k: i128| ring.div(&ring.element(k - 3), &ring.element(2)).unwrap_or(ring.element(k + 1000));
            let points = Vec::from_iter((0..n as i128).map(point));
            let values = poly::evaluate_many(&f, &points, ring).unwrap();
            assert_eq!(points.last().map(|x| naive::value(&f, x, ring)).as_ref(), values.last());
            assert!(poly::interpolate(&points, &values, ring).unwrap() == f, "{ring:?}, {n}");
        }
    }
    check(&Modulo::new(998_244_353u32).unwrap(), &[0, 1, 2, 32, 33, 49, 64, 200, 5000]);
    check(&Modulo::new(101u64 * 103).unwrap(), &[101]);
    check(&Modulo::new((BigInt::one() << 89) - 1).unwrap(), &[70]);
    check(&Integers, &[1, 40]);
    check(&Rationals, &[1, 2, 40]);
}

#[test]
fn interpolation_names_its_faults() {
    let ring = Modulo::new(15u32).unwrap();
    assert!(matches!(poly::interpolate(&[1, 2], &[1], &ring), Err(Error::ShapeMismatch { .. })));
    let repeat = poly::interpolate(&[0, 1, 2, 16], &[0; 4], &ring).unwrap_err();
    assert_eq!(repeat.to_string(), "one point is at both 1 and 3, but the points must differ");
    let non_unit = Error::NotInvertible { value: 3.into(), modulus: Some(15.into()) };
    assert_eq!(poly::interpolate(&[1, 2, 4], &[0; 3], &ring), Err(non_unit));
    let whole = |points: &[i128]| {
        poly::interpolate(&elements(points, &Integers), &elements(&[0, 1], &Integers), &Integers)
    };
    assert_eq!(whole(&[0, 2]), Err(Error::NotInvertible { value: 2.into(), modulus: None }));
    assert!(matches!(whole(&[2, 2]), Err(Error::InvalidArgument { .. })));
}

#[test]
fn a_taylor_shift_is_a_substitution_in_every_ring() {
    fn check<R: Algebra>(ring: &R) {
        let mut random = Random::new(7);
        for n in [0, 1, 2, 3, 4, 33, 70] {
            let (f, a) = (random_terms(&mut random, n, ring), random_terms(&mut random, 1, ring).remove(0));
            let expected = naive::compose(&f, &[a.clone(), ring.one()], n, ring);
            assert_eq!(poly::taylor_shift(&f, &a, ring).unwrap(), expected, "{ring:?}, {n}");
        }
    }
    for_every_ring!(check);
}

#[test]
fn a_far_coefficient_is_that_of_the_series_in_every_ring() {
    fn check<R: Algebra>(ring: &R) {
        let mut random = Random::new(8);
        for (p_len, q_len) in [(0, 2), (1, 1), (5, 1), (2, 3), (30, 4), (3, 48), (63, 64), (65, 65)] {
            let p = random_terms(&mut random, p_len, ring);
            let q = [vec![ring.element(-1)], random_terms(&mut random, q_len - 1, ring)].concat();
            let expected = naive::div(&p, &q, 140, ring);
            for k in [0, 1, 2, 3, 63, 64, 139] {
                assert_eq!(
                    poly::rational_coefficient(&p, &q, &k.into(), ring).unwrap(),
                    expected[k],
                    "{ring:?}, {q_len}, {k}"
                );
            }
        }
        // x/(x·(1 − x)³) has C(k + 2, 2) as its term k.
        let k = BigUint::from(10u8).pow(40);
        let found = poly::rational_coefficient(
            &elements(&[0, 1], ring),
            &elements(&[0, 1, -3, 3, -1], ring),
            &k,
            ring,
        );
        assert_eq!(found.unwrap(), ring.big_element(&((&k + 1u8) * (&k + 2u8) / 2u8).into()));
    }
    for_every_ring!(check);
    let far = |q: &[i128]| {
        poly::rational_coefficient(&[Fraction::one()], &elements(q, &Rationals), &u64::MAX.into(), &Rationals)
    };
    assert_eq!(far(&[0, 1]), Err(Error::Pole { order: 1 }));
    assert_eq!(far(&[]), Err(Error::DivisionByZero));
    assert!([&[1, -1, -1][..], &[2, 1]].iter().all(|q| matches!(far(q), Err(Error::TooLarge { .. }))));
}
