//! Where output goes, and in what style. A file is written whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use tempfile::TempPath;

use super::failure::{Failure, Outcome};
use crate::error::{Result, excerpt, refuse};
use crate::files;
use crate::report::Sheet;
use crate::report::format::{Kind, Style};

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(super) struct OutputArgs {
    /// Write to FILE, whole or not at all, in the format of its extension
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format; gp and sage are for list and generate [default: text on a terminal, else csv]
    #[arg(long, ignore_case = true)]
    format: Option<Kind>,
    /// Leave out the row of column names
    #[arg(long)]
    no_header: bool,
    /// The character between CSV fields, or "tab" [default: , or with --decimal-comma ;]
    #[arg(long, value_name = "CHAR")]
    delimiter: Option<String>,
    /// Write 1,8 for 1.8, as many spreadsheets expect
    #[arg(long)]
    decimal_comma: bool,
}

/// A destination that has been checked, and the style to write there.
pub(super) struct Output {
    /// `None` is stdout.
    pub path: Option<PathBuf>,
    pub style: Style,
}

impl OutputArgs {
    /// The output of a table.
    pub fn for_sheet(&self) -> Result<Output> {
        self.for_sheet_at(self.output.as_deref())
    }

    /// The output of a table, to a path that the command chooses.
    pub fn for_sheet_at(&self, path: Option<&Path>) -> Result<Output> {
        let output = self.checked(path)?;
        if output.style.kind.is_script() {
            refuse!(
                "the formats gp and sage hold triples, so they suit list and generate; choose another --format"
            );
        }
        Ok(output)
    }

    /// The output of triples, which may also be code.
    pub fn for_triples(&self) -> Result<Output> {
        self.checked(self.output.as_deref())
    }

    /// The extension for a file that the command names.
    pub fn extension(&self) -> &'static str {
        self.format.unwrap_or(Kind::Csv).extension()
    }

    fn checked(&self, path: Option<&Path>) -> Result<Output> {
        let path = path.filter(|path| *path != Path::new("-"));
        let by_extension = || Kind::from_str(path?.extension()?.to_str()?, true).ok();
        let is_for_the_eye =
            path.is_none() && self.delimiter.is_none() && io::stdout().is_terminal();
        let kind = self.format.or_else(by_extension).unwrap_or(if is_for_the_eye {
            Kind::Text
        } else {
            Kind::Csv
        });
        let delimiter = match (self.delimiter.as_deref(), kind) {
            (None | Some("tab" | "\\t" | "\t"), Kind::Tsv)
            | (Some("tab" | "\\t" | "\t"), Kind::Csv) => b'\t',
            (None, _) => {
                if self.decimal_comma {
                    b';'
                } else {
                    b','
                }
            }
            (Some(text), Kind::Csv | Kind::Tsv) => match text.as_bytes() {
                [byte] if *byte == b' ' || (byte.is_ascii_punctuation() && *byte != b'"') => *byte,
                _ => refuse!(
                    "--delimiter: '{}' cannot part fields; give one punctuation mark, or tab",
                    excerpt(text)
                ),
            },
            (Some(_), _) => refuse!("--delimiter is for CSV; drop it, or add --format csv"),
        };
        if self.decimal_comma && (kind == Kind::Json || kind.is_script()) {
            refuse!(
                "{} has no decimal comma; drop --decimal-comma, or choose another --format",
                kind.extension()
            );
        }
        path.map(check_writable).transpose()?;
        let style = Style {
            kind,
            has_header: !self.no_header,
            delimiter,
            decimal_comma: self.decimal_comma,
        };
        Ok(Output { path: path.map(Into::into), style })
    }
}

/// Whether the path is a device, a pipe or an open descriptor, which is written in place.
fn is_stream(path: &Path) -> bool {
    let is_descriptor = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"]
        .iter()
        .any(|name| path.starts_with(name));
    is_descriptor || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// Fails now, not after the work, if the file could not be written.
pub(super) fn check_writable(path: &Path) -> Result<()> {
    if path.is_dir() || path.as_os_str().is_empty() {
        refuse!("{} is a folder; name a file", files::name(path));
    }
    match is_stream(path) {
        true => Ok(()),
        false => match files::draft(&files::resolved(path)) {
            // A full disk is no fault of the input; the write itself will report it.
            Err(e) if e.kind() != io::ErrorKind::StorageFull => Err(files::unwritable(path, &e)),
            _ => Ok(()),
        },
    }
}

/// Refuses to let one file serve two ends, since writing it would lose the other.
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

impl Output {
    pub fn is_terminal(&self) -> bool {
        self.path.is_none() && io::stdout().is_terminal()
    }

    /// Whether it goes through a draft, which a signal must not leave behind.
    pub fn is_file(&self) -> bool {
        self.path.as_ref().is_some_and(|path| !is_stream(path))
    }

    pub fn write(&self, sheet: &Sheet) -> Outcome {
        write_whole(self.path.as_deref(), &self.style.render(sheet))
    }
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
}

struct Draft {
    file: File,
    temporary: TempPath,
    path: PathBuf,
}

impl Sink {
    pub fn open(path: Option<&Path>) -> Outcome<Self> {
        let name = path.map_or("the output".into(), files::name);
        let open = || -> io::Result<(Box<dyn Write>, _)> {
            Ok(match path {
                None => (Box::new(io::stdout().lock()), None),
                Some(path) if is_stream(path) => {
                    (Box::new(File::options().append(true).open(path)?), None)
                }
                Some(path) => {
                    let path = files::resolved(path);
                    let (file, temporary) = files::draft(&path)?.into_parts();
                    (Box::new(file.try_clone()?), Some(Draft { file, temporary, path }))
                }
            })
        };
        let (writer, draft) = open().map_err(|e| Failure::writing(&name, &e))?;
        Ok(Self { name, writer: BufWriter::with_capacity(1 << 16, writer), draft })
    }

    pub fn write(&mut self, bytes: &[u8]) -> Outcome {
        self.writer.write_all(bytes).map_err(|e| Failure::writing(&self.name, &e))
    }

    pub fn flush(&mut self) -> Outcome {
        self.writer.flush().map_err(|e| Failure::writing(&self.name, &e))
    }

    pub fn commit(mut self) -> Outcome {
        self.flush()?;
        let Some(Draft { file, temporary, path }) = self.draft else {
            return Ok(());
        };
        let renamed = file.sync_all().and_then(|()| Ok(temporary.persist(&path)?));
        renamed.map(|()| files::sync_folder(&path)).map_err(|e| Failure::writing(&self.name, &e))
    }
}
