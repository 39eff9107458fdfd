//! Every kind of product on every back end, against num-bigint and the definitions.

use num_bigint::{BigInt, BigUint};

use super::cutting::{PRIME_COUNTS, narrowest, with_cutting};
use super::naturals::{LimbPlan, Width, mul_as_planned, mul_limbs_on, schedule};
use super::schedule::{Lanes, Schedule};
use super::signed::{SignedTerms, mul_signed_on, signed_prime_count};
use super::words::{WordPlan, mul_mod_on};
use crate::arch::Cpu;
use crate::kernel::field::LaneArithmetic;
use crate::kernel::tuning::{TILED_BYTES, TRUNCATION_STEPS};
use crate::limbs;
use crate::modular::{Modulus, Word, is_prime};
use crate::testing::{Random, big, check_property};

fn product(cpu: Cpu, x: &[u64], y: &[u64]) -> Vec<u64> {
    let mut out = vec![0xdead; x.len() + y.len()];
    mul_limbs_on(cpu, &mut out, x, y).unwrap();
    out
}

fn assert_product(x: &[u64], y: &[u64]) {
    let expected = big(x) * big(y);
    for cpu in Cpu::available() {
        assert!(big(&product(cpu, x, y)) == expected, "{cpu:?}, {} by {} limbs", x.len(), y.len());
    }
}

#[test]
fn arbitrary_limbs_multiply() {
    check_property(100, 300, (|x: Vec<u64>, y: Vec<u64>| assert_product(&x, &y)) as fn(_, _));
}

#[test]
fn hard_limbs_multiply_at_every_truncation() {
    let mut random = Random::new(3);
    for len in (1..40).chain((40..1500).step_by(23)) {
        let others = random.hard_limbs(len + len % 3);
        for (x, y) in random.hard_limbs(len).iter().zip(&others) {
            assert_product(x, y);
            assert_product(x, x);
            assert_product(x, &others[2]);
        }
    }
}

#[test]
fn uneven_limbs_multiply() {
    let mut random = Random::new(4);
    for (long, short) in
        [(5000, 1), (5000, 88), (5000, 89), (9001, 300), (3000, 1000), (40_000, 700), (2000, 999)]
    {
        for (x, y) in random.hard_limbs(long).iter().zip(&random.hard_limbs(short)) {
            assert_product(x, y);
        }
    }
}

/// (B^n − 1)² = B^2n − 2·B^n + 1.
fn square_of_ones(len: usize) -> Vec<u64> {
    [vec![1], vec![0; len - 1], vec![u64::MAX - 1], vec![u64::MAX; len - 1]].concat()
}

#[test]
fn every_width_holds_all_ones_up_to_its_bound() {
    for (cpu, primes) in
        Cpu::available().into_iter().flat_map(|cpu| PRIME_COUNTS.map(move |primes| (cpu, primes)))
    {
        let widest = |len| Width::widest(primes, len, 1).unwrap();
        let last_of_each =
            (1..30_000).filter(|&len| widest(len) != widest(len + 1)).map(|len| (len, widest(len)));
        let narrower = (narrowest(primes)..=widest(1500).digit_bits)
            .map(|digit_bits| (1500, Width { primes, digit_bits }));
        for (len, width) in last_of_each.chain(narrower) {
            let (ones, random) = (vec![u64::MAX; len], Random::new(5).words(len));
            let coefficients = (len as u64 * 32).div_ceil(width.digit_bits.into());
            let mut out = vec![0; 2 * len];
            with_cutting!(cpu, |F, token| {
                let schedule =
                    Schedule::new(Lanes(F::LANES), primes, [coefficients; 2], 2 * coefficients, false)
                        .unwrap();
                mul_as_planned::<F>(token, &mut out, &ones, &ones, (width, schedule)).unwrap();
                assert!(out == square_of_ones(len), "{cpu:?} {width:?}");
                mul_as_planned::<F>(token, &mut out, &ones, &random, (width, schedule)).unwrap();
                assert!(big(&out) == (big(&random) << (64 * len)) - big(&random), "{cpu:?} {width:?}");
            });
        }
    }
}

