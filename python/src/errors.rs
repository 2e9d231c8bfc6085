//! The library's errors, with each setting named by its Python keyword argument.

use cpinch::{Message, Setting, SettingValue};

use crate::rows::{Row, Value, row};

/// An error of the library. If it arose from parsing a keyword argument, `keyword` names that
/// argument.
pub struct Refusal {
    pub error: cpinch::Error,
    pub keyword: Option<&'static str>,
}

pub type Result<T> = std::result::Result<T, Refusal>;

impl From<cpinch::Error> for Refusal {
    fn from(error: cpinch::Error) -> Self {
        Self { error, keyword: None }
    }
}

fn keyword(setting: Setting) -> &'static str {
    if setting == Setting::Range { "r" } else { setting.name() }
}

pub fn worded(message: &Message) -> String {
    message.worded(|setting| keyword(setting).into())
}

/// Converts a setting's value to a Python value that can be passed as that keyword argument.
fn argument(value: &SettingValue) -> Value {
    match value {
        SettingValue::Integer(n) => n.into(),
        SettingValue::Range(range) => [range.start(), range.end()].into_iter().collect(),
        SettingValue::On => true.into(),
        SettingValue::Unset => Value::None,
        other => other.to_string().into(),
    }
}

/// Returns the cause of an error, the keyword argument at fault, its limit, and the changed
/// arguments that would make the call succeed.
pub fn data_of(error: &cpinch::Error) -> Row {
    let remedy =
        error.remedy().iter().map(|change| (keyword(change.setting), argument(&change.value)));
    row! {
        cause: format!("{:?}", error.cause()),
        keyword: error.setting().map(|setting| keyword(setting).to_owned()),
        limit: error.limit().map(argument),
        remedy: Value::Dict(remedy.collect()),
    }
}

impl Refusal {
    /// Returns the arguments of the Python exception.
    pub fn into_row(self) -> Row {
        let (message, mut data) = (worded(self.error.message()), data_of(&self.error));
        let Some(keyword) = self.keyword else {
            return [data, row! { message: message }].concat();
        };
        data.retain(|(name, _)| *name != "keyword");
        [data, row! { message: format!("{keyword}: {message}"), keyword: keyword.to_owned() }]
            .concat()
    }
}
