//! Power series and polynomial algebra beside FLINT.

use cyclotome::ring::{Modulo, Rationals, Ring};
use cyclotome::{Word, poly, series};
use cyclotome_peers::exact_poly::{Fraction, RationalPoly};
use cyclotome_peers::inputs::Random;
use cyclotome_peers::modular_poly::ModularPoly;
use cyclotome_peers::{Entry, Table, sizes, start, wanted};
use flint3_sys as flint;

const P: u32 = 998_244_353;

fn ring() -> Modulo<u32> {
    Modulo::new(P).unwrap()
}

/// Residues that start with `first`.
fn random_series<W: Word + TryFrom<u64>>(first: &[u32], len: usize, modulus: W) -> Vec<W> {
    let mut random = Random::new(len as u64 + first.len() as u64);
    let rest = std::iter::repeat_with(|| random.below(modulus.into())).flat_map(|c| W::try_from(c).ok());
    first.iter().map(|&c| c.into()).chain(rest).take(len).collect()
}

/// Times a row, and checks that both sides found the same terms.
fn row<W: Word>(
    table: &mut Table,
    label: String,
    modulus: W,
    ours: impl Fn() -> cyclotome::Result<Vec<W>>,
    theirs: impl Fn(*mut flint::nmod_poly_struct),
) {
    let (mut found, mut expected) = (Vec::new(), ModularPoly::new(&[], modulus));
    table.row(
        &label,
        &mut [("Cyclotome", &mut || found = ours().unwrap()), ("FLINT", &mut || theirs(&mut expected.0))],
    );
    assert!(expected.terms(found.len()).into_iter().eq(found.iter().map(|&c| c.into())), "{label}");
}

const OPERATIONS: [&str; 6] = ["inverse", "log", "exp", "sqrt", "compose", "revert"];

/// The row for `n` terms of an operation on series of `len` terms.
fn operation<W: Word + TryFrom<u64>>(table: &mut Table, name: &str, len: usize, n: usize, m: W) {
    type Ours<W> = fn(&[W], usize, &Modulo<W>) -> cyclotome::Result<Vec<W>>;
    type Theirs =
        unsafe extern "C" fn(*mut flint::nmod_poly_struct, *const flint::nmod_poly_struct, flint::slong);

    let ring = Modulo::new(m).unwrap();
    let label = if len == n { format!("{name}, {n}") } else { format!("{name} of {len} terms, {n}") };
    let (first, ours, theirs): (&[u32], Ours<W>, Theirs) = match name {
        "inverse" => (&[1], series::inverse, flint::nmod_poly_inv_series),
        "log" => (&[1], series::log, flint::nmod_poly_log_series),
        "exp" => (&[0], series::exp, flint::nmod_poly_exp_series),
        "sqrt" => (&[1], series::sqrt, flint::nmod_poly_sqrt_series),
        "revert" => (&[0, 1], series::revert, flint::nmod_poly_revert_series),
        _ => {
            let (f, g) = (random_series(&[], len, m), random_series(&[0, 1], len, m));
            let (outer, inner) = (ModularPoly::new(&f, m), ModularPoly::new(&g, m));
            // SAFETY: all three polynomials are initialised, and the inner one starts with 0.
            let theirs = |out| unsafe { flint::nmod_poly_compose_series(out, &outer.0, &inner.0, n as _) };
            return row(table, label, m, || series::compose(&f, &g, n, &ring), theirs);
        }
    };
    let f = random_series(first, len, m);
    let copy = ModularPoly::new(&f, m);
    // SAFETY: both polynomials are initialised, and the series starts as the function requires.
    row(table, label, m, || ours(&f, n, &ring), |out| unsafe { theirs(out, &copy.0, n as _) });
}

fn dense<W: Word + TryFrom<u64>>(title: &str, names: &[&str], standard: &[usize], modulus: W) {
    let mut table = Table::new(title, "operation, terms");
    for name in names {
        sizes(standard).into_iter().for_each(|n| operation(&mut table, name, n, n, modulus));
    }
    table.finish();
}

const SHORT: [usize; 5] = [30, 60, 100, 250, 600];

fn short() {
    dense("Short series mod 998244353", &OPERATIONS, &SHORT, P);
}

fn short_by_modulus() {
    dense("Short series mod 10^9 + 7", &OPERATIONS, &SHORT, 1_000_000_007u32);
    dense("Short series mod 2^64 − 59", &OPERATIONS, &SHORT, u64::MAX - 58);
}

fn newton() {
    dense("Series mod 998244353", &OPERATIONS[..4], &[3000, 20_000, 70_000, 500_000], P);
}

fn compose() {
    dense("Composition and reversion mod 998244353", &OPERATIONS[4..], &[3000, 20_000, 1 << 15, 500_000], P);
}

fn sparse() {
    let mut table = Table::new("Series of short polynomials mod 998244353", "operation, terms");
    for len in sizes(&[3, 6, 20, 100, 1000]) {
        ["inverse", "exp"].into_iter().for_each(|name| operation(&mut table, name, len, 200_000, P));
    }
    table.finish();
}

