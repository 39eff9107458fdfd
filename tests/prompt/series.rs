//! `cyclotome series`, as a user runs it.

use crate::command::*;

/// `series EXPR` and the options, which hold no spaces.
fn arguments<'a>(expr: &'a str, options: &'a str) -> Vec<&'a str> {
    ["series", expr].into_iter().chain(options.split_whitespace()).collect()
}

fn series(expr: &str, options: &str) -> String {
    words(&arguments(expr, options))
}

/// Checks as many terms as are given.
fn assert_terms(cases: &[(&str, &str, &str)]) {
    for (expr, options, expected) in cases {
        let options = format!("{options} --terms {}", expected.split_whitespace().count());
        assert_eq!(series(expr, &options), *expected, "{expr} {options}");
    }
}

fn assert_refused(cases: &[(&str, &str, &str)]) {
    for (expr, options, reason) in cases {
        let message = refusal(&arguments(expr, options));
        assert!(message.contains(reason), "{expr} {options}: {message}");
    }
}

#[test]
fn well_known_sequences() {
    assert_terms(&[
        ("1/(1-x-x^2)", "", "1 1 2 3 5 8 13"),
        ("(1-sqrt(1-4x))/(2x)", "", "1 1 2 5 14 42 132"),
        ("(1-x-sqrt(1-2x-3x^2))/(2x^2)", "", "1 1 2 4 9 21 51"),
        ("exp(exp(x)-1)", "--egf", "1 1 2 5 15 52 203"),
        ("x/(exp(x)-1)", "--egf", "1 -1/2 1/6 0 -1/30 0 1/42"),
        ("revert(x*exp(-x))", "--egf", "0 1 2 9 64 625"),
        ("tan(t)+1/cos(t)", "--egf", "1 1 1 2 5 16 61"),
        ("exp(-x)/(1-x)", "--egf", "1 0 1 2 9 44 265"),
        ("(1+x)^x", "--egf", "1 0 2 -3 20 -90"),
        ("(8+x)^(-1/3)", "", "1/2 -1/48 1/576"),
        ("derivative(1/x+x^3)*x^2+integral(ln(1+x))", "", "-1 0 1/2 -1/6 37/12"),
        ("compose(1/(1-x), x+x^2)", "--mod 2^100", "1 1 2 3 5 8"),
        ("compose(x^2+1, 1/(1-x))", "", "2 2 3 4"),
        ("5", "", "5 0"),
        ("x^(10^40)+0^0+sqrt(x-x)", "", "1 0"),
        ("1/(1-x)", "--mod 1", "0 0"),
        ("1/(1-x)", "", ""),
    ]);
}

#[test]
fn cancellation_costs_no_terms() {
    assert_terms(&[
        ("(sin(tan(x))-tan(sin(x)))/(asin(atan(x))-atan(asin(x)))", "", "1 0 5/3 0 1313/1890"),
        ("1/x-1/(exp(x)-1)", "", "1/2 -1/12 0 1/720"),
        ("(exp(x)-sum(k=0..99, x^k/k!))*100!/x^100", "", "1 1/101 1/10302"),
        ("x^400/(exp(x)-sum(k=0..399, x^k/k!))/400!", "", "1 -1/401"),
        ("x^(10^12)/(exp(x^(10^12))-1)", "", "1 0 0"),
        ("sqrt(2-2cos(x))", "", "0 1 0 -1/24"),
        ("(1/x+1+x-1/x)^(10^18)", "--mod 10^9+7", "1 49 1176"),
    ]);
}

