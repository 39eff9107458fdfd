//! Series in several variables: grids and triangles.
//!
//! Expected values come from closed forms, from recurrences that are written out here, or from published rows.

use cyclotome::expr::{Context, Formula, Scaling};
use cyclotome::{BigInt, Ratio};
use num_integer::Integer;

use crate::generating_functions::{choose, joined, listed};

const CONTEXT: Context = Context::new();
const PRIME: u64 = 998_244_353;

#[test]
fn grids_follow_their_closed_forms() {
    let factorial = |n: u64| (1..=n).product::<BigInt>();
    let delannoy =
        |i: u64, j: u64| (0..=i.min(j)).map(|k| (choose(i, k) * choose(j, k)) << k).sum::<BigInt>().into();
    type Entry<'a> = &'a dyn Fn(u64, u64) -> Ratio<BigInt>;
    let cases: [(&str, Entry); 5] = [
        ("1/(1-x-y-x*y)", &delannoy),
        ("exp(x+y)", &|i, j| Ratio::new(1.into(), factorial(i) * factorial(j))),
        ("1/sqrt((1-x-y)^2 - 4*x*y)", &|i, j| choose(i + j, i).pow(2).into()),
        ("(1-x)*R = 1+y*R^2", &|i, j| (choose(2 * j, j) / (j + 1) * choose(i + 2 * j, i)).into()),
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
        ("exp(x*(exp(t)-1))", Scaling::Exponential, "0 1 15 25 10 1"),
        ("1/(1-2*x*t+t^2)", Scaling::Ordinary, "0 6 0 -32 0 32"),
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
fn long_triangles_follow_their_rules() {
    // Entry k of row n, from entries k and k − 1 of the row above.
    type Weights = fn(i64, i64) -> [Ratio<BigInt>; 2];
    fn whole(weights: [i64; 2]) -> [Ratio<BigInt>; 2] {
        weights.map(|weight| BigInt::from(weight).into())
    }
    let cases: [(&str, Scaling, Weights); 5] = [
        ("exp(y*(exp(x)-1))", Scaling::Exponential, |_, k| whole([k, 1])),
        ("(1-x)^(-y)", Scaling::Exponential, |n, _| whole([n - 1, 1])),
        ("(y-1)/(y-exp((y-1)*x))", Scaling::Exponential, |n, k| whole([k + 1, n - k])),
        ("1/(1-x+3*x*y)", Scaling::Ordinary, |_, _| whole([1, -3])),
        ("exp(x*(1+2y))", Scaling::Ordinary, |n, _| whole([1, 2]).map(|weight| weight / BigInt::from(n))),
    ];
    for (text, scaling, weights) in cases {
        let mut rows = vec![vec![Ratio::from(BigInt::from(1))]];
        for n in 1..40 {
            let above = |k: i64| rows[n as usize - 1].get(k as usize).cloned().unwrap_or_default();
            let entry = |k| weights(n, k).iter().zip([k, k - 1]).map(|(weight, k)| weight * above(k)).sum();
            let row = Vec::from_iter((0..=n).map(entry));
            rows.push(row);
        }
        let is_whole = rows.iter().flatten().all(Ratio::is_integer);
        for modulus in [None, Some(PRIME), Some(12).filter(|_| is_whole)].map(|m| m.map(BigInt::from)) {
            let expected = rows.iter().map(|row| {
                let residue = |c: &Ratio<BigInt>, m| (c.numer() * c.denom().modinv(m).unwrap()).mod_floor(m);
                let entry = |c| modulus.as_ref().map_or_else(|| Clone::clone(c), |m| residue(c, m).into());
                joined(row.iter().map(entry)).trim_end_matches(" 0").to_owned()
            });
            let expected = Vec::from_iter(expected);
            for wanted in [0..40, 38..39, 3..5, 7..7] {
                let formula = Formula::parse(text).unwrap();
                let found = formula.triangle_rows(None, wanted.clone(), scaling, modulus.as_ref(), &CONTEXT);
                let found = Vec::from_iter(found.unwrap().rows.into_iter().map(listed));
                assert_eq!(found, expected[wanted], "{text} mod {modulus:?}");
            }
        }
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
    assert_eq!(words(&["series", "1/(1-2*x*t+t^2)", "--row", "3", "--format", "poly"]), "-4*x + 8*x^3");
    assert_eq!(words(&["series", "1/(1-x*t^2)", "--terms", "t=3"]), "1 0 0 1");
    assert_eq!(words(&["series", "exp(x+y)", "--terms", "x=6,y=1", "--mod", "7"]), "1 1 4 6 5 1");
    assert_eq!(words(&["series", "exp(x+y)", "--at", "x=5,y=2", "--mod", "7"]), "4");
    let pascal = ["series", "1/(1-x-x*y)", "--terms", "3", "--offset", "1"];
    assert_eq!(words(&[&pascal[..], &["--format", "bfile"]].concat()), "1 1 2 1 3 1 4 1 5 2 6 1");
    assert!(refusal(&pascal).contains("bfile"));
    assert!(refusal(&["series", "1/(1-2*x*t+t^2)", "--terms", "x=3"]).contains("no polynomials in t"));
    assert_eq!(words(&["series", "cot(t)", "--terms", "3", "--format", "poly"]), "t^-1 - 1/3*t + O(t^2)");
    assert_eq!(stdout(&["series", "1/eta(q)^24", "--terms", "2", "--format", "bfile"]), "-1 1\n0 24\n");
    assert!(refusal(&["series", "cot(x)", "--terms", "3"]).contains("pole"));
    assert_eq!(words(&["count", "catalan", "--at", "10"]), "16796");
}
