//! Planned transforms beside tfhe-ntt and Plonky3, and every kind of shape beside our own best case.
//!
//! Tables: `negacyclic`, `widths`, `short`, `shapes`, `more-shapes`, `goldilocks`, `baby-bear`.

mod plonky3;

use std::cell::RefCell;
use std::hint::black_box;

use cyclotome::Word;
use cyclotome::ntt::Plan;
use cyclotome_peers::inputs::Random;
use cyclotome_peers::{Entry, Table, sizes, start, wanted};

use plonky3::{Batch, Rival};

const PRIME_30: u32 = 998_244_353;
const BABY_BEAR: u32 = 2_013_265_921;
const GOLDILOCKS: u64 = 0xffff_ffff_0000_0001;

fn main() {
    start();
    if wanted("negacyclic") {
        let mut table = Table::new("Negacyclic transforms, there and back", "prime, points");
        for (name, prime) in
            [("60 bits", prime_of(60)), ("2^64 − 2^32 + 1", GOLDILOCKS), ("50 bits", prime_of(50))]
        {
            for len in sizes(&[1 << 11, 1 << 15]) {
                beside_tfhe_64(&mut table, format!("{name}, {len}"), prime, len, 1);
            }
        }
        table.finish();
    }
    if wanted("widths") {
        let mut table = Table::new("Negacyclic transforms by width of prime, there and back", "bits, points");
        for len in sizes(&[1 << 10, 1 << 16]) {
            for bits in [30, 31, 32] {
                beside_tfhe_32(&mut table, format!("{bits}, {len}"), prime_of(bits) as u32, len, 1);
            }
            for bits in [49, 51, 62, 63, 64] {
                beside_tfhe_64(&mut table, format!("{bits}, {len}"), prime_of(bits), len, 1);
            }
        }
        table.finish();
    }
    if wanted("short") {
        let mut table =
            Table::new("Short negacyclic transforms mod 998244353, there and back", "lines × points");
        for count in [1, 1000] {
            for len in sizes(&[32, 64, 128, 256]) {
                beside_tfhe_32(&mut table, format!("{count} × {len}"), PRIME_30, len, count);
            }
        }
        table.finish();
    }
    if wanted("shapes") {
        let list: [&[usize]; 6] = [&[1 << 20], &[7 << 13], &[119 << 9], &[512, 128], &[16; 4], &[2; 16]];
        shapes("Natural order mod 998244353, there and back", PRIME_30, &list);
    }
    if wanted("more-shapes") {
        let list: [&[usize]; 12] = [
            &[1 << 12],
            &[3 << 14],
            &[5 << 13],
            &[15 << 12],
            &[59_049],
            &[50_625],
            &[1024, 1024],
            &[250, 250],
            &[3; 10],
            &[1 << 15, 2],
            &[1 << 14, 3],
            &[2, 1 << 15],
        ];
        // 2^20·3^10·5^4 divides p − 1.
        let prime = (1..).map(|k| k * ((59_049 * 625) << 20) + 1).find(|&p| Plan::new(2, p).is_ok());
        shapes::<u64>("Natural order mod a prime under 2^50, there and back", prime.expect("a prime"), &list);
    }
    if wanted("goldilocks") {
        beside_plonky3("Goldilocks", GOLDILOCKS, plonky3::goldilocks);
    }
    if wanted("baby-bear") {
        beside_plonky3("BabyBear", BABY_BEAR, plonky3::baby_bear);
    }
}

/// The largest prime with this many bits that is 1 mod 2^21.
fn prime_of(bits: u32) -> u64 {
    (1..1 << (bits - 21)).rev().map(|k: u64| k << 21 | 1).find(|&p| Plan::new(2, p).is_ok()).expect("a prime")
}

fn words<W: Word + TryFrom<u64>>(values: &[u64]) -> Vec<W> {
    values.iter().map(|&x| W::try_from(x).ok().expect("a residue")).collect()
}

fn residues<W: Word + TryFrom<u64>>(len: usize, prime: W) -> Vec<W> {
    let mut random = Random::new(3);
    words(&Vec::from_iter((0..len).map(|_| random.below(prime.into()))))
}

fn there_and_back<W: Word>(plan: &Plan<W>, data: &mut [W]) {
    plan.forward_batch(data).unwrap();
    plan.inverse_batch(black_box(data)).unwrap();
}

