use crate::cli::claims::{ClaimArgs, Entry, Source};
use crate::cli::failure::{Failure, Outcome, say};
use crate::cli::judging::{self, Judge, Judgement};
use crate::cli::options::Context;
use crate::cli::output::{Output, OutputArgs};
use crate::cli::progress;
use crate::cli::report::format::{Format, Style};
use crate::cli::report::pairings::{self, Library, NamedPairing};
use crate::cli::sink::{check_distinct, write_whole};
use crate::error::{Result, excerpt, refuse};
use crate::pairing::TowerClaim;
use crate::{Claim, Pairing};

/// Complete curves with their tower, twist and G2, and export them to other libraries
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cpinch generate --k 6 --security 128 --r-two-adicity 32 --pairing-friendly-field | cpinch pairing -o curve.rs
  cpinch pairing curves.csv --format sage
  cpinch pairing --p 103 --r 97 --b 5

It serves k from 2 to 64. A row may bring its own modulus, xi, x2 and y2, which are checked and kept.")]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    claims: ClaimArgs,
    /// Write the numbers of a table or a script in hexadecimal, which a spreadsheet does not round
    #[arg(long, help_heading = "Output")]
    hex: bool,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Outcome {
        let output = self.output.for_pairings()?;
        check_distinct(output.path.as_deref(), &self.claims.file)?;
        match Library::of(output.style.kind) {
            Some(_) if self.hex => refuse!("the formats pbc and arkworks are decimal; drop --hex"),
            Some(library) => export(context, self.claims.read()?, library, &output),
            None => {
                judging::write(context, self.claims.read()?, &Completer { hex: self.hex }, &output)
            }
        }
    }
}

/// A claim's pairing, on the twist that the output needs. A tower that is given for another twist is
/// checked, and then gives way to the default.
fn complete(claim: &Claim, library: Option<Library>) -> Result<Pairing> {
    let pairing = crate::pairing(claim)?;
    let quadratic_twist =
        library.is_some_and(|library| library.needs_the_quadratic_twist(pairing.k));
    let degree =
        if quadratic_twist { 2 } else { pairing.curve.largest_twist_degree(pairing.k as usize) };
    if pairing.tower.twist_degree as usize == degree {
        return Ok(pairing);
    }
    crate::pairing(&Claim {
        curve: Some([pairing.curve.a.into(), pairing.curve.b.into()]),
        tower: Some(Box::new(TowerClaim { quadratic_twist, ..TowerClaim::default() })),
        ..claim.clone()
    })
}

/// The error names the row, and says why it has no pairing.
fn named_pairing(entry: &Entry, library: Option<Library>) -> Result<NamedPairing, String> {
    match entry.claim.clone().and_then(|claim| complete(&claim, library)) {
        Ok(pairing) => Ok(NamedPairing { name: entry.name.clone(), pairing }),
        Err(error) => {
            let name =
                entry.name.as_ref().map(|name| format!(" ({})", excerpt(name))).unwrap_or_default();
            Err(format!(
                "row {}{name}: {}",
                entry.number,
                entry.in_its_own_terms(error.to_string())
            ))
        }
    }
}

struct Completer {
    hex: bool,
}

impl Judge for Completer {
    type Row = NamedPairing;
    /// One row is work enough.
    const PORTION_BYTES: usize = 1;
    const WHERE_THE_REASONS_ARE: &str = "each is named above, and is left out";

    fn judge(&self, entry: Entry) -> Judgement<NamedPairing> {
        named_pairing(&entry, None)
            .map_or_else(Judgement::LeftOut, |row| Judgement::Row { row, holds: true })
    }

    fn format(&self, style: Style, first: &[NamedPairing]) -> Box<dyn Format<NamedPairing>> {
        pairings::format(style, self.hex, first)
    }
}

/// Writes the file of a library, which holds one curve.
fn export(context: &Context, source: Source, library: Library, output: &Output) -> Outcome {
    let entry = match source {
        Source::Options(entry) => *entry,
        Source::File(input) => {
            let layout = input.layout()?;
            let mut records = layout.records();
            match (records.next(), records.count()) {
                (Some(record), 0) => input.entry(&*layout, 1, record),
                (first, others) => refuse!(
                    "a file for {library} holds one curve, and the input has {}; give one row",
                    usize::from(first.is_some()) + others
                ),
            }
        }
    };
    let found = progress::map(context, &[entry], |entry| named_pairing(entry, Some(library)))?;
    let row = found.into_iter().next().expect("there was one entry").map_err(Failure::Failed)?;
    let file = library.file(&row)?;
    write_whole(output.path.as_deref(), file.text.as_bytes())?;
    file.remarks.iter().for_each(say);
    Ok(())
}
