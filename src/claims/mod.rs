//! Reading the parameters that `verify` checks, as people publish them and spreadsheets save them.
//!
//! A file's content picks its layout. A layout cuts the text into records, which costs little, and
//! later reads each into fields, which threads can share out.

mod cell;
mod decode;
mod ecgen;
mod fields;
mod json;
mod pbc;
mod records;
mod std_curves;
mod table;

use std::path::Path;

pub(crate) use cell::check_not_rounded;
pub(crate) use fields::{Fields, Key};

use crate::error::{Result, refuse};
use crate::files;

pub(crate) trait Layout: Sync {
    /// The parts of the text that each hold one claim, in order.
    fn records(&self) -> Box<dyn Iterator<Item = &str> + Send + '_>;

    /// A record's fields, and why it cannot be a claim if it cannot.
    fn fields<'a>(&self, record: &'a str) -> Fields<'a>;
}

pub(crate) struct Input {
    name: String,
    pub text: String,
    pub code_page_is_guessed: bool,
}

impl Input {
    /// `None` is stdin.
    pub fn read(path: Option<&Path>) -> Result<Self> {
        let path = path.filter(|path| *path != Path::new("-"));
        let name = path.map_or("stdin".into(), files::name);
        let (text, code_page_is_guessed) = decode::text(path).map_err(|e| e.about(&name))?;
        Ok(Self { name, text, code_page_is_guessed })
    }

    pub fn layout(&self) -> Result<Box<dyn Layout + '_>> {
        layout(&self.text).map_err(|e| e.about(&self.name))
    }
}

fn layout(text: &str) -> Result<Box<dyn Layout + '_>> {
    if json::is_json(text) {
        return Ok(Box::new(json::Json::new(text)?));
    }
    if let Some(table) = table::Table::new(text)? {
        return Ok(Box::new(table));
    }
    match pbc::Pbc::new(text) {
        Some(pbc) => Ok(Box::new(pbc)),
        None => refuse!(
            "no header names the columns r and q, and this is no other layout that verify reads; give a table such as CSV with a first row r,t,q, the JSON of cpinch, std-curves or ecgen, or a PBC parameter file"
        ),
    }
}
