//! Power series and polynomial algebra beside FLINT.

use std::ffi::{CStr, CString};
use std::mem::MaybeUninit;

use cyclotome::ring::{Coefficients, Modulo, Rationals, Ring};
use cyclotome::{poly, series};
use cyclotome_peers::inputs::Random;
use cyclotome_peers::modular_poly::ModularPoly;
use cyclotome_peers::{Table, sizes, start, wanted};
use flint3_sys as flint;

const P: u32 = 998_244_353;

type Fraction = <Rationals as Coefficients>::Element;

struct RationalPoly(flint::fmpq_poly_struct);

impl RationalPoly {
    fn new(terms: &[Fraction]) -> Self {
        let text =
            format!("{}  {}", terms.len(), Vec::from_iter(terms.iter().map(Fraction::to_string)).join(" "));
        let (text, mut poly) = (CString::new(text).unwrap(), MaybeUninit::uninit());
        // SAFETY: the polynomial is initialised before any other use, and `text` outlives the call.
        unsafe {
            flint::fmpq_poly_init(poly.as_mut_ptr());
            assert_eq!(flint::fmpq_poly_set_str(poly.as_mut_ptr(), text.as_ptr()), 0);
            Self(poly.assume_init())
        }
    }

    /// What `read` makes of a coefficient in lowest terms.
    fn with_term<T>(&self, index: usize, read: impl FnOnce(*const flint::fmpq) -> T) -> T {
        let mut term = MaybeUninit::uninit();
        // SAFETY: the fraction is initialised first and cleared last.
        unsafe {
            flint::fmpq_init(term.as_mut_ptr());
            flint::fmpq_poly_get_coeff_fmpq(term.as_mut_ptr(), &self.0, index as _);
            let result = read(term.as_ptr());
            flint::fmpq_clear(term.as_mut_ptr());
            result
        }
    }

    fn text(&self, index: usize) -> String {
        // SAFETY: FLINT allocates a terminated string, which is copied and then freed.
        self.with_term(index, |term| unsafe {
            let raw = flint::fmpq_get_str(std::ptr::null_mut(), 10, term);
            let text = CStr::from_ptr(raw).to_string_lossy().into_owned();
            flint::flint_free(raw.cast());
            text
        })
    }
}

impl Drop for RationalPoly {
    fn drop(&mut self) {
        // SAFETY: initialised in `new`, and never used again.
        unsafe { flint::fmpq_poly_clear(&mut self.0) }
    }
}

fn ring() -> Modulo<u32> {
    Modulo::new(P).unwrap()
}

fn random_series(first: &[u32], len: usize) -> Vec<u32> {
    let mut random = Random::new(len as u64 + first.len() as u64);
    (0..len).map(|k| first.get(k).copied().unwrap_or_else(|| random.below(P.into()) as u32)).collect()
}

/// Times a row, and checks that both sides found the same terms.
fn row(
    table: &mut Table,
    label: String,
    ours: impl Fn() -> cyclotome::Result<Vec<u32>>,
    theirs: impl Fn(*mut flint::nmod_poly_struct),
) {
    let (mut found, mut expected) = (Vec::new(), ModularPoly::new(&[], P));
    table.row(
        &label,
        &mut [("Cyclotome", &mut || found = ours().unwrap()), ("FLINT", &mut || theirs(&mut expected.0))],
    );
    assert!(expected.terms(found.len()).into_iter().eq(found.iter().map(|&c| u64::from(c))), "{label}");
}

type Ours = fn(&[u32], usize, &Modulo<u32>) -> cyclotome::Result<Vec<u32>>;
type Theirs =
    unsafe extern "C" fn(*mut flint::nmod_poly_struct, *const flint::nmod_poly_struct, flint::slong);

/// Each function's name, the first terms that it needs, and both implementations.
const NEWTON: [(&str, &[u32], Ours, Theirs); 4] = [
    ("inverse", &[1], series::inverse, flint::nmod_poly_inv_series),
    ("log", &[1], series::log, flint::nmod_poly_log_series),
    ("exp", &[0], series::exp, flint::nmod_poly_exp_series),
    ("sqrt", &[1], series::sqrt, flint::nmod_poly_sqrt_series),
];

