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

fn trimmed<R: Ring>(mut f: Vec<R::Element>, ring: &R) -> Vec<R::Element> {
    while f.pop_if(|c| ring.is_zero(c)).is_some() {}
    f
}

fn times<R: Ring>(f: &[R::Element], g: &[R::Element], ring: &R) -> Vec<R::Element> {
    trimmed(naive::mul(f, g, f.len() + g.len(), ring), ring)
}

/// The rows r, s, t of Euclid's algorithm from f and g down to r = 0, one term of each quotient at a time.
fn euclid_rows<R: Ring>(f: &[R::Element], g: &[R::Element], ring: &R) -> Vec<[Vec<R::Element>; 3]> {
    let one = || vec![ring.one()];
    let mut rows =
        vec![[trimmed(f.to_vec(), ring), one(), vec![]], [trimmed(g.to_vec(), ring), vec![], one()]];
    while let [.., before, last] = &rows[..]
        && let Some(lead) = last[0].last()
    {
        let mut next = before.clone();
        while let Some(shift) = next[0].len().checked_sub(last[0].len()) {
            let factor = ring.div(next[0].last().unwrap(), lead).unwrap();
            for (a, b) in next.iter_mut().zip(last) {
                a.resize(a.len().max(b.len() + shift), ring.zero());
                a[shift..].iter_mut().zip(b).for_each(|(a, b)| *a = ring.sub(a, &ring.mul(b, &factor)));
                *a = trimmed(std::mem::take(a), ring);
            }
        }
        rows.push(next);
    }
    rows
}

/// Calls a generic function with each kind of field, and the most terms that its naive algorithms can bear.
macro_rules! for_every_field {
    ($check:ident) => {{
        $check(&Modulo::new(2u32).unwrap(), 500);
        $check(&Modulo::new(3u32).unwrap(), 40);
        $check(&Modulo::new(998_244_353u32).unwrap(), 300);
        $check(&Modulo::new(u64::MAX - 58).unwrap(), 70);
        $check(&Modulo::new((BigInt::one() << 89) - 1).unwrap(), 30);
        $check(&Rationals, 9);
    }};
}

#[test]
fn extended_and_partial_gcds_are_rows_of_euclids_algorithm() {
    fn check<R: Algebra>(ring: &R, n: usize) {
        let mut random = Random::new(9);
        let scaled = |row: &[Vec<R::Element>; 3], by: &R::Element| {
            row.clone().map(|f| Vec::from_iter(f.iter().map(|c| ring.div(c, by).unwrap()))).into()
        };
        for [f_len, g_len, shared] in [
            [0, 0, 1],
            [0, 3, 1],
            [3, 0, 2],
            [1, 1, 4],
            [1, 4, 3],
            [4, 1, 3],
            [5, 5, 1],
            [3, n, 2],
            [n + 1, n, 3],
        ] {
            let shared = [random_terms(&mut random, shared - 1, ring), vec![ring.one()]].concat();
            let [f, g] =
                [f_len, g_len].map(|len| times(&random_terms(&mut random, len, ring), &shared, ring));
            let rows = euclid_rows(&f, &g, ring);
            let last = &rows[rows.len() - 2];
            let expected = last[0].last().map_or_else(Default::default, |lead| scaled(last, lead));
            assert_eq!(poly::extended_gcd(&f, &g, ring).unwrap(), expected, "{ring:?}, {f_len}, {g_len}");
            assert_eq!(poly::gcd(&f, &g, ring).unwrap(), expected.0);
            for degree in [0, 1, 3, 4, n / 2, n - 1, n + 2, usize::MAX] {
                let row = rows[1..].iter().find(|row| row[0].len() <= degree).unwrap();
                let expected = scaled(row, row[2].last().or(row[1].last()).unwrap());
                assert_eq!(poly::partial_gcd(&f, &g, degree, ring).unwrap(), expected, "{ring:?}, {degree}");
            }
        }
    }
    for_every_field!(check);
    let zero_ring = Modulo::new(1u32).unwrap();
    assert_eq!(poly::extended_gcd(&[1, 2], &[3], &zero_ring), Ok(Default::default()));
    assert_eq!(poly::partial_gcd(&[1, 2], &[3], 0, &zero_ring), Ok(Default::default()));
}

