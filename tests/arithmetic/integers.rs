//! Division, roots, conversion, gcd and sequences, against num-bigint, identities and published numbers.

use crate::common::{Random, big, check_property};
use cyclotome::int::{self, BigInteger};
use cyclotome::{Algorithm, BigInt, BigUint, Error};
use num_integer::Integer;
use num_traits::{One, Zero};

/// Every length up to the first thresholds, then steps that fall on both sides of the later ones.
fn lengths(limit: usize) -> impl Iterator<Item = usize> + Clone {
    std::iter::successors(Some(1), |&len| Some(len + 1 + len / 5)).take_while(move |&len| len <= limit)
}

/// Hard patterns, none of them zero, and a number whose top limb is 1.
fn hard_numbers(random: &mut Random, len: usize) -> Vec<BigUint> {
    let mut numbers: Vec<BigUint> = random.hard_limbs(len).iter().map(|limbs| big(limbs)).collect();
    numbers.extend([big(&random.words(len - 1)) + two_to(64 * (len - 1)), two_to(64 * (len - 1))]);
    numbers.retain(|number| !number.is_zero());
    numbers
}

fn two_to(exponent: usize) -> BigUint {
    BigUint::one() << exponent
}

fn signed(negative: bool, limbs: &[u64]) -> BigInt {
    if negative { -BigInt::from(big(limbs)) } else { big(limbs).into() }
}

fn integers<const N: usize>(values: [i64; N]) -> [BigInt; N] {
    values.map(BigInt::from)
}

#[test]
fn signs_follow_num_bigint() {
    check_property(
        400,
        20,
        (|(a_sign, a): (bool, Vec<u64>), (b_sign, b): (bool, Vec<u64>)| {
            let (a, b) = (signed(a_sign, &a), signed(b_sign, &b));
            assert_eq!(int::mul(&a, &b), &a * &b);
            assert_eq!(int::square(&a), &a * &a);
            assert_eq!(int::gcd(&a, &b), a.gcd(&b));
            assert_eq!(int::div_rem(&a, &b).ok(), (!b.is_zero()).then(|| a.div_rem(&b)));
            assert_eq!(int::div_mod_floor(&a, &b).ok(), (!b.is_zero()).then(|| a.div_mod_floor(&b)));
            assert_eq!(int::pow(&a, 3), Ok(a.pow(3)));
            assert_eq!(int::to_string(&a, 10), Ok(a.to_string()));
            assert_eq!(int::parse(&a.to_string(), 10), Ok(a));
        }) as fn(_, _),
    );
}

#[test]
fn every_named_algorithm_multiplies_big_integers() {
    let mut random = Random::new(1);
    for (a_len, b_len) in [(0, 0), (0, 9), (1, 1), (12, 13), (24, 25), (300, 70)] {
        let (a, b) = (signed(true, &random.words(a_len)), signed(false, &random.words(b_len)));
        for algorithm in
            [Algorithm::Schoolbook, Algorithm::Karatsuba, Algorithm::Ntt, Algorithm::Fermat, Algorithm::Float]
        {
            assert_eq!(int::mul_with(&a, &b, algorithm), Ok(&a * &b));
            assert_eq!(int::mul_with(&a, &a, algorithm), Ok(&a * &a));
        }
        assert!(matches!(int::mul_with(&a, &b, Algorithm::Fpt), Err(Error::Unsupported { .. })));
    }
}

/// Runs each function on `T`, which meets num-bigint only through its own decimal form.
fn check_type<T: BigInteger + std::str::FromStr + ToString>(sign: i32) {
    let mut random = Random::new(2);
    for len in [1, 2, 13, 400] {
        let (a, b) = (signed(sign < 0, &random.words(2 * len)), signed(false, &random.words(len)));
        let own = |value: &BigInt| value.to_string().parse::<T>().ok().unwrap();
        let check = |actual: T, expected: BigInt| assert_eq!(actual.to_string(), expected.to_string());
        let (x, y, small) = (own(&a), own(&b), own(&5.into()));
        check(int::mul(&x, &y), &a * &b);
        check(int::mul_with(&x, &own(&BigInt::ZERO), Algorithm::Ntt).unwrap(), BigInt::ZERO);
        check(int::square(&x), &a * &a);
        check(int::div_rem(&x, &y).unwrap().0, &a / &b);
        check(int::div_mod_floor(&x, &y).unwrap().1, a.mod_floor(&b));
        check(int::sqrt(&y).unwrap(), b.sqrt());
        check(int::gcd(&x, &y), a.gcd(&b));
        check(int::pow(&x, 3).unwrap(), a.pow(3));
        check(int::pow_mod(&x, &small, &y).unwrap(), a.pow(5).mod_floor(&b));
        check(int::product(&[x.clone(), y.clone(), small.clone()]).unwrap(), &a * &b * 5);
        check(int::binomial(&x, 2).unwrap(), &a * (&a - 1) / 2);
        check(int::crt(std::slice::from_ref(&x), std::slice::from_ref(&y)).unwrap(), a.mod_floor(&b));
        check(int::parse(&int::to_string(&x, 7).unwrap(), 7).unwrap(), a.clone());
        check(int::factorial(5).unwrap(), 120.into());
        assert_eq!(int::verify_mul(&x, &y, &own(&(&a * &b))), Ok(()));
    }
}

