//! Integer products across all sizes: steps in the time curve, the selector, and a plot.

use std::cell::RefCell;
use std::error::Error;

use cyclotome::{Algorithm, int};
use cyclotome_peers::inputs::{Random, big};
use cyclotome_peers::{Entry, flint_mul, gmp_mul, median, race, setting, start, wanted};
use malachite_nz::natural::Natural;
use plotters::prelude::*;

const LARGEST: usize = 1_000_000;

fn main() -> Result<(), Box<dyn Error>> {
    start();
    let operands = [1, 2].map(|seed| Random::new(seed).words(LARGEST));
    if wanted("steps") {
        steps(&operands);
    }
    if wanted("plot") {
        plot(&operands, concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/products.svg"))?;
    }
    Ok(())
}

/// From 16 limbs up, each `percent` more than the last.
fn lengths(percent: usize) -> Vec<usize> {
    std::iter::successors(Some(16), |&len| Some((len * (100 + percent)).div_ceil(100)))
        .take_while(|&len| len <= LARGEST)
        .collect()
}

/// Each size races the one before it and the named algorithms, so that every ratio is from one moment.
fn steps([x, y]: &[Vec<u64>; 2]) {
    let out = RefCell::new(vec![0; 2 * LARGEST]);
    let job = |len: usize, algorithm| {
        let out = &out;
        move || {
            int::mul_limbs_with(&mut out.borrow_mut()[..2 * len], &x[..len], &y[..len], algorithm).unwrap()
        }
    };
    let measure = |before: usize, len: usize| {
        let named = [
            (Algorithm::Ntt, LARGEST),
            (Algorithm::Float, LARGEST / 3),
            (Algorithm::Schoolbook, 800),
            (Algorithm::Karatsuba, 2000),
            (Algorithm::Fermat, 2000),
        ];
        let named =
            named.into_iter().filter(|&(_, most)| len <= most).map(|(algorithm, _)| job(len, algorithm));
        let mut jobs: Vec<_> =
            [job(before, Algorithm::Auto), job(len, Algorithm::Auto)].into_iter().chain(named).collect();
        let times = race(&mut Vec::from_iter(jobs.iter_mut().map(|job| ("", job as &mut dyn FnMut()))));
        [
            times[1] / len as f64 / (times[0] / before as f64),
            times[1] / times[2..].iter().copied().fold(f64::INFINITY, f64::min),
        ]
    };
    let rows = Vec::from_iter(lengths(5).array_windows().map(|&[before, len]| {
        // One noisy moment must not pass for a step, so a high ratio is the median of five.
        let first = measure(before, len);
        let repeats = if first[0] > 1.12 || first[1] > 1.08 { 4 } else { 0 };
        let all = Vec::from_iter((0..repeats).map(|_| measure(before, len)).chain([first]));
        let medians = [0, 1].map(|column| median(all.iter().map(|ratios| ratios[column])));
        if setting("VERBOSE", 0) == 1 {
            println!("{len}: {medians:.2?}");
        }
        (len, medians)
    }));

    println!(
        "\n### Steps of 5%\n\n| limbs | largest rise in time per limb | selector behind the best named algorithm |\n|---:|---:|---:|"
    );
    for range in [16..=150, 151..=1023, 1024..=LARGEST] {
        let [rise, lag] = [0, 1].map(|column| {
            let inside = rows.iter().filter(|(len, _)| range.contains(len));
            let (len, ratios) =
                inside.max_by(|a, b| a.1[column].total_cmp(&b.1[column])).expect("sizes in each range");
            format!("{:.0}% at {len}", 100.0 * (ratios[column] - 1.0))
        });
        println!("| {} to {} | {rise} | {lag} |", range.start(), range.end());
    }
}

const CURVES: [(&str, RGBColor); 5] = [
    ("Cyclotome", RGBColor(213, 94, 0)),
    ("FLINT", RGBColor(0, 114, 178)),
    ("GMP", RGBColor(0, 158, 115)),
    ("malachite", RGBColor(204, 121, 167)),
    ("num-bigint", RGBColor(120, 120, 120)),
];

fn plot([x, y]: &[Vec<u64>; 2], path: &str) -> Result<(), Box<dyn Error>> {
    let mut curves = CURVES.map(|_| Vec::new());
    for len in lengths(25).into_iter().chain([LARGEST]) {
        let (x, y) = (&x[..len], &y[..len]);
        let [mut ours, mut flint, mut gmp] = [(); 3].map(|()| vec![0; 2 * len]);
        let ([a, b], [c, d]) = ([x, y].map(Natural::from_limbs_asc), [x, y].map(big));
        let mut entries: [Entry; 5] = [
            ("", &mut || int::mul_limbs(&mut ours, x, y)),
            ("", &mut || flint_mul(&mut flint, x, y)),
            ("", &mut || gmp_mul(&mut gmp, x, y)),
            ("", &mut || drop(std::hint::black_box(&a * &b))),
            ("", &mut || drop(std::hint::black_box(&c * &d))),
        ];
        let times = race(&mut entries[..if len < 12_000 { 5 } else { 4 }]);
        curves
            .iter_mut()
            .zip(times)
            .for_each(|(curve, time)| curve.push((len as f64, time * 1e9 / len as f64)));
        assert!(ours == flint && ours == gmp);
    }

    let area = SVGBackend::new(path, (760, 420)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .margin(12)
        .margin_right(36)
        .x_label_area_size(42)
        .y_label_area_size(56)
        .build_cartesian_2d((16.0..LARGEST as f64).log_scale(), (3.0..1500.0).log_scale())?;
    let (font, whole) = (("sans-serif", 16), |value: &f64| format!("{value:.0}"));
    chart
        .configure_mesh()
        .light_line_style(BLACK.mix(0.05))
        .label_style(font)
        .x_label_formatter(&whole)
        .y_label_formatter(&whole)
        .x_desc("64-bit limbs in each operand")
        .y_desc("nanoseconds per limb (lower is faster)")
        .draw()?;
    for ((name, colour), curve) in CURVES.into_iter().zip(curves) {
        let style = colour.stroke_width(2);
        chart
            .draw_series(LineSeries::new(curve, style))?
            .label(name)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperLeft)
        .label_font(font)
        .background_style(WHITE)
        .draw()?;
    Ok(area.present()?)
}
