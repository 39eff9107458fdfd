//! Spectra in fixed point, from an FFT that rounds as KissFFT does, or truncates as CMSIS-DSP does.

use std::f64::consts::TAU;

use crate::common::Random;
use cyclotome::Error;
use cyclotome::float::{self, Cause, Complex, Norm, Options, Precision, Report, Samples, Transform};
use cyclotome::ring::Grid;

type Bins = Vec<Complex<i64>>;

#[derive(Clone, Copy)]
struct Fft {
    bits: u32,
    rounds: bool,
    /// Whether each layer divides by 2.
    halves: bool,
}

const Q15: Fft = Fft { bits: 15, rounds: true, halves: true };

impl Fft {
    fn run(self, x: &[Complex<i64>]) -> Bins {
        if x.len() == 1 {
            return x.to_vec();
        }
        let [even, odd] =
            [0, 1].map(|first| self.run(&Vec::from_iter(x[first..].iter().step_by(2).copied())));
        let shift = |x: i64, by: u32| (x + if self.rounds { (1 << by) / 2 } else { 0 }) >> by;
        let shifted = |z: Complex<i64>, by: u32| Complex::new(shift(z.re, by), shift(z.im, by));
        let bin = |k: usize| {
            let root = Complex::cis(-TAU * k as f64 / x.len() as f64) * ((1i64 << self.bits) - 1) as f64;
            let root = Complex::new(root.re.round() as i64, root.im.round() as i64);
            shifted(even[k % even.len()] + shifted(root * odd[k % odd.len()], self.bits), self.halves.into())
        };
        (0..x.len()).map(bin).collect()
    }
}

fn noise(len: usize, level: u64) -> Bins {
    let mut random = Random::new(level);
    let mut part = || random.below(2 * level + 1) as i64 - level as i64;
    (0..len).map(|_| Complex::new(part(), part())).collect()
}

fn check(x: &dyn Samples, result: &dyn Samples) -> Report {
    float::check_dft(x, result, &Transform::new(), &Options::new().precision(Precision::Q15)).unwrap()
}

#[test]
fn correct_ffts_qualify_with_either_scale_and_either_rounding() {
    for rounds in [true, false] {
        for (bits, precision) in [(15, Precision::Q15), (31, Precision::Q31)] {
            let fft = |x: &[Complex<i32>], _| {
                let wide = Vec::from_iter(x.iter().map(|z| Complex::new(z.re.into(), z.im.into())));
                Fft { bits, rounds, halves: true }.run(&wide)
            };
            let options = Options::new().precision(precision);
            let found = float::qualify(fft, &[2, 16, 512], &Transform::new(), &options).unwrap();
            assert!(found.ok(), "{found}");
        }
        let x = noise(256, 500);
        let report = check(&x, &Fft { rounds, halves: false, ..Q15 }.run(&x));
        assert!(report.ok && report.subject.ends_with("backward"), "{report}");
    }
}

#[test]
fn errors_are_in_units_of_the_last_place_for_integers_and_fractions() {
    let x = noise(64, 16_000);
    let fractions =
        |bins: &Bins| Vec::from_iter(bins.iter().map(|z| Complex::new(z.re as f64, z.im as f64) / 32768.0));
    let whole = check(&x, &Q15.run(&x));
    let scaled = check(&fractions(&x), &fractions(&Q15.run(&x)));
    assert!(whole.ok && scaled.ok && whole.subject.ends_with("forward"));
    assert_eq!([whole.last_place, scaled.last_place], [Some(1.0), Some(1.0 / 32768.0)]);
    assert_eq!([whole.max_ulp_error, whole.snr_db()], [scaled.max_ulp_error, scaled.snr_db()]);
    assert!(check(&[1000, 1000], &[1000, 3]).to_string().contains("3 units of the last place"));
}

