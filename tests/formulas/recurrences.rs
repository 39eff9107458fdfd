//! Recurrences with polynomial coefficients: their terms, and their derivation from formulas.
//!
//! Expected values come from a plain loop over fractions, from closed forms, and from the dense expansion, which is
//! what a short list of terms gets.

use cyclotome::expr::{Context, ErrorKind, Formula, GeneratingFunction, Scaling};
use cyclotome::holonomic::Recurrence;
use cyclotome::{BigInt, Error, Ratio, count, int};
use num_integer::Integer;
use num_traits::Zero;

use crate::common::Random;

const CONTEXT: Context = Context::new();
const MERSENNE: u64 = (1 << 61) - 1;
const MOTZKIN: &str = "(1-x-sqrt(1-2x-3x^2))/(2x^2)";

type Fraction = Ratio<BigInt>;

fn recurrence(polynomials: &[&[i64]], inhomogeneous: &[i64], first: i64, initial: &[i64]) -> Recurrence {
    let big = |values: &[i64]| Vec::from_iter(values.iter().map(|&c| BigInt::from(c)));
    let initial = big(initial).into_iter().map(Ratio::from).collect();
    Recurrence::new(polynomials.iter().map(|f| big(f)).collect(), big(inhomogeneous), first, initial).unwrap()
}

/// The first `len` terms by the definition.
fn by_definition(a: &Recurrence, len: usize) -> Vec<Fraction> {
    let mut terms = a.initial_values().to_vec();
    let polynomials = a.coefficients();
    while terms.len() < len {
        let n = a.first_index() + terms.len() as i64;
        let value = |f: &[BigInt]| f.iter().rfold(BigInt::ZERO, |value, c| value * n + c);
        let earlier = polynomials[1..].iter().zip(terms.iter().rev()).map(|(f, term)| term * value(f));
        terms.push((earlier.sum::<Fraction>() + value(a.inhomogeneous_part())) / value(polynomials[0]));
    }
    terms
}

fn residue(c: &Fraction, modulus: &BigInt) -> Option<Fraction> {
    Some((c.numer() * c.denom().modinv(modulus)?).mod_floor(modulus).into())
}

fn listed(a: &Recurrence, len: usize, modulus: Option<&BigInt>) -> Result<Vec<Fraction>, Error> {
    Ok(a.terms(len, modulus)?.into_numbers()?.into_fractions())
}

fn far(text: &str, index: u64, modulus: Option<u64>) -> BigInt {
    let given = GeneratingFunction::parse(text).unwrap();
    let modulus = modulus.map(BigInt::from);
    let term = given.formula.series_coefficient(&index.into(), given.scaling, modulus.as_ref(), &CONTEXT);
    term.unwrap_or_else(|error| panic!("{text}: {error}")).to_integer()
}

#[test]
fn random_recurrences_follow_their_definition() {
    let mut random = Random::new(28);
    let moduli = [1, 2, 12, 101, 1009, MERSENNE.into(), 1 << 64, (1u128 << 89) - 1].map(BigInt::from);
    for round in 0..48 {
        let order = round % 4;
        let mut polynomial =
            |len: usize, least: i64| Vec::from_iter((0..len).map(|_| least + random.below(7) as i64));
        let mut polynomials = vec![if round % 5 == 0 { vec![-1] } else { polynomial(1 + round % 3, 1) }];
        polynomials.extend(
            (1..=order).map(|shift| {
                polynomial(if round % 7 == 0 && shift == 1 { 0 } else { 1 + round / 4 % 3 }, -3)
            }),
        );
        let polynomials = Vec::from_iter(polynomials.iter().map(Vec::as_slice));
        let first = round as i64 % 3;
        let a = recurrence(
            &polynomials,
            &polynomial(round / 8 % 3, -3),
            first,
            &polynomial(order + round % 2, -3),
        );
        let expected = by_definition(&a, 60);
        assert_eq!(listed(&a, 60, None).unwrap(), expected, "{a}");
        for place in [0, 3, 58, 59] {
            let index = BigInt::from(first + place as i64);
            assert_eq!(a.term(&index, None, &CONTEXT).unwrap(), expected[place], "{a} at {index}");
            for m in &moduli {
                let found = a.term(&index, Some(m), &CONTEXT).ok();
                assert_eq!(found, residue(&expected[place], m), "{a} at {index} mod {m}");
            }
        }
        for m in &moduli {
            let residues = expected.iter().map(|c| residue(c, m)).collect::<Option<Vec<_>>>();
            assert_eq!(listed(&a, 60, Some(m)).ok(), residues, "{a} mod {m}");
        }
    }
}

