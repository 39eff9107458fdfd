//! The DCT and DST against their definitions, and their checks.

use std::f64::consts::PI;

use crate::common::Random;
use cyclotome::Error;
use cyclotome::float::{self, Cause, Kind, Norm, Options, Precision, Report, Transform};
use cyclotome::ring::Grid;

const KINDS: [Kind; 8] =
    [Kind::Dct1, Kind::Dct2, Kind::Dct3, Kind::Dct4, Kind::Dst1, Kind::Dst2, Kind::Dst3, Kind::Dst4];

fn noise(len: usize) -> Vec<f64> {
    let mut random = Random::new(len as u64);
    (0..len).map(|_| random.word() as i64 as f64 / 2f64.powi(63)).collect()
}

fn of(kind: Kind) -> Transform {
    Transform::new().kind(kind)
}

fn ours(x: &[f64], transform: &Transform) -> Vec<f64> {
    float::dft(x, transform).unwrap().map(|bin| bin.re).into_data()
}

fn check(x: &[f64], result: &[f64], transform: &Transform, options: Options) -> Report {
    float::check_dft(x, result, transform, &options).unwrap()
}

/// The sums as scipy's manual writes them.
fn naive(x: &[f64], kind: Kind) -> Vec<f64> {
    let n = x.len();
    let angle = |above: usize, below: usize| PI * (above % (2 * below)) as f64 / below as f64;
    let term = |j: usize, k: usize| match kind {
        Kind::Dct1 | Kind::Dct3 if j == 0 => 1.0,
        Kind::Dct1 | Kind::Dst3 if j == n - 1 => (-1f64).powi(k as i32),
        Kind::Dct1 => 2.0 * angle(j * k, n - 1).cos(),
        Kind::Dct2 => 2.0 * angle((2 * j + 1) * k, 2 * n).cos(),
        Kind::Dct3 => 2.0 * angle(j * (2 * k + 1), 2 * n).cos(),
        Kind::Dct4 => 2.0 * angle((2 * j + 1) * (2 * k + 1), 4 * n).cos(),
        Kind::Dst1 => 2.0 * angle((j + 1) * (k + 1), n + 1).sin(),
        Kind::Dst2 => 2.0 * angle((2 * j + 1) * (k + 1), 2 * n).sin(),
        Kind::Dst3 => 2.0 * angle((j + 1) * (2 * k + 1), 2 * n).sin(),
        _ => 2.0 * angle((2 * j + 1) * (2 * k + 1), 4 * n).sin(),
    };
    (0..n).map(|k| (0..n).map(|j| x[j] * term(j, k)).sum()).collect()
}

fn assert_near(found: &[f64], expected: &[f64], kind: Kind) {
    assert_eq!(found.len(), expected.len());
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12), "{kind}: {found:?} {expected:?}");
}

#[test]
fn every_kind_follows_its_definition_and_inverts() {
    for kind in KINDS {
        for len in [1, 2, 3, 4, 7, 12, 96, 97, 98].into_iter().skip(usize::from(kind == Kind::Dct1)) {
            let x = noise(len);
            assert_near(&ours(&x, &of(kind)), &naive(&x, kind), kind);
            for norm in [Norm::Backward, Norm::Ortho, Norm::Forward] {
                let transform = of(kind).norm(norm);
                assert_near(&ours(&ours(&x, &transform), &transform.inverse(true)), &x, kind);
            }
            let energy = |x: &[f64]| [x.iter().map(|x| x * x).sum()];
            assert_near(&energy(&ours(&x, &of(kind).norm(Norm::Ortho))), &energy(&x), kind);
        }
    }
}

#[test]
fn a_grid_of_products_has_the_products_of_the_transforms() {
    let outer = |a: &[f64], b: &[f64]| Vec::from_iter(a.iter().flat_map(|a| b.iter().map(move |b| a * b)));
    let [a, b] = [5, 6].map(noise);
    let grid = Grid::new(outer(&a, &b), &[5, 6]).unwrap();
    for kind in KINDS {
        let along = |axes| float::dft(&grid, &of(kind).axes(axes)).unwrap().map(|bin| bin.re).into_data();
        assert_near(&along(&[0, 1]), &outer(&naive(&a, kind), &naive(&b, kind)), kind);
        assert_near(&along(&[0]), &outer(&naive(&a, kind), &b), kind);
    }
}

