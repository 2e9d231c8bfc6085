//! What writing a file whole needs: a draft beside it, renamed over it once synced.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::error::Error;

/// A path, for a message of one line.
pub(crate) fn name(path: &Path) -> String {
    path.display().to_string().replace(char::is_control, "?")
}

pub(crate) fn unwritable(path: &Path, error: &io::Error) -> Error {
    Error::new(format!(
        "cannot write {}: {}; name a file in a folder that you can write to",
        name(path),
        error.kind()
    ))
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The path with its links followed, so that a rename replaces the file and not a link to it.
pub(crate) fn resolved(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| {
        let target = fs::read_link(path).map_or(path.into(), |target| folder(path).join(target));
        let is_folder = target.as_os_str().as_encoded_bytes().ends_with(b"/");
        match (fs::canonicalize(folder(&target)), target.file_name()) {
            (Ok(folder), Some(name)) if !is_folder => folder.join(name),
            _ => target,
        }
    })
}

/// `.NAME.suffix` in the same folder, which a shell's `*` does not match.
pub(crate) fn hidden_beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = OsString::from(".");
    name.extend([path.file_name().unwrap_or_default(), ".".as_ref(), suffix.as_ref()]);
    folder(path).join(name)
}

/// An empty file beside `path`, removed when dropped. It has the permissions of the file at
/// `path`, or else those of any new file.
pub(crate) fn draft(path: &Path) -> io::Result<NamedTempFile> {
    let draft = tempfile::Builder::new()
        .prefix(".cpinch-")
        .make_in(folder(path), |path| File::create_new(path))?;
    if let Ok(old) = fs::metadata(path) {
        draft.as_file().set_permissions(old.permissions())?;
    }
    Ok(draft)
}

/// Makes a rename to `path` last through a crash, on systems where a folder can be synced.
pub(crate) fn sync_folder(path: &Path) {
    let _ = File::open(folder(path)).and_then(|folder| folder.sync_all());
}
