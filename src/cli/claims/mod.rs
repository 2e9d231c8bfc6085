//! Reading the tables that `verify` checks, as people and spreadsheets save them.

mod cell;
mod decode;

use std::path::Path;

use num_bigint::BigInt;

pub(super) use cell::check_not_rounded;

use crate::curve::verify::Claim;
use crate::error::{Error, Result, refuse};
use crate::files;

const NAMES: [&str; 9] = ["r", "t", "q", "k", "D", "a", "b", "x", "y"];
const DELIMITERS: [u8; 5] = [b',', b';', b'\t', b'|', b' '];
/// The header is sought in this many lines.
const MOST_TITLE_LINES: usize = 1000;

/// The text of a row under each of [`NAMES`], where it has any.
pub(super) type Cells<'a> = [Option<&'a str>; 9];

/// Each row of a file or of stdin, or why it cannot be read as a claim.
pub(super) fn read(path: Option<&Path>) -> Result<Vec<Result<Claim>>> {
    let path = path.filter(|path| *path != Path::new("-"));
    decode::text(path)
        .and_then(|text| rows(&text))
        .map_err(|e| e.about(path.map_or("stdin".into(), files::name)))
}

pub(super) fn claim(cells: Cells, read: impl Fn(&str) -> Result<BigInt>) -> Result<Claim> {
    let mut values = [const { None }; 9];
    for ((value, text), name) in values.iter_mut().zip(cells).zip(NAMES) {
        *value = text.map(&read).transpose().map_err(|e| e.about(name))?;
    }
    let [r, t, q, k, d, a, b, x, y] = values;
    let needed = |value: Option<BigInt>, name| {
        value.ok_or_else(|| Error::new(format!("{name} is empty; fill it in")))
    };
    let prime = |value, name| {
        needed(value, name).and_then(|n| cell::check_not_cut(n).map_err(|e| e.about(name)))
    };
    let (r, t, q) = (prime(r, "r")?, needed(t, "t")?, prime(q, "q")?);
    let has_point = x.is_some() || y.is_some();
    let curve = if has_point || a.is_some() || b.is_some() {
        Some([needed(a, "a")?, needed(b, "b")?])
    } else {
        None
    };
    let point = if has_point { Some([needed(x, "x")?, needed(y, "y")?]) } else { None };
    Ok(Claim { r, t, q, k, d, curve, point })
}

fn records(text: &str, delimiter: u8) -> impl Iterator<Item = Vec<String>> {
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes());
    reader.into_byte_records().map_while(std::result::Result::ok).map(move |record| {
        let fields =
            record.iter().map(|field| cell::trimmed(&String::from_utf8_lossy(field)).to_owned());
        fields.filter(|field| delimiter != b' ' || !field.is_empty()).collect()
    })
}

struct Header {
    delimiter: u8,
    names: Vec<String>,
}

impl Header {
    /// The line as a header, if some delimiter parts it into names that include r, t and q or p.
    fn of(line: &str) -> Option<Self> {
        DELIMITERS.into_iter().find_map(|delimiter| {
            let header =
                Self { delimiter, names: records(line.trim_start_matches('#'), delimiter).next()? };
            // A title may well mention r, t and q among its words.
            let is_prose =
                delimiter == b' ' && header.names.iter().filter(|name| name.len() > 1).count() > 2;
            let has = |name| header.columns(name).next().is_some();
            (has("r") && has("t") && (has("q") || has("p")) && !is_prose).then_some(header)
        })
    }

    fn columns(&self, name: &str) -> impl Iterator<Item = usize> {
        (0..self.names.len()).filter(move |&i| self.names[i].eq_ignore_ascii_case(name))
    }

    fn column(&self, name: &str) -> Result<Option<usize>> {
        match self.columns(name).collect::<Vec<_>>()[..] {
            [] if name == "q" => self.column("p"),
            [] => Ok(None),
            [column] => Ok(Some(column)),
            _ => refuse!("the header has two columns named {name}; rename one"),
        }
    }
}

fn rows(text: &str) -> Result<Vec<Result<Claim>>> {
    let (mut start, mut found) = (0, None);
    for line in text.split_inclusive(['\n', '\r']).take(MOST_TITLE_LINES) {
        start += line.len();
        match Header::of(line) {
            // The last of several header-like lines stands right above the rows.
            Some(header) => found = Some((header, start)),
            None if found.is_some() && line.contains(|c: char| c.is_ascii_digit()) => break,
            None => {}
        }
    }
    let Some((header, start)) = found else {
        refuse!(
            "no header names the columns r, t and q; save the table as CSV with a first row such as r,t,q"
        );
    };
    let columns: Vec<Option<usize>> =
        NAMES.iter().map(|name| header.column(name)).collect::<Result<_>>()?;
    // Blank rows, rules, fences, comments, and the headers of files that were joined end to end.
    let is_data = |fields: &Vec<String>| {
        let is_blank = fields.iter().all(|field| field.chars().all(|c| "-:=`".contains(c)));
        !is_blank && !fields[0].starts_with("# ") && fields[0] != "#" && *fields != header.names
    };
    let row = |fields: Vec<String>| {
        if fields.iter().skip(header.names.len()).any(|field| !field.is_empty()) {
            refuse!(
                "the row has more cells than the header; quote a cell that holds the delimiter"
            );
        }
        let text =
            |i: usize| fields.get(columns[i]?).map(String::as_str).filter(|text| !text.is_empty());
        claim(std::array::from_fn(text), cell::integer)
    };
    Ok(records(&text[start..], header.delimiter).filter(is_data).map(row).collect())
}