#[test]
fn an_integer_gcd_keeps_the_content_and_sees_through_unlucky_primes() {
    let whole = |f: &[i128]| elements(f, &Integers);
    let gcd = |f: &[BigInt], g: &[BigInt]| poly::gcd(f, g, &Integers).unwrap();
    assert_eq!(gcd(&whole(&[0, 4, -6, 0]), &[]), whole(&[0, -4, 6]));
    assert_eq!(gcd(&whole(&[-6]), &whole(&[4, -8])), whole(&[2]));
    assert!(gcd(&[], &whole(&[0])).is_empty());
    // Mod each of the first primes that are tried, x + 1 and x + 1 + unlucky are equal, and `shared` loses its degree.
    let primes = |skipped| cyclotome::ntt::primes(1 << 36, 50).skip(skipped).take(3).map(BigInt::from);
    let [unlucky, lead]: [BigInt; 2] = [0, 4].map(|skipped| primes(skipped).product());
    let shared = vec![BigInt::from(-7).pow(301), 2.into(), lead];
    let f = times(&shared, &whole(&[-6, -6]), &Integers);
    let g = times(&shared, &[(unlucky + 1) * 4, 4.into()], &Integers);
    assert_eq!(gcd(&f, &g), times(&shared, &whole(&[2]), &Integers));
    let [f, g] = [f, g].map(|f| Vec::from_iter(f.into_iter().map(Fraction::from)));
    let (d, s, t) = poly::extended_gcd(&f, &g, &Rationals).unwrap();
    assert_eq!(d, Vec::from_iter(f.iter().zip(&g).take(3).map(|(f, g)| f * &s[0] + g * &t[0])));
    assert_eq!((d.len(), s.len(), t.len()), (3, 1, 1));

    let bezout = |f: &[i128], g: &[i128]| poly::extended_gcd(&whole(f), &whole(g), &Integers);
    assert_eq!(bezout(&[-2, 0, 2], &[-2, 0, 0, 2]), Ok((whole(&[-2, 2]), whole(&[0, -1]), whole(&[1]))));
    assert!(matches!(bezout(&[1, 1], &[-1, 1]), Err(Error::NotInvertible { .. })));
    assert_eq!(poly::inverse_mod(&whole(&[1, 1]), &whole(&[-2, 0, 1]), &Integers), Ok(whole(&[-1, 1])));
    let inverse =
        poly::inverse_mod(&elements(&[1, 1], &Rationals), &elements(&[1, 0, 1], &Rationals), &Rationals);
    assert_eq!(inverse, Ok(vec![fraction(1, 2), fraction(-1, 2)]));
}

#[test]
fn approximants_and_recurrences_recover_a_fraction_in_every_field() {
    fn check<R: Algebra>(ring: &R, n: usize) {
        let mut random = Random::new(10);
        for (p_len, q_len) in [(1, 1), (1, 4), (6, 2), (n / 2, n / 2 + 1)] {
            let p = random_terms(&mut random, p_len, ring);
            let q = [vec![ring.one()], random_terms(&mut random, q_len - 1, ring)].concat();
            let order = p_len.max(q_len - 1);
            let f = naive::div(&p, &q, 2 * order + 3, ring);
            let (above, below) = poly::pade(&f, p_len, q_len, ring).unwrap();
            assert_eq!(times(&above, &q, ring), times(&p, &below, ring), "{ring:?}, {p_len}, {q_len}");
            assert!(
                below[0] == ring.one()
                    && euclid_rows(&above, &below, ring).iter().any(|row| row[0].len() == 1)
            );
            let mut expected = Vec::from_iter(below[1..].iter().map(|c| ring.neg(c)));
            expected.resize(expected.len().max(above.len()), ring.zero());
            assert_eq!(poly::berlekamp_massey(&f, ring).unwrap(), expected, "{ring:?}, {p_len}, {q_len}");
        }
        // No fraction (a + bx)/(1 + cx) starts as 1 + x² does.
        assert!(matches!(
            poly::pade(&elements(&[1, 0, 1], ring), 1, 1, ring),
            Err(Error::InvalidArgument { .. })
        ));
        assert_eq!(poly::pade(&[], usize::MAX, usize::MAX, ring), Ok((vec![], vec![ring.one()])));
    }
    for_every_field!(check);
    let exp = [1, 1, 2, 6, 24].map(|factorial| fraction(1, factorial));
    let [p, q] = [1, -1].map(|sign| vec![fraction(1, 1), fraction(sign, 2), fraction(1, 12)]);
    assert_eq!(poly::pade(&exp, 2, 2, &Rationals), Ok((p, q)));
    let cubes = Vec::from_iter((0..20).map(|k| BigInt::from(k).pow(3) << (70 * k)));
    let expected = [4, -6, 4, -1].into_iter().zip(1..).map(|(c, k)| BigInt::from(c) << (70 * k));
    assert_eq!(poly::berlekamp_massey(&cubes, &Integers), Ok(expected.collect()));
}

