//! Short polynomial products and those over the integers beside FLINT, and each shape beside the plain product.

use std::hint::black_box;

use cyclotome::poly::{self, Multiply, Prepared, Product};
use cyclotome::ring::{Int64, Integers, Modulo};
use cyclotome::{Algorithm, BigInt, Word};
use cyclotome_peers::exact_poly::{IntegerPoly, integers};
use cyclotome_peers::inputs::Random;
use cyclotome_peers::modular_poly::ModularPoly;
use cyclotome_peers::{Table, sizes, start, wanted};
use flint3_sys as flint;

/// Terms, and bits in each.
const SHAPES: [(usize, usize); 8] = [
    (100_000, 64),
    (50_000, 150),
    (30_000, 256),
    (10_000, 1000),
    (3000, 4000),
    (1000, 10_000),
    (300, 50_000),
    (100, 200_000),
];

const NARROW_SHAPES: [(usize, usize); 3] = [(1000, 20), (1000, 64), (1_000_000, 16)];

/// Whether our product goes into a buffer that is used again, as FLINT's always does.
#[derive(Clone, Copy)]
enum Output {
    Fresh,
    Reused,
}

impl Output {
    const BOTH: [(Self, &str); 2] = [(Self::Fresh, "into a new vector"), (Self::Reused, "into a buffer")];

    fn multiply<R: Multiply>(self, h: &mut [R::Element], f: &[R::Element], g: &[R::Element], ring: &R) {
        match self {
            Self::Fresh => drop(black_box(poly::mul_in(f, g, ring))),
            Self::Reused => poly::mul_into(black_box(h), f, g, ring).unwrap(),
        }
    }
}

fn beside_flint(table: &mut Table, label: String, output: Output, f: &[BigInt], g: &[BigInt]) {
    let a = IntegerPoly::new(f);
    let b = IntegerPoly::new(g);
    let mut c = IntegerPoly::new(&[]);
    let mut h = poly::mul(f, g);
    table.row(
        label,
        &mut [
            ("Cyclotome", &mut || output.multiply(&mut h, f, g, &Integers)),
            // SAFETY: all three are initialised.
            ("FLINT", &mut || unsafe { flint::fmpz_poly_mul(&mut c.0, &a.0, &b.0) }),
        ],
    );
    assert!(c.terms(h.len()) == h, "the products differ");
}

fn even_shapes(title: &str, shapes: &[(usize, usize)], output: Output, random: &mut Random) {
    let chosen = sizes(&Vec::from_iter(shapes.iter().map(|&(len, _)| len)));
    let mut table = Table::new(title, "terms × bits");
    for &(len, bits) in shapes.iter().filter(|(len, _)| chosen.contains(len)) {
        let (f, g) = (integers(random, len, bits), integers(random, len, bits));
        beside_flint(&mut table, format!("{len} × {bits}"), output, &f, &g);
    }
    table.finish();
}

fn short_integers(random: &mut Random) {
    let lens = sizes(&[10, 20, 40, 100]);
    let shapes = [20, 50, 64, 250, 1000].map(|bits| lens.iter().map(move |&len| (len, bits)));
    let shapes = Vec::from_iter(shapes.into_iter().flatten());
    for (output, place) in Output::BOTH {
        even_shapes(&format!("Short products over Z, {place}"), &shapes, output, random);
    }
}

fn short_residues(random: &mut Random) {
    fn rows<W: Word + TryFrom<u64>>(
        table: &mut Table,
        name: &str,
        m: W,
        output: Output,
        random: &mut Random,
    ) {
        let ring = Modulo::new(m).unwrap();
        for len in sizes(&[8, 13, 20, 32, 50, 90, 150]) {
            let [f, g] = [(); 2]
                .map(|()| Vec::from_iter((0..len).flat_map(|_| W::try_from(random.below(m.into())).ok())));
            let [a, b, mut c] = [&f[..], &g, &[]].map(|terms| ModularPoly::new(terms, m));
            let mut h = poly::mul_in(&f, &g, &ring).unwrap();
            // SAFETY: all three polynomials are initialised.
            let mut theirs = || unsafe { flint::nmod_poly_mul(&mut c.0, &a.0, &b.0) };
            table.row(
                format!("{name}, {len}"),
                &mut [("Cyclotome", &mut || output.multiply(&mut h, &f, &g, &ring)), ("FLINT", &mut theirs)],
            );
            assert!(c.terms(h.len()).into_iter().eq(h.into_iter().map(W::into)), "the products differ");
        }
    }
    for (output, place) in Output::BOTH {
        let mut table = Table::new(&format!("Short products mod m, {place}"), "modulus, terms");
        rows(&mut table, "998244353", 998_244_353u32, output, random);
        rows(&mut table, "10^9 + 7", 1_000_000_007u32, output, random);
        rows(&mut table, "2^50 − 27", (1u64 << 50) - 27, output, random);
        rows(&mut table, "2^64 − 59", u64::MAX - 58, output, random);
        table.finish();
    }
}

fn uneven_shapes(random: &mut Random) {
    let mut table = Table::new("Uneven products over Z", "terms × bits");
    for (m, f_bits, n, g_bits) in [(100_000, 64, 100, 64), (10_000, 1000, 3, 1000), (2000, 5000, 2000, 10)] {
        let (f, g) = (integers(random, m, f_bits), integers(random, n, g_bits));
        beside_flint(&mut table, format!("{m} × {f_bits} by {n} × {g_bits}"), Output::Fresh, &f, &g);
    }
    let (mut f, g) = (integers(random, 2000, 30), integers(random, 2000, 30));
    f[700] = integers(random, 1, 20_000).remove(0);
    beside_flint(&mut table, "2000 × 30, one of them 20000".into(), Output::Fresh, &f, &g);
    table.finish();
}