#[test]
fn every_supported_type_works() {
    check_type::<BigUint>(1);
    check_type::<BigInt>(-1);
    #[cfg(feature = "num-bigint-04")]
    {
        check_type::<num_bigint_04::BigUint>(1);
        check_type::<num_bigint_04::BigInt>(-1);
    }
    #[cfg(feature = "rug")]
    check_type::<rug::Integer>(-1);
}

#[test]
fn a_flipped_bit_fails_verification() {
    let mut random = Random::new(3);
    let (a, b) = (big(&random.words(300)), big(&random.words(200)));
    let product = int::mul(&a, &b);
    assert_eq!(int::verify_mul(&a, &b, &product), Ok(()));
    let mut primes = Vec::new();
    for bit in (0..product.bits() + 200).step_by(197) {
        match int::verify_mul(&a, &b, &(&product ^ two_to(bit as usize))) {
            Err(Error::VerificationFailed { prime }) => primes.push(prime),
            other => panic!("bit {bit} gave {other:?}"),
        }
    }
    assert_ne!(primes[0], primes[1], "the primes are drawn afresh");
}

/// Remainders of 0 and d − 1 put the true ratio on a boundary, so estimates fall one to either side.
#[test]
fn division_recovers_quotients_at_their_boundaries() {
    let mut random = Random::new(4);
    let shapes = lengths(700).flat_map(|len| [(len, len), (len, 1 + len / 9), (1 + len / 7, len)]);
    for (divisor_len, quotient_len) in shapes.chain([(3000, 2500), (2500, 20), (2500, 400), (300, 6000)]) {
        let quotients = hard_numbers(&mut random, quotient_len);
        for (index, d) in hard_numbers(&mut random, divisor_len).iter().enumerate() {
            for q in [&quotients[2], &quotients[(index + divisor_len) % quotients.len()]] {
                let multiple = q * d;
                for r in [BigUint::ZERO, d - 1u8, d >> 1] {
                    let result = int::div_rem(&(&multiple + &r), d);
                    assert!(result == Ok((q.clone(), r)), "{divisor_len} {quotient_len} {index}");
                }
            }
        }
    }
}

#[test]
fn long_division_corrects_every_kind_of_estimate() {
    let edges = [0, 1, 1 << 63, u64::MAX - 1, u64::MAX];
    let numbers = |len: u32| {
        (1..5usize.pow(len))
            .map(move |code| big(&Vec::from_iter((0..len).map(|i| edges[code / 5usize.pow(i) % 5]))))
    };
    for a in numbers(5) {
        numbers(3).for_each(|d| assert_eq!(int::div_rem(&a, &d), Ok(a.div_rem(&d))));
    }
}

/// Limbs from the edges of their range meet each correction of a digit and of a block of digits.
#[test]
fn division_and_roots_survive_extreme_limbs() {
    let mut random = Random::new(20);
    let mut number = |len: u64| {
        let edges = [0, 0, 1, 1 << 63, u64::MAX - 1, u64::MAX, u64::MAX, random.below(u64::MAX)];
        let len = 1 + random.below(len);
        big(&Vec::from_iter((0..len).map(|_| edges[random.below(8) as usize])))
    };
    for _ in 0..20_000 {
        let (d, q, r) = (number(20) + 1u8, number(18), number(24));
        for a in [&q * &d + &r, (&d - 1u8) << (64 * (r.bits() % 17)) | &q, &q * &d * &d] {
            assert_eq!(int::div_rem(&a, &d), Ok(a.div_rem(&d)));
        }
    }
    for len in [4, 12, 30, 100].repeat(1500) {
        let (root, excess) = (number(len), number(len));
        let excess = excess % (&root * 2u8 + 1u8);
        assert_eq!(int::sqrt(&(&root * &root + excess)), Ok(root));
        let a = number(2 * len);
        let root = int::sqrt(&a).unwrap();
        assert!(&root * &root <= a && a < (root + 1u8).pow(2));
    }
}

