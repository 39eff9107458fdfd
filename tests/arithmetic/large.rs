//! Products on disk. Allowances are tiny, so that small operands take many bands and rows.

use std::fs::{self, File};
use std::io;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::common::{Random, big};
use cyclotome::large::{Operand, Report, Scratch, scratch_space};
use cyclotome::{BigUint, Context, Error, Result};

const SMALL: Context = Context::new().memory(100 << 10);

fn bytes(limbs: &[u64]) -> Vec<u8> {
    limbs.iter().flat_map(|limb| limb.to_le_bytes()).collect()
}

fn operands() -> [Vec<u8>; 2] {
    let mut random = Random::new(3);
    [bytes(&random.words(900)), bytes(&random.words(800))]
}

struct Place(tempfile::TempDir);

impl Place {
    fn new() -> Self {
        // Where there is a file system in memory, hundreds of products need not wait for a disk.
        Self(tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir()).unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join("cyclotome-scratch").join(name)
    }

    /// Leaves the scratch data, as a crash before the result is published would.
    fn attempt(&self, a: &dyn Operand, b: &dyn Operand, context: &Context) -> Result<(Vec<u8>, Report)> {
        let out = tempfile::tempfile_in(&self.0).unwrap();
        out.set_len(20_000).unwrap();
        let report = Scratch::open(&self.0)?.mul(a, b, &out, context)?;
        let mut product = vec![0; out.byte_len().unwrap() as usize];
        out.read_bytes(0, &mut product).unwrap();
        Ok((product, report))
    }

    /// Checks a product, and that nothing is left of it.
    #[track_caller]
    fn check(&self, a: &Vec<u8>, b: &Vec<u8>, context: &Context) -> Report {
        let (product, report) = self.attempt(a, b, context).unwrap();
        let expected = BigUint::from_bytes_le(a) * BigUint::from_bytes_le(b);
        assert!(
            product == expected.to_bytes_le()[..expected.bits().div_ceil(8) as usize],
            "{} × {}",
            a.len(),
            b.len()
        );
        Scratch::open(&self.0).unwrap().clear().unwrap();
        assert!(self.is_empty());
        report
    }

    /// Stops at the report of progress of this number; false if there are fewer.
    fn interrupt(&self, [a, b]: &[Vec<u8>; 2], stop_at: u64) -> bool {
        let (reports, stop) = (AtomicU64::new(0), AtomicBool::new(false));
        let count = |_, _| stop.store(reports.fetch_add(1, Relaxed) >= stop_at, Relaxed);
        let outcome = self.attempt(a, b, &SMALL.progress(&count).cancel_on(&stop));
        outcome.inspect_err(|error| assert_eq!(*error, Error::Cancelled)).is_err()
    }

    /// Stops as soon as the file of this name is begun.
    fn interrupt_at_file(&self, [a, b]: &[Vec<u8>; 2], name: &str) {
        let stop = AtomicBool::new(false);
        let watch = |_, _| _ = stop.fetch_or(self.path(name).exists(), Relaxed);
        assert_eq!(self.attempt(a, b, &SMALL.progress(&watch).cancel_on(&stop)), Err(Error::Cancelled));
    }

    fn edit(&self, name: &str, change: impl FnOnce(&mut Vec<u8>)) {
        let mut contents = fs::read(self.path(name)).unwrap();
        change(&mut contents);
        fs::write(self.path(name), contents).unwrap();
    }

    fn is_empty(&self) -> bool {
        fs::read_dir(&self.0).unwrap().next().is_none()
    }
}

#[test]
fn extremes_agree_with_num_bigint() {
    let (place, mut random) = (Place::new(), Random::new(1));
    for (a_len, b_len) in [(1, 1), (31, 31), (32, 62), (930, 31), (992, 992), (993, 992), (1, 1900)] {
        let mut others = random.hard_limbs(b_len);
        // With all ones, this gives a product of all ones, and 2^k + 1 one of nearly all zeros.
        others.push([vec![1], vec![0; b_len - 1], vec![1]].concat());
        let ones = bytes(&vec![u64::MAX; a_len]);
        for (a, b) in random.hard_limbs(a_len).iter().cycle().zip(&others) {
            let (a, b) = (bytes(a), bytes(b));
            place.check(&a, &b, &SMALL);
            place.check(&b, &ones, &SMALL);
            place.check(&a, &a, &Context::new());
        }
    }
}

