//! The module `expr`, and that every command which takes a formula gives it one meaning.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use crate::common::Random;
use cyclotome::expr::{Context, ErrorKind, Formula, MAX_DEPTH, Scaling};
use cyclotome::{BigInt, Ratio};
use num_integer::Integer;
use num_traits::{One, Zero};

type Fraction = Ratio<BigInt>;

const CONTEXT: Context = Context::new();

fn parse(text: &str) -> Formula {
    Formula::parse(text).unwrap_or_else(|error| panic!("{error}"))
}

fn number(value: i64) -> Fraction {
    BigInt::from(value).into()
}

fn factorial(n: u64) -> BigInt {
    (1..=n).product()
}

fn add(f: &[Fraction], g: &[Fraction]) -> Vec<Fraction> {
    let term = |f: &[Fraction], i: usize| f.get(i).cloned().unwrap_or_default();
    (0..f.len().max(g.len())).map(|i| term(f, i) + term(g, i)).collect()
}

fn mul(f: &[Fraction], g: &[Fraction]) -> Vec<Fraction> {
    let mut product = vec![Fraction::zero(); f.len() + g.len() - 1];
    f.iter().enumerate().for_each(|(i, a)| product[i..].iter_mut().zip(g).for_each(|(sum, b)| *sum += a * b));
    product
}

/// A formula in `x`, which may be a number, and its coefficients by the definitions.
fn random_formula(random: &mut Random, depth: u32, x: (&str, &[Fraction])) -> (String, Vec<Fraction>) {
    let n = random.below(7) as i64 + 1;
    if depth == 0 {
        let (text, value) = match random.below(16) {
            0 => (format!("{n}!"), factorial(n as u64).into()),
            1 => (format!("{n}!!"), number((1..=n).rev().step_by(2).product())),
            2 => (format!("sqrt({})", n * n), number(n)),
            3 => (format!("sqrt({}/4)", n * n), number(n) / number(2)),
            4 => (format!("(-{n}//2)"), number(n.div_euclid(-2) - n % 2)),
            5 => (format!("sum(k=1..{n}, k/2)"), number(n * (n + 1)) / number(4)),
            6 => (format!("{}^(1/3)", n * n * n), number(n)),
            7 => (format!("(7^{}%1000)", 40 * n), (BigInt::from(7).pow(40 * n as u32) % 1000u32).into()),
            8 => (format!("(1<<{})", 60 * n), (BigInt::one() << (60 * n)).into()),
            9 => (format!("binomial({n},2)"), number(n * (n - 1) / 2)),
            10 => (n.to_string(), number(n)),
            _ => return (x.0.into(), x.1.to_vec()),
        };
        return (text, vec![value]);
    }
    let ((a, f), (b, g)) = (random_formula(random, depth - 1, x), random_formula(random, depth - 1, x));
    let power = |f: &[Fraction], count| (0..count).fold(vec![number(1)], |power, _| mul(&power, f));
    match random.below(8) {
        0 | 1 => (format!("({a} + {b})"), add(&f, &g)),
        2 => (format!("({a} - {b})"), add(&f, &mul(&g, &[number(-1)]))),
        3 => (format!("({a})({b})"), mul(&f, &g)),
        4 => (format!("({a}/{n} + {b})"), add(&mul(&f, &[number(n).recip()]), &g)),
        5 => (format!("({a} + {b})^{}", n % 4), power(&add(&f, &g), n % 4)),
        6 => (format!("sum(j=0..2, ({a})^j*j)"), add(&f, &mul(&mul(&f, &f), &[number(2)]))),
        _ => (format!("prod(j=-1..0, {a} + j*{b})"), mul(&add(&f, &mul(&g, &[number(-1)])), &f)),
    }
}

fn padded(mut terms: Vec<Fraction>, len: usize) -> Vec<Fraction> {
    assert!(terms.iter().skip(len).all(Zero::is_zero));
    terms.resize(len, Fraction::zero());
    terms
}