#[test]
fn runs_of_nines_divide_exactly() {
    for digits in [19, 20, 700, 40_000] {
        let power = BigUint::from(10u8).pow(digits);
        let nines = &power - 1u8;
        assert_eq!(int::div_rem(&(&power * &power - 1u8), &nines), Ok((&power + 1u8, BigUint::ZERO)));
        assert_eq!(int::div_rem(&(&power * &power - 1u8), &power), Ok((nines.clone(), nines)));
    }
}

#[test]
fn square_roots_change_exactly_at_squares() {
    let mut random = Random::new(5);
    for len in lengths(1000).chain([4000]) {
        for root in hard_numbers(&mut random, len) {
            let square = &root * &root;
            assert!(int::sqrt(&(&square - 1u8)) == Ok(&root - 1u8), "{len}");
            for excess in [BigUint::ZERO, root.clone(), &root * 2u8] {
                assert!(int::sqrt(&(&square + excess)).as_ref() == Ok(&root), "{len}");
            }
        }
    }
    (0..700).map(two_to).for_each(|a| assert_eq!(int::sqrt(&a), Ok(a.sqrt())));
    assert_eq!(int::sqrt(&BigInt::ZERO), Ok(BigInt::ZERO));
}

#[test]
fn conversion_agrees_with_num_bigint_in_every_base() {
    let mut random = Random::new(6);
    for base in 2..=36 {
        let longest = if [3, 10, 16, 24].contains(&base) { 1200 } else { 60 };
        for value in lengths(longest).flat_map(|len| hard_numbers(&mut random, len)).chain([BigUint::ZERO]) {
            let digits = value.to_str_radix(base);
            assert!(
                int::to_string(&value, base).as_ref() == Ok(&digits),
                "base {base}, {} bits",
                value.bits()
            );
            assert!(int::parse(&digits.to_uppercase(), base) == Ok(value), "base {base}");
        }
    }
}

#[test]
fn conversion_keeps_runs_of_nines_and_zeros() {
    let ten = BigUint::from(10u8);
    for len in (1..800).chain([1520, 1521, 6080, 6081, 99_999]) {
        let (power, run) = (ten.pow(len as u32), |digit: &str, count| digit.repeat(count));
        let cases = [
            (&power - 1u8, run("9", len)),
            (power.clone(), format!("1{}", run("0", len))),
            (&power + 1u8, format!("1{}1", run("0", len - 1))),
            (&power - ten.pow(len as u32 / 2), run("9", len - len / 2) + &run("0", len / 2)),
            (
                &power + ten.pow(len as u32 / 2) - 1u8,
                format!("1{}{}", run("0", len - len / 2), run("9", len / 2)),
            ),
        ];
        for (value, digits) in cases {
            assert!(int::to_string(&value, 10).as_ref() == Ok(&digits), "{len}");
            assert!(int::parse(&digits, 10) == Ok(value), "{len}");
        }
    }
}

#[test]
fn conversion_agrees_around_the_kept_powers() {
    for len in (3..=9).map(|level| 19u32 << level).flat_map(|len| len - 1..=len + 1) {
        let power = BigUint::from(10u8).pow(len);
        for value in [&power - 1u8, &power / 7u8, power] {
            let digits = value.to_string();
            assert!(int::to_string(&value, 10).as_ref() == Ok(&digits), "{len}");
            assert!(int::parse(&digits, 10) == Ok(value), "{len}");
        }
    }
}

