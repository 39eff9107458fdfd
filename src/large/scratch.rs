//! A scratch directory: who may use it, whether its work can be resumed, and when it goes.

use std::fs::{self, File, TryLockError};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::disk::{BUFFERS, Disk, MANIFEST, MATRICES, NEXT_MANIFEST, remove};
use super::files::{Operand, Traffic, cannot, free_space};
use super::manifest::{HEADER, Manifest};
use super::plan::Plan;
use super::private;
use super::product::{Check, Product, Report, measure};
use crate::error::{Error, Result};
use crate::modular::random_prime;
use crate::runtime::Context;

const DIRECTORY: &str = "cyclotome-scratch";
const LOCK: &str = "lock";

/// The disk space that [`Scratch::mul`] needs at most for operands of so many bytes: about six times their
/// sum. It also has room for the result. O(1).
///
/// ```
/// assert_eq!(cyclotome::large::scratch_space(1 << 30, 1 << 30) >> 30, 12);
/// ```
#[must_use]
pub fn scratch_space(a_bytes: u64, b_bytes: u64) -> u128 {
    Plan::all([a_bytes, b_bytes], 1).map(|plan| 3 * plan.matrix_bytes()).max().unwrap_or(0)
}

/// A directory in which one product at a time keeps its work. The [module](super) has an example.
///
/// Dropping it keeps the finished passes, for the next call to resume from. Call [`Self::clear`] once the
/// result is safe, with its name: see [`sync_directory`](super::sync_directory).
#[derive(Debug)]
pub struct Scratch {
    directory: PathBuf,
    _lock: Option<File>,
}