fn evaluate() {
    let mut table = Table::new("Evaluation and interpolation mod 998244353", "operation, points");
    for n in sizes(&[100, 1000, 1 << 15, 50_000, 1 << 17]) {
        // Eleventh powers are distinct, and in no geometric progression, for which we have a quicker way.
        let (f, points) =
            (random_series(&[], n, P), Vec::from_iter((0..n as u32).map(|k| ring().pow(&k, 11))));
        let (copy, wide_points) =
            (ModularPoly::new(&f, P), Vec::from_iter(points.iter().map(|&x| u64::from(x))));
        let (mut values, mut expected) = (Vec::new(), vec![0; n]);
        let mut ours = || values = poly::evaluate_many(&f, &points, &ring()).unwrap();
        // SAFETY: both lists hold n residues.
        let mut theirs = || unsafe {
            flint::nmod_poly_evaluate_nmod_vec(expected.as_mut_ptr(), &copy.0, wide_points.as_ptr(), n as _)
        };
        table.row(format!("evaluate, {n}"), &mut [("Cyclotome", &mut ours), ("FLINT", &mut theirs)]);
        assert!(values.iter().map(|&value| u64::from(value)).eq(expected.iter().copied()));
        // SAFETY: both lists hold n residues, and the points differ.
        let theirs = |out| unsafe {
            flint::nmod_poly_interpolate_nmod_vec(out, wide_points.as_ptr(), expected.as_ptr(), n as _)
        };
        row(
            &mut table,
            format!("interpolate, {n}"),
            P,
            || poly::interpolate(&points, &values, &ring()),
            theirs,
        );
    }
    table.finish();
}

/// FLINT leaves its result over a common denominator. It is timed reducing the terms, as Cyclotome
/// always does, and if `also_unreduced`, without; the speed is relative to the quicker.
fn rational_exp(table: &mut Table, name: &str, f: &[Fraction], n: usize, also_unreduced: bool) {
    let (copy, mut found) = (RationalPoly::new(f), Vec::new());
    let [mut common, mut reduced] = [(); 2].map(|()| RationalPoly::new(&[Rationals.one()]));
    // SAFETY: both polynomials are initialised, and the argument starts with 0.
    let exp = |out: &mut RationalPoly| unsafe { flint::fmpq_poly_exp_series(&mut out.0, &copy.0, n as _) };
    let mut in_lowest_terms = || {
        exp(&mut reduced);
        reduced.reduce_terms();
    };
    let entries: &mut [Entry] = &mut [
        ("Cyclotome", &mut || found = series::exp(f, n, &Rationals).unwrap()),
        ("FLINT, lowest terms", &mut in_lowest_terms),
        ("FLINT, common denominator", &mut || exp(&mut common)),
    ];
    table.row(format!("{name}, {n}"), &mut entries[..2 + usize::from(also_unreduced)]);
    assert!(found == reduced.terms(n), "{name}");
}

fn fraction(above: i128, below: i128) -> Fraction {
    Rationals.div(&Rationals.element(above), &Rationals.element(below)).unwrap()
}

fn rational() {
    let mut table = Table::new("exp over the rationals", "argument, terms");
    let q = &Rationals;
    for n in sizes(&[2000]) {
        let mut random = Random::new(1);
        let from = |term: &mut dyn FnMut(i128) -> Fraction| {
            Vec::from_iter((0..n as i128).map(|k| if k == 0 { q.zero() } else { term(k) }))
        };
        let arguments = [
            ("exp(x) − 1", series::borel(&from(&mut |_| q.one()), n, q).unwrap()),
            ("x/(1 − x)", from(&mut |_| q.one())),
            ("Σ x^k/k²", from(&mut |k| fraction(1, k * k))),
            (
                "small fractions",
                from(&mut |_| fraction(i128::from(random.below(199)) - 99, 1 + i128::from(random.below(9)))),
            ),
        ];
        arguments.iter().for_each(|(name, f)| rational_exp(&mut table, name, f, n, true));
    }
    table.finish();
}

fn rational_short() {
    let mut table = Table::new("exp of short polynomials over the rationals", "argument, terms");
    let arguments: [(&str, &[(i128, i128)]); 3] = [
        ("x", &[(0, 1), (1, 1)]),
        ("x + x²/2", &[(0, 1), (1, 1), (1, 2)]),
        ("2x/3 − x² + 5x³/7 + x⁵/4", &[(0, 1), (2, 3), (-1, 1), (5, 7), (0, 1), (1, 4)]),
    ];
    for (name, terms) in arguments {
        let f = Vec::from_iter(terms.iter().map(|&(above, below)| fraction(above, below)));
        sizes(&[30, 100, 500, 2000]).into_iter().for_each(|n| rational_exp(&mut table, name, &f, n, false));
    }
    table.finish();
}

fn main() {
    start();
    let tables: [(&str, fn()); _] = [
        ("short", short),
        ("short-moduli", short_by_modulus),
        ("newton", newton),
        ("sparse", sparse),
        ("compose", compose),
        ("evaluate", evaluate),
        ("rational", rational),
        ("rational-short", rational_short),
    ];
    tables.into_iter().filter(|(name, _)| wanted(name)).for_each(|(_, table)| table());
}
