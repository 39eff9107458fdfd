//! The choice of a test for an odd number over 3, and its course from one ladder to the next.

use super::checkpoint::State;
use super::ladder::Ladder;
use super::report::{Method, Report, Verdict};
use crate::error::{Error, Result};
use crate::int::gcd::jacobi_limbs;
use crate::int::natural::{self, Natural};
use crate::int::residues::Residues;
use crate::int::root::exact_root;
use crate::limbs;
use crate::modular::{OddPrimes, is_prime};

/// So many candidates with no symbol of −1 suggest a square, which has none.
const CANDIDATES_BEFORE_A_ROOT: usize = 20;

pub(super) struct Run {
    residues: Residues,
    method: Method,
    ladder: Ladder,
    /// The steps of the strong test, once the Lucas test has followed it.
    earlier: u64,
    /// Whether the search for a base or a parameter has shown the number to be composite.
    is_refuted: bool,
}

/// The test that the form of n allows.
pub(super) fn method(n: &[u64]) -> Result<Method> {
    let bits = limbs::bit_len(n);
    let ones = n.iter().map(|limb| u64::from(limb.count_ones())).sum::<u64>();
    Ok(match ones {
        _ if ones == bits && bits % 2 == 1 => Method::LucasLehmer,
        2 if (bits - 1).is_power_of_two() => Method::Pepin,
        _ if 2 * (natural::twos(&natural::shifted_right(n, 1)?) + 1) >= bits => Method::Proth,
        _ => Method::BailliePsw,
    })
}

/// The first candidate whose `square` has the symbol −1, or None if n proves composite.
fn non_residue(
    n: &[u64],
    candidates: impl Iterator<Item = u64>,
    square: fn(u64) -> u64,
) -> Result<Option<u64>> {
    for (index, candidate) in candidates.enumerate() {
        match jacobi_limbs(&[square(candidate)], n)? {
            -1 => return Ok(Some(candidate)),
            0 if !matches!(*n, [word] if is_prime(word)) => break,
            _ if index == CANDIDATES_BEFORE_A_ROOT && exact_root(n, 2)?.is_some() => break,
            _ => {}
        }
    }
    Ok(None)
}

impl Run {
    pub(super) fn new(n: &[u64]) -> Result<Self> {
        let residues = Residues::for_products(n, limbs::bit_len(n))?;
        let mut method = method(n)?;
        let base = match method {
            Method::Pepin | Method::Proth => non_residue(n, OddPrimes::within(3..=1 << 32), |base| base)?,
            _ => None,
        };
        let ladder = match base {
            _ if method == Method::LucasLehmer => Ladder::lucas_lehmer(&residues)?,
            Some(base) => Ladder::euler(&residues, &[base], false)?,
            None => {
                method = Method::BailliePsw;
                Ladder::euler(&residues, &[2], true)?
            }
        };
        Ok(Self { residues, method, ladder, earlier: 0, is_refuted: false })
    }

    pub(super) fn ladder(&mut self) -> &mut Ladder {
        &mut self.ladder
    }

    pub(super) fn done(&self) -> u64 {
        self.earlier + self.ladder.steps - self.ladder.left
    }

    /// Those of the whole test, if the number passes each part.
    pub(super) fn most_steps(&self) -> u64 {
        let lucas = if self.awaits_lucas() { self.ladder.steps + 1 } else { 0 };
        self.earlier + self.ladder.steps + lucas
    }

    fn awaits_lucas(&self) -> bool {
        self.method == Method::BailliePsw && self.earlier == 0 && !self.is_refuted
    }

    /// The ladder that has steps to take, if any.
    pub(super) fn unfinished(&mut self) -> Result<Option<&mut Ladder>> {
        if self.ladder.left == 0 && self.ladder.has_passed && self.awaits_lucas() {
            self.begin_lucas()?;
        }
        Ok((self.ladder.left > 0).then_some(&mut self.ladder))
    }

    /// With Baillie's parameter: the least P from 3 for which P² − 4 is no square.
    fn begin_lucas(&mut self) -> Result<()> {
        let n = self.residues.limbs();
        let Some(parameter) = non_residue(n, 3..1 << 32, |p| p * p - 4)? else {
            self.is_refuted = true;
            return Ok(());
        };
        let mut index = natural::shifted_right(n, 1)?;
        natural::add(&mut index, &[1]);
        self.earlier = self.ladder.steps;
        self.ladder = Ladder::lucas(self.residues.class_of_limbs(&[parameter])?, index)?;
        Ok(())
    }

    pub(super) fn verdict(&self) -> Verdict {
        match self.residues.limbs() {
            _ if self.ladder.left > 0 => Verdict::Undecided,
            _ if self.is_refuted || !self.ladder.has_passed => Verdict::Composite,
            _ if self.awaits_lucas() => Verdict::Undecided,
            _ if self.method != Method::BailliePsw => Verdict::Prime,
            &[word] if is_prime(word) => Verdict::Prime,
            _ => Verdict::ProbablePrime,
        }
    }

    pub(super) fn report(&self) -> Result<Report> {
        let residue = self.ladder.values[0].limbs()?.first().copied().unwrap_or(0);
        let report = Report::by_trial(self.verdict(), None);
        Ok(Report { method: self.method, residue: Some(residue), iterations: self.done(), ..report })
    }

    pub(super) fn state(&self) -> Result<State> {
        let values =
            self.ladder.values.iter().map(|value| value.limbs()).collect::<Result<Vec<Natural>>>()?;
        Ok(State { done: self.done(), has_passed: self.ladder.has_passed, values })
    }

    pub(super) fn restore(&mut self, State { done, has_passed, values }: State) -> Result<()> {
        if done > self.ladder.steps && self.awaits_lucas() {
            self.begin_lucas()?;
        }
        let left = (self.earlier + self.ladder.steps).checked_sub(done);
        let Some(left) = left.filter(|_| values.len() == self.ladder.values.len()) else {
            return Err(Error::InvalidCheckpoint { fault: "is at no step of this test" });
        };
        self.ladder.left = left;
        self.ladder.has_passed = has_passed;
        self.ladder.values =
            values.iter().map(|value| self.residues.class_of_limbs(value)).collect::<Result<_>>()?;
        Ok(())
    }
}
