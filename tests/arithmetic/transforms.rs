//! General and standard transforms, progressions and gcds, against their definitions.

use crate::common::{Random, big};
use crate::naive::{self, for_every_ring, random_terms};
use cyclotome::ntt::{Element, Standard, Transform};
use cyclotome::poly::{self, Algebra};
use cyclotome::ring::{Modulo, Residue, Ring};
use cyclotome::{BigInt, Error};
use num_integer::Integer;

const BLS12_381: &str = "52435875175126190479447740508185965837690552500527637822603658699938581184513";
const BN254: &str = "21888242871839275222246405745257275088548364400416034343698204186575808495617";

fn number(digits: &str) -> BigInt {
    digits.parse().unwrap()
}

fn reversed(index: usize, len: usize) -> usize {
    (0..len.ilog2()).fold(0, |reversed, bit| reversed << 1 | index >> bit & 1)
}

#[derive(Clone, Copy, Debug)]
struct Kind<'a> {
    shape: &'a [usize],
    leaf: usize,
    negacyclic: bool,
    bit_reversed: bool,
}

/// Each term x^i·y^j·… mod (x − u, y − v, …, z^leaf − w), summed.
fn by_definition(data: &[BigInt], kind: Kind, roots: &[BigInt], prime: &BigInt) -> Vec<BigInt> {
    let mut lens = kind.shape.to_vec();
    *lens.last_mut().unwrap() /= kind.leaf;
    let entry = |at: usize| {
        let terms = data.iter().skip(at % kind.leaf).step_by(kind.leaf).enumerate().map(|(mut from, c)| {
            let (mut to, mut term) = (at / kind.leaf, c.clone());
            for (&len, root) in lens.iter().zip(roots).rev() {
                let k = if kind.bit_reversed { reversed(to % len, len) } else { to % len };
                let exponent = from % len * if kind.negacyclic { 2 * k + 1 } else { k };
                term *=
                    (0..usize::BITS - exponent.leading_zeros()).rev().fold(BigInt::from(1), |power, bit| {
                        if exponent >> bit & 1 == 1 {
                            &power * &power * root % prime
                        } else {
                            &power * &power % prime
                        }
                    });
                (from, to) = (from / len, to / len);
            }
            term
        });
        terms.sum::<BigInt>().mod_floor(prime)
    };
    (0..data.len()).map(entry).collect()
}

fn check_kinds<T: Element + Residue + TryFrom<BigInt>>(prime: &BigInt, shapes: &[(&[usize], usize)])
where
    Modulo<T>: Algebra<Element = T>,
{
    let narrow = |value: &BigInt| T::try_from(value.clone()).ok().unwrap();
    let wide = |values: &[T]| Vec::<BigInt>::from_iter(values.iter().cloned().map(Into::into));
    let (mut random, field) = (Random::new(1), Modulo::new(narrow(prime)).unwrap());
    for (&(shape, leaf), negacyclic) in shapes.iter().flat_map(|shape| [(shape, false), (shape, true)]) {
        let len: usize = shape.iter().product();
        let kind = Kind {
            shape,
            leaf,
            negacyclic,
            bit_reversed: (len / leaf).is_power_of_two() && random.below(2) == 0,
        };
        let builder = Transform::builder(shape, narrow(prime)).leaf_len(leaf);
        let builder = if negacyclic { builder.negacyclic() } else { builder };
        let transform = if kind.bit_reversed { builder.bit_reversed() } else { builder }.build().unwrap();

        let f = Vec::from_iter((0..len).map(|_| narrow(&(BigInt::from(big(&random.words(10))) % prime))));
        let g = vec![narrow(&(prime - 1)); len];
        let [mut f_hat, g_hat] = [&f, &g].map(|terms| {
            let mut data = terms.clone();
            transform.forward(&mut data).unwrap();
            assert_eq!(
                wide(&data),
                by_definition(&wide(terms), kind, &wide(transform.roots()), prime),
                "{prime} {kind:?}"
            );
            data
        });
        let mut square = f_hat.clone();
        transform.mul_leaves(&mut square, &f_hat).unwrap();
        transform.mul_leaves(&mut f_hat, &g_hat).unwrap();
        let wrap = if negacyclic { poly::Product::Negacyclic } else { poly::Product::Cyclic };
        let products = Vec::from_iter(shape.iter().copied().map(wrap));
        for (mut h, other) in [(square, &f), (f_hat, &g)] {
            let [f, g] = [&f, other].map(|terms| cyclotome::ring::Grid::new(terms.clone(), shape).unwrap());
            let expected = poly::mul_grid_with(&f, &g, &products, &field, cyclotome::Algorithm::Schoolbook);
            transform.inverse(&mut h).unwrap();
            assert_eq!(h, expected.unwrap().into_data(), "{prime} {kind:?}");
        }
    }
}

