//! What writing a file whole needs: a draft beside it, renamed over it once synced.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard};

use tempfile::NamedTempFile;

use crate::cli::failure::Error;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;
const RANDOM_CHARACTERS: usize = 8;
const DRAFT_SUFFIX: &str = ".tmp";

/// The drafts of this process.
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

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

/// The path, and each that its chain of links leads to. The last need not exist.
pub(crate) fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let target = |link: &PathBuf| Some(folder(link).join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), target).take(MOST_LINKS + 1)
}

/// The path with its links followed, so that a rename replaces the file and not a link to it.
pub(crate) fn resolved(path: &Path) -> PathBuf {
    let target = links(path).last().expect("the path comes first");
    let is_folder = target.as_os_str().as_encoded_bytes().ends_with(b"/");
    match (fs::canonicalize(folder(&target)), target.file_name()) {
        (Ok(folder), Some(name)) if !is_folder => folder.join(name),
        _ => target,
    }
}

/// A new file beside another, under a hidden name that no other process has. It is removed when
/// dropped, unless it has taken the other's place.
pub(crate) struct Draft {
    /// `None` once it has.
    file: Option<NamedTempFile>,
    target: PathBuf,
}

impl Draft {
    /// It has the permissions of the file at the resolved `target`, or else those of any new file.
    pub fn new(target: &Path) -> io::Result<Self> {
        let old = match fs::metadata(target) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            old => old.ok(),
        };
        let mut drafts = drafts();
        let file = tempfile::Builder::new()
            .prefix(&draft_prefix(target))
            .rand_bytes(RANDOM_CHARACTERS)
            .suffix(DRAFT_SUFFIX)
            .make_in(folder(target), |path| File::create_new(path))?;
        old.map(|old| file.as_file().set_permissions(old.permissions())).transpose()?;
        drafts.push(file.path().into());
        Ok(Self { file: Some(file), target: target.into() })
    }

    pub fn file(&self) -> &File {
        self.file.as_ref().expect("it is not yet in place").as_file()
    }

    /// Syncs it and renames it, over any file that is there only if `may_replace`.
    pub fn put_in_place(mut self, may_replace: bool) -> io::Result<File> {
        self.file().sync_all()?;
        let (draft, mut drafts) = (self.file.take().expect("it is not yet in place"), drafts());
        drafts.retain(|path| path != draft.path());
        let file = match may_replace {
            true => draft.persist(&self.target),
            false => draft.persist_noclobber(&self.target),
        }?;
        drop(drafts);
        // This makes the rename last through a crash, on systems where a folder can be synced.
        let _ = File::open(folder(&self.target)).and_then(|folder| folder.sync_all());
        Ok(file)
    }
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

fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
}

/// `.NAME.`, which a shell's `*` does not match. A name too long for that gives way to its hash.
fn draft_prefix(target: &Path) -> OsString {
    let name = target.file_name().unwrap_or_default();
    let hash = OsString::from(format!("{:08x}", crc32fast::hash(name.as_encoded_bytes())));
    OsString::from_iter([
        OsStr::new("."),
        if name.len() > 200 { &hash } else { name },
        OsStr::new("."),
    ])
}

/// For a process that is about to end: removes its drafts, lets no thread make or rename another,
/// and says whether there were any.
pub(crate) fn abandon_drafts() -> bool {
    let drafts = std::mem::ManuallyDrop::new(drafts());
    drafts.iter().for_each(|path| drop(fs::remove_file(path)));
    !drafts.is_empty()
}

/// Removes the drafts of a file that killed processes have left.
pub(crate) fn remove_old_drafts(target: &Path) {
    let prefix = draft_prefix(target);
    for entry in fs::read_dir(folder(target)).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let rest =
            name.as_encoded_bytes().strip_prefix(prefix.as_encoded_bytes()).unwrap_or_default();
        let random = rest.strip_suffix(DRAFT_SUFFIX.as_bytes()).unwrap_or_default();
        // The first release had one name, with no random part.
        if (random.len() == RANDOM_CHARACTERS && random.iter().all(u8::is_ascii_alphanumeric))
            || rest == b"tmp"
        {
            let _ = fs::remove_file(entry.path());
        }
    }
}
