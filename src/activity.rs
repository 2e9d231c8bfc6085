//! How far a long computation within one row has come, for whoever shows progress.
//!
//! The library only writes here. One computation has the notice at a time, and any that begins
//! meanwhile, on whatever thread, goes unreported.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// What is being done, and the share of it that is done.
static NOTICE: Mutex<Option<(&'static str, f64)>> = Mutex::new(None);

pub(crate) fn notice() -> MutexGuard<'static, Option<(&'static str, f64)>> {
    NOTICE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A computation that is under way. Its notice is taken down when it is dropped.
pub(crate) struct Activity {
    has_the_notice: bool,
}

impl Activity {
    pub fn begin(name: &'static str) -> Self {
        let mut notice = notice();
        let has_the_notice = notice.is_none();
        notice.get_or_insert((name, 0.0));
        Self { has_the_notice }
    }

    /// Records the share that is done, from 0 to 1.
    pub fn reach(&self, share: f64) {
        if self.has_the_notice
            && let Some((_, done)) = notice().as_mut()
        {
            *done = share;
        }
    }
}

impl Drop for Activity {
    fn drop(&mut self) {
        if self.has_the_notice {
            *notice() = None;
        }
    }
}
