//! A spectrum in a declared layout, against the sums of its definition in the order of each library's manual.

use std::f64::consts::TAU;

use crate::command::{refusal, stdout, words};
use crate::common::Random;
use cyclotome::float::Complex;

fn stored(signal: &[f64], layout: &str) -> Vec<Complex<f64>> {
    let n = signal.len();
    let term = |k: usize, j: usize| Complex::from_polar(signal[j], -TAU * (j * k % n) as f64 / n as f64);
    let mut bins = Vec::from_iter((0..n).map(|k| (0..n).map(|j| term(k, j)).sum::<Complex<f64>>()));
    let inner = &bins[1..n.div_ceil(2)];
    let parts = inner.iter().flat_map(|bin| [bin.re, bin.im]);
    let nyquist = n.is_multiple_of(2).then(|| bins[n / 2].re);
    let rest: Vec<f64> = match layout {
        "halfcomplex" => inner
            .iter()
            .map(|bin| bin.re)
            .chain(nyquist)
            .chain(inner.iter().rev().map(|bin| bin.im))
            .collect(),
        "fftpack" => parts.chain(nyquist).collect(),
        "packed" => nyquist.into_iter().chain(parts).collect(),
        "bit-reversed" => return [0, 4, 2, 6, 1, 5, 3, 7].map(|k| bins[k]).to_vec(),
        _ => {
            bins.rotate_right(n / 2);
            return bins;
        }
    };
    [bins[0].re].into_iter().chain(rest).map(Complex::from).collect()
}

fn literal(entries: &[Complex<f64>]) -> String {
    format!("[{}]", Vec::from_iter(entries.iter().map(Complex::to_string)).join(","))
}

#[test]
fn every_layout_is_written_read_and_checked() {
    let mut random = Random::new(26);
    let cases: [(&str, &[usize]); 5] = [
        ("halfcomplex", &[1, 2, 7, 8]),
        ("fftpack", &[1, 2, 7, 8]),
        ("packed", &[2, 8]),
        ("bit-reversed", &[8]),
        ("shifted", &[1, 7, 8]),
    ];
    for (layout, len) in cases.iter().flat_map(|&(layout, lens)| lens.iter().map(move |&len| (layout, len))) {
        let signal = Vec::from_iter((0..len).map(|_| random.below(1000) as f64 / 8.0 - 60.0));
        let spectrum = stored(&signal, layout);
        let signal = Vec::from_iter(signal.into_iter().map(Complex::from));
        for (input, result, direction) in
            [(&signal, &spectrum, &[][..]), (&spectrum, &signal, &["--inverse"])]
        {
            let flags = [&["--layout", layout], direction].concat();
            let found = words(&[&["dft", &literal(input)], &flags[..]].concat());
            let found = Vec::from_iter(found.split(' ').map(|entry| entry.parse::<Complex<f64>>().unwrap()));
            assert_eq!(found.len(), len);
            assert!(found.iter().zip(result).all(|(x, y)| (x - y).norm() < 1e-10), "{flags:?}: {found:?}");
            stdout(&[&["check-dft", &literal(input), &literal(result)], &flags[..]].concat());
        }
    }
}

#[test]
fn a_wrong_bin_is_named_by_its_frequency() {
    let arguments = ["check-dft", "[1,2,3,4]", "[10,-2,-2,3]", "--layout", "halfcomplex"];
    let outcome = crate::command::Sandbox::new().run(&arguments);
    assert!(outcome.status == 1 && outcome.stdout.contains("[1]: exact -2.0+2.0j"), "{outcome:?}");
}

#[test]
fn the_right_packing_is_offered() {
    for declared in ["natural", "halfcomplex", "packed"] {
        let arguments = ["check-dft", "[1,2,3,5]", "[11,-2,3,-3]", "--layout", declared];
        let outcome = crate::command::Sandbox::new().run(&arguments);
        assert!(outcome.status == 1 && outcome.stdout.contains("--layout fftpack"), "{outcome:?}");
    }
}

#[test]
fn a_layout_that_does_not_fit_is_refused() {
    for (line, cause) in [
        ("dft [1,2,3] --layout packed", "even"),
        ("dft [1,2,3] --layout bit-reversed", "power of two"),
        ("dft [1,2] --layout shifted --real", "whole spectrum"),
        ("dft [[1,2],[3,4]] --layout fftpack", "one axis"),
        ("dft [1,2j] --layout fftpack", "real data"),
        ("dft [1,2j] --layout fftpack --inverse", "real numbers"),
        ("check-dft [1,2,3,4] [10,-2,2] --layout fftpack", "shape"),
    ] {
        let message = refusal(&Vec::from_iter(line.split(' ')));
        assert!(message.contains(cause), "{line}: {message}");
    }
}
