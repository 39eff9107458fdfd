//! The cost of a first call, and the peak memory of huge products. Each figure takes a fresh process.
//! The table `gibibyte`, which needs about 20 GiB, runs only when it is named.

use std::process::Command;
use std::time::Instant;

use cyclotome::{cache, int};
use cyclotome_peers::inputs::Random;
use cyclotome_peers::{flint_mul, gmp_mul, show, sizes, start, wanted};

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    if let [_, mode, who, len] = &arguments[..]
        && mode == "--child"
    {
        start();
        return child(who, len.parse().expect("a length"));
    }
    start();
    if wanted("first") {
        println!(
            "\n### The first call of a process\n\n| limbs | Cyclotome | FLINT | GMP |\n|---:|---:|---:|---:|"
        );
        for len in sizes(&[1000, 30_000, 1_000_000]) {
            let best = |who| (0..5).map(|_| measure(who, len)[0]).fold(f64::INFINITY, f64::min);
            println!("| {len} | {} |", ["random", "flint", "gmp"].map(best).map(show).join(" | "));
        }
    }
    if wanted("memory") {
        memory(
            "Peak memory",
            sizes(&[10_000_000, 10_600_000, 13_500_000, 17_000_000]).into_iter().map(|len| ("random", len)),
        );
    }
    if arguments.iter().any(|argument| argument == "gibibyte") {
        memory(
            "Peak memory for operands of a gibibyte",
            [("random", 1 << 27), ("all ones", 1 << 27)].into_iter(),
        );
    }
}

fn memory(title: &str, rows: impl Iterator<Item = (&'static str, usize)>) {
    println!(
        "\n### {title}\n\n| limbs | operands | time | peak | over operands plus product | kept afterwards |"
    );
    println!("|---:|---|---:|---:|---:|---:|");
    for (kind, len) in rows {
        let [time, peak, kept] = measure(kind, len);
        let mib = |bytes: f64| format!("{:.0} MiB", bytes / f64::from(1 << 20));
        println!(
            "| {len} | {kind} | {} | {} | {:.2}× | {} |",
            show(time),
            mib(peak),
            peak / (32 * len) as f64,
            mib(kept)
        );
    }
}

/// Seconds, peak resident bytes and cached bytes.
fn measure(who: &str, len: usize) -> [f64; 3] {
    let program = std::env::current_exe().expect("our own path");
    let output =
        Command::new(program).args(["--child", who, &len.to_string()]).output().expect("a child process");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let text = String::from_utf8_lossy(&output.stdout);
    let figures =
        text.lines().last().expect("a report").split(' ').map(|figure| figure.parse().expect("a number"));
    Vec::from_iter(figures).try_into().expect("three figures")
}

fn child(who: &str, len: usize) {
    let [x, y] =
        [1, 2].map(|seed| if who == "all ones" { vec![u64::MAX; len] } else { Random::new(seed).words(len) });
    let mut out = vec![1; 2 * len];
    let began = Instant::now();
    match who {
        "flint" => flint_mul(&mut out, &x, &y),
        "gmp" => gmp_mul(&mut out, &x, &y),
        _ => int::mul_limbs(&mut out, &x, &y),
    }
    let seconds = began.elapsed().as_secs_f64();
    for prime in [u64::MAX - 58, (1 << 61) - 1].map(u128::from) {
        let residue =
            |limbs: &[u64]| limbs.iter().rfold(0, |high, &limb| (high << 64 | u128::from(limb)) % prime);
        assert_eq!(residue(&x) * residue(&y) % prime, residue(&out));
    }
    let status = std::fs::read_to_string("/proc/self/status").expect("Linux");
    let peak = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse::<u64>().ok());
    println!("{seconds} {} {}", 1024 * peak.expect("a peak"), cache::size());
}
