//! Sequences as they are defined, lists as functions, transforms and the named sequences.
//!
//! Expected values come from loops that are written out here, from classical identities, or from published terms.

use cyclotome::BigInt;
use cyclotome::expr::{Context, ErrorKind, Formula, Scaling};
use num_integer::Integer;

use crate::generating_functions::{attempt, choose, joined, terms};

const CONTEXT: Context = Context::new();

/// Small and composite, a prime under the number of terms, a large prime, and one past a word.
const MODULI: [u64; 5] = [1, 12, 7, 998_244_353, u64::MAX];

/// The terms that `next` adds to the `first` ones.
fn run(first: &[i64], len: usize, next: impl Fn(&[BigInt], usize) -> BigInt) -> Vec<BigInt> {
    let mut terms = Vec::from_iter(first.iter().map(|&term| BigInt::from(term)));
    while terms.len() < len {
        terms.push(next(&terms, terms.len()));
    }
    terms
}

#[track_caller]
fn check(text: &str, expected: &[BigInt]) {
    assert_eq!(terms(text, expected.len()), joined(expected), "{text}");
    for modulus in MODULI {
        let residues = expected.iter().map(|term| term.mod_floor(&modulus.into()));
        assert_eq!(
            attempt(text, expected.len(), Some(modulus)),
            Ok(joined(residues)),
            "{text} mod {modulus}"
        );
    }
}

#[track_caller]
fn term(text: &str, index: u128, modulus: Option<u64>) -> String {
    let modulus = modulus.map(BigInt::from);
    let formula = Formula::parse(text).unwrap();
    formula
        .series_coefficient(&index.into(), Scaling::Ordinary, modulus.as_ref(), &CONTEXT)
        .unwrap()
        .to_string()
}

#[track_caller]
fn number(text: &str, modulus: Option<u64>) -> String {
    Formula::parse(text).unwrap().number(modulus.map(BigInt::from).as_ref(), &CONTEXT).unwrap().to_string()
}

#[test]
fn closed_forms_and_recurrences_give_their_terms() {
    check("a(n) = n^2 + 1", &run(&[], 9, |_, n| (n * n + 1).into()));
    let derangements = run(&[1], 90, |a, n| n * &a[n - 1] + if n % 2 == 0 { 1 } else { -1 });
    check("a(n) = n*a(n-1) + (-1)^n, a(0) = 1", &derangements);
    let catalan = run(&[], 40, |_, n| choose(2 * n as u64, n as u64) / (n + 1));
    check("a(0) = 1; for n > 0, a(n) = Sum_{k=0..n-1} a(k)*a(n-1-k).", &catalan);
    check("C(k+1) = (4k+2)*C(k)/(k+2), C(0) = 1", &catalan);
    check("a(n) = a(n-1)^2 + 1, a(0) = 1", &run(&[1], 13, |a, n| &a[n - 1] * &a[n - 1] + 1));
    let fibonacci = run(&[1, 1], 30, |a, n| &a[n - 1] + &a[n - 2]);
    check("a(n) = a(n-1) + b(n-1), b(n) = a(n-1), a(0) = 1, b(0) = 0", &fibonacci);
    check("a(n) = a(n-1) + a(n-2), n >= 1, a(n) = 0 for n < 0, a(0) = 1", &fibonacci);
    let stern = run(&[0, 1], 40, |a, n| &a[n / 2] + if n % 2 == 1 { &a[n / 2 + 1] } else { &BigInt::ZERO });
    check("a(2n) = a(n), a(2n+1) = a(n) + a(n+1), a(0) = 0, a(1) = 1", &stern);
    assert_eq!(terms("H(n) = H(n-1) + 1/n, H(0) = 0", 5), "0 1 3/2 11/6 25/12");
}