#[test]
fn far_terms_are_those_of_the_list() {
    let cases = [
        recurrence(&[&[2, 1], &[1, 2], &[-3, 3]], &[], 0, &[1, 1]),
        recurrence(&[&[0, 0, 0, 1], &[-5, 27, -51, 34], &[1, -3, 3, -1]], &[], 0, &[1, 5]),
        recurrence(&[&[0, -2], &[-3, 2]], &[], 0, &[1]),
        recurrence(&[&[0, 1], &[0, 1]], &[1], 0, &[0]),
        recurrence(&[&[1], &[0, 1], &[], &[i64::MAX, i64::MAX, i64::MAX]], &[0, 1], -2, &[1, 2, 3]),
        recurrence(&[&[0, 1], &[], &[], &[-1, 7]], &[], 0, &[1, 0, 2]),
    ];
    for a in cases {
        let last = |len, modulus| listed(&a, len, modulus).unwrap().pop().unwrap();
        let index = |len: usize| BigInt::from(a.first_index() + len as i64 - 1);
        assert_eq!(a.term(&index(1500), None, &CONTEXT).unwrap(), last(1500, None), "{a}");
    }
    // Here the sampled blocks cost less than single steps.
    let a = recurrence(&[&[5, 1], &[1, 2, 1], &[-3]], &[7], 0, &[1, 4]);
    let modulus = BigInt::from(MERSENNE);
    let expected = listed(&a, 100_000, Some(&modulus)).unwrap();
    for place in [65_536, 99_999] {
        assert_eq!(a.term(&place.into(), Some(&modulus), &CONTEXT).unwrap(), expected[place]);
    }
}

#[test]
fn a_leading_coefficient_of_zero_is_refused() {
    let a = recurrence(&[&[-700, 1], &[1, 1]], &[], 0, &[1]);
    let is_refused = |error| matches!(error, Some(Error::InvalidArgument { .. }));
    assert_eq!(listed(&a, 700, None).unwrap().len(), 700);
    for modulus in [None, Some(&BigInt::from(MERSENNE))] {
        assert!(is_refused(listed(&a, 701, modulus).err()));
        assert!(is_refused(a.term(&2000.into(), modulus, &CONTEXT).err()));
        assert!(is_refused(a.term(&(-1).into(), modulus, &CONTEXT).err()));
    }
    assert!(Recurrence::new(vec![vec![], vec![1.into()]], vec![], 0, vec![Ratio::zero()]).is_err());
    assert!(Recurrence::new(vec![vec![1.into()]; 3], vec![], 0, vec![Ratio::zero()]).is_err());
}

