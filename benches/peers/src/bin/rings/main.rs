//! Scalar products and Schönhage–Strassen beside GMP, the polynomial transform beside the
//! row–column one, and named sequences beside FLINT.

mod polynomial;
mod sequences;

#[allow(dead_code, reason = "only the transforms are used here")]
#[path = "../../../../../src/kernel/radix2.rs"]
mod radix2;
/// The path by which the included files of the library know it.
mod kernel {
    pub(crate) use crate::radix2;

    pub(crate) mod permute {
        /// In bands of eight rows, as the library does.
        pub(crate) fn transpose_grid<T: Clone>(out: &mut [T], grid: &[T], columns: usize) {
            for (band, rows) in grid.chunks(8 * columns).enumerate() {
                for (column, line) in out.chunks_mut(grid.len() / columns).enumerate() {
                    for (entry, row) in line[8 * band..].iter_mut().zip(rows.chunks(columns)) {
                        entry.clone_from(&row[column]);
                    }
                }
            }
        }
    }
}

use cyclotome::{Algorithm, int};
use cyclotome_peers::inputs::Random;
use cyclotome_peers::{Table, sizes, start, wanted};
use gmp_mpfr_sys::gmp;

fn main() {
    start();
    for (name, algorithm, standard) in [
        ("schoolbook", Algorithm::Schoolbook, &[4, 7, 12, 16, 23][..]),
        ("karatsuba", Algorithm::Karatsuba, &[30, 48, 75, 128, 300]),
        ("fermat", Algorithm::Fermat, &[10_000, 23_000, 65_536, 100_000, 270_000, 1_000_000]),
    ] {
        if wanted(name) {
            products(algorithm, false, &sizes(standard));
            products(algorithm, true, &sizes(standard));
        }
    }
    if wanted("fpt") {
        polynomial::tables();
    }
    sequences::tables();
}

fn products(algorithm: Algorithm, square: bool, sizes: &[usize]) {
    let mut table =
        Table::new(&format!("{} by `{algorithm}`", if square { "Squares" } else { "Products" }), "limbs");
    let mut random = Random::new(1);
    for &n in sizes {
        let (x, other) = (random.words(n), random.words(n));
        let y = if square { &x } else { &other };
        let (mut ours, mut theirs) = (vec![0; 2 * n], vec![0; 2 * n]);
        let mut cyclotome = || int::mul_limbs_with(&mut ours, &x, y, algorithm).unwrap();
        // SAFETY: the operands have n limbs, and the result has room for 2n.
        let mut gmp = || unsafe {
            match square {
                true => gmp::mpn_sqr(theirs.as_mut_ptr(), x.as_ptr(), n as _),
                false => gmp::mpn_mul_n(theirs.as_mut_ptr(), x.as_ptr(), y.as_ptr(), n as _),
            }
        };
        table.row(n, &mut [("Cyclotome", &mut cyclotome), ("GMP", &mut gmp)]);
        assert!(ours == theirs, "the products of {n} limbs differ");
    }
    table.finish();
}
