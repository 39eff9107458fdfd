//! Planned prime-field transforms against their definition.

use crate::common::Random;
use cyclotome::ntt::Plan;
use cyclotome::poly::{self, Product};
use cyclotome::ring::{Grid, Modulo};
use cyclotome::{Algorithm, Error, Word};

const GOLDILOCKS: u64 = 0xffff_ffff_0000_0001;

fn mul(a: u64, b: u64, p: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(p)) as u64
}

fn pow(base: u64, exponent: u64, p: u64) -> u64 {
    (0..64).rev().fold(1, |x, bit| mul(mul(x, x, p), if exponent >> bit & 1 == 1 { base } else { 1 }, p))
}

/// The value of a row-major grid at one point an axis, by Horner's rule.
fn evaluate(data: &[u64], shape: &[usize], point: &[u64], p: u64) -> u64 {
    let Some((&len, inner)) = shape.split_first() else { return data[0] % p };
    data.chunks(data.len() / len).rfold(0, |sum, part| {
        let term = evaluate(part, inner, &point[1..], p);
        ((u128::from(sum) * u128::from(point[0]) + u128::from(term)) % u128::from(p)) as u64
    })
}

/// Checks every entry of a small transform and a sample of a large one, then the inverse.
fn check<W: Word + TryFrom<u64>>(shape: &[usize], prime: W, negacyclic: bool, reversed: bool) {
    let builder = Plan::builder(shape, prime);
    let builder = if negacyclic { builder.negacyclic() } else { builder };
    let plan = if reversed { builder.bit_reversed() } else { builder }.build().unwrap();
    let (p, len): (u64, usize) = (prime.into(), shape.iter().product());
    let mask = u64::MAX >> (64 - 8 * size_of::<W>());
    let narrow = |values: &[u64]| Vec::from_iter(values.iter().map(|&x| W::try_from(x).ok().unwrap()));
    let mut random = Random::new(p ^ len as u64);
    let unreduced = random.words(len).iter().map(|x| x & mask).collect();
    for input in [unreduced, vec![p - 1; len], vec![mask; len]] {
        let mut data = narrow(&input);
        plan.forward(&mut data).unwrap();
        for sample in 0..len.min(if len < 1000 { 70 } else { 4 }) {
            let index = if len <= 70 { sample } else { random.below(len as u64) as usize };
            let coordinate = |axis: usize| {
                let k = (index / shape[axis + 1..].iter().product::<usize>() % shape[axis]) as u64;
                let k = if reversed { k.reverse_bits().unbounded_shr(64 - shape[axis].ilog2()) } else { k };
                pow(plan.roots()[axis].into(), if negacyclic { 2 * k + 1 } else { k }, p)
            };
            let point = Vec::from_iter((0..shape.len()).map(coordinate));
            assert_eq!(data[index].into(), evaluate(&input, shape, &point, p), "{plan:?} at {index}");
        }
        let lifted = data.iter().map(|&x| x.into() + (mask - x.into()) / p * p);
        let mut data = narrow(&Vec::from_iter(lifted));
        plan.inverse(&mut data).unwrap();
        assert!(data.iter().zip(&input).all(|(&x, y)| x.into() == y % p), "{plan:?}");
    }
}

fn check_every_kind(shape: &[usize], p: u64) {
    for (negacyclic, reversed) in [(false, false), (false, true), (true, false), (true, true)] {
        let exists = |&len: &usize| (p - 1).is_multiple_of((len as u64) << u8::from(negacyclic));
        if shape.iter().all(|len| exists(len) && (!reversed || len.is_power_of_two())) {
            check(shape, p, negacyclic, reversed);
            if let Ok(p) = u32::try_from(p) {
                check(shape, p, negacyclic, reversed);
            }
        }
    }
}

#[test]
fn every_length_of_small_primes() {
    for p in [2, 3, 5, 7, 13, 17, 97, 257, 331, 769, 2311, 7681] {
        (1..p as usize).for_each(|len| check_every_kind(&[len], p));
    }
}

#[test]
fn primes_of_every_width() {
    let is_prime = |p: u64| pow(2, p - 1, p) == 1 && (3..50).any(|base| pow(base, p / 2, p) == p - 1);
    for bits in 17..=64 {
        let step = 256 * 3 * 17;
        let mut candidates = (1..=((u64::MAX >> (64 - bits)) - 1) / step).rev().map(|k| k * step + 1);
        let p = candidates.find(|&p| is_prime(p)).unwrap();
        [8, 17, 128, 192].into_iter().for_each(|len| check_every_kind(&[len], p));
    }
}

