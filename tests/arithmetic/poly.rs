//! Polynomial products of every shape, ring and algorithm, against their definition.

use crate::common::{Random, big, check_property};
use cyclotome::poly::{self, Multiply, Prepared, Product};
use cyclotome::ring::{Grid, Int64, Integers, Modulo};
use cyclotome::{Algorithm, BigInt, Error};
use num_integer::Integer;

const CLASSICAL: [Algorithm; 4] =
    [Algorithm::Auto, Algorithm::Schoolbook, Algorithm::Karatsuba, Algorithm::Ntt];

fn algorithms() -> impl Iterator<Item = Algorithm> {
    CLASSICAL.into_iter().chain([Algorithm::Fermat, Algorithm::Fpt, Algorithm::Float])
}

/// Where the term x^k goes, and whether it changes sign.
fn place(product: Product, k: usize) -> Option<(usize, bool)> {
    match product {
        Product::Full => Some((k, false)),
        Product::Truncated(n) => (k < n).then_some((k, false)),
        Product::Middle { start, len } => (k >= start && k - start < len).then(|| (k - start, false)),
        Product::Cyclic(n) => Some((k % n, false)),
        Product::Negacyclic(n) => Some((k % n, k / n % 2 == 1)),
        _ => unreachable!(),
    }
}

/// The definition: every term by every term, over the integers.
fn naive_grid(f: &Grid<BigInt>, g: &Grid<BigInt>, products: &[Product]) -> Grid<BigInt> {
    let axes = 0..products.len();
    let shape = Vec::from_iter(axes.clone().map(|a| products[a].terms(f.shape()[a], g.shape()[a])));
    let index = |shape: &[usize], i: usize, a: usize| i / shape[a + 1..].iter().product::<usize>() % shape[a];
    let mut h = vec![BigInt::ZERO; shape.iter().product()];
    for (i, x) in f.data().iter().enumerate() {
        for (j, y) in g.data().iter().enumerate() {
            let target = axes.clone().try_fold((0, false), |(offset, negated), a| {
                let (k, flips) = place(products[a], index(f.shape(), i, a) + index(g.shape(), j, a))?;
                Some((offset * shape[a] + k, negated != flips))
            });
            match target {
                Some((k, false)) => h[k] += x * y,
                Some((k, true)) => h[k] -= x * y,
                None => {}
            }
        }
    }
    Grid::new(h, &shape).unwrap()
}

fn naive(f: &[BigInt], g: &[BigInt], product: Product) -> Vec<BigInt> {
    naive_grid(&f.to_vec().into(), &g.to_vec().into(), &[product]).into_data()
}

fn naive_mod(f: &[u64], g: &[u64], product: Product, m: u128) -> Vec<u64> {
    let mut h = vec![0; product.terms(f.len(), g.len())];
    for (i, &a) in f.iter().enumerate() {
        for (j, &b) in g.iter().enumerate() {
            if let Some((k, negated)) = place(product, i + j) {
                let term = u128::from(a) * u128::from(b) % m;
                h[k] = ((u128::from(h[k]) + if negated { m - term } else { term }) % m) as u64;
            }
        }
    }
    h
}

fn lift<T: Copy + Into<BigInt>>(f: &[T]) -> Vec<BigInt> {
    f.iter().map(|&c| c.into()).collect()
}

fn integers(random: &mut Random, len: usize, bits: usize) -> Vec<BigInt> {
    let mut draw =
        || BigInt::from(big(&random.words(bits / 64 + 1)) >> (63 - bits % 64)) - (BigInt::from(1) << bits);
    (0..len).map(|_| draw()).collect()
}

fn any_product(random: &mut Random, span: usize) -> Product {
    let [kind, a, b] = [5, span + 2, span + 2].map(|bound| random.below(bound as u64) as usize);
    let kinds = [Product::Full, Product::Truncated(a), Product::Middle { start: a, len: b }];
    *kinds.iter().chain(&[Product::Cyclic(a / 2 + 1), Product::Negacyclic(a / 2 + 1)]).nth(kind).unwrap()
}

