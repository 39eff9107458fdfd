//! The verdict on floats, right and wrong, and the rounded convolution of data with a wide range.

use crate::common::Random;
use cyclotome::float::{self, Cause, Complex, Number, Options, Plan, Precision, Report, Rounded};
use cyclotome::poly::{self, Convolution, Mode, Product};
use cyclotome::ring::{Grid, Int64, Integers};
use cyclotome::{Algorithm, BigInt, Context, Error};
use num_traits::{Float, Signed};

fn noise(random: &mut Random, len: usize) -> Vec<f64> {
    (0..len).map(|_| (random.word() as i64 >> 11) as f64 / (1u64 << 52) as f64).collect()
}

fn naive<T: Copy + Default + std::ops::AddAssign + std::ops::Mul<Output = T>>(f: &[T], g: &[T]) -> Vec<T> {
    let mut h = vec![T::default(); f.len() + g.len() - 1];
    for (i, j) in (0..f.len()).flat_map(|i| (0..g.len()).map(move |j| (i, j))) {
        h[i + j] += f[i] * g[j];
    }
    h
}

fn by_fft<T: float::Real + From<f32>>(a: &[T], b: &[T]) -> Vec<T> {
    let full = a.len() + b.len() - 1;
    let plan = Plan::<T>::new(full.next_power_of_two()).unwrap();
    let [a, b] = [a, b].map(|data| {
        let mut points = Vec::from_iter(data.iter().map(Complex::from));
        points.resize(full.next_power_of_two(), Complex::default());
        plan.forward(&mut points).map(|()| points).unwrap()
    });
    let mut product = Vec::from_iter(a.iter().zip(b).map(|(x, y)| x * y));
    plan.inverse(&mut product).unwrap();
    product[..full].iter().map(|z| z.re).collect()
}

/// A bell curve that falls by `bits` bits to each end.
fn bell(len: usize, bits: f64) -> Vec<f64> {
    (0..len).map(|k| (-bits * (2.0 * k as f64 / len as f64 - 1.0).powi(2)).exp2()).collect()
}

fn names(report: &Report) -> Vec<&'static str> {
    report.causes.iter().map(Cause::name).collect()
}

/// x·2^1074, which is an integer.
fn fixed(x: f64) -> BigInt {
    let (mantissa, exponent, sign) = x.integer_decode();
    (BigInt::from(mantissa) * sign) << (exponent + 1075) >> 1u8
}

#[test]
fn an_offset_hides_no_garbage() {
    let mut random = Random::new(1);
    let (difference, options) = ([1f32, -1.0], Options::new().mode(Mode::Valid));
    let mut case = |offset: f64, len| {
        let data = Vec::from_iter(noise(&mut random, len).iter().map(|x| (offset + x) as f32));
        let result = by_fft(&data, &difference)[1..len].to_vec();
        (move |result: &[f32]| float::check(&data, &difference, result, &options).unwrap(), result)
    };
    let (judge, mut result) = case(1000.0, 100_000);
    let report = judge(&result);
    assert!(report.ok && report.tolerance < Some(100.0 * report.relative_error), "{report}");
    assert!(report.atol < Some(100.0 * report.max_abs_error) && report.atol < Some(report.bound), "{report}");
    result[5000..5200].fill(0.0);
    assert!((190..=200).contains(&judge(&result).wrong));
    result.fill(0.0);
    let report = judge(&result);
    assert_eq!((report.ok, report.inconclusive, names(&report)), (false, false, vec!["bad_entries"]));

    // Here a correct FFT loses the result too.
    let (judge, result) = case(4e6, 1000);
    for result in [result, vec![0.0; 999]] {
        let report = judge(&result);
        assert!(
            !report.ok && report.inconclusive && report.to_string().starts_with("INCONCLUSIVE"),
            "{report}"
        );
    }
    // Noise on a lone entry is some multiple of it, but no factor.
    let report = float::check(&[1.0, 1e-20], &[1.0, 1e-20], &[2e-17], &options).unwrap();
    assert_eq!(names(&report), ["cancellation"]);
}