const SHAPES: [(&[usize], usize); 9] = [
    (&[1], 1),
    (&[2], 1),
    (&[16], 1),
    (&[12], 1),
    (&[5], 5),
    (&[24], 3),
    (&[80], 40),
    (&[2, 3, 4], 1),
    (&[4, 6], 3),
];

#[test]
fn leaves_of_words_match_their_definition() {
    check_kinds::<u32>(&3457.into(), &SHAPES);
    check_kinds::<u64>(&0xffff_ffff_0000_0001u64.into(), &SHAPES);
    check_kinds::<BigInt>(&97.into(), &SHAPES);
}

#[test]
fn primes_of_any_size_match_the_definition() {
    // The last prime that is 1 mod 96 under each power of two, by Fermat's test.
    for bits in [65, 128, 192, 256, 320, 383, 521] {
        let top: BigInt = ((BigInt::from(1) << bits) - 2) / 96 * 96 + 1;
        let mut candidates = (0u32..).map(|k| &top - 96 * k);
        let prime = candidates.find(|p| BigInt::from(2).modpow(p, p) == 2.into()).unwrap();
        check_kinds::<BigInt>(&prime, if bits == 256 { &SHAPES } else { &SHAPES[2..6] });
    }
}

#[test]
fn long_transforms_over_scalar_fields_give_values_at_the_published_roots() {
    let mut random = Random::new(2);
    for (prime, generator, len) in [(BLS12_381, 7, 1 << 13), (BN254, 5, 1 << 12), (BLS12_381, 7, 4 * 11 * 19)]
    {
        let prime = number(prime);
        let transform = Transform::builder(&[len], prime.clone()).build().unwrap();
        let root = BigInt::from(generator).modpow(&((&prime - 1) / len), &prime);
        assert_eq!(transform.roots(), std::slice::from_ref(&root));

        // Unreduced, and then negative too.
        let mut limbs = random.words(4 * len);
        let f = Vec::from_iter(limbs.chunks(4).map(|entry| BigInt::from(big(entry))));
        let mut data = Vec::from_iter(f.iter().enumerate().map(|(i, c)| c - &prime * (i % 5)));
        transform.forward(&mut data).unwrap();
        transform.forward_limbs(&mut limbs).unwrap();
        assert!(data.iter().zip(limbs.chunks(4)).all(|(value, entry)| *value == big(entry).into()));
        for k in [0, 1, len / 2, len / 3, len - 1] {
            let point = root.modpow(&k.into(), &prime);
            assert_eq!(data[k], f.iter().rfold(BigInt::ZERO, |sum, c| (sum * &point + c) % &prime));
        }
        transform.inverse_limbs(&mut limbs).unwrap();
        assert!(f.iter().zip(limbs.chunks(4)).all(|(c, entry)| c % &prime == big(entry).into()));
    }
}