/// In bit-reversed order, with the factor 1/n. The roots differ, so the check is the round trip.
macro_rules! beside_tfhe {
    ($name:ident, $module:ident, $word:ty) => {
        fn $name(table: &mut Table, label: String, prime: $word, len: usize, count: usize) {
            let input = residues(len * count, prime);
            let plan = Plan::builder(&[len], prime).negacyclic().bit_reversed().build().unwrap();
            let peer = tfhe_ntt::$module::Plan::try_new(len, prime).expect("a prime with these roots");
            // Both work in the same buffer, so its alignment favours neither.
            let data = RefCell::new(input.clone());
            let mut ours = || there_and_back(&plan, &mut data.borrow_mut());
            let mut theirs = || {
                let data = &mut data.borrow_mut()[..];
                data.chunks_mut(len).for_each(|line| peer.fwd(line));
                for line in black_box(data).chunks_mut(len) {
                    peer.inv(line);
                    peer.normalize(line);
                }
            };
            table.row(label, &mut [("Cyclotome", &mut ours), ("tfhe-ntt", &mut theirs)]);
            assert!(*data.borrow() == input);
        }
    };
}

beside_tfhe!(beside_tfhe_32, prime32, u32);
beside_tfhe!(beside_tfhe_64, prime64, u64);

/// Beside one bit-reversed line of the next power of two.
fn shapes<W: Word + TryFrom<u64>>(title: &str, prime: W, list: &[&[usize]]) {
    let mut table = Table::new(title, "shape");
    for shape in list {
        let len = shape.iter().product::<usize>();
        let plan = Plan::builder(shape, prime).build().unwrap();
        let line = Plan::builder(&[len.next_power_of_two()], prime).bit_reversed().build().unwrap();
        let (mut data, mut padded) = (residues(len, prime), residues(len.next_power_of_two(), prime));
        let label = match shape {
            [side, _, _, ..] => format!("{} axes of {side}", shape.len()),
            _ => Vec::from_iter(shape.iter().map(usize::to_string)).join(" × "),
        };
        let (mut ours, mut best) =
            (|| there_and_back(&plan, &mut data), || there_and_back(&line, &mut padded));
        table.row(label, &mut [("Cyclotome", &mut ours), ("bit-reversed power of two", &mut best)]);
        assert!(data == residues(len, prime));
    }
    table.finish();
}

/// Plonky3 always takes a batch as columns, which is the layout that suits it.
fn beside_plonky3<W: Word + TryFrom<u64>>(field: &str, prime: W, rivals: fn(&Batch) -> Vec<Rival>) {
    let (singles, batches) =
        ([(1, 1 << 10), (1, 1 << 16), (1, 1 << 20)], [(256, 64), (100, 1 << 10), (32, 1 << 15)]);
    for (title, list, as_columns) in [
        ("One transform", singles, false),
        ("A batch in columns", batches, true),
        ("A batch end to end", batches, false),
    ] {
        let mut table = Table::new(&format!("{title} over {field}, beside Plonky3"), "lines × points, order");
        for ((count, len), bit_reversed) in list.into_iter().flat_map(|size| [(size, false), (size, true)]) {
            let input = residues::<u64>(len * count, prime.into());
            let mut rivals = rivals(&Batch { input: &input, len, bit_reversed });
            let builder = Plan::builder(&[len], prime).roots(&words(&[rivals[0].root]));
            let builder = if as_columns { builder.columns(count) } else { builder };
            let plan = if bit_reversed { builder.bit_reversed() } else { builder }.build().unwrap();
            let source = |i: usize| if as_columns { i % count * len + i / count } else { i };
            let laid_out =
                |lines: &[u64]| words::<W>(&Vec::from_iter((0..lines.len()).map(|i| lines[source(i)])));
            let mut data = laid_out(&input);
            plan.forward_batch(&mut data).unwrap();
            assert!(rivals.iter().all(|rival| laid_out(&rival.output) == data));
            let mut ours = || plan.forward_batch(&mut data).unwrap();
            let mut entries: Vec<Entry> = vec![("Cyclotome", &mut ours)];
            entries.extend(rivals.iter_mut().map(|rival| -> Entry { (rival.name, &mut rival.job) }));
            table.row(
                format!("{count} × {len}, {}", if bit_reversed { "bit-reversed" } else { "natural" }),
                &mut entries,
            );
        }
        table.finish();
    }
}
