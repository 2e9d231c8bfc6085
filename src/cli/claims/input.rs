//! An input file of curves to check, and the detection of its format (its *layout*).

use std::path::Path;

use super::layout::Layout;
use super::{assignments::Assignments, json::Json, pbc::Pbc, table::Table};
use super::{decode, entry::Entry};
use crate::cli::failure::{About, Result, refuse};
use crate::cli::files;

pub(in crate::cli) struct Input {
    name: String,
    pub text: String,
    pub code_page_is_guessed: bool,
    /// Whether the curves in this file may have a composite r.
    composite: bool,
}

impl Input {
    /// Reads a file, or stdin for `None`.
    pub(super) fn read(path: Option<&Path>, composite: bool) -> Result<Self> {
        let path = path.filter(|path| *path != Path::new("-"));
        let name = path.map_or("stdin".into(), files::name);
        let (text, code_page_is_guessed) = decode::text(path).map_err(|e| e.about(&name))?;
        Ok(Self { name, text, code_page_is_guessed, composite })
    }

    /// Parses `record`, the part of the input that holds one curve, in the file format `layout`.
    pub fn entry(&self, layout: &dyn Layout, number: u64, record: &str) -> Entry {
        let fields = layout.fields(record);
        let claim = fields.claim();
        fields.entry(number, claim, self.composite)
    }

    pub fn layout(&self) -> Result<Box<dyn Layout + '_>> {
        layout(&self.text).map_err(|e| e.about(&self.name))
    }
}

/// Detects the file format of a text. The formats that are recognised most reliably are tried
/// first. The last resort is a table whose header line starts with `#`.
fn layout(text: &str) -> Result<Box<dyn Layout + '_>> {
    if let Some(json) = Json::at_the_start(text)? {
        return Ok(Box::new(json));
    }
    let table = Table::under_a_plain_header(text)?;
    // A call such as f(a, q, r, b) in a script looks like a table's header, but has no data rows
    // under it. So unless a table with a row was found, try reading the text as a script.
    if !table.as_ref().is_some_and(Table::has_a_row)
        && let Some(assignments) = Assignments::new(text)?
    {
        return Ok(Box::new(assignments));
    }
    // A title such as "prime order" looks like a table's header, because "prime" is a synonym of q.
    // So a space-separated header that names q only by a synonym is accepted only if a data row
    // follows it.
    if let Some(table) = table.filter(|table| table.has_a_row() || !table.has_words_for_a_header())
    {
        return Ok(Box::new(table));
    }
    if let Some(pbc) = Pbc::new(text) {
        return Ok(Box::new(pbc));
    }
    if let Some(json) = Json::in_a_fence(text)? {
        return Ok(Box::new(json));
    }
    match Table::under_any_header(text)? {
        Some(table) => Ok(Box::new(table)),
        None => refuse!(
            "no header names the columns r and q, and this is no other layout that verify reads; give a table such as CSV with a first row r,t,q, assignments such as q = 103, the JSON of cpinch, std-curves or ecgen, or a PBC parameter file"
        ),
    }
}
