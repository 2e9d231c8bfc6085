//! Weber's class polynomials over the integers, which do not depend on q, kept for the process.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};
use std::thread::{self, ThreadId};
use std::time::Duration;

use num_bigint::BigInt;

use crate::params::Discriminant;
use crate::runner::{Stoppable, interruption_point};

/// The finished entries are dropped once they exceed this many bits (128 MB).
const MOST_BITS: u64 = 1 << 30;
const PAUSE: Duration = Duration::from_micros(200);

/// `None` stands for a class number past the limit.
pub(super) type Entry = Arc<Option<Vec<BigInt>>>;

/// A process and one of its threads. A child of `fork` inherits the cache, but not the threads.
type Worker = (u32, ThreadId);

#[derive(Default)]
struct Cache {
    finished: HashMap<Discriminant, Entry>,
    bits: u64,
    begun: Vec<(Discriminant, Worker)>,
}

static CACHE: Mutex<Option<Cache>> = Mutex::new(None);

/// Applies `change` under the lock. The lock is held only for moments, so one that stays taken was
/// inherited through `fork`, and the caller then does without the cache.
fn with_cache<R>(change: impl FnOnce(&mut Cache) -> R) -> Option<R> {
    let attempt = |attempt| -> Option<MutexGuard<_>> {
        match CACHE.try_lock() {
            Ok(cache) => return Some(cache),
            Err(TryLockError::Poisoned(cache)) => return Some(cache.into_inner()),
            Err(TryLockError::WouldBlock) if attempt < 100 => thread::yield_now(),
            Err(TryLockError::WouldBlock) => thread::sleep(PAUSE),
        }
        None
    };
    (0..10_000).find_map(attempt).map(|mut cache| change(cache.get_or_insert_default()))
}

/// Marks an entry as begun until it is dropped.
struct Begun(Discriminant, Worker);

impl Drop for Begun {
    fn drop(&mut self) {
        with_cache(|cache| cache.begun.retain(|begun| *begun != (self.0, self.1)));
    }
}

enum Turn {
    Take(Entry),
    Wait,
    Compute,
}

/// Returns the entry of D, calling `compute` unless it is cached or another thread is computing it.
pub(super) fn entry(
    d: Discriminant,
    compute: impl FnOnce() -> Stoppable<Option<Vec<BigInt>>>,
) -> Stoppable<Entry> {
    let me = (std::process::id(), thread::current().id());
    let turn = |cache: &mut Cache| {
        if let Some(entry) = cache.finished.get(&d) {
            return Turn::Take(entry.clone());
        }
        cache.begun.retain(|(_, (process, _))| *process == me.0);
        // While a thread computes an entry, rayon may run another task on it. If that task waited,
        // it could be waiting for itself.
        let may_wait = cache.begun.iter().all(|(_, worker)| *worker != me);
        if may_wait && cache.begun.iter().any(|(begun, _)| *begun == d) {
            return Turn::Wait;
        }
        cache.begun.push((d, me));
        Turn::Compute
    };
    loop {
        match with_cache(turn).unwrap_or(Turn::Compute) {
            Turn::Take(entry) => return Ok(entry),
            Turn::Wait => interruption_point().map(|()| thread::sleep(PAUSE))?,
            Turn::Compute => break,
        }
    }
    let _begun = Begun(d, me);
    let entry = Arc::new(compute()?);
    with_cache(|cache| {
        let bits = entry.iter().flatten().map(BigInt::bits).sum();
        cache.bits += bits;
        if cache.bits > MOST_BITS {
            (cache.finished, cache.bits) = (HashMap::new(), bits);
        }
        cache.finished.insert(d, entry.clone());
    });
    Ok(entry)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runner::{Stopped, when_stopped};

    #[test]
    fn neither_a_stopped_thread_nor_a_parent_process_leaves_others_waiting() {
        let d = Discriminant::new(9_999_999_967).unwrap();
        assert_eq!(when_stopped(|| entry(d, || Err(Stopped))), Err(Stopped));
        let of_parent = (std::process::id() + 1, thread::spawn(|| ()).thread().id());
        with_cache(|cache| cache.begun.push((d, of_parent)));
        assert_eq!(entry(d, || Ok(None)), Ok(Arc::new(None)));
        assert_eq!(entry(d, || unreachable!("it is cached")), Ok(Arc::new(None)));
    }
}