#[test]
fn matrices_multiply() {
    let mut random = Random::new(6);
    let check = Modulus::new(u64::MAX - 58);
    for (cpu, (long, short)) in Cpu::available()
        .into_iter()
        .flat_map(|cpu| [(131_072, 131_072), (200_001, 90_000), (300_000, 300_000)].map(|n| (cpu, n)))
    {
        let (x, y) = (random.words(long), random.words(short));
        assert_eq!(
            check.reduce_limbs(&product(cpu, &x, &y)),
            check.mul(check.reduce_limbs(&x), check.reduce_limbs(&y))
        );
        let ones = vec![u64::MAX; short];
        assert!(product(cpu, &ones, &ones) == square_of_ones(short));
    }
}

/// The operand that ends within a tile is also long enough to reach the upper half of the tree.
#[test]
fn tiles_take_every_truncation() {
    let (mut random, modulus) = (Random::new(13), Modulus::new(998_244_353));
    let at = |f: &[u32]| f.iter().rev().fold(0, |sum, &c| modulus.add(modulus.mul(sum, 12_345), c.into()));
    let terms = TILED_BYTES / size_of::<u32>();
    let words: Vec<u32> = (0..terms).map(|_| random.below(998_244_353) as u32).collect();
    for rows in TRUNCATION_STEPS / 2 + 1..=TRUNCATION_STEPS {
        let len = terms / TRUNCATION_STEPS * rows - 77;
        let ((f, g), mut out) = (words[..len].split_at(len / 8 * 3), vec![0; len - 1]);
        mul_mod_on(Cpu::current(), &mut out, f, g, modulus, &|_, _, _| Ok(false)).unwrap();
        assert_eq!(at(&out), modulus.mul(at(f), at(g)), "{rows} rows");
    }
}

#[test]
#[cfg(target_pointer_width = "64")]
fn huge_plans_are_exact_or_refused() {
    let lanes = Lanes(8);
    for limbs in (20..34).flat_map(|k| [(1usize << k) - 1, 1 << k, (1 << k) + 1]) {
        let (width, schedule) = schedule(lanes, limbs, limbs, false).unwrap();
        let bits = 2 * width.digit_bits as usize;
        let bound = ((BigUint::from(1u8) << bits) - 1u8).pow(2) * (64 * limbs).div_ceil(bits);
        assert!(bound < super::primes::PRIMES[..width.primes].iter().product());
        assert!(schedule.tree.used * 8 * bits >= 128 * limbs && schedule.tree.size <= 1 << 32);
    }
    assert!(schedule(lanes, 1 << 40, 1 << 40, false).is_err());
}

/// On a 32-bit target, a tree of 2^28 coefficients is half of the address space.
#[test]
fn only_roots_and_addresses_bound_a_tree() {
    assert_eq!(Lanes(2).tree(1 << 28).unwrap().used, 1 << 27);
    let first_refused = if usize::BITS == 32 { 1 << 28 } else { 1 << 33 } + 1;
    assert!(Lanes(2).tree(first_refused - 1).is_ok() && Lanes(2).tree(first_refused).is_err());
}

#[test]
fn limb_plans_wrap_and_sum() {
    let mut random = Random::new(7);
    for (cpu, len) in
        Cpu::available().into_iter().flat_map(|cpu| [1, 64, 65, 100, 333, 1024, 1500, 2900].map(|n| (cpu, n)))
    {
        let cyclic = LimbPlan::cyclic_on(cpu, len, 2).unwrap();
        assert!(cyclic.limbs() >= len);
        for (plan, len) in [(&cyclic, cyclic.limbs()), (&LimbPlan::linear_on(cpu, len, len, 2).unwrap(), len)]
        {
            let modulus = big(&vec![u64::MAX; plan.limbs()]);
            let mut out = vec![0; plan.limbs()];
            for (x, y) in random.hard_limbs(len).iter().zip(&random.hard_limbs(len)) {
                let (a, b) = (plan.transform(x).unwrap(), plan.transform(y).unwrap());
                plan.mul(&mut out, x, &b).unwrap();
                assert!(big(&out) % &modulus == big(x) * big(y) % &modulus, "{cpu:?} {len}");
                plan.dot(&mut out, &[(&a, &b), (&b, &b)]).unwrap();
                assert!(big(&out) % &modulus == (big(x) + big(y)) * big(y) % &modulus, "{cpu:?} {len}");
            }
        }
    }
}