#[test]
fn long_transforms() {
    check_every_kind(&[1 << 16], 65_537);
    check_every_kind(&[1 << 13], 998_244_353);
    check_every_kind(&[7 << 10], 998_244_353);
    check_every_kind(&[119 << 5], 998_244_353);
    [1 << 12, 15 << 8, 65_537].into_iter().for_each(|len| check_every_kind(&[len], GOLDILOCKS));
    check_every_kind(&[10_061], 20_123);
    check_every_kind(&[4 * 11 * 137], u64::MAX - 58);
}

#[test]
fn several_dimensions() {
    let shapes: [&[usize]; 6] = [&[2, 3], &[1, 5, 1], &[17, 20], &[64, 2, 4], &[3, 4, 5, 2], &[320, 128]];
    shapes.into_iter().for_each(|shape| check_every_kind(shape, GOLDILOCKS));
    [&[128, 64][..], &[7, 64, 17]].into_iter().for_each(|shape| check_every_kind(shape, 998_244_353));
}

#[test]
fn pointwise_products_are_convolutions() {
    let mut random = Random::new(3);
    for p in [998_244_353, GOLDILOCKS] {
        for shape in [&[128][..], &[34], &[64, 2]] {
            let [f, g] = [(); 2].map(|()| Grid::new(random.words(shape.iter().product()), shape).unwrap());
            let plan = Plan::builder(shape, p).negacyclic().build().unwrap();
            let (mut a, mut b) = (f.data().to_vec(), g.data().to_vec());
            plan.forward(&mut a).unwrap();
            plan.forward(&mut b).unwrap();
            plan.mul_pointwise(&mut a, &b).unwrap();
            plan.inverse(&mut a).unwrap();
            let products = Vec::from_iter(shape.iter().map(|&n| Product::Negacyclic(n)));
            let h = poly::mul_grid_with(&f, &g, &products, &Modulo::new(p).unwrap(), Algorithm::Schoolbook);
            assert_eq!(a, h.unwrap().data());

            let mut unreduced = f.data().to_vec();
            plan.mul_pointwise(&mut unreduced, g.data()).unwrap();
            assert!((0..a.len()).all(|i| unreduced[i] == mul(f.data()[i], g.data()[i], p)));
        }
    }
}

#[test]
fn roots_are_the_callers_or_powers_of_the_least_primitive_root() {
    assert_eq!(Plan::new(1 << 10, 998_244_353u64).unwrap().roots(), [pow(3, 119 << 13, 998_244_353)]);
    for len in [64, 96, 51] {
        let p = GOLDILOCKS;
        let root = pow(Plan::new(len, p).unwrap().roots()[0], 7, p);
        let mut x = Vec::from_iter((0..len).map(|j| u64::from(j == 1)));
        Plan::builder(&[len], p).roots(&[root]).build().unwrap().forward(&mut x).unwrap();
        assert_eq!(x, Vec::from_iter((0..len as u64).map(|k| pow(root, k, p))));
    }
}

#[test]
fn each_fault_has_its_own_error() {
    for modulus in [0, 1, 9, 561, u64::MAX] {
        assert_eq!(Plan::new(2, modulus).unwrap_err(), Error::NotPrime { modulus });
    }
    let of = |shape: &[usize]| Plan::builder(shape, 17u32);
    let no_root = |order| Error::NoRootOfUnity { order, modulus: 17 };
    assert_eq!(of(&[4, 3]).build().unwrap_err(), no_root(3));
    assert_eq!(of(&[32]).build().unwrap_err(), no_root(32));
    assert_eq!(of(&[16]).negacyclic().build().unwrap_err(), no_root(32));
    assert!(matches!(of(&[usize::MAX]).negacyclic().build(), Err(Error::NoRootOfUnity { .. })));
    for (root, actual) in [(0, 0), (16, 2), (2, 8)] {
        let error = Error::WrongRootOrder { root: root.into(), modulus: 17, expected: 4, actual };
        assert_eq!(of(&[4]).roots(&[root]).build().unwrap_err(), error);
    }
    assert!(matches!(of(&[4]).roots(&[4, 4]).build(), Err(Error::ShapeMismatch { .. })));
    assert!(matches!(of(&[0]).build(), Err(Error::InvalidLength { len: 0, .. })));
    let mut point = [20];
    of(&[]).build().unwrap().forward(&mut point).unwrap();
    assert_eq!(point, [3]);
    assert!(matches!(of(&[16; 40]).build(), Err(Error::TooLarge { .. })));
    assert!(matches!(
        Plan::builder(&[6], 7u32).bit_reversed().build(),
        Err(Error::InvalidLength { len: 6, .. })
    ));

    let plan = of(&[4]).build().unwrap();
    assert!(matches!(plan.forward(&mut [0; 3]), Err(Error::ShapeMismatch { .. })));
    assert!(matches!(plan.inverse(&mut [0; 8]), Err(Error::ShapeMismatch { .. })));
    assert!(matches!(plan.mul_pointwise(&mut [0; 4], &[0; 5]), Err(Error::ShapeMismatch { .. })));
}
