//! SIGINT and SIGTERM, held back while there is something to save or to clear away.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use super::failure::{Failure, Outcome};

/// While this lives the signals are only noted. Afterwards they kill again.
pub(super) struct Signals {
    caught: Arc<AtomicUsize>,
    is_released: Arc<AtomicBool>,
}

impl Signals {
    pub fn hold() -> Outcome<Self> {
        let signals = Self { caught: Arc::default(), is_released: Arc::default() };
        for signal in [SIGINT, SIGTERM] {
            flag::register_conditional_default(signal, signals.is_released.clone())
                .and_then(|_| flag::register_usize(signal, signals.caught.clone(), signal as usize))
                .map_err(|e| Failure::Failed(format!("cannot handle signals: {e}")))?;
        }
        Ok(signals)
    }

    pub fn caught(&self) -> Option<u8> {
        Some(self.caught.load(Ordering::Relaxed) as u8).filter(|&signal| signal != 0)
    }
}

impl Drop for Signals {
    fn drop(&mut self) {
        self.is_released.store(true, Ordering::Relaxed);
    }
}
