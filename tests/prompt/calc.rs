//! `cyclotome calc`, and through it the expression language.

use crate::command::{Sandbox, refusal, words};
use cyclotome::BigInt;

fn check_values(cases: &[(&str, &str)]) {
    for (expression, value) in cases {
        assert_eq!(words(&["calc", expression]), *value, "{expression}");
    }
}

#[test]
fn operators_bind_as_in_mathematics() {
    check_values(&[
        ("1+2*3-4", "3"),
        ("-2^2", "-4"),
        ("(-2)^3", "-8"),
        ("2^3^2", "512"),
        ("2**3**2", "512"),
        ("2^3!", "64"),
        ("-3!^2", "-36"),
        ("(3!)!", "720"),
        ("100/7/2*3", "150/7"),
        ("2*-3 - -1", "-5"),
        ("2(3+4)(1-2)5", "-70"),
        ("0^0 + 0!", "2"),
        ("(-1)^(10^30+1) + 1^-5 + 0^(9^99)", "0"),
    ]);
}

#[test]
fn division_is_exact_and_rounds_only_on_purpose() {
    check_values(&[
        ("1/(10+1)*binomial(20,10)", "16796"),
        ("sum(k=0..5,(-1)^k/k!)*5!", "44"),
        ("7/-2", "-7/2"),
        ("2^-3", "1/8"),
        ("0.5*4 + 0.125", "17/8"),
        ("8^(1/3) + sqrt(9/4)", "7/2"),
        ("-7//2", "-4"),
        ("7//-2", "-4"),
        ("-7%2", "1"),
        ("7%-2", "-1"),
        ("0-7//2", "-3"),
        ("2*7%4", "2"),
        ("isqrt(8) + 7//2 + floor(1/2+1/2) + floor(sqrt(8)) + 8/2 + sqrt(9)", "15"),
        ("(1 << 2+3) + (-5 >> 1) + (1 >> 10^30) + (1<<70>>68)", "33"),
    ]);
    assert_eq!(words(&["calc", "1/3", "--mod", "7"]), "5");
    assert_eq!(words(&["calc", "2n", "--let", "n=7/2"]), "7");
}

#[test]
fn a_fraction_is_refused_where_an_integer_is_needed() {
    for (arguments, cause) in [
        (&["calc", "7/2", "--digits"][..], "--digits takes an integer"),
        (&["calc", "7/2", "--base", "16"], "--base takes an integer"),
        (&["calc", "7/2", "--raw"], "--raw takes an integer"),
        (&["calc", "1/14", "--mod", "7"], "14 has no inverse"),
        (&["calc", "9", "--mod", "15/2"], "15/2, and an integer is needed"),
        (&["calc", "9", "--mod", "1.000"], "thousands"),
        (&["mul", "2^5/3", "1"], "32/3, and an integer is needed"),
        (&["calc", "sum(k=1..5/2, k)"], "must be an integer"),
        (&["calc", "1/2 % 7"], "must be an integer"),
        (&["calc", "3^1000/2 % 7"], "must be an integer"),
        (&["calc", "3^-1000 % 7"], "must be an integer"),
        (&["calc", "3^10^18/2 % 7"], "may be a fraction"),
        (&["calc", "2^(3^9000/2)", "--mod", "7"], "too large"),
    ] {
        let message = refusal(arguments);
        assert!(message.contains(cause), "{arguments:?}: {message}");
    }
}