#[test]
fn sums_and_products() {
    assert_terms(&[
        ("prod(k=1..inf, 1/(1-x^k))", "", "1 1 2 3 5 7 11 15"),
        ("prod(k=1..10^18, 1+x^k)", "", "1 1 1 2 2 3 4 5"),
        ("q*prod(n=1..inf, 1-q^n)^24", "", "0 1 -24 252 -1472 4830"),
        ("prod(k=1..inf, (1-x^k)^(-k))", "", "1 1 3 6 13 24 48"),
        ("prod(k=0..inf, 1/(1-x^(2^k)))", "", "1 1 2 2 4 4 6 6 10"),
        ("prod(k=0..4, x+k)", "", "0 24 50 35 10 1 0"),
        ("prod(k=1..inf, exp(x^k/k))", "", "1 1 1 1 1 1"),
        ("sum(k=1..inf, x^k/(1-x^k))", "", "0 1 2 2 3 2 4"),
        ("sum(k=-inf..inf, (-1)^k*x^((3k^2-k)/2))", "", "1 -1 -1 0 0 1 0 1"),
        ("sum(k=0..inf, x^((k-100)^2))", "", "1 2 0 0 2"),
        ("sum(k=0..inf, k!*x^k)", "--mod 100", "1 1 2 6 24 20"),
        ("sum(k=0..inf, binomial(2k,k)/(k+1)*x^k)", "", "1 1 2 5 14"),
        ("sum(k=0..inf, binomial(1/2,k)*x^k)^2", "", "1 1 0 0"),
        ("sum(k=0..inf, (exp(x)-1)^k)", "--egf", "1 1 3 13 75"),
        ("sum(k=0..inf, x^sum(j=1..k, j)*(k%2+1))", "", "1 2 0 1 0 0 2"),
        ("sum(k=1..inf, x^floor(k/3))", "", "2 3 3"),
        ("sum(k=5..1, x)+prod(k=5..1, x)+sum(k=1..3, 1/k)", "", "17/6 0"),
    ]);
}

#[test]
fn identities_hold_for_many_terms() {
    let pairs = [
        // Rogers and Ramanujan.
        ("sum(k=0..inf, x^(k^2)/prod(j=1..k, 1-x^j))", "prod(k=0..inf, 1/((1-x^(5k+1))(1-x^(5k+4))))"),
        // Glaisher.
        ("prod(k=1..inf, 1+x^k+x^(2k))", "prod(k=1..inf, (1-x^(3k))/(1-x^k))"),
        // Jacobi's four squares.
        ("sum(k=-inf..inf, x^(k^2))^4", "1+8*sum(k=1..inf, k*x^k/(1+(-x)^k))"),
        ("sum(k=0..inf, binomial(2k,k)*2^k*x^k)", "(1-8x)^(-1/2)"),
        ("prod(k=1..500, 1/(1-k*x))", "1/compose(prod(k=1..500, 1+k*x), -x)"),
    ];
    for (left, right) in pairs {
        for options in ["--terms 300", "--terms 1000 --mod 10^9+7", "--terms 300 --mod 2^64"] {
            assert!(series(left, options) == series(right, options), "{left} {options}");
        }
    }
}

#[test]
fn single_coefficients() {
    let cases = [
        ("x/(1-x-x^2)", "--at 10^18 --mod 10^9+7", "209783453"),
        ("x/(1-x-x^2)", "--at 100", "354224848179261915075"),
        ("1/(1-x)^2", "--at 10^30", "1000000000000000000000000000001"),
        ("x^(10^17)/(1-x^2)+x^(10^17)", "--at 10^18", "1"),
        ("1/(1-x^2)", "--at 10^18+1", "0"),
        ("(1/(1-x)-1)/x+(2-2x)^(-2)", "--at 10^18-1", "250000000000000001"),
        ("(1+x+x^2)^3", "--at 10^100", "0"),
        ("prod(k=1..3, 1/(1-x^k))", "--at 6*10^9-3", "3000000000000000000"),
        ("(1+x)^(10^18)", "--at 2", "499999999999999999500000000000000000"),
        ("prod(k=1..inf, 1/(1-x^k))", "--at 1000", "24061467864032622473692149727991"),
        ("prod(k=1..inf, 1/(1-x^k))", "--at 1000 --mod 10^6", "727991"),
        ("x/(exp(x)-1)", "--at 12 --egf", "-691/2730"),
        ("1/(1-x)", "--at 10^18 --egf --mod 101", "0"),
    ];
    for (expr, options, expected) in cases {
        assert_eq!(series(expr, options), expected, "{expr} {options}");
    }
}

#[test]
fn residues_are_those_of_the_exact_series() {
    assert_terms(&[
        ("exp(exp(x)-1)", "--egf --mod 10", "1 1 2 5 5 2 3 7 0 7 5 0"),
        ("(1-sqrt(1-4x))/(2x)", "--mod 4", "1 1 2 1 2 2 0 1"),
        ("sqrt(1-4x)", "--mod 4", "1 2 2 0"),
        ("sqrt(36+x)", "--mod 7", "6 3"),
        ("sqrt(1/4+x)", "--mod 7", "4 1"),
        ("sqrt(9x^2)", "--mod 9", "0 3"),
        ("sqrt(2+x)", "--mod 7", "3 6"),
        ("integral(7x^6)", "--mod 7", "0 0 0 0 0 0 0 1"),
        ("7x/(7+7x)", "--mod 7", "0 1 6"),
        ("40!/39!", "--mod 7", "5"),
    ]);
}