#[test]
fn a_truth_of_zeros_hides_no_invented_data() {
    let level = [10_000_001f32; 3000];
    let judge = |result: &[f32], mode| {
        float::check(&level, &[1f32, -1.0], result, &Options::new().mode(mode).floating(true)).unwrap()
    };
    let right = by_fft(&level, &[1.0, -1.0]);
    assert!(judge(&right, Mode::Full).ok && judge(&right[1..3000], Mode::Valid).ok);
    assert!(judge(&[0.0; 2999], Mode::Valid).ok && !judge(&[20.0; 2999], Mode::Valid).ok);
    assert!(!judge(&Vec::from_iter((0..2999).map(|k| [20.0, -20.0][k % 2])), Mode::Valid).ok);
    // The steps at the two ends give the truth a size, but are no cover for what lies between them.
    let mut invented = right;
    invented[1000..1100].fill(20.0);
    let report = judge(&invented, Mode::Full);
    assert!(report.inconclusive && report.wrong_positions == Vec::from_iter(1000..1100), "{report}");
}

#[test]
fn the_errors_of_blocks_may_stay_where_the_signal_is() {
    let (taps, mut signal) = ([1f32 / 48.0; 48], vec![0f32; 200_000]);
    (0..480).for_each(|j| signal[j] = (std::f32::consts::TAU * j as f32 / 48.0).sin());
    let mut result = vec![0f32; signal.len() + 47];
    for (start, block) in (0..).step_by(209).zip(signal[..1045].chunks(209)) {
        result[start..].iter_mut().zip(by_fft(block, &taps)).for_each(|(sum, term)| *sum += term);
    }
    let judge = |result: &[f32]| float::check(&signal, &taps, result, &Options::new()).unwrap();
    let report = judge(&result);
    assert!(report.ok, "{report}");
    // An error that would be a block's own under the tone is a stray in the silence.
    for at in [200, 100_000] {
        result[at] += 1.5 * report.atol.unwrap() as f32;
    }
    assert_eq!(judge(&result).wrong_positions, [100_000]);
}

#[test]
fn the_worst_entry_has_the_largest_error() {
    let report = float::check(&[1], &[1024, 1], &[1025.0, 1.25], &Options::new().rtol(0.01)).unwrap();
    assert_eq!(report.max_eps_error, 2f64.powi(53 - 10));
    assert_eq!((report.first.unwrap().index, report.worst.unwrap().index), (vec![1], vec![0]));
}

#[test]
fn printed_operands_are_allowed_for() {
    let mut random = Random::new(9);
    let (a, b) = (noise(&mut random, 200), noise(&mut random, 30));
    let print = |x: &[f64]| Vec::from_iter(x.iter().map(|x| format!("{x:.6}").parse::<f64>().unwrap()));
    let judge = |options| float::check(&print(&a), &print(&b), &print(&naive(&a, &b)), &options).unwrap();
    let report = judge(Options::new());
    let [Cause::PrintedDigits { rtol, atol, .. }] = report.causes[..] else { panic!("{report}") };
    assert!(judge(Options::new().rtol(rtol).atol(atol)).ok && rtol + atol < 2e-5);
}

#[test]
fn a_prime_length_may_stray_at_its_start_alone() {
    let data = Vec::from_iter(noise(&mut Random::new(8), 40_009).iter().map(|x| (1000.0 + x) as f32));
    // Rader's algorithm in FFTW errs by about this much at the first two entries.
    let passes = |at: usize| {
        let mut result =
            Vec::from_iter((0..data.len()).map(|k| data[k] - data[(k + data.len() - 1) % data.len()]));
        result[at] += 0.05;
        float::check(&data, &[1f32, -1.0], &result, &Options::new().mode(Mode::Cyclic)).unwrap().ok
    };
    assert_eq!([1, 2].map(passes), [true, false]);
}

#[test]
fn small_errors_all_over_are_caught_by_the_norm() {
    let mut random = Random::new(2);
    let (a, b) = (noise(&mut random, 3000), noise(&mut random, 2000));
    let result = by_fft(&a, &b);
    let passed = float::check(&a, &b, &result, &Options::new()).unwrap();
    let step = 0.7 * passed.atol.unwrap();
    let off = Vec::from_iter(result.iter().enumerate().map(|(i, x)| x + step * [1.0, -1.0][i % 2]));
    let report = float::check(&a, &b, &off, &Options::new()).unwrap();
    assert!(passed.ok && Some(report.max_abs_error) < report.atol, "{report}");
    assert_eq!(names(&report), ["inaccurate"]);
}