#[test]
fn derived_recurrences_give_the_dense_expansion() {
    let formulas = [
        MOTZKIN,
        "2/(1+sqrt(1-4x))",
        "sqrt((1+x)/(1-x)) + (1-9x)^(-1/3)",
        "sqrt(1-4x*sqrt(1+4x))",
        "compose(sqrt(x^2), -x) + sqrt(x^2)*exp(x)",
        "(-8+x)^(2/3)*(1+x)^(1/100)",
        "(1+x+x^2)^100/(1-x)",
        "A = 1 + x*A^2 + x^2*A^5",
        "A = 1 + x*B^2, B = 1 + x*A",
        "A = sqrt(1+4x*A^3)",
        "A = 1/(1-x*A^2/(1-x))",
        "A^2 = 1 + x*A, A(0) = -1",
        "A = exp(x) + x*A",
        "E.g.f. exp(x*G(2*x)^2) + G(x) where G(x) = 1 + x*G(x)^2",
        "A = 1 + x*A + x^2*A'",
        "A'' = x*A, A(0) = 1, A'(0) = 2",
        "revert(x-x^2-x^3)",
        "log(revert(x*sqrt(1-4x))/x)",
        "E.g.f. exp(asin(x))",
        "E.g.f. sin(x)*cosh(x)/(1-x) + cos(x)^2",
        "E.g.f. log(1+x)^2*atan(x)",
        "asinh(x/(1-x)) + atanh(x^2) + e^x/exp(x^2)",
        "E.g.f. BesselJ(1,2x)^2 + BesselI(2,x)",
        "cosh(sqrt(2)*x) + cos(sqrt(x))",
        "integral(exp(x^2))*exp(-x^2)",
        "compose(derivative(integral(exp(x)/(1-x))*x), x/(1+x))",
        "hypergeom([1/3,2/3], [1], 27x^2/(1-2x)^3)/(1-2x)",
        "hypergeom([-5,2], [1], x)",
        "1/AGM(1, sqrt(1-16x))",
        "sum(k=0..inf, catalan(k)*x^k)",
        "sum(k=1..inf, x^k*(k-7)/k^2)",
        "sum(k=0..inf, binomial(3k,k)*x^(2k)/(1-x)^(3k+1))",
        "sum(k=0..inf, (binomial(5,k) + binomial(k,9) + binomial(-3,k) + binomial(1/2,k) + binomial(6-k,k))*x^k)",
        "sum(k=0..inf, binomial(k,2k-20)*x^k)",
        "sum(k=0..inf, (2k-1)!!*pochhammer(1/3,2k)*(-x)^k)",
        "x^30 + prod(k=1..4, 1/(1-k*x))",
        "x^20*exp(x) + 1",
        "0",
    ];
    for text in formulas {
        let GeneratingFunction { formula, scaling, .. } = GeneratingFunction::parse(text).unwrap();
        let a = formula.recurrence(scaling, &CONTEXT).unwrap_or_else(|error| panic!("{text}: {error}"));
        let len = a.initial_values().len() + 45;
        let dense = formula.series(len, scaling, None, &CONTEXT).unwrap().into_fractions();
        assert!(len < 256 && listed(&a, len, None).unwrap() == dense, "{text}: {a}");
        let read_back =
            Formula::parse(&a.to_string()).unwrap().series(len, Scaling::Ordinary, None, &CONTEXT);
        assert!(read_back.unwrap().into_fractions() == dense, "{a}");
    }
}

#[test]
fn a_recurrence_with_many_initial_values_is_read_back() {
    let formula = Formula::parse("x^90/sqrt(1-4x) + 1/(1-x)").unwrap();
    let text = formula.recurrence(Scaling::Ordinary, &CONTEXT).unwrap().to_string();
    assert!(text.contains("a(89) = 1"), "{text}");
    assert_eq!(far(&text, 100, None), BigInt::from(184_757));
}

#[test]
fn what_has_no_recurrence_is_not_given_one() {
    let formulas = [
        "tan(x)",
        "1/cos(x)",
        "exp(exp(x)-1)",
        "(1+x)^x",
        "A = x*exp(A)",
        "A' = 1 + A^2, A(0) = 0",
        "A = 1 + x*A(x^2)",
        "A = exp(x) + x*A^2",
        "sum(k=0..inf, x^(k^2))",
        "sum(k=0..inf, x^k/(k-1000))",
        "sum(k=0..inf, x^k*(k-1000)/(k-1000))",
        "sum(k=0..inf, x^k*(1000-k)!)",
        "sum(k=0..inf, x^k*min(k, 1000))",
        "sum(k=1..inf, x^k/(1-x^k))",
        "prod(k=1..inf, 1-x^k)",
        "exp(x) + O(x^1000)",
        "exp(x) + x^(201/2)",
        "exp(x) + sqrt(2)*x^100",
    ];
    for text in formulas {
        let found = Formula::parse(text).unwrap().recurrence(Scaling::Ordinary, &CONTEXT);
        assert!(found.is_err(), "{text}: {found:?}");
    }
    let error = Formula::parse("1 + tan(x)").unwrap().recurrence(Scaling::Ordinary, &CONTEXT).unwrap_err();
    assert_eq!((error.kind(), error.offset()), (ErrorKind::Invalid, Some(4)));
}

