//! Work for several threads. Every call takes `large`, and runs in place when that is false, so
//! small jobs never touch the pool. Large ones meet a checkpoint for each item.
//!
//! Jobs reach rayon as trait objects. Otherwise its machinery is compiled again for each of them,
//! which made up a quarter of the library.

use std::sync::{Mutex, PoisonError};

use super::pool;
use super::progress::checkpoint;

/// How many threads a job may use. Every large job asks, so this is also a checkpoint.
#[inline]
pub(crate) fn threads(large: bool) -> usize {
    if !large {
        return 1;
    }
    checkpoint();
    pool::threads()
}

fn checked<I: IntoIterator>(large: bool, items: I) -> impl Iterator<Item = I::Item> {
    items.into_iter().inspect(move |_| {
        if large {
            checkpoint();
        }
    })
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
    let (mut a, mut b, mut from_a, mut from_b) = (Some(a), Some(b), None, None);
    pool::join(&mut || from_a = a.take().map(|a| a()), &mut || from_b = b.take().map(|b| b()));
    from_a.zip(from_b).expect("both jobs ran")
}

/// Runs `job` inside the pool, so that its many forks do not each have to wake a thread and wait.
pub(crate) fn enter<R: Send>(large: bool, job: impl FnOnce() -> R + Send) -> R {
    join(large, job, || ()).0
}

/// Applies `job` to every item, and keeps the order.
pub(crate) fn map<T: Send, R: Send>(
    large: bool,
    items: impl IntoIterator<Item = T>,
    job: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let mut results = Vec::new();
    if threads(large) == 1 {
        results.extend(checked(large, items).map(job));
        return results;
    }
    let mut slots: Vec<(Option<T>, Option<R>)> = items.into_iter().map(|item| (Some(item), None)).collect();
    for_each(true, &mut slots, |(item, result)| *result = item.take().map(&job));
    results.extend(slots.into_iter().map(|(_, result)| result.expect("every job ran")));
    results
}

/// Runs `job` on every item.
pub(crate) fn for_each<T: Send>(large: bool, items: impl IntoIterator<Item = T>, job: impl Fn(T) + Sync) {
    if threads(large) == 1 {
        return checked(large, items).for_each(job);
    }
    let slots: Vec<_> = items.into_iter().map(|item| Mutex::new(Some(item))).collect();
    pool::for_each_index(slots.len(), &|index| {
        let item = slots[index].lock().unwrap_or_else(PoisonError::into_inner).take();
        job(item.expect("each index comes once"));
    });
}
