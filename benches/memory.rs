//! The estimates of `cyclotome::memory` beside measured peaks, on Linux. Each job runs in a fresh process.
//!
//! `cargo bench --bench memory -- WORD` runs only the jobs whose names have that word.

#[path = "../tests/common/mod.rs"]
mod common;

use std::process::Command;

use common::{Random, big};
use cyclotome::count::Sequence::*;
use cyclotome::memory::{self, SeriesOperation};
use cyclotome::poly::{self, Algebra};
use cyclotome::ring::{Integers, Modulo, Rationals};
use cyclotome::{Algorithm, BigInt, BigUint, Result, int, series};

const JOBS: &str = "
    int mul,square,uneven,fermat,pow,factorial,binomial,fibonacci,print,hex,parse 700000,1100000,1450000
    int karatsuba 100000
    int divide,sqrt,cbrt,gcd,powmod 150000,550000
    mod30,mod31,mod64 product,div,log,exp,sqrt,tan,sin,euler,integral 600000,1100000
    mod30,mod31,mod64 compose,revert 70000
    mod100,mod500 product,div,exp,sqrt,sin,integral 40000
    mod100,mod500 compose 5000
    exact product,div 5000
    fractions product,div,exp,sqrt,sin 1500
    fractions compose,revert 300
    mod30,mod64,composite Partitions,Catalan,Binomial,Tau,Bell,Euler,Stirling1,Stirling2,Eulerian 270000
    mod64 Bernoulli 270000
    mod500 Partitions,Catalan,Tau,Bell,Bernoulli,Stirling1,Eulerian 40000
    exact Partitions,DistinctPartitions,Tau 200000
    exact Catalan,Binomial 20000
    exact Bell,Euler,Stirling1,Stirling2,Eulerian 3000
    fractions Bernoulli 5000";

fn main() -> Result<()> {
    let arguments = Vec::from_iter(std::env::args().skip(1).filter(|word| word != "--bench"));
    if let [_, ring, job, n] = &arguments[..] {
        let before = peak();
        let estimate = run(ring, job, n.parse().unwrap())? as f64;
        let (measured, mib) = (peak() - before, f64::from(1 << 20));
        println!(
            "{ring} {job} {n}: peak {:.1} MiB, estimate {:.2} times that",
            measured / mib,
            estimate / measured
        );
        return Ok(());
    }
    for line in JOBS.trim().lines() {
        let lists = Vec::from_iter(line.split_whitespace().map(|list| list.split(',')));
        for (ring, job) in lists[0].clone().flat_map(|ring| lists[1].clone().map(move |job| (ring, job))) {
            for n in lists[2].clone().filter(|_| arguments.iter().all(|word| word == ring || word == job)) {
                Command::new(std::env::current_exe().unwrap())
                    .args(["child", ring, job, n])
                    .status()
                    .unwrap();
            }
        }
    }
    Ok(())
}

/// The most bytes that have been resident.
fn peak() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").expect("Linux");
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB"));
    1024.0 * kibibytes.unwrap().parse::<f64>().unwrap()
}

/// Does a job, and returns its estimate.
fn run(ring: &str, job: &str, n: usize) -> Result<u128> {
    let power = |bits: u32| BigInt::from(1) << bits;
    match ring {
        "int" => integer(job, n),
        "mod30" => list(job, n, &Modulo::new(998_244_353u32)?),
        "mod31" => list(job, n, &Modulo::new(1_000_000_007u32)?),
        "composite" => list(job, n, &Modulo::new(10u64.pow(18))?),
        "mod64" => list(job, n, &Modulo::new(u64::MAX - 58)?),
        "mod100" => list(job, n, &Modulo::new(power(107) - 1)?),
        "mod500" => list(job, n, &Modulo::new(power(521) - 1)?),
        "exact" => list(job, n, &Integers),
        _ => list(job, n, &Rationals),
    }
}

