//! The output of `pairing`: tables, scripts, and the files of two libraries.

mod arkworks;
mod pbc;
mod row;
mod script;
mod template;

use std::fmt;

pub(crate) use row::NamedPairing;

use super::format::{Format, Kind, Style, Tabulated};
use super::{header, script::Language};
use crate::error::Result;

/// A table whose columns suit the first rows, or a script.
pub(crate) fn format(
    style: Style,
    hex: bool,
    first: &[NamedPairing],
) -> Box<dyn Format<NamedPairing>> {
    let values = move |row: &NamedPairing| row.values(hex);
    match Language::of(style.kind) {
        Some(language) => Box::new(script::PairingScript { language, hex }),
        None => Box::new(Tabulated {
            table: style.format_for(&header(row::NAMES), &Vec::from_iter(first.iter().map(values))),
            values,
        }),
    }
}

/// A library that reads one curve from a file of its own.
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

    /// Whether it puts G2 on the quadratic twist, even of a curve that has a higher one.
    pub fn needs_the_quadratic_twist(self, k: u32) -> bool {
        match self {
            Self::Pbc => k % 4 == 2,
            Self::Arkworks => k == 4 || k == 6,
        }
    }

    /// Fails if the library cannot hold the curve.
    pub fn file(self, row: &NamedPairing) -> Result<String> {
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