fn residue(c: &Fraction, modulus: &BigInt) -> Option<Fraction> {
    Some((c.numer() * c.denom().modinv(modulus)?).mod_floor(modulus).into())
}

#[test]
fn every_evaluation_agrees_with_the_definitions() {
    let (mut random, x) = (Random::new(7), [number(0), number(1)]);
    let moduli = [None, Some(BigInt::from(1_000_000_007)), Some((BigInt::one() << 89) - 1), Some(12.into())];
    for case in 0..600 {
        let (text, exact) = random_formula(&mut random, case as u32 % 4, ("x", &x));
        let (formula, modulus, len) = (parse(&text), moduli[case / 4 % 4].as_ref(), exact.len());
        let expected = exact.iter().map(|c| modulus.map_or(Some(c.clone()), |m| residue(c, m))).collect();
        let series =
            formula.series(len, Scaling::Ordinary, modulus, &CONTEXT).map(|terms| terms.into_fractions());
        assert_eq!(series.ok(), expected, "{text} mod {modulus:?}");
        // A polynomial is refused as soon as any denominator is no unit.
        let polynomial = match formula.polynomial(modulus, &CONTEXT) {
            Err(error) if error.kind() == ErrorKind::Undefined && modulus == Some(&12.into()) => continue,
            polynomial => polynomial.unwrap_or_else(|error| panic!("{error}")),
        };
        let (expected, at): (Vec<_>, _) = (expected.unwrap(), random.below(len as u64) as usize);
        assert_eq!(
            padded(polynomial.into_grid(&CONTEXT).unwrap().1.into_fractions(), len),
            expected,
            "{text}"
        );
        let exponents = Vec::from_iter(formula.variables().iter().map(|_| at as u128));
        assert_eq!(
            formula.polynomial_coefficient(&exponents, modulus, &CONTEXT).unwrap(),
            expected[at],
            "{text}"
        );
        let far = formula.series_coefficient(&at.into(), Scaling::Ordinary, modulus, &CONTEXT);
        assert_eq!(far.unwrap(), expected[at], "{text}");
    }
}

#[test]
fn a_quotient_modulo_m_is_the_residue_of_the_exact_one() {
    let (mut random, x, mut answered) = (Random::new(10), [number(0), number(1)], 0);
    for case in 0..400 {
        let [above, below] = [0; 2].map(|_| random_formula(&mut random, 1 + case % 2, ("x", &x)).0);
        let (text, modulus) =
            (format!("x*{above}/({below} + x^2)"), BigInt::from([2, 3, 7, 12, 1009][case as usize % 5]));
        let series = |modulus| {
            parse(&text)
                .series(12, Scaling::Ordinary, modulus, &CONTEXT)
                .ok()
                .map(|terms| terms.into_fractions())
        };
        // A pole may vanish modulo m, so there is nothing to compare where the exact series has one.
        let Some(exact) = series(None) else { continue };
        let expected: Option<Vec<_>> = exact.iter().map(|c| residue(c, &modulus)).collect();
        answered += usize::from(expected.is_some());
        assert_eq!(series(Some(&modulus)), expected, "{text} mod {modulus}");
    }
    assert!(answered > 100);
}

#[test]
fn a_number_is_exact_and_its_residue_is_its_own() {
    let mut random = Random::new(8);
    let mut fractions = 0;
    for case in 0..600 {
        let (text, exact) = random_formula(&mut random, case % 4, ("(-3)^301", &[number(-3).pow(301)]));
        let exact = &exact[0];
        fractions += usize::from(!exact.is_integer());
        assert_eq!(parse(&text).number(None, &CONTEXT).as_ref(), Ok(exact), "{text}");
        for modulus in [1.into(), 77.into(), 360.into(), BigInt::one() << 64, BigInt::from(10).pow(40)] {
            let own = |text: String| parse(&text).number(Some(&modulus), &CONTEXT).ok();
            assert_eq!(own(text.clone()), residue(exact, &modulus), "{text} mod {modulus}");
            assert_eq!(
                own(format!("({text})//6")),
                residue(&(exact / number(6)).floor(), &modulus),
                "{text}"
            );
            let remainder =
                exact.is_integer().then(|| exact.numer().mod_floor(&14.into()).mod_floor(&modulus).into());
            assert_eq!(own(format!("({text})%14")), remainder, "{text}");
        }
    }
    assert!((100..500).contains(&fractions));
}