fn unary(table: &mut Table, (name, first, ours, theirs): (&str, &[u32], Ours, Theirs), len: usize, n: usize) {
    let f = random_series(first, len);
    let copy = ModularPoly::new(&f, P);
    let label = if len == n { format!("{name}, {n}") } else { format!("{name} of {len} terms, {n}") };
    // SAFETY: both polynomials are initialised, and the series starts as the function requires.
    row(table, label, || ours(&f, n, &ring()), |out| unsafe { theirs(out, &copy.0, n as _) });
}

fn newton() {
    let mut table = Table::new("Series mod 998244353", "operation, terms");
    for n in sizes(&[100, 3000, 70_000, 500_000]) {
        NEWTON.into_iter().for_each(|function| unary(&mut table, function, n, n));
    }
    table.finish();
}

fn sparse() {
    let mut table = Table::new("Series of short polynomials mod 998244353", "operation, terms");
    for len in sizes(&[3, 6, 20, 1000]) {
        [NEWTON[0], NEWTON[2]].into_iter().for_each(|function| unary(&mut table, function, len, 200_000));
    }
    table.finish();
}

fn compose() {
    let mut table = Table::new("Composition and reversion mod 998244353", "operation, terms");
    for n in sizes(&[1 << 15, 50_000, 1 << 17]) {
        let (f, g) = (random_series(&[], n), random_series(&[0, 1], n));
        let (outer, inner) = (ModularPoly::new(&f, P), ModularPoly::new(&g, P));
        // SAFETY: all three polynomials are initialised, and the inner one starts with 0.
        let theirs = |out| unsafe { flint::nmod_poly_compose_series(out, &outer.0, &inner.0, n as _) };
        row(&mut table, format!("compose, {n}"), || series::compose(&f, &g, n, &ring()), theirs);
        unary(&mut table, ("revert", &[0, 1], series::revert, flint::nmod_poly_revert_series), n, n);
    }
    table.finish();
}

fn evaluate() {
    let mut table = Table::new("Evaluation and interpolation mod 998244353", "operation, points");
    for n in sizes(&[1000, 1 << 15, 50_000, 1 << 17]) {
        let (f, points) = (random_series(&[], n), Vec::from_iter((0..n).map(|k| ring().pow(&3, k as u64))));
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
        row(&mut table, format!("interpolate, {n}"), || poly::interpolate(&points, &values, &ring()), theirs);
    }
    table.finish();
}

/// FLINT leaves its result over a common denominator, and so is timed both with and without
/// reducing the terms, as Cyclotome always does. The speed is relative to the quicker.
fn rational() {
    let mut table = Table::new("exp over the rationals", "argument, terms");
    let q = &Rationals;
    for n in sizes(&[2000]) {
        let mut random = Random::new(1);
        let fraction = |above: i128, below: i128| q.div(&q.element(above), &q.element(below)).unwrap();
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
            ("x + x²/2", vec![q.zero(), q.one(), fraction(1, 2)]),
        ];
        for (name, f) in arguments {
            let (copy, mut found) = (RationalPoly::new(&f), Vec::new());
            let (mut common, mut reduced) = (RationalPoly::new(&[q.one()]), RationalPoly::new(&[q.one()]));
            // SAFETY: both polynomials are initialised, and the argument starts with 0.
            let exp =
                |out: &mut RationalPoly| unsafe { flint::fmpq_poly_exp_series(&mut out.0, &copy.0, n as _) };
            let mut in_lowest_terms = || {
                exp(&mut reduced);
                (0..n).for_each(|k| reduced.with_term(k, drop));
            };
            table.row(
                format!("{name}, {n}"),
                &mut [
                    ("Cyclotome", &mut || found = series::exp(&f, n, q).unwrap()),
                    ("FLINT, common denominator", &mut || exp(&mut common)),
                    ("FLINT, lowest terms", &mut in_lowest_terms),
                ],
            );
            assert!((0..n).rev().step_by(97).all(|k| found[k].to_string() == common.text(k)), "{name}");
        }
    }
    table.finish();
}

fn main() {
    start();
    let tables: [(&str, fn()); 5] = [
        ("newton", newton),
        ("sparse", sparse),
        ("compose", compose),
        ("evaluate", evaluate),
        ("rational", rational),
    ];
    tables.into_iter().filter(|(name, _)| wanted(name)).for_each(|(_, table)| table());
}