#[test]
fn zeros_are_exact_and_a_given_tolerance_is_decided_at_them() {
    let strict = Options::new().rtol(1e-15);
    let mut constant = vec![0.0; 45];
    constant[0] = 2.0 * 45.0 * 0.375;
    assert_eq!(ours(&[0.375; 45], &of(Kind::Dct2)), constant);
    assert!(check(&[0.375; 45], &constant, &of(Kind::Dct2), Options::new().rtol(0.0)).ok);
    // Small whole inputs make many sums vanish, or come out whole.
    let mut random = Random::new(1);
    for kind in KINDS {
        for len in (2..=9).flat_map(|len| [len; 4]) {
            let x = Vec::from_iter((0..len).map(|_| random.below(3) as f64 - 1.0));
            let mut result = ours(&x, &of(kind));
            assert!(check(&x, &result, &of(kind), strict).ok, "{kind} {x:?}");
            let is_whole = naive(&x, kind).iter().all(|y| (y - y.round()).abs() < 1e-9);
            assert_eq!(check(&x, &result, &of(kind), Options::new().rtol(0.0)).ok, is_whole, "{kind} {x:?}");
            if let Some(zero) = result.iter_mut().find(|y| **y == 0.0) {
                *zero = 1e-200;
                assert!(!check(&x, &result, &of(kind), strict).ok);
            }
        }
    }
}

#[test]
fn right_results_pass_and_wrong_ones_fail() {
    let x = noise(30);
    for kind in KINDS {
        let mut result = naive(&x, kind);
        assert!(check(&x, &result, &of(kind), Options::new()).ok, "{kind}");
        for other in KINDS.into_iter().filter(|&other| other != kind) {
            let causes = check(&x, &result, &of(other), Options::new()).causes;
            assert!(matches!(causes[..], [Cause::OtherKind { kind: named, .. }] if named == kind));
        }
        result[29] += 1e-11;
        assert_eq!(check(&x, &result, &of(kind), Options::new()).wrong_positions, [29]);
        for (precision, norm) in [(Precision::F32, Norm::Ortho), (Precision::F64, Norm::Forward)] {
            let options = Options::new().precision(precision);
            let report = float::check_own_dft(&noise(32), &of(kind).norm(norm), &options).unwrap();
            assert!(report.ok && report.max_abs_error < report.bound, "{report}");
        }
    }
}

#[test]
fn impossible_transforms_are_refused() {
    assert!(matches!(float::dft(&[1], &of(Kind::Dct1)), Err(Error::InvalidLength { .. })));
    assert!(matches!(float::dft(&[1, 2], &of(Kind::Dct2).real(true)), Err(Error::InvalidArgument { .. })));
    assert!(float::dft(&[1, 2], &of(Kind::Dst4).lengths(&[usize::MAX / 8])).is_err());
    let point = Grid::new(vec![1], &[1; 64]).unwrap();
    assert_eq!(float::dft(&point, &of(Kind::Dst1)).unwrap().data()[0].re, 2f64.powi(64));
}

#[cfg(feature = "cli")]
#[test]
fn the_command_takes_a_kind() {
    use crate::command::{Sandbox, refusal, words};

    assert_eq!(words(&["dft", "[1,2,4]", "--kind", "dct1"]), "9.0 -3.0 1.0");
    assert_eq!(words(&["dft", "[9,-3,1]", "--kind", "dct1", "--inverse", "--digits", "9"]), "1.0 2.0 4.0");
    assert!(words(&["check-dft", "[1,2,4]", "[9,-3,1]", "--kind", "dct1"]).starts_with("OK"));
    let outcome = Sandbox::new().run(&["check-dft", "[1,2,4]", "[9,-3,1]", "--kind", "dct2"]);
    assert!(outcome.status == 1 && outcome.stdout.contains("--kind dct1 --norm backward"));
    assert!(refusal(&["dft", "[1,2]", "--kind", "dst2", "--real"]).contains("only a DFT"));
}