#[test]
fn an_equation_is_solved_for_its_latest_term() {
    let motzkin = run(&[], 200, |_, n| {
        let n = n as u64;
        (0..=n / 2).map(|k| choose(n, 2 * k) * choose(2 * k, k) / (k + 1)).sum()
    });
    for rule in [
        "(n+2)*a(n) = (2*n+1)*a(n-1) + (3*n-3)*a(n-2)",
        "(n+2)*a(n) - (2*n+1)*a(n-1) + 3*(1-n)*a(n-2) = 0 for n > 1",
        "0 = (3n+3)*a(n) + (2n+5)*a(n+1) - (n+4)*a(n+2) if n >= 0",
    ] {
        check(&format!("{rule}, a(0) = a(1) = 1"), &motzkin);
    }
    let somos = run(&[1; 4], 40, |a, n| (&a[n - 1] * &a[n - 3] + &a[n - 2] * &a[n - 2]) / &a[n - 4]);
    check("a(n)*a(n-4) = a(n-1)*a(n-3) + a(n-2)^2, a(0) = a(1) = a(2) = a(3) = 1", &somos);
    assert_eq!(terms("a(n) = a(n+1) - a(n-1), a(0) = 0, a(1) = 1", 7), "0 1 1 2 3 5 8");
    // The leading coefficient vanishes at n = 2.
    assert!(attempt("(n-2)*a(n) = a(n-1), a(0) = 1", 4, None).unwrap_err().contains("give a(2)"));
    assert_eq!(terms("(n-2)*a(n) = a(n-1), a(0) = 0, a(2) = 6", 6), "0 0 6 6 3 1");
}

#[test]
fn exponents_indices_and_divisors_are_never_reduced() {
    check("a(n) = 2^a(n-1), a(0) = 0", &[0, 1, 2, 4, 16, 65536].map(BigInt::from));
    let back = |a: &[BigInt], n: usize, lag: usize| a[n - usize::try_from(&a[n - lag]).unwrap()].clone();
    let hofstadter = run(&[0, 1, 1], 60, |a, n| back(a, n, 1) + back(a, n, 2));
    check("a(n) = a(n - a(n-1)) + a(n - a(n-2)), a(1) = a(2) = 1", &hofstadter[1..]);
    // These terms are long, so that their residues are what is kept.
    let powers = |a: &[BigInt], n: usize| &a[n - 1] * BigInt::from(10).pow(30) + n;
    let signs =
        run(&[1], 30, |a, n| powers(a, n) + if a[n - 1].is_odd() { -1 } else { 1 } + &a[n - 1] / 3 % 5);
    check("a(n) = a(n-1)*10^30 + n + (-1)^a(n-1) + a(n-1)//3%5, a(0) = 1", &signs);
}

#[test]
fn terms_start_at_the_first_index_or_the_offset() {
    let listed = |formula: &Formula| {
        let series = formula.laurent_series(3, Scaling::Ordinary, None, &CONTEXT).unwrap();
        (series.first, joined(series.terms.into_fractions()))
    };
    let lucas = Formula::parse("a(n+2) = a(n+1) + a(n), a(1) = 1, a(2) = 3").unwrap();
    assert_eq!(listed(&lucas), (1, "1 3 4".into()));
    assert_eq!(listed(&lucas.clone().starting_at(10).unwrap()), (10, "123 199 322".into()));
    assert!(lucas.starting_at(0).unwrap().series(1, Scaling::Ordinary, None, &CONTEXT).is_err());
    assert_eq!(listed(&"a(n) = 1/n for n > 0".parse().unwrap()), (1, "1 1/2 1/3".into()));
    assert_eq!(listed(&"a(n) = 2a(n-1), a(-1) = 1".parse().unwrap()), (-1, "1 2 4".into()));
    assert!(Formula::parse("1/(1-x)").unwrap().starting_at(1).is_err());
}

#[test]
fn a_far_term_takes_only_the_terms_that_it_needs() {
    let fibonacci = "a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1";
    for modulus in [10, 998_244_353] {
        assert_eq!(term(fibonacci, 10u128.pow(18), Some(modulus)), number("fib(10^18)", Some(modulus)));
    }
    assert_eq!(term(fibonacci, 5000, None), number("fib(5000)", None));
    assert_eq!(
        term("a(n) = 3a(n-1)/2 + 1, a(0) = 7, a(1) = 1", 2001, None),
        number("3*(3/2)^2000 - 2", None)
    );
    assert_eq!(term("a(n) = a(n//2) + 1, a(0) = 0", 10u128.pow(30), None), "100");
    assert_eq!(term("a(n) = a(n-2) + n, a(0) = 0", 1000, None), "250500");
    assert_eq!(term("a(n) = a(n-10^15) + 1, a(0) = 0", 10u128.pow(17), None), "100");
    let unfounded = Formula::parse("a(n) = a(n-1) + a(n-2), a(0) = 1").unwrap();
    let error = unfounded.series_coefficient(&100_000_000.into(), Scaling::Ordinary, None, &CONTEXT);
    assert_eq!(error.unwrap_err().kind(), ErrorKind::Invalid);
    // Neither of these may recurse so deep.
    assert_eq!(term("a(n) = a(n-1) + n, a(0) = 0", 30_000, None), "450015000");
    assert_eq!(term("a(n) = a(abs(n-1)) + n, a(0) = 0", 30_000, None), "450015000");
    assert_eq!(number("sum(k=0..50, a(50-k)), a(n) = a(n-1) + 2n - 1, a(0) = 0", None), "42925");
    let error = Formula::parse("a(n) = a(n-1)^2 + 1, a(0) = 1").unwrap().series(
        99,
        Scaling::Ordinary,
        None,
        &CONTEXT,
    );
    assert!(matches!(error.unwrap_err().kind(), ErrorKind::TooLarge | ErrorKind::OutOfMemory { .. }));
}

