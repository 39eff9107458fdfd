//! Products on every back end, against num-bigint and the definition. Debug builds also hold each real error
//! to its bound.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::bound::Operands;
use super::digits::{NARROWEST, WIDEST};
use super::length::Length;
use super::naturals::{mul_as_planned, mul_limbs_on, schedule};
use super::schedule::Schedule;
use super::*;
use crate::modular::{Modulus, Word};
use crate::testing::{Random, big};

/// Each set of lanes, with the most limbs or terms that it is worth giving: emulated lanes are slow.
fn back_ends() -> Vec<(Cpu, usize)> {
    let mut all = Cpu::available();
    all.dedup_by(|a, b| lanes(*a) == 8 && lanes(*b) == 8);
    all.into_iter().map(|cpu| (cpu, if matches!(cpu, Cpu::Portable(_)) { 300 } else { usize::MAX })).collect()
}

/// So many limbs of a number whose fields of `bits` bits repeat `fields`.
fn periodic(limbs: usize, bits: u32, fields: &[u64]) -> Vec<u64> {
    let bit = |index: usize| fields[index / bits as usize % fields.len()] >> (index % bits as usize) & 1;
    (0..limbs).map(|limb| (0..64).map(|place| bit(64 * limb + place) << place).sum()).collect()
}

/// Numbers whose digits are all at or next to their bound: of one sign, of the other, in turn, and in pairs.
/// Their spectra have one spike each, so their errors do not average out.
fn extremes(limbs: usize, bits: u32) -> [Vec<u64>; 4] {
    let low = 1 << (bits - 1);
    let high = low - 1;
    [&[low][..], &[high], &[low, high], &[low, low, high, high]].map(|fields| periodic(limbs, bits, fields))
}

/// Where num-bigint would take too long, the NTT is the reference.
fn assert_product(product: &[u64], x: &[u64], y: &[u64], what: &str) {
    if y.len() < 1000 {
        return assert!(big(product) == big(x) * big(y), "{what}");
    }
    let mut expected = vec![0; product.len()];
    crate::multiprime::mul_limbs(&mut expected, x, y).unwrap();
    assert!(product == expected, "{what}");
}

#[test]
fn lengths_are_distinct_and_the_first_just_holds_its_coefficients() {
    let all = Vec::from_iter(Length::holding(0, 4).take(60));
    assert_eq!(Vec::from_iter(all[..7].iter().map(|length| length.vectors())), [24, 32, 40, 48, 56, 64, 80]);
    for (index, pair) in all.windows(2).enumerate() {
        assert_eq!(Length::holding(pair[0].period(), 4).next(), Some(pair[0]));
        assert_eq!(Length::holding(pair[0].period() + 1, 4).next(), Some(pair[1]));
        assert!(all[..index].iter().all(|earlier| earlier.index() != pair[0].index()));
    }
}

#[test]
fn every_length_is_exact_at_every_width_that_its_bound_accepts() {
    let mut random = Random::new(1);
    for (cpu, most) in back_ends() {
        for length in Length::holding(0, lanes(cpu)).take(26) {
            for bits in (NARROWEST..=WIDEST).filter(|bits| length.vectors() < 200 || bits % 7 == 2) {
                let total = (length.period() / 64) as usize * bits as usize;
                // The first shape is real, and the second has imaginary parts.
                for short in [total / 2, total / 5].into_iter().filter(|_| total <= most) {
                    let x = random.words(total - short);
                    let y = random.words(short);
                    let mut out = vec![7; total];
                    let plan = (Schedule::whole(length), bits);
                    if with_lanes!(cpu, |simd| mul_as_planned(simd, &mut out, [&x, &y], plan)).unwrap() {
                        assert_product(&out, &x, &y, &format!("{cpu:?} {length:?} {bits}"));
                    } else {
                        assert!(bits > 19 && out.iter().all(|&limb| limb == 7));
                    }
                }
            }
        }
    }
}

/// The most limbs in each of two factors for which these operands get at least `bits` bits.
fn last_limbs(cpu: Cpu, bits: u32, operands: Operands) -> Option<usize> {
    let filling = Length::holding(0, lanes(cpu))
        .take(64)
        .map(|length| (length.period() / 128) as usize * bits as usize);
    filling
        .filter(|&limbs| schedule(lanes(cpu), [limbs; 2], operands).is_some_and(|plan| plan.1 == bits))
        .last()
}

