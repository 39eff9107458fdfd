//! The signatures, recursions and notation of formula lines as the OEIS writes them.

use cyclotome::expr::{Context, GeneratingFunction, Scaling};

use crate::generating_functions::{attempt, choose, joined, terms};

const CATALAN: &str = "1 1 2 5 14 42";

#[test]
fn signatures_are_dropped_and_nothing_else() {
    for end in [
        ". - _A. Name_, Apr 06 2013",
        " - A. van Name, Apr 6 2013",
        ". - Ann Name (ann(AT)example.org), Apr 06 2013",
        ". [From _Ann Name_, Apr 06 2013]",
        ". - _Ann Name_ in his 1992 dissertation",
        ". - _A. Name_, Apr 06 2013 [corrected by _B. Name-Name_, May 07 2014]",
        ". (End)",
    ] {
        assert_eq!(terms(&format!("G.f.: 1/(1-x) - x{end}"), 3), "1 0 1", "{end}");
    }
    assert_eq!(terms("G.f.: A(x) = 1 + 2x - x*A - _A. Name_, Apr 06 2013", 3), "1 1 -1");
    for end in
        [" - A. Name", ". - _A. Name_, Apr 06 2013 [for offset 1]", ". - _A. Name_, for odd n, Apr 06 2013"]
    {
        assert!(attempt(&format!("G.f.: 1/(1-x){end}"), 3, None).is_err(), "{end}");
    }
}

#[test]
fn an_endless_recursion_is_followed_as_deep_as_is_proved() {
    let double_factorials = terms("a(n) = (2n-1)!!", 40);
    for (text, expected) in [
        ("G.f.: 1/G(0), where G(k) = 1 - x*(k+1)/G(k+1); (continued fraction).", &double_factorials),
        ("G.f.: G(0), where G(k) = 1 - x*(k+1)/(x*(k+1) - 1/G(k+1)), k >= 0.", &double_factorials),
        ("G(0), G(k) = 1 + x*(2k+1)*G(k+1)", &double_factorials),
        ("E.g.f.: E(0)/2, where E(k) = 1 + 1/(1 - x/(x + (k+1)/E(k+1)))", &terms("1/(1-x)", 40)),
        ("E.g.f.: tan(x) = x/T(1), T(k) = 2k - 1 - x^2/T(k+1)", &terms("E.g.f.: tan(x)", 40)),
        ("G(5), G(k) = 1 + x*G(k+1)^3", &terms("A = 1 + x*A^3", 40)),
    ] {
        assert_eq!(terms(text, 40), *expected, "{text}");
        for modulus in [4u64, 7, 998_244_353] {
            let residue = |term: &str| term.parse::<cyclotome::BigInt>().unwrap() % modulus;
            assert_eq!(
                attempt(text, 40, Some(modulus)),
                Ok(joined(expected.split(' ').map(residue))),
                "{text}"
            );
        }
    }
    // The last three look harmless for their first levels.
    for level in [
        "1 + 1/G(k+1)",
        "1 + x/(x + x*G(k+1))",
        "1 + x^(20-k)*G(k+1)",
        "1 + x/(k-20+x*G(k+1))",
        "k - 20 + x/G(k+1)",
    ] {
        assert!(
            attempt(&format!("G(0), G(k) = {level}"), 5, None).unwrap_err().contains("converge"),
            "{level}"
        );
    }
    assert!(attempt("G(0), G(k) = 1 + x*G(k+1)*G(k+2)", 5, None).is_err());
    assert!(attempt("G(0), G(k) = 1 + x*H(k+1)*G(k+1), H(k) = 1 + x*G(k)*H(k+1)", 5, None).is_err());
}

#[test]
fn the_catalan_function_is_known_by_its_description() {
    for text in [
        "G.f.: c(x), where c(x) is the Catalan function.",
        "G.f.: 1 + xc(x)^2, where c(x) is the g.f. of the Catalan numbers (A000108).",
        "G.f.: 1/(1-x*c(x)), c(x) g.f. of A000108.",
        "G.f.: 1/(1-x*c(x)), c(x) the g.f. of A000108;",
        "G.f.: 1 + x*f(x)^2 where f(u) := 2/(1 + sqrt(1 - 4u)).",
        "G.f.: 1 + zC^2, where C is the Catalan function.",
        "G.f.: 1/(1-zC), where C = C(z) = (1-sqrt(1-4z))/(2z) is the Catalan function.",
        "G.f.: A(x) = 1 + xA(x)^2",
        "G.f.: g, where g = g(z) satisfies g = 1 + z*g^2.",
        "2F1(1/2, 1; 2; 4x)",
        "2F1([1/2, 1], [2], 4x)",
        "hypergeometric2F1(1/2, 1, 2, 4x)",
    ] {
        assert_eq!(terms(text, 6), CATALAN, "{text}");
    }
    for description in [
        "the g.f. of A001006",
        "the e.g.f. of the Catalan numbers",
        "the g.f. of the Catalan numbers A120588",
    ] {
        assert!(
            attempt(&format!("G.f.: c(x), where c(x) is {description}"), 3, None).is_err(),
            "{description}"
        );
    }
    assert!(GeneratingFunction::parse("E.g.f.: e^xy").is_err());
    assert!(attempt("2F1(1; 1, 2; x)", 3, None).is_err());
    assert!(attempt("G.f.: A(x) = 1 + 1/xA(x)", 3, None).is_err());
    assert!(attempt("G.f.: 1/(1-x) = 1/(1-2x)", 3, None).unwrap_err().contains("differs"));
}

#[test]
fn a_subscript_may_be_an_index() {
    assert_eq!(terms("Sum_{k>=1} sigma_k(k)*x^k", 5), "0 1 5 28 273");
    assert_eq!(terms("Sum_{k>=1} sigma_{k-1}(k)*x^k", 5), "0 1 3 10 73");
}

#[test]
fn a_function_of_two_variables_may_be_declared() {
    for text in [
        "G.f.: G = G(t,z) satisfies G = 1 + zG*(G - 1 + t).",
        "G.f.: G, where G=G(t,z) satisfies G(t,z) = 1 + tzG + z*G(t,z)*(G - 1).",
    ] {
        let formula = GeneratingFunction::parse(text).unwrap().formula;
        let rows = formula.triangle(6, Scaling::Ordinary, None, &Context::new()).unwrap().rows;
        let narayana = (1..=5).map(|k| choose(5, k) * choose(5, k - 1) / 5u8);
        assert_eq!(joined(rows[5].clone().into_fractions()), format!("0 {}", joined(narayana)), "{text}");
    }
    assert!(GeneratingFunction::parse("G(t,z) = 1 + z*G(t*z,z)").is_err());
}
