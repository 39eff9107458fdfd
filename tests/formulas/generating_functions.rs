//! Equations, notation, special functions and series in several variables.
//!
//! Expected values come from closed forms, from recurrences that are written out here, or from classical identities.

use cyclotome::expr::{Context, Formula, GeneratingFunction, Numbers, Scaling};
use cyclotome::{BigInt, Ratio};
use num_integer::{Integer, binomial};

const CONTEXT: Context = Context::new();
const PRIME: u64 = 998_244_353;

fn listed(numbers: Numbers) -> String {
    Vec::from_iter(numbers.into_fractions().iter().map(Ratio::to_string)).join(" ")
}

pub fn joined(values: impl IntoIterator<Item = impl ToString>) -> String {
    Vec::from_iter(values.into_iter().map(|value| value.to_string())).join(" ")
}

pub fn attempt(text: &str, n: usize, modulus: Option<u64>) -> Result<String, String> {
    let given = GeneratingFunction::parse(text).map_err(|error| error.to_string())?;
    let terms = given.formula.series(n, given.scaling, modulus.map(BigInt::from).as_ref(), &CONTEXT);
    terms.map(listed).map_err(|error| format!("{error} {}", error.advice().unwrap_or_default()))
}

#[track_caller]
pub fn terms(text: &str, n: usize) -> String {
    attempt(text, n, None).unwrap_or_else(|error| panic!("{text}: {error}"))
}

pub fn choose(n: u64, k: u64) -> BigInt {
    binomial(BigInt::from(n), k.into())
}

#[test]
fn algebraic_equations_give_the_fuss_catalan_numbers() {
    for degree in 2..5 {
        let (text, exact) =
            (format!("A(x) = 1 + x*A(x)^{degree}"), |n| choose(degree * n, n) / ((degree - 1) * n + 1));
        assert_eq!(terms(&text, 70), joined((0..70).map(exact)));
        for modulus in [4, 35, PRIME] {
            let residues = (0..70).map(|n| exact(n).mod_floor(&modulus.into()));
            assert_eq!(attempt(&text, 70, Some(modulus)), Ok(joined(residues)), "{text} mod {modulus}");
        }
    }
}

#[test]
fn polyas_equation_counts_rooted_trees() {
    // n·t(n + 1) = Σ t(n + 1 − k)·Σ d·t(d), over k ≤ n and d | k.
    let mut trees = vec![BigInt::ZERO, 1.into()];
    for n in 1..79 {
        let weight =
            |k: usize| (1..=k).filter(|d| k.is_multiple_of(*d)).map(|d| d * &trees[d]).sum::<BigInt>();
        trees.push((1..=n).map(|k| weight(k) * &trees[n + 1 - k]).sum::<BigInt>() / n);
    }
    for text in ["T(x) = x*exp(sum(k=1..inf, T(x^k)/k))", "T(x) = x*prod(k=1..inf, exp(T(x^k)/k))"] {
        assert_eq!(terms(text, 80), joined(&trees));
        assert_eq!(attempt(text, 80, Some(PRIME)), Ok(joined(trees.iter().map(|t| t % PRIME))));
    }
    // Here the late terms of the range change from one trial to the next.
    let (first, late) = ("A = 1 + x*A^2/(1-x)", "A = 1 + sum(k=1..inf, x^k*A^2)");
    assert_eq!(attempt(late, 150, Some(PRIME)), Ok(attempt(first, 150, Some(PRIME)).unwrap()));
}

