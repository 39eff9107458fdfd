//! A result too large to hold, on its way from a file of raw bytes to its destination.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::Path;

use cyclotome::large::{Operand, free_space};
use cyclotome::{BigInt, BigUint};

use super::IntegerWriter;
use super::draft::{Draft, directory};
use crate::failure::{Failure, Result, need_memory, refuse};
use crate::limits::Bytes;

const BYTES_AT_ONCE: u64 = 1 << 19;

impl IntegerWriter {
    pub fn streams(&self) -> bool {
        self.raw.0 || self.base == 16
    }

    /// Refuses a result of so many raw bytes that could not be printed, or has no room at its destination.
    /// The room that `scratch` needs will be free again by then.
    pub fn make_room(&self, bytes: u64, scratch: Option<&Path>) -> Result {
        if !self.streams() {
            return need_memory("printing the result", self.memory(bytes.saturating_mul(8)));
        }
        let Some(path) = self.destination.file()? else { return Ok(()) };
        // Hexadecimal text is made from the raw bytes, which lie beside it if there is no scratch directory.
        let copies = if self.raw.0 { 1 } else { 2 + u128::from(scratch.is_none()) };
        let needed = copies * u128::from(bytes);
        let directory = directory(&path);
        let free = free_space(directory)
            .filter(|_| scratch.is_none_or(|scratch| device(scratch) != device(directory)));
        if let Some(free) = free.map(u128::from).filter(|&free| free < needed) {
            refuse!(
                "{} needs {} of disk space, but only {} is free",
                path.display(),
                Bytes(needed),
                Bytes(free)
            );
        }
        Ok(())
    }

    /// A file for the raw bytes: beside the destination if it can take its place, and else in `scratch`.
    pub fn draft(&self, scratch: &Path) -> Result<Draft> {
        match self.destination.file()?.filter(|_| self.raw.0) {
            Some(path) => Draft::beside(&path).map_err(|error| self.destination.failure(&error)),
            None => Draft::private(scratch)
                .map_err(|error| Failure::new(format!("cannot write in {}: {error}", scratch.display()))),
        }
    }

    /// Writes the integer whose magnitude is in `draft`.
    pub fn deliver(&self, mut draft: Draft, is_negative: bool) -> Result {
        if let Some(path) = self.destination.file()?.filter(|_| self.raw.0) {
            return draft.publish(&path).map_err(|error| self.destination.failure(&error));
        }
        let file = &*draft.file();
        if self.raw.0 {
            return self.destination.write(|out| copy(file, out));
        } else if self.streams() {
            return self.destination.write(|out| write_hexadecimal(out, file, is_negative));
        }
        let mut bytes = Vec::new();
        copy(file, &mut bytes).map_err(|error| self.destination.failure(&error))?;
        let magnitude = BigInt::from(BigUint::from_bytes_le(&std::mem::take(&mut bytes)));
        self.integer(&if is_negative { -magnitude } else { magnitude })
    }
}

fn copy(mut file: &File, out: &mut dyn Write) -> io::Result<()> {
    file.rewind()?;
    io::copy(&mut io::BufReader::with_capacity(BYTES_AT_ONCE as usize, file), out).map(drop)
}

/// Tells file systems apart, where their free space is known.
fn device(_path: &Path) -> Option<u64> {
    #[cfg(unix)]
    return _path.metadata().ok().as_ref().map(std::os::unix::fs::MetadataExt::dev);
    #[cfg(not(unix))]
    None
}

/// From a file of raw bytes whose last is not zero.
fn write_hexadecimal(out: &mut dyn Write, raw: &File, is_negative: bool) -> io::Result<()> {
    let (Some(mut end), mut top) = (raw.byte_len()?.checked_sub(1), [0]) else { return writeln!(out, "0x0") };
    raw.read_bytes(end, &mut top)?;
    write!(out, "{}{:#x}", if is_negative { "-" } else { "" }, top[0])?;
    let digit = |value: u8| value + if value < 10 { b'0' } else { b'a' - 10 };
    while end > 0 {
        let mut bytes = vec![0; end.min(BYTES_AT_ONCE) as usize];
        end -= bytes.len() as u64;
        raw.read_bytes(end, &mut bytes)?;
        let pairs = Vec::from_iter(bytes.iter().rev().map(|byte| [digit(byte >> 4), digit(byte & 15)]));
        out.write_all(pairs.as_flattened())?;
    }
    writeln!(out)
}
