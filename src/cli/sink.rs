//! Destinations. A file is written whole or not at all, and otherwise as a shell's `>` would.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::failure::{Failure, Outcome, say};
use super::signals;
use crate::cli::failure::{Result, refuse};
use crate::cli::files::{self, Draft};

/// The number of the open descriptor that a path names, perhaps through links.
fn descriptor(path: &Path) -> Option<u32> {
    files::links(path).find_map(|path| match path.to_str()? {
        "/dev/stdout" => Some(1),
        "/dev/stderr" => Some(2),
        path => path.strip_prefix("/dev/fd/").or(path.strip_prefix("/proc/self/fd/"))?.parse().ok(),
    })
}

/// Whether the path is a device, a pipe or an open descriptor, which is written in place.
fn is_stream(path: &Path) -> bool {
    descriptor(path).is_some()
        || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// Fails now, not after the work, if the file could not be written.
pub(super) fn check_writable(path: &Path) -> Outcome {
    if path.is_dir() || path.as_os_str().is_empty() {
        refuse!("{} is a folder; name a file", files::name(path));
    }
    if is_stream(path) {
        return Ok(());
    }
    // A rename would replace a file that may not be written.
    if path.exists() && File::options().write(true).open(path).is_err() {
        refuse!("{} is read-only; make it writable, or name another file", files::name(path));
    }
    check_replaceable(path)
}

/// Fails unless a draft can be made beside the path, to take its place.
pub(super) fn check_replaceable(path: &Path) -> Outcome {
    if path.as_os_str().as_encoded_bytes().ends_with(b"/") {
        return Err(files::unwritable(path, &io::ErrorKind::NotADirectory.into()).into());
    }
    signals::watch()?;
    match Draft::new(&files::resolved(path)) {
        // A full disk is no fault of the input; the write itself will report it.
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
    if others.into_iter().any(|other| files::resolved(other) == resolved) {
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

/// An open destination. A file takes its name only on [`Sink::commit`].
pub(super) struct Sink {
    name: String,
    writer: BufWriter<Box<dyn Write>>,
    draft: Option<Draft>,
    /// What to say about the file once it has been written.
    pub warning: Option<String>,
}

impl Sink {
    pub fn open(path: Option<&Path>) -> Outcome<Self> {
        let name = path.map_or("the output".into(), files::name);
        // Opened anew, a descriptor would have its own position, and later output would overwrite ours.
        let open = || -> io::Result<(Box<dyn Write>, _)> {
            Ok(match (path, path.and_then(descriptor)) {
                (None, _) | (_, Some(1)) => (Box::new(io::stdout().lock()), None),
                (_, Some(2)) => (Box::new(io::stderr()), None),
                (Some(path), _) if is_stream(path) => {
                    (Box::new(File::options().append(true).open(path)?), None)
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
