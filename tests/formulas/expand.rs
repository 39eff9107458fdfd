//! Good's method, and `cyclotome expand`.

use cyclotome::ring::{Modulo, Ring};
use cyclotome::{BigInt, Error, poly};

fn factorial(n: usize) -> BigInt {
    (1..=n).product()
}

#[test]
fn multinomial_coefficients_come_out_with_their_signs() {
    let evaluate = |p: &[u64], field: &Modulo<u64>| field.pow(&field.sub(&field.add(&1, &p[0]), &p[1]), 70);
    let f = poly::expand(evaluate, &[70, 72], 111).unwrap();
    for (i, j) in (0..=70).flat_map(|i| (0..=72).map(move |j| (i, j))) {
        let size =
            70usize.checked_sub(i + j).map(|k| factorial(70) / factorial(i) / factorial(j) / factorial(k));
        assert_eq!(f.get(&[i, j]), Some(&(size.unwrap_or_default() * (-1i8).pow(j as u32))));
    }
}

#[test]
fn coefficients_may_sit_at_the_bound() {
    for bits in
        (0..4).flat_map(|primes| (0..4).map(move |extra| 49 * primes + extra)).chain([47, 48, 97, 5000])
    {
        let evaluate =
            |x: &[u64], field: &Modulo<u64>| field.mul(&field.pow(&2, bits), &field.sub(&1, &x[0]));
        let size = BigInt::from(1) << bits;
        assert_eq!(poly::expand(evaluate, &[1], bits).unwrap().data(), [size.clone(), -size]);
    }
    assert_eq!(poly::expand(|_, field| field.element(-7), &[], 3).unwrap().data(), [BigInt::from(-7)]);
}

#[test]
fn any_grid_is_recovered_from_its_values() {
    fn property(rows: Vec<(i64, i128, i8)>) -> bool {
        let data: Vec<i128> =
            rows.iter().flat_map(|&(a, b, c)| [a.into(), b, c.into()]).chain([0; 3]).collect();
        let evaluate = |p: &[u64], field: &Modulo<u64>| {
            let monomial = |k: u64| field.mul(&field.pow(&p[0], k / 3), &field.pow(&p[1], k % 3));
            (0..)
                .zip(&data)
                .fold(0, |sum, (k, &c)| field.add(&sum, &field.mul(&field.element(c), &monomial(k))))
        };
        poly::expand(evaluate, &[rows.len(), 2], 127)
            .unwrap()
            .into_data()
            .into_iter()
            .eq(data.iter().map(|&c| c.into()))
    }
    crate::common::check_property(30, 25, property as fn(_) -> bool);
}

#[test]
fn false_and_impossible_bounds_are_refused() {
    let binomial = |x: &[u64], field: &Modulo<u64>| field.pow(&field.add(&1, &x[0]), 100);
    for (degree, bits) in [(99, 100), (63, 100), (100, 40)] {
        assert!(matches!(poly::expand(binomial, &[degree], bits), Err(Error::InvalidArgument { .. })));
    }
    assert!(matches!(poly::expand(binomial, &[usize::MAX, 5], 1), Err(Error::TooLarge { .. })));
    assert!(matches!(poly::expand(binomial, &[100], u64::MAX), Err(Error::TooLarge { .. })));
    assert!(matches!(
        poly::expand(binomial, &[1 << 55], 1),
        Err(Error::OutOfMemory { .. } | Error::TooLarge { .. })
    ));
}

#[cfg(feature = "cli")]
mod at_the_prompt {
    use super::{BigInt, factorial};
    use crate::command::*;

    fn expanded(arguments: &[&str]) -> String {
        words(&[&["expand"], arguments].concat())
    }

    #[test]
    fn polynomials_print_in_alphabetical_order() {
        for (expr, expected) in [
            ("(y+x)^2", "x^2 + 2*x*y + y^2"),
            ("(1-x)(1-x^2)", "x^3 - x^2 - x + 1"),
            ("-(b - 2A + c)**1", "2*A - b - c"),
            ("(x+1)^2 - (x^2+2x+1)", "0"),
            ("3! - 2^3", "-2"),
            ("a^2eta + x_y", "a^2*eta + x_y"),
            ("(x-x)^0 + 0*x^(10^15)*(1+x)", "1"),
            ("(x/2 + 1/3)^2", "1/4*x^2 + 1/3*x + 1/9"),
            ("2^-1*x^(6/3)*sqrt(4) - x/(-3)", "x^2 + 1/3*x"),
            ("(x^(10^18) - y^3)^20/1 - (y^3 - x^(10^18))^20 + (x^(10^18))^2", "x^2000000000000000000"),
            ("sum(k=0..3, binomial(3,k)*t^k) + prod(k=1..0, t)", "t^3 + 3*t^2 + 3*t + 2"),
            ("(10^30*x1 + x2)^2", &format!("1{}*x1^2 + 2{}*x1*x2 + x2^2", "0".repeat(60), "0".repeat(30))),
        ] {
            assert_eq!(expanded(&[expr]), expected, "{expr}");
        }
        assert_eq!(expanded(&["(x-1)^7", "--mod", "7"]), "x^7 + 6");
        assert_eq!(expanded(&["x/2 - 1", "--mod", "2^64+1"]), "9223372036854775809*x + 18446744073709551616");
        assert_eq!(expanded(&["(1+x)^3", "--mod", "1"]), "0");
        assert_eq!(expanded(&["(2*x)/2", "--mod", "4"]), "x");
        assert_eq!(expanded(&["((1+2x)^4 - 1)/6", "--mod", "4"]), "0");
        assert_eq!(expanded(&["((1+2x)^2 - 1)/12", "--mod", "4"]), "3*x^2 + 3*x");
        assert_eq!(expanded(&["(1+x^2)(3+y)", "--format", "csv"]), "3,1 0,0 3,1");
    }

