//! The lock of a checkpoint on Windows: a file `.NAME.lock` beside it, opened with no sharing.
//!
//! The checkpoint itself cannot carry the lock, because a lock on Windows blocks readers too, and
//! an open file cannot always be replaced. Windows deletes the lock file when its process ends,
//! even by a kill. A lock file that survives a power cut blocks nothing, since no process has it
//! open.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::windows::fs::OpenOptionsExt;
use std::path::Path;
use std::time::Duration;

use crate::cli::files::{self, Draft};

const FILE_FLAG_DELETE_ON_CLOSE: u32 = 0x0400_0000;
/// How long to wait for a file that is being deleted or replaced, or that a virus scanner has open.
const OPEN_TIMEOUT: Duration = Duration::from_millis(500);

pub(super) fn open_unlocked(path: &Path) -> io::Result<File> {
    files::retry_while_busy(OPEN_TIMEOUT, || File::open(path))
}

pub(super) struct Lock {
    /// The lock file, or `None` if it could not be created.
    file: Option<File>,
}

impl Lock {
    /// Locks and opens a checkpoint. Fails with `WouldBlock` if another run has the lock.
    pub fn open(path: &Path) -> io::Result<(Self, File)> {
        Ok((Self::for_new_file(path)?, open_unlocked(path)?))
    }

    /// Locks a checkpoint that need not exist yet. Fails with `WouldBlock` if another run has the
    /// lock.
    pub fn for_new_file(path: &Path) -> io::Result<Self> {
        let mut name = files::hidden_prefix(path);
        name.push("lock");
        let mut options = File::options();
        options.write(true).create(true).share_mode(0).custom_flags(FILE_FLAG_DELETE_ON_CLOSE);
        match files::retry_while_busy(OPEN_TIMEOUT, || options.open(path.with_file_name(&name))) {
            Err(error) if files::is_sharing_violation(&error) => Err(ErrorKind::WouldBlock.into()),
            // Other failures are ignored, so that a finished checkpoint can be used in a read-only
            // folder. A save there reports its own error.
            result => Ok(Self { file: result.ok() }),
        }
    }

    /// Makes the draft the current version, and closes it so that the next save can replace it.
    pub fn put_in_place(&mut self, draft: Draft, may_replace: bool) -> io::Result<()> {
        draft.put_in_place(may_replace).map(drop)
    }

    /// Returns false if the lock file could not be created.
    pub fn is_held(&self) -> bool {
        self.file.is_some()
    }
}