/// The result, or the number printed, has about `limbs` limbs.
fn integer(job: &str, limbs: usize) -> Result<u128> {
    let (bits, mut random) = (64 * limbs as u64, Random::new(1));
    let mut product = |short: usize, algorithm| {
        let (a, b) = (big(&random.words(limbs - short)), big(&random.words(short)));
        int::mul_with(&a, if job == "square" { &a } else { &b }, algorithm)?;
        Ok(memory::int_mul(a.bits(), b.bits(), algorithm))
    };
    let built = |value: BigUint| memory::int_sequence(value.bits());
    let print = |base| {
        int::to_string(&big(&Random::new(1).words(limbs)), base).map(|_| memory::int_to_string(bits, base))
    };
    let number = |seed, limbs| big(&Random::new(seed).words(limbs));
    let divided = |_: BigUint| memory::int_divide(bits);
    match job {
        "mul" | "square" => product(limbs / 2, Algorithm::Auto),
        "uneven" => product(limbs / 100, Algorithm::Auto),
        "fermat" | "karatsuba" => product(limbs / 2, job.parse()?),
        "pow" => int::pow(&3u8.into(), bits * 5 / 8 + 1).map(|power: BigUint| memory::int_pow(power.bits())),
        "factorial" => int::factorial(bits / 20).map(built),
        "binomial" => int::binomial(&bits.into(), bits / 2).map(built),
        "fibonacci" => int::fibonacci(bits * 10 / 7).map(built),
        "divide" => int::div_rem(&number(1, limbs), &number(2, limbs / 2)).map(|(q, _)| divided(q)),
        "sqrt" => int::sqrt(&number(1, limbs)).map(divided),
        "cbrt" => int::nth_root(&number(1, limbs), 3).map(divided),
        "gcd" => Ok(divided(int::gcd(&number(1, limbs), &number(2, limbs)))),
        "powmod" => int::pow_mod(&number(1, limbs), &number(2, 1), &number(3, limbs))
            .map(|_| memory::int_pow_mod(bits)),
        "print" => print(10),
        "hex" => print(16),
        _ => int::parse::<BigUint>(&"7".repeat(19 * limbs), 10)
            .map(|_| memory::int_parse(19 * limbs as u64, 10)),
    }
}

fn list<R: Algebra>(job: &str, n: usize, ring: &R) -> Result<u128> {
    let lists = [Partitions, DistinctPartitions, Catalan, Bell, Bernoulli, Euler, Tau];
    let mut sequences = lists.into_iter().chain([Binomial, Stirling1, Stirling2, Eulerian]);
    if let Some(sequence) = sequences.find(|sequence| format!("{sequence:?}") == job) {
        return sequence.list(n, ring).map(|_| memory::count(sequence, n, ring));
    }
    let (mut random, exact) = (Random::new(1), ring.characteristic().bits() == 0);
    let mut operand = |first: i128| {
        let term = |k| match k {
            0 => ring.element(first),
            1 => ring.one(),
            _ if exact => ring.element(random.below(200).into()),
            _ => ring.big_element(&big(&random.words(9)).into()),
        };
        Vec::from_iter((0..n).map(term))
    };
    let f = operand(["div", "log", "sqrt"].contains(&job).into());
    let (operation, result) = match job {
        "integral" => (SeriesOperation::Termwise, series::integral(&f, n, ring)?),
        "product" => {
            let [f, g] =
                [1, 1].map(&mut operand).map(|f| if exact { series::inverse(&f, n, ring) } else { Ok(f) });
            (SeriesOperation::Product, poly::mul_truncated(&f?, &g?, n, ring)?)
        }
        "compose" => (SeriesOperation::Composition, series::compose(&operand(1), &f, n, ring)?),
        "revert" => (SeriesOperation::Reversion, series::revert(&f, n, ring)?),
        "div" => (SeriesOperation::Function, series::div(&operand(1), &f, n, ring)?),
        "log" => (SeriesOperation::Function, series::log(&f, n, ring)?),
        "exp" => (SeriesOperation::Function, series::exp(&f, n, ring)?),
        "sqrt" => (SeriesOperation::Function, series::sqrt(&f, n, ring)?),
        "tan" => (SeriesOperation::Trigonometric, series::tan(&f, n, ring)?),
        "sin" => (SeriesOperation::Trigonometric, series::sin(&f, n, ring)?),
        _ => (SeriesOperation::Function, series::euler_transform(&f, n, ring)?),
    };
    // The last terms are the largest, and their decimal digits tell their size in any ring.
    let digits = result[n - 9..].iter().map(|c| format!("{c:?}").bytes().filter(u8::is_ascii_digit).count());
    Ok(memory::series(operation, n as u64, digits.max().unwrap() as u64 * 10 / 3, ring))
}
