//! Named sequences, against recurrences, published values and congruences.

use cyclotome::poly::Algebra;
use cyclotome::ring::{Integers, Modulo, Rationals, Ring};
use cyclotome::{BigInt, Error, Result, count};
use num_rational::Ratio;

type Sequence<R> = fn(usize, &R) -> Result<Vec<<R as cyclotome::ring::Coefficients>::Element>>;

fn sequences<R: Algebra>() -> [Sequence<R>; 6] {
    [count::partitions, count::distinct_partitions, count::tau, count::catalan, count::bell, count::euler]
}

fn triangles<R: Algebra>() -> [Sequence<R>; 4] {
    [count::binomial, count::stirling1, count::stirling2, count::eulerian]
}

/// The rows up to n of T(n, k) = a·T(n − 1, k − 1) + b·T(n − 1, k), where (a, b) = `weights(n, k)`.
fn triangle(n: usize, weights: fn(usize, usize) -> (usize, usize)) -> Vec<Vec<BigInt>> {
    let mut rows = vec![vec![BigInt::from(1)]];
    for n in 1..=n {
        let above = [&[BigInt::ZERO], &rows[n - 1][..], &[BigInt::ZERO]].concat();
        rows.push((0..=n).map(|k| &above[k] * weights(n, k).0 + &above[k + 1] * weights(n, k).1).collect());
    }
    rows
}

fn triangles_by_recurrence(n: usize) -> [Vec<Vec<BigInt>>; 4] {
    [
        triangle(n, |_, _| (1, 1)),
        triangle(n, |n, _| (1, n - 1)),
        triangle(n, |_, k| (1, k)),
        triangle(n, |n, k| (n - k, k + 1)),
    ]
}

fn sequences_by_definition(n: usize) -> [Vec<BigInt>; 6] {
    let one = || Vec::from_iter((0..n).map(|k| BigInt::from(u8::from(k == 0))));
    let (mut partitions, mut distinct, mut tau, mut catalan) = (one(), one(), one(), one());
    for part in 1..n {
        (part..n).for_each(|k| partitions[k] = &partitions[k] + &partitions[k - part]);
        (part..n).rev().for_each(|k| distinct[k] = &distinct[k] + &distinct[k - part]);
        (0..24).for_each(|_| (part..n).rev().for_each(|k| tau[k] = &tau[k] - &tau[k - part]));
        catalan[part] = (0..part).map(|k| &catalan[k] * &catalan[part - 1 - k]).sum();
    }
    let bell = triangle(n - 1, |_, k| (1, k)).iter().map(|row| row.iter().sum()).collect();
    // Seidel's boustrophedon.
    let rows = std::iter::successors(Some(vec![BigInt::from(1)]), |row| {
        let sums = row.iter().rev().scan(BigInt::ZERO, |sum, c| Some(std::mem::replace(sum, &*sum + c)));
        Some(sums.chain([row.iter().sum()]).collect())
    });
    [partitions, distinct, tau, catalan, bell, rows.take(n).map(|row| row[row.len() - 1].clone()).collect()]
}

#[test]
fn integer_sequences_match_their_recurrences_in_every_ring() {
    const LONGEST: usize = 150;
    struct Expected([Vec<BigInt>; 6], [Vec<Vec<BigInt>>; 4]);
    fn check<R: Algebra>(expected: &Expected, ring: &R) {
        let image = |values: &[BigInt]| Ok(values.iter().map(|c| ring.big_element(c)).collect());
        for n in (0..=14).chain([32, 33, 65, 97, 98, LONGEST]) {
            for (index, (sequence, values)) in sequences::<R>().iter().zip(&expected.0).enumerate() {
                assert_eq!(sequence(n, ring), image(&values[..n]), "sequence {index}, n = {n}, {ring:?}");
            }
            for (index, (row, rows)) in triangles::<R>().iter().zip(&expected.1).enumerate() {
                assert_eq!(row(n, ring), image(&rows[n]), "triangle {index}, n = {n}, {ring:?}");
            }
        }
    }
    let expected = Expected(sequences_by_definition(LONGEST), triangles_by_recurrence(LONGEST));
    check(&expected, &Integers);
    check(&expected, &Rationals);
    for m in [
        1,
        2,
        3,
        4,
        12,
        13,
        49,
        97,
        2 * 97,
        149 * 151,
        720_720,
        998_244_353,
        1_000_000_007,
        1 << 50,
        u64::MAX,
    ] {
        check(&expected, &Modulo::new(m).unwrap());
    }
    check(&expected, &Modulo::<u64>::wrapping());
    for m in [BigInt::from(10).pow(30), (BigInt::from(1) << 89) - 1] {
        check(&expected, &Modulo::new(m).unwrap());
    }
}

