//! The n-th prime, from a count of those below an estimate of it.

use super::sieve::OddPrimes;
use crate::error::{Error, Result, collect, invalid};
use crate::runtime::progress::meter;

/// Its prime is about 3.4·10^13, and takes some seconds.
const MOST_PRIMES: u64 = 1 << 40;
/// Up to this index, the sieve's own table is quicker than counting.
const LISTED_PRIMES: u64 = 6_500;

/// The n-th prime, where 2 is the first. About p^(3/4) steps and √p words for a result p.
///
/// # Errors
///
/// [`Error::InvalidArgument`] for n = 0, [`Error::TooLarge`] past 2^40, and [`Error::OutOfMemory`].
///
/// ```
/// assert_eq!(cyclotome::int::nth_prime(1_000_000)?, 15_485_863);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn nth_prime(n: u64) -> Result<u64> {
    let mut passed = match n {
        0 => return invalid("the index of a prime", n, "the first prime has index 1"),
        1 => return Ok(2),
        2..=LISTED_PRIMES => 2,
        _ if n <= MOST_PRIMES => inverse_logarithmic_integral(n as f64) as u64,
        _ => {
            let what = "the index of a prime";
            return Err(Error::TooLarge { what, size: n.into(), limit: MOST_PRIMES.into() });
        }
    };
    loop {
        // π(x) < li(x) throughout this range, so the estimate is low. Nothing relies on that.
        if let Some(skipped) = (n - 1).checked_sub(prime_count(passed)?) {
            return Ok(OddPrimes::within(passed + 1..=1 << 61).nth(skipped as usize).expect("more primes"));
        }
        passed /= 2;
    }
}

/// About the x with li(x) = n, by Newton's method on the series γ + ln ln x + Σ (ln x)^k / (k·k!).
fn inverse_logarithmic_integral(n: f64) -> f64 {
    (0..4).fold(n * n.ln(), |x, _| {
        let log = x.ln();
        let mut term = 1.0;
        let mut integral = std::f64::consts::EULER_GAMMA + log.ln();
        for k in (1..100).map(f64::from) {
            term *= log / k;
            integral += term / k;
        }
        x - (integral - n) * log
    })
}

/// π(x), for x ≥ 2, by Legendre's recurrence on the quotients of x.
///
/// Let S(v) count the numbers from 2 to v that are prime or have no factor among the primes taken so far. Taking
/// p, with p² ≤ v, removes the S(v/p) − S(p − 1) numbers whose least factor it is.
fn prime_count(x: u64) -> Result<u64> {
    let root = x.isqrt() as usize;
    // S(v) and S(x/v), after the prime 2.
    let mut small = collect(root + 1, (0u32..).map(|v| v.div_ceil(2) - u32::from(v == 1)))?;
    let mut large = collect(root + 1, (0u64..).map(|v| (x / v.max(1)).div_ceil(2)))?;
    for prime in OddPrimes::within(3..=root as u64) {
        let p = prime as usize;
        let below = small[p - 1];
        let quotient = x / prime;
        let last = (quotient / prime).min(root as u64) as usize;
        let within = last.min(root / p);
        meter(last);
        // Only the odd v lead to the answer at v = 1.
        for v in (1..=within).step_by(2) {
            large[v] -= large[v * p] - u64::from(below);
        }
        for v in ((within + 1) | 1..=last).step_by(2) {
            large[v] -= u64::from(small[(quotient / v as u64) as usize] - below);
        }
        for v in (p..=root / p).rev() {
            let removed = small[v] - below;
            small[v * p..].iter_mut().take(p).for_each(|count| *count -= removed);
        }
    }
    Ok(large[1])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_agree_with_the_sieve_and_with_published_values() {
        for x in (2..400).chain([10_200, 10_201, 65_536, 1_030_301]) {
            assert_eq!(prime_count(x), Ok(OddPrimes::within(0..=x).count() as u64 + 1), "{x}");
        }
        assert_eq!(prime_count(10u64.pow(10)), Ok(455_052_511));
        let indices = [1, 2, 3, 1_000, 6_500, 6_501, 10_000, 100_000_000];
        let primes = [2, 3, 5, 7_919, 65_063, 65_071, 104_729, 2_038_074_743];
        assert_eq!(indices.map(nth_prime), primes.map(Ok));
        assert!(nth_prime(0).is_err() && nth_prime(u64::MAX).is_err());
    }
}
