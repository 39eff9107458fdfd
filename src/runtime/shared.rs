//! The lock around whatever is kept between calls.

use std::sync::{LockResult, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard, TryLockResult};

use crate::os::fork;

/// A value that callers can do without. After a fork its lock may belong to a thread that no longer
/// exists, so there nobody waits for it, and a busy value is `None`.
#[derive(Debug, Default)]
pub(crate) struct Shared<T>(RwLock<T>);

impl<T> Shared<T> {
    pub(crate) const fn new(value: T) -> Self {
        Self(RwLock::new(value))
    }

    pub(crate) fn read(&self) -> Option<RwLockReadGuard<'_, T>> {
        acquire(|| self.0.read(), || self.0.try_read())
    }

    pub(crate) fn write(&self) -> Option<RwLockWriteGuard<'_, T>> {
        acquire(|| self.0.write(), || self.0.try_write())
    }
}

fn acquire<G>(wait: impl FnOnce() -> LockResult<G>, attempt: impl FnOnce() -> TryLockResult<G>) -> Option<G> {
    if fork::count() == 0 { Some(wait().unwrap_or_else(PoisonError::into_inner)) } else { attempt().ok() }
}
