//! Named sequences beside FLINT. `count` runs every table, and a sequence's name only its own.

use cyclotome::ring::{Integers, Modulo, Rationals, Ring};
use cyclotome::{BigInt, count};
use cyclotome_peers::{Table, sizes, wanted};
use flint3_sys::*;

const PRIME: u64 = 1_000_000_007;

/// Times both sides at each size, and compares the residues of every integer they return.
///
/// `theirs` fills as many FLINT integers as `ours` returns; a fraction is two of them.
fn exact(
    name: &str,
    standard: &[usize],
    ours: impl Fn(usize) -> Vec<BigInt>,
    theirs: impl Fn(*mut fmpz, usize),
) {
    if !wanted("count") && !wanted(name) {
        return;
    }
    let (mut table, ring) = (Table::new(&format!("`{name}`, exact"), "n"), Modulo::new(PRIME).unwrap());
    for n in sizes(standard) {
        let (mut values, room) = (Vec::new(), 2 * n + 2);
        // SAFETY: the vector has room for every result, and is cleared once, after its last use.
        unsafe {
            let vector = _fmpz_vec_init(room as slong);
            table
                .row(n, &mut [("Cyclotome", &mut || values = ours(n)), ("FLINT", &mut || theirs(vector, n))]);
            let agree = |(k, value)| ring.big_element(value) == fmpz_fdiv_ui(vector.add(k), PRIME);
            assert!(values.len() >= n && values.iter().enumerate().all(agree), "{name} differs at n = {n}");
            _fmpz_vec_clear(vector, room as slong);
        }
    }
}

pub fn tables() {
    let bernoulli = |n| {
        let fractions = count::bernoulli(n, &Rationals).unwrap().into_iter();
        fractions.flat_map(|fraction| <[BigInt; 2]>::from(fraction.into_raw())).collect()
    };
    // SAFETY: `exact` passes room for 2n + 2 integers, and an `fmpq` is a pair of them.
    unsafe {
        exact(
            "partitions",
            &[10_000, 100_000],
            |n| count::partitions(n, &Integers).unwrap(),
            |out, n| arith_number_of_partitions_vec(out, n as slong),
        );
        exact(
            "stirling1",
            &[1000, 5000],
            |n| count::stirling1(n, &Integers).unwrap(),
            |out, n| arith_stirling_number_1u_vec(out, n as ulong, n as slong + 1),
        );
        exact(
            "stirling2",
            &[1000, 5000],
            |n| count::stirling2(n, &Integers).unwrap(),
            |out, n| arith_stirling_number_2_vec(out, n as ulong, n as slong + 1),
        );
        exact(
            "bell",
            &[1000, 5000],
            |n| count::bell(n, &Integers).unwrap(),
            |out, n| arith_bell_number_vec(out, n as slong),
        );
        exact("bernoulli", &[100, 1000, 10_000], bernoulli, |out, n| {
            bernoulli_fmpq_vec_no_cache(out.cast(), 0, n as slong)
        });
    }
    if wanted("count") || wanted("partitions-mod") {
        partitions_mod();
    }
}

fn partitions_mod() {
    let mut table = Table::new(&format!("`partitions` mod {PRIME}"), "n");
    let ring = Modulo::new(PRIME as u32).unwrap();
    for n in sizes(&[100_000, 1_000_000]) {
        let (mut ours, mut theirs) = (Vec::new(), vec![0; n]);
        let norm = PRIME.leading_zeros();
        let modulus =
            || nmod_t { n: PRIME, ninv: (u128::MAX / u128::from(PRIME << norm)) as u64, norm: norm.into() };
        // SAFETY: there is room for n residues.
        let mut flint =
            || unsafe { arith_number_of_partitions_nmod_vec(theirs.as_mut_ptr(), n as slong, modulus()) };
        table.row(
            n,
            &mut [("Cyclotome", &mut || ours = count::partitions(n, &ring).unwrap()), ("FLINT", &mut flint)],
        );
        assert!(ours.into_iter().map(u64::from).eq(theirs), "the residues differ at n = {n}");
    }
}
