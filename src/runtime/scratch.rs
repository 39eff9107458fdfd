//! Aligned work buffers, kept between calls because faulting in fresh pages costs as much as a transform.

use bytemuck::Pod;

use super::shared::Shared;
use super::{limit, progress};
use crate::error::{Result, out_of_memory, zeroed};
use crate::os::pages::{HUGE_PAGE, prefer_huge_pages};

/// Idle work buffers are kept up to this total.
const KEPT_SCRATCH_BYTES: usize = 512 << 20;
/// A larger one, up to this size, is kept alone until the next call: fresh pages can double the time of a product.
const KEPT_LAST_BUFFER_BYTES: usize = 2047 << 20;
/// Buffers are also kept only up to this number, which bounds the search among them.
const KEPT_SCRATCH_BUFFERS: usize = 48;

const CACHE_LINE: usize = 64;

/// Idle buffers, oldest first. A buffer in use is not here, so no lock outlasts a call of this module.
static IDLE: Shared<Vec<Storage>> = Shared::new(Vec::new());

fn alignment(bytes: u64) -> u64 {
    (if bytes >= HUGE_PAGE as u64 { HUGE_PAGE } else { CACHE_LINE }) as u64
}

/// What is allocated for a buffer of so many `bytes`; it saturates.
pub(crate) fn footprint(bytes: u64) -> u64 {
    // Eight sizes an octave let nearby requests share a buffer.
    let step = (1 << bytes.max(1).ilog2().saturating_sub(3)).max(alignment(bytes));
    bytes.div_ceil(step).saturating_mul(step).saturating_add(alignment(bytes))
}

#[derive(Default)]
struct Storage {
    words: Vec<u64>,
    /// The first aligned word.
    start: usize,
}

impl Storage {
    fn new(bytes: usize) -> Result<Self> {
        limit::release_when_short(release);
        let alignment = alignment(bytes as u64) as usize;
        let mut words: Vec<u64> = zeroed((footprint(bytes as u64) / 8) as usize)?;
        prefer_huge_pages(&mut words);
        let start = words.as_ptr().addr().wrapping_neg() % alignment / 8;
        Ok(Self { words, start })
    }

    fn bytes(&self) -> usize {
        (self.words.len() - self.start) * 8
    }
}

/// A buffer of arbitrary contents, aligned to a cache line.
pub(crate) struct Scratch {
    storage: Storage,
    bytes: usize,
}

impl Scratch {
    /// Room for `len` values of `T`.
    pub(crate) fn new<T: Pod>(len: usize) -> Result<Self> {
        // Every transform starts here, so a long run of short products can be stopped.
        progress::checkpoint();
        let bytes = len.checked_mul(size_of::<T>()).ok_or_else(|| out_of_memory::<T>(len))?;
        // A small operand may live long, so it must not hold a far larger buffer.
        let sizes = bytes..bytes.saturating_mul(4).saturating_add(1 << 16);
        let reused = IDLE.write().and_then(|mut idle| {
            let fitting =
                idle.iter().enumerate().rev().filter(|(_, storage)| sizes.contains(&storage.bytes()));
            let best = fitting.min_by_key(|(_, storage)| storage.bytes()).map(|(index, _)| index);
            let reused = best.map(|index| idle.remove(index));
            // An outsize buffer waits for one more call of its size, and no longer.
            idle.retain(|storage| storage.bytes() <= KEPT_SCRATCH_BYTES);
            reused
        });
        let storage = match reused {
            Some(storage) => storage,
            None => Storage::new(bytes).or_else(|_| {
                release();
                Storage::new(bytes)
            })?,
        };
        Ok(Self { storage, bytes })
    }

    pub(crate) fn as_slice<T: Pod>(&self) -> &[T] {
        let bytes: &[u8] = bytemuck::cast_slice(&self.storage.words[self.storage.start..]);
        bytemuck::cast_slice(&bytes[..self.bytes])
    }

    pub(crate) fn as_mut_slice<T: Pod>(&mut self) -> &mut [T] {
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut self.storage.words[self.storage.start..]);
        bytemuck::cast_slice_mut(&mut bytes[..self.bytes])
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        if self.storage.bytes() > KEPT_LAST_BUFFER_BYTES {
            return;
        }
        let Some(mut idle) = IDLE.write() else { return };
        idle.push(std::mem::take(&mut self.storage));
        while idle.len() > KEPT_SCRATCH_BUFFERS || (idle.len() > 1 && total(&idle) > KEPT_SCRATCH_BYTES) {
            idle.remove(0);
        }
    }
}

fn total(buffers: &[Storage]) -> usize {
    buffers.iter().map(Storage::bytes).sum()
}

/// The size of the idle buffers.
pub(crate) fn kept_bytes() -> usize {
    IDLE.read().map_or(0, |idle| total(&idle))
}

/// Frees the idle buffers.
pub(crate) fn release() {
    if let Some(mut idle) = IDLE.write() {
        idle.clear();
    }
}
