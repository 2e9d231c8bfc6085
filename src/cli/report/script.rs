//! Adapts the library's PARI/GP and SageMath writers to `Format`, so that scripts can be streamed.

use cpinch::Parameters;
use cpinch::export::{Language, PairingScript, Script};

use super::format::{Format, Kind};
use super::pairings::NamedPairing;
use crate::cli::failure::{say, with_flags};

pub(super) fn script_for(kind: Kind, hex: bool) -> Option<Script> {
    let language = match kind {
        Kind::Gp => Language::Gp,
        Kind::Sage => Language::Sage,
        _ => return None,
    };
    Some(Script::new(language, hex))
}

pub(super) struct TripleScript(pub Script);

impl Format<Parameters> for TripleScript {
    fn open(&self, out: &mut Vec<u8>) {
        out.extend(self.0.triples_preamble().bytes());
    }

    fn row(&self, parameters: &Parameters, out: &mut Vec<u8>) {
        out.extend(self.0.triple(parameters).bytes());
    }
}

impl Format<NamedPairing> for PairingScript {
    fn open(&self, out: &mut Vec<u8>) {
        let preamble = self.preamble();
        preamble.remarks.iter().map(with_flags).for_each(say);
        out.extend(preamble.text.bytes());
    }

    fn row(&self, row: &NamedPairing, out: &mut Vec<u8>) {
        out.extend(self.section(&row.pairing, row.name.as_deref()).bytes());
    }
}
