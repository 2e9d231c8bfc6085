//! The formats that people read: aligned text, Markdown and LaTeX.

use super::style::{Column, Format, Frame};
use crate::cli::report::Value;

pub(super) struct Text(pub Frame);

impl Format for Text {
    fn open(&self, out: &mut Vec<u8>) {
        if let Some(header) = self.0.header() {
            self.row(&header, out);
        }
    }

    fn row(&self, values: &[Value], out: &mut Vec<u8>) {
        let entry = |(column, value): (&Column, &Value)| {
            let name_width =
                if self.0.style.has_header { column.name.plain(false).len() } else { 0 };
            let text = value.plain(self.0.style.decimal_comma).replace(char::is_control, " ");
            let padding =
                " ".repeat(column.width.max(name_width).saturating_sub(text.chars().count()));
            if column.is_text { text + &padding } else { padding + &text }
        };
        let line = self.0.columns.iter().zip(values).map(entry).collect::<Vec<_>>().join("  ");
        out.extend(line.trim_end().bytes().chain([b'\n']));
    }
}

pub(super) struct Markdown(pub Frame);

/// Escapes Markdown's special characters. An underscore after a letter or digit starts no emphasis,
/// so names such as I_N2 stay as they are.
fn markdown_escaped(text: &str) -> String {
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
            Value::Text(text) => markdown_escaped(text),
            _ => value.plain(self.0.style.decimal_comma).into(),
        };
        out.extend(
            format!("| {} |\n", values.iter().map(entry).collect::<Vec<_>>().join(" | ")).bytes(),
        );
    }
}

pub(super) struct Latex(pub Frame);

fn latex_escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".into(),
        '~' | '^' => format!("\\{c}{{}}"),
        '<' | '>' | '|' => format!("${c}$"),
        // LaTeX would read `[` or `*` at the start of a row as an argument of the `\\` that ends
        // the row before.
        '[' | '*' => format!("{{{c}}}"),
        // Plain LaTeX has no glyph for most characters past Latin-1, so all but printable ASCII and
        // most Latin-1 letters are written as code points.
        ' '..='~' => c.into(),
        _ if c.is_alphabetic() && ('À'..='ÿ').contains(&c) && !"ÐÞðþ".contains(c) => c.into(),
        _ => format!("(U+{:04X})", u32::from(c)),
    };
    // TeX would turn these pairs into a dash, a quotation mark, or an inverted ! or ?.
    let is_ligature =
        |pair| matches!(pair, ('-', '-') | ('`' | '!' | '?', '`') | ('\'', '\'') | (',', ','));
    let pairs = text.chars().zip(text.chars().skip(1).chain([' ']));
    pairs.map(|pair| escape(pair.0) + if is_ligature(pair) { "{}" } else { "" }).collect()
}

impl Format for Latex {
    fn open(&self, out: &mut Vec<u8>) {
        let alignment: String =
            self.0.columns.iter().map(|column| if column.is_text { 'l' } else { 'r' }).collect();
        out.extend(format!("\\begin{{tabular}}{{{alignment}}}\n\\hline\n").bytes());
        if let Some(header) = self.0.header() {
            self.row(&header, out);
            out.extend(b"\\hline\n");
        }
    }

    fn row(&self, values: &[Value], out: &mut Vec<u8>) {
        let entry = |value: &Value| match (value, value.plain(self.0.style.decimal_comma)) {
            (Value::Bold(n), _) => format!("\\textbf{{{n}}}"),
            (Value::Text(text), _) => latex_escaped(text),
            (_, number) => {
                number.strip_prefix('-').map_or(number.to_string(), |size| format!("$-${size}"))
            }
        };
        out.extend(
            format!("{} \\\\\n", values.iter().map(entry).collect::<Vec<_>>().join(" & ")).bytes(),
        );
    }

    fn close(&self) -> &'static str {
        "\\hline\n\\end{tabular}\n"
    }
}