#[test]
fn base_cases_multiply() {
    let mut random = Random::new(8);
    let sizes = (1..70).map(|n| (n, n)).chain((1..40).map(|n| (97, n))).chain([
        (104, 104),
        (199, 201),
        (450, 450),
        (830, 830),
        (2000, 831),
    ]);
    for (long, short) in sizes {
        for (x, y) in random.hard_limbs(long).iter().zip(&random.hard_limbs(short)) {
            for (mul, y) in [crate::limbs::mul_basecase, crate::limbs::mul_schoolbook]
                .into_iter()
                .flat_map(|mul| [(mul, y), (mul, x)])
            {
                let mut out = vec![0xdead; x.len() + y.len()];
                mul(&mut out, x, y);
                assert!(big(&out) == big(x) * big(y), "{long} by {}", y.len());
            }
        }
    }
}

/// f·g mod m by one num-bigint product, three limbs to a coefficient.
fn kronecker<W: Word>(f: &[W], g: &[W], modulus: Modulus) -> Vec<W> {
    let pack = |f: &[W]| big(&f.iter().flat_map(|&c| [c.into(), 0, 0]).collect::<Vec<_>>());
    let mut limbs = (pack(f) * pack(g)).to_u64_digits();
    limbs.resize(3 * (f.len() + g.len() - 1), 0);
    limbs.chunks(3).map(|c| W::truncate((big(c) % modulus.get()).try_into().unwrap())).collect()
}

fn assert_product_mod<W: Word>(f: &[W], g: &[W], modulus: Modulus) {
    let expected = kronecker(f, g, modulus);
    for (cpu, len) in
        Cpu::available().into_iter().flat_map(|cpu| [(cpu, expected.len()), (cpu, expected.len() / 3)])
    {
        let mut out = vec![W::truncate(1); len];
        mul_mod_on(cpu, &mut out, f, g, modulus, &|_, _, _| Ok(false)).unwrap();
        assert!(out == expected[..len], "{cpu:?} mod {}, {} by {} terms", modulus.get(), f.len(), g.len());
    }
}

#[test]
fn words_multiply_at_every_width() {
    let mut random = Random::new(9);
    let with_roots = |bits: u32| (1..(1u64 << bits >> 9)).rev().map(|c| (c << 9) + 1).find(|&p| is_prime(p));
    let moduli = (0..64)
        .flat_map(|k| [Some(1 << k), Some((1 << k) + 1), Some(u64::MAX >> k), with_roots(k)])
        .flatten();
    for modulus in moduli.map(Modulus::new).chain([Modulus::WRAPPING]) {
        let (f, g, top) = (random.words(150), random.words(77), vec![modulus.max(); 300]);
        assert_product_mod(&f, &g, modulus);
        assert_product_mod(&top, &top, modulus);
        if let Ok(top) = u32::try_from(modulus.max()) {
            assert_product_mod(&f.iter().map(|&c| c as u32).collect::<Vec<_>>(), &[top; 90], modulus);
        }
    }
}

#[test]
fn words_multiply_around_the_last_root_and_unevenly() {
    let mut random = Random::new(10);
    for m in [17, 97, 257, 998_244_353, 1_000_000_007, 1_125_844_072_267_777, u64::MAX - 58] {
        for (long, short) in [
            (1, 1),
            (64, 65),
            (129, 129),
            (256, 257),
            (257, 257),
            (2048, 2049),
            (2049, 2049),
            (6000, 64),
            (6000, 130),
        ] {
            assert_product_mod(&random.words(long), &random.words(short), Modulus::new(m));
        }
    }
}

