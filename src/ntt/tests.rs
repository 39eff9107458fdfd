//! Every method, with every kind of lane on every back end, against the definition.

use super::Plan;
use super::pipeline::Pipeline;
use crate::arch::Cpu;
use crate::error::Error;
use crate::kernel::complete::{Axis, Direction};
use crate::modular::is_prime;
use crate::modular::roots::root_of_unity;
use crate::testing::Random;

const GOLDILOCKS: u64 = 0xffff_ffff_0000_0001;

fn mul_add(a: u64, b: u64, c: u64, p: u64) -> u64 {
    ((u128::from(a) * u128::from(b) + u128::from(c)) % u128::from(p)) as u64
}

fn pow(base: u64, exponent: usize, p: u64) -> u64 {
    let bits = (0..usize::BITS - exponent.leading_zeros()).rev();
    bits.fold(1, |x, bit| mul_add(mul_add(x, x, 0, p), if exponent >> bit & 1 == 1 { base } else { 1 }, 0, p))
}

/// Entry `index` of the transform of `data`, by Horner's rule along each axis.
fn by_definition(data: &[u64], axes: &[Axis], mut index: usize, reversed: bool, p: u64) -> u64 {
    let mut values = data.to_vec();
    for axis in axes.iter().rev() {
        let k = index % axis.len;
        let k = if reversed { k.reverse_bits().unbounded_shr(usize::BITS - axis.len.ilog2()) } else { k };
        let point = pow(axis.root, if axis.negacyclic { 2 * k + 1 } else { k }, p);
        let at_point = |line: &[u64]| line.iter().rfold(0, |sum, &c| mul_add(sum, point, c, p));
        values = values.chunks(axis.len).map(at_point).collect();
        index /= axis.len;
    }
    values[0] % p
}

/// The primes with `bits` bits and roots of this order that are nearest each end of that range.
fn primes(bits: u32, order: u64) -> impl Iterator<Item = u64> {
    let multiples = (1u64 << (bits - 1)).div_ceil(order)..=((u64::MAX >> (64 - bits)) - 1) / order;
    let mut primes = multiples.map(move |k| k * order + 1).filter(|&p| is_prime(p));
    [primes.next_back(), primes.next()].into_iter().flatten()
}

/// One prime for each kind of lane, as large as that holds.
fn a_prime_of_each_kind(order: u64) -> impl Iterator<Item = u64> {
    let largest = [30, 31, 49, 50, 60, 62, 64].into_iter().flat_map(move |bits| primes(bits, order).next());
    largest.chain((GOLDILOCKS - 1).is_multiple_of(order).then_some(GOLDILOCKS))
}

/// The inputs that push lazy values to the ends of their ranges, in either direction.
fn extremes(len: usize, p: u64, random: &mut Random) -> [Vec<u64>; 4] {
    let edges = [0, 1, p - 1, p / 2, p / 2 + 1, (1 << 32) % p, 0xffff_ffff % p];
    let one_unreduced = (0..len).map(|index| if index == len - 1 { p } else { random.below(p) }).collect();
    [
        vec![p - 1; len],
        (0..len).map(|_| edges[random.below(7) as usize]).collect(),
        one_unreduced,
        random.words(len),
    ]
}

/// Checks `samples` entries of a batch of `count` arrays, and the round trip of all from either side.
fn check(shape: &[usize], count: usize, p: u64, [negacyclic, reversed]: [bool; 2], samples: usize) {
    let root = |len: usize| root_of_unity((len as u64) << u8::from(negacyclic), p).unwrap();
    let axes = Vec::from_iter(shape.iter().map(|&len| Axis { len, root: root(len), negacyclic }));
    let (len, mut random) = (shape.iter().product::<usize>(), Random::new(p));
    let pipelines =
        Cpu::available().into_iter().map(|cpu| (cpu, Pipeline::new(cpu, p, &axes, 1, reversed).unwrap()));
    let pipelines = Vec::from_iter(pipelines);
    for input in extremes(len * count, p, &mut random) {
        let residues = Vec::from_iter(input.iter().map(|x| x % p));
        let indices = Vec::from_iter((0..samples).map(|_| random.below(input.len() as u64) as usize));
        let value = |&i: &usize| by_definition(&input[i / len * len..][..len], &axes, i % len, reversed, p);
        let expected = Vec::from_iter(indices.iter().map(value));
        for (cpu, pipeline) in &pipelines {
            let case = format!("{count} × {axes:?} mod {p} on {cpu:?}, reversed: {reversed}");
            let run =
                |direction, mut data: Vec<u64>| pipeline.run(direction, &mut data).map(|()| data).unwrap();
            let transform = run(Direction::Forward, input.clone());
            assert!(indices.iter().zip(&expected).all(|(&i, &value)| transform[i] == value), "{case}");
            assert!(transform.iter().all(|&x| x < p), "{case}");
            assert!(run(Direction::Inverse, transform) == residues, "{case}");
            let coefficients = run(Direction::Inverse, input.clone());
            assert!(coefficients.iter().all(|&x| x < p), "{case}");
            assert!(run(Direction::Forward, coefficients) == residues, "{case}");
        }
    }
}

#[test]
fn primes_at_both_ends_of_every_width() {
    for p in (12..=64).flat_map(|bits| primes(bits, 128 * 3)).chain([GOLDILOCKS]) {
        check(&[64], 1, p, [true, true], 8);
        check(&[96], 1, p, [false, false], 8);
    }
}

#[test]
fn powers_of_two_alone_and_in_batches() {
    for p in a_prime_of_each_kind(1 << 14) {
        for log in [0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 11, 13] {
            let count = if log <= 8 { [1, 3, 19][log % 3] } else { 1 };
            check(&[1 << log], count, p, [log % 2 == 0, false], 4);
            check(&[1 << log], if log <= 6 { 20 - count } else { 1 }, p, [log % 2 == 1, true], 4);
        }
    }
}

