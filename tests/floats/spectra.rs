//! The reference DFT and the check of spectra, through the library and the command.

use std::f64::consts::{PI, TAU};

use crate::common::Random;
use cyclotome::float::{
    self, Cause, Complex, Engine, Norm, Number, Options, Plan, Precision, Report, Samples, Transform,
};
use cyclotome::ring::Grid;
use cyclotome::{BigInt, Error};
use num_traits::Signed;

pub type Bins = Vec<Complex<f64>>;

pub fn noise(len: usize) -> Bins {
    let mut random = Random::new(len as u64);
    let mut uniform = || (random.word() >> 11) as f64 / (1u64 << 52) as f64 - 1.0;
    (0..len).map(|_| Complex::new(uniform(), uniform())).collect()
}

pub fn real_parts(data: &[Complex<f64>]) -> Vec<f64> {
    data.iter().map(|z| z.re).collect()
}

pub fn fft(data: &[Complex<f64>], shape: &[usize]) -> Bins {
    let mut bins = data.to_vec();
    Plan::<f64>::grid(shape).unwrap().forward(&mut bins).unwrap();
    bins
}

pub fn real_fft(data: &[f64]) -> Bins {
    fft(&Vec::from_iter(data.iter().map(Complex::from)), &[data.len()])
}

pub fn grid<T: Clone>(data: &[T], shape: &[usize]) -> Grid<T> {
    Grid::new(data.to_vec(), shape).unwrap()
}

fn dft(input: &(impl Samples + ?Sized), transform: &Transform) -> Bins {
    float::dft(input, transform).unwrap().into_data()
}

pub fn check(input: &dyn Samples, result: &dyn Samples, transform: &Transform) -> Report {
    float::check_dft(input, result, transform, &Options::new()).unwrap()
}

pub fn names(report: &Report) -> String {
    assert_eq!(report.ok, report.causes.is_empty());
    Vec::from_iter(report.causes.iter().map(Cause::name)).join(" ")
}

pub fn verdict(input: &dyn Samples, result: &dyn Samples) -> String {
    names(&check(input, result, &Transform::new()))
}

/// A decimal times 10^400, and the unit of its last digit if it has `digits`.
fn decimal(text: &str, digits: usize) -> (BigInt, BigInt) {
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i32);
    let ten = |power: i32| BigInt::from(10).pow(power.max(0) as u32);
    let value = mantissa.replace('.', "").parse::<BigInt>().unwrap()
        * ten(400 + exponent.parse::<i32>().unwrap() - places);
    let unit = ten(value.abs().to_string().len() as i32 - digits as i32);
    (value, unit)
}

#[test]
fn the_reference_agrees_with_mpmath_and_flint() {
    for line in include_str!("../fixtures/spectra/references.txt").lines() {
        let fields = Vec::from_iter(line.split('|').map(str::trim));
        let list =
            |field: &str| Vec::from_iter(field.split_whitespace().map(|n| n.parse::<isize>().unwrap()));
        let [shape, lengths] = [1, 3].map(|at| Vec::from_iter(list(fields[at]).iter().map(|&n| n as usize)));
        let norm = [Norm::Backward, Norm::Ortho, Norm::Forward]
            .into_iter()
            .find(|norm| norm.to_string() == fields[4]);
        let mut transform =
            Transform::new().inverse(fields[0].starts_with('i')).real(fields[0].contains('r'));
        transform = transform.axes(&list(fields[2])).norm(norm.unwrap());
        if !lengths.is_empty() {
            transform = transform.lengths(&lengths);
        }
        let mut input = grid(&noise(shape.iter().product()), &shape);
        if fields[0] == "rfftn" {
            input = input.map(|z| z.re.into());
        }

        let rounded = dft(&input, &transform);
        let digits: &[usize] = if rounded.len() < 2000 { &[33, 65] } else { &[] };
        let precise =
            Vec::from_iter(digits.iter().map(|&d| (d, float::dft_digits(&input, d, &transform).unwrap())));
        for bin in &fields[5..] {
            let [position, re, im] = Vec::from_iter(bin.split(' '))[..] else { panic!("{bin}") };
            let position: usize = position.parse().unwrap();
            assert_eq!(
                rounded[position],
                Complex::new(re.parse().unwrap(), im.parse().unwrap()),
                "{:?}",
                &fields[..5]
            );
            for (digits, spectrum) in &precise {
                let found = &spectrum.data()[position];
                for (found, expected) in [(&found.re, re), (&found.im, im)] {
                    let (value, unit) = decimal(expected, *digits);
                    assert!(
                        (decimal(found, *digits).0 - value).abs() * 100 <= unit * 51,
                        "{found}, not {expected}"
                    );
                }
            }
        }
    }
}