    #[test]
    fn one_coefficient_is_found_by_its_exponents() {
        assert_eq!(
            expanded(&["(1+x+y+z)^60", "--at", "15,15,15"]),
            (factorial(60) / factorial(15).pow(4)).to_string()
        );
        let at = |exponents| expanded(&["(2y^2 + x/3)^3", "--at", exponents]);
        assert_eq!(["1,4", "3,0", "1,3", "10^18,0"].map(at), ["4", "1/27", "0", "0"]);
    }

    #[test]
    fn single_terms_may_be_divisors() {
        assert_eq!(expanded(&["(x+1/x)^3"]), "x^3 + 3*x + 3*x^-1 + x^-3");
        assert_eq!(expanded(&["(x^2*y+x)/(2x*y^-2)"]), "1/2*x*y^3 + 1/2*y^2");
        assert_eq!(expanded(&["2/(2*x/y)", "--mod", "2"]), "x^-1*y");
        assert_eq!(expanded(&["(1/2 + x)/x", "--at", "0", "--mod", "4"]), "1");
        // A walk on the square lattice is two on a line, one along each diagonal.
        let choose = |k: i32| {
            usize::try_from(k).map_or(BigInt::ZERO, |k| factorial(20) / factorial(k) / factorial(20 - k))
        };
        for (i, j) in [(0, 0), (-2, 0), (3, -7), (-20, 0), (-22, 0)] {
            let walks = choose(10 + (i + j) / 2) * choose(10 + (i - j) / 2);
            assert_eq!(expanded(&["(x+1/x+y+y^-1)^20", "--at", &format!("{i},{j}")]), walks.to_string());
        }
    }

    #[test]
    fn one_coefficient_of_a_power_agrees_with_the_whole_expansion() {
        for (base, modulus) in
            [("2x - 3x^2*y", "10^30"), ("x^2 + 5y", "12"), ("1 + x + 2x*y^2", "3"), ("x + y + y^2", "2")]
        {
            for at in ["0,0", "3,2", "9,6", "14,4", "16,2", "12,2", "4,8", "2,14"] {
                let [power, product] = [format!("({base})^10"), format!("({base})^9*({base})")];
                let at = |expr| expanded(&[expr, "--at", at, "--mod", modulus]);
                assert_eq!(at(&power), at(&product), "{base}");
            }
        }
        // By Lucas's theorem. The trinomial is (1 + x)², but has three terms.
        for expr in ["(1+x)^(10^18)", "(1+2x+x^2)^(5*10^17)"] {
            assert_eq!(
                expanded(&[expr, "--at", "10^12", "--mod", "100003"]),
                (3_744_312_326u64 % 100_003).to_string()
            );
        }
    }

    #[test]
    fn long_expressions_and_huge_powers_mod_m_are_multiplied_out() {
        // Partitions of 200 into distinct parts.
        assert_eq!(expanded(&["prod(k=1..200, 1+x^k)", "--at", "200"]), "487067746");
        assert_eq!(expanded(&["(1+x)^(7^6)", "--mod", "7"]), "x^117649 + 1");
        let expected =
            factorial(400) / factorial(100) / factorial(120) / factorial(180) % (BigInt::from(1) << 64u8);
        assert_eq!(expanded(&["y^3*(1+x+y)^400", "--mod", "2^64", "--at", "100,123"]), expected.to_string());
    }

    #[test]
    fn a_long_sum_is_nested_and_still_the_same_polynomial() {
        let expr = "prod(k=0..10, 1-x^(2^k))";
        let (flat, nested) = (expanded(&[expr, "--flat"]), expanded(&[expr]));
        assert_eq!((flat.matches('(').count(), nested.matches('(').count()), (0, 21));
        assert_eq!(Sandbox::new().pipe(nested, &["expand", "-", "--flat"]).stdout.trim_end(), flat);
    }

    #[test]
    fn what_is_no_polynomial_or_cannot_fit_is_refused() {
        for (arguments, cause) in [
            (&["1/(1-x)"][..], "divisor"),
            (&["(1+x)^-1"], "negative power"),
            (&["1/x", "--format", "csv"], "--format poly"),
            (&["1/(2x)", "--mod", "2"], "divisor is 0"),
            (&["(x+y)^2-2xy"], "ambiguous"),
            (&["(2xy+1)^2"], "ambiguous"),
            (&["x1+x2+x1x2"], "ambiguous"),
            (&["sum(k=1..3, kt)"], "ambiguous"),
            (&["1e-3*x"], "power of ten"),
            (&["f = (1+x)^2 = 1+x^2"], "differs"),
            (&["x^(1/2)"], "must be an integer"),
            (&["2^x"], "must be an integer"),
            (&["sqrt(2)*x"], "irrational"),
            (&["x/(1-1)"], "division by zero"),
            (&["x%2"], "--mod"),
            (&["prod(k=1..inf, 1+x^k)"], "finite"),
            (&["x/2", "--mod", "6"], "no inverse"),
            (&["x+y", "--at", "1"], "x, y"),
            (&["(1+x)^(10^9)"], "memory"),
            (&["(1+x+y+z)^100000"], "too large"),
            (&["(1+x)^(2^64)"], "too large"),
            (&["9^9^9^9*x"], "too large"),
            (&["sum(k=0..10^12, x^k)"], "too large"),
        ] {
            let message = refusal(&[&["expand"], arguments].concat());
            assert!(message.contains(cause), "{message}");
        }
    }
}
