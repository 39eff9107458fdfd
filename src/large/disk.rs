//! Blocks in files.
//!
//! Each matrix has a file, which one pass writes from start to end and no pass changes, so an
//! interrupted pass can run again. A block ends in its place and its residue modulo the product's
//! first prime, which no block from another place or product has.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::thread;

use super::files::{Traffic, cannot, sync, sync_directory};
use super::manifest::Manifest;
use super::private;
use super::product::{Blocks, Compute, Transfer};
use crate::error::{Error, Result};
use crate::modular::Modulus;
use crate::runtime::scratch::Scratch;

/// The files of the two factors and of the product, each written by the step of its number.
pub(super) const MATRICES: [&str; 3] = ["a", "b", "product"];
const PRODUCT: usize = 2;
pub(super) const MANIFEST: &str = "manifest";
pub(super) const NEXT_MANIFEST: &str = "manifest.new";

/// One is computed on while the other is written and read.
pub(super) const BUFFERS: usize = 2;

pub(super) struct Disk<'a> {
    pub(super) directory: &'a Path,
    pub(super) manifest: Manifest,
    pub(super) traffic: &'a Traffic,
}

impl Blocks for Disk<'_> {
    fn scatter(&mut self, factor: usize, read: Transfer, transform: Compute) -> Result<()> {
        let (matrix, plan) = (self.open(factor)?, self.manifest.plan);
        self.pass(plan.bands(), read, transform, &|band, data| {
            matrix.write(band * plan.rows(), plan.rows(), data)
        })?;
        self.finish(&matrix)
    }

    fn multiply(&mut self, convolve: Compute) -> Result<()> {
        let factors =
            (0..self.manifest.factors).map(|factor| self.open(factor)).collect::<Result<Vec<_>>>()?;
        let (product, plan) = (self.open(PRODUCT)?, self.manifest.plan);
        let read = |row, data: &mut [u64]| {
            let mut rows = factors.iter().zip(data.chunks_mut(plan.row_limbs()));
            rows.try_for_each(|(factor, data)| factor.read(row, plan.rows(), plan.bands(), data))
        };
        self.pass(plan.rows(), &read, convolve, &|row, data| {
            product.write(row * plan.bands(), plan.bands(), data)
        })?;
        self.finish(&product)
    }

    fn gather(&mut self, transform: Compute, write: Transfer) -> Result<()> {
        // The result may need their room.
        remove(self.directory, &MATRICES[..PRODUCT])?;
        let (product, plan) = (self.open(PRODUCT)?, self.manifest.plan);
        self.pass(
            plan.bands(),
            &|band, data| product.read(band, plan.bands(), plan.rows(), data),
            transform,
            write,
        )
    }

    fn steps_done(&self) -> usize {
        self.manifest.steps_done
    }
}

impl<'a> Disk<'a> {
    fn open(&self, step: usize) -> Result<Matrix<'a>> {
        let path = self.directory.join(MATRICES[step]);
        // A file that has gone missing is then one that is too short.
        let file = private::file().open(&path);
        Ok(Matrix {
            file: file.map_err(cannot("open", path.display()))?,
            path,
            step,
            block_limbs: self.manifest.plan.block_limbs(),
            prime: Modulus::new(self.manifest.check.primes[0]),
            traffic: self.traffic,
        })
    }

    /// Computes on each of `count` buffers, while another thread stores the one before and loads the next.
    fn pass(&self, count: usize, load: Transfer, compute: Compute, store: Transfer) -> Result<()> {
        let len = self.manifest.plan.buffer_limbs();
        let mut buffers: [_; BUFFERS] = [Scratch::new::<u64>(len)?, Scratch::new::<u64>(len)?];
        let [mut current, mut other] = buffers.each_mut().map(Scratch::as_mut_slice);
        // Spare limbs reach the disk, and must not bring along what the buffers held before.
        current.fill(0);
        other.fill(0);
        load(0, current)?;
        for index in 0..count {
            let transfer = || {
                index.checked_sub(1).map_or(Ok(()), |last| store(last, other))?;
                if index + 1 < count { load(index + 1, other) } else { Ok(()) }
            };
            thread::scope(|scope| {
                let mover = thread::Builder::new()
                    .spawn_scoped(scope, transfer)
                    .map_err(cannot("start", "a thread"))?;
                compute(index, current)?;
                mover.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })?;
            std::mem::swap(&mut current, &mut other);
        }
        store(count - 1, other)
    }

    /// Records that `matrix` is whole, once it is on the disk.
    fn finish(&mut self, matrix: &Matrix) -> Result<()> {
        sync(&matrix.file).map_err(cannot("write", matrix.path.display()))?;
        self.manifest.steps_done = matrix.step + 1;
        let [next, path] = [NEXT_MANIFEST, MANIFEST].map(|name| self.directory.join(name));
        let save = || {
            let mut file = private::file().truncate(true).open(&next)?;
            file.write_all(self.manifest.text().as_bytes())?;
            sync(&file)?;
            fs::rename(&next, &path)?;
            sync_directory(self.directory)
        };
        save().map_err(cannot("write", path.display()))
    }
}

/// Removes those of these files that exist.
pub(super) fn remove(directory: &Path, names: &[&str]) -> Result<()> {
    names.iter().map(|name| directory.join(name)).try_for_each(|path| match fs::remove_file(&path) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(cannot("remove", path.display())(error)),
        _ => Ok(()),
    })
}

/// A file of numbered blocks.
struct Matrix<'a> {
    file: File,
    path: PathBuf,
    step: usize,
    block_limbs: usize,
    prime: Modulus,
    traffic: &'a Traffic,
}

impl Matrix<'_> {
    /// The last two limbs of a block, which its last residue leaves spare.
    fn seal(&self, index: usize, block: &[u64]) -> [u64; 2] {
        let place = (index as u64) << 2 | (self.step as u64 + 1);
        // Subtracting 1 ties even a block of zeros to the prime.
        [place, self.prime.sub(self.prime.reduce_limbs(&block[..block.len() - 2]), 1)]
    }

    /// Writes `count` blocks from number `first` on.
    fn write(&self, first: usize, count: usize, data: &mut [u64]) -> Result<()> {
        let data = &mut data[..count * self.block_limbs];
        for (index, block) in (first..).zip(data.chunks_mut(self.block_limbs)) {
            let seal = self.seal(index, block);
            block[self.block_limbs - 2..].copy_from_slice(&seal);
        }
        let start = first as u64 * self.block_limbs as u64;
        self.traffic.write(&self.file, start, data).map_err(cannot("write", self.path.display()))
    }

    /// Reads `count` blocks, `spacing` apart, from number `first` on.
    fn read(&self, first: usize, spacing: usize, count: usize, data: &mut [u64]) -> Result<()> {
        for (index, block) in (first..).step_by(spacing).zip(data.chunks_mut(self.block_limbs)).take(count) {
            match self.traffic.read(&self.file, u64::MAX, index as u64 * self.block_limbs as u64, block) {
                Ok(()) if block.ends_with(&self.seal(index, block)) => {}
                Err(error) if error.kind() != ErrorKind::UnexpectedEof => {
                    return Err(cannot("read", self.path.display())(error));
                }
                _ => return Err(Error::DamagedScratch { path: self.path.clone(), block: index as u64 }),
            }
        }
        Ok(())
    }
}
