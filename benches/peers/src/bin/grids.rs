//! Wrapped and truncated products of grids, each beside the cyclic product of 2^18 entries in one variable.

use std::hint::black_box;

use cyclotome::poly::{self, Multiply, Product};
use cyclotome::ring::{Grid, Int64, Integers, Modulo};
use cyclotome::{Algorithm, BigInt};
use cyclotome_peers::inputs::Random;
use cyclotome_peers::{Table, start, wanted};

const ENTRIES: usize = 1 << 18;

/// Each has about [`ENTRIES`] entries.
const SHAPES: [&[usize]; 9] = [
    &[2; 18],
    &[3; 11],
    &[5; 8],
    &[6; 7],
    &[11; 5],
    &[64; 3],
    &[500, 500],
    &[2, 2, 2, 1 << 15],
    &[1 << 14, 3, 5],
];

fn table<R: Multiply>(name: &str, ring: &R, mut draw: impl FnMut() -> R::Element) {
    let mut table = Table::new(&format!("Products of grids {name}"), "product");
    let mut operands = |shape: &[usize]| {
        [(); 2].map(|()| {
            Grid::new((0..shape.iter().product::<usize>()).map(|_| draw()).collect(), shape).unwrap()
        })
    };
    let [f_line, g_line] = operands(&[ENTRIES]);
    let kinds = [
        ("cyclic", Product::Cyclic as fn(_) -> _),
        ("negacyclic", Product::Negacyclic),
        ("truncated", Product::Truncated),
    ];
    for ((kind, product), shape) in kinds.into_iter().flat_map(|kind| SHAPES.map(|shape| (kind, shape))) {
        let ([f, g], products) = (operands(shape), Vec::from_iter(shape.iter().copied().map(product)));
        table.row(
            format!("{kind} {shape:?}"),
            &mut [
                ("grid", &mut || {
                    drop(black_box(poly::mul_grid_with(&f, &g, &products, ring, Algorithm::Auto).unwrap()))
                }),
                ("one variable", &mut || {
                    drop(black_box(poly::mul_grid_cyclic(&f_line, &g_line, &[ENTRIES], ring).unwrap()))
                }),
            ],
        );
    }
    table.finish();
}

fn main() {
    start();
    let mut random = Random::new(1);
    if wanted("mod30") {
        table("mod 998244353", &Modulo::new(998_244_353).unwrap(), || random.below(998_244_353) as u32);
    }
    if wanted("mod64") {
        table("mod 2^64", &Modulo::wrapping(), || random.word());
    }
    if wanted("i64") {
        table("of bytes, in `i64`", &Int64, || (random.word() as i8).into());
    }
    if wanted("integers") {
        table("of 64-bit integers", &Integers, || BigInt::from(random.word() as i64));
    }
}
