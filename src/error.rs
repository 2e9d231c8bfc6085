//! The library's one error: input that it cannot accept.

use std::fmt;

/// Refused input. Its text is one line that names the cause and the mend.
///
/// ```
/// let error = "12".parse::<cpinch::Discriminant>().unwrap_err();
/// assert!(error.to_string().contains("use 3"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }

    /// Names the option, file or column that the error is about.
    pub(crate) fn about(self, subject: impl fmt::Display) -> Self {
        Self(format!("{subject}: {}", self.0))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// Returns early with an [`Error`] built as by `format!`.
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::error::Error::new(format!($($message)*)).into())
    };
}
pub(crate) use refuse;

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