#[test]
fn parsing_points_at_the_first_bad_byte() {
    let cases =
        [("12a", 'a', 2), ("1 2", ' ', 1), ("--1", '-', 1), ("_1", '_', 0), ("1_", '_', 1), ("1__2", '_', 1)];
    for (text, found, offset) in cases.into_iter().chain([("1_2é", 'é', 3), ("0x1", 'x', 1), ("1:", ':', 1)])
    {
        assert_eq!(int::parse::<BigInt>(text, 10), Err(Error::InvalidDigit { found, offset, base: 10 }));
    }
    for c in (0..=255).map(char::from) {
        assert_eq!(int::parse::<BigInt>(&format!("0{c}"), 36).ok(), c.to_digit(36).map(BigInt::from));
    }
    assert_eq!(int::parse::<BigUint>("-1", 10), Err(Error::InvalidDigit { found: '-', offset: 0, base: 10 }));
    assert_eq!(int::parse("+0_01", 2), Ok(BigUint::one()));
    assert_eq!(int::parse("-000", 10), Ok(BigInt::ZERO));
    for (text, base) in [("", 10), ("-", 10), ("0", 1), ("0", 37)] {
        assert!(matches!(int::parse::<BigInt>(text, base), Err(Error::InvalidArgument { .. })));
    }
}

/// The coprime pair on which Euclid's algorithm finds these quotients.
fn pair_with_quotients(quotients: impl Iterator<Item = BigUint>) -> (BigUint, BigUint) {
    quotients.fold((BigUint::one(), BigUint::ZERO), |(a, b), quotient| (&a * quotient + b, a))
}

#[test]
fn gcd_and_inverse_survive_quotients_of_every_size() {
    let mut random = Random::new(7);
    for len in lengths(400).chain([1500]) {
        for widest in [1, 8, 33, 66, 130, 700, 20 * len as u64] {
            let mut remaining = 64 * len as u64;
            let (a, b) = pair_with_quotients(std::iter::from_fn(|| {
                let bits = 1 + random.below(widest);
                remaining = remaining.checked_sub(bits.max(if len > 400 { 4 } else { 1 }))?;
                Some((big(&random.words(bits.div_ceil(64) as usize)) >> (bits.wrapping_neg() % 64)) + 1u8)
            }));
            for common in [BigUint::one(), big(&random.words(len.div_ceil(3))) << 70] {
                assert!(int::gcd(&(&a * &common), &(&b * &common)) == common, "{len} {widest}");
            }
            let inverse = int::inverse_mod(&b, &a).unwrap();
            assert!(inverse < a && (inverse * &b % &a).is_one() != a.is_one(), "{len} {widest}");
        }
    }
}

#[test]
fn gcd_agrees_with_num_bigint_on_hard_patterns() {
    let mut random = Random::new(8);
    for len in [1, 2, 3, 4, 9, 170] {
        let numbers = [hard_numbers(&mut random, len), hard_numbers(&mut random, len.div_ceil(2))].concat();
        for (a, b) in numbers.iter().flat_map(|a| numbers.iter().map(move |b| (a, b))) {
            let expected = a.gcd(b);
            assert_eq!(int::inverse_mod(a, b).is_ok(), expected.is_one());
            assert_eq!(int::gcd(a, b), expected);
        }
    }
}

#[test]
fn gcds_of_fibonacci_and_mersenne_numbers_follow_their_indices() {
    let fibonacci = |n| int::fibonacci::<BigUint>(n).unwrap();
    for (m, n) in [(500_001, 500_000), (450_000, 330_000)] {
        assert!(int::gcd(&fibonacci(m), &fibonacci(n)) == fibonacci(m.gcd(&n)));
        let mersenne = |n| two_to(n as usize) - 1u8;
        assert!(int::gcd(&mersenne(m), &mersenne(n)) == mersenne(m.gcd(&n)));
    }
}

#[test]
fn powers_agree_with_num_bigint() {
    let mut random = Random::new(9);
    for base in integers([0, 1, -1, 2, -3, 10, 1 << 62]).into_iter().chain([signed(true, &[0, 12, 5])]) {
        for exponent in (0..70).chain([1000, 1023]) {
            assert_eq!(int::pow(&base, exponent.into()), Ok(base.pow(exponent)));
        }
    }
    assert_eq!(int::pow(&BigInt::from(-1), u64::MAX), Ok((-1).into()));
    for (len, exponent_len) in [(1, 0), (1, 3), (2, 0), (2, 40), (5, 5), (30, 2), (140, 1)] {
        let exponent = big(&random.words(exponent_len));
        for modulus in hard_numbers(&mut random, len) {
            for base in [BigUint::ZERO, 3u8.into(), &modulus - 1u8, big(&random.words(len + 1))] {
                assert_eq!(int::pow_mod(&base, &exponent, &modulus), Ok(base.modpow(&exponent, &modulus)));
            }
        }
    }
    let [base, exponent, modulus] = integers([-3, -2, 10]);
    assert_eq!(int::pow_mod(&base, &exponent, &modulus), Ok(9.into()));
}