#[test]
fn impossible_transforms_are_refused() {
    let refusal = |shape: &[usize], prime: &str, leaf, roots: &[i32]| {
        let builder = Transform::builder(shape, number(prime)).leaf_len(leaf);
        let roots = Vec::from_iter(roots.iter().map(|&root| BigInt::from(root)));
        if roots.is_empty() { builder } else { builder.roots(&roots) }.build().unwrap_err().to_string()
    };
    // The least strong pseudoprime to the first thirteen primes.
    assert!(refusal(&[2], "3317044064679887385961981", 1, &[]).contains("not prime"));
    assert!(refusal(&[2], "18446744073709551616", 1, &[]).contains("not prime"));
    assert!(refusal(&[2], "0", 1, &[1]).contains("not prime"));
    assert!(refusal(&[2], "-7", 1, &[]).contains("at least 1"));
    assert!(refusal(&[5], BN254, 1, &[]).contains("no such root"));
    assert!(refusal(&[4], BN254, 1, &[-1]).contains("order 4"));
    assert!(refusal(&[4], BN254, 1, &[0]).contains("order 4"));
    assert!(refusal(&[4], BN254, 1, &[1, 1]).contains("list of roots"));
    assert!(refusal(&[4, 0], BN254, 1, &[]).contains("one point"));
    assert!(refusal(&[1 << 28, 1 << 28], BN254, 1, &[]).contains("past the limit"));
    assert!([0, 3, 8].iter().all(|&leaf| refusal(&[4], "17", leaf, &[]).contains("must divide 4")));
    assert!(Transform::builder(&[3], number(BN254)).bit_reversed().build().is_err());

    let transform = Transform::builder(&[], 7u32).negacyclic().build().unwrap();
    let mut point = [9];
    assert_eq!((transform.forward(&mut point), point, transform.roots()), (Ok(()), [2], &[][..]));
    assert!(matches!(transform.forward(&mut [1, 2]), Err(Error::ShapeMismatch { .. })));
    assert!(matches!(transform.mul_leaves(&mut point, &[]), Err(Error::ShapeMismatch { .. })));
}

/// The NTT as FIPS 203 (section 4.3) and FIPS 204 (section 7.5) define it: f mod X² − 17^(2·BitRev7(i) + 1)
/// for each i < 128, and f at 1753^(2·BitRev8(i) + 1) for each i < 256.
fn standard_ntt(standard: Standard, f: &[u32]) -> Vec<u32> {
    let (q, zeta, degree) = if standard == Standard::MlKem { (3329, 17, 2) } else { (8_380_417, 1753, 1) };
    let entry = |at: usize| {
        let gamma = (0..=2 * reversed(at / degree, 256 / degree)).fold(1, |power, _| power * zeta % q);
        f[at % degree..].iter().step_by(degree).rfold(0, |sum, &c| (sum * gamma + u64::from(c)) % q) as u32
    };
    (0..256).map(entry).collect()
}

/// f·g mod X^256 + 1.
fn standard_product(standard: Standard, f: &[u32], g: &[u32]) -> Vec<u32> {
    let ring = Modulo::new(standard.prime()).unwrap();
    let h = naive::mul(f, g, 512, &ring);
    (0..256).map(|i| ring.sub(&h[i], &h[256 + i])).collect()
}

#[test]
fn standards_match_their_definitions() {
    let mut random = Random::new(3);
    for &standard in Standard::ALL {
        let (transform, ring) = (standard.transform(), Modulo::new(standard.prime()).unwrap());
        let (f, g) = (random_terms(&mut random, 256, &ring), vec![standard.prime() - 1; 256]);
        let [mut f_hat, g_hat] = [&f, &g].map(|terms| standard_ntt(standard, terms));
        for (terms, expected) in [(&f, &f_hat), (&g, &g_hat)] {
            let mut data = terms.clone();
            transform.forward(&mut data).unwrap();
            assert_eq!(&data, expected);
            transform.inverse(&mut data).unwrap();
            assert_eq!(&data, terms);
        }
        transform.mul_leaves(&mut f_hat, &g_hat).unwrap();
        assert_eq!(f_hat, standard_ntt(standard, &standard_product(standard, &f, &g)));
        assert_eq!(standard.to_string().to_uppercase().parse(), Ok(standard));
    }
    assert!("kyber".parse::<Standard>().is_err());

    // The transforms of X² and X show the tables in the standards' appendices.
    let head = |standard: Standard, power: usize| {
        let mut f = Vec::from_iter((0..256).map(|i| u32::from(i == power)));
        standard.transform().forward(&mut f).unwrap();
        Vec::from_iter(f.into_iter().step_by(2 * power).take(4))
    };
    assert_eq!(head(Standard::MlKem, 2), [17, 2761, 583, 2649]);
    assert_eq!(head(Standard::MlDsa, 1), [1753, 6_444_997, 5_720_892, 6_924_527]);
}

