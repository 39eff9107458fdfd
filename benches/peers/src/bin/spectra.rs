//! The reference DFT beside FLINT's `acb_dft`, its cost on other shapes, and the FPT beside row–column.

use std::f64::consts::LOG2_10;
use std::hint::black_box;

use cyclotome::float::{self, Complex, Engine, Options, Plan, Transform};
use cyclotome::ring::Grid;
use cyclotome_peers::inputs::Random;
use cyclotome_peers::{Table, race, show, sizes, start, wanted};
use flint3_sys::{
    _acb_vec_clear, _acb_vec_init, acb_dft, acb_ptr, acb_set_d_d, arf_get_d, arf_rnd_t_ARF_RND_NEAR,
};

fn main() {
    start();
    let tables: [(&str, fn()); 4] =
        [("reference", reference), ("digits", digits), ("shapes", shapes), ("fpt", fpt)];
    tables.into_iter().filter(|(name, _)| wanted(name)).for_each(|(_, table)| table());
}

fn noise(len: usize) -> Vec<Complex<f64>> {
    let mut random = Random::new(len as u64);
    let mut uniform = || (random.word() as i64 >> 11) as f64 / (1u64 << 52) as f64;
    (0..len).map(|_| Complex::new(uniform(), uniform())).collect()
}

/// An input and its spectrum as FLINT's balls, converted and allocated beforehand.
struct Balls {
    input: acb_ptr,
    bins: acb_ptr,
    len: usize,
}

impl Balls {
    fn new(data: &[Complex<f64>]) -> Self {
        // SAFETY: each vector has an entry for each of `data`.
        unsafe {
            let [input, bins] = [(); 2].map(|()| _acb_vec_init(data.len() as i64));
            data.iter().enumerate().for_each(|(j, z)| acb_set_d_d(input.add(j), z.re, z.im));
            Self { input, bins, len: data.len() }
        }
    }

    fn transform(&mut self, bits: i64) {
        // SAFETY: both vectors have `len` entries.
        unsafe { acb_dft(self.bins, self.input, self.len as i64, bits) }
    }

    fn rounded(&self) -> Vec<Complex<f64>> {
        // SAFETY: `bins` has `len` entries.
        let bins = unsafe { std::slice::from_raw_parts(self.bins, self.len) };
        // SAFETY: the midpoint is a reference.
        let nearest = |mid| unsafe { arf_get_d(mid, arf_rnd_t_ARF_RND_NEAR) };
        bins.iter().map(|bin| Complex::new(nearest(&bin.real.mid), nearest(&bin.imag.mid))).collect()
    }
}

impl Drop for Balls {
    fn drop(&mut self) {
        // SAFETY: `new` made both with this length.
        [self.input, self.bins]
            .into_iter()
            .for_each(|balls| unsafe { _acb_vec_clear(balls, self.len as i64) });
    }
}

fn reference() {
    let mut table = Table::new("The reference DFT, and acb_dft at 128 bits", "points");
    for len in sizes(&[64, 1009, 44_100, 100_003, 1_000_000, 1 << 20]) {
        let (data, mut ours) = (noise(len), Vec::new());
        let mut balls = Balls::new(&data);
        table.row(
            len,
            &mut [
                ("Cyclotome", &mut || ours = float::dft(&data, &Transform::new()).unwrap().into_data()),
                ("FLINT", &mut || balls.transform(128)),
            ],
        );
        // The midpoint of a ball may fall on the other side of a tie.
        let differing =
            ours.iter().zip(balls.rounded()).filter(|(x, y)| *x != y).map(|(x, y)| (x - y).norm() / y.norm());
        assert!(differing.enumerate().all(|(count, error)| count < 8 + len / 16 && error <= f64::EPSILON));
    }
    table.finish();
}

