use std::path::PathBuf;
use std::sync::Once;

use cpinch::export::{PackageOptions, Target};
use cpinch::{Cause, Pairing, Runner, import::Entry};

use crate::cli::claims::{ClaimArgs, Source, complaint, concluded, warn_of_unchecked};
use crate::cli::failure::{Error, Failure, Outcome, refuse, say, with_flags};
use crate::cli::judging::{self, Judge, Judgement};
use crate::cli::output::OutputArgs;
use crate::cli::report::format::{Format, Kind, Style};
use crate::cli::report::pairings::{self, NamedPairing};
use crate::cli::sink::{check_distinct, write_whole};
use crate::cli::{folder::NewFolder, options::Context, progress};

/// Compute the extension fields, twist and group G2 of a curve's pairing, and export them to other libraries
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cpinch generate --k 6 --d 3 --over bls12-377 --security 128 -o curve.csv
  cpinch pairing curve.csv --crate outer --scalar-field ark_bls12_377::Fq
  cpinch pairing curve.csv -o curve.gp
  cpinch pairing curves.csv --format sage
  cpinch pairing --p 103 --r 97 --b 5

The embedding degree k may be from 2 to 64. If an input row gives its own tower of extension fields
(the columns modulus and xi) or its own generator of G2 (x2 and y2), the given values are checked
and then used.")]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    claims: ClaimArgs,
    /// Write a tuned Cargo package for arkworks 0.6 in the new folder DIR; it needs (k, D) = (4, 1), (6, 3), (8, 1) or (12, 3)
    #[arg(long = "crate", value_name = "DIR", conflicts_with_all = ["ate", "hex", "OutputArgs"])]
    package: Option<PathBuf>,
    /// Use this type of another crate as the package's Fr, as in ark_bls12_377::Fq
    #[arg(long, value_name = "PATH", requires = "package")]
    scalar_field: Option<String>,
    /// Append ate_loop and ate: the ate pairing's Miller loop length T, and the ate pairing of the generators of G1 and G2
    #[arg(long)]
    ate: bool,
    /// Write the numbers of a table or a script in hexadecimal, which a spreadsheet does not round
    #[arg(long, help_heading = "Output")]
    hex: bool,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Outcome {
        if let Some(path) = &self.package {
            let folder = NewFolder::at(path)?;
            let mut options = PackageOptions::new(folder.name());
            options.scalar_field = self.scalar_field;
            options.check()?;
            let mut entry = only_entry(self.claims.read()?, "arkworks")?;
            options.curve_name = entry.name.clone();
            let package =
                exported(context, &mut entry, |runner, pairing| runner.package(pairing, &options))?;
            folder.write(&package.files)?;
            package.remarks.iter().map(with_flags).for_each(say);
            warn_of_unchecked(&entry.unchecked);
            return Ok(());
        }
        let output = self.output.for_pairings()?;
        check_distinct(output.path.as_deref(), &self.claims.file)?;
        let (target, library) = match output.style.kind {
            Kind::Pbc => (Target::Pbc, "PBC"),
            Kind::Arkworks => (Target::Arkworks, "arkworks"),
            _ => {
                return judging::write(
                    context,
                    self.claims.read()?,
                    &Completer { hex: self.hex, ate: self.ate, lacks_ate: Once::new() },
                    &output,
                );
            }
        };
        if self.ate {
            refuse!(
                "a file for {library} has no place for the ate pairing; drop --ate, or choose another --format"
            );
        }
        let target = if self.hex { target.in_hexadecimal()? } else { target };
        let mut entry = only_entry(self.claims.read()?, library)?;
        let name = entry.name.clone();
        let file = exported(context, &mut entry, |runner, pairing| {
            runner.export(pairing, target, name.as_deref())
        })?;
        write_whole(output.path.as_deref(), file.text.as_bytes())?;
        file.remarks.iter().map(with_flags).for_each(say);
        warn_of_unchecked(&entry.unchecked);
        Ok(())
    }
}

struct Completer {
    hex: bool,
    ate: bool,
    /// Ensures that the warning about a missing or trivial ate pairing is printed only once.
    lacks_ate: Once,
}

impl Judge for Completer {
    type Row = NamedPairing;
    /// A thread takes one input curve at a time, since computing each pairing is slow.
    const PORTION_BYTES: usize = 1;
    const WHERE_THE_REASONS_ARE: &str = "each is named above, and is left out";

    fn judge(&self, entry: &mut Entry) -> Judgement<NamedPairing> {
        if let (Ok(claim), true) = (&mut entry.claim, self.ate) {
            claim.tower.get_or_insert_default().with_ate = true;
        }
        let complete = |claim: &_| cpinch::pairing(claim)?.on_its_highest_twist();
        let pairing = match concluded(entry, complete, |pairing| &pairing.verdict) {
            Ok(pairing) => pairing,
            Err(complaint) => return Judgement::LeftOut(complaint),
        };
        if self.ate && !pairing.tower.has_a_useful_ate() {
            self.lacks_ate.call_once(|| say("warning: ate is empty where k = 2, and is 1 where r^2 divides T^k - 1; use the column pairing there"));
        }
        Judgement::Row { row: NamedPairing { name: entry.name.clone(), pairing }, holds: true }
    }

    fn format(&self, style: Style, first: &[NamedPairing]) -> Box<dyn Format<NamedPairing>> {
        pairings::format(style, self.hex, self.ate, first)
    }
}

/// Returns the input's only curve, and fails if it has more or none, since a file for PBC or
/// arkworks holds exactly one.
fn only_entry(source: Source, library: &str) -> Outcome<Entry> {
    let input = match source {
        Source::Options(entry) => return Ok(*entry),
        Source::File(input) => input,
    };
    let layout = input.layout()?;
    let mut records = layout.records();
    match (records.next(), records.count()) {
        (Some(record), 0) => Ok(input.entry(&layout, record)),
        (first, others) => refuse!(
            "a file for {library} holds one curve, and the input has {}; give one row",
            usize::from(first.is_some()) + others
        ),
    }
}

fn exported<T>(
    context: &Context,
    entry: &mut Entry,
    export: impl Fn(&Runner, &Pairing) -> Result<T, cpinch::Error>,
) -> Outcome<T> {
    let complete = |runner: &Runner| {
        Ok(concluded(entry, |claim| runner.pairing(claim), |pairing| &pairing.verdict))
    };
    let pairing = progress::shown(context, complete)?.map_err(Failure::Failed)?;
    match progress::shown(context, |runner| Ok(export(runner, &pairing)))? {
        // The pairing may be degenerate on the twist that the export needs, which is a failed check
        // and not bad input.
        Err(error) if error.cause() != Cause::NotExportable => {
            Err(Failure::Failed(complaint(entry, Error::from(error))))
        }
        result => Ok(result?),
    }
}
