//! The guards, on faults that only a test can cause; and the two halves of Baillie–PSW, each on its own.

use std::cell::Cell;

use super::ladder::Ladder;
use super::*;
use crate::BigInt;
use crate::int::residues::{ResidueClass, Residues};
use crate::modular::is_prime;

thread_local! {
    /// The number of steps left at which a value is changed, by how much, and how many more times.
    static FAULT: Cell<(u64, i64, u32)> = const { Cell::new((0, 0, 0)) };
}

pub(super) fn disturb(left: u64, value: &mut ResidueClass) {
    let (step, change, times) = FAULT.get();
    if step == left && times > 0 {
        FAULT.set((step, change, times - 1));
        if change == 0 { value.multiply_word(0) } else { value.add_word(change) }.unwrap();
    }
}

fn disturbed(n: &BigInt, fault: (u64, i64, u32)) -> Result<Report> {
    FAULT.set(fault);
    Test::new().run(n)
}

#[test]
fn a_faulty_power_is_done_again_and_a_lasting_fault_is_an_error() {
    let proth = (BigInt::from(3) << 534) + 1;
    let general = BigInt::from(10).pow(100) + 267;
    for n in [proth, general] {
        let sound = Test::new().run(&n).unwrap();
        for (left, change) in [(0, 1), (1, 1), (7, 0), (200, -5)] {
            assert_eq!(disturbed(&n, (left, change, 2)), Ok(Report { repeats: 2, ..sound.clone() }));
        }
        assert!(matches!(disturbed(&n, (100, 1, 3)), Err(Error::FaultyHardware { .. })));
    }
}

#[test]
fn the_norm_catches_a_faulty_lucas_sequence() {
    let residues = Residues::new(&(BigInt::from(10).pow(100) + 267)).unwrap();
    for times in [0, 1] {
        FAULT.set((30, 1, times));
        let mut ladder =
            Ladder::lucas(residues.class_of_word(5).unwrap(), vec![0x9e37_79b9_7f4a_7c15]).unwrap();
        assert_eq!(ladder.advance_checked(ladder.left), Ok(times == 0));
    }
}

#[test]
fn jacobis_symbol_catches_about_half_of_the_faults() {
    let n = (BigInt::from(1) << 521) - 1;
    let reports = Vec::from_iter((1..=60).map(|change| disturbed(&n, (100, change, 1)).unwrap()));
    assert!(reports.iter().all(|report| (report.repeats == 1) == (report.verdict == Verdict::Prime)));
    assert!((18..=42).contains(&reports.iter().filter(|report| report.repeats == 1).count()));
}

#[test]
fn each_half_passes_just_its_published_pseudoprimes() {
    let mut strong = Vec::new();
    let mut lucas = Vec::new();
    for n in (5..16_000u64).step_by(2) {
        let residues = Residues::for_products(&[n], 20).unwrap();
        let passes = |mut ladder: Ladder| ladder.advance(ladder.left).map(|()| ladder.has_passed).unwrap();
        let symbol = |p: &u64| crate::int::jacobi(&BigInt::from(p * p - 4), &n.into()).unwrap();
        let parameter =
            (3..60).find(|p| symbol(p) < 0 || symbol(p) == 0 && !is_prime(n)).filter(|p| symbol(p) < 0);
        let ladder = |p| Ladder::lucas(residues.class_of_limbs(&[p]).unwrap(), vec![n / 2 + 1]).unwrap();
        if passes(Ladder::euler(&residues, &[2], true).unwrap()) != is_prime(n) {
            strong.push(n);
        }
        if parameter.is_some_and(|p| passes(ladder(p))) != is_prime(n) {
            lucas.push(n);
        }
    }
    // A001262 and A217719 of the OEIS.
    assert_eq!(strong, [2047, 3277, 4033, 4681, 8321, 15_841]);
    assert_eq!(lucas, [989, 3239, 5777, 10_877]);
}
