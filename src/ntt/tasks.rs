//! Sharing many transforms between threads.

use super::tuning::TASK_BYTES;
use crate::error::Result;
use crate::runtime::parallel;

/// Work on a whole number of units.
pub(super) type Task<'a, T> = &'a (dyn Fn(&mut [T]) -> Result<()> + Sync);

/// Runs `task` on parts of `data` that stay in the cache, cut at multiples of `unit` entries.
pub(super) fn in_tasks<T: Send>(data: &mut [T], unit: usize, task: Task<T>) -> Result<()> {
    if size_of_val(data) <= TASK_BYTES || data.len() <= unit {
        return task(data);
    }
    let part = (TASK_BYTES / size_of::<T>()).next_multiple_of(unit);
    parallel::map(true, data.chunks_mut(part), task).into_iter().collect()
}