#[test]
fn tails_without_a_right_digit_are_counted() {
    let curve = bell(3000, 500.0);
    let result = by_fft(&curve, &curve);
    let whole = Vec::from_iter(curve.iter().copied().map(fixed));
    let pairs = Vec::from_iter(result.iter().map(|&x| fixed(x) << 1074u32).zip(poly::mul(&whole, &whole)));
    let lost = pairs.iter().filter(|(given, exact)| (given - exact).abs() * 2 > *exact).count();
    let negative = result.iter().filter(|&&x| x < 0.0).count();
    let report = float::check(&curve, &curve, &result, &Options::new()).unwrap();
    assert!(report.ok && negative > 500, "{report}");
    assert_eq!((report.no_right_digit, report.wrong_sign, report.unresolved), (lost, negative, 0));
    let headline = format!("{lost} of 5999 entries have no right digit, {negative} of them the wrong sign");
    assert!(report.to_string().lines().next().unwrap().ends_with(&headline), "{report}");

    // A relative tolerance reaches entries far below the bits that a check starts with.
    let (relative, mut direct) = (Options::new().rtol(1e-9), naive(&curve, &curve));
    assert!(float::check(&curve, &curve, &direct, &relative).unwrap().ok);
    direct[3] *= 1.001;
    assert_eq!(float::check(&curve, &curve, &direct, &relative).unwrap().wrong_positions, [3]);
    assert!(float::check(&curve, &curve, &direct, &relative.atol(1e-200)).unwrap().ok);
    assert!(!float::check(&curve, &curve, &result, &relative).unwrap().ok);
}

#[test]
fn a_result_far_below_its_terms_is_still_judged() {
    // The valid entries are 2^-300 of the largest term.
    let mut a = vec![2f64.powi(-300); 5000];
    a[0] = 1.0;
    let judge =
        |x: f64, options: Options| float::check(&a, &[1.0, 0.0], &[x; 4999], &options.mode(Mode::Valid));
    for options in [Options::new(), Options::new().tolerance(1e-9), Options::new().rtol(1e-9)] {
        assert!(judge(a[1], options).unwrap().ok);
        assert!(!judge(0.0, options).unwrap().ok && !judge(2.0 * a[1], options).unwrap().ok);
    }
}

#[test]
fn rtol_and_atol_judge_each_entry() {
    let wrong = |options| {
        float::check(&[1], &[1000, 1, 0], &[1001.0, 1.25, -0.125], &options).unwrap().wrong_positions
    };
    assert_eq!(wrong(Options::new().rtol(0.01)), [1, 2]);
    assert_eq!(wrong(Options::new().atol(0.25)), [0]);
    assert_eq!(wrong(Options::new().rtol(0.125).atol(0.125)), [0usize; 0]);
    assert_eq!(wrong(Options::new().rtol(0.125).atol(0.125).tolerance(1e-3)), [0]);
    assert!(matches!(
        float::check_own(&[1], &[1], &Options::new().atol(-1.0)),
        Err(Error::InvalidArgument { .. })
    ));
}

#[test]
fn every_digit_of_a_number_counts() {
    let near =
        |hundredths: i128| Number::fraction(((100i128 << 60) + hundredths).into(), 100.into()).unwrap();
    let passes = |b: i64, x| float::check(&[1], &[(1 << 60) + b], &[near(x)], &Options::new()).unwrap().ok;
    assert_eq!([0, 49, 50, -50, 51, 10_050].map(|x| passes(0, x)), [true, true, true, true, false, false]);
    assert_eq!([50, 51, 149, 150].map(|x| passes(1, x)), [false, true, true, false]);

    let fraction = |above: i64, below: i64| Number::fraction(above.into(), below.into()).unwrap();
    let thirds = [fraction(1, 3), fraction(2, 3), fraction(5, -5)];
    let sums = float::convolve_samples(&thirds, &[1, 1, 1], &Convolution::new(), &Context::new());
    assert_eq!(sums, Ok(Rounded::Real(Grid::from(vec![1.0 / 3.0, 1.0, 0.0, -1.0 / 3.0, -1.0]))));
    let third = |options| float::check(&thirds[..1], &[3], &[1], &options).map(|report| report.ok);
    assert!(third(Options::new().rtol(1e-300)) == Ok(true) && third(Options::new().rtol(0.0)).is_err());
    assert_eq!(fraction(-6, 40).to_ratio().unwrap().to_string(), "-3/20");
    let shown =
        [fraction(-6, 40), fraction(2, 3), fraction(1200, 1), Number::binary(1.into(), -20), f64::NAN.into()];
    let sixes = format!("0.{}7", "6".repeat(39));
    assert_eq!(shown.map(|x| x.to_string()), ["-0.15", &sixes, "1200.0", "9.5367431640625e-7", "NaN"]);
}