#[test]
fn lost_bins_fail_even_within_the_tolerance_of_an_entry() {
    // These bins are about 8 units.
    let x = noise(1024, 300);
    let mut result = Q15.run(&x);
    assert!(check(&x, &result).ok);
    result[1000..].fill(Complex::ZERO);
    let report = check(&x, &result);
    assert!(!report.ok && !report.inconclusive && report.to_accept().is_empty(), "{report}");
    assert!(
        report.max_abs_error < report.atol.unwrap() && report.wrong_positions.iter().all(|&at| at >= 1000)
    );

    let impulse = [96, 0, 0, 0, 0, 0, 0, 0];
    let lost = [12, 12, 12, 12, 0, 12, 12, 12];
    assert_eq!(check(&impulse, &lost).wrong_positions, [4]);

    let loud = noise(1024, 16_000);
    let mut result = Q15.run(&loud);
    result[512] = Complex::ZERO;
    assert_eq!(check(&loud, &result).wrong_positions, [512]);
}

#[test]
fn a_result_that_drowns_is_never_ok() {
    let x = noise(1024, 100);
    assert!(check(&x, &vec![0; 1024]).inconclusive);
    // One quiet row is not hidden by a loud one.
    let loud = noise(1024, 16_000);
    let rows = Grid::new([loud.clone(), x].concat(), &[2, 1024]).unwrap();
    let result = Grid::new([Q15.run(&loud), vec![Complex::ZERO; 1024]].concat(), &[2, 1024]).unwrap();
    let options = Options::new().precision(Precision::Q15);
    assert!(!float::check_dft(&rows, &result, &Transform::new().axes(&[-1]), &options).unwrap().ok);
    assert!(check(&[0; 8], &[0; 8]).ok && !check(&[0; 8], &[99; 8]).ok);
    assert!(!check(&[5, 5], &[f64::NAN, 0.0]).ok);
}

#[test]
fn faults_have_their_causes() {
    let x = noise(64, 16_000);
    let changed = |change: &dyn Fn(Complex<i64>) -> Complex<i64>, fft: Fft| {
        check(&x, &Vec::from_iter(fft.run(&x).into_iter().map(change))).causes
    };
    assert!(matches!(changed(&|z| z * 2, Q15)[..], [Cause::Scaling { .. }]));
    assert!(!changed(&|z| z * 101 / 100, Q15).is_empty() && !changed(&|z| z / 64 * 64, Q15).is_empty());
    let mut reversed = Q15.run(&x);
    reversed[1..].reverse();
    assert!(matches!(check(&x, &reversed).causes[..], [Cause::Sign { .. }]));
    let wrapped = |z: Complex<i64>| Complex::new((z.re as i16).into(), (z.im as i16).into());
    assert!(matches!(
        changed(&wrapped, Fft { halves: false, ..Q15 })[..],
        [Cause::IntegerOverflow { bits: 16, .. }]
    ));
}

#[test]
fn given_norms_and_tolerances_hold() {
    let x = noise(64, 16_000);
    let q15 = Options::new().precision(Precision::Q15);
    let passes = |transform, options| float::check_dft(&x, &Q15.run(&x), &transform, &options).unwrap().ok;
    assert!(
        passes(Transform::new().norm(Norm::Forward), q15) && !passes(Transform::new().norm(Norm::Ortho), q15)
    );
    assert!(passes(Transform::new(), q15.atol(9.0)) && !passes(Transform::new(), q15.atol(0.5)));
}

#[test]
fn what_is_not_a_spectrum_in_fixed_point_is_refused() {
    let q15 = Options::new().precision(Precision::Q15);
    let refusals = [
        float::check_dft(&[40_000, 0], &[20_000, 20_000], &Transform::new(), &q15),
        float::check_own_dft(&[1, 2], &Transform::new(), &q15),
        float::check(&[1], &[1], &[1], &q15),
    ];
    assert!(refusals.iter().all(|refusal| matches!(refusal, Err(Error::InvalidArgument { .. }))));
}

#[cfg(feature = "cli")]
#[test]
fn the_command_reports_the_ratio_of_signal_to_noise() {
    let arguments = ["check-dft", "[1000,1000]", "[1001,0]", "--precision", "q15", "--format", "json"];
    let json: serde_json::Value = serde_json::from_str(&crate::command::stdout(&arguments)).unwrap();
    assert!((json["snr_db"].as_f64().unwrap() - 60.0).abs() < 1e-9 && json["bound"].is_null());
    assert!(crate::command::stdout(&arguments[..5]).contains("signal to noise 60 dB"));
}
