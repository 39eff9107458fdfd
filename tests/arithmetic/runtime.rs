//! Cancellation, progress, and processes in which threads are missing.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::common::{Random, big};
use cyclotome::ring::{Int64, Integers, Modulo};
use cyclotome::{Algorithm, BigInt, BigUint, Context, Error, count, int, ntt, poly, series};

fn number(limbs: usize) -> BigUint {
    big(&Random::new(limbs as u64).words(limbs))
}

/// Checks that `call` reports one task up to its end, can be stopped halfway, and is unharmed by that.
fn assert_followed<T: PartialEq>(name: &str, expected: T, call: impl Fn() -> T) {
    let stop = AtomicBool::new(false);
    let stop_early = |done, total| _ = stop.fetch_or(done > total / 8, Relaxed);
    let outcome = Context::new().cancel_on(&stop).progress(&stop_early).run(|| {
        call();
        panic!("{name} ran to its end")
    });
    assert_eq!(outcome, Err(Error::Cancelled), "{name}");

    let reports = Mutex::new(Vec::new());
    let record = |done, total| reports.lock().unwrap().push((done, total));
    assert!(Context::new().progress(&record).run(call).unwrap() == expected, "{name}");
    let reports = reports.into_inner().unwrap();
    let (done, total) = *reports.last().unwrap();
    assert!(reports[0] == (0, total) && reports.is_sorted() && reports.len() <= 1025, "{name}: {reports:?}");
    assert!(done <= total && done >= total - total / 8, "{name} ends at {done} of {total}");
    assert!(reports[reports.len() - 2].0 >= total / 3, "{name}: {reports:?}");
}

#[test]
fn long_calls_report_and_stop() {
    let (a, b, long) = (number(9001), number(7003), number(60_000));
    for algorithm in [Algorithm::Schoolbook, Algorithm::Karatsuba] {
        assert_followed("a named product", &a * &b, || int::mul_with(&a, &b, algorithm).unwrap());
        assert_followed("a named square", &a * &a, || int::mul_with(&a, &a, algorithm).unwrap());
    }
    assert_followed("a square", &long * &long, || int::square(&long));
    assert_followed("a Fermat square", &long * &long, || {
        int::mul_with(&long, &long, Algorithm::Fermat).unwrap()
    });
    let digits = a.to_string();
    assert_followed("printing", digits.clone(), || int::to_string(&a, 10).unwrap());
    assert_followed("parsing", a, || int::parse(&digits, 10).unwrap());
    let [base, exponent, modulus] = [39, 41, 40].map(number);
    let power = base.modpow(&exponent, &modulus);
    assert_followed("a power", power, || int::pow_mod(&base, &exponent, &modulus).unwrap());
}

#[test]
fn a_long_schoolbook_convolution_reports_and_stops() {
    let (f, g) = (Vec::from_iter(1..=4001i64), vec![1; 2003]);
    let sums = (0..6003).map(|k: i64| (k - 2001).max(1)..=(k + 1).min(4001)).map(Iterator::sum).collect();
    assert_followed("a named convolution", sums, || {
        poly::mul_with(&f, &g, poly::Product::Full, &Int64, Algorithm::Schoolbook).unwrap()
    });
}

#[test]
fn only_the_calling_thread_polls() {
    let (caller, long) = (std::thread::current().id(), number(200_000));
    let poll = || {
        assert_eq!(std::thread::current().id(), caller);
        true
    };
    let context = Context::new().cancel_when(&poll);
    assert_eq!(context.run(|| int::square(&BigUint::from(3u8))), Ok(9u8.into()));
    assert_eq!(context.run(|| int::pow_mod(&number(199_999), &long, &long)).err(), Some(Error::Cancelled));
    let quiet = |_, _| ();
    let nested =
        context.run(|| Context::new().progress(&quiet).run(|| int::pow_mod(&3u8.into(), &long, &long)));
    assert_eq!(nested.err(), Some(Error::Cancelled));
}

#[test]
fn loops_that_never_multiply_long_numbers_stop() {
    let mersenne = (BigInt::from(1) << 9689u32) - 1u32;
    let big = Modulo::new(mersenne.clone()).unwrap();
    let short = [1, -3, 5].map(BigInt::from);
    let calls: [(&str, &dyn Fn() -> bool); 5] = [
        ("partitions", &|| count::partitions(1_000_000, &Integers).is_ok()),
        ("a row of binomials", &|| count::binomial(100_000, &Integers).is_ok()),
        ("a recurrence", &|| series::inverse(&short, 100_000, &Integers).is_ok()),
        ("factorials", &|| series::borel(&short, 100_000, &big).is_ok()),
        ("a test of primality", &|| ntt::Transform::builder(&[2], mersenne.clone()).build().is_ok()),
    ];
    for (name, call) in calls {
        let outcome = Context::new().cancel_when(&|| true).run(|| panic!("{name} ended: {}", call()));
        assert_eq!(outcome, Err(Error::Cancelled), "{name}");
    }
}