#[test]
fn nested_remainders_take_no_exponential_time() {
    // Each dividend passes through a fraction, so it is built after a first try as a residue.
    let nested = |start: &str| {
        (0..40).fold(start.to_owned(), |inner, _| format!("((({inner}) + 3^400/2 + 3^400/2) % 3)"))
    };
    assert_eq!(parse(&nested("5")).integer(None, &CONTEXT), Ok(2.into()));
    assert_eq!(
        parse(&nested("powmod(2, -1, 4)")).integer(None, &CONTEXT).unwrap_err().kind(),
        ErrorKind::Undefined
    );
}

#[test]
fn residues_never_build_the_huge_value() {
    for (text, modulus, expected) in [
        ("binomial(10^18, 10^12)", "(10^5+3)^2", "3744312326"),
        ("fib(10^18)", "10^9+7", "209783453"),
        // Wilson's theorem, and Fermat's little one.
        ("(10^9+6)!", "10^9+7", "1000000006"),
        ("3^(2^127-2)", "2^127-1", "1"),
        ("(10^100)! + (9^9^9)! + (10^30+1)!!", "10^9+7", "0"),
        // By Wilson's theorem, the square of (p − 2)!! is (−1)^((p + 1)/2).
        ("((10^9+5)!!)^2", "10^9+7", "1"),
        // Squares are 1 mod 8, and 4 divides the exponent.
        ("3^(2*9^9^9^9) + 7^(4*9^9^9^9 + 4)", "8", "2"),
        // The last digits of Graham's number.
        ("3^3^3^3^3^3^3^3^3^3^3^3^3", "10^10", "2464195387"),
        ("2^(10^18)!", "7*2^10", "1024*4"),
        // A repunit of 10^18 digits.
        ("(10^10^18 - 1)/9", "10^6", "111111"),
        ("(10^10^18 - 1)/9", "6^6", "3079"),
        // 3^3 is 1 mod 13.
        ("3^((9^9^9 + 1)/2*3)", "13", "1"),
        ("2^(9^9^9)/2^32", "2", "0"),
        ("2^-(10^30)*2^10^30", "7", "1"),
        ("2^10^18 % 1000 + 1", "10^9", "377"),
    ] {
        let [modulus, expected] =
            [modulus, expected].map(|text| parse(text).integer(None, &CONTEXT).unwrap());
        let residue = parse(text).integer(Some(&modulus), &CONTEXT).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(residue, expected, "{text}");
    }
    for text in [
        "sum(k=0..300, k! + k!! + binomial(2k, k) + fib(-9k))",
        "999!! - 1000!! + binomial(-500, 301)",
        "6^5000^2",
    ] {
        let exact = parse(text).integer(None, &CONTEXT).unwrap();
        for modulus in [BigInt::from(101), 1_000_003.into(), 720_720.into(), BigInt::one() << 70] {
            assert_eq!(
                parse(text).integer(Some(&modulus), &CONTEXT).unwrap(),
                exact.mod_floor(&modulus),
                "{text}"
            );
        }
    }
}