#[test]
fn extreme_digits_are_exact_at_the_last_length_of_each_width() {
    for (cpu, most) in back_ends() {
        for bits in 14..=WIDEST {
            let Some(limbs) = last_limbs(cpu, bits, Operands::Any).filter(|&limbs| limbs <= most) else {
                continue;
            };
            let plan = schedule(lanes(cpu), [limbs; 2], Operands::Any).unwrap();
            let operands = extremes(limbs, bits);
            let pairs = [[0, 0], [2, 2], [0, 1], [1, 1], [3, 3], [2, 3]];
            for [i, j] in pairs.into_iter().take(if limbs > 20_000 { 2 } else { 6 }) {
                let factors = [&operands[i][..], &operands[j]];
                let mut out = vec![0; 2 * limbs];
                assert!(with_lanes!(cpu, |simd| mul_as_planned(simd, &mut out, factors, plan)).unwrap());
                assert_product(&out, factors[0], factors[1], &format!("{cpu:?} {bits} {i} {j}"));
            }
        }
    }
}

#[test]
fn digits_too_large_for_a_typical_plan_are_refused_and_cut_again() {
    for (cpu, _) in back_ends().into_iter().skip(1) {
        for bits in 16..=19 {
            let limbs = last_limbs(cpu, bits, Operands::Typical).unwrap();
            let plan = schedule(lanes(cpu), [limbs; 2], Operands::Typical).unwrap();
            let [x, y, ..] = extremes(limbs, bits);
            let mut out = vec![0; 2 * limbs];
            assert!(!with_lanes!(cpu, |simd| mul_as_planned(simd, &mut out, [&x, &y], plan)).unwrap());
            mul_limbs_on(cpu, &mut out, &x, &y).unwrap();
            assert_product(&out, &x, &y, &format!("{cpu:?} {bits}"));
        }
    }
}

#[test]
fn hard_limbs_of_every_shape_are_exact() {
    let mut random = Random::new(2);
    let shapes = [
        [1, 1],
        [3, 2],
        [33, 33],
        [64, 64],
        [250, 9],
        [257, 130],
        [1024, 1024],
        [5000, 1],
        [9000, 100],
        [30_000, 1200],
    ];
    for (cpu, most) in back_ends() {
        for [long, short] in shapes.into_iter().filter(|shape| shape[0] <= most) {
            let mut ys = random.hard_limbs(short);
            ys.truncate(3);
            for x in &random.hard_limbs(long) {
                for y in ys.iter().chain([x].into_iter().filter(|_| long < 2000)) {
                    let mut out = vec![7; x.len() + y.len()];
                    mul_limbs_on(cpu, &mut out, x, y).unwrap();
                    assert_product(&out, x, y, &format!("{cpu:?} {long} × {short}"));
                }
            }
        }
    }
}

#[test]
fn the_stated_limit_has_a_plan_for_any_operands() {
    for lanes in [4, 8].into_iter().filter(|_| usize::BITS == 64) {
        for long in [1 << 27, 3 << 26, 1 << 28, 1 << 31] {
            assert!(schedule(lanes, [long, 1 << 26], Operands::Any).is_some(), "{long}");
        }
    }
}

#[test]
fn stored_spectra_give_sums_of_products_mod_a_power_plus_one() {
    let mut random = Random::new(3);
    for (cpu, most) in back_ends() {
        for least in [40, 101, 700, 2900].into_iter().filter(|&least| least <= most) {
            let plan = LimbPlan::new(cpu, least, [2 * least; 2], 2).unwrap();
            let len = plan.limbs();
            let modulus = (BigInt::from(1) << (64 * len)) + 1;
            let value = |out: &[u64], above: i64| (BigInt::from(big(out)) - above).mod_floor(&modulus);
            let mut operands = random.hard_limbs(len);
            operands.extend((15..=20).map(|bits| periodic(len, bits, &[1 << (bits - 1)])));
            let y = random.words(len / 3);
            let minus_y = plan.transform(&y).unwrap().negated();
            for x in &operands {
                let spectrum = plan.transform(x).unwrap();
                let square = BigInt::from(big(x).pow(2));
                let mut out = vec![0; len];
                let above = plan.mul(&mut out, x, &spectrum).unwrap();
                assert!(value(&out, above) == square.mod_floor(&modulus), "{cpu:?} {len}");
                let above = plan.dot(&mut out, &[[&spectrum, &spectrum], [&minus_y, &spectrum]]).unwrap();
                let difference = square - BigInt::from(big(x) * big(&y));
                assert!(value(&out, above) == difference.mod_floor(&modulus), "{cpu:?} {len}");
            }
        }
    }
}

/// One term of f·g mod m, by the definition.
fn term<W: Word>(f: &[W], g: &[W], index: usize, modulus: Modulus) -> u64 {
    let pairs = (index + 1).saturating_sub(g.len())..f.len().min(index + 1);
    let products = pairs.map(|i| u128::from(f[i].into()) * u128::from(g[index - i].into()));
    let sum: BigUint = products.sum();
    (sum % (u128::from(modulus.max()) + 1)).try_into().unwrap()
}

