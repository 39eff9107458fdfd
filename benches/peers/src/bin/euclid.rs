//! Polynomial gcds, inverses and geometric progressions beside FLINT.

use std::hint::black_box;

use cyclotome::ring::{Modulo, Ring};
use cyclotome::{Word, poly};
use cyclotome_peers::inputs::Random;
use cyclotome_peers::modular_poly::ModularPoly;
use cyclotome_peers::{Table, sizes, start, wanted};
use flint3_sys as flint;

/// One row of the table `name`, for operands of `n` terms.
fn row<W: Word>(table: &mut Table, name: &str, prime: W, n: usize)
where
    Modulo<W>: poly::Algebra<Element = W>,
{
    let (ring, mut random) = (&Modulo::new(prime).unwrap(), Random::new(1));
    let mut draw = |len| Vec::from_iter((0..len).map(|_| ring.element(random.word().into())));
    let (f, g) = (draw(n), draw(n + 1));
    let [a, b, mut c] = [&f[..], &g, &[]].map(|terms| ModularPoly::new(terms, prime));
    let mut values = Vec::from_iter(f.iter().map(|&c| Into::<u64>::into(c)));
    // FLINT's progression has the square of its argument for a ratio.
    let (one, ratio) = (ring.one(), ring.element(25));
    let ours = || match name {
        "gcd" => poly::gcd(&g, &f, ring),
        "inverse" => poly::inverse_mod(&f, &g, ring),
        "evaluate" => poly::evaluate_geometric(&f, &one, &ratio, n, ring),
        _ => poly::interpolate_geometric(&one, &ratio, &f, ring),
    };
    // SAFETY: the polynomials are initialised, and `values` has n entries.
    let mut theirs = || unsafe {
        match name {
            "gcd" => flint::nmod_poly_gcd(&mut c.0, &b.0, &a.0),
            "inverse" => assert!(flint::nmod_poly_invmod(&mut c.0, &a.0, &b.0) != 0),
            "evaluate" => {
                flint::nmod_poly_evaluate_geometric_nmod_vec_fast(values.as_mut_ptr(), &a.0, 5, n as _)
            }
            _ => flint::nmod_poly_interpolate_geometric_nmod_vec_fast(&mut c.0, 5, values.as_ptr(), n as _),
        }
    };
    table.row(
        format!("{prime}, {n}"),
        &mut [("Cyclotome", &mut || drop(black_box(ours()))), ("FLINT", &mut theirs)],
    );

    let mut result = Vec::from_iter(ours().unwrap().into_iter().map(Into::<u64>::into));
    result.resize(n, 0);
    assert!(result == if name == "evaluate" { values } else { c.terms(n) }, "the results differ");
}

fn main() {
    start();
    let tables = [
        ("gcd", "Polynomial gcd"),
        ("inverse", "Inverse mod a polynomial"),
        ("evaluate", "Evaluation on a geometric progression"),
        ("interpolate", "Interpolation on a geometric progression"),
    ];
    for (name, title) in tables.into_iter().filter(|(name, _)| wanted(name)) {
        let mut table = Table::new(title, "prime, terms");
        for n in sizes(&[100, 1000, 10_000, 100_000]) {
            row(&mut table, name, 998_244_353u32, n);
            row(&mut table, name, 1_000_000_007u32, n);
            row(&mut table, name, u64::MAX - 58, n);
        }
        table.finish();
    }
}