/// Checks a product mod m ≤ 2^64 in `u64`s, and in `u32`s where everything fits.
fn check_words(f: &[u64], g: &[u64], product: Product, m: u128, algorithms: &[Algorithm]) {
    let expected = naive_mod(f, g, product, m);
    let narrow = |f: &[u64]| f.iter().map(|&c| u32::try_from(c).ok()).collect::<Option<Vec<_>>>();
    for &algorithm in algorithms {
        let case = format!("{} by {} terms mod {m}, {product:?}, {algorithm}", f.len(), g.len());
        let ring = u64::try_from(m).map_or(Modulo::wrapping(), |m| Modulo::new(m).unwrap());
        assert_eq!(poly::mul_with(f, g, product, &ring, algorithm).unwrap(), expected, "{case}");
        if let (Some(f), Some(g), true) = (narrow(f), narrow(g), m <= 1 << 32) {
            let ring = u32::try_from(m).map_or(Modulo::wrapping(), |m| Modulo::new(m).unwrap());
            assert_eq!(poly::mul_with(&f, &g, product, &ring, algorithm).ok(), narrow(&expected), "{case}");
        }
    }
}

#[test]
fn mul_mod_matches_the_definition() {
    fn wide(f: Vec<u64>, g: Vec<u64>, m: u64) -> bool {
        poly::mul_mod(&f, &g, m.max(1)) == Ok(naive_mod(&f, &g, Product::Full, m.max(1).into()))
    }
    fn narrow(f: Vec<u32>, g: Vec<u32>, m: u32) -> bool {
        let widen = |f: &[u32]| Vec::from_iter(f.iter().map(|&c| u64::from(c)));
        widen(&poly::mul_mod(&f, &g, m.max(1)).unwrap())
            == naive_mod(&widen(&f), &widen(&g), Product::Full, m.max(1).into())
    }
    check_property(100, 200, wide as fn(_, _, _) -> bool);
    check_property(100, 200, narrow as fn(_, _, _) -> bool);
}

#[test]
fn moduli_of_every_width_on_extreme_and_unreduced_coefficients() {
    let mut random = Random::new(1);
    for m in
        (0..=64).flat_map(|k| [(1u128 << k) - 1, 1 << k, (1 << k) + 1]).filter(|m| (1..=1 << 64).contains(m))
    {
        let top = if m <= 1 << 32 { u64::from(u32::MAX) } else { u64::MAX };
        let largest = vec![(m - 1) as u64; 70];
        check_words(&largest, &largest, Product::Full, m, &CLASSICAL);
        check_words(&[top; 70], &[top; 33], Product::Full, m, &CLASSICAL);
        check_words(&random.words(40), &[u64::MAX; 21], Product::Full, m, &CLASSICAL);
    }
}

/// With every coefficient −1, entry k counts the pairs that reach it.
#[test]
fn long_products_of_the_largest_residue() {
    let moduli = [3, 65_537, 998_244_353, 1_000_000_007, (1 << 32) - 5, (1 << 50) - 27, u64::MAX - 58];
    for (m, n) in [(1 << 12, 1 << 12), ((1 << 12) + 1, (1 << 12) + 1), (20_000, 300), (20_000, 5), (1, 9000)]
    {
        for modulus in moduli {
            let h = poly::mul_mod(&vec![modulus - 1; m], &vec![modulus - 1; n], modulus).unwrap();
            let pairs = |k: usize| (k + 1).min(m).min(n).min(m + n - 1 - k) as u64 % modulus;
            assert_eq!(h, Vec::from_iter((0..m + n - 1).map(pairs)), "{m} by {n} mod {modulus}");
        }
    }
}

#[test]
fn lengths_at_and_past_the_primes_power_of_two() {
    let mut random = Random::new(2);
    for (p, order) in [(257, 256), (769, 256), (7681, 512)] {
        for len in [order - 1, order, order + 1, 2 * order + 1] {
            let [f, g] =
                [len / 2, len - len / 2 + 1].map(|len| Vec::from_iter((0..len).map(|_| random.below(p))));
            for product in [Product::Full, Product::Cyclic(order), Product::Negacyclic(order)] {
                check_words(&f, &g, product, p.into(), &[Algorithm::Auto, Algorithm::Ntt]);
            }
        }
    }
}

