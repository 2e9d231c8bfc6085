//! The ways a command can end badly, and their exit statuses.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::error::ErrorKind;

use crate::error::Error;

pub(super) type Outcome<T = ()> = Result<T, Failure>;

pub(super) enum Failure {
    /// Bad input: status 2.
    Input(Error),
    /// A failed check or write: status 1.
    Failed(String),
    /// The reader of the output has had enough, as `head` does: status 0.
    ClosedPipe,
}

impl Error {
    /// Names the option, file or column that the error is about.
    pub(super) fn about(self, subject: impl Display) -> Self {
        Self::of_kind(self.kind(), format!("{subject}: {self}"))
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

/// A line on stderr. If that cannot be written there is nobody to tell.
pub(super) fn say(message: impl Display) {
    let line = format!("cpinch: {}\n", with_flags(message.to_string()));
    let _ = io::stderr().write_all(line.as_bytes());
}

/// The settings that the library's messages name in backquotes. Each has a flag of the same name.
const SETTINGS: [&str; 12] = [
    "bits",
    "composite",
    "curve",
    "factors",
    "limit",
    "q_bits",
    "q_two_adicity",
    "r",
    "r_two_adicity",
    "rho",
    "security",
    "seed",
];

/// A message of the library, with each setting turned into its flag.
pub(super) fn with_flags(message: String) -> String {
    if !message.contains('`') {
        return message;
    }
    let flag = |setting: &str| format!("--{}", setting.replace('_', "-"));
    SETTINGS
        .iter()
        .fold(message, |message, setting| message.replace(&format!("`{setting}`"), &flag(setting)))
}

/// Prints the help or version, or puts clap's paragraphs on one line.
pub(super) fn from_clap(error: &clap::Error) -> Outcome {
    if !error.use_stderr() {
        return error.print().map_err(|e| Failure::writing("the help", &e));
    }
    if error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand {
        let _ = error.print();
        return Err(Error::new("no command was given; choose one from the list above").into());
    }
    let text = error.render().to_string();
    let is_cause =
        |part: &&str| !part.starts_with("Usage:") && !part.starts_with("For more information");
    let parts = text.trim_start_matches("error: ").split("\n\n").filter(is_cause);
    let parts: Vec<String> =
        parts.map(|part| part.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    Err(Error::new(format!("{}; see --help", parts.join("; "))).into())
}