#[test]
fn lengths_need_not_be_whole_limbs_or_trimmed() {
    let (place, [a, _]) = (Place::new(), operands());
    let others = [vec![], vec![0; 3000], vec![1], vec![255; 9], [&a[..1001], &[0; 2000]].concat()];
    for b in &others {
        place.check(&a[..4093].to_vec(), b, &SMALL);
        place.check(b, b, &SMALL);
    }
}

/// From 8,000 pieces the root is an odd power of √2, and rows this long are shared among threads.
#[test]
fn long_transforms_agree_with_the_product_in_memory() {
    let (place, mut random) = (Place::new(), Random::new(2));
    let (a, b) = (random.words(300_000), vec![u64::MAX; 170_001]);
    let (product, report) = place.attempt(&bytes(&a), &bytes(&b), &Context::new()).unwrap();
    assert!(BigUint::from_bytes_le(&product) == (big(&a) << (64 * b.len())) - big(&a));
    let len = product.len() as u64;
    assert!(
        (9 * len..11 * len).contains(&report.read) && (7 * len..9 * len).contains(&report.written),
        "{report:?}"
    );
}

#[test]
fn a_product_resumes_from_wherever_it_stopped() {
    let (place, operands @ [a, b]) = (Place::new(), &operands());
    let mut written = Vec::new();
    for stop_at in (0..).take_while(|&stop_at| place.interrupt(operands, stop_at)) {
        let kept = place.path("manifest").exists();
        assert_eq!(kept, !place.is_empty(), "{stop_at}");
        let report = place.check(a, b, &SMALL);
        assert_eq!((report.resumed, report.repaired), (kept, false), "{stop_at}");
        written.push(report.written);
    }
    // Each finished pass is one that the next call leaves out.
    written.dedup();
    assert!(written.len() == 4 && written.is_sorted_by(|earlier, later| earlier > later), "{written:?}");
}

#[test]
fn damage_is_noticed_and_repaired() {
    let (place, operands @ [a, b], mut random) = (Place::new(), &operands(), Random::new(4));
    let mut repairs = |name: &str, change: &dyn Fn(&mut Vec<u8>, &mut Random)| {
        match name {
            "product" => drop(place.attempt(a, b, &SMALL).unwrap()),
            _ => place.interrupt_at_file(operands, "product"),
        }
        place.edit(name, |contents| change(contents, &mut random));
        assert!(place.check(a, b, &SMALL).repaired, "{name}");
    };
    for name in ["a", "b", "product", "manifest"] {
        for _ in 0..20 {
            // The manifest's header is the subject of another test.
            repairs(name, &|contents, random| {
                let index = 20 + random.below(contents.len() as u64 - 20) as usize;
                contents[index] ^= 1 << random.below(8);
            });
        }
        repairs(name, &|contents, _| contents.fill(0));
        repairs(name, &|contents, _| contents.truncate(contents.len() - 2));
        repairs(name, &|contents, _| contents.clear());
        // Whole blocks in the wrong place.
        repairs(name, &|contents, _| {
            let half = contents.len() / 2;
            contents.rotate_left(half);
        });
    }

    // Sound blocks of the other factor, and of another run.
    place.interrupt_at_file(operands, "product");
    let earlier = fs::read(place.path("a")).unwrap();
    fs::copy(place.path("a"), place.path("b")).unwrap();
    assert!(place.check(a, b, &SMALL).repaired);
    place.interrupt_at_file(operands, "product");
    fs::write(place.path("a"), earlier).unwrap();
    assert!(place.check(a, b, &SMALL).repaired);
}

#[test]
fn damage_that_comes_back_is_an_error() {
    let (place, [a, b]) = (Place::new(), operands());
    let spoil = |_, _| {
        if place.path("b").exists() && !place.path("product").exists() {
            place.edit("a", Vec::clear);
        }
    };
    let outcome = place.attempt(&a, &b, &SMALL.progress(&spoil));
    assert!(matches!(outcome, Err(Error::DamagedScratch { block: 0, .. })) && place.is_empty());
}

