//! The floating-point path and the cross-check, through the library.

use std::f64::consts::TAU;

use crate::common::{Random, big, check_property};
use cyclotome::float::{self, Cause, Complex, Engine, Options, Plan, Precision, Report, Rounded};
use cyclotome::poly::{Convolution, Mode, Product};
use cyclotome::ring::Grid;
use cyclotome::{BigInt, Context, Error};
use num_traits::{Float, Signed};

fn uniform(random: &mut Random) -> f64 {
    (random.word() as i64 >> 11) as f64 / (1u64 << 52) as f64
}

fn integers(random: &mut Random, len: usize, bits: u32) -> Vec<i64> {
    (0..len).map(|_| random.word() as i64 >> (63 - bits)).collect()
}

fn naive<T: Clone + Default + std::ops::AddAssign + std::ops::Mul<Output = T>>(f: &[T], g: &[T]) -> Vec<T> {
    let mut h = vec![T::default(); f.len() + g.len() - 1];
    for (i, j) in (0..f.len()).flat_map(|i| (0..g.len()).map(move |j| (i, j))) {
        h[i + j] += f[i].clone() * g[j].clone();
    }
    h
}

fn names(report: &Report) -> Vec<&'static str> {
    report.causes.iter().map(Cause::name).collect()
}

#[test]
fn transforms_match_the_definition_in_any_shape() {
    let mut random = Random::new(1);
    let shapes: [&[usize]; 11] =
        [&[], &[1], &[2], &[7], &[64], &[97], &[360], &[4, 32], &[3, 11], &[2, 5, 3], &[8, 1, 4, 2]];
    for shape in shapes {
        let len: usize = shape.iter().product();
        let input: Vec<_> =
            (0..len).map(|_| Complex::new(uniform(&mut random), uniform(&mut random))).collect();
        let turns = |j: usize, k: usize| {
            let axis = |(sum, j, k): (f64, usize, usize), &n: &usize| {
                (sum + (j % n * (k % n) % n) as f64 / n as f64, j / n, k / n)
            };
            shape.iter().rfold((0.0, j, k), axis).0
        };
        let at = |k| (0..len).map(|j| input[j] * Complex::cis(-TAU * turns(j, k))).sum::<Complex<f64>>();
        let expected: Vec<_> = (0..len).map(at).collect();
        for engine in [Engine::RustFft, Engine::Radix2] {
            let Ok(plan) = Plan::<f64>::grid_with(shape, engine) else {
                assert!(engine == Engine::Radix2 && !len.is_power_of_two());
                continue;
            };
            let mut data = input.clone();
            plan.forward(&mut data).unwrap();
            assert!(data.iter().zip(&expected).all(|(x, y)| (x - y).norm() < 1e-12), "{shape:?}");
            plan.inverse(&mut data).unwrap();
            assert!(data.iter().zip(&input).all(|(x, y)| (x - y).norm() < 1e-14), "{shape:?}");

            let mut single: Vec<_> = input.iter().map(|x| Complex::new(x.re as f32, x.im as f32)).collect();
            Plan::grid_with(shape, engine).unwrap().forward(&mut single).unwrap();
            assert!(
                single
                    .iter()
                    .zip(&expected)
                    .all(|(x, y)| (Complex::<f64>::new(x.re.into(), x.im.into()) - y).norm() < 1e-4)
            );
        }
    }
}

#[test]
fn plans_refuse_what_they_cannot_do() {
    assert!(matches!(Plan::<f64>::new(0), Err(Error::InvalidLength { len: 0, .. })));
    assert!(matches!(Plan::<f64>::new(1 << 56), Err(Error::OutOfMemory { .. })));
    assert!(matches!(Plan::<f32>::grid(&[usize::MAX, 2]), Err(Error::TooLarge { .. })));
    let refused = Plan::<f64>::new(4).unwrap().forward(&mut [Complex::ZERO; 8]);
    assert!(matches!(refused, Err(Error::ShapeMismatch { .. })));
}