#[test]
fn long_linear_recurrences_follow_their_definition() {
    let sign = |n: usize| if n.is_multiple_of(2) { 1 } else { -1 };
    let cases = [
        ("a(n) = n*a(n-1) + (-1)^n, a(0) = 1", run(&[1], 1100, |a, n| n * &a[n - 1] + sign(n))),
        // The rule that has no power in it leads with 0 at n = 301.
        (
            "a(n+1) = n^2*a(n-1) + (n-299)*2^n + 5, a(0) = 1, a(1) = -4",
            run(&[1, -4], 1100, |a, n| (n - 1).pow(2) * &a[n - 2] + ((BigInt::from(n) - 300) << (n - 1)) + 5),
        ),
        (
            "a(n) = (4n-2)*a(n-1)/(n+1), a(0) = 1, a(2) = 6",
            run(&[1, 1, 6], 1100, |a, n| (4 * n - 2) * &a[n - 1] / (n + 1)),
        ),
    ];
    for (text, expected) in cases {
        check(text, &expected[..400]);
        assert_eq!(term(text, 1099, None), expected[1099].to_string(), "{text}");
        for modulus in MODULI {
            assert_eq!(
                term(text, 1099, Some(modulus)),
                expected[1099].mod_floor(&modulus.into()).to_string()
            );
        }
    }
    assert!(attempt("a(n) = a(n-1)/(n-290), a(0) = 1", 300, None).unwrap_err().contains("zero"));
    // Wilson's theorem.
    assert_eq!(
        term("a(n) = n*a(n-1), a(0) = 1", 10u128.pow(10) + 18, Some(10u64.pow(10) + 19)),
        "10000000018"
    );
}

#[test]
fn the_letter_tells_a_sequence_from_a_series() {
    assert_eq!(terms("f(t) = t^2 + 1", 4), "1 0 1 0");
    assert_eq!(terms("f(k) = k^2 + 1", 4), "1 2 5 10");
    assert_eq!(terms("sum(n=0..inf, a(n)*x^n)*(1-x), a(n) = a(n-1) + n, a(0) = 1", 4), "1 1 2 3");
    for (text, cause) in [
        ("a(p) = p^2", "may be a sequence or a series"),
        ("A(n) = 1 + n*A(n)^2", "no earlier term"),
        ("a(n) = a(n+1) + 1", "no earlier term"),
        ("a(n) = a(n-1) + a(n-2), a(0) = 1", "a(-1) is needed"),
        ("a(n) = sum(k=0..n-1, a(k)*a(n-2-k)), a(0) = 1", "a(-1) is needed"),
        ("a(n)^2 = a(n-1), a(0) = 1", "not linear"),
        ("a(n) = n*x", "'x' has no value"),
        ("T(n, k) = n + k", "one index"),
        ("a(n) = 1, a(n) = 2", "defined twice"),
        ("a(n) = 1, n > 2, a(n) = 2", "which rule"),
        ("A = 1 + x*A^2 for n > 0", "which rule"),
        ("a(n) = n for k > 0", "compare n"),
        ("a(n) = n = n^2", "two sides"),
    ] {
        let refusal = attempt(text, 4, None).unwrap_err();
        assert!(refusal.contains(cause), "{text}: {refusal}");
    }
}

