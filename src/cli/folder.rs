//! Writes a folder of files whole or not at all: they go to a draft beside it, which is then renamed.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::failure::{Failure, Outcome, refuse};
use super::{files, signals};

/// A path at which there is nothing, or an empty folder.
pub(super) struct NewFolder(PathBuf);

impl NewFolder {
    pub fn at(path: &Path) -> Outcome<Self> {
        let shown = files::name(path);
        let is_taken = match fs::read_dir(path) {
            Ok(mut entries) => entries.next().is_some(),
            Err(_) => path.symlink_metadata().is_ok(),
        };
        if is_taken {
            refuse!(
                "{shown} exists, and is not an empty folder; name a new folder, or remove this one"
            );
        }
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.components().collect());
        // Renaming over the working folder would leave the user's shell in one that no longer exists.
        if fs::canonicalize(".").is_ok_and(|current| current == target) {
            refuse!(
                "{shown} is the working folder, which cannot be replaced; name a new folder in it"
            );
        }
        let folder = Self(target);
        folder.draft().map_err(|error| files::unwritable(&folder.0, &error))?;
        Ok(folder)
    }

    pub fn name(&self) -> String {
        self.0.file_name().unwrap_or_default().to_string_lossy().into()
    }

    fn draft(&self) -> io::Result<tempfile::TempDir> {
        let prefix = files::hidden_prefix(&self.0);
        tempfile::Builder::new().prefix(&prefix).tempdir_in(files::folder(&self.0))
    }

    /// `contents` has the relative path and the text of each file.
    pub fn write(&self, contents: &[(String, String)]) -> Outcome {
        signals::watch()?;
        // A signal waits for this lock, so it never finds a draft.
        let _lock = files::drafts();
        let written = self.draft().and_then(|draft| {
            // The draft itself is private to the user. A folder in it gets the usual permissions.
            let root = draft.path().join("package");
            for (path, text) in contents {
                let path = root.join(path);
                fs::create_dir_all(files::folder(&path))?;
                fs::write(path, text)?;
            }
            // This fails if the folder has gained a file meanwhile.
            if self.0.exists() {
                fs::remove_dir(&self.0)?;
            }
            fs::rename(root, &self.0)
        });
        written.map_err(|error| Failure::Failed(files::unwritable(&self.0, &error).to_string()))
    }
}