#[test]
fn modular_powers_agree_at_every_short_length() {
    let mut random = Random::new(21);
    for len in (2..42).chain([149, 150, 179, 180, 200]) {
        let exponent = BigUint::from(random.below(1 << 12));
        for modulus in hard_numbers(&mut random, len).into_iter().map(|m| m | BigUint::from(1u8)) {
            for base in [&modulus - 1u8, &modulus >> 1, two_to(64 * len / 2), big(&random.words(len))] {
                assert_eq!(int::pow_mod(&base, &exponent, &modulus), Ok(base.modpow(&exponent, &modulus)));
            }
        }
    }
}

#[test]
fn modular_powers_agree_for_moduli_of_special_form() {
    let mut random = Random::new(22);
    for n in [576, 639, 641, 2303, 2304, 2305] {
        for k in [1, 3, (1 << 32) + 1, u64::MAX] {
            for c in [0, 1, 19, 1 << 63, u64::MAX] {
                for modulus in [two_to(n) * k + c, two_to(n) * k - c] {
                    let random_base = big(&random.words(n / 64 + 2));
                    for base in
                        [&modulus - 1u8, &modulus - c, two_to(n), two_to(n / 2), 6u8.into(), random_base]
                    {
                        for exponent in [2u32, 3, 2001].map(BigUint::from) {
                            let expected = base.modpow(&exponent, &modulus);
                            assert_eq!(int::pow_mod(&base, &exponent, &modulus), Ok(expected), "{k} {n} {c}");
                        }
                    }
                }
            }
        }
    }
}

#[test]
fn pepins_test_gives_the_published_residue_of_f14() {
    let fermat = two_to(1 << 14) + 1u8;
    let residue = int::pow_mod(&BigUint::from(3u8), &(&fermat >> 1), &fermat).unwrap();
    assert_eq!(residue.iter_u64_digits().next(), Some(0xCC52_BC3C_94F9_774A));
}

#[test]
fn a_gcd_keeps_the_shared_powers_of_two() {
    let mut random = Random::new(23);
    let [shared, a, b] = [3, 5, 4].map(|len| big(&random.words(len)));
    for (left, right) in [(0, 64), (64, 0), (70, 200), (640, 63), (128, 128)] {
        for other in [&shared * &b, BigUint::one()] {
            let x = (&shared * &a) << left;
            let y = other << (right + 128 * usize::from(left == 0));
            assert_eq!(int::gcd(&x, &y), x.gcd(&y), "{left} {right}");
        }
    }
}

#[test]
fn sequences_follow_their_definitions() {
    let (mut factorial, mut fibonacci) = (BigUint::one(), (BigUint::ZERO, BigUint::one()));
    for n in 0..=12_000 {
        if n < 700 || n % 1999 == 0 {
            assert!(int::factorial(n).as_ref() == Ok(&factorial), "{n}");
            assert!(int::fibonacci(n).as_ref() == Ok(&fibonacci.0), "{n}");
        }
        factorial *= n + 1;
        fibonacci = (fibonacci.1.clone(), fibonacci.0 + fibonacci.1);
    }
    let vast =
        [BigInt::from(u64::MAX), two_to(64).into(), signed(true, &[u64::MAX]), signed(true, &[3, 4, 5])];
    for n in integers([0, 1, 2, 67, 68, -1, -5, 961, 1024, -700, 17_000]).into_iter().chain(vast) {
        let mut expected = BigInt::one();
        for k in 0..1100 {
            assert!(k > 70 && k % 31 != 0 || int::binomial(&n, k).as_ref() == Ok(&expected), "{n} {k}");
            expected = expected * (&n - k) / (k + 1);
        }
    }
    assert_eq!(int::binomial(&BigUint::from(u64::MAX), u64::MAX - 1), Ok(u64::MAX.into()));
}

#[test]
fn products_take_factors_of_any_sizes() {
    let mut random = Random::new(10);
    for (count, longest) in [(0, 1), (1, 50), (2, 50), (3, 900), (500, 1), (200, 40)] {
        let mut factor = |_| {
            let len = 1 + random.below(longest) as usize;
            signed(random.below(2) == 0, &random.words(len))
        };
        let mut factors: Vec<BigInt> = (0..count).map(&mut factor).collect();
        assert_eq!(int::product(&factors), Ok(factors.iter().product()));
        factors.insert(count / 2, BigInt::ZERO);
        assert_eq!(int::product(&factors), Ok(BigInt::ZERO));
    }
}

