//! Formulas that are guessed from terms.

use cyclotome::expr::{Conjecture, Context, GeneratingFunction, Model, guess};
use cyclotome::{BigInt, Ratio};

use crate::common::Random;

const CONTEXT: Context = Context::new();

fn terms_of(text: &str, len: usize) -> Vec<Ratio<BigInt>> {
    let given = GeneratingFunction::parse(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    let series = given.formula.laurent_series(len, given.scaling, None, &CONTEXT);
    series.unwrap_or_else(|error| panic!("{text}: {error}")).terms.into_fractions()
}

fn convincing(terms: &[Ratio<BigInt>], first: i64) -> Vec<Conjecture> {
    guess(terms, first, &CONTEXT).unwrap().into_iter().filter(Conjecture::is_convincing).collect()
}

fn whole(values: impl IntoIterator<Item = i64>) -> Vec<Ratio<BigInt>> {
    values.into_iter().map(|c| BigInt::from(c).into()).collect()
}

#[test]
fn the_simplest_formula_comes_first() {
    let formulas = [
        ("x/(1-x-x^2)", 10),
        ("1/(1-x)^5", 12),
        ("1/((1-x)*(1-x^2)*(1-x^5))", 20),
        ("-3*x^20/(2-x)", 28),
        ("A = 1 + x*A^2", 12),
        ("A = 1 + x*A^3", 20),
        ("1/sqrt(1-4*x)", 12),
        ("E.g.f.: 1/(1-x-x^2)", 10),
        ("prod(k=1..inf, 1/(1-x^k))", 10),
        ("x*prod(k=1..inf, (1-x^k)^24)", 10),
        ("prod(k=1..inf, 1/((1-x^(5*k-4))*(1-x^(5*k-1))))", 20),
        ("0", 5),
    ];
    for (text, len) in formulas {
        assert_eq!(convincing(&terms_of(text, len), 0).first().map(|found| &*found.formula), Some(text));
    }
}

#[test]
fn every_conjecture_reads_back_and_foretells_further_terms() {
    let formulas = [
        ("(1-x-sqrt(1-2x-3x^2))/(2x^2)", 20),
        ("x^12*(1-sqrt(1-4x))", 30),
        ("(1+x)^(1/3)", 14),
        ("sqrt(1+x^2)", 30),
        ("A^2 = 1 + x*A^3, A(0) = -1", 30),
        ("E.g.f. exp(-x)/(1-x)", 16),
        ("E.g.f. 1-sqrt(1-2x)", 16),
        ("7 + hypergeom([1/2,1/2], [1], 16x)", 16),
        ("exp(x)*BesselI(0, x)/(1-x)", 40),
        ("1/(1-10^40*x-x^2/3^50)", 12),
        ("exp(10^40*x/7^30)", 12),
        ("prod(k=1..inf, sqrt((1+x^k)/(1-x^(3k))))", 24),
        ("A = 1 + x*A^2 + x^3*A^4", 300),
    ];
    for (text, len) in formulas {
        let expected = terms_of(text, len + 20);
        let found = convincing(&expected[..len], 0);
        assert!(!found.is_empty(), "{text}");
        for Conjecture { formula, .. } in found {
            assert!(terms_of(&formula, len + 20) == expected, "{text}: {formula}");
        }
    }
}

#[test]
fn an_offset_moves_the_formula() {
    let reciprocals = Vec::from_iter((1..12).map(|n| Ratio::new(1.into(), BigInt::from(n))));
    assert_eq!(convincing(&reciprocals, 1)[0].formula, "n*a(n) = (n-1)*a(n-1), a(1) = 1");
    let factorials = whole((0..12).map(|n| (1..=n).product()));
    for first in [-3, 1, 40] {
        let found = convincing(&factorials, first)
            .into_iter()
            .find(|found| found.model == Model::Recurrence)
            .unwrap();
        assert_eq!(terms_of(&found.formula, 12), factorials, "{}", found.formula);
    }
    let catalan = terms_of("A = 1 + x*A^2", 14);
    for first in [-1, 1, 40] {
        let found =
            convincing(&catalan, first).into_iter().find(|found| found.model == Model::Algebraic).unwrap();
        let zeros = first.max(0) as usize;
        assert_eq!(terms_of(&found.formula, zeros + 14)[zeros..], catalan, "{}", found.formula);
    }
}

#[test]
fn no_formula_is_made_up() {
    let mut random = Random::new(5);
    for len in [1, 2, 7, 20, 70] {
        assert_eq!(convincing(&whole((0..len).map(|_| random.below(1000) as i64)), 0), []);
    }
    // Zeros confirm nothing by their number alone.
    let spread = whole((0..60).map(|n| if n % 6 == 0 { random.below(1000) as i64 } else { 0 }));
    assert_eq!(convincing(&spread, 0), []);
    assert_eq!(
        convincing(
            &whole((0..100i64).map(|n| i64::from(n.count_ones() == 1) * (n + 7).pow(n.max(1).ilog2()))),
            0
        ),
        []
    );
    // One wrong term is enough, even if it is right modulo the first prime of the search.
    let prime = cyclotome::ntt::primes(1 << 32, 62).next().unwrap();
    for text in ["1/(1-x-x^2)", "A = 1 + x*A^2", "prod(k=1..inf, 1/(1-x^k))"] {
        for error in [1, prime] {
            let mut terms = terms_of(text, 40);
            terms[39] += BigInt::from(error);
            assert_eq!(convincing(&terms, 0), [], "{text}");
        }
    }
}

#[cfg(feature = "cli")]
#[test]
fn the_command_reads_a_b_file_and_reports_by_its_status() {
    use crate::command::*;

    let here = Sandbox::new();
    let factorials = (3..14).map(|n: u64| format!("{n} {}\n", (1..=n).product::<u64>()));
    here.file("b000142.txt", String::from_iter(factorials));
    let found = here.run(&["guess", "b000142.txt"]);
    assert!(found.stdout.lines().any(|line| line == "a(n) = n*a(n-1), a(3) = 6"), "{}", found.stdout);
    assert!(found.status == 0 && found.stderr.contains("conjecture") && found.stderr.contains("to spare"));
    for (terms, reason) in
        [("1,2,4", "too few"), ("2,3,5,7,11,13,17,19,23,29,31,37,41,43,47,53", "no formula")]
    {
        let found = here.run(&["guess", terms]);
        assert!(found.status == 1 && found.stdout.is_empty() && found.stderr.contains(reason), "{terms}");
    }
    assert!(refusal(&["guess", "[[1,2],[3,4]]"]).contains("grid"));
}
