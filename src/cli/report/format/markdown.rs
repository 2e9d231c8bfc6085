//! A Markdown table.

use super::style::{Format, Frame};
use crate::cli::report::Value;

pub(super) struct Markdown(pub Frame);

/// Escapes Markdown's special characters. An underscore after a letter or digit starts no emphasis,
/// so names such as I_N2 stay as they are.
fn escaped(text: &str) -> String {
    let (mut out, mut previous) = (String::new(), ' ');
    for c in text.chars() {
        if "\\`*[]<|&~$".contains(c) || (c == '_' && !previous.is_alphanumeric()) {
            out.push('\\');
        }
        out.push(if c.is_control() { ' ' } else { c });
        previous = c;
    }
    out
}

impl Format for Markdown {
    /// Markdown requires a header row, so with `--no-header` a row of empty cells is written.
    fn open(&self, out: &mut Vec<u8>) {
        self.row(&self.0.header().unwrap_or(vec![Value::Empty; self.0.columns.len()]), out);
        let rules =
            self.0.columns.iter().map(|column| if column.is_text { "| --- " } else { "| ---: " });
        out.extend(rules.chain(["|\n"]).flat_map(str::bytes));
    }

    fn row(&self, values: &[Value], out: &mut Vec<u8>) {
        let entry = |value: &Value| match value {
            Value::Bold(n) => format!("**{n}**"),
            Value::Text(text) => escaped(text),
            _ => value.plain(self.0.style.decimal_comma).into(),
        };
        out.extend(
            format!("| {} |\n", values.iter().map(entry).collect::<Vec<_>>().join(" | ")).bytes(),
        );
    }
}