#[test]
fn largest_residues_multiply_on_both_sides_of_each_prime_count() {
    // (m − 1)² is 1 mod m, so a coefficient is the number of its terms.
    for (bits, len) in [(20, 1usize << 9), (44, 1 << 10), (64, 1 << 19)] {
        let modulus = Modulus::new(u64::MAX >> (64 - bits));
        for (cpu, len) in Cpu::available().into_iter().flat_map(|cpu| [(cpu, len - len / 256), (cpu, len)]) {
            let (f, mut out) = (vec![modulus.max(); len], vec![0; 2 * len - 1]);
            mul_mod_on(cpu, &mut out, &f, &f, modulus, &|_, _, _| Ok(false)).unwrap();
            assert!(
                out.iter().enumerate().all(|(k, &c)| c == (k + 1).min(2 * len - 1 - k) as u64),
                "{cpu:?} {bits}"
            );
        }
    }
}

#[test]
fn word_plans_wrap_and_sum() {
    let mut random = Random::new(11);
    for (cpu, m) in Cpu::available()
        .into_iter()
        .flat_map(|cpu| [1, 10, 998_244_353, 1_125_844_072_267_777, u64::MAX].map(|m| (cpu, m)))
    {
        let modulus = Modulus::new(m);
        for (len, terms, shorter) in
            [(64, 64, None), (128, 100, None), (4096, 4096, None), (599, 300, Some(300))]
        {
            let plan = WordPlan::on(cpu, modulus, len, shorter, 2).unwrap();
            let (f, g) = (random.words(terms), vec![m - 1; terms]);
            let mut expected = vec![0; len];
            kronecker(&f, &g, modulus)
                .iter()
                .enumerate()
                .for_each(|(k, &c)| expected[k % len] = modulus.add(expected[k % len], c));
            let (a, b) = (plan.transform(&f).unwrap(), plan.transform(&g).unwrap());
            for range in [0..len, 3..5, 17..len - 1, len..len] {
                let mut out = vec![0; range.len()];
                plan.mul(&mut out, range.start, &f, &b).unwrap();
                assert!(out == expected[range.clone()], "{cpu:?} mod {m}, {len}");
                plan.dot(&mut out, range.start, &[(&a, &b), (&b, &a)]).unwrap();
                assert!(out.iter().zip(&expected[range]).all(|(&c, &half)| c == modulus.add(half, half)));
            }
        }
    }
}

#[test]
fn signed_terms_multiply_up_to_their_bound() {
    let mut random = Random::new(12);
    for bits in (0..=193u32).filter(|&bits| {
        bits % 16 == 15 || signed_prime_count(bits, bits, 15) != signed_prime_count(bits + 1, bits + 1, 15)
    }) {
        let (limbs, edge) = ((bits as usize + 2).div_ceil(64), BigInt::from(1) << bits);
        let mixed: Vec<BigInt> =
            (0..400).map(|_| BigInt::from(big(&random.words(4))) % (&edge * 2) - &edge).collect();
        let operands = [mixed, vec![edge.clone(); 20], vec![-&edge; 15]];
        let flat = operands.each_ref().map(|f| {
            let mut data = vec![0; f.len() * limbs];
            data.chunks_mut(limbs).zip(f).for_each(|(out, c)| limbs::write_signed(out, c));
            data
        });
        for (cpu, (a, b)) in
            Cpu::available().into_iter().flat_map(|cpu| [(0, 2), (1, 2), (2, 2)].map(|pair| (cpu, pair)))
        {
            let (f, g, out_limbs) = (&operands[a], &operands[b], 2 * limbs + 1);
            let mut out = vec![0; (f.len() + g.len() - 1) * out_limbs];
            let terms = |index: usize| SignedTerms { data: &flat[index], limbs, bits };
            mul_signed_on(cpu, &mut out, out_limbs, terms(a), terms(b)).unwrap();
            for (k, c) in out.chunks_mut(out_limbs).enumerate() {
                let expected: BigInt =
                    (0..g.len().min(k + 1)).filter_map(|j| Some(f.get(k - j)? * &g[j])).sum();
                assert_eq!(limbs::take_signed(c), expected, "{cpu:?}, {bits} bits");
            }
        }
    }
}