fn check_progressions<R: Algebra>(ring: &R) {
    let mut random = Random::new(4);
    let is_exact = ring.characteristic() == BigInt::ZERO;
    let sizes: &[_] = if is_exact {
        &[(0, 3), (5, 0), (18, 18)]
    } else {
        &[(0, 3), (17, 17), (70, 20), (20, 70), (64, 64)]
    };
    for (&(len, count), (first, ratio)) in
        sizes.iter().flat_map(|size| [(11, 13), (0, 13), (3, 0), (5, -1), (1, 2)].map(|pair| (size, pair)))
    {
        let (f, first, ratio) =
            (random_terms(&mut random, len, ring), ring.element(first), ring.element(ratio));
        let points = Vec::from_iter((0..count as u64).map(|k| ring.mul(&first, &ring.pow(&ratio, k))));
        let values = Vec::from_iter(points.iter().map(|x| naive::value(&f, x, ring)));
        assert_eq!(poly::evaluate_geometric(&f, &first, &ratio, count, ring).unwrap(), values, "{ring:?}");
        assert_eq!(poly::evaluate_many(&f, &points, ring).unwrap(), values, "{ring:?}");
        if len == count {
            let differ = |i: usize, j: usize| {
                let difference = ring.sub(&points[i], &points[j]);
                ring.div(&if is_exact { ring.zero() } else { ring.one() }, &difference).is_ok()
            };
            let expected = (0..count).all(|i| (0..i).all(|j| differ(i, j))).then_some(&f);
            assert_eq!(
                poly::interpolate_geometric(&first, &ratio, &values, ring).ok().as_ref(),
                expected,
                "{ring:?}"
            );
            assert_eq!(poly::interpolate(&points, &values, ring).ok().as_ref(), expected, "{ring:?}");
        }
    }
}

#[test]
fn progressions_match_horners_rule() {
    for_every_ring!(check_progressions);
    // 13 has order 70 mod 71, and 2 has order 64 mod 641: the points just differ.
    [71u32, 641].iter().for_each(|&prime| check_progressions(&Modulo::new(prime).unwrap()));
    check_progressions(&Modulo::new(number(BN254)).unwrap());

    let ring = Modulo::new(998_244_353u32).unwrap();
    let (f, mut points): (Vec<u32>, Vec<u32>) = (0..100).map(|k| (k, ring.pow(&3, k.into()))).unzip();
    points[99] += 1;
    assert_eq!(poly::evaluate_many(&f, &points, &ring).unwrap()[99], naive::value(&f, &points[99], &ring));
    assert!(poly::evaluate_geometric(&f, &1, &3, usize::MAX, &ring).is_err());
}

/// The monic gcd by Euclid's algorithm, a term at a time.
fn naive_gcd<R: Ring>(f: &[R::Element], g: &[R::Element], ring: &R) -> Vec<R::Element> {
    let (mut a, mut b) = (f.to_vec(), g.to_vec());
    loop {
        for h in [&mut a, &mut b] {
            h.truncate(h.iter().rposition(|c| !ring.is_zero(c)).map_or(0, |last| last + 1));
        }
        if a.len() < b.len() {
            std::mem::swap(&mut a, &mut b);
        }
        let Some(leading) = b.last() else {
            return a.iter().map(|c| ring.div(c, &a[a.len() - 1]).unwrap()).collect();
        };
        let factor = ring.div(&a[a.len() - 1], leading).unwrap();
        a.iter_mut().rev().zip(b.iter().rev()).for_each(|(x, y)| *x = ring.sub(x, &ring.mul(y, &factor)));
    }
}