#[test]
fn every_short_length_crosses_the_thresholds() {
    let mut random = Random::new(3);
    for len in (0..100).chain([127, 128, 129, 255, 256, 257, 300]) {
        for m in [998_244_353, 1_000_000_007, u64::MAX - 58] {
            let [f, g] = [len, 150].map(|len| Vec::from_iter((0..len).map(|_| random.below(m))));
            check_words(&f, &f, Product::Full, m.into(), &[Algorithm::Auto, Algorithm::Karatsuba]);
            check_words(&f, &g, Product::Full, m.into(), &[Algorithm::Auto]);
        }
    }
    for len in 0..70 {
        let (f, g) = (integers(&mut random, len, 20), integers(&mut random, 70, 20));
        let expected = naive(&f, &g, Product::Full);
        assert_eq!(poly::mul(&f, &g), expected);
        let small = |f: &[BigInt]| Vec::from_iter(f.iter().map(|c| i64::try_from(c).unwrap()));
        assert_eq!(poly::mul_in(&small(&f), &small(&g), &Int64), Ok(small(&expected)));
    }
}

#[test]
fn middle_and_wrapped_products_at_transform_lengths() {
    let mut random = Random::new(4);
    for m in [998_244_353, 1 << 64] {
        let (f, g) = (random.words(256), random.words(129));
        let middles = [(128, 128), (127, 129), (128, 129), (129, 127), (200, 1), (1, 255), (383, 5)];
        let periods =
            [64, 100, 128, 256, 512].into_iter().flat_map(|n| [Product::Cyclic(n), Product::Negacyclic(n)]);
        for product in middles.map(|(start, len)| Product::Middle { start, len }).into_iter().chain(periods) {
            check_words(&f, &g, product, m, &[Algorithm::Auto, Algorithm::Ntt]);
            check_words(&f, &f, product, m, &[Algorithm::Auto]);
        }
    }
}

/// Checks one job over the integers, in `i64`s, and mod several numbers.
fn check_every_ring(f: &Grid<BigInt>, g: &Grid<BigInt>, products: &[Product]) {
    fn check<R: Multiply>(
        ring: &R,
        [f, g, h]: [&Grid<BigInt>; 3],
        products: &[Product],
        convert: impl Fn(&BigInt) -> R::Element,
    ) {
        let (f, g, h) = (f.map(&convert), g.map(&convert), h.map(&convert));
        for algorithm in algorithms() {
            let case = format!("{:?} by {:?}, {products:?}, {ring:?}, {algorithm}", f.shape(), g.shape());
            assert_eq!(poly::mul_grid_with(&f, &g, products, ring, algorithm).as_ref(), Ok(&h), "{case}");
        }
    }
    let h = naive_grid(f, g, products);
    let all = [f, g, &h];
    check(&Integers, all, products, BigInt::clone);
    if all.iter().all(|grid| grid.data().iter().all(|c| i64::try_from(c).is_ok())) {
        check(&Int64, all, products, |c| c.try_into().unwrap());
    }
    check(&Modulo::new(1000u32).unwrap(), all, products, |c| c.mod_floor(&1000.into()).try_into().unwrap());
    for m in [1.into(), BigInt::from(1) << 64, BigInt::from(10).pow(30)] {
        check(&Modulo::new(m.clone()).unwrap(), all, products, |c| c.mod_floor(&m));
        let unreduced =
            poly::mul_grid_with(f, g, products, &Modulo::new(m.clone()).unwrap(), Algorithm::Auto);
        assert_eq!(unreduced, Ok(h.map(|c| c.mod_floor(&m))));
    }
}

#[test]
fn every_shape_ring_and_algorithm_in_one_variable() {
    let mut random = Random::new(5);
    for case in 0..120 {
        let [m, n] = [(); 2].map(|()| random.below(if case % 4 == 0 { 90 } else { 9 }) as usize);
        let bits = [3, 28, 130][case % 3];
        let (f, g) = (integers(&mut random, m, bits), integers(&mut random, n, bits));
        check_every_ring(&f.into(), &g.into(), &[any_product(&mut random, m + n)]);
    }
}

#[test]
fn wrapping_transforms_in_every_ring() {
    let mut random = Random::new(15);
    for bits in [20, 100] {
        let (f, g) = (integers(&mut random, 128, bits).into(), integers(&mut random, 70, bits).into());
        let middles =
            [(69, 59), (68, 60), (69, 60), (70, 50)].map(|(start, len)| Product::Middle { start, len });
        for product in middles.into_iter().chain([Product::Cyclic(64), Product::Cyclic(128)]) {
            check_every_ring(&f, &g, &[product]);
        }
        let f = f.data();
        assert_eq!(poly::mul_cyclic(f, f, 128, &Integers), Ok(naive(f, f, Product::Cyclic(128))));
    }
}

