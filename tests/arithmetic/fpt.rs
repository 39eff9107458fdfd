//! The fast polynomial transform and its products, against their definitions.

use std::cell::Cell;
use std::ops::{Add, Sub};

use crate::common::{Random, big};
use cyclotome::fpt::{self, Order};
use cyclotome::ring::{Grid, Int64, Integers, Modulo, Ring};
use cyclotome::{BigInt, Error};
use num_complex::Complex;

const ORDERS: [Order; 3] = [Order::Natural, Order::ReversedInput, Order::ReversedOutput];

/// [N, L] for M = ½, 1, 2 and 4, and for a multiple of N/2 that is no power of two.
fn shapes() -> impl Iterator<Item = [usize; 2]> {
    (1..=5).flat_map(|t| [1, 2, 4, 8, 3].map(|halves| [1 << t, halves << (t - 1)])).chain([[1, 1], [1, 5]])
}

fn small_grid(shape: [usize; 2], random: &mut Random) -> Grid<i64> {
    Grid::new((0..shape[0] * shape[1]).map(|_| random.below(2001) as i64 - 1000).collect(), &shape).unwrap()
}

fn by_definition(grid: &Grid<i64>) -> Grid<i64> {
    let (count, len) = (grid.shape()[0], grid.shape()[1]);
    let mut values = grid.map(|_| 0);
    for (k, value) in values.data_mut().chunks_mut(len).enumerate() {
        for (index, c) in grid.data().iter().enumerate() {
            let power = index % len + 2 * len / count * (index / len) * k;
            value[power % len] += if (power / len).is_multiple_of(2) { *c } else { -c };
        }
    }
    values
}

fn rows_reversed_if(reverse: bool, grid: &Grid<i64>) -> Grid<i64> {
    let mut rows: Vec<_> = grid.data().chunks(grid.shape()[1]).enumerate().collect();
    rows.sort_by_key(|&(index, _)| if reverse { index.reverse_bits() } else { index });
    Grid::new(rows.into_iter().flat_map(|(_, row)| row.to_vec()).collect(), grid.shape()).unwrap()
}

#[test]
fn both_algorithms_match_the_definition_for_every_coefficient_type() {
    let mut random = Random::new(1);
    for (shape, order) in shapes().flat_map(|shape| ORDERS.map(|order| (shape, order))) {
        let natural = small_grid(shape, &mut random);
        let input = rows_reversed_if(order == Order::ReversedInput, &natural);
        let expected = rows_reversed_if(order == Order::ReversedOutput, &by_definition(&natural));

        let mut words = input.clone();
        fpt::forward_in_place(&mut words, order).unwrap();
        assert_eq!(words, expected, "{shape:?}, {order:?}");
        fpt::backward_in_place(&mut words, order).unwrap();
        assert_eq!(words, input.map(|c| c * shape[0] as i64));

        let to_complex = |&c: &i64| Complex::new(c as f64, -0.5 * c as f64);
        let mut complex = input.map(to_complex);
        fpt::forward_in_place(&mut complex, order).unwrap();
        assert_eq!(complex, expected.map(to_complex));

        fn both_ways<R: Ring>(input: &Grid<i64>, expected: &Grid<i64>, ring: &R, order: Order) {
            let [input, expected] = [input, expected].map(|grid| grid.map(|&c| ring.element(c.into())));
            assert_eq!(fpt::forward(&input, ring, order).as_ref(), Ok(&expected));
            assert_eq!(fpt::inverse(&expected, ring, order), Ok(input));
        }
        both_ways(&input, &expected, &Integers, order);
        both_ways(&input, &expected, &Modulo::new(u64::MAX).unwrap(), order);
        both_ways(&input, &expected, &Modulo::new(1u32).unwrap(), order);
    }
}

/// Counts its sums and differences. It cannot multiply or negate, so code that did would not compile.
#[derive(Clone)]
struct Counting<'a>(&'a Cell<usize>);

impl Counting<'_> {
    fn counted(self) -> Self {
        self.0.update(|count| count + 1);
        self
    }
}

impl Add for Counting<'_> {
    type Output = Self;

    fn add(self, _: Self) -> Self {
        self.counted()
    }
}

impl Sub for Counting<'_> {
    type Output = Self;

    fn sub(self, _: Self) -> Self {
        self.counted()
    }
}

