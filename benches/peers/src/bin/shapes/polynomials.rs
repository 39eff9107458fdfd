//! The functions of `poly`, against FLINT. `CALLS=gcd,div_rem` keeps only the rows of those calls.
//!
//! Both sides allocate their results. Over Q both start and end with each coefficient in lowest terms, and the
//! table `denominator` shows what that costs. A ring has no row for a call that FLINT lacks there. The programs
//! `poly` and `grids` time the cyclic, prepared and many-variable products, which it lacks everywhere.

mod peer;

use cyclotome::poly::{self, Algebra};
use cyclotome::ring::{Integers, Modulo, Rationals, Ring};
use cyclotome::{BigInt, BigUint};
use cyclotome_peers::exact_poly::{Fraction, integers};
use cyclotome_peers::inputs::Random;
use cyclotome_peers::{Table, wanted};
use peer::{BigModulus, Peer, Rational};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Call {
    Mul,
    Square,
    MulTruncated,
    MulMiddle,
    DivRem,
    ExactDivRem,
    Gcd,
    ExtendedGcd,
    PartialGcd,
    InverseMod,
    BerlekampMassey,
    PowMod,
    RecurrenceTerm,
    Pow,
    Product,
    Compose,
    TaylorShift,
    Evaluate,
    EvaluateMany,
    Interpolate,
    EvaluateGeometric,
    InterpolateGeometric,
}

const EXPONENT: u64 = 0xb7e1_5162_8aed_2a6b;
const POWER: u64 = 7;
/// Operands of this length have only their ends and a few other terms.
const SPARSE: usize = 999;

const PRODUCTS: &[[usize; 2]] =
    &[[3, 3], [10, 10], [64, 64], [1000, 3], [SPARSE, SPARSE], [1000, 1000], [30_000; 2]];
const QUOTIENTS: &[[usize; 2]] =
    &[[5, 3], [20, 10], [64, 32], [300, 2], [300, 298], [300, 150], [16_000, 8000]];
const EVEN: &[[usize; 2]] = &[[4, 3], [16, 15], [64, 63], [300, 299], [SPARSE, SPARSE], [8000, 7999]];
const POINTS: &[[usize; 2]] = &[[4, 4], [16, 16], [64, 64], [1000, 3], [3, 1000], [300, 300], [8000, 8000]];

/// Each call with its name, the lengths of f and g, and the most terms over the integers.
const CALLS: [(Call, &str, &[[usize; 2]], usize); 22] = [
    (Call::Mul, "mul", PRODUCTS, 30_000),
    (Call::Square, "square", &[[3, 0], [20, 0], [1000, 0]], 1000),
    (Call::MulTruncated, "mul_truncated", &[[4, 4], [20, 20], [1000, 1000]], 1000),
    (Call::MulMiddle, "mul_middle", &[[7, 4], [39, 20], [1999, 1000]], 2000),
    (Call::DivRem, "div_rem", QUOTIENTS, 300),
    (Call::ExactDivRem, "exact div_rem", QUOTIENTS, 16_000),
    (Call::Gcd, "gcd", EVEN, 1000),
    (Call::ExtendedGcd, "extended_gcd", EVEN, 64),
    (Call::PartialGcd, "partial_gcd", &[[17, 16], [301, 300], [8001, 8000]], 0),
    (Call::InverseMod, "inverse_mod", &[[3, 4], [15, 16], [63, 64], [3, 300], [2000, 2001]], 0),
    (Call::BerlekampMassey, "berlekamp_massey", &[[8, 0], [64, 0], [600, 0], [8000, 0]], 0),
    (Call::PowMod, "pow_mod", &[[3, 4], [16, 17], [64, 65], [2, 301], [300, 301], [3000, 3001]], 0),
    (Call::RecurrenceTerm, "recurrence_term", &[[0, 3], [0, 17], [0, 301], [0, 3001]], 0),
    (Call::Pow, "pow", &[[2, 0], [5, 0], [30, 0], [SPARSE, 0], [1000, 0]], 1000),
    (Call::Product, "product", &[[0, 4], [0, 20], [0, 300], [0, 8000]], 300),
    (Call::Compose, "compose", &[[4, 3], [20, 5], [3, 300], [60, 60]], 20),
    (Call::TaylorShift, "taylor_shift", &[[4, 1], [20, 1], [64, 1], [300, 1], [2000, 1]], 2000),
    (Call::Evaluate, "evaluate", &[[4, 1], [16, 1], [64, 1], [SPARSE, 1], [8000, 1]], 8000),
    (Call::EvaluateMany, "evaluate_many", POINTS, 1000),
    (Call::Interpolate, "interpolate", &[[4, 4], [16, 16], [64, 64], [300, 300], [8000, 8000]], 300),
    (Call::EvaluateGeometric, "evaluate_geometric", &[[8, 8], [64, 64], [8000, 8000]], 0),
    (Call::InterpolateGeometric, "interpolate_geometric", &[[8, 8], [64, 64], [8000, 8000]], 0),
];

