use crate::cli::claims::{ClaimArgs, Entry};
use crate::cli::failure::Outcome;
use crate::cli::judging::{self, Judge, Judgement};
use crate::cli::report::format::{Format, Style};
use crate::cli::report::{Value, verdicts};
use crate::cli::{options::Context, output::OutputArgs, sink::check_distinct};

/// Check triples and their curves, from a file or from the options
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cpinch verify curves.csv
  cpinch list --k 12 --d 3 --rho 1.5 --range 5..1e5 --curve | cpinch verify
  cpinch verify --r 97 --t 7 --q 103
  cpinch verify --p 103 --r 97 --h 1 --b 5

Names that a file may use, in any letter case (docs/curves.md has more synonyms):
  q, p, prime, field_modulus     r, subgroup_order     t, trace, tr
  n, order, curve_order          h, cofactor           k, embedding_degree
  a, a4 and b, a6                x, Gx and y, Gy       D, j, p1, p2, name

The column unchecked names every value of the input that was not used in a check. The columns
security and security_if_special are estimates, and no guarantee.")]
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
        let verdict = entry.claim.as_ref().map(cpinch::verify).unwrap_or_default();
        let reason = entry.conclude(&verdict).err();
        Judgement::Row { holds: reason.is_none(), row: verdicts::row(entry, reason, verdict) }
    }

    fn format(&self, style: Style, first: &[Vec<Value>]) -> Box<dyn Format> {
        style.format_for(&crate::cli::report::header(verdicts::NAMES), first)
    }
}