/// The values are those of PARI/GP 2.15 and sympy, which agree wherever both have one. A `?` is a refusal.
#[test]
fn functions_take_negative_zero_and_fractional_arguments() {
    let arguments = ["-3", "-2", "-1", "0", "4", "-1/2", "7/2"];
    for (function, values) in [
        ("abs(#)", "3 2 1 0 4 1/2 7/2"),
        ("floor(#)", "-3 -2 -1 0 4 -1 3"),
        ("ceil(#)", "-3 -2 -1 0 4 0 4"),
        ("min(#, 0)", "-3 -2 -1 0 0 -1/2 0"),
        ("max(#, -1)", "-1 -1 -1 0 4 -1/2 7/2"),
        ("isqrt(#)", "? ? ? 0 2 ? 1"),
        ("sqrt(#)", "? ? ? 0 2 ? ?"),
        ("(#)^-2", "1/9 1/4 1 ? 1/16 4 4/49"),
        ("16^(#)", "1/4096 1/256 1/16 1 65536 1/4 16384"),
        ("(#)//(2/3)", "-5 -3 -2 0 6 -1 5"),
        ("(#)%-3", "0 -2 -1 0 -2 ? ?"),
        ("(#)<<1", "-6 -4 -2 0 8 ? ?"),
        ("(#)>>1", "-2 -1 -1 0 2 ? ?"),
        ("gcd(#, 6)", "3 2 1 6 2 ? ?"),
        ("lcm(#, 6)", "6 6 6 0 12 ? ?"),
        ("powmod(2, #, 9)", "8 7 5 1 7 ? ?"),
        ("(#)!", "? ? ? 1 24 ? ?"),
        ("(#)!!", "? ? 1 1 8 ? ?"),
        ("binomial(#, 3)", "-10 -4 -1 0 4 -5/16 35/16"),
        ("binomial(-2, #)", "0 0 0 1 5 ? ?"),
        ("pochhammer(5, #)", "1/24 1/12 1/4 1 1680 ? ?"),
        ("pochhammer(#, -4)", "1/840 1/360 1/120 1/24 ? 16/945 -16/15"),
        ("pochhammer(#, 2)", "6 2 0 0 20 -1/4 63/4"),
        ("qpochhammer(3, 1/2, #)", "-1/1265 1/55 -1/5 1 5/32 ? ?"),
        ("catalan(#)", "0 0 -1/2 1 14 ? ?"),
        ("fib(#)", "2 -1 1 0 3 ? ?"),
        ("lucas(#)", "-4 3 -1 2 7 ? ?"),
        ("sigma(6, #)", "7/6 25/18 2 4 1394 ? ?"),
        ("prime(#)", "? ? ? ? 7 ? ?"),
        ("sigma(#)", "? ? ? ? 7 ? ?"),
        ("numdiv(#)", "? ? ? ? 3 ? ?"),
        ("mu(#)", "? ? ? ? 0 ? ?"),
        ("totient(#)", "? ? ? ? 2 ? ?"),
        ("omega(#)", "? ? ? ? 1 ? ?"),
        ("bigomega(#)", "? ? ? ? 2 ? ?"),
        ("liouville(#)", "? ? ? ? 1 ? ?"),
    ] {
        let value = |argument| {
            let outcome = Sandbox::new().run(&["calc", &function.replace('#', argument)]);
            if outcome.status == 2 { "?".into() } else { outcome.stdout.trim().to_owned() }
        };
        assert_eq!(arguments.map(value).join(" "), values, "{function}");
    }
}

#[test]
fn numbers_are_read_as_people_write_them() {
    check_values(&[
        ("0xff + 0b11 + 0o17", "273"),
        ("1_000 × 2 − 3²", "1991"),
        ("1e9+7", "1000000007"),
        ("007", "7"),
    ]);
}

#[test]
fn functions_give_published_values() {
    check_values(&[
        ("isqrt(2*10^20)", "14142135623"),
        ("gcd(-12, 18, 27)", "3"),
        ("binomial(100, 50)", "100891344545564193334812497256"),
        ("binomial(-3, 3) + binomial(3, 5) + binomial(3, -1)", "-10"),
        ("binomial(10^30, 10^30-1) / 10^29", "10"),
        ("fib(100)", "354224848179261915075"),
        ("fib(-6)", "-8"),
        ("powmod(3, 2^31, 2^32+1)", "10324303"),
        ("powmod(3, -1, 10)", "7"),
        ("sum(k=1..100, k^2)", "338350"),
        ("prod(k=1..2000, k) - factorial(2000) + prod(k=1..0, k)", "1"),
        ("sum(j=1..4, sum(k=1..j, j k))", "65"),
    ]);
}

/// The first pass only estimates these operands, and must draw no false conclusion from that.
#[test]
fn large_numbers_may_cancel() {
    check_values(&[
        ("sqrt(2^9000 - 4^4500 + 9)", "3"),
        ("2^(1000!/999! - 990)", "1024"),
        ("(3^9000 + 1 - 3^9000)!", "1"),
        ("0 * 7^9000 + 7^9000 % 7", "0"),
        ("(-1)^(3^9000)", "-1"),
        // Fermat's little theorem, for a Mersenne prime.
        ("3^(2^4423-2) % (2^4423-1)", "1"),
        // 2^20000 is 1 modulo this divisor, and 20000 divides 10^18.
        ("2^(10^18+3) % (2^20000-1)", "8"),
        ("(10^10^18 - 1)/9 % 1000", "111"),
        ("(3^1000/2 + 1/2) % 3", "2"),
        ("isqrt(-(-3)^9001) // 3^4500", "1"),
        ("isqrt(-fib(-10000)) / isqrt(fib(10000))", "1"),
    ]);
}

