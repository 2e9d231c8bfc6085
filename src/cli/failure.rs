//! The ways a command can end badly, and their exit statuses.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::CommandFactory;
use clap::error::{ContextKind, ErrorKind};

pub(super) use cpinch::notation::excerpt;
use cpinch::{Message, Setting};

pub(super) type Outcome<T = ()> = std::result::Result<T, Failure>;
pub(super) type Result<T, E = Error> = std::result::Result<T, E>;

/// An error message of one line that says what is wrong with some input, and how to fix it.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Error(String);

impl Error {
    pub fn new(text: impl Into<String>) -> Self {
        Self(text.into())
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl From<cpinch::Error> for Error {
    fn from(error: cpinch::Error) -> Self {
        Self(with_flags(error.message()))
    }
}

/// Returns early with an [`Error`] that is built as by `format!`.
macro_rules! refuse {
    ($($text:tt)+) => {
        return Err($crate::cli::failure::Error::new(format!($($text)+)).into())
    };
}
pub(super) use refuse;

pub(super) trait About: Into<Error> {
    /// Puts the option, file or column that the error is about in front of its text.
    fn about(self, subject: impl Display) -> Error {
        Error(format!("{subject}: {}", self.into()))
    }
}

impl<E: Into<Error>> About for E {}

pub(super) enum Failure {
    /// Bad input: exit status 2.
    Input(Error),
    /// A failed check or write: exit status 1.
    Failed(String),
    /// The reader of the output has closed the pipe, as `head` does: exit status 0.
    ClosedPipe,
}

impl From<cpinch::Error> for Failure {
    fn from(error: cpinch::Error) -> Self {
        Self::Input(error.into())
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Input(error)
    }
}

impl Failure {
    pub fn writing(target: impl Display, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Failed(format!(
                "cannot write {target}: {error}; free some space or write elsewhere"
            )),
        }
    }

    pub fn report(self) -> ExitCode {
        let (status, message) = match self {
            Self::Input(error) => (2, format!("error: {error}")),
            Self::Failed(message) => (1, format!("error: {message}")),
            Self::ClosedPipe => return ExitCode::SUCCESS,
        };
        say(message);
        status.into()
    }
}

/// Writes a line on stderr. A failure to write is ignored, since there is nowhere left to report
/// it.
pub(super) fn say(message: impl Display) {
    let _ = io::stderr().write_all(format!("cpinch: {message}\n").as_bytes());
}

/// Returns the command-line flag for a setting of the library, such as `--q-bits`.
pub(super) fn flag(setting: Setting) -> String {
    format!("--{}", setting.name().replace('_', "-"))
}

/// Formats a message of the library, with each setting named by its command-line flag.
pub(super) fn with_flags(message: &Message) -> String {
    message.worded(flag)
}

/// Prints the help or the version if that is what clap returns. Otherwise it turns clap's error
/// into a single line.
pub(super) fn from_clap(error: &clap::Error) -> Outcome {
    if !error.use_stderr() {
        return error.print().map_err(|e| Failure::writing("the help", &e));
    }
    if error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand {
        let _ = error.print();
        return Err(Error::new("no command was given; choose one from the list above").into());
    }
    if error.kind() == ErrorKind::UnknownArgument
        && let Some(hint) =
            error.get(ContextKind::InvalidArg).and_then(|flag| hint(&flag.to_string()))
    {
        return Err(Error::new(hint).into());
    }
    let text = error.render().to_string();
    let is_cause =
        |part: &&str| !part.starts_with("Usage:") && !part.starts_with("For more information");
    let parts = text.trim_start_matches("error: ").split("\n\n").filter(is_cause);
    let parts: Vec<String> =
        parts.map(|part| part.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    Err(Error::new(format!("{}; see --help", parts.join("; "))).into())
}

/// Explains a flag that users expect and the command lacks, where the nearest spelling would mislead.
fn hint(flag: &str) -> Option<String> {
    let command = super::Cli::command().ignore_errors(true).try_get_matches().ok()?;
    let why = match (command.subcommand_name()?, flag.trim_start_matches('-')) {
        ("generate", "q" | "p") => {
            "the Cocks-Pinch method starts from r and cannot fix q; give --q-bits for its length, or --r for a curve whose subgroup has this order"
        }
        ("count" | "list" | "table" | "fit" | "estimate", "r") => {
            "give r as a range, with --range A..B"
        }
        _ => return None,
    };
    Some(format!("unexpected argument '{flag}': {why}"))
}