#[test]
fn published_values() {
    let last = |values: Result<Vec<BigInt>>| values.unwrap().pop().unwrap().to_string();
    assert_eq!(last(count::partitions(201, &Integers)), "3972999029388");
    assert_eq!(last(count::partitions(1001, &Integers)), "24061467864032622473692149727991");
    assert_eq!(last(count::distinct_partitions(101, &Integers)), "444793");
    assert_eq!(last(count::catalan(31, &Integers)), "3814986502092304");
    assert_eq!(last(count::bell(26, &Integers)), "4638590332229999353");
    assert_eq!(last(count::euler(21, &Integers)), "370371188237525");
    assert_eq!(last(count::tau(23, &Integers)), "18643272");
    assert_eq!(last(count::tau(100, &Integers)), "37534859200");
    let bernoulli = count::bernoulli(61, &Rationals).unwrap();
    assert_eq!(bernoulli[12].to_string(), "-691/2730");
    assert_eq!(bernoulli[30].to_string(), "8615841276005/14322");
    assert_eq!(bernoulli[60].to_string(), "-1215233140483755572040304994079820246041491/56786730");
}

#[test]
fn bernoulli_numbers_obey_their_recurrence_and_reduce_mod_m() {
    let numbers = count::bernoulli(300, &Rationals).unwrap();
    for n in [2, 3, 4, 57, 299, 300] {
        let row = count::binomial(n, &Rationals).unwrap();
        let terms = row.iter().zip(&numbers[..n]).map(|(c, b)| Rationals.mul(c, b));
        assert!(Rationals.is_zero(&terms.fold(Ratio::default(), |sum, term| Rationals.add(&sum, &term))));
    }
    for m in [1, 2, 3, 9, 11, 12, 13 * 17, 1_000_000_007u64] {
        let ring = Modulo::new(m).unwrap();
        let reduce = |b: &Ratio<BigInt>| ring.div(&ring.big_element(b.numer()), &ring.big_element(b.denom()));
        for n in 0..20 {
            assert_eq!(count::bernoulli(n, &Rationals).unwrap(), numbers[..n]);
            let expected: Option<Vec<_>> = numbers[..n].iter().map(|b| reduce(b).ok()).collect();
            assert_eq!(count::bernoulli(n, &ring).ok(), expected, "n = {n}, m = {m}");
        }
    }
    assert!(matches!(count::bernoulli(2, &Integers), Err(Error::NotInvertible { .. })));
}

#[test]
fn large_exact_results_reduce_to_the_modular_ones() {
    // This modulus is even, so it also takes the division-free formulas.
    let ring = Modulo::new(2 * 1_000_000_007u64).unwrap();
    let exact = sequences().into_iter().chain(triangles());
    let modular = sequences().into_iter().chain(triangles());
    for ((exact, modular), n) in
        exact.zip(modular).zip([20_000, 20_000, 5000, 2000, 700, 700, 2000, 700, 700, 700])
    {
        let reduced: Vec<_> = exact(n, &Integers).unwrap().iter().map(|c| ring.big_element(c)).collect();
        assert!(modular(n, &ring) == Ok(reduced));
    }
}