/// The operands of a call, from the terms that `draw` gives.
fn operands<R: Algebra>(
    call: Call,
    lens: [usize; 2],
    ring: &R,
    draw: &mut dyn FnMut() -> R::Element,
) -> [Vec<R::Element>; 2] {
    let mut random = |len: usize| {
        let mut terms = vec![ring.zero(); len];
        for k in (0..len).filter(|&k| len != SPARSE || k % 171 == 0 || k == len - 1) {
            while ring.is_zero(&terms[k]) {
                terms[k] = draw();
            }
        }
        terms
    };
    let [mut f, mut g] = lens.map(&mut random);
    let times = |f: &[R::Element], g: &[R::Element]| poly::mul_in(f, g, ring).unwrap();
    let is_exact = ring.characteristic() == BigInt::ZERO;
    match call {
        Call::ExactDivRem => f = times(&f[..=lens[0] - lens[1]], &g),
        Call::DivRem if is_exact => g[lens[1] - 1] = ring.one(),
        Call::RecurrenceTerm => g[lens[1] - 1] = ring.one(),
        Call::Gcd | Call::ExtendedGcd if lens[0] != SPARSE => {
            let shared = random(lens[1] / 2 + 1);
            [f, g] = [f, g].map(|f| times(&f[shared.len() - 1..], &shared));
        }
        Call::PowMod if lens[0] == 2 => f = vec![ring.zero(), ring.one()],
        Call::Product | Call::TaylorShift | Call::Evaluate | Call::EvaluateMany | Call::Interpolate
            if is_exact =>
        {
            g = (0..lens[1]).map(|k| ring.element(k as i128 + 3)).collect();
        }
        _ => {}
    }
    match call {
        Call::Interpolate if is_exact && ring.div(&ring.one(), &ring.element(2)).is_err() => {
            f = poly::evaluate_many(&f, &g, ring).unwrap();
        }
        // FLINT interpolates only whole values quickly.
        Call::Interpolate if is_exact => f = f.iter().map(|c| ring.mul(c, &ring.element(27_720))).collect(),
        _ => {}
    }
    [f, g]
}

fn table<R: Algebra, P: Peer<Element = R::Element>>(
    title: &str,
    ring: &R,
    peer: &P,
    most_terms: impl Fn(Call, usize) -> usize,
    draw: &mut dyn FnMut() -> R::Element,
) {
    let mut table = Table::new(title, "call, terms");
    let chosen = std::env::var("CALLS").ok();
    for (call, name, shapes, most_exact) in CALLS {
        let is_chosen =
            chosen.as_ref().is_none_or(|list| list.split(',').any(|chosen| name.ends_with(chosen)));
        for &lens in
            shapes.iter().filter(|lens| is_chosen && lens[0].max(lens[1]) <= most_terms(call, most_exact))
        {
            let [f, g] = operands(call, lens, ring, draw);
            let [a, b] = [&f, &g].map(|terms| peer.poly(terms));
            let Some(expected) = peer.call(call, &a, &b) else { continue };
            let ours = ours(call, &f, &g, ring);
            for (index, (mut found, expected)) in ours().into_iter().zip(&expected).enumerate() {
                let mut expected = peer.terms(expected);
                match call {
                    Call::PartialGcd if index > 0 => continue,
                    Call::PartialGcd => {
                        [found, expected] = [found, expected].map(|f| poly::gcd(&f, &[], ring).unwrap());
                    }
                    Call::BerlekampMassey if index == 0 => {
                        let monic = poly::gcd(&expected, &[], ring).unwrap();
                        expected = monic.iter().rev().skip(1).map(|c| ring.neg(c)).collect();
                    }
                    Call::RecurrenceTerm if index == 0 => drop(expected.drain(..g.len() - 2)),
                    _ => {}
                }
                expected.resize(expected.len().max(found.len()), ring.zero());
                assert!(found == expected, "{name} differs at {lens:?}");
            }
            let size = |len: &usize| if *len == SPARSE { "sparse 999".into() } else { len.to_string() };
            let sizes = Vec::from_iter(lens.iter().filter(|&&len| len > 0).map(size));
            table.row(
                format!("{name}, {}", sizes.join(" by ")),
                &mut [("Cyclotome", &mut || drop(ours())), ("FLINT", &mut || drop(peer.call(call, &a, &b)))],
            );
        }
    }
    table.finish();
}

