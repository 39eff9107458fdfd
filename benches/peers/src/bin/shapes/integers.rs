//! The functions of `int` on `BigInt`, with its copies to and from limbs, against GMP on its own type.
//! Both sides allocate their results. Sizes are bits.

use std::ffi::CString;
use std::hint::black_box;

use cyclotome::{BigInt, int};
use cyclotome_peers::inputs::{Random, big};
use cyclotome_peers::{Table, gmp_parse, sizes, wanted};
use rug::Integer;
use rug::integer::{IsPrime, Order};
use rug::ops::Pow;

/// A million digits.
const HUGE: usize = 3_321_928;

/// One value in both types.
struct Number(BigInt, Integer);

impl From<Integer> for Number {
    fn from(value: Integer) -> Self {
        let magnitude = BigInt::from(big(value.as_limbs()));
        Self(if value < 0 { -magnitude } else { magnitude }, value)
    }
}

/// An odd number of exactly so many bits.
fn odd(bits: usize, seed: u64) -> Number {
    let mut value =
        Integer::from_digits(&Random::new(seed).words(bits.div_ceil(64)), Order::Lsf).keep_bits(bits as u32);
    value.set_bit(0, true).set_bit(bits as u32 - 1, true);
    value.into()
}

fn two_to(exponent: usize) -> Integer {
    Integer::from(1) << exponent as u32
}

/// Times a row, and checks that the results agree.
fn row<T: Into<BigInt>, U: Into<Integer>>(
    table: &mut Table,
    label: &str,
    ours: impl Fn() -> T,
    gmp: impl Fn() -> U,
) {
    let mut first = None;
    let mut second = None;
    table.row(
        label,
        &mut [
            ("Cyclotome", &mut || first = Some(black_box(ours()))),
            ("GMP", &mut || second = Some(black_box(gmp().into()))),
        ],
    );
    assert!(first.map(T::into) == second.map(|value| Number::from(value).0), "{label}");
}

/// Two operands of one shape.
fn pairs(table: &mut Table, shape: &str, Number(a, x): Number, Number(b, y): Number) {
    let label = |name: &str| format!("{name}, {shape}");
    let Number(product, multiple) = Integer::from(&x * &y).into();
    let Number(long, z) = (&multiple + Integer::from(&y / 3)).into();
    let Number(m, n) = (y.clone() | 1u8).into();
    row(table, &label("mul"), || int::mul(&a, &b), || &x * &y);
    let by_gmp = || <(Integer, Integer)>::from(z.div_rem_ref(&y)).1;
    row(table, &label("div_rem"), || int::div_rem(&long, &b).unwrap().1, by_gmp);
    row(table, &label("div"), || int::div(&long, &b).unwrap(), || &z / &y);
    row(table, &label("div_exact"), || int::div_exact(&product, &b).unwrap(), || multiple.div_exact_ref(&y));
    row(table, &label("gcd"), || int::gcd(&a, &b), || x.gcd_ref(&y));
    row(table, &label("lcm"), || int::lcm(&a, &b).unwrap(), || x.lcm_ref(&y));
    let by_gmp = || <(Integer, Integer, Integer)>::from(x.extended_gcd_ref(&y)).2;
    row(table, &label("extended_gcd"), || int::extended_gcd(&a, &b).unwrap().2, by_gmp);
    let by_gmp = || x.invert_ref(&y).map_or(Integer::ZERO, Integer::from);
    row(table, &label("inverse_mod"), || int::inverse_mod(&a, &b).unwrap_or_default(), by_gmp);
    row(table, &label("jacobi"), || int::jacobi(&a, &m).unwrap(), || x.jacobi(&n));
}