#[test]
fn time_and_memory_follow_the_terms() {
    let small = Context::new().memory(1 << 25);
    let terms = |text: &str, modulus: Option<BigInt>| {
        parse(text)
            .polynomial(modulus.as_ref(), &small)
            .unwrap_or_else(|error| panic!("{error}"))
            .coefficients()
            .len()
    };
    let sum = |count| Vec::from_iter((0..count).map(|i| format!("x{i}"))).join("+");
    assert_eq!((terms(&sum(26), None), terms(&format!("({})^2", sum(200)), None)), (26, 200 * 201 / 2));
    assert_eq!(terms(&format!("({})^2*x0^1000", sum(26)), None), 26 * 27 / 2);
    assert_eq!(terms("x^(10^9)+x+1", None), 3);
    assert_eq!(terms("(x^(10^9)+x^2+x+1)^100", None), 101 * 101);
    assert_eq!(terms("(w+x+y+z)^60", None), 61 * 62 * 63 / 6);
    assert_eq!(terms("(x^2+x*y+y^2)^2000", None), 4001);
    assert_eq!(terms("(1+x)^(7^20)", Some(7.into())), 2);
    assert_eq!(terms("prod(k=1..60, x^k+y^k)", None), 60 * 61 / 2 + 1);
    assert_eq!(
        terms("(a-b)(a-c)(a-d)(a-e)(a-f)(b-c)(b-d)(b-e)(b-f)(c-d)(c-e)(c-f)(d-e)(d-f)(e-f)", None),
        720
    );

    let at =
        |text: &str, exponents: &[u128]| parse(text).polynomial_coefficient(exponents, None, &small).unwrap();
    let falling = |n: u64, k: u64| Fraction::from((0..k).map(|i| BigInt::from(n - i)).product::<BigInt>());
    assert_eq!(at("(1+x)^(10^6)", &[5]), falling(1_000_000, 5) / number(120));
    assert_eq!(at("(1+x+y)^(10^18)", &[2, 3]), falling(10u64.pow(18), 5) / number(12));
    assert_eq!(at("prod(k=1..20000, 1+x^k)", &[100]), number(444_793));
    assert_eq!(at("(x+y)^(10^18)", &[2, 3]), number(0));
}

