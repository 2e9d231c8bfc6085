//! Where output goes. A regular file is written whole or not at all. Links, permissions, devices
//! and pipes are treated as a shell's `>` treats them.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::failure::{Failure, Outcome, say};
use super::signals;
use crate::cli::failure::{Result, refuse};
use crate::cli::files::{self, Draft};

/// Returns the file descriptor that a path such as `/dev/stdout` names, perhaps through links.
fn descriptor(path: &Path) -> Option<u32> {
    files::links(path).find_map(|path| match path.to_str()? {
        "/dev/stdout" => Some(1),
        "/dev/stderr" => Some(2),
        path => path.strip_prefix("/dev/fd/").or(path.strip_prefix("/proc/self/fd/"))?.parse().ok(),
    })
}

/// Returns whether the path is a device, a pipe or an open descriptor. These are written directly,
/// with no temporary file.
fn is_stream(path: &Path) -> bool {
    descriptor(path).is_some()
        || files::is_windows_device(path)
        || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// Checks that the file can be written, so that a bad path is reported before any work is done.
pub(super) fn check_writable(path: &Path) -> Outcome {
    if path.is_dir() || path.as_os_str().is_empty() {
        refuse!("{} is a folder; name a file", files::name(path));
    }
    if is_stream(path) {
        return Ok(());
    }
    // A rename could replace a read-only file, so its permissions must be checked here.
    if path.exists()
        && let Err(error) = File::options().write(true).open(path)
    {
        if files::is_sharing_violation(&error) {
            refuse!(
                "{} is open in another program; close it, or name another file",
                files::name(path)
            );
        }
        refuse!("{} is read-only; make it writable, or name another file", files::name(path));
    }
    check_replaceable(path)
}

/// Checks that a temporary file can be created in the path's folder.
pub(super) fn check_replaceable(path: &Path) -> Outcome {
    if files::ends_in_separator(path) || files::is_windows_device(path) {
        return Err(files::unwritable(path, &io::ErrorKind::NotADirectory.into()).into());
    }
    signals::watch()?;
    match Draft::new(&files::resolved(path)) {
        // A full disk is not reported here as a bad path, since the user's input is not at fault.
        // The later write will report it.
        Err(e) if e.kind() != io::ErrorKind::StorageFull => Err(files::unwritable(path, &e).into()),
        _ => Ok(()),
    }
}

/// Refuses an output file that is also one of `others`, since writing it would destroy that one.
pub(super) fn check_distinct<'a>(
    written: Option<&Path>,
    others: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<()> {
    let Some(path) = written.filter(|path| !is_stream(path)) else {
        return Ok(());
    };
    let resolved = files::resolved(path);
    // The usual file systems of Windows and macOS ignore case, so there two paths that differ only
    // in case are taken as the same file.
    let is_same = |other: PathBuf| {
        other == resolved
            || (cfg!(any(windows, target_os = "macos"))
                && other.as_os_str().eq_ignore_ascii_case(&resolved))
    };
    if others.into_iter().map(|other| files::resolved(other)).any(is_same) {
        refuse!(
            "{} is named twice and would be overwritten; write the output to another file",
            files::name(path)
        );
    }
    Ok(())
}

pub(super) fn write_whole(path: Option<&Path>, bytes: &[u8]) -> Outcome {
    let mut sink = Sink::open(path)?;
    sink.write(bytes)?;
    sink.commit()
}

/// An open destination. A regular file is created or replaced only by [`Sink::commit`].
pub(super) struct Sink {
    name: String,
    writer: BufWriter<Box<dyn Write>>,
    draft: Option<Draft>,
    /// A warning to print once the file has been written.
    pub warning: Option<String>,
}

impl Sink {
    pub fn open(path: Option<&Path>) -> Outcome<Self> {
        let name = path.map_or("the output".into(), files::name);
        // Stdout and stderr are not reopened by path. That would give them a second file position,
        // and later output from the shell would overwrite ours.
        let open = || -> io::Result<(Box<dyn Write>, _)> {
            Ok(match (path, path.and_then(descriptor)) {
                (None, _) | (_, Some(1)) => (Box::new(io::stdout().lock()), None),
                (_, Some(2)) => (Box::new(io::stderr()), None),
                (Some(path), _) if is_stream(path) => {
                    (Box::new(File::options().write(true).append(cfg!(unix)).open(path)?), None)
                }
                (Some(path), _) => {
                    let draft = Draft::new(&files::resolved(path))?;
                    (Box::new(draft.file().try_clone()?), Some(draft))
                }
            })
        };
        let (writer, draft) = open().map_err(|e| Failure::writing(&name, &e))?;
        Ok(Self { name, writer: BufWriter::with_capacity(1 << 16, writer), draft, warning: None })
    }

    pub fn write(&mut self, bytes: &[u8]) -> Outcome {
        self.writer.write_all(bytes).map_err(|e| Failure::writing(&self.name, &e))
    }

    pub fn flush(&mut self) -> Outcome {
        self.writer.flush().map_err(|e| Failure::writing(&self.name, &e))
    }

    pub fn commit(mut self) -> Outcome {
        self.flush()?;
        signals::end_if_due();
        let placed = self.draft.map(|draft| draft.put_in_place(true)).transpose();
        placed.map_err(|e| Failure::writing(&self.name, &e))?;
        self.warning.iter().for_each(|warning| {
            say(format_args!("warning: {} is written, but {warning}", self.name))
        });
        Ok(())
    }
}
