//! Conversion, division, roots, gcd and sequences, against GMP and FLINT. Sizes are decimal digits.

use std::ffi::{CStr, CString};
use std::fmt::Display;
use std::hint::black_box;

use cyclotome::{BigUint, int};
use cyclotome_peers::inputs::{Random, big};
use cyclotome_peers::{Table, gmp_parse, sizes, start, wanted};
use flint3_sys as flint;
use num_integer::Integer as _;
use rug::Integer;
use rug::integer::Order;

const LARGE: &[usize] = &[1_000, 30_000, 1_000_000, 5_000_000, 40_000_000];

/// A FLINT integer that is not negative.
struct Fmpz(flint::fmpz);

impl Fmpz {
    fn new(value: &Integer) -> Self {
        let limbs = value.as_limbs();
        // SAFETY: the pointer and the length are those of one slice, which is not empty.
        Self::written(|out| unsafe { flint::fmpz_set_ui_array(out, limbs.as_ptr(), limbs.len() as i64) })
    }

    fn written(write: impl FnOnce(*mut flint::fmpz)) -> Self {
        let mut fresh = Self(0);
        write(&mut fresh.0);
        fresh
    }

    fn to_integer(&self) -> Integer {
        // SAFETY: the integer is valid and not negative, and `limbs` has room for it.
        unsafe {
            let mut limbs = vec![0u64; flint::fmpz_size(&self.0) as usize + 1];
            flint::fmpz_get_ui_array(limbs.as_mut_ptr(), limbs.len() as i64, &self.0);
            Integer::from_digits(&limbs, Order::Lsf)
        }
    }
}

impl Drop for Fmpz {
    fn drop(&mut self) {
        // SAFETY: the integer is valid, and is not used again.
        unsafe { flint::fmpz_clear(&mut self.0) }
    }
}

/// The result of a FLINT function that writes its first argument.
macro_rules! flint {
    ($function:ident($($argument:expr),*)) => {
        // SAFETY: every argument is a word, a live `Fmpz` or a C string.
        Fmpz::written(|out| unsafe { flint::$function(out, $($argument),*); })
    };
}

fn random(digits: usize, seed: u64) -> Integer {
    let bits = (digits as f64 * 10f64.log2()) as usize;
    let mut limbs = Random::new(seed).words(bits.div_ceil(64));
    limbs[(bits - 1) / 64] |= 1 << 63;
    Integer::from_digits(&limbs, Order::Lsf) >> (bits.wrapping_neg() % 64)
}

/// Times a row, and checks that the last results agree.
fn compare<T: PartialEq, F>(
    table: &mut Table,
    digits: usize,
    (ours, gmp, flint): (impl Fn() -> T, impl Fn() -> T, impl Fn() -> F),
    convert: impl Fn(&F) -> T,
) {
    let (mut a, mut b, mut c) = (None, None, None);
    table.row(
        digits,
        &mut [
            ("Cyclotome", &mut || a = Some(ours())),
            ("GMP", &mut || b = Some(gmp())),
            ("FLINT", &mut || c = Some(flint())),
        ],
    );
    assert!(a == b && b == c.as_ref().map(convert), "the results differ at {digits} digits");
}

fn table(name: &str, title: &str, standard: &[usize], row: impl Fn(&mut Table, usize)) {
    if wanted(name) {
        let mut table = Table::new(title, "digits");
        sizes(standard).into_iter().for_each(|digits| row(&mut table, digits));
        table.finish();
    }
}

/// The least n for which a growing `log10` reaches `digits`.
fn argument_for(digits: usize, log10: impl Fn(f64) -> f64) -> u32 {
    (0..32)
        .rev()
        .fold(0, |n, bit| if log10(f64::from(n | 1 << bit)) < digits as f64 { n | 1 << bit } else { n })
        + 1
}