#[test]
fn integer_products_are_exact_on_the_hardest_digits() {
    let mut random = Random::new(2);
    for (m, n) in [(0, 3), (1, 1), (2, 1), (3, 3), (17, 5), (64, 64), (700, 1), (500, 300)] {
        for (x, y) in random.hard_limbs(m).iter().zip(&random.hard_limbs(n)) {
            let (a, b) = (BigInt::from(big(x)), -BigInt::from(big(y)));
            assert_eq!(float::mul_int(&a, &b).unwrap(), &a * &b);
        }
    }
    // Every digit at its largest, for whichever width is chosen.
    for width in 12..26u32 {
        for bits in [60, 1000, 30_000] {
            let ones = ((BigInt::from(1) << (bits / width * width)) - 1u8) / ((1u32 << width) - 1);
            let a = ones << (width - 1);
            assert_eq!(float::mul_int(&a, &a).unwrap(), &a * &a);
        }
    }
}

#[test]
fn polynomial_products_match_the_definition() {
    fn property(f: Vec<(i64, u8)>, g: Vec<(i64, u8)>) -> bool {
        let [f, g] = [f, g]
            .map(|terms| Vec::from_iter(terms.iter().map(|&(c, shift)| BigInt::from(c) << shift >> 60u8)));
        let expected = if f.is_empty() || g.is_empty() { Vec::new() } else { naive(&f, &g) };
        float::mul_poly(&f, &g) == Ok(expected)
    }
    check_property(100, 30, property as fn(_, _) -> bool);

    let extreme = vec![BigInt::from(-65_536); 20_000];
    let square = float::mul_poly(&extreme, &extreme).unwrap();
    assert!((0..).zip(square).all(|(k, c): (i64, _)| c == ((20_000 - (k - 19_999).abs()) << 32).into()));
}

#[test]
fn grids_wrap_before_they_are_rounded() {
    let f = Grid::new(vec![1, 2, 3, 4], &[2, 2]).unwrap();
    let products = [Product::Negacyclic(2), Product::Full];
    let expected = [-8, -20, -12, 6, 20, 16];
    let big = f.map(|&c| BigInt::from(c));
    assert_eq!(
        cyclotome::poly::mul_grid_with(
            &big,
            &big,
            &products,
            &cyclotome::ring::Integers,
            cyclotome::Algorithm::Float
        )
        .unwrap()
        .data(),
        expected.map(BigInt::from)
    );
    let halves = f.map(|&c| f64::from(c) / 2.0);
    let rounded = |a: &Grid<f64>, b: &Grid<f64>, products: &[Product]| match float::convolve_samples(
        a,
        b,
        &Convolution::new().products(products),
        &Context::new(),
    ) {
        Ok(Rounded::Real(grid)) => grid.into_data(),
        other => panic!("{other:?}"),
    };
    assert_eq!(rounded(&halves, &halves, &products), expected.map(|c| f64::from(c) / 4.0));
    let cancelling = Grid::from(vec![1e300, 1e-300, -1e300]);
    assert_eq!(rounded(&cancelling, &Grid::from(vec![1.0]), &[Product::Cyclic(1)]), [1e-300]);
}

/// x·2^1074, which is an integer.
fn fixed(x: f64) -> BigInt {
    let (mantissa, exponent, sign) = x.integer_decode();
    (BigInt::from(mantissa) * sign) << (exponent + 1075) >> 1u8
}