#[test]
fn equal_series_are_equal_however_they_are_written() {
    let pairs = [
        ("A = 1 + x*B^2, B = 1 + x*A", "A = 1 + x*(1 + x*A)^2"),
        ("A + B = 1/(1-x), A - B = x", "(x + 1/(1-x))/2"),
        ("A' = A, A(0) = 1", "exp(x)"),
        ("A'' = -A, A(0) = 0, A'(0) = 1", "sin(x)"),
        ("A = 1 + integral(A^2)", "1/(1-x)"),
        ("A = x + A^2, A(0) = 0", "(1 - sqrt(1-4x))/2"),
        ("A(x) = 1 + x*A(x/(1-x))/(1-x)", "E.g.f.: exp(exp(x) - 1)."),
        ("Sum_{n>=1} x^n*Sum_{d|n} d", "Sum_{k>=1} k*x^k/(1-x^k)"),
        ("Sum_{n>=1} mu(n)*x^n/(1-x^n)", "x"),
        ("Sum_{n>=1} phi(n)*x^n/(1-x^n)", "x/(1-x)^2"),
        ("Sum_{k in Z} q^(k^2)", "Product_{k=1..oo} (1 - q^(2k))*(1 + q^(2k-1))^2"),
        ("theta_3(q)^4", "theta_2(q)^4 + theta_4(q)^4"),
        ("eta(q)^3/q^(1/8)", "Sum_{n>=0} (-1)^n*(2n+1)*q^(n*(n+1)/2)"),
        ("1/(q;q)_oo", "sum(n=0..inf, x^n/prod(k=1..n, 1-x^k))"),
        ("psi(q)", "ramanujan_f(-q^2)^2/ramanujan_f(-q)"),
        ("Series_Reversion(x*e^x)", "LambertW(x)"),
        ("sec(x)^2", "1 + tan(x)^2"),
        ("x*hypergeom([1, 1], [2], x)", "-log(1-x)"),
        ("1/AGM(1, sqrt(1-16x))", "Sum_{n>=0} C(2n,n)^2*x^n"),
        ("BesselI(0, 2x)", "Sum_{n>=0} x^(2n)/n!^2"),
        ("cosh(sqrt(x))", "Sum_{n>=0} x^n/(2n)!"),
        ("cosh(sqrt(2)*x)", "Sum_{n>=0} 2^n*x^(2n)/(2n)!"),
        ("(1/(1-x*(1+sqrt(5))/2) - 1/(1-x*(1-sqrt(5))/2))/sqrt(5)", "x/(1-x-x^2)"),
        ("cfrac(k=1..inf, -x, 1)", "(sqrt(1-4x) - 1)/2"),
        ("0.25*[1+x]^2", "(1+x)^2/4"),
        ("sin^2 x + cos 2x + sin x/cos x", "cos(x)^2 + tan(x)"),
        ("1/chi^3(-q)*log²(1+q)*theta_3(0, q)", "log(1+q)^2*theta_3(q)/chi(-q)^3"),
        ("A(x) = 1 + x*A(x)^2 = 1/(1 - x*A(x)) = 1 + x + 2x^2 + 5x^3 + ...", "(1 - sqrt(1-4x))/(2x)"),
        ("A = 1 + x + O(x^2) = 1/(1-x)", "1/(1-x)"),
        ("sinh(x) = x + x^3/3! + …", "sinh(x)"),
        ("1/A = 1 - x*A, A(0) = 1", "(1 - sqrt(1-4x))/(2x)"),
        ("(A - 100)/(A + 1) = x", "(100 + x)/(1 - x)"),
        ("(q^3;q)_(-1)", "1/(1-q^2)"),
        ("sum(n=0..inf, q^n*(q^3;q)_(n-1))", "sum(n=0..inf, q^n*(q^3;q)_n/(1 - q^(n+2)))"),
        // Euler's sum, squared.
        ("sum(n=0..inf, q^n*sum(k=0..n, 1/((q;q)_k*(q;q)_(n-k))))", "1/(q;q)_oo^2"),
        ("pochhammer(x, -2)", "1/((x-1)*(x-2))"),
        ("BesselI(-3, x) + BesselJ(-2, x) + BesselJ(-1, x)", "BesselI(3, x) + BesselJ(2, x) - BesselJ(1, x)"),
        ("AGM(1, -1) + AGM(0, 1+x) + AGM(x, 0) + AGM(1+x, -1-x)", "0"),
        ("AGM(-1, -1-x)", "-AGM(1 + x/2, sqrt(1+x))"),
        ("sum(k=0..3, (-1)^k(2k+1)*x^k(1+x) + x^2 k)", "(1 - 3x + 5x^2 - 7x^3)*(1+x) + 6x^2"),
        ("g^2 where g = 1/(1-x)", "1/(1-x)^2"),
    ];
    for (one, other) in pairs {
        assert_eq!(terms(one, 25), terms(other, 25), "{one}");
        assert_eq!(attempt(one, 25, Some(PRIME)), attempt(other, 25, Some(PRIME)), "{one}");
    }
}