#[test]
fn classical_congruences_hold_far_out() {
    // Ramanujan: p(5k + 4), p(7k + 5) and p(11k + 6) are multiples of 5, 7 and 11; τ ≡ σ₁₁ mod 691.
    let partitions = count::partitions(50_000, &Modulo::new(385u64).unwrap()).unwrap();
    for (prime, offset) in [(5, 4), (7, 5), (11, 6)] {
        assert!(partitions[offset..].iter().step_by(prime).all(|p| p % prime as u64 == 0));
        assert!(partitions[49_000..].iter().any(|p| p % prime as u64 != 0));
    }
    let ring = Modulo::new(691u64).unwrap();
    let mut sigma = vec![0; 20_000];
    for d in 1..=sigma.len() {
        let power = ring.pow(&(d as u64), 11);
        sigma[d - 1..].iter_mut().step_by(d).for_each(|sum| *sum = ring.add(sum, &power));
    }
    assert!(count::tau(sigma.len(), &ring) == Ok(sigma));

    // Touchard: B(k + p) ≡ B(k + 1) + B(k) mod p.
    let bell = count::bell(10_000, &Modulo::new(101u64).unwrap()).unwrap();
    assert!(bell[0] == 1 && bell.windows(102).all(|b| b[101] == (b[0] + b[1]) % 101));
}

fn entry(sequence: count::Sequence, n: u64, k: u64, modulus: Option<u64>) -> Result<Ratio<BigInt>> {
    sequence.entry(&n.into(), &k.into(), modulus.map(BigInt::from).as_ref())
}

#[test]
fn single_entries_agree_with_their_lists() {
    use count::Sequence::*;
    let sequences = [Partitions, DistinctPartitions, Catalan, Bell, Euler, Tau];
    for sequence in sequences.into_iter().chain([Binomial, Stirling1, Stirling2, Eulerian]) {
        let (len, from) = if sequence.is_row() { (13, 0) } else { (512, 496) };
        let list = (0..).zip(sequence.list(len, &Integers).unwrap());
        for (place, value) in list.filter(|&(place, _)| place < 13 || place >= from) {
            let n = if sequence.is_row() { 13 } else { place + u64::from(sequence == Tau) };
            for modulus in [None, Some(2), Some(7), Some(360), Some(998_244_353)] {
                let expected = modulus.map_or(value.clone(), |m| (&value % m + m) % m);
                assert_eq!(entry(sequence, n, place, modulus), Ok(expected.into()), "{sequence:?} {place}");
            }
        }
    }
    let bernoulli = count::bernoulli(512, &Rationals).unwrap();
    for n in (0..4).chain(496..512) {
        assert_eq!(entry(Bernoulli, n, 0, None).as_ref(), Ok(&bernoulli[n as usize]));
    }
    // B(12) = −691/2730, though 11 divides the denominator of B(10).
    assert_eq!(entry(Bernoulli, 12, 0, Some(11)), Ok(BigInt::from(1).into()));
    assert!(matches!(entry(Bernoulli, 12, 0, Some(77)), Err(Error::NotInvertible { .. })));
}

#[test]
fn far_entries_agree_with_residues_of_their_lists() {
    use count::Sequence::*;
    const PRIME: u64 = 998_244_353;
    let field = Modulo::new(PRIME).unwrap();
    for (sequence, indices) in [
        (Partitions, &[1_001, 14_031, 99_999, 100_000][..]),
        (DistinctPartitions, &[400_000]),
        (Bell, &[1_500]),
        (Euler, &[3_000, 3_001, 3_002, 3_003]),
        (Bernoulli, &[5_040, 5_042]),
    ] {
        let list = sequence.list(indices[indices.len() - 1] as usize + 1, &field).unwrap();
        for &n in indices {
            let (above, below) = entry(sequence, n, 0, None).unwrap().into_raw();
            let residue = field.div(&field.big_element(&above), &field.big_element(&below));
            assert_eq!(residue, Ok(list[n as usize]), "{sequence:?} {n}");
        }
    }
    // The Bell numbers mod 5 have the period 781.
    assert_eq!(entry(Bell, 781 * 10u64.pow(15) + 6, 0, Some(5)), Ok(BigInt::from(203 % 5).into()));
    for sequence in [Partitions, DistinctPartitions, Bell, Euler, Bernoulli] {
        assert!(entry(sequence, 1 << 60, 0, None).is_err());
    }
}