#[test]
fn float_convolutions_are_correctly_rounded_over_any_range() {
    let mut random = Random::new(3);
    let ranges = [(1023, 1), (1000, 40), (0, 3), (0, 1530), (470, 40), (1525, 5)];
    for (a_range, b_range) in ranges.into_iter().flat_map(|a| ranges.map(|b| (a, b))) {
        // Short mantissas make ties, and long ones sticky bits.
        for kept in [3, 28, 52] {
            let mut floats = |len, (low, span): (u64, u64)| -> Vec<f64> {
                let fields = |word: u64, exponent: u64| {
                    word << 63 | exponent << 52 | word >> (64 - kept) << (52 - kept)
                };
                (0..len).map(|_| f64::from_bits(fields(random.word(), low + random.below(span)))).collect()
            };
            let (a, b) = (floats(9, a_range), floats(5, b_range));
            let [x, y] = [&a, &b].map(|data| Vec::from_iter(data.iter().copied().map(fixed)));
            for (rounded, exact) in float::convolve(&a, &b).unwrap().into_iter().zip(naive(&x, &y)) {
                let distance = |x: f64| ((fixed(x) << 1074u32) - &exact).abs();
                let rival = distance(rounded.next_up()).min(distance(rounded.next_down()));
                assert!(
                    distance(rounded) < rival || (distance(rounded) == rival && rounded.to_bits() % 2 == 0)
                );
                assert_eq!(rounded.is_sign_negative(), exact.is_negative());
            }
        }
    }
}

#[test]
fn float_convolutions_at_the_ends_of_the_format() {
    let bits =
        |a: &[f64], b: &[f64]| Vec::from_iter(float::convolve(a, b).unwrap().iter().map(|x| x.to_bits()));
    let tiny = f64::from_bits(1);
    assert_eq!(bits(&[tiny], &[0.5, 0.5f64.next_up(), 1.5, 2.5, -0.25]), [0, 1, 2, 2, (-0f64).to_bits()]);
    assert_eq!(bits(&[-0.0, 1.0, -1.0], &[1.0, 1.0])[..3], [0, 1f64.to_bits(), 0]);
    assert!(bits(&[], &[1.0]).is_empty());

    // Half an ulp past the largest number is a tie, which rounds to infinity.
    let half_ulp = 2f64.powi(970);
    assert_eq!(float::convolve(&[f64::MAX, half_ulp.next_down()], &[1.0, 1.0]).unwrap()[1], f64::MAX);
    assert_eq!(
        float::convolve(&[f64::MAX, half_ulp], &[1.0, 1.0]),
        Err(Error::Overflow { index: 1, target: "f64" })
    );
    let refused = float::convolve(&[1.0], &[1.0, 2.0, f64::NEG_INFINITY]).unwrap_err();
    assert_eq!(refused.to_string(), "entry 2 of the second operand is -inf, not a finite number");
    assert!(matches!(float::convolve(&[f64::NAN], &[]), Err(Error::NotFinite { index: 0, .. })));
}

#[test]
fn the_bound_is_percivals() {
    // (1 + ε)^30·(1 + √5·ε)^31·(1 + ¾·ε)^30 − 1, to first order in ε = 2^−53.
    let expected = 6.0 * (30.0 + 31.0 * 5f64.sqrt() + 22.5) / 2f64.powi(53);
    for len in [513, 1024] {
        assert!((1.0..1.0001).contains(&(float::error_bound(2.0, 3.0, len, Precision::F64) / expected)));
    }
    for (len, precision) in
        [1, 10, 1000].into_iter().flat_map(|len| [(len, Precision::F32), (len, Precision::F64)])
    {
        let bits = float::safe_bits(len, len, precision).unwrap() as i32;
        let norm = |bits| 2f64.powi(bits) * (len as f64).sqrt();
        let bound = |bits| float::error_bound(norm(bits), norm(bits), 2 * len - 1, precision);
        assert!(bound(bits) < 0.5 && bound(bits + 1) >= 0.5);
    }
}

/// Random entries up to ±`size`, then those that pile their energy into few frequencies.
fn hard_signals(random: &mut Random, len: usize, size: i64) -> Vec<Vec<i64>> {
    let tone = |cycles: f64| {
        (0..len).map(|k| (size as f64 * (TAU * cycles * k as f64 / len as f64).cos()) as i64).collect()
    };
    let noise = (0..len).map(|_| random.below(2 * size as u64 + 1) as i64 - size).collect();
    let square_wave = (0..len).map(|k| if k / 3 % 2 == 0 { size } else { -size }).collect();
    vec![noise, vec![size; len], tone(1.0), tone(len as f64 / 2.0), tone(len as f64 / 7.0), square_wave]
}