#[test]
fn the_work_of_others_is_refused_and_kept() {
    let (place, operands @ [a, b]) = (Place::new(), &operands());
    let refusal = |a: &Vec<u8>, b: &Vec<u8>| match place.attempt(a, b, &SMALL) {
        Err(error @ Error::ForeignScratch { .. }) => error.to_string(),
        other => panic!("{other:?}"),
    };
    place.interrupt_at_file(operands, "b");
    let flipped = |x: &[u8]| Vec::from_iter(x.iter().enumerate().map(|(i, byte)| byte ^ u8::from(i == 5000)));
    for (a, b) in [(&flipped(a), b), (a, &flipped(b)), (b, a), (a, a), (a, &b[1..].to_vec())] {
        assert!(refusal(a, b).contains("other operands"));
    }
    let running = Scratch::open(&place.0).unwrap();
    assert!(refusal(a, b).contains("still running"));
    drop(running);
    place.edit("manifest", |text| text[18] += 1);
    assert!(refusal(a, b).contains("another version"));
    place.edit("manifest", |text| text[18] -= 1);
    assert!(matches!(place.attempt(a, b, &SMALL.memory(1)), Err(Error::MemoryLimit { .. })));
    assert!(place.check(a, b, &Context::new()).resumed);
}

/// An operand of this length whose bytes all come from a function.
struct Made<F>(u64, F);

impl<F: Fn() -> io::Result<u8> + Sync> Operand for Made<F> {
    fn byte_len(&self) -> io::Result<u64> {
        Ok(self.0)
    }

    fn read_bytes(&self, _: u64, bytes: &mut [u8]) -> io::Result<()> {
        self.1().map(|byte| bytes.fill(byte))
    }
}

#[test]
fn an_operand_that_changes_meanwhile_fails_the_check() {
    let (place, [a, _]) = (Place::new(), operands());
    let changing = Made(5000, || Ok(if place.path("b").exists() { 2 } else { 3 }));
    assert!(matches!(place.attempt(&a, &changing, &SMALL), Err(Error::VerificationFailed { .. })));
    assert!(place.is_empty());
}

#[test]
fn a_failure_to_read_or_write_keeps_the_finished_passes() {
    let (place, [a, _]) = (Place::new(), operands());
    let failing =
        Made(5000, || if place.path("b").exists() { Err(io::Error::other("unplugged")) } else { Ok(3) });
    let error = place.attempt(&a, &failing, &SMALL).unwrap_err();
    assert_eq!(error.to_string(), "cannot read the second operand: unplugged");
    let read_only = File::open(place.path("manifest")).unwrap();
    let error = Scratch::open(&place.0).unwrap().mul(&a, &vec![3; 5000], &read_only, &SMALL).unwrap_err();
    assert!(error.to_string().starts_with("cannot write the result"), "{error}");
    assert!(place.check(&a, &vec![3; 5000], &SMALL).resumed);
}

#[test]
fn what_cannot_fit_is_refused_before_anything_is_read() {
    let place = Place::new();
    let huge = |len| Made(len, || panic!("it was read"));
    let Err(Error::MemoryLimit { needed, .. }) = place.attempt(&huge(1 << 30), &huge(1 << 30), &SMALL) else {
        panic!("a gibibyte needs more memory");
    };
    assert!((8 << 20..1 << 30).contains(&needed), "{needed}");
    assert!(matches!(place.attempt(&huge(u64::MAX), &vec![1], &SMALL), Err(Error::TooLarge { .. })));
    if cfg!(all(unix, target_pointer_width = "64")) {
        let outcome = place.attempt(&huge(1 << 55), &huge(1 << 55), &SMALL.memory(u64::MAX));
        assert!(
            matches!(outcome, Err(Error::DiskSpace { needed, .. }) if needed == scratch_space(1 << 55, 1 << 55))
        );
    }
    assert!(place.is_empty());
}