#[test]
fn complex_parts_are_all_judged() {
    let mut random = Random::new(3);
    let mut complex =
        |len: usize| Vec::from_iter(noise(&mut random, 2 * len).chunks(2).map(|z| Complex::new(z[0], z[1])));
    let (a, b) = (complex(40), complex(25));
    let judge = |result: &[Complex<f64>], options| float::check(&a, &b, result, &options).unwrap();
    let mut result = naive(&a, &b);
    assert!(judge(&result, Options::new()).ok && float::check_own(&a, &b, &Options::new()).unwrap().ok);
    let real = Vec::from_iter(result.iter().map(|z| z.re));
    assert!(!float::check(&a, &b, &real, &Options::new()).unwrap().ok);
    result[7].im += 1e-11;
    assert_eq!(judge(&result, Options::new()).wrong_positions, [7]);

    let correlation = naive(&a, &Vec::from_iter(b.iter().rev().map(Complex::conj)));
    assert!(judge(&correlation, Options::new().correlate(true)).ok);
    assert_eq!(names(&judge(&correlation, Options::new())), ["correlation"]);

    let passes = |im| float::check(&[2], &[3], &[Complex::new(6.0, im)], &Options::new()).unwrap().ok;
    assert!(passes(1e-15) && !passes(0.6) && !passes(f64::NAN));
    let lowest = [Complex::new(0, i64::MIN)];
    assert!(float::check(&lowest, &lowest, &[1u128 << 126], &Options::new().correlate(true)).unwrap().ok);
}

#[test]
fn a_quiet_row_is_not_judged_by_a_loud_one() {
    let mut random = Random::new(4);
    let (loud, kernel) = (noise(&mut random, 50), noise(&mut random, 9));
    let quiet = Vec::from_iter(noise(&mut random, 50).iter().map(|x| x * 1e-100));
    let a = Grid::new([&loud[..], &quiet].concat(), &[2, 50]).unwrap();
    let (b, options) = (Grid::new(kernel.clone(), &[1, 9]).unwrap(), Options::new().axes(&[-1]));
    let mut result = Grid::new([by_fft(&loud, &kernel), by_fft(&quiet, &kernel)].concat(), &[2, 58]).unwrap();
    assert!(
        float::check(&a, &b, &result, &options).unwrap().ok && float::check_own(&a, &b, &options).unwrap().ok
    );
    result.data_mut()[58 + 20] *= 1.0 + 1e-9;
    let report = float::check(&a, &b, &result, &options).unwrap();
    assert_eq!((report.wrong, report.first.unwrap().index), (1, vec![1, 20]));
}

#[test]
fn batches_are_convolved_pair_by_pair() {
    let (f, g) = (
        Grid::new((1..=12).collect(), &[2, 3, 2]).unwrap(),
        Grid::new(vec![1, 2, 10, 30], &[1, 2, 2]).unwrap(),
    );
    let run = |convolution: Convolution| poly::convolve(&f, &g, &convolution, &Int64);
    for correlate in [false, true] {
        let h = run(Convolution::new().axes(&[1]).correlate(correlate)).unwrap();
        for (i, k) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let line =
                |grid: &Grid<i64>, i| Vec::from_iter((0..).map_while(|j| grid.get(&[i, j, k]).copied()));
            let kernel = if correlate { line(&g, 0).into_iter().rev().collect() } else { line(&g, 0) };
            assert_eq!(line(&h, i), naive(&line(&f, i), &kernel));
        }
    }
    let cut = run(Convolution::new().axes(&[-2]).products(&[Product::Cyclic(2)]).terms(&[3])).unwrap();
    assert_eq!(cut.data()[..6], [36, 136, 63, 248, 0, 0]);
    for axes in [&[][..], &[3], &[-4], &[1, 1], &[1, -2], &[2], &[99]] {
        assert!(matches!(run(Convolution::new().axes(axes)), Err(Error::InvalidArgument { .. })), "{axes:?}");
    }
}

#[test]
fn correlations_are_centred_as_numpy_does() {
    let options = Options::new().mode(Mode::Same).correlate(true);
    let passes = |b: &[i32], result: &[i32]| float::check(&[1, 2], b, result, &options).unwrap().ok;
    assert!(passes(&[3, 4, 5], &[14, 11, 6]) && !passes(&[3, 4, 5], &[5, 14, 11]));
    // scipy keeps the length of the first operand.
    assert!(passes(&[3, 4, 5], &[14, 11]));
}

