//! The library's one error type, and how values are shown in its messages.

use std::fmt;

/// Why a call was refused. Its text is one line that names the cause and the mend. A setting to
/// change is named in backquotes, as in "raise `rho`".
///
/// ```
/// let error = "12".parse::<cpinch::Discriminant>().unwrap_err();
/// assert_eq!(error.kind(), cpinch::ErrorKind::Invalid);
/// assert!(error.to_string().contains("use 3"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is malformed, false, or contradicts itself.
    Invalid,
    /// The input is sound, but past a stated limit.
    PastLimit,
    /// The search was not begun, since it is predicted to find nothing or to take too long.
    Infeasible,
    /// The search ended with nothing.
    NotFound,
    /// The system gave no threads, no randomness or not the kernel that was asked for.
    System,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// Which kind it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// An error of the kind [`ErrorKind::Invalid`].
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self::of_kind(ErrorKind::Invalid, message)
    }

    pub(crate) fn of_kind(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// Returns early with an [`Error`] whose message is built as by `format!`. Its kind comes first, as
/// in `refuse!(PastLimit: "...")`, unless it is `Invalid`.
macro_rules! refuse {
    ($kind:ident: $($message:tt)*) => {
        return Err($crate::error::Error::of_kind($crate::error::ErrorKind::$kind, format!($($message)*)).into())
    };
    ($($message:tt)*) => {
        $crate::error::refuse!(Invalid: $($message)*)
    };
}
pub(crate) use refuse;

/// The values with commas between.
pub(crate) fn joined(values: impl IntoIterator<Item = impl fmt::Display>) -> String {
    values.into_iter().map(|value| value.to_string()).collect::<Vec<_>>().join(",")
}

/// A value as it may stand in a message: on one line, and with a long middle left out.
pub(crate) fn excerpt(value: impl fmt::Display) -> String {
    let text = value.to_string();
    if text.chars().nth(48).is_none() {
        return text.replace(char::is_control, " ");
    }
    let head: String = text.chars().take(24).collect();
    let tail_start = text.char_indices().nth_back(11).map_or(0, |(start, _)| start);
    format!("{head}...{}", &text[tail_start..]).replace(char::is_control, " ")
}
