//! The limit on what a job adds to the memory of the process.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use super::shared::Shared;
use crate::os::watcher::Stop;
use crate::os::{allocator, pages, system};

/// Bookkeeping is not worth a refusal, and the count is no finer than this.
const LEAST_ALLOWANCE: u64 = 1 << 18;
/// A job that has grown by less may take less time than it would to ask the system for its limits.
const FIRST_REVIEW: i64 = 8 << 20;

/// glibc may map a block of this size afresh, and not take it from its heap.
const MAPPED_BLOCK: u64 = 128 << 10;

/// What frees each cache that has held something.
static CACHES: Shared<Vec<fn()>> = Shared::new(Vec::new());

/// Has `release` called before any job is stopped for lack of memory.
pub(crate) fn release_when_short(release: fn()) {
    if let Some(mut caches) = CACHES.write()
        && !caches.iter().any(|&known| std::ptr::fn_addr_eq(known, release))
    {
        caches.push(release);
    }
}

fn release_caches() {
    let caches = CACHES.read().map(|caches| caches.clone());
    caches.into_iter().flatten().for_each(|release| release());
}

pub(super) struct Limit {
    allowed: u64,
    /// The allocator's balance when the job began.
    start: i64,
    /// Up to this growth the job is known to fit.
    approved: AtomicI64,
    /// The most that the job may keep resident, if none of its free blocks has gone back to the system.
    resident: AtomicI64,
}

impl Limit {
    pub(super) fn new(allowed: u64) -> Self {
        let approved = signed(allowed.max(LEAST_ALLOWANCE)).min(FIRST_REVIEW).into();
        Self { allowed, start: allocator::balance(), approved, resident: 0.into() }
    }

    /// Whether the job may hold `more` bytes than it does now.
    #[inline]
    pub(super) fn admit(&self, more: u64) -> Result<(), Stop> {
        if self.growth().saturating_add(signed(more)) > self.approved.load(Relaxed) {
            self.review(more).or_else(|_| {
                release_caches();
                self.review(more)
            })?;
        }
        self.bound_resident(more);
        Ok(())
    }

    /// Free blocks are not counted, but stay resident. So their pages are returned whenever they might
    /// take the job more than a twentieth past its limit.
    fn bound_resident(&self, more: u64) {
        let growth = self.growth();
        let known = self.resident.load(Relaxed);
        let fresh = if more < MAPPED_BLOCK { 0 } else { signed(more) };
        let mut resident = known.max(growth).saturating_add(fresh);
        if fresh > 0 && resident > signed(self.allowed) / 20 * 21 {
            pages::return_free_pages();
            resident = growth + fresh;
        }
        if resident != known {
            self.resident.store(resident, Relaxed);
        }
    }

    fn growth(&self) -> i64 {
        allocator::balance().wrapping_sub(self.start)
    }

    /// A `ulimit` also counts stacks, the heaps that the C library reserves for threads and the gaps in them.
    /// So what it leaves is read again each time that the job has used a quarter of that. An eighth stays
    /// free for the blocks that come between two checkpoints, whose failure would abort the process.
    #[cold]
    fn review(&self, more: u64) -> Result<(), Stop> {
        let growth = self.growth();
        let needed = growth.saturating_add(signed(more));
        let own = signed(self.allowed.max(LEAST_ALLOWANCE));
        let enforced = system::under_ulimits().map(|left| growth.saturating_add(signed(left.bytes)) / 8 * 7);
        let ceiling = enforced.map_or(own, |enforced| enforced.min(own));
        if needed > ceiling {
            let allowed = self.allowed.min(ceiling.max(0) as u64);
            return Err(Stop::MemoryLimit { needed: needed.max(0) as u64, allowed });
        }
        let approved = enforced.map_or(own, |enforced| own.min(needed + (enforced - needed) / 4));
        self.approved.store(approved, Relaxed);
        Ok(())
    }
}

/// Saturates far enough below the top to leave room for a sum.
fn signed(bytes: u64) -> i64 {
    bytes.min(1 << 62) as i64
}