#[test]
fn far_coefficients_match_closed_forms() {
    let choose = |n: u64, k| int::binomial(&BigInt::from(n), k).unwrap();
    assert_eq!(far("A = 1 + x*A^3", 20_000, None), choose(60_000, 20_000) / 40_001);
    assert_eq!(far("1/sqrt(1-4x^2)", 30_000, None), choose(30_000, 15_000));
    assert_eq!(far("1/sqrt(1-4x^2)", 10u64.pow(18) + 1, None), BigInt::ZERO);
    assert_eq!(far("hypergeom([-5,2], [1], x)", 10u64.pow(18), None), BigInt::ZERO);
    assert_eq!(far("E.g.f. x*exp(x)", 3000, None), 3000.into());
    assert_eq!(far("E.g.f. sin(x)", 10u64.pow(18) + 3, None), (-1).into());
    // The primes lie above the index, just below it, and far below it; then come composites.
    let n = 20_000_000;
    let moduli =
        [(n, MERSENNE), (n, 19_999_999), (n, 998_244_353 * 1_000_000_007), (9000, 7), (9000, 1 << 20)];
    for (n, m) in moduli {
        let expected = count::binomial_mod(&BigInt::from(2 * n), &n.into(), &m.into()).unwrap();
        assert_eq!(far("1/sqrt(1-4x)", n, Some(m)), expected, "{n} mod {m}");
    }
    // The derangements have D(n + m) ≡ (−1)^m·D(n) mod m.
    let derangements = "E.g.f. exp(-x)/(1-x)";
    assert_eq!(far(derangements, 10u64.pow(18) + 9, Some(10_000)), (133_496 % 10_000).into());
}

#[test]
fn long_lists_of_residues_are_those_of_the_exact_terms() {
    let cases = [(MOTZKIN, 8200, 4), ("A = 1 + x*A^3", 8200, MERSENNE), ("A = 1 + x*A^3", 8200, 8209)];
    for (text, len, m) in cases {
        let formula = Formula::parse(text).unwrap();
        let residues =
            formula.series(len, Scaling::Ordinary, Some(&m.into()), &CONTEXT).unwrap().into_fractions();
        for index in [255, 4104, len - 1] {
            assert_eq!(residues[index].to_integer(), far(text, index as u64, None) % m, "{text} mod {m}");
        }
    }
}

#[cfg(feature = "cli")]
#[test]
fn a_stream_is_written_as_a_list_is() {
    use crate::command::*;

    // It has several parts, and starts with zeros. A side that agrees with the first keeps it from being streamed.
    for format in ["lines", "json", "bfile", "poly"] {
        let run = |text| stdout(&["series", text, "--terms", "2000", "--format", format]);
        let streamed = run("-t^2*sum(k=0..inf, k!*(-t)^k)");
        assert!(
            streamed.len() > 4 << 20 && streamed == run("A = -t^2*sum(k=0..inf, k!*(-t)^k) = A"),
            "{format}"
        );
    }
    let arguments = ["series", "A = 1 + x*A^3", "--terms", "6000", "--max-memory", "8M", "--threads", "1"];
    let last = int::binomial(&BigInt::from(17_997), 5999).unwrap() / 11_999;
    assert!(stdout(&arguments).ends_with(&format!("\n{last}\n")));
    assert_eq!(
        stdout(&["series", MOTZKIN, "--recurrence"]),
        "(n+2)*a(n) = (2*n+1)*a(n-1) + (3*n-3)*a(n-2), a(0) = 1, a(1) = 1\n"
    );
}