#[test]
fn digits_are_counted_exactly_beside_powers_of_the_base() {
    let cases =
        [("0", "1"), ("-9", "1"), ("10", "2"), ("10^5000-1", "5000"), ("10^5000", "5001"), ("1000!", "2568")];
    for (expression, count) in cases.into_iter().chain([("2^136279841-1", "41024320")]) {
        assert_eq!(words(&["calc", expression, "--digits"]), count);
    }
    assert_eq!(words(&["calc", "2^200-1", "--digits", "--base", "16"]), "50");
    assert_eq!(words(&["calc", "-35", "--base", "36"]), "-z");
}

#[test]
fn a_mersenne_prime_is_printed_in_full() {
    let digits = words(&["calc", "2^756839-1"]);
    assert_eq!(digits.len(), 227_832);
    assert!(digits == ((BigInt::from(1) << 756_839u32) - 1u8).to_string());
}

#[test]
#[ignore = "41 million digits take too long without optimisation"]
fn the_largest_known_prime_is_printed_in_full() {
    let digits = words(&["calc", "2^136279841-1"]);
    assert_eq!(digits.len(), 41_024_320);
    assert!(digits.starts_with("881694327503") && digits.ends_with("219486871551"));
}

#[test]
fn errors_point_at_their_column() {
    let cases = [
        ("1 + * 2", 5, "expected a number"),
        ("2^", 3, "found the end"),
        ("3*(1+2", 3, "never closed"),
        ("1+2)", 4, "never opened"),
        ("1 2", 3, "expected an operator"),
        ("2 × $", 5, "no meaning"),
        ("1e-3", 2, "power of ten"),
        ("0b102", 5, "base 2"),
        ("6/2(1+2)", 4, "divisor"),
        ("5!!!", 2, "several readings"),
        ("1+x", 3, "'x' has no value"),
        ("1+cos(2)", 3, "unknown function"),
        ("sqrt(1,2)", 1, "one argument"),
        ("sum(k=1..inf, k)", 1, "finite"),
        ("1+sqrt(10)", 3, "isqrt"),
        ("sum(k=1..3, 2^2k)", 16, "ambiguous"),
        ("a = 1 = 2", 9, "differs"),
        ("(-1)!", 5, "no factorial"),
        ("powmod(2,-1,4)", 1, "no inverse"),
        ("powmod(2,1,0)", 1, "at least 1"),
    ];
    for (expression, column, cause) in cases {
        let message = refusal(&["calc", expression]);
        assert!(message.contains(&format!("column {column}: ")) && message.contains(cause), "{message}");
    }
    assert!(refusal(&["calc", "1 + * 2"]).contains("\n  1 + * 2\n      ^"));
    assert!(refusal(&["calc", "1 +\r\n2 + )"]).contains("line 2, column 5"));
}

#[test]
fn what_has_no_answer_is_refused_before_the_work() {
    for expression in [
        "9^9^9^9",
        "(1/2)^9^9^9",
        "(10^18)!",
        "fib(2^70)",
        "binomial(10^18, 10^17)",
        "binomial(7^10^8, 10^9)",
        "1e999999999999999",
    ] {
        assert!(refusal(&["calc", expression]).contains("too large"), "{expression}");
    }
    assert!(refusal(&["calc", "7^10^8 / (2-2)"]).contains("division by zero"));
    assert!(refusal(&["calc", "sqrt(1 - 7^10^8)"]).contains("no square root"));
    assert!(refusal(&["calc", "3^10^9", "--max-memory", "100M"]).contains("4.8e8 digits"));
    assert!(refusal(&["calc", "3^10^8", "--max-memory", "60M"]).contains("column 1: printing the result"));
    assert!(refusal(&["calc", "sum(k=1..10^15, k)"]).contains("at most"));
    // (10^9)! has 8.57e9 digits, and these are bounds from below.
    for (expression, cause) in [
        ("prod(k=1..10^9, k)", "8.5e9 digits"),
        ("prod(k=2..10^9, 1 - k^2)", "1.7e10 digits"),
        ("prod(k=-10^8..10^8, 2*k + 1)", "1.6e9 digits"),
        ("sum(k=1..10^9, k!)", "at k = 1000000000"),
    ] {
        let message = refusal(&["calc", expression, "--max-memory", "1G"]);
        assert!(message.contains(cause), "{message}");
    }
    for vanishing in ["k - 7", "(k - 7)^2", "k*k - 49"] {
        assert_eq!(words(&["calc", &format!("prod(k=1..2^18, {vanishing})"), "--max-memory", "200K"]), "0");
    }
}