fn check_gcds<T: Residue>(prime: T, len: usize)
where
    Modulo<T>: Algebra<Element = T>,
{
    let (ring, mut random) = (&Modulo::new(prime).unwrap(), Random::new(5));
    let mut draw = |len: usize| [random_terms(&mut random, len - 1, ring), vec![ring.one()]].concat();
    let mut pairs = Vec::from_iter(
        [(len, len), (len + 1, len / 2), (3, len), (1, 1), (40, 41)].map(|(m, n)| (draw(m), draw(n))),
    );
    // Remainder sequences with long quotients among the short.
    for period in [2, 7, 40] {
        let (mut a, mut b) = (draw(1), Vec::new());
        for step in 0..len {
            let mut next =
                poly::mul_in(&a, &draw(if step % period == 1 { 2 + step * 37 % (len / 5) } else { 2 }), ring)
                    .unwrap();
            next.iter_mut().zip(&b).for_each(|(x, y)| *x = ring.add(x, y));
            (a, b) = (next, a);
            if a.len() > len {
                break;
            }
        }
        pairs.push((b, a));
    }
    let binomial =
        |n: usize| Vec::from_iter((0..=n).map(|i| ring.element(i128::from(i == n) - i128::from(i == 0))));
    pairs.extend([
        (binomial(len - 6), binomial(len)),
        (Vec::new(), draw(5)),
        (vec![ring.zero(); 3], draw(1)),
    ]);

    for (f, g) in pairs {
        let divisor = naive_gcd(&f, &g, ring);
        assert_eq!(poly::gcd(&f, &g, ring).unwrap(), divisor, "{ring:?}");
        let common = draw(len / 3);
        let [big_f, big_g, expected] = [&f, &g, &divisor].map(|h| poly::mul_in(h, &common, ring).unwrap());
        assert_eq!(poly::gcd(&big_g, &big_f, ring).unwrap(), expected, "{ring:?}");
        match poly::inverse_mod(&f, &g, ring) {
            Ok(inverse) => {
                let remainder =
                    poly::div_rem(&poly::mul_in(&f, &inverse, ring).unwrap(), &g, ring).unwrap().1;
                assert_eq!(remainder, if g.len() == 1 { vec![] } else { vec![ring.one()] }, "{ring:?}");
                assert!(inverse.len() < g.len() && inverse.last().is_none_or(|c| !ring.is_zero(c)));
            }
            Err(error) => {
                assert!(divisor.len() > 1 && matches!(error, Error::InvalidArgument { .. }), "{error}")
            }
        }
    }
}

#[test]
fn gcds_and_inverses_match_euclids_algorithm() {
    for (prime, len) in [(2u32, 1100), (3, 513), (998_244_353, 1024), (u32::MAX - 4, 770)] {
        check_gcds(prime, len);
    }
    check_gcds((1u64 << 50) - 27, 600);
    check_gcds(u64::MAX - 58, 600);
    check_gcds((BigInt::from(1) << 89u32) - 1u32, 150);

    let (field, composite) = (Modulo::new(7u32).unwrap(), Modulo::new(6u32).unwrap());
    assert_eq!(poly::gcd(&[7], &[], &field), Ok(vec![]));
    assert_eq!(poly::inverse_mod(&[1], &[0, 7], &field), Err(Error::DivisionByZero));
    assert!(matches!(poly::gcd(&[1, 0, 1], &[1, 2], &composite), Err(Error::NotInvertible { .. })));
    assert_eq!(poly::gcd(&[5, 0, 1], &[1, 1], &composite), Ok(vec![1, 1]));
    assert_eq!(poly::inverse_mod(&[1], &[1, 1], &Modulo::new(1u32).unwrap()), Ok(vec![]));
}

#[cfg(feature = "cli")]
mod by_command {
    use super::*;
    use crate::command::{Sandbox, refusal, words};

    fn split(line: &str) -> Vec<&str> {
        line.split(' ').collect()
    }

    fn joined(terms: &[u32]) -> String {
        Vec::from_iter(terms.iter().map(u32::to_string)).join(" ")
    }

