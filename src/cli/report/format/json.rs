//! JSON: an array with an object on each line. A number that a double cannot hold exactly is
//! written as a string.

use super::style::{Format, Frame};
use crate::cli::report::Value;

pub(super) struct Json {
    keys: Vec<String>,
}

impl Json {
    pub fn new(frame: &Frame) -> Self {
        Self {
            keys: frame.columns.iter().map(|column| string(&column.name.plain(false))).collect(),
        }
    }
}

fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

impl Format for Json {
    fn open(&self, out: &mut Vec<u8>) {
        out.push(b'[');
    }

    fn row(&self, values: &[Value], out: &mut Vec<u8>) {
        let is_double = |text: &str| !text.contains('e') || text.parse().is_ok_and(f64::is_normal);
        let member = |(key, value): (&String, &Value)| match value {
            Value::Empty => format!("{key}: null"),
            Value::Exact(_) | Value::Text(_) => format!("{key}: {}", string(&value.plain(false))),
            Value::List(numbers) => {
                format!("{key}: [{}]", Vec::from_iter(numbers.split(' ').map(string)).join(", "))
            }
            Value::Real(text) if !is_double(text) => format!("{key}: {}", string(text)),
            _ => format!("{key}: {}", value.plain(false)),
        };
        let members: Vec<String> = self.keys.iter().zip(values).map(member).collect();
        out.extend(format!("\n  {{{}}}", members.join(", ")).bytes());
    }

    fn joint(&self) -> &'static str {
        ","
    }

    fn close(&self) -> &'static str {
        "\n]\n"
    }
}
