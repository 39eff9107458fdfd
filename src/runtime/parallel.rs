//! Work for several threads. Every call takes `large`, and runs in place when that is false, so
//! small jobs never touch the pool. Large ones meet a checkpoint for each item.
//!
//! Jobs reach rayon as trait objects. Otherwise its machinery is compiled again for each of them,
//! which made up a quarter of the library.

use std::sync::{Mutex, PoisonError};

use super::pool;
use super::progress::checkpoint;
use crate::error::announce;

/// How many threads a job may use. Every large job asks, so this is also a checkpoint.
#[inline]
pub(crate) fn threads(large: bool) -> usize {
    if !large {
        return 1;
    }
    checkpoint();
    pool::threads()
}

/// Runs both closures.
pub(crate) fn join<A: Send, B: Send>(
    large: bool,
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    if threads(large) == 1 {
        return (a(), b());
    }
    let mut a = Some(a);
    let mut b = Some(b);
    let mut from_a = None;
    let mut from_b = None;
    pool::join(&mut || from_a = a.take().map(|a| a()), &mut || from_b = b.take().map(|b| b()));
    from_a.zip(from_b).expect("both jobs ran")
}

/// Runs `job` inside the pool, so that its many forks do not each have to wake a thread and wait.
pub(crate) fn enter<R: Send>(large: bool, job: impl FnOnce() -> R + Send) -> R {
    join(large, job, || ()).0
}

/// Applies `job` to every item, and keeps the order. This is compiled for each job, and plain loops
/// take a fraction of the time for that which adapters do.
pub(crate) fn map<T: Send, R: Send>(
    large: bool,
    items: impl IntoIterator<Item = T>,
    job: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let items = items.into_iter();
    let is_shared = threads(large) > 1;
    announce::<(R, T)>(items.size_hint().0);
    let mut results = Vec::with_capacity(items.size_hint().0);
    let mut slots = Vec::new();
    for item in items {
        if is_shared {
            slots.push(Mutex::new((Some(item), None)));
            continue;
        }
        if large {
            checkpoint();
        }
        results.push(job(item));
    }
    if is_shared {
        pool::for_each_index(slots.len(), &|index| {
            let (item, result) = &mut *slots[index].lock().unwrap_or_else(PoisonError::into_inner);
            *result = Some(job(item.take().expect("each index comes once")));
        });
        for slot in &mut slots {
            results.push(
                slot.get_mut().unwrap_or_else(PoisonError::into_inner).1.take().expect("every job ran"),
            );
        }
    }
    results
}

/// Runs `job` on every item.
pub(crate) fn for_each<T: Send>(large: bool, items: impl IntoIterator<Item = T>, job: impl Fn(T) + Sync) {
    map(large, items, job);
}