#[test]
fn with_no_counting_allocator_the_limit_binds_single_blocks() {
    let context = Context::new().memory(1 << 20);
    let ring = Modulo::new(998_244_353u64).unwrap();
    assert_eq!(context.run(|| series::inverse(&[1, 998_244_352], 1000, &ring)), Ok(Ok(vec![1; 1000])));
    let refused = context.run(|| series::inverse(&[1, 1], 1 << 18, &ring));
    assert!(matches!(refused, Err(Error::MemoryLimit { needed: 0x20_0000, allowed: 0x10_0000, .. })));
}

#[test]
fn other_panics_pass_through() {
    let stop = AtomicBool::new(false);
    let context = Context::new().cancel_on(&stop);
    let job = std::panic::AssertUnwindSafe(|| context.run(|| std::panic::resume_unwind(Box::new(7u8))));
    assert_eq!(std::panic::catch_unwind(job).unwrap_err().downcast_ref(), Some(&7u8));
}

#[cfg(feature = "parallel")]
#[test]
fn a_neighbour_in_the_pool_is_not_stopped() {
    use rayon::prelude::*;

    let long = number(40_000);
    let square = &long * &long;
    rayon::ThreadPoolBuilder::new().num_threads(4).build().unwrap().install(|| {
        (0..24).into_par_iter().with_max_len(1).for_each(|index| {
            let stop = AtomicBool::new(false);
            let stop_early = |done, _| stop.store(done > 0, Relaxed);
            let context = Context::new().cancel_on(&stop).progress(&stop_early);
            match index % 2 {
                0 => assert_eq!(context.run(|| int::square(&long)).err(), Some(Error::Cancelled)),
                _ => assert!(int::square(&long) == square),
            }
        });
    });
}

#[cfg(all(unix, feature = "parallel"))]
#[allow(unsafe_code, reason = "the standard library cannot fork")]
mod processes {
    use super::*;

    /// Whether `job` returns true in a child, within a minute.
    fn in_child(job: impl FnOnce() -> bool) -> bool {
        // SAFETY: the child runs only `job`, and ends without returning to the test harness.
        unsafe {
            let (child, mut status) = (libc::fork(), -1);
            if child == 0 {
                libc::alarm(60);
                libc::_exit(i32::from(
                    !std::panic::catch_unwind(std::panic::AssertUnwindSafe(job)).unwrap_or(false),
                ));
            }
            libc::waitpid(child, &mut status, 0);
            status == 0
        }
    }

    fn squares_rightly() -> bool {
        let ones = (BigUint::from(1u8) << 2_000_000) - 1u8;
        int::square(&ones) == (&ones << 2_000_000) - &ones
    }

    #[test]
    #[ignore = "run in a process of its own"]
    fn while_other_threads_hold_locks() {
        assert!(squares_rightly());
        let ended = AtomicBool::new(false);
        let all_right = std::thread::scope(|scope| {
            scope.spawn(|| {
                while !ended.load(Relaxed) {
                    cyclotome::cache::release();
                }
            });
            let pool = || rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
            let all_right = (0..8).all(|_| in_child(squares_rightly))
                && in_child(|| pool().install(squares_rightly))
                && pool().install(|| in_child(squares_rightly));
            ended.store(true, Relaxed);
            all_right
        });
        assert!(all_right);
    }

    /// Runs one test of this file in a fresh process.
    fn alone(test: &str, stack: u64) {
        let mut command = std::process::Command::new(std::env::current_exe().unwrap());
        let output =
            command.args(["--ignored", test]).env("RUST_MIN_STACK", stack.to_string()).output().unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"), "{output:?}");
    }

    #[test]
    fn threads_may_be_missing() {
        alone("while_other_threads_hold_locks", 1 << 21);
        alone("with_a_pool_that_the_program_started", 1 << 21);
        // No system has room for such a stack. The harness then runs the test on its main thread.
        #[cfg(target_os = "linux")]
        alone("without_threads", 1 << 60);
    }

    #[test]
    #[ignore = "run in a process of its own"]
    fn with_a_pool_that_the_program_started() {
        rayon::ThreadPoolBuilder::new().num_threads(3).build_global().unwrap();
        assert!(in_child(squares_rightly) && squares_rightly());
        assert_eq!(rayon::current_num_threads(), 3);
    }

    #[test]
    #[ignore = "run in a process of its own"]
    fn without_threads() {
        assert!(std::thread::Builder::new().spawn(|| ()).is_err());
        assert!(squares_rightly());
    }
}