#[test]
fn results_that_cannot_be_held_are_refused_at_once() {
    fn check<R: Algebra>(n: usize, ring: &R) {
        for sequence in
            sequences::<R>().into_iter().chain(triangles()).chain([count::bernoulli as Sequence<R>])
        {
            assert!(matches!(sequence(n, ring), Err(Error::OutOfMemory { .. } | Error::TooLarge { .. })));
        }
    }
    for n in [usize::MAX, usize::MAX / 64] {
        check(n, &Rationals);
        check(n, &Modulo::new(7u64).unwrap());
    }
}

#[cfg(feature = "cli")]
mod from_the_command_line {
    use crate::command::{refusal, words};

    fn arguments(line: &str) -> Vec<&str> {
        ["count"].into_iter().chain(line.split(' ')).collect()
    }

    #[test]
    fn every_name_prints_its_values() {
        for (line, expected) in [
            ("partitions --terms 2^3", "1 1 2 3 5 7 11 15"),
            ("distinct-partitions --terms 7", "1 1 1 2 2 3 4"),
            ("catalan --terms 7 --mod 10", "1 1 2 5 4 2 2"),
            ("Bell --terms 6 --mod 2^64", "1 1 2 5 15 52"),
            ("bernoulli --terms 5", "1 -1/2 1/6 0 -1/30"),
            ("bernoulli --terms 3 --mod 7", "1 3 6"),
            ("euler --terms 6 --mod 10^30", "1 1 1 2 5 16"),
            ("tau --terms 3", "1 -24 252"),
            ("tau --terms 2 --format bfile", "1 1 2 -24"),
            ("binomial --row 0", "1"),
            ("stirling1 --row 4", "0 6 11 6 1"),
            ("stirling2 --row 4 --mod 6", "0 1 1 0 1"),
            ("eulerian --row 4", "1 11 11 1 0"),
            ("bell --terms 0", ""),
            ("partitions --at 1000", "24061467864032622473692149727991"),
        ] {
            assert_eq!(words(&arguments(line)), expected, "{line}");
        }
    }

    #[test]
    fn refusals_name_the_cause() {
        for (line, cause) in [
            ("binomial --terms 5", "--row N"),
            ("bell --row 5", "--terms N"),
            ("bell", "--terms N"),
            ("bell --terms 5 --row 5", "cannot be used with"),
            ("fibonacci --terms 5", "partitions"),
            ("bernoulli --terms 20 --mod 77", "B(6) shares the factor 7"),
            ("bernoulli --terms 20 --mod 12", "B(1) shares the factor 2"),
            ("bernoulli --at 12 --mod 77", "B(12) shares the factor 7"),
            ("bell --terms 10^8", "memory"),
            ("catalan --terms 5 --mod 0", "at least 1"),
        ] {
            let message = refusal(&arguments(line));
            assert!(message.contains(cause), "{line}: {message}");
        }
    }
}

#[test]
fn exact_bernoulli_numbers_are_in_lowest_terms_and_reduce_to_the_modular_ones() {
    let ring = Modulo::new(u64::MAX - 58).unwrap();
    let (exact, modular) =
        (count::bernoulli(3000, &Rationals).unwrap(), count::bernoulli(3000, &ring).unwrap());
    for (b, residue) in exact.iter().zip(modular) {
        assert_eq!(ring.div(&ring.big_element(b.numer()), &ring.big_element(b.denom())), Ok(residue));
        assert_eq!(num_integer::gcd(b.numer() % b.denom(), b.denom().clone()), 1.into());
    }
    assert_eq!(exact[40].to_string(), "-261082718496449122051/13530");
    // Each length starts the descent from a different index.
    for n in (20..200).chain([399, 401, 1000]) {
        assert_eq!(count::bernoulli(n, &Rationals).unwrap(), exact[..n]);
    }
}