#[test]
fn misplaced_entries_are_told_apart() {
    let mut random = Random::new(5);
    let (a, b) = (noise(&mut random, 41), noise(&mut random, 12));
    let reversed = |x: &[f64]| Vec::from_iter(x.iter().rev().copied());
    let (full, lags) = (naive(&a, &b), naive(&a, &reversed(&b)));
    let causes = |result: &[f64], options| float::check(&a, &b, result, &options).unwrap().causes;
    let (whole, same) = (Options::new(), Options::new().mode(Mode::Same));

    assert!(matches!(causes(&full[6..47], same)[..], [Cause::Centring { mode: Mode::SameMatlab, .. }]));
    assert_eq!(causes(&full[6..47], whole.mode(Mode::SameMatlab)), []);
    assert!(matches!(
        causes(&lags[6..47], same)[..],
        [Cause::Correlation { mode: Mode::SameMatlab, swapped: false, .. }]
    ));
    assert!(matches!(causes(&reversed(&lags), whole)[..], [Cause::Correlation { swapped: true, .. }]));
    assert!(matches!(causes(&full, whole.correlate(true))[..], [Cause::Convolution { .. }]));
    assert!(matches!(&causes(&full[..41], same)[..], [Cause::Shift { by, .. }] if by == &[5]));
    let rolled = |x: &[f64], by| [&x[by..], &x[..by]].concat();
    assert!(matches!(&causes(&rolled(&full, 3), whole)[..], [Cause::Shift { by, .. }] if by == &[-3]));
    assert!(matches!(
        causes(&rolled(&lags, 11), whole)[..],
        [Cause::Correlation { .. }, Cause::Shift { .. }]
    ));

    let mut swapped = full.clone();
    swapped.swap(3, 30);
    for moved in [swapped, reversed(&full)] {
        let found = causes(&moved, whole);
        assert!(
            matches!(&found[..], [Cause::BadEntries { damage, .. }] if damage.fault == float::Fault::Moved)
        );
    }
    assert!(causes(&[full[20]; 52], whole)[0].to_string().contains("51 entries are stuck at one value"));
    assert_eq!(causes(&noise(&mut random, 52), whole), [Cause::Unexplained]);
}

#[test]
fn narrow_formats_and_short_prints_are_named() {
    let mut random = Random::new(6);
    let (a, b) = (noise(&mut random, 200), noise(&mut random, 30));
    let judge = |store: &dyn Fn(f64) -> f64, options| {
        float::check(&a, &b, &Vec::from_iter(naive(&a, &b).into_iter().map(store)), &options).unwrap()
    };
    for precision in [Precision::BF16, Precision::F16, Precision::F32] {
        // Veltkamp's splitting rounds to the top bits.
        let store = |x: f64| {
            let spread = x * (1.0 + 2f64.powi(53 - precision.bits() as i32));
            let rounded = spread - (spread - x);
            if precision == Precision::F16 {
                (rounded * 2f64.powi(24)).round() / 2f64.powi(24)
            } else {
                rounded
            }
        };
        let (options, report) = (Options::new().precision(precision), judge(&store, Options::new()));
        assert!(
            matches!(report.causes[..], [Cause::Rounding { precision: found, .. }] if found == precision),
            "{report}"
        );
        assert!(judge(&store, options).ok && float::check_own(&a, &b, &options).unwrap().ok);
        assert!(!judge(&|x| store(x * 1.1), options).ok && !judge(&|_| 0.0, options).ok);
    }
    for print in [|x| format!("{x:.5e}"), |x| format!("{x:.4}")] as [fn(f64) -> String; 2] {
        let store = |x| print(x).parse().unwrap();
        let report = judge(&store, Options::new());
        let [Cause::PrintedDigits { rtol, atol, .. }] = report.causes[..] else { panic!("{report}") };
        assert!(judge(&store, Options::new().rtol(rtol).atol(atol)).ok && rtol + atol < 2e-4);
    }
}

#[track_caller]
fn assert_nearest(rounded: &[f64], exact: &[BigInt]) {
    assert_eq!(rounded.len(), exact.len());
    for (index, (&rounded, exact)) in rounded.iter().zip(exact).enumerate() {
        let distance = |x: f64| ((fixed(x) << 1074u32) - exact).abs();
        let (own, rival) =
            (distance(rounded), distance(rounded.next_up()).min(distance(rounded.next_down())));
        assert!(own < rival || (own == rival && rounded.to_bits() % 2 == 0), "entry {index} is {rounded:e}");
        assert_eq!(rounded.is_sign_negative(), exact.is_negative(), "entry {index} is {rounded:e}");
    }
}

