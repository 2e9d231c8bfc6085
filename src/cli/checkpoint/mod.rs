//! A checkpoint on disk, which is locked while a run uses it and is only ever replaced whole.
//!
//! Unix and Windows need different locks, so each has its own `lock` module. Where locks do not
//! reach from one node to another, two runs may use one file. Each then replaces it with a valid
//! version of its own.

#[cfg_attr(windows, path = "lock_windows.rs")]
#[cfg_attr(not(windows), path = "lock_unix.rs")]
mod lock;

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use cpinch::Census;

use crate::cli::failure::{About, Error, Result, refuse};
use crate::cli::files::{self, Draft};
use lock::Lock;

/// Reads a checkpoint, whether or not a run is using it.
pub(crate) fn read(path: &Path) -> Result<Census> {
    let attempt = || {
        check_regular(path)?;
        load(&lock::open_unlocked(path).map_err(unreadable)?)
    };
    attempt().map_err(|e| e.about(files::name(path)))
}

/// Reads a checkpoint, or fails if a run is using it. The lock is released before the file is read.
pub(crate) fn read_if_free(path: &Path) -> Result<Census> {
    open_locked(path).map_err(|e| e.about(files::name(path)))?;
    read(path)
}

fn open_locked(path: &Path) -> Result<(Lock, File)> {
    check_regular(path)?;
    Lock::open(&files::resolved(path)).map_err(|error| match error.kind() {
        ErrorKind::WouldBlock => in_use(),
        _ => unreadable(error),
    })
}

fn check_regular(path: &Path) -> Result<()> {
    if files::is_windows_device(path) || !fs::metadata(path).map_err(unreadable)?.is_file() {
        refuse!("this is not a regular file; name a checkpoint file");
    }
    Ok(())
}

fn load(file: &File) -> Result<Census> {
    Ok(Census::from_checkpoint(file)?)
}

fn unreadable(error: io::Error) -> Error {
    Error::new(format!("cannot read it: {error}; check the path"))
}

fn in_use() -> Error {
    Error::new("the checkpoint is in use by a running process; wait for that to end, or stop it")
}

/// The checkpoint of this run. Other runs are refused until it is dropped.
pub(crate) struct Store {
    path: PathBuf,
    lock: Lock,
    /// False if the file system has no locks, so that other runs cannot be refused.
    pub is_locked: bool,
}

impl Store {
    /// Locks and reads the checkpoint at `path`. Returns `None` if there is no file.
    pub fn resume(path: &Path) -> Result<Option<(Self, Census)>> {
        if !path.exists() && !files::is_windows_device(path) {
            return Ok(None);
        }
        let attempt = || -> Result<_> {
            let (lock, file) = open_locked(path)?;
            let (census, path) = (load(&file)?, files::resolved(path));
            files::remove_old_drafts(&path);
            Ok(Some((Self { path, is_locked: lock.is_held(), lock }, census)))
        };
        attempt().map_err(|e| e.about(files::name(path)))
    }

    /// Writes a first checkpoint, or fails if another process has just done so.
    pub fn create(path: &Path, census: &Census) -> Result<Self> {
        let attempt = || {
            let path = files::resolved(path);
            let mut lock = Lock::for_new_file(&path)?;
            files::remove_old_drafts(&path);
            write(&path, &mut lock, census, false)?;
            Ok(Self { path, is_locked: lock.is_held(), lock })
        };
        attempt().map_err(|e: io::Error| match e.kind() {
            ErrorKind::AlreadyExists | ErrorKind::WouldBlock => in_use().about(files::name(path)),
            _ => files::unwritable(path, &e),
        })
    }

    /// Replaces the file. If that fails, the previous version remains.
    pub fn save(&mut self, census: &Census) -> io::Result<()> {
        write(&self.path, &mut self.lock, census, true)
    }
}

/// Writes the census to a draft, and renames that to `path` without releasing the lock.
fn write(path: &Path, lock: &mut Lock, census: &Census, may_replace: bool) -> io::Result<()> {
    let mut attempt = || {
        let draft = Draft::new(path)?;
        draft.file().write_all(census.to_checkpoint().as_bytes())?;
        lock.put_in_place(draft, may_replace)
    };
    match attempt() {
        // A run on a machine that cannot see our lock may remove our draft as the leftover of a
        // killed run. It does so only when it starts, so one retry is enough.
        Err(error) if error.kind() == ErrorKind::NotFound => attempt(),
        result => result,
    }
}