type Results<R> = [Vec<<R as cyclotome::ring::Coefficients>::Element>; 3];

/// The call, with whatever form of its operands it needs made beforehand.
fn ours<'a, R: Algebra>(
    call: Call,
    f: &'a [R::Element],
    g: &'a [R::Element],
    ring: &'a R,
) -> impl Fn() -> Results<R> + 'a {
    let exponent = BigUint::from(EXPONENT);
    let factors = Vec::from_iter(g.iter().map(|root| [ring.neg(root), ring.one()]));
    // From 0, …, 0, 1 the term is the top coefficient of x^k mod g.
    let rule = Vec::from_iter(g.iter().rev().skip(1).map(|c| ring.neg(c)));
    let first = Vec::from_iter((0..rule.len()).rev().map(|k| ring.element((k == 0).into())));
    let [one, ratio] = [1, 25].map(|c| ring.element(c));
    move || {
        let only = match call {
            Call::Mul => poly::mul_in(f, g, ring),
            Call::Square => poly::square(f, ring),
            Call::MulTruncated => poly::mul_truncated(f, g, f.len(), ring),
            Call::MulMiddle => poly::mul_middle(f, g, g.len() - 1..f.len(), ring),
            Call::DivRem | Call::ExactDivRem => {
                let (quotient, remainder) = poly::div_rem(f, g, ring).unwrap();
                return [quotient, remainder, Vec::new()];
            }
            Call::Gcd => poly::gcd(f, g, ring),
            Call::ExtendedGcd => return poly::extended_gcd(f, g, ring).unwrap().into(),
            Call::PartialGcd => return poly::partial_gcd(f, g, f.len() / 2, ring).unwrap().into(),
            Call::InverseMod => poly::inverse_mod(f, g, ring),
            Call::BerlekampMassey => poly::berlekamp_massey(f, ring),
            Call::PowMod => poly::pow_mod(f, &exponent, g, ring),
            Call::RecurrenceTerm => poly::recurrence_term(&rule, &first, &exponent, ring).map(|c| vec![c]),
            Call::Pow => poly::pow(f, POWER, ring),
            Call::Product => poly::product(&factors, ring),
            Call::Compose => poly::compose(f, g, ring),
            Call::TaylorShift => poly::taylor_shift(f, &g[0], ring),
            Call::Evaluate => poly::evaluate(f, &g[0], ring).map(|value| vec![value]),
            Call::EvaluateMany => poly::evaluate_many(f, g, ring),
            Call::Interpolate => poly::interpolate(g, f, ring),
            Call::EvaluateGeometric => poly::evaluate_geometric(f, &one, &ratio, g.len(), ring),
            Call::InterpolateGeometric => poly::interpolate_geometric(&one, &ratio, f, ring),
        };
        [only.unwrap(), Vec::new(), Vec::new()]
    }
}

pub fn run() {
    let mut random = Random::new(1);
    for (name, title, prime) in [
        ("narrow", "Polynomials mod 998244353", 998_244_353),
        ("word", "Polynomials mod 2^64 − 59", u64::MAX - 58),
    ] {
        if wanted(name) {
            table(title, &Modulo::new(prime).unwrap(), &prime, |_, _| usize::MAX, &mut || {
                random.below(prime)
            });
        }
    }
    if wanted("field") {
        let prime: BigInt = (BigInt::from(1) << 255) - 19;
        let ring = Modulo::new(prime.clone()).unwrap();
        let most = |call, _| match call {
            Call::Mul | Call::DivRem | Call::Evaluate => usize::MAX,
            Call::PowMod | Call::RecurrenceTerm => 301,
            _ => 2000,
        };
        let draw = &mut || ring.reduce(&integers(&mut random, 1, 320)[0]);
        table("Polynomials mod 2^255 − 19", &ring, &BigModulus::new(&prime), most, draw);
    }
    for (_, bits) in [("small", 20), ("large", 200)].into_iter().filter(|(name, _)| wanted(name)) {
        let draw = &mut || integers(&mut random, 1, bits).remove(0);
        table(&format!("Polynomials over Z, {bits} bits"), &Integers, &Integers, |_, most| most, draw);
    }
    let draw = &mut || Fraction::new(BigInt::from(random.below(199)) - 99, (1 + random.below(12)).into());
    if wanted("rational") {
        let most = |call, most: usize| if call == Call::Mul { most } else { most.min(1000) };
        table("Polynomials over Q", &Rationals, &Rational { in_lowest_terms: true }, most, draw);
    }
    if wanted("denominator") {
        let title = "Products over Q, where FLINT keeps a common denominator";
        let most = |call, most| if call == Call::Mul { most } else { 0 };
        table(title, &Rationals, &Rational { in_lowest_terms: false }, most, draw);
    }
}
