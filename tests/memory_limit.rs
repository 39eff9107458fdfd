//! `Context::memory` in a program that counts its allocations. The count is that of the whole process, so
//! these tests take turns, and need a program of their own.

#![allow(unsafe_code, reason = "the peak is measured by an allocator")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use cyclotome::memory::{self, CountingAllocator};
use cyclotome::ring::{Integers, Modulo};
use cyclotome::{BigInt, BigUint, Context, Error, cache, count, int, series};

const MIB: usize = 1 << 20;

static LIVE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

/// Counts every byte at once, apart from the library.
struct Measured;

#[global_allocator]
static ALLOCATOR: CountingAllocator<Measured> = CountingAllocator(Measured);

// SAFETY: each method passes its arguments to `System` and returns its result.
unsafe impl GlobalAlloc for Measured {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(LIVE.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        // SAFETY: the caller keeps the contract of `alloc`.
        unsafe { System.alloc(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        LIVE.fetch_sub(layout.size(), Relaxed);
        PEAK.fetch_max(LIVE.fetch_add(new_size, Relaxed) + new_size, Relaxed);
        // SAFETY: the caller keeps the contract of `realloc`, and every block came from `System`.
        unsafe { System.realloc(block, layout, new_size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        LIVE.fetch_sub(layout.size(), Relaxed);
        // SAFETY: the caller keeps the contract of `dealloc`, and every block came from `System`.
        unsafe { System.dealloc(block, layout) }
    }
}

fn turn() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    cache::release();
    turn
}

/// Checks that `job` is stopped for its memory, within a tenth of the limit.
fn assert_stopped(name: &str, limit: usize, job: impl FnOnce()) {
    cache::release();
    let start = LIVE.load(Relaxed);
    PEAK.store(start, Relaxed);
    let outcome = Context::new().memory(limit as u64).run(job);
    let peak = PEAK.load(Relaxed) - start;
    assert!(matches!(outcome, Err(Error::MemoryLimit { allowed, .. }) if allowed == limit as u64), "{name}");
    assert!(peak <= limit + limit / 10, "{name} took {peak} bytes of {limit}");
}

#[test]
fn calls_stop_near_the_limit() {
    let _turn = turn();
    let word = Modulo::new(1_000_000_007u64).unwrap();
    let modulus = BigInt::from((1u64 << 61) - 1);
    let long = BigUint::from(3u8) << (8 * MIB);
    let short = [1, -3, 5].map(BigInt::from);
    assert_stopped("a product", 6 * MIB, || drop(int::square(&long)));
    assert_stopped("a recurrence", 4 * MIB, || drop(series::inverse(&short, 20_000, &Integers)));
    assert_stopped("residues", 4 * MIB, || drop(count::bernoulli(200_000, &word)));
    assert_stopped("a factorial", 4 * MIB, || drop(count::factorial_mod(&10u64.pow(11).into(), &modulus)));
}

#[cfg(feature = "expr")]
#[test]
fn formulas_stop_near_the_limit() {
    use cyclotome::expr::{Formula, Scaling};

    let _turn = turn();
    let parse = |text: &str| Formula::parse(text).unwrap();
    for (text, terms) in [("A = 1 + x*A^3", 8000), ("1/(1 - x - x^2)^5", 11_000), ("exp(sin(x))", 1500)] {
        let job = || drop(parse(text).series(terms, Scaling::Ordinary, None, &Context::new()));
        assert_stopped(text, 4 * MIB, job);
    }
    for text in ["sum(k=1..10^6, 2^10000*k*x^k)", "(1 + x + y + z)^70", "(1 + x)^6000"] {
        assert_stopped(text, 4 * MIB, || drop(parse(text).polynomial(None, &Context::new())));
    }
}

#[cfg(feature = "expr")]
#[test]
fn formulas_that_fit_are_not_refused() {
    use cyclotome::expr::{Formula, Scaling};

    let _turn = turn();
    let context = Context::new().memory(16 << 20);
    let fibonacci = Formula::parse("1/(1 - x - x^2)").unwrap();
    let terms = fibonacci.series(10_000, Scaling::Ordinary, None, &context).unwrap().into_fractions();
    assert!((2..10_000).all(|n| *terms[n].numer() == terms[n - 1].numer() + terms[n - 2].numer()));

    let huge = BigInt::from(1) << 1_000_000u32;
    let sum = Formula::parse(&["a"; 1000].join(" + ")).unwrap();
    let total = context.run(|| sum.define("a", &huge.clone().into())?.integer(None, &context));
    assert!(total == Ok(Ok(huge * 1000)));
}

#[test]
fn caches_are_freed_before_a_job_is_stopped() {
    let _turn = turn();
    let long = BigUint::from(3u8) << (4 * MIB);
    let outcome = Context::new().memory(16 << 20).run(|| {
        drop(int::square(&long));
        assert!(cache::size() > 2 * MIB);
        let held = vec![1u8; 14 * MIB];
        (int::mul(&long, &3u8.into()), cache::size() < MIB, held.len())
    });
    assert!(outcome == Ok((&long * 3u8, true, 14 * MIB)));
}

#[test]
fn an_inner_limit_stops_only_the_inner_job() {
    let _turn = turn();
    let long = BigUint::from(3u8) << (8 * MIB);
    let inner = Context::new().memory(2 << 20);
    let outcome = Context::new().memory(1 << 30).run(|| inner.run(|| int::square(&long)));
    assert!(matches!(outcome, Ok(Err(Error::MemoryLimit { allowed: 0x20_0000, .. }))));
}

#[test]
fn small_blocks_are_counted_on_any_thread() {
    let _turn = turn();
    let start = memory::allocated();
    let blocks = std::thread::spawn(|| Vec::from_iter((0..100_000).map(|_| Box::new([1u8; 88])))).join();
    let counted = memory::allocated() - start;
    assert!((9_600_000..10_600_000).contains(&counted), "{counted}");
    drop(blocks);
    assert!(memory::allocated().abs_diff(start) < MIB as u64 / 2);
}

/// The job keeps numbers that no fallible allocation sees, and its context allows far more than `ulimit -v`.
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[test]
fn under_a_limit_on_addresses_a_job_fails_and_the_process_lives() {
    let _turn = turn();
    if memory::system::address_space().is_some_and(|left| left < 1 << 30) {
        let factor = BigUint::from(3u8) << 80_000;
        let hoard = || Vec::from_iter((0..1_000_000u32).map(|k| int::mul(&factor, &k.into())));
        return assert!(matches!(Context::new().memory(1 << 40).run(hoard), Err(Error::MemoryLimit { .. })));
    }
    let script = "ulimit -v 400000 && exec \"$0\" under_a_limit_on_addresses";
    let program = std::env::current_exe().unwrap();
    let output = std::process::Command::new("sh").args(["-c", script]).arg(program).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"), "{output:?}");
}
