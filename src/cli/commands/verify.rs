use cpinch::checking::columns;

use crate::cli::claims::{ClaimArgs, Entry, help_on_names};
use crate::cli::failure::Outcome;
use crate::cli::judging::{self, Judge, Judgement};
use crate::cli::report::format::{Format, Style};
use crate::cli::report::{Value, verdicts};
use crate::cli::{options::Context, output::OutputArgs, sink::check_distinct};

/// Check triples and their curves, from a file or from the options
#[derive(clap::Args)]
#[command(after_help = format!("\
Examples:
  cpinch verify curves.csv
  cpinch list --k 12 --d 3 --rho 1.5 --range 5..1e5 --curve | cpinch verify
  cpinch verify --r 97 --t 7 --q 103
  cpinch verify --p 103 --r 97 --h 1 --b 5

Names that a file may use, in any letter case (docs/checking.md has more synonyms):
{}
The column unchecked names every value of the input that was not used in a check. The columns
security and security_if_special are estimates, and no guarantee.", help_on_names()))]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    claims: ClaimArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Outcome {
        let output = self.output.for_sheet()?;
        check_distinct(output.path.as_deref(), &self.claims.file)?;
        judging::write(context, self.claims.read()?, &Verifier, &output)
    }
}

struct Verifier;

impl Judge for Verifier {
    type Row = [Value];
    /// A thread takes this many bytes of input at a time, which is many rows of small numbers or a
    /// few of large ones.
    const PORTION_BYTES: usize = 1 << 11;
    const WHERE_THE_REASONS_ARE: &str = "the column reason says why";

    fn judge(&self, entry: &mut Entry) -> Judgement<Vec<Value>> {
        let verdict = entry.read.verify();
        let row = verdicts::row(columns::VERDICT, &entry.read, &verdict);
        Judgement::Row { holds: verdict.is_valid(), row }
    }

    fn format(&self, style: Style, first: &[Vec<Value>]) -> Box<dyn Format> {
        style.format_for(&verdicts::header(columns::VERDICT), first)
    }
}