#[test]
fn the_transform_takes_exactly_m_n_squared_log_n_additions_and_no_multiplication() {
    for (log, twice_m) in (1..=7).flat_map(|log| [1, 2, 4, 8].map(|twice_m| (log, twice_m))) {
        let (n, additions) = (1usize << log, Cell::new(0));
        let len = twice_m * n / 2;
        let mut grid = Grid::new(vec![Counting(&additions); n * len], &[n, len]).unwrap();
        for order in ORDERS {
            fpt::forward_in_place(&mut grid, order).unwrap();
            assert_eq!(2 * additions.take(), twice_m * n * n * log);
            fpt::backward_in_place(&mut grid, order).unwrap();
            assert_eq!(2 * additions.take(), twice_m * n * n * log);
        }
    }
}

/// Random signed entries, and the extremes of both signs.
fn hard_integers(len: usize, bits: usize, random: &mut Random) -> [Vec<BigInt>; 3] {
    let top: BigInt = (BigInt::from(1) << bits) - 1;
    let mixed =
        (0..len).map(|_| BigInt::from(big(&random.words(bits / 64 + 1))) % (2 * &top + 1) - &top).collect();
    [mixed, vec![-&top; len], vec![top; len]]
}

fn negacyclic_by_definition(f: &[BigInt], g: &[BigInt], n: usize) -> Vec<BigInt> {
    let mut product = vec![BigInt::ZERO; n];
    for (i, a) in f.iter().enumerate() {
        for (k, b) in (i..).zip(g) {
            product[k % n] += if (k / n).is_multiple_of(2) { a * b } else { -a * b };
        }
    }
    product
}

fn cyclic_by_definition(f: &[BigInt], g: &[BigInt], [rows, columns]: [usize; 2]) -> Vec<BigInt> {
    let mut product = vec![BigInt::ZERO; f.len()];
    for (i, a) in f.iter().enumerate() {
        for (j, b) in g.iter().enumerate() {
            product[(i / columns + j / columns) % rows * columns + (i + j) % columns] += a * b;
        }
    }
    product
}

#[test]
fn negacyclic_products_match_the_definition() {
    let mut random = Random::new(2);
    let small = (1..=17).flat_map(|n| [(n, n, n), (3 * n + 1, 2 * n, n), (n, 2, 5 * n)]);
    for (f_len, g_len, n) in
        small.chain([(0, 3, 4), (0, 0, 1), (64, 64, 64), (512, 20, 512), (4096, 2, 4096)])
    {
        for bits in [9, 45, 100, 200] {
            let (fs, gs) = (hard_integers(f_len, bits, &mut random), hard_integers(g_len, bits, &mut random));
            for (f, g) in [(&fs[0], &gs[0]), (&fs[1], &gs[2])] {
                assert_eq!(fpt::mul_negacyclic(f, g, n, &Integers), Ok(negacyclic_by_definition(f, g, n)));
            }
        }
    }
}

#[test]
fn cyclic_convolutions_match_the_definition() {
    let mut random = Random::new(3);
    let lengths = [1, 2, 3, 4, 8];
    let small = lengths.iter().flat_map(|&rows| lengths.map(|columns| [rows, columns]));
    for shape in small.chain([[0, 3], [2, 0], [16, 16], [5, 12], [128, 2], [1, 256]]) {
        for bits in [9, 45, 100, 200] {
            let [fs, gs] = [(); 2].map(|()| hard_integers(shape[0] * shape[1], bits, &mut random));
            for (f, g) in [(&fs[0], &gs[0]), (&fs[1], &gs[2])] {
                let grid = |data: &[BigInt]| Grid::new(data.to_vec(), &shape).unwrap();
                let expected = grid(&cyclic_by_definition(f, g, shape));
                assert_eq!(fpt::convolve_cyclic(&grid(f), &grid(g), &Integers), Ok(expected), "{shape:?}");
            }
        }
    }
}

#[test]
fn extremes_of_every_width_fit_the_working_type() {
    for (f_bits, g_bits) in (1..135).flat_map(|bits| [(bits, bits), (bits, bits + 1)]) {
        let [_, _, f] = hard_integers(16, f_bits, &mut Random::new(4));
        for g in &hard_integers(16, g_bits, &mut Random::new(4))[1..] {
            assert_eq!(fpt::mul_negacyclic(&f, g, 16, &Integers), Ok(negacyclic_by_definition(&f, g, 16)));
            let grid = |data: &[BigInt]| Grid::new(data.to_vec(), &[4, 4]).unwrap();
            let product = fpt::convolve_cyclic(&grid(&f), &grid(g), &Integers).unwrap();
            assert_eq!(product.data(), vec![&f[0] * &g[0] * 16; 16]);
        }
    }
}