#[test]
fn long_expansions_agree_with_short_ones() {
    for text in ["revert(x*exp(-x))", "sum(n=0..inf, x^n/(1-n*x))", "prod(n=1..inf, (1+(25x)^n)^(1/5))"] {
        let [long, short] = [300, 40].map(|n| attempt(text, n, Some(PRIME)).unwrap());
        assert!(long.starts_with(&short), "{text}");
    }
    let by_definition =
        (0..300u64).map(|m| (0..=m).map(|n| BigInt::from(n).pow((m - n) as u32)).sum::<BigInt>() % PRIME);
    assert_eq!(attempt("sum(n=0..inf, x^n/(1-n*x))", 300, Some(PRIME)), Ok(joined(by_definition)));
    assert_eq!(attempt("(1-x)^(32000!)", 3, Some(PRIME)).unwrap(), "1 908468131 471189415");
}

#[test]
fn what_is_not_determined_is_refused() {
    let cases = [
        ("A' = A", "A(0)"),
        ("A = x + A^2", "A(0)"),
        ("A = A + x", "no power series solves"),
        ("sqrt(x)", "power series"),
        ("sin x/2", "how far"),
        ("sin x^2", "how far"),
        ("theta_3(1, q)", "one argument"),
        ("exp(sqrt(2)*x)", "do not cancel"),
        ("G.f.: 1/(1-x) with alternating signs.", "alternating signs"),
        ("Expansion of 1/(1-x) mod 2.", "mod 2"),
        ("A(x) = 1 + x*A(x)^2 = 7", "coefficient of x^0"),
        ("G.f.: 1/(1-x) = 1 + x + 2x^2 + ...", "coefficient of x^2"),
        ("A = 1 + x*A^2 = 1 + x + 5x^3 + ...", "coefficient of x^2"),
        ("1/(1-x*c) where c = 1/(1-x) = 1 + 2x + ...", "coefficient of x^1"),
        ("(A - 1)*(A - 100)/(A + 1) = x", "1 or 100"),
        ("AGM(1, x - 1)", "start with the same term"),
        ("(q;q)_(-1)", "division by zero"),
        ("sum(k=0..3, x^2k)", "ambiguous"),
        ("Sum_{k>=0} x^k(k+1)/2", "ambiguous"),
        ("(1-x^9)/(1-x) = 1 + x + ... + x^7", "dots"),
        ("1 + x + x^2 + ...", "dots"),
        ("G.f. B(x) satisfies: 1 + x = B(x)*B(x^2)*B(x^3)* ...", "dots"),
        ("B(x)^2 = 1 + x + x^2 + ...", "dots"),
    ];
    for (text, cause) in cases {
        let error = attempt(text, 8, None).expect_err(text);
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn grids_follow_their_closed_forms() {
    let factorial = |n: u64| (1..=n).product::<BigInt>();
    let delannoy =
        |i: u64, j: u64| (0..=i.min(j)).map(|k| (choose(i, k) * choose(j, k)) << k).sum::<BigInt>().into();
    type Entry<'a> = &'a dyn Fn(u64, u64) -> Ratio<BigInt>;
    let cases: [(&str, Entry); 4] = [
        ("1/(1-x-y-x*y)", &delannoy),
        ("exp(x+y)", &|i, j| Ratio::new(1.into(), factorial(i) * factorial(j))),
        ("1/sqrt((1-x-y)^2 - 4*x*y)", &|i, j| choose(i + j, i).pow(2).into()),
        ("A = 1 + (x+y)*A^2", &|i, j| (choose(2 * (i + j), i + j) / (i + j + 1) * choose(i + j, i)).into()),
    ];
    for (text, entry) in cases {
        let grid = |axes| {
            Formula::parse(text).unwrap().series_grid(axes, Scaling::Ordinary, None, &CONTEXT).map(listed)
        };
        assert_eq!(
            grid(&[("x", 5), ("y", 7)]).unwrap(),
            joined((0..35).map(|at| entry(at / 7, at % 7))),
            "{text}"
        );
        assert_eq!(
            grid(&[("y", 3), ("x", 4)]).unwrap(),
            joined((0..12).map(|at| entry(at % 4, at / 4))),
            "{text}"
        );
    }
}

#[test]
fn triangles_have_their_published_rows() {
    let cases = [
        ("1/(1-x-x*y)", Scaling::Ordinary, "1 5 10 10 5 1"),
        ("A = 1 + x*A*(A + y - 1)", Scaling::Ordinary, "0 1 10 20 10 1"),
        ("exp(y*(exp(x)-1))", Scaling::Exponential, "0 1 15 25 10 1"),
        ("(1-x)^(-y)", Scaling::Exponential, "0 24 50 35 10 1"),
        ("(y-1)/(y-exp((y-1)*x))", Scaling::Exponential, "1 26 66 26 1"),
    ];
    for (text, scaling, row) in cases {
        let triangle = Formula::parse(text).unwrap().triangle(6, scaling, None, &CONTEXT);
        assert_eq!(
            listed(triangle.unwrap_or_else(|error| panic!("{text}: {error}")).rows.remove(5)),
            row,
            "{text}"
        );
    }
}

#[test]
fn the_rows_of_a_triangle_are_proved_to_end() {
    let rows = |text, modulus: Option<BigInt>| {
        let triangle =
            Formula::parse(text).unwrap().triangle(4, Scaling::Ordinary, modulus.as_ref(), &CONTEXT);
        triangle.map(|triangle| Vec::from_iter(triangle.rows.into_iter().map(listed)))
    };
    for modulus in [None, Some(4.into()), Some(PRIME.into())] {
        for (quotient, plain) in [
            ("1/(1-x*(1-y^60)/(1-y^30))", "1/(1-x*(1+y^30))"),
            ("(1/(1-x) - y/(1-x*y))/(1-y)", "1/((1-x)*(1-x*y))"),
            ("((2+y)^2 - x^2)/(2+y-x)", "2+y+x"),
        ] {
            assert_eq!(
                rows(quotient, modulus.clone()),
                Ok(rows(plain, modulus.clone()).unwrap()),
                "{quotient}"
            );
        }
        for text in ["1/(1-x-y)", "1/(1-x*(1+y^200/(1-y)))", "1/(1-x*(1-y^600)/(1-y^301))"] {
            assert!(rows(text, modulus.clone()).unwrap_err().advice().unwrap().contains("x=4,y=4"), "{text}");
        }
    }
}

#[cfg(feature = "cli")]
#[test]
fn the_command_prints_poles_grids_and_triangles() {
    use crate::command::{refusal, stdout, words};

    assert_eq!(stdout(&["series", "1/(1-x-y-x*y)", "--terms", "x=2,y=3"]), "1 1 1\n1 3 5\n");
    assert_eq!(words(&["series", "1/(1-x-y)", "--at", "x=30,y=7"]), choose(37, 7).to_string());
    assert_eq!(stdout(&["series", "1/(1-x-x*y)", "--terms", "3"]), "1\n1 1\n1 2 1\n");
    assert_eq!(words(&["series", "cot(t)", "--terms", "3", "--format", "poly"]), "t^-1 - 1/3*t + O(t^2)");
    assert_eq!(stdout(&["series", "1/eta(q)^24", "--terms", "2", "--format", "bfile"]), "-1 1\n0 24\n");
    assert!(refusal(&["series", "cot(x)", "--terms", "3"]).contains("pole"));
    assert_eq!(words(&["count", "catalan", "--at", "10"]), "16796");
}