#[test]
fn measured_errors_stay_under_the_bound_and_not_far_under() {
    let mut random = Random::new(4);
    for (precision, size) in [(Precision::F32, 8_388_593), (Precision::F64, 4_503_599_627_370_449)] {
        for (len, mode) in
            [(1, Mode::Full), (3, Mode::Full), (64, Mode::Cyclic), (500, Mode::Full), (1024, Mode::Cyclic)]
        {
            let options = Options::new().precision(precision).mode(mode);
            let mut closest = 0f64;
            for signal in hard_signals(&mut random, len, size) {
                let report = float::check_own(&signal, &signal, &options).unwrap();
                assert!(report.bound_is_proved);
                closest = closest.max(report.max_abs_error / report.bound);

                let floats: Vec<f64> = signal.iter().map(|&x| x as f64 / 3.0).collect();
                for engine in [Engine::Radix2, Engine::RustFft] {
                    let report =
                        float::check_own(&floats, &floats, &options.floating(true).engine(engine)).unwrap();
                    assert!(report.ok && report.bound_is_proved == (engine == Engine::Radix2), "{report}");
                }
            }
            assert!(closest < 1.0 && (len == 1 || closest > 0.005), "{precision}, {len}: {closest}");
        }
    }
}

#[test]
fn the_widest_safe_inputs_are_safe() {
    let mut random = Random::new(5);
    for (len, precision) in
        [(5, Precision::F32), (300, Precision::F32), (5, Precision::F64), (2048, Precision::F64)]
    {
        for signal in hard_signals(&mut random, len, 1 << float::safe_bits(len, len, precision).unwrap()) {
            let report = float::check_own(&signal, &signal, &Options::new().precision(precision)).unwrap();
            assert!(report.ok && report.bound < 0.5, "{report}");
        }
    }
}

#[test]
fn a_report_gives_the_errors_of_the_entries() {
    let report = float::check(&[1, 2, 3], &[4, 5], &[4.25f32, 12.0, 22.5, 17.0], &Options::new()).unwrap();
    assert_eq!((report.ok, report.total, report.wrong, report.precision), (false, 4, 2, Precision::F32));
    let (first, worst) = (report.first.unwrap(), report.worst.unwrap());
    assert_eq!((first.index, &first.exact[..], &first.given[..]), (vec![1], "13", "12"));
    assert_eq!((worst.index, worst.error), (vec![3], 2.0));
    assert_eq!((report.max_abs_error, report.margin, report.max_ulp_error), (2.0, Some(-1.5), 2f64.powi(21)));
    assert!((report.relative_error - (5.3125f64 / 894.0).sqrt()).abs() < 1e-15);
    assert_eq!(report.errors, [0.25, -1.0, 0.5, 2.0]);

    let wrong = |given: [f64; 2]| float::check(&[1], &[2, 3], &given, &Options::new()).unwrap().wrong;
    assert_eq!([[2.5, 3.49], [1.5, 2.5], [2.51, 3.5]].map(wrong), [0, 1, 2], "ties go to even");
}

#[test]
fn integers_are_compared_at_any_size() {
    let report = float::check_own(&[314_159_265], &[314_159_265], &Options::new()).unwrap();
    assert_eq!((names(&report), report.max_abs_error), (vec!["too_large_for_float"], 1.0));
    assert_eq!(report.worst.unwrap().given, "98696043785340224");

    let a = vec![BigInt::from(3).pow(900), BigInt::from(-1)];
    let mut square = naive(&a, &a);
    assert!(float::check(&a, &a, &square, &Options::new()).unwrap().ok);
    square[0] += 1;
    let report = float::check(&a, &a, &square, &Options::new()).unwrap();
    assert_eq!((report.wrong, report.max_abs_error, names(&report)), (1, 1.0, vec!["bad_entries"]));
    assert_eq!(
        names(&float::check_own(&a, &a, &Options::new()).unwrap()),
        ["non_finite", "too_large_for_float"]
    );
}

