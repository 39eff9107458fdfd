//! Power series, against their definitions, identities and published values.

use crate::common::Random;
use crate::naive::{self, Fraction, elements, for_every_ring, fraction, random_terms};
use cyclotome::poly::{self, Algebra};
use cyclotome::ring::{Integers, Modulo, Rationals, Ring};
use cyclotome::series::{self, Binomial};
use cyclotome::{BigInt, Error};
use num_traits::{One, Zero};

const P: u32 = 998_244_353;

/// Both sides of the base cases, and of every change in the number of blocks.
const LENGTHS: [usize; 13] = [0, 1, 2, 3, 16, 17, 35, 67, 128, 129, 192, 193, 257];

/// The lengths that reach every method in `ring`; exact arithmetic leaves its base cases sooner.
fn lengths<R: Ring>(ring: &R) -> &'static [usize] {
    if (1..=65).contains(&ring.characteristic().bits()) { &LENGTHS } else { &LENGTHS[..8] }
}

fn prime() -> Modulo<u32> {
    Modulo::new(P).unwrap()
}

fn starting_with<R: Ring>(first: &[i128], random: &mut Random, n: usize, ring: &R) -> Vec<R::Element> {
    [elements(first, ring), random_terms(random, n.saturating_sub(first.len()), ring)].concat()
}

fn padded<R: Ring>(f: &[R::Element], n: usize, ring: &R) -> Vec<R::Element> {
    (0..n).map(|k| f.get(k).map_or(ring.zero(), |c| ring.reduce(c))).collect()
}

fn text(f: &[Fraction]) -> String {
    Vec::from_iter(f.iter().map(Fraction::to_string)).join(" ")
}

#[test]
fn quotients_multiply_back_in_every_ring() {
    fn check<R: Algebra>(ring: &R) {
        let mut random = Random::new(1);
        for &n in lengths(ring) {
            let sparse = elements(&[&[-1, 0, 3][..], &[0; 20], &[-2]].concat(), ring);
            let extreme = vec![ring.element(-1); n + 1];
            for g in [starting_with(&[1], &mut random, n + 3, ring), sparse, extreme] {
                let f = random_terms(&mut random, n * 2 / 3, ring);
                let quotient = series::div(&f, &g, n, ring).unwrap();
                assert_eq!(naive::mul(&quotient, &g, n, ring), padded(&f, n, ring), "{ring:?}, {n}");
                let inverse = series::inverse(&g, n, ring).unwrap();
                assert_eq!(
                    naive::mul(&inverse, &g, n, ring),
                    padded(&[ring.one()], n, ring),
                    "{ring:?}, {n}"
                );
                assert_eq!((quotient.len(), inverse.len()), (n, n));
            }
        }
    }
    for_every_ring!(check);
}

#[test]
fn short_divisors_take_many_blocks() {
    fn check<R: Algebra>(ring: &R, len: usize, n: usize) {
        let mut random = Random::new(2);
        let (f, g) = (random_terms(&mut random, n, ring), starting_with(&[1], &mut random, len, ring));
        assert_eq!(poly::mul_truncated(&series::div(&f, &g, n, ring).unwrap(), &g, n, ring).unwrap(), f);
        assert_eq!(
            series::log(&series::exp(&[&[ring.zero()], &g[1..]].concat(), n, ring).unwrap(), n, ring)
                .unwrap()[1..],
            padded(&g, n, ring)[1..]
        );
    }
    for len in [13, 15, 256, 257, 258, 700] {
        check(&prime(), len, 5000);
    }
    check(&Modulo::new((BigInt::one() << 89) - 1).unwrap(), 50, 1100);
}

#[test]
fn a_quotient_cancels_powers_of_x_or_names_its_fault() {
    let ring = Modulo::new(10u32).unwrap();
    assert_eq!(series::div(&[0, 0, 3], &[0, 1, 9], 3, &ring), Ok(vec![0, 3, 3]));
    assert_eq!(series::div(&[], &[0, 1], 2, &ring), Ok(vec![0, 0]));
    assert_eq!(series::div(&[0, 1], &[10, 0, 0, 1], 2, &ring), Err(Error::Pole { order: 2 }));
    assert_eq!(series::inverse(&[0, 20], 2, &ring), Err(Error::DivisionByZero));
    let non_unit = Err(Error::NotInvertible { value: 4.into(), modulus: Some(10.into()) });
    for n in [0, 1, 500] {
        assert_eq!(series::inverse(&[4; 100], n, &ring), non_unit);
    }
    let whole = |f: &[i128], g: &[i128], n| {
        series::div(&elements(f, &Integers), &elements(g, &Integers), n, &Integers)
    };
    assert_eq!(whole(&[2, 4], &[2, -2], 3), Ok(elements(&[1, 3, 3], &Integers)));
    assert_eq!(
        whole(&[2], &[2, 1], 10_000_000),
        Err(Error::NotInvertible { value: 2.into(), modulus: None })
    );
    assert!(matches!(series::inverse(&[1, 1], usize::MAX / 8, &ring), Err(Error::OutOfMemory { .. })));
}