#[test]
fn a_sequence_starts_at_its_offset() {
    assert_eq!(series("a(n) = n^2 + 1", "--terms 3 --offset -1 --format bfile"), "-1 2 0 1 1 2");
    let long = series("a(n) = a(n-1) + 2n - 1, a(1) = 1", "--terms 300 --offset 4 --format bfile");
    assert_eq!(long, Vec::from_iter((4..304).map(|n| format!("{n} {}", n * n))).join(" "));
    assert_eq!(series("a(n) = 2a(n-1), a(-3) = 1", "--at -1"), "4");
    assert_refused(&[
        ("1/(1-x)", "--terms 3 --offset 2", "only a sequence"),
        ("a(n) = sigma(n)", "--terms 3", "see --offset"),
    ]);
}

#[test]
fn named_series() {
    assert_terms(&[
        ("compose(f, g)", "--let f=[1,1/2,1/3] --let g=x+x^2", "1 1/2 5/6 2/3 1/3 0"),
        ("f*x^n", "--let f=[1/2,3] --let n=2 --mod 7", "0 0 4 3"),
        ("x/(f-1)", "--let f=1+x+x^2+O(x^3)", "1 -1"),
    ]);
    let sandbox = Sandbox::new();
    sandbox.stdout(&arguments("exp(x)-1", "--terms 9 -o f.txt"));
    assert_eq!(sandbox.words(&arguments("log(1+f)", "--let f=f.txt --terms 9")), "0 1 0 0 0 0 0 0 0");
    assert_refused(&[
        ("x/(f-1)", "--let f=1+x+x^2+O(x^3) --terms 3", "known only to O(x^3)"),
        ("f(x^2)", "--let f=[1,2] --terms 3", "compose(f"),
        ("f", "--terms 3", "--let f="),
        ("f", "--let f --terms 3", "NAME=A"),
        ("f", "--let f=1 --let f=2 --terms 3", "taken"),
        ("f", "--let f=missing.txt --terms 3", "no such file"),
    ]);
}

#[test]
fn a_definition_keeps_its_letter() {
    assert_eq!(series("y/(1-x*f)", "--let f=1+y --terms x=3,y=4"), "0 1 0 0 0 1 1 0 0 1 2 1");
    assert_eq!(series("y/(1-x*f)", "--let f=1+y --terms 3"), "0 1 0 1 1 0 1 2 1");
    assert_refused(&[
        ("1/(1-x*f)", "--let f=1+y --terms 3", "or a second variable"),
        ("x^2k", "--let k=3 --terms 3", "ambiguous"),
    ]);
}

#[test]
fn the_start_of_a_sequence_gives_no_later_terms() {
    let sandbox = Sandbox::new();
    sandbox.file("b000108.txt", "0 1\n1 1\n2 2\n3 5\n4 14\n");
    sandbox.file("start.poly", "1 + x + 2*x^2 + 5*x^3 + 14*x^4 + O(x^5)\n");
    sandbox.file("list.txt", "1 1 2 5 14\n");
    for definition in ["f=b000108.txt", "f=start.poly"] {
        let [known, further] = ["6", "7"].map(|n| ["series", "1/(1-x*f)", "--let", definition, "--terms", n]);
        assert_eq!(sandbox.words(&known), "1 1 2 5 14 42");
        assert!(sandbox.refusal(&further).contains("known only to O(x^5)"));
    }
    assert_eq!(sandbox.words(&arguments("f", "--let f=list.txt --terms 7")), "1 1 2 5 14 0 0");
}

#[test]
fn every_side_is_checked_whatever_is_asked_for() {
    for options in ["--terms 1", "--terms 9 --mod 101", "--at 10^18", "--terms x=2,y=2"] {
        assert_eq!(series("A = 1/(1-x) = 1 + x/(1-x)", options), series("1/(1-x)", options));
        assert_refused(&[("A = 1/(1-x) = 1/(1-x) + x^100", options, "coefficient of x^100")]);
    }
    for options in ["--terms 3", "--terms x=3,y=2"] {
        assert_eq!(series("A = 1/(1-x-x*y) = 1/(1-x*(1+y))", options), series("1/(1-x-x*y)", options));
        assert_refused(&[("A = 1/(1-x-x*y) = 1/(1-x)", options, "differs")]);
    }
    assert_refused(&[("f", "--let f=A=1+x*A^2=7 --terms 3", "differs")]);
}