    #[test]
    fn orders_leaves_and_big_primes() {
        assert_eq!(words(&split("transform [0,1,0,0] --mod 17 --root 4 --bit-reversed")), "1 16 4 13");
        assert_eq!(words(&split("transform [1,0,0,1] --mod 5 --negacyclic --leaf 2")), "1 2 1 3");
        assert_eq!(
            words(&split("transform [1,2,1,2] --times [0,2,0,3] --mod 5 --negacyclic --leaf 2 --inverse")),
            "3 0 0 1"
        );
        assert_eq!(words(&split("transform [1,2] --times [3,-4] --mod 17")), "3 9");
        assert_eq!(words(&split("transform [1,2] --mod 2^64+13")), "3 18446744073709551628");
        for (line, cause) in [
            ("transform [1,2,3] --mod 7 --bit-reversed", "power of two"),
            ("transform [1,2,3] --mod 7 --leaf 2", "must divide 3"),
            ("transform [1,2,3] --mod 7 --leaf 0", "must divide 3"),
            ("transform [1,2,3] --mod 7 --times [1,2]", "one shape"),
            ("transform [1,2,3] --standard ml-kem", "256 coefficients"),
            ("transform [1,2,3] --standard kyber", "ml-kem"),
            ("transform [1,2] --standard ml-kem --mod 3329", "cannot be used with"),
        ] {
            assert!(refusal(&split(line)).contains(cause), "{line}");
        }
    }

    /// The XOR convolution with a single 1 permutes the other operand.
    #[test]
    fn eighteen_cyclic_axes_need_little_memory() {
        let (sandbox, mut random) = (Sandbox::new(), Random::new(7));
        let f = Vec::from_iter((0..1 << 18).map(|_| random.below(100) as u32));
        let g = Vec::from_iter((0..1 << 18).map(|index| u32::from(index == 123_456)));
        for (name, terms) in [("f.npy", &f), ("g.npy", &g)] {
            let header = format!("{{'descr': '|u1', 'fortran_order': False, 'shape': {:?}, }}", [2; 18]);
            let header = format!("{:117}\n", header.replace('[', "(").replace(']', ")"));
            let bytes = b"\x93NUMPY\x01\x00\x76\x00".iter().copied().chain(header.bytes());
            sandbox.file(name, Vec::from_iter(bytes.chain(terms.iter().map(|&c| c as u8))));
        }
        let line =
            format!("convolve f.npy g.npy --cyclic {} --max-memory 100M --format json", ["2"; 18].join(","));
        let printed = sandbox.stdout(&split(&line));
        let entries = printed.split(|c: char| !c.is_ascii_digit()).flat_map(str::parse::<u32>);
        assert!(entries.eq((0..1 << 18).map(|index| f[index ^ 123_456])));
        assert!(sandbox.refusal(&split(&format!("{line} --algorithm karatsuba"))).contains("memory"));
    }

    #[test]
    fn standards_and_the_advice_to_use_them() {
        let (sandbox, mut random) = (Sandbox::new(), Random::new(6));
        for &standard in Standard::ALL {
            let [f, g] =
                [(); 2].map(|()| random_terms(&mut random, 256, &Modulo::new(standard.prime()).unwrap()));
            let [f_hat, g_hat] = [&f, &g].map(|terms| joined(&standard_ntt(standard, terms)));
            let rows = format!("[{f:?}, {g:?}]");
            for (name, text) in [("f", &joined(&f)), ("f_hat", &f_hat), ("g_hat", &g_hat), ("rows", &rows)] {
                sandbox.file(&format!("{name}.txt"), text);
            }
            let run = |line: &str| sandbox.words(&split(&format!("transform {line} --standard {standard}")));
            assert_eq!(run("f.txt"), f_hat);
            assert_eq!(run("rows.txt"), format!("{f_hat} {g_hat}"));
            assert_eq!(run("f_hat.txt --inverse"), joined(&f));
            assert_eq!(
                run("f_hat.txt --times g_hat.txt --inverse"),
                joined(&standard_product(standard, &f, &g))
            );
            for flags in ["", " --negacyclic"] {
                let outcome =
                    sandbox.run(&split(&format!("transform f.txt --mod {}{flags}", standard.prime())));
                assert!(outcome.stderr.contains(&format!("--standard {standard}")), "{outcome:?}");
            }
        }
    }
}
