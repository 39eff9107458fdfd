//! Every method, forced, against the definition.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use super::frame::{Frame, Outline};
use super::power::Method;
use super::recurrence::multiplier_bits;
use super::{Monomial, Packing, Space, Terms};
use crate::ring::AnyModulo;
use crate::runtime::Context;
use crate::testing::Random;

type Naive = BTreeMap<Vec<u128>, BigInt>;

fn naive_product(f: &Naive, g: &Naive) -> Naive {
    let mut product = Naive::new();
    for ((left, a), (right, b)) in f.iter().flat_map(|f| g.iter().map(move |g| (f, g))) {
        *product.entry(left.iter().zip(right).map(|(i, j)| i + j).collect()).or_default() += a * b;
    }
    product
}

fn terms<M: Monomial>(f: &Naive, space: &Space<M>) -> Terms<M> {
    let kept =
        f.iter().filter(|(exponents, _)| exponents.iter().enumerate().all(|(i, &own)| own <= space.limit(i)));
    let reduced = |c: &BigInt| space.modulus.map_or(c.clone(), |ring| c.mod_floor(ring.modulus()));
    let terms = kept.map(|(exponents, c)| (space.packing.pack(exponents.iter().copied()), reduced(c)));
    terms.filter(|(_, c)| !c.is_zero()).collect()
}

/// Plain, spaced, shifted or homogeneous, with small, extreme or long coefficients.
fn polynomial(random: &mut Random, variables: usize, len: u64, form: u64) -> Naive {
    let step = 1 + form % 3;
    let shift = form / 3 % 2 * 2;
    let size = random.below(4);
    let term = |_| {
        let mut exponents =
            Vec::from_iter((0..variables).map(|_| u128::from(shift + step * random.below(4))));
        if form >= 6 && variables > 1 {
            exponents[0] = 40 - exponents[1..].iter().sum::<u128>();
        }
        let c = match size {
            0 => BigInt::from([i64::MIN, i64::MAX][random.below(2) as usize]),
            1 => BigInt::from(random.word() as i64) << 300u32,
            _ => BigInt::from(random.below(5) << (20 * size - 40)) - 2,
        };
        (exponents, c)
    };
    (0..len).map(term).collect()
}

fn check_every_method<M: Monomial + std::fmt::Debug>(packing: fn(usize) -> Packing) {
    let mut random = Random::new(12);
    let context = Context::new();
    let moduli = [3.into(), 12.into(), BigInt::from(1) << 64, (BigInt::from(1) << 89) - 1]
        .map(|m| AnyModulo::new(&m).unwrap());
    for case in 0..160 {
        let variables = 1 + random.below(3) as usize;
        let form = random.below(9);
        let exponent = 2 + random.below(4);
        let [f, g] = [0; 2].map(|_| polynomial(&mut random, variables, 2 + case % 5, form));
        let limits =
            Vec::from_iter((0..variables).map(|_| u128::from(random.below(if form < 6 { 24 } else { 160 }))));
        let limits = (case % 3 == 0).then_some(&limits[..]);
        let space = Space::<M>::new(packing(variables), limits, moduli.get(case as usize % 8), &context);
        let power = terms(&(1..exponent).fold(f.clone(), |power, _| naive_product(&power, &f)), &space);
        let product = naive_product(&f, &g);
        let triple = naive_product(&naive_product(&f, &g), &f);
        let f = terms(&f, &space);
        let g = terms(&g, &space);
        let product = terms(&product, &space);
        assert_eq!(space.pow(&f, exponent).unwrap(), power);
        assert_eq!(space.product(vec![f.clone(), g.clone(), f.clone()]).unwrap(), terms(&triple, &space));
        if f.len() < 2 || g.len() < 2 {
            continue;
        }
        let left = Outline::of(&f, &space);
        let right = Outline::of(&g, &space);
        assert_eq!(space.product_of_pairs(&f, &g).unwrap(), product);
        let result = left.clone().times(&right);
        if !result.vanishes(&space) {
            assert_eq!(space.grid_product((&f, &left), (&g, &right), &result).unwrap(), product);
        }
        for marks_first in [false, true].into_iter().filter(|_| space.cells_price(&f, &g, 1.0).is_some()) {
            assert_eq!(
                space.product_by_cells((&f, &left), (&g, &right), &result, marks_first).unwrap(),
                product
            );
        }
        let mut methods = vec![Method::Multinomial, Method::Squaring];
        methods.extend((!left.power(exponent).vanishes(&space)).then_some(Method::Grid));
        if limits.is_none() {
            methods.extend(
                (multiplier_bits(&Frame::new(&left, &space), &left, exponent) < 62.0)
                    .then_some(Method::Recurrence),
            );
            methods.extend((space.modulus.is_none() && left.bits < 70.0).then_some(Method::Values));
        }
        for method in methods {
            assert_eq!(space.pow_by(method, &f, &left, exponent).unwrap(), power, "{method:?}, case {case}");
        }
    }
}

