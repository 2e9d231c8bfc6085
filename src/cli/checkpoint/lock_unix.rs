//! The lock of a checkpoint on Unix: an advisory lock on the file itself, which readers ignore.
//!
//! Each new version is locked before it is renamed into place, so the path is never unlocked and no
//! separate lock file is needed. A run must get the exclusive lock to start. After that a shared
//! lock keeps other runs out just as well, and lets readers in even on CIFS, where locks are
//! mandatory.

use std::fs::{File, TryLockError};
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use same_file::Handle;

use crate::cli::files::Draft;

pub(super) fn open_unlocked(path: &Path) -> io::Result<File> {
    // Over NFS an exclusive lock needs write access.
    File::options().read(true).write(true).open(path).or_else(|_| File::open(path))
}

pub(super) struct Lock {
    /// The current version of the checkpoint. Closing it releases the lock.
    _file: Option<File>,
    is_held: bool,
}

impl Lock {
    /// Locks and opens a checkpoint. Fails with `WouldBlock` if another run has the lock.
    pub fn open(path: &Path) -> io::Result<(Self, File)> {
        let file = open_unlocked(path)?;
        let is_held = match file.try_lock() {
            Ok(()) => true,
            Err(TryLockError::WouldBlock) => return Err(ErrorKind::WouldBlock.into()),
            Err(TryLockError::Error(_)) => false,
        };
        let probe = File::open(path).and_then(|mut reader| reader.read(&mut [0]));
        if is_held && probe.is_err_and(|error| error.kind() == ErrorKind::PermissionDenied) {
            file.unlock()?;
            file.try_lock_shared()?;
        }
        // If another run has replaced the checkpoint since we opened it, our lock is on the old
        // file and that run holds the new one.
        if Handle::from_file(file.try_clone()?)? != Handle::from_path(path)? {
            return Err(ErrorKind::WouldBlock.into());
        }
        Ok((Self { _file: Some(file.try_clone()?), is_held }, file))
    }

    /// Locks nothing yet. The file is locked when its first version is put in place.
    pub fn for_new_file(_path: &Path) -> io::Result<Self> {
        Ok(Self { _file: None, is_held: false })
    }

    /// Makes the draft the current version, and moves the lock to it.
    pub fn put_in_place(&mut self, draft: Draft, may_replace: bool) -> io::Result<()> {
        // A mandatory shared lock would keep out our own pending writes.
        draft.sync()?;
        let is_held = draft.file().try_lock_shared().is_ok();
        *self = Self { _file: Some(draft.put_in_place(may_replace)?), is_held };
        Ok(())
    }

    /// Returns false if the file system has no locks.
    pub fn is_held(&self) -> bool {
        self.is_held
    }
}
