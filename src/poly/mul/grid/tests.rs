//! Every kind of scheme against the definition, on grids far too small to be given one by choice.

use num_bigint::BigInt;

use super::axis::{Axis, Role};
use super::scheme::{Core, Scheme};
use super::tuning::PIECE_LIMBS;
use super::{Multivariate, Product, Request, choice};
use crate::algorithm::Algorithm;
use crate::poly::mul::runs::strides;
use crate::poly::{Multiply, mul_subset};
use crate::ring::{Int64, Integers, Modulo, Ring};
use crate::testing::{Random, big};

fn by_definition<R: Ring>(
    ring: &R,
    f: &[R::Element],
    g: &[R::Element],
    request: &Request,
) -> Vec<R::Element> {
    let steps = [request.f_shape, request.g_shape, &request.shape()].map(strides);
    let mut h = vec![ring.zero(); request.len];
    for (i, a) in f.iter().enumerate() {
        'pairs: for (j, b) in g.iter().enumerate().filter(|(_, b)| !ring.is_zero(b)) {
            let (mut at, mut negate) = (0, false);
            for (axis, (product, f_len, g_len)) in request.axes().enumerate() {
                let k = i / steps[0][axis] % f_len + j / steps[1][axis] % g_len;
                negate ^= matches!(product, Product::Negacyclic(n) if k / n % 2 == 1);
                at += steps[2][axis]
                    * match product {
                        Product::Cyclic(n) | Product::Negacyclic(n) => k % n,
                        Product::Truncated(n) if k < n => k,
                        Product::Middle { start, len } if (start..start + len).contains(&k) => k - start,
                        Product::Full => k,
                        _ => continue 'pairs,
                    };
            }
            h[at] =
                if negate { ring.sub(&h[at], &ring.mul(a, b)) } else { ring.add(&h[at], &ring.mul(a, b)) };
        }
    }
    h
}

/// The shapes of the operands, and the products.
type Case = (Vec<usize>, Vec<usize>, Vec<Product>);

fn cases(random: &mut Random, count: usize) -> Vec<Case> {
    let same = |shape: &[usize], product: fn(usize) -> Product| {
        (shape.to_vec(), shape.to_vec(), shape.iter().copied().map(product).collect())
    };
    let mut cases = vec![
        same(&[2; 6], Product::Truncated),
        same(&[4, 2, 8], Product::Truncated),
        same(&[64], Product::Negacyclic),
        same(&[2, 3, 11], Product::Negacyclic),
        (vec![4, 2, 8], vec![4, 3, 8], vec![Product::Truncated(4), Product::Full, Product::Truncated(8)]),
    ];
    cases.extend((0..count).map(|_| {
        let (axes, kinds) = (2 + random.below(3), [random.below(8), random.below(8), random.below(8)]);
        let mut len = |most: u64| 1 + random.below(most) as usize;
        let most = 9 - 3 * axes / 2;
        let mut axis = || {
            let (n, start) = (1 + len(most), len(2));
            let all = [Product::Cyclic(n), Product::Negacyclic(n), Product::Truncated(n)];
            let all = [&all[..], &all, &[Product::Full, Product::Middle { start, len: n }]].concat();
            (len(most + 1), len(most + 1), all[kinds[len(3) - 1] as usize])
        };
        (0..axes).map(|_| axis()).collect()
    }));
    cases
}

/// Calls `check` with the requests that have a scheme. One that `pieces` gives a count has an axis for them.
fn for_each_scheme(count: usize, pieces: Option<usize>, mut check: impl FnMut(&Request, &Scheme)) {
    let (mut random, mut cores) = (Random::new(4), [0; 3]);
    for (index, (f_shape, g_shape, products)) in cases(&mut random, count).iter().enumerate() {
        let request = Request::new(f_shape, g_shape, products, Algorithm::Auto).unwrap();
        if request.is_zero() {
            continue;
        }
        let mut axes = Axis::all(&request);
        let grades = axes.iter().filter(|axis| axis.is_truncated()).count() > 1;
        for axis in &mut axes {
            if axis.wraps() && (index < 5 || random.below(5) > 0) {
                axis.role = Role::Transformed;
            } else if axis.is_truncated() && grades {
                axis.role = Role::Graded;
            }
        }
        axes.extend(pieces.map(|count| Axis::new(Product::Full, count, count)));
        let scheme = Scheme::new(axes, [1, 3, 5][index % 3]).unwrap();
        cores[[Core::Truncated, Core::Cyclic].iter().position(|core| *core == scheme.core).unwrap_or(2)] += 1;
        check(&request, &Scheme { pieces: pieces.map(|count| [count; 2]), ..scheme });
    }
    assert!(cores[0] > 0 && cores[2] > 0 && (cores[1] > 0 || pieces.is_some()), "{cores:?}");
}