#[test]
fn length_is_free_but_depth_is_limited() {
    let run = |text: String| Sandbox::new().pipe(text, &["calc", "-"]);
    assert_eq!(run(vec!["2*3"; 1_000_000].join("+")).stdout, "6000000\n");
    assert_eq!(run("-".repeat(100_001) + "1").stdout, "-1\n");
    assert_eq!(run("0+1*-gcd(0,".repeat(500) + "0" + &")!^1".repeat(499) + ")").stdout, "-1\n");
    for opening in ["(", "1^", "sqrt(", "sum(k=1..1,"] {
        let outcome = run(opening.repeat(100_000) + "1");
        assert!(outcome.status == 2 && outcome.stderr.contains("depth limit of 500"), "{}", outcome.stderr);
        assert!(outcome.stderr.len() < 400);
    }
}

#[test]
fn a_b_file_is_a_function_of_its_own_indices() {
    let sandbox = Sandbox::new();
    sandbox.file("b000027.txt", "# The positive integers\n1 1\n2 2\n3 3\n4 4\n");
    let call = |formula, terms| ["series", formula, "--let", "a=b000027.txt", "--terms", terms];
    assert_eq!(sandbox.run(&call("prod(k=1..inf, 1/(1-x^k)^a(k))", "5")).stdout, "1\n1\n3\n6\n13\n");
    assert!(sandbox.refusal(&call("b(n) = a(n)", "2")).contains("no term of index 0"));
    assert!(sandbox.refusal(&call("b(n) = a(n+1)", "5")).contains("no term of index 5"));
}

#[test]
fn number_theory_gives_published_values() {
    check_values(&[
        ("isprime(2^127-1) + 2isprime(2^128+1) + 4isprime(-7) + 8isprime(1)", "1"),
        ("nextprime(7)*100 + nextprime(8) + nextprime(-5)", "713"),
        ("nextprime(10^100) - 10^100", "267"),
        ("iroot(10^30-1, 3) + iroot(-28, 3) + iroot(5, 10^30)", "9999999997"),
        ("invmod(3, 7)", "5"),
        ("jacobi(1001, 9907)", "-1"),
        ("sqrtmod(-1, 13)", "5"),
        ("primorial(30) + primorial(0)", "6469693231"),
        ("valuation(100!, 10)", "24"),
        ("lcm(4, -6, 10) + lcm(0, 3)", "60"),
        ("prime(10^6)", "15485863"),
        ("sum(k=1..10^4, prime(k))", "496165411"),
        ("sum(k=1..10^5, isprime(k))", "9592"),
        ("sum(k=1..10^5, mu(k))", "-48"),
        ("sum(k=1..10^5, totient(k))", "3039650754"),
    ]);
    for bad in [
        "iroot(8, 0)",
        "iroot(-4, 10^30)",
        "invmod(2, 4)",
        "sqrtmod(2, 13)",
        "jacobi(1, 4)",
        "valuation(0, 2)",
    ] {
        refusal(&["calc", bad]);
    }
    assert!(refusal(&["calc", "primorial(10^30)"]).contains("too large"));
    assert!(refusal(&["calc", "isprime(1/2)"]).contains("integer"));
}

#[test]
fn a_sum_of_words_goes_on_where_they_overflow() {
    let powers: BigInt =
        (-300..=300i64).map(|k| BigInt::from(k).pow(8) - k.div_euclid(7) + k.rem_euclid(5)).sum();
    let late: BigInt = (1..=300u32).map(|k| BigInt::from(k).pow(8)).sum();
    check_values(&[
        ("sum(k=-300..300, k^8 - k//7 + k%5)", &powers.to_string()),
        ("sum(k=-9..9, k//7 + k%5 + k//-2)", "27"),
        ("sum(k=1..300, k^8)", &late.to_string()),
        ("sum(k=2..4, k/2)", "9/2"),
        ("sum(k=2^63-2..2^63, k) - 3*2^63", "-3"),
    ]);
}
