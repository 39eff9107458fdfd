//! Equations, notation and special functions.
//!
//! Expected values come from closed forms, from recurrences that are written out here, or from classical identities.

use cyclotome::expr::{Context, GeneratingFunction, Numbers};
use cyclotome::{BigInt, Ratio};
use num_integer::{Integer, binomial};

const CONTEXT: Context = Context::new();
const PRIME: u64 = 998_244_353;

pub fn listed(numbers: Numbers) -> String {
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
        ("F(u) = 1 + x*u*F(u) + x*(F(u)-F(0))/u", "catalytic"),
        ("F(x,u) = 1 + x*u*F(x,u) + x*(F(x,u)-F(x,0))/u", "catalytic"),
    ];
    for (text, cause) in cases {
        let error = attempt(text, 8, None).expect_err(text);
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn an_unknown_may_stand_only_at_powers_of_x() {
    assert_eq!(terms("A(x^2) = 1/(1-x^2)", 40), joined([1; 40]));
    assert_eq!(terms("x*A(x^3) = x/(1-x^3)^2", 20), joined(1..=20));
    for text in ["A(x^2) = 1/(1-x)", "A(x^2) = 1/(1-x^2) + x^31"] {
        assert!(attempt(text, 20, None).unwrap_err().contains("no power series solves"), "{text}");
    }
}

/// The product of the 1 + c·x^degree, each to the power 1 or −1, one factor at a time.
fn product_of_binomials(len: usize, factors: impl Iterator<Item = (i8, usize, bool)>) -> Vec<BigInt> {
    let mut terms = vec![BigInt::ZERO; len];
    terms[0] = 1.into();
    for (c, degree, divides) in factors {
        for step in degree..len {
            let place = if divides { step } else { len - 1 + degree - step };
            let change = &terms[place - degree] * if divides { -c } else { c };
            terms[place] += change;
        }
    }
    terms
}

#[test]
fn products_in_progression_agree_with_their_factors() {
    type Factors = fn(usize) -> Vec<(i8, usize, bool)>;
    let cases: [(&str, usize, usize, Factors); 7] = [
        ("1..inf, 1/(1-x^k)", 1, 300, |k| vec![(-1, k, true)]),
        ("4..inf, (1+x^k)^2", 4, 300, |k| vec![(1, k, false); 2]),
        ("1..inf, (1-x^(2k-1))/(1+x^(3k))", 1, 300, |k| vec![(-1, 2 * k - 1, false), (1, 3 * k, true)]),
        // These are no quotients of Euler's function.
        ("0..inf, 1/(1-x^(5k+1))/(1-x^(5k+4))", 0, 300, |k| {
            vec![(-1, 5 * k + 1, true), (-1, 5 * k + 4, true)]
        }),
        ("1..inf, 1-(-x)^k", 1, 300, |k| vec![(if k % 2 == 0 { -1 } else { 1 }, k, false)]),
        ("1..inf, 1-2x^k", 1, 300, |k| vec![(-2, k, false)]),
        ("1..298, 1/(1-x^k)", 1, 298, |k| vec![(-1, k, true)]),
    ];
    for (range, first, last, factors) in cases {
        let text = format!("prod(k={range})");
        let exact = product_of_binomials(300, (first..=last).flat_map(factors));
        assert_eq!(terms(&text, 300), joined(&exact), "{text}");
        let residues = exact.iter().map(|term| term.mod_floor(&385.into()));
        assert_eq!(attempt(&text, 300, Some(385)), Ok(joined(residues)), "{text}");
    }
}

#[test]
fn scaled_terms_have_residues_where_factorials_are_no_units() {
    // Aitken's array, each of whose rows starts with a Bell number.
    let mut row = vec![1u64];
    let bell = (0..700).map(|_| {
        let first = row[0];
        let mut sum = row[row.len() - 1];
        row.iter_mut().for_each(|entry| sum = (std::mem::replace(entry, sum) + sum) % 840);
        row.push(sum);
        first
    });
    assert_eq!(attempt("E.g.f.: exp(exp(x)-1)", 700, Some(840)), Ok(joined(bell)));

    // The exact terms come by another way, through fractions.
    for formula in [
        "1/(2-exp(x))",
        "tan(x) + 1/cos(x)",
        "sin(sinh(x))*cosh(tanh(x))^3",
        "asin(x) - asinh(atan(x))/(1 - atanh(x))^2",
        "(1 - log(1+x))^(-3/11) + integral(exp(x^2/2))",
        "(1+x)^x",
    ] {
        let text = format!("E.g.f.: {formula}");
        let exact = Vec::from_iter(terms(&text, 70).split(' ').map(|c| c.parse::<Ratio<BigInt>>().unwrap()));
        for modulus in [2, 7, 360, 1 << 63] {
            let m = BigInt::from(modulus);
            let residue = |c: &Ratio<BigInt>| (c.numer() * c.denom().modinv(&m).unwrap()).mod_floor(&m);
            assert_eq!(attempt(&text, 70, Some(modulus)), Ok(joined(exact.iter().map(residue))), "{text}");
        }
    }
    assert!(attempt("E.g.f.: exp(7 + x)", 70, Some(7)).is_err());
}

#[test]
fn a_sum_of_growing_products_gives_fishburns_numbers() {
    let endless = terms("sum(n=0..inf, prod(k=1..n, 1-(1-x)^k))", 50);
    assert!(endless.starts_with("1 1 2 5 15 53 217 1014 5335 31240 201608 "));
    assert_eq!(terms("sum(n=0..60, prod(k=1..n, 1-(1-x)^k))", 50), endless);
    // Andrews and Sellers proved that 5 divides those of index 5n + 3 and 5n + 4.
    let is_multiple = |term: &str| term.ends_with(['0', '5']);
    assert!(endless.split(' ').enumerate().all(|(n, term)| n % 5 < 3 || is_multiple(term)));
}