impl Scratch {
    /// Makes or opens the directory `cyclotome-scratch` inside `parent`, and locks it. Nothing else there is touched.
    /// Its files hold the operands, so on Unix only their owner may enter it.
    ///
    /// # Errors
    ///
    /// [`Error::Io`]; [`Error::ForeignScratch`] while another product has it, or if it belongs to another user.
    pub fn open(parent: impl AsRef<Path>) -> Result<Self> {
        let directory = parent.as_ref().join(DIRECTORY);
        if !private::claim(parent.as_ref(), &directory).map_err(cannot("use", directory.display()))? {
            return Err(Error::ForeignScratch { directory, holds: "the files of another user" });
        }
        let lock = private::file().open(directory.join(LOCK));
        let lock = lock.map_err(cannot("use", directory.display()))?;
        // Where the file system has no locks, the checksums still tell two products apart.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(Error::ForeignScratch { directory, holds: "a product that is still running" });
        }
        Ok(Self { directory, _lock: Some(lock) })
    }

    /// Replaces the contents of `out` with a·b, in little-endian bytes of which the last is not zero.
    ///
    /// It stays within the memory that `context` allows, and takes up the finished passes of an earlier call
    /// with equal operands. Damaged scratch data is computed again. The result is read back, and checked as by
    /// [`int::verify_mul`](crate::int::verify_mul). So `out` must be open for both reading and writing, and be
    /// neither operand; after an error it holds rubbish. The same reference twice is squared.
    ///
    /// For a result of n bytes it takes O(n log n) time, and reads 9n bytes and writes 7n. The least memory
    /// that will do is about 5·n^(3/4) bytes.
    ///
    /// # Errors
    ///
    /// - Before the work: [`Error::MemoryLimit`], [`Error::DiskSpace`], [`Error::TooLarge`] past 2^60 bytes, and
    ///   [`Error::ForeignScratch`] for the work of other operands or of another version, which is left as it is.
    /// - With the finished passes kept: [`Error::Io`], [`Error::OutOfMemory`] and [`Error::Cancelled`].
    /// - With none kept: [`Error::DamagedScratch`] for damage that comes back, and
    ///   [`Error::VerificationFailed`] if an operand changed meanwhile or the hardware is faulty.
    pub fn mul(&mut self, a: &dyn Operand, b: &dyn Operand, out: &File, context: &Context) -> Result<Report> {
        context.run(|| self.resume([a, b], out, context))?
    }

    /// Whether the directory holds a finished pass of some product.
    #[must_use]
    pub fn can_resume(&self) -> bool {
        self.directory.join(MANIFEST).try_exists().unwrap_or(true)
    }

    /// Removes the directory, with whatever work it holds.
    ///
    /// # Errors
    ///
    /// [`Error::Io`].
    pub fn clear(self) -> Result<()> {
        self.discard()
    }

    fn resume(&self, operands: [&dyn Operand; 2], out: &File, context: &Context) -> Result<Report> {
        let (lens, factors) = measure(operands)?;
        let found = self.manifest()?;
        let (mut repaired, earlier) = (found == Some(None), found.flatten());
        let other_operands = || self.foreign("an unfinished product of other operands");
        let fresh = || {
            let plan = Plan::all(lens, 1).find(|plan| context.fits(plan.memory(BUFFERS)));
            let plan = plan.or(Plan::all(lens, 1).last()).expect("one plan at least");
            let check = Check { primes: [random_prime(), random_prime()], residues: [[0; 2]; 2] };
            Manifest { plan, factors, check, steps_done: 0 }
        };
        let manifest @ Manifest { plan, .. } = earlier.unwrap_or_else(fresh);
        if (plan.lens, manifest.factors) != (lens, factors) {
            return Err(other_operands());
        }
        let what = if earlier.is_some() { "resuming the product on disk" } else { "the product on disk" };
        context.allow(what, plan.memory(BUFFERS))?;
        if earlier.is_none() {
            self.discard()?;
        }
        self.check_space(&manifest)?;

        let traffic = &Traffic::default();
        let product = Product { plan, factors: &operands[..factors], out, traffic, context };
        let mut disk = Disk { directory: &self.directory, manifest, traffic };
        let check = product.check(manifest.check.primes, &mut disk)?;
        if earlier.is_some_and(|earlier| earlier.check != check) {
            return Err(other_operands());
        }
        disk.manifest.check = check;
        let mut outcome = product.run(check, &mut disk);
        if let Err(Error::DamagedScratch { .. }) = outcome {
            (repaired, disk.manifest.steps_done) = (true, 0);
            self.discard()?;
            self.check_space(&disk.manifest)?;
            outcome = product.run(check, &mut disk);
        }
        if let Err(Error::DamagedScratch { .. } | Error::VerificationFailed { .. }) = outcome {
            self.discard()?;
        }
        outcome.map(|()| Report { resumed: earlier.is_some() && !repaired, repaired, ..product.report() })
    }

    /// `None` if there is none, and `Some(None)` if it is damaged.
    fn manifest(&self) -> Result<Option<Option<Manifest>>> {
        let path = self.directory.join(MANIFEST);
        let text = match fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            text => text.map_err(cannot("read", path.display()))?,
        };
        match text.strip_prefix(HEADER.as_bytes()) {
            None if text.starts_with(HEADER.trim_end_matches(|c: char| c != ' ').as_bytes()) => {
                Err(self.foreign("the work of another version of cyclotome"))
            }
            line => Ok(Some(line.and_then(Manifest::parse))),
        }
    }

    fn foreign(&self, holds: &'static str) -> Error {
        Error::ForeignScratch { directory: self.directory.clone(), holds }
    }

    fn check_space(&self, manifest: &Manifest) -> Result<()> {
        let sizes = MATRICES.iter().filter_map(|name| fs::metadata(self.directory.join(name)).ok());
        let held: u64 = sizes.map(|metadata| metadata.len()).sum();
        let needed =
            ((manifest.factors as u128 + 1) * manifest.plan.matrix_bytes()).saturating_sub(held.into());
        match free_space(&self.directory) {
            Some(free) if manifest.steps_done < MATRICES.len() && u128::from(free) < needed => {
                Err(Error::DiskSpace { directory: self.directory.clone(), needed, free })
            }
            _ => Ok(()),
        }
    }

    /// The manifest goes first, so that it never names a file that has gone.
    fn discard(&self) -> Result<()> {
        remove(&self.directory, &[MANIFEST, NEXT_MANIFEST]).and_then(|()| remove(&self.directory, &MATRICES))
    }
}

impl Drop for Scratch {
    /// With nothing to resume, nothing stays.
    fn drop(&mut self) {
        if !self.can_resume() {
            let _ = self.discard().and_then(|()| remove(&self.directory, &[LOCK]));
            // On Windows a file that is open may keep its name.
            self._lock = None;
            let _ = fs::remove_dir(&self.directory);
        }
    }
}