fn conversion() {
    table("print", "Printing in decimal", LARGE, |table, digits| {
        let a = random(digits, 1);
        let x = Fmpz::new(&a);
        let by_flint = || {
            let mut text = vec![0u8; digits + 4];
            // SAFETY: the buffer has room for the digits, a sign and a terminator.
            unsafe { flint::fmpz_get_str(text.as_mut_ptr().cast(), 10, &x.0) };
            text
        };
        let read = |text: &Vec<u8>| CStr::from_bytes_until_nul(text).unwrap().to_str().unwrap().to_owned();
        compare(
            table,
            digits,
            (|| int::to_string(&a, 10).unwrap(), || a.to_string_radix(10), by_flint),
            read,
        );
    });
    table("parse", "Parsing decimal", LARGE, |table, digits| {
        let text = int::to_string(&random(digits, 1), 10).unwrap();
        let terminated = CString::new(text.clone()).unwrap();
        let by_gmp = || gmp_parse(&terminated);
        let jobs =
            (|| int::parse(&text, 10).unwrap(), by_gmp, || flint!(fmpz_set_str(terminated.as_ptr(), 10)));
        compare(table, digits, jobs, Fmpz::to_integer);
    });
}

fn arithmetic() {
    table("mul", "Product of two `rug::Integer`s", &LARGE[..3], |table, digits| {
        let (a, b) = (random(digits, 1), random(digits, 2));
        let (x, y) = (Fmpz::new(&a), Fmpz::new(&b));
        let jobs = (|| int::mul(&a, &b), || Integer::from(&a * &b), || flint!(fmpz_mul(&x.0, &y.0)));
        compare(table, digits, jobs, Fmpz::to_integer);
    });
    table("divide", "Quotient and remainder, by a divisor of half the digits", LARGE, |table, digits| {
        let (a, b) = (random(digits, 1), random(digits / 2, 2));
        let (x, y) = (Fmpz::new(&a), Fmpz::new(&b));
        let by_flint = || {
            let mut rest = Fmpz(0);
            (flint!(fmpz_tdiv_qr(&mut rest.0, &x.0, &y.0)), rest)
        };
        let jobs = (|| int::div_rem(&a, &b).unwrap(), || a.div_rem_ref(&b).into(), by_flint);
        compare(table, digits, jobs, |(quotient, rest)| (quotient.to_integer(), rest.to_integer()));
    });
    table("sqrt", "Square root", LARGE, |table, digits| {
        let a = random(digits, 1);
        let x = Fmpz::new(&a);
        let jobs = (|| int::sqrt(&a).unwrap(), || a.sqrt_ref().into(), || flint!(fmpz_sqrt(&x.0)));
        compare(table, digits, jobs, Fmpz::to_integer);
    });
    table("gcd", "Greatest common divisor", &[100, 1_000, 30_000, 1_000_000, 2_500_000], |table, digits| {
        let common = random(digits / 50 + 1, 3);
        let (a, b) = (random(digits, 1) * &common, random(digits, 2) * &common);
        let (x, y) = (Fmpz::new(&a), Fmpz::new(&b));
        let jobs = (|| int::gcd(&a, &b), || a.gcd_ref(&b).into(), || flint!(fmpz_gcd(&x.0, &y.0)));
        compare(table, digits, jobs, Fmpz::to_integer);
    });
    table(
        "powmod",
        "Modular power, by an exponent of 600 digits",
        &[150, 600, 5_000, 30_000],
        |table, digits| {
            let (a, e, m): (_, _, Integer) = (random(digits, 1), random(600, 2), random(digits, 3) | 1);
            let [x, y, z] = [&a, &e, &m].map(Fmpz::new);
            let by_gmp = || a.pow_mod_ref(&e, &m).unwrap().into();
            let jobs = (|| int::pow_mod(&a, &e, &m).unwrap(), by_gmp, || flint!(fmpz_powm(&x.0, &y.0, &z.0)));
            compare(table, digits, jobs, Fmpz::to_integer);
        },
    );
}

fn sequences() {
    table("factorial", "Factorial", LARGE, |table, digits| {
        let n = argument_for(digits, |n| n * (n / 1f64.exp()).log10());
        let jobs = (
            || int::factorial(n.into()).unwrap(),
            || Integer::factorial(n).into(),
            || flint!(fmpz_fac_ui(n.into())),
        );
        compare(table, digits, jobs, Fmpz::to_integer);
    });
    table("binomial", "Binomial coefficient C(3k, k)", &LARGE[..4], |table, digits| {
        let k = argument_for(digits, |k| k * 6.75f64.log10());
        let by_flint = || flint!(fmpz_bin_uiui((3 * k).into(), k.into()));
        let ours = || int::binomial(&Integer::from(3 * k), k.into()).unwrap();
        compare(table, digits, (ours, || Integer::binomial_u(3 * k, k).into(), by_flint), Fmpz::to_integer);
    });
    table("fibonacci", "Fibonacci number", &LARGE[..4], |table, digits| {
        let n = argument_for(digits, |n| n * std::f64::consts::GOLDEN_RATIO.log10());
        let jobs = (
            || int::fibonacci(n.into()).unwrap(),
            || Integer::fibonacci(n).into(),
            || flint!(fmpz_fib_ui(n.into())),
        );
        compare(table, digits, jobs, Fmpz::to_integer);
    });
}