/// Our time includes writing every part in decimal, and FLINT's does not.
fn digits() {
    let mut table = Table::new("The DFT to many digits", "points × digits");
    for (len, digits) in [(10_007, 30), (16_384, 50), (10_007, 50), (4096, 1000), (1009, 1000), (101, 20_000)]
    {
        let data = noise(len);
        let mut balls = Balls::new(&data);
        table.row(
            format!("{len} × {digits}"),
            &mut [
                ("Cyclotome", &mut || drop(black_box(float::dft_digits(&data, digits, &Transform::new())))),
                ("FLINT", &mut || balls.transform((digits as f64 * LOG2_10) as i64 + 32)),
            ],
        );
    }
    table.finish();
}

fn shapes() {
    println!(
        "\n### The reference and the check on other shapes\n\n| input | dft | check_dft |\n|---|---:|---:|"
    );
    let len = 1 << 18;
    let gaussian = Vec::from_iter(
        (0..len).map(|j| Complex::from((-(j as f64 / len as f64 * 76.0 - 38.0).powi(2) / 2.0).exp())),
    );
    let (all, rows) = (Transform::new(), Transform::new().axes(&[-1]));
    for (name, data, shape, transform) in [
        ("2^18 points", noise(len), vec![len], &all),
        ("a Gaussian down to 10^−313", gaussian, vec![len], &all),
        ("a constant", vec![Complex::ONE; len], vec![len], &all),
        ("512 × 512", noise(len), vec![512, 512], &all),
        ("18 axes of 2", noise(len), vec![2; 18], &all),
        ("11 axes of 3", noise(177_147), vec![3; 11], &all),
        ("65,536 rows of 4", noise(len), vec![len / 4, 4], &rows),
        ("2,700 rows of 97", noise(2700 * 97), vec![2700, 97], &rows),
    ] {
        let input = Grid::new(data, &shape).unwrap();
        let result = float::dft(&input, transform).unwrap();
        let times = race(&mut [
            ("dft", &mut || drop(black_box(float::dft(&input, transform)))),
            ("check", &mut || {
                assert!(float::check_dft(&input, &result, transform, &Options::new()).unwrap().ok)
            }),
        ]);
        println!("| {name} | {} | {} |", show(times[0]), show(times[1]));
    }
}

/// Row–column is `Engine::Radix2`: the same butterflies and the same roots.
fn fpt() {
    println!("\n### The DFT of n × n by polynomial transforms\n");
    println!(
        "| n | FPT × | row–column × | saved | FPT | row–column | saved | RustFFT |\n|{}",
        "---:|".repeat(8)
    );
    for n in sizes(&[16, 64, 256, 1024, 2048]) {
        let input = noise(n * n);
        let plans = [Engine::Fpt, Engine::Radix2, Engine::RustFft]
            .map(|engine| Plan::<f64>::grid_with(&[n, n], engine).unwrap());
        let mut results = [(); 3].map(|()| input.clone());
        let mut jobs = Vec::from_iter(plans.iter().zip(&mut results).map(|(plan, data)| {
            || {
                data.copy_from_slice(&input);
                plan.forward(data).unwrap();
            }
        }));
        let times = race(&mut Vec::from_iter(jobs.iter_mut().map(|job| ("", job as &mut dyn FnMut()))));
        assert!(results[0].iter().zip(&results[2]).all(|(x, y)| (x - y).norm() < 1e-10));
        let [ours, theirs] =
            [0, 1].map(|engine| plans[engine].multiplications().unwrap() as f64 / (n * n) as f64);
        let saved = |ours: f64, theirs: f64| format!("{:.0}%", 100.0 * (1.0 - ours / theirs));
        let [fpt, row_column, rustfft] = [0, 1, 2].map(|engine| show(times[engine]));
        println!(
            "| {n} | {ours:.2} | {theirs:.2} | {} | {fpt} | {row_column} | {} | {rustfft} |",
            saved(ours, theirs),
            saved(times[0], times[1])
        );
    }
}