#[test]
fn a_list_is_a_function_of_its_indices() {
    let list = Formula::from_terms((0..7).map(|k| BigInt::from(k).into()).collect(), None);
    let with = |text: &str, value: &Formula, n| {
        let formula = Formula::parse(text)?.define("a", value)?;
        formula.series(n, Scaling::Ordinary, None, &CONTEXT).map(|terms| joined(terms.into_fractions()))
    };
    let product = "prod(k=1..inf, 1/(1-x^k)^a(k))";
    let plane_partitions = "1 1 3 6 13 24 48";
    assert_eq!(with(product, &list, 7).unwrap(), plane_partitions);
    assert_eq!(with(product, &"a(n) = n".parse().unwrap(), 7).unwrap(), plane_partitions);
    assert_eq!(with("b(n) = 1/a(n+1)^2", &list, 3).unwrap(), "1 1/4 1/9");
    assert!(with(product, &list, 8).unwrap_err().message().contains("no term of index 7"));
    assert!(with("term(a, -1)", &list, 1).is_err());
    assert!(with("a(0)", &list.clone().listed_from(1), 1).is_err());
    assert_eq!(with("a", &list.listed_from(1), 3).unwrap(), "0 1 2");
    assert!(with(product, &BigInt::from(2).into(), 3).is_err());
}

#[test]
fn transforms_agree_with_their_sums() {
    for (transform, rule) in [
        ("binomial_transform(F)", "sum(k=0..n, binomial(n, k)*f(k))"),
        ("inverse_binomial_transform(F)", "sum(k=0..n, (-1)^(n-k)*binomial(n, k)*f(k))"),
        ("stirling_transform(F)", "sum(k=0..n, stirling2(n, k)*f(k))"),
        ("inverse_stirling_transform(F)", "sum(k=0..n, Stirling1(n, k)*f(k))"),
        ("moebius_transform(F)", "Sum_{d|n} mu(n/d)*f(d), a(0) = 0"),
        ("inverse_moebius_transform(F)", "Sum_{d|n} f(d), a(0) = 0"),
        ("dirichlet_product(F, x/(1-2x))", "Sum_{d|n} f(d)*2^(n/d-1), a(0) = 0"),
        ("hadamard_product(F, 1/(1-2x))", "f(n)*2^n"),
        ("laplace(F)", "f(n)*n!"),
        ("borel(laplace(F))", "f(n)"),
        ("euler_transform(F)", "sum(k=1..n, a(n-k)*(Sum_{d|k} d*f(d)))/n, a(0) = 1"),
        ("inverse_euler_transform(euler_transform(F))", "f(n)"),
    ] {
        let expected = terms(&format!("a(n) = {rule}, f(k) = k^3 - 5k"), 30);
        let expected = Vec::from_iter(expected.split(' ').map(|term| term.parse().unwrap()));
        check(&format!("{transform}, F = sum(k=0..inf, (k^3 - 5k)*x^k)"), &expected);
    }
    assert_eq!(terms("A = x*euler_transform(A)", 9), "0 1 1 2 4 9 20 48 115");
    assert!(attempt("euler_transform(1 + x)", 0, None).unwrap_err().contains("constant term"));
}

#[test]
fn named_sequences_are_functions() {
    for (name, series) in [
        ("partitions(n)", "prod(k=1..inf, 1/(1-x^k))"),
        ("distinct_partitions(n)", "prod(k=1..inf, 1+x^k)"),
        ("bell(n)", "E.g.f.: exp(exp(x)-1)"),
        ("zigzag(n)", "E.g.f.: sec(x) + tan(x)"),
        ("ramanujan_tau(n+1)", "prod(k=1..inf, 1-x^k)^24"),
        ("stirling2(n, 3)", "E.g.f.: (exp(x)-1)^3/6"),
        ("sum(k=-1..n+1, stirling1(n, k))", "E.g.f.: 1/(1-x)"),
        ("sum(k=0..n, eulerian(n, k)*2^k)", "E.g.f.: 1/(2-exp(x))"),
    ] {
        let expected = Vec::from_iter(terms(series, 70).split(' ').map(|term| term.parse().unwrap()));
        check(&format!("a(n) = {name}"), &expected);
    }
    assert_eq!(terms("a(n) = bernoulli(n)", 40), terms("E.g.f.: x/(exp(x)-1)", 40));
    assert_eq!(number("partitions(1000)", None), "24061467864032622473692149727991");
    assert_eq!(number("2^bell(5)", Some(7)), "2");
    assert!(["tau(2)", "euler(2)", "Eulerian(3, 1)"].iter().all(|text| Formula::parse(text).is_err()));
}
