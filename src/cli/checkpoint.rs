//! A checkpoint on disk: locked while a run holds it, and replaced only whole.
//!
//! The lock is on the file itself. Each new version is locked before it is renamed into place,
//! so the path is never free, and no lock file is left behind. Where locks do not reach from one
//! node to another, two runs may hold one file. Each then replaces it with a sound version of its own.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use cpinch::Census;

use crate::cli::failure::{About, Error, Result, refuse};
use crate::cli::files::{self, Draft};

/// Reads a checkpoint, whether or not a run holds it.
pub(crate) fn read(path: &Path) -> Result<Census> {
    open(path).and_then(|file| load(&file)).map_err(|e| e.about(files::name(path)))
}

/// Reads a checkpoint, unless a run holds it. It changes nothing, and lets go of the lock at once.
pub(crate) fn read_if_free(path: &Path) -> Result<Census> {
    open(path).and_then(|file| lock(&file)).map_err(|e| e.about(files::name(path)))?;
    read(path)
}

fn open(path: &Path) -> Result<File> {
    if !fs::metadata(path).map_err(unreadable)?.is_file() {
        refuse!("this is not a regular file; name a checkpoint file");
    }
    // Over NFS, an exclusive lock needs a file open for writing.
    File::options()
        .read(true)
        .write(true)
        .open(path)
        .or_else(|_| File::open(path))
        .map_err(unreadable)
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

/// Takes the lock. False means that the file system has no locks.
fn lock(file: &File) -> Result<bool> {
    match file.try_lock() {
        Ok(()) => Ok(true),
        Err(TryLockError::WouldBlock) => Err(in_use()),
        Err(TryLockError::Error(_)) => Ok(false),
    }
}

pub(crate) struct Store {
    path: PathBuf,
    /// Holds the lock.
    current: File,
    pub is_locked: bool,
}

impl Store {
    /// Locks and reads the checkpoint at `path`, if there is one.
    pub fn resume(path: &Path) -> Result<Option<(Self, Census)>> {
        if !path.exists() {
            return Ok(None);
        }
        let attempt = || {
            let (path, current) = (files::resolved(path), open(path)?);
            let is_locked = lock(&current)?;
            // A run that renamed a new version over this one has let go of the old lock only.
            let held =
                current.try_clone().and_then(same_file::Handle::from_file).map_err(unreadable)?;
            if held != same_file::Handle::from_path(&path).map_err(unreadable)? {
                return Err(in_use());
            }
            let census = load(&current)?;
            files::remove_old_drafts(&path);
            Ok(Some((Self { path, current, is_locked }, census)))
        };
        attempt().map_err(|e| e.about(files::name(path)))
    }

    /// Writes a first checkpoint, unless another process has just done so.
    pub fn create(path: &Path, census: &Census) -> Result<Self> {
        let attempt = || {
            let path = files::resolved(path);
            files::remove_old_drafts(&path);
            let (current, is_locked) = write(&path, census, false)?;
            Ok(Self { path, current, is_locked })
        };
        attempt().map_err(|e: io::Error| match e.kind() {
            ErrorKind::AlreadyExists => in_use().about(files::name(path)),
            _ => files::unwritable(path, &e),
        })
    }

    /// Replaces the file. On failure the last version stands.
    pub fn save(&mut self, census: &Census) -> io::Result<()> {
        self.current = write(&self.path, census, true)?.0;
        Ok(())
    }
}

/// Puts a locked new version in place. Says whether the lock was taken.
fn write(path: &Path, census: &Census, may_replace: bool) -> io::Result<(File, bool)> {
    let attempt = || {
        let draft = Draft::new(path)?;
        let is_locked = draft.file().try_lock().is_ok();
        draft.file().write_all(census.to_checkpoint().as_bytes())?;
        Ok((draft.put_in_place(may_replace)?, is_locked))
    };
    // A run that our lock does not reach may have started, and taken the draft for an old one.
    attempt()
        .or_else(|e: io::Error| if e.kind() == ErrorKind::NotFound { attempt() } else { Err(e) })
}
