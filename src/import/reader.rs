//! Detecting the layout of a text, and reading its curves.

use std::fmt;

use super::entry::Entry;
use super::layout::{Layout, offset};
use super::{json::Json, pbc::Pbc, script::Assignments, table::Table};
use crate::error::{Result, refuse, require};

/// Reads every curve of a text. A curve whose values are malformed is no error here: its
/// [`Entry::claim`] says why.
///
/// # Errors
///
/// As for [`Reader::new`].
pub fn read(text: &str) -> Result<Vec<Entry>> {
    let reader = Reader::new(text)?;
    Ok(reader.records().map(|record| reader.entry(record)).collect())
}

/// Reads a long input in bounded memory. Cutting it into records is cheap, and several threads can
/// then turn the records into entries.
///
/// ```
/// let reader = cpinch::import::Reader::new("r,q\n97,103\n97,105\n")?;
/// let valid = reader.records().map(|record| reader.entry(record).verify().is_valid());
/// assert!(valid.eq([true, false]));
/// # Ok::<(), cpinch::Error>(())
/// ```
pub struct Reader<'a> {
    text: &'a str,
    layout: Box<dyn Layout + 'a>,
}

impl fmt::Debug for Reader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").finish_non_exhaustive()
    }
}

/// The place of one curve in the text of a [`Reader`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// The position among the curves, from 1.
    pub number: u64,
    /// The bytes that describe the curve. In a script they only mark where it is.
    pub bytes: std::ops::Range<usize>,
}

impl<'a> Reader<'a> {
    /// Detects the layout of a text.
    ///
    /// # Errors
    ///
    /// The text is empty, has no known layout, or is broken as a whole.
    pub fn new(text: &'a str) -> Result<Self> {
        let text = text.trim_start_matches('\u{feff}');
        require!(!text.trim().is_empty(), Missing: "the input is empty; give a curve's parameters");
        Ok(Self { text, layout: layout(text)? })
    }

    /// Returns the records, in order.
    pub fn records(&self) -> impl Iterator<Item = Record> + Send {
        (1..).zip(self.layout.records()).map(|(number, part)| {
            let start = offset(part, self.text);
            Record { number, bytes: start..start + part.len() }
        })
    }

    /// Reads a record.
    ///
    /// # Panics
    ///
    /// It may if the record is another reader's.
    pub fn entry(&self, record: Record) -> Entry {
        let mut fields = self.layout.fields(&self.text[record.bytes]);
        fields.join_coefficients();
        let (note, claim) = (fields.assign_roles(), fields.claim());
        let mut entry = fields.into_entry(record.number, claim);
        entry.notes.extend(note);
        self.layout.unread().into_iter().for_each(|unread| entry.unchecked.merge(unread));
        entry
    }
}

/// Detects the file format of a text. The formats that are recognised most reliably are tried
/// first.
fn layout(text: &str) -> Result<Box<dyn Layout + '_>> {
    if let Some(json) = Json::at_the_start(text)? {
        return Ok(Box::new(json));
    }
    let table = Table::under_a_plain_header(text)?;
    // A call such as f(a, q, r, b) in a script looks like a table's header, but has no data rows
    // under it. So unless a table with a row was found, try reading the text as a script.
    if !table.as_ref().is_some_and(Table::has_a_row)
        && let Some(assignments) = Assignments::new(text, false)?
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
    if let Some(table) = Table::under_any_header(text)? {
        return Ok(Box::new(table));
    }
    match Assignments::new(text, true)? {
        Some(assignments) => Ok(Box::new(assignments)),
        None => refuse!(
            Malformed: "no header names the columns r and q, and this is no other layout that verify reads; give a table such as CSV with a first row r,t,q, assignments such as q = 103, the JSON of cpinch, std-curves or ecgen, or a PBC parameter file"
        ),
    }
}