#[test]
fn what_has_no_answer_is_refused_with_the_reason() {
    assert_refused(&[
        ("1/x^2", "--terms 3", "pole of order 2"),
        ("exp(x)/x^(10^12)", "--at 3 --mod 7", "pole of order 1000000000000"),
        ("exp(1/x)", "--terms 3", "argument of exp has a pole"),
        ("x^9*log(2+x)", "--terms 3", "constant term 1, but it is 2"),
        ("exp(1+x)", "--terms 3", "constant term 0, but it is 1"),
        ("2^x", "--terms 3", "exp(g*log(f))"),
        ("sqrt(x)", "--terms 3", "x^(1/2)"),
        ("sqrt(2+x)", "--terms 3", "2 has no rational root"),
        ("sqrt(3+x)", "--terms 3 --mod 7", "no root of degree 2 mod 7"),
        ("revert(x^2)", "--terms 3", "starts at x"),
        ("compose(exp(x), 1+x)", "--terms 3", "constant term 0"),
        ("1/(2+x)", "--terms 3 --mod 10", "shares the factor 2 with the modulus 10"),
        ("x/(7+x)", "--terms 3 --mod 7", "shares the factor 7"),
        ("exp(x)", "--terms 8 --mod 7", "x^7 is 1/5040"),
        ("exp(x)", "--terms 10^6 --mod 65537", "65537 has no inverse"),
        ("1/0", "--terms 3", "division by zero"),
        ("sum(k=0..inf, x^k/(k-50))", "--terms 3", "at k = 50: division by zero"),
        ("prod(k=1..inf, 1+x)", "--terms 3", "does not converge"),
        ("prod(k=1..inf, 2+x^k)", "--terms 3", "does not converge"),
        ("sum(k=1..inf, x^100)", "--terms 3", "does not converge"),
        ("sum(k=1..inf, x^(k%7))", "--terms 3", "does not converge"),
        ("sum(k=1..inf, 1/2^k)", "--terms 3", "does not converge"),
        ("sum(k=1..x, k)", "--terms 3", "must be a number"),
        ("x+k", "--terms 3", "'k' has no value"),
        ("1/(1-x-y)", "--terms 3", "no polynomials in y"),
        ("cot(x)", "--terms 3", "--format poly"),
        ("zeta(x)", "--terms 3", "unknown function 'zeta'"),
        ("x", "--at -1", "negative index"),
        ("x", "", "--terms"),
    ]);
}

#[test]
fn hopeless_requests_end_at_once() {
    assert_refused(&[
        ("1/(x-x)", "--terms 3", "division by zero"),
        ("1/(1/(1-x)-1-x/(1-x))", "--terms 10^6", "division by zero"),
        ("1/(sin(x)^2+cos(x)^2-1)", "--terms 3", "seems to be zero"),
        ("1/(exp(x)*exp(-x)-1)", "--terms 10^6 --mod 998244353", "seems to be zero"),
        ("1/(sum(k=1..inf, x^k)-x/(1-x))", "--terms 3", "seems to be zero"),
        ("1/(1-x)", "--terms 10^15", "limit"),
        ("1/cos(x)", "--terms 10^9 --mod 2^61-1 --max-memory 1G", "memory"),
        ("exp(x)", "--terms 10^7 --max-memory 4G", "memory"),
        ("tan(x)", "--at 10^18 --mod 2^61-1", "rational function"),
        ("exp(x)", "--at 10^18 --mod 2^61-1", "square root of the index"),
        ("sqrt(1-4x)", "--at 10^12", "--mod"),
        ("sqrt(1-4x)", "--at 10^9 --max-memory 64M", "memory"),
        ("A = 1 + x*A + x^2*A", "--at 10^18", "--mod"),
        ("exp(x)", "--at 10^5 --mod 7", "denominator"),
        ("exp(exp(x)-1)", "--recurrence", "no recurrence"),
        ("exp(x)/x", "--recurrence", "pole"),
        ("1/(1-x-x^2)", "--at 10^18", "--mod"),
        ("(2+x)^(10^18)", "--terms 3", "memory"),
        ("9^9^9^9*x", "--terms 3 --mod 2^89-1", "too large"),
        ("(10^15)!", "--terms 3", "large"),
        ("sum(k=1..10^18, 1/(1-k*x))", "--terms 3", "limit"),
    ]);
}

#[test]
fn deep_nesting_fits_the_stack() {
    let continued_fraction = format!("{}1{}", "1/(1-x*".repeat(490), ")".repeat(490));
    assert_eq!(series(&continued_fraction, "--terms 7"), "1 1 2 5 14 42 132");
}
