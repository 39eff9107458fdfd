//! Tests of primality for numbers of any size, which say how they decided, and can be stopped and resumed.
//!
//! [`is_probable_prime`](super::is_probable_prime) is the easy call.
//!
//! | Number | [`Method`] | A pass means |
//! |---|---|---|
//! | 2^p − 1 | Lucas–Lehmer | Prime |
//! | 2^2^m + 1 | Pépin | Prime |
//! | k·2^n + 1 with k < 2^n | Proth | Prime |
//! | Any other | Baillie–PSW: a strong test to base 2, and an extra strong Lucas test | Prime under 2^64, and else a probable prime. No composite is known to pass |
//!
//! ```
//! use cyclotome::BigInt;
//! use cyclotome::int::primality::{Method, Test, Verdict};
//!
//! let report = Test::new().run(&((BigInt::from(1) << 16_384) + 1))?;
//! assert_eq!((report.verdict, report.method), (Verdict::Composite, Method::Pepin));
//! assert_eq!(report.residue, Some(0xCC52_BC3C_94F9_774A));
//! # Ok::<(), cyclotome::Error>(())
//! ```

mod checkpoint;
mod ladder;
mod report;
mod run;
pub(super) mod search;
pub(super) mod square_root;
mod trial;

#[cfg(test)]
mod tests;

use std::io;

pub use report::{Method, Report, Verdict};
use run::Run;

use super::big_integer::{BigInteger, to_limbs};
use crate::error::{Error, Result, invalid};
use crate::runtime::progress::{Task, Work};

/// The steps between two checks. A check then adds about 3% to the time.
const CHECKED_STEPS: u64 = 1 << 14;
/// A stretch that fails its check so often is given up.
const ATTEMPTS: u32 = 3;

type Save<'a> = &'a mut dyn FnMut(&[u8]) -> io::Result<()>;

/// A test that guards against faulty hardware. Each stretch of 16,384 steps is checked, and done again if it fails:
/// powers by the check of Gerbicz and Li, Lucas–Lehmer by Jacobi's, and Lucas sequences by their norm.
#[derive(Default)]
#[must_use]
pub struct Test<'a> {
    iterations: Option<u64>,
    checkpoint: Option<&'a [u8]>,
    save: Option<Save<'a>>,
}

impl<'a> Test<'a> {
    /// Trial division, and then the whole test.
    pub fn new() -> Self {
        Self::default()
    }

    /// Skips trial division, and stops after so many steps if the test has more.
    pub fn iterations(self, iterations: u64) -> Self {
        Self { iterations: Some(iterations), ..self }
    }

    /// Shows `save` a checkpoint after each stretch that has passed its check.
    pub fn saving(self, save: Save<'a>) -> Self {
        Self { save: Some(save), ..self }
    }

    /// Goes on from a checkpoint of the same number. `docs/primes.md` has its format.
    pub fn resuming(self, checkpoint: &'a [u8]) -> Self {
        Self { checkpoint: Some(checkpoint), ..self }
    }

    /// Tests n. One modular squaring for each bit; for a probable prime, three products.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidCheckpoint`] for one that is damaged or of another number; [`Error::InvalidArgument`] if it
    /// is past the iterations asked for; [`Error::Io`] if `save` fails; [`Error::FaultyHardware`] if a stretch
    /// fails three times; and [`Error::OutOfMemory`].
    pub fn run<T: BigInteger>(self, n: &T) -> Result<Report> {
        if T::has_minus_sign(n) {
            Ok(Report::by_trial(Verdict::Neither, None))
        } else {
            self.run_on(&to_limbs(n))
        }
    }

    fn run_on(mut self, n: &[u64]) -> Result<Report> {
        let saved = self.checkpoint.map(|bytes| checkpoint::read(bytes, n)).transpose()?;
        if let Some(report) = trial::decide(n, self.iterations.is_none() && saved.is_none())? {
            return Ok(report);
        }
        let mut run = Run::new(n)?;
        if let Some(saved) = saved {
            run.restore(saved)?;
        }
        let limit = self.iterations.unwrap_or(u64::MAX);
        if run.done() > limit {
            return invalid(
                "the number of iterations",
                limit,
                &format!("the checkpoint is at {}", run.done()),
            );
        }
        let _task = Task::begin(true, Work::Power, || run.most_steps().min(limit) - run.done());
        let mut repeats = 0;
        while run.done() < limit
            && let Some(ladder) = run.unfinished()?
        {
            let before = ladder.clone();
            let most = CHECKED_STEPS.min(limit - run.done()).min(before.left);
            let mut failures = 0;
            while !run.ladder().advance_checked(most)? {
                *run.ladder() = before.clone();
                failures += 1;
                if failures == ATTEMPTS {
                    return Err(Error::FaultyHardware { step: run.done() });
                }
            }
            repeats += u64::from(failures);
            if let Some(save) = &mut self.save {
                let action = || "save the checkpoint".into();
                save(&checkpoint::write(&run.state()?, n)?).map_err(|error| Error::Io {
                    action: action(),
                    kind: error.kind(),
                    cause: error.to_string(),
                })?;
            }
        }
        Ok(Report { repeats, ..run.report()? })
    }
}