#[test]
fn wide_ranges_are_correctly_rounded() {
    let (mut random, len) = (Random::new(7), 400);
    let shaped = |bits, shape: &mut dyn FnMut(usize, f64) -> f64| {
        Vec::from_iter(bell(len, bits).into_iter().enumerate().map(|(k, x)| shape(k, x)))
    };
    let signals = [
        bell(len, 1200.0),
        shaped(900.0, &mut |k, x| x * (k as f64 - 200.0)),
        shaped(1000.0, &mut |k, x| x * (1.3 * k as f64).cos()),
        shaped(1000.0, &mut |k, x| if k % 3 == 0 || k == 7 { x } else { 0.0 }),
        shaped(800.0, &mut |k, x| if k == 0 { 1.0 } else { -x }),
        // Powers of two make ties.
        shaped(0.0, &mut |k, _| 2f64.powi(300 - 3 * k as i32)),
        shaped(0.0, &mut |_, _| f64::from_bits(random.word() << 63 | random.below(1500 << 52))),
        vec![1.0, -1.0],
    ];
    let rounded = |a: &Grid<f64>, b: &Grid<f64>, products: &[Product]| match float::convolve_samples(
        a,
        b,
        &Convolution::new().products(products),
        &Context::new(),
    ) {
        Ok(Rounded::Real(grid)) => grid,
        other => panic!("{other:?}"),
    };
    let middle = Product::Middle { start: 100, len: 750 };
    let products = [Product::Full, middle, Product::Cyclic(300), Product::Full, Product::Negacyclic(len)];
    let pairs = (0..signals.len()).flat_map(|i| (i..signals.len()).map(move |j| (i, j)));
    for ((i, j), product) in pairs.zip(products.into_iter().cycle()) {
        let [a, b] = [i, j].map(|index| Grid::from(signals[index].clone()));
        let [f, g] = [&a, &b].map(|grid| grid.map(|&x| fixed(x)));
        let exact = poly::mul_grid_with(&f, &g, &[product], &Integers, Algorithm::Auto).unwrap();
        assert_nearest(rounded(&a, &b, &[product]).data(), exact.data());
    }

    let image = Grid::new(signals[2].clone(), &[20, 20]).unwrap();
    let whole = image.map(|&x| fixed(x));
    let square = rounded(&image, &image, &[Product::Full; 2]);
    assert_nearest(square.data(), poly::mul_grid(&whole, &whole, &Integers).unwrap().data());

    let z = Vec::from_iter(signals[0].iter().zip(&signals[1]).map(|(&re, &im)| Complex::new(re, im)));
    let Ok(Rounded::Complex(square)) = float::convolve_samples(&z, &z, &Convolution::new(), &Context::new())
    else {
        panic!()
    };
    let [re, im] = [0, 1].map(|index| Vec::from_iter(signals[index].iter().copied().map(fixed)));
    let real = Vec::from_iter(poly::mul(&re, &re).into_iter().zip(poly::mul(&im, &im)).map(|(x, y)| x - y));
    assert_nearest(square.map(|z| z.re).data(), &real);
    assert_nearest(square.map(|z| z.im).data(), &Vec::from_iter(poly::mul(&re, &im).iter().map(|x| x * 2)));
}

#[test]
fn whole_operands_round_exactly_unless_an_option_chooses_the_rule() {
    let near = |options: Options| float::check(&[1, 2], &[3], &[3.4, 6.4], &options).unwrap().ok;
    assert!(near(Options::new()) && near(Options::new().tolerance(0.1)));
    assert!(!near(Options::new().tolerance(1e-9)) && !near(Options::new().floating(true)));

    // The square is 98696043785340225, and the nearest f64 is 1 less.
    let side = [314_159_265.0];
    let square =
        |options: Options| float::check(&side, &side, &[98_696_043_785_340_224.0], &options).unwrap();
    assert_eq!(square(Options::new()).causes[0].name(), "too_large_for_float");
    assert!(square(Options::new().floating(true)).ok && square(Options::new().tolerance(1e-15)).ok);
    assert!(!float::check(&[1.0, 2.0], &[3.0], &[3.4, 6.4], &Options::new()).unwrap().ok);
    // Every f32 from 2^24 up is whole.
    assert!(float::check_own(&[3.3e9f32, 1.7e9], &[1.1e9f32, 7.7e9], &Options::new()).unwrap().ok);
}
