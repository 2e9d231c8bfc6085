//! The output of `pairing`: tables, scripts for PARI/GP and SageMath, and files for PBC and arkworks.

mod arkworks;
mod pbc;
mod row;
mod script;
mod template;

use std::fmt;

pub(crate) use row::NamedPairing;

use super::format::{Format, Kind, Style, Tabulated};
use super::{header, script::Language};
use crate::cli::failure::say;
use crate::error::Result;
use script::Script;

/// Exported code or parameters.
pub(crate) struct Export {
    pub text: String,
    /// What the user should know before using the text. The caller decides how to show these.
    pub remarks: Vec<String>,
}

/// Returns the format of a table or a script. The first rows determine the column widths of a table,
/// and the stack size that a gp script asks for.
pub(crate) fn format(
    style: Style,
    hex: bool,
    first: &[NamedPairing],
) -> Box<dyn Format<NamedPairing>> {
    let values = move |row: &NamedPairing| row.values(hex);
    match Language::of(style.kind) {
        Some(language) => Box::new(Script::new(language, hex, first)),
        None => Box::new(Tabulated {
            table: style.format_for(&header(row::NAMES), &Vec::from_iter(first.iter().map(values))),
            values,
        }),
    }
}

impl Format<NamedPairing> for Script {
    fn open(&self, out: &mut Vec<u8>) {
        let Export { text, remarks } = self.preamble();
        remarks.iter().for_each(say);
        out.extend(text.bytes());
    }

    fn row(&self, row: &NamedPairing, out: &mut Vec<u8>) {
        out.extend(self.section(row).bytes());
    }
}

/// A library whose export holds exactly one curve.
#[derive(Clone, Copy)]
pub(crate) enum Library {
    Pbc,
    Arkworks,
}

impl Library {
    pub fn of(kind: Kind) -> Option<Self> {
        match kind {
            Kind::Pbc => Some(Self::Pbc),
            Kind::Arkworks => Some(Self::Arkworks),
            _ => None,
        }
    }

    /// Returns whether the export puts G2 on the quadratic twist, even if a twist of higher degree exists.
    pub fn needs_the_quadratic_twist(self, k: u32) -> bool {
        match self {
            Self::Pbc => k % 4 == 2,
            Self::Arkworks => k == 4 || k == 6,
        }
    }

    /// Returns the file for this library. Fails if the export does not support the curve.
    pub fn file(self, row: &NamedPairing) -> Result<Export> {
        match self {
            Self::Pbc => pbc::parameters(row),
            Self::Arkworks => arkworks::module(row),
        }
    }
}

impl fmt::Display for Library {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Pbc => "PBC",
            Self::Arkworks => "arkworks",
        })
    }
}
