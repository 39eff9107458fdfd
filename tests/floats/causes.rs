//! Spectra that have lost data never pass, and a cause is named only if it predicts the errors.

use std::f64::consts::TAU;

use crate::spectra::{Bins, check, fft, grid, names, noise, real_fft, real_parts, verdict};
use cyclotome::float::{self, Cause, Complex, Damage, Fault, Options, Plan, Precision, Report, Transform};

fn single_fft(data: &[f64]) -> Vec<Complex<f32>> {
    let mut bins = Vec::from_iter(data.iter().map(|&x| Complex::from(x as f32)));
    Plan::<f32>::new(data.len()).unwrap().forward(&mut bins).unwrap();
    bins
}

fn printed(x: f64) -> f64 {
    format!("{x:.6}").parse().unwrap()
}

fn printed_bins(bins: &[Complex<f64>]) -> Bins {
    bins.iter().map(|z| Complex::new(printed(z.re), printed(z.im))).collect()
}

/// The description of a failure for which no change of options is offered.
#[track_caller]
fn damage(report: &Report) -> Damage {
    assert!(!report.ok && report.to_accept().is_empty(), "{report}");
    match report.causes.last() {
        Some(Cause::BadBins { damage, .. }) => damage.clone(),
        _ => panic!("{report}"),
    }
}

#[test]
fn a_loud_tone_hides_no_lost_bins() {
    let (len, rfft) = (48_000, Transform::new().real(true));
    let sample = |(j, z): (usize, &Complex<f64>)| {
        (30_000.0 * (TAU * 997.0 * j as f64 / len as f64).sin() + (z.re + z.im) / 2.0).round()
    };
    let input = Vec::from_iter(noise(len).iter().enumerate().map(sample));
    let right = single_fft(&input)[..=len / 2].to_vec();
    assert!(check(&input, &right, &rfft).ok);
    for (count, gain, fault) in
        [(40, 0.0, Fault::Zero), (1, 0.0, Fault::Zero), (12, 0.25, Fault::Scaled(0.25))]
    {
        let mut bins = right.clone();
        bins[20_000..20_000 + count].iter_mut().for_each(|bin| *bin *= gain);
        let report = check(&input, &bins, &rfft);
        assert!(
            (report.inconclusive || count == 40) && report.wrong == count && damage(&report).fault == fault,
            "{report}"
        );
        // Nor is it the rounding of a narrower format than was declared.
        let wide = float::check_dft(&input, &bins, &rfft, &Options::new().precision(Precision::F64)).unwrap();
        assert!(!wide.ok && wide.to_accept().is_empty(), "{wide}");
    }
}

#[test]
fn half_precision_hides_no_lost_bins() {
    // Noise through two poles falls by 80 dB, as voiced speech does.
    let mut input = real_parts(&noise(4096));
    for _ in 0..2 {
        (1..4096).for_each(|j| input[j] += 0.98 * input[j - 1]);
    }
    (0..4096).for_each(|j| input[j] *= 1.0 - (TAU * j as f64 / 4096.0).cos());
    let store = |x: f64| f32::from_bits(((x as f32).to_bits() + 0x8000) & 0xffff_0000);
    let right =
        Vec::from_iter(real_fft(&input)[..2049].iter().map(|z| Complex::new(store(z.re), store(z.im))));
    let judge = |bins: &[Complex<f32>]| {
        float::check_dft(
            &input,
            bins,
            &Transform::new().real(true),
            &Options::new().precision(Precision::BF16),
        )
    };
    assert!(judge(&right).unwrap().ok);
    for step in [1, 2] {
        let mut bins = right.clone();
        bins[549..].iter_mut().step_by(step).for_each(|bin| *bin = Complex::ZERO);
        let report = judge(&bins).unwrap();
        assert!(damage(&report).fault == Fault::Zero && report.wrong > 1400 / step, "{report}");
    }
}