#[test]
fn modes_take_the_entries_that_numpy_and_scipy_do() {
    let passes = |mode, a: &[i32], b: &[i32], result: &[i32]| {
        float::check(a, b, result, &Options::new().mode(mode)).unwrap().ok
    };
    let (a, b) = ([1, 2, 3, 4], [10, 1]);
    assert!(
        passes(Mode::Full, &a, &b, &[10, 21, 32, 43, 4, 0, 0, 0])
            && !passes(Mode::Full, &a, &b, &[10, 21, 32, 43, 4, 1])
    );
    assert!(passes(Mode::Same, &a, &b, &[10, 21, 32, 43]) && passes(Mode::Same, &b, &a, &[10, 21, 32, 43]));
    assert!(passes(Mode::Same, &b, &a, &[21, 32]));
    assert!(passes(Mode::Valid, &a, &b, &[21, 32, 43]) && passes(Mode::Valid, &b, &a, &[21, 32, 43]));
    assert!(passes(Mode::Cyclic, &a, &b, &[14, 21, 32, 43]) && passes(Mode::Cyclic, &a, &b, &[53, 25, 32]));

    let mut random = Random::new(6);
    let [f, g] = [[5, 6, 7], [2, 3, 3]]
        .map(|shape| Grid::new(integers(&mut random, shape.iter().product(), 10), &shape).unwrap());
    for (mode, shape) in [
        (Mode::Full, [6, 8, 9]),
        (Mode::Same, [5, 6, 7]),
        (Mode::Valid, [4, 4, 5]),
        (Mode::Cyclic, [5, 6, 7]),
    ] {
        let report = float::check_own(&f, &g, &Options::new().mode(mode)).unwrap();
        assert!(
            report.ok && report.shape == shape && report.bound_is_proved == (mode != Mode::Cyclic),
            "{report}"
        );
    }
}

#[test]
fn planted_faults_are_told_apart() {
    let mut random = Random::new(7);
    let (a, b) = (integers(&mut random, 50, 15), integers(&mut random, 30, 15));
    let exact = naive(&a, &b);
    let causes = |fault: &dyn Fn(usize, i64) -> f64| {
        let given: Vec<f64> = exact.iter().enumerate().map(|(i, &x)| fault(i, x)).collect();
        float::check(&a, &b, &given, &Options::new()).unwrap().causes
    };
    assert!(matches!(causes(&|_, x| (x as i32).into())[..], [Cause::IntegerOverflow { bits: 32, .. }]));
    assert!(matches!(causes(&|_, x| (x as u32).into())[..], [Cause::IntegerOverflow { bits: 32, .. }]));
    assert!(matches!(
        causes(&|_, x| (x as f64 as i32).into())[..],
        [Cause::IntegerOverflow { bits: 32, .. }]
    ));
    assert!(matches!(causes(&|_, x| x as f64 * 79.0)[..], [Cause::Factor { factor: 79.0, .. }]));
    assert!(matches!(
        causes(&|_, x| (x as f64 / 128.0).round())[..],
        [Cause::Factor { factor: 0.007_812_5, .. }]
    ));
    assert!(matches!(
        causes(&|i, x| if i == 3 { f64::NAN } else { x as f64 })[..],
        [Cause::NonFinite { count: 1, .. }]
    ));
    let wrapped = causes(&|i, x| if i < 70 { (x + exact.get(i + 70).unwrap_or(&0)) as f64 } else { 0.0 });
    assert!(
        matches!(&wrapped[..], [Cause::Padding { used, needed, .. }] if used == &[70] && needed == &[79])
    );
    for (found, fault) in [
        (causes(&|i, x| (x + 5 * i64::from(i == 9)) as f64), float::Fault::Other),
        (causes(&|_, _| 0.0), float::Fault::Zero),
    ] {
        assert!(
            matches!(&found[..], [Cause::BadEntries { damage, .. }] if damage.fault == fault),
            "{found:?}"
        );
    }
    let scaled = causes(&|_, x| x as f64 * 1.3);
    assert!(
        matches!(scaled[..], [Cause::Scaling { factor, .. }] if (factor - 1.3).abs() < 1e-12),
        "{scaled:?}"
    );
}