#[test]
fn every_shape_ring_and_algorithm_in_several_variables() {
    let mut random = Random::new(6);
    for case in 0..120 {
        let [f, g] = [(); 2].map(|()| {
            let shape = Vec::from_iter((0..case % 5).map(|_| 1 + random.below(7 - case % 5) as usize));
            Grid::new(integers(&mut random, shape.iter().product(), 20), &shape).unwrap()
        });
        let spans = f.shape().iter().zip(g.shape());
        let products = Vec::from_iter(spans.map(|(m, n)| any_product(&mut random, m + n - 2)));
        check_every_ring(&f, &g, &products);
        assert_eq!(
            poly::mul_grid_with(&f, &f, &products, &Integers, Algorithm::Auto),
            Ok(naive_grid(&f, &f, &products))
        );
    }
    let [f, g] = [[9, 16], [8, 20]]
        .map(|shape| Grid::new(integers(&mut random, shape[0] * shape[1], 9), &shape).unwrap());
    check_every_ring(&f, &g, &[Product::Cyclic(8), Product::Cyclic(16)]);
    check_every_ring(&f, &g, &[Product::Cyclic(12), Product::Cyclic(5)]);
    check_every_ring(&f, &g, &[Product::Full; 2]);
    check_every_ring(&f, &Grid::new(vec![], &[0, 3]).unwrap(), &[Product::Cyclic(2), Product::Full]);
}

#[test]
fn coefficients_at_the_signed_bound() {
    for bits in (1..200).chain([255, 256, 257, 1000, 4096]) {
        let power: BigInt = BigInt::from(1) << bits;
        let (largest, len): (BigInt, _) = (&power - 1, [8, 64, 128][bits % 3]);
        let pairs = |k: usize| (k + 1).min(2 * len - 1 - k);
        for (a, b) in
            [(&largest, &largest), (&largest, &-&largest), (&-&power, &-&power), (&-&largest, &1.into())]
        {
            let (f, g) = (vec![a.clone(); len], vec![b.clone(); len]);
            assert_eq!(
                poly::mul(&f, &g),
                Vec::from_iter((0..2 * len - 1).map(|k| a * b * pairs(k))),
                "{bits}"
            );
        }
    }
}

#[test]
fn borrows_pass_through_zeros_and_ones() {
    let mut random = Random::new(7);
    for bits in [1, 31, 64, 300] {
        let power: BigInt = BigInt::from(1) << bits;
        let values: [BigInt; 6] = [0.into(), 0.into(), 1.into(), (-1).into(), -&power, &power - 1];
        for _ in 0..40 {
            let [f, g] =
                [12, 7].map(|len| Vec::from_iter((0..len).map(|_| values[random.below(6) as usize].clone())));
            for (f, g) in [(&f, &g), (&f, &f)] {
                let h = poly::mul_with(f, g, Product::Full, &Integers, Algorithm::Ntt);
                assert_eq!(h, Ok(naive(f, g, Product::Full)));
            }
        }
    }
}

#[test]
fn wide_and_uneven_coefficients() {
    let mut random = Random::new(8);
    for (m, f_bits, n, g_bits) in [
        (300, 64, 200, 64),
        (100, 350, 90, 5),
        (60, 3000, 50, 2000),
        (3, 90_000, 4, 70_000),
        (5000, 500, 4, 9),
    ] {
        let (f, g) = (integers(&mut random, m, f_bits), integers(&mut random, n, g_bits));
        let expected = naive(&f, &g, Product::Full);
        assert_eq!(poly::mul(&f, &g), expected);
        assert_eq!(poly::mul_middle(&g, &f, 2..m + 1, &Integers).unwrap(), expected[2..m + 1]);
    }
}

/// Large buffers are reused, so each product starts among the remains of the last.
#[test]
fn long_products_in_turn_agree_with_the_fermat_transform() {
    let mut random = Random::new(16);
    for (len, bits) in [(5000, 64), (4000, 60), (700, 1000), (600, 999)] {
        let (f, g) = (integers(&mut random, len, bits), integers(&mut random, len, bits));
        let h = poly::mul(&f, &g);
        assert_eq!(poly::verify_mul(&f, &g, &h, &Integers), Ok(()));
        assert!(poly::mul_with(&f, &g, Product::Full, &Integers, Algorithm::Fermat) == Ok(h));
    }
}