#[test]
fn the_caller_follows_and_stops_the_work() {
    for text in ["sum(k=1..10^8, k)", "sum(k=1..10^8, k*x)"] {
        let (stop, last) = (AtomicBool::new(false), AtomicU64::new(0));
        let report = |done, total| {
            last.store(total, Ordering::Relaxed);
            stop.store(done > 0, Ordering::Relaxed);
        };
        let context = Context::new().cancel_on(&stop).progress(&report);
        assert_eq!(parse(text).polynomial(None, &context).unwrap_err().kind(), ErrorKind::Cancelled);
        assert_eq!(last.into_inner(), 100_000_000);
    }
    let stop = AtomicBool::new(true);
    let error = parse("exp(x)").series(
        10_000_000,
        Scaling::Ordinary,
        Some(&998_244_353.into()),
        &CONTEXT.cancel_on(&stop),
    );
    assert_eq!(error.unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn an_error_in_a_definition_points_into_it() {
    let formula = parse("1 + f^2")
        .define("f", &parse("x + log(g)"))
        .unwrap()
        .define("g", &BigInt::from(2).into())
        .unwrap();
    let error = formula.series(3, Scaling::Ordinary, None, &CONTEXT).unwrap_err();
    assert_eq!((error.kind(), error.offset(), error.column()), (ErrorKind::Undefined, Some(4), Some(5)));
    assert!(error.to_string().starts_with("the definition of f, column 5: "), "{error}");

    // An index never captures a name in a definition.
    let formula =
        parse("sum(k=1..3, f)").define("f", &parse("k")).unwrap().define("k", &parse("10")).unwrap();
    assert_eq!(formula.integer(None, &CONTEXT).unwrap(), 30.into());
    let doubled = (0..40).try_fold(parse("a"), |formula, _| {
        formula.define("a", &parse("sum(k=1..2, a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a)"))
    });
    assert_eq!(doubled.unwrap_err().kind(), ErrorKind::TooLarge);
    assert_eq!(Formula::parse(&"1<<".repeat(MAX_DEPTH + 2)).unwrap_err().kind(), ErrorKind::Syntax);
}

#[cfg(feature = "cli")]
mod at_the_prompt {
    use super::*;
    use crate::command::*;

    fn read(output: &str, len: usize) -> Vec<Fraction> {
        padded(output.split_whitespace().map(|word| word.parse().unwrap()).collect(), len)
    }

    #[test]
    fn every_command_gives_a_formula_the_same_value() {
        let (mut random, x, sandbox) = (Random::new(9), [number(0), number(1)], Sandbox::new());
        for case in 0..48 {
            let (text, expected) = random_formula(&mut random, 1 + case % 2, ("x", &x));
            let (len, definition) = (expected.len(), format!("f={text}"));
            for arguments in [
                &["series", &text, "--terms", &len.to_string()][..],
                &["series", "f", "--let", &definition, "--terms", &len.to_string()],
                &["expand", &text, "--format", "lines"],
            ] {
                assert_eq!(read(&sandbox.stdout(arguments), len), expected, "{arguments:?}");
            }
            let product = sandbox.run(&["convolve", &text, "1"]);
            let whole = expected.iter().all(Fraction::is_integer).then_some(expected.clone());
            assert_eq!(
                (product.status == 0).then(|| read(&product.stdout, len)),
                whole,
                "{text}: {product:?}"
            );

            let at_ten = expected.iter().rfold(Fraction::zero(), |sum, c| sum * number(10) + c);
            let constant = text.replace('x', "10");
            assert_eq!(read(&sandbox.stdout(&["calc", &text, "--let", "x=10"]), 1)[0], at_ten, "{text}");
            let product = sandbox.run(&["mul", &format!("1*{constant}"), "1"]);
            let product = (product.status == 0).then(|| read(&product.stdout, 1).remove(0));
            assert_eq!(product, Some(at_ten).filter(Fraction::is_integer), "{text}");
        }
    }

    #[test]
    fn constants_are_exact_in_polynomials_and_series() {
        assert_eq!(words(&["series", "f", "--let", "f=(1+x)^(1/2)", "--terms", "4"]), "1 1/2 -1/8 1/16");
        assert_eq!(words(&["convolve", "sum(k=1..3,k/2)*x", "1", "--format", "poly"]), "3*x");
        assert_eq!(words(&["convolve", "1 + (1+x/2)^2*4 + O(x^(1+2))", "1"]), "5 4 1");
        assert!(refusal(&["convolve", "sqrt(8)*x", "1"]).contains("irrational"));
        assert!(refusal(&["convolve", "(1+x)^(1/2)", "1"]).contains("must be an integer"));
        assert!(refusal(&["convolve", "x^(7/2)*(1+x)", "1"]).contains("must be an integer"));
        assert_eq!(words(&["expand", "x^(10^9)+x+1"]), "x^1000000000 + x + 1");
        assert_eq!(words(&["expand", "(1+x)^(10^6)", "--at", "2"]), "499999500000");
    }

    #[test]
    fn definitions_take_formulas_files_and_each_other() {
        let sandbox = Sandbox::new();
        sandbox.file("n.txt", "123456789012345678901234567890\n");
        sandbox.file("terms", "1 2 3\n");
        sandbox.file("f.txt", "f(x) = 1 + exp(x)\n");
        assert_eq!(sandbox.words(&["calc", "m % 1000", "--let", "m=n+1", "--let", "n=n.txt"]), "891");
        assert_eq!(sandbox.words(&["calc", "n", "--let", "n=3^(10^18)", "--mod", "100"]), "1");
        let series = |definitions: &[&str]| {
            let definitions = definitions.iter().flat_map(|definition| ["--let", definition]);
            sandbox.run(&Vec::from_iter(["series", "f", "--terms", "3"].into_iter().chain(definitions)))
        };
        assert_eq!(series(&["f=terms"]).stdout, "1\n2\n3\n");
        assert_eq!(series(&["f=f.txt"]).stdout, "2\n1\n1/2\n");
        assert_eq!(series(&["f=1+g^2", "g=1/(1-t)"]).stdout, "2\n2\n3\n");
        assert_eq!(series(&["f=prod(k=1..inf, 1/(1-x^k))"]).stdout, "1\n1\n2\n");
        assert!(series(&["f=g", "g=f"]).stderr.contains("circle"));
    }
}