fn prepared<R: Multiply>(
    table: &mut Table,
    label: &str,
    ring: &R,
    product: Product,
    [f, g]: [Vec<R::Element>; 2],
) {
    let prepared = Prepared::new(g.clone(), product, ring);
    let plain = || poly::mul_with(&f, &g, product, ring, Algorithm::Auto);
    assert_eq!(prepared.mul(&f), plain());
    table.row(
        format!("{label}, {} terms, {product:?}", f.len()),
        &mut [
            ("prepared", &mut || drop(black_box(prepared.mul(&f)))),
            ("plain", &mut || drop(black_box(plain()))),
        ],
    );
}

fn prepared_operands(random: &mut Random) {
    let mut table = Table::new("An operand transformed once", "product");
    let field = Modulo::new(998_244_353).unwrap();
    for product in [Product::Full, Product::Negacyclic(4096)] {
        prepared(&mut table, "mod 998244353", &field, product, narrow(random, [4096; 2], 998_244_353));
    }
    prepared(
        &mut table,
        "mod 2^64",
        &Modulo::wrapping(),
        Product::Full,
        [10_000; 2].map(|n| random.words(n)),
    );
    prepared(&mut table, "i64", &Int64, Product::Full, small(random, [10_000; 2]));
    for bits in [64, 1000] {
        let operands = [3000; 2].map(|len| integers(random, len, bits));
        prepared(&mut table, &format!("{bits} bits"), &Integers, Product::Full, operands);
    }
    table.finish();
}

fn narrow(random: &mut Random, lens: [usize; 2], modulus: u32) -> [Vec<u32>; 2] {
    lens.map(|len| (0..len).map(|_| random.below(modulus.into()) as u32).collect())
}

fn small(random: &mut Random, lens: [usize; 2]) -> [Vec<i64>; 2] {
    lens.map(|len| (0..len).map(|_| i64::from(random.word() as i16)).collect())
}

/// The automatic choice beside each named algorithm.
fn selector<R: Multiply>(title: &str, ring: &R, mut draw: impl FnMut([usize; 2]) -> [Vec<R::Element>; 2]) {
    let mut table = Table::new(&format!("The choice of algorithm: {title}"), "terms");
    let shorter = sizes(&[4, 8, 16, 32, 64, 128]);
    for lens in shorter.iter().map(|&n| [n, n]).chain(shorter.iter().map(|&n| [2000, n])) {
        let [f, g] = draw(lens);
        let run = |algorithm| black_box(poly::mul_with(&f, &g, Product::Full, ring, algorithm));
        assert_eq!(run(Algorithm::Auto), run(Algorithm::Schoolbook));
        table.row(
            format!("{} by {}", lens[0], lens[1]),
            &mut [
                ("auto", &mut || drop(run(Algorithm::Auto))),
                ("schoolbook", &mut || drop(run(Algorithm::Schoolbook))),
                ("karatsuba", &mut || drop(run(Algorithm::Karatsuba))),
                ("ntt", &mut || drop(run(Algorithm::Ntt))),
            ],
        );
    }
    table.finish();
}

fn fermat_or_primes(random: &mut Random) {
    let mut table = Table::new("Products over Z by primes and by the Fermat transform", "terms × bits");
    for (len, bits) in [(100, 5000), (1000, 2000), (500, 16_000), (16, 200_000)] {
        let (f, g) = (integers(random, len, bits), integers(random, len, bits));
        let run = |algorithm| black_box(poly::mul_with(&f, &g, Product::Full, &Integers, algorithm));
        assert!(run(Algorithm::Ntt) == run(Algorithm::Fermat));
        table.row(
            format!("{len} × {bits}"),
            &mut [
                ("auto", &mut || drop(run(Algorithm::Auto))),
                ("ntt", &mut || drop(run(Algorithm::Ntt))),
                ("fermat", &mut || drop(run(Algorithm::Fermat))),
            ],
        );
    }
    table.finish();
}

fn main() {
    start();
    let random = &mut Random::new(1);
    if wanted("integers") {
        even_shapes("Products over Z", &SHAPES, Output::Fresh, random);
    }
    if wanted("short-mod") {
        short_residues(random);
    }
    if wanted("short") {
        short_integers(random);
    }
    if wanted("narrow") {
        even_shapes("Narrow products over Z", &NARROW_SHAPES, Output::Fresh, random);
    }
    if wanted("uneven") {
        uneven_shapes(random);
    }
    if wanted("prepared") {
        prepared_operands(random);
    }
    if wanted("fermat") {
        fermat_or_primes(random);
    }
    if wanted("word-selector") {
        for modulus in [998_244_353, 1_000_000_007] {
            selector(&format!("mod {modulus}"), &Modulo::new(modulus).unwrap(), |lens| {
                narrow(random, lens, modulus)
            });
        }
        selector("mod 2^64 − 59", &Modulo::new(u64::MAX - 58).unwrap(), |lens| {
            lens.map(|len| random.words(len))
        });
        selector("i64", &Int64, |lens| small(random, lens));
    }
    if wanted("integer-selector") {
        for bits in [20, 50, 64, 2000] {
            selector(&format!("{bits} bits"), &Integers, |lens| lens.map(|len| integers(random, len, bits)));
        }
    }
}