#[test]
fn bad_bins_are_described_and_not_blamed_on_the_roots() {
    // The offset and the tone make every fault below slight in the 2-norm.
    let (len, frames) = (256, 12);
    let sample = |(j, z): (usize, &Complex<f64>)| z + 1000.0 + 100.0 * (0.1 * j as f64).sin();
    let input = Vec::from_iter(noise(len * frames).iter().enumerate().map(sample));
    let right = Vec::from_iter(input.chunks(len).flat_map(|frame| fft(frame, &[len])));
    let spoilt = |spoil: &dyn Fn(usize, usize, Complex<f64>) -> Complex<f64>| {
        let bins = Vec::from_iter(right.iter().enumerate().map(|(at, &z)| spoil(at / len, at % len, z)));
        check(&grid(&input, &[frames, len]), &grid(&bins, &[frames, len]), &Transform::new().axes(&[1]))
    };
    let described = |spoil: &dyn Fn(usize, usize, Complex<f64>) -> Complex<f64>| {
        let Damage { count, fault, place, .. } = damage(&spoilt(spoil));
        format!("{count} {fault:?} {place}")
    };
    let zero = Complex::ZERO;
    assert_eq!(described(&|_, k, z| if k == 128 { zero } else { z }), "12 Zero at [128] in all 12 frames");
    assert_eq!(
        described(&|_, k, z| if k >= 156 { zero } else { z }),
        "1200 Zero at [156] to [255] in all 12 frames"
    );
    assert_eq!(
        described(&|_, k, z| if k > 0 { z * 1.01 } else { z }),
        "3060 Scaled(1.01) at [1] to [255] in all 12 frames"
    );
    assert_eq!(
        described(&|frame, k, z| if frame > 9 && k > 128 { z.conj() } else { z }),
        "254 Conjugated at [129] to [255] in frames 10 to 11 of 12"
    );
    assert_eq!(
        described(&|frame, k, z| if frame == 3 && k / 2 == 20 { right[3 * len + (k ^ 1)] } else { z }),
        "2 Moved at [40] to [41] in frame 3 of 12"
    );
    assert_eq!(
        described(&|frame, k, z| if k % 32 == 9 { z + 1e-6 * (frame + k) as f64 } else { z }),
        "96 Other at [9], [41], [73] and 5 more in all 12 frames"
    );
    // A droop is no leak between bins, and rough roots are no excuse for a lost bin.
    assert_eq!(names(&spoilt(&|_, k, z| z * (1.0 - 1e-5 * k as f64))), "unexplained");
    let rough = |frame: usize, k: usize, z: Complex<f64>| {
        z + 1e-4 * right[frame * len + k * 7 % len].sqrt() * k.min(1) as f64
    };
    assert_eq!(names(&spoilt(&rough)), "twiddles");
    let both = damage(&spoilt(&|frame, k, z| if k == 128 { zero } else { rough(frame, k, z) }));
    assert!(both.count == frames && both.fault == Fault::Zero && !both.are_others_right);
}

#[test]
fn direct_sums_over_a_large_prime_are_named() {
    let len = 1009;
    let roots = Vec::from_iter((0..len).map(|k| Complex::cis(-TAU * k as f64 / len as f64)));
    let narrow = Vec::from_iter(roots.iter().map(|z| Complex::new(z.re as f32, z.im as f32)));
    let input = vec![0.1f32; len];
    let bin = |k: usize| (0..len).map(|j| narrow[j * k % len] * input[j]).sum::<Complex<f32>>();
    let mut bins = Vec::from_iter((0..len).map(bin));
    let report = check(&input, &bins, &Transform::new());
    assert!(matches!(report.causes[..], [Cause::DirectSum { prime: 1009, .. }]), "{report}");
    bins[300].re += 0.002;
    assert_eq!(verdict(&input, &bins), "bad_bins");
}

#[test]
fn a_symmetry_of_the_input_is_no_cause() {
    // To swap the parts of this input changes nothing.
    let input = Vec::from_iter(noise(64).iter().map(|z| Complex::new(1.0, 1.0) * (10.0 + z.re)));
    let mut bins = fft(&input, &[64]);
    let Report { atol: Some(atol), rtol: Some(rtol), .. } = check(&input, &bins, &Transform::new()) else {
        panic!()
    };
    let excess = 1.5 * (atol / bins[0].norm() + rtol);
    bins[0] *= 1.0 + excess;
    assert_eq!(verdict(&input, &bins), "bad_bins");
}