/// Random residues; then those nearest ±m/2, whose top digits are largest; then some whose low digits are.
fn hard_residues(random: &mut Random, len: usize, modulus: Modulus) -> [Vec<u64>; 5] {
    let half = modulus.max() / 2;
    [
        (0..len).map(|_| modulus.reduce(random.word())).collect(),
        vec![half; len],
        (0..len).map(|i| modulus.reduce(half + i as u64 % 2)).collect(),
        vec![modulus.reduce(0x7fff_7fff_7fff_7fff); len],
        vec![modulus.max(); len],
    ]
}

fn moduli() -> impl Iterator<Item = Modulus> {
    let widths = (1..=64).flat_map(|bits| [u64::MAX >> (64 - bits), (1 << (bits - 1)) + 1]);
    widths
        .chain([1_000_000_007, 1 << 31, 1 << 32, 1 << 63, u64::MAX - 58])
        .map(Modulus::new)
        .chain([Modulus::WRAPPING])
}

/// Returns whether the bound proved the product.
fn check_words<W: Word>(cpu: Cpu, f: &[W], g: &[W], wanted: usize, modulus: Modulus) -> bool {
    let shapes = [f, g]
        .map(|f| Shape { terms: f.len(), width: width(modulus, f.iter().map(|&c| c.into()).max().unwrap()) });
    let plan = WordProduct::new(cpu, shapes, wanted, std::ptr::eq(f, g)).unwrap();
    let mut out = vec![W::default(); wanted];
    let is_proved = plan.run(&mut out, [f, g], modulus).unwrap();
    for index in (0..wanted).step_by(wanted / 24 + 1).chain([wanted - 1]).filter(|_| is_proved) {
        assert_eq!(
            out[index].into(),
            term(f, g, index, modulus),
            "{cpu:?} {modulus:?} {} × {}",
            f.len(),
            g.len()
        );
    }
    is_proved
}

#[test]
fn products_are_exact_mod_words_of_every_width() {
    let mut random = Random::new(4);
    for (cpu, most) in back_ends() {
        for (index, modulus) in moduli().enumerate() {
            let shapes = [[1, 1], [97, 96], [301, 150], [2500, 33], [1300, 1100]];
            let [long, short] = shapes[index % if most < 2500 { 2 } else { 5 }];
            let gs = hard_residues(&mut random, short, modulus);
            for (kind, (f, g)) in hard_residues(&mut random, long, modulus).iter().zip(&gs).enumerate() {
                assert!(check_words(cpu, f, g, long + short - 1, modulus) || kind > 0);
                check_words(cpu, f, f, long, modulus);
                check_words(cpu, f, &Vec::from_iter(g.iter().map(|c| c >> 40)), long + short + 70, modulus);
                if modulus.max() >> 32 == 0 {
                    let [f, g] = [f, g].map(|f| Vec::from_iter(f.iter().map(|&c| c as u32)));
                    check_words(cpu, &f, &g, long, modulus);
                }
            }
        }
    }
}

#[test]
fn stored_spectra_mod_a_word_are_exact_at_the_last_length_of_their_planes() {
    let mut random = Random::new(5);
    for (cpu, most) in back_ends() {
        for m in [1 << 20, (1 << 30) - 1, (1 << 31) + 11, 1 << 51, u64::MAX - 58, u64::MAX] {
            let modulus = Modulus::new(m);
            let plan = |terms| WordPlan::new(cpu, modulus, 2 * terms, [terms; 2], 2);
            let transforms = |terms| plan(terms).map(|plan| plan.effort().transforms);
            let fewest = transforms(200);
            let terms = (200..most.min(40_000))
                .step_by(50)
                .take_while(|&terms| transforms(terms) == fewest)
                .last()
                .unwrap();
            let plan = plan(terms).unwrap();
            for f in hard_residues(&mut random, terms, modulus) {
                let spectrum = plan.transform(Words::new(&f)).unwrap();
                let start = terms - 7;
                let mut once = [0u64; 21];
                let mut twice = [0u64; 21];
                plan.mul(bytemuck::cast_slice_mut(&mut once), start, Words::new(&f), &spectrum).unwrap();
                plan.dot(bytemuck::cast_slice_mut(&mut twice), 8, start, &[[&spectrum; 2]; 2]).unwrap();
                for index in [0, 6, 7, 20] {
                    let expected = term(&f, &f, start + index, modulus);
                    assert_eq!(
                        [once[index], twice[index]],
                        [expected, modulus.add(expected, expected)],
                        "{cpu:?} {m}"
                    );
                }
            }
        }
    }
}