#[test]
fn middle_products_of_wide_coefficients() {
    let mut random = Random::new(14);
    let largest: BigInt = (BigInt::from(1) << 317) - 1;
    for len in 60..68 {
        let (long, short) = (integers(&mut random, 2 * len - 1, 317), integers(&mut random, len, 317));
        let ends_only =
            |len: usize| Vec::from_iter((0..len).map(|i| &largest * u8::from(i % (len - 1) == 0)));
        let mut negative = vec![-&largest; 2 * len - 1];
        negative[2 * len - 2] = 1.into();
        for f in [long, negative, ends_only(2 * len - 1)] {
            for g in [&short, &vec![largest.clone(); len], &ends_only(len)] {
                let middle = Product::Middle { start: len - 1, len };
                assert_eq!(
                    poly::mul_with(&f, g, middle, &Integers, Algorithm::Ntt),
                    Ok(naive(&f, g, middle))
                );
            }
        }
    }
}

#[test]
fn huge_coefficients_among_small_ones() {
    let mut random = Random::new(9);
    let (mut f, mut g) = (integers(&mut random, 200, 30), integers(&mut random, 150, 30));
    for (i, j, bits) in [(199, 70, 20_000), (0, 149, 3000), (50, 0, 200)] {
        (f[i], g[j]) = (integers(&mut random, 1, bits).remove(0), -(BigInt::from(1) << bits));
        for product in [Product::Full, Product::Middle { start: 100, len: 120 }] {
            let expected = naive(&f, &g, product);
            for algorithm in [Algorithm::Auto, Algorithm::Ntt, Algorithm::Fermat, Algorithm::Float] {
                assert_eq!(poly::mul_with(&f, &g, product, &Integers, algorithm).as_ref(), Ok(&expected));
            }
        }
        assert_eq!(poly::square(&f, &Integers), Ok(naive(&f, &f, Product::Full)));
    }

    // Packed at the width of its widest coefficient, this operand would fill 250 GB.
    let mut f = vec![BigInt::from(1); 100_000];
    f[500] = BigInt::from(1) << 20_000_000;
    let h = poly::mul(&f, &lift(&[1, -1]));
    assert_eq!((&h[500], &h[501]), (&(&f[500] - 1), &(1 - &f[500])));
    assert_eq!(h.iter().filter(|&c| *c != BigInt::ZERO).count(), 4);
}

#[test]
fn int64_overflows_exactly_when_an_entry_does_not_fit() {
    let mut random = Random::new(10);
    let values = [0, 0, 0, 0, 1, -1, 2, 1 << 31, -1 << 32, 3_037_000_500, 1 << 62, i64::MAX, i64::MIN];
    let mut outcomes = [0, 0];
    for case in 0..600 {
        let [f, g] = [7 + case % 7, 13 - case % 9].map(|kinds| {
            Vec::from_iter((0..1 + random.below(5)).map(|_| values[random.below(kinds) as usize]))
        });
        let product = any_product(&mut random, 6);
        let narrow = |(index, c)| i64::try_from(c).map_err(|_| Error::Overflow { index, target: "i64" });
        let expected: Result<Vec<_>, _> =
            naive(&lift(&f), &lift(&g), product).into_iter().enumerate().map(narrow).collect();
        outcomes[usize::from(expected.is_ok())] += 1;
        for algorithm in algorithms() {
            assert_eq!(
                poly::mul_with(&f, &g, product, &Int64, algorithm),
                expected,
                "{f:?} {g:?} {product:?}"
            );
        }
    }
    assert!(outcomes.iter().all(|&count| count > 50), "{outcomes:?}");

    // The true values are 2^64 and 2^128, which wrap to zero.
    let overflow = Err(Error::Overflow { index: 0, target: "i64" });
    assert_eq!(poly::mul_cyclic(&[1 << 24; 256], &[1 << 24; 256], 1, &Int64), overflow);
    assert_eq!(poly::mul_cyclic(&[i64::MIN; 2], &[i64::MIN; 2], 1, &Int64), overflow);
    // Huge terms that cancel are no overflow.
    let alternating = Vec::from_iter((0..200).map(|i| if i % 2 == 0 { i64::MAX } else { -i64::MAX }));
    assert_eq!(poly::mul_cyclic(&alternating, &[i64::MIN; 200], 200, &Int64), Ok(vec![0; 200]));
}