#[test]
fn printed_inputs_are_allowed_for_on_top_of_the_ffts_own_error() {
    let tone = Vec::from_iter((0..1024).map(|j| (TAU * f64::from(j) / 16.0).sin()));
    for input in [vec![1.0 / 3.0, 1.0 / 7.0, 2.0 / 3.0, 1.0 / 9.0], real_parts(&noise(500)), tone] {
        let short = Vec::from_iter(input.iter().copied().map(printed));
        let single =
            Vec::from_iter(single_fft(&input).iter().map(|z| Complex::new(z.re.into(), z.im.into())));
        for result in [printed_bins(&real_fft(&input)), printed_bins(&single), real_fft(&input)] {
            let report = check(&short, &result, &Transform::new());
            let [Cause::PrintedDigits { rtol, atol, .. }] = report.causes[..] else { panic!("{report}") };
            let allowing = Options::new().rtol(rtol).atol(atol);
            assert!(float::check_dft(&short, &result, &Transform::new(), &allowing).unwrap().ok);
        }
    }
    // Inputs that were short from the start explain nothing, and printing explains no lost bin.
    let input = Vec::from_iter(noise(500).iter().map(|z| printed(z.re)));
    let mut bins = real_fft(&input);
    bins[7].re += 2e-5;
    assert_eq!(verdict(&input, &bins), "bad_bins");
    bins[7] = Complex::ZERO;
    assert_eq!(damage(&check(&input, &printed_bins(&bins), &Transform::new())).place, "at [7]");
}

#[test]
fn permutations_conjugations_and_shifts_are_told_apart() {
    let len = 64;
    let longer = noise(len + 1);
    let (input, right) = (longer[..len].to_vec(), fft(&longer[..len], &[len]));
    let moved = |data: &Bins, source: &dyn Fn(usize) -> usize| {
        Vec::from_iter((0..len).map(|k| data[source(k) % len]))
    };
    let told = |result: &Bins| format!("{:?}", check(&input, result, &Transform::new()).causes);
    // What is said when the result is changed so, and when the input is.
    let both = |change: &dyn Fn(&Bins) -> Bins| [told(&change(&right)), told(&fft(&change(&input), &[len]))];
    let sides = |cause: &str| [false, true].map(|of_input| format!("[{cause}of_input: {of_input} }}]"));

    assert_eq!(both(&|x| moved(x, &|k| k % 4 * 16 + (k & 12) + k / 16)), sides("DigitReversed { radix: 4, "));
    assert_eq!(both(&|x| moved(x, &|k| k % 8 * 8 + k / 8)), sides("DigitReversed { radix: 8, "));
    assert_eq!(both(&|x| x.iter().map(|z| Complex::new(z.im, z.re)).collect()), sides("SwappedParts { "));
    assert_eq!(both(&|x| x.iter().map(Complex::conj).collect()), sides("Conjugated { "));
    for by in [1, -1, 13] {
        let expected = ["Shift", "ShiftedInput"].map(|name| format!("[{name} {{ by: [{by}] }}]"));
        assert_eq!(both(&|x| moved(x, &|k| (k + len).wrapping_add_signed(-by))), expected);
    }
    assert_eq!(told(&fft(&longer[1..], &[len])), "[ShiftedInput { by: [-1] }]");
    assert_eq!(
        told(&fft(&[&[Complex::ZERO], &input[..len - 1]].concat(), &[len])),
        "[ShiftedInput { by: [1] }]"
    );
    let gray = moved(&right, &|k| k ^ (k >> 1));
    assert_eq!(damage(&check(&input, &gray, &Transform::new())).fault, Fault::Moved);

    let rolled = Vec::from_iter((0..len).map(|at| input[(at / 16 + 3) % 4 * 16 + (at + 5) % 16]));
    let report = check(&grid(&input, &[4, 16]), &grid(&fft(&rolled, &[4, 16]), &[4, 16]), &Transform::new());
    assert!(matches!(&report.causes[..], [Cause::ShiftedInput { by, .. }] if by == &[1, -5]), "{report}");
}
