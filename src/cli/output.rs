//! The output options: where output goes, and in what style.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};

use super::failure::Outcome;
use super::sink::{Sink, check_writable};
use crate::cli::failure::{excerpt, refuse};
use crate::cli::report::Sheet;
use crate::cli::report::format::{Kind, Style};

/// Extensions of formats that cpinch does not write, or that only `pairing` writes.
const OTHER_FORMATS: &str = "xlsx xls xlsm xlsb ods numbers py ipynb pdf doc docx odt rtf html htm xml yaml yml toml jsonl ndjson \
parquet feather h5 npy npz pkl mat m rds sql sqlite db svg png jpg gz zip xz bz2 zst c h cpp go js java jl r sh magma pem der rs param pbc arkworks";

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(super) struct OutputArgs {
    /// Write to FILE atomically, in the format that the file's extension names
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The output format [default: text on a terminal, else csv]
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
    /// The output file, or `None` for stdout.
    pub path: Option<PathBuf>,
    pub style: Style,
    /// The file's extension, if it names a format that this command cannot write, such as xlsx. The
    /// file then gets CSV, with a warning.
    unkept_extension: Option<String>,
}

/// Makes a subcommand's help offer only the formats that it writes. The others still parse, so that
/// their refusal can say where they belong.
pub(super) fn with_own_formats(command: clap::Command) -> clap::Command {
    let (exports, scripts) =
        (command.get_name() == "pairing", ["list", "generate"].contains(&command.get_name()));
    let value = |kind: &Kind| {
        let is_written = exports || (!kind.is_export() && (scripts || !kind.is_script()));
        Some(kind.to_possible_value()?.hide(!is_written))
    };
    let values = PossibleValuesParser::new(Kind::value_variants().iter().filter_map(value));
    let parser = values.try_map(|name| Kind::from_str(&name, true));
    command.mut_args(
        |arg| if arg.get_id() == "format" { arg.value_parser(parser.clone()) } else { arg },
    )
}

impl OutputArgs {
    /// Checks the options for a command that writes a table.
    pub fn for_sheet(&self) -> Outcome<Output> {
        self.for_sheet_at(self.output.as_deref())
    }

    /// Checks the options for a table that goes to a path which the command chooses.
    pub fn for_sheet_at(&self, path: Option<&Path>) -> Outcome<Output> {
        let output = self.checked(path, false)?;
        if output.style.kind.is_script() {
            refuse!(
                "the formats gp and sage hold triples, so they suit list, generate and pairing; choose another --format"
            );
        }
        Ok(output)
    }

    /// Checks the options for a command that writes triples, as a table or as a script.
    pub fn for_triples(&self) -> Outcome<Output> {
        self.checked(self.output.as_deref(), false)
    }

    /// Checks the options for a command that writes pairings, as a table, a script or a file for
    /// PBC or arkworks.
    pub fn for_pairings(&self) -> Outcome<Output> {
        self.checked(self.output.as_deref(), true)
    }

    /// Returns the extension for an output file whose name the command chooses: that of `--format`,
    /// or else csv.
    pub fn extension(&self) -> &'static str {
        self.format.unwrap_or(Kind::Csv).extension()
    }

    /// Checks the options and the path. The formats of arkworks and PBC, and their extensions .rs
    /// and .param, are recognised only if `may_export`.
    fn checked(&self, path: Option<&Path>, may_export: bool) -> Outcome<Output> {
        let is_allowed = |kind: &Kind| may_export || !kind.is_export();
        if !self.format.iter().all(is_allowed) {
            refuse!(
                "the formats pbc and arkworks hold a pairing; pipe a curve into cpinch pairing, and give --format there"
            );
        }
        let path = path.filter(|path| *path != Path::new("-"));
        let by_extension =
            || Kind::from_str(path?.extension()?.to_str()?, true).ok().filter(is_allowed);
        let is_for_a_person =
            path.is_none() && self.delimiter.is_none() && io::stdout().is_terminal();
        let kind = self.format.or_else(by_extension).unwrap_or(if is_for_a_person {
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
                    "--delimiter: '{}' cannot separate fields; give one punctuation mark, or tab",
                    excerpt(text)
                ),
            },
            (Some(_), _) => refuse!("--delimiter is for CSV; drop it, or add --format csv"),
        };
        if self.decimal_comma && (kind == Kind::Json || kind.is_script() || kind.is_export()) {
            refuse!(
                "{} has no decimal comma; drop --decimal-comma, or choose another --format",
                kind.extension()
            );
        }
        path.map(check_writable).transpose()?;
        let extension = path.and_then(|path| path.extension()?.to_str()).map(str::to_lowercase);
        let is_promised =
            |extension: &String| OTHER_FORMATS.split(' ').any(|other| other == extension);
        let unkept_extension = extension
            .filter(|_| self.format.is_none() && by_extension().is_none())
            .filter(is_promised);
        let style = Style {
            kind,
            has_header: !self.no_header,
            delimiter,
            decimal_comma: self.decimal_comma,
        };
        Ok(Output { path: path.map(Into::into), style, unkept_extension })
    }
}

impl Output {
    pub fn is_terminal(&self) -> bool {
        self.path.is_none() && io::stdout().is_terminal()
    }

    pub fn write(&self, sheet: &Sheet) -> Outcome {
        let mut sink = self.open()?;
        sink.write(&self.style.render(sheet))?;
        sink.commit()
    }

    /// Opens the destination. If its extension suggests a format other than the one written,
    /// finishing the file gives a warning.
    pub fn open(&self) -> Outcome<Sink> {
        let mut sink = Sink::open(self.path.as_deref())?;
        sink.warning = self.unkept_extension.as_ref().map(|extension| {
            format!("it holds CSV, since this command does not write .{extension} files; end its name in .csv, or choose a --format")
        });
        Ok(sink)
    }
}