#[test]
fn a_prepared_operand_serves_any_sequence_of_partners() {
    fn check<R: Multiply>(ring: &R, mut draw: impl FnMut(usize, usize) -> Vec<R::Element>) {
        let middle = Product::Middle { start: 127, len: 129 };
        for product in
            [Product::Full, Product::Truncated(100), middle, Product::Cyclic(128), Product::Negacyclic(128)]
        {
            let g = draw(128, 1);
            let prepared = Prepared::new(g.clone(), product, ring);
            for (len, scale) in [
                (128, 1),
                (128, 1),
                (120, 1),
                (129, 1),
                (129, 2),
                (256, 1),
                (200, 1),
                (0, 1),
                (3, 1),
                (128, 1),
            ] {
                let f = draw(len, scale);
                assert_eq!(prepared.mul(&f), poly::mul_with(&f, &g, product, ring, Algorithm::Schoolbook));
            }
        }
    }
    let mut random = Random::new(11);
    for m in [998_244_353, 1_000_000_007, 257 * 769, u64::MAX - 58] {
        check(&Modulo::new(m).unwrap(), |len, _| random.words(len));
    }
    check(&Int64, |len, scale| random.words(len).iter().map(|&c| c as i64 >> (50 - 10 * scale)).collect());
    for bits in [40, 250] {
        check(&Integers, |len, scale| integers(&mut random, len, bits * scale));
    }
    check(&Modulo::new(BigInt::from(7).pow(90)).unwrap(), |len, scale| {
        integers(&mut random, len, 200 * scale)
    });
}

#[test]
fn correlation_slides_one_operand_along_the_other() {
    let (f, g) = ([3, 1, 4, 1, 5], [2, 7, 1]);
    let at = |k: usize| (0..3).filter_map(|j| Some(f.get((j + k).checked_sub(2)?)? * g[j])).sum::<i64>();
    assert_eq!(poly::correlate(&f, &g, &Int64), Ok((0..7).map(at).collect()));
}

#[test]
fn verification_catches_a_flipped_bit() {
    fn check<R: Multiply>(ring: &R, f: &[R::Element], g: &[R::Element], flip: impl Fn(&mut R::Element)) {
        let mut h = poly::mul_in(f, g, ring).unwrap();
        assert_eq!(poly::verify_mul(f, g, &h, ring), Ok(()));
        for index in [0, h.len() / 3, h.len() - 1] {
            flip(&mut h[index]);
            assert!(
                matches!(poly::verify_mul(f, g, &h, ring), Err(Error::VerificationFailed { .. })),
                "{ring:?}"
            );
            flip(&mut h[index]);
        }
        assert!(matches!(poly::verify_mul(f, g, &h[1..], ring), Err(Error::ShapeMismatch { .. })));
        assert_eq!(poly::verify_mul(f, &[], &[], ring), Ok(()));
    }
    let mut random = Random::new(12);
    let (f, g) = (integers(&mut random, 300, 500), integers(&mut random, 200, 70));
    check(&Integers, &f, &g, |c| *c ^= BigInt::from(1) << 333);
    check(&Modulo::new(BigInt::from(1) << 200).unwrap(), &f, &g, |c| *c ^= BigInt::from(1) << 199);
    check(&Int64, &[1, -2, 3], &[4, 5], |c| *c ^= i64::MIN);
    let (f, g) = (random.words(30_000), random.words(500));
    check(&Modulo::wrapping(), &f, &g, |c| *c ^= 1 << 63);
    check(&Modulo::new(2).unwrap(), &f, &g, |c| *c ^= 1);
}

/// 2^63·(x² + x) vanishes at every point mod 2^64, so no evaluation would see it.
#[test]
fn verification_catches_an_error_that_vanishes_everywhere() {
    let (mut random, ring) = (Random::new(13), Modulo::wrapping());
    let [f, g] =
        [[200, 100], [3, 4]].map(|shape| Grid::new(random.words(shape[0] * shape[1]), &shape).unwrap());
    let mut h = poly::mul_grid(&f, &g, &ring).unwrap();
    assert_eq!(poly::verify_mul_grid(&f, &g, &h, &ring), Ok(()));
    h.data_mut()[1..3].iter_mut().for_each(|c| *c ^= 1 << 63);
    assert!(matches!(poly::verify_mul_grid(&f, &g, &h, &ring), Err(Error::VerificationFailed { .. })));
}