#[test]
fn every_short_binary_sequence_gets_a_shortest_recurrence() {
    let ring = Modulo::new(2u32).unwrap();
    let bits = |value: u32, len: usize| Vec::from_iter((0..len).map(|k| value >> k & 1));
    for terms in (0..=9).flat_map(|len| (0..1 << len).map(move |value| bits(value, len))) {
        let holds = |rule: &[u32]| {
            let next =
                |n: usize| rule.iter().zip(terms[..n].iter().rev()).map(|(c, a)| c * a).sum::<u32>() % 2;
            (rule.len()..terms.len()).all(|n| next(n) == terms[n])
        };
        let shortest = (0..).find(|&len| (0..1 << len).any(|value| holds(&bits(value, len))));
        let rule = poly::berlekamp_massey(&terms, &ring).unwrap();
        assert!(holds(&rule) && Some(rule.len()) == shortest, "{terms:?}");
    }
}

#[test]
fn a_power_mod_a_polynomial_is_the_remainder_of_the_power_in_every_ring() {
    fn check<R: Algebra>(ring: &R) {
        let mut random = Random::new(11);
        let is_exact = ring.characteristic().is_zero();
        let long = if is_exact { [(4, 10, 5), (2, 12, 17)] } else { [(128, 128, 5), (2, 150, 700)] };
        for (len, degree, exponent) in
            [(0, 3, 0), (0, 3, 2), (3, 0, 0), (5, 1, 9), (12, 11, 13)].into_iter().chain(long)
        {
            let f = random_terms(&mut random, len, ring);
            let modulus = [random_terms(&mut random, degree, ring), elements(&[-1, 0], ring)].concat();
            let (_, expected) =
                poly::div_rem(&poly::pow(&f, exponent, ring).unwrap(), &modulus, ring).unwrap();
            assert_eq!(
                poly::pow_mod(&f, &exponent.into(), &modulus, ring).unwrap(),
                expected,
                "{ring:?}, {degree}"
            );
        }
        // Mod (x − 1)², x^k = 1 + k·(x − 1).
        let k = BigUint::from(7u8).pow(90);
        let expected = [1 - BigInt::from(k.clone()), k.clone().into()].map(|c| ring.big_element(&c));
        let power = poly::pow_mod(&elements(&[0, 1], ring), &k, &elements(&[1, -2, 1], ring), ring);
        assert_eq!(power.unwrap(), trimmed(expected.to_vec(), ring));
    }
    for_every_ring!(check);
    // x^127 + x + 1 is irreducible mod 2, so Fermat's theorem holds for its field.
    let ring = Modulo::new(2u32).unwrap();
    let modulus = Vec::from_iter((0..128).map(|k| u32::from(k < 2 || k == 127)));
    let f = random_terms(&mut Random::new(12), 127, &ring);
    assert_eq!(poly::pow_mod(&f, &((BigUint::one() << 127) - 1u8), &modulus, &ring), Ok(vec![1]));
    assert_eq!(poly::pow_mod(&f, &2u8.into(), &[2], &ring), Err(Error::DivisionByZero));
    let whole = |modulus: &[i128], exponent: u64| {
        poly::pow_mod(
            &elements(&[0, 1], &Integers),
            &exponent.into(),
            &elements(modulus, &Integers),
            &Integers,
        )
    };
    assert!(matches!(whole(&[-1, -1, 1], u64::MAX), Err(Error::TooLarge { .. })));
    assert!(matches!(whole(&[1, 2], 3), Err(Error::NotInvertible { .. })));
}

#[test]
fn composition_is_horners_rule_in_every_ring() {
    fn check<R: Algebra>(ring: &R) {
        let mut random = Random::new(13);
        for (f_len, g_len, n) in
            [(0, 3, 0), (1, 3, 1), (4, 0, 1), (4, 1, 1), (20, 2, 20), (2, 9, 9), (11, 6, 51)]
        {
            let [f, g] = [f_len, g_len].map(|len| random_terms(&mut random, len, ring));
            assert_eq!(
                poly::compose(&f, &g, ring).unwrap(),
                naive::compose(&f, &g, n, ring),
                "{ring:?}, {n}"
            );
        }
    }
    for_every_ring!(check);
}