#[test]
fn every_bin_is_in_its_place() {
    let shapes =
        (1..=100).map(|len| vec![len]).chain([vec![2 * 3 * 97], vec![9, 10, 7], vec![2; 13], vec![3, 8192]]);
    for shape in shapes {
        let input = noise(shape.iter().product());
        let (bins, rough) = (dft(&grid(&input, &shape), &Transform::new()), fft(&input, &shape));
        assert!(bins.iter().zip(rough).all(|(x, y)| (x - y).norm() < 1e-11), "{shape:?}");
    }
}

#[test]
fn zeros_and_short_values_come_out_clean() {
    for len in [1, 2, 6, 49, 97, 202, 1000, 4099] {
        let mut expected = vec![Complex::ZERO; len];
        expected[0] = Complex::new(0.1, -1e-3);
        let flat = vec![expected[0]; len];
        for transform in [Transform::new().inverse(true), Transform::new().norm(Norm::Forward)] {
            let bins = dft(&flat, &transform);
            assert!(bins == expected && bins.iter().all(|bin| bin.re.is_sign_positive()), "{len}");
        }
        assert_eq!(dft(&expected, &Transform::new()), flat);
    }
    // 1 + 2^−53 is a tie, which goes to the even neighbour; a third term decides it the other way.
    let sum = |third: f64| dft(&[1.0, f64::EPSILON / 2.0, third], &Transform::new())[0].re;
    assert_eq!([sum(0.0), sum(1e-300)], [1.0, 1.0 + f64::EPSILON]);
    assert_eq!(dft(&[1e300, 5e-324, -1e300, 0.0], &Transform::new())[1], Complex::new(2e300, -5e-324));
    // Gauss's sum: the bins of j² mod 5 are ±√5.
    assert_eq!(
        real_parts(&dft(&[0, 1, -1, -1, 1], &Transform::new().norm(Norm::Ortho))),
        [0.0, 1.0, -1.0, -1.0, 1.0]
    );
    let tenths = [1, 2, -3].map(|tenths| Number::fraction(tenths.into(), 10.into()).unwrap());
    assert_eq!(dft(&tenths, &Transform::new())[0], Complex::ZERO);
}

#[test]
fn the_largest_sums_do_not_overflow() {
    // A chirp is as large as can be in the middle of Bluestein's algorithm, and a constant at the end.
    for len in [64, 89, 127, 129 * 2 + 5] {
        for size in (0..8).map(|eighth| 2f64.powf(f64::from(eighth) / 8.0)) {
            for turns in [0.0, PI, -PI] {
                let input = Vec::from_iter(
                    (0..len).map(|j| Complex::cis(turns * (j * j) as f64 / len as f64) * size),
                );
                let (bins, rough) = (dft(&input, &Transform::new()), fft(&input, &[len]));
                assert!(bins.iter().zip(rough).all(|(x, y)| (x - y).norm() < 1e-11));
            }
        }
    }
}

#[test]
fn each_row_of_a_batch_has_its_own_scale() {
    let (row, along_rows) = (noise(1500), Transform::new().axes(&[1]));
    let scaled = |row: &[Complex<f64>]| {
        Vec::from_iter([900, -900].iter().flat_map(|&e| row.iter().map(move |z| z * 2f64.powi(e))))
    };
    let (input, mut bins) = (grid(&scaled(&row), &[2, 1500]), scaled(&dft(&row, &Transform::new())));
    assert_eq!(dft(&input, &along_rows), bins);
    assert!(check(&input, &grid(&bins, &[2, 1500]), &along_rows).ok);
    bins[2000] *= 1.0 + 1e-10;
    assert_eq!(check(&input, &grid(&bins, &[2, 1500]), &along_rows).first.unwrap().index, [1, 500]);
}