#[test]
fn impossible_requests_are_errors() {
    assert_eq!(poly::mul_mod::<u32>(&[], &[], 0), Err(Error::InvalidModulus { modulus: 0.into() }));
    assert_eq!(Modulo::new(BigInt::from(-3)), Err(Error::InvalidModulus { modulus: (-3).into() }));
    assert!(matches!(poly::mul_cyclic(&[1], &[1], 0, &Int64), Err(Error::InvalidLength { len: 0, .. })));
    assert!(matches!(poly::mul_truncated(&[1], &[1], usize::MAX, &Int64), Err(Error::TooLarge { .. })));
    assert!(matches!(
        poly::mul_negacyclic(&[1], &[1], usize::MAX / 4, &Int64),
        Err(Error::OutOfMemory { .. })
    ));
    assert_eq!(poly::mul_middle(&[1], &[1], usize::MAX - 2..usize::MAX, &Int64), Ok(vec![0, 0]));

    assert!(matches!(Grid::new(vec![1], &[2, 1]), Err(Error::ShapeMismatch { .. })));
    assert!(matches!(Grid::new(vec![1], &[1 << 16; 4]), Err(Error::TooLarge { .. })));
    let (square, line) = (Grid::new(vec![1; 4], &[2, 2]).unwrap(), Grid::from(vec![1; 4]));
    assert!(matches!(poly::mul_grid(&square, &line, &Int64), Err(Error::InvalidArgument { .. })));
    let with =
        |products: &[Product]| poly::mul_grid_with(&square, &square, products, &Int64, Algorithm::Auto);
    assert!(matches!(with(&[Product::Full]), Err(Error::InvalidArgument { .. })));
    assert!(matches!(with(&[Product::Cyclic(usize::MAX / 2); 2]), Err(Error::TooLarge { .. })));
}

#[test]
fn products_overwrite_the_callers_buffer() {
    fn check<R: Multiply>(f: &[R::Element], g: &[R::Element], ring: &R, expected: &[R::Element]) {
        let stale = f.iter().chain(g).chain(expected).cloned().cycle();
        for n in [0, 1, f.len(), expected.len(), expected.len() + 2] {
            let mut out = Vec::from_iter(stale.clone().take(n));
            poly::mul_into(&mut out, f, g, ring).unwrap();
            let padded = expected.iter().cloned().chain(std::iter::repeat_with(Default::default));
            assert!(
                out.iter().cloned().eq(padded.take(out.len())),
                "{ring:?}, {} by {}, {n}",
                f.len(),
                g.len()
            );
        }
    }
    let mut random = Random::new(20);
    for (f_len, g_len) in [(0, 3), (1, 1), (3, 2), (9, 12), (40, 33), (300, 400)] {
        let (f, g) = (random.words(f_len), random.words(g_len));
        for m in [1, 998_244_353, 1_000_000_007, u64::MAX - 58] {
            check(&f, &g, &Modulo::new(m).unwrap(), &naive_mod(&f, &g, Product::Full, m.into()));
        }
        for bits in [0, 20, 50, 63, 64, 300] {
            let (mut f, g) = (integers(&mut random, f_len.min(90), bits), integers(&mut random, g_len, bits));
            check(&f, &g, &Integers, &naive(&f, &g, Product::Full));
            f.iter_mut().take(1).for_each(|c| *c <<= 20_000);
            check(&f, &g, &Integers, &naive(&f, &g, Product::Full));
        }
    }
    check(&[1, 2], &[3, -4], &Int64, &[3, 2, -8]);
    assert!(matches!(poly::mul_into(&mut [0], &[1 << 40], &[1 << 40], &Int64), Err(Error::Overflow { .. })));
}

#[test]
fn short_integer_products_at_the_edge_of_every_word() {
    for (bits, len) in (27..=33)
        .chain(59..=65)
        .flat_map(|bits| [1, 2, 4, 7, 8, 16, 17, 51, 52, 89, 90].map(|len| (bits, len)))
    {
        let top: BigInt = BigInt::from(1) << bits;
        for (a, b) in [(&top - 1, &top - 1), (1 - &top, &top - 1), (-&top, top.clone()), (-&top, -&top)] {
            let (f, g) = (vec![a; len], vec![b; len + 1]);
            assert_eq!(poly::mul(&f, &g), naive(&f, &g, Product::Full), "{len} terms of {bits} bits");
        }
    }
}