/// Random operands, a square, and then the `extremes` in every place.
fn check<R: Ring + Multivariate>(
    ring: &R,
    (count, pieces): (usize, Option<usize>),
    extremes: [R::Element; 2],
    mut draw: impl FnMut() -> R::Element,
) {
    for_each_scheme(count, pieces, |request, scheme| {
        let lens = [request.f_shape, request.g_shape].map(|shape| shape.iter().product());
        let [f, g] = lens.map(|len| Vec::from_iter((0..len).map(|_| draw())));
        let full = [0, 1].map(|side| vec![extremes[side].clone(); lens[side]]);
        let second = if request.f_shape == request.g_shape { &f } else { &g };
        for (f, g) in [(&f, &g), (&f, second), (&full[0], &full[1])] {
            assert_eq!(
                ring.by_scheme(f, g, scheme).unwrap(),
                by_definition(ring, f, g, request),
                "{ring:?} {scheme:?}"
            );
        }
    });
}

#[test]
fn schemes_work_mod_any_word() {
    let mut random = Random::new(5);
    for m in [1, 2, 3, 13, 2521, 998_244_353, 1_000_000_007, 4_293_918_721] {
        check(&Modulo::new(m).unwrap(), (20, None), [m - 1; 2], || random.word() as u32);
    }
    let wide = [1 << 47, 0x3_ffff_ffd2_0001, 0xffff_ffff_0000_0001].map(|m| Modulo::new(m).unwrap());
    for ring in wide.into_iter().chain([Modulo::<u64>::wrapping()]) {
        check(&ring, (20, None), [ring.element(-1); 2], || random.word());
    }
}

#[test]
fn schemes_work_over_the_integers() {
    let mut random = Random::new(6);
    let widths = [(3, 150), (21, 10), (23, 10), (48, 10), (64, 10), (400, 10), (128 * PIECE_LIMBS + 1, 10)];
    for (bits, count) in widths {
        let largest = (BigInt::from(1) << bits) - 1u32;
        let pieces = (bits == 128 * PIECE_LIMBS + 1).then_some(3);
        check(&Integers, (count, pieces), [largest.clone(), -&largest], || {
            BigInt::from(big(&random.words(8))) % (&largest * 2) - &largest
        });
    }
}

#[test]
fn many_short_axes_get_a_scheme() {
    let mut random = Random::new(7);
    let shape = [2; 12];
    for (product, bits) in
        [(Product::Cyclic(2), 20), (Product::Negacyclic(2), 31), (Product::Truncated(2), 28)]
    {
        let products = [product; 12];
        let request = Request::new(&shape, &shape, &products, Algorithm::Auto).unwrap();
        let mut draw = |i| if i % 293 == 0 { random.word() as i64 >> (64 - bits) } else { 0 };
        let (f, g): (Vec<i64>, Vec<i64>) = (0..1 << 12).map(|i| (draw(0), draw(i))).unzip();
        assert!(choice::cheapest(&request, &|| super::Entries::Words([bits; 2])).is_some());
        let wide = |terms: &[i64]| Vec::from_iter(terms.iter().copied().map(BigInt::from));
        let expected = by_definition(&Integers, &wide(&f), &wide(&g), &request);
        assert_eq!(wide(&Int64.convolve(&f, &g, &request).unwrap()), expected);
        assert_eq!(Integers.convolve(&wide(&f), &wide(&g), &request).unwrap(), expected);
        if product == Product::Truncated(2) {
            assert_eq!(wide(&mul_subset(&f, &g, &Int64).unwrap()), expected);
        }
    }
}
