//! Atomic replacement of a file: the new contents go to a draft in the same folder, which is synced
//! and then renamed over the file.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

use tempfile::{NamedTempFile, PersistError};

use crate::cli::failure::Error;

/// The longest chain of symbolic links that is followed. Linux has the same limit.
const MOST_LINKS: usize = 40;
const RANDOM_CHARACTERS: usize = 8;
const DRAFT_SUFFIX: &str = ".tmp";
/// How long a rename on Windows waits for other programs to close the file that it replaces.
const RENAME_TIMEOUT: Duration = Duration::from_secs(5);

/// The paths of this process's drafts (temporary output files). They are removed if a signal ends
/// the process.
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Formats a path for a one-line message, with `?` for each control character.
pub(crate) fn name(path: &Path) -> String {
    path.display().to_string().replace(char::is_control, "?")
}

pub(crate) fn unwritable(path: &Path, error: &io::Error) -> Error {
    let folder = folder(path);
    let why = match error.kind() {
        io::ErrorKind::NotFound if !folder.exists() => {
            format!("the folder {} does not exist; create it, or name another", name(folder))
        }
        _ => {
            let error = error.to_string();
            let cause = error.split(" (os error").next().unwrap_or_default().to_lowercase();
            format!("{cause}; name a file in a folder that you can write to")
        }
    };
    Error::new(format!("cannot write {}: {why}", name(path)))
}

pub(super) fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Returns the path, and then the target of each symbolic link in turn. The last need not exist.
pub(crate) fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let target = |link: &PathBuf| Some(folder(link).join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), target).take(MOST_LINKS + 1)
}

/// Returns the absolute path with symbolic links followed, so that a rename replaces the file and
/// not a link to it.
pub(crate) fn resolved(path: &Path) -> PathBuf {
    let target = links(path).last().expect("the path comes first");
    // On Windows one file has several names, which differ in case or are in the short 8.3 form. So
    // the file's own name is made canonical too, and all its names give the same path.
    if cfg!(windows)
        && let Ok(canonical) = fs::canonicalize(&target)
    {
        return canonical;
    }
    match (fs::canonicalize(folder(&target)), target.file_name()) {
        (Ok(folder), Some(name)) if !ends_in_separator(&target) => folder.join(name),
        _ => target,
    }
}

/// Returns whether the path ends in a slash, and so can name only a folder.
pub(crate) fn ends_in_separator(path: &Path) -> bool {
    path.to_string_lossy().ends_with(std::path::is_separator)
}

/// Returns whether this is Windows and the path names a device or a pipe, such as `NUL`.
pub(crate) fn is_windows_device(path: &Path) -> bool {
    // The absolute path of `NUL` is `\\.\NUL`. With a drive letter, as in `\\.\C:\a`, it is a file.
    let is_device = |path: &str| path.starts_with(r"\\.\") && !path.contains(':');
    cfg!(windows) && std::path::absolute(path).is_ok_and(|path| is_device(&path.to_string_lossy()))
}

/// Returns whether Windows refused an operation because another program has the file open.
pub(crate) fn is_sharing_violation(error: &io::Error) -> bool {
    const ERROR_SHARING_VIOLATION: i32 = 32;
    cfg!(windows) && error.raw_os_error() == Some(ERROR_SHARING_VIOLATION)
}

/// Runs a file operation. On Windows, repeats it for up to `timeout` while the file may be open in
/// another program, which Windows often reports as a denial of access.
pub(crate) fn retry_while_busy<T>(
    timeout: Duration,
    mut operation: impl FnMut() -> io::Result<T>,
) -> io::Result<T> {
    let is_busy = |error: &io::Error| {
        is_sharing_violation(error) || error.kind() == io::ErrorKind::PermissionDenied
    };
    let started = Instant::now();
    loop {
        match operation() {
            Err(error) if cfg!(windows) && is_busy(&error) && started.elapsed() < timeout => {
                std::thread::sleep(Duration::from_millis(5));
            }
            result => return result,
        }
    }
}

/// A temporary file that will replace a target in the same folder. It has a random, hidden name,
/// and is removed if it is dropped before it is put in place.
pub(crate) struct Draft {
    /// `None` once the draft has been renamed.
    file: Option<NamedTempFile>,
    target: PathBuf,
}

impl Draft {
    /// Creates an empty draft (a temporary file) for `target`, which must be [`resolved`]. On Unix
    /// the draft takes the permissions of the target, if that exists.
    pub fn new(target: &Path) -> io::Result<Self> {
        let old = match fs::metadata(target) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            old => old.ok(),
        };
        let mut drafts = drafts();
        let file = tempfile::Builder::new()
            .prefix(&hidden_prefix(target))
            .rand_bytes(RANDOM_CHARACTERS)
            .suffix(DRAFT_SUFFIX)
            .make_in(folder(target), |path| File::create_new(path))?;
        // Copy the old file's permissions only on Unix. On Windows that would copy just the
        // read-only flag, which can prevent the removal of the temporary file.
        if let Some(old) = old.filter(|_| cfg!(unix)) {
            file.as_file().set_permissions(old.permissions())?;
        }
        drafts.push(file.path().into());
        Ok(Self { file: Some(file), target: target.into() })
    }

    pub fn file(&self) -> &File {
        self.file.as_ref().expect("the draft has not been renamed").as_file()
    }

    /// Sends the contents to the disk, as far as the file system can.
    pub fn sync(&self) -> io::Result<()> {
        match self.file().sync_all() {
            // On macOS `sync_all` is F_FULLFSYNC, which an SMB share refuses although it has fsync.
            #[cfg(unix)]
            Err(error) if is_unsupported(&error) => {
                let plain = rustix::fs::fsync(self.file()).map_err(io::Error::from);
                plain.or_else(|error| if is_unsupported(&error) { Ok(()) } else { Err(error) })
            }
            synced => synced,
        }
    }

    /// Syncs the temporary file, renames it to the target, and returns it still open. Fails with
    /// `AlreadyExists` if the target exists and `may_replace` is false.
    pub fn put_in_place(mut self, may_replace: bool) -> io::Result<File> {
        self.sync()?;
        let (draft, mut drafts) =
            (self.file.take().expect("the draft has not been renamed"), drafts());
        drafts.retain(|path| path != draft.path());
        let file = match may_replace {
            true => renamed(draft, &self.target)?,
            false => (draft.persist_noclobber(&self.target))
                .or_else(|failed| renamed_if_new(failed, &self.target))?,
        };
        drop(drafts);
        // Syncing the folder makes the rename survive a crash, on systems where a folder can be
        // synced.
        let _ = File::open(folder(&self.target)).and_then(|folder| folder.sync_all());
        Ok(file)
    }
}

