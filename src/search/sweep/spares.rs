//! Buffers that outlive a block. Growing them afresh in each would cost a short job a twentieth.

use std::any::Any;
use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// It holds at most one value of each type for each thread.
#[derive(Default)]
pub(super) struct Spares(Mutex<Vec<Box<dyn Any + Send>>>);

/// A value that goes back to the spares when it is dropped.
pub(super) struct Loan<'a, T: Any + Send>(&'a Spares, Option<Box<T>>);

impl Spares {
    /// The last spare of this type, or else a new value.
    pub fn lend<T: Any + Send>(&self, new: impl FnOnce() -> T) -> Loan<'_, T> {
        let spare = {
            let mut spares = self.lock();
            spares.iter().rposition(|spare| spare.is::<T>()).map(|last| spares.remove(last))
        };
        let spare = spare.and_then(|spare| spare.downcast().ok());
        Loan(self, Some(spare.unwrap_or_else(|| Box::new(new()))))
    }

    fn lock(&self) -> MutexGuard<'_, Vec<Box<dyn Any + Send>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T: Any + Send> Deref for Loan<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.1.as_ref().expect("it is there until the drop")
    }
}

impl<T: Any + Send> DerefMut for Loan<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        self.1.as_mut().expect("it is there until the drop")
    }
}

impl<T: Any + Send> Drop for Loan<'_, T> {
    fn drop(&mut self) {
        self.0.lock().extend(self.1.take().map(|value| value as Box<dyn Any + Send>));
    }
}