type Function<R> = fn(
    &[<R as cyclotome::ring::Coefficients>::Element],
    usize,
    &R,
) -> cyclotome::Result<Vec<<R as cyclotome::ring::Coefficients>::Element>>;

fn functions<R: Algebra>() -> [(&'static str, Function<R>); 11] {
    use series::*;
    [
        ("exp", exp),
        ("sin", sin),
        ("cos", cos),
        ("tan", tan),
        ("asin", asin),
        ("atan", atan),
        ("sinh", sinh),
        ("cosh", cosh),
        ("tanh", tanh),
        ("asinh", asinh),
        ("atanh", atanh),
    ]
}

/// The Taylor series at 0, from the textbook formulas.
fn taylor(name: &str, n: usize) -> Vec<Fraction> {
    let factorial = |k: usize| Fraction::from((1..=k).map(BigInt::from).product::<BigInt>());
    if let Some(suffix) = name.strip_prefix("tan") {
        return naive::div(
            &taylor(&format!("sin{suffix}"), n),
            &taylor(&format!("cos{suffix}"), n),
            n,
            &Rationals,
        );
    }
    let term = |k: usize| {
        let sign =
            fraction(if ["sin", "cos", "atan", "asinh"].contains(&name) && k % 4 >= 2 { -1 } else { 1 }, 1);
        sign * match (name, k % 2) {
            ("exp", _) | ("sin" | "sinh", 1) | ("cos" | "cosh", 0) => factorial(k).recip(),
            ("atan" | "atanh", 1) => fraction(1, k as i64),
            ("asin" | "asinh", 1) => {
                factorial(k - 1) / (factorial(k / 2) * factorial(k / 2) * (BigInt::from(k) << (k - 1)))
            }
            _ => Fraction::zero(),
        }
    };
    (0..n).map(term).collect()
}

#[test]
fn functions_are_their_taylor_series() {
    fn check<R: Algebra>(ring: &R, lengths: &[usize]) {
        let (mut random, longest) = (Random::new(3), lengths[lengths.len() - 1]);
        let dense = starting_with(&[0], &mut random, longest, ring);
        let others: [&[i128]; 5] = [&[], &[0, 1], &[0, 0, 0, -2], &[0, 0, 1, 5], &[0, 3, 0, 0, 1]];
        for (name, function) in functions::<R>() {
            let outer = naive::image(&taylor(name, longest), ring);
            for f in others.iter().map(|f| elements(f, ring)).chain([dense.clone()]) {
                let expected = naive::compose(&outer, &f, longest, ring);
                for &n in lengths {
                    assert_eq!(function(&f, n, ring).unwrap(), expected[..n], "{name}, {ring:?}, {n}");
                }
            }
        }
    }
    check(&prime(), &LENGTHS[..11]);
    check(&Modulo::new(67u64 * 1_000_003).unwrap(), &[5, 67]);
    check(&Modulo::new((BigInt::one() << 127) - 1).unwrap(), &[4, 40]);
    check(&Modulo::new(2u32).unwrap(), &[1, 2]);
    check(&Rationals, &[1, 2, 3, 4, 18]);
}

#[test]
fn exp_and_log_over_the_rationals_reduce_to_those_mod_p() {
    let (n, mut random) = (130, Random::new(4));
    let f = Vec::from_iter(
        (0..n).map(|k| fraction(k.min(1) * (random.below(19) as i64 - 9), 1 + random.below(6) as i64)),
    );
    let (n, ring) = (n as usize, prime());
    for (name, function) in functions::<Rationals>() {
        let exact = function(&f, n, &Rationals).unwrap();
        naive::assert_lowest_terms(&exact);
        let modular = functions().into_iter().find(|entry| entry.0 == name).unwrap().1;
        assert_eq!(
            naive::image(&exact, &ring),
            modular(&naive::image(&f, &ring), n, &ring).unwrap(),
            "{name}"
        );
    }
    assert_eq!(series::log(&series::exp(&f, n, &Rationals).unwrap(), n, &Rationals).unwrap(), f);
}

#[test]
fn division_by_an_index_is_refused_where_it_is_no_unit() {
    let ring = Modulo::new(7u32 * 11).unwrap();
    let refusal = Err(Error::NotInvertible { value: 7.into(), modulus: Some(77.into()) });
    let more: [(_, Function<_>); 2] = [("integral", series::integral), ("borel", series::borel)];
    for (name, function) in functions().into_iter().chain(more) {
        assert!(function(&[0, 1, 1], 7, &ring).is_ok(), "{name}");
        for n in [8, 1000] {
            assert_eq!(function(&[0, 1, 1], n, &ring), refusal, "{name}");
        }
    }
    assert_eq!(series::log(&[1], 8, &ring), refusal);
    assert_eq!(series::inverse_euler_transform(&[1, 1], 8, &ring), refusal);
    assert_eq!(series::from_power_sums(&[1; 8], 7, &ring), refusal);
}

#[test]
fn a_wrong_constant_term_is_named() {
    let fault = |operation, expected, actual: &str| {
        Err(Error::ConstantTerm { operation, expected, actual: actual.into() })
    };
    for (name, function) in functions() {
        assert_eq!(function(&[fraction(1, 2)], 0, &Rationals), fault(name, 0, "1/2"));
    }
    assert_eq!(series::log(&[], 3, &Rationals), fault("log", 1, "0"));
    assert_eq!(series::revert(&[Fraction::one()], 3, &Rationals), fault("reversion", 0, "1"));
    assert_eq!(series::compose(&[], &[Fraction::one()], 3, &Rationals), fault("substitution", 0, "1"));
    assert_eq!(
        series::euler_transform(&[Fraction::one()], 3, &Rationals),
        fault("the Euler transform", 0, "1")
    );
    assert_eq!(series::log(&[P + 1, 1], 2, &prime()), Ok(vec![0, 1]));
}

#[test]
fn termwise_operations_undo_each_other() {
    fn check<R: Algebra>(ring: &R) {
        let f = random_terms(&mut Random::new(5), 41, ring);
        assert_eq!(series::derivative(&series::integral(&f, 42, ring).unwrap(), 41, ring).unwrap(), f);
        assert_eq!(series::laplace(&series::borel(&f, 50, ring).unwrap(), 41, ring).unwrap(), f);
        assert!(
            series::integral(&f, 0, ring).unwrap().is_empty()
                && series::borel(&f, 0, ring).unwrap().is_empty()
        );
    }
    check(&prime());
    check(&Rationals);
    assert_eq!(
        series::integral(&elements(&[5, 4, 3], &Integers), 5, &Integers),
        Ok(elements(&[0, 5, 2, 1, 0], &Integers))
    );
}

#[test]
fn integer_powers_are_repeated_products_in_every_ring() {
    fn check<R: Algebra>(ring: &R) {
        let mut random = Random::new(6);
        for n in [1, 2, 15, if lengths(ring).len() > 8 { 130 } else { 40 }] {
            let bases = [
                starting_with(&[1], &mut random, n, ring),
                starting_with(&[6], &mut random, n, ring),
                starting_with(&[0, 0, -1], &mut random, n, ring),
                elements(&[-1, 0, 2], ring),
                elements(&[0, 3], ring),
                Vec::new(),
            ];
            for f in bases {
                let mut expected = padded(&[ring.one()], n, ring);
                for exponent in 0..=31 {
                    if [0, 1, 2, 3, 7, 31].contains(&exponent) {
                        assert_eq!(
                            series::pow(&f, exponent, n, ring).unwrap(),
                            expected,
                            "{ring:?}, {n}, {exponent}"
                        );
                        if let Ok(inverse) = series::inverse(&expected, n, ring) {
                            assert_eq!(series::pow(&f, -exponent, n, ring).unwrap(), inverse);
                        }
                    }
                    expected = naive::mul(&expected, &f, n, ring);
                }
            }
        }
    }
    for_every_ring!(check);
}

#[test]
fn huge_exponents() {
    fn check<R: Algebra>(ring: &R) {
        let (e, n) = (BigInt::from(10).pow(18), 40);
        let binomials =
            (0..n).scan(BigInt::one(), |c, k| Some(std::mem::replace(c, &*c * (&e - k) / (k + 1))));
        let binomials = Vec::from_iter(binomials.map(|c| ring.big_element(&c)));
        assert_eq!(series::pow(&elements(&[1, 1], ring), e.clone(), n, ring).unwrap(), binomials);
        // 1/(1 + x) is dense.
        let dense = Vec::from_iter((0..n).map(|k| ring.element(1 - k as i128 % 2 * 2)));
        assert_eq!(series::pow(&dense, -&e, n, ring).unwrap(), binomials);
        assert_eq!(series::pow(&elements(&[0, 2], ring), e.pow(3), n, ring).unwrap(), padded(&[], n, ring));
    }
    for_every_ring!(check);
    let two = elements(&[2, 1], &Integers);
    assert!(matches!(series::pow(&two, 10u64.pow(18), 2, &Integers), Err(Error::TooLarge { .. })));
    assert_eq!(series::pow(&[0, 0, 1], -3, 2, &prime()), Err(Error::Pole { order: 6 }));
    assert_eq!(series::pow(&[0], -1, 2, &prime()), Err(Error::DivisionByZero));
}

#[test]
fn roots_undo_powers_with_more_terms_than_the_characteristic() {
    fn check<R: Algebra>(ring: &R) {
        let mut random = Random::new(7);
        for (degree, n) in [(2, 1), (2, 20), (2, 2 * lengths(ring).last().unwrap() / 3), (3, 70), (7, 50)] {
            let f = starting_with(&[0, 1], &mut random, n + degree, ring);
            let power = series::pow(&f, degree, n + degree, ring).unwrap();
            let root = series::pow_rational(&power, &fraction(1, degree as i64), n, ring);
            if !ring.characteristic().is_zero()
                && ring.div(&ring.one(), &ring.element(degree as i128)).is_err()
            {
                assert!(matches!(root, Err(Error::NotInvertible { .. })));
                continue;
            }
            assert_eq!(root.unwrap(), f[..n], "{ring:?}, {degree}, {n}");
            let inverse = series::pow_rational(&power[degree..], &fraction(-5, degree as i64), n, ring);
            assert_eq!(inverse, series::pow(&f[1..], -5, n, ring));
        }
    }
    for_every_ring!(check);
}

#[test]
fn the_root_of_the_lowest_coefficient() {
    for p in [3u32, 13, 17, 97, 257] {
        for c in 1..p {
            let expected = (1..p).find(|r| r * r % p == c);
            match series::sqrt(&[c, 1], 1, &Modulo::new(p).unwrap()) {
                Ok(root) => assert_eq!(Some(root[0]), expected),
                Err(error) => assert!(expected.is_none() && matches!(error, Error::NoRoot { .. }), "{error}"),
            }
        }
    }
    assert_eq!(series::pow_rational(&[5], &fraction(1, 3), 1, &Modulo::new(11u32).unwrap()), Ok(vec![3]));
    assert_eq!(series::sqrt(&[4, 4, 1], 3, &Modulo::new(15u32).unwrap()), Ok(vec![2, 1, 0]));
    assert!(matches!(
        series::sqrt(&[11], 1, &Modulo::new(35u32).unwrap()),
        Err(Error::InvalidArgument { .. })
    ));
    let root = |f: &[Fraction], degree| series::pow_rational(f, &fraction(1, degree), 3, &Rationals);
    assert_eq!(text(&root(&[fraction(9, 4), fraction(1, 1)], 2).unwrap()), "3/2 1/3 -1/27");
    assert_eq!(text(&root(&[fraction(-8, 27)], 3).unwrap()), "-2/3 0 0");
    assert_eq!(text(&root(&[], 2).unwrap()), "0 0 0");
    for f in [&[2][..], &[-1], &[0, 1], &[0, 0, 0, 0, 0, 0, 0, 0, 3]] {
        assert!(matches!(root(&elements(f, &Rationals), 2), Err(Error::NoRoot { .. })), "{f:?}");
    }
}

#[test]
fn composition_is_substitution_in_every_ring() {
    fn check<R: Algebra>(ring: &R) {
        let mut random = Random::new(8);
        for (outer, n) in [(0, 3), (1, 1), (5, 0), (5, 30), (13, 13), (14, 65), (17, 33), (32, 32), (70, 51)]
        {
            let f = random_terms(&mut random, outer, ring);
            let inners = [
                starting_with(&[0], &mut random, n + 1, ring),
                starting_with(&[0, 0], &mut random, n, ring),
                starting_with(&[0], &mut random, 3, ring),
                starting_with(&[0], &mut random, 6, ring),
                starting_with(&[0, 0, 0], &mut random, 4, ring),
                Vec::new(),
            ];
            for g in inners {
                assert_eq!(
                    series::compose(&f, &g, n, ring).unwrap(),
                    naive::compose(&f, &g, n, ring),
                    "{ring:?}, {outer}, {n}"
                );
            }
        }
    }
    for_every_ring!(check);
}

#[test]
fn reversion_undoes_composition_in_every_ring() {
    fn check<R: Algebra>(ring: &R) {
        let mut random = Random::new(9);
        for n in [0, 1, 2, 3, 4, 13, 16, 17, 33, 50] {
            let f = starting_with(&[0, -1], &mut random, n, ring);
            let g = series::revert(&f, n, ring).unwrap();
            assert_eq!(
                naive::compose(&f, &g, n, ring),
                padded(&elements(&[0, 1], ring), n, ring),
                "{ring:?}, {n}"
            );
        }
    }
    for_every_ring!(check);
    assert_eq!(
        text(&series::revert(&elements(&[0, 2, 1], &Rationals), 4, &Rationals).unwrap()),
        "0 1/2 -1/8 1/16"
    );
    assert!(matches!(series::revert(&[0, 0, 1], 4, &prime()), Err(Error::InvalidArgument { .. })));
    assert!(matches!(
        series::revert(&[0, 2], 4, &Modulo::new(4u32).unwrap()),
        Err(Error::NotInvertible { .. })
    ));
}

/// The product, one linear factor at a time.
fn naive_product<R: Ring>(factors: &[Binomial<R::Element>], n: usize, ring: &R) -> Vec<R::Element> {
    let mut f = padded(&[ring.one()], n, ring);
    for Binomial { coefficient, degree, exponent } in factors {
        let exponent = i32::try_from(exponent.to_integer()).unwrap();
        for _ in 0..exponent {
            (*degree..n).rev().for_each(|k| f[k] = ring.add(&f[k], &ring.mul(coefficient, &f[k - degree])));
        }
        for _ in exponent..0 {
            (*degree..n).for_each(|k| f[k] = ring.sub(&f[k], &ring.mul(coefficient, &f[k - degree])));
        }
    }
    f
}

#[test]
fn products_of_binomials_in_every_ring() {
    fn check<R: Algebra>(ring: &R) {
        let mut random = Random::new(10);
        // Few factors, factors of many degrees, and many factors of few degrees.
        for (count, degrees, n) in [
            (0, 1, 3),
            (4, 9, 60),
            (9, 3, 1),
            (70, 150, if ring.characteristic().is_zero() { 50 } else { 140 }),
            (150, 2, 70),
        ] {
            let factor = |coefficient| Binomial {
                coefficient,
                degree: 1 + random.below(degrees) as usize,
                exponent: fraction(random.below(9) as i64 - 4, 1),
            };
            let factors =
                Vec::from_iter(random_terms(&mut Random::new(11), count, ring).into_iter().map(factor));
            assert_eq!(
                series::binomial_product(&factors, n, ring).unwrap(),
                naive_product(&factors, n, ring),
                "{ring:?}, {count}"
            );
        }
    }
    for_every_ring!(check);
}

#[test]
fn binomials_take_fractional_exponents() {
    fn check<R: Algebra>(ring: &R) {
        // (1 − 9x)^(1/3) has whole coefficients.
        let factor = Binomial { coefficient: ring.element(-9), degree: 1, exponent: fraction(1, 3) };
        let root = series::binomial_product(std::slice::from_ref(&factor), 30, ring);
        assert_eq!(
            series::binomial_product(&vec![factor; 4], 30, ring),
            root.clone().and_then(|f| series::pow(&f, 4, 30, ring))
        );
        match root {
            Ok(root) => assert_eq!(
                series::pow(&root, 3, 30, ring).unwrap(),
                padded(&elements(&[1, -9], ring), 30, ring)
            ),
            Err(_) => {
                assert!(ring.characteristic() > BigInt::ZERO && (ring.characteristic() % 3u8).is_zero())
            }
        }
    }
    for_every_ring!(check);
    let constant = Binomial { coefficient: 1, degree: 0, exponent: Fraction::one() };
    assert!(matches!(series::binomial_product(&[constant], 3, &prime()), Err(Error::InvalidArgument { .. })));
}

#[test]
fn the_thousandth_partition_number_in_every_ring() {
    fn check<R: Algebra>(ring: &R) {
        let a = Vec::from_iter((0..=1000).map(|k| ring.element(k.min(1))));
        let published = ring.big_element(&"24061467864032622473692149727991".parse().unwrap());
        assert_eq!(series::euler_transform(&a, 1001, ring).unwrap()[1000], published, "{ring:?}");
    }
    for_every_ring!(check);
}

#[test]
fn the_inverse_euler_transform_undoes_it() {
    fn check<R: Algebra>(ring: &R) {
        let a = starting_with(&[0], &mut Random::new(12), 75, ring);
        assert_eq!(
            series::inverse_euler_transform(&series::euler_transform(&a, 75, ring).unwrap(), 75, ring)
                .unwrap(),
            a
        );
    }
    check(&prime());
    check(&Integers);
    check(&Rationals);
}

#[test]
fn power_sums_are_sums_of_powers() {
    fn check<R: Algebra>(ring: &R) {
        let mut roots = random_terms(&mut Random::new(13), 40, ring);
        roots[7] = ring.zero();
        let f = roots.iter().fold(vec![ring.one()], |f, root| {
            naive::mul(&f, &[ring.neg(root), ring.one()], f.len() + 1, ring)
        });
        let sum = |k| roots.iter().fold(ring.zero(), |sum, root| ring.add(&sum, &ring.pow(root, k)));
        let sums = series::power_sums(&f, 60, ring).unwrap();
        assert_eq!(sums, Vec::from_iter((0..60).map(sum)), "{ring:?}");
        if ring.characteristic().is_zero() || series::borel(&[], 41, ring).is_ok() {
            assert_eq!(series::from_power_sums(&sums, 40, ring).unwrap(), f);
        }
    }
    for_every_ring!(check);
    assert_eq!(series::power_sums(&[5], 2, &prime()), Ok(vec![0, 0]));
    assert!(matches!(series::power_sums(&[0], 2, &prime()), Err(Error::InvalidArgument { .. })));
    assert!(matches!(series::from_power_sums(&[2, 1], 2, &prime()), Err(Error::InvalidLength { .. })));
}

#[test]
fn published_values() {
    let q = &Rationals;
    let exp = series::exp(&elements(&[0, 1], q), 62, q).unwrap();
    let bernoulli = series::laplace(&series::inverse(&exp[1..], 61, q).unwrap(), 61, q).unwrap();
    assert_eq!(bernoulli[60].to_string(), "-1215233140483755572040304994079820246041491/56786730");
    let bell =
        series::laplace(&series::exp(&[&[q.zero()], &exp[1..]].concat(), 51, q).unwrap(), 51, q).unwrap();
    assert_eq!(bell[50].to_string(), "185724268771078270438257767181908917499221852770");
    let factor = |degree| Binomial { coefficient: BigInt::from(-1), degree, exponent: fraction(24, 1) };
    let tau = series::binomial_product(&Vec::from_iter((1..100).map(factor)), 100, &Integers).unwrap();
    assert_eq!([&tau[1], &tau[22], &tau[99]].map(BigInt::to_string), ["-24", "18643272", "37534859200"]);
}

#[test]
fn identities_at_large_sizes() {
    fn check<R: Algebra>(ring: &R, n: usize, composed: usize) {
        let mut random = Random::new(14);
        let mul = |f: &[_], g: &[_]| poly::mul_truncated(f, g, n, ring).unwrap();
        let (f, one) = (starting_with(&[0, 1], &mut random, n, ring), padded(&[ring.one()], n, ring));
        let exp = series::exp(&f, n, ring).unwrap();
        assert!(series::log(&exp, n, ring).unwrap() == f);
        assert!(
            series::derivative(&exp, n - 1, ring).unwrap()
                == mul(&exp, &series::derivative(&f, n, ring).unwrap())[..n - 1]
        );
        assert!(mul(&exp, &series::inverse(&exp, n, ring).unwrap()) == one);
        assert!(series::sqrt(&mul(&exp, &exp), n, ring).unwrap() == exp);
        assert!(series::atan(&series::tan(&f, n, ring).unwrap(), n, ring).unwrap() == f);

        let taylor = series::exp(&f[..2], composed, ring).unwrap();
        assert!(series::compose(&taylor, &f, composed, ring).unwrap() == exp[..composed]);
        let reverted = series::revert(&f, composed, ring).unwrap();
        assert!(series::compose(&reverted, &f, composed, ring).unwrap() == padded(&f[..2], composed, ring));
    }
    check(&prime(), 33_000, 4097);
    check(&Modulo::new(u64::MAX - 58).unwrap(), 7000, 1500);
}

/// Moduli with no small factor, for each kind of lanes and of transform.
const WORD_MODULI: [u64; 7] = [
    998_244_353,
    1_000_000_007,
    (1 << 31) - 1,
    (1 << 32) - 5,
    1_108_307_720_798_209,
    (1 << 52) + 21,
    u64::MAX - 58,
];

#[test]
fn word_series_obey_their_equations_through_every_change_of_method() {
    let mut random = Random::new(20);
    for ring in WORD_MODULI.map(|m| Modulo::new(m).unwrap()) {
        let mul = |f: &[u64], g: &[u64], n| poly::mul_truncated(f, g, n, &ring).unwrap();
        let slope = |f: &[u64], n| series::derivative(f, n, &ring).unwrap();
        let longer = std::iter::successors(Some(32), |n| Some(n * 5 / 4)).take_while(|&n| n < 6000);
        for n in (1..26).chain(63..66).chain(longer) {
            let largest = [vec![1], vec![ring.element(-1); n - 1]].concat();
            let [dense, short] = [n, n.min(30)].map(|len| starting_with(&[1], &mut random, len, &ring));
            for mut f in [dense, short, largest] {
                let (full, g) = (padded(&f, n, &ring), random_terms(&mut random, n, &ring));
                assert_eq!(mul(&series::div(&g, &f, n, &ring).unwrap(), &f, n), g, "{ring:?}, {n}");
                assert_eq!(mul(&series::inverse(&f, n, &ring).unwrap(), &f, n), padded(&[1], n, &ring));
                let root = series::sqrt(&f, n, &ring).unwrap();
                assert_eq!((root[0], mul(&root, &root, n)), (1, full), "{ring:?}, {n}");
                f[0] = 0;
                let exp = series::exp(&f, n, &ring).unwrap();
                assert_eq!(
                    (exp[0], slope(&exp, n - 1)),
                    (1, mul(&slope(&f, n), &exp, n - 1)),
                    "{ring:?}, {n}"
                );
            }
        }
    }
}

#[test]
fn short_word_series_at_every_width_of_modulus() {
    let mut random = Random::new(22);
    let widths = (0..63).flat_map(|k| [2 << k, (2 << k) + 1, u64::MAX >> k]);
    for ring in widths.map(|m| Modulo::new(m).unwrap()).chain([Modulo::wrapping()]) {
        let mul = |f: &[u64], g: &[u64], n| poly::mul_truncated(f, g, n, &ring).unwrap();
        let is_odd = ring.element(-1) % 2 == 0;
        for n in [19, 22, 65] {
            for mut f in [random.words(n), vec![ring.element(-1); n]] {
                let g = f.clone();
                f[0] = 1;
                let reduced = |f: &[u64]| Vec::from_iter(f.iter().map(|c| ring.reduce(c)));
                assert_eq!(mul(&series::div(&g, &f, n, &ring).unwrap(), &f, n), reduced(&g), "{ring:?}, {n}");
                let square = series::sqrt(&f, n, &ring).map(|root| mul(&root, &root, n));
                assert_eq!(square.ok(), is_odd.then(|| reduced(&f)), "{ring:?}, {n}");
                (f[0], f[1]) = (0, 1);
                assert_eq!(
                    series::compose(&g, &f, 19, &ring),
                    Ok(naive::compose(&g[..19], &f[..19], 19, &ring)),
                    "{ring:?}"
                );
                let has_inverses = (2..n as u64).all(|k| ring.div(&1, &k).is_ok());
                let back = series::exp(&f, n, &ring).and_then(|exp| series::log(&exp, n, &ring));
                assert_eq!(back.ok(), has_inverses.then(|| reduced(&f)), "{ring:?}, {n}");
            }
        }
    }
}

#[test]
fn exponentials_of_short_rational_polynomials_are_in_lowest_terms() {
    let arguments: [&[&str]; 7] = [
        &["0"],
        &["0", "-1"],
        &["0", "1", "1/2"],
        &["0", "0", "0", "-1024/9", "0", "0", "0", "1/7"],
        &["0", "2/3", "-1", "5/7", "0", "1/4"],
        &["0", "-9223372036854775808/4294967291", "1/4294967291"],
        &["0", "9223372036854775808", "1/8589934592"],
    ];
    for terms in arguments {
        let f = Vec::from_iter(terms.iter().map(|c| c.parse::<Fraction>().unwrap()));
        let mut expected = vec![Rationals.one()];
        for k in 1..70 {
            let parts = (1..f.len().min(k + 1)).map(|j| &f[j] * &expected[k - j] * BigInt::from(j));
            expected.push(parts.sum::<Fraction>() / BigInt::from(k));
        }
        for n in [0, 1, 2, 70] {
            let found = series::exp(&f, n, &Rationals).unwrap();
            assert!(
                found.iter().map(Fraction::to_string).eq(expected[..n].iter().map(Fraction::to_string)),
                "{terms:?}"
            );
        }
    }
}

#[test]
fn a_long_integral_names_the_least_index_that_is_no_unit() {
    for (m, n) in [(5003 * 5009, 6000), (5003, 5004), (2 * 1_000_003, 9000)] {
        let least = (2..).find(|k| m % k == 0).unwrap();
        let ring = Modulo::new(m).unwrap();
        let refusal = Error::NotInvertible { value: least.into(), modulus: Some(m.into()) };
        assert_eq!(series::integral(&[1u32], n, &ring), Err(refusal));
        let inverses = series::integral(&vec![1; n], least as usize, &ring).unwrap();
        assert!((1..least).all(|k| ring.mul(&inverses[k as usize], &k) == 1));
    }
}

#[test]
fn word_compositions_agree_with_horners_rule_and_the_chain_rule() {
    let mut random = Random::new(21);
    for (m, longest) in WORD_MODULI.into_iter().zip([1604, 760, 40, 40, 400, 40, 762]) {
        let ring = Modulo::new(m).unwrap();
        let compose = |f: &[u64], g: &[u64], n| series::compose(f, g, n, &ring).unwrap();
        for n in (3..40).chain(std::iter::successors(Some(longest), |n| Some(n / 2)).take_while(|&n| n > 40))
        {
            let (f, g) = (random_terms(&mut random, n, &ring), starting_with(&[0, 5], &mut random, n, &ring));
            let (image, x) = (compose(&f, &g, n), padded(&[0, 1], n, &ring));
            if n < 100 {
                assert_eq!(image, naive::compose(&f, &g, n, &ring), "{ring:?}, {n}");
                let late = starting_with(&[0, 0, 0], &mut random, n - 1, &ring);
                assert_eq!(compose(&f, &late, n), naive::compose(&f, &late, n, &ring), "{ring:?}, {n}");
            }
            let [image_slope, f_slope, g_slope] =
                [&image, &f, &g].map(|h| series::derivative(h, n - 1, &ring).unwrap());
            let chained = poly::mul_truncated(&compose(&f_slope, &g, n), &g_slope, n - 1, &ring).unwrap();
            assert_eq!(image_slope, chained, "{ring:?}, {n}");
            assert_eq!(compose(&g, &series::revert(&g, n, &ring).unwrap(), n), x, "{ring:?}, {n}");
        }
    }
}

#[test]
fn transforms_are_their_sums_in_every_ring() {
    fn check<R: Algebra>(ring: &R) {
        let mut random = Random::new(28);
        for n in [0, 1, 2, 3, 17, 40] {
            let a = starting_with(&[0], &mut random, n * 4 / 5, ring);
            let b = starting_with(&[0], &mut random, n + 2, ring);
            let whole = padded(&a, n, ring);
            // Each row of weights is made from the last: w(k + 1, j) = factor(j)·w(k, j) + w(k, j − 1).
            let by_triangle = |factor: fn(i128) -> i128| {
                let mut row = padded(&[ring.one()], n, ring);
                let mut sums = Vec::new();
                for _ in 0..n {
                    sums.push(
                        row.iter()
                            .zip(&whole)
                            .fold(ring.zero(), |sum, (w, c)| ring.add(&sum, &ring.mul(w, c))),
                    );
                    for j in (0..n).rev() {
                        let left = if j > 0 { row[j - 1].clone() } else { ring.zero() };
                        row[j] = ring.add(&ring.mul(&ring.element(factor(j as i128)), &row[j]), &left);
                    }
                }
                sums
            };
            let by_divisors = |b: &[R::Element]| {
                let sum = |k: usize| {
                    let divisors = (1..=k).filter(|d| k.is_multiple_of(*d));
                    divisors.fold(ring.zero(), |sum, d| ring.add(&sum, &ring.mul(&whole[d], &b[k / d])))
                };
                Vec::from_iter((0..n).map(sum))
            };
            let binomial = by_triangle(|_| 1);
            assert_eq!(series::binomial_transform(&a, n, ring).unwrap(), binomial);
            assert_eq!(series::inverse_binomial_transform(&binomial, n, ring).unwrap(), whole);
            let stirling = by_triangle(|j| j);
            assert_eq!(series::stirling_transform(&a, n, ring).unwrap(), stirling);
            assert_eq!(series::inverse_stirling_transform(&stirling, n, ring).unwrap(), whole);
            let sums = by_divisors(&vec![ring.one(); n]);
            assert_eq!(series::inverse_moebius_transform(&a, n, ring).unwrap(), sums);
            assert_eq!(series::moebius_transform(&sums, n, ring).unwrap(), whole);
            assert_eq!(series::dirichlet_product(&a, &b, n, ring).unwrap(), by_divisors(&b));
            let products = Vec::from_iter(whole.iter().zip(&b).map(|(a, b)| ring.mul(a, b)));
            assert_eq!(series::hadamard_product(&a, &b, n, ring).unwrap(), products);
        }
    }
    for_every_ring!(check);
    assert!(matches!(series::moebius_transform(&[1], 3, &prime()), Err(Error::ConstantTerm { .. })));
}