#[test]
fn crt_recovers_a_number_from_its_residues() {
    let mut random = Random::new(11);
    let primes = (2..3000u32).filter(|&n| (2..n).all(|d| n % d != 0)).map(BigInt::from);
    let fermat_numbers = (0..17).map(|k| BigInt::from(two_to(1 << k)) + 1);
    for moduli in [vec![], integers([1, 4, 1, 9]).to_vec(), primes.collect(), fermat_numbers.collect()] {
        let whole: BigInt = moduli.iter().product();
        for value in [-BigInt::one(), signed(true, &random.words(2100))] {
            let residues: Vec<BigInt> = moduli.iter().map(|modulus| &value % modulus - modulus).collect();
            assert!(int::crt(&residues, &moduli) == Ok(value.mod_floor(&whole)));
        }
    }
}

#[test]
fn what_has_no_answer_is_refused() {
    let [zero, four, six, negative] = integers([0, 4, 6, -4]);
    assert_eq!(int::div_rem(&four, &zero), Err(Error::DivisionByZero));
    assert!(matches!(int::sqrt(&negative), Err(Error::NoRoot { .. })));
    assert_eq!(int::pow_mod(&four, &four, &zero), Err(Error::InvalidModulus { modulus: zero }));
    let non_unit = Error::NotInvertible { value: four.clone(), modulus: Some(six.clone()) };
    assert_eq!(int::pow_mod(&four, &negative, &six), Err(non_unit));
    let moduli = integers([7, 10, 9, 11, 25]);
    assert_eq!(int::crt(&moduli, &moduli), Err(Error::NotCoprime { first: 1, second: 4, factor: 5.into() }));
    assert!(matches!(int::crt(&moduli[1..], &moduli), Err(Error::ShapeMismatch { .. })));
    assert!(matches!(int::crt(&[four], &[negative]), Err(Error::InvalidModulus { .. })));
    for n in [1 << 50, u64::MAX] {
        let vast = [int::pow(&six, n), int::factorial(n), int::fibonacci(n), int::binomial(&n.into(), n / 2)];
        assert!(vast.iter().all(|result| matches!(result, Err(Error::TooLarge { .. }))));
    }
}

/// Whether 2^p − 1 is prime, for an odd prime p.
fn lucas_lehmer(p: usize, square: impl Fn(&BigUint) -> BigUint) -> bool {
    let mersenne = two_to(p) - 1u8;
    let step = |s: BigUint, _| int::div_rem(&(square(&s) + &mersenne - 2u8), &mersenne).unwrap().1;
    (2..p).fold(BigUint::from(4u8), step).is_zero()
}

#[test]
fn lucas_lehmer_tells_mersenne_primes_from_composites() {
    let by_transforms = |s: &BigUint| int::mul_with(s, s, Algorithm::Ntt).unwrap();
    for (p, is_prime) in [(11, false), (127, true), (523, false), (2203, true), (2207, false)] {
        assert_eq!(lucas_lehmer(p, by_transforms), is_prime, "{p}");
    }
    assert!(lucas_lehmer(11_213, by_transforms));
    assert!(!lucas_lehmer(11_239, int::square));
}

#[test]
fn pepin_tells_fermat_primes_from_composites() {
    let pepin = |k: usize| {
        let fermat = two_to(1 << k) + 1u8;
        let residue = int::pow_mod(&3u8.into(), &(&fermat >> 1), &fermat).unwrap();
        (&residue + 1u8 == fermat, residue)
    };
    assert!((1..=4).all(|k| pepin(k).0));
    assert_eq!(pepin(5), (false, 10_324_303u32.into()));
    // A known factor of each gives the residue independently.
    for (k, factor) in [(12, "114689"), (14, "116928085873074369829035993834596371340386703423373313")] {
        let ((is_prime, residue), factor) = (pepin(k), factor.parse::<BigUint>().unwrap());
        assert!(!is_prime && (two_to(1 << k) + 1u8).is_multiple_of(&factor));
        assert_eq!(residue % &factor, BigUint::from(3u8).modpow(&two_to((1 << k) - 1), &factor));
    }
}