#[test]
fn floats_pass_by_a_tolerance_at_any_scale() {
    let mut random = Random::new(8);
    for scale in [1e-150, 1.0, 1e150] {
        let [a, b] = [40, 25].map(|len| Vec::from_iter((0..len).map(|_| scale * uniform(&mut random))));
        let mut result = naive(&a, &b);
        let report = float::check(&a, &b, &result, &Options::new()).unwrap();
        assert!(report.ok && report.wrong == 0 && report.tolerance < Some(1e-13), "{report}");
        assert_eq!(
            names(&float::check(&a, &b, &result, &Options::new().tolerance(1e-20)).unwrap()),
            ["rounding"]
        );

        result[30] += 1e-9 * scale * scale;
        let report = float::check(&a, &b, &result, &Options::new()).unwrap();
        assert_eq!(
            (report.wrong, names(&report), report.first.unwrap().index),
            (1, vec!["bad_entries"], vec![30])
        );
        assert!(float::check(&a, &b, &result, &Options::new().tolerance(1e-8)).unwrap().ok);
    }
    let passes = |a: &[f64], b: &[f64], result: &[f64]| {
        float::check(a, b, result, &Options::new().mode(Mode::Valid)).unwrap().ok
    };
    assert!(passes(&[0.0], &[0.5], &[0.0]) && !passes(&[0.0], &[0.5], &[1e-300]));
    assert!(passes(&[0.5, 0.5], &[1.0, -1.0], &[1e-17]) && !passes(&[0.5, 0.5], &[1.0, -1.0], &[1e-9]));
    assert!(passes(&[1e-200], &[1e-200], &[0.0]) && !passes(&[1e-200], &[1e-200], &[1e-300]));
    assert!(!passes(&[1e200], &[1e200], &[f64::MAX]) && !passes(&[1e-300], &[1e-300], &[f64::NAN]));

    let report =
        float::check_own(&[3e-44, 1e-44], &[1e30, 7e29], &Options::new().precision(Precision::F32)).unwrap();
    assert_eq!((names(&report), report.bound_is_proved), (vec!["underflow"], false));
}

#[test]
fn a_check_refuses_what_it_cannot_judge() {
    let refusal =
        |a: &[f64], result: &[f64], options| float::check(a, &[1, 1], result, &options).unwrap_err();
    assert!(matches!(refusal(&[], &[1.0], Options::new()), Error::InvalidLength { .. }));
    assert!(matches!(
        refusal(&[1.0, f64::NAN], &[1.0; 3], Options::new()),
        Error::NotFinite { index: 1, .. }
    ));
    assert!(matches!(refusal(&[1.0, 2.0], &[1.0, 3.0], Options::new()), Error::ShapeMismatch { .. }));
    assert!(matches!(
        refusal(&[1.0], &[1.0; 2], Options::new().tolerance(f64::NAN)),
        Error::InvalidArgument { .. }
    ));
    let [row, column] = [[1, 2], [2, 1]].map(|shape| Grid::new(vec![1, 2], &shape).unwrap());
    assert!(float::check_own(&row, &[1], &Options::new()).is_err());
    assert!(float::check_own(&row, &column, &Options::new().mode(Mode::Valid)).is_err());
    assert!(matches!(
        float::check(&row, &column, &[1, 2, 2, 4], &Options::new()),
        Err(Error::ShapeMismatch { .. })
    ));
}