#[test]
fn odd_radices() {
    for len in [3, 5, 7, 9, 15, 17, 23, 2 * 127, 23 * 16, 131, 3 * 5 * 7, 243, 3 * 5 * 17 * 4, 7 * 7 * 32] {
        for p in a_prime_of_each_kind(2 * len as u64) {
            check(&[len], 1, p, [true, false], 6);
            check(&[len], if len < 120 { 17 } else { 1 }, p, [false, false], 6);
        }
    }
}

#[test]
fn grids() {
    let shapes: [&[usize]; 12] = [
        &[],
        &[2; 9],
        &[4, 1, 8, 16],
        &[32, 2],
        &[1024, 2],
        &[15, 15],
        &[3, 2, 5, 16],
        &[16, 6, 3],
        &[640, 5],
        &[2, 257, 3],
        &[3, 257],
        &[17, 64],
    ];
    for (index, shape) in shapes.into_iter().enumerate() {
        let order = 2 * shape.iter().fold(1, |order, &len| num_integer::lcm(order, len as u64));
        for p in a_prime_of_each_kind(order) {
            check(shape, 1 + index % 2, p, [index % 3 == 0, false], 4);
            if order.is_power_of_two() {
                check(shape, 1, p, [index % 3 != 0, true], 4);
            }
        }
    }
}

/// Past the sizes at which work is cut into bands, tiles and tasks.
#[test]
fn more_than_the_cache_holds() {
    let p = 998_244_353;
    let cases: [(&[usize], usize); 6] = [
        (&[1 << 17], 1),
        (&[119 << 8], 1),
        (&[14, 4, 2048], 1),
        (&[128, 256], 1),
        (&[7], 5003),
        (&[64], 601),
    ];
    for (shape, count) in cases {
        check(shape, count, p, [count == 1, false], 2);
    }
    check(&[3, 2, 4096], 1, GOLDILOCKS, [false, false], 2);
}

#[test]
#[cfg(target_pointer_width = "64")]
fn tables_grow_with_the_axes_and_not_with_their_product() {
    assert_eq!(Plan::builder(&[16; 13], 17u32).build().unwrap().roots(), [3; 13]);
}

#[test]
fn batches_and_columns_hold_separate_transforms() {
    let (p, mut random) = (998_244_353u64, Random::new(2));
    for shape in [&[1][..], &[8], &[7, 4], &[1024]] {
        let (builder, len) = (Plan::builder(shape, p), shape.iter().product::<usize>());
        let plan = builder.clone().build().unwrap();
        let axes = Vec::from_iter(shape.iter().zip(plan.roots()).map(|(&len, &root)| Axis {
            len,
            root,
            negacyclic: false,
        }));
        for count in [1, 2, 5, 16, 19] {
            let input = random.words(len * count);
            let mut batch = input.clone();
            plan.forward_batch(&mut batch).unwrap();
            for (array, transform) in input.chunks(len).zip(batch.chunks(len)) {
                assert_eq!(transform[len / 3], by_definition(array, &axes, len / 3, false, p));
            }
            let interleaved =
                |data: &[u64]| Vec::from_iter((0..data.len()).map(|i| data[i % count * len + i / count]));
            let (columns, mut matrix) =
                (builder.clone().columns(count).build().unwrap(), interleaved(&input));
            columns.forward(&mut matrix).unwrap();
            assert_eq!(matrix, interleaved(&batch));
            columns.inverse(&mut matrix).unwrap();
            plan.inverse_batch(&mut batch).unwrap();
            assert_eq!(matrix, interleaved(&batch));
            assert!(batch.iter().zip(&input).all(|(&back, x)| back == x % p));
        }
        assert_eq!(plan.forward_batch(&mut []), Ok(()));
        assert!(matches!(builder.clone().columns(0).build(), Err(Error::InvalidLength { len: 0, .. })));
        assert!(matches!(builder.columns(usize::MAX).build(), Err(Error::TooLarge { .. })));
    }
    let plan = Plan::new(4, p).unwrap();
    assert!(matches!(plan.forward_batch(&mut [0; 6]), Err(Error::InvalidLength { len: 6, .. })));
    assert!(matches!(plan.inverse_batch(&mut [0; 3]), Err(Error::InvalidLength { len: 3, .. })));
}

#[test]
fn pointwise_products_of_extremes() {
    let (len, mut random) = (16 * 20 + 3, Random::new(1));
    for p in (3..=64).flat_map(|bits| primes(bits, 2)).chain([2, 3, GOLDILOCKS]) {
        for cpu in Cpu::available() {
            let pipeline = Pipeline::new(cpu, p, &[], 1, false).unwrap();
            for (a, b) in extremes(len, p, &mut random).into_iter().zip(extremes(len, p, &mut random)) {
                let mut product = a.clone();
                pipeline.mul_pointwise(&mut product, &b);
                assert!((0..len).all(|i| product[i] == mul_add(a[i], b[i], 0, p)), "mod {p} on {cpu:?}");
                if p >> 32 == 0 {
                    let [a, b] = [a, b].map(|words| Vec::from_iter(words.into_iter().map(|x| x as u32)));
                    let mut product = a.clone();
                    pipeline.mul_pointwise(&mut product, &b);
                    let is_right =
                        |i: usize| u64::from(product[i]) == mul_add(a[i].into(), b[i].into(), 0, p);
                    assert!((0..len).all(is_right), "mod {p} on {cpu:?}");
                }
            }
        }
    }
}
