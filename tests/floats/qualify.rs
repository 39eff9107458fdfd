//! The qualification of a closure.

use cyclotome::Error;
use cyclotome::float::{self, Complex, Options, Plan, Precision, Qualifier, Real, Transform};

const LENGTHS: [usize; 6] = [1, 2, 7, 16, 60, 97];

fn fft<T: Real>(x: &[Complex<T>], len: usize) -> Vec<Complex<T>> {
    let mut bins = x.to_vec();
    Plan::new(len).unwrap().forward(&mut bins).unwrap();
    bins
}

fn failed(fft: impl Fn(&[Complex<f64>], usize) -> Vec<Complex<f64>>) -> Vec<usize> {
    float::qualify(fft, &LENGTHS, &Transform::new(), &Options::new()).unwrap().failed()
}

#[test]
fn good_ffts_pass_in_the_precision_of_their_input() {
    assert!(failed(fft).is_empty());
    let found = float::qualify(fft::<f32>, &LENGTHS, &Transform::new(), &Options::new()).unwrap();
    assert!(found.ok() && found.precision == Precision::F32, "{found}");
    let last = &found.rows[5];
    assert!(last.good / 4.0 < last.noise && last.noise < 4.0 * last.good);
    assert_eq!(found.to_string().lines().count(), LENGTHS.len() + 2);

    let real =
        |x: &[f64], len| fft(&Vec::from_iter(x.iter().map(Complex::from)), len)[..len / 2 + 1].to_vec();
    assert!(float::qualify(real, &LENGTHS, &Transform::new().real(true), &Options::new()).unwrap().ok());
}

#[test]
fn only_the_lengths_with_a_fault_fail() {
    let changed = |change: fn(&mut Vec<Complex<f64>>)| {
        failed(|x, len| {
            let mut bins = fft(x, len);
            change(&mut bins);
            bins
        })
    };
    assert_eq!(changed(|bins| bins.truncate(16)), [60, 97]);
    assert_eq!(changed(|bins| bins[1..].reverse()), [7, 16, 60, 97]);
    assert_eq!(changed(|bins| bins.iter_mut().skip(96).for_each(|bin| *bin *= 1.0 + 1e-11)), [97]);
    assert_eq!(changed(|bins| bins[0].im = f64::NAN), LENGTHS);
}

#[test]
fn a_length_that_was_not_tried_has_not_passed() {
    let mut qualifier = Qualifier::new(&[4, 8], true, &Transform::new(), &Options::new()).unwrap();
    let (x, len) = qualifier.input().unwrap().unwrap();
    qualifier.judge(&fft(&x, len)).unwrap();
    assert_eq!(qualifier.finish().failed(), [4, 8]);
}

#[test]
fn impossible_trials_are_refused() {
    let run =
        |lengths: &[usize], transform, options| float::qualify(fft::<f32>, lengths, &transform, &options);
    let invalid = [
        run(&[], Transform::new(), Options::new()),
        run(&[4], Transform::new().real(true), Options::new()),
        run(&[4], Transform::new(), Options::new().precision(Precision::F64)),
    ];
    assert!(invalid.iter().all(|refusal| matches!(refusal, Err(Error::InvalidArgument { .. }))));
    assert!(matches!(run(&[4, 0], Transform::new(), Options::new()), Err(Error::InvalidLength { .. })));
    assert!(run(&[usize::MAX], Transform::new(), Options::new()).is_err());
}

#[cfg(feature = "plot")]
#[test]
fn plots_stay_small_whatever_they_show() {
    use cyclotome::ring::Grid;

    let nothing = Qualifier::new(&[1], true, &Transform::new(), &Options::new()).unwrap().finish();
    assert!(nothing.plot("<none>").contains("&lt;none&gt;: 1 of 1 lengths failed"));
    for shape in [&[2, 2][..], &[3, 1, 5, 7], &[144, 256], &[2, 2000]] {
        let entries = (0..shape.iter().product()).map(|index: usize| (index as f64).powi(2).sin());
        let grid = Grid::new(entries.collect(), shape).unwrap();
        let reports = [
            float::check_own_dft(&grid, &Transform::new(), &Options::new()),
            float::check_dft(&grid, &grid.map(|x| x.ln()), &Transform::new(), &Options::new()),
        ];
        for svg in reports.map(|report| report.unwrap().plot("A grid")) {
            assert!(svg.contains("<path") && svg.trim_end().ends_with("</svg>") && svg.len() < 200_000);
        }
    }
}