/// What a caller with short `BigUint`s gains or loses by calling us.
fn small() {
    type Operation = fn(&BigUint, &BigUint, &BigUint) -> BigUint;
    let operations: [(&str, Operation, Operation); 3] = [
        ("product", |_, a, b| int::mul(a, b), |_, a, b| a * b),
        ("division", |long, a, _| int::div_rem(long, a).unwrap().1, |long, a, _| long.div_rem(a).1),
        ("gcd", |_, a, b| int::gcd(a, b), |_, a, b| a.gcd(b)),
    ];
    let mut table = Table::new("Short operands as `BigUint`", "limbs");
    for (name, ours, theirs) in operations {
        for limbs in sizes(&[1, 2, 4, 8, 16, 50]) {
            let mut random = Random::new(1);
            let [long, a, b] = [2 * limbs, limbs, limbs].map(|len| big(&random.words(len)));
            assert_eq!(ours(&long, &a, &b), theirs(&long, &a, &b));
            let time = |operation: Operation| drop(black_box(operation(black_box(&long), &a, &b)));
            table.row(
                format!("{name}, {limbs}"),
                &mut [("Cyclotome", &mut || time(ours)), ("num-bigint", &mut || time(theirs))],
            );
        }
    }
    table.finish();
}

/// Times a row on `BigUint`s against GMP on its own type, and checks that the results agree.
fn against_gmp<T: Display, U: Display>(
    table: &mut Table,
    label: String,
    ours: impl Fn() -> T,
    gmp: impl Fn() -> U,
) {
    table.row(
        label,
        &mut [("Cyclotome", &mut || drop(black_box(ours()))), ("GMP", &mut || drop(black_box(gmp())))],
    );
    assert_eq!(ours().to_string(), gmp().to_string());
}

/// Everyday sizes, with the copies to and from limbs that num-bigint needs. Both sides allocate their results.
fn short() {
    let mut table = Table::new("Everyday operations on `BigUint`", "limbs");
    for limbs in sizes(&[16, 27, 45, 77, 140, 256]) {
        let mut random = Random::new(1);
        let mut words = [2 * limbs, limbs, limbs, 4].map(|len| random.words(len));
        words[2][0] |= 1;
        let [long, a, b, e] = words.each_ref().map(|words| big(words));
        let [z, x, y, f] = words.each_ref().map(|words| Integer::from_digits(words, Order::Lsf));
        let text = CString::new(x.to_string()).unwrap();
        let digits = text.to_str().unwrap();
        let (table, label) = (&mut table, |name| format!("{name}, {limbs}"));
        against_gmp(table, label("mul"), || int::mul(&a, &b), || Integer::from(&x * &y));
        let by_gmp = || <(Integer, Integer)>::from(z.div_rem_ref(&y)).1;
        against_gmp(table, label("div_rem"), || int::div_rem(&long, &b).unwrap().1, by_gmp);
        against_gmp(table, label("sqrt"), || int::sqrt(&a).unwrap(), || Integer::from(x.sqrt_ref()));
        against_gmp(table, label("gcd"), || int::gcd(&a, &b), || Integer::from(x.gcd_ref(&y)));
        against_gmp(table, label("print"), || int::to_string(&a, 10).unwrap(), || x.to_string_radix(10));
        against_gmp(
            table,
            label("parse"),
            || int::parse::<BigUint>(digits, 10).unwrap(),
            || gmp_parse(&text),
        );
        let by_gmp = || Integer::from(x.pow_mod_ref(&f, &y).unwrap());
        against_gmp(table, label("pow_mod"), || int::pow_mod(&a, &e, &b).unwrap(), by_gmp);
    }
    table.finish();
}

fn main() {
    start();
    conversion();
    arithmetic();
    sequences();
    if wanted("small") {
        small();
    }
    if wanted("short") {
        short();
    }
}