#[test]
fn products_work_mod_every_modulus() {
    fn check<R: Ring + fpt::Integral>(f: Vec<R::Element>, g: Vec<R::Element>, ring: &R)
    where
        R::Element: Into<BigInt>,
    {
        let lift = |f: &[R::Element]| f.iter().cloned().map(Into::into).collect::<Vec<BigInt>>();
        let lower = |f: Vec<BigInt>| f.iter().map(|c| ring.big_element(c)).collect::<Vec<_>>();
        let expected = lower(negacyclic_by_definition(&lift(&f), &lift(&g), 32));
        assert_eq!(fpt::mul_negacyclic(&f, &g, 32, ring), Ok(expected), "{ring:?}");
        let expected = lower(cyclic_by_definition(&lift(&f), &lift(&g), [8, 4]));
        let [f, g] = [f, g].map(|data| Grid::new(data, &[8, 4]).unwrap());
        assert_eq!(fpt::convolve_cyclic(&f, &g, ring).unwrap().data(), expected, "{ring:?}");
    }
    let mut random = Random::new(5);
    for m in (0..64).flat_map(|k| [1 << k, (1 << k) + 2, u64::MAX >> k]) {
        check(random.words(32), vec![m - 1; 32], &Modulo::new(m).unwrap());
    }
    check(random.words(32), random.words(32), &Modulo::wrapping());
    check(vec![u32::MAX; 32], (0..32).collect(), &Modulo::wrapping());
    let [f, g, _] = hard_integers(32, 300, &mut random);
    check(f, g, &Modulo::new(BigInt::from(10).pow(50)).unwrap());
}

#[test]
fn machine_integers_are_exact_or_refused() {
    assert_eq!(fpt::mul_negacyclic(&[i64::MIN, i64::MAX], &[1], 2, &Int64), Ok(vec![i64::MIN, i64::MAX]));
    assert_eq!(fpt::mul_negacyclic(&[i64::MAX; 2], &[i64::MIN; 2], 1, &Int64), Ok(vec![0]));
    let overflow = fpt::mul_negacyclic(&[1, i64::MIN], &[-1], 2, &Int64);
    assert_eq!(overflow, Err(Error::Overflow { index: 1, target: "i64" }));
}

#[test]
fn impossible_requests_are_refused() {
    let zeros = |shape: &[usize]| Grid::new(vec![0i64; shape.iter().product()], shape).unwrap();
    for (shape, faulty) in [([3, 6], 3), ([0, 2], 0), ([8, 2], 2), ([8, 6], 6), ([2, 0], 0)] {
        let refusal = fpt::forward_in_place(&mut zeros(&shape), Order::Natural);
        assert!(matches!(refusal, Err(Error::InvalidLength { len, .. }) if len == faulty));
    }
    assert!(matches!(
        fpt::forward_in_place(&mut zeros(&[4]), Order::Natural),
        Err(Error::InvalidArgument { .. })
    ));
    let mismatch = fpt::convolve_cyclic(&zeros(&[2, 4]), &zeros(&[4, 2]), &Int64);
    assert!(matches!(mismatch, Err(Error::ShapeMismatch { .. })));
    assert!(matches!(fpt::mul_negacyclic(&[1], &[1], 0, &Int64), Err(Error::InvalidLength { .. })));
    assert!(matches!(fpt::mul_negacyclic(&[1], &[1], usize::MAX, &Int64), Err(Error::TooLarge { .. })));

    let odd = Grid::new(vec![1u32, 0], &[2, 1]).unwrap();
    let even_modulus = fpt::inverse(&odd, &Modulo::new(2).unwrap(), Order::Natural);
    assert_eq!(even_modulus, Err(Error::NotInvertible { value: 2.into(), modulus: Some(2.into()) }));
    let fraction = fpt::inverse(&odd.map(|&c| c.into()), &Integers, Order::Natural);
    assert!(fraction.unwrap_err().to_string().contains("multiple of 2"));
}
