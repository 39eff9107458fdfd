//! Primes, symbols and congruences, with gmpy2's conventions where it has the function.

use cyclotome::dynamic::Integer;
use cyclotome::{Ratio, int};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};

use crate::failure::Result;
use crate::integers::{any_ours, folded, is_small_power, several};
use crate::job::{SMALL, run, run_if};
use crate::numbers::{Like, Whole};
use crate::values::{List, list};

/// Whether n is prime: by proof under 2^64 and for Mersenne, Fermat and Proth numbers, and else by the test of
/// Baillie–PSW, which no known composite passes. `False` is always proved.
///
/// >>> is_prime(2**127 - 1), is_prime(3215031751)
/// (True, False)
#[pyfunction]
pub fn is_prime(py: Python, n: Whole) -> Result<bool> {
    test_prime(py, &n)
}

pub fn test_prime(py: Python, n: &Integer) -> Result<bool> {
    run_if(py, is_small_power(4 * n.bits(), n), "the test", 2 * n.bytes(), || Ok(int::is_probable_prime(n)?))
}

/// The least number above n that `is_prime` takes for a prime.
///
/// >>> next_prime(10**18)
/// 1000000000000000003
#[pyfunction]
pub fn next_prime(py: Python, n: Whole) -> Result<Like> {
    let is_small = is_small_power(n.bits().saturating_pow(2) / 4, &n);
    run_if(py, is_small, "the search", 2 * n.bytes(), || Ok(Like(int::next_prime(&*n)?, n.is_ours())))
}

/// The gcd g, and the smallest s and t with g = a·s + b·t. O(M(n) log n).
///
/// >>> gcdext(240, 46)
/// (2, -9, 47)
#[pyfunction]
pub fn gcdext(py: Python, a: Whole, b: Whole) -> Result<(Like, Like, Like)> {
    let (g, s, t) = run(py, "the gcd", 4 * (a.bytes() + b.bytes()), || Ok(int::extended_gcd(&*a, &*b)?))?;
    Ok([g, s, t].map(|n| Like(n, any_ours([&a, &b]))).into())
}

/// `math.lcm`. O(M(n) log n) for each pair.
///
/// >>> lcm(4, -6, 10)
/// 60
#[pyfunction]
#[pyo3(signature = (*integers))]
pub fn lcm(integers: &Bound<PyTuple>) -> Result<Like> {
    folded(integers, "the lcm", &Integer::ONE, int::lcm)
}

/// The Jacobi symbol of a over a positive odd n: -1, 0 or 1. O(M(n) log n).
///
/// >>> jacobi(1001, 9907)
/// -1
#[pyfunction]
pub fn jacobi(py: Python, a: Whole, n: Whole) -> Result<i32> {
    run(py, "the symbol", 2 * (a.bytes() + n.bytes()), || Ok(int::jacobi(&*a, &*n)?.into()))
}

/// The smaller square root of a mod a prime. If there is none it raises `ValueError`.
///
/// >>> sqrt_mod(-1, 13)
/// 5
#[pyfunction]
pub fn sqrt_mod(py: Python, a: Whole, p: Whole) -> Result<Like> {
    let bytes = a.bytes() + 2 * p.bytes();
    let is_small = bytes < SMALL && is_small_power(4 * p.bits(), &p);
    run_if(py, is_small, "the root", bytes, || Ok(Like(int::sqrt_mod(&*a, &*p)?, any_ours([&a, &p]))))
}

/// The `Fraction` n/d that is a mod m, with 2n² and 2d² both under m; or None. There is at most one. O(M(n) log n).
///
/// >>> rational_reconstruction(-22 * pow(7, -1, 10007), 10007)
/// Fraction(-22, 7)
#[pyfunction]
pub fn rational_reconstruction<'py>(
    py: Python<'py>,
    a: Whole,
    m: Whole,
) -> Result<Option<Bound<'py, PyAny>>> {
    let fraction = run(py, "the reconstruction", a.bytes() + 4 * m.bytes(), || {
        let parts = int::rational_reconstruction(&*a, &*m)?;
        Ok(parts.map(|(above, below)| Ratio::new_raw(above.to_big(), below.to_big())))
    })?;
    fraction.map(|fraction| List(vec![fraction].into()).first(py, false)).transpose()
}

/// The least x ≥ 0 with these residues mod these coprime moduli. O(M(n) log n).
///
/// >>> crt([2, 3, 2], [3, 5, 7])
/// 23
#[pyfunction]
pub fn crt(py: Python, residues: &Bound<PyAny>, moduli: &Bound<PyAny>) -> Result<Like> {
    let residues = several(residues)?;
    let moduli = several(moduli)?;
    run(py, "the reconstruction", residues.bytes + 2 * moduli.bytes, || {
        Ok(Like(int::crt(&residues.integers, &moduli.integers)?, residues.is_ours || moduli.is_ours))
    })
}

/// `[a % m for m in moduli]` for positive moduli, by a remainder tree. O(M(n) log n).
///
/// >>> remainders(10**20, [7, 11, 14])
/// [2, 1, 2]
#[pyfunction]
pub fn remainders<'py>(a: Whole, moduli: &Bound<'py, PyAny>) -> Result<Bound<'py, PyList>> {
    let py = moduli.py();
    let moduli = several(moduli)?;
    let rests = run(py, "the remainders", a.bytes() + 2 * moduli.bytes, || {
        Ok(int::remainders(&*a, &moduli.integers)?)
    })?;
    Ok(list(py, rests.into_iter().map(|rest| Ok(Like(rest, a.is_ours() || moduli.is_ours))))?)
}

/// The b and the greatest k ≥ 2 with b**k == a, or None. 0 and 1 count as squares, and -1 as a cube. O(M(n) log n).
///
/// >>> perfect_power(-(6**10)), perfect_power(72)
/// ((-36, 5), None)
#[pyfunction]
pub fn perfect_power(py: Python, a: Whole) -> Result<Option<(Like, u64)>> {
    Ok(as_power(py, &a)?.map(|(base, exponent)| (Like(base, a.is_ours()), exponent)))
}

/// Whether `perfect_power` finds one.
///
/// >>> is_power(1000), is_power(1001)
/// (True, False)
#[pyfunction]
pub fn is_power(py: Python, a: Whole) -> Result<bool> {
    Ok(as_power(py, &a)?.is_some())
}

pub fn as_power(py: Python, a: &Integer) -> Result<Option<(Integer, u64)>> {
    run(py, "the test", 2 * a.bytes(), || Ok(int::perfect_power(a)?))
}