#[cfg(unix)]
fn is_unsupported(error: &io::Error) -> bool {
    use rustix::io::Errno;
    let refusals = [Errno::NOTSUP, Errno::OPNOTSUPP, Errno::NOTTY, Errno::INVAL];
    Errno::from_io_error(error).is_some_and(|code| refusals.contains(&code))
}

/// Unlike tempfile's `persist`, `fs::rename` can replace a file on NTFS that another process, such
/// as `cpinch status`, has open.
fn renamed(mut draft: NamedTempFile, target: &Path) -> io::Result<File> {
    retry_while_busy(RENAME_TIMEOUT, || fs::rename(draft.path(), target))?;
    draft.disable_cleanup(true);
    Ok(draft.into_file())
}

/// The fallback for a file system that has neither an exclusive rename nor hard links, such as an
/// SMB share. Two processes may both find no target, and then the later one replaces the earlier's.
fn renamed_if_new(failed: PersistError, target: &Path) -> io::Result<File> {
    if failed.error.kind() == io::ErrorKind::AlreadyExists || target.try_exists()? {
        return Err(io::ErrorKind::AlreadyExists.into());
    }
    renamed(failed.file, target)
}

impl Drop for Draft {
    fn drop(&mut self) {
        if let Some(draft) = self.file.take() {
            let mut drafts = drafts();
            drafts.retain(|path| path != draft.path());
            drop(draft);
        }
    }
}

pub(super) fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
}

/// Returns `.NAME.`, which starts the names of the target's temporary files and lock file. A Unix
/// shell's `*` does not match it. A long name is replaced by its hash, to keep within the limit of
/// 255 bytes.
pub(crate) fn hidden_prefix(target: &Path) -> OsString {
    let name = target.file_name().unwrap_or_default();
    let hash = OsString::from(format!("{:08x}", crc32fast::hash(name.as_encoded_bytes())));
    OsString::from_iter([
        OsStr::new("."),
        if name.len() > 200 { &hash } else { name },
        OsStr::new("."),
    ])
}

/// Removes this process's drafts (temporary output files), and returns whether there were any. Call
/// it only just before the process ends: it keeps the mutex for ever, so that no thread can create
/// or rename another draft.
pub(crate) fn abandon_drafts() -> bool {
    let drafts = std::mem::ManuallyDrop::new(drafts());
    drafts.iter().for_each(|path| drop(fs::remove_file(path)));
    !drafts.is_empty()
}

/// Removes the drafts (temporary copies) of `target` that killed processes have left behind.
pub(crate) fn remove_old_drafts(target: &Path) {
    let prefix = hidden_prefix(target);
    for entry in fs::read_dir(folder(target)).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let rest =
            name.as_encoded_bytes().strip_prefix(prefix.as_encoded_bytes()).unwrap_or_default();
        let random = rest.strip_suffix(DRAFT_SUFFIX.as_bytes()).unwrap_or_default();
        // A temporary file is normally recognised by the random part of its name. The first release
        // of cpinch wrote `.NAME.tmp`, with no random part, so that name is removed too.
        if (random.len() == RANDOM_CHARACTERS && random.iter().all(u8::is_ascii_alphanumeric))
            || rest == b"tmp"
        {
            let _ = fs::remove_file(entry.path());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn without_an_exclusive_rename_a_new_file_is_still_made_and_an_old_one_kept() {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("c.json");
        let attempt = |text: &str| {
            let file = NamedTempFile::new_in(&folder).unwrap();
            fs::write(file.path(), text).unwrap();
            let failed = PersistError { error: io::ErrorKind::Unsupported.into(), file };
            renamed_if_new(failed, &target).map(drop).map_err(|error| error.kind())
        };
        assert_eq!(
            [attempt("first"), attempt("second")],
            [Ok(()), Err(io::ErrorKind::AlreadyExists)]
        );
        assert_eq!(fs::read_to_string(&target).unwrap(), "first");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}