#[test]
fn small_parts_get_all_their_digits() {
    // (1 − z)^40 at z = exp(−2πi/160) is (2·sin(π/160))^40·exp(−πi/4).
    let binomial = |k: u64| cyclotome::int::binomial(&BigInt::from(40), k).unwrap() * [1, -1][k as usize % 2];
    let spectrum =
        float::dft_digits(&Vec::from_iter((0..=40).map(binomial)), 20, &Transform::new().lengths(&[160]))
            .unwrap();
    let Complex { re, im } = &spectrum.data()[1];
    assert_eq!(format!("-{re}"), *im);
    assert!(
        (re.parse::<f64>().unwrap() / (2.0 * (PI / 160.0).sin()).powi(40) - 0.5f64.sqrt()).abs() < 1e-13,
        "{re}"
    );

    let root =
        &float::dft_digits(&[0, 1, 0, 0, 0, 0, 0, 0], 300, &Transform::new()).unwrap().into_data()[1].re;
    let (value, unit) = decimal(root, 300);
    assert!((value - (BigInt::from(10).pow(800) / 2u8).sqrt()).abs() < unit);
}

#[test]
fn bad_requests_are_refused() {
    let all = Transform::new;
    for (transform, message) in [
        (all().axes(&[2]), "an axis is 2"),
        (all().axes(&[-3]), "an axis is -3"),
        (all().axes(&[1, -1]), "named twice"),
        (all().axes(&[0]).lengths(&[2, 2]), "number of lengths"),
        (all().lengths(&[2, 2, 2]), "number of lengths"),
        (all().lengths(&[0]), "at least one point"),
        (all().lengths(&[usize::MAX, 3]), "past the limit"),
        (all().lengths(&[1 << 55]), "out of memory"),
        (all().axes(&[]).real(true), "needs one"),
        (all().real(true), "complex at entry 0"),
        (all().real(true).inverse(true), "give that length"),
    ] {
        let error = float::dft(&grid(&noise(3), &[3, 1]), &transform).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    assert!(matches!(float::dft(&[0f64; 0], &all()), Err(Error::InvalidLength { .. })));
    assert!(matches!(float::dft(&[1.0, f64::NAN], &all()), Err(Error::NotFinite { index: 1, .. })));
    assert!(matches!(float::dft(&[1e308, -1e308], &all()), Err(Error::Overflow { index: 1, .. })));
    assert!(matches!(float::dft_digits(&[1], 0, &all()), Err(Error::InvalidArgument { .. })));
    let checked =
        |result: &[f64], options: Options| float::check_dft(&[1, 2, 3, 4], result, &all(), &options);
    assert!(matches!(checked(&[1.0; 3], Options::new()), Err(Error::ShapeMismatch { .. })));
    assert!(matches!(checked(&[1.0; 6], Options::new()), Err(Error::ShapeMismatch { .. })));
    assert!(matches!(checked(&[1.0; 4], Options::new().axes(&[0])), Err(Error::InvalidArgument { .. })));
}

#[test]
fn our_engines_pass_and_keep_their_bound() {
    let shapes: [&[usize]; 10] =
        [&[], &[1], &[2], &[256], &[1, 8], &[2, 2], &[32, 32], &[4, 64], &[128, 2], &[4, 8, 2]];
    for shape in shapes {
        let input = grid(&noise(shape.iter().product()), shape);
        for engine in [Engine::Fpt, Engine::Radix2, Engine::RustFft] {
            for (precision, inverse) in
                [(Precision::F64, false), (Precision::F64, true), (Precision::F32, false)]
            {
                let options = Options::new().engine(engine).precision(precision);
                let report =
                    float::check_own_dft(&input, &Transform::new().inverse(inverse), &options).unwrap();
                assert!(report.ok && report.max_abs_error <= report.bound, "{shape:?} {report}");
                assert_eq!(report.bound_is_proved, engine != Engine::RustFft);
            }
        }
    }
    let reals = grid(&real_parts(&noise(630)), &[6, 15, 7]);
    for (inverse, norm) in [(false, Norm::Ortho), (true, Norm::Forward), (true, Norm::Ortho)] {
        let transform = Transform::new().real(true).inverse(inverse).norm(norm).axes(&[2, 0]);
        assert!(float::check_own_dft(&reals, &transform, &Options::new()).unwrap().ok);
    }
    assert!(matches!(Plan::<f64>::grid_with(&[4, 6], Engine::Fpt), Err(Error::InvalidLength { len: 6, .. })));
}

#[test]
fn garbage_never_passes() {
    for len in [64, 360, 1009] {
        let shaped = |shape: &dyn Fn(f64, Complex<f64>) -> Complex<f64>| {
            Vec::from_iter(noise(len).into_iter().enumerate().map(|(j, z)| shape(j as f64, z)))
        };
        for input in [
            noise(len),
            shaped(&|_, z| z + 1000.0),
            shaped(&|j, _| Complex::cis(TAU * 5.0 * j / len as f64)),
            shaped(&|j, z| if j == 7.0 { z * 1e9 } else { z }),
            shaped(&|j, z| z * (-j / 2.0).exp()),
        ] {
            let right = fft(&input, &[len]);
            let report = check(&input, &right, &Transform::new());
            assert!(report.ok, "{report}");
            let mut wrong = right.clone();
            wrong[len / 3].im += 100.0 * report.max_abs_error;
            assert_eq!(check(&input, &wrong, &Transform::new()).first.unwrap().index, [len / 3]);
            wrong[len / 3] = f64::NAN.into();
            assert_eq!(verdict(&input, &wrong), "non_finite");
            for precision in [Precision::F64, Precision::F32, Precision::BF16] {
                let zeros = vec![Complex::<f64>::ZERO; len];
                assert!(
                    !float::check_dft(
                        &input,
                        &zeros,
                        &Transform::new(),
                        &Options::new().precision(precision)
                    )
                    .unwrap()
                    .ok
                );
            }
        }
    }
    assert!(
        !check(&[0, 0], &[0.0, 1e-300], &Transform::new()).ok
            && check(&[0, 0], &[0, 0], &Transform::new()).ok
    );
    assert_eq!(verdict(&noise(100), &noise(101)[1..].to_vec()), "unexplained");
}

#[test]
fn an_offset_through_raders_algorithm_is_no_false_alarm() {
    let input = Vec::from_iter(noise(12_289).iter().map(|z| z + 1000.0));
    assert_eq!(verdict(&input, &fft(&input, &[12_289])), "");
}

#[test]
fn given_tolerances_are_decided_exactly() {
    let passes = |input: &dyn Samples, result: &dyn Samples, options: Options| {
        float::check_dft(input, result, &Transform::new(), &options).unwrap().ok
    };
    let (each, exactly) = (Options::new().rtol(1e-9), Options::new().tolerance(0.0));
    let mut comb = vec![0.0; 3003];
    comb[0] = 3003.0;
    assert!(passes(&[1; 3003], &comb, each) && passes(&[1; 3003], &comb, exactly));
    comb[5] = 0.5;
    assert!(passes(&[1; 3003], &comb, Options::new().atol(0.5)));
    comb[5] = 1e-300;
    assert!(!passes(&[1; 3003], &comb, each) && !passes(&[1; 3003], &comb, exactly));
    // The bin 1 is zero, though the bin 3 is not.
    let tone = [1.0.into(), -Complex::I, (-1.0).into(), Complex::<f64>::I];
    assert!(passes(&tone, &[0, 0, 0, 4], exactly));

    // One bin of (1 − z)^40 is 2^−186, far below the first reference, and no zero.
    let input = Vec::from_iter(
        (0..160).map(|k| cyclotome::int::binomial(&BigInt::from(40), k).unwrap() * [1, -1][k as usize % 2]),
    );
    let size = |k: usize| (2.0 * (PI * k.min(160 - k) as f64 / 160.0).sin()).powi(40);
    let mut bins = Vec::from_iter((0..160).map(|k| Complex::from_polar(size(k), -PI * (k % 8) as f64 / 4.0)));
    assert!(passes(&input, &bins, each));
    bins[1] = Complex::ZERO;
    assert!(!passes(&input, &bins, each) && passes(&input, &bins, each.atol(1e-50)));
}

#[test]
fn other_conventions_are_named() {
    for len in [8, 256, 75] {
        let (input, n) = (noise(len), len as f64);
        let right = fft(&input, &[len]);
        let moved = |data: &Bins, source: &dyn Fn(usize) -> usize| {
            Vec::from_iter((0..len).map(|k| data[source(k) % len]))
        };
        let times = |data: &Bins, factor: f64| Vec::from_iter(data.iter().map(|z| z * factor));
        let (other_sign, shift) = (moved(&right, &|k| len - k), |k: usize| k + len.div_ceil(2));

        let causes = |result: &Bins| check(&input, result, &Transform::new()).causes;
        assert!(matches!(
            causes(&other_sign)[..],
            [Cause::Sign { inverse: true, norm: Some(Norm::Forward), .. }]
        ));
        let inverse = causes(&times(&other_sign, 1.0 / n));
        assert!(matches!(
            inverse[..],
            [Cause::Sign { norm: Some(Norm::Backward), .. }, Cause::Scaling { .. }]
        ));
        assert!(matches!(
            causes(&times(&right, n.powf(-0.5)))[..],
            [Cause::Scaling { norm: Some(Norm::Ortho), .. }]
        ));
        for factor in [-1.0, 2.0 / n, 0.37, 1.0 + 1e-7] {
            let found = causes(&times(&right, factor));
            assert!(
                matches!(found[..], [Cause::Scaling { factor: f, norm: None, .. }] if (f / factor - 1.0).abs() < 1e-12),
                "{found:?}"
            );
        }
        assert_eq!(verdict(&input, &moved(&right, &shift)), "shifted_order");
        assert_eq!(verdict(&input, &moved(&right, &|k| k + len / 2)), "shifted_order");
        assert_eq!(
            verdict(&input, &times(&moved(&other_sign, &shift), 1.0 / n)),
            "sign scaling shifted_order"
        );
        assert!(matches!(
            causes(&fft(&moved(&input, &shift), &[len]))[..],
            [Cause::ShiftedOrder { of_input: true, .. }]
        ));
        assert_eq!(verdict(&input, &real_parts(&right)), "one_part");
        assert_eq!(verdict(&input, &Vec::from_iter(right.iter().map(|z| z.norm()))), "one_part");
        if len.is_power_of_two() {
            let reversed = |k: usize| k.reverse_bits() >> (usize::BITS - len.ilog2());
            assert!(matches!(
                causes(&moved(&right, &reversed))[..],
                [Cause::BitReversed { of_input: false, .. }]
            ));
            assert!(matches!(
                causes(&fft(&moved(&input, &reversed), &[len]))[..],
                [Cause::BitReversed { of_input: true, .. }]
            ));
        }
        // A convention explains nothing if one entry is off as well.
        let mut spoilt = other_sign;
        spoilt[3] += 1e-4;
        assert_eq!(verdict(&input, &spoilt), "unexplained");
    }

    let (image, shape) = (noise(36), [6, 6]);
    let right = fft(&image, &shape);
    let transposed = Vec::from_iter((0..36).map(|at| right[at % 6 * 6 + at / 6]));
    assert_eq!(verdict(&grid(&image, &shape), &grid(&transposed, &shape)), "transposed");
    let rows = Vec::from_iter(image.chunks(6).flat_map(|row| fft(row, &[6])));
    let report = check(&grid(&image, &shape), &grid(&rows, &shape), &Transform::new());
    assert!(matches!(&report.causes[..], [Cause::Axes { axes, .. }] if axes == &[-1]));
}

#[test]
fn packed_layouts_are_named() {
    use float::Packing::{Fftpack, Halfcomplex, Interleaved, NyquistSecond};
    for len in [16, 15] {
        let input = real_parts(&noise(len));
        let half = &real_fft(&input)[..=len / 2];
        let pairs = Vec::from_iter(half.iter().flat_map(|z| [z.re, z.im]));
        let mut layouts = vec![
            (Fftpack, [&pairs[..1], &pairs[2..=len]].concat()),
            (
                Halfcomplex,
                real_parts(half)
                    .into_iter()
                    .chain(half[1..len.div_ceil(2)].iter().rev().map(|z| z.im))
                    .collect(),
            ),
            (Interleaved, pairs.clone()),
        ];
        if len % 2 == 0 {
            layouts.push((NyquistSecond, [&[pairs[0], pairs[len]], &pairs[2..len]].concat()));
            // Doubled, as complex numbers: Apple's vDSP.
            let doubled = Vec::from_iter(layouts[3].1.chunks(2).map(|z| Complex::new(z[0], z[1]) * 2.0));
            assert_eq!(names(&check(&input, &doubled, &Transform::new().real(true))), "packed scaling");
        }
        for (expected, mut result) in layouts {
            for transform in [Transform::new(), Transform::new().real(true)] {
                let report = check(&input, &result, &transform);
                assert!(
                    !report.ok
                        && matches!(report.causes[..], [Cause::Packed { packing, .. }] if packing == expected),
                    "{report}"
                );
            }
            result[5] += 0.1;
            let spoilt = check(&input, &result, &Transform::new().real(true));
            assert_eq!((names(&spoilt), spoilt.wrong), ("packed bad_bins".into(), 1));
            assert!(matches!(spoilt.causes[0], Cause::Packed { packing, .. } if packing == expected));
        }
    }
}

#[test]
fn faults_of_accuracy_are_told_apart() {
    let len = 256;
    let input = noise(len);
    let right = fft(&input, &[len]);
    let narrow = |z: &Complex<f64>| Complex::new(z.re as f32, z.im as f32);
    let widen = |z: &Complex<f32>| Complex::new(f64::from(z.re), f64::from(z.im));

    let mut single = Vec::from_iter(input.iter().map(narrow));
    Plan::<f32>::new(len).unwrap().forward(&mut single).unwrap();
    assert_eq!(verdict(&input, &single), "");
    let report = check(&input, &Vec::from_iter(single.iter().map(widen)), &Transform::new());
    assert!(matches!(report.causes[..], [Cause::Rounding { precision: Precision::F32, .. }]));

    let by_roots = |roots: &[Complex<f64>]| {
        Vec::from_iter(
            (0..len).map(|k| (0..len).map(|j| input[j] * roots[j * k % len]).sum::<Complex<f64>>()),
        )
    };
    let root = |k: usize, tau: f64| Complex::cis(-tau * k as f64 / len as f64);
    assert_eq!(
        verdict(&input, &by_roots(&Vec::from_iter((0..len).map(|k| widen(&narrow(&root(k, TAU))))))),
        "twiddles"
    );
    assert_eq!(
        verdict(&input, &by_roots(&Vec::from_iter((0..len).map(|k| root(k, TAU + 1e-11))))),
        "twiddles"
    );

    let mut spoilt = right.clone();
    spoilt[0] *= 1.0 + 1e-11;
    spoilt[len / 2] = Complex::ZERO;
    let report = check(&input, &spoilt, &Transform::new());
    assert!(matches!(report.causes[..], [Cause::BadBins { count: 2, .. }]) && report.wrong == 2);

    let short = |x: f64| format!("{x:.5e}").parse::<f64>().unwrap();
    assert_eq!(
        verdict(&input, &Vec::from_iter(right.iter().map(|z| Complex::new(short(z.re), short(z.im))))),
        "printed_digits"
    );
    let tiny = Vec::from_iter(input.iter().map(|z| z * 1e-320));
    assert_eq!(verdict(&tiny, &fft(&tiny, &[len])), "underflow");
}

#[test]
fn a_real_signal_of_odd_length_is_known_by_its_result() {
    let signal = real_parts(&noise(9));
    let (half, irfft) = (real_fft(&signal)[..5].to_vec(), Transform::new().real(true).inverse(true));
    assert!(check(&half, &signal, &irfft).ok && !check(&half, &signal[..8].to_vec(), &irfft).ok);
    let conjugates = Vec::from_iter(half.iter().map(Complex::conj));
    assert!(matches!(check(&conjugates, &signal, &irfft).causes[..], [Cause::Sign { norm: None, .. }]));
    assert_eq!(names(&check(&signal, &conjugates, &Transform::new().real(true))), "sign");
}

#[cfg(feature = "cli")]
mod through_the_command {
    use crate::command::{Sandbox, refusal, words};

    fn split(line: &str) -> Vec<&str> {
        line.split(' ').collect()
    }

    #[test]
    fn dft_takes_numpys_options() {
        for (line, expected) in [
            ("dft [1,2,3,4]", "10.0+0.0j -2.0+2.0j -2.0+0.0j -2.0-2.0j"),
            ("dft [10,-2+2j,-2] --inverse --real", "1.0 2.0 3.0 4.0"),
            ("dft [1,2,3,4] --real --norm ortho", "5.0+0.0j -1.0+1.0j -1.0+0.0j"),
            ("dft [[1,2],[3,5]]", "11.0+0.0j -3.0+0.0j -5.0+0.0j 1.0+0.0j"),
            ("dft [[1,2],[3,5]] --axes -2 --norm forward", "2.0+0.0j 3.5+0.0j -1.0+0.0j -1.5+0.0j"),
            ("dft [3,0] --inverse --real --length 3", "1.0 1.0 1.0"),
            ("dft [0.1,0.2]", "0.30000000000000004+0.0j -0.1+0.0j"),
            ("dft [0.1,0.2] --digits 40", "0.3+0.0j -0.1+0.0j"),
            ("dft [1e400,1] --digits 3 --format json", r#"["1e400+0.0j", "1e400+0.0j"]"#),
            ("dft [1,0] --inverse --real --length 3 --digits 5", "0.33333 0.33333 0.33333"),
        ] {
            assert_eq!(words(&split(line)), expected, "{line}");
        }
    }

    #[test]
    fn what_dft_writes_passes_check_dft() {
        let sandbox = Sandbox::new();
        for file in ["x.npy", "x.txt", "x.json", "x.csv"] {
            let a = "[[0.1,2,-3],[4,5e-3,6.25]]";
            sandbox.stdout(&["dft", a, "-o", file]);
            assert!(
                sandbox.stdout(&["check-dft", a, file, "--grid", "--plot", "errors.svg"]).starts_with("OK")
            );
        }
        assert!(sandbox.read("errors.svg").contains("within the tolerance"));
    }

    #[test]
    fn the_flag_of_a_cause_accepts_the_result() {
        let sandbox = Sandbox::new();
        for (operands, name) in [
            ("[1,2,3,4] [10,-2-2j,-2,-2+2j]", "sign"),
            ("[1,2,3,4] [2.5,-0.5-0.5j,-0.5,-0.5+0.5j]", "sign"),
            ("[1,2,3,4] [5,-1+1j,-1,-1-1j]", "scaling"),
            ("[[1,2],[3,5]] [[3,-1],[8,-2]]", "axes"),
            ("[1,2,3] [6,-1.5+0.866025j,-1.5-0.866025j]", "printed_digits"),
        ] {
            let outcome = sandbox.run(&split(&format!("check-dft {operands} --format json")));
            let report: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
            assert!(outcome.status == 1 && report["causes"][0]["name"] == name, "{report}");
            let flag = report["causes"][0]["flag"].as_str().unwrap();
            sandbox.stdout(&split(&format!("check-dft {operands} {flag}")));
        }
    }

    #[test]
    fn refusals_name_their_cause() {
        for (line, message) in [
            ("dft [1,nan]", "entry 1"),
            ("dft [1,2j] --real", "takes real data"),
            ("dft [1,2] --axes 1", "an axis is 1"),
            ("dft [1,2] --length 2^40", "of memory"),
            ("dft [1,2] --digits 10^8 --max-memory 100M", "of memory"),
            ("dft [1,2] --digits 20 -o x.npy", ".npy cannot hold"),
            ("dft [1e308,1e308]", "--digits"),
            ("check-dft [1,2,3,4] [10,-2+2j,-2]", "the shape of --real"),
            ("check-dft [1,2,3] --engine fpt", "a power of two"),
            ("check-dft [1,2] --precision f16", "f32 or f64"),
        ] {
            assert!(refusal(&split(line)).contains(message), "{line}");
        }
    }
}
