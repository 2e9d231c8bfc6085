//! A LaTeX `tabular` that needs no package.

use super::style::{Format, Frame};
use crate::cli::report::Value;

pub(super) struct Latex(pub Frame);

fn escaped(text: &str) -> String {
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
            (Value::Text(text), _) => escaped(text),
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
