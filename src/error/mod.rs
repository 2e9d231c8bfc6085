//! The library's one error type, and the data that it carries.

mod cause;
mod message;
mod setting;

use std::fmt;

pub use cause::{Cause, ErrorKind};
pub use message::{Message, excerpt};
pub(crate) use message::{joined, message};
pub use setting::{Change, Setting, SettingValue};

/// Why a call was refused, or why a curve given to `verify` fails.
///
/// Its text is one line that names the cause and the fix. The same facts are available as data, so
/// that a program can act on them, or name the settings as its own users know them.
///
/// ```
/// use cpinch::{Cause, ErrorKind, Setting, SettingValue};
///
/// let error = "12".parse::<cpinch::Discriminant>().unwrap_err();
/// assert_eq!((error.kind(), error.cause()), (ErrorKind::Invalid, Cause::NotSquareFree));
/// assert_eq!(error.setting(), Some(Setting::D));
/// assert_eq!(error.remedy()[0].value, SettingValue::Integer(3.into()));
/// assert!(error.to_string().contains("use 3"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

/// The contents of an `Error`. They are boxed so that a `Result` stays small.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    cause: Cause,
    message: Message,
    setting: Option<Setting>,
    limit: Option<SettingValue>,
    remedy: Vec<Change>,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// Returns the broad class of the error.
    ///
    /// ```
    /// let error = cpinch::EmbeddingDegree::new(20_000).unwrap_err();
    /// assert_eq!(error.kind(), cpinch::ErrorKind::PastLimit);
    /// ```
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Returns what went wrong, in more detail than [`kind`](Self::kind).
    ///
    /// ```
    /// let error = "five".parse::<cpinch::Rho>().unwrap_err();
    /// assert_eq!(error.cause(), cpinch::Cause::Malformed);
    /// ```
    pub fn cause(&self) -> Cause {
        self.0.cause
    }

    /// Returns the setting, or the curve parameter given to `verify`, that is at fault, if a single
    /// one is.
    ///
    /// ```
    /// let error = cpinch::Rho::new(9, 1).unwrap_err();
    /// assert_eq!(error.setting(), Some(cpinch::Setting::Rho));
    /// ```
    pub fn setting(&self) -> Option<Setting> {
        self.0.setting
    }

    /// Returns the limit that the offending setting violates, if the error is about a limit.
    ///
    /// ```
    /// let error = cpinch::EmbeddingDegree::new(20_000).unwrap_err();
    /// assert_eq!(error.limit().unwrap().to_string(), "10000");
    /// ```
    pub fn limit(&self) -> Option<&SettingValue> {
        self.0.limit.as_ref()
    }

    /// Returns changes that remove the cause if all of them are made. The list is empty if none is
    /// known. [`Request::apply`](crate::Request::apply) makes a change to a request.
    ///
    /// ```
    /// let mut request = cpinch::Request::new("8".parse()?, cpinch::Subgroup::Bits(128));
    /// request.rho = "1.2".parse()?;
    /// for change in cpinch::generate(&request).unwrap_err().remedy() {
    ///     request.apply(change)?;
    /// }
    /// assert!(cpinch::generate(&request).is_ok());
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn remedy(&self) -> &[Change] {
        &self.0.remedy
    }

    /// Returns the text, in a form that lets the caller choose how the settings are named.
    ///
    /// ```
    /// let request = cpinch::Request::new("8".parse()?, cpinch::Subgroup::Bits(5000));
    /// let error = cpinch::generate(&request).unwrap_err();
    /// let text = error.message().worded(|setting| format!("--{setting}"));
    /// assert!(text.starts_with("--bits: 5000 is out of range"));
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn message(&self) -> &Message {
        &self.0.message
    }

    pub(crate) fn new(cause: Cause, message: Message) -> Self {
        let kind = cause.kind();
        Self(Box::new(Details {
            kind,
            cause,
            message,
            setting: None,
            limit: None,
            remedy: Vec::new(),
        }))
    }

    pub(crate) fn cancelled() -> Self {
        Self::new(Cause::Cancelled, message!("the call was cancelled"))
    }

    /// Replaces the list of suggested changes to the settings. The message is left as it is.
    pub(crate) fn with_remedy(mut self, remedy: Vec<Change>) -> Self {
        self.0.remedy = remedy;
        self
    }

    /// Overrides the kind that the cause implies.
    pub(crate) fn of_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// Records the setting at fault.
    pub(crate) fn at(mut self, setting: Setting) -> Self {
        self.0.setting = Some(setting);
        self
    }

    pub(crate) fn with_limit(mut self, limit: impl Into<SettingValue>) -> Self {
        self.0.limit = Some(limit.into());
        self
    }

    /// Adds a new value for one setting to the suggested changes. The message is left as it is.
    pub(crate) fn mended_by(mut self, setting: Setting, value: impl Into<SettingValue>) -> Self {
        self.0.remedy.push(Change::new(setting, value));
        self
    }

    /// Appends text to the error's message.
    pub(crate) fn followed_by(mut self, more: Message) -> Self {
        self.0.message.append(more);
        self
    }

    /// Prepends text to the error's message.
    pub(crate) fn preceded_by(mut self, mut start: Message) -> Self {
        start.append(std::mem::take(&mut self.0.message));
        self.0.message = start;
        self
    }
}

/// Writes the message, with the name of each setting in backquotes, as in "raise `rho` to 2".
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.message.fmt(f)
    }
}

impl std::error::Error for Error {}

/// Builds an [`Error`] from its cause, the setting at fault if there is one, and the arguments of
/// `message!`, as in `error!(NotPrime at R: "r = {r} is not prime")`.
macro_rules! error {
    ($cause:ident $(at $setting:ident)?: $($message:tt)+) => {
        $crate::error::Error::new($crate::error::Cause::$cause, $crate::error::message!($($message)+))
            $(.at($crate::error::Setting::$setting))?
    };
}
pub(crate) use error;

/// Returns early with the error that `error!` builds from the same arguments.
macro_rules! refuse {
    ($($arguments:tt)+) => {
        return Err($crate::error::error!($($arguments)+).into())
    };
}
pub(crate) use refuse;

/// Returns early with the error that `error!` builds, unless a condition holds.
macro_rules! require {
    ($condition:expr, $($arguments:tt)+) => {
        if !$condition {
            $crate::error::refuse!($($arguments)+);
        }
    };
}
pub(crate) use require;