#[test]
fn every_method_agrees_with_the_definition() {
    check_every_method::<i128>(|variables| Packing::narrow(variables).unwrap());
    check_every_method::<BigInt>(|variables| Packing::wide(variables).next().unwrap());
}

#[test]
fn a_product_in_many_intervals_loses_no_pair() {
    let mut random = Random::new(3);
    let context = Context::new();
    let mut scattered =
        |len, range| Naive::from_iter((0..len).map(|_| (vec![random.below(range).into()], i64::MIN.into())));
    let space = Space::<i128>::new(Packing::narrow(1).unwrap(), None, None, &context);
    for (f, g) in
        [(scattered(200, 300), scattered(900, 3000)), (scattered(2, 1 << 40), scattered(30_000, 1 << 40))]
    {
        let product = space.product_of_pairs(&terms(&f, &space), &terms(&g, &space)).unwrap();
        assert!(product == terms(&naive_product(&f, &g), &space));
    }
}

#[test]
fn a_product_in_many_blocks_loses_no_pair() {
    let mut random = Random::new(4);
    let context = Context::new();
    let space = Space::<i128>::new(Packing::narrow(2).unwrap(), None, None, &context);
    for size in [1 << 27, 1 << 40, i64::MAX] {
        let mut term = || {
            (
                Vec::from_iter([0; 2].map(|_| random.below(600).into())),
                (size * (random.below(3) as i64 - 1)).into(),
            )
        };
        let [f, g] = [60, 900].map(|len| Naive::from_iter((0..len).map(|_| term())));
        let product = terms(&naive_product(&f, &g), &space);
        let [f, g] = [f, g].map(|f| terms(&f, &space));
        let [left, right] = [&f, &g].map(|f| Outline::of(f, &space));
        let result = left.clone().times(&right);
        for marks_first in [false, true] {
            assert!(
                space.product_by_cells((&g, &right), (&f, &left), &result, marks_first).unwrap() == product
            );
        }
    }
}

#[test]
fn the_recurrence_keeps_many_long_coefficients() {
    let context = Context::new();
    let space = Space::<i128>::new(Packing::narrow(2).unwrap(), None, None, &context);
    let f = Naive::from_iter(
        [([0, 0], -6), ([0, 1], 1), ([1, 0], -2), ([1, 2], 3)]
            .map(|(exponents, c)| (exponents.to_vec(), c.into())),
    );
    let power = (1..48).fold(f.clone(), |power, _| naive_product(&power, &f));
    let f = terms(&f, &space);
    assert!(
        space.pow_by(Method::Recurrence, &f, &Outline::of(&f, &space), 48).unwrap() == terms(&power, &space)
    );
}

/// With fields of three bits, products that are no terms of the power borrow from their neighbours.
#[test]
fn the_recurrence_survives_full_fields() {
    let mut random = Random::new(5);
    let context = Context::new();
    let space = Space::<i128>::new(Packing::narrow(42).unwrap(), None, None, &context);
    for _ in 0..20 {
        let term = |_| {
            (
                (0..42).map(|i| u128::from(i > 37 && random.below(2) == 1)).collect(),
                (random.below(9) + 1).into(),
            )
        };
        let f: Naive = (0..7).map(term).collect();
        let cube = naive_product(&naive_product(&f, &f), &f);
        let f = terms(&f, &space);
        assert_eq!(
            space.pow_by(Method::Recurrence, &f, &Outline::of(&f, &space), 3).unwrap(),
            terms(&cube, &space)
        );
    }
}
