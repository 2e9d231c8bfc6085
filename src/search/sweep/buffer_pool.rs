//! A pool of buffers that outlive a block, so that the next block, on any thread, need not allocate
//! them again.

use std::any::Any;
use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Holds values of any type. Each thread borrows at most one value of each type at a time, so the
/// pool stays small.
#[derive(Default)]
pub(super) struct BufferPool(Mutex<Vec<Box<dyn Any + Send>>>);

/// A value that goes back to its pool when it is dropped.
pub(super) struct Loan<'a, T: Any + Send> {
    pool: &'a BufferPool,
    /// `None` only while the loan is being dropped.
    value: Option<Box<T>>,
}

impl BufferPool {
    /// Lends the most recently returned value of type `T`, or a new one if the pool has none.
    pub fn lend<T: Any + Send>(&self, new: impl FnOnce() -> T) -> Loan<'_, T> {
        let mut values = self.lock();
        let last = values.iter().rposition(|value| value.is::<T>());
        let returned = last.and_then(|last| values.remove(last).downcast().ok());
        drop(values);
        Loan { pool: self, value: Some(returned.unwrap_or_else(|| Box::new(new()))) }
    }

    fn lock(&self) -> MutexGuard<'_, Vec<Box<dyn Any + Send>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T: Any + Send> Deref for Loan<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.value.as_ref().expect("a loan holds its value until it is dropped")
    }
}

impl<T: Any + Send> DerefMut for Loan<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        self.value.as_mut().expect("a loan holds its value until it is dropped")
    }
}

impl<T: Any + Send> Drop for Loan<'_, T> {
    fn drop(&mut self) {
        self.pool.lock().extend(self.value.take().map(|value| value as Box<dyn Any + Send>));
    }
}
