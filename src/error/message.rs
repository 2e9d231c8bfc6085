//! Text for the user, in which the names of settings are stored separately from the rest, so that
//! each front end can spell them in its own way.

use std::fmt;

use super::Setting;

/// One line of text that may name settings. A command line shows a setting as a flag and a Python
/// function as a keyword, so the caller chooses the names.
///
/// ```
/// let request = cpinch::Request::new("8".parse()?, cpinch::Subgroup::Bits(1));
/// let error = cpinch::generate(&request).unwrap_err();
/// assert!(error.message().to_string().starts_with("`bits`: 1 is out of range"));
/// # Ok::<(), cpinch::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message {
    parts: Vec<Part>,
    is_warning: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Part {
    Text(String),
    Setting(Setting),
}

impl Message {
    /// Returns the text, with each setting named by `name_of`.
    ///
    /// ```
    /// let request = cpinch::Request::new("8".parse()?, cpinch::Subgroup::Bits(1));
    /// let error = cpinch::generate(&request).unwrap_err();
    /// assert!(error.message().worded(|setting| setting.name().to_uppercase()).starts_with("BITS"));
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn worded(&self, name_of: impl Fn(Setting) -> String) -> String {
        let word = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Setting(setting) => name_of(*setting),
        };
        self.parts.iter().map(word).collect()
    }

    /// Returns whether the message is a warning that the user should not miss, such as that q has a
    /// special form, which lowers security. Other remarks only report what was chosen for the
    /// caller.
    ///
    /// ```
    /// let job = cpinch::Job::new(["7".parse()?], ["3".parse()?], ["2".parse()?], "5..99".parse()?)?;
    /// let mut options = cpinch::ListOptions::default();
    /// options.friendly_field = true;
    /// let runner = cpinch::Runner::new()?.on_remark(|remark| assert!(remark.is_warning()));
    /// cpinch::Search::list(job, options)?.for_each(&runner, |_| unreachable!("no field of degree 7 is"))?;
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn is_warning(&self) -> bool {
        self.is_warning
    }

    pub(crate) fn into_warning(self) -> Self {
        Self { is_warning: true, ..self }
    }

    pub(crate) fn text(text: String) -> Self {
        Self { parts: vec![Part::Text(text)], is_warning: false }
    }

    pub(crate) fn setting(setting: Setting) -> Self {
        Self { parts: vec![Part::Setting(setting)], is_warning: false }
    }

    pub(crate) fn append(&mut self, more: Self) {
        self.parts.extend(more.parts);
    }

    /// Concatenates messages, with a separator between each two.
    pub(crate) fn join(messages: impl IntoIterator<Item = Self>, separator: &str) -> Self {
        let mut joined = Self::default();
        for (i, message) in messages.into_iter().enumerate() {
            joined.parts.extend((i > 0).then(|| Part::Text(separator.into())));
            joined.append(message);
        }
        joined
    }
}

/// Writes the text, with the name of each setting in backquotes.
impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(|setting| format!("`{setting}`")))
    }
}

/// Builds a [`Message`], either from the arguments of `format!` or from a sequence of parts. A part
/// is a format string, the name of a [`Setting`], the arguments of `format!` in parentheses, or
/// another message in braces: `message!("raise " Rho " to {rho}")`.
macro_rules! message {
    (@part $text:literal) => { $crate::error::Message::text(format!($text)) };
    (@part $setting:ident) => { $crate::error::Message::setting($crate::error::Setting::$setting) };
    (@part ($($arguments:tt)+)) => { $crate::error::Message::text(format!($($arguments)+)) };
    (@part {$message:expr}) => { $message };
    ($text:literal, $($arguments:tt)+) => {
        $crate::error::Message::text(format!($text, $($arguments)+))
    };
    ($($part:tt)+) => {{
        let mut message = $crate::error::Message::default();
        $(message.append($crate::error::message!(@part $part));)+
        message
    }};
}
pub(crate) use message;

/// Writes the values with commas between them.
pub(crate) fn joined(values: impl IntoIterator<Item = impl fmt::Display>) -> String {
    values.into_iter().map(|value| value.to_string()).collect::<Vec<_>>().join(",")
}

/// Shortens a value for a message of one line, as the library's own messages do. Control characters
/// become spaces, and the middle of a text of over 48 characters is left out.
///
/// ```
/// use cpinch::notation::excerpt;
/// assert_eq!(excerpt("two\nlines"), "two lines");
/// assert_eq!(excerpt(cpinch::BigUint::from(10u8).pow(99)), "100000000000000000000000...000000000000");
/// ```
pub fn excerpt(value: impl fmt::Display) -> String {
    let text = value.to_string();
    if text.chars().nth(48).is_none() {
        return text.replace(char::is_control, " ");
    }
    let head: String = text.chars().take(24).collect();
    let tail_start = text.char_indices().nth_back(11).map_or(0, |(start, _)| start);
    format!("{head}...{}", &text[tail_start..]).replace(char::is_control, " ")
}
