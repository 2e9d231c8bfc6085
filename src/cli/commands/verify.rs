use cpinch::checking::{self, columns};
use cpinch::import::Entry;

use crate::cli::claims::{ClaimArgs, help_on_names};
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

Names that a file may use, in any letter case (docs/checking.md explains them):
{}
The column unchecked names every value of the input that was not used in a check. The columns
security and security_if_special are estimates, and no guarantee.", help_on_names()))]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    claims: ClaimArgs,
    /// For j = 0 or 1728, append beta, lambda and a short basis: the automorphism with that beta multiplies G1 by lambda
    #[arg(long)]
    glv: bool,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Outcome {
        let output = self.output.for_sheet()?;
        check_distinct(output.path.as_deref(), &self.claims.file)?;
        judging::write(context, self.claims.read()?, &Verifier { glv: self.glv }, &output)
    }
}

struct Verifier {
    glv: bool,
}

impl Judge for Verifier {
    type Row = [Value];
    /// A thread takes this many bytes of input at a time, which is many rows of small numbers or a
    /// few of large ones.
    const PORTION_BYTES: usize = 1 << 11;
    const WHERE_THE_REASONS_ARE: &str = "the column reason says why";

    fn judge(&self, entry: &mut Entry) -> Judgement<Vec<Value>> {
        let mut verdict = entry.verify();
        let claim = entry.claim.as_ref().ok().filter(|_| self.glv && verdict.is_valid());
        let glv = claim.and_then(|claim| {
            checking::glv(claim, &verdict).map_err(|why| verdict.notes.push(why.to_string())).ok()
        });
        let mut row = verdicts::row(columns::VERDICT, entry, &verdict);
        if self.glv {
            let empty = || vec![Value::Empty; columns::GLV.len()];
            row.extend(glv.map_or_else(empty, |glv| verdicts::row(columns::GLV, entry, &glv)));
        }
        Judgement::Row { holds: verdict.is_valid(), row }
    }

    fn format(&self, style: Style, first: &[Vec<Value>]) -> Box<dyn Format> {
        let appended = verdicts::header(if self.glv { columns::GLV } else { &[] });
        style.format_for(&[verdicts::header(columns::VERDICT), appended].concat(), first)
    }
}
