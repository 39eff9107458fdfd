//! Interleaved timing of Cyclotome and its peers, printed as Markdown tables.

use std::time::{Duration, Instant};

pub mod exact_poly;
#[path = "../../../tests/common/mod.rs"]
pub mod inputs;
pub mod modular_poly;

/// A name and a job to time. Cyclotome comes first in every list of them.
pub type Entry<'a> = (&'a str, &'a mut dyn FnMut());

/// Gives everyone `THREADS` threads (default 1).
pub fn start() {
    let threads = setting("THREADS", 1);
    rayon::ThreadPoolBuilder::new().num_threads(threads).build_global().expect("a fresh pool");
    // SAFETY: no FLINT call is running yet.
    unsafe { flint3_sys::flint_set_num_threads(threads as i32) };
    let backend = cyclotome::Backend::current().expect("a back end that this CPU has");
    println!("Back end {backend}, {threads} thread(s).");
}

/// Whether the command line asks for the table `name`; with no arguments it asks for all.
pub fn wanted(name: &str) -> bool {
    std::env::args().len() == 1 || std::env::args().any(|argument| argument == name)
}

/// The sizes in `SIZES=10,20`, or else `standard`.
pub fn sizes(standard: &[usize]) -> Vec<usize> {
    match std::env::var("SIZES") {
        Ok(list) => list.split(',').map(|size| size.parse().expect("SIZES lists numbers")).collect(),
        Err(_) => standard.to_vec(),
    }
}

/// The number in an environment variable.
pub fn setting(name: &str, default: usize) -> usize {
    std::env::var(name).map_or(default, |value| value.parse().expect("a number"))
}

/// Seconds a call for each entry. They take turns of 1 ms or one call, for up to `ROUNDS` rounds
/// (default 31) after one to warm up; a slow row stops after `SECONDS_A_ROW` (default 1) or two rounds.
///
/// The speed of a shared machine drifts, so the first entry gets its median time, and each other
/// one that times the median of its ratios to the first within a round. With too few rounds for a
/// median, each gets its best time.
pub fn race(entries: &mut [Entry]) -> Vec<f64> {
    let began = Instant::now();
    let mut rounds: Vec<Vec<f64>> = Vec::new();
    while rounds.len() <= setting("ROUNDS", 31)
        && (rounds.len() < 2 || began.elapsed() < Duration::from_secs(setting("SECONDS_A_ROW", 1) as u64))
    {
        let turn = |(index, (_, job)): (usize, &mut Entry)| {
            let calls = rounds.last().map_or(1, |times| (1e-3 / times[index].max(1e-8)).ceil() as u32);
            let start = Instant::now();
            (0..calls).for_each(|_| job());
            start.elapsed().as_secs_f64() / f64::from(calls)
        };
        rounds.push(entries.iter_mut().enumerate().map(turn).collect());
    }
    if rounds.len() < 4 {
        return (0..entries.len())
            .map(|index| rounds.iter().map(|times| times[index]).fold(f64::INFINITY, f64::min))
            .collect();
    }
    let ours = median(rounds[1..].iter().map(|times| times[0]));
    (0..entries.len())
        .map(|index| ours * median(rounds[1..].iter().map(|times| times[index] / times[0])))
        .collect()
}

/// Of one or more values.
pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}

/// A table whose last column is our speed relative to the best peer.
pub struct Table {
    label: String,
    ratios: Vec<f64>,
    peers: Vec<String>,
}

impl Table {
    /// `label` heads the first column.
    pub fn new(title: &str, label: &str) -> Self {
        println!("\n### {title}\n");
        Self { label: label.into(), ratios: Vec::new(), peers: Vec::new() }
    }

    /// Times and prints a row. The first row sets the columns; later ones may leave slow peers out.
    pub fn row(&mut self, label: impl std::fmt::Display, entries: &mut [Entry]) {
        if self.peers.is_empty() {
            self.peers = entries.iter().map(|(name, _)| name.to_string()).collect();
            println!("| {} | {} | speed |", self.label, self.peers.join(" | "));
            println!("|{}", "---:|".repeat(self.peers.len() + 2));
        }
        let times = race(entries);
        let cell = |peer: &String| {
            entries.iter().position(|(name, _)| name == peer).map_or("–".into(), |i| show(times[i]))
        };
        let cells: Vec<String> = self.peers.iter().map(cell).collect();
        let ratio = times[1..].iter().copied().fold(f64::INFINITY, f64::min) / times[0];
        println!("| {label} | {} | {ratio:.2}× |", cells.join(" | "));
        self.ratios.push(ratio);
    }

    /// Prints the geometric mean and the lowest ratio.
    pub fn finish(self) {
        let mean = (self.ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / self.ratios.len() as f64).exp();
        let lowest = self.ratios.iter().copied().fold(f64::INFINITY, f64::min);
        println!("\nGeometric mean {mean:.2}×, lowest {lowest:.2}×.");
    }
}

/// A time to three figures.
pub fn show(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (scale, unit) = units.into_iter().find(|&(scale, _)| seconds >= scale).unwrap_or((1e-9, "ns"));
    let value = seconds / scale;
    format!("{value:.*} {unit}", 2usize.saturating_sub(value.log10() as usize))
}

/// By GMP's own parser; rug's copies the digits first.
pub fn gmp_parse(text: &std::ffi::CStr) -> rug::Integer {
    let mut value = rug::Integer::new();
    // SAFETY: the integer is valid, and the text is terminated.
    unsafe { gmp_mpfr_sys::gmp::mpz_set_str(value.as_raw_mut(), text.as_ptr(), 10) };
    value
}

// The library exports these, but its bindings leave them out.
unsafe extern "C" {
    fn flint_mpn_mul(out: *mut u64, x: *const u64, x_len: i64, y: *const u64, y_len: i64) -> u64;
    fn flint_mpn_sqr(out: *mut u64, x: *const u64, len: i64);
}

macro_rules! limb_product {
    ($name:ident, $mul:path, $square:path) => {
        /// out = x·y, with the longer operand first. The same slice twice is squared.
        pub fn $name(out: &mut [u64], x: &[u64], y: &[u64]) {
            assert!(x.len() >= y.len() && !y.is_empty() && out.len() == x.len() + y.len());
            // SAFETY: the assertion is all that these functions ask.
            unsafe {
                if std::ptr::eq(x, y) {
                    $square(out.as_mut_ptr(), x.as_ptr(), x.len() as i64);
                } else {
                    $mul(out.as_mut_ptr(), x.as_ptr(), x.len() as i64, y.as_ptr(), y.len() as i64);
                }
            }
        }
    };
}

limb_product!(flint_mul, flint_mpn_mul, flint_mpn_sqr);
limb_product!(gmp_mul, gmp_mpfr_sys::gmp::mpn_mul, gmp_mpfr_sys::gmp::mpn_sqr);
