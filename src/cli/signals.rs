//! Handles SIGINT, SIGTERM and SIGHUP, so that a checkpoint is saved and drafts are removed before
//! the process ends. On Windows, Ctrl-C is treated as SIGINT.
//!
//! A separate thread ends the process, so no computation can delay that. Only a run with a
//! checkpoint is given time to save first.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock, Mutex, OnceLock};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};

use super::failure::{Failure, Outcome, say};
use crate::cli::files;

const POLL: Duration = Duration::from_millis(20);
/// If a second signal arrives while a checkpoint is being saved, the process still gets this long,
/// counted from the first signal. The `timeout` command sends its signal twice, to the process and
/// to its group, and that must not cut the save short.
const GRACE: Duration = Duration::from_millis(250);

/// The latest signal, or 0. The handler sets it, and [`first_signal`] clears it.
static ARRIVED: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
static FIRST: OnceLock<(i32, Instant)> = OnceLock::new();
static HAS_REPEATED: AtomicBool = AtomicBool::new(false);
static IS_HELD: AtomicBool = AtomicBool::new(false);

/// Installs the handlers, once. From then on a signal removes the temporary output files before it
/// ends the process.
pub(super) fn watch() -> Outcome {
    static STARTED: LazyLock<io::Result<()>> = LazyLock::new(|| {
        install_handlers()?;
        let poll = || {
            loop {
                std::thread::sleep(POLL);
                end_if_due();
            }
        };
        std::thread::Builder::new().spawn(poll).map(drop)
    });
    STARTED.as_ref().copied().map_err(|e| Failure::Failed(format!("cannot handle signals: {e}")))
}

#[cfg(unix)]
fn install_handlers() -> io::Result<()> {
    let signals = [SIGINT, SIGTERM, signal_hook::consts::SIGHUP];
    signals.into_iter().filter(|&signal| !is_ignored(signal)).try_for_each(|signal| {
        signal_hook::flag::register_usize(signal, ARRIVED.clone(), signal as usize).map(drop)
    })
}

/// Registers a handler with the console itself. `signal_hook` would use the C runtime's `signal`,
/// with a request for the previous handler that Wine lacks, and Ctrl-C would then crash.
#[cfg(windows)]
fn install_handlers() -> io::Result<()> {
    ctrlc::set_handler(|| ARRIVED.store(SIGINT as usize, SeqCst)).map_err(io::Error::other)
}

/// Returns whether the process inherited the signal as ignored, as it does under `nohup`. Safe Rust
/// cannot call `sigaction`, so this reads `/proc` or, where there is none, asks a shell.
#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    match mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()) {
        Some(mask) => mask >> (signal - 1) & 1 == 1,
        // Start a shell that sends the signal to itself. The shell inherits the signals that this
        // process ignores, so it survives only if this process ignores the signal.
        None => std::process::Command::new("sh")
            .args(["-c", &format!("kill -{signal} $$")])
            .output()
            .is_ok_and(|shell| shell.status.success()),
    }
}

/// Records any signal that has just arrived, and returns the first signal and when it was noticed.
fn first_signal() -> Option<(i32, Instant)> {
    let signal = ARRIVED.swap(0, SeqCst) as i32;
    if signal != 0 && FIRST.set((signal, Instant::now())).is_err() {
        HAS_REPEATED.store(true, SeqCst);
    }
    FIRST.get().copied()
}

/// Ends the process if a signal has arrived. While a [`Hold`] exists, so that a checkpoint can be
/// saved, the process is ended only if a second signal has arrived too.
pub(super) fn end_if_due() {
    if let Some((_, since)) = first_signal()
        && (!IS_HELD.load(SeqCst) || (HAS_REPEATED.load(SeqCst) && since.elapsed() > GRACE))
    {
        end(None::<&str>);
    }
}

/// Removes the temporary output files, prints the advice, and ends the process. After SIGINT or
/// SIGHUP on Unix it raises the signal again, because bash leaves a loop only if the signal killed
/// its child. Otherwise it exits with the status 128 plus the signal's number.
fn end(advice: Option<impl Display>) -> ! {
    static ENDING: Mutex<()> = Mutex::new(());
    let _only_one = ENDING.lock();
    let lost = files::abandon_drafts().then_some("the file was not written");
    if let Some(advice) = advice.map(|advice| advice.to_string()).or(lost.map(String::from)) {
        if io::stderr().is_terminal() {
            // This clears the progress bar.
            let _ = io::stderr().write_all(b"\r\x1b[2K");
        }
        say(format_args!("stopped; {advice}"));
    }
    let signal = FIRST.get().map_or(SIGTERM, |first| first.0);
    if cfg!(unix) && signal != SIGTERM {
        let _ = signal_hook::low_level::emulate_default_handler(signal);
    }
    std::process::exit(128 + signal)
}

/// While this value exists, a first signal does not end the process. Its owner must poll
/// [`Hold::is_signalled`], save its work, and call [`Hold::stop`].
pub(super) struct Hold(());

impl Hold {
    pub fn new() -> Outcome<Self> {
        IS_HELD.store(true, SeqCst);
        watch().map(Self)
    }

    pub fn is_signalled(&self) -> bool {
        first_signal().is_some()
    }

    /// Ends the process after a signal, without waiting for the workers.
    pub fn stop(&self, advice: impl Display) -> ! {
        end(Some(advice))
    }
}

impl Drop for Hold {
    fn drop(&mut self) {
        IS_HELD.store(false, SeqCst);
    }
}