/// One operand, or a result, of so many bits.
fn singles(table: &mut Table, bits: usize) {
    let label = |name: &str| format!("{name}, {bits}");
    let Number(a, x) = odd(bits, 1);
    row(table, &label("square"), || int::square(&a), || x.square_ref());
    row(table, &label("sqrt"), || int::sqrt(&a).unwrap(), || x.sqrt_ref());
    for degree in [3, 7, 101] {
        row(
            table,
            &label(&format!("root {degree}")),
            || int::nth_root(&a, degree.into()).unwrap(),
            || x.root_ref(degree),
        );
    }
    // With no small factor, every exponent has to be tried.
    let Number(rough, y) = (Integer::from(1_000_003).pow(bits as u32 / 20 - 1) * 65_537u32).into();
    row(
        table,
        &label("perfect_power"),
        || int::perfect_power(&rough).unwrap().is_some(),
        || y.is_perfect_power(),
    );
    let count = bits as u32 * 3 / 5;
    let Number(three, base) = Integer::from(3).into();
    row(table, &label("pow of 3"), || int::pow(&three, count.into()).unwrap(), || (&base).pow(count));
    let Number(fifth, root) = odd(bits / 5, 3);
    row(table, &label("fifth power"), || int::pow(&fifth, 5).unwrap(), || (&root).pow(5u32));
    let Number(rich, z) = (base.clone().pow(count / 2) * odd(bits / 2, 4).1).into();
    let by_gmp = || <(Integer, u32)>::from(z.remove_factor_ref(&base)).1;
    row(table, &label("valuation"), || int::valuation(&rich, &three).unwrap(), by_gmp);

    let n = (bits / (bits.ilog2() as usize - 3)) as u32;
    row(table, &label("factorial"), || int::factorial::<BigInt>(n.into()).unwrap(), || Integer::factorial(n));
    row(
        table,
        &label("primorial"),
        || int::primorial::<BigInt>(count.into()).unwrap(),
        || Integer::primorial(count),
    );
    let n = bits as u32 * 7 / 5;
    row(table, &label("fibonacci"), || int::fibonacci::<BigInt>(n.into()).unwrap(), || Integer::fibonacci(n));
    for (name, n, k) in [
        ("central binomial", bits as u32, bits as u32 / 2),
        ("binomial of 10^9", 1_000_000_000, bits as u32 / 24),
    ] {
        let top = BigInt::from(n);
        row(table, &label(name), || int::binomial(&top, k.into()).unwrap(), || Integer::binomial_u(n, k));
    }
    let text = x.to_string_radix(10);
    row(table, &label("to_string"), || int::to_string(&a, 10).unwrap().len(), || x.to_string_radix(10).len());
    let terminated = CString::new(text.clone()).unwrap();
    row(table, &label("parse"), || int::parse::<BigInt>(&text, 10).unwrap(), || gmp_parse(&terminated));
}

fn residues(table: &mut Table, bits: usize) {
    let label = |name: &str| format!("{name}, {bits}");
    let Number(a, x) = odd(bits, 1);
    let Number(e, f) = odd(bits, 2);
    let Number(even, y) = Integer::from(&x - 1).into();
    for (name, base, peer, Number(m, n)) in [
        ("pow_mod", &a, &x, odd(bits, 3)),
        ("pow_mod, even modulus", &a, &x, (odd(bits - 5, 3).1 << 5u32).into()),
        ("pow_mod 2^k", &a, &x, two_to(bits).into()),
        ("pow_mod 2^k, even base", &even, &y, two_to(bits).into()),
    ] {
        row(
            table,
            &label(name),
            || int::pow_mod(base, &e, &m).unwrap(),
            || peer.pow_mod_ref(&f, &n).unwrap(),
        );
    }
    let Number(p, q) = x.clone().next_prime().into();
    // Up to 24 repetitions GMP runs Baillie–PSW alone.
    row(
        table,
        &label("is_probable_prime"),
        || int::is_probable_prime(&p).unwrap(),
        || q.is_probably_prime(24) != IsPrime::No,
    );
    row(table, &label("next_prime"), || int::next_prime(&e).unwrap(), || f.next_prime_ref());
}

/// `pow_mod` by a power of two, where the peer is our own general modulus of the same size.
fn special() {
    for (name, k, c) in
        [("2^n + 1", 1, 1), ("2^n − 1", 1, -1), ("k·2^n ± c", 12_345, -7), ("k·2^n + 1", 3, 1)]
    {
        let mut table = Table::new(&format!("Squarings mod {name}"), "bits");
        for bits in sizes(&[1_279, 4_423, 9_689, 16_384, 44_497, 216_091, 1_327_099]) {
            let base = odd(bits - 1, 1).0;
            let exponent = BigInt::from(1) << ((1 << 30) / bits).clamp(30, 400);
            let [special, general] = [(BigInt::from(k) << bits) + c, odd(bits, 2).0];
            let job = |modulus| drop(black_box(int::pow_mod(&base, &exponent, modulus)));
            table.row(bits, &mut [("Special", &mut || job(&special)), ("General", &mut || job(&general))]);
        }
        table.finish();
    }
}

pub fn run() {
    if wanted("integers") {
        let mut table = Table::new("Integers of every shape", "call, bits");
        for bits in sizes(&[60, 128, 500, 2_000, 20_000]) {
            pairs(&mut table, &bits.to_string(), odd(bits, 1), odd(bits, 2));
            singles(&mut table, bits);
        }
        for [long, short] in [[1_000_000, 60], [1_000_000, 500], [20_000, 2_000], [500, 200_000]] {
            pairs(&mut table, &format!("{long} by {short}"), odd(long, 1), odd(short, 2));
        }
        pairs(&mut table, "100000 by 2^k", odd(100_000, 1), two_to(99_000).into());
        pairs(
            &mut table,
            "sparse 100000",
            (two_to(100_000) + 1u8).into(),
            (two_to(60_001) - two_to(77) - 1u8).into(),
        );
        [60, 128, 256, 512, 768, 2_048].into_iter().for_each(|bits| residues(&mut table, bits));
        table.finish();
    }
    if wanted("huge") {
        let mut table = Table::new("Integers of a million digits", "call, bits");
        pairs(&mut table, &HUGE.to_string(), odd(HUGE, 1), odd(HUGE, 2));
        singles(&mut table, HUGE);
        table.finish();
    }
    if wanted("special") {
        special();
    }
}
